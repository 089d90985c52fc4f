"""Putting an answer before the oracles."""
