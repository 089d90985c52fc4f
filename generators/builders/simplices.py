"""Sets of simplices as arrays: one simplex a row, its vertices ascending."""

from __future__ import annotations

import numpy as np

from ...core.arrays import Array, Mask
from ...core.runtime.memory import require_memory
from ...core.sparse import SparseColumns

# What a simplex costs for each of its vertices, in an FI-Rep and while that is built.
_BYTES_PER_VERTEX = 32

_BATCH_CELLS = 1 << 24


def keys_of(simplices: Array, vertices: int) -> Array:
    """One integer for each simplex. They sort as the simplices do."""
    keys = np.zeros(len(simplices), np.int64 if vertices ** simplices.shape[1] < 2**63 else object)
    for vertex in simplices.T:
        keys *= vertices
        keys += vertex
    return keys


def distinct(simplices: Array, vertices: int) -> Array:
    """Sorted, without repeats."""
    if len(simplices) == 0:
        return simplices
    keys = np.sort(keys_of(simplices, vertices))
    keys = keys[np.append(True, keys[1:] != keys[:-1])]
    result = np.empty((len(keys), simplices.shape[1]), np.int32)
    for vertex in result.T[::-1]:
        vertex[:] = keys % vertices
        keys //= vertices
    return result


def faces_of(simplices: Array) -> Array:
    """With repeats. A vertex has none."""
    size = simplices.shape[1]
    if size == 1:
        return np.zeros((0, 0), np.int32)
    return np.concatenate([np.delete(simplices, i, axis=1) for i in range(size)])


def places_of(keys: Array, sorted_keys: Array) -> Array:
    """Where each key stands among the sorted ones, or -1."""
    if len(sorted_keys) == 0:
        return np.full(len(keys), -1)
    places = np.searchsorted(sorted_keys, keys).clip(max=len(sorted_keys) - 1)
    places[sorted_keys[places] != keys] = -1
    return places


def boundary(simplices: Array, faces: Array, vertices: int) -> SparseColumns:
    """The signed boundary matrix. `faces` is sorted; one that is missing from it gets the row -1."""
    count, size = simplices.shape
    if size == 1:
        return SparseColumns.zeros(count)
    face_keys = keys_of(faces, vertices)
    rows = np.empty((count, size), np.int32)
    dropped = range(size - 1, -1, -1)  # in this order the rows ascend
    for place, i in enumerate(dropped):
        rows[:, place] = places_of(keys_of(np.delete(simplices, i, axis=1), vertices), face_keys)
    signs = np.tile(np.array([(-1) ** i for i in dropped], np.int8), count)
    return SparseColumns(np.arange(count + 1) * size, rows.ravel(), signs)


def require_room_for(count: float, size: int, advice: str) -> None:
    require_memory(count * size * _BYTES_PER_VERTEX, f"a complex with {count:,.0f} simplices or more", advice)


def cliques(adjacent: Mask, size: int, advice: str) -> Array:
    """All cliques of a graph that have `size` vertices, sorted."""
    later = np.triu(adjacent, 1)
    found: Array = np.arange(len(later) if size else 0, dtype=np.int32)[:, None]
    for length in range(2, size + 1):
        batches = np.array_split(found, 1 + len(found) * len(later) // _BATCH_CELLS)
        count = 0
        for batch in batches:
            count += int(np.count_nonzero(_extensions(batch, later)))
            require_room_for(count, length, advice)
        found = np.concatenate([_extended(batch, later) for batch in batches])
    return found


def _extensions(simplices: Array, later: Mask) -> Mask:
    common: Mask = later[simplices[:, 0]]
    for vertex in simplices.T[1:]:
        common &= later[vertex]
    return common


def _extended(simplices: Array, later: Mask) -> Array:
    parents, vertices = np.nonzero(_extensions(simplices, later))
    return np.column_stack([simplices[parents], vertices.astype(np.int32)])
