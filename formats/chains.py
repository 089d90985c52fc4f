"""A chain complex as scc2020 and firep files hold it: blocks of generators, the highest degree first."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..core.arrays import INDEX_LIMIT, offsets
from ..core.errors import ColumnError, InputError
from ..core.fields import Field
from ..core.grades import Grid
from ..core.matrix import GradedMatrix
from ..core.sparse import SparseColumns, require_indices
from .generator_lines import Generators, is_noted_result, noted_field, parse_block, read_generators
from .numbers import halves_of, parse_integer
from .source import Source

logger = logging.getLogger("bigraded")


@dataclass(frozen=True)
class ChainFile:
    sizes: list[int]
    blocks: list[Generators]  # one fewer than `sizes` if the last block has no lines
    field: Field | None = None
    reverse: tuple[bool, bool] = (False, False)
    labels: tuple[str, str] = ("", "")
    syzygies: Generators | None = None  # of a resolution stored as a firep
    is_result: bool = False  # a presentation or resolution that we computed

    def with_syzygies(self) -> ChainFile:
        """With those from the comments as its highest block."""
        if self.syzygies is None:
            return self
        sizes, blocks = [len(self.syzygies), *self.sizes], [self.syzygies, *self.blocks]
        return replace(self, sizes=sizes, blocks=blocks, syzygies=None)

    def middle_for(self, degree: int | None) -> int:
        """The block whose homology is meant."""
        count = len(self.sizes)
        if self.is_result and count > 2:
            if degree:
                logger.warning("-H is ignored: this is a stored result, whose degree was chosen when it was computed")
            middle = count - 2
        elif degree is None:
            middle = self._middle_by_default()
        elif (middle := self._degree_zero(degree) - degree) < 0:
            advice = "leave out -H for the homology at the middle block" if count == 3 else "choose a lower -H"
            raise InputError(f"there is no degree {degree}: the highest block has degree {middle + degree}; {advice}")
        if middle >= len(self.blocks):
            raise InputError(f"H{degree or 0} needs the grades of the last block, and the file has no lines for it")
        if count == 3 and middle == 0 and self.sizes[2] == 0:
            logger.warning("this is the kernel of the first block; if the file is a presentation, leave out -H")
        return middle

    def _middle_by_default(self) -> int:
        count = len(self.sizes)
        if count == 3:
            return 1
        if count < 3:
            return self._degree_zero(0)
        if count == 4 and self.sizes[-1] == 0 and (self.sizes[2] or not any(self.sizes)):
            logger.warning("reading four blocks as a resolution: this is H0. Choose another degree with -H")
            return 2
        raise InputError(f"this complex has {count} blocks; choose the degree of homology with -H")

    def _degree_zero(self, degree: int) -> int:
        """One closing 0 is mpfree's empty block below degree 0. multipers writes 0s for blocks that it left out."""
        last = len(self.sizes) - 1
        if self.sizes[-1] or last == 0 or (last > 1 and self.sizes[-2] == 0):
            return last
        faces = np.diff(self.blocks[last - 2].columns.starts) if last > 1 else np.zeros(0)
        if degree >= 2 and len(faces) and faces.min() > 2:
            logger.warning("the closing 0 is read as degree 0, which multipers leaves out when it writes degree=2")
            return last
        if degree and np.any(faces != 2):  # so these are no edges, and nothing confirms the count
            logger.warning("the block before the closing 0 is read as degree 0; if the 0 itself is, lower -H by one")
        return last - 1

    def around(self, middle: int) -> tuple[Generators, Generators, Generators | int]:
        """The blocks above, at and below; for the last, only its size if it has no lines."""
        top = self.blocks[middle - 1] if middle else Generators.none()
        if middle + 1 < len(self.blocks):
            return top, self.blocks[middle], self.blocks[middle + 1]
        return top, self.blocks[middle], self.sizes[middle + 1] if middle + 1 < len(self.sizes) else 0


def read_sizes(source: Source) -> list[int]:
    text = source.take("the sizes of the blocks")
    with source.parsing():
        fields, after = halves_of(text.rstrip(";, \t"))
        if after is not None or not fields:
            raise ValueError("expected the sizes of the blocks, such as `4 6 3`")
        return [parse_integer(field, "a block size", 0, INDEX_LIMIT) for field in fields]


def read_blocks(source: Source, sizes: list[int]) -> ChainFile:
    """The rest of the file, cut into blocks of these sizes."""
    ends = offsets(np.array(sizes)).tolist()
    generators = read_generators(source, ends[-1])
    if len(generators) > ends[-1]:
        cause = f"the block sizes add up to {ends[-1]}, and this is one generator more; correct the sizes"
        raise InputError(cause, line=int(generators.lines[ends[-1]]))
    if len(generators) not in ends[-2:]:
        promised = ends[-1] if len(generators) > ends[-2] else ends[-2]
        cause = f"the file ends after {len(generators)} of {promised} generators; it is cut short, or a size is wrong"
        raise source.error(cause)
    if len(generators) < ends[-1]:
        ends.pop()
    blocks = [generators.between(first, last) for first, last in pairwise(ends)]
    if len(blocks) == len(sizes) and len(blocks[-1].columns.rows):
        if len(blocks[0].columns.rows):
            line = int(blocks[-1].lines[blocks[-1].columns.column_of(0)])
            raise InputError("this generator has a boundary, but no block follows; correct the sizes", line=line)
        logger.warning("the blocks are read from the lowest degree up, as multipers writes them with reverse=True")
        sizes, blocks = sizes[::-1], blocks[::-1]
    return ChainFile(
        sizes, blocks, noted_field(source), syzygies=_noted_syzygies(source), is_result=is_noted_result(source)
    )


def _noted_syzygies(source: Source) -> Generators | None:
    """Their number, and then a line for each. They close the file, but for the note of its field."""
    if not source.syzygy_notes:
        return None
    count, *lines = source.syzygy_notes
    syzygies = parse_block(b"\n".join(lines), source.line - len(lines) - (noted_field(source) is not None))
    if count.strip(b' \t,;"') != b"%d" % len(syzygies):
        raise source.error("the closing comments do not hold as many syzygies as they say; the file may be cut short")
    return syzygies


@contextmanager
def traced(**maps: Generators) -> Iterator[None]:
    """Turns a fault in a column of one of the named maps into a fault on its line."""
    try:
        yield
    except ColumnError as error:
        raise InputError(error.fault, line=int(maps[error.map_name].lines[error.column])) from None


def without_unused_rows(block: Generators, height: int) -> tuple[SparseColumns, int]:
    """Rows that have no lines cost the file nothing, so a vast number of them must cost us nothing either."""
    columns = block.columns
    if height <= max(len(columns.rows), 1 << 16):
        return columns, height
    with traced(g=block):
        require_indices(columns, height, "g")
    used, rows = np.unique(columns.rows, return_inverse=True)
    return columns._replace(rows=rows.astype(np.int32)), len(used)


def matrices_of(blocks: list[Generators], chain: ChainFile, field: Field) -> list[GradedMatrix]:
    """The maps between consecutive graded blocks, on one grid, homogeneous or not."""
    for block in blocks:
        if len(several := np.flatnonzero(block.grade_counts != 1)):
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
