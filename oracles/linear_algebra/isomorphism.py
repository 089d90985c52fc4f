"""For a presentation without cycles: solve for all homomorphisms N = coker P -> M, and decide whether N ≅ M.

The Hilbert functions and β₀ must be known to be equal. By Nakayama's lemma a homomorphism is then an isomorphism
if it is one modulo lower grades, where it is a square block for each grade. The blocks can be tested one by one. If
each is invertible in some blow-up, then over an infinite field one element of one blow-up is invertible on them all.
So Nᵈ ≅ Mᵈ there, and N ≅ M over GF(p) by the theorems of Noether–Deuring and Krull–Schmidt.
"""

from __future__ import annotations

import math

import numpy as np

from ...core.arrays import Array, offsets
from ...core.firep import FIRep
from ...core.grades import Ranks
from ...core.matrix import GradedMatrix
from ..protocol import Claim
from . import plan
from .arithmetic import Arithmetic
from .lines import dense_columns
from .matrix_spaces import shrunk_subspace

# A module of so few generators is decided, or else the oracle does not agree.
SMALL_MODULE = 30

_MOST_UNKNOWNS = 1500
_BYTES_PER_SQUARED_UNKNOWN = 150
# Python's integers are slower by about the cube of this.
_LARGE_PRIME_DIVISOR = 5


class BeyondReachError(Exception):
    """The system for the homomorphisms does not fit the limits."""


def obstruction(presentation: GradedMatrix, rep: FIRep, arithmetic: Arithmetic, work: float, memory: int) -> str | None:
    """Why the cokernel is not isomorphic to the module, or None if it is. Either is exact."""
    grades = np.unique(presentation.row_ranks, axis=0)
    if (3 * len(grades) + presentation.shape[1]) * plan.line_work(rep, Claim())[0] > work:
        raise BeyondReachError
    most = _MOST_UNKNOWNS // (1 if rep.field.fits_word else _LARGE_PRIME_DIVISOR)
    most = min(most, math.isqrt(memory // _BYTES_PER_SQUARED_UNKNOWN))
    maps = _Homomorphisms(presentation, _Module(rep, arithmetic), most)
    for grade in grades:
        blocks = maps.modulo_lower_grades(grade)
        if shrunk := shrunk_subspace(blocks, arithmetic):
            return (
                "The presentation's cokernel is not isomorphic to the module: no homomorphism from it is invertible "
                f"on the generators at {rep.grid.describe(grade)}, which number {blocks.shape[1]}. Modulo lower "
                f"grades, all homomorphisms send one subspace of dimension {shrunk.dimension} "
                f"into one of dimension {shrunk.image_dimension}."
            )
    return None


def _at_most(ranks: Ranks, grade: Array) -> Array:
    return np.asarray((ranks <= grade).all(axis=1))


class _Module:
    """ker g / im f at single grades. Its vectors are in the basis of Y."""

    def __init__(self, rep: FIRep, arithmetic: Arithmetic) -> None:
        self._rep, self.arithmetic = rep, arithmetic
        self._f, self._g = dense_columns(rep.f, arithmetic), dense_columns(rep.g, arithmetic)

    def boundaries(self, grade: Array) -> Array:
        boundaries: Array = self._f[_at_most(self._rep.f.column_ranks, grade)]
        return boundaries

    def cycles(self, grade: Array) -> Array:
        is_present = _at_most(self._rep.g.column_ranks, grade)
        combinations, _ = self.arithmetic.dependencies(self._g[is_present])
        cycles = np.zeros((len(combinations), len(is_present)), self.arithmetic.dtype)
        cycles[:, is_present] = combinations
        return cycles

    def basis(self, grade: Array) -> Array:
        boundaries = self.boundaries(grade)
        vectors = np.vstack([boundaries, self.cycles(grade)])
        pivots = self.arithmetic.echelon(vectors).pivots
        basis: Array = vectors[pivots[pivots >= len(boundaries)]]
        return basis

    def forms(self, vectors: Array, modulo: Array) -> Array:
        """Independent forms on the combinations of the vectors, which together vanish on just those in `modulo`."""
        count = len(vectors)
        tags = np.eye(len(modulo) + count, count, -len(modulo), self.arithmetic.dtype)
        basis, _, leads = self.arithmetic.echelon(np.hstack([tags, np.vstack([modulo, vectors])]))
        return self.arithmetic.annihilator(basis[leads < count, :count])


class _Homomorphisms:
    """Hom(coker P, M) for a homogeneous P. The unknowns are each generator's coordinates in M at its grade."""

    def __init__(self, presentation: GradedMatrix, module: _Module, most_unknowns: int) -> None:
        self._module, self._grades = module, presentation.row_ranks
        self._bases: list[Array] = []
        known: dict[bytes, Array] = {}
        for grade in self._grades:
            if grade.tobytes() not in known:
                known[grade.tobytes()] = module.basis(grade)
            self._bases.append(known[grade.tobytes()])
            if sum(map(len, self._bases)) > most_unknowns:
                raise BeyondReachError
        self._starts = offsets(np.array([len(basis) for basis in self._bases], np.int64))
        self._solutions = module.arithmetic.annihilator(self._equations(presentation))

    def modulo_lower_grades(self, grade: Array) -> Array:
        """Square matrices that span what the homomorphisms do to the generators of this grade."""
        module, arithmetic = self._module, self._module.arithmetic
        generators = np.flatnonzero((self._grades == grade).all(axis=1)).tolist()
        lower = [module.cycles(grade - step) for step in np.eye(2, dtype=int)]
        forms = module.forms(self._bases[generators[0]], np.vstack([*lower, module.boundaries(grade)]))
        assert len(forms) == len(generators), "β₀ was compared before"
        images = [arithmetic.product(self._solutions[:, self._unknowns(i)], forms.T) for i in generators]
        return arithmetic.echelon(np.hstack(images)).basis.reshape(-1, len(generators), len(generators))

    def _unknowns(self, generator: int) -> Array:
        return np.arange(self._starts[generator], self._starts[generator + 1])

    def _equations(self, presentation: GradedMatrix) -> Array:
        """They say that each relation goes to a boundary."""
        module, arithmetic, width = self._module, self._module.arithmetic, int(self._starts[-1])
        equations = [np.zeros((0, width), arithmetic.dtype)]
        for relation, grade in zip(dense_columns(presentation, arithmetic), presentation.column_ranks, strict=True):
            arithmetic.heed_deadline()
            if not (support := np.flatnonzero(relation).tolist()):
                continue
            terms = [self._multiple(relation[i : i + 1], self._bases[i]) for i in support]
            forms = module.forms(np.vstack(terms), module.boundaries(grade))
            equations.append(np.zeros((len(forms), width), arithmetic.dtype))
            equations[-1][:, np.concatenate([self._unknowns(i) for i in support])] = forms
            if sum(map(len, equations)) > 2 * width:  # so that memory does not grow with the relations
                equations = [arithmetic.echelon(np.vstack(equations)).basis]
        return np.vstack(equations)

    def _multiple(self, factor: Array, vectors: Array) -> Array:
        if factor[0] == 1:
            return vectors
        return self._module.arithmetic.product(factor[None], vectors.reshape(1, -1)).reshape(vectors.shape)
