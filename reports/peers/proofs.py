"""The section of `report peers` on what a proof costs."""

from __future__ import annotations

from collections.abc import Iterator

from ..measuring.records import Row, find, one
from ..pages.cells import BLANK, figure, size, timing
from ..pages.model import Cell, Section, Table
from .jobs import job_named
from .trials import CHECK, FULL, OURS, TENTH


def proofs(rows: list[Row]) -> Iterator[Section]:
    if not (checks := find(rows, program=CHECK, scale=FULL)):
        return
    header = [
        "input",
        "proved",
        "unchecked",
        "mpfree",
        "proved",
        "mpfree",
        "certificate",
        "time",
        "memory",
        "certificate",
    ]
    groups = [("", 1), ("seconds", 3), ("peak memory", 2), ("", 1), ("growth from a tenth", 3)]
    caption = "Whole processes of bigraded check, over GF(2)."
    explanation = (
        "A proved time is of one process that reads the input, computes the answer with its certificate, and checks "
        "that. Where the answer is mpfree's, it also reads that answer, and finds and verifies an isomorphism."
    )
    yield Section(
        "Proofs", [explanation], [Table("proofs", caption, header, [_line(rows, r) for r in checks], 1, groups)]
    )


def _line(rows: list[Row], row: Row) -> list[Cell | str]:
    plain = find(rows, job=job_named(row["job"]).proves, scale=FULL, field="2")
    ours, theirs = one(plain, program=OURS), one(plain, program="mpfree")
    small = one(rows, job=row["job"], scale=TENTH) or {}
    sizes = (row["peak_memory"], theirs and theirs["peak_memory"], row.get("certificate_bytes"))
    growth = [
        f"{figure(row[name] / small[name])}×" if row.get(name) and small.get(name) else BLANK
        for name in ("seconds", "peak_memory", "certificate_bytes")
    ]
    times = [timing(found) for found in (row, ours, theirs)]
    return [Cell(row["input"], row["job"]), *times, *(size(n) if n else BLANK for n in sizes), *growth]
