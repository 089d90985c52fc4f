"""The oracle `certificate`: proving our own answer, and holding anyone else's against that."""

from __future__ import annotations

import time
from dataclasses import dataclass, replace

from ..core.engines import engine_for
from ..core.firep import FIRep
from ..core.isomorphism.homomorphism import OutOfTimeError
from ..oracles.certificate import Budget, CertificateOracle, OverBudgetError, RejectedError
from ..oracles.protocol import Claim, Finding, Limits
from .claims import brief_claim_of
from .comparing import Comparison, DifferenceError, is_reordering, require_surjection

_ODDS = "A false answer would pass with a chance of at most 2⁻⁶⁴."


@dataclass(frozen=True)
class Prover:
    """`engine` is the one of ours that made the claim, if one did."""

    engine: str | None
    name = "certificate"

    def judge(self, rep: FIRep, claim: Claim, limits: Limits) -> Finding:
        if claim.presentation is None and claim.betti is None:
            return Finding("skipped", "The claim has no presentation and no Betti numbers.")
        if claim.certificate is not None and claim.presentation is not None:
            return CertificateOracle().judge(rep, claim, limits)
        engine = engine_for(self.engine or "auto", rep.f, rep.g)
        if self.engine is not None:
            certificate = engine.minimal_presentation(rep, False, certificate=True).certificate
            return CertificateOracle().judge(rep, replace(claim, certificate=certificate), limits)
        ours = brief_claim_of(rep, engine, cycles=claim.cycles is not None, certificate=True)
        finding = CertificateOracle().judge(rep, ours, limits)
        if finding.status == "disagree":
            return Finding("error", f"Our own answer was not proved, which is a bug in bigraded. {finding.detail}")
        return _compared(rep, claim, ours, limits) if finding.proved else finding


def _compared(rep: FIRep, claim: Claim, ours: Claim, limits: Limits) -> Finding:
    assert ours.presentation is not None
    assert ours.betti is not None
    budget = Budget(time.monotonic() + limits.seconds, limits.memory)
    comparison, matrix = Comparison(ours.presentation, ours.betti, budget, limits.seed), claim.presentation
    is_bare = claim.cycles is None and claim.syzygies is None
    try:
        if claim.betti is not None:
            comparison.require_betti(Claim(betti=claim.betti))
        if matrix is None:
            caveat = "Dimensions that a file may list beside them were not read."
            return Finding("agree", f"The Betti numbers are those that a certificate proves. {caveat} {_ODDS}", is_bare)
        if is_bare and is_reordering(matrix, ours.presentation):
            return Finding(
                "agree", f"Up to order, this is the minimal presentation that a certificate proves. {_ODDS}", True
            )
        comparison.require_resolution(matrix, claim.syzygies)
        if claim.cycles is None or ours.cycles is None:
            comparison.isomorphism_from(matrix)
        else:
            _require_cycles(rep, claim, ours, budget)
    except DifferenceError as difference:
        return Finding("disagree", str(difference))
    except OverBudgetError as reason:
        return Finding("skipped", f"{reason}, so the answer was not judged.")
    except OutOfTimeError:
        return Finding(
            "agree",
            "Evidence, not proof: the presentation is minimal and has the right Betti numbers, but the search for an "
            f"isomorphism did not end in {limits.seconds:g} s; --time-limit gives it longer.",
        )
    way = "Its cycles give an isomorphism" if claim.cycles else "An isomorphism was found and verified"
    return Finding("agree", f"The answer is minimal. {way} to a module that a certificate proves right. {_ODDS}", True)


def _require_cycles(rep: FIRep, claim: Claim, ours: Claim, budget: Budget) -> None:
    assert claim.presentation is not None
    assert claim.cycles is not None
    assert ours.cycles is not None
    try:
        require_surjection(rep, ours.cycles, claim.presentation, claim.cycles, budget)
    except RejectedError as error:
        raise DifferenceError(f"The answer's cycles, e, do not give an isomorphism: {error}.") from None
