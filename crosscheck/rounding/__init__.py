"""Judging an answer whose grades were rounded, against the input rounded in the same way."""
