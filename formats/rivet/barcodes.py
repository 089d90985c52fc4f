"""Reads and writes what `rivet_console --barcodes` prints, and reads the file of lines that asks for it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...core.errors import InputError
from ...core.results import Barcode
from ..format import Format, Options, refusal
from ..numbers import parse_real, shown
from ..source import Source
from ..tables.cells import numbers_of
from ..tables.headings import below_headings, counts
from ..tables.points import read_rows

_BAR = re.compile(r"(\S+) (\S+) x([0-9]{1,18})")


def _text(barcodes: Sequence[Barcode], _: Options) -> Iterator[str]:
    for barcode in barcodes:
        bars = ", ".join(f"{birth:g} {death:g} x{count}" for birth, death, count in barcode.bars)
        yield f"{barcode.angle:g} {barcode.offset:g}: {bars}\n"


def read_lines(source: Source) -> list[tuple[float, float]]:
    header, rows = below_headings(read_rows(source))
    is_numbered = (header or len(rows) > 1) and counts([row.cells[0] for row in rows])
    if all(len(row.cells) == 3 for row in rows) and (is_numbered or (header and not header.cells[0])):
        rows = [row.without_first() for row in rows]
    if header and [name.lower() for name in header.cells[-2:]] == ["offset", "angle"]:
        rows = [replace(row, cells=row.cells[::-1]) for row in rows]
    if not rows:
        raise InputError("there are no lines in this file; give an angle and an offset for each, such as `45 0`")
    lines = []
    for row, numbers in zip(rows, numbers_of(rows), strict=True):
        if len(numbers) != 2:
            raise row.error(f"expected an angle and an offset, not {shown(row.text)}")
        if not 0 <= numbers[0] <= 90:
            raise row.error(f"the angle {shown(row.cells[0])} is not from 0 to 90 degrees")
        lines.append((float(numbers[0]), float(numbers[1])))
    return lines


def is_barcodes(first_line: str) -> bool:
    return bool(re.match(r"[-+.e0-9]+ [-+.e0-9]+:( \S+ \S+ x[0-9]|$)", first_line))


def read_barcodes(source: Source) -> tuple[Barcode, ...]:
    barcodes = []
    with source.parsing():
        for text in source:
            line, _, listed = text.partition(":")
            matches = [_BAR.fullmatch(bar.strip()) for bar in listed.split(",") if bar.strip()]
            if len(line.split()) != 2 or not all(matches):
                raise ValueError("expected `angle offset: birth death xCOUNT, ...`")
            bars = tuple((parse_real(m[1]), parse_real(m[2], infinite=True), int(m[3])) for m in matches if m)
            angle, offset = map(parse_real, line.split())
            barcodes.append(Barcode(angle, offset, bars))
    return tuple(barcodes)


FORMAT = Format(
    name="rivet",
    recognises_line=is_barcodes,
    read=refusal("these are barcodes, not an input; open them with bigraded.load"),
    load=read_barcodes,
    writers={tuple: _text},
)
