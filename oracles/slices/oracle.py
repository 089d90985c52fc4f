"""Judging a claim along one path after another, and saying how much that covered."""

from __future__ import annotations

import time
from collections.abc import Iterable

from ...core.firep import FIRep
from ...core.runtime.jit import worth_compiling
from ...core.runtime.progress import stage
from ..protocol import Claim, Finding, Limits
from . import faults
from .effort import Effort, OutOfTimeError, OverrunError
from .graph import OffGridError
from .matrices import FIRepSlicer, PresentationSlicer
from .pairing import bytes_needed
from .paths import Path
from .rips import RipsSlicer, obstacle
from .routes import Routes, all_hooks, hook_count

# The budget, in nominal seconds, grows with the number of cells between these bounds.
_LEAST_BUDGET, _BUDGET_A_CELL, _MOST_BUDGET = 1.0, 3e-5, 15.0

# Nominal seconds for choosing and comparing a path, and more for each Betti grade.
_PATH, _BETTI_GRADE = 5e-4, 4e-7

# The paths that are followed even when every Betti grade has been met. The fewest include one of each kind.
_FEWEST_PATHS, _CELLS_A_PATH, _ENOUGH_PATHS = 11, 3, 200

# Paths that may overrun, each shorter than the last, before the oracle gives up with nothing compared.
_MOST_ATTEMPTS = 12


class SlicesOracle:
    """Compares the input and the claim as 1-parameter modules along monotone paths: evidence, not proof."""

    name = "slices"

    def judge(self, rep: FIRep, claim: Claim, limits: Limits) -> Finding:
        deadline = time.monotonic() + limits.seconds
        presentation, betti = claim.presentation, claim.betti
        if presentation is None and betti is None:
            return Finding("skipped", "The claim has no presentation and no Betti numbers.")
        if presentation is not None:
            fault = faults.entry_fault(presentation)
            if fault is None and betti is not None:
                fault = faults.grade_fault(presentation, betti)
            if fault:
                return Finding("disagree", fault)
        try:
            return _Survey(rep, claim, limits, deadline).run()
        except OffGridError as error:
            return Finding("disagree", f"{error} The FI-Rep is not that of the data.")
        except _TooLargeError as error:
            return Finding("skipped", str(error))


class _TooLargeError(Exception):
    pass


class _Survey:
    """One run of the oracle."""

    def __init__(self, rep: FIRep, claim: Claim, limits: Limits, deadline: float) -> None:
        self._rep, self._claim, self._limits = rep, claim, limits
        cells = sum(rep.sizes)
        if rep.origin is not None:
            cells = max(cells, len(rep.origin.function) ** 2 // 2)
        budget = min(max(_LEAST_BUDGET, _BUDGET_A_CELL * cells), _MOST_BUDGET, limits.seconds / 3)
        self._effort = Effort(budget, deadline)
        self._wanted = min(max(_FEWEST_PATHS, cells // _CELLS_A_PATH), _ENOUGH_PATHS)
        self._exhaustive = hook_count(rep.grid.shape) <= self._wanted
        self._followed = self._cut_short = 0
        self._out_of_time = False
        self._prepare_slicers()
        self._routes = Routes(rep, claim, limits.seed)

    def _prepare_slicers(self) -> None:
        rep, presentation, memory = self._rep, self._claim.presentation, self._limits.memory
        hindrance = obstacle(rep.field) if rep.origin is not None else None
        origin = None if hindrance else rep.origin
        matrices = [rep.f, rep.g] if origin is None else []
        matrices += [] if presentation is None else [presentation]
        steps = sum(m.terms + sum(m.shape) for m in matrices) * self._wanted // 10
        compile_it = rep.field.fits_word and worth_compiling(steps)
        needed = sum(bytes_needed(matrix, compile_it) for matrix in matrices)
        if needed > memory:
            raise _TooLargeError(
                f"Reducing this input over {rep.field} needs about {needed / 1e6:,.3g} MB, "
                f"and the limit is {memory / 1e6:,.3g} MB."
            )
        spare = memory - needed
        self._input: FIRepSlicer | RipsSlicer
        if origin is None:
            self._input = FIRepSlicer(rep, compile_it, spare)
            self._source = "the oracle's own reduction of the FI-Rep"
            self._source += f", not from the data, since {hindrance}" if hindrance else ""
        else:
            self._input = RipsSlicer(origin, rep.grid, rep.field, spare)
            data = "distances" if origin.points is None else "points"
            self._source = f"GUDHI {self._input.version}, working on the {data} themselves"
        self._claimed = None if presentation is None else PresentationSlicer(presentation, compile_it, spare)

    def run(self) -> Finding:
        try:
            fault = self._follow(all_hooks(self._rep.grid.shape) if self._exhaustive else self._routes)
        except OutOfTimeError:
            fault, self._out_of_time = None, True
        if fault:
            return Finding("disagree", f"{fault} The input's side came from {self._source}.")
        if self._followed:
            return Finding("agree", self._summary(), checked_building=isinstance(self._input, RipsSlicer))
        limits = f"{self._limits.seconds:g} s and {self._limits.memory / 1e6:,.0f} MB"
        return Finding("skipped", f"No path could be followed within the limits of {limits}.")

    def _follow(self, paths: Iterable[Path]) -> str | None:
        effort = self._effort
        with stage("Comparing barcodes along paths", 100) as report:
            for number, path in enumerate(paths):
                effort.charge(_PATH + _BETTI_GRADE * len(self._routes.grades))
                try:
                    if fault := self._compare(path, self._allowance(number)):
                        return fault
                except OverrunError:
                    if not self._followed and number >= _MOST_ATTEMPTS:
                        break
                if self._followed and (effort.spent >= effort.budget or self._has_seen_enough()):
                    break
                report(int(100 * min(1, effort.spent / effort.budget)))
        return None

    def _allowance(self, number: int) -> float:
        """A few long paths and many short ones: most Betti grades of Rips input lie at small distances."""
        if number == 0 or self._exhaustive:
            return self._effort.most_for_a_path
        return max(0.02, self._effort.budget / (16 if number % 7 == 1 else 200))

    def _has_seen_enough(self) -> bool:
        return not self._exhaustive and self._followed >= self._wanted and bool(self._routes.covered.all())

    def _compare(self, path: Path, allowance: float) -> str | None:
        betti = self._claim.betti
        if self._claimed is not None:
            path = self._claimed.trim(path)
        path = self._input.trim(path, min(allowance, self._effort.most_for_a_path))
        if path.end == 0 and not path.is_whole:  # one grade is no path
            raise OverrunError
        truth = self._input.barcode(path, self._effort)
        fault = None
        if self._claimed is not None:
            claimed, redundant = self._claimed.barcode(path, self._effort)
            fault = faults.barcode_fault(truth, claimed, path, self._rep.grid)
            fault = fault or faults.relation_fault(self._claimed.matrix, redundant, "follows from the others")
        if fault is None and betti is not None:
            fault = faults.hilbert_fault(truth, betti, path)
        self._routes.record(path)
        self._followed += 1
        self._cut_short += not path.is_whole
        return fault

    def _summary(self) -> str:
        presentation, betti, covered = self._claim.presentation, self._claim.betti, self._routes.covered
        parts = ["the presentation's barcode"] * (presentation is not None)
        parts += ["the Betti numbers' Hilbert function"] * (betti is not None)
        paths = f"{self._followed} monotone path{'s' * (self._followed != 1)}"
        notes = [f"{self._cut_short} stopped early to fit the limits"] * bool(self._cut_short)
        notes += ["then time ran out"] * self._out_of_time
        paths += f" ({'; '.join(notes)})" if notes else ""
        everywhere = self._exhaustive and not notes and self._followed == hook_count(self._rep.grid.shape)
        extent = "every pair of comparable grades" if everywhere else "a sample of the grid"
        whole = ""
        if presentation is not None:
            whole = "The whole presentation is homogeneous, with no unit entry"
            whole += ", and has the grades of β₀ and β₁; the" if betti is not None else "; the"
        return (
            f"Evidence, not proof: {' and '.join(parts)} matched the input's along {paths}, through {extent} "
            f"and {int(covered.sum()):,} of the {len(covered):,} Betti grades. "
            f"{whole or 'The'} input's side came from {self._source}."
        )
