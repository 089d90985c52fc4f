"""Right answers are accepted, and each check of the theorem stops a forgery that no other does."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import strategies as st

import bigraded as bg
from bigraded.core.betti import BettiNumbers
from bigraded.core.grades import Axis, Grid
from bigraded.core.matrix import GradedMatrix
from bigraded.core.sparse import columns_of
from bigraded.oracles.certificate import (
    CertificateOracle,
    RejectedError,
    check_presentation,
    check_resolution,
    functionals,
    maps,
    theorem,
)
from bigraded.oracles.protocol import Claim, Limits
from support.examples import given_few_then_many
from support.naive_certificates import naive_certificate, picking
from support.strategies import LARGE_PRIME, fireps

FIELDS = [2, 3, LARGE_PRIME, 2**31 + 11, 2**64 + 13, "Q"]
GRID = Grid(Axis(np.arange(5) / 2), Axis(np.arange(5) * 10.0))
ZERO = (0, 0)


def judge(rep, claim):
    return CertificateOracle().judge(rep, claim, Limits())


def check(rep, claim):
    parts = {"cycles": claim.cycles, "syzygies": claim.syzygies, "betti": claim.betti}
    check_presentation(rep, claim.presentation, claim.certificate, **parts)


def right_claim(rep):
    answer = bg.minimal_resolution(rep, cycles=True, engine="reference")
    P, c, S = answer.presentation.matrix, answer.presentation.cycles, answer.syzygies
    return Claim(P, answer.betti, c, S, certificate=naive_certificate(rep, P, c, S))


@pytest.fixture(params=["interpreted", pytest.param("compiled", marks=pytest.mark.kernels)])
def mode(request, monkeypatch):
    for module in (maps, functionals):
        monkeypatch.setattr(module, "worth_compiling", lambda steps: request.param == "compiled")


@pytest.mark.usefixtures("mode")
@pytest.mark.parametrize("field", FIELDS)
@given_few_then_many(1 / 6, data=st.data())
def test_right_answers_are_accepted(field, data):
    rep = data.draw(fireps(field))
    claim = right_claim(rep)
    for stated in (claim, Claim(claim.presentation, certificate=claim.certificate)):
        finding = judge(rep, stated)
        assert (finding.status, finding.proved) == ("agree", True), finding.detail
        assert "2⁻⁶⁴" in finding.detail


@pytest.mark.parametrize("field", [2, 3, "Q"])
@given_few_then_many(5 / 12, data=st.data())
def test_no_certificate_is_found_for_a_moved_grade(field, data):
    rep = data.draw(fireps(field, 8))
    claim = right_claim(rep)
    P, c, S = claim.presentation, claim.cycles, claim.syzygies
    grades = np.vstack(before := [P.row_ranks, P.column_ranks, S.column_ranks])
    if len(grades):
        element, axis = data.draw(st.integers(0, len(grades) - 1)), data.draw(st.integers(0, 1))
        grades[element, axis] = data.draw(st.integers(0, rep.grid.shape[axis] - 1))
    F0, F1, F2 = np.split(grades, np.cumsum(P.shape))
    P, c = replace(P, row_ranks=F0, column_ranks=F1), replace(c, column_ranks=F0)
    S = replace(S, row_ranks=F1, column_ranks=F2)
    finding = judge(rep, Claim(P, None, c, S, certificate=naive_certificate(rep, P, c, S)))
    assert finding.status == ("agree" if np.array_equal(grades, np.vstack(before)) else "disagree")


def forged(field, *, flip=False, X=(), Y=(), F0=(), F1=(), F2=(), f=(), g=(), P=(), c=None, S=(), betti=None, **chosen):
    """An input, which is not validated, and a claim. Grades are ranks on GRID, and c is 1 unless it is given."""
    field = bg.Field.of(field)

    def ranks(grades):
        return np.array(grades, np.int32).reshape(-1, 2)[:, :: -1 if flip else 1]

    def matrix(entries, rows, columns):
        written = columns_of(entries, (len(rows), len(columns)), "a matrix")
        return GradedMatrix(written, ranks(rows), ranks(columns), GRID, field)

    f, g, P, S = matrix(f, Y, X), matrix(g, [ZERO] * len(g), Y), matrix(P, F0, F1), matrix(S, F1, F2)
    c = matrix(np.eye(len(Y), len(F0), dtype=int) if c is None else c, Y, F0)
    rep = bg.FIRep.presented_by(matrix([], Y, [])).annotated(f=f, g=g)
    betti = BettiNumbers(tuple(map(ranks, betti or (F0, F1, F2))), GRID, field)
    return rep, Claim(P, betti, c, S, certificate=naive_certificate(rep, P, c, S, **chosen))


def presented(F0, F1, P, **rest):
    """The input is the claimed presentation itself."""
    return {"X": F1, "Y": F0, "f": P, "F0": F0, "F1": F1, "P": P, **rest}


CORNER = [(1, 0), (0, 1)]
TWO_POINTS = {"F0": [ZERO] * 2, "P": [[1, 1, 0, 0], [0, 0, 1, 1]]}
POINT = presented([ZERO], CORNER, [[1, 1]], F2=[(1, 1)], S=[[1], [-1]])
LATE_CYCLE = {"Y": [ZERO, (1, 0)], "g": [[0, 1]], "F0": [(1, 0)]}
LATE_SYZYGY = presented([ZERO] * 2, [*CORNER, (2, 0)], [[1, 1, 0], [0, 0, 1]], F2=[(2, 1)], S=[[1], [-1], [0]])

# Where the input is an FI-Rep, each of these claims false Betti numbers or false syzygies.
FORGERIES = [
    ("input", "f", {"X": [(1, 1), ZERO], "Y": [(1, 1)], "f": [[1, 1]], "d": [0]}),
    ("input", "gf = 0", {"X": [ZERO], "Y": [ZERO], "f": [[1]], "g": [[1]], "d": []}),
    ("graded", "c", {"Y": CORNER, "F0": [ZERO, (1, 1)]}),
    ("graded", "b", presented([ZERO], [(1, 0)], [[1]], X=[(1, 1)])),
    ("graded", "w", presented([ZERO], [(1, 1)], [[1]], X=[(1, 0)])),
    (
        "graded",
        "S",
        presented(
            **TWO_POINTS,
            F1=[(1, 0), (0, 4), (4, 0), (0, 1)],
            F2=[(1, 1), (4, 4)],
            S=[[1, 0], [-1, 0], [0, 1], [0, -1]],
        ),
    ),
    ("cycles", "gc = 0", {"Y": [ZERO], "g": [[1]], "F0": [ZERO], "g_x": [], "g_y": []}),
    ("relations hold", "fb = cP", {"Y": [ZERO], "F0": [ZERO], "F1": [(1, 1)], "P": [[1]]}),
    (
        "kernel of g",
        "independence",
        {"X": [(1, 1)], "Y": [ZERO] * 2, "f": [[0], [1]], "F0": [ZERO] * 2, "c": [[1, 1], [0, 0]], "d": []},
    ),
    ("kernel of g", "independence", {"X": [ZERO], "Y": [ZERO] * 2, "f": [[1], [0]], "d": [0, 0]}),
    ("kernel of g", "rank for x", {**LATE_CYCLE, "g_x": [0]}),
    ("kernel of g", "rank for y", {**LATE_CYCLE, "g_y": [0], "flip": True}),
    ("kernel of g", "count for x", LATE_CYCLE),
    ("kernel of g", "count for y", {**LATE_CYCLE, "flip": True}),
    ("relations suffice", "Pw = πf", {"X": [(1, 1)], "Y": [ZERO], "f": [[1]], "F0": [ZERO]}),
    (
        "syzygies",
        "PS = 0",
        presented([ZERO] * 2, CORNER, [[1, 0], [0, 1]], F2=[(1, 1)], S=[[1], [1]], P_x=[1], P_y=[0]),
    ),
    (
        "kernel of P",
        "independence",
        presented(**TWO_POINTS, F1=CORNER * 2, F2=[(1, 1)] * 2, S=[[1, 1], [-1, -1], [0, 0], [0, 0]]),
    ),
    ("kernel of P", "rank for x", {**LATE_SYZYGY, "P_x": [0, 1]}),
    ("kernel of P", "rank for y", {**LATE_SYZYGY, "P_y": [0, 1], "flip": True}),
    ("kernel of P", "count for x", LATE_SYZYGY),
    ("kernel of P", "count for y", {**LATE_SYZYGY, "flip": True}),
    ("minimal", "P", presented([ZERO], [ZERO], [[1]])),
    ("minimal", "S", presented([ZERO], [(1, 0), (1, 1)], [[1, 1]], F2=[(1, 1)], S=[[1], [-1]])),
    ("Betti numbers", "β₀", {**POINT, "betti": ([ZERO] * 2, CORNER, [(1, 1)])}),
    ("Betti numbers", "β₁", {**POINT, "betti": ([ZERO], [ZERO, (1, 1)], [(1, 1)])}),
    ("Betti numbers", "β₂", {**POINT, "betti": ([ZERO], CORNER, [])}),
]


def assert_stopped_only_by(condition, part, attempt, monkeypatch):
    with pytest.raises(RejectedError) as caught:
        attempt()
    assert (caught.value.condition, caught.value.part) == (condition, part)
    reject = theorem._reject
    monkeypatch.setattr(theorem, "_reject", lambda *fault: fault[:2] == (condition, part) or reject(*fault))
    attempt()


@pytest.mark.usefixtures("mode")
@pytest.mark.parametrize("field", [2, 3, 2**64 + 13, "Q"])
@pytest.mark.parametrize(("condition", "part", "case"), FORGERIES, ids=[f"{c}: {p}" for c, p, _ in FORGERIES])
def test_each_check_is_needed(condition, part, case, field, monkeypatch):
    rep, claim = forged(field, **case)
    finding = judge(rep, claim)
    assert (finding.status, finding.proved) == ("disagree", False)
    assert f'"{condition}"' in finding.detail
    assert_stopped_only_by(condition, part, lambda: check(rep, claim), monkeypatch)


@pytest.mark.parametrize("case", [case for condition, _, case in FORGERIES if condition != "input"])
def test_the_forged_claims_are_false(case):
    rep, claim = forged(3, **case)
    syzygies = claim.syzygies.to_dense()
    are_dependent = syzygies.size and np.linalg.matrix_rank(syzygies) < syzygies.shape[1]
    assert claim.betti != bg.betti_numbers(rep, engine="reference") or are_dependent


def test_a_resolution_needs_a_graded_presentation(monkeypatch):
    """In the whole theorem this follows from the other conditions, so only the resolution alone can show it."""
    rep, claim = forged(3, **presented([(1, 1)], [ZERO], [[1]], X=[(1, 1)]))
    assert '"graded" fails, as the map P' in judge(rep, claim).detail
    parts = claim.presentation, claim.syzygies, claim.certificate.kernel_of_presentation
    assert_stopped_only_by("graded", "P", lambda: check_resolution(*parts), monkeypatch)


@pytest.mark.usefixtures("mode")
@pytest.mark.parametrize("is_input", [False, True])
def test_a_circuit_for_the_syzygies_must_be_minimal(is_input, monkeypatch):
    rep, claim = forged(3, **presented([ZERO], [(1, 1)], [[0]], F2=[(1, 1)], S=[[1]]))
    certificate = replace(claim.certificate, syzygies=picking([0], 1)) if is_input else claim.certificate
    claim = Claim(claim.presentation, certificate=certificate)
    assert_stopped_only_by("minimal", "S", lambda: check(rep, claim), monkeypatch)


def test_a_resolution_alone_gives_the_grades_of_its_syzygies():
    _, claim = forged(3, **POINT)
    for S in (claim.syzygies, claim.certificate.syzygies):
        assert check_resolution(claim.presentation, S, claim.certificate.kernel_of_presentation).tolist() == [[1, 1]]


@pytest.mark.parametrize(("part", "entries"), [("cycles", {"c": [[0]]}), ("syzygies", {"S": [[1], [1]]})])
def test_stated_matrices_take_the_place_of_the_certificates(part, entries):
    rep, claim = forged(3, **POINT)
    wrong = getattr(forged(3, **POINT | entries)[1], part)
    assert judge(rep, replace(claim, **{part: wrong})).status == "disagree"
    assert judge(rep, replace(claim, certificate=replace(claim.certificate, **{part: None}))).status == "agree"


def test_a_rejection_names_the_element_and_its_grade_in_the_users_units():
    assert judge(*forged(2, X=[ZERO, (1, 2)], Y=[ZERO], f=[[0, 1]], F0=[ZERO])).detail == (
        'The certificate does not prove the answer: the condition "relations suffice" fails, '
        "as Pw = πf does not hold at element 1 of X, whose grade is (0.5, 20)."
    )
    assert judge(*forged(2, Y=[(1, 2)], F0=[(1, 3)])).detail == (
        'The certificate does not prove the answer: the condition "kernel of g" fails, as count for y does not match: '
        "the number of elements with the same y as the grade (0.5, 20) is 0 in F₀ ⊕ D ⊕ the domain of a but 1 in Y."
    )


@pytest.mark.parametrize("part", ["presentation", "certificate"])
def test_it_needs_a_presentation_and_a_certificate(part):
    rep, claim = forged(2, **POINT)
    finding = judge(rep, replace(claim, **{part: None}))
    assert (finding.status, finding.detail) == ("skipped", f"The answer has no {part}.")
