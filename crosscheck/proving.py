"""The oracle `certificate`: getting a certificate for a claim, and putting it before the checker."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..core.engines import engine_for
from ..core.firep import FIRep
from ..oracles.certificate import CertificateOracle
from ..oracles.protocol import Claim, Finding, Limits


@dataclass(frozen=True)
class Prover:
    """`engine` is the one of ours that made the claim, if one did."""

    engine: str | None
    name = "certificate"

    def judge(self, rep: FIRep, claim: Claim, limits: Limits) -> Finding:
        if claim.certificate is None and self.engine is not None:
            again = engine_for(self.engine, rep.f, rep.g).minimal_presentation(rep, False, certificate=True)
            claim = replace(claim, certificate=again.certificate)
        return CertificateOracle().judge(rep, claim, limits)
