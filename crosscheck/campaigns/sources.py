"""What a builder started from: points or a bifiltration. A fault in a builder is in these, not in the FI-Rep."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from ...core.arrays import Floats
from ...core.firep import BifiltrationOrigin, DegreeRipsOrigin, FIRep
from ...core.intake.floats import format_number
from .drafts import chunks, without


@dataclass(frozen=True, eq=False)
class Cloud:
    """Points, one a row, or a square matrix of distances. With no function it is degree-Rips."""

    suffix: ClassVar[str] = ".txt"

    table: Floats
    is_metric: bool
    function: Floats | None
    reverse: bool
    degree: int
    maxdist: float

    @property
    def size(self) -> int:
        return len(self.table)

    def text(self) -> str:
        kind = ("metric" if self.is_metric else "points") + ("" if self.function is None else "_fn")
        lines = [f"--datatype {kind}", f"--homology {self.degree}"]
        lines += [f"--maxdist {format_number(self.maxdist)}"] * math.isfinite(self.maxdist)
        lines += ["--xreverse"] * self.reverse
        lines += ["--bifil degree"] if self.function is None else [_numbers(self.function)]
        return "\n".join([*lines, *map(_numbers, self.table), ""])

    def smaller(self) -> Iterator[Cloud]:
        yield from (replace(self, degree=degree) for degree in range(self.degree))
        for chunk in chunks(self.size):
            if len(kept := without(range(self.size), chunk)) > 1:
                table = self.table[np.ix_(kept, kept)] if self.is_metric else self.table[kept]
                yield replace(self, table=table, function=None if self.function is None else self.function[kept])
        if math.isfinite(self.maxdist):
            yield replace(self, maxdist=math.inf)
        if self.function is not None:
            ranks = np.unique(-self.function if self.reverse else self.function, return_inverse=True)[1]
            if self.reverse or not np.array_equal(ranks, self.function):
                yield replace(self, function=ranks.astype(float), reverse=False)
        for digits in range(4):
            if not np.array_equal(rounded := self.table.round(digits), self.table):
                yield replace(self, table=rounded)


@dataclass(frozen=True)
class Complex:
    """Simplices, each with its births."""

    suffix: ClassVar[str] = ".txt"

    cells: list[tuple[tuple[int, ...], list[tuple[float, float]]]]
    reverse: tuple[bool, bool]
    degree: int

    @property
    def size(self) -> int:
        return len(self.cells)

    def text(self) -> str:
        lines = ["--datatype bifiltration", f"--homology {self.degree}"]
        lines += [f"--{axis}reverse" for axis, reverse in zip("xy", self.reverse, strict=True) if reverse]
        lines += [f"{' '.join(map(str, s))} ; {_numbers(np.ravel(births))}" for s, births in self.cells]
        return "\n".join([*lines, ""])

    def smaller(self) -> Iterator[Complex]:
        yield from (replace(self, degree=degree) for degree in range(self.degree))
        for chunk in chunks(self.size):
            gone = [set(self.cells[k][0]) for k in chunk]
            if kept := [cell for cell in self.cells if not any(face.issubset(cell[0]) for face in gone)]:
                yield replace(self, cells=kept)
        for k, (simplex, births) in enumerate(self.cells):
            for birth in range(len(births) if len(births) > 1 else 0):
                yield replace(self, cells=[*self.cells[:k], (simplex, without(births, [birth])), *self.cells[k + 1 :]])


def source_of(rep: FIRep) -> Cloud | Complex | None:
    x, y = rep.grid.x.reversed, rep.grid.y.reversed
    if rips := rep.origin:
        table = _square(rips.distances, len(rips.function)) if rips.points is None else rips.points
        return Cloud(table, rips.points is None, rips.function, x, rips.degree, rips.maxdist)
    origin = rep.bifiltration
    if isinstance(origin, DegreeRipsOrigin):
        table = _square(origin.distances, origin.size)
        return Cloud(table, True, None, False, origin.degree, origin.maxdist)
    if isinstance(origin, BifiltrationOrigin):
        return Complex(list(zip(origin.simplices, map(list, origin.births), strict=True)), (x, y), origin.degree)
    return None


def _square(triangle: Floats | None, size: int) -> Floats:
    matrix = np.zeros((size, size))
    matrix[np.triu_indices(size, 1)] = triangle
    return matrix + matrix.T


def _numbers(values: Iterable[float]) -> str:
    return " ".join(map(format_number, values))
