"""Telling the user that a refuted answer is only rounded, where that is so."""

from __future__ import annotations

from collections.abc import Callable

from ..core.firep import FIRep
from ..oracles.protocol import Claim
from .foreign import ForeignClaim, rounded_claim_on
from .rounding.decimals import MOST_DIGITS, digits_shown
from .rounding.readings import grid_of, in_use

# C++ streams print six digits. With fewer than three, rounding would excuse many a real mistake.
_USUAL, _FEWEST = 6, 3


def explaining_digits(rep: FIRep, claim: Claim, is_accepted: Callable[[FIRep, Claim], bool]) -> int | None:
    """A number of digits with which the same answer `is_accepted`. The oracles are asked again at most once."""
    if not isinstance(claim, ForeignClaim) or (given := claim.as_given) is None or claim.certificate is not None:
        return None
    grid = grid_of(given)
    lengths = (digits_shown(axis.values[in_use(given, k)]) for k, axis in enumerate((grid.x, grid.y)))
    shown = sorted((length for length in lengths if length), reverse=True)
    if not shown:
        return None
    # Trailing zeros are not printed, so an answer may show fewer digits than its program keeps.
    others = [*range(_USUAL, MOST_DIGITS + 1), *range(_USUAL - 1, _FEWEST - 1, -1)]
    for digits in dict.fromkeys([*(length for length in shown if length >= _USUAL), *others]):
        if digits >= shown[-1] and (rounded := rounded_claim_on(rep, claim, digits)):
            return digits if is_accepted(*rounded) else None
    return None
