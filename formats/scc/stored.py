"""Finds the presentation or resolution that a chain complex in a file stands for."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core.errors import InputError
from ...core.fields import Field
from ...core.grades import Grid
from ...core.matrix import GradedMatrix
from ...core.statements.resolution import Presents, Syzygies
from ...core.statements.statement import Answer
from ..records import ChainFile, Generators
from .chains import traced


def stored_blocks(chain: ChainFile) -> list[Generators]:
    """Returns the two blocks of a stored presentation or the three of a resolution, the generators last."""
    chain = chain.with_syzygies()
    count, blocks = len(chain.sizes), chain.blocks
    # multipers has a 0 for each dimension below the module's, and no block above the last that it needs.
    is_padded = chain.top_dimension is not None or (count > 3 and chain.sizes[-2:] == [0, 0])
    if len(blocks) < count and chain.sizes[-1]:
        blocks = []
    elif chain.degree is not None and not any(chain.sizes[count - chain.degree :]):
        blocks = blocks[: count - chain.degree]
    elif is_padded and chain.lowest is not None:
        blocks = [Generators.none()] * (chain.lowest == 0) + blocks[: chain.lowest + 1]
    elif count > 2 and chain.sizes[-1] == 0:
        blocks = blocks[: count - 1]
    if len(blocks) not in (2, 3):
        sizes = " ".join(map(str, chain.sizes))
        raise InputError(f"the block sizes are `{sizes}`; a presentation has `R G 0` and a resolution `S R G 0`")
    return blocks


def stored_maps(chain: ChainFile, field: Field) -> list[GradedMatrix]:
    """Returns the one map of a stored presentation or the two of a resolution, homogeneous or not, on one grid."""
    blocks = stored_blocks(chain)
    for block in blocks:
        finite = block.keeping(np.isfinite(block.grades[:, 0]) & np.isfinite(block.grades[:, 1]))
        if len(several := np.flatnonzero((block.grade_counts != 1) | (finite.grade_counts != 1))):
            raise InputError(
                "a generator of a presentation needs exactly one finite grade", line=int(block.lines[several[0]])
            )
    grid, ranks = Grid.ranking([block.grades for block in blocks], chain.reverse, chain.labels)
    matrices = []
    for k, block in enumerate(blocks):
        rows = ranks[k + 1] if k + 1 < len(blocks) else np.zeros((0, 2), np.int32)
        with traced(f=block):
            matrices.append(GradedMatrix(block.columns, rows, ranks[k], grid, field, "f"))
    return matrices[:-1]


def answer_in_chain(chain: ChainFile, field: Field) -> Answer:
    some, unresolved = chain.some_syzygies or (chain.syzygies, None)
    *above, matrix = stored_maps(replace(chain, syzygies=some), chain.field or field)
    syzygies = [Syzygies.of(columns, unresolved=unresolved) for columns in above]
    return Answer((Presents.of(matrix), *syzygies), degree=chain.degree)
