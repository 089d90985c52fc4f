"""Certificates for tiny inputs, from the specification by dense linear algebra, and without any engine.

For a wrong answer it does its best: an equation with no solution gets zero. So it also serves to forge.
"""

import numpy as np

from bigraded.core.certificate import Certificate, Circuit
from bigraded.core.sparse import SparseColumns


def naive_certificate(rep, presentation, cycles, syzygies, **chosen):
    """`chosen` replaces d, or a map a (g_x, g_y, P_x, P_y), by the basis elements with these numbers."""
    field = rep.field
    f, g, P, c, S = (m.to_dense().astype(object) for m in (rep.f, rep.g, presentation, cycles, syzygies))
    X, Y, F0, F1 = rep.f.column_ranks, rep.g.column_ranks, presentation.row_ranks, presentation.column_ranks
    d = chosen["d"] if "d" in chosen else _cancelled(f, X, c, F0, field)
    rho = _left_inverse(np.hstack([c, f[:, d]]), field)
    b = _graded_solution(f, X, c @ P, F1, field)
    w = _graded_solution(P, F1, rho[: len(F0)] @ f, X, field)
    circuits = [chained(c, field), chained(b, field), picking(d, len(X)), chained(w, field), flat(S, field)]
    for name, M, grades, coordinates in (("g", g, Y, rho), ("P", P, F1, _left_inverse(S, field))):
        circuits.append(chained(coordinates, field))
        for axis in range(2):
            order = np.argsort(grades[:, axis], kind="stable")
            a = chosen.get(f"{name}_{'xy'[axis]}", order[_reduced(M[:, order], field)[1]])
            circuits += [picking(a, len(grades)), chained(_left_inverse(M[:, a], field), field)]
    return Certificate.of(field, circuits)


def circuit(inputs, steps, outputs):
    """From a {node: coefficient} for each step."""
    return Circuit(inputs, SparseColumns.from_dicts(steps), np.array(outputs, np.int32))


def picking(elements, inputs):
    return circuit(inputs, [], elements)


def flat(matrix, field):
    """A step for each column."""
    height, width = matrix.shape
    return circuit(height, _columns(matrix, field), range(height, height + width))


def chained(matrix, field):
    """A step for each entry, which adds it to the step before. The first step is zero."""
    height, steps, outputs = len(matrix), [{}], []
    for column in _columns(matrix, field):
        node = height
        for row, value in column.items():
            steps.append({node: 1, row: value})
            node = height + len(steps) - 1
        outputs.append(node)
    return circuit(height, steps, outputs)


def _columns(matrix, field):
    return [{i: field.element(v) for i, v in enumerate(column) if field.element(v)} for column in matrix.T.tolist()]


def _reduced(matrix, field):
    """The reduced row echelon form, and its pivot columns."""
    rows, pivots = [[field.element(v) for v in row] for row in matrix.tolist()], []
    for j in range(matrix.shape[1]):
        k = len(pivots)
        if (i := next((i for i in range(k, len(rows)) if rows[i][j]), None)) is None:
            continue
        rows[k], rows[i] = rows[i], rows[k]
        lead = [field.divide(v, rows[k][j]) for v in rows[k]]
        rows = [[field.element(v - row[j] * u) for v, u in zip(row, lead, strict=True)] for row in rows]
        rows[k] = lead
        pivots.append(j)
    return rows, pivots


def _solution(A, B, field):
    """An x with Ax = B, if there is one."""
    rows, pivots = _reduced(np.hstack([A, B]), field)
    x = np.zeros((A.shape[1], B.shape[1]), object)
    for row, pivot in zip(rows, pivots, strict=False):
        if pivot < A.shape[1]:
            x[pivot] = row[A.shape[1] :]
    return x


def _left_inverse(A, field):
    return _solution(A.T, np.eye(A.shape[1], dtype=object), field).T


def _graded_solution(A, A_grades, B, B_grades, field):
    """Each column uses only the columns of A that are born by its own grade, if those suffice."""
    x = np.zeros((A.shape[1], B.shape[1]), object)
    for j, grade in enumerate(B_grades):
        born = (A_grades <= grade).all(axis=1)
        usable = born if _spans(A[:, born], B[:, [j]], field) else slice(None)
        x[usable, j] = _solution(A[:, usable], B[:, [j]], field)[:, 0]
    return x


def _spans(A, column, field):
    return A.shape[1] not in _reduced(np.hstack([A, column]), field)[1]


def _cancelled(f, X, c, F0, field):
    """The columns of f that complete c to a minimal set of generators of ker g."""
    kept = []
    for j in np.lexsort(X.T):
        born = (np.vstack([F0, X[kept]]) <= X[j]).all(axis=1)
        if not _spans(np.hstack([c, f[:, kept]])[:, born], f[:, [j]], field):
            kept.append(j)
    return kept
