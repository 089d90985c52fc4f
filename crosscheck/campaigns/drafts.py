"""A small FI-Rep as plain lists, and the ways to make it simpler. Every way leads downhill, so shrinking ends."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import ClassVar, TypeAlias, TypeVar

import numpy as np

from ...core.errors import InputError
from ...core.fields import Field, Scalar
from ...core.firep import FIRep
from ...core.grades import Grid, as_grades
from ...core.matrix import GradedMatrix
from ...core.sparse import SparseColumns
from ...formats.scc import firep_text, scc_text

Item = TypeVar("Item")
Column: TypeAlias = dict[int, Scalar]
Grade: TypeAlias = tuple[float, float]


def chunks(count: int) -> Iterator[range]:
    """Yields ranges to remove: halves, quarters and so on down to single items, the later ones first."""
    length = count
    while length := (length + 1) // 2 if length > 1 or count == 1 else 0:
        yield from (range(max(0, end - length), end) for end in range(count, 0, -length))
        if length == 1:
            return


def without(items: Iterable[Item], places: Collection[int]) -> list[Item]:
    return [item for place, item in enumerate(items) if place not in places]


@dataclass(frozen=True)
class Draft:
    """A draft is a complex X --f--> Y --g--> Z that need not be valid. Its reversed axes are negated."""

    suffix: ClassVar[str] = ".scc"

    f: list[Column]
    g: list[Column]
    x_grades: list[Grade]
    y_grades: list[Grade]
    height: int  # the rank of Z
    field: Field
    reverse: tuple[bool, bool] = (False, False)

    @classmethod
    def of(cls, rep: FIRep) -> Draft:
        xs, ys = rep.grid.x.ascending.tolist(), rep.grid.y.ascending.tolist()
        top, middle = ([(xs[i], ys[j]) for i, j in m.column_ranks.tolist()] for m in (rep.f, rep.g))
        reverse = rep.grid.x.reversed, rep.grid.y.reversed
        return cls(rep.f.to_columns(), rep.g.to_columns(), top, middle, rep.sizes[2], rep.field, reverse)

    def rep(self) -> FIRep:
        signs = [-1 if reverse else 1 for reverse in self.reverse]
        blocks = [as_grades(grades, "the grades") * signs for grades in (self.x_grades, self.y_grades)]
        grid, (top, middle) = Grid.ranking(blocks, self.reverse)
        bottom = np.zeros((self.height, 2), np.int32)
        return FIRep(
            GradedMatrix(SparseColumns.from_dicts(self.f), middle, top, grid, self.field, "f"),
            GradedMatrix(SparseColumns.from_dicts(self.g), bottom, middle, grid, self.field, "g"),
        )

    def text(self) -> str:
        rep = self.rep()
        return "".join(scc_text([rep.f, rep.g], graded_rows=False))

    @property
    def size(self) -> int:
        return len(self.f) + len(self.g) + self.height

    def smaller(self) -> Iterator[Draft]:
        """Yields valid simpler drafts, the largest steps first, since each try may be slow."""
        for moves in (_leaps, _removals, _cancellations, _plainer_grades, _plainer_entries, _lower_grades):
            for draft in moves(self):
                try:
                    draft.rep()
                except InputError:
                    continue
                yield draft


class FirepDraft(Draft):
    """This draft is written as a firep, for a program that reads RIVET's format."""

    suffix: ClassVar[str] = ".firep"

    def text(self) -> str:
        rep = self.rep()
        return "".join(firep_text(rep.f, rep.g))


def _renumbered(columns: list[Column], height: int, gone: Collection[int]) -> list[Column]:
    place = {row: k for k, row in enumerate(without(range(height), gone))}
    return [{place[row]: value for row, value in column.items() if row in place} for column in columns]


def _without_x(d: Draft, gone: Collection[int]) -> Draft:
    return replace(d, f=without(d.f, gone), x_grades=without(d.x_grades, gone))


def _without_y(d: Draft, gone: Collection[int]) -> Draft:
    """Removes elements of Y, and the columns of f that use one with a boundary, which keeps g∘f zero."""
    d = _without_x(d, {j for j, column in enumerate(d.f) if any(row in gone and d.g[row] for row in column)})
    return replace(d, f=_renumbered(d.f, len(d.g), gone), g=without(d.g, gone), y_grades=without(d.y_grades, gone))


def _without_z(d: Draft, gone: Collection[int]) -> Draft:
    return replace(d, g=_renumbered(d.g, d.height, gone), height=d.height - len(gone))


def _leaps(d: Draft) -> Iterator[Draft]:
    if d.height:
        yield _without_z(d, range(d.height))
    if idle := set(range(d.height)).difference(*d.g):
        yield _without_z(d, idle)
    if d.f:
        yield _without_x(d, range(len(d.f)))
    if unused := set(range(len(d.g))).difference(*d.f):
        yield _without_y(d, unused)
    cancelled = d
    while step := next(_cancellations(cancelled), None):
        cancelled = step
    if cancelled is not d:
        yield cancelled


def _removals(d: Draft) -> Iterator[Draft]:
    removals = ((_without_x, len(d.f)), (_without_y, len(d.g)), (_without_z, d.height))
    options = [(remove, chunk) for remove, count in removals for chunk in chunks(count)]
    for remove, chunk in sorted(options, key=lambda option: -len(option[1])):
        yield remove(d, chunk)


def _cleared(columns: list[Column], row: int, by: int, field: Field) -> list[Column]:
    """Subtracts multiples of column `by` from all columns, so that the row becomes zero."""

    def clear(column: Column) -> Column:
        factor = field.divide(column[row], columns[by][row])
        sums = column | {i: field.element(column.get(i, 0) - factor * value) for i, value in columns[by].items()}
        return {i: value for i, value in sums.items() if value}

    return [clear(column) if row in column else column for column in columns]


def _cancellations(d: Draft) -> Iterator[Draft]:
    """Yields the draft with one trivial summand split off, which leaves the module as it is."""
    for j, column in enumerate(d.f):
        for row in [row for row in column if d.y_grades[row] == d.x_grades[j]][:1]:
            yield _without_y(_without_x(replace(d, f=_cleared(d.f, row, j, d.field)), [j]), [row])
    for row in range(d.height):
        users = [j for j, column in enumerate(d.g) if row in column]
        first = min(users, key=d.y_grades.__getitem__, default=None)
        if first is not None and all(d.y_grades[first][1] <= d.y_grades[j][1] for j in users):
            yield _without_z(_without_y(replace(d, g=_cleared(d.g, row, first, d.field)), [first]), [row])


def _moved(d: Draft, axis: int, to: dict[float, float]) -> Draft:
    def move(grades: list[Grade]) -> list[Grade]:
        return [(x, to.get(y, y)) if axis else (to.get(x, x), y) for x, y in grades]

    return replace(d, x_grades=move(d.x_grades), y_grades=move(d.y_grades))


def _values(d: Draft, axis: int) -> list[float]:
    return sorted({grade[axis] for grade in d.x_grades + d.y_grades})


def _plainer_grades(d: Draft) -> Iterator[Draft]:
    ranked = d
    for axis in range(2):
        ranked = _moved(ranked, axis, {value: float(rank) for rank, value in enumerate(_values(d, axis))})
    for plainer in (replace(ranked, reverse=(False, False)), ranked, replace(d, reverse=(False, False))):
        if plainer != d:
            yield plainer
    for axis in range(2):
        values = _values(d, axis)
        for chunk in chunks(max(0, len(values) - 1)):
            yield _moved(d, axis, {values[k + 1]: values[chunk.start] for k in chunk})


def _plainer_entries(d: Draft) -> Iterator[Draft]:
    def with_maps(maps: list[Column]) -> Draft:
        return replace(d, f=maps[: len(d.f)], g=maps[len(d.f) :])

    columns = d.f + d.g
    ones: list[Column] = [dict.fromkeys(column, 1) for column in columns]
    if ones != columns:
        yield with_maps(ones)
    for j, column in enumerate(columns):
        for plainer in _plainer_columns(column, d.field):
            yield with_maps([*columns[:j], plainer, *columns[j + 1 :]])


def _plainer_columns(column: Column, field: Field) -> Iterator[Column]:
    for row in column:
        yield {i: value for i, value in column.items() if i != row}
    plain = [field.element(value) for value in (1, -1, 2) if field.element(value)]
    for row, value in column.items():
        for other in plain[: plain.index(value)] if value in plain else plain:
            yield column | {row: other}


def _lower_grades(d: Draft) -> Iterator[Draft]:
    grades = d.x_grades + d.y_grades
    for k in reversed(range(len(grades))):
        for axis in range(2):
            for value in [value for value in _values(d, axis) if value < grades[k][axis]][-1:]:
                lower = [*grades[:k], (grades[k][0], value) if axis else (value, grades[k][1]), *grades[k + 1 :]]
                yield replace(d, x_grades=lower[: len(d.f)], y_grades=lower[len(d.f) :])
