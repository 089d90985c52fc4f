"""The paper's algorithms that the engine's own route does not pass through."""

import copy
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import GF
from sympy.polys.matrices import DomainMatrix

import bigraded as bg
from bigraded.core import reference
from bigraded.oracles.linear_algebra import koszul_betti
from support.strategies import fireps


def rank(matrix, columns):
    entries = [[GF(3)(column.get(i, 0)) for i in range(len(matrix.row_grades))] for column in columns]
    return DomainMatrix(entries, (len(columns), len(matrix.row_grades)), GF(3)).rank()


def born_by(matrix, z):
    return [column for column, (x, y) in zip(matrix.columns, matrix.grades, strict=True) if x <= z[0] and y <= z[1]]


@given(fireps(3))
def test_gr_red_keeps_the_span_of_each_prefix_and_makes_the_pivots_differ(rep):
    D = reference.Matrix.of(rep.f)
    R = reference.gr_red(D)
    pivots = [reference.pivot(column) for column in R.columns if column]
    assert len(set(pivots)) == len(pivots)
    for j in range(len(D.columns) + 1):
        assert sum(map(bool, R.columns[:j])) == rank(D, D.columns[:j]) == rank(D, D.columns[:j] + R.columns[:j])


@given(fireps(3))
def test_the_graded_kernel_is_a_basis_at_each_grade(rep):
    matrix = reference.Matrix.of(rep.f)
    gamma = reference.Matrix(matrix.field, matrix.columns, sorted((x, 0) for x, _ in matrix.grades), matrix.row_grades)
    kernel = reference.graded_kernel(gamma)
    for v in kernel.columns:
        assert not (rep.f.to_dense() @ [v.get(j, 0) for j in range(len(gamma.columns))] % 3).any()
    for z in gamma.grades:
        nullity = len(born_by(gamma, z)) - rank(gamma, born_by(gamma, z))
        assert len(born_by(kernel, z)) == rank(kernel, born_by(kernel, z)) == nullity


@given(fireps(3))
def test_pointwise_rank_and_nullity_are_those_of_the_submatrices(rep):
    f, _ = reference.bigraded_pair(rep)
    ranks, nullities = reference.pointwise_rank(f), reference.pointwise_nullity(f)
    assert list(ranks) == list(reference.grid(f.grades))
    for z in ranks:
        assert ranks[z] == rank(f, born_by(f, z)) == len(born_by(f, z)) - nullities[z]


@given(st.sampled_from([2, 3]).flatmap(fireps))
def test_betti_numbers_without_minimising_are_those_of_koszul_homology(rep):
    expected = koszul_betti(rep)
    f, g = reference.bigraded_pair(rep)
    beta_0, beta_1 = reference.betti_from_semi_minimal(reference.semi_minimal_presentation(f, g)[0])
    hilbert = reference.hilbert_function(f, g)
    found = [beta_0, beta_1, reference.beta_2(beta_0, beta_1, hilbert)]
    assert found == [Counter(map(tuple, table.tolist())) for table in expected.ranks]
    for (i, j), dimension in hilbert.items():
        assert dimension == expected.dimension_at(rep.grid.x.values[i], rep.grid.y.values[j])
    d1, d2 = reference.minimal_resolution(f, g)
    assert [Counter(d1.row_grades), Counter(d1.grades), Counter(d2.grades)] == found


@given(fireps("Q"))
def test_the_algorithms_leave_their_arguments_alone(rep):
    f, g = reference.bigraded_pair(rep)
    before = copy.deepcopy((f, g))
    for algorithm in ("gr_red", "graded_kernel", "ker_betti", "ker_basis", "min_gens", "groebner_basis"):
        getattr(reference, algorithm)(f)
    reference.minimal_resolution(f, g)
    assert (f, g) == before


def test_a_matrix_that_is_not_bigraded_is_refused():
    with pytest.raises(bg.InputError, match="colex"):
        reference.ker_basis(reference.Matrix(bg.Field(2), [{}, {}], [(0, 1), (1, 0)], []))
