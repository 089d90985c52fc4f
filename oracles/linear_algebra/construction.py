"""A claim against the subcomplexes that its FI-Rep was built from, which checks the construction too."""

from __future__ import annotations

from dataclasses import replace
from itertools import combinations

import numpy as np

from ...core.arrays import Array
from ...core.betti import BettiNumbers
from ...core.firep import FIRep
from ...core.grades import Grid
from ...core.matrix import GradedMatrix
from ...core.sparse import SparseColumns
from ..protocol import BUILDING, Claim, Finding, Limits, refutation
from . import plan
from .arithmetic import Arithmetic, OutOfTimeError
from .inspection import Inspection
from .lines import Frame, dense_columns
from .origins import COMPLEXES, Complex, OversizeError, Simplex, is_blurred
from .placement import MisbuiltError
from .ranks import RankComparison
from .subcomplexes import SubcomplexHomology, entry_table

# It plans for at most this work on all lines and on ranks between them. The clock ends what was planned wrongly.
_MOST_WORK, _MOST_PAIR_WORK, _MOST_SECONDS = 2 * plan.WORK_PER_SECOND, plan.WORK_PER_SECOND / 4, 5.0


def judge_construction(rep: FIRep, claim: Claim, limits: Limits, budget: float) -> Finding | None:
    """None if the FI-Rep has no recipe. The claim must have no structural fault."""
    if rep.recipe is None:
        return None
    if rep.recipe.datatype not in COMPLEXES:
        return _unchecked(f"this oracle does not go back to data of the kind {rep.recipe.datatype}")
    if claim.presentation is None and claim.betti is None:
        return _unchecked("that takes a presentation or Betti numbers")
    has_cycles = rep.simplices is not None and claim.presentation is not None
    claim = Claim(claim.presentation, claim.betti, claim.cycles if has_cycles else None)
    comparison, complex_ = _Comparison(rep, limits, budget), None
    try:
        complex_ = COMPLEXES[rep.recipe.datatype](rep.recipe, rep.grid)
        compared = comparison.with_complex(complex_, claim)
    except MisbuiltError as fault:
        if is_blurred(rep.recipe):
            return _unchecked("the points are too far from the origin, and one reading of their distances differs")
        if complex_ is not None and complex_.is_in_doubt:
            return _unchecked("a value lies within rounding of the end of a bin, and one reading of it differs")
        lead = "The claim showed no fault against the FI-Rep, but does not fit the subcomplexes it was built from."
        return refutation(BUILDING, f"{lead} {fault}")
    except OversizeError:
        return _unchecked("the bifiltration is too large")
    except OutOfTimeError:
        return _unchecked("time ran out")
    return Finding("agree", f"The construction was checked too, on the subcomplexes at all grades: {compared}.")


def _unchecked(reason: str) -> Finding:
    return Finding("skipped", f"The construction was not checked: {reason}.")


class _Comparison:
    """Each comparison returns words for what it compared, or raises `MisbuiltError`."""

    def __init__(self, rep: FIRep, limits: Limits, budget: float) -> None:
        self.rep, self.limits, self.budget = rep, limits, min(budget, _MOST_WORK)
        self.arithmetic = Arithmetic(rep.field.characteristic, limits.seed, min(limits.seconds, _MOST_SECONDS))

    def with_complex(self, complex_: Complex, claim: Claim) -> str:
        claim = _regraded(claim, self.rep.grid, complex_.grid)
        homology = self._homology(complex_, claim)
        if claim.cycles is not None:
            claim = replace(claim, cycles=self._on_simplices(claim.cycles, complex_))
            _require_cycles(claim, homology, complex_.chains.simplices)
        inspection = Inspection(homology, claim)
        for line in range(homology.frame.line_count):
            self.arithmetic.heed_deadline()
            if fault := inspection.first_fault(line):
                raise MisbuiltError(fault[1])
        numbers = "Hilbert function and Betti numbers"
        if claim.cycles is not None:
            return f"{numbers}, and the cycles give an isomorphism"
        if claim.presentation is None:
            return numbers
        return f"{numbers}, and {self._ranks(homology, inspection, claim.presentation)}"

    def _homology(self, complex_: Complex, claim: Claim) -> SubcomplexHomology:
        layers = (complex_.faces, complex_.chains, complex_.cofaces)
        claimed = [ranks for _, ranks, _ in plan.claimed_betti_tables(claim)]
        frame = Frame(complex_.grid, [layer.births for layer in layers] + claimed)
        sizes = [len(layer.simplices) for layer in layers]
        if plan.subcomplex_bytes(self.rep, claim, sizes, frame.line_count) > self.limits.memory:
            raise OversizeError
        # Even filling in the tables is work.
        if plan.table_work(sizes, frame.line_count) > self.budget:
            raise OversizeError
        tables = [entry_table(layer, frame) for layer in layers]
        if plan.subcomplex_work(self.rep, claim, frame, tables) > self.budget:
            raise OversizeError
        return SubcomplexHomology(complex_, tables, frame, self.arithmetic)

    def _on_simplices(self, cycles: GradedMatrix, complex_: Complex) -> GradedMatrix:
        """The cycles with a row for each simplex of the complex. The rows' grades mean nothing."""
        assert self.rep.simplices is not None
        numbers = {simplex: number for number, simplex in enumerate(complex_.chains.simplices)}
        starts, rows, values = cycles.columns
        places, signs = [], []
        for entry, vertices in enumerate(self.rep.simplices[rows].tolist()):
            if (simplex := tuple(sorted(vertices))) not in numbers:
                column = cycles.columns.column_of(entry)
                raise MisbuiltError(_absent(cycles, column, simplex))
            places.append(numbers[simplex])
            signs.append((-1) ** sum(a > b for a, b in combinations(vertices, 2)))
        columns = SparseColumns(starts, np.array(places, np.int32), values * np.array(signs, np.int64))
        return replace(cycles, written=columns, row_ranks=np.zeros((len(numbers), 2), np.int32))

    def _ranks(self, homology: SubcomplexHomology, inspection: Inspection, presentation: GradedMatrix) -> str:
        assert inspection.presentation is not None
        ranks = RankComparison(homology, inspection.presentation, inspection.rows)
        lines = list(range(homology.frame.line_count))
        for line in lines:
            ranks.note(line)
        shape = (len(homology.boundary), len(homology.boundaries(len(lines) - 1).levels))
        count = min(self.budget, _MOST_PAIR_WORK) / plan.pair_work(self.rep, presentation, shape)
        pairs = plan.choose_pairs(lines, count, self.limits.seed)
        for source, target in pairs:
            self.arithmetic.heed_deadline()
            if fault := ranks.first_fault(source, target):
                raise MisbuiltError(fault)
        total = len(lines) * (len(lines) + 1) // 2
        if len(pairs) == total:
            return "ranks between all pairs of grades"
        return f"ranks between a sample of {len(pairs):,} of the {total:,} pairs of lines"


def _require_cycles(claim: Claim, homology: SubcomplexHomology, simplices: list[Simplex]) -> None:
    """Each must lie in the subcomplex at its own grade, and have no boundary."""
    assert claim.cycles is not None
    cycles, arithmetic = claim.cycles, homology.arithmetic
    vectors = dense_columns(cycles, arithmetic)
    for column, (line, level) in enumerate(zip(*homology.frame.place(cycles.column_ranks), strict=True)):
        if (is_absent := (vectors[column] != 0) & (homology.entries(line) > level)).any():
            raise MisbuiltError(_absent(cycles, column, simplices[is_absent.argmax()]))
    if (has_boundary := (arithmetic.product(vectors, homology.boundary) != 0).any(axis=1)).any():
        column = int(has_boundary.argmax())
        grade = cycles.grid.describe(cycles.column_ranks[column])
        raise MisbuiltError(f"At {grade}, the simplices of cycle {column} have a boundary that is not zero.")


def _absent(cycles: GradedMatrix, column: int, simplex: Simplex) -> str:
    grade = cycles.grid.describe(cycles.column_ranks[column])
    return f"At {grade}, cycle {column} uses the simplex {simplex}, which is not among the chains there."


def _regraded(claim: Claim, grid: Grid, finer: Grid) -> Claim:
    if finer == grid:
        return claim
    to_x: Array = finer.x.ascending.searchsorted(grid.x.ascending)
    to_y: Array = finer.y.ascending.searchsorted(grid.y.ascending)
    presentation, cycles = (part and part.regraded(finer, to_x, to_y) for part in (claim.presentation, claim.cycles))
    if claim.betti is None:
        return Claim(presentation, None, cycles)
    b0, b1, b2 = (np.column_stack([to_x[table[:, 0]], to_y[table[:, 1]]]) for table in claim.betti.ranks)
    return Claim(presentation, BettiNumbers((b0, b1, b2), finer, claim.betti.field), cycles)
