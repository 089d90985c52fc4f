"""Rounds floats to a number of significant decimal digits, exactly as a program that prints them would."""

from __future__ import annotations

from decimal import ROUND_DOWN, Context

import numpy as np

from ..arrays import Floats

# A float64 represents every decimal of this many significant digits without loss.
MOST_DIGITS = 15

_POWERS = np.array([float(10**k) for k in range(23)])  # the powers of ten that a float holds exactly
_LAST_BITS = 4e-16


def rounded(values: Floats, digits: int, truncate: bool = False) -> Floats:
    """Rounds to `digits` significant digits as printf does, or towards zero. Both are monotone and odd functions.

    >>> rounded(np.array([2**0.5, -0.3, 1234567]), 6).tolist()
    [1.41421, -0.3, 1234570.0]
    >>> rounded(np.array([2**0.5, -0.3, 0.3 - 1e-16]), 7, truncate=True).tolist()
    [1.414213, -0.3, 0.2999999]
    """
    sizes = np.abs(values)
    shifts = digits - 1 - np.floor(np.log10(np.where(sizes > 0, sizes, 1))).astype(int)
    up, down = (_POWERS[(sign * shifts).clip(0, len(_POWERS) - 1)] for sign in (1, -1))
    scaled = sizes * up / down
    with np.errstate(over="ignore"):
        nearest = np.rint(scaled) / up * down
        is_short = nearest == sizes
        result = np.where(is_short, sizes, np.floor(scaled) / up * down) if truncate else nearest
    margin = np.abs(scaled - np.rint(scaled)) if truncate else np.abs(scaled % 1 - 0.5)
    is_in_range = (10.0 ** (digits - 1) <= scaled) & (scaled < 10.0**digits)
    # Where the arithmetic above may have erred, decimal arithmetic decides.
    doubtful = np.flatnonzero(~is_in_range | (~is_short & (margin <= _LAST_BITS * scaled)))
    result[doubtful] = [_one(size, digits, truncate) for size in sizes[doubtful].tolist()]
    return np.asarray(np.copysign(result, values) + 0.0)


def _one(size: float, digits: int, truncate: bool) -> float:
    if truncate:  # truncates the shortest decimal form, so that 0.3 stays 0.3
        return float(Context(digits, ROUND_DOWN).create_decimal(repr(size)))
    return float(f"{size:.{digits - 1}e}")


def have_digits(values: Floats, digits: int) -> bool:
    """Returns whether every value has at most `digits` significant digits, up to an error in its last bit."""
    parts = (values[:100], values[100:])  # the first hundred values nearly always decide
    return all(np.all(np.abs(rounded(part, digits) - part) <= _LAST_BITS * np.abs(part)) for part in parts)


def digits_shown(values: Floats, least: int = 1) -> int | None:
    """Returns the fewest significant digits, from `least` up, that hold every value, or None if 15 do not."""
    return next((digits for digits in range(least, MOST_DIGITS + 1) if have_digits(values, digits)), None)
