"""Telling a table's numbers from what surrounds them: titles, a header row, a column of row names.

Whatever is left out is reported. Where numbers could be either, the user is asked.
"""

from __future__ import annotations

import logging
import re
from collections.abc import Sequence

from .cells import Row
from .flags import Flags, is_flag
from .numbers import MISSING, is_number, shown

logger = logging.getLogger("bigraded")

_INDEX_NAMES = ("", "unnamed: 0", "index", "idx", "id", "row", "rowname", "no", "no.", "nr", "#", "...1", "point")


def _is_word(cell: str) -> bool:
    """Not a number, nor a failed attempt at one."""
    name = cell.lower()
    return (
        bool(cell)
        and name not in MISSING
        and not re.fullmatch(r"[-+]?(inf|infinity)|[-+.,e0-9/ ]*[0-9][-+.,e0-9/ ]*", name)
    )


def _counts(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(all(cell == str(number) for number, cell in enumerate(cells, start)) for start in (0, 1))


def _has_row_names(rows: Sequence[Row]) -> bool:
    last = rows[-2:]
    return all(len(row.cells) > 1 and _is_word(row.cells[0]) and not any(map(_is_word, row.cells[1:])) for row in last)


def _is_heading(row: Row, rows: Sequence[Row]) -> bool:
    first, *others = row.cells
    if not first and rows[-1].cells[0] and (_counts(others) or any(map(_is_word, others))):
        return True
    if _has_row_names(rows):
        return not others or any(map(_is_word, others)) or (_counts(others) and first.lower() in _INDEX_NAMES)
    words = sum(map(_is_word, row.cells))
    if _is_word(first):  # unless it is one slip in a row of the table
        return words > 1 or not others or len(row.cells) != len(rows[-1].cells) or all(map(str.isdigit, others))
    return words > sum(map(is_number, row.cells))


def below_headings(rows: list[Row]) -> tuple[Row | None, list[Row]]:
    """The last of the lines of text above the numbers, and the rows below it."""
    count = next((k for k, row in enumerate(rows) if not _is_heading(row, rows)), len(rows))
    for row in rows[:count]:
        text = row.separator.join(row.cells)
        if is_flag(text) or text.lower() == "scc2020":
            raise row.error(f"{shown(text)} must come first; put # before the text above it")
        if count == len(rows):
            raise row.error(f"{shown(text)} is not a number, and no table of numbers follows; is this the right file?")
    for row in rows[:count]:
        logger.warning("line %d is read as a heading: %s", row.line, shown(row.separator.join(row.cells)))
    return rows[count - 1] if count else None, rows[count:]


def table_body(rows: list[Row], flags: Flags, is_matrix: bool, is_rivet_file: bool) -> list[Row]:
    """The rows without titles, header and row names."""
    header, rows = below_headings(rows)
    if header is None and rows and _starts_with_numbered_header(rows, flags, is_matrix, is_rivet_file):
        header, rows = rows[0], rows[1:]
        logger.warning("line %d is read as a header", header.line)
    if rows and _has_index_column(rows, header, flags, is_matrix, is_rivet_file):
        if not flags.index_column:
            logger.warning("the first column is read as the names of the rows")
        rows = [row.without_first() for row in rows]
    return rows


def _has_decimals(cells: Sequence[str]) -> bool:
    return any("." in cell or "," in cell for cell in cells)


def _starts_with_numbered_header(rows: list[Row], flags: Flags, is_matrix: bool, is_rivet_file: bool) -> bool:
    """pandas names columns 0, 1, 2, ... unless told otherwise."""
    if flags.header is not None:
        return flags.header
    first, rest = rows[0], rows[1:]
    if not _counts(first.cells) or len({len(row.cells) for row in rest}) != 1 or len(rest) < 2:
        return False
    if len(rest[0].cells) == len(first.cells) + 1:
        return _counts([row.cells[0] for row in rest])
    if is_matrix:
        return len(rest) == len(first.cells)
    is_typed = is_rivet_file and first.separator == " "
    if first.cells[:2] == ["0", "1"] and not is_typed and all(_has_decimals(row.cells) for row in rest):
        raise first.error("this row could be a point, or the numbers of the columns; say --header or --no-header")
    if first.cells[:2] == ["0", "1"] and not is_rivet_file:
        logger.warning("line %d is read as a point; if it numbers the columns, say --header", first.line)
    return False


def _has_index_column(rows: list[Row], header: Row | None, flags: Flags, is_matrix: bool, is_rivet_file: bool) -> bool:
    if flags.index_column is not None:
        return flags.index_column
    width, firsts = len(rows[-1].cells), [row.cells[0] for row in rows]
    if width < 2 or any(len(row.cells) != width for row in rows):
        return False
    if all(map(_is_word, firsts)) or all(row.starts_quoted for row in rows):
        return True
    if header and len(header.cells) == width and header.cells[0].lower() in _INDEX_NAMES:
        return True
    if is_matrix:
        return width == len(rows) + 1 and (_counts(firsts) or header is not None)
    are_whole = all(map(str.isdigit, firsts)) and len(set(firsts)) == len(firsts)
    if header and len(header.cells) == width - 1 and are_whole and (width > 2 or _counts(firsts)):
        return _counts(firsts) or _ask_about_index(rows[0])
    is_named = header is not None and len(header.cells) == width and header.cells[0] != "X"  # R's name for it
    if is_named or not _counts(firsts) or len(rows) < 3 or (is_rivet_file and rows[0].separator == " "):
        return False
    if len(rows) >= 6 or any(_has_decimals(row.cells) for row in rows):
        return _ask_about_index(rows[0])
    logger.warning("the first column is read as a coordinate; if it numbers the rows, say --index-column")
    return False


def _ask_about_index(row: Row) -> bool:
    raise row.error(
        "the first column could be a coordinate, or the numbers of the rows; say --index-column or --no-index-column"
    )
