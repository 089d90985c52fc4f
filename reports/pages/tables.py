"""Writes tables as LaTeX, Markdown, CSV and plain text, escaping whatever a cell holds."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ...core.display.legible import printable
from ..terminal import aligned
from .model import Page, Table

_LATEX = str.maketrans(
    {
        **{character: "\\" + character for character in "&%$#_{}"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": "$<$",
        ">": "$>$",
        "|": "$|$",
        # At the start of a row, these would be taken for arguments of the line break before it.
        "[": "{[}",
        "]": "{]}",
        "*": "{*}",
        "✓": r"$\surd$",
        "✗": r"$\times$",
        "×": r"$\times$",
        "·": r"$\cdot$",
        "≤": r"$\le$",
        "≥": r"$\ge$",
        "β": r"$\beta$",
        "₀": "$_0$",
        "₁": "$_1$",
        "₂": "$_2$",
        "−": "$-$",
    }
)


def _tex(content: object) -> str:
    return printable(str(content)).translate(_LATEX)


def latex(table: Table) -> Iterator[str]:
    """Yields a table as a LaTeX tabular for \\input. It needs the package booktabs."""
    yield f"% {printable(table.caption)}\n"
    yield f"\\begin{{tabular}}{{{'l' * table.left}{'r' * (len(table.header) - table.left)}}}\n\\toprule\n"
    if table.groups:
        yield " & ".join(f"\\multicolumn{{{span}}}{{c}}{{{_tex(title)}}}" for title, span in table.groups) + " \\\\\n"
        first = 1
        for title, span in table.groups:
            yield f"\\cmidrule(lr){{{first}-{first + span - 1}}}\n" * bool(title)
            first += span
    yield " & ".join(map(_tex, table.header)) + " \\\\\n\\midrule\n"
    for row in table.cells:
        yield " & ".join(map(_tex, row)) + " \\\\\n"
    yield "\\bottomrule\n\\end{tabular}\n"


def _md(content: object) -> str:
    return re.sub(r"[\\`*_\[\]<|&$~]", r"\\\g<0>", printable(str(content)))


def markdown(page: Page) -> Iterator[str]:
    """Yields a page's main tables as Markdown, with the facts on how they were measured."""
    yield f"# {_md(page.title)}\n"
    for section in page.sections:
        tables = [table for table in section.tables if table.rows and not table.folded]
        yield f"\n## {_md(section.title)}\n" * bool(tables or section.facts)
        for table in tables:
            rules = ["---" if k < table.left else "---:" for k in range(len(table.header))]
            yield f"\n{_md(table.caption)}\n\n"
            for row in (map(_md, table.flat_header), rules, *(map(_md, row) for row in table.cells)):
                yield f"| {' | '.join(row)} |\n"
        yield "\n" * bool(section.facts)
        yield from (f"- {name}: {_md(text)}\n" for name, text in section.facts.items())


def plain(table: Table) -> Iterator[str]:
    above = [[title if k == 0 else "" for title, span in table.groups for k in range(span)]] * bool(table.groups)
    rows: list[Sequence[object]] = [*above, table.header, *table.cells]
    return aligned([[printable(str(cell)) for cell in row] for row in rows], table.left)


def csv_text(rows: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    """Yields the rows as CSV, with every column that any row has."""
    names = list(dict.fromkeys(name for row in rows for name in row))
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_csv_safe, names))
    writer.writerows([_csv_safe(row.get(name)) for name in names] for row in rows)
    yield stream.getvalue()


def _csv_safe(value: Any) -> Any:
    """Returns a value that is safe in a CSV cell: text that a spreadsheet would run as a formula gets an apostrophe."""
    if not isinstance(value, str):
        return value
    text = value if value.isprintable() else printable(value)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
