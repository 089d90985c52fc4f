"""Represents an answer as a list of statements about one input. Each has its own field, axes and grades."""
