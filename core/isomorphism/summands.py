"""Finds the direct summand of a module that holds its generators at one grade, if it is small enough to show."""

from __future__ import annotations

import numpy as np

from ..engines import engine_for
from ..firep import FIRep
from ..matrix import GradedMatrix
from ..reference.graded_reduction import gr_red
from ..reference.matrix import Grade, Matrix, Vector, product
from ..sparse import SparseColumns
from .homomorphism import Homomorphism
from .ordering import Ordered

_MOST_GENERATORS, _MOST_RELATIONS = 6, 12


def small_summand(matrix: GradedMatrix, grade: Grade, deadline: float) -> GradedMatrix | None:
    """Returns a presentation of a summand that holds the generators at `grade`, or None if it is too large to show.

    It is the image of a high power of an endomorphism (Fitting's lemma) that is the identity at `grade`, and elsewhere
    zero as far as the relations allow.
    """
    ordered, field = Ordered.of(matrix), matrix.field
    block = next(block for block in ordered.blocks if ordered.grades[block.start] == grade)
    if len(block) > _MOST_GENERATORS:
        return None
    hom = Homomorphism(ordered, ordered, field, deadline)
    hom.freeze(block)
    hom.change(hom.identity_on(block))
    power = Matrix(field, hom.images, ordered.grades, ordered.grades)
    if sum(map(bool, _diagonal(power).columns)) > 4 * _MOST_GENERATORS:
        return None
    for _ in range(sum(map(bool, hom.images)).bit_length()):
        hom.check_deadline()
        power = product(power, power)
    # The image is free, and is determined by its entries in the pivot rows of its generators.
    kept = sorted(max(column) for column in gr_red(_diagonal(power)).columns if column)
    relations = product(power.with_rows(kept), Matrix.of(matrix).with_rows(ordered.rows.tolist()))
    columns, rows = SparseColumns.from_dicts(relations.columns), np.array(relations.row_grades, np.int32)
    rep = FIRep.presented_by(GradedMatrix(columns, rows, matrix.column_ranks, matrix.grid, field, is_result=True))
    summand = engine_for("auto", rep.f).minimal_presentation(rep, False).matrix
    return summand if summand.shape[0] <= _MOST_GENERATORS and summand.shape[1] <= _MOST_RELATIONS else None


def _diagonal(square: Matrix) -> Matrix:
    grades = square.grades
    columns: list[Vector] = [
        {a: c for a, c in v.items() if grades[a] == grades[b]} for b, v in enumerate(square.columns)
    ]
    return Matrix(square.field, columns, grades, grades)
