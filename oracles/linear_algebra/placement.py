"""Where real values lie on an FI-Rep's axis. Only bins may move a value, and only noise may blur one."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...core.arrays import Array, Floats
from ...core.grades import Axis

# Relative to the largest value. At the edge of a bin it counts for no more than this share of the bin.
_NOISE, _SHARE_OF_BIN = 1e-13, 1e-6


class Placement(NamedTuple):
    axis: Axis  # the FI-Rep's, with any values that it lacks
    ranks: Array  # of the values, on that axis


def place(values: Floats, axis: Axis, noise: float = 0.0) -> Placement:
    """`values` are all that the input has on this axis, in its own units. `noise` is their error, if known.

    If the axis is not their bins, it gains each value that it lacks, so that a lost grade is still compared.
    """
    known, values = axis.ascending, -values if axis.reversed else values
    above = known.searchsorted(values).clip(max=len(known) - 1)
    if np.array_equal(known[above], values):
        return Placement(axis, above)
    low, high = values.min(), values.max()
    rounding = _NOISE * max(abs(low), abs(high))
    if _are_bins(known, low, high, max(noise, rounding)):
        slack = max(noise, min(rounding, _SHARE_OF_BIN * (known[0] - low)))
        return Placement(axis, known[:-1].searchsorted(values - slack))
    below = (above - 1).clip(min=0)
    nearest = known[np.where(values - known[below] < known[above] - values, below, above)]
    values = np.where(np.abs(nearest - values) <= max(noise, rounding), nearest, values)
    known = np.union1d(known, values)
    return Placement(replace(axis, values=-known if axis.reversed else known), known.searchsorted(values))


def _are_bins(known: Floats, low: float, high: float, noise: float) -> bool:
    """Whether these are the far ends of equal steps from `low` to `high`."""
    shares = np.arange(1, len(known) + 1) / len(known)
    return bool(known[0] > low and np.all(np.abs(known - (low * (1 - shares) + high * shares)) <= noise))
