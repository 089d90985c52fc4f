"""Results as plain text for a terminal."""

from __future__ import annotations

import shutil
import textwrap
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from ..core.betti import BettiNumbers
from ..core.grades import Axis, format_number

if TYPE_CHECKING:
    from ..crosscheck.verdict import CheckReport


def printable(text: str) -> str:
    """Text from a user's file or program, without anything that a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in text)


def aligned(rows: Sequence[Sequence[str]], left: int = 0) -> Iterator[str]:
    """Lines of columns, of which the first `left` are flush left and the others flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.ljust(w) if k < left else cell.rjust(w) for k, (cell, w) in enumerate(zip(row, widths, strict=True))
        )
        yield "  ".join(cells).rstrip() + "\n"


def _axis_name(axis: Axis, letter: str) -> str:
    return (printable(axis.label) or letter) + (" (descending)" if axis.reversed else "")


def betti_table(betti: BettiNumbers, hilbert: bool = False) -> Iterator[str]:
    yield "Betti numbers over {}: β₀ = {}, β₁ = {}, β₂ = {}\n".format(betti.field, *betti.totals)
    if not any(betti.totals):
        yield "The module is zero.\n"
        return
    rows = [[_axis_name(betti.grid.x, "x"), _axis_name(betti.grid.y, "y"), "β₀", "β₁", "β₂"]]
    rows += [[format_number(x), format_number(y), *(str(c or ".") for c in counts)] for x, y, counts, _ in betti.rows()]
    yield "\n"
    yield from aligned(rows)
    if hilbert:
        function = betti.hilbert_function(bytes_per_grade=80)
        yield "\nHilbert function: the dimension from each grade up to the next shown\n\n"
        rows = [["y \\ x", *map(format_number, function.x)]]
        rows += [
            [format_number(y), *map(str, line.tolist())]
            for y, line in zip(function.y, function.dimensions.T, strict=True)
        ]
        yield from aligned(rows)


def check_table(report: CheckReport) -> Iterator[str]:
    yield f"Checking {printable(report.subject)}\n\n"
    rows = [[printable(result.name), result.status, f"{result.seconds:.2f} s"] for result in report.oracles]
    heads = [line.rstrip("\n") + "  " for line in aligned(rows, left=2)]
    width = max(shutil.get_terminal_size((110, 24)).columns, 70)
    for head, result in zip(heads, report.oracles, strict=True):
        detail = printable(result.detail) or "-"
        yield textwrap.fill(detail, width, initial_indent=head, subsequent_indent=" " * len(head)) + "\n"
    yield f"\nVerdict: {report.verdict}\n"
