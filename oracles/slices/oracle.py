"""Judging a claim along one path after another, and saying how much that covered."""

from __future__ import annotations

import time
from collections.abc import Iterable

from ...core.firep import FIRep, RipsOrigin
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

# GUDHI gets what the FI-Rep's own paths have left of the budget, and at least this share.
_LEAST_FOR_THE_DATA = 1 / 3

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
            return _surveyed(rep, claim, limits, deadline)
        except _DisagreementError as fault:
            return Finding("disagree", str(fault))
        except OffGridError as error:
            return Finding("disagree", f"{error} The FI-Rep is not that of the data.")


class _DisagreementError(Exception):
    """Ends the oracle at its first fault."""


def _surveyed(rep: FIRep, claim: Claim, limits: Limits, deadline: float) -> Finding:
    """Against the FI-Rep, in a way that does not depend on whether GUDHI is installed; then against the data."""
    effort = Effort(_budget(sum(rep.sizes), limits), deadline)
    own = _Survey(rep, None, claim, limits, effort).run()
    if rep.origin is None:
        return own
    if hindrance := obstacle(rep.field):
        remark = f"{own.detail.removesuffix('.')}, not from the data, since {hindrance}."
        return Finding("agree", remark) if own.status == "agree" else own
    whole = _budget(_cells(rep), limits)
    rest = Effort(max(whole - effort.spent, _LEAST_FOR_THE_DATA * whole), deadline)
    survey = _Survey(rep, rep.origin, claim, limits, rest)
    data = survey.run()
    if data.status != "agree":
        return Finding(own.status, f"{own.detail} The data were not compared. {data.detail}")
    if own.status != "agree":
        detail = f"{data.detail} The FI-Rep's matrices were not compared. {own.detail}"
    else:
        detail = f"{own.detail} It also matched {survey.source}, along {survey.coverage()}."
    return Finding("agree", detail, checked_building=True)


def _cells(rep: FIRep) -> int:
    return max(sum(rep.sizes), 0 if rep.origin is None else len(rep.origin.function) ** 2 // 2)


def _budget(cells: int, limits: Limits) -> float:
    return min(max(_LEAST_BUDGET, _BUDGET_A_CELL * cells), _MOST_BUDGET, limits.seconds / 3)


class _Survey:
    """The claim against the FI-Rep's matrices, or against the data if `origin` is given."""

    def __init__(self, rep: FIRep, origin: RipsOrigin | None, claim: Claim, limits: Limits, effort: Effort) -> None:
        self._rep, self._origin, self._claim, self._limits, self._effort = rep, origin, claim, limits, effort
        self._wanted = min(max(_FEWEST_PATHS, _cells(rep) // _CELLS_A_PATH), _ENOUGH_PATHS)
        self._exhaustive = hook_count(rep.grid.shape) <= self._wanted
        self._followed = self._cut_short = 0
        self._out_of_time = False
        self._routes = Routes(rep, claim, limits.seed)

    def run(self) -> Finding:
        """It agrees or skips; a fault is raised."""
        rep, presentation, memory = self._rep, self._claim.presentation, self._limits.memory
        matrices = [rep.f, rep.g] if self._origin is None else []
        matrices += [] if presentation is None else [presentation]
        steps = sum(m.terms + sum(m.shape) for m in matrices) * self._wanted // 10
        compile_it = rep.field.fits_word and worth_compiling(steps)
        needed = sum(bytes_needed(matrix, compile_it) for matrix in matrices)
        if needed > memory:
            need = f"Reducing this input over {rep.field} needs about {needed / 1e6:,.3g} MB"
            return Finding("skipped", f"{need}, and the limit is {memory / 1e6:,.3g} MB.")
        try:
            self._effort.charge(0)  # an earlier survey may have used up the time
            self._prepare_slicers(compile_it, memory - needed)
            if fault := self._follow(all_hooks(rep.grid.shape) if self._exhaustive else self._routes):
                raise _DisagreementError(f"{fault} The input's side came from {self.source}.")
        except OutOfTimeError:
            self._out_of_time = True
        if self._followed:
            return Finding("agree", self._summary())
        limits = f"{self._limits.seconds:g} s and {memory / 1e6:,.0f} MB"
        return Finding("skipped", f"No path could be followed within the limits of {limits}.")

    def _prepare_slicers(self, compile_it: bool, spare: int) -> None:
        rep, origin, presentation = self._rep, self._origin, self._claim.presentation
        self._input: FIRepSlicer | RipsSlicer
        if origin is None:
            self._input = FIRepSlicer(rep, compile_it, spare)
            self.source = "the oracle's own reduction of the FI-Rep"
        else:
            self._input = RipsSlicer(origin, rep.grid, rep.field, spare)
            data = "distances" if origin.points is None else "points"
            self.source = f"GUDHI {self._input.version}, working on the {data} themselves"
        self._claimed = None if presentation is None else PresentationSlicer(presentation, compile_it, spare)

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

    def coverage(self) -> str:
        covered = self._routes.covered
        paths = f"{self._followed} monotone path{'s' * (self._followed != 1)}"
        notes = [f"{self._cut_short} stopped early to fit the limits"] * bool(self._cut_short)
        notes += ["then time ran out"] * self._out_of_time
        paths += f" ({'; '.join(notes)})" if notes else ""
        everywhere = self._exhaustive and not notes and self._followed == hook_count(self._rep.grid.shape)
        extent = "every pair of comparable grades" if everywhere else "a sample of the grid"
        return f"{paths}, through {extent} and {int(covered.sum()):,} of the {len(covered):,} Betti grades"

    def _summary(self) -> str:
        presentation, betti = self._claim.presentation, self._claim.betti
        parts = ["the presentation's barcode"] * (presentation is not None)
        parts += ["the Betti numbers' Hilbert function"] * (betti is not None)
        whole = ""
        if presentation is not None:
            whole = "The whole presentation is homogeneous, with no unit entry"
            whole += ", and has the grades of β₀ and β₁; the" if betti is not None else "; the"
        return (
            f"Evidence, not proof: {' and '.join(parts)} matched the input's along {self.coverage()}. "
            f"{whole or 'The'} input's side came from {self.source}."
        )
