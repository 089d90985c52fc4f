"""Faults planted in the real code, to show that campaigns find them. `python tests/mutants/table.py` has the table."""
