from itertools import islice

import numpy as np
import pytest

import bigraded as bg
from bigraded.crosscheck.campaigns.drafts import Draft, _cancellations, chunks
from bigraded.crosscheck.campaigns.own_oracles import through_file
from bigraded.crosscheck.campaigns.shrinking import ShrinkingBudget, shrink
from bigraded.crosscheck.campaigns.sources import Source
from bigraded.generators.synthetic.catalogue import GENERATORS

AMPLE = ShrinkingBudget(5000, 600)


def sample(generator, field=3, seed=0):
    return GENERATORS[generator](np.random.default_rng(seed), bg.Field.of(field)).rep


def betti(rep):
    return bg.betti_numbers(rep, engine="reference")


def read(path, field):
    return bg.read(path, field=field)


def test_chunks_go_from_halves_to_single_items():
    assert [list(chunk) for chunk in chunks(3)] == [[1, 2], [0], [2], [1], [0]]
    assert [list(map(list, chunks(n))) for n in (0, 1)] == [[], [[0]]]


@pytest.mark.parametrize("generator", GENERATORS)
def test_drafts_their_cancellations_and_the_data_behind_them_keep_the_module(generator):
    rep = sample(generator)
    draft = Draft.of(rep)
    forms = [
        draft,
        *islice(_cancellations(draft), 3),
        *list(_cancellations(draft))[-3:],
        rep.recipe and Source(rep.recipe),
    ]
    for form in filter(None, forms):
        assert betti(through_file(form.text(), rep.field, read)) == betti(rep)


@pytest.mark.parametrize(("generator", "field"), [("random", "Q"), ("planted", 32003), ("annulus", 2), ("tchernev", 3)])
def test_a_module_with_a_syzygy_shrinks_to_the_smallest_one(generator, field):
    rep = next(rep for seed in range(99) if betti(rep := sample(generator, field, seed)).totals[2])
    result = shrink(Draft.of(rep), lambda draft: betti(draft.rep()).totals[2] > 0, AMPLE)
    assert result.is_smallest
    assert result.input.size <= 5
    assert {value for grade in result.input.x_grades for value in grade} == {0, 1}
    assert {abs(rep.field.signed(value)) for column in result.input.f for value in column.values()} == {1}


def test_g_is_kept_where_the_failure_needs_it():
    def fails(draft):
        return any(draft.g[row] for column in draft.f for row in column)

    smallest = shrink(Draft.of(sample("random")), fails, AMPLE).input
    assert fails(smallest)
    assert smallest.rep().sizes == (1, 2, 1)


def test_the_budget_holds_and_nothing_is_tried_twice():
    tried, start = [], Draft.of(sample("random"))
    result = shrink(start, lambda draft: tried.append(draft.text()), ShrinkingBudget(30, 600))
    assert (result.input, result.tries, result.is_smallest) == (start, 30, False)
    assert len(tried) == len(set(tried)) == 30
    assert shrink(start, lambda draft: True, ShrinkingBudget(30, -1)).tries == 0
