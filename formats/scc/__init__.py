"""Chain complexes in scc2020, and in the dialects of mpfree, multipers and AIDA."""
