"""The statements that make up a resolution. Their grades are used to infer how an answer was rounded."""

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
    """States that the matrix is a minimal presentation of the input's homology."""

    kind = "presentation"


@dataclass(frozen=True, eq=False)
class Syzygies(MatrixStatement):
    """States that the matrix's columns are a basis of the presentation's kernel."""

    kind = "syzygies"

    unresolved: Mask | None = None  # the relations of those summands that list no syzygies


@dataclass(frozen=True, eq=False)
class BettiTables(Statement):
    """States that `betti` holds the Betti numbers of the input's homology."""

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
