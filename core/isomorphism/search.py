"""Making a homomorphism invertible, one block of generators at a time.

Between minimal presentations with the same Betti numbers, a homomorphism is an isomorphism when it is invertible on
each block. If there is one, it can be given any invertible blocks that some homomorphism has, since units lift along
a surjection of finite-dimensional algebras. So a block that is invertible is frozen, and never taken back.
"""

from __future__ import annotations

from collections import deque
from random import Random
from typing import NamedTuple

import numpy as np

from ..matrix import GradedMatrix
from ..reference.matrix import Grade
from ..runtime import progress
from ..sparse import SparseColumns
from .homomorphism import Homomorphism
from .invertible import Space, is_invertible, kernel_and_cokernel
from .ordering import Ordered

_SMALL_BLOCK, _PATIENCE = 8, 12


class Obstruction(NamedTuple):
    """No isomorphism exists, for none could be invertible on the generators at this grade."""

    generators: Grade
    relation: Grade | None  # the first that constrained them


def find_isomorphism(
    source: GradedMatrix, target: GradedMatrix, deadline: float, seed: int
) -> GradedMatrix | Obstruction:
    """The images of the source's generators. Both presentations are minimal, on one grid, with equal Betti numbers."""
    field, random, ours, theirs = source.field, Random(seed), Ordered.of(source), Ordered.of(target)
    hom, blocks = Homomorphism(ours, theirs, field, deadline), ours.blocks
    with progress.stage("looking for an isomorphism", len(blocks)) as report:
        hom.change({unknown: 1 for block in blocks for unknown in hom.identity_on(block)})
        # The sound blocks come first, to be frozen; then those where trouble began.
        began = {grade: place for place, grade in enumerate(hom.forced_by)}
        waiting = deque(
            sorted(
                blocks,
                key=lambda block: (
                    not is_invertible(hom.block(block), field),
                    began.get(ours.grades[block.start], len(began)),
                ),
            )
        )
        while waiting:
            block = waiting.popleft()
            if len(block) > _SMALL_BLOCK:
                _patch(hom, block, random)
            if not is_invertible(start := hom.block(block), field):
                move = Space(start, hom.directions(block), field, hom.heed_deadline).best_move(random)
                if move is None:
                    return Obstruction(ours.grades[block.start], hom.forced_by.get(ours.grades[block.start]))
                hom.change(move)  # which may learn that the space was too large
            if is_invertible(hom.block(block), field):
                hom.freeze(block)
                report(len(blocks) - len(waiting))
            else:
                waiting.append(block)
    return _as_matrix(hom, ours, theirs, source, target)


def _patch(hom: Homomorphism, block: range, random: Random) -> None:
    """A large block has too many directions to list. Often it is enough to send its kernel out of its image."""
    least, patience = len(block) + 1, _PATIENCE
    while patience:
        kernel, cokernel = kernel_and_cokernel(hom.block(block), hom.field)
        least, patience = min(least, len(kernel)), (_PATIENCE if len(kernel) < least else patience - 1) * bool(kernel)
        for vector in kernel:
            for functional in random.sample(cokernel, len(cokernel)):
                if form := hom.dependence(block, functional, vector):
                    hom.change({random.choice(list(form)): random.randrange(1, hom.field.characteristic or 3)})
                    cokernel.remove(functional)
                    break


def _as_matrix(
    hom: Homomorphism, ours: Ordered, theirs: Ordered, source: GradedMatrix, target: GradedMatrix
) -> GradedMatrix:
    """In the presentations' own orders."""
    columns = SparseColumns.from_dicts(hom.images).select(np.argsort(ours.rows))
    columns = columns._replace(rows=theirs.rows[columns.rows].astype(np.int32))
    return GradedMatrix(columns, target.row_ranks, source.row_ranks, source.grid, source.field, is_result=True)
