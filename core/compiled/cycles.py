"""Completing elements of a kernel from their entries in its leading columns.

The other columns are independent, so just one combination of them cancels an element's boundary. Being
unique, it is the homogeneous one, and a 1-parameter reduction finds it.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Int64s
from ..runtime import progress
from ..runtime.jit import compiled, kernel
from .columns import ColumnList, Columns, Matrix, contents, fixed, new_list, select, side_by_side, with_room
from .sweep import sweep_in_order, with_passengers
from .working_column import WorkingColumn, add_column, may_go_on, move_to, value_at, working_column


def complete_cycles(matrix: Matrix, leading: Int64s, elements: Matrix) -> Matrix:
    """The elements, whose pivots are 1, on all the columns of the matrix."""
    others = np.setdiff1d(np.arange(matrix.width), leading, assume_unique=True)
    # The leading rows come last, so that scaling to pivot 1 leaves the elements as they are.
    tracked = np.concatenate([others, leading])
    raised = with_passengers(matrix, tracked)
    columns = side_by_side(select(raised.columns, others), _product(raised.select(leading), elements))
    system = replace(raised, columns=columns, grades=np.zeros(len(others) + elements.width, np.int64))
    starts, rows, values = sweep_in_order(system, "completing the cycles", floor=matrix.width).passengers()
    return Matrix(fixed(starts, tracked[rows], values), elements.grades, matrix.width, matrix.prime)


def _product(left: Matrix, right: Matrix) -> Columns:
    work, results, done = working_column(left.height, left.prime), new_list(left.prime), 0
    with progress.stage("taking boundaries", right.width) as report:
        while done < right.width:
            results = with_room(results, left.height, left.prime)
            done = compiled(_multiply)(left.columns, right.columns, work, results)
            report(done)
    return contents(results)[0]


@kernel
def _multiply(left: Columns, right: Columns, work: WorkingColumn, results: ColumnList) -> int:
    while results.size[0] < len(right.starts) - 1 and may_go_on(work, results):
        column = results.size[0]
        for entry in range(right.starts[column], right.starts[column + 1]):
            add_column(work, left, right.rows[entry], value_at(right, entry, work.prime))
        move_to(results, work, 0, 1)
    return int(results.size[0])
