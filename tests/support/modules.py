"""Presentations to compare: other bases for one, single changes to one, and isomorphism by brute force."""

from functools import cache
from itertools import product

import numpy as np

import bigraded as bg
from bigraded.core.sparse import SparseColumns


def from_columns(like, columns, row_ranks=None, column_ranks=None):
    row_ranks = like.row_ranks if row_ranks is None else row_ranks
    column_ranks = like.column_ranks if column_ranks is None else column_ranks
    return bg.GradedMatrix(SparseColumns.from_dicts(columns), row_ranks, column_ranks, like.grid, like.field)


def _combined(weights, columns, field):
    total = {}
    for j, weight in weights.items():
        for i, entry in columns[j].items():
            total[i] = field.element(total.get(i, 0) + weight * entry)
    return {i: entry for i, entry in total.items() if entry}


def _graded_change(ranks, field, rng):
    """Triangular for a random order among equal grades."""
    turn, change = rng.permutation(len(ranks)), []
    for j, grade in enumerate(ranks):
        near = np.clip(j + rng.integers(-8, 9, 6), 0, len(ranks) - 1)
        drawn = np.concatenate([near, rng.integers(len(ranks), size=6)])
        fits = (ranks[drawn] <= grade).all(axis=1) & ((ranks[drawn] < grade).any(axis=1) | (turn[drawn] < turn[j]))
        rows = [j, *rng.permutation(drawn[fits])[:2].tolist()]
        change.append({i: int(rng.integers(1, min(field.characteristic or 4, 2**62))) for i in rows})
    return change


def in_other_bases(matrix, rng):
    field, columns = matrix.field, matrix.to_columns()
    rows, order = rng.permutation(matrix.shape[0]), rng.permutation(matrix.shape[1])
    place = np.argsort(rows).tolist()
    left = [{place[i]: c for i, c in column.items()} for column in _graded_change(matrix.row_ranks, field, rng)]
    right = _graded_change(matrix.column_ranks, field, rng)
    changed = [_combined(_combined(right[j], columns, field), left, field) for j in order]
    return from_columns(matrix, changed, matrix.row_ranks[rows], matrix.column_ranks[order])


def changed_once(matrix, rng):
    """An entry is added or dropped, a coefficient changed, or a grade moved one step. Returns which, too."""
    columns, ranks = matrix.to_columns(), [matrix.row_ranks.copy(), matrix.column_ranks.copy()]
    prime, j = matrix.field.characteristic, rng.integers(len(columns))
    kind = rng.choice(["added", "dropped", "grade", "coefficient"][: 3 + (prime != 2)])
    allowed = np.setdiff1d(np.flatnonzero((ranks[0] <= ranks[1][j]).all(axis=1)), list(columns[j]))
    if kind == "added" and len(allowed):
        columns[j][int(rng.choice(allowed))] = 1
    elif kind == "coefficient":
        i = rng.choice(list(columns[j]))
        columns[j][i] = columns[j][i] % (prime - 1) + 1
    elif kind == "grade":
        moved, axis = ranks[rng.integers(2)], rng.integers(2)
        k = rng.integers(len(moved))
        moved[k, axis] += (
            1 if moved[k, axis] == 0 else -1 if moved[k, axis] == matrix.grid.shape[axis] - 1 else rng.choice([-1, 1])
        )
    else:
        kind = "dropped"
        del columns[j][rng.choice(list(columns[j]))]
    return from_columns(matrix, columns, *ranks), str(kind)


@cache
def _invertible(size, prime):
    every = np.array(list(product(range(prime), repeat=size * size))).reshape(-1, size, size)
    return every[np.rint(np.linalg.det(every)).astype(int) % prime != 0]


def _span(columns, prime):
    """Every vector in it, as a number in base p."""
    weights = np.array(list(product(range(prime), repeat=columns.shape[1])), int).reshape(prime ** columns.shape[1], -1)
    return (weights @ columns.T % prime) @ prime ** np.arange(len(columns))


def is_isomorphic_by_brute_force(a, b):
    """For minimal presentations with the same row grades: whether some graded basis has the same relations."""
    prime, size, rows = a.field.characteristic, a.shape[0], a.row_grades
    changes = _invertible(size, prime)
    changes = changes[~(changes * ~(rows[:, None] <= rows[None]).all(axis=2)).any(axis=(1, 2))]
    for x, y in product(*map(np.unique, np.concatenate([a.column_grades, b.column_grades]).T)):
        left, right = (m.to_dense()[:, (m.column_grades <= (x, y)).all(axis=1)] for m in (a, b))
        if len(set(_span(left, prime))) != len(set(span := _span(right, prime))):
            return False
        images = prime ** np.arange(size) @ (changes @ left % prime)
        changes = changes[np.isin(images, span).all(axis=1)]
    return len(changes) > 0


def pairs_with_equal_betti_numbers(prime, seed):
    """Tiny minimal presentations, with many ties among the generators and relations that are seldom comparable."""
    rng = np.random.default_rng(seed)
    while True:
        size, count = rng.integers(2, 5 if prime == 2 else 4), rng.integers(3, 7)
        rows = rng.integers(0, 2, (size, 2)) * (rng.random((size, 1)) < 0.4)
        steps = rng.integers(0, 6, count)
        grades = (
            np.column_stack([1 + steps, 6 - steps]) + (rng.random((count, 2)) < 0.1) - (rng.random((count, 2)) < 0.1)
        )
        allowed, by_betti = (rows[:, None] <= grades[None]).all(axis=2), {}
        for _ in range(8):
            matrix = bg.GradedMatrix.from_matrix(
                rng.integers(prime, size=allowed.shape) * allowed, rows, grades, field=prime
            )
            betti = bg.betti_numbers(bg.FIRep.presented_by(matrix))
            if betti.totals[:2] == matrix.shape:
                if (key := repr(list(betti))) in by_betti:
                    yield by_betti[key], matrix
                by_betti[key] = matrix
