"""The Delaunay triangulation of points in space, bifiltered by codensity and diameter."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from ...core.arrays import Array, Floats
from ...core.fields import Field
from ...core.firep import FIRep
from ...core.grades import Grid
from ...core.matrix import GradedMatrix
from ..builders.simplices import boundary, distinct, faces_of, require_room_for
from ..controls import whole

# A point's codensity is its mean distance to this many nearest others.
_NEIGHBOURS = 20
_UNITS_PER_LENGTH = 10**6
_SIMPLICES_PER_POINT = 30


def delaunay(points: Floats, degree: int, field: Field) -> FIRep:
    """Returns the Delaunay FI-Rep of points in general position. Grades are lengths in millionths, rounded."""
    from scipy.spatial import Delaunay, KDTree

    count, degree = whole(len(points), "the number of points", 5), whole(degree, "the degree of homology", 0, 2)
    require_room_for(_SIMPLICES_PER_POINT * count, 4, "take fewer points")
    codensity = KDTree(points).query(points, min(1 + _NEIGHBOURS, count))[0][:, 1:].mean(axis=1)
    simplices = {3: distinct(np.sort(Delaunay(points).simplices), count)}
    for dimension in range(2, degree - 2, -1):
        simplices[dimension] = distinct(faces_of(simplices[dimension + 1]), count)
    top, middle, bottom = blocks = [simplices[degree + step] for step in (1, 0, -1)]
    grid, ranks = Grid.ranking([_grades(block, points, codensity) for block in blocks])
    return FIRep(
        GradedMatrix(boundary(top, middle, count), ranks[1], ranks[0], grid, field, "f"),
        GradedMatrix(boundary(middle, bottom, count), ranks[2], ranks[1], grid, field, "g"),
        simplices=middle,
    )


def _grades(simplices: Array, points: Floats, codensity: Floats) -> Floats:
    diameters = np.zeros(len(simplices))
    for a, b in combinations(simplices.T, 2):
        np.maximum(diameters, np.linalg.norm(points[a] - points[b], axis=1), out=diameters)
    grades: Floats = np.column_stack([codensity[simplices].max(axis=1, initial=0), diameters])
    return (_UNITS_PER_LENGTH * grades).round()
