"""Reads points and distance matrices, with or without function values, from text and from .npy files."""

from __future__ import annotations

import logging
import re
from dataclasses import replace
from itertools import islice
from typing import Any, TypeAlias

import numpy as np

from ...core.arrays import Floats
from ...core.errors import InputError
from ...core.intake.tables import as_table, require_distances, upper_triangle
from ...core.runtime.memory import require_memory
from ..flags import Flags
from ..numbers import is_number, shown
from ..records import PointData
from ..source import Source
from .cells import Row, numbers_of, split_rows
from .columns import advice_on_text, choose_columns, places_of
from .headings import below_headings, table_body
from .npy import read_npy

logger = logging.getLogger("bigraded")

_Lines: TypeAlias = list[Any]  # the line of each row, or None for each row of an array

# Each number is a Python string for a while.
_BYTES_PER_BYTE = 12

# Lines without any number, after which no table is expected any more.
_MOST_HEADINGS = 1000

_FUNCTION_LAYOUT = "give one value for each point, all on the first line, or name its column with --function-column"

_NUMBER_ALONE = re.compile(r'(?<![^\s,;"])[-+.]{0,2}[0-9][-+./0-9eE]*+(?![^\s,;"#])')


def read_rows(source: Source) -> list[Row]:
    return split_rows(_read_lines(source))


def _read_lines(source: Source, indented: bool = False) -> list[tuple[int, str]]:
    advice = "save it as .npy, or take a sample of the points"
    require_memory(_BYTES_PER_BYTE * source.size, "reading this table", advice)
    numbered = ((source.line, source.indent() + text if indented else text) for text in source)
    lines = list(islice(numbered, _MOST_HEADINGS))
    if len(lines) == _MOST_HEADINGS and not any(_NUMBER_ALONE.search(text) for _, text in lines):
        cause = f"{shown(lines[0][1])} is not a number, and the next {_MOST_HEADINGS - 1:,} lines have none either"
        raise InputError(f"{cause}; is this the right file?", line=lines[0][0])
    lines += numbered
    _warn_of_commented_rows(lines, source.comments)
    return lines


def _warn_of_commented_rows(lines: list[tuple[int, str]], comments: list[str]) -> None:
    """Warns of comments that look like rows of the table, whose label is `#7` or a colour."""
    if comments and lines and (usual := _kinds(lines[-1][1]))[:1] == [False] and any(usual):
        rows = [text for text in comments if not text.startswith("# ") and _kinds(text) == usual]
        if rows:
            logger.warning("rows such as %s are skipped as comments; remove the # if they are points", shown(rows[0]))


def _kinds(text: str) -> list[bool]:
    return [is_number(cell.strip('" ')) for cell in re.split(r"[,;\t]" if re.search(r"[,;\t]", text) else " +", text)]


def read_point_data(source: Source, flags: Flags, is_rivet_file: bool) -> PointData:
    is_matrix, has_function_row = (flags.datatype or "").startswith("metric"), (flags.datatype or "").endswith("_fn")
    function, function_line, name = None, None, ""
    if flags.choose_columns:
        if has_function_row and (is_rivet_file or flags.function_column is None):
            raise InputError(
                f"with {flags.datatype} the function is the first row, and columns cannot be chosen; "
                "leave out that --datatype, and give the function as --function-column"
            )
        numbers, lines, function, name = _chosen_columns(source, flags, is_matrix, is_rivet_file)
        if numbers and len(numbers[0]) == 0:
            raise InputError("no column is left for the coordinates; name them with --columns")
        size: int | None = len(numbers)
    else:
        numbers, lines = _all_columns(source, flags, is_matrix, is_rivet_file)
        if has_function_row:
            function, function_line = (numbers.pop(0), lines.pop(0)) if numbers else (np.zeros(0), None)
            if np.isinf(function).any():
                raise InputError("a function value is not a finite number; put one in its place", line=function_line)
        size = None if function is None else len(function)
    data = matrix_of(numbers, lines, size) if is_matrix else _points_of(numbers, lines)
    if flags.datatype is None and flags.columns is None and data.points is not None:
        _require_points(data.points, lines)
    if function is not None and not flags.choose_columns and size != data.size:
        cause = f"there are {size} function values for {data.size} points; {_FUNCTION_LAYOUT}"
        raise InputError(cause, line=function_line)
    return replace(data, function=function, function_name=name)


def _all_columns(source: Source, flags: Flags, is_matrix: bool, is_rivet_file: bool) -> tuple[list[Floats], _Lines]:
    if source.is_npy:
        table = _read_npy(source)
        return list(table), [None] * len(table)
    lines, first = _read_lines(source), []
    try:
        rows = split_rows(lines)
        if (flags.datatype or "").endswith("_fn") and rows:
            header, rows = below_headings(rows)
            shapes = {(len(row.cells), row.separator) for row in [header, *rows] if row}
            if header and header.cells[1:] and not is_matrix and len(rows) > 1 and len(shapes) == 1:
                raise header.error(f"with {flags.datatype} the function cannot be a column; {_FUNCTION_LAYOUT}")
            first, rows = rows[:1], rows[1:]
        rows = table_body(rows, flags, is_matrix, is_rivet_file)
        rows = first + (_left_aligned(rows) if is_matrix else rows)
        return numbers_of(rows, infinite=is_matrix or flags.datatype is None), [row.line for row in rows]
    except InputError as error:
        raise InputError(error.cause + ("" if is_matrix else advice_on_text(lines)), line=error.line) from None


def _chosen_columns(
    source: Source, flags: Flags, is_matrix: bool, is_rivet_file: bool
) -> tuple[list[Floats], _Lines, Floats | None, str]:
    """Returns the rows of coordinates, their lines, the function's values and its name."""
    if source.is_npy:
        table = _read_npy(source)
        places, place = places_of(flags, [], table.shape[1]) if len(table) else ([], None)
        return list(table[:, places]), [None] * len(table), None if place is None else table[:, place], ""
    lines = _read_lines(source, indented=True)
    rows, values, name = choose_columns(lines, source.comments, flags, is_matrix, is_rivet_file)
    try:
        numbers = numbers_of(rows, infinite=is_matrix)
    except InputError as error:
        advice = "" if flags.columns else ". To leave out columns, name the coordinates with --columns"
        raise InputError(error.cause + advice, line=error.line) from None
    return numbers, [row.line for row in rows], None if values is None else np.ravel(numbers_of(values)), name


def _require_points(table: Floats, lines: _Lines) -> None:
    """Refuses a table whose kind was not given, if it looks like distances."""
    if len(bad := np.flatnonzero(np.isinf(table).any(axis=1))):
        cause = "a coordinate is not a finite number; put one in its place, or for distances give --datatype metric"
        raise InputError(cause, line=lines[bad[0]])
    if 1 < len(table) == table.shape[1]:
        slack = 1e-3 * np.abs(table).max()
        if np.all(np.abs(table.diagonal()) <= slack) and np.all(np.abs(table / 2 - table.T / 2) <= slack):
            raise InputError(
                "the table is square and symmetric, with zeros on its diagonal. Is it a matrix of distances "
                "(--datatype metric) or points (--datatype points)?"
            )


def _points_of(rows: list[Floats], lines: _Lines) -> PointData:
    for k, row in enumerate(rows):
        if len(row) != len(rows[0]):
            advice = "for a triangle of distances give --datatype metric" if _is_triangle(rows) else "make them agree"
            cause = f"this point has {len(row)} coordinates and the first has {len(rows[0])}; {advice}"
            raise InputError(cause, line=lines[k])
    return PointData(len(rows), points=np.array(rows) if rows else np.zeros((0, 1)))


def matrix_of(rows: list[Floats], lines: _Lines, size: int | None) -> PointData:
    """Reads a square matrix, or an upper or lower triangle. `size` is the number of points, if that is known."""
    for k, row in enumerate(rows):
        require_distances(row, k, lines[k])
    lengths = [len(row) for row in rows]
    if not rows:
        return PointData(1 if size == 1 else 0, distances=np.zeros(0))
    if lengths == [1] and (size == 2 or (size is None and rows[0][0] != 0)):
        return PointData(2, distances=rows[0])
    if set(lengths) == {len(rows)}:
        return PointData(len(rows), distances=upper_triangle(np.array(rows), lines))
    if not _is_triangle(rows):
        raise _shape_error(lengths, lines)
    is_upper = lengths[0] > 1
    has_zero_ends = not any(row[0 if is_upper else -1] for row in rows)
    if has_zero_ends and (size == len(rows) or (size is None and any(row.any() for row in rows))):
        if size is None:
            logger.warning("the zeros along the triangle are read as its diagonal, so there are %d points", len(rows))
        rows = [row[1:] for row in rows[:-1]] if is_upper else [row[:-1] for row in rows[1:]]
    order = slice(None) if is_upper else np.argsort(np.tril_indices(len(rows))[1], kind="stable")
    return PointData(len(rows) + 1, distances=np.concatenate(rows)[order])


def _is_triangle(rows: list[Floats]) -> bool:
    lengths, rising = [len(row) for row in rows], list(range(1, len(rows) + 1))
    return lengths in (rising, rising[::-1])


def _shape_error(lengths: list[int], lines: _Lines) -> InputError:
    step = max(-1, min(1, lengths[1] - lengths[0])) if len(lengths) > 1 else 0
    for k, length in enumerate(lengths):
        if length != lengths[0] + k * step:
            cause = f"this row has {length} distances where {lengths[0] + k * step} are due"
            return InputError(f"{cause}; give a square matrix or a triangle, a row a line", line=lines[k])
    cause = f"{len(lengths)} rows, of which the first has {lengths[0]} distances, make neither a square nor a triangle"
    return InputError(f"{cause}; the file may be cut short, or hold points", line=lines[-1])


def _left_aligned(rows: list[Row]) -> list[Row]:
    """Removes the empty cells with which a spreadsheet pads the rows of an upper triangle."""
    blanks = [next((k for k, cell in enumerate(row.cells) if cell), 0) for row in rows]
    if blanks != [blanks[0] + k for k in range(len(rows))]:
        return rows
    return [replace(row, cells=row.cells[count:]) for row, count in zip(rows, blanks, strict=True)]


def _read_npy(source: Source) -> Floats:
    array = read_npy(source)
    if array.size == 0:
        return np.zeros((0, 1))
    if array.ndim > 2:
        raise InputError(
            f"an array of shape {array.shape} is no table of points or distances; for an image with a first or last "
            "axis of two channels give --datatype image, or for one channel of a volume give the other with --second"
        )
    table = as_table(array, "the array")
    if len(bad := np.flatnonzero(np.isnan(table).any(axis=1))):
        raise InputError(f"row {bad[0]} of the array holds NaN; fill it in, or remove the row")
    return table
