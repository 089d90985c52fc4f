"""Reads and writes RIVET's inputs, and the results that it prints."""
