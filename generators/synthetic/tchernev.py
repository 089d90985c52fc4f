"""Tchernev's matrices, whose Gröbner bases are as large as any can be (Lesnick and Wright, arXiv:1902.05708).

A is a corner of Pascal's triangle, and the dense variants put a block B of as many rows above it. The reduction
takes differences of neighbouring columns again and again, so B must not be wiped out by that. The paper's B has
period 3, which is wiped out exactly in characteristic 3; a B of period 2 is wiped out exactly in characteristic 2.
"""

from __future__ import annotations

import math
from functools import partial
from typing import Literal, TypeAlias

import numpy as np

from ...core.arrays import Array, offsets
from ...core.fields import Field
from ...core.firep import FIRep
from ...core.grades import Axis, Grid
from ...core.matrix import GradedMatrix
from ...core.runtime.memory import require_memory
from ...core.sparse import SparseColumns
from ..controls import whole

# "universal" is one matrix of integers that is "printed" modulo 2, "dense" modulo 3, and dense in every field.
Variant: TypeAlias = Literal["plain", "dense", "printed", "universal"]


def tchernev(rows: int, columns: int, variant: Variant, field: Field) -> FIRep:
    """Returns the FI-Rep that a Tchernev matrix presents. Its entries are computed anew for each field."""
    rows, columns = _checked(rows, columns)
    remake = partial(_entries, rows, columns, variant)
    entries, height = remake(field), rows if variant == "plain" else 2 * rows
    axis, ranks = Axis(np.arange(1.0, columns + 1)), np.arange(columns, dtype=np.int32)
    row_ranks, column_ranks = np.zeros((height, 2), np.int32), np.column_stack([ranks[::-1], ranks])
    return FIRep.presented_by(GradedMatrix(entries, row_ranks, column_ranks, Grid(axis, axis), field, remake=remake))


def _entries(rows: int, columns: int, variant: Variant, field: Field) -> SparseColumns:
    height = rows if variant == "plain" else 2 * rows
    bits = field.characteristic.bit_length() or entry_bits(rows, columns)
    size = height * columns * (48 if field.fits_word else 100 + bits / 8)
    require_memory(size, f"a dense {height} x {columns} matrix over {field}", "choose fewer rows or columns")
    dense = _pascal(rows, columns, field)
    if variant != "plain":
        dense = np.vstack([_upper_block(rows, columns, variant, field).astype(dense.dtype), dense])
    in_column, in_row = np.nonzero(dense.T)
    starts = offsets(np.bincount(in_column, minlength=columns))
    return SparseColumns(starts, in_row.astype(np.int32), dense[in_row, in_column])


def basis_size(rows: int, columns: int) -> int:
    rows, columns = _checked(rows, columns)
    k = min(rows, columns)
    return columns * k - k * (k - 1) // 2


def entry_bits(rows: int, columns: int) -> float:
    """Estimates the number of bits in the largest entry of a Tchernev matrix over the integers."""
    rows, columns = _checked(rows, columns)
    k = min(rows - 1, (columns - 1) // 2)
    return (math.lgamma(columns) - math.lgamma(k + 1) - math.lgamma(columns - k)) / math.log(2)


def _checked(rows: int, columns: int) -> tuple[int, int]:
    return whole(rows, "the number of rows", 1), whole(columns, "the number of columns", 1)


def _pascal(rows: int, columns: int, field: Field) -> Array:
    """Returns the corner of Pascal's triangle whose row k from the bottom holds the binomial coefficients C(j, k)."""
    matrix = np.zeros((rows, columns), np.int64 if field.fits_word else object)
    matrix[-1] = 1
    for row in range(rows - 2, max(rows - 1 - columns, -1), -1):
        sums = np.cumsum(matrix[row + 1, :-1])
        matrix[row, 1:] = sums % field.characteristic if field.characteristic else sums
    return matrix


def _upper_block(rows: int, columns: int, variant: Variant, field: Field) -> Array:
    i, j = np.arange(rows), np.arange(columns)
    vectors = np.column_stack([i % 2 == 0, i % 2 == 1, i % 3 == 0]).astype(np.int64)
    printed, alternating = vectors[:, j % 3], vectors[:, j % 2]
    if variant == "universal":
        return 3 * printed - 2 * alternating
    return alternating if variant == "dense" and field.characteristic == 3 else printed
