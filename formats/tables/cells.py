"""Turns the cells of a table's rows into numbers, whichever decimal mark they were saved with."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...core.errors import InputError
from ..numbers import could_be_thousands, is_number, parse_real, shown


@dataclass(slots=True)
class Row:
    line: int
    cells: list[str]  # without the empty ones that only pad its end
    separator: str = " "
    quoted: int = 0  # the number of quoted cells, if the first is one: R quotes names, and no number

    @property
    def text(self) -> str:
        return self.separator.join(self.cells)

    def error(self, cause: str) -> InputError:
        return InputError(cause, line=self.line)

    def without_first(self) -> Row:
        return Row(self.line, self.cells[1:] or [""], self.separator)


def numbers_of(rows: Sequence[Row], infinite: bool = False) -> list[Floats]:
    _require_one_decimal_mark(rows)
    return [_numbers(row, infinite) for row in rows]


def _require_one_decimal_mark(rows: Sequence[Row]) -> None:
    with_comma = [(row, cell) for row in rows if "," in "".join(row.cells) for cell in row.cells if "," in cell]
    if not with_comma:
        return
    row, cell = with_comma[0]
    if any("." in other for row in rows for other in row.cells):
        raise row.error(f"the table has both commas, as in {shown(cell)}, and points in its numbers; use points only")
    if all(row.separator != ";" for row in rows) and all(could_be_thousands(cell) for _, cell in with_comma):
        raise row.error(
            f"{shown(cell)} could be thousands or a decimal comma; use decimal points, and no thousands marks"
        )


def _numbers(row: Row, infinite: bool) -> Floats:
    text = "".join(row.cells)
    if text.isascii() and "_" not in text:
        try:
            values = np.array([float(cell) for cell in row.cells])
            if math.isfinite(largest := np.abs(values).max(initial=0)) and largest < 2**53:
                return values
        except ValueError:
            pass
    try:
        return np.array(
            [parse_real(cell.replace(",", ".") if is_number(cell) else cell, infinite) for cell in row.cells]
        )
    except ValueError as error:
        hint = "; for simplices or an FI-Rep, give --datatype" if row.separator == ";" and " " in text else ""
        raise row.error(f"{error}{hint}") from None
