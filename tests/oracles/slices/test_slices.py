"""The slices oracle on FI-Reps: it accepts true claims, catches wrong ones, and says what it covered."""

import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import strategies as st
from scipy.sparse import coo_array

import bigraded as bg
from bigraded.core.grades import Axis, Grid
from bigraded.core.sparse import SparseColumns
from bigraded.oracles.protocol import Claim, Limits
from bigraded.oracles.slices import SlicesOracle, effort
from support.claims import true_claim
from support.examples import given_few_then_many
from support.strategies import PRIMES, fireps, random_firep


def judge(rep, claim, **limits):
    return SlicesOracle().judge(rep, claim, Limits(**limits))


def coverage(finding):
    assert finding.status == "agree", finding.detail
    counts = re.search(r"([\d,]+) of the ([\d,]+) Betti grades", finding.detail).groups()
    return tuple(int(count.replace(",", "")) for count in counts)


def matrix(columns, row_ranks, column_ranks, size=3, field=2):
    """On a grid whose values are ten times the ranks."""
    axis = Axis(10.0 * np.arange(size))
    ranks = (np.array(row_ranks, np.int32), np.array(column_ranks, np.int32))
    return bg.GradedMatrix(SparseColumns.from_dicts(columns), *ranks, Grid(axis, axis), bg.Field.of(field))


def with_table(betti, index, table):
    return replace(betti, ranks=(*betti.ranks[:index], table, *betti.ranks[index + 1 :]))


# One generator, killed to the right and above.
POINT = matrix([{0: 1}, {0: 1}], [(0, 0)], [(1, 0), (0, 1)])


@pytest.mark.parametrize("field", [*PRIMES, 2**61 - 1, "Q"])
@given_few_then_many(1 / 2, data=st.data(), seed=st.integers(-5, 2**70))
def test_true_claims_agree_at_every_betti_grade(field, data, seed):
    rep = data.draw(fireps(field))
    claim = true_claim(rep)
    grades = len({grade for table in claim.betti for grade in table})
    assert coverage(judge(rep, claim, seed=seed)) == (grades, grades)


@given_few_then_many(
    rep=fireps(3), index=st.integers(0, 2), place=st.integers(0, 99), change=st.sampled_from(["add", "drop", "move"])
)
def test_any_one_wrong_betti_number_is_caught(rep, index, place, change):
    betti = true_claim(rep).betti
    table = betti.ranks[index].copy()
    if change == "add" or len(table) == 0 or rep.grid.shape[place % 2] == 1:
        table = np.vstack([table, np.remainder((place, place // 7), rep.grid.shape)])
    elif change == "drop":
        table = np.delete(table, place % len(table), axis=0)
    else:
        table[place % len(table), place % 2] += 1
        table %= rep.grid.shape
    finding = judge(rep, Claim(betti=with_table(betti, index, table)))
    assert finding.status == "disagree"
    assert "the Betti numbers imply" in finding.detail


@given_few_then_many(rep=fireps(2), place=st.integers(0, 99))
def test_a_missing_relation_is_caught(rep, place):
    true = true_claim(rep).presentation
    kept = [j for j in range(true.shape[1]) if j != place % true.shape[1]]
    columns = SparseColumns.from_dicts(true.to_columns()[j] for j in kept)
    wrong = replace(true, written=columns, column_ranks=true.column_ranks[kept])
    finding = judge(rep, Claim(wrong))
    assert finding.status == ("disagree" if true.shape[1] else "agree")


@pytest.mark.parametrize("step", [1, 400])
@pytest.mark.parametrize("seed", range(3))
def test_modules_with_equal_betti_numbers_are_told_apart(step, seed):
    grades = [(0, step), (step, 0)], [(step, step)], 2 * step
    modules = [matrix([relation], *grades) for relation in ({0: 1, 1: 1}, {0: 1}, {1: 1})]
    for truth in modules:
        for claimed in modules:
            finding = judge(bg.FIRep.presented_by(truth), Claim(claimed), seed=seed)
            assert finding.status == ("agree" if claimed is truth else "disagree")


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        (
            matrix([{0: 1}], [(0, 1)], [(1, 0)]),
            "not homogeneous: relation 0 at (10, 0) involves generator 0 at (0, 10)",
        ),
        (
            matrix([{0: 1}, {0: 1}, {1: 1}], [(0, 0), (2, 1)], [(1, 0), (0, 1), (2, 1)]),
            "not minimal: relation 2 at (20, 10) involves generator 1 at (20, 10)",
        ),
        (matrix([{0: 1}, {0: 1}, {}], [(0, 0)], [(1, 0), (0, 1), (2, 2)]), "relation 2 at (20, 20) is zero"),
        (matrix([{0: 1}] * 3, [(0, 0)], [(1, 1), (1, 0), (0, 1)]), "relation 0 at (10, 10) follows from the others"),
        (matrix([{0: 1}], [(0, 0)], [(1, 0)]), "The dimension at (0, 10) is 0 in the input, but 1 in the presentation"),
        (matrix([], [], []), "The dimension at (0, 0) is 1 in the input, but 0 in the presentation"),
    ],
)
def test_a_wrong_presentation_is_named_in_the_users_units(wrong, message):
    finding = judge(bg.FIRep.presented_by(POINT), Claim(wrong))
    assert finding.status == "disagree"
    assert message in finding.detail


def test_a_wrong_rank_names_both_grades():
    truth, wrong = (matrix([c], [(0, 1), (1, 0)], [(1, 1)], 2) for c in ({0: 1, 1: 1}, {0: 1}))
    detail = judge(bg.FIRep.presented_by(truth), Claim(wrong)).detail
    assert "The rank of the map from (0, 10) to (10, 10) is 1 in the input, but 0 in the presentation" in detail


@pytest.mark.parametrize(
    ("index", "table", "message"),
    [
        (0, [], "At (0, 0) the claimed β₀ is 0, but the presentation's generators there number 1"),
        (1, [(0, 1), (0, 2)], "At (0, 20) the claimed β₁ is 1, but the presentation's relations there number 0"),
        (2, [(1, 2)], "The dimension at (10, 10) is 0 in the input, but the Betti numbers imply -1"),
    ],
)
def test_a_wrong_betti_table_beside_a_true_presentation(index, table, message):
    rep = bg.FIRep.presented_by(POINT)
    claim = true_claim(rep)
    finding = judge(rep, replace(claim, betti=with_table(claim.betti, index, table)))
    assert finding.status == "disagree"
    assert message in finding.detail


def test_a_missing_summand_is_found_away_from_the_claimed_grades():
    box = matrix([{0: 1}, {0: 1}], [(400, 400)], [(500, 400), (400, 500)], 10**6)
    assert judge(bg.FIRep.presented_by(box), Claim(matrix([], [], [], 10**6))).status == "disagree"


def test_the_detail_says_what_was_compared():
    rep = bg.FIRep.presented_by(POINT)
    claim = true_claim(rep)
    detail = judge(rep, claim).detail
    for words in ("not proof", "5 monotone paths", "every pair", "4 of the 4", "own reduction", "β₀ and β₁"):
        assert words in detail
    assert "Hilbert" not in judge(rep, Claim(claim.presentation)).detail
    assert "presentation" not in judge(rep, Claim(betti=claim.betti)).detail


@pytest.mark.parametrize(("limits", "reason"), [({"seconds": 0}, "0 s"), ({"memory": 100}, "needs about")])
def test_without_room_it_skips(limits, reason):
    finding = judge(bg.FIRep.presented_by(POINT), Claim(POINT), **limits)
    assert finding.status == "skipped"
    assert reason in finding.detail


def test_with_nothing_to_judge_it_skips():
    assert judge(bg.FIRep.presented_by(POINT), Claim(syzygies=POINT)).status == "skipped"


def test_when_time_runs_out_it_reports_the_paths_so_far(monkeypatch):
    rep = random_firep(0, spread=12)
    claim = true_claim(rep)
    ticks = iter(range(10**6))
    monkeypatch.setattr(effort.time, "monotonic", lambda: next(ticks))
    finding = judge(rep, claim, seconds=15)
    assert finding.status == "agree"
    assert "time ran out" in finding.detail
    assert "a sample of the grid" in finding.detail


def test_the_seed_and_not_the_clock_decides_the_sample(monkeypatch):
    free = matrix([], np.random.default_rng(0).integers(0, 500, (1000, 2)), [], 500)
    rep, claim = bg.FIRep.presented_by(free), Claim(free)
    monkeypatch.setattr(effort.time, "monotonic", lambda: 0)
    findings = [judge(rep, claim, seconds=0.1, seed=seed) for seed in (0, 0, 1, 2, 3)]
    assert findings[0] == findings[1]
    assert len(set(findings)) > 1


@pytest.mark.kernels
@pytest.mark.slow
def test_a_large_input_with_one_wrong_entry():
    """Thousands of copies of the two modules with equal Betti numbers, along the diagonal."""
    n = 3000
    at = 2 * np.arange(n)
    generators = np.column_stack([at, at + 1, at + 1, at]).reshape(-1, 2)

    def module(values):
        f = coo_array((values, (np.arange(2 * n), np.arange(2 * n) // 2)))
        return bg.FIRep.from_matrices(f, f_grades=np.c_[at + 1, at + 1], g_grades=generators, field=5)

    rep, wrong = module(np.full(2 * n, 3)), module(3 * (np.arange(2 * n) != 4001))
    assert coverage(judge(rep, Claim(rep.f), seconds=30))[1] == 3 * n
    assert "The rank of the map from (4000, " in judge(rep, Claim(wrong.f)).detail


def test_a_tiny_input_imports_nothing_heavy():
    script = """
import sys
import bigraded as bg
from bigraded.oracles.protocol import Claim, Limits
from bigraded.oracles.slices import SlicesOracle
rep = bg.FIRep.from_matrices([[1, 1, 1]], f_grades=[(0, 2), (1, 1), (2, 0)], g_grades=[(0, 0)])
finding = SlicesOracle().judge(rep, Claim(rep.f), Limits())
print(finding.status, {"numba", "scipy", "gudhi"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "agree set()"
