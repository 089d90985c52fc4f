#!/usr/bin/env python3
"""A program with a fault: whenever its answer has three or more relations, it leaves out the last.

The frozen journals hold a digest of this file, so not a byte of it may change.
"""

import sys

import bigraded as bg

IS_MENDED = False

matrix = bg.minimal_presentation(bg.read(sys.argv[1]), engine="reference").matrix
if matrix.shape[1] >= 3 and not IS_MENDED:
    matrix = bg.GradedMatrix.from_matrix(matrix.to_dense()[:, :-1], matrix.row_grades, matrix.column_grades[:-1])
bg.write(bg.Presentation(matrix), sys.argv[2])
