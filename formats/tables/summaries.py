"""Finds a spreadsheet's rows of sums and means, which are not points, and warns of each that it finds or suspects."""

from __future__ import annotations

import logging
import math
import re
from itertools import islice

from ..numbers import is_number, shown
from .cells import Row

logger = logging.getLogger("bigraded")

_TOTAL = re.compile(r"(grand |sub-?)?totals?( \(.*\))? ?:?", re.IGNORECASE)
_CLEAR = re.compile(r"(sum|summe|gesamt|totale|mean|average|avg|median)\.? ?:?", re.IGNORECASE)
# These also name states, diseases and people.
_DOUBTFUL = re.compile(r"(overall|all|std|sd|stdev|count|min|max|minimum|maximum)\.? ?:?", re.IGNORECASE)
_MENTION = re.compile(r"\b(sub)?totals?\b|^sum:?$", re.IGNORECASE | re.MULTILINE)

_MOST_SUMMARIES, _MOST_WARNINGS = 10, 3

# Fewer points than this may add up to another by chance, as the corners of a square do.
_MANY_POINTS = 5


def summary_label(row: Row) -> str:
    first = next(filter(None, row.cells), "")
    if _CLEAR.fullmatch(first) or _DOUBTFUL.fullmatch(first):
        return first
    return next(filter(_TOTAL.fullmatch, row.cells), "")


def without_summaries(rows: list[Row]) -> list[Row]:
    """Drops the closing rows with labels such as `Total` or `Min`, if one of them is clearly a summary."""
    start = end = _start_of_summaries(rows)
    if all(_DOUBTFUL.fullmatch(summary_label(row)) for row in rows[start:]):
        end = len(rows)
    for row in rows[end:]:
        label = shown(summary_label(row))
        logger.warning("line %d, %s, is left out as a summary; rename it if it is a point", row.line, label)

    suspects = {row.line: summary_label(row) for row in rows[start:end]}
    mentions = (row for row in rows[:end] if _MENTION.search("\n".join(row.cells)) and any(map(is_number, row.cells)))
    suspects |= {row.line: next(filter(_MENTION.search, row.cells)) for row in islice(mentions, _MOST_WARNINGS)}
    for line, label in sorted(suspects.items()):
        logger.warning("line %d, %s, is read as a point; remove it if it is a summary", line, shown(label))
    if end > _MANY_POINTS and (last := rows[end - 1]).line not in suspects and _adds_up(last, rows[: end - 1]):
        advice = "remove it if it is none"
        logger.warning("line %d is the sum of the rows above, and is read as a point; %s", last.line, advice)
    return rows[:end]


def _start_of_summaries(rows: list[Row]) -> int:
    """Returns where the closing summaries begin. A label that also occurs higher up is a category, and not one."""
    start = len(rows)
    while start > max(1, len(rows) - _MOST_SUMMARIES) and (label := summary_label(rows[start - 1])):
        if any(label in row.cells and any(map(is_number, row.cells)) for row in rows[: start - 1]):
            break
        start -= 1
    return start


def _adds_up(last: Row, above: list[Row]) -> bool:
    sums = {place: value for place in range(len(last.cells)) if (value := _value(last, place))}
    return len(sums) > 1 and all(
        math.isclose(value, sum(_value(row, place) for row in above), rel_tol=1e-4) for place, value in sums.items()
    )


def _value(row: Row, place: int) -> float:
    try:
        return float(row.cells[place].replace(",", "."))
    except (IndexError, ValueError):
        return 0.0
