"""For small inputs without cycles: solve for all homomorphisms coker P -> M, and look for an isomorphism.

A homomorphism sends each generator to a cycle of its grade, so that each relation goes to a boundary. It is
stored as those cycles, end to end.
"""

from __future__ import annotations

import numpy as np

from ...core.arrays import Array
from ...core.firep import FIRep
from ...core.grades import Ranks
from ...core.matrix import GradedMatrix
from .arithmetic import Arithmetic
from .lines import dense_columns

_MOST_UNKNOWNS = 1000
_MOST_EQUATIONS = 4000
_MOST_COLUMNS = 2000
# Python's integers are slower by about the square of this.
_LARGE_PRIME_DIVISOR = 5
_STEPS_PER_GENERATOR = 60


def is_small(rep: FIRep, presentation: GradedMatrix) -> bool:
    (top, middle, bottom), (generators, relations) = rep.sizes, presentation.shape
    scale = 1 if rep.field.fits_word else _LARGE_PRIME_DIVISOR
    return (
        scale * generators * middle <= _MOST_UNKNOWNS
        and scale * (generators * bottom + relations * middle) <= _MOST_EQUATIONS
        and scale * top <= _MOST_COLUMNS
    )


def _at_most(ranks: Ranks, grade: Array) -> Array:
    return np.asarray((ranks <= grade).all(axis=1))


class Homomorphisms:
    """Hom(coker P, M) for a homogeneous P."""

    def __init__(self, presentation: GradedMatrix, rep: FIRep, arithmetic: Arithmetic) -> None:
        self._rep, self._arithmetic, self._grades = rep, arithmetic, presentation.row_ranks
        self._f, self._g = dense_columns(rep.f, arithmetic), dense_columns(rep.g, arithmetic)
        generators, middle = len(self._grades), rep.sizes[1]
        is_unknown = (rep.g.column_ranks[None] <= self._grades[:, None]).all(axis=2).ravel()
        equations = [np.kron(np.eye(generators, dtype=arithmetic.dtype), self._g)]
        relations = dense_columns(presentation, arithmetic)
        for relation, grade in zip(relations, presentation.column_ranks, strict=True):
            forms = arithmetic.annihilator(self._boundaries(grade))
            terms = arithmetic.product(relation[:, None], forms.T.reshape(1, -1))
            equations.append(terms.reshape(generators * middle, len(forms)))
        solutions, _ = arithmetic.dependencies(np.hstack(equations)[is_unknown])
        self._solutions = np.zeros((len(solutions), generators * middle), arithmetic.dtype)
        self._solutions[:, is_unknown] = solutions

    @property
    def dimension(self) -> int:
        """Solutions that send every generator to a boundary are the zero map."""
        return len(self._solutions) - sum(self._arithmetic.rank(self._boundaries(z)) for z in self._grades)

    def includes_isomorphism(self) -> bool:
        """True is a proof and False is none, given that the Hilbert functions and β₀ are known to be equal.

        By Nakayama's lemma a map is onto if it is so modulo lower grades, where it is a square block for each
        grade. Over a small field a random map seldom is, so this keeps each step that loses no rank.
        """
        arithmetic, count = self._arithmetic, len(self._grades)
        if count == 0:
            return True
        steps = arithmetic.echelon(self._modulo_lower_grades()).basis
        if len(steps) == 0:
            return False
        current = arithmetic.product(arithmetic.random_matrix(1, len(steps)), steps)[0]
        best = arithmetic.rank(current.reshape(count, -1))
        for _ in range(_STEPS_PER_GENERATOR * count):
            if best == count:
                break
            chosen = arithmetic.random.sample(range(len(steps)), arithmetic.random.randint(1, len(steps)))
            weights = arithmetic.random_matrix(1, 1 + len(chosen))
            weights[0, 0] = 1
            trial = arithmetic.product(weights, np.vstack([current, steps[chosen]]))[0]
            if (rank := arithmetic.rank(trial.reshape(count, -1))) >= best:
                current, best = trial, rank
        return best == count

    def _boundaries(self, grade: Array) -> Array:
        boundaries: Array = self._f[_at_most(self._rep.f.column_ranks, grade)]
        return boundaries

    def _cycles(self, grade: Array) -> Array:
        is_present = _at_most(self._rep.g.column_ranks, grade)
        combinations, _ = self._arithmetic.dependencies(self._g[is_present])
        cycles = np.zeros((len(combinations), len(is_present)), self._arithmetic.dtype)
        cycles[:, is_present] = combinations
        return cycles

    def _modulo_lower_grades(self) -> Array:
        """Each solution as a flattened block diagonal matrix with a row for each generator."""
        arithmetic, count = self._arithmetic, len(self._grades)
        images = self._solutions.reshape(len(self._solutions), count, self._rep.sizes[1])
        blocks = []
        for grade in np.unique(self._grades, axis=0):
            lower = [self._cycles(grade - step) for step in np.eye(2, dtype=int)]
            forms = arithmetic.annihilator(np.concatenate([*lower, self._boundaries(grade)]))
            # On cycles, as few forms as there are generators here say all that the others do.
            forms = forms[arithmetic.echelon(arithmetic.product(forms, self._cycles(grade).T)).pivots]
            block = np.zeros((len(images), count, len(forms)), arithmetic.dtype)
            for generator in np.flatnonzero((self._grades == grade).all(axis=1)):
                block[:, generator] = arithmetic.product(images[:, generator], forms.T)
            blocks.append(block)
        joined = np.concatenate(blocks, axis=2)
        return joined.reshape(len(images), count * joined.shape[2])
