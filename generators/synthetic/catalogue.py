"""Generates small cases of every kind for fuzzing campaigns. Each generator draws its own parameters."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.random import Generator

from ...core.arrays import Floats
from ...core.betti import BettiNumbers
from ...core.fields import Field
from ...core.firep import FIRep
from ...core.matrix import GradedMatrix
from ..builders.rips.degree_rips import degree_rips
from ..builders.rips.function_rips import function_rips
from .images import small_image
from .meshes import mesh
from .planted import planted
from .point_clouds import density_rips, sphere_points, torus_points
from .random_complexes import TORSION, random_complex
from .random_fireps import random_firep
from .tchernev import Variant, tchernev

T = TypeVar("T")


@dataclass(frozen=True)
class Sample:
    """A generated FI-Rep, with its minimal presentation and Betti numbers if they are known by construction."""

    rep: FIRep
    planted: GradedMatrix | None = None
    planted_betti: BettiNumbers | None = None


def one_of(rng: Generator, choices: Sequence[T]) -> T:
    return choices[int(rng.integers(len(choices)))]


def between(rng: Generator, least: int, most: int) -> int:
    return int(rng.integers(least, most + 1))


def _random(rng: Generator, field: Field) -> Sample:
    middle = between(rng, 8, 18)
    sizes = (middle + between(rng, 0, 8), middle, between(rng, 2, middle // 2))
    density, grid = one_of(rng, [None, None, 0.1, 0.3]), one_of(rng, [5, 8, 12, 100])
    return Sample(random_firep(sizes, density, grid, one_of(rng, [0.15, 0.3, 0.4]), field, rng))


def _degenerate(rng: Generator, field: Field) -> Sample:
    """Draws a tiny FI-Rep that may have empty blocks, zero columns or a grid of one grade."""
    sizes = rng.integers(0, 7, 3).tolist()
    return Sample(random_firep(sizes, one_of(rng, [0, 1]), between(rng, 1, 4), one_of(rng, [0, 0.5, 1]), field, rng))


def _presentation(rng: Generator, field: Field) -> Sample:
    rows = between(rng, 3, 10)
    sizes = (rows + between(rng, 2, 12), rows, 0)
    return Sample(random_firep(sizes, one_of(rng, [None, 0.3, 0.8]), one_of(rng, [5, 8, 30]), 0.15, field, rng))


def _planted(rng: Generator, field: Field) -> Sample:
    summands, grid, mixing = between(rng, 2, 5), one_of(rng, [1, 3, 5, 16]), between(rng, 2, 3)
    case = planted(summands, field, rng, grid=grid, local_pairs=rng.random() < 0.7, mixing=mixing)
    return Sample(case.rep, case.presentation, case.betti)


def _tchernev(rng: Generator, field: Field) -> Sample:
    variants: list[Variant] = ["plain", "dense", "printed"]
    return Sample(tchernev(between(rng, 2, 7), between(rng, 3, 12), one_of(rng, variants), field))


def _density_rips(rng: Generator, field: Field, points: Floats, degree: int) -> Sample:
    maxdist = one_of(rng, [math.inf, math.inf, rng.uniform(3, 5)])
    return Sample(density_rips(points, degree, len(points) <= 7 and rng.random() < 0.5, maxdist, field))


def _annulus(rng: Generator, field: Field) -> Sample:
    points = sphere_points(between(rng, 6, 14), 1, 0.3, 0.1, rng)
    return _density_rips(rng, field, points, one_of(rng, [0, 1, 1]))


def _sphere(rng: Generator, field: Field) -> Sample:
    """Draws points on a sphere, six of them near an octahedron's corners so that they enclose a void."""
    corners = 2 * np.vstack([np.eye(3), -np.eye(3)]) + rng.normal(0, 0.2, (6, 3))
    points = np.vstack([corners, sphere_points(between(rng, 1, 3), 2, 0.1, 0, rng)])
    return _density_rips(rng, field, points, one_of(rng, [1, 2, 2]))


def _torus(rng: Generator, field: Field) -> Sample:
    return _density_rips(rng, field, torus_points(between(rng, 8, 14), 0.1, 0, rng), one_of(rng, [0, 1, 1]))


def _lattice_points(rng: Generator, degree: int, most: int) -> Floats:
    """Draws lattice points round the centre of a square or cube, with repeats and with distances that tie."""
    shell = np.array([point for point in np.ndindex((3,) * max(degree + 1, 2)) if set(point) != {1}]) - 1
    ring = shell[np.abs(shell).sum(axis=1) == 1]
    points = np.vstack([ring, shell[rng.integers(len(shell), size=between(rng, 1, max(most - len(ring), 1)))]])
    scaled: Floats = (rng.permutation(points) + between(rng, 0, 9)) * one_of(rng, [1.0, 0.1, 0.3])
    return scaled


def _cutoff(rng: Generator, points: Floats) -> float:
    """Draws a `maxdist` that is either infinite or exactly the distance between the first two points."""
    return one_of(rng, [math.inf, math.dist(points[0], points[1])])


def _lattice(rng: Generator, field: Field) -> Sample:
    degree = one_of(rng, [0, 1, 1, 2])
    points = _lattice_points(rng, degree, 8 if degree == 2 else 10)
    rep = function_rips(
        points,
        rng.integers(4, size=len(points)),
        degree=degree,
        reverse=rng.random() < 0.5,
        maxdist=_cutoff(rng, points),
        field=field,
        full=len(points) <= 7 and rng.random() < 0.5,
    )
    return Sample(rep)


def _dissimilarity(rng: Generator, field: Field) -> Sample:
    """Draws function-Rips on a random non-metric matrix, which has far more cycles than points in space have."""
    degree = one_of(rng, [0, 1, 1, 1, 2])
    count = between(rng, 7, 9 if degree == 2 else 11)
    upper = np.triu(rng.integers(1, one_of(rng, [4, 10, 100]), (count, count)), 1)
    if degree == 2:  # three far pairs span an octahedron
        upper[[0, 2, 4], [1, 3, 5]] = upper.max() + 1
    function, maxdist = rng.integers(one_of(rng, [3, 20]), size=count), one_of(rng, [math.inf, 0.8 * upper.max()])
    return Sample(
        function_rips(upper + upper.T, function, degree=degree, maxdist=maxdist, distance_matrix=True, field=field)
    )


def _degree_rips(rng: Generator, field: Field) -> Sample:
    degree = one_of(rng, [0, 0, 1, 1, 1, 2])
    points = _lattice_points(rng, degree, 7)
    if rng.random() < 0.5:
        points = points + rng.normal(0, 0.01, points.shape)
    full = len(points) <= 5 and rng.random() < 0.5
    return Sample(degree_rips(points, degree=degree, maxdist=_cutoff(rng, points), field=field, full=full))


def _sparse_rips(rng: Generator, field: Field) -> Sample:
    """Draws a Rips bifiltration on a sparse distance matrix made of a few rings, so vertices have few neighbours."""
    from scipy.sparse import coo_array

    count, degree = between(rng, 8, 16), between(rng, 0, 1)
    rings = [rng.permutation(count)[: between(rng, 4, count)] for _ in range(between(rng, 2, 4))]
    pairs = np.unique(np.sort(np.vstack([np.column_stack([ring, np.roll(ring, 1)]) for ring in rings])), axis=0)
    matrix = coo_array((rng.integers(one_of(rng, [4, 100]), size=len(pairs)), tuple(pairs.T)), shape=(count, count))
    options: dict[str, Any] = {
        "degree": degree,
        "distance_matrix": True,
        "field": field,
        "xbins": one_of(rng, [0, 0, 3]),
    }
    if rng.random() < 0.5:
        return Sample(degree_rips(matrix, **options))
    return Sample(function_rips(matrix, rng.integers(5, size=count), **options))


def _mesh(rng: Generator, field: Field) -> Sample:
    side, degree = one_of(rng, [(3, 0), (4, 0), (5, 0), (4, 1), (4, 1), (5, 1)])
    return Sample(mesh(side, degree, one_of(rng, [1, 3]), between(rng, 0, 1), field, rng))


def _complex(rng: Generator, field: Field, births: int) -> Sample:
    degree = between(rng, 0, 2)
    vertices = between(rng, 5, 6 if degree else 9)
    return Sample(random_complex(vertices, degree, field, rng, births=births, grid=one_of(rng, [5, 8, 20])))


def _torsion(rng: Generator, field: Field) -> Sample:
    space, degree, facets = one_of(rng, list(TORSION)[:3]), one_of(rng, [1, 1, 2]), between(rng, 0, 3)
    births = between(rng, 1, 2) if space == "projective-plane" else 1
    return Sample(random_complex(6, degree, field, rng, facets=facets, births=births, grid=12, torsion=space))


def _cubical(rng: Generator, field: Field) -> Sample:
    return Sample(small_image(rng, field))


GENERATORS: Mapping[str, Callable[[Generator, Field], Sample]] = {
    "random": _random,
    "degenerate": _degenerate,
    "presentation": _presentation,
    "planted": _planted,
    "tchernev": _tchernev,
    "annulus": _annulus,
    "sphere": _sphere,
    "torus": _torus,
    "lattice": _lattice,
    "dissimilarity": _dissimilarity,
    "degree-rips": _degree_rips,
    "mesh": _mesh,
    "complex": partial(_complex, births=1),
    "multicritical": partial(_complex, births=3),
    "torsion": _torsion,
    "cubical": _cubical,
    "sparse-rips": _sparse_rips,
}
