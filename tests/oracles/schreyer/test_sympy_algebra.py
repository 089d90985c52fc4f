"""Buchberger's and Schreyer's algorithms, against sympy's own module routines and known answers."""

from dataclasses import FrozenInstanceError
from fractions import Fraction
from math import comb

import numpy as np
import pytest
from hypothesis import given
from sympy import GF, QQ, lex, symbols
from sympy.polys.distributedmodules import sdm_from_dict, sdm_groebner, sdm_nf_buchberger

import bigraded as bg
from bigraded.core.errors import InputError
from bigraded.oracles.schreyer import SchreyerStatistics, ker_schr, schreyer_betti
from bigraded.oracles.schreyer.buchberger import buchberger
from bigraded.oracles.schreyer.kernels import kernel_of
from bigraded.oracles.schreyer.modules import ModuleMap, Ring
from bigraded.oracles.schreyer.resolution import Homology
from support.strategies import fireps, random_firep

FIELDS = (2, 3, 2**61 - 1, "Q")


def polynomial_map(matrix):
    return ModuleMap.of(matrix, Ring(matrix.field))


def wide_map(seed, field, height=3, width=7):
    """Columns at mostly incomparable grades, so that there are S-pairs to reduce."""
    rng = np.random.default_rng(seed)
    xs = rng.integers(0, width, width)
    grades = np.column_stack([xs, width - xs + rng.integers(0, 2, width)]) + 1
    entries = rng.integers(-2, 3, (height, width))
    return bg.GradedMatrix.from_matrix(entries, rng.integers(0, 2, (height, 2)), grades, field=field)


def tchernev(m, n, field):
    pascal = [[comb(j, m - 1 - i) for j in range(n)] for i in range(m)]
    return bg.GradedMatrix.from_matrix(pascal, [(1, 1)] * m, [(n - j, j + 1) for j in range(n)], field=field)


def is_homogeneous(matrix):
    return all(
        (matrix.row_degrees[i][0] + a, matrix.row_degrees[i][1] + b) == degree
        for column, degree in zip(matrix.columns, matrix.column_degrees, strict=True)
        for i, a, b in column
    )


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("seed", range(8))
def test_groebner_basis_matches_sympys(seed, field):
    matrix = polynomial_map(wide_map(seed, field))
    domain = matrix.ring.domain
    ours = [sdm_from_dict(element, lex) for element in buchberger(matrix).elements]
    generators = [sdm_from_dict(column, lex) for column in matrix.columns if column]
    theirs = sdm_groebner(generators, sdm_nf_buchberger, lex, domain)
    assert sorted(element[0][0] for element in ours) == sorted(element[0][0] for element in theirs)
    assert not any(sdm_nf_buchberger(element, theirs, lex, domain) for element in ours)


@pytest.mark.parametrize("field", [2, 3, "Q"])
@pytest.mark.parametrize("seed", range(4))
def test_kernel_matches_sympys_syzygy_module(seed, field):
    matrix = polynomial_map(wide_map(seed, field, height=2, width=5))
    matrix = matrix.with_columns([j for j, column in enumerate(matrix.columns) if column])  # zero raises
    x, y = symbols("x y")
    domain = QQ if field == "Q" else GF(field)

    def span(vectors):
        lists = [[0] * len(vectors.row_degrees) for _ in vectors.columns]
        for entries, column in zip(lists, vectors.columns, strict=True):
            for (i, a, b), coefficient in column.items():
                entries[i] += domain.to_sympy(coefficient) * x**a * y**b
        return domain.old_poly_ring(x, y).free_module(len(vectors.row_degrees)).submodule(*lists)

    ours, theirs = span(kernel_of(matrix)), span(matrix).syzygy_module()
    assert ours.gens
    assert all(theirs.contains(list(generator)) for generator in ours.gens)
    assert all(ours.contains(list(generator)) for generator in theirs.gens)


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("seed", range(10))
def test_change_of_basis_matrices(seed, field):
    H = polynomial_map(wide_map(seed, field, height=4, width=10))
    ring, basis = H.ring, buchberger(H, record=True)
    G, T, U, W = basis.elements, basis.T, basis.U, basis.W
    assert is_homogeneous(basis.as_map())
    assert [ring.combination(H.columns, t) for t in T] == G
    assert [ring.combination(G, U[j]) for j in range(10)] == H.columns
    assert not any(ring.combination(G, w) for w in W)
    assert 0 < len(W) == len(list(basis.pairs())) < len(G)

    whole = [ring.combination(T, w) for w in W] + [basis.less_t_times(j, U[j]) for j in range(10)]
    kernel = kernel_of(H)
    assert len(kernel.columns) == sum(map(bool, whole))
    assert all(column in kernel.columns for column in whole if column)


@pytest.mark.parametrize("field", [2, "Q"])
def test_resolution_is_a_homogeneous_complex_without_units(field):
    @given(fireps(field))
    def holds(rep):
        presentation, syzygies = Homology(rep, Ring(rep.field)).resolution
        assert not any(presentation.after(syzygies).columns)
        assert not kernel_of(syzygies).columns
        for matrix in (presentation, syzygies):
            assert is_homogeneous(matrix)
            assert all(a or b for column in matrix.columns for _, a, b in column)

    holds()


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize(("m", "n"), [(1, 1), (1, 5), (5, 1), (5, 6), (9, 4), (12, 12), (7, 20)])
def test_tchernev_sizes(m, n, field):
    kernel, stored = ker_schr(tchernev(m, n, field))
    k = min(m, n)
    assert stored.groebner_elements == n * k - k * (k - 1) // 2
    assert stored.pairs_reduced == stored.groebner_elements - k
    assert kernel.shape == (n, n - k)


@pytest.mark.parametrize(("field", "terms"), [("Q", 50), (2, 38), (3, 42)])
def test_tchernev_terms(field, terms):
    assert ker_schr(tchernev(5, 6, field))[1].groebner_terms == terms


def test_statistics_of_an_ideal():
    # H = (y³, x³, x²y², x³y). The pair of y³ and x³ is formed, and dropped once x²y² lies between them.
    matrix = bg.GradedMatrix.from_matrix([[1] * 4], [(0, 0)], [(0, 3), (3, 0), (2, 2), (3, 1)])
    stored = ker_schr(matrix)[1]
    assert stored == SchreyerStatistics(
        groebner_elements=3,
        groebner_terms=3,
        pairs_formed=3,
        pairs_reduced=2,
        t_terms=3,
        u_terms=4,
        w_terms=4,
        kernel_terms=6,
        peak_terms=4 + 3 + 3 + 4 + 4 + 6,
    )
    with pytest.raises(FrozenInstanceError):
        stored.t_terms = 0


@pytest.mark.parametrize("field", [7, "Q"])
def test_kernel_comes_back_in_the_fields_own_scalars(field):
    matrix = bg.GradedMatrix.from_matrix([[Fraction(2, 3), 5]], [(0, 0)], [(0, 0), (1, 2)], field=field)
    kernel = ker_schr(matrix)[0]
    assert kernel.to_columns() == [{0: matrix.field.element(Fraction(-15, 2)), 1: 1}]
    assert kernel.column_grades.tolist() == [[1, 2]]


def test_kernel_refuses_an_inhomogeneous_matrix():
    good = bg.GradedMatrix.from_matrix([[1]], [(0, 0)], [(1, 1)])
    with pytest.raises(InputError, match="grade"):
        ker_schr(bg.GradedMatrix(good.written, good.column_ranks, good.row_ranks, good.grid, good.field))


@pytest.mark.parametrize(("field", "totals"), [(2, (1, 0, 0)), (3, (1, 1, 0)), ("Q", (1, 1, 0))])
def test_betti_numbers_depend_on_the_field(field, totals):
    rep = bg.FIRep.from_matrices([[2]], f_grades=[(1, 1)], g_grades=[(0, 0)], field=field)
    assert schreyer_betti(rep).totals == totals


def test_betti_numbers_of_the_zero_complex():
    assert schreyer_betti(random_firep(0, sizes=(0, 0, 0))).totals == (0, 0, 0)
