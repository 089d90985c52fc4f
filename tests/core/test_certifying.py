"""Both engines' certificates are accepted, and nothing false is, however it is altered."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bigraded as bg
from bigraded.core.certificate import Circuit
from bigraded.core.compiled import columns
from bigraded.core.runtime import threads
from bigraded.core.runtime.settings import SHORTCUTS
from bigraded.oracles.certificate import CertificateOracle
from bigraded.oracles.linear_algebra import GaloisOracle
from support.strategies import PRIMES, fireps, random_firep

SEEDS = st.integers(0, 2**32).map(np.random.default_rng)


def assert_proved(rep, engine):
    plain = bg.minimal_resolution(rep, engine=engine, cycles=True)
    certified = bg.minimal_presentation(rep, engine=engine, certificate=True)
    assert certified.matrix == plain.presentation.matrix
    for answer in (certified, plain):
        report = bg.check(rep, presentation=answer, certificate=certified.certificate, oracles="certificate")
        assert report.proved, report.oracles


def rips(rng, field):
    """Rich in local pairs and duplicates; in degree 0, a graph for the forests."""
    points, function = rng.integers(0, 5, (11, 2)), rng.integers(0, 4, 11)
    return bg.function_rips(points, function, degree=int(rng.integers(2)), field=field, full=True)


def scaled_graph(rng, field):
    matrix = np.zeros((6, 40), int)
    for column in matrix.T:
        column[rng.choice(6, 2, replace=False)] = rng.integers(1, field) * np.array([1, -1])
    return bg.FIRep.from_matrices(matrix, f_grades=rng.integers(0, 5, (40, 2)), g_grades=[(0, 0)] * 6, field=field)


def inputs(field):
    return (
        fireps(field, max_size=14)
        | st.builds(rips, SEEDS, st.just(field))
        | st.builds(scaled_graph, SEEDS, st.just(field))
    )


@pytest.mark.parametrize("field", [*PRIMES, "Q", 2**61 - 1])
@settings(max_examples=15)
@given(data=st.data())
def test_the_reference_engine_proves_the_answer_that_it_gives_anyway(field, data):
    assert_proved(data.draw(fireps(field)), "reference")


@pytest.mark.kernels
@pytest.mark.parametrize("field", PRIMES)
@settings(max_examples=25)
@given(data=st.data())
def test_so_does_the_compiled_engine_with_or_without_any_shortcut(field, data):
    with bg.settings(without=data.draw(st.sampled_from(["", "", "all", *SHORTCUTS]))):
        assert_proved(data.draw(inputs(field)), "compiled")


@pytest.mark.kernels
@pytest.mark.parametrize("field", [2, 5])
@settings(max_examples=8)
@given(data=st.data())
def test_tapes_grow_and_threads_share_the_work(field, data):
    with pytest.MonkeyPatch.context() as patch, bg.settings(threads=3):
        patch.setattr(columns, "SPARE", 1)
        patch.setattr(threads, "_LEAST_SHARE", 2)
        assert_proved(data.draw(inputs(field)), "compiled")


def altered_entry(matrix, rng):
    """As dense entries, and the grades of its rows and columns; one of them is changed, or a column dropped."""
    dense, rows, grades = matrix.to_dense(), matrix.row_grades, matrix.column_grades
    change = rng.integers(4)
    if change == 0 and dense.size:
        dense[tuple(rng.integers(dense.shape))] += rng.integers(1, matrix.field.characteristic)
    elif change == 1 and len(grades):
        dense, grades = dense[:, 1:], grades[1:]
    elif len(changed := grades if change == 2 else rows):
        changed[rng.integers(len(changed)), rng.integers(2)] += rng.choice([-0.5, 0.5])
    return dense, rows, grades


def altered_certificate(certificate, rng):
    circuits = list(certificate.circuits)
    k = rng.integers(len(circuits))
    starts, nodes, values, outputs = map(np.array, (*circuits[k].steps, circuits[k].outputs))
    array = [nodes, values, outputs][rng.integers(3)]
    if len(array):
        place = rng.integers(len(array))
        array[place] = rng.integers(array[place] + 2)
    circuits[k] = Circuit(circuits[k].inputs, type(circuits[k].steps)(starts, nodes, values), outputs)
    return bg.Certificate.of(certificate.field, circuits)


@pytest.mark.parametrize("engine", ["reference", pytest.param("compiled", marks=pytest.mark.slow)])
@pytest.mark.parametrize("field", [2, 3])
@pytest.mark.slow
def test_whatever_the_checker_accepts_after_random_changes_galois_agrees_with(field, engine):
    accepted = rejected = 0
    for seed in range(400):
        rng, rep = np.random.default_rng(seed), random_firep(seed // 8, field, sizes=(7, 7, 2))
        result = bg.minimal_presentation(rep, engine=engine, certificate=True)
        answer, certificate, changes = result.matrix, result.certificate, rng.choice([1, 1, 2, 2, 4, 4, 3, 5, 6, 7])
        try:
            if changes & 1:
                f, middle, top = altered_entry(rep.f, rng)
                rep = bg.FIRep.from_matrices(f, rep.g.to_dense(), f_grades=top, g_grades=middle, field=field)
            if changes & 2:
                answer = bg.GradedMatrix.from_matrix(*altered_entry(answer, rng), field=field)
        except bg.InputError:  # it is no FI-Rep, or no presentation
            continue
        if changes & 4:
            certificate = altered_certificate(certificate, rng)
        oracles = [CertificateOracle(), GaloisOracle()]
        if bg.check(rep, presentation=answer, certificate=certificate, oracles=oracles[:1]).proved:
            assert bg.check(rep, presentation=answer, oracles=oracles[1:]).verdict == "agree", seed
            accepted += 1
        else:
            rejected += 1
    assert min(accepted, rejected) > 30


def test_a_matrix_cannot_stand_in_for_a_circuit_and_state_its_own_grades():
    rep = bg.FIRep.from_matrices([[1]], f_grades=[(1, 1)], g_grades=[(0, 0)])
    early = replace(rep.f, column_ranks=rep.f.row_ranks)
    zero = bg.minimal_presentation(bg.FIRep.presented_by(early), certificate=True)
    boundary = replace(early, row_ranks=rep.f.column_ranks)
    claim = bg.Claim(zero.matrix, certificate=replace(zero.certificate, cancelled=boundary))
    assert CertificateOracle().judge(rep, claim, bg.Limits()).status == "disagree"
