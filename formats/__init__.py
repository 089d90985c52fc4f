"""Reads and writes files. `registry.py` lists the formats, and `records.py` has what their readers return."""
