"""Turns the two channels of a user's image into the births of its pixels."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Array, Floats
from ..errors import InputError
from .floats import as_float64
from .infinities import made_finite, never_happen

_NAMES = ("the first channel", "the second channel")


def as_channels(a: Any, b: Any) -> tuple[Array, Array]:
    """Returns an image's two channels as arrays of one shape, uncopied so that their size can be checked first."""
    first, second = _as_array(a, _NAMES[0]), _as_array(b, _NAMES[1])
    if first.shape != second.shape:
        raise InputError(f"the channels have the shapes {first.shape} and {second.shape}; give two of one shape")
    if not 1 <= first.ndim <= 3:
        raise InputError(f"the channels have the shape {first.shape}; give two arrays with 1, 2 or 3 axes")
    return first, second


def _as_array(data: Any, name: str) -> Array:
    if hasattr(data, "toarray"):
        raise InputError(f"{name} is a sparse matrix; give its toarray()")
    try:
        array = data if np.ma.isMaskedArray(data) else np.asarray(data)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be an array of real numbers, with rows of one length: {error}") from None
    if array.dtype.kind not in "biufO":
        raise InputError(f"{name} must hold real numbers, not {array.dtype}")
    return array


def pixel_births(channels: tuple[Array, Array], reverse: tuple[bool, bool]) -> Floats:
    """Returns each pixel's grade, row by row. It is finite, or (inf, inf) for a pixel that is never born."""
    is_shown = ~(np.ma.getmaskarray(channels[0]) | np.ma.getmaskarray(channels[1]))
    births = np.full((*is_shown.shape, 2), np.inf)
    for k, (channel, name) in enumerate(zip(channels, _NAMES, strict=True)):
        births[..., k][is_shown] = _as_floats(np.asarray(channel)[is_shown], name)
        require_no_nan(births[..., k], k, reverse[k])
    grades = births.reshape(-1, 2)
    if not np.isfinite(grades).all():
        happen = ~never_happen(grades, reverse)
        grades[happen] = made_finite(grades[happen], np.ones(np.count_nonzero(happen), bool))
        grades[~happen] = np.inf
    return grades


def require_no_nan(channel: Array, number: int, is_reversed: bool) -> None:
    if (is_nan := np.isnan(channel)).any():
        pixel = tuple(map(int, np.unravel_index(is_nan.argmax(), is_nan.shape)))
        advice = f"fill it in, or write {'-inf' if is_reversed else 'inf'} for a pixel that is never born"
        raise InputError(f"{_NAMES[number]} holds NaN at the pixel {pixel}; {advice}")


def _as_floats(values: Array, name: str) -> Floats:
    if values.dtype.kind == "f" and not (is_finite := np.isfinite(values)).all():
        floats = values.astype(np.float64)
        floats[is_finite] = as_float64(values[is_finite])  # converted alone, so that infinities do not affect them
        return floats
    try:
        return as_float64(values)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must hold real numbers: {error}") from None
