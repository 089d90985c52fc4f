"""The ways to make an image simpler."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...core.arrays import Floats
from ...core.recipes import CubicalInput
from .drafts import chunks


def simpler_images(data: CubicalInput) -> Iterator[CubicalInput]:
    yield from _smaller(data)
    if data.top_cells:
        yield replace(data, top_cells=False)
    if np.isinf(data.a).any():
        yield replace(data, a=_filled_in(data.a, data.reverse[0]), b=_filled_in(data.b, data.reverse[1]))
    for axis in range(2):
        yield from _plainer_channel(data, axis)


def _smaller(data: CubicalInput) -> Iterator[CubicalInput]:
    """Yields the image without some rows, columns or layers, or without an axis of length 1."""
    for axis, length in enumerate(data.a.shape):
        if length == 1 and data.a.ndim > 1:
            yield replace(data, a=data.a.squeeze(axis), b=data.b.squeeze(axis))
        for chunk in chunks(length):
            if len(chunk) < length:
                yield replace(data, a=np.delete(data.a, chunk, axis), b=np.delete(data.b, chunk, axis))


def _filled_in(channel: Floats, is_reversed: bool) -> Floats:
    """Gives the pixels that are never born a value after all others."""
    born = np.isfinite(channel)
    return np.where(
        born, channel, channel[born].min(initial=0) - 1 if is_reversed else channel[born].max(initial=0) + 1
    )


def _plainer_channel(data: CubicalInput, axis: int) -> Iterator[CubicalInput]:
    """Yields the image with one channel constant, renumbered from 0, or with some of its values merged or lowered."""
    channel = (data.a, data.b)[axis]
    born = np.isfinite(channel)
    own = channel[born]
    distinct, ranks = np.unique(own, return_inverse=True)
    ascending = (False, data.reverse[1]) if axis == 0 else (data.reverse[0], False)

    def having(values: Floats, reverse: tuple[bool, bool] = data.reverse) -> CubicalInput:
        changed = channel.copy()
        changed[born] = values
        return replace(data, b=changed, reverse=reverse) if axis else replace(data, a=changed, reverse=reverse)

    yield having(np.zeros_like(own), ascending)
    if data.reverse[axis]:
        yield having((len(distinct) - 1 - ranks).astype(float), ascending)
    yield having(ranks.astype(float))
    for chunk in chunks(len(distinct) - 1):
        yield having(np.where((chunk.start < ranks) & (ranks <= chunk.stop), distinct[chunk.start], own))
    for chunk in chunks(len(own)):
        yield having(np.where(np.isin(np.arange(len(own)), chunk), distinct[0], own))
