"""A user's floats, and what counts as rounding in them. This defines the input, for builders and oracles alike."""

from __future__ import annotations

import logging
from typing import Any

import numpy as np

from ..arrays import Array, Floats

# Fifteen digits, as R and spreadsheets write, leave a distance off by this much of the coordinates' size.
RELATIVE_NOISE = 1e-14

# Further from the origin than this many times their spread, that noise would merge distances that really differ.
FURTHEST = 1e4

_WILD = 1e3


def format_number(value: float) -> str:
    """The shortest text that reads back as the same float: 3, 0.1, 1e-07."""
    return repr(float(value)).removesuffix(".0")


def noise_scale(points: Floats) -> float:
    """Distances between these points are equal if they differ by `RELATIVE_NOISE` times this, or less."""
    size, spread = size_and_spread(points)
    return min(size, FURTHEST * spread)


def size_and_spread(points: Floats) -> tuple[float, float]:
    """The largest coordinate as given, and from the median. A few wild points, such as fill values, do not count."""
    if points.size == 0:
        return 0.0, 0.0
    deviations = np.abs(points - np.sort(points, axis=0)[len(points) // 2]).max(axis=1)
    is_tame = deviations / _WILD <= np.sort(deviations)[3 * (len(points) - 1) // 4 or -1]
    return float(np.abs(points[is_tame]).max()), float(deviations[is_tame].max())


def as_float64(data: Any) -> Floats:
    """A copy. Short decimals that were stored in fewer bits become those decimals again, so their ties hold."""
    given = np.asarray(data)
    with np.errstate(all="ignore"):
        floats = np.array(given, dtype=np.float64)
        if given.dtype.kind == "f" and given.dtype.itemsize < 8:
            return _as_short_decimals(floats, given)
    if given.dtype.kind in "iuO" and np.any(is_huge := np.abs(floats) >= 2**53):
        pairs = zip(given[is_huge].tolist(), floats[is_huge].tolist(), strict=True)
        if any(isinstance(exact, int) and exact != rounded for exact, rounded in pairs):
            warn_of_rounding()
    return floats


def warn_of_rounding() -> None:
    logging.getLogger("bigraded").warning(
        "whole numbers beyond 2⁵³ are rounded, so close ones may become equal; subtract an offset"
    )


def _as_short_decimals(floats: Floats, narrow: Array) -> Floats:
    # Each within two roundings, since a lattice is as often computed in float32 as converted to it.
    precision = np.finfo(narrow.dtype)
    slack = 2 * float(precision.eps) * np.abs(floats)
    for digits in range(16):
        if not np.abs(floats).max(initial=0) * 10.0**digits < 10.0 ** (precision.precision - 1):
            break
        decimals = np.round(floats, digits)
        if np.all(np.abs(decimals - floats) <= slack):
            return decimals
    return floats
