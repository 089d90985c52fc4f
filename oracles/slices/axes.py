"""Places the data's values on an FI-Rep's axis, with the bins worked out from their definition."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...core.arrays import Floats, Int32s
from ...core.grades import Axis
from ...core.intake.floats import RELATIVE_NOISE, format_number

# A run of distances that count as equal may spread over this many times their noise.
_SPREAD = 100

# A value is on a bin's border if it is this near, relative to the largest value and at most to the bin.
_ROUNDING, _SHARE_OF_BIN = 1e-13, 1e-6


class OffGridError(Exception):
    """The FI-Rep's grid cannot be that of the data."""


class DoubtError(Exception):
    """The claim or the grid differs from the data, but rounding lets the data be read in another way too."""


class Ruler:
    """Ranks values, which are in the user's units, on one axis. The axis may have more values than the data.

    `distinct` has the data's two extreme values, and more than `bins` values in all if the data have so many.
    `noise` is the error of a value that was computed.
    """

    def __init__(self, axis: Axis, name: str, reverse: bool, distinct: Floats, bins: int, noise: float = 0.0) -> None:
        if axis.reversed != reverse:
            should, does = ("descend", "ascends") if reverse else ("ascend", "descends")
            raise OffGridError(f"The {name} axis must {should}, but it {does}.")
        self._known, self._name, self._sign, self._noise = axis.ascending, name, -1.0 if reverse else 1.0, noise
        self.is_binned = 0 < bins < len(distinct)
        # Whether rounding alone decided the bin of some value.
        self.is_in_doubt = False
        if self.is_binned:
            low, high = np.sort(self._sign * distinct)[[0, -1]]
            self._find_borders(low, high, bins)

    @classmethod
    def of(cls, values: Floats, axis: Axis, name: str, reverse: bool, bins: int) -> Ruler:
        """Makes the ruler for values that are all at hand, and have no noise."""
        return cls(axis, name, reverse, np.unique(values) if bins else values[:0], bins)

    def ranks(self, values: Floats, subject: Callable[[int], str]) -> Int32s:
        """Ranks the values. If the axis lacks one, `subject(index)` begins the sentence that says so."""
        ascending = self._sign * values
        if self.is_binned:
            return self._binned(ascending)
        noise = self._noise + RELATIVE_NOISE * np.abs(values) if self._noise else 0.0
        ranks, errors = self._nearest(ascending)
        if len(unsure := np.flatnonzero(errors > noise / 2)):
            # A run of equal distances is known by its least, however near the next run begins.
            below = (self._known.searchsorted(ascending[unsure]) - 1).clip(min=0)
            in_run = np.abs(ascending[unsure] - self._known[below]) <= _SPREAD * self._noise
            ranks[unsure[in_run]] = below[in_run]
        if len(missed := np.flatnonzero(errors > _SPREAD * noise)):
            place = int(missed[ascending[missed].argmin()])
            raise self._lack(subject(place), ascending[place], ranks[place])
        return ranks

    def _find_borders(self, low: float, high: float, bins: int) -> None:
        shares = np.arange(1, bins + 1) / bins
        borders = low * (1 - shares) + high * shares
        size = max(abs(low), abs(high))
        self._border_ranks, errors = self._nearest(borders)
        if len(missed := np.flatnonzero(errors > RELATIVE_NOISE * size + _SPREAD * self._noise)):
            first = missed[0]
            raise self._lack(f"Bin {first + 1} of {bins} ends at", borders[first], self._border_ranks[first])
        self._slack = min(_ROUNDING * size, _SHARE_OF_BIN * (high / bins - low / bins))

    def _binned(self, ascending: Floats) -> Int32s:
        borders = self._known[self._border_ranks[:-1]]
        slack = max(self._slack, self._noise)
        bins = (borders + slack).searchsorted(ascending)
        soonest, latest = ((borders + margin).searchsorted(ascending) for margin in (2 * slack, self._slack / 2))
        self.is_in_doubt |= bool((soonest != latest).any())
        return self._border_ranks[bins]

    def _nearest(self, ascending: Floats) -> tuple[Int32s, Floats]:
        known = self._known
        above = known.searchsorted(ascending).clip(max=len(known) - 1)
        below = (above - 1).clip(min=0)
        with np.errstate(over="ignore"):
            ranks = np.where(ascending - known[below] < known[above] - ascending, below, above)
            return ranks.astype(np.int32), np.abs(known[ranks] - ascending)

    def _lack(self, subject: str, ascending: float, rank: int) -> OffGridError:
        value, nearest = (format_number(self._sign * number + 0.0) for number in (ascending, self._known[rank]))
        return OffGridError(
            f"{subject} {value}, which is not on the {self._name} axis; the nearest value there is {nearest}."
        )
