"""Measures afresh the pairs of points that are ever joined, a block at a time."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...core.arrays import Array, Floats
from ...core.intake.floats import FURTHEST, RELATIVE_NOISE, noise_scale, size_and_spread
from ...core.recipes import PointsInput

_BLOCK = 1 << 20

# The neighbours of one point in so many are counted, to size the blocks.
_COUNTED = 32

# Coordinates are scaled to this many bits, so that neither large squares overflow nor small ones vanish.
_BITS = 480


class Block(NamedTuple):
    firsts: Array
    seconds: Array
    lengths: Floats

    def only(self, kept: Array) -> Block:
        return Block(*(column[kept] for column in self))


def noise_of(recipe: PointsInput) -> float:
    """Returns by how much two distances may differ and count as equal. For a given matrix that is 0."""
    return 0.0 if recipe.points is None else RELATIVE_NOISE * noise_scale(recipe.points)


def is_blurred(recipe: PointsInput) -> bool:
    """Tells whether the points are so far from the origin that the last bit of a coordinate outweighs the noise."""
    if recipe.points is None:
        return False
    size, spread = size_and_spread(recipe.points)
    return size > 10 * FURTHEST * spread > 0 and _in_whole_numbers(recipe.points) is None


def pairs_within(recipe: PointsInput, longest: float) -> Iterator[Block]:
    """Yields once each pair at a finite distance of at most `longest`."""
    if recipe.points is not None:
        blocks = _measured(recipe.points, longest)
    elif recipe.sparse is not None:
        blocks = iter([Block(recipe.sparse.row, recipe.sparse.col, np.asarray(recipe.sparse.data, float))])
    else:
        assert recipe.distances is not None
        blocks = _listed(recipe.distances, recipe.size)
    for block in blocks:
        is_edge = (block.lengths <= longest) & (block.lengths < math.inf)
        yield block if is_edge.all() else block.only(is_edge)


def _measured(points: Floats, longest: float) -> Iterator[Block]:
    points, unit = _in_whole_numbers(points) or (points, 1.0)
    shift = _BITS - int(np.frexp(np.abs(points).max(initial=0))[1])
    points = np.ldexp(points, shift)
    with np.errstate(over="ignore"):
        radius = float(np.ldexp(longest * unit * (1 + 1e-9), shift))
    is_near = radius < math.hypot(*np.ptp(points, axis=0)) if len(points) else False
    for block in _near(points, radius) if is_near else _all(points):
        yield block._replace(lengths=np.ldexp(block.lengths, -shift) / unit)


def _in_whole_numbers(points: Floats) -> tuple[Floats, float] | None:
    """Returns short decimals as integers whose squared distances are exact, with the scale; or else None."""
    size = float(np.abs(points).max(initial=0))
    for unit in (10.0**digits for digits in range(16 if size else 0)):
        if size * unit >= 1e15:
            break
        whole = np.rint(points * unit)
        if np.array_equal(whole / unit, points):
            whole -= whole.min(axis=0)
            if np.square(whole.max(axis=0)).sum() < 2**53:
                return whole, unit
            break
    return None


def _near(points: Floats, radius: float) -> Iterator[Block]:
    """Yields the pairs within the radius, for one region of a k-d tree at a time."""
    from scipy.spatial import KDTree

    tree = KDTree(points)
    order = tree.indices
    counts = tree.query_ball_point(points[order[::_COUNTED]], radius, return_length=True)
    cuts = np.flatnonzero(np.diff(np.cumsum(counts) * _COUNTED // _BLOCK)) + 1
    for region in np.split(order, _COUNTED * cuts):
        found = KDTree(points[region]).sparse_distance_matrix(tree, radius, output_type="ndarray")
        block = Block(region[found["i"]], found["j"], found["v"])
        yield block.only(np.flatnonzero(block.firsts < block.seconds))


def _all(points: Floats) -> Iterator[Block]:
    from scipy.spatial.distance import cdist

    for rows, is_later in _bands(len(points)):
        yield _block(rows, is_later, cdist(points[rows], points[rows.start :])[is_later])


def _listed(triangle: Floats, size: int) -> Iterator[Block]:
    end = 0
    for rows, is_later in _bands(size):
        start, end = end, end + int(np.count_nonzero(is_later))
        yield _block(rows, is_later, triangle[start:end])


def _bands(size: int) -> Iterator[tuple[slice, Array]]:
    """Yields bands of rows of a square matrix, each with a mask of its entries above the diagonal."""
    height = max(1, _BLOCK // max(1, size))
    for start in range(0, size, height):
        stop = min(size, start + height)
        yield slice(start, stop), np.arange(start, stop)[:, None] < np.arange(start, size)


def _block(rows: slice, is_later: Array, lengths: Floats) -> Block:
    firsts, seconds = is_later.nonzero()
    return Block(firsts + rows.start, seconds + rows.start, lengths)
