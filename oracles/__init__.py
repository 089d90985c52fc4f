"""Independent judges of an answer. None of them may import an engine."""
