"""Writes the script that asks Macaulay2 or Singular for an FI-Rep's Betti numbers."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...core.arrays import Int32s, Int64s
from ...core.errors import InputError
from ...core.fields import Field, Scalar
from ...core.firep import FIRep
from ...core.grades import Axis
from ...core.intake.floats import format_number
from ...core.matrix import GradedMatrix
from .degrees import Degrees, fingerprint, first_inhomogeneous_entry
from .output import BEGIN, END
from .routes import Route

if TYPE_CHECKING:
    import jinja2

VALUES_PER_LINE = 4
LONGEST_LABEL = 80


def script(rep: FIRep, route: Route | str = "macaulay2", presentation: GradedMatrix | None = None) -> str:
    """Returns a script that stands alone and prints what `read_output` reads. Writing it needs neither program.

    Given a presentation on the FI-Rep's grid, the script resolves its cokernel too.

    >>> rep = FIRep.from_matrices([[1], [-1]], f_grades=[(1, 1)], g_grades=[(0, 1), (1, 0)], field=3)
    >>> [line for line in script(rep, "singular").splitlines() if line.startswith("f[")]
    ['f[1] = 0;', 'f[1] = x*gen(1) - y*gen(2);']
    """
    asked, degrees = Route.of(route), Degrees.of(rep)
    route = asked.taken_over(rep.field)
    if obstacle := route.obstacle(rep.field, degrees.shape):
        raise InputError(f"{obstacle}; choose another route")
    f = _Map.of(rep.f, degrees)
    return _template(route.program.name.lower()).render(
        route=route,
        asked=asked,
        field=rep.field,
        sizes=rep.sizes,
        shape=degrees.shape,
        axes=[_legend("x", rep.grid.x, degrees.x), _legend("y", rep.grid.y, degrees.y)],
        f=f,
        g=_Map(rep.g, _latest_row_degrees(rep.g, f.row_degrees), f.row_degrees),
        fingerprint=fingerprint(rep.f, rep.g),
        presentation=presentation and _Map.of(_fitting(presentation, rep, degrees), degrees),
        presentation_fingerprint=presentation and fingerprint(presentation),
        begin=BEGIN,
        end=END,
    )


def _fitting(presentation: GradedMatrix, rep: FIRep, degrees: Degrees) -> GradedMatrix:
    if presentation.field != rep.field or presentation.grid != rep.grid:
        raise InputError("the presentation must have the FI-Rep's field and grid")
    if not degrees.covers(np.concatenate([presentation.row_ranks, presentation.column_ranks])).all():
        raise InputError("the presentation has a grade with a value that the FI-Rep does not use")
    if entry := first_inhomogeneous_entry(presentation):
        raise InputError(f"the presentation is not homogeneous in row {entry[0]} and column {entry[1]}")
    return presentation


def _latest_row_degrees(g: GradedMatrix, column_degrees: Int64s) -> Int64s:
    """Gives each row of g the meet of the columns that touch it, since the grades of Z do not affect the module."""
    starts, rows, _ = g.columns
    latest = np.tile(column_degrees.max(axis=0, initial=0), (g.shape[0], 1))
    np.minimum.at(latest, rows, np.repeat(column_degrees, np.diff(starts), axis=0))
    return latest


class _Entry(NamedTuple):
    row: int
    coefficient: Scalar
    powers: tuple[str, ...]  # the monomial, as in ("x^2", "y")


@dataclass(frozen=True)
class _Map:
    """Holds a matrix of polynomials in the form that the templates read."""

    matrix: GradedMatrix
    row_degrees: Int64s
    column_degrees: Int64s

    @classmethod
    def of(cls, matrix: GradedMatrix, degrees: Degrees) -> _Map:
        return cls(matrix, degrees.at(matrix.row_ranks), degrees.at(matrix.column_ranks))

    def columns(self) -> Iterator[tuple[list[int], list[_Entry]]]:
        """Yields each column's degree and entries."""
        starts, rows, values = (array.tolist() for array in self.matrix.columns)
        row_degrees = self.row_degrees.tolist()
        for degree, (first, last) in zip(self.column_degrees.tolist(), pairwise(starts), strict=True):
            yield (
                degree,
                [
                    _Entry(row, _nearest_zero(value, self.matrix.field), _powers(row_degrees[row], degree))
                    for row, value in zip(rows[first:last], values[first:last], strict=True)
                ],
            )


def _nearest_zero(value: Scalar, field: Field) -> Scalar:
    return field.signed(value) if field.characteristic else value


def _powers(row: list[int], column: list[int]) -> tuple[str, ...]:
    exponents = (("x", column[0] - row[0]), ("y", column[1] - row[1]))
    return tuple(name if power == 1 else f"{name}^{power}" for name, power in exponents if power)


def _product(coefficient: Scalar, factors: tuple[str, ...]) -> str:
    if abs(coefficient) == 1 and factors:
        return ("-" if coefficient < 0 else "") + "*".join(factors)
    return "*".join((str(coefficient), *factors))


def _macaulay2_entries(entries: list[_Entry]) -> str:
    return ", ".join(f"{row} => {_product(coefficient, powers)}" for row, coefficient, powers in entries)


def _singular_vector(entries: list[_Entry]) -> str:
    terms = (_product(coefficient, (*powers, f"gen({row + 1})")) for row, coefficient, powers in entries)
    return " + ".join(terms).replace("+ -", "- ") or "0"


def _legend(name: str, axis: Axis, ranks: Int32s) -> Iterator[str]:
    """Yields lines of comment that give the value of each degree."""
    # As JSON, a label is one line of ASCII that ends in a quote, so it cannot leave its comment.
    label = f" {json.dumps(axis.label[:LONGEST_LABEL])}" if axis.label else ""
    yield f"The {name} axis{label}{', descending' if axis.reversed else ''}, as degree: value"
    pairs = [f"{degree}: {format_number(value)}" for degree, value in enumerate(axis.values[ranks].tolist())]
    for first in range(0, len(pairs), VALUES_PER_LINE):
        yield "  " + ",  ".join(pairs[first : first + VALUES_PER_LINE])


@cache
def _template(program: str) -> jinja2.Template:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(macaulay2_entries=_macaulay2_entries, singular_vector=_singular_vector)
    return environment.get_template(f"{program}.jinja")
