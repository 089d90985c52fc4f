"""Finite metric spaces from points or matrices, in which mathematically equal distances stay equal as floats.

No metric axiom is needed but symmetry. An infinite distance means that two points are never joined.
"""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ....core.arrays import Array, Floats
from ....core.errors import InputError
from ....core.intake.floats import FURTHEST, RELATIVE_NOISE, noise_scale, size_and_spread
from ....core.intake.tables import as_table, stored_pairs, upper_triangle
from ....core.runtime import progress
from ....core.runtime.memory import require_memory
from ....core.sparse import BATCH

_ADVICE = "use --maxdist with a ball density, or take a sample of the points"

# Up to this many pairs, all distances are cached once they have been computed.
PAIRS_TO_KEEP = 10**8

logger = logging.getLogger("bigraded")


@dataclass(frozen=True, eq=False)
class Metric:
    """A finite metric space, given by one of `points`, `triangle` and `sparse`. Distances are computed on demand."""

    size: int
    points: Floats | None = None
    triangle: Floats | None = None  # the strict upper triangle of the distances, row by row
    sparse: Any = None  # a scipy COO array of the pairs i < j that are ever joined
    noise: float = 0.0  # distances no further apart than this are the same; entries of a matrix are taken as written
    scaled: Floats | None = None  # the points times `scale`, on which rounding does the least harm
    scale: float = 1.0

    @classmethod
    def of(cls, data: Any, distance_matrix: bool = False) -> Metric:
        """Builds a metric space from a user's points, one in each row, or from a square matrix of distances."""
        if isinstance(data, Metric):
            return data
        if distance_matrix and hasattr(data, "tocoo"):
            return cls(data.shape[0], sparse=stored_pairs(data))
        if distance_matrix:
            matrix = as_table(data, "the distance matrix")
            return cls.of_triangle(len(matrix), upper_triangle(matrix))
        points = as_table(data, "the points")
        if len(bad := np.flatnonzero(~np.isfinite(points).all(axis=1))):
            raise InputError(f"point {bad[0]} has a coordinate that is not finite; remove it or fill it in")
        scaled, scale, noise = _scaled(points)
        return cls(len(points), points, noise=noise, scaled=scaled, scale=scale)

    @classmethod
    def of_triangle(cls, size: int, distances: Floats) -> Metric:
        return cls(size, triangle=distances)

    @property
    def pairs(self) -> int:
        return self.size * (self.size - 1) // 2

    @cached_property
    def distances(self) -> Floats:
        """Returns all distances, as the strict upper triangle of their matrix, row by row."""
        if self.triangle is not None:
            return self.triangle
        require_memory(
            8 * self.pairs, f"a table of the distances between {self.size:,} points", "take a sample of them"
        )
        if self.sparse is None:
            return self._joined(self._measured_rows())
        rows, triangle = self.sparse.row.astype(np.int64), np.full(self.pairs, np.inf)
        triangle[rows * (2 * self.size - rows - 3) // 2 + self.sparse.col - 1] = self.sparse.data
        return triangle

    def rows(self) -> Iterator[tuple[int, Floats]]:
        """Yields each point's index, with its distances to the points after it."""
        if self.points is not None and self.pairs > PAIRS_TO_KEEP and "distances" not in vars(self):
            return enumerate(self._measured_rows())
        return enumerate(self._rows_of(self.distances))

    def _rows_of(self, triangle: Floats) -> Iterator[Floats]:
        start = 0
        for length in range(self.size - 1, 0, -1):
            yield triangle[start : start + length]
            start += length

    def _joined(self, rows: Iterator[Floats]) -> Floats:
        triangle = np.empty(self.pairs)
        for row, place in zip(rows, self._rows_of(triangle), strict=True):
            place[:] = row
        return triangle

    def _measured_rows(self) -> Iterator[Floats]:
        assert self.scaled is not None
        coordinates, done = np.ascontiguousarray(self.scaled.T), 0
        with progress.long_stage("measuring all distances", self.pairs, _ADVICE) as report:
            for point in range(self.size - 1):
                yield self.lengths_of(coordinates[:, point + 1 :] - coordinates[:, point, None])
                report(done := done + self.size - 1 - point)

    def lengths_of(self, differences: Floats) -> Floats:
        """Returns the lengths, in the user's units, of vectors between scaled points that are given as columns."""
        squares: Floats = np.einsum("ij,ij->j", differences, differences)
        return np.divide(np.sqrt(squares, out=squares), self.scale, out=squares)

    def reach(self, radius: float) -> float:
        """Returns the largest distance that counts as at most `radius`, allowing for rounding error."""
        return radius + max(self.noise, 0 if self.points is None else 4 * math.ulp(radius))


def merge_ties(ascending: Floats, noise: float | Floats) -> tuple[Floats, Array]:
    """Merges neighbouring sorted values within `noise`, and returns the distinct values and each value's rank."""
    is_new = np.ones(len(ascending), bool)
    limits = np.broadcast_to(noise, is_new[1:].shape)
    for first in range(0, len(limits), BATCH):  # in batches, to spare a copy of all the distances
        gaps = np.diff(ascending[first : first + BATCH + 1])
        is_new[first + 1 : first + 1 + BATCH] = gaps > limits[first : first + BATCH]
    ranks = is_new.astype(np.int32)
    np.cumsum(ranks, out=ranks)
    ranks -= 1
    return ascending if is_new.all() else ascending[is_new], ranks


def _scaled(points: Floats) -> tuple[Floats, float, float]:
    """Returns the points scaled for accurate distances, the scale, and the rounding error of their distances."""
    largest = float(np.abs(points).max(initial=0))
    if largest > 1e300:
        raise InputError(f"the coordinate {largest} is too large for its distances to be held; rescale the points")
    if exact := _as_integers(points, largest):
        return *exact, 0.0
    # A power of two scales exactly, and keeps the squares from overflowing or vanishing.
    scale = 2.0 ** min(-math.frexp(largest)[1], 1000)
    size, spread = size_and_spread(points)
    if size > 100 * FURTHEST * spread > 0:
        logger.warning("the points are close together and far from the origin, so equal distances may be split")
    return points * scale, scale, RELATIVE_NOISE * noise_scale(points)


def _as_integers(points: Floats, largest: float) -> tuple[Floats, float] | None:
    """Returns short decimal points scaled to integers with exact squared distances, and the scale; otherwise None."""
    for digits in range(16):
        scale = 10.0**digits
        if largest * scale >= 2**52 or points.size == 0:
            break
        integers = np.round(points * scale)
        if np.array_equal(integers / scale, points):
            # Below this, different squares also have different roots.
            return (integers, scale) if np.square(np.ptp(integers, axis=0)).sum() < 2**48 else None
    return None
