"""The statement that a module has these barcodes along these lines."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from ..core.arrays import Array, Floats
from ..core.barcodes import Line
from ..core.errors import InputError
from ..core.firep import FIRep
from ..core.grades import Axis, Grid
from ..core.intake.floats import format_number
from ..core.matrix import GradedMatrix
from ..core.results import Barcode
from ..core.sparse import SparseColumns, ones
from ..core.statements.statement import Invariant, Move
from ..formats.rivet_output import is_barcodes, read_barcodes
from ..formats.source import Source
from .claims import certified

# How far, relatively, the end of a bar may be off: after a few operations on floats, and as RIVET prints it.
_IN_FLOAT64, _IN_FLOAT32, _RIVETS_DIGITS = 1e-13, 1e-6, 6


class _Slice(NamedTuple):
    """The line reaches the grade (x, y) at the least t with base + t·direction ≥ (x, y), reversed axes negated."""

    name: str
    base: Floats
    direction: Floats
    bars: Floats  # rows of birth, death and count
    steepness: float = 1.0  # how much an error in the line's angle is magnified


@dataclass(frozen=True, eq=False)
class Barcodes(Invariant):
    kind, follows_from = "barcodes", "presentation"

    slices: tuple[_Slice, ...]
    tolerance: float

    @classmethod
    def in_file(cls, source: Source) -> Self | None:
        """Reads what `rivet_console --barcodes` prints."""
        is_there = not source.is_npy and is_barcodes(source)
        found = cls.in_object(read_barcodes(source)) if is_there else None
        return found and found.to_digits(_RIVETS_DIGITS)

    @classmethod
    def in_object(cls, thing: Any) -> Self | None:
        """Takes a list whose items are `Barcode`s, or triples (basepoint, direction, bars) as multipers has them."""
        items = [thing] if isinstance(thing, Barcode) else thing
        if not (isinstance(items, list | tuple) and items and all(map(_is_barcode, items))):
            return None
        is_narrow = any(
            getattr(part, "dtype", None) == np.float32 for item in items if type(item) is tuple for part in item
        )
        slices = tuple(_as_rivet(item) if isinstance(item, Barcode) else _as_multipers(*item) for item in items)
        for name, _, _, bars, _ in slices:
            if np.isnan(bars).any() or (bars[:, 0] > bars[:, 1]).any() or (bars[:, 2] < 0).any():
                raise InputError(f"a bar along {name} has a NaN, ends before it begins, or has a negative count")
        return cls(None, None, slices, _IN_FLOAT32 if is_narrow else _IN_FLOAT64)

    def moved(self, move: Move) -> Self:
        return self

    def to_digits(self, digits: int) -> Self:
        return replace(self, tolerance=max(self.tolerance, 10.0 ** (1 - digits)))

    @property
    def rounding(self) -> str:
        return (
            f"The ends of bars were matched within {self.tolerance:.0e}, relatively, and shorter bars may be missing."
        )

    def fault(self, proved: GradedMatrix) -> str | None:
        for line in self.slices:
            true = _bars(proved, line)
            # A time is a difference of coordinates, so its error goes by the size of those.
            is_moving = line.direction > 0
            scale = float(np.abs(line.base[is_moving] / line.direction[is_moving]).max())
            sides = ((line.bars, true, "the answer", "the module"), (true, line.bars, "the module", "the answer"))
            for bars, others, one, other in sides:
                if (bar := _unmatched(bars, others, scale, self.tolerance * line.steepness)) is not None:
                    ends = ", ".join(map(format_number, bar[:2]))
                    return f"Along {line.name}, {one} has the bar [{ends}) more often than {other}."
        return None


def _is_barcode(item: object) -> bool:
    return isinstance(item, Barcode) or (type(item) is tuple and len(item) == 3 and np.shape(item[0]) == (2,))


def _as_rivet(barcode: Barcode) -> _Slice:
    """Converts RIVET's barcode, whose times are lengths from where a slanted line enters the first quadrant."""
    line = Line(barcode.angle, barcode.offset)
    name, angle = f"the line {line.angle:g} {line.offset:g}", math.radians(line.angle)
    bars = np.array(barcode.bars, np.float64).reshape(-1, 3)
    if angle == 0 or line.angle == 90:
        base, direction = ((0, line.offset), (1, 0)) if angle == 0 else ((-line.offset, 0), (0, 1))
        return _Slice(name, np.array(base, np.float64), np.array(direction, np.float64), bars)
    cos, sin = math.cos(angle), math.sin(angle)
    base = (0, line.offset / cos) if line.offset >= 0 else (-line.offset / sin, 0)
    return _Slice(name, np.array(base), np.array([cos, sin]), bars, 1 + angle * sin / cos / 2)


def _as_multipers(basepoint: Any, direction: Any, bars: Any) -> _Slice:
    try:
        base, step, ends = (
            np.array(part, np.float64) for part in (basepoint, (1, 1) if direction is None else direction, bars)
        )
    except (TypeError, ValueError) as error:
        raise InputError(f"a barcode's basepoint, direction and bars must be arrays of numbers: {error}") from None
    if step.shape != (2,) or not (np.isfinite([base, step]).all() and step.min() >= 0 < step.max()):
        raise InputError("a line needs a finite basepoint, and a direction (dx, dy) that is not zero or negative")
    if ends.size and ends.shape[1:] != (2,):
        raise InputError(f"the bars along a line have the shape (n, 2), not {ends.shape}; give those of one degree")
    name = "the line through ({}, {}) with direction ({}, {})".format(*map(format_number, [*base, *step]))
    return _Slice(name, base, step, np.column_stack([ends.reshape(-1, 2), np.ones(ends.size // 2)]))


def _bars(presentation: GradedMatrix, line: _Slice) -> Floats:
    """Returns the true bars, as the checker proves them.

    Give generator i a relation at (its birth, 0), and put each column at (0, its time). That module is a sum of
    rectangles, one [0, b) x [0, d) for each bar [b, d), so its β₂ is the barcode.
    """
    grades = presentation.grid.ascending(np.concatenate([presentation.row_grades, presentation.column_grades]))
    with np.errstate(all="ignore"):
        waits = np.where(grades <= line.base, -np.inf, np.inf)
        times = np.where(line.direction > 0, (grades - line.base) / line.direction, waits).max(axis=1)
    values, ranks = np.unique(np.append(times, np.inf), return_inverse=True)
    count, axis = presentation.shape[0], Axis(np.arange(len(values) + 1.0))
    relations = np.zeros((len(times), 2), np.int32)
    relations[:count, 0], relations[count:, 1] = ranks[:count] + 1, ranks[count:-1] + 1
    identity = SparseColumns(np.arange(count + 1), np.arange(count, dtype=np.int32), ones(count))
    columns = SparseColumns.joined([identity, presentation.columns])
    matrix = GradedMatrix(columns, np.zeros((count, 2), np.int32), relations, Grid(axis, axis), presentation.field)
    betti = certified(FIRep.presented_by(matrix)).betti
    assert betti is not None
    births, deaths = values[betti.ranks[2] - 1].T.tolist()
    endless = Counter(times[:count].tolist()) - Counter(births)
    bars = Counter(zip(births, deaths, strict=True)) + Counter({(birth, math.inf): n for birth, n in endless.items()})
    return np.array([(*bar, n) for bar, n in bars.items()]).reshape(-1, 3)


def _unmatched(bars: Floats, others: Floats, scale: float, tolerance: float) -> Array | None:
    """Returns a bar that is too long to be missing, if not all of those can have a near partner of their own.

    If this holds in both directions, one matching serves for both, by Mendelsohn and Dulmage's theorem.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import maximum_flow
    from scipy.spatial import KDTree

    def stretched(ends: Floats) -> Floats:
        """Maps times to a scale on which an error of `tolerance` times |t| + `scale` has one size everywhere."""
        sizes = np.log(np.abs(ends) + (unit := scale or 1e-300)) - math.log(unit)
        return np.asarray(np.sign(ends) * np.minimum(sizes, 1e4))

    def distinct(table: Floats) -> tuple[Floats, Array]:
        ends, places = np.unique(table[:, :2], axis=0, return_inverse=True)
        return ends, np.bincount(places.ravel(), table[:, 2], len(ends)).clip(max=2**31 - 1).astype(np.int32)

    # The logarithm has an error of its own.
    reach = tolerance + 2e-13
    (ends, counts), (other_ends, room) = (
        distinct(bars[np.diff(stretched(bars[:, :2]))[:, 0] > 2 * reach]),
        distinct(others),
    )
    pairs = KDTree(stretched(ends)).sparse_distance_matrix(KDTree(stretched(other_ends)), reach, np.inf, "ndarray")
    n, m = len(ends), len(other_ends)
    source, sink = n + m, n + m + 1
    tails = np.concatenate([np.full(n, source), pairs["i"], n + np.arange(m)]).astype(np.int32)
    heads = np.concatenate([np.arange(n), n + pairs["j"], np.full(m, sink)]).astype(np.int32)
    network = coo_array((np.concatenate([counts, counts[pairs["i"]], room]), (tails, heads)), shape=(sink + 1,) * 2)
    served = maximum_flow(network.tocsr(), source, sink).flow[[source], :n].toarray()[0]
    return next(iter(ends[served < counts]), None)
