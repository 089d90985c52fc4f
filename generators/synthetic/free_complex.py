"""An FI-Rep under construction: whole-array operations on X -> Y -> Z, with no validation between them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Array, offsets
from ...core.fields import Field
from ...core.firep import FIRep
from ...core.grades import Grid
from ...core.matrix import GradedMatrix, only_residues
from ...core.residues import with_warning_of_residues
from ...core.runtime.memory import require_memory
from ...core.sparse import SparseColumns, canonical, ones
from .draws import units, units_and_inverses

X, Y, Z = range(3)

_TRIES_FOR_A_SOURCE = 3


def require_room_for_entries(count: float, field: Field) -> None:
    job = f"a matrix with {count:,.0f} entries"
    require_memory(count * (64 if field.fits_word else 160), job, "make it smaller, sparser or less mixed")


def product(left: SparseColumns, right: SparseColumns, height: int, field: Field) -> SparseColumns:
    """Returns the matrix product left · right in canonical form. `height` is the number of rows of `left`."""
    lengths = np.diff(left.starts)[right.rows]
    require_room_for_entries(int(lengths.sum()), field)
    starts, rows, values = left.select(right.rows)
    if field.characteristic == 2:
        values = values & np.repeat(right.values, lengths)
    else:
        values = values.astype(np.int64 if field.fits_word else object) * np.repeat(right.values, lengths)
    return canonical(SparseColumns(starts[right.starts], rows, values), height, field, "a product")


def block_sum(blocks: Sequence[SparseColumns], heights: Sequence[int]) -> SparseColumns:
    shifts = offsets(np.array(heights)).tolist()
    return SparseColumns.joined([b._replace(rows=b.rows + shift) for b, shift in zip(blocks, shifts, strict=False)])


def copies(block: SparseColumns, height: int, count: int) -> SparseColumns:
    """Returns the block diagonal sum of `count` copies of a matrix with `height` rows."""
    rows = (block.rows + height * np.arange(count, dtype=np.int32)[:, None]).ravel()
    return SparseColumns(offsets(np.tile(np.diff(block.starts), count)), rows, np.tile(block.values, count))


def joins(columns: SparseColumns, row_grades: Array) -> Array:
    """Returns each column's earliest possible grade: the join of its rows' grades, or (0, 0) for a zero column."""
    grades = np.zeros((columns.width, 2), np.int64)
    if len(filled := np.flatnonzero(np.diff(columns.starts))):
        grades[filled] = np.maximum.reduceat(row_grades[columns.rows], columns.starts[filled])
    return grades


def meets(columns: SparseColumns, column_grades: Array, height: int) -> Array:
    """Returns each row's latest possible grade: the meet of its columns' grades, or the join of all for a zero row."""
    grades = np.tile(column_grades.max(axis=0, initial=0), (height, 1))
    for axis in range(2):
        np.minimum.at(grades[:, axis], columns.rows, np.repeat(column_grades[:, axis], np.diff(columns.starts)))
    return grades


@dataclass(frozen=True)
class FreeComplex:
    """An unvalidated complex X -> Y -> Z, with integers or fractions as coefficients and natural numbers as grades."""

    f: SparseColumns
    g: SparseColumns
    grades: Sequence[Array]  # of X, Y and Z
    field: Field
    for_any_field: bool = False  # whether the coefficients also hold in other fields

    @classmethod
    def of(cls, rep: FIRep) -> FreeComplex:
        """Converts an FI-Rep with its coefficients as written, so that they hold in any field if the FI-Rep's do."""
        f, g = rep.f, rep.g
        for_any_field = not (f.is_result or f.remake or g.is_result or g.remake)
        return cls(f.written, g.written, (f.column_ranks, f.row_ranks, g.row_ranks), rep.field, for_any_field)

    @classmethod
    def sum_of(cls, parts: Sequence[FreeComplex]) -> FreeComplex:
        return cls(
            block_sum([part.f for part in parts], [part.size(Y) for part in parts]),
            block_sum([part.g for part in parts], [part.size(Z) for part in parts]),
            [np.concatenate([part.grades[space] for part in parts]) for space in (X, Y, Z)],
            parts[0].field,
            all(part.for_any_field for part in parts),
        )

    def size(self, space: int) -> int:
        return len(self.grades[space])

    def on(self, grid: Grid) -> FIRep:
        """Returns the complex as an FI-Rep, reading its grades as ranks on `grid`."""
        top, middle, bottom = self.grades
        has_residues = self.field.characteristic and not self.for_any_field
        remake = only_residues(self.field, "give that field to the generator") if has_residues else None
        return FIRep(
            GradedMatrix(self.f, middle, top, grid, self.field, "f", remake=remake),
            GradedMatrix(self.g, bottom, middle, grid, self.field, "g", remake=remake),
        )

    def to_firep(self) -> FIRep:
        """Returns the complex as an FI-Rep, reading its grades as real values."""
        grid, ranks = Grid.ranking(self.grades)
        return with_warning_of_residues(replace(self, grades=ranks).on(grid))

    def reduced(self) -> FreeComplex:
        f, g = canonical(self.f, self.size(Y), self.field, "f"), canonical(self.g, self.size(Z), self.field, "g")
        return replace(self, f=f, g=g, for_any_field=False)

    def reordered(self, orders: Sequence[Array]) -> FreeComplex:
        """Returns the complex with its bases permuted: new element k of a space is the old `orders[space][k]`."""
        f, g = self.f.in_order(orders[Y], orders[X]), self.g.in_order(orders[Z], orders[Y])
        return replace(
            self, f=f, g=g, grades=[grades[order] for grades, order in zip(self.grades, orders, strict=True)]
        )

    def shuffled(self, rng: np.random.Generator) -> FreeComplex:
        return self.reordered([rng.permutation(len(grades)) for grades in self.grades])

    def sheared(self, space: int, targets: Array, sources: Array, factors: Array) -> FreeComplex:
        """Changes a basis by adding to each target element a multiple of its source, which must be born no later.

        The targets are distinct and none is a source, so subtracting the same multiples undoes it.
        The coefficients must be `reduced`.
        """
        if len(targets) == 0:
            return self
        size = self.size(space)
        return self._in_basis(space, _shear(size, targets, sources, factors), _shear(size, targets, sources, -factors))

    def mixed(self, rounds: int, rng: np.random.Generator) -> FreeComplex:
        """Returns the complex in random graded bases. Each round of shears about doubles the entries."""
        result = self.reduced()
        for space in (X, Y, Z):
            for _ in range(rounds if self.size(space) > 1 else 0):
                targets, sources = _comparable_pairs(self.grades[space], rng)
                result = result.sheared(space, targets, sources, units(len(targets), self.field, rng))
        return result if self.field.characteristic == 2 else result._scaled(rng)

    def _scaled(self, rng: np.random.Generator) -> FreeComplex:
        scales, inverses = units_and_inverses(self.size(Y), self.field, rng)
        f = self._times(self.f, inverses[self.f.rows])
        f = self._times(f, np.repeat(units(self.size(X), self.field, rng), np.diff(f.starts)))
        g = self._times(self.g, np.repeat(scales, np.diff(self.g.starts)))
        return replace(self, f=f, g=self._times(g, units(self.size(Z), self.field, rng)[g.rows]))

    def _times(self, columns: SparseColumns, factors: Array) -> SparseColumns:
        values, p = columns.values * factors, self.field.characteristic
        return columns._replace(values=values % p if p else values)

    def _in_basis(self, space: int, basis: SparseColumns, inverse: SparseColumns) -> FreeComplex:
        maps = [self.f, self.g]
        if space != Z:
            maps[space] = product(maps[space], basis, self.size(space + 1), self.field)
        if space != X:
            maps[space - 1] = product(inverse, maps[space - 1], self.size(space), self.field)
        return replace(self, f=maps[0], g=maps[1])


def _shear(size: int, targets: Array, sources: Array, factors: Array) -> SparseColumns:
    lengths = np.ones(size, np.int64)
    lengths[targets] = 2
    starts = offsets(lengths)
    rows = np.repeat(np.arange(size, dtype=np.int32), lengths)
    values = ones(len(rows)).astype(factors.dtype)
    rows[starts[targets]], values[starts[targets]] = sources, factors
    return SparseColumns(starts, rows, values)


def _comparable_pairs(grades: Array, rng: np.random.Generator) -> tuple[Array, Array]:
    """Draws targets from a random half of a basis, each with a source in the other half that is born no later.

    A source is sought earlier in the lex or the colex order, at a distance whose logarithm is uniform: so some
    pairs have equal grades and some lie far apart.
    """
    major, minor = grades.T if rng.random() < 0.5 else grades.T[::-1]
    order = rng.permutation(len(grades))
    order = order[np.argsort((major.astype(np.int64) << 32 | minor)[order], kind="stable")]
    is_source = rng.random(len(order)) < 0.5
    earlier = np.cumsum(is_source)
    is_target = ~is_source & (earlier > 0)
    targets, earlier = order[is_target], earlier[is_target]
    distances = ((earlier + 1.0) ** rng.random((_TRIES_FOR_A_SOURCE, len(targets)))).astype(np.int64)
    tries = order[is_source][earlier - np.minimum(distances, earlier)]
    fits = minor[tries] <= minor[targets]
    found = np.flatnonzero(fits.any(axis=0))
    return targets[found], tries[fits.argmax(axis=0)[found], found]
