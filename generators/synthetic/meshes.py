"""A triangulated square under the lower-star bifiltration of two noisy waves."""

from __future__ import annotations

import numpy as np

from ...core.arrays import Array
from ...core.fields import Field
from ...core.firep import FIRep
from ...core.grades import Grid
from ...core.matrix import GradedMatrix
from ..builders.simplices import boundary, keys_of, require_room_for
from ..controls import real, whole


def mesh(side: int, degree: int, noise: float, digits: int, field: Field, rng: np.random.Generator) -> FIRep:
    """Returns the FI-Rep of a mesh of `side` × `side` vertices, graded by the waves times 10^digits, rounded."""
    side, degree = whole(side, "the side", 1), whole(degree, "the degree of homology", 0, 2)
    noise, digits = real(noise, "the noise", 1e3), whole(digits, "the number of digits", 0, 12)
    require_room_for(6 * side**2, 3, "choose a shorter side")
    i, j = np.indices((side, side)).reshape(2, -1)
    waves = np.column_stack([np.sin(i / 9) * np.cos(j / 13), np.cos(i / 17) + np.sin(j / 5)])
    grid, (births,) = Grid.ranking([np.rint((waves + rng.normal(0, noise, waves.shape)) * 10**digits)])
    top, middle, bottom = (_simplices(side, size) for size in (degree + 2, degree + 1, degree))
    ranks = [_lower_star(simplices, births) for simplices in (top, middle, bottom)]
    return FIRep(
        GradedMatrix(boundary(top, middle, side**2), ranks[1], ranks[0], grid, field, "f"),
        GradedMatrix(boundary(middle, bottom, side**2), ranks[2], ranks[1], grid, field, "g"),
        simplices=middle,
    )


def _simplices(side: int, size: int) -> Array:
    """Returns the mesh's simplices with `size` vertices, sorted. Each square is cut along the same diagonal."""
    v = np.arange(side**2, dtype=np.int32).reshape(side, side)
    first, right, below, last = v[:-1, :-1], v[:-1, 1:], v[1:, :-1], v[1:, 1:]
    families: dict[int, list[list[Array]]] = {
        1: [[v]],
        2: [[v[:, :-1], v[:, 1:]], [v[:-1], v[1:]], [first, last]],
        3: [[first, right, last], [first, below, last]],
    }
    if size not in families:
        return np.zeros((0, size), np.int32)
    simplices = np.concatenate([np.stack(corners, axis=-1).reshape(-1, size) for corners in families[size]])
    return simplices[np.argsort(keys_of(simplices, side**2), kind="stable")]


def _lower_star(simplices: Array, births: Array) -> Array:
    ranks = np.zeros((len(simplices), 2), np.int32)
    for vertex in simplices.T:
        np.maximum(ranks, births[vertex], out=ranks)
    return ranks
