"""Leaving out the apparent pairs that nothing leads to. `lunes` explains the terms.

Invariant: every face of a listed upper simplex is listed. What is left out is then a sum of trivial pairs.
"""

from __future__ import annotations

import numpy as np

from ....core.arrays import Array, Int32s
from ....core.runtime import progress
from ....core.runtime.jit import compiled, kernel, worth_compiling
from ....core.runtime.threads import mapped
from ..simplices import distinct, faces_of, keys_of, places_of, require_room_for
from .edges import NEVER, Edges
from .lunes import ADVICE, scan_steps, unwitnessed

_BATCH = 1 << 13
_STRIDE = 64


def essential_subcomplex(edges: Edges, births: Array, degree: int) -> tuple[Array, Array]:
    """Simplices of the dimensions `degree` ≥ 1 and `degree + 1`, sorted, with the homology of the whole complex.

    They are the unwitnessed ones, and the apparent pairs that their boundaries lead to.
    """
    lower, upper = unwitnessed(edges, births, degree, with_apparent=False)
    lowers, uppers, known = [lower], [upper], keys_of(lower, edges.vertices)
    find = compiled(_first_witnesses) if worth_compiling(scan_steps(edges, degree)) else _first_witnesses
    numbers = edges.numbers

    def partners(faces: Array) -> Array:
        witnesses = np.empty(len(faces), np.int32)
        find(faces, numbers, witnesses)
        return np.sort(np.column_stack([faces, witnesses]), axis=1)

    with progress.stage("following apparent pairs"):
        while len(uppers[-1]):
            faces = distinct(faces_of(uppers[-1]), edges.vertices)
            keys = keys_of(faces, edges.vertices)
            is_new = places_of(keys, known) < 0
            faces, keys = faces[is_new], keys[is_new]
            known = np.insert(known, np.searchsorted(known, keys), keys)
            require_room_for(2 * len(known), degree + 2, ADVICE)
            batches = np.array_split(faces, 1 + len(faces) // _BATCH)
            lowers.append(faces)
            uppers.append(np.concatenate(list(mapped(partners, batches, parallel=len(batches) > 1))))
    return distinct(np.concatenate(lowers), edges.vertices), distinct(np.concatenate(uppers), edges.vertices)


@kernel
def _first_witnesses(simplices: Int32s, numbers: Int32s, witnesses: Int32s) -> None:
    """Of simplices that have one. That is the first vertex joined to all of theirs before their last edge."""
    for index in range(len(simplices)):
        simplex, last_edge = simplices[index], 0
        for i in range(len(simplex)):
            for j in range(i):
                last_edge = max(last_edge, numbers[simplex[i], simplex[j]])
        witness, joined = 0, 0
        a, b = numbers[simplex[0]], numbers[simplex[1]]
        while _first_joining(a[witness : witness + _STRIDE], b[witness : witness + _STRIDE]) >= last_edge:
            witness += _STRIDE
        while joined < len(simplex):
            if numbers[simplex[joined], witness] < last_edge:
                joined += 1
            else:
                witness, joined = witness + 1, 0
        witnesses[index] = witness


@kernel
def _first_joining(a: Int32s, b: Int32s) -> int:
    """The first edge after which one of these vertices is joined to both. It has no branch, so it is vectorised."""
    first = np.int32(NEVER)
    for vertex in range(len(a)):
        first = min(first, max(a[vertex], b[vertex]))
    return int(first)
