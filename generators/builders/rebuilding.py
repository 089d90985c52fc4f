"""Building an FI-Rep again from a recipe that has been changed."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...core.firep import FIRep
from ...core.recipes import PointsInput, Recipe
from .bifiltration import bifiltration
from .cubical import cubical
from .rips.degree_rips import degree_rips
from .rips.function_rips import function_rips
from .rips.metric import Metric


def built_from(recipe: Recipe) -> FIRep:
    return _BUILDERS[recipe.datatype](recipe)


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
