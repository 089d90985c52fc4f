"""scc2020 (Kerber and Lesnick), and writing RIVET's firep, which has the same body."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

from ...core.grades import Axis, Grid
from ...core.matrix import GradedMatrix
from ..numbers import fields_of, parse_integer
from ..source import SYZYGY_NOTE, Source
from .chains import ChainFile, read_blocks, read_sizes
from .generator_lines import field_note, generator_lines


def is_scc(text: str) -> bool:
    return bool(re.fullmatch(r'"?scc2020[\s,;"]*(#.*)?', text, re.IGNORECASE))


def read_scc(source: Source) -> ChainFile:
    source.take("scc2020")
    sizes, reverse = read_head(source)
    return replace(read_blocks(source, sizes), reverse=reverse)


def read_head(source: Source) -> tuple[list[int], tuple[bool, bool]]:
    """The sizes of the blocks, and which axes descend."""
    with source.parsing():
        parameters = parse_integer(bare(source.take("the number of parameters")), "the number of parameters")
    is_mpfrees_zero = parameters == 0 and set(bare(source.peek() or "").split()) == {"0"}
    if parameters != 2 and not is_mpfrees_zero:
        raise source.error(f"the file has {parameters} parameters, and bigraded computes with 2")
    reversed_axes = _reversed_axes(source)
    sizes = read_sizes(source)
    reversed_axes |= _reversed_axes(source)
    return sizes, (1 in reversed_axes, 2 in reversed_axes)


def bare(text: str) -> str:
    return text.partition("#")[0].strip('",; \t')


def _reversed_axes(source: Source) -> set[int]:
    axes: set[int] = set()
    while bare(source.peek() or "").startswith("--"):
        with source.parsing():
            flag, *numbers = fields_of(bare(source.take("a flag")).replace(",", " "))
            if flag != "--reverse" or not numbers:
                raise ValueError("the only flag in scc2020 is --reverse, followed by 1, 2 or both")
            axes |= {parse_integer(number, "a parameter", 1, 2) for number in numbers}
    return axes


def scc_text(maps: Sequence[GradedMatrix], graded_rows: bool, negate: bool = False) -> Iterator[str]:
    """The complex of these maps, highest first. With `graded_rows` it is a result, and the last rows have lines.

    A reversed axis is flagged, or with `negate` made to ascend, since mpfree ignores the flag.
    """
    axes = (maps[0].grid.x, maps[0].grid.y)
    flagged = [str(k) for k, axis in enumerate(axes, 1) if axis.reversed and not negate]
    signs = ascending_signs(maps[0].grid) if negate else (1, 1)
    blocks = _with_rows(maps) if graded_rows else maps
    yield f"scc2020\n2\n{_sizes(blocks)}\n"
    if flagged:
        yield f"--reverse {' '.join(flagged)}\n"
    for matrix in blocks:
        yield from generator_lines(matrix, signs)
    yield field_note(maps[0].field, is_result=graded_rows)


def ascending_signs(grid: Grid) -> tuple[int, int]:
    return -1 if grid.x.reversed else 1, -1 if grid.y.reversed else 1


def mpfree_text(f: GradedMatrix, g: GradedMatrix) -> Iterator[str]:
    """mpfree fails on a file with no generator, so such a one gets a zero column, which changes nothing."""
    if f.shape == (0, 0):
        return iter(["scc2020\n2\n1 0 0\n0 0 ;\n", field_note(f.field)])
    return scc_text([f, g], graded_rows=False, negate=True)


def firep_text(f: GradedMatrix, g: GradedMatrix, notes: Iterable[str] = ()) -> Iterator[str]:
    """In RIVET's older style, which mpfree reads too. It misreads comments, except after the last generator."""
    yield f"firep\n{_label(f.grid.x, 'x')}\n{_label(f.grid.y, 'y')}\n{_sizes([f, g])}\n"
    for matrix in (f, g):
        yield from generator_lines(matrix)
    yield from notes
    yield field_note(f.field)


def resolution_firep_text(syzygies: GradedMatrix, presentation: GradedMatrix) -> Iterator[str]:
    """A firep has room for two graded blocks. So it presents the module, and the syzygies follow in comments."""
    lines = chain([f"{syzygies.shape[1]}\n"], generator_lines(syzygies))
    notes = (textwrap.indent(text, SYZYGY_NOTE.decode()) for text in lines)
    return firep_text(presentation, presentation.zero_after(), notes)


def _with_rows(maps: Sequence[GradedMatrix]) -> list[GradedMatrix]:
    return [*maps, maps[-1].zero_after()]


def _sizes(maps: Sequence[GradedMatrix]) -> str:
    return " ".join(map(str, [*(matrix.shape[1] for matrix in maps), maps[-1].shape[0]]))


def _label(axis: Axis, default: str) -> str:
    """On one line, and nothing that a reader would take for a comment, a blank or a direction."""
    printable = "".join(c if c.isprintable() else " " for c in axis.label.replace("#", " "))
    label = " ".join(printable.split()).lstrip('[-+] ,;"') or default
    return f"[-] {label}" if axis.reversed else label
