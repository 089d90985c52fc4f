"""Adjacency lists of a graph as compressed rows, in memory proportional to the number of edges."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....core.arrays import INDEX_LIMIT, Array, Int32s, Int64s, offsets
from ....core.runtime.jit import compiled_for, kernel
from ....core.sparse import BATCH

# The number of an edge that does not exist.
NEVER = INDEX_LIMIT


class Rows(NamedTuple):
    starts: Int64s
    neighbours: Int32s
    numbers: Int32s  # the number of the edge to each neighbour


def in_order_of_edges(ends: Array, vertices: int) -> Rows:
    degrees = np.zeros(vertices, np.int64)
    for first in range(0, len(ends), 16 * BATCH):
        degrees += np.bincount(ends[first : first + 16 * BATCH].ravel(), minlength=vertices)
    rows, enter = _empty(offsets(degrees)), compiled_for(len(ends), _enter_edges)
    places = rows.starts.copy()
    for first in range(0, len(ends), BATCH):
        enter(ends[first : first + BATCH], first, rows, places)
    return rows


def in_order_of_neighbours(rows: Rows) -> Rows:
    """Returns the adjacency lists with each vertex's neighbours ascending, by transposing the symmetric matrix."""
    transposed, places = _empty(rows.starts), rows.starts.copy()
    compiled_for(len(rows.numbers), _transpose)(rows, transposed, places)
    return transposed


def numbers_between(rows: Rows, firsts: Array, seconds: Array) -> Int32s:
    numbers = np.empty(len(firsts), np.int32)
    compiled_for(4 * len(firsts), _look_up)(rows, firsts.astype(np.int32), seconds.astype(np.int32), numbers)
    return numbers


def _empty(starts: Int64s) -> Rows:
    return Rows(starts, np.empty(starts[-1], np.int32), np.empty(starts[-1], np.int32))


@kernel
def number_between(rows: Rows, a: int, b: int) -> int:
    """Returns the number of the edge ab, or NEVER if a and b are not joined. Each row's neighbours must ascend."""
    low, high = int(rows.starts[a]), int(rows.starts[a + 1])
    while low < high:
        middle = (low + high) >> 1
        if rows.neighbours[middle] < b:
            low = middle + 1
        else:
            high = middle
    return int(rows.numbers[low]) if low < rows.starts[a + 1] and rows.neighbours[low] == b else NEVER


@kernel
def _look_up(rows: Rows, firsts: Int32s, seconds: Int32s, numbers: Int32s) -> None:
    for pair in range(len(numbers)):
        numbers[pair] = number_between(rows, firsts[pair], seconds[pair])


@kernel
def _enter_edges(ends: Array, first: int, rows: Rows, places: Int64s) -> None:
    for edge in range(len(ends)):
        _enter(rows, places, ends[edge, 0], ends[edge, 1], first + edge)
        _enter(rows, places, ends[edge, 1], ends[edge, 0], first + edge)


@kernel
def _transpose(rows: Rows, transposed: Rows, places: Int64s) -> None:
    for vertex in range(len(rows.starts) - 1):
        for entry in range(rows.starts[vertex], rows.starts[vertex + 1]):
            _enter(transposed, places, rows.neighbours[entry], vertex, rows.numbers[entry])


@kernel
def _enter(rows: Rows, places: Int64s, vertex: int, neighbour: int, number: int) -> None:
    rows.neighbours[places[vertex]], rows.numbers[places[vertex]] = neighbour, number
    places[vertex] += 1
