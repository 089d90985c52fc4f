"""The compiled stages on `GradedMatrix`. Kernels check no bounds: they rely on its having been validated."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrays import Int64s
from ..certificate import Certificate, Circuit, KernelWitness
from ..firep import FIRep
from ..grades import Ranks
from ..matrix import GradedMatrix
from ..results import Presentation
from ..runtime import progress
from ..sparse import SparseColumns, ones
from . import certifying, kernel, presentation
from .columns import Matrix, fixed
from .forests import without_redundant_edges
from .local_pairs import shortcut_pairs
from .orders import colex_order
from .substitution import substitute
from .sweep import needed_columns, sweep, sweep_in_order, with_auxiliary_rows


def kernel_basis(matrix: GradedMatrix) -> GradedMatrix:
    return _graded(_kernel_basis(_flat(matrix)), matrix.column_ranks, matrix)


def _kernel_basis(source: Matrix) -> Matrix:
    swept = sweep(with_auxiliary_rows(source, np.arange(source.width)), "KerBasis", floor=source.width)
    return _in_colex_order(Matrix(swept.auxiliary_rows(), swept.kernel_grades(), source.width, source.prime))


def kernel_grades(matrix: GradedMatrix) -> Ranks:
    return _ranks(kernel.kernel_grades(_flat(matrix)))


def minimal_generators(matrix: GradedMatrix) -> GradedMatrix:
    source, _ = without_redundant_edges(_flat(matrix))
    pairs = shortcut_pairs(source, _packed(matrix.row_ranks))
    rest, origins = substitute(source, pairs, pairs.free_rows, image_only=True)
    needed = np.union1d(np.flatnonzero(pairs.is_paired), origins[needed_columns(rest)])
    return _graded(_in_colex_order(source.select(needed)), matrix.row_ranks, matrix)


def groebner_basis(matrix: GradedMatrix) -> GradedMatrix:
    source = _flat(matrix)
    swept = sweep(source, "Gröbner basis", keep_history=True)
    history = replace(source, columns=swept.stored, grades=swept.stored_grades)
    # As a pivot passes from column to column, x never falls and y never rises. It is new only if y falls.
    pivots = history.columns.rows[history.columns.starts[:-1]]
    order = np.argsort(pivots, kind="stable")
    is_new = (np.diff(pivots[order], prepend=-1) != 0) | (np.diff(history.grades[order] >> 32, prepend=-1) != 0)
    return _graded(history.select(np.sort(order[is_new])), matrix.row_ranks, matrix)


def pivots(matrix: GradedMatrix) -> list[int]:
    swept = sweep_in_order(_flat(matrix), "GrRed")
    found = np.full(matrix.shape[1], -1)
    found[swept.slot >= 0] = swept.stored.rows[swept.stored.starts[swept.slot[swept.slot >= 0]]]
    return list(found.tolist())


def minimal_presentation(rep: FIRep, cycles: bool, certificate: bool = False) -> Presentation:
    f, g = _flat(rep.f), _flat(rep.g)
    found = presentation.minimal_presentation(f, g, cycles, record=certificate)
    matrix = _graded(found.relations, _ranks(found.generator_grades), rep.f)
    generators = _graded(found.cycles, rep.f.row_ranks, rep.f) if found.cycles else None
    if found.trail is None:
        return Presentation(matrix, generators)
    with progress.stage("writing the certificate"):
        P = _flat(matrix)
        proof = Certificate.of(rep.field, certifying.circuits(f, g, P, _kernel_basis(P), *found.trail))
    return Presentation(matrix, generators, certificate=proof)


def preimages(matrix: GradedMatrix, targets: GradedMatrix) -> Circuit:
    return certifying.preimages(_flat(matrix), _flat(targets))


def kernel_witness(matrix: GradedMatrix, basis: GradedMatrix) -> KernelWitness:
    return KernelWitness.of(certifying.kernel_witness(_flat(matrix), _flat(basis)))


def _packed(ranks: Ranks) -> Int64s:
    """Views each grade (x, y) as the integer y·2³² + x, which needs no copy on a little-endian machine."""
    return ranks.reshape(-1).view(np.int64)


def _ranks(grades: Int64s) -> Ranks:
    return np.ascontiguousarray(grades).view(np.int32).reshape(-1, 2)


def _flat(matrix: GradedMatrix) -> Matrix:
    prime = matrix.field.characteristic
    return Matrix(fixed(*matrix.columns.for_numba(prime)), _packed(matrix.column_ranks), matrix.shape[0], prime)


def _in_colex_order(matrix: Matrix) -> Matrix:
    return matrix.select(colex_order(matrix.grades))


def _graded(matrix: Matrix, row_ranks: Ranks, like: GradedMatrix) -> GradedMatrix:
    starts, rows, values = matrix.columns
    columns = SparseColumns(starts, rows, ones(len(rows)) if matrix.prime == 2 else values)
    return GradedMatrix(columns, row_ranks, _ranks(matrix.grades), like.grid, like.field, is_result=True)
