"""The column being reduced, and all the arithmetic.

Its support is a 64-ary tree of bits, so an addition costs only the length of what is added and the pivot is a
few instructions away. Coefficients lie in a dense array beside the tree; over GF(2) there are none.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Int32s, Int64s
from ..jit import highest_bit, kernel
from .columns import ColumnList, Columns, has_room

# A kernel hands control back to Python after touching about this many entries: some hundredths of a second.
EFFORT_PER_CALL = 1 << 22


class WorkingColumn(NamedTuple):
    words: NDArray[np.uint64]  # the children of node i are 64i + 1, ..., 64i + 64
    values: Int32s
    effort: Int64s
    first_leaf: int
    height: int
    prime: int


def working_column(height: int, prime: int) -> WorkingColumn:
    leaves, first_leaf, level = height // 64 + 1, 0, 1
    while level < leaves:
        first_leaf, level = first_leaf + level, level * 64
    words, values = np.zeros(first_leaf + leaves, np.uint64), np.zeros(0 if prime == 2 else height, np.int32)
    return WorkingColumn(words, values, np.zeros(1, np.int64), first_leaf, int(height), prime)


@kernel
def may_go_on(work: WorkingColumn, target: ColumnList) -> bool:
    """Whether a kernel may begin another column, or must let its caller look up and make room."""
    work.effort[0] += 8
    if work.effort[0] > EFFORT_PER_CALL:
        work.effort[0] = 0
        return False
    return has_room(target, work.height)


@kernel
def multiply_add(a: int, b: int, c: int, prime: int) -> int:
    """a·b + c, for residues. Unsigned, which spares the sign corrections of Python's remainder."""
    return int(np.int64((np.uint64(a) * np.uint64(b) + np.uint64(c)) % np.uint64(prime)))


@kernel
def inverse(a: int, prime: int) -> int:
    if a == 1 or a == prime - 1:
        return a
    remainder, next_remainder, factor, next_factor = prime, a, 0, 1
    while next_remainder:
        quotient = remainder // next_remainder
        remainder, next_remainder = next_remainder, remainder - quotient * next_remainder
        factor, next_factor = next_factor, factor - quotient * next_factor
    return factor % prime


@kernel
def is_zero(work: WorkingColumn) -> bool:
    return bool(work.words[0] == 0)


@kernel
def pivot(work: WorkingColumn) -> int:
    """The last row that is not zero, or -1."""
    if is_zero(work):
        return -1
    node = 0
    while node < work.first_leaf:
        node = 64 * node + 1 + highest_bit(work.words[node])
    return 64 * (node - work.first_leaf) + highest_bit(work.words[node])


@kernel
def _flip(work: WorkingColumn, row: int) -> None:
    node, bit = work.first_leaf + (row >> 6), row & 63
    while True:
        before = work.words[node]
        after = before ^ (np.uint64(1) << np.uint64(bit))
        work.words[node] = after
        if node == 0 or (before != 0 and after != 0):
            return
        node, bit = (node - 1) >> 6, (node - 1) & 63


@kernel
def coefficient(work: WorkingColumn, row: int) -> int:
    """Of a row that is not zero."""
    return 1 if work.prime == 2 else int(work.values[row])


@kernel
def take(work: WorkingColumn, row: int) -> int:
    """Makes a non-zero row zero, and returns what it was."""
    value = coefficient(work, row)
    if work.prime != 2:
        work.values[row] = 0
    _flip(work, row)
    return value


@kernel
def add_entry(work: WorkingColumn, row: int, a: int, b: int) -> None:
    """Adds a·b, which is not zero, to one row."""
    if work.prime == 2:
        _flip(work, row)
        return
    before = work.values[row]
    work.values[row] = after = multiply_add(a, b, before, work.prime)
    if before == 0 or after == 0:
        _flip(work, row)


@kernel
def value_at(source: Columns | ColumnList, entry: int, prime: int) -> int:
    return 1 if prime == 2 else int(source.values[entry])


@kernel
def add_column(work: WorkingColumn, source: Columns | ColumnList, column: int, factor: int) -> None:
    first, last = source.starts[column], source.starts[column + 1]
    work.effort[0] += last - first
    for entry in range(first, last):
        add_entry(work, int(source.rows[entry]), factor, value_at(source, entry, work.prime))


@kernel
def cancel_pivot(work: WorkingColumn, row: int, stored: Columns | ColumnList, column: int) -> None:
    """Subtracts the multiple of a stored monic column, whose pivot is `row`, that makes this row zero."""
    add_column(work, stored, column, work.prime - coefficient(work, row))


@kernel
def clear(work: WorkingColumn) -> None:
    while not is_zero(work):
        take(work, pivot(work))


@kernel
def move_to(target: ColumnList, work: WorkingColumn, label: int, scale: int) -> int:
    """Appends `scale` times the column, rows descending, and returns its index. The column is left zero."""
    index = int(target.size[0])
    entry = target.starts[index]
    while not is_zero(work):
        row = pivot(work)
        value = take(work, row)
        target.rows[entry] = row
        if work.prime != 2:
            target.values[entry] = value if scale == 1 else multiply_add(value, scale, 0, work.prime)
        entry += 1
    target.starts[index + 1], target.labels[index], target.size[0] = entry, label, index + 1
    return index


@kernel
def move_monic_to(target: ColumnList, work: WorkingColumn, label: int) -> int:
    """The same for a column that is not zero, scaled so that its pivot is 1."""
    scale = 1 if work.prime == 2 else inverse(coefficient(work, pivot(work)), work.prime)
    return move_to(target, work, label, scale)
