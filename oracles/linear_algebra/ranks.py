"""The ranks of the maps M(a) -> M(b), for all a on one line and all b >= a on another."""

from __future__ import annotations

from collections import Counter
from typing import TypeAlias

import numpy as np

from ...core.arrays import Array
from .koszul import Homology
from .lines import LineMap

# The rank from level s to level t >= s is the sum of the counts at all (i, j) with i <= s and j <= t.
RankTable: TypeAlias = Counter[tuple[int, int]]


class RankComparison:
    """The module against the cokernel of a presentation, whose rows are placed at `generators`."""

    def __init__(self, homology: Homology, presentation: LineMap, generators: tuple[Array, Array]) -> None:
        self._homology, self._presentation, self._generators = homology, presentation, generators
        self._cycle_levels: dict[int, Array] = {}

    def note(self, line: int) -> None:
        """Makes the line available as a source, while its cycles are at hand."""
        self._cycle_levels[line] = self._homology.g.kernel(line).levels

    def first_fault(self, source: int, target: int) -> str | None:
        homology, (lines, levels) = self._homology, self._generators
        true = _rank_table(homology.f, homology.middle, self._cycle_levels[source], source, target)
        claimed = _rank_table(self._presentation, self._generators, levels[lines <= source], source, target)
        differing = [pair for pair in true.keys() | claimed.keys() if true[pair] != claimed[pair]]
        if not differing:
            return None
        (start, end), describe = min(differing), homology.frame.describe
        ranks = [sum(n for (i, j), n in t.items() if i <= start and j <= end) for t in (true, claimed)]
        return (
            f"The map from {describe(source, start)} to {describe(target, end)} "
            f"has rank {ranks[0]} in the module, but {ranks[1]} in the presentation's cokernel."
        )


def _rank_table(f: LineMap, rows: tuple[Array, Array], cycles: Array, source: int, target: int) -> RankTable:
    """The rank is dim Z(a) - dim(B(b) ∩ Y(a)).

    The rows are so ordered that each Y(a) is a prefix. Then the intersection is spanned by the vectors of an
    echelon basis of B(b) that end in that prefix.
    """
    lines, levels = rows
    order = np.lexsort((levels, lines > source))
    boundaries = f.image(target).span
    _, pivots, leads = f.arithmetic.echelon(boundaries.vectors.take(order, axis=1))
    is_early = lines[order[leads]] <= source
    births = levels[order[leads[is_early]]]
    deaths = np.maximum(births, boundaries.levels[pivots[is_early]])
    table = Counter((level, level) for level in cycles.tolist())
    table.subtract(zip(births.tolist(), deaths.tolist(), strict=True))
    return table
