"""An answer as a list of statements about one input. Each has its own field, axes and grades."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from .arrays import Array, Int32s, Mask
from .betti import BettiNumbers
from .certificate import Certificate
from .fields import Field
from .grades import Grid, Ranks
from .matrix import GradedMatrix
from .results import Cycle
from .runtime.memory import require_memory


@dataclass(frozen=True)
class Move:
    """A map onto `grid`, which takes the ranks (i, j) to (to_x[i], to_y[j])."""

    grid: Grid
    to_x: Array
    to_y: Array

    @property
    def merges(self) -> bool:
        return any((to[1:] == to[:-1]).any() for to in (self.to_x, self.to_y))

    def matrix(self, matrix: GradedMatrix) -> GradedMatrix:
        return matrix.regraded(self.grid, self.to_x, self.to_y)

    def betti(self, betti: BettiNumbers) -> BettiNumbers:
        b0, b1, b2 = (np.column_stack([self.to_x[table[:, 0]], self.to_y[table[:, 1]]]) for table in betti.ranks)
        return BettiNumbers((b0, b1, b2), self.grid, betti.field)


@dataclass(frozen=True, eq=False)
class Statement(ABC):
    """`field` is None if the source names none. `grid` is None if the statement has no grades."""

    kind: ClassVar[str]

    field: Field | None
    grid: Grid | None

    def in_use(self, axis: int) -> Array:
        """Returns the ranks on one axis that its grades have, ascending."""
        return np.unique(np.concatenate([np.zeros(0, np.int32), *(table[:, axis] for table in self.tables())]))

    def tables(self) -> list[Ranks]:
        return []

    @abstractmethod
    def moved(self, move: Move) -> Self: ...


@dataclass(frozen=True, eq=False)
class _Matrix(Statement):
    matrix: GradedMatrix

    @classmethod
    def of(cls, matrix: GradedMatrix, **more: Any) -> Self:
        return cls(matrix.field, matrix.grid, matrix, **more)

    def tables(self) -> list[Ranks]:
        return [self.matrix.row_ranks, self.matrix.column_ranks]

    def moved(self, move: Move) -> Self:
        return replace(self, grid=move.grid, matrix=move.matrix(self.matrix))


class Presents(_Matrix):
    """This matrix is a minimal presentation of the homology."""

    kind = "presentation"


@dataclass(frozen=True, eq=False)
class Syzygies(_Matrix):
    """These columns are a basis of the presentation's kernel."""

    kind = "syzygies"

    unresolved: Mask | None = None  # the relations of those summands that list no syzygies


@dataclass(frozen=True, eq=False)
class Cycles(_Matrix):
    """These columns are the presentation's generators, in the basis of Y."""

    kind = "cycles"

    listed: tuple[Cycle, ...] | None = None  # as a file has them, which gives no grades to the rows

    def tables(self) -> list[Ranks]:
        return super().tables() if self.listed is None else [self.matrix.column_ranks]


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


class Invariant(Statement):
    """A statement that is decided once the presentation or the Betti numbers are proved, as `follows_from` says."""

    follows_from: ClassVar[str]

    @abstractmethod
    def fault(self, proved: Any) -> str | None:
        """Returns a sentence on where it is false, or None if it is true."""

    def to_digits(self, digits: int) -> Self:
        """Returns it with its numbers known to be rounded, if it has any besides grades."""
        return self

    @property
    def rounding(self) -> str:
        """Says in a sentence what `fault` allows for, if anything."""
        return ""


@dataclass(frozen=True, eq=False)
class Dimensions(Invariant):
    """The module has the dimension `table[i, j]` at the ranks (i, j). Where that is negative, nothing is stated."""

    kind, follows_from = "dimensions", "betti"

    grid: Grid
    table: Int32s

    def in_use(self, axis: int) -> Array:
        return np.arange(self.table.shape[axis])

    def moved(self, move: Move) -> Self:
        """Where several values become one, the dimension there is that at the last of them."""
        lasts = [len(to) - 1 - np.unique(to[::-1], return_index=True)[1] for to in (move.to_x, move.to_y)]
        return replace(self, grid=move.grid, table=self.table[np.ix_(*lasts)])

    def fault(self, proved: BettiNumbers) -> str | None:
        true = np.zeros(np.add(self.table.shape, 1), np.int32)
        for sign, ranks in zip((1, -1, 1), proved.ranks, strict=True):
            x, y = proved.grid.ascending(proved.grid.grades(ranks)).T
            np.add.at(true, (self.grid.x.ascending.searchsorted(x), self.grid.y.ascending.searchsorted(y)), sign)
        for axis in range(2):
            np.cumsum(true, axis=axis, out=true)
        for i, j in np.argwhere((self.table >= 0) & (self.table != true[:-1, :-1]))[:1]:
            return (
                f"The dimension at {self.grid.describe((i, j))} is listed as {self.table[i, j]}, and is {true[i, j]}."
            )
        return None


def unstated_dimensions(width: int, height: int) -> Int32s:
    require_memory(
        16 * width * height, f"judging dimensions on a {width} x {height} grid", "leave them out of the answer"
    )
    return np.full((width, height), -1, np.int32)


@dataclass(frozen=True)
class Answer:
    """Someone's statements, and what their source is known to do. Only that decides how they may be read."""

    statements: tuple[Statement, ...]
    certificate: Certificate | None = None
    degree: int | None = None  # of the homology, if the answer names it
    may_negate: bool = True  # its ascending axis may stand for a reversed one, negated
    digits: int | None = None  # the significant digits of its grades, if it rounds them
    is_float32: bool = False
    rivets_grid: Grid | None = None  # all the values that RIVET's output lists, if it may have built the complex
