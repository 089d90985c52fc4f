"""Reads and writes the files in which bigraded stores its own results."""
