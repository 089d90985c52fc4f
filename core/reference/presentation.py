"""Computes an FI-Rep's minimal presentation and resolution: Lesnick and Wright's sections 4.1 and 4.2."""

from __future__ import annotations

from ..errors import InputError
from .bigraded_reduction import ker_basis, min_gens
from .matrix import Matrix, Vector, add_multiple, clear_entry, colex_order, pivot


def semi_minimal_presentation(f: Matrix, g: Matrix) -> tuple[Matrix, Matrix]:
    """Returns a presentation P of ker g / im f whose only non-minimal summands are identities, and its cycles.

    f and g are bigraded. Column i of the cycles is P's generator i, in the basis of g's domain.
    """
    S = min_gens(f)
    B_ker = ker_basis(g)
    pivs = {pivot(b): i for i, b in enumerate(B_ker.columns)}
    P = Matrix(f.field, [_coordinates(s, B_ker, pivs) for s in S.columns], S.grades, B_ker.grades)
    return P, B_ker


def _coordinates(v: Vector, basis: Matrix, pivs: dict[int | None, int]) -> Vector:
    rest, coordinates = dict(v), {}
    while (row := pivot(rest)) is not None:
        if row not in pivs:
            raise InputError("g∘f is not zero")
        i = pivs[row]
        coordinates[i] = basis.field.divide(rest[row], basis.columns[i][row])
        add_multiple(rest, -coordinates[i], basis.columns[i], basis.field)
    return coordinates


def minimize_pres(P: Matrix) -> tuple[Matrix, list[int]]:
    """MinimizePres: returns a minimal presentation from the semi-minimal P, and the rows of P that it keeps.

    The orders of P's rows and columns must be compatible with the partial order.

    >>> from bigraded import Field
    >>> P = Matrix(Field(2), [{0: 1, 1: 1}, {1: 1}], [(1, 0), (2, 2)], [(0, 0), (1, 0)])
    >>> R, rows = minimize_pres(P)
    >>> R.columns, R.grades, rows
    ([{0: 1}], [(2, 2)], [0])
    """
    R = P.copy()
    n = len(R.columns)
    removed_rows, removed_columns = set(), set()
    for j in range(n):
        p = pivot(R.columns[j])
        if p is not None and R.grades[j] == R.row_grades[p]:
            for k in range(j + 1, n):
                if p in R.columns[k]:
                    clear_entry(R, p, k, j)
            removed_rows.add(p)
            removed_columns.add(j)
    rows = [i for i in range(len(R.row_grades)) if i not in removed_rows]
    return R.with_columns([j for j in range(n) if j not in removed_columns]).with_rows(rows), rows


def minimal_presentation(f: Matrix, g: Matrix) -> tuple[Matrix, Matrix]:
    """Returns a minimal presentation of ker g / im f, with its rows and columns in colex order, and its cycles."""
    P, cycles = semi_minimal_presentation(f, g)
    R, rows = minimize_pres(P)
    order = colex_order(R.row_grades)
    return R.with_rows(order).bigraded(), cycles.with_columns([rows[i] for i in order])


def minimal_resolution(f: Matrix, g: Matrix) -> tuple[Matrix, Matrix]:
    """Returns the maps ∂₁ and ∂₂ of a minimal free resolution of ker g / im f.

    >>> from bigraded import Field
    >>> f = Matrix(Field(2), [{0: 1}, {0: 1}], [(1, 0), (0, 1)], [(0, 0)])
    >>> d1, d2 = minimal_resolution(f, Matrix(Field(2), [{}], [(0, 0)], []))
    >>> d1.row_grades, d1.grades, d2.grades
    ([(0, 0)], [(1, 0), (0, 1)], [(1, 1)])
    """
    d1, _ = minimal_presentation(f, g)
    return d1, ker_basis(d1).bigraded()
