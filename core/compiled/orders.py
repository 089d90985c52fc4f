"""Sorting by grade. Ties keep their order."""

from __future__ import annotations

import numpy as np

from ..arrays import Int64s
from .columns import x_of


def colex_order(grades: Int64s) -> Int64s:
    return _order(grades >> 32, x_of(grades))


def lex_order(grades: Int64s) -> Int64s:
    return _order(x_of(grades), grades >> 32)


def _order(major: Int64s, minor: Int64s) -> Int64s:
    """numpy sorts values many times faster than it sorts indices, so where there is room the index rides along."""
    major_bits, minor_bits = (int(keys.max(initial=0)).bit_length() for keys in (major, minor))
    index_bits = len(major).bit_length()
    major <<= minor_bits
    major |= minor
    if major_bits + minor_bits + index_bits > 63:
        return np.argsort(major, kind="stable")
    major <<= index_bits
    major |= np.arange(len(major))
    major.sort()
    major &= (1 << index_bits) - 1
    return major
