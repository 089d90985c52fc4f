"""The statements that make up a resolution. How an answer was rounded is read from their grades."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Self, TypeAlias

from ..arrays import Mask
from ..betti import BettiNumbers
from ..grades import Ranks
from ..matrix import GradedMatrix
from .statement import Move, Statement


@dataclass(frozen=True, eq=False)
class MatrixStatement(Statement):
    matrix: GradedMatrix

    @classmethod
    def of(cls, matrix: GradedMatrix, **more: Any) -> Self:
        return cls(matrix.field, matrix.grid, matrix, **more)

    def tables(self) -> list[Ranks]:
        return [self.matrix.row_ranks, self.matrix.column_ranks]

    def moved(self, move: Move) -> Self:
        return replace(self, grid=move.grid, matrix=move.matrix(self.matrix))


class Presents(MatrixStatement):
    """This matrix is a minimal presentation of the homology."""

    kind = "presentation"


@dataclass(frozen=True, eq=False)
class Syzygies(MatrixStatement):
    """These columns are a basis of the presentation's kernel."""

    kind = "syzygies"

    unresolved: Mask | None = None  # the relations of those summands that list no syzygies


@dataclass(frozen=True, eq=False)
class BettiTables(Statement):
    """These are the module's Betti numbers."""

    kind = "betti"

    betti: BettiNumbers

    @classmethod
    def of(cls, betti: BettiNumbers) -> Self:
        return cls(betti.field, betti.grid, betti)

    def tables(self) -> list[Ranks]:
        return list(self.betti.ranks)

    def moved(self, move: Move) -> Self:
        return replace(self, grid=move.grid, betti=move.betti(self.betti))


Anchor: TypeAlias = Presents | Syzygies | BettiTables
