"""Presentations and resolutions."""

from __future__ import annotations

from dataclasses import dataclass

from .betti import BettiNumbers
from .firep import FIRep
from .matrix import GradedMatrix


@dataclass(frozen=True, repr=False)
class Presentation:
    """The module is the cokernel of `matrix`: its rows are generators and its columns relations.

    Column i of `cycles`, where that is known, is generator i as a cycle in the input's basis of Y.
    """

    matrix: GradedMatrix
    cycles: GradedMatrix | None = None

    def to_firep(self) -> FIRep:
        """The presentation as an input for further computation."""
        return FIRep.presented_by(self.matrix)

    def __repr__(self) -> str:
        generators, relations = self.matrix.shape
        return f"<{type(self).__name__} over {self.matrix.field}: {generators} generators, {relations} relations>"


@dataclass(frozen=True, repr=False)
class Resolution:
    """A minimal free resolution 0 -> F₂ --syzygies--> F₁ --presentation.matrix--> F₀."""

    presentation: Presentation
    syzygies: GradedMatrix

    @property
    def betti(self) -> BettiNumbers:
        matrix = self.presentation.matrix
        return BettiNumbers(
            (matrix.row_ranks, matrix.column_ranks, self.syzygies.column_ranks), matrix.grid, matrix.field
        )

    def __repr__(self) -> str:
        ranks = " -> ".join(map(str, reversed(self.betti.totals)))
        return f"<Resolution over {self.syzygies.field}: 0 -> {ranks}>"
