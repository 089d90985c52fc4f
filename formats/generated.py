"""Writes generated inputs so that mpfree and RIVET can read them too."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ..core.arrays import Floats
from ..core.firep import FIRep
from ..core.intake.floats import format_number
from .scc.generator_lines import FORMAT_VERSION, field_note
from .scc.scc2020 import scc_text


def complex_text(rep: FIRep, any_field: bool = False) -> Iterator[str]:
    """Writes an FI-Rep as scc2020 with both axes ascending.

    The last line names the field, even GF(2), so that reading the reduced coefficients in another draws a warning.
    With `any_field` the coefficients are integers that mean the same in all, and no field is named.
    """
    note = field_note(rep.field)
    yield from (piece for piece in scc_text([rep.f, rep.g], graded_rows=False, negate=True) if piece != note)
    if not any_field:
        yield note or f"# bigraded format {FORMAT_VERSION}, field {rep.field.name}\n"


def sample_text(points: Floats, density: Floats | None, degree: int, maxdist: float) -> Iterator[str]:
    """Writes points as RIVET's input. With a density, its flags ask for the density-Rips bifiltration."""
    yield f"--datatype {'points' if density is None else 'points_fn'}\n--homology {degree}\n"
    if density is not None:
        yield "--xreverse\n--xlabel density\n--ylabel distance\n"
    if maxdist != math.inf:
        yield f"--maxdist {format_number(maxdist)}\n"
    for row in points.tolist() if density is None else [density.tolist(), *points.tolist()]:
        yield " ".join(map(format_number, row)) + "\n"
