"""Random bifiltered simplicial complexes, which may grow out of a space with torsion."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import combinations
from typing import TypeAlias

import numpy as np

from ...core.errors import InputError
from ...core.fields import Field
from ...core.firep import FIRep
from ...core.runtime.memory import require_memory
from ..builders.bifiltration import bifiltration
from ..controls import whole

Simplex: TypeAlias = tuple[int, ...]
Grade: TypeAlias = tuple[int, int]

_BYTES_PER_BIRTH = 600


def _projective_plane() -> list[Simplex]:
    """Returns the triangles of the projective plane: a Möbius band on five vertices, and the cone on its boundary."""
    band = [(k, (k + 1) % 5, (k + 2) % 5) for k in range(5)]
    return [*band, *((k, (k + 2) % 5, 5) for k in range(5))]


def _klein_bottle() -> list[Simplex]:
    def vertex(i: int, j: int) -> int:
        return 3 * i + j % 3 if i < 3 else -j % 3

    squares = [(i, j) for i in range(3) for j in range(3)]
    return [(vertex(i, j), vertex(i + k, j + 1 - k), vertex(i + 1, j + 1)) for i, j in squares for k in range(2)]


def _moore_space(order: int) -> list[Simplex]:
    """Returns the triangles of a Moore space: a disc whose rim runs `order` times round the triangle 0, 1, 2."""
    inner = math.ceil(3 * order / 2)
    rim = [(k % 3, (k + 1) % 3, 3 + k // 2) for k in range(3 * order)]
    between = [(2 * k % 3, 3 + (k - 1) % inner, 3 + k) for k in range(inner)]
    return [*rim, *between, *((3, 3 + k, 4 + k) for k in range(1, inner - 1))]


# The triangles of spaces whose H₁ has torsion of order 2, 2, 3 and 5.
TORSION: Mapping[str, Callable[[], list[Simplex]]] = {
    "projective-plane": _projective_plane,
    "klein-bottle": _klein_bottle,
    "moore-3": partial(_moore_space, 3),
    "moore-5": partial(_moore_space, 5),
}


def closure(facets: Iterable[Iterable[int]]) -> list[Simplex]:
    """Returns the facets and all their faces, sorted by dimension so that a simplex follows its faces."""
    ordered = [sorted(facet) for facet in facets]
    faces = {face for facet in ordered for size in range(len(facet)) for face in combinations(facet, size + 1)}
    return sorted(faces, key=lambda face: (len(face), face))


def faces_of(simplex: Simplex) -> list[Simplex]:
    return list(combinations(simplex, len(simplex) - 1)) if len(simplex) > 1 else []


def random_complex(
    vertices: int,
    degree: int,
    field: Field,
    rng: np.random.Generator,
    *,
    facets: int | None = None,
    births: int = 1,
    grid: int = 8,
    torsion: str | None = None,
) -> FIRep:
    vertices, degree = whole(vertices, "the number of vertices", 1), whole(degree, "the degree of homology", 0, 30)
    facets = 2 * vertices if facets is None else whole(facets, "the number of facets")
    births, grid = whole(births, "the number of births", 1), whole(grid, "the grid", 2)
    if torsion is not None and torsion not in TORSION:
        raise InputError(f"there is no space {torsion!r}; choose from {', '.join(TORSION)}")
    size = _BYTES_PER_BIRTH * births * (100 + vertices + facets * 2 ** (degree + 2))
    require_memory(size, "this complex", "choose fewer vertices, facets or births, or a lower degree")

    space = set(closure(TORSION[torsion]() if torsion else []))
    vertices = max(vertices, sum(len(simplex) == 1 for simplex in space))
    drawn = [rng.choice(vertices, min(degree + 2, vertices), replace=False).tolist() for _ in range(facets)]
    simplices = closure([*space, *drawn, *([vertex] for vertex in range(vertices))])

    # Other simplices are born at greater x than the space with torsion, so that it first appears whole and alone.
    border = grid // 2 if space else 0
    grades: dict[Simplex, list[Grade]] = {}
    for simplex in simplices:
        low, high = (0, border - 1) if simplex in space else (border, grid - 1)
        faces = [grades[face] for face in faces_of(simplex)]
        chances = rng.random((rng.integers(1, births + 1), 2 + len(faces))).tolist()
        grades[simplex] = [_birth(faces, (low, 0), (high, grid - 1), chance) for chance in chances]
    return bifiltration(simplices, grades.values(), degree=degree, field=field)


def _birth(faces: list[list[Grade]], low: Grade, high: Grade, chances: list[float]) -> Grade:
    """Returns a grade at or soon after the join of one birth of each face. `chances` are uniform on [0, 1)."""
    chosen = [births[int(chance * len(births))] for births, chance in zip(faces, chances[2:], strict=True)]
    earliest = [max(grade[axis] for grade in [low, *chosen]) for axis in range(2)]
    x, y = (earliest[k] + int((high[k] - earliest[k] + 1) * 0.7 * chances[k] ** 2) for k in range(2))
    return x, y
