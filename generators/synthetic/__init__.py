"""Synthetic inputs (random, planted and worst-case), and transformations with a known effect on a module."""
