"""Timing things in processes of their own, keeping the results, and comparing the answers."""
