"""Random elements of a field."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from ...core.arrays import Array
from ...core.fields import Field, Scalar
from ...core.sparse import ones

# Mostly integers, so that exact arithmetic stays quick.
_RATIONAL_UNITS: tuple[Scalar, ...] = (1, -1, 1, -1, 2, -2, 3, Fraction(-1, 2))


def units(count: int, field: Field, rng: np.random.Generator) -> Array:
    """Draws `count` random non-zero elements of the field."""
    if field.characteristic == 2:
        return ones(count)
    palette = _palette(field, rng)
    return _array(palette, field)[rng.integers(len(palette), size=count)]


def units_and_inverses(count: int, field: Field, rng: np.random.Generator) -> tuple[Array, Array]:
    palette = _palette(field, rng)
    chosen = rng.integers(len(palette), size=count)
    return _array(palette, field)[chosen], _array([field.divide(1, unit) for unit in palette], field)[chosen]


def _palette(field: Field, rng: np.random.Generator) -> list[Scalar]:
    """Draws a few non-zero elements to choose from. They include 1 and -1, to provoke cancellation and overflow."""
    p = field.characteristic
    if not p:
        return list(_RATIONAL_UNITS)
    words = rng.integers(2**62, size=(10, math.ceil(p.bit_length() / 62))).tolist()
    return [1, p - 1, *(1 + sum(word << 62 * k for k, word in enumerate(number)) % (p - 1) for number in words)]


def _array(elements: list[Scalar], field: Field) -> Array:
    return np.array(elements, np.int64 if field.fits_word else object)
