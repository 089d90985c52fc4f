"""The edges of a Rips complex, in the order in which they appear."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from ....core.arrays import INDEX_LIMIT, Array, Int32s
from ....core.grades import Axis
from ....core.runtime import progress
from ....core.runtime.threads import mapped
from ....core.sparse import BATCH
from ...controls import real
from .metric import Metric, merge_ties

NEVER = INDEX_LIMIT


@dataclass(frozen=True, eq=False)
class Edges:
    vertices: int
    ends: Array  # (count, 2) uint16, the lesser vertex first
    heights: Int32s  # the rank of each edge's length on the distance axis, ascending

    @cached_property
    def numbers(self) -> Int32s:
        """For each pair of vertices, the number of their edge, or NEVER."""
        numbers = np.full((self.vertices, self.vertices), NEVER, np.int32)

        def enter(first: int) -> None:
            a, b = self.ends[first : first + BATCH].T.astype(np.intp)
            in_order, flat = np.arange(first, first + len(a), dtype=np.int32), numbers.reshape(-1)
            flat.put(a * self.vertices + b, in_order)
            flat.put(b * self.vertices + a, in_order)

        list(mapped(enter, range(0, len(self.ends), BATCH), parallel=len(self.ends) > BATCH))
        return numbers

    def heights_of(self, simplices: Array) -> Int32s:
        """The height of each simplex's last edge; 0 for a vertex."""
        if simplices.shape[1] < 2:
            return np.zeros(len(simplices), np.int32)
        last = np.zeros(len(simplices), np.int32)
        for a, b in combinations(simplices.T, 2):
            np.maximum(last, self.numbers[a, b], out=last)
        return self.heights[last]


def sorted_edges(metric: Metric, renumbered: Array, maxdist: float, bins: int) -> tuple[Edges, Axis]:
    """The edges no longer than `maxdist`, between the vertices `renumbered[point]`, and the distance axis."""
    with progress.stage("sorting the edges"):
        lengths, pairs = _within(metric, renumbered, real(maxdist, "maxdist", math.inf))
        lengths, pairs = _by_length(lengths, pairs)
        values, heights = merge_ties(lengths, metric.noise)
        del lengths
        axis, heights = Axis(values), heights[1:]
        if len(values) <= len(pairs):  # ties, whose order must not be left to the sorting routine
            is_tied = np.diff(heights, prepend=-1) == 0
            is_tied[:-1] |= is_tied[1:]
            pairs[is_tied] = np.sort(heights[is_tied].astype(np.int64) << 32 | pairs[is_tied]).astype(np.uint32)
        if bins:
            axis, coarser = axis.binned(bins)
            heights = coarser[heights]
        return Edges(metric.size, pairs.view(np.uint16).reshape(-1, 2), heights), axis


def _by_length(lengths: Array, pairs: Array) -> tuple[Array, Array]:
    """Both in order of length, the lengths with a 0 before them.

    numpy sorts values many times faster than it sorts indices. So each index is packed beside its length, rounded
    to make room, and only the few edges that then look alike are sorted again.
    """
    count, bits = len(lengths), len(lengths).bit_length()
    longest = float(lengths.max(initial=0)) or 1.0
    keys = np.empty(count, np.int64)
    for first in range(0, count, BATCH):
        rounded = (lengths[first : first + BATCH] / longest * 2.0 ** (62 - bits)).astype(np.int64)
        keys[first : first + BATCH] = rounded << bits | np.arange(first, first + len(rounded))
    keys.sort()
    new_lengths, new_pairs, is_alike = np.zeros(count + 1), np.empty_like(pairs), np.zeros(count + 1, bool)

    def gather(first: int) -> None:
        batch, own = keys[first : first + BATCH + 1], slice(first + 1, first + 1 + BATCH)
        order = batch[:BATCH] & ((1 << bits) - 1)
        new_lengths[own], new_pairs[first : first + BATCH] = lengths.take(order), pairs.take(order)
        is_alike[own][: len(batch) - 1] = np.diff(batch >> bits) == 0

    list(mapped(gather, range(0, count, BATCH), parallel=count > BATCH))
    places = np.flatnonzero(is_alike[1:] | is_alike[:-1])
    order = places[np.argsort(new_lengths[places + 1], kind="stable")]
    new_lengths[places + 1], new_pairs[places] = new_lengths[order + 1], new_pairs[order]
    return new_lengths, new_pairs


def _within(metric: Metric, renumbered: Array, maxdist: float) -> tuple[Array, Array]:
    """The lengths of the edges to keep, and their ends a < b as b·2¹⁶ + a."""
    renumbered = renumbered.astype(np.uint32)
    pairs, start = np.empty(len(metric.distances), np.uint32), 0
    for point, distances in metric.rows():
        a, b = renumbered[point], renumbered[point + 1 :]
        pairs[start : start + len(distances)] = np.maximum(a, b) << 16 | np.minimum(a, b)
        start += len(distances)
    kept = metric.distances < math.inf if math.isinf(maxdist) else metric.distances <= metric.reach(maxdist)
    return (metric.distances, pairs) if kept.all() else (metric.distances[kept], pairs[kept])
