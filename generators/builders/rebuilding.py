"""Rebuilds an FI-Rep with one change: another degree, reduced homology, or RIVET's distances."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

import numpy as np

from ...core.firep import FIRep
from ...core.matrix import GradedMatrix
from ...core.recipes import PointsInput, Recipe
from ...core.sparse import SparseColumns, ones
from .bifiltration import bifiltration
from .cubical import cubical
from .rips.degree_rips import degree_rips
from .rips.function_rips import function_rips
from .rips.metric import Metric
from .rips.rivet_distances import rivet_distances

# A higher degree is built only if the number of cells, to the power of that degree, is at most this.
_MOST_CELLS = 50_000


def built_from(recipe: Recipe) -> FIRep:
    return _BUILDERS[recipe.datatype](recipe)


def rebuilt_as_rivet(rep: FIRep) -> FIRep | None:
    """Returns the FI-Rep rebuilt on RIVET's truncated distances, or None if it was not built from points."""
    vertices = rep.recipe and rep.recipe.vertices
    if not vertices or vertices.coordinates is None:
        return None
    distances = rivet_distances(vertices.coordinates)
    return built_from(replace(cast(PointsInput, rep.recipe), points=None, distances=distances, field=rep.field))


def in_degree(rep: FIRep, degree: int) -> FIRep | None:
    """Returns an FI-Rep of the same complex in another degree, or None if that is unknown or too slow to build."""
    if rep.recipe and (degree < rep.recipe.degree or rep.recipe.cell_count**degree <= _MOST_CELLS):
        return built_from(replace(rep.recipe, degree=degree, field=rep.field))
    return rep.choice.in_degree(degree) if rep.choice and rep.choice.in_degree else None


def reduced(rep: FIRep) -> FIRep:
    """Returns the reduced homology of an FI-Rep of H0. Raises InputError if a column of f does not sum to zero."""
    count = rep.sizes[1]
    sums = SparseColumns(np.arange(count + 1), np.zeros(count, np.int32), ones(count))
    return FIRep(rep.f, GradedMatrix(sums, np.zeros((1, 2), np.int32), rep.f.row_ranks, rep.grid, rep.field))


def _rips(data: PointsInput) -> FIRep:
    metric = Metric(data.size, None, data.distances, data.sparse) if data.points is None else Metric.of(data.points)
    options = {name: getattr(data, name) for name in ("degree", "maxdist", "xbins", "ybins", "field")}
    if data.function is None:
        return degree_rips(metric, **options)
    return function_rips(metric, data.function, reverse=data.reverse, **options)


_BUILDERS: dict[str, Callable[[Any], FIRep]] = {
    "bifiltration": lambda data: bifiltration(**vars(data)),
    "points": _rips,
    "image": lambda data: cubical(**vars(data)),
}
