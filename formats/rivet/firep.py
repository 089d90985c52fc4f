"""Writes RIVET's firep, whose body is that of scc2020. `inputs.py` reads it, with RIVET's other inputs."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator
from itertools import chain

from ...core.firep import FIRep
from ...core.grades import Axis
from ...core.matrix import GradedMatrix
from ...core.results import Presentation, Resolution
from ..format import Format, Options
from ..scc.generator_lines import field_note, generator_lines
from ..scc.scc2020 import sizes_text
from ..source import SYZYGY_NOTE


def firep_text(f: GradedMatrix, g: GradedMatrix, notes: Iterable[str] = ()) -> Iterator[str]:
    """Writes RIVET's older style, which mpfree reads too. Notes come last, since mpfree misreads other comments."""
    yield f"firep\n{_label(f.grid.x, 'x')}\n{_label(f.grid.y, 'y')}\n{sizes_text([f, g])}\n"
    for matrix in (f, g):
        yield from generator_lines(matrix)
    yield from notes
    yield field_note(f.field)


def _resolution_text(resolution: Resolution, _: Options) -> Iterator[str]:
    """Writes the presentation, and then the syzygies in comments, since a firep has only two graded blocks."""
    syzygies, presentation = resolution.syzygies, resolution.presentation.matrix
    lines = chain([f"{syzygies.shape[1]}\n"], generator_lines(syzygies))
    notes = (textwrap.indent(text, SYZYGY_NOTE.decode()) for text in lines)
    return firep_text(presentation, presentation.zero_after(), notes)


def _label(axis: Axis, default: str) -> str:
    """Returns the axis's label on one line, without anything that could pass for a comment or a direction."""
    printable = "".join(c if c.isprintable() else " " for c in axis.label.replace("#", " "))
    label = " ".join(printable.split()).lstrip('[-+] ,;"') or default
    return f"[-] {label}" if axis.reversed else label


FORMAT = Format(
    name="firep",
    suffix=".firep",
    writers={
        FIRep: lambda rep, _: firep_text(rep.f, rep.g),
        Presentation: lambda result, _: firep_text(result.matrix, result.matrix.zero_after()),
        Resolution: _resolution_text,
    },
)
