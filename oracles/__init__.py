"""The oracles judge an answer independently. None of them may import an engine."""
