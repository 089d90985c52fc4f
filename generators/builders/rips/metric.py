"""Finite metric spaces from points or matrices, with distances that are equal on paper kept equal.

No metric axiom is needed but symmetry. An infinite distance means that two points are never joined.
"""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ....core.arrays import Array, Floats
from ....core.errors import InputError
from ....core.intake.floats import FURTHEST, RELATIVE_NOISE, noise_scale, size_and_spread
from ....core.intake.tables import as_table, upper_triangle
from ....core.runtime import progress
from ....core.runtime.memory import require_memory
from ....core.sparse import BATCH

# Two vertex numbers share 32 bits.
MAX_POINTS = 2**16 - 1

# The peak, while the edges are sorted.
_BYTES_PER_PAIR = 48

logger = logging.getLogger("bigraded")


@dataclass(frozen=True, eq=False)
class Metric:
    size: int
    distances: Floats  # the strict upper triangle, row by row
    noise: float  # distances no further apart than this are the same
    points: Floats | None = None

    @classmethod
    def of(cls, data: Any, distance_matrix: bool = False) -> Metric:
        """From a user's points, one a row, or a square matrix of distances."""
        if isinstance(data, Metric):
            return data
        if distance_matrix:
            _require_room(data.shape[0] if hasattr(data, "tocoo") else 0)
            matrix = _dense_distances(data) if hasattr(data, "tocoo") else as_table(data, "the distance matrix")
            return cls.of_triangle(len(matrix), upper_triangle(matrix))
        points = as_table(data, "the points")
        if len(bad := np.flatnonzero(~np.isfinite(points).all(axis=1))):
            raise InputError(f"point {bad[0]} has a coordinate that is not finite; remove it or fill it in")
        _require_room(len(points))
        return cls(len(points), *_euclidean(points), points)

    @classmethod
    def of_triangle(cls, size: int, distances: Floats) -> Metric:
        """Entries of a matrix are taken as written."""
        _require_room(size)
        return cls(size, distances, 0.0)

    def rows(self) -> Iterator[tuple[int, Floats]]:
        """Each point, with its distances to the points after it."""
        start = 0
        for point in range(self.size - 1):
            end = start + self.size - 1 - point
            yield point, self.distances[start:end]
            start = end

    def reach(self, radius: float) -> float:
        """The largest float that counts as no more than `radius`."""
        return radius + max(self.noise, 0 if self.points is None else 4 * math.ulp(radius))


def merge_ties(ascending: Floats, noise: float | Floats) -> tuple[Floats, Array]:
    """The distinct values, when neighbours within `noise` are one, and the rank of each value among them."""
    is_new = np.ones(len(ascending), bool)
    limits = np.broadcast_to(noise, is_new[1:].shape)
    for first in range(0, len(limits), BATCH):  # in batches, to spare a copy of all the distances
        gaps = np.diff(ascending[first : first + BATCH + 1])
        is_new[first + 1 : first + 1 + BATCH] = gaps > limits[first : first + BATCH]
    ranks = is_new.astype(np.int32)
    np.cumsum(ranks, out=ranks)
    ranks -= 1
    return ascending if is_new.all() else ascending[is_new], ranks


def _require_room(size: int) -> None:
    pairs = size * (size - 1) // 2
    require_memory(_BYTES_PER_PAIR * pairs, f"a Rips complex on {size:,} points", "take a sample of the points")
    if size > MAX_POINTS:
        raise InputError(f"there are {size:,} points and the limit is {MAX_POINTS:,}; take a sample of them")


def _dense_distances(sparse: Any) -> Floats:
    """As in Ripser, a pair that is not stored is never joined, and either triangle will do."""
    entries = sparse.tocsr().tocoo()
    if entries.shape[0] != entries.shape[1]:
        raise InputError(f"the distance matrix has shape {entries.shape}, and must be square")
    matrix = np.full(entries.shape, np.inf)
    np.fill_diagonal(matrix, 0)
    matrix[entries.col, entries.row] = entries.data
    matrix[entries.row, entries.col] = entries.data
    return matrix


def _euclidean(points: Floats) -> tuple[Floats, float]:
    largest = float(np.abs(points).max(initial=0))
    if largest > 1e300:
        raise InputError(f"the coordinate {largest} is too large for its distances to be held; rescale the points")
    if exact := _as_integers(points, largest):
        integers, scale = exact
        return _distances(integers, scale), 0.0
    # A power of two scales exactly, and keeps the squares from overflowing or vanishing.
    scale = 2.0 ** min(-math.frexp(largest)[1], 1000)
    size, spread = size_and_spread(points)
    if size > 100 * FURTHEST * spread > 0:
        logger.warning("the points are close together and far from the origin, so equal distances may be split")
    return _distances(points * scale, scale), RELATIVE_NOISE * noise_scale(points)


def _as_integers(points: Floats, largest: float) -> tuple[Floats, float] | None:
    """Short decimals, times the power of ten that makes them whole. Their squared distances are exact."""
    for digits in range(16):
        scale = 10.0**digits
        if largest * scale >= 2**52 or points.size == 0:
            break
        integers = np.round(points * scale)
        if np.array_equal(integers / scale, points):
            # Below this, different squares also have different roots.
            return (integers, scale) if np.square(np.ptp(integers, axis=0)).sum() < 2**48 else None
    return None


def _distances(points: Floats, scale: float) -> Floats:
    size = len(points)
    coordinates = np.ascontiguousarray(points.T)
    squares, start = np.empty(size * (size - 1) // 2), 0
    with progress.stage("measuring distances", size) as report:
        for point in range(size - 1):
            differences = coordinates[:, point + 1 :] - coordinates[:, point, None]
            end = start + size - 1 - point
            np.einsum("ij,ij->j", differences, differences, out=squares[start:end])
            start = end
            report(point)
    return np.divide(np.sqrt(squares, out=squares), scale, out=squares)
