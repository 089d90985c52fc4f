"""The sympy oracle confirms right claims, catches wrong ones, and skips what does not fit."""

import subprocess
import sys
from dataclasses import replace
from itertools import count, product

import numpy as np
import pytest
from hypothesis import strategies as st
from sympy import GF
from sympy.polys.matrices import DomainMatrix

import bigraded as bg
from bigraded.core.sparse import SparseColumns
from bigraded.oracles.protocol import Claim, Limits
from bigraded.oracles.schreyer import SympyOracle, budget, checks, oracle, schreyer_betti
from support.claims import true_claim
from support.examples import given_few_then_many
from support.strategies import fireps, random_firep

MATRICES = ("presentation", "cycles", "syzygies", "kernel", "generators", "groebner")


def judge(rep, claim, **limits):
    return SympyOracle().judge(rep, claim, Limits(**limits))


def fault(rep, **parts):
    finding = judge(rep, Claim(**parts))
    assert finding.status == "disagree", finding
    return finding.detail


def matrix(rep, columns, rows, grades):
    """On the FI-Rep's grid, from ranks, and not validated."""
    return bg.GradedMatrix(SparseColumns.from_dicts(columns), rows, grades, rep.grid, rep.field)


def in_y(rep, columns, grades):
    return matrix(rep, columns, rep.f.row_ranks, grades)


def presented(entries, rows, columns, field="Q"):
    return bg.FIRep.from_matrices(entries, f_grades=columns, g_grades=rows, field=field)


# Two modules with equal Betti numbers. Here and below, grades are their own ranks unless they are fractions.
GLUED = presented([[1], [1]], [(0, 1), (1, 0)], [(1, 1)])
SPLIT = presented([[1], [0]], [(0, 1), (1, 0)], [(1, 1)])
POINT = presented([[1, 1]], [(0, 0)], [(0, 1), (1, 0)])
# im f has a third Gröbner element, in row 0 at (1, 1).
CROSSING = presented([[0, 1], [1, 1]], [(0, 0), (0, 0)], [(0, 1), (1, 0)])
# ker g has the basis e₀ - e₁ at (1, 1) and e₂ at (0, 0).
CHAIN = bg.FIRep.from_matrices([], [[1, 1, 0]], f_grades=[], g_grades=[(0, 1), (1, 0), (0, 0)], field="Q")


@pytest.mark.parametrize("field", [2, 3, 2**31 - 1, 2**89 - 1, "Q"])
@given_few_then_many(data=st.data())
def test_confirms_the_engine(field, data):
    rep = data.draw(fireps(field))
    claim = true_claim(rep)
    assert schreyer_betti(rep) == claim.betti
    for part in (claim, replace(claim, cycles=None)):
        finding = judge(rep, part)
        assert finding.status == "agree", finding
        assert "Not judged" not in finding.detail


@pytest.mark.parametrize("field", [2, 5, "Q"])
def test_confirms_a_larger_input(field):
    rep = random_firep(1, field, sizes=(50, 50, 15), spread=30, density=0.1)
    assert judge(rep, true_claim(rep)).status == "agree"


@pytest.mark.parametrize(
    ("parts", "proved"),
    [
        ("presentation betti cycles syzygies", True),
        ("betti", True),
        ("presentation betti syzygies", False),
        ("betti cycles", False),
        ("betti syzygies", False),
        ("kernel generators groebner", False),
    ],
)
def test_only_a_whole_answer_is_called_proved(parts, proved):
    whole = true_claim(GLUED)
    finding = judge(GLUED, Claim(**{part: getattr(whole, part) for part in parts.split()}))
    assert (finding.status, finding.proved) == ("agree", proved)


def test_says_what_it_showed_and_stored():
    claim = true_claim(GLUED)
    assert "cycles induce an isomorphism" in judge(GLUED, claim).detail
    assert "an isomorphism is not shown" in judge(GLUED, replace(claim, cycles=None)).detail
    detail = judge(CROSSING, Claim(generators=CROSSING.f)).detail
    assert "Betti" not in detail
    assert "Stored 6 Gröbner elements with 8 terms, and reduced 2 S-pairs" in detail  # its own and the claim's


@pytest.mark.parametrize("index", range(3))
def test_catches_betti_numbers_and_names_the_grade_in_the_users_units(index):
    rep = presented([[1, 1]], [(0.5, 2.5)], [(0.5, 7.5), (1.5, 2.5)])
    betti = schreyer_betti(rep)
    tables = [table[1:] if i == index else table for i, table in enumerate(betti.ranks)]
    start = ("β₀ at (0.5, 2.5)", "β₁ at (0.5, 7.5)", "β₂ at (1.5, 7.5)")[index]
    assert fault(rep, betti=replace(betti, ranks=tables)).startswith(f"{start} is 0 by the claim, but 1")


@pytest.mark.parametrize(
    ("columns", "rows", "grades", "words"),
    [
        ([{0: 1}, {0: 1}], [(1, 0)], [(0, 1), (1, 0)], "Column 0 of the presentation is not homogeneous"),
        ([{0: 1}], [(0, 0)], [(0, 1)], "β₁ at (1, 0) is 0 by the presentation's grades, but 1"),
        ([{0: 1}, {}], [(0, 0)], [(0, 1), (1, 0)], "β₁ at (1, 0) is 0 by the presentation's cokernel, but 1"),
    ],
)
def test_catches_a_presentation(columns, rows, grades, words):
    assert words in fault(POINT, presentation=matrix(POINT, columns, rows, grades))


def test_tells_apart_modules_with_equal_betti_numbers():
    assert schreyer_betti(GLUED) == schreyer_betti(SPLIT)
    assert "from (0, 1) to (1, 1) has rank 0 in the presentation, but 1" in fault(GLUED, presentation=SPLIT.f)
    assert "from (0, 1) to (1, 1) has rank 1 in the presentation, but 0" in fault(SPLIT, presentation=GLUED.f)


def dense_ranks(presentation):
    """The rank of every map M(a) -> M(b), by dense linear algebra over GF(2)."""
    relations, rows, columns = presentation.to_dense(), presentation.row_ranks, presentation.column_ranks

    def rank(block):
        return DomainMatrix.from_list(block.tolist(), GF(2)).rank() if block.size else 0

    ranks = {}
    for a, b in product(product(*map(range, presentation.grid.shape)), repeat=2):
        if a[0] <= b[0] and a[1] <= b[1]:
            born, present = (rows <= a).all(axis=1), relations[:, (columns <= b).all(axis=1)]
            ranks[a, b] = born.sum() + rank(present[~born]) - rank(present)
    return ranks


def test_ranks_match_dense_linear_algebra():
    rows, columns = [(0, 2), (1, 1), (2, 0), (0, 0)], [(2, 3), (3, 2)]
    rng = np.random.default_rng(0)
    reps = [presented(rng.integers(0, 2, (4, 2)), rows, columns, field=2) for _ in range(25)]
    known = [(rep, schreyer_betti(rep), dense_ranks(rep.f)) for rep in reps]
    caught = 0
    for (rep, betti, ranks), (other, other_betti, other_ranks) in product(known, repeat=2):
        if betti == other_betti and betti.totals[1] == 2:
            status = judge(rep, Claim(presentation=other.f)).status
            assert status == ("agree" if ranks == other_ranks else "disagree")
            caught += status == "disagree"
    assert caught > 100


def test_samples_ranks_by_the_seed(monkeypatch):
    monkeypatch.setattr(checks, "RANK_TERMS", 1)
    assert "a sample of 1 of the generators' 2 x values" in judge(GLUED, Claim(presentation=GLUED.f)).detail
    runs = [[judge(GLUED, Claim(presentation=SPLIT.f), seed=seed) for seed in range(8)] for _ in range(2)]
    assert runs[0] == runs[1]
    assert len(set(runs[0])) == 2


def test_catches_cycles():
    rows = GLUED.f.row_ranks
    assert "Relation 0, applied to the cycles, at (1, 1), is not in im f" in fault(
        GLUED, presentation=GLUED.f, cycles=in_y(GLUED, [{0: 1}, {1: 2}], rows)
    )
    assert "At (0, 1), the cycles and im f span dimension 0, but ker g has 1" in fault(
        GLUED, presentation=GLUED.f, cycles=in_y(GLUED, [{}, {}], rows)
    )
    assert "Cycle 0 has the grade (1, 0), but the presentation's generator has (0, 1)" in fault(
        GLUED, presentation=GLUED.f, cycles=in_y(GLUED, [{1: 1}, {0: 1}], rows[::-1])
    )
    free = matrix(CHAIN, [], [(0, 0), (1, 1)], [])
    assert "Cycle 1, at (1, 1), is not in ker g" in fault(
        CHAIN, presentation=free, cycles=in_y(CHAIN, [{2: 1}, {0: 1}], free.row_ranks)
    )


@pytest.mark.parametrize(
    ("columns", "rows", "words"),
    [
        ([{0: 1, 1: 1}], [(0, 1), (1, 0)], "at (1, 1), is not in the presentation's kernel"),
        ([], [(0, 1), (1, 0)], "span dimension 0, but the presentation's kernel has 1"),
        ([{0: 1, 1: -1}] * 2, [(0, 1), (1, 0)], "at (1, 1) is 2, but the presentation's kernel needs 1"),
        ([{0: 1, 1: -1}], [(1, 0), (0, 1)], "row 0 has the grade (1, 0)"),
    ],
)
def test_catches_syzygies(columns, rows, words):
    syzygies = matrix(POINT, columns, rows, [(1, 1)] * len(columns))
    assert words in fault(POINT, presentation=POINT.f, syzygies=syzygies)


def test_catches_inhomogeneous_syzygies():
    syzygies = matrix(POINT, [{0: 1, 1: -1}], POINT.f.column_ranks, [(0, 1)])
    assert "not homogeneous" in fault(POINT, presentation=POINT.f, syzygies=syzygies)


@pytest.mark.parametrize(
    ("columns", "grades", "words"),
    [
        ([{0: 1, 1: 1}, {2: 1}], [(1, 1), (0, 0)], "Column 0 of the kernel basis, at (1, 1), is not in ker g"),
        ([{0: 1, 1: -1}, {2: 1}], [(1, 1), (0, 1)], "At (0, 0), the columns of the kernel basis span dimension 0"),
        ([{0: 1, 1: -1}, {2: 1}, {2: 1}], [(1, 1), (0, 0), (1, 0)], "at (1, 0) is 1, but ker g needs 0"),
        ([{0: 1, 1: -1}, {2: 1}], [(1, 0), (0, 0)], "not homogeneous"),
    ],
)
def test_catches_a_kernel(columns, grades, words):
    assert words in fault(CHAIN, kernel=in_y(CHAIN, columns, grades))


def test_catches_rows_that_are_not_the_inputs():
    kernel = matrix(CHAIN, [{0: 1, 1: -1}, {2: 1}], [(0, 0)] * 3, [(1, 1), (0, 0)])
    assert "row 0 has the grade (0, 0), but that basis element of Y has (0, 1)" in fault(CHAIN, kernel=kernel)


A, B, S = ({1: 1}, (0, 1)), ({0: 1, 1: 1}, (1, 0)), ({0: 1}, (1, 1))
OUTSIDE, ZERO = ({0: 1}, (0, 1)), ({}, (0, 0))


@pytest.mark.parametrize(
    ("part", "elements", "words"),
    [
        ("generators", [A, B, OUTSIDE], "Column 2 of the generators, at (0, 1), is not in im f"),
        ("generators", [A, S], "At (1, 0), the columns of the generators span dimension 0, but im f has 1"),
        ("generators", [A, B, S], "Column 2 of the generators is redundant"),
        ("generators", [ZERO, A, B], "Column 0 of the generators is redundant"),
        ("groebner", [A, B, OUTSIDE], "Column 2 of the Gröbner basis, at (0, 1), is not in im f"),
        ("groebner", [A, B], "fails Buchberger's criterion: at (1, 1)"),
        ("groebner", [A, S], "lacks the leading term in row 1 at (1, 0)"),
        ("groebner", [A, B, S, ZERO], "not minimal: column 3, at (0, 0), is zero"),
        ("groebner", [({1: 1}, (1, 1)), A, B, S], "column 0, at (1, 1), leads in row 1, as column 2 does"),
    ],
)
def test_catches_sets_in_the_image(part, elements, words):
    assert words in fault(CROSSING, **{part: in_y(CROSSING, *zip(*elements, strict=True))})


def test_accepts_any_minimal_groebner_basis():
    assert judge(CROSSING, Claim(groebner=in_y(CROSSING, *zip(S, B, ({1: -3}, (0, 1)), strict=True)))).status == "agree"


@pytest.mark.parametrize("part", MATRICES)
def test_a_damaged_claim_never_raises(part):
    rng, caught = np.random.default_rng(0), 0
    for seed in range(40):
        rep = random_firep(seed, 3, sizes=(14, 10, 2), spread=9, density=0.2)
        claim = true_claim(rep)
        true = getattr(claim, part)
        if 0 not in true.shape:
            columns = true.to_columns()
            column, row = columns[rng.integers(true.shape[1])], int(rng.integers(true.shape[0]))
            column[row] = column.get(row, 0) + 1
            damaged = replace(claim, **{part: matrix(rep, columns, true.row_ranks, true.column_ranks)})
            caught += judge(rep, damaged).status == "disagree"
    assert caught


def test_a_huge_grid_costs_nothing():
    axis = replace(POINT.grid.x, values=np.arange(10**6 + 1))
    grid = replace(POINT.grid, x=axis, y=axis)
    f = bg.GradedMatrix(POINT.f.written, [(0, 0)], [(0, 10**6), (10**6, 0)], grid, POINT.field)
    rep = bg.FIRep.presented_by(f)
    assert schreyer_betti(rep)[2] == {(10**6, 10**6): 1}
    assert judge(rep, Claim(presentation=f)).status == "agree"


def test_skips_an_empty_claim():
    assert judge(POINT, Claim()).status == "skipped"


@pytest.mark.parametrize("limits", [{"seconds": 1e-4}, {"memory": 1000}])
def test_skips_a_large_input_before_computing(limits, monkeypatch):
    monkeypatch.delattr(oracle, "Ring")
    rep = random_firep(0)
    finding = judge(rep, true_claim(rep), **limits)
    assert finding.status == "skipped"
    assert "reaches at most" in finding.detail


def test_says_what_the_budget_left_out(monkeypatch):
    rep = random_firep(0)
    claim = true_claim(rep)
    monkeypatch.setattr(oracle, "OPERATIONS_PER_ENTRY", 1e-9)
    findings = []
    for operations in range(1, 2000, 25):
        monkeypatch.setattr(oracle, "OPERATIONS_PER_SECOND", operations / 60)
        findings.append(judge(rep, claim, seconds=60))
    assert findings[0].status == "skipped"
    assert "nothing was compared" in findings[0].detail
    partial = [finding.detail for finding in findings if "Not judged" in finding.detail]
    assert partial
    assert not any("the minimal Gröbner basis" in detail for detail in partial)
    assert "the minimal Gröbner basis" in findings[-1].detail


def test_stops_at_the_deadline_and_the_memory_limit(monkeypatch):
    rep = random_firep(0)
    claim, size = true_claim(rep), rep.f.terms + rep.g.terms + sum(rep.sizes)
    assert "MiB of memory" in judge(rep, claim, memory=size * budget.BYTES_PER_TERM).detail
    monkeypatch.setattr(budget.time, "monotonic", count(step=100).__next__)
    finding = judge(rep, claim)
    assert finding.status == "skipped"
    assert "ran out of time" in finding.detail


def test_importing_does_not_load_sympy():
    code = "import sys, bigraded.oracles.schreyer; sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
