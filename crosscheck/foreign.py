"""Someone else's answer, moved onto the input's grid so that the oracles can judge it."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from ..core.arrays import Array, Floats
from ..core.betti import BettiNumbers
from ..core.errors import InputError
from ..core.fields import Field
from ..core.firep import FIRep
from ..core.grades import Axis, Grid
from ..core.matrix import GradedMatrix
from ..core.results import Cycle, Presentation, Resolution
from ..core.sparse import SparseColumns
from ..formats.chains import ChainFile
from ..formats.files import directed, read_content, stored_maps
from ..formats.flags import Flags
from ..formats.rivet_output import is_rivet_output
from ..formats.source import PathLike, open_source
from ..oracles.protocol import Claim

Answer: TypeAlias = GradedMatrix | Presentation | Resolution | BettiNumbers

logger = logging.getLogger("bigraded")

# How far, relatively, a grade may lie from the input's and still mean it.
EXACT = 1e-13
_SEVEN_DIGITS = 1.01e-6


def read_answer(path: PathLike, field: Field) -> tuple[Answer, float]:
    """A stored presentation, resolution or table of Betti numbers, and how exact its grades are."""
    with open_source(path) as source:
        is_rivets = not source.is_npy and is_rivet_output(source)
        content, flags = read_content(source, Flags())
        tolerance = _SEVEN_DIGITS if is_rivets else EXACT
        if isinstance(content, BettiNumbers):
            return content, tolerance
        if not isinstance(content, ChainFile):
            raise InputError("this is not a presentation; expected scc2020 with the block sizes `R G 0`")
        if content.field not in (None, field):
            raise InputError(f"this was computed over {content.field}; give the same --field")
        *syzygies, matrix = stored_maps(directed(content, flags), field)
        return Resolution(Presentation(matrix), syzygies[0]) if syzygies else matrix, tolerance


def claim_on(rep: FIRep, answer: Answer, tolerance: float = EXACT) -> tuple[FIRep, Claim]:
    """The answer as a claim. If it has grades that the input's grid lacks, both move to a finer grid."""
    claim = _parts(answer)
    own = claim.presentation or claim.betti
    assert own is not None
    if claim.presentation and claim.presentation.field != rep.field:
        raise InputError(f"the answer is over {own.field}, and the input over {rep.field}; use one field")
    x, rep_x, own_x = _common_axis(rep.grid.x, own.grid.x, _in_use(claim, 0), tolerance)
    y, rep_y, own_y = _common_axis(rep.grid.y, own.grid.y, _in_use(claim, 1), tolerance)
    grid = Grid(x, y)
    if grid != rep.grid:
        rep = replace(rep, f=rep.f.regraded(grid, rep_x, rep_y), g=rep.g.regraded(grid, rep_x, rep_y))
    if claim.betti is not None:
        b0, b1, b2 = (np.column_stack([own_x[table[:, 0]], own_y[table[:, 1]]]) for table in claim.betti.ranks)
        return rep, Claim(betti=BettiNumbers((b0, b1, b2), rep.grid, rep.field))
    presentation, syzygies = (m and m.regraded(rep.grid, own_x, own_y) for m in (claim.presentation, claim.syzygies))
    claim = replace(claim, presentation=presentation, syzygies=syzygies)
    return rep, claim if claim.cycles is None else with_cycles(rep, claim, claim.cycles.columns)


def with_cycles(rep: FIRep, claim: Claim, cycles: SparseColumns | Sequence[Cycle]) -> Claim:
    if claim.presentation is None:
        raise InputError("cycles can only be judged beside a presentation")
    if not isinstance(cycles, SparseColumns):
        if any(not isinstance(i, int) or not 0 <= i < rep.sizes[1] for cycle in cycles for i in cycle.chain):
            raise InputError("the cycles have an index that the input lacks; are they of another input?")
        cycles = SparseColumns.from_dicts(cycle.chain for cycle in cycles)
    matrix = GradedMatrix(
        cycles, rep.f.row_ranks, claim.presentation.row_ranks, rep.grid, rep.field, "the list of cycles"
    )
    return replace(claim, cycles=matrix)


def _parts(answer: Answer) -> Claim:
    if isinstance(answer, BettiNumbers):
        return Claim(betti=answer)
    if isinstance(answer, GradedMatrix):
        return Claim(answer)
    if isinstance(answer, Presentation):
        return Claim(answer.matrix, cycles=answer.cycles, certificate=answer.certificate)
    if isinstance(answer, Resolution):
        matrix, syzygies = answer.presentation.matrix, answer.syzygies
        if syzygies.grid != matrix.grid or not np.array_equal(syzygies.row_ranks, matrix.column_ranks):
            raise InputError("the rows of the syzygies must be the presentation's columns, on the same grid")
        return replace(_parts(answer.presentation), syzygies=syzygies)
    raise InputError(
        f"an answer is a GradedMatrix, Presentation, Resolution or BettiNumbers, not {type(answer).__name__}"
    )


def _in_use(claim: Claim, axis: int) -> Array:
    matrices = [matrix for matrix in (claim.presentation, claim.syzygies) if matrix]
    tables = claim.betti.ranks if claim.betti else [r for m in matrices for r in (m.row_ranks, m.column_ranks)]
    return np.unique(np.concatenate(tables)[:, axis])


def _common_axis(ours: Axis, theirs: Axis, in_use: Array, tolerance: float) -> tuple[Axis, Array, Array]:
    """An axis that holds both, and where each one's ranks lie on it.

    Both ascend once a reversed one is negated, which is how RIVET and mpfree see them. But an answer that
    keeps the units of a reversed axis, and only fails to say so, is understood too.
    """
    known, values = ours.ascending, theirs.ascending[in_use]
    readings = [values, -values] if ours.reversed and not theirs.reversed else [values]
    snapped, _ = max((_snapped(reading, known, tolerance) for reading in readings), key=lambda result: result[1].sum())
    if moved := int(np.count_nonzero(np.abs(snapped) != np.abs(values))):
        logger.warning("%d of the answer's values are taken as the input's, from which they differ by rounding", moved)
    merged = np.union1d(known, snapped)
    places = np.zeros(len(theirs), np.int64)
    places[in_use] = np.searchsorted(merged, snapped)
    axis = ours if len(merged) == len(known) else replace(ours, values=-merged if ours.reversed else merged)
    return axis, np.searchsorted(merged, known), places


def _snapped(values: Floats, known: Floats, tolerance: float) -> tuple[Floats, Array]:
    """Each value, or the known one that it stands for; and which are known. RIVET rounds down."""
    after = np.searchsorted(known, values).clip(max=len(known) - 1)
    above, below = known[after], known[(after - 1).clip(min=0)]
    fits_above, fits_below = (_stands_for(values, near, tolerance) for near in (above, below))
    return np.where(fits_above, above, np.where(fits_below, below, values)), fits_above | fits_below


def _stands_for(values: Floats, near: Floats, tolerance: float) -> Array:
    """One whole number is never the rounding of another."""
    are_whole = (values % 1 == 0) & (near % 1 == 0)
    return np.asarray(np.abs(near - values) <= np.where(are_whole, 0, tolerance * np.abs(near)))
