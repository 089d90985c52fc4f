"""The FI-Reps of questions close to a given one: another degree, reduced homology, or RIVET's distances."""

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

# A higher degree is quick to build while the cells, to the power of that degree, are no more than this.
_MOST_CELLS = 50_000


def built_from(recipe: Recipe) -> FIRep:
    return _BUILDERS[recipe.datatype](recipe)


def rebuilt_as_rivet(rep: FIRep) -> FIRep | None:
    """Returns the complex on RIVET's distances, which oracles then go back to. None if it was not built from points."""
    vertices = rep.recipe and rep.recipe.vertices
    if not vertices or vertices.coordinates is None:
        return None
    distances = rivet_distances(vertices.coordinates)
    return built_from(replace(cast(PointsInput, rep.recipe), points=None, distances=distances, field=rep.field))


def in_degree(rep: FIRep, degree: int) -> FIRep | None:
    """Returns another homology of the same complex, unless that is not known or would take long to build."""
    if rep.recipe and (degree < rep.recipe.degree or rep.recipe.cell_count**degree <= _MOST_CELLS):
        return built_from(replace(rep.recipe, degree=degree, field=rep.field))
    return rep.choice.in_degree(degree) if rep.choice and rep.choice.in_degree else None


def reduced(rep: FIRep) -> FIRep:
    """Returns the reduced homology, given that this is H0. It is an `InputError` if no boundary map could give f."""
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
