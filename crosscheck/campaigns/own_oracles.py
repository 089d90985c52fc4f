"""Two judges that only a campaign has: the planted answer, and the way through a file."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TypeAlias

import numpy as np

from ...core.betti import BettiNumbers
from ...core.errors import InputError
from ...core.fields import Field
from ...core.firep import FIRep
from ...core.grades import Grid
from ...core.matrix import GradedMatrix
from ...formats.scc import firep_text, scc_text
from ...oracles.protocol import NOTHING_TO_JUDGE, Claim, Finding, Limits, Traits, refutation, traits_of
from ..foreign import ForeignClaim
from ..invariants import inhomogeneity, matrix_difference, table_difference, tables_of
from ..registry import is_oracle, oracle_named
from ..rounding.cancelling import minimised
from ..subjects import OurEngine

Reader: TypeAlias = Callable[[Path, Field], FIRep]


@dataclass(frozen=True)
class Planted:
    """This oracle compares an answer with the one that the generator hid in the input."""

    matrix: GradedMatrix | None
    betti: BettiNumbers | None
    name, traits = "planted", Traits(judges_by_products=False, needs_its_generator=True)

    def judge(self, rep: FIRep, claim: Claim, limits: Limits) -> Finding:
        if self.matrix is None and self.betti is None:
            return Finding("skipped", "This generator plants no answer.")
        if not tables_of(claim):
            return NOTHING_TO_JUDGE
        planted = Claim(self.matrix, self.betti)
        if isinstance(claim, ForeignClaim) and claim.is_regraded:
            if self.matrix is None:
                return Finding(
                    "skipped", "Rounding merged grades, and the planted Betti numbers do not say what cancels."
                )
            planted = _rounded(self.matrix, rep.grid)
        fault = (
            table_difference(tables_of(claim), tables_of(planted), rep.grid)
            or inhomogeneity(claim)
            or matrix_difference(claim.presentation, planted.presentation)
        )
        if fault:
            return Finding("disagree", f"Beside the planted answer, {fault}.")
        return Finding(
            "agree", "The answer matches the planted one.", statements={"presentation": "evidence", "betti": "evidence"}
        )


def _rounded(matrix: GradedMatrix, grid: Grid) -> Claim:
    """Minimises a presentation on a coarser grid, which has the first of each run of merged values."""
    to_x, to_y = (
        np.searchsorted(coarse.ascending, fine.ascending, "right") - 1
        for coarse, fine in ((grid.x, matrix.grid.x), (grid.y, matrix.grid.y))
    )
    return minimised(Claim(matrix.regraded(grid, to_x, to_y)))


@dataclass(frozen=True)
class Files:
    """Writes the input as scc2020 and as a firep, and reads each back."""

    read: Reader
    name, traits = "files", Traits(tries_our_files=True)

    def judge(self, rep: FIRep, claim: Claim, limits: Limits) -> Finding:
        for format, text in (("scc2020", scc_text([rep.f, rep.g], False)), ("firep", firep_text(rep.f, rep.g))):
            try:
                again = through_file("".join(text), rep.field, self.read)
            except InputError as error:
                return refutation("files", f"What we wrote as {format} was refused: {error.cause}.")
            if _content(again) != _content(rep):
                return refutation("files", f"The input is not the same after being written as {format} and read.")
        detail = "The input is the same after being written and read, as scc2020 and as a firep."
        return Finding("agree", detail, statements={})


@cache
def traits_named(name: str) -> Traits:
    """Returns the traits of the oracle with this name. A user's oracle has the default ones."""
    own = next((kind for kind in (Planted, Files) if kind.name == name), None)
    return traits_of(own or (is_oracle(name) and oracle_named(name, OurEngine("auto"))))


def through_file(text: str, field: Field, read: Reader) -> FIRep:
    with tempfile.TemporaryDirectory(prefix="bigraded-") as folder:
        path = Path(folder, "input")
        path.write_text(text, encoding="utf-8")
        return read(path, field)


def _content(rep: FIRep) -> tuple[object, ...]:
    """Returns what a file must keep of an FI-Rep. A reader may leave out rows of g that nothing uses."""
    starts, rows, values = rep.g.columns
    g = starts.tolist(), np.unique(rows, return_inverse=True)[1].tolist(), values.tolist()
    return rep.f, g, rep.grid.x.reversed, rep.grid.y.reversed
