"""The theorem's verdict as a finding."""

from __future__ import annotations

import time

from ...core.errors import OverBudgetError
from ...core.firep import FIRep
from ..protocol import Claim, Finding, Limits, refutation
from .functionals import ProofBudget
from .maps import RejectedError
from .theorem import check_presentation


class CertificateOracle:
    """Judges a presentation, with its cycles, syzygies and Betti numbers, by the certificate that comes with it."""

    name = "certificate"

    def judge(self, rep: FIRep, claim: Claim, limits: Limits) -> Finding:
        P, certificate = claim.presentation, claim.certificate
        if P is None or certificate is None:
            return Finding("skipped", f"The answer has no {'presentation' if P is None else 'certificate'}.")
        c, S, betti = claim.cycles, claim.syzygies, claim.betti
        budget = ProofBudget(time.monotonic() + limits.seconds, limits.memory)
        try:
            check_presentation(rep, P, certificate, cycles=c, syzygies=S, betti=betti, budget=budget)
        except RejectedError as fault:
            return refutation("certificate", f"The certificate does not prove the answer: {fault}.")
        except OverBudgetError as reason:
            return Finding("skipped", f"{reason}, so the certificate was not judged.")
        stated = [name for name, part in (("cycles", c), ("syzygies", S), ("Betti numbers", betti)) if part is not None]
        also = f", and confirms what is stated with it ({', '.join(stated)})" if stated else ""
        proved = f"The certificate proves at all grades that this is a minimal presentation of the homology{also}"
        return Finding("agree", f"{proved}; a false answer would pass with a chance of at most 2⁻⁶⁴.", proved=True)
