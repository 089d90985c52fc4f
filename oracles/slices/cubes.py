"""Has GUDHI compute the barcode of two images along a path, where they become one image of arrival times."""

from __future__ import annotations

import numpy as np

from ...core.fields import Field
from ...core.grades import Grid
from ...core.recipes import CubicalInput
from .axes import Ruler
from .barcodes import Barcode
from .effort import Allowance, Effort, OverrunError
from .gudhi_calls import barcode_of, working_on
from .paths import NEVER, Path

_CUBE_BYTES = 80


class CubicalSlicer:
    def __init__(self, recipe: CubicalInput, grid: Grid, field: Field, memory: int, effort: Effort) -> None:
        self._recipe, self._field = recipe, field
        # Stopping a path early saves nothing here, so a single path may exceed the quota.
        if recipe.cell_count > 3 * effort.quota // 2 or _CUBE_BYTES * recipe.cell_count > memory:
            raise OverrunError
        self._is_born = np.isfinite(recipe.a)
        a, b = recipe.a[self._is_born], recipe.b[self._is_born]
        x = Ruler.of(a, grid.x, "x", recipe.reverse[0], recipe.xbins)
        y = Ruler.of(b, grid.y, "y", recipe.reverse[1], recipe.ybins)
        self._ranks = np.column_stack([x.ranks(a, self._pixel), y.ranks(b, self._pixel)])
        self.source, self.is_in_doubt = working_on("images"), x.is_in_doubt or y.is_in_doubt
        self.caveats: list[str] = []

    def follow(self, path: Path, allowance: Allowance, effort: Effort) -> tuple[Path, Barcode]:
        from gudhi import CubicalComplex

        effort.spend(self._recipe.cell_count)
        times = np.full(self._is_born.shape, float(NEVER))
        times[self._is_born] = path.times(self._ranks)
        cubes = CubicalComplex(**{"top_dimensional_cells" if self._recipe.top_cells else "vertices": times})
        cubes.compute_persistence(self._field.characteristic)
        return path, barcode_of(cubes, self._recipe.degree)

    def _pixel(self, place: int) -> str:
        return f"The pixel {tuple(np.argwhere(self._is_born)[place].tolist())} has the value"
