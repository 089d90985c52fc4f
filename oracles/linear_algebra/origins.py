"""Lists the simplices of a bifiltration and their births afresh, from what the user gave."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...core.arrays import Array, Floats
from ...core.grades import Grid, Ranks
from ...core.intake.floats import FURTHEST, RELATIVE_NOISE, noise_scale, size_and_spread
from ...core.recipes import BifiltrationInput, PointsInput, Recipe
from .placement import MisbuiltError, Placement, place
from .plan import require_at_most

Simplex: TypeAlias = tuple[int, ...]

# Beyond these, listing the simplices would by itself take too long.
_MOST_POINTS, _MOST_DIFFERENCES = 1000, 100_000_000
_MOST_SIMPLICES, _MOST_BIRTHS = 50_000, 1_000_000


class Layer(NamedTuple):
    """Holds the simplices of one dimension, each with its vertices ascending."""

    simplices: list[Simplex]
    owners: Array  # the simplex of each birth
    births: Ranks


class Complex(NamedTuple):
    """Holds the simplices of the three dimensions on which homology in one degree depends."""

    grid: Grid
    layers: list[Layer]  # the faces, the chains and the cofaces
    is_in_doubt: bool  # whether rounding alone decided the bin of some value


def _rips(recipe: PointsInput, grid: Grid) -> Complex:
    _require_directions(grid, (recipe.function is None or recipe.reverse, False))
    require_at_most(recipe.size, _MOST_POINTS)
    graph = _Graph(recipe, grid)
    if recipe.function is None:
        return _degree_rips(recipe, graph, grid)
    return _function_rips(recipe, graph, place(recipe.function, grid.x, recipe.xbins))


def is_blurred(recipe: Recipe) -> bool:
    """Tells whether the points are so far from the origin that the last bit of a coordinate outweighs the noise."""
    if recipe.vertices is None or recipe.vertices.coordinates is None:
        return False
    size, spread = size_and_spread(recipe.vertices.coordinates)
    return size > 10 * FURTHEST * spread > 0


def _require_directions(grid: Grid, reverse: tuple[bool, bool]) -> None:
    for name, axis, descends in zip("xy", (grid.x, grid.y), reverse, strict=True):
        if axis.reversed != descends:
            raise MisbuiltError(f"The {name} axis {'descends' if axis.reversed else 'ascends'}, and it must not.")


def _assembled(x: Placement, y: Placement, layers: Iterable[Layer]) -> Complex:
    return Complex(Grid(x.axis, y.axis), list(layers), x.is_in_doubt or y.is_in_doubt)


def _listed(recipe: BifiltrationInput, grid: Grid) -> Complex:
    _require_directions(grid, recipe.reverse)
    require_at_most(recipe.size, 3 * _MOST_SIMPLICES)
    counts = [len(births) for births in recipe.grades]
    require_at_most(sum(counts), _MOST_BIRTHS)
    grades = np.array([birth for births in recipe.grades for birth in births], float).reshape(-1, 2)
    x, y = place(grades[:, 0], grid.x, recipe.xbins), place(grades[:, 1], grid.y, recipe.ybins)
    ranks = np.column_stack([x.ranks, y.ranks])
    sizes = np.array([len(simplex) for simplex in recipe.simplices], int).repeat(counts)

    def layer(size: int) -> Layer:
        numbers: dict[Simplex, int] = {}
        owners = []
        for simplex, count in zip(recipe.simplices, counts, strict=True):
            if len(simplex) == size:
                owners += [numbers.setdefault(tuple(sorted(simplex)), len(numbers))] * count
        return Layer(list(numbers), np.array(owners, int), ranks[sizes == size])

    return _assembled(x, y, (layer(recipe.degree + k) for k in range(3)))


def _function_rips(recipe: PointsInput, graph: _Graph, x: Placement) -> Complex:
    def layer(cliques: Array) -> Layer:
        births = np.column_stack([x.ranks[cliques].max(axis=1, initial=0), graph.diameters(cliques)])
        return Layer(_tuples(cliques), np.arange(len(cliques)), births)

    return _assembled(x, graph.y, map(layer, graph.cliques(recipe.degree)))


def _degree_rips(recipe: PointsInput, graph: _Graph, grid: Grid) -> Complex:
    # Each point is the nearest to itself, so column k says from where on it has k neighbours.
    radii = np.sort(graph.lengths, axis=1)
    radii = radii[:, (radii < graph.never).any(axis=0)]
    x = place(np.arange(radii.shape[1], dtype=float), grid.x, recipe.xbins)

    def layer(cliques: Array) -> Layer:
        require_at_most(len(cliques) * radii.shape[1], _MOST_BIRTHS)
        ys = np.maximum(radii[cliques].max(axis=1, initial=0), graph.diameters(cliques)[:, None])
        owners, neighbours = np.nonzero(ys < graph.never)
        return Layer(_tuples(cliques), owners, np.column_stack([x.ranks[neighbours], ys[owners, neighbours]]))

    return _assembled(x, graph.y, map(layer, graph.cliques(recipe.degree)))


def _tuples(cliques: Array) -> list[Simplex]:
    return list(map(tuple, cliques.tolist()))


def _distances(recipe: PointsInput) -> tuple[Floats, float]:
    """Returns the distances as a strict upper triangle, and their noise. A given matrix has no noise."""
    if recipe.points is not None:
        require_at_most(recipe.size * recipe.points.size, _MOST_DIFFERENCES)
        noise = RELATIVE_NOISE * noise_scale(recipe.points)
        return _merged(_euclidean(recipe.points), noise), noise
    if recipe.sparse is not None:
        matrix = np.full(recipe.sparse.shape, np.inf)
        matrix[recipe.sparse.row, recipe.sparse.col] = recipe.sparse.data
        return matrix[np.triu_indices(recipe.size, 1)], 0.0
    assert recipe.distances is not None
    return recipe.distances, 0.0


def _euclidean(points: Floats) -> Floats:
    """Returns the distances as a strict upper triangle. Scaling by a power of two keeps their squares in range."""
    exponent = int(np.frexp(np.abs(points).max(initial=0))[1])
    points = np.ldexp(points, -exponent)
    squares = [np.square(points[a + 1 :] - point).sum(axis=1) for a, point in enumerate(points)]
    distances: Floats = np.ldexp(np.sqrt(np.concatenate([np.zeros(0), *squares])), exponent)
    return distances


def _merged(distances: Floats, noise: float) -> Floats:
    """Replaces each distance by the least of its run, in which each lies within the noise of the next."""
    ascending = np.sort(np.append(distances, 0.0))
    least = ascending[np.diff(ascending, prepend=-np.inf) > noise]
    return least[least.searchsorted(distances, side="right") - 1]


class _Graph:
    """`lengths[a, b]` is the rank of the distance on `y.axis`, or `never` for points that are never joined."""

    def __init__(self, recipe: PointsInput, grid: Grid) -> None:
        size, (distances, noise) = recipe.size, _distances(recipe)
        is_edge = np.isfinite(distances) & (distances <= recipe.maxdist + noise)
        self.y = place(np.append(distances[is_edge], 0.0), grid.y, recipe.ybins, noise)
        self.never, ranks = len(self.y.axis), self.y.ranks
        self._is_later = np.arange(size)[:, None] < np.arange(size)
        firsts, seconds = (ends[is_edge] for ends in self._is_later.nonzero())
        self.lengths = np.full((size, size), self.never)
        self.lengths[firsts, seconds] = self.lengths[seconds, firsts] = ranks[:-1]
        np.fill_diagonal(self.lengths, ranks[-1])

    def cliques(self, degree: int) -> list[Array]:
        """Returns the cliques of `degree`, `degree` + 1 and `degree` + 2 vertices, one in each row of an array."""
        extends = self._is_later & (self.lengths < self.never)
        none = np.zeros((0, 1), int)
        by_size = [none, np.arange(len(extends))[:, None]]
        while len(by_size) < degree + 3 and len(cliques := by_size[-1]):
            is_common = extends[cliques[:, 0]]
            for vertices in cliques.T[1:]:
                is_common &= extends[vertices]
            require_at_most(int(np.count_nonzero(is_common)), _MOST_SIMPLICES)
            smaller, added = is_common.nonzero()
            by_size.append(np.column_stack([cliques[smaller], added]))
        return [*by_size[degree:], none, none, none][:3]

    def diameters(self, cliques: Array) -> Array:
        diameters: Array = self.lengths[cliques[:, :, None], cliques[:, None, :]].max(axis=(1, 2))
        return diameters


# What each kind of recipe means, on the given grid or on a finer one.
COMPLEXES: dict[str, Callable[[Any, Grid], Complex]] = {"bifiltration": _listed, "points": _rips}
