"""The speed benchmark: whole processes, beside mpfree and RIVET."""
