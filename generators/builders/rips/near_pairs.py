"""Finds the pairs of points within a radius without storing all pairs: by k-d tree, sparse matrix or row by row."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from ....core.arrays import INDEX_LIMIT, Array, Floats
from ....core.errors import InputError
from ....core.runtime import progress
from ....core.runtime.memory import require_memory
from ....core.runtime.settings import takes, thread_count
from ....core.sparse import BATCH
from .metric import PAIRS_TO_KEEP, Metric

# With fewer pairs than this, measuring them all is quicker than importing scipy.
_FEWEST_PAIRS = 4_000_000
# Above this share of all pairs, the k-d tree is slower than measuring them all row by row.
_LARGEST_SHARE = 1 / 8
# With more coordinates, the tree is often slower than measuring all pairs, and is tried only for very many pairs.
_MOST_COORDINATES = 8
# The number of near pairs is estimated from the neighbours of this many points.
_SAMPLE = 1000
# Peak memory per edge while the edges are sorted, if a vertex fits in 16 bits and if it does not.
_BYTES_PER_EDGE, _BYTES_PER_WIDE_EDGE = 48, 64


class Pairs(NamedTuple):
    firsts: Array
    seconds: Array
    lengths: Floats


def near_pairs(metric: Metric, reach: float) -> Pairs | None:
    """Returns the pairs at a finite distance up to `reach`, or None for an infinite `reach` on a dense metric."""
    if metric.sparse is not None:
        return _kept(Pairs(metric.sparse.row, metric.sparse.col, metric.sparse.data), reach)
    if math.isinf(reach):
        return None
    if (tree := _tree(metric, reach)) is None:
        return _row_by_row(metric, reach)
    # The radius is widened a little, since the tree has its own rounding.
    radius, sample = reach * metric.scale * (1 + 1e-12), np.random.default_rng(0).integers(metric.size, size=_SAMPLE)
    count = (tree.query_ball_point(tree.data[sample], radius, return_length=True).mean() - 1) * metric.size / 2
    require_room_for_edges(metric, count, f"a Rips complex with about {count:,.0f} edges", "lower --maxdist")
    if count > _LARGEST_SHARE * metric.pairs:
        return _row_by_row(metric, reach)
    with progress.stage("finding the near pairs"):
        firsts, seconds = tree.query_pairs(radius, output_type="ndarray").T.astype(np.int32)
        coordinates, lengths = np.ascontiguousarray(tree.data.T), np.empty(len(firsts))
        step = 1 + BATCH // len(coordinates)
        for batch in (slice(start, start + step) for start in range(0, len(firsts), step)):
            differences = coordinates.take(seconds[batch], axis=1) - coordinates.take(firsts[batch], axis=1)
            lengths[batch] = metric.lengths_of(differences)
    return _kept(Pairs(firsts, seconds, lengths), reach)


def near_counts(metric: Metric, reach: float) -> Array | None:
    """Counts by k-d tree the points within `reach` of each point, itself included. Returns None if no tree is used."""
    if (tree := _tree(metric, reach)) is None:
        return None
    counts = np.empty(metric.size)
    with progress.long_stage("counting neighbours", metric.size, "lower the radius of the density") as report:
        # Points are queried in the tree's own order, which keeps its nodes in the cache.
        for done in range(0, metric.size, BATCH // 16):
            points = tree.indices[done : done + BATCH // 16]
            options = {"return_length": True, "workers": thread_count()}
            counts[points] = tree.query_ball_point(tree.data[points], reach * metric.scale, **options)
            report(done + len(points))
    return counts


def require_room_for_edges(metric: Metric, count: float, job: str, advice: str) -> None:
    require_memory(count * (_BYTES_PER_EDGE if metric.size <= 2**16 else _BYTES_PER_WIDE_EDGE), job, advice)
    if count >= INDEX_LIMIT:
        raise InputError(f"{job} has too many edges to number; {advice}")


def _row_by_row(metric: Metric, reach: float) -> Pairs:
    seconds, lengths, counts = [np.zeros(0, np.int32)], [np.zeros(0)], np.zeros(metric.size, np.int64)
    count = checked = 0
    for point, distances in metric.rows():
        near = np.flatnonzero(distances <= reach)
        seconds.append((point + 1 + near).astype(np.int32))
        lengths.append(distances[near])
        counts[point], count = len(near), count + len(near)
        if count > 1.01 * checked:  # asking for the free memory takes longer than a row
            require_room_for_edges(metric, count, f"a Rips complex with {count:,} edges or more", "lower --maxdist")
            checked = count
    firsts = np.arange(metric.size, dtype=np.int32).repeat(counts)
    return Pairs(firsts, np.concatenate(seconds), np.concatenate(lengths))


def _tree(metric: Metric, reach: float) -> Any:
    if metric.scaled is None or not metric.scaled.size or metric.pairs < _FEWEST_PAIRS or not takes("k-d-tree"):
        return None
    if metric.scaled.shape[1] > _MOST_COORDINATES and metric.pairs <= PAIRS_TO_KEEP:
        return None
    if reach * metric.scale > 1e150:  # the tree compares squares
        return None
    from scipy.spatial import KDTree

    return KDTree(metric.scaled, balanced_tree=False)


def _kept(pairs: Pairs, reach: float) -> Pairs:
    kept = pairs.lengths < math.inf if math.isinf(reach) else pairs.lengths <= reach
    return pairs if kept.all() else Pairs(*(part[kept] for part in pairs))
