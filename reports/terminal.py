"""Results as plain text for a terminal."""

from __future__ import annotations

import shutil
import textwrap
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from ..core.betti import BettiNumbers, require_room_for_hilbert
from ..core.display.legible import aligned_numbers, axis_name, printable

if TYPE_CHECKING:
    from ..crosscheck.verdict import CheckReport


def aligned(rows: Sequence[Sequence[str]], left: int = 0) -> Iterator[str]:
    """Lines of columns, of which the first `left` are flush left and the others flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            cell.ljust(w) if k < left else cell.rjust(w) for k, (cell, w) in enumerate(zip(row, widths, strict=True))
        )
        yield "  ".join(cells).rstrip() + "\n"


def betti_table(betti: BettiNumbers, hilbert: bool = False) -> Iterator[str]:
    if hilbert:  # before anything is printed
        require_room_for_hilbert(betti, bytes_per_grade=80)
    yield "Betti numbers over {}: β₀ = {}, β₁ = {}, β₂ = {}\n".format(betti.field, *betti.totals)
    if not any(betti.totals):
        yield "The module is zero.\n"
        return
    entries = list(betti.rows())
    xs, ys = aligned_numbers(entry[0] for entry in entries), aligned_numbers(entry[1] for entry in entries)
    rows = [[axis_name(betti.grid.x, "x"), axis_name(betti.grid.y, "y"), "β₀", "β₁", "β₂"]]
    rows += [[xs[x], ys[y], *(str(c or ".") for c in counts)] for x, y, counts, _ in entries]
    yield "\n"
    yield from aligned(rows)
    if hilbert:
        function = betti.hilbert_function()
        yield "\nHilbert function: the dimension from each grade up to the next shown\n\n"
        rows = [["y \\ x", *(xs[x].strip() for x in function.x)]]
        rows += [[ys[y], *map(str, line.tolist())] for y, line in zip(function.y, function.dimensions.T, strict=True)]
        yield from aligned(rows)


def check_table(report: CheckReport) -> Iterator[str]:
    yield f"Checking {printable(report.subject)}\n\n"
    rows = [[printable(result.name), result.status, f"{result.seconds:.2f} s"] for result in report.oracles]
    heads = [line.rstrip("\n") + "  " for line in aligned(rows, left=2)]
    width = max(shutil.get_terminal_size((110, 24)).columns, 70)
    for head, result in zip(heads, report.oracles, strict=True):
        detail = printable(result.detail) or "-"
        yield textwrap.fill(detail, width, initial_indent=head, subsequent_indent=" " * len(head)) + "\n"
    for remark in report.remarks:
        yield f"\n{textwrap.fill(printable(remark), width, break_on_hyphens=False)}\n"
    yield f"\nVerdict: {printable(report.conclusion)}\n"
