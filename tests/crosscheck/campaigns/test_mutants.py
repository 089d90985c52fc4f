import shlex
from dataclasses import replace
from functools import partial

import pytest
from mutants.catalogue import HARMLESS, LUNE_IGNORES_FUNCTION, MIN_GENS_SKIPPED, MUTANTS, UNSIGNED_BOUNDARY
from mutants.mutation import call_here, faults

from bigraded import DisagreementError, InputError, testing
from bigraded.cli.main import run
from bigraded.crosscheck.campaigns.failures import save_failure
from bigraded.crosscheck.campaigns.investigation import SMALLEST, Investigator
from bigraded.crosscheck.campaigns.shrinking import Budget


@pytest.mark.parametrize("mutant", MUTANTS, ids=lambda mutant: mutant.title)
def test_a_short_campaign_catches_it(mutant):
    with mutant.applied():
        assert any(fault.status == "disagree" for *_, fault in faults(mutant.judge(), 200))


@pytest.mark.parametrize("mutant", HARMLESS, ids=lambda mutant: mutant.title)
def test_a_change_that_keeps_the_answer_is_let_through(mutant):
    with mutant.applied():
        assert list(faults(mutant.judge(), 15)) == []


def test_a_pattern_that_no_longer_matches_is_an_error():
    with pytest.raises(LookupError, match="update the mutant"), replace(MUTANTS[0], old="no such text").applied():
        pass


def investigated(mutant, folder, oracles=("galois",)):
    judge = mutant.judge(oracles)
    with mutant.applied():
        case, _, fault = next(faults(judge, 200))
        investigator = Investigator(judge, partial(call_here, judge), folder, 1)
        failure, files = investigator.investigate(case, fault, (case.index,), Budget(300, 600))
    save_failure(failure, folder, files)
    return failure


def named(words):
    return next(mutant for mutant in MUTANTS if words in mutant.title)


@pytest.mark.parametrize(
    ("mutant", "oracle", "suffix", "most"),
    [
        (MIN_GENS_SKIPPED, "galois", ".scc", 1),
        (MIN_GENS_SKIPPED, "metamorphic", ".scc", 3),
        (replace(MIN_GENS_SKIPPED, generators="planted"), "planted", ".scc", 1),
        (LUNE_IGNORES_FUNCTION, "galois", ".txt", 5),
        (named("off by one neighbour"), "galois", ".txt", 4),
        (named("identified too late"), "galois", ".txt", 7),
    ],
    ids=["engine", "metamorphic", "planted", "points", "distances", "simplices"],
)
def test_a_fault_is_shrunk_where_it_lies_and_its_replay_fails_until_it_is_mended(
    mutant, oracle, suffix, most, tmp_path
):
    failure = investigated(mutant, tmp_path, [oracle])
    assert (failure.file, failure.shrinking) == (failure.name + suffix, SMALLEST)
    assert failure.size <= most
    assert {path.suffix for path in tmp_path.iterdir()} == {suffix, ".scc", ".json", ".sh", ".m2", ".sing"}
    assert testing.saved_failures(tmp_path) == [tmp_path / failure.file]
    with mutant.applied():
        assert run(shlex.split(failure.replay)[1:]) == 1
        with pytest.raises(DisagreementError):
            testing.replay(tmp_path, None)
    assert run(shlex.split(failure.replay)[1:]) == 0
    testing.replay(tmp_path, None)


def test_a_builder_that_always_crashes_is_replayed_by_its_case(tmp_path):
    failure = investigated(UNSIGNED_BOUNDARY, tmp_path)
    assert failure.name.startswith("crash-building")
    assert failure.replay.startswith(f"bigraded fuzz --only {failure.cases[0]} ")
    with pytest.raises(InputError, match="test nothing"):
        testing.replay(tmp_path, None)
