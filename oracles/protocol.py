"""What an oracle is given, and what it gives back."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, Protocol, TypeAlias

from ..core.betti import BettiNumbers
from ..core.certificate import Certificate
from ..core.firep import FIRep
from ..core.matrix import GradedMatrix

Status: TypeAlias = Literal["agree", "disagree", "skipped", "error"]


@dataclass(frozen=True)
class Claim:
    """What someone says of an FI-Rep X --f--> Y --g--> Z. A part that is None is not claimed.

    Every part has the FI-Rep's field and grid, so ranks can be compared directly. Indices are in range and the
    shapes fit. Nothing else may be assumed: a matrix may be inhomogeneous, and its order is arbitrary.
    """

    presentation: GradedMatrix | None = None  # a minimal presentation of ker g / im f
    betti: BettiNumbers | None = None
    cycles: GradedMatrix | None = None  # column i is the presentation's generator i, in the basis of Y
    syzygies: GradedMatrix | None = None  # a basis of the presentation's kernel
    kernel: GradedMatrix | None = None  # a basis of ker g
    generators: GradedMatrix | None = None  # a minimal set of generators of im f
    groebner: GradedMatrix | None = None  # a minimal Gröbner basis of im f; the last non-zero row leads
    certificate: Certificate | None = None  # why the presentation is right; nothing at all may be assumed of it


@dataclass(frozen=True)
class Limits:
    """How far an oracle may go. `seed` decides whatever it samples."""

    seconds: float = 60.0
    memory: int = 4 * 2**30  # bytes
    seed: int = 0


@dataclass(frozen=True)
class Finding:
    """An oracle's word.

    With `agree`, `detail` says what was compared, and whether at all grades or at a sample. With `disagree`,
    it names the first grade at fault and both values. With `skipped` or `error`, it gives the reason.
    """

    status: Status
    detail: str
    proved: bool = False  # the presentation, Betti numbers, cycles and syzygies, as far as claimed, are established
    checked_building: bool = False  # it went back to the points or simplices behind the FI-Rep


class Oracle(Protocol):
    """An independent judge. `bigraded.check` takes any object with these two members."""

    @property
    def name(self) -> str: ...

    def judge(self, rep: FIRep, claim: Claim, limits: Limits) -> Finding:
        """Judges the parts of the claim that it can. If that is none, or the input does not fit, it skips."""
