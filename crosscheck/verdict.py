"""Hearing the oracles, and what their words add up to."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

from ..core.errors import DisagreementError, NoVerdictError
from ..core.firep import FIRep
from ..core.runtime import progress
from ..formats.envelope import Document, document, unpacking
from ..oracles.protocol import Claim, Finding, Limits, Oracle, Status

if TYPE_CHECKING:
    import pandas as pd

Verdict: TypeAlias = Literal["agree", "disagree", "inconclusive"]


@dataclass(frozen=True)
class OracleResult:
    name: str
    status: Status
    seconds: float
    detail: str


@dataclass(frozen=True, repr=False)
class CheckReport:
    """What each oracle said. It is true only if the verdict is `agree`.

    The verdict is `disagree` if any oracle disagrees. Otherwise it is `agree` if one agreed, none failed, and
    none that was asked for by name was skipped. Otherwise it is `inconclusive`.
    """

    verdict: Verdict
    oracles: tuple[OracleResult, ...]
    subject: str = ""  # what was judged

    @classmethod
    def of(cls, results: Sequence[OracleResult], all_required: bool, subject: str) -> CheckReport:
        statuses = {result.status for result in results}
        if "disagree" in statuses:
            return cls("disagree", tuple(results), subject)
        confirmed = statuses == {"agree"} or (statuses == {"agree", "skipped"} and not all_required)
        return cls("agree" if confirmed else "inconclusive", tuple(results), subject)

    def raise_for_disagreement(self) -> None:
        """Raises `DisagreementError` on `disagree`, and `NoVerdictError` on `inconclusive`."""
        if self.verdict == "disagree":
            raise DisagreementError(self._told("disagree"))
        if self.verdict != "agree":
            raise NoVerdictError(self._told("error", "skipped"))

    def _told(self, *statuses: Status) -> str:
        return "\n".join(f"{r.name} ({r.status}): {r.detail}" for r in self.oracles if r.status in statuses)

    def to_frame(self) -> pd.DataFrame:
        """A row for each oracle, with the columns name, status, seconds and detail."""
        import pandas as pd

        return pd.DataFrame(map(asdict, self.oracles))

    def __bool__(self) -> bool:
        return self.verdict == "agree"

    def __repr__(self) -> str:
        return f"<CheckReport {self.verdict}: {', '.join(f'{r.name} {r.status}' for r in self.oracles)}>"

    def _repr_html_(self) -> str:
        from ..core.display.notebook import check_html

        return check_html(self.subject, self.verdict, [(r.name, r.status, r.seconds, r.detail) for r in self.oracles])


def hear(oracle: Oracle, rep: FIRep, claim: Claim, limits: Limits) -> OracleResult:
    start = time.perf_counter()
    try:
        with progress.stage(f"asking {oracle.name}"):
            finding = oracle.judge(rep, claim, limits)
    except Exception as error:  # an oracle that breaks has not agreed, and must not silence the others
        finding = Finding("error", f"{type(error).__name__}: {error}")
    return OracleResult(oracle.name, finding.status, round(time.perf_counter() - start, 4), finding.detail)


def check_document(report: CheckReport) -> Document:
    return document("check", **asdict(report))


def check_from(content: Document) -> CheckReport:
    with unpacking():
        results = [OracleResult(r["name"], r["status"], r["seconds"], r["detail"]) for r in content["oracles"]]
        return CheckReport(content["verdict"], tuple(results), content["subject"])
