"""Betti numbers and cycles in our own formats: JSON documents, and CSV."""

from __future__ import annotations

import operator
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from ...core.betti import BettiNumbers, repeated, require_room_for_hilbert
from ...core.errors import InputError
from ...core.fields import Field, Scalar
from ...core.grades import Axis, Grid, as_grades
from ...core.intake.floats import format_number
from ...core.results import CYCLE_NAMINGS, Cycle
from ...core.statements.dimensions import Dimensions, unstated_dimensions
from ...core.statements.resolution import BettiTables
from ..envelope import VERSION, Document, document, require_version, unpacking
from ..numbers import parse_coefficient, parse_integer, parse_real
from ..source import Source
from ..tables.cells import split_rows

_CSV_COLUMNS = "x,y,beta_0,beta_1,beta_2,dimension,field,xreverse,yreverse,version"


def betti_document(betti: BettiNumbers, hilbert: bool = False) -> Document:
    content = document(
        "betti",
        field=betti.field.name,
        axes=[{"label": axis.label, "reversed": axis.reversed} for axis in (betti.grid.x, betti.grid.y)],
        betti=[[[x, y, count] for (x, y), count in table.items()] for table in betti],
    )
    if hilbert:
        require_room_for_hilbert(betti, bytes_per_grade=20)
        function = betti.hilbert_function()
        content["hilbert"] = {
            "x": function.x.tolist(),
            "y": function.y.tolist(),
            "dimensions": function.dimensions.tolist(),
        }
    return content


def betti_from(content: Document) -> BettiNumbers:
    with unpacking():
        x, y = content["axes"]
        reverse, labels = (x["reversed"], y["reversed"]), (str(x["label"]), str(y["label"]))
        if not set(reverse) <= {False, True}:
            raise ValueError('"reversed" is neither true nor false')
        return _betti(content["betti"], Field.of(content["field"]), (bool(reverse[0]), bool(reverse[1])), labels)


def dimensions_from(content: Document, betti: BettiNumbers) -> Dimensions | None:
    """Each holds up to the next value on each axis, so it is also stated at any Betti grades before those."""
    if "hilbert" not in content:
        return None
    with unpacking():
        axes, lasts = [], []
        for name, axis, used in zip("xy", betti.grid.axes, np.concatenate(betti.ranks).T, strict=True):
            listed = replace(axis, values=np.array(content["hilbert"][name], np.float64))
            if not (np.isfinite(listed.values).all() and np.all(np.diff(listed.ascending) > 0)):
                raise ValueError(f"the Hilbert function's values of {name} are out of order")
            axes.append(Axis.ranking(np.append(listed.values, axis.values[used]), axis.reversed)[0])
            lasts.append(listed.ascending.searchsorted(axes[-1].ascending, "right"))
        width, height = (len(content["hilbert"][name]) for name in "xy")
        table = unstated_dimensions(width + 1, height + 1)
        for row, given in zip(table[1:, 1:], map(np.array, content["hilbert"]["dimensions"]), strict=True):
            if given.shape != (height,) or given.dtype.kind != "i" or not 0 <= given.min() <= given.max() < 2**31:
                raise ValueError("a row of dimensions does not have a count for each value of y")
            row[:] = given
    return Dimensions(betti.field, Grid(*axes), table[np.ix_(*lasts)]) if width * height else None


def _betti(tables: Sequence[Any], field: Field, reverse: tuple[bool, bool], labels: tuple[str, str]) -> BettiNumbers:
    grid, ranks = Grid.ranking([as_grades([row[:2] for row in table], "a table") for table in tables], reverse, labels)
    b0, b1, b2 = (
        repeated(r, [operator.index(count) for _, _, count in table]) for r, table in zip(ranks, tables, strict=True)
    )
    return BettiNumbers((b0, b1, b2), grid, field)


def betti_csv(betti: BettiNumbers, hilbert: bool = False) -> Iterator[str]:
    """A row for each Betti grade, or with `hilbert` for each grade of the Hilbert function's grid."""
    yield _CSV_COLUMNS + "\n"
    rest = f"{betti.field.name},{int(betti.grid.x.reversed)},{int(betti.grid.y.reversed)},{VERSION}"
    for x, y, counts, dimension in betti.rows(hilbert):
        numbers = ",".join(map(str, counts))
        yield f"{format_number(x)},{format_number(y)},{numbers},{'' if dimension is None else dimension},{rest}\n"


def is_betti_csv(source: Source) -> bool:
    return "beta_0" in (source.peek() or "") and "xreverse" in (source.peek() or "")


def read_betti_csv(source: Source) -> tuple[BettiTables, Dimensions | None]:
    """By the names of its columns, since it may have been through a spreadsheet or pandas."""
    lines = [(source.line, source.take("the header"))]
    for text in source:
        lines.append((source.line, text))
        if sum(map(text.count, ",;\t ")) < _CSV_COLUMNS.count(","):  # no row, so the rest need not be read
            break
    header, *rows = split_rows(lines)
    if missing := [name for name in _CSV_COLUMNS.split(",") if name not in header.cells]:
        raise header.error(f"these Betti numbers lack the column {missing[0]}")
    tables: list[list[tuple[float, float, int]]] = [[], [], []]
    settings: set[tuple[Field, tuple[bool, bool]]] = set()
    dimensions: dict[tuple[float, float], int] = {}
    for row in rows:
        source.line = row.line
        with source.parsing():
            if len(row.cells) != len(header.cells):
                raise ValueError("this row does not have a cell for each column")
            cells = dict(zip(header.cells, row.cells, strict=True))
            require_version(parse_integer(cells["version"], "the version"))
            x, y = (parse_real(cells[axis].replace(",", ".")) for axis in "xy")
            xreverse, yreverse = (parse_integer(cells[name], name, 0, 1) == 1 for name in ("xreverse", "yreverse"))
            settings.add((Field.of(cells["field"]), (xreverse, yreverse)))
            if len(settings) > 1:
                raise ValueError("this row has another field or direction than those above it")
            if cells["dimension"]:
                dimension = parse_integer(cells["dimension"], "a dimension", 0, 2**31 - 1)
                if dimensions.setdefault((x, y), dimension) != dimension:
                    raise ValueError("a row above gives this grade another dimension")
            for index, table in enumerate(tables):
                table.append((x, y, parse_integer(cells[f"beta_{index}"], "a count", 0, 2**31)))
    field, reverse = next(iter(settings), (Field(2), (False, False)))
    betti = BettiTables.of(_betti(tables, field, reverse, ("", "")))
    if not dimensions:
        return betti if settings else replace(betti, field=None), None
    grid, (ranks,) = Grid.ranking([np.array(list(dimensions))], reverse)
    listed = unstated_dimensions(*grid.shape)
    listed[*ranks.T] = list(dimensions.values())
    return betti, Dimensions(field, grid, listed)


def cycles_document(cycles: Sequence[Cycle], field: Field) -> Document:
    def terms(chain: Mapping[Any, Scalar]) -> list[list[Any]]:
        return [[key, str(value) if isinstance(value, Fraction) else value] for key, value in chain.items()]

    listed = [
        {"grade": cycle.grade}
        | {name: terms(chain) for name in ("chain", *CYCLE_NAMINGS) if (chain := getattr(cycle, name)) is not None}
        for cycle in cycles
    ]
    return document("cycles", field=field.name, cycles=listed)


def cycles_from(content: Document) -> tuple[Cycle, ...]:
    def named(key: Any) -> Any:
        """A number, a simplex or a cube."""
        return (
            tuple(tuple(part) if isinstance(part, list) else part for part in key)
            if isinstance(key, list)
            else operator.index(key)
        )

    def chain(terms: list[list[Any]]) -> dict[Any, Scalar]:
        coefficients = {named(key): parse_coefficient(str(value)) for key, value in terms}
        if len(coefficients) < len(terms):
            raise InputError("a cycle lists one of its terms twice; add up their coefficients")
        return coefficients

    def grade(x: float, y: float) -> tuple[float, float]:
        return float(x), float(y)

    with unpacking():
        return tuple(
            Cycle(
                grade(*cycle["grade"]),
                chain(cycle["chain"]),
                **{name: chain(cycle[name]) for name in CYCLE_NAMINGS if name in cycle},
            )
            for cycle in content["cycles"]
        )
