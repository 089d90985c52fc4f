"""The statements in a result or in its file: all that it says, and nothing that it does not."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..core.betti import BettiNumbers
from ..core.errors import InputError
from ..core.fields import Field
from ..core.firep import FIRep
from ..core.grades import Grid, as_grades
from ..core.matrix import GradedMatrix
from ..core.results import Presentation, Resolution
from ..core.sparse import SparseColumns
from ..core.statements.cycles import Cycles
from ..core.statements.resolution import BettiTables, Presents, Syzygies
from ..core.statements.statement import Answer, Statement
from .chains import ChainFile
from .documents import betti_from, cycles_from, dimensions_from, is_betti_csv, read_betti_csv
from .envelope import is_document, read_document
from .files import directed, read_marked, skip_titles, stored_maps
from .generator_lines import noted_degree
from .numbers import shown
from .rivet_input import read_firep
from .rivet_output import is_rivet_output, read_rivet_output
from .slicers import is_from_multipers, resolution_in
from .source import Source


def read_answer(source: Source, field: Field) -> Answer:
    """Reads matrices or Betti numbers. Coefficients are taken in `field`, unless the file names its own.

    Anything else is refused by its first lines. It is not read as a table of points, which any text might be.
    """
    if not source.is_npy:
        skip_titles(source)
        if is_rivet_output(source):
            content, grid, dimensions = read_rivet_output(source, with_dimensions=True)
            return replace(_answer_in(content, field, dimensions), rivets_grid=grid)
        if is_betti_csv(source):
            return Answer(tuple(filter(None, read_betti_csv(source))), may_negate=False)
        if is_document(source):
            kind, document = read_document(source)
            if kind != "betti":
                raise InputError(f"this is a stored result ({kind}), and not a presentation or Betti numbers")
            betti = betti_from(document)
            return replace(_answer_in(betti, field, dimensions_from(document, betti)), may_negate=False)
        if (marked := read_marked(source)) is not None:
            degree = noted_degree(source)  # we also write 1 when we do not know it
            return replace(_answer_in(marked, field), degree=None if degree == 1 else degree)
        if found := read_firep(source):
            return _answer_in_chain(directed(*found), field)
        if source.line == 0:
            raise InputError("the file is empty; the zero module is scc2020 with the block sizes `0 0 0`")
    text = None if source.is_npy else source.peek()
    lead = "this" if text is None else f"this has {shown(text)}, and"
    raise source.error(f"{lead} is not a presentation; expected scc2020 with the block sizes `R G 0`")


def answer_in_object(thing: object, field: Field) -> Answer:
    if is_from_multipers(thing):
        chain, is_float32 = resolution_in(thing)
        return replace(_answer_in_chain(chain, field), is_float32=is_float32)
    if isinstance(thing, BettiNumbers):
        return Answer((BettiTables.of(thing),))
    if isinstance(thing, GradedMatrix):
        return Answer((Presents.of(thing),))
    if isinstance(thing, Presentation):
        cycles = () if thing.cycles is None else (Cycles.of(thing.cycles),)
        return Answer((Presents.of(thing.matrix), *cycles), thing.certificate, thing.degree)
    if isinstance(thing, Resolution):
        return Answer.joined(answer_in_object(thing.presentation, field), Answer((Syzygies.of(thing.syzygies),)))
    raise InputError(
        "an answer is a GradedMatrix, Presentation, Resolution, BettiNumbers, minimal Slicer or list of barcodes, "
        f"not {type(thing).__name__}"
    )


def _answer_in(content: ChainFile | BettiNumbers, field: Field, more: Statement | None = None) -> Answer:
    if isinstance(content, ChainFile):
        return _answer_in_chain(content, field)
    return Answer(tuple(filter(None, (BettiTables.of(content), more))))


def _answer_in_chain(chain: ChainFile, field: Field) -> Answer:
    some, unresolved = chain.some_syzygies or (chain.syzygies, None)
    *above, matrix = stored_maps(replace(chain, syzygies=some), chain.field or field)
    syzygies = [Syzygies.of(columns, unresolved=unresolved) for columns in above]
    return Answer((Presents.of(matrix), *syzygies), degree=chain.degree)


def read_cycles(source: Source, rep: FIRep) -> Cycles:
    """Reads a file of cycles, whose grades are in the input's own units."""
    kind, document = read_document(source) if is_document(source) else ("", {})
    if kind != "cycles":
        raise InputError("this is not a file of cycles, as `minpres --cycles` writes")
    listed, height = cycles_from(document), rep.sizes[1]
    if any(not isinstance(i, int) or not 0 <= i < height for cycle in listed for i in cycle.chain):
        raise InputError("the cycles have an index that the input lacks; are they of another input?")
    grades = as_grades([cycle.grade for cycle in listed], "the cycles' grades")
    grid, (ranks,) = Grid.ranking([grades], (rep.grid.x.reversed, rep.grid.y.reversed))
    columns, field = (
        SparseColumns.from_dicts(cycle.chain for cycle in listed),
        Field.of(document.get("field", rep.field)),
    )
    return Cycles.of(
        GradedMatrix(columns, np.zeros((height, 2), np.int32), ranks, grid, field, "the list of cycles"), listed=listed
    )
