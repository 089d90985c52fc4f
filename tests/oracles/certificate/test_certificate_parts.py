"""Malformed certificates, the random functionals, the limits, and the compiled path."""

import os
import random
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import bigraded as bg
from bigraded.core.certificate import Certificate, Circuit
from bigraded.core.grades import Axis, Grid
from bigraded.core.matrix import GradedMatrix
from bigraded.core.runtime import jit
from bigraded.core.sparse import SparseColumns, ones
from bigraded.oracles.certificate import CertificateOracle, ProofBudget, functionals, maps
from bigraded.oracles.protocol import Claim, Limits
from support.naive_certificates import circuit, naive_certificate
from support.strategies import LARGE_PRIME

HUGE_PRIME = 2**64 + 13


def honest(field):
    """None of its fifteen circuits is without outputs."""
    f, g = [[1, 1, 0], [0, 0, 1], [0, 0, 0]], [[0, 0, 1]]
    rep = bg.FIRep.from_matrices(f, g, f_grades=[(1, 0), (0, 1), (0, 0)], g_grades=[(0, 0)] * 3, field=field)
    answer = bg.minimal_resolution(rep, cycles=True, engine="reference")
    P, c, S = answer.presentation.matrix, answer.presentation.cycles, answer.syzygies
    return rep, Claim(P, answer.betti, c, S, certificate=naive_certificate(rep, P, c, S))


def judge(rep, claim, **limits):
    return CertificateOracle().judge(rep, claim, Limits(**limits))


def changed(claim, index, change):
    circuits = list(claim.certificate.circuits)
    circuits[index] = change(circuits[index])
    return Claim(claim.presentation, certificate=Certificate.of(claim.certificate.field, circuits))


def extended(c, rows, values):
    """With one more step, which no output uses."""
    old = c.steps
    starts, rows = np.append(old.starts, old.starts[-1] + len(rows)), np.append(old.rows, np.int32(rows))
    return replace(c, steps=SparseColumns(starts, rows, np.concatenate([old.values.astype(values.dtype), values])))


def with_steps(c, **parts):
    return replace(c, steps=c.steps._replace(**parts))


def assert_refused(rep, claim):
    finding = judge(rep, claim)
    assert finding.status == "disagree"
    assert '"well-formed"' in finding.detail


def endless(dtype):
    return np.broadcast_to(dtype(0), (10**13,))


ONE = np.ones(1, np.int64)
DAMAGE = {
    "no circuit": lambda c: None,
    "one input more": lambda c: replace(c, inputs=c.inputs + 1),
    "huge inputs": lambda c: replace(c, inputs=10**30),
    "negative inputs": lambda c: replace(c, inputs=-1),
    "float inputs": lambda c: replace(c, inputs=float(c.inputs)),
    "no steps": lambda c: replace(c, steps=None),
    "negative output": lambda c: replace(c, outputs=np.full_like(c.outputs, -1)),
    "output past the nodes": lambda c: replace(c, outputs=np.full_like(c.outputs, c.inputs + c.steps.width)),
    "one output more": lambda c: replace(c, outputs=np.append(c.outputs, c.outputs[:1])),
    "no outputs": lambda c: replace(c, outputs=c.outputs[:0]),
    "outputs in a list": lambda c: replace(c, outputs=c.outputs.tolist()),
    "outputs that would wrap": lambda c: replace(c, outputs=c.outputs.astype(np.int64) + 2**32),
    "outputs in a column": lambda c: replace(c, outputs=c.outputs[:, None]),
    "masked outputs": lambda c: replace(c, outputs=np.ma.array(c.outputs + 99, mask=True)),
    "endless outputs": lambda c: replace(c, outputs=endless(np.int32)),
    "endless starts": lambda c: with_steps(c, starts=endless(np.int64)),
    "endless nodes": lambda c: with_steps(c, rows=endless(np.int32)),
    "no starts": lambda c: with_steps(c, starts=c.steps.starts[:0]),
    "negative start": lambda c: with_steps(c, starts=np.append(-1, c.steps.starts)),
    "start past the terms": lambda c: with_steps(c, starts=np.append(c.steps.starts, 10**9)),
    "descending starts": lambda c: with_steps(c, starts=np.append([0, 10**9], c.steps.starts)),
    "starts whose differences wrap": lambda c: with_steps(c, starts=np.append([0, 2**63 - 1, -2], c.steps.starts)),
    "float starts": lambda c: with_steps(c, starts=c.steps.starts.astype(float)),
    "float nodes": lambda c: with_steps(c, rows=c.steps.rows.astype(float)),
    "negative node": lambda c: extended(c, [-1], ONE),
    "step that names itself": lambda c: extended(c, [c.inputs + c.steps.width], ONE),
    "node far ahead": lambda c: extended(c, [2**31 - 1], ONE),
    "a coefficient too few": lambda c: extended(c, [0, 0], ONE),
    "a coefficient too many": lambda c: extended(c, [], ONE),
    "coefficients in a list": lambda c: with_steps(c, values=c.steps.values.tolist()),
}


@pytest.mark.parametrize("is_compiled", [False, pytest.param(True, marks=pytest.mark.kernels)])
@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_to_any_circuit_is_refused(damage, is_compiled, monkeypatch):
    monkeypatch.setattr(maps, "worth_compiling", lambda steps: is_compiled)
    rep, claim = honest(2)
    for index in range(15):
        assert_refused(rep, changed(claim, index, DAMAGE[damage]))


@pytest.mark.parametrize(
    ("field", "values"),
    [
        *((field, np.array([value])) for field in (2, 3, HUGE_PRIME, "Q") for value in (1.0, True, "1", 1j, None)),
        *((field, np.array([value], object)) for field in (HUGE_PRIME, "Q") for value in (1.0, np.int64(1))),
        *((2, np.array([value])) for value in (0, 2, 3, -1)),
        *((3, np.array([value])) for value in (3, -1, 2**32 + 1, Fraction(1))),
        *((HUGE_PRIME, np.array([value])) for value in (-1, HUGE_PRIME, Fraction(1, 2))),
        ("Q", np.array([Fraction(np.int64(1), np.int64(2))])),
    ],
)
def test_unfit_coefficients_are_refused(field, values):
    rep, claim = honest(field)
    assert judge(rep, changed(claim, 1, lambda c: extended(c, [0], ONE))).status == "agree"
    assert_refused(rep, changed(claim, 1, lambda c: extended(c, [0], values)))
    assert_refused(rep, changed(claim, 1, lambda c: with_steps(c, values=np.broadcast_to(values, c.steps.rows.shape))))


def test_the_steps_of_the_syzygies_name_only_inputs():
    rep, claim = honest(3)
    assert_refused(rep, changed(claim, 4, lambda S: replace(extended(S, S.outputs, ONE), outputs=S.outputs + 1)))


def test_wrong_containers_and_fields_are_refused():
    rep, claim = honest(3)
    proof = claim.certificate
    for wrong in (
        "a proof",
        replace(proof, field=bg.Field(5)),
        replace(proof, field=3),
        replace(proof, kernel_of_g=None),
        replace(proof, kernel_of_presentation=replace(proof.kernel_of_presentation, along_y=None)),
    ):
        assert_refused(rep, replace(claim, certificate=wrong))


def test_stated_parts_that_do_not_fit_are_refused():
    rep, claim = honest(3)
    c, S = claim.cycles, claim.syzygies
    assert_refused(rep, replace(claim, cycles=S))
    assert_refused(rep, replace(claim, syzygies=c))
    assert_refused(rep, replace(claim, cycles=replace(c, row_ranks=c.row_ranks + 1)))
    assert_refused(rep, replace(claim, cycles=replace(c, column_ranks=c.column_ranks + 1)))
    assert_refused(rep, replace(claim, syzygies=replace(S, row_ranks=S.row_ranks[::-1])))
    elsewhere = Grid(rep.grid.x, Axis(rep.grid.y.values + 1))
    for name in ("presentation", "cycles", "syzygies", "betti"):
        for change in ({"field": bg.Field(5)}, {"grid": elsewhere}):
            assert_refused(rep, replace(claim, **{name: replace(getattr(claim, name), **change)}))


@pytest.mark.parametrize(
    "layout",
    [
        lambda array: np.frombuffer(b" " + array.tobytes(), array.dtype, offset=1),
        lambda array: array[::-1].copy()[::-1],
        lambda array: array.view(array.dtype.newbyteorder(sys.byteorder)),
    ],
    ids=["unaligned and read-only", "reversed", "explicit byte order"],
)
def test_any_layout_in_memory_is_accepted(layout):
    rep, claim = honest(3)
    for index in range(15):
        claim = changed(
            claim, index, lambda c: Circuit(c.inputs, SparseColumns(*map(layout, c.steps)), layout(c.outputs))
        )
    assert judge(rep, claim).status == "agree"


def drawn(p, dimension=1, nodes=1):
    return np.hstack(list(functionals.random_functionals(bg.Field(p), dimension, nodes)))


@pytest.mark.parametrize("nodes", [0, 5 * 10**6, 10**9])
def test_there_are_just_enough_functionals(nodes):
    small = [p for p in range(3, 300) if all(p % d for d in range(2, p))]
    for p in [*small, 65521, 65537, LARGE_PRIME, 2**31 + 11, 2**32 - 5, 2**32 + 15, 2**64 - 59, HUGE_PRIME]:
        count = drawn(p, nodes=nodes).shape[1]
        assert p ** (count - 1) < 2**64 <= p**count


@pytest.mark.parametrize("p", [2, 0])
def test_functionals_over_two_elements_and_over_the_rationals_have_64_random_bits(p):
    words = drawn(p, 4000).astype(np.uint64)
    assert np.all(np.abs((words >> np.arange(64, dtype=np.uint64) & 1).mean(axis=0) - 0.5) < 0.1)


def test_residues_have_no_bias():
    """Taking 32 bits modulo this prime would put three quarters of them, and not two thirds, below the mark."""
    p = 3 * 2**29 + 5
    while not all(p % d for d in range(2, 2**16)):
        p += 2
    residues = drawn(p, 20_000)
    assert 0 <= residues.min() <= residues.max() < p
    assert abs((residues < 2**30).mean() - 2 / 3) < 0.03


@pytest.mark.parametrize("field", [2, 3, HUGE_PRIME, "Q"])
def test_functionals_depend_on_no_seed(field, monkeypatch):
    rep, claim = honest(field)
    pulled_back, seen = functionals.pulled_back, []
    monkeypatch.setattr(
        "bigraded.oracles.certificate.theorem.pulled_back",
        lambda batch, *rest: seen.append(str(batch.tolist())) or pulled_back(batch, *rest),
    )
    runs = []
    for _ in range(2):
        random.seed(0)
        np.random.seed(0)
        assert judge(rep, claim, seed=0).status == "agree"
        runs.append(set(seen))
        seen.clear()
    assert runs[0]
    assert not runs[0] & runs[1]


@pytest.mark.parametrize(("limits", "reason"), [({"seconds": 0.05}, "time"), ({"memory": 10**6}, "memory")])
def test_numbers_that_grow_over_the_rationals_end_the_check(limits, reason):
    rep, claim = honest("Q")
    steps = [{2 + k: Fraction(3**400, 2**600 + 1), k: 1} for k in range(3000)]
    finding = judge(rep, changed(claim, 1, lambda b: circuit(3, [*steps, {0: 1}, {1: 1}], [3003, 3004])), **limits)
    assert finding.status == "skipped"
    assert f"limit on {reason}" in finding.detail


@pytest.mark.parametrize("field", [2, 3, HUGE_PRIME])
def test_finite_fields_are_never_skipped(field):
    assert judge(*honest(field), seconds=0, memory=0).status == "agree"


@pytest.mark.kernels
@pytest.mark.parametrize("is_compiled", [False, True])
@pytest.mark.parametrize("p", [3, LARGE_PRIME])
def test_long_sums_of_the_largest_residues_do_not_overflow(p, is_compiled, monkeypatch):
    monkeypatch.setattr(functionals, "worth_compiling", lambda steps: is_compiled)
    target = maps.Basis("V", np.zeros((99, 2), np.int32))
    m = maps.LinearMap("m", circuit(99, [dict.fromkeys(range(99), p - 1)], [99]), "U", target, bg.Field(p))
    assert functionals.pulled_back(np.full((99, 2), p - 1, np.int32), [m], ProofBudget()).tolist() == [[99 % p] * 2]


@pytest.mark.kernels
@pytest.mark.parametrize("field", [2, 3])
def test_a_large_input_takes_the_compiled_path(field, monkeypatch):
    """Its columns are all the same, so it has the certificate of the input with one."""
    jit_is_on = os.environ.get("NUMBA_DISABLE_JIT", "0") == "0"
    size = 150_000 if jit_is_on else 500
    small = bg.FIRep.from_matrices([[1]], f_grades=[(1, 1)], g_grades=[(0, 0)], field=field)
    answer = bg.minimal_resolution(small, cycles=True, engine="reference")
    P = answer.presentation.matrix
    proof = naive_certificate(small, P, answer.presentation.cycles, answer.syzygies)
    columns = SparseColumns(np.arange(size + 1), np.zeros(size, np.int32), ones(size))
    rep = bg.FIRep.presented_by(GradedMatrix(columns, P.row_ranks, np.ones((size, 2)), P.grid, P.field))
    b = Circuit(size, SparseColumns(np.array([0, 1]), np.zeros(1, np.int32), ones(1)), np.array([size], np.int32))
    chain = SparseColumns(columns.starts, np.arange(size, dtype=np.int32), ones(size))
    w = Circuit(1, chain, np.arange(1, size + 1, dtype=np.int32))
    proof = replace(proof, bounds=b, cancelled=circuit(size, [], []), relations=w)

    used = set()
    for module in (maps, functionals):
        monkeypatch.setattr(module, "compiled", lambda function: used.add(function) or jit.compiled(function))
    monkeypatch.setattr(functionals, "_TABLE_SIZE", 10 * size)
    assert judge(rep, Claim(P, certificate=proof)).status == "agree"
    broken = replace(w, steps=SparseColumns(np.minimum(chain.starts, size - 1), chain.rows[:-1], ones(size - 1)))
    assert f"element {size - 1} of X" in judge(rep, Claim(P, certificate=replace(proof, relations=broken))).detail
    if jit_is_on:
        adding = functionals._add_bits if field == 2 else functionals._add_residues
        assert used == {maps._first_step_out_of_order, maps._join, adding}
        assert all(len(jit.compiled(function).signatures) == 1 for function in used)


def test_a_small_input_does_not_load_numba():
    script = (
        f"import runpy, sys; sys.path[:] = {sys.path!r}; t = runpy.run_path({__file__!r});"
        "assert all(t['judge'](*t['honest'](p)).proved for p in (2, 3)); assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
