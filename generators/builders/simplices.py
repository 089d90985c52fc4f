"""Sets of simplices as arrays, with one simplex in each row and its vertices ascending."""

from __future__ import annotations

import numpy as np

from ...core.arrays import Array
from ...core.runtime.memory import require_memory
from ...core.sparse import SparseColumns

# What a simplex costs for each of its vertices, in an FI-Rep and while that is built.
_BYTES_PER_VERTEX = 32


def keys_of(simplices: Array, vertices: int) -> Array:
    """Returns a key for each simplex that sorts as the simplices do: an integer, or bytes if that would overflow."""
    if vertices ** simplices.shape[1] >= 2**63:
        return np.ascontiguousarray(simplices, ">u4").view(f"V{4 * simplices.shape[1]}").ravel()
    keys = np.zeros(len(simplices), np.int64)
    for vertex in simplices.T:
        keys *= vertices
        keys += vertex
    return keys


def distinct(simplices: Array, vertices: int) -> Array:
    """Returns the simplices in lexicographical order, without repeats."""
    if len(simplices) == 0:
        return simplices
    keys = np.sort(keys_of(simplices, vertices))
    keys = keys[np.append(True, keys[1:] != keys[:-1])]
    if keys.dtype.kind == "V":
        return np.array(keys.view(">u4").reshape(len(keys), -1), np.int32)
    result = np.empty((len(keys), simplices.shape[1]), np.int32)
    for vertex in result.T[::-1]:
        vertex[:] = keys % vertices
        keys //= vertices
    return result


def faces_of(simplices: Array) -> Array:
    """Returns all the simplices' faces of codimension 1, with repeats. A vertex has none."""
    size = simplices.shape[1]
    if size == 1:
        return np.zeros((0, 0), np.int32)
    return np.concatenate([np.delete(simplices, i, axis=1) for i in range(size)])


def places_of(keys: Array, sorted_keys: Array) -> Array:
    """Returns the index of each key in `sorted_keys`, or -1 where it is absent."""
    if len(sorted_keys) == 0:
        return np.full(len(keys), -1)
    places = np.searchsorted(sorted_keys, keys).clip(max=len(sorted_keys) - 1)
    places[sorted_keys[places] != keys] = -1
    return places


def boundary(simplices: Array, faces: Array, vertices: int) -> SparseColumns:
    """Returns the simplices' signed boundary matrix. `faces` must be sorted; a face not in it gets the row -1."""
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
