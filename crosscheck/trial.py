"""One subject on one input, before some oracles."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ..core.firep import FIRep
from ..oracles.protocol import Claim, Limits, Oracle
from .advice import explaining_digits
from .foreign import ForeignClaim
from .invariants import tables_of
from .subjects import NoAnswerError, OurEngine, Subject
from .suspects import with_suspects
from .verdict import CheckReport, OracleResult, hear

# What an oracle that nobody named gets once the answer is proved or refuted. The paths of slices also check a builder.
SECONDS_AFTER_A_PROOF, _SECONDS_FOR_A_BUILDER = 5.0, 10.0


def trial(
    subject: Subject, rep: FIRep, oracles: Sequence[Oracle], limits: Limits, named: bool, require_proof: bool = False
) -> CheckReport:
    """A subject that gives no answer is reported as a disagreement under the name `program`."""
    description, start = f"{subject.describe(rep)}, over {rep.field}", time.perf_counter()
    if isinstance(subject, OurEngine):
        names = {oracle.name for oracle in oracles}
        subject = replace(subject, certificate="certificate" in names, by_products=names != {"certificate"})
    try:
        on_its_grid, claim = subject.answer(rep, limits)
    except NoAnswerError as failure:
        seconds = round(time.perf_counter() - start, 4)
        results = [OracleResult("program", "disagree", seconds, f"{failure.kind}: {failure.detail}")]
        results += [OracleResult(oracle.name, "skipped", 0.0, "there was no answer to judge") for oracle in oracles]
        report = CheckReport.of(results, named, description)
    else:

        def judged(input_: FIRep, said: Claim) -> CheckReport:
            return CheckReport.of(_hear_all(oracles, input_, said, limits, named), named, description)

        report = qualified(judged(on_its_grid, claim), claim)
        if _is_credible(subject, report):  # a wrong answer may be empty where the module is not
            rep.warn_if_zero(len(tables_of(claim)[0]))
        if report.verdict == "disagree":
            report = replace(report, suggested_digits=explaining_digits(rep, claim, lambda *pair: bool(judged(*pair))))
    report = replace(report, built=rep.was_built, proof_required=require_proof)
    return replace(report, verdict="inconclusive") if require_proof and report and not report.proved else report


def qualified(report: CheckReport, claim: Claim) -> CheckReport:
    """With the rounding that was allowed for. If that left the answer's cycles unjudged, it is not proved."""
    if not isinstance(claim, ForeignClaim):
        return report
    if claim.cycles is None and claim.as_given and claim.as_given.cycles:
        report = replace(report, oracles=tuple(replace(result, proved=False) for result in report.oracles))
    return replace(report, rounding=claim.rounding)


def _is_credible(subject: Subject, report: CheckReport) -> bool:
    """A program that always gives the empty answer is consistent, so `metamorphic` vouches for none."""
    is_backed = any(r.status == "agree" and not r.name.startswith("metamorphic") for r in report.oracles)
    return report.verdict != "disagree" and (is_backed or isinstance(subject, OurEngine))


def _hear_all(oracles: Sequence[Oracle], rep: FIRep, claim: Claim, limits: Limits, named: bool) -> list[OracleResult]:
    results: list[OracleResult] = []
    for oracle in oracles:
        is_hurried = not named and any(r.proved or (r.name, r.status) == ("certificate", "disagree") for r in results)
        results.append((_hear_briefly if is_hurried else hear)(oracle, rep, claim, limits))
    return with_suspects(oracles, results, rep, claim, partial(hear, limits=limits))


def _hear_briefly(oracle: Oracle, rep: FIRep, claim: Claim, limits: Limits) -> OracleResult:
    seconds = _SECONDS_FOR_A_BUILDER if oracle.name == "slices" and rep.recipe else SECONDS_AFTER_A_PROOF
    result = hear(oracle, rep, claim, replace(limits, seconds=min(seconds, limits.seconds)))
    if result.status == "skipped" and seconds < limits.seconds and "limit" in result.detail:
        advice = f"With the verdict known it got {seconds:g} s; name it with --oracle for the whole limit."
        return replace(result, detail=f"{result.detail} {advice}")
    return result
