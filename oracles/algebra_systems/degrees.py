"""Gives an FI-Rep the integer degrees that a script uses, and a fingerprint that ties output to input."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Array, Int32s, Int64s
from ...core.firep import FIRep
from ...core.grades import Grid, Ranks
from ...core.matrix import GradedMatrix


@dataclass(frozen=True, eq=False)
class Degrees:
    """Holds the ranks that X and Y use on each axis. A degree is a position among them.

    Every non-zero Betti number lies at such values, and a grid's other values only make the exponents larger.
    """

    x: Int32s
    y: Int32s
    grid: Grid

    @classmethod
    def of(cls, rep: FIRep) -> Degrees:
        used = np.concatenate([rep.f.row_ranks, rep.f.column_ranks])
        return cls(np.unique(used[:, 0]), np.unique(used[:, 1]), rep.grid)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.x), len(self.y)

    def covers(self, ranks: Ranks) -> Array:
        """Tells for each grade whether both its ranks are in use, so that it has a degree."""
        return np.isin(ranks[:, 0], self.x) & np.isin(ranks[:, 1], self.y)

    def at(self, ranks: Ranks) -> Int64s:
        """Returns the degrees of grades that have one, as an array of shape (n, 2)."""
        return np.column_stack([np.searchsorted(self.x, ranks[:, 0]), np.searchsorted(self.y, ranks[:, 1])])

    def rank(self, i: int, j: int) -> tuple[int, int]:
        return int(self.x[i]), int(self.y[j])


def fingerprint(f: GradedMatrix, g: GradedMatrix | None = None) -> str:
    """Hashes the field, the entries and the grades of f's rows and columns.

    It leaves out what a file may not keep: labels, unused grid values, the grades of Z, and whether an axis
    is reversed or negated.
    """
    grades = np.concatenate([f.row_ranks, f.column_ranks])
    parts = [f"{f.field.name} {f.shape}".encode()]
    parts += [axis.ascending[grades[:, k]].astype("<f8").tobytes() for k, axis in enumerate((f.grid.x, f.grid.y))]
    for matrix in (f,) if g is None else (f, g):
        starts, rows, values = matrix.columns
        parts += [starts.astype("<i8").tobytes(), rows.astype("<i4").tobytes()]
        parts.append(values.astype("<i4").tobytes() if f.field.fits_word else " ".join(map(str, values)).encode())
    digest = hashlib.sha256()
    for part in parts:
        digest.update(hashlib.sha256(part).digest())
    return digest.hexdigest()[:24]


def first_inhomogeneous_entry(matrix: GradedMatrix) -> tuple[int, int] | None:
    """Returns the row and column of the first entry, by grade, whose row is not born by its column, or None."""
    starts, rows, _ = matrix.columns
    columns = np.repeat(np.arange(matrix.shape[1]), np.diff(starts))
    late = np.flatnonzero((matrix.row_ranks[rows] > matrix.column_ranks[columns]).any(axis=1))
    if len(late) == 0:
        return None
    grades = matrix.column_ranks[columns[late]]
    entry = late[np.lexsort((grades[:, 1], grades[:, 0]))[0]]
    return int(rows[entry]), int(columns[entry])
