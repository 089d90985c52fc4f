"""A program with a fault: whenever its answer has three or more relations, it leaves out the last."""

import sys

import numpy as np

import bigraded as bg


def presentation(rep):
    matrix = bg.minimal_presentation(rep, engine="reference").matrix
    if matrix.shape[1] < 3:
        return matrix
    kept = np.arange(matrix.shape[1] - 1)
    return bg.GradedMatrix(
        matrix.columns.select(kept), matrix.row_ranks, matrix.column_ranks[kept], rep.grid, rep.field
    )


if __name__ == "__main__":
    bg.write(bg.Presentation(presentation(bg.read(sys.argv[1]))), sys.argv[2])
