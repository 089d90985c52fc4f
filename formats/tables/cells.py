"""Lines of a table to cells and numbers, whichever separator and decimal mark it was saved with."""

from __future__ import annotations

import csv
import logging
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...core.errors import InputError
from ..numbers import could_be_thousands, is_number, parse_real, shown

_QUOTED = re.compile(r'"[^"]*"')
_COMMA_IN_NUMBER = re.compile(r"[0-9],[0-9]")
_SPACE_BETWEEN_NUMBERS = re.compile(r"[0-9.]\s+[-+.0-9]")
_SPACE_IN_THOUSANDS = re.compile(r"(^|\t)-?[1-9][0-9]{0,2}( [0-9]{3})+([.,][0-9]+)?(\t|$)")
_SPACE_IN_NAME = re.compile(r"[^\W\d] \w")
_SEMICOLON_BETWEEN_NUMBERS = re.compile(r'[0-9]"?\s*;\s*"?[-+.,0-9]')


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]  # without empty ones at the end
    separator: str = " "
    quoted: int = 0  # how many cells are, from the left: R quotes the names of rows and columns, and no number

    def error(self, cause: str) -> InputError:
        return InputError(cause, line=self.line)

    def without_first(self) -> Row:
        return Row(self.line, self.cells[1:] or [""], self.separator)


def split_rows(lines: Sequence[tuple[int, str]]) -> list[Row]:
    texts = [(number, trimmed(text)) for number, text in lines]
    commas_are_decimal = any(_shows_decimal_commas(text) for _, text in texts if ";" in text or "\t" in text)
    if not commas_are_decimal and _is_one_column_of_decimals([text for _, text in texts]):
        commas_are_decimal = True
        logging.getLogger("bigraded").warning("the commas are read as decimal commas, since one is followed by 0")
    return [_split(number, text, commas_are_decimal) for number, text in texts]


def trimmed(text: str) -> str:
    if "#" in text:
        text = re.sub(r"\s#(\s.*)?$|(?<=[0-9])\s*#.*", "", text)
    return text.rstrip(",; \t")


def _shows_decimal_commas(text: str) -> bool:
    return bool(_SEMICOLON_BETWEEN_NUMBERS.search(text) or ("\t" in text and _COMMA_IN_NUMBER.search(text)))


def _is_one_column_of_decimals(texts: Sequence[str]) -> bool:
    """`3,5` alone on a line is a point in the plane, but no one writes a coordinate as in `3,05`."""
    numeric = [text for text in texts if not text.strip('"')[:1].isalpha()]
    are_single = all(re.fullmatch(r"-?(0|[1-9][0-9]*)(,[0-9]+(E-?[0-9]+)?)?", text) for text in numeric)
    return are_single and any(re.search(r",0[0-9]", text) for text in numeric)


def _split(line: int, text: str, commas_are_decimal: bool) -> Row:
    bare = _QUOTED.sub('"', text) if '"' in text else text
    if ";" in bare:
        separator = ";"
    elif "," in bare and not commas_are_decimal:
        separator = ","
    else:
        separator = "\t" if "\t" in bare else " "
    if separator == "\t" and _SPACE_IN_THOUSANDS.search(bare):
        raise InputError("the spaces could mark thousands or separate numbers; leave out thousands marks", line=line)
    if separator == "\t" and _SPACE_IN_NAME.search(bare):
        cells = text.split("\t")
    elif separator in " \t":
        cells = re.findall(r'"[^"]*"|\S+', text) if '"' in text else text.split()
    elif separator == "," and _SPACE_BETWEEN_NUMBERS.search(bare) and not re.search(r"[A-DF-Za-df-z]", bare):
        if _COMMA_IN_NUMBER.search(bare):
            cause = (
                "the commas could be decimal commas or separators; use decimal points, or semicolons between numbers"
            )
            raise InputError(cause, line=line)
        cells = text.replace(",", " ").split()
    elif '"' in text:
        try:
            cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
        except csv.Error as error:
            raise InputError(f"the quotes cannot be read: {error}", line=line) from None
    else:
        cells = text.split(separator)
    cells = [cell.strip('" \t') for cell in cells]
    while len(cells) > 1 and not cells[-1]:
        cells.pop()
    return Row(line, cells or [""], separator, bare.count('"') if bare.startswith('"') else 0)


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
