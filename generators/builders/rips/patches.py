"""Covers a large sparse graph by small subgraphs, called patches, on which bit sets of vertices are short.

Each edge is owned by its end of fewer neighbours. A patch has some owners that lie close together and all their
neighbours, so it holds the whole lune of each edge that they own.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ....core.arrays import Array, Int32s, Int64s, Mask
from ....core.runtime.jit import compiled_for, kernel
from .adjacency import Rows
from .edges import Edges, vertex_type

# A patch stops growing at 448 vertices, or at 4 times the largest degree of its owners if that is more.
_USUAL_SIZE, _NEIGHBOURHOODS = 448, 4


class Patch(NamedTuple):
    vertices: Int32s  # the patch's vertices in the whole graph, ascending
    ends: Array  # its edges in order, as indices into `vertices`
    is_owned: Mask


class _Growth(NamedTuple):
    rows: Rows
    is_waiting: Mask  # whether each vertex owns edges that no patch has covered yet
    owner_in: Int32s  # the patch in which each vertex is an owner
    seen_in: Int32s  # the last patch that each was in
    members: Int32s  # this patch's vertices, in breadth-first order
    numbers: Int32s  # the numbers of this patch's edges
    counts: Int64s  # members, edges, and the first vertex that may still be waiting


def patches(edges: Edges) -> Iterator[Patch]:
    degrees, (a, b) = np.diff(edges.rows.starts), edges.ends.T
    owner_of = np.where(degrees[a] <= degrees[b], a, b).astype(np.int32)
    is_waiting = np.bincount(owner_of, minlength=edges.vertices) > 0
    owner_in, seen_in, members, place = np.full((4, edges.vertices), -1, np.int32)
    growth = _Growth(edges.rows, is_waiting, owner_in, seen_in, members, np.empty_like(owner_of), np.zeros(3, np.int64))
    grow = compiled_for(8 * len(owner_of), _grow)
    for patch in range(edges.vertices):
        grow(growth, patch, _USUAL_SIZE)
        if not growth.counts[0]:
            return
        vertices, numbers = np.sort(members[: growth.counts[0]]), np.sort(growth.numbers[: growth.counts[1]])
        place[vertices] = np.arange(len(vertices))
        ends = place[edges.ends.take(numbers, axis=0)].astype(vertex_type(len(vertices)))
        yield Patch(vertices, ends, owner_in[owner_of[numbers]] == patch)


@kernel
def _grow(growth: _Growth, patch: int, size: int) -> None:
    rows, counts, visited = growth.rows, growth.counts, 0
    counts[0] = counts[1] = 0
    while counts[0] < size and counts[2] < len(growth.is_waiting):
        if visited < counts[0]:
            vertex, visited = int(growth.members[visited]), visited + 1
        else:
            vertex, counts[2] = int(counts[2]), counts[2] + 1
        if growth.is_waiting[vertex]:
            growth.is_waiting[vertex], growth.owner_in[vertex] = False, patch
            size = max(size, _NEIGHBOURHOODS * int(rows.starts[vertex + 1] - rows.starts[vertex]))
            _admit(growth, vertex, patch)
            for entry in range(rows.starts[vertex], rows.starts[vertex + 1]):
                _admit(growth, rows.neighbours[entry], patch)
    for vertex in growth.members[: counts[0]]:
        for entry in range(rows.starts[vertex], rows.starts[vertex + 1]):
            if rows.neighbours[entry] > vertex and growth.seen_in[rows.neighbours[entry]] == patch:
                growth.numbers[counts[1]] = rows.numbers[entry]
                counts[1] += 1


@kernel
def _admit(growth: _Growth, vertex: int, patch: int) -> None:
    if growth.seen_in[vertex] != patch:
        growth.seen_in[vertex], growth.members[growth.counts[0]] = patch, vertex
        growth.counts[0] += 1
