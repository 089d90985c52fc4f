"""The rank invariant and the Hilbert signed measure, against galois on the FI-Rep itself."""

from itertools import product

import galois
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bigraded as bg
from support.command import EXAMPLES
from support.strategies import fireps

STEPS = (-np.inf, -1, -0.5, -0.25, 0, 0.5, 1.5, np.inf)
GRADES = np.array(list(product(STEPS, STEPS)))
RECTANGLE = bg.FIRep.from_matrices([[1, 1]], f_grades=[(3, 0), (0, 2)], g_grades=[(0, 0)])


def rank_by_galois(rep, start, end):
    """The cycles at the start, modulo the boundaries at the end."""
    field = galois.GF(rep.field.characteristic, compile="python-calculate")
    born = field(np.eye(rep.sizes[1], dtype=int)[:, (rep.g.column_grades <= start).all(axis=1)])
    if born.size == 0:
        return 0
    cycles = (field(rep.g.to_dense()) @ born).null_space() @ born.T if rep.sizes[2] else born.T
    boundaries = field(rep.f.to_dense()[:, (rep.f.column_grades <= end).all(axis=1)].T)
    ranks = [np.linalg.matrix_rank(rows) if rows.size else 0 for rows in (np.vstack([cycles, boundaries]), boundaries)]
    return ranks[0] - ranks[1]


@pytest.mark.parametrize(("field", "engine"), [(2, "compiled"), (3, "compiled"), (3, "reference")])
@settings(max_examples=25)
@given(data=st.data())
def test_ranks_are_those_of_galois(field, engine, data):
    rep = data.draw(fireps(field))
    one, other = np.random.default_rng(data.draw(st.integers(0, 99))).choice(GRADES[9:], (2, 10))
    starts, ends = np.minimum(one, other), np.maximum(one, other)
    expected = [rank_by_galois(rep, *pair) for pair in zip(starts, ends, strict=True)]
    assert bg.rank_invariant(rep, starts, ends, engine=engine).tolist() == expected


@settings(max_examples=15)
@given(fireps(3))
def test_the_signed_measure_adds_up_to_the_dimensions_of_galois(rep):
    points, weights = bg.betti_numbers(rep).signed_measure()
    assert weights.all()
    assert len(np.unique(points, axis=0)) == len(points)
    for grade in [*points, *GRADES[::9]]:
        assert weights[(points <= grade).all(axis=1)].sum() == rank_by_galois(rep, grade, grade)


def test_ranks_tell_apart_modules_with_equal_betti_numbers():
    glued, split = (bg.read(EXAMPLES / name) for name in ("glued.scc", "split.scc"))
    assert bg.betti_numbers(glued) == bg.betti_numbers(split)
    assert [bg.rank_invariant(rep, (0, 1), (1, 1)) for rep in (glued, split)] == [1, 0]


def test_a_reversed_axis_is_in_its_own_units_for_ranks_and_negated_in_the_measure():
    square = bg.function_rips([(0, 0), (3, 0), (3, 4), (0, 4)], [9, 9, 9, 7], degree=1, reverse=True)
    result = bg.minimal_resolution(square, "Q")
    assert bg.rank_invariant(result, [(7, 4), (8, 4), (7, 4)], [(0, 4.5), (0, 4.5), (7, 5)]).tolist() == [1, 0, 0]
    assert [part.tolist() for part in result.betti.signed_measure()] == [[[-7, 4], [-7, 5]], [1, -1]]
    with pytest.raises(bg.InputError, match="x is reversed, so it must not grow"):
        bg.rank_invariant(result, (7, 4), (8, 4))


def test_shapes_broadcast_and_the_zero_module_has_nothing():
    starts, ends = np.zeros((3, 1, 2)), [(1, 1), (3, 1)]
    assert bg.rank_invariant(RECTANGLE, starts, ends).tolist() == [[1, 0]] * 3
    assert bg.rank_invariant(RECTANGLE, np.zeros((0, 2)), (1, 1)).shape == (0,)
    assert type(bg.rank_invariant(RECTANGLE, (0, 0), (1, 1))) is int
    zero = bg.FIRep.from_matrices([[1]], f_grades=[(0, 0)], g_grades=[(0, 0)])
    assert bg.rank_invariant(zero, (0, 0), (1, 1)) == 0
    assert [part.shape for part in bg.betti_numbers(zero).signed_measure()] == [(0, 2), (0,)]


@pytest.mark.parametrize(
    ("start", "end", "words"),
    [
        ((0, 1), (1, 0), "no map from .0.0, 1.0. to .1.0, 0.0.: y must not fall"),
        ((0, np.nan), (1, 1), "NaN"),
        (0, (1, 1), "shapes"),
        ([(0, 0)] * 3, [(1, 1)] * 2, "broadcast"),
        ("low", (1, 1), "must be grades"),
    ],
)
def test_what_is_no_pair_of_grades(start, end, words):
    with pytest.raises(bg.InputError, match=words):
        bg.rank_invariant(RECTANGLE, start, end)


def test_what_betti_numbers_cannot_answer():
    betti = bg.betti_numbers(RECTANGLE)
    with pytest.raises(bg.InputError, match="do not determine ranks"):
        bg.rank_invariant(betti, (0, 0), (1, 1))
    with pytest.raises(bg.InputError, match="must be numbers"):
        betti.dimension_at(np.nan, 1)


def test_dimensions_at_arrays_of_grades():
    result = bg.minimal_presentation(bg.read(EXAMPLES / "annulus.txt"))
    rng, (xs, ys) = (
        np.random.default_rng(0),
        (np.append(axis.values, [-np.inf, np.inf]) for axis in result.matrix.grid.axes),
    )
    x, y = rng.choice(xs, (3, 1)), rng.choice(ys, 700)
    grades = np.stack(np.broadcast_arrays(x, y), axis=-1)
    assert result.betti.dimension_at(x, y.tolist()).tolist() == bg.rank_invariant(result, grades, grades).tolist()
    assert result.betti.dimension_at([], []).shape == (0,)
    with pytest.raises(bg.InputError, match="shapes fit"):
        result.betti.dimension_at([1, 2], [1, 2, 3])


@pytest.mark.parametrize("compute", [bg.minimal_presentation, bg.minimal_resolution])
def test_every_computation_takes_a_result(compute):
    rep = bg.read(EXAMPLES / "annulus.txt")
    result, presentation = compute(rep), bg.minimal_presentation(rep)
    assert bg.betti_numbers(result) == bg.minimal_resolution(result).betti == presentation.betti
    assert bg.minimal_presentation(result).degree == rep.degree
    assert bg.check(result, oracles="certificate").proved
    for function in (bg.kernel_basis, bg.minimal_generators, bg.groebner_basis):
        assert function(presentation) == function(presentation.matrix)
    with pytest.raises(bg.InputError, match=r"GF\(2\)"):
        bg.betti_numbers(result, 3)
