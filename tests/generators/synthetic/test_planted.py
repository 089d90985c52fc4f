import itertools

import numpy as np
import pytest

import bigraded as bg
from bigraded.generate import planted
from bigraded.generators.synthetic.summands import KINDS, shapes

FIELDS = [2, 3, 2**31 - 1, 2**89 - 1, "Q"]
SHAPES = [pytest.param(kind, shape, id=f"{kind}-{k}") for kind in KINDS for k, shape in enumerate(shapes(kind))]


def matrix_of(shape, field):
    grid = bg.GradedMatrix.from_matrix([], [], [(k, k) for k in range(shape.span)]).grid
    return bg.GradedMatrix(shape.columns, *shape.grades[:2], grid, bg.Field.of(field))


def local_entries(matrix):
    columns = np.repeat(matrix.column_ranks, np.diff(matrix.columns.starts), axis=0)
    return int((matrix.row_ranks[matrix.columns.rows] == columns).all(axis=1).sum())


@pytest.mark.parametrize(("kind", "shape"), SHAPES)
def test_each_shape_has_the_stated_resolution_in_every_field(kind, shape):
    for field in FIELDS:
        matrix = matrix_of(shape, field)
        betti = bg.betti_numbers(bg.FIRep.presented_by(matrix))
        assert betti == bg.BettiNumbers(shape.grades, matrix.grid, matrix.field)
    assert (betti.hilbert_function().dimensions.max() > 1) == (kind == "non-interval")


@pytest.mark.parametrize(("kind", "shape"), SHAPES)
def test_each_shape_is_indecomposable(kind, shape):
    """Over GF(2), by trying every graded map of the generators: only 0 and 1 are endomorphisms."""
    matrix = matrix_of(shape, 2)
    (generators, relations, _), dense = shape.grades, matrix.to_dense()

    def span(grade):
        present = dense[:, (relations <= grade).all(axis=1)]
        return {tuple(present @ choice % 2) for choice in itertools.product((0, 1), repeat=present.shape[1])}

    spans = [span(grade) for grade in relations]
    allowed = (generators[:, None] <= generators[None]).all(axis=2)
    endomorphisms = 0
    for entries in itertools.product((0, 1), repeat=allowed.sum()):
        candidate = np.zeros(allowed.shape, int)
        candidate[allowed] = entries
        endomorphisms += all(tuple(image) in s for image, s in zip((candidate @ dense % 2).T, spans, strict=True))
    assert endomorphisms == 2


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("local_pairs", [True, False])
def test_the_planted_answer_is_the_engines(field, local_pairs):
    for seed, summands in enumerate([0, 1, 2, 5, 8, 12]):
        case = planted(summands, local_pairs=local_pairs, mixing=seed, field=field, seed=seed)
        assert bg.betti_numbers(case.rep) == case.betti == bg.betti_numbers(bg.FIRep.presented_by(case.presentation))
        assert case.presentation.shape == case.betti.totals[:2]
        assert case.presentation.grid == case.betti.grid == case.rep.grid


def test_the_planted_presentation_is_of_the_same_module():
    lines = [(angle, offset) for angle in (20, 45, 70) for offset in (-3, 0, 3)]
    for seed in range(10):
        case = planted(6, field=5, seed=seed)
        assert bg.barcodes(case.rep, lines) == bg.barcodes(bg.Presentation(case.presentation), lines)


@pytest.mark.parametrize("field", [2, 2**31 - 1])
def test_the_compiled_engine_finds_a_large_answer(field):
    case = planted(2000, field=field)
    assert bg.betti_numbers(case.rep, engine="compiled") == case.betti


def test_without_local_pairs_there_is_still_work_to_do():
    case = planted(100, local_pairs=False, mixing=4, grid=3)
    assert local_entries(case.rep.f) == local_entries(case.rep.g) == 0
    assert case.betti.totals[1] < bg.minimal_generators(case.rep.f).shape[1] <= case.rep.sizes[0] - 100
    usual = planted(100).rep
    assert min(local_entries(usual.f), local_entries(usual.g)) > 10


def test_the_controls_work():
    terms = [planted(100, mixing=rounds).rep.f.terms for rounds in range(4)]
    assert all(1.3 * fewer < more < 2.5 * fewer for fewer, more in itertools.pairwise(terms))
    bare = planted(30, trivial=0, redundant=0)
    assert bare.rep.sizes[0] == bare.betti.totals[1]
    assert bare.rep.g.terms > 0
    assert planted(30, kinds="free,rectangle").betti.totals[0] == 30
    assert planted(seed=1) == planted(seed=1) != planted(seed=2)


def test_mixing_joins_the_summands():
    from scipy.sparse.csgraph import connected_components

    def largest_block(rounds):
        f = planted(100, mixing=rounds).rep.f.to_scipy()
        return np.bincount(connected_components(f @ f.T)[1]).max() / f.shape[0]

    assert largest_block(0) < 0.1
    assert largest_block(2) > 0.6


@pytest.mark.parametrize("options", [{"kinds": "blob"}, {"kinds": []}, {"mixing": -1}, {"trivial": -1}], ids=str)
def test_bad_controls_are_refused(options):
    with pytest.raises(bg.InputError, match="must be"):
        planted(**options)


def test_what_cannot_fit_is_refused():
    with pytest.raises(bg.TooLargeError):
        planted(2**31 - 1, redundant=1e6)
