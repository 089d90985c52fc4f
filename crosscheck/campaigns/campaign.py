"""Running a campaign: its cases, and then one investigation for each kind of failure."""

from __future__ import annotations

import logging
import statistics
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ...core.runtime import progress
from ...running.journal import Journal
from ...running.pool import Pool
from .cases import case_of
from .failures import FOLDER, Failure, read_failure, remove_failure, save_failure
from .faults import LOST, fault_of
from .fingerprints import is_comparable, our_digest
from .investigation import OUT_OF_BUDGET, Investigator
from .judging import Judge
from .results import Campaign, CaseResult, grouped, results_of
from .shrinking import ShrinkingBudget

logger = logging.getLogger("bigraded")

# A program whose every crash reads differently would otherwise fill the folder.
_MOST_KINDS_SAVED = 20
# While a hang is shrunk, this many times the usual time counts as one, and at least a second.
_TIMES_THE_USUAL = 5


def run_campaign(
    judge: Judge, indices: Sequence[int], pool: Pool, journal: Journal, folder: Path | None, budget: ShrinkingBudget
) -> Campaign:
    """Runs the cases, and shrinks each kind of failure. The tries allowed are for each kind, the seconds for all."""
    if judge.program is not None and not is_comparable(judge.plan.code):
        logger.warning("an earlier release began this campaign, so a change of the program since then is not noticed")
    if judge.program is None or not is_comparable(judge.plan.code):
        _forget_if_all_are_stale(indices, journal)
    lost = {index for index in indices if index in journal.outcomes and _is_lost(judge, index, journal)}
    if done := sum(index in journal.outcomes for index in indices) - len(lost):
        logger.info("%s of the %s cases are in the folder already", f"{done:,}", f"{len(indices):,}")
    with progress.stage("running cases", len(indices)) as report:
        for count, _ in enumerate(pool.run(((index, index) for index in indices), journal, lost), done + 1):
            report(count)
    results = results_of(judge.plan, journal.outcomes)
    if folder is not None:
        remove_failure(LOST, folder / FOLDER)  # it is saved anew if there still is one
    usual = statistics.median([result.seconds for result in results if result.seconds is not None] or [1.0])
    investigator = Investigator(judge, pool.call, folder and folder / FOLDER, max(1.0, _TIMES_THE_USUAL * usual))
    return Campaign(judge.plan, results, tuple(_failures(investigator, grouped(results), budget)), folder)


def _is_lost(judge: Judge, index: int, journal: Journal) -> bool:
    outcome = journal.outcomes[index]
    fault = None if outcome.ending == "done" else fault_of(case_of(judge.plan, index), outcome)
    return fault is not None and fault.kind == LOST


def _forget_if_all_are_stale(indices: Sequence[int], journal: Journal) -> None:
    """Has the cases run again if another version answered them all, since that is no verdict on this one."""
    records = [outcome.value for outcome in journal.outcomes.values() if outcome.value]
    if all(index in journal.outcomes for index in indices) and all(r.get("code") != our_digest() for r in records):
        logger.info("another version of the code may have answered these cases, so they are run again")
        for index in indices:
            del journal.outcomes[index]


def _failures(
    investigator: Investigator, groups: dict[str, list[CaseResult]], budget: ShrinkingBudget
) -> Iterator[Failure]:
    deadline, folder = time.monotonic() + budget.seconds, investigator.folder
    for number, (name, group) in enumerate(groups.items()):
        cases = tuple(result.case.index for result in group)
        smallest = min(group, key=lambda result: (result.size is None, result.size or 0))
        case, fault = smallest.case, smallest.fault
        assert fault is not None
        if (failure := _settled(folder, name, budget)) is not None:
            failure, files = replace(failure, cases=cases), dict[str, str]()
        elif number >= _MOST_KINDS_SAVED:
            yield investigator.bare(case, fault, cases)
            continue
        else:
            share = (deadline - time.monotonic()) / (min(len(groups), _MOST_KINDS_SAVED) - number)
            with progress.stage(f"shrinking {name}"):
                failure, files = investigator.investigate(case, fault, cases, replace(budget, seconds=share))
        if folder is not None:
            save_failure(failure, folder, files)
        yield failure


def _settled(folder: Path | None, name: str, budget: ShrinkingBudget) -> Failure | None:
    """Returns the failure that an earlier run saved, unless this run has the tries to shrink it further."""
    if folder is None or not (path := folder / f"{name}.json").exists():
        return None
    failure = read_failure(path)
    return None if failure.shrinking == OUT_OF_BUDGET and failure.tries < budget.tries else failure
