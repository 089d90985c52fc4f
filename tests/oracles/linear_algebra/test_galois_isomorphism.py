"""Without cycles, the galois oracle decides whether a presentation is of the input's module."""

from itertools import product

import numpy as np
import pytest
from scipy.linalg import block_diag

import bigraded as bg
from bigraded.core.errors import OutOfTimeError
from bigraded.oracles.linear_algebra import GaloisOracle, isomorphism
from bigraded.oracles.linear_algebra.arithmetic import Arithmetic
from bigraded.oracles.protocol import Claim, Limits

E1, E2, BOTH = (1, 0), (0, 1), (1, 1)


def judge(given, answer, work=None, seed=0):
    rep = given if isinstance(given, bg.FIRep) else bg.FIRep.presented_by(given)
    assert rep.grid == answer.grid
    return GaloisOracle(work).judge(rep, Claim(answer), Limits(seed=seed))


def planes(*summands, field, seed=None):
    """A direct sum of planes born at (0, 0), in each of which some lines die at incomparable grades."""
    entries = block_diag(*(np.array(lines).T for lines in summands))
    grades = [(1 + k, 9 - k) for lines in summands for k in range(len(lines))]
    if seed is not None:
        rng = np.random.default_rng(seed)
        for i, j in rng.integers(len(entries), size=(20 * len(entries), 2)):
            entries[i] = (entries[i] + (i != j) * entries[j]) % field
    return bg.GradedMatrix.from_matrix(entries, [(0, 0)] * len(entries), grades, field=field)


def assert_decided(finding, is_isomorphic):
    assert (finding.status, finding.proved) == (("agree", True) if is_isomorphic else ("disagree", False)), finding


@pytest.mark.parametrize(
    ("field", "one", "other"),
    [(2, [E1, E2, E1], [E1, E2, BOTH])]
    + [(p, [E1, E2, BOTH, (1, 2)], [E1, E2, BOTH, (1, 3)]) for p in (5, 32003, 2**61 - 1)],
)
def test_modules_with_equal_betti_numbers_and_ranks_are_told_apart(field, one, other):
    for given, answer in product((one, other), repeat=2):
        finding = judge(planes(given, field=field), planes(answer, field=field, seed=1))
        assert_decided(finding, given == answer)
        assert given == answer or "invertible on the generators at (0, 0), which number 2" in finding.detail


# Planes over GF(2), no two of them isomorphic, whose Betti numbers and ranks are all the same.
KINDS = [[E1, E2, *rest] for rest in product((E1, E2, BOTH), repeat=4)]
KINDS = [lines for lines in KINDS if all(lines[k] != lines[k + 1] for k in range(5))]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_many_summands_at_one_grade_over_gf2(seed):
    """A random endomorphism over GF(2) is invertible once in thousands."""
    given = planes(*KINDS[:14], field=2)
    assert_decided(judge(given, planes(*KINDS[:14], field=2, seed=seed), seed=seed), True)
    assert_decided(judge(given, planes(*KINDS[:13], KINDS[14], field=2, seed=seed), seed=seed), False)


def test_the_same_summands_in_other_numbers_are_told_apart():
    a, b = KINDS[5], KINDS[6]
    assert_decided(judge(planes(a, a, b, field=2), planes(a, b, b, field=2, seed=0)), False)


@pytest.mark.parametrize(("field", "relations"), [pytest.param(2, 5, marks=pytest.mark.slow), (3, 4)])
def test_it_equals_a_search_through_all_changes_of_basis(field, relations):
    rng, lines = np.random.default_rng(field), [E2, *((1, slope) for slope in range(field))]
    changes = [m for m in np.reshape([*product(range(field), repeat=4)], (-1, 2, 2)) if round(np.linalg.det(m)) % field]
    outcomes = []
    for _ in range(40):
        # Neighbouring lines differ, so all these have the same Betti numbers and ranks.
        one, other = (np.take(lines, rng.integers(1, len(lines), relations).cumsum() % len(lines), 0) for _ in "ab")
        crosses = ((one @ change * other[:, ::-1]) @ (1, -1) % field for change in changes)
        outcomes.append(any(not cross.any() for cross in crosses))
        assert_decided(judge(planes(one, field=field), planes(other, field=field)), outcomes[-1])
    assert 3 <= sum(outcomes) <= 37


def test_a_small_module_in_a_larger_input_is_decided():
    """Trivial summands make the rank of Y 602."""
    answers = [planes(lines, field=2) for lines in ([E1, E2, E1], [E1, E2, BOTH])]
    entries = block_diag(answers[0].to_dense(), np.eye(600, dtype=int))
    rows, columns = ([*grades, *[(1, 7)] * 600] for grades in (answers[0].row_grades, answers[0].column_grades))
    given = bg.GradedMatrix.from_matrix(entries, rows, columns)
    assert_decided(judge(given, answers[0]), True)
    assert_decided(judge(given, answers[1]), False)


def out_of_time(*_):
    raise OutOfTimeError


@pytest.mark.parametrize(
    ("name", "value", "reason"),
    [
        ("_MOST_UNKNOWNS", 0, "too large"),
        ("spans_an_invertible", out_of_time, "the limit of 60 s passed"),
    ],
)
def test_a_small_module_that_is_not_decided_gets_no_agreement(monkeypatch, name, value, reason):
    monkeypatch.setattr(isomorphism, name, value)
    finding = judge(planes([E1, E2, E1], field=2), planes([E1, E2, BOTH], field=2))
    assert finding.status == "skipped"
    assert reason in finding.detail


def test_for_a_large_module_ranks_are_evidence():
    finding = judge(planes(*KINDS[:1] * 20, field=2), planes(*KINDS[1:2] * 20, field=2))
    assert (finding.status, finding.proved) == ("agree", False)
    assert finding.detail.endswith("all pairs of grades; without cycles, that does not prove an isomorphism.")


@pytest.mark.parametrize("prime", [2, 3, 32003, 2**61 - 1])
def test_a_span_of_singular_matrices_has_no_invertible(prime):
    """Skew-symmetric matrices of odd size are singular over every field, though they share no kernel."""
    arithmetic, units = Arithmetic(prime), np.eye(3, dtype=int)
    skew = [np.outer(units[i], units[j]) - np.outer(units[j], units[i]) for i, j in ((0, 1), (0, 2), (1, 2))]
    for matrices, expected in ((skew, False), (skew[:0], False), ([*skew, np.diag([1, 0, 0])], True)):
        rows = (np.array(matrices, int).reshape(-1, 9) % prime).astype(arithmetic.dtype)
        assert isomorphism.spans_an_invertible(rows, 3, arithmetic) == expected


def test_an_invertible_is_found_where_only_an_extension_field_has_one():
    """The determinant ab(a + b) vanishes on all of GF(2)²."""
    rows = np.array([np.diag([1, 0, 1]).ravel(), np.diag([0, 1, 1]).ravel()], np.int8)
    assert all(isomorphism.spans_an_invertible(rows, 3, Arithmetic(2, seed)) for seed in range(20))


@pytest.mark.parametrize(("prime", "degree"), [(2, 2), (2, 6), (3, 3), (7, 2)])
def test_the_extension_is_a_field(prime, degree):
    basis, arithmetic = isomorphism._extension_field(prime, degree), Arithmetic(prime)
    elements = np.tensordot([*product(range(prime), repeat=degree)][1:], basis, 1) % prime
    assert {arithmetic.rank(element.astype(arithmetic.dtype)) for element in elements} == {degree}
