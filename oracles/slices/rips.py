"""The barcode of a function-Rips bifiltration along a path, by GUDHI.

A path turns the bifiltration into a flag filtration in which the vertices too have times of birth.
"""

from __future__ import annotations

import math
from importlib.util import find_spec
from typing import Any

import numpy as np

from ...core.arrays import Array, Int64s
from ...core.fields import Field
from ...core.firep import RipsOrigin
from ...core.grades import Grid
from .barcodes import Barcode
from .effort import Effort, OverrunError
from .graph import graph_of
from .paths import NEVER, Path

# GUDHI takes primes up to 46337, but for every barcode it spends p² steps on a table of inverses.
_LARGEST_PRIME = 2000

_MOST_EDGES = 2_500_000
_EDGE_BYTES, _SIMPLEX_BYTES = 250, 150

# Nominal seconds for timing an edge, for collapsing it, for a pair of edges that meet, and for a simplex.
_TIMING, _COLLAPSE, _MEETING, _SIMPLEX = 4e-8, 6e-7, 3.6e-9, 1.2e-6
_INVERSE, _CALL = 2e-9, 1e-3

# A graph of so few edges is expanded as it is.
_FEW_EDGES = 50


def obstacle(field: Field) -> str | None:
    """Why GUDHI cannot be used, if it cannot."""
    if not 0 < field.characteristic <= _LARGEST_PRIME:
        return f"GUDHI is used only for primes up to {_LARGEST_PRIME}"
    return None if find_spec("gudhi") else "GUDHI is not installed (pip install gudhi)"


class RipsSlicer:
    """Edge collapse (Glisse and Pritam), expansion, and persistent cohomology. Times are exact in float64."""

    def __init__(self, origin: RipsOrigin, grid: Grid, field: Field, memory: int) -> None:
        import gudhi

        self._gudhi, self.version = gudhi, str(gudhi.__version__)
        self._degree, self._p = origin.degree, field.characteristic
        self._graph = graph_of(origin, grid, min(_MOST_EDGES, memory // (2 * _EDGE_BYTES)))
        self._most_simplices = memory // (2 * _SIMPLEX_BYTES)
        self._reach = len(self._graph.edge_ranks)

    def trim(self, path: Path, allowance: float) -> Path:
        """The part of the path that about this much work pays for. A call to GUDHI cannot be interrupted."""
        path = path.below(self._graph.ceiling)
        ends, times = self._edges(path)
        count = self._reach
        while True:
            path = path.holding(count, times)
            reached = times <= path.end
            ends, times = ends[:, reached], times[reached]
            price = self._price(ends)
            if price <= allowance or path.end == 0:
                return path
            count = int(0.95 * len(times) * (allowance / price) ** (0.6 if self._degree else 1))

    def barcode(self, path: Path, effort: Effort) -> Barcode:
        ends, times = self._edges(path)
        edges, price = len(times), self._price(ends)
        effort.charge(_CALL + _INVERSE * self._p**2 + _TIMING * len(self._graph.edge_ranks))
        if price > 1.01 * effort.most_for_a_path:  # the first grade alone is too much
            raise OverrunError
        effort.charge(price)
        simplices = float(edges)
        if self._degree and edges > _FEW_EDGES:
            collapsed = self._collapse(ends, times)
            ends, times = np.array([collapsed.row, collapsed.col]), collapsed.data
            simplices = _clique_bound(collapsed, self._degree + 2)
        if simplices > self._most_simplices or _SIMPLEX * simplices > effort.most_for_a_path:
            self._reach = edges // 2
            raise OverrunError
        effort.charge(_SIMPLEX * simplices if self._degree else 0)
        return self._persistence(path.times(self._graph.vertex_ranks), ends, times)

    def _edges(self, path: Path) -> tuple[Array, Int64s]:
        times = path.times(self._graph.edge_ranks)
        reached = np.flatnonzero(times != NEVER)
        return self._graph.ends.take(reached, axis=1), times[reached]

    def _price(self, ends: Array) -> float:
        if self._degree == 0:
            return float(_SIMPLEX * ends.shape[1])
        valences = np.bincount(ends.ravel())
        return float(_COLLAPSE * ends.shape[1] + _MEETING * (valences @ valences))

    def _collapse(self, ends: Array, times: Int64s) -> Any:
        from gudhi.flag_filtration.edge_collapse import reduce_graph
        from scipy.sparse import coo_matrix

        n = len(self._graph.vertex_ranks)
        return reduce_graph(coo_matrix((times.astype(float), tuple(ends)), shape=(n, n)), 1 + self._degree)

    def _persistence(self, births: Int64s, ends: Array, times: Array) -> Barcode:
        tree = self._gudhi.SimplexTree()
        vertices = np.flatnonzero(births != NEVER)
        tree.insert_batch(vertices[np.newaxis], births[vertices].astype(float))
        tree.insert_batch(ends, times.astype(float))
        tree.expansion(self._degree + 1)
        tree.compute_persistence(self._p, persistence_dim_max=tree.dimension() <= self._degree)
        bars = np.reshape(tree.persistence_intervals_in_dimension(self._degree), (-1, 2))
        return Barcode.of(*np.minimum(bars, NEVER).astype(np.int64).T)


def _clique_bound(graph: Any, size: int) -> float:
    """At least the number of cliques of 2 to `size` vertices, from the common neighbours of each edge."""
    from scipy.sparse import csr_array
    from scipy.special import comb

    joined = csr_array((np.ones(graph.nnz, np.int32), (graph.row, graph.col)), shape=graph.shape)
    both_ways = joined + joined.T
    common = (both_ways @ both_ways).multiply(joined).data
    sizes = range(3, min(size, int(common.max(initial=0)) + 2) + 1)
    return float(graph.nnz + sum(comb(common, k - 2).sum() / math.comb(k, 2) for k in sizes))
