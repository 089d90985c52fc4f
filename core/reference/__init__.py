"""Lesnick and Wright's algorithms in plain Python, to be read beside the paper (arXiv:1902.05708).

They work over any field, on `Matrix`: columns as dicts, grades as pairs of integers. Indices start at 0.
Only `bi_red_sub` changes its arguments.

>>> from bigraded import Field
>>> gamma = Matrix(Field(3), columns=[{0: 1}, {0: 1}], grades=[(1, 0), (0, 1)], row_grades=[(0, 0)])
>>> kernel = ker_basis(gamma)
>>> kernel.columns, kernel.grades
([{1: 1, 0: 2}], [(1, 1)])
"""

from .betti import beta_2, betti_from_semi_minimal, hilbert_function, pointwise_nullity, pointwise_rank
from .bigraded_reduction import bi_red_sub, groebner_basis, ker_basis, ker_betti, min_gens
from .graded_reduction import gr_red, graded_kernel
from .matrix import Matrix, bigraded_pair, grid, pivot
from .presentation import minimal_resolution, minimize_pres, semi_minimal_presentation

__all__ = [
    "Matrix",
    "beta_2",
    "betti_from_semi_minimal",
    "bi_red_sub",
    "bigraded_pair",
    "gr_red",
    "graded_kernel",
    "grid",
    "groebner_basis",
    "hilbert_function",
    "ker_basis",
    "ker_betti",
    "min_gens",
    "minimal_resolution",
    "minimize_pres",
    "pivot",
    "pointwise_nullity",
    "pointwise_rank",
    "semi_minimal_presentation",
]
