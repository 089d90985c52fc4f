"""The comparison with Macaulay2 and Singular in the paper (Lesnick and Wright, arXiv:1902.05708)."""
