"""Reads and writes chain complexes in scc2020, and in the dialects of mpfree, multipers and AIDA."""
