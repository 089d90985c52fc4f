"""The slices oracle's paths, reduction and comparison, each held to a naive version."""

import math
from itertools import combinations, pairwise, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bigraded as bg
from bigraded.oracles.slices import pairing
from bigraded.oracles.slices.barcodes import Barcode, first_unequal_rank
from bigraded.oracles.slices.effort import Effort, OverrunError
from bigraded.oracles.slices.matrices import FIRepSlicer
from bigraded.oracles.slices.paths import NEVER, Path
from bigraded.oracles.slices.routes import all_hooks, hook_count, longest_chain
from support.examples import given_few_then_many
from support.strategies import LARGE_PRIME, fireps, random_firep

seeds = st.integers(0, 2**32)


def random_path(seed, shape):
    rng = np.random.default_rng(seed)
    chain = np.sort(rng.integers(0, shape, (rng.integers(4), 2)), axis=0)
    path = Path.through(chain, shape, from_left=bool(rng.integers(2)))
    return path.until(int(rng.integers(2 * sum(shape)))), chain


def walk(path):
    return [path.at(time) for time in range(path.end + 1)]


def naive_times(path, ranks):
    steps = walk(path)
    return [next((t for t, (a, b) in enumerate(steps) if a >= x and b >= y), NEVER) for x, y in ranks]


def naive_bars(rep, path):
    """The textbook reduction of g and of f, with neither clearing nor duality."""
    middle, top = naive_times(path, rep.g.column_ranks), naive_times(path, rep.f.column_ranks)

    def lows(matrix, times, key):
        reduced, found = {}, {}
        for j, column in sorted(enumerate(matrix.to_columns()), key=lambda pair: times[pair[0]]):
            while column and (low := max(column, key=key)) in reduced:
                factor = rep.field.divide(column[low], reduced[low][low])
                for row, value in reduced[low].items():
                    column[row] = rep.field.element(column.get(row, 0) - factor * value)
                column = {row: value for row, value in column.items() if value}
            if column:
                reduced[low], found[j] = column, low
        return found

    negative = lows(rep.g, middle, None)
    deaths = {low: top[j] for j, low in lows(rep.f, top, lambda row: (middle[row], row)).items()}
    bars = [(birth, deaths.get(i, NEVER)) for i, birth in enumerate(middle) if i not in negative]
    return sorted(bar for bar in bars if bar[0] < bar[1])


def bars_of(rep, path, compile_it, memory=2**30):
    return sorted(zip(*FIRepSlicer(rep, compile_it, memory).barcode(path, Effort(10**9, math.inf)), strict=True))


@given_few_then_many(seed=seeds, shape=st.tuples(st.integers(1, 6), st.integers(1, 6)))
def test_a_path_takes_unit_steps_through_its_chain(seed, shape):
    path, chain = random_path(seed, shape)
    steps = walk(path)
    assert steps[0] == (0, 0)
    assert all((c - a, d - b) in ((0, 1), (1, 0)) for (a, b), (c, d) in pairwise(steps))
    assert all((x, y) in steps for x, y in chain if x + y <= path.end)
    grid = np.array(list(product(*map(range, shape))))
    assert path.times(grid).tolist() == naive_times(path, grid)
    assert path.times(np.tile(grid, (1100, 1))).tolist() == naive_times(path, grid) * 1100
    assert path.visits(grid).tolist() == [tuple(grade) in steps for grade in grid]
    for ceiling in range(shape[1]):
        assert walk(path.below(ceiling)) == [step for step in steps if step[1] <= ceiling]


@pytest.mark.parametrize("shape", [(1, 1), (1, 4), (4, 1), (2, 2), (3, 5)])
def test_the_hooks_hold_every_comparable_pair(shape):
    hooks = [set(walk(path)) for path in all_hooks(shape)]
    assert len(hooks) == hook_count(shape)
    for u, v in combinations(product(*map(range, shape)), 2):
        assert u[1] > v[1] or any({u, v} <= hook for hook in hooks)


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), max_size=7, unique=True).map(sorted))
def test_the_longest_chain_is_longest(grades):
    subsets = (c for size in range(len(grades) + 1) for c in combinations(range(len(grades)), size))
    chains = [list(c) for c in subsets if all(grades[i][1] <= grades[j][1] for i, j in pairwise(c))]
    found = longest_chain(np.array(grades).reshape(-1, 2))
    assert found in chains
    assert len(found) == len(chains[-1])


bars = st.lists(st.tuples(st.integers(0, 3), st.sampled_from([1, 2, 3, 4, NEVER])), max_size=3)


@given_few_then_many(10 / 3, shared=bars, left=bars, right=bars)
def test_the_first_unequal_rank_is_the_first(shared, left, right):
    a, b = (Barcode.of(*np.array(shared + own, np.int64).reshape(-1, 2).T) for own in (left, right))
    unequal = [(s, t) for t in range(5) for s in range(t + 1) if a.rank(s, t) != b.rank(s, t)]
    found = first_unequal_rank(a, b)
    assert (found in unequal and found[1] == unequal[0][1]) if unequal else found is None


@pytest.mark.kernels
@pytest.mark.parametrize("dual", [False, True])
@pytest.mark.parametrize(
    ("field", "compile_it"),
    [(2, True), (3, True), (LARGE_PRIME, True), (2, False), (5, False), (2**61 - 1, False), ("Q", False)],
)
@given_few_then_many(5 / 12, data=st.data(), seed=seeds)
def test_the_reduction_matches_the_textbook(field, compile_it, dual, data, seed):
    rep = data.draw(fireps(field, 14))
    path, _ = random_path(seed, rep.grid.shape)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pairing, "_suits_cohomology", lambda matrix: dual)
        assert bars_of(rep, path, compile_it) == naive_bars(rep, path)


@pytest.mark.kernels
@pytest.mark.parametrize("compile_it", [False, True])
def test_the_reduction_resumes_after_every_step_and_grows_its_pool(compile_it, monkeypatch):
    monkeypatch.setattr(pairing, "_CELLS_PER_CALL", 1e-9)
    rng = np.random.default_rng(0)
    f = np.zeros((150, 150), int)
    f[rng.integers(0, 150, (5, 150)), np.arange(150)] = rng.integers(1, 7, (5, 150))
    rep = bg.FIRep.from_matrices(
        f, f_grades=rng.integers(9, 18, (150, 2)), g_grades=rng.integers(0, 9, (150, 2)), field=7
    )
    path = Path.through([], rep.grid.shape, from_left=True)
    assert bars_of(rep, path, compile_it) == naive_bars(rep, path)
    with pytest.raises(OverrunError):  # so the first pool was too small
        bars_of(rep, path, compile_it, memory=(16 + rep.f.terms) * (16 if compile_it else 160))


def test_after_an_overrun_paths_are_shorter_and_still_right():
    rep = random_firep(1, 3, (30, 30, 5), spread=12)
    slicer = FIRepSlicer(rep, False, 0)
    path = Path.through([(5, 5)], rep.grid.shape, from_left=True)
    assert slicer.trim(path).is_whole
    with pytest.raises(OverrunError):
        slicer.barcode(path, Effort(10**9, math.inf))
    short = slicer.trim(path)
    assert 0 < short.end < path.end
    assert bars_of(rep, short, False) == naive_bars(rep, short)
