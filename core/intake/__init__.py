"""Prepares users' numbers for computation: rounding, infinite values, tables and ranking."""
