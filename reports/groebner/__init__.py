"""The worst-case study: Gröbner bases, and KerBasis beside Schreyer's algorithm."""
