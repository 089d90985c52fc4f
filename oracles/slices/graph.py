"""The bigraded graph of a function-Rips bifiltration, made afresh from the user's points or distances."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...core.arrays import Array, Floats, Int32s
from ...core.firep import RipsOrigin
from ...core.grades import Grid, Ranks
from ...core.intake.floats import RELATIVE_NOISE, format_number, noise_scale

# Relative to the scale of the noise: how far a run of merged distances may spread.
_SPREAD = 1e-12

_SAMPLE_SIZE = 1 << 21


class OffGridError(Exception):
    """The data has a value that the FI-Rep's grid lacks."""


class Graph(NamedTuple):
    vertex_ranks: Ranks
    ends: Int32s  # (2, edges)
    edge_ranks: Ranks
    ceiling: int  # every edge up to this y rank is here


def graph_of(origin: RipsOrigin, grid: Grid, most_edges: int) -> Graph:
    """All edges up to maxdist, or about `most_edges` of the shortest."""
    function = -origin.function if grid.x.reversed else origin.function
    xs, missed = _locate(function, grid.x.ascending, _SPREAD * np.abs(function).max(initial=0))
    if missed is not None:
        value = format_number(origin.function[missed])
        raise OffGridError(f"Point {missed} has the function value {value}, which is not on the x axis.")
    # The entries of a distance matrix are taken as written.
    scale = 0.0 if origin.points is None else noise_scale(origin.points)
    axis = grid.y.values
    zero, missed = _locate(np.zeros(1), axis, 0.0)
    if missed is not None:
        raise OffGridError("The points are born at distance 0, which is not on the y axis.")

    longest, ceiling = origin.maxdist + RELATIVE_NOISE * scale, len(axis) - 1
    if (affordable := _length_of_edge(origin, most_edges)) < min(longest, axis[-1]):
        ceiling = max(0, int(axis.searchsorted(affordable)) - 1)
        longest = min(longest, axis[ceiling] + _SPREAD * scale)
    ends, lengths = _edges(origin, longest)
    ys, missed = _locate(lengths, axis, _SPREAD * scale, 0.0 if origin.points is None else RELATIVE_NOISE)
    if missed is not None:
        a, b = ends[:, missed]
        raise OffGridError(
            f"Points {a} and {b} are at distance {format_number(lengths[missed])}, which is not on the "
            f"y axis; the nearest value there is {format_number(axis[ys[missed]])}."
        )
    vertex_ranks = np.column_stack([xs, zero.repeat(len(xs))])
    edge_ranks = np.array([np.maximum(xs[ends[0]], xs[ends[1]]), ys]).T
    return Graph(vertex_ranks, ends, edge_ranks, ceiling)


def _locate(values: Floats, axis: Floats, tolerance: float, relative: float = 0.0) -> tuple[Int32s, int | None]:
    """The rank of the nearest axis value to each value, and the place of the least that has none near."""
    order = np.argsort(values)
    ascending = values[order]
    above = np.minimum(axis.searchsorted(ascending), len(axis) - 1)
    below = np.maximum(above - 1, 0)
    nearest = np.where(ascending - axis[below] < axis[above] - ascending, below, above)
    missed = order[np.abs(axis[nearest] - ascending) > tolerance + relative * np.abs(ascending)]
    ranks = np.empty(len(values), np.int32)
    ranks[order] = nearest
    return ranks, int(missed[0]) if len(missed) else None


def _length_of_edge(origin: RipsOrigin, place: int) -> float:
    """About the length of the edge at this place in the order of length; infinite if there are fewer."""
    n = len(origin.function)
    pairs = n * (n - 1) // 2
    if pairs <= place:
        return np.inf
    stride = 1 + pairs // _SAMPLE_SIZE
    sample = np.concatenate([row[a % stride :: stride].copy() for a, row in enumerate(_rows(origin))])
    return float(np.quantile(sample, place / pairs, method="lower"))


def _edges(origin: RipsOrigin, longest: float) -> tuple[Int32s, Floats]:
    seconds: list[Array] = [np.zeros(0, np.int32)]
    lengths: list[Floats] = [np.zeros(0)]
    for a, row in enumerate(_rows(origin)):
        near = np.flatnonzero((row <= longest) & (row < np.inf))
        seconds.append((near + a + 1).astype(np.int32))
        lengths.append(row[near])
    firsts = np.arange(-1, len(seconds) - 1, dtype=np.int32).repeat([len(part) for part in seconds])
    return np.array([firsts, np.concatenate(seconds)]), np.concatenate(lengths)


def _rows(origin: RipsOrigin) -> Iterator[Floats]:
    """The distances from each point to the later ones."""
    n = len(origin.function)
    if origin.points is not None:
        from scipy.spatial.distance import cdist

        # Scaling by a power of two is exact, and keeps the squares from overflowing or vanishing.
        exponent = int(np.frexp(np.abs(origin.points).max(initial=0))[1])
        points = np.ldexp(origin.points, -exponent)
        for a in range(n - 1):
            yield np.ldexp(cdist(points[a : a + 1], points[a + 1 :])[0], exponent)
    elif origin.distances is not None:
        start = 0
        for length in range(n - 1, 0, -1):
            yield origin.distances[start : start + length]
            start += length
