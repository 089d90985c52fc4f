"""The ways in which an answer may have been rounded, and what each makes of the input and of the answer."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...core.arrays import Array, Floats
from ...core.firep import FIRep
from ...core.grades import Axis, Grid
from ...oracles.protocol import Claim
from .cancelling import Canceller, Move
from .decimals import have_digits
from .matching import EXACT, Match, Rule, exactly, to_digits, within
from .rivet_distances import DIGITS, rebuilt_as_rivet

# A value with no more digits was written by someone, and not computed from distances.
_WRITTEN_DIGITS = 12


@dataclass(frozen=True)
class Reading:
    """One way to understand an answer's grades."""

    rep: FIRep
    answer: Claim  # on a grid of the values that it uses, in the input's directions
    x: Match
    y: Match

    @property
    def strays(self) -> int:
        return self.x.strays + self.y.strays

    @property
    def rounding(self) -> str:
        """In words; empty if there is none."""
        if self.x.rounding and self.x.rounding == self.y.rounding:
            return f"grades {self.x.rounding}"
        return " and ".join(f"{name} {m.rounding}" for name, m in (("x", self.x), ("y", self.y)) if m.rounding)

    @property
    def moved(self) -> int:
        """How many of the answer's values are replaced."""
        grid = grid_of(self.answer)
        return sum(
            int(np.count_nonzero(m.theirs != axis.ascending)) for m, axis in ((self.x, grid.x), (self.y, grid.y))
        )

    def is_like(self, other: Reading) -> bool:
        pairs = zip((*self.x[:2], *self.y[:2]), (*other.x[:2], *other.y[:2]), strict=True)
        return self.rep is other.rep and all(np.array_equal(mine, theirs) for mine, theirs in pairs)

    def canceller(self) -> Canceller:
        """With a common grid, which also has the answer's values that stand for none of the input's."""
        (x, our_x, their_x), (y, our_y, their_y) = _common(self.rep.grid.x, self.x), _common(self.rep.grid.y, self.y)
        grid = self.rep.grid if Grid(x, y) == self.rep.grid else Grid(x, y)
        return Canceller(self.rep, Move(grid, our_x, our_y), self.answer, Move(grid, their_x, their_y))


def readings(rep: FIRep, answer: Claim, tolerance: float, digits: int | None) -> Iterator[Reading]:
    """In order of preference. A `tolerance` above `EXACT` means that the answer may be RIVET's."""
    if tolerance > EXACT:
        yield from _rivets(rep, answer, tolerance)
    elif digits is None:
        yield _reading(rep, answer, [exactly], [exactly])
    for truncate in (False, True) if digits else ():
        rule = partial(to_digits, least=digits or 0, truncate=truncate)
        yield _reading(rep, answer, [rule], [rule])


def _rivets(rep: FIRep, answer: Claim, tolerance: float) -> Iterator[Reading]:
    """RIVET truncates only Euclidean distances. But its own functions, and its bins, are computed from those."""
    x_rules, y_rules = (_rules_for(axis, tolerance) for axis in (rep.grid.x, rep.grid.y))
    # With Betti numbers we have its whole axis, which tells what it did even where the answer uses little of it.
    ours, theirs = rep.grid.y.ascending, grid_of(answer).y.ascending
    if not exactly(ours, theirs).strays:
        yield _reading(rep, answer, x_rules, [exactly])
        if len(ours) == len(theirs):
            return
    rebuilt, are_short = rebuilt_as_rivet(rep), have_digits(theirs[theirs < 10**DIGITS], DIGITS)
    if rebuilt and (are_short or not exactly(rebuilt.grid.y.ascending, theirs).strays):  # the edges of bins are longer
        reading = _reading(rebuilt, answer, x_rules, [exactly])
        yield replace(reading, y=reading.y._replace(rounding="truncated to 7 significant digits, as RIVET does"))
        if len(rebuilt.grid.y) == len(theirs) and not exactly(rebuilt.grid.y.ascending, theirs).strays:
            return
    yield _reading(rep, answer, x_rules, [_truncated, *y_rules])


def _rules_for(axis: Axis, tolerance: float) -> list[Rule]:
    return [exactly] if have_digits(axis.values, _WRITTEN_DIGITS) else [exactly, partial(within, tolerance=tolerance)]


def _truncated(known: Floats, values: Floats) -> Match:
    """Whole numbers stay, however long."""
    if not np.any(known % 1):
        return exactly(known, values)
    # A hair under a power of ten, RIVET's logarithm rounds up, and it keeps six nines in place of seven.
    mended = values.copy()
    for power in range(-20, DIGITS):
        mended[values == float(f"0.999999e{power}")] = float(f"0.9999999e{power}")
    return min((to_digits(known, v, DIGITS, truncate=True) for v in (values, mended)), key=lambda match: match.strays)


def _reading(rep: FIRep, answer: Claim, x_rules: list[Rule], y_rules: list[Rule]) -> Reading:
    own = grid_of(answer)
    x_axis, to_x, x = _matched(rep.grid.x, own.x, in_use(answer, 0), x_rules)
    y_axis, to_y, y = _matched(rep.grid.y, own.y, in_use(answer, 1), y_rules)
    return Reading(rep, Move(Grid(x_axis, y_axis), to_x, to_y).claim(answer), x, y)


def _matched(ours: Axis, theirs: Axis, used: Array, rules: list[Rule]) -> tuple[Axis, Array, Match]:
    """The axis of the values in use, the place on it of each of the answer's ranks, and the first best match.

    Both ascend once a reversed one is negated, which is how RIVET and mpfree see them. But an answer that
    keeps the units of a reversed axis, and only fails to say so, is understood too.
    """
    known, values = ours.ascending, theirs.ascending[used]
    signs = (1, -1) if ours.reversed and not theirs.reversed else (1,)
    tries = ((sign, rule(known, sign * values[::sign])) for rule in rules for sign in signs)
    sign, match = min(tries, key=lambda tried: tried[1].strays)
    places = np.zeros(len(theirs), np.int64)
    places[used] = np.arange(len(used))[::sign]
    return _with_values(ours, sign * values[::sign]), places, match


def _common(axis: Axis, match: Match) -> tuple[Axis, Array, Array]:
    values = np.union1d(match.ours, match.theirs)
    return _with_values(axis, values), np.searchsorted(values, match.ours), np.searchsorted(values, match.theirs)


def _with_values(axis: Axis, ascending: Floats) -> Axis:
    return replace(axis, values=-ascending if axis.reversed else ascending)


def grid_of(claim: Claim) -> Grid:
    part = claim.presentation or claim.betti
    assert part is not None
    return part.grid


def in_use(claim: Claim, axis: int) -> Array:
    """The ranks on one axis that the claim's grades have."""
    matrices = [matrix for matrix in (claim.presentation, claim.syzygies) if matrix]
    tables = claim.betti.ranks if claim.betti else [r for m in matrices for r in (m.row_ranks, m.column_ranks)]
    return np.unique(np.concatenate(tables)[:, axis])
