"""Whether two modules are isomorphic."""

from __future__ import annotations

import time
from dataclasses import dataclass
from typing import TypeAlias

from .checking import limits_of
from .computing import as_firep
from .core.betti import BettiNumbers
from .core.engines import engine_for
from .core.errors import InputError, NoVerdictError
from .core.fields import FieldLike
from .core.firep import FIRep
from .core.matrix import GradedMatrix
from .core.results import Presentation, Resolution
from .crosscheck.claims import brief_claim_of
from .crosscheck.foreign import claim_on
from .oracles.protocol import Limits

Module: TypeAlias = FIRep | GradedMatrix | Presentation | Resolution


@dataclass(frozen=True, repr=False)
class Isomorphism:
    """It is true only if the two modules are isomorphic. `detail` says how that is known, or where they differ.

    `source` and `target` are minimal presentations of them: those that were given, if they were minimal. Column j of
    `matrix` is the image of the source's generator j. `summands` are two small ones that differ, if such were found.
    """

    source: GradedMatrix
    target: GradedMatrix
    matrix: GradedMatrix | None
    detail: str
    summands: tuple[GradedMatrix, GradedMatrix] | None = None

    def __bool__(self) -> bool:
        return self.matrix is not None

    def __repr__(self) -> str:
        return f"<Isomorphism: {'found' if self else 'none'}. {self.detail}>"


def isomorphism(a: Module, b: Module, field: FieldLike | None = None, *, time_limit: float = 60) -> Isomorphism:
    """Decides whether two modules are isomorphic. It is a `NoVerdictError` if the search passes `time_limit` seconds.

    Each is the homology of an FI-Rep, or the cokernel of a presentation, which need not be minimal.

    >>> def lines(third):
    ...     return GradedMatrix.from_matrix([[1, 0, 1], [0, 1, third]], [(0, 0)] * 2, [(1, 3), (2, 2), (3, 1)], field=3)
    >>> isomorphism(lines(1), lines(2)).matrix.shape
    (2, 2)
    >>> bool(isomorphism(lines(1), lines(0)))
    False
    """
    from .crosscheck.comparing import Comparison, DifferenceError
    from .oracles.certificate import Budget, OverBudgetError

    limits, first, second = limits_of(time_limit, 4, 0), _as_rep(a, field), _as_rep(b, field)
    if first.field != second.field:
        raise InputError(f"the modules are over {first.field} and {second.field}; give both in one field")
    source, _ = _minimal(first, limits)
    second, claim = claim_on(second, source)
    assert claim.presentation is not None
    source, (target, betti) = claim.presentation, _minimal(second, limits)
    budget = Budget(time.monotonic() + limits.seconds, limits.memory)
    comparison = Comparison(target, betti, budget, names=("the first module", "the second"))
    try:
        comparison.require_resolution(source)
        return Isomorphism(source, target, comparison.isomorphism_from(source), "The checker has verified it.")
    except DifferenceError as difference:
        return Isomorphism(source, target, None, str(difference), difference.summands)
    except OverBudgetError as reason:
        raise NoVerdictError(str(reason)) from None


def _as_rep(module: Module, field: FieldLike | None) -> FIRep:
    module = module.presentation if isinstance(module, Resolution) else module
    module = module.matrix if isinstance(module, Presentation) else module
    return as_firep(FIRep.presented_by(module) if isinstance(module, GradedMatrix) else module, field)


def _minimal(rep: FIRep, limits: Limits) -> tuple[GradedMatrix, BettiNumbers]:
    """Both are proved. A presentation of the size of a minimal one is itself minimal."""
    from .oracles.certificate import CertificateOracle

    claim = brief_claim_of(rep, engine_for("auto", rep.f, rep.g), certificate=True)
    if not (finding := CertificateOracle().judge(rep, claim, limits)).proved:
        raise NoVerdictError(finding.detail)
    assert claim.presentation is not None
    assert claim.betti is not None
    return rep.f if rep.g.terms == 0 and rep.f.shape == claim.presentation.shape else claim.presentation, claim.betti
