"""The one way in for someone else's answer: a file, an object of ours or of multipers, or a list of those."""

from __future__ import annotations

import os
from dataclasses import fields, replace

from ..core.betti import BettiNumbers
from ..core.errors import InputError
from ..core.fields import Field
from ..core.matrix import GradedMatrix
from ..core.results import Presentation, Resolution
from ..core.statements import Answer, BettiTables, Cycles, Presents, Syzygies
from ..formats.answers import answer_in_chain, read_answer
from ..formats.slicers import is_from_multipers, resolution_in
from ..formats.source import open_source
from .barcodes import Barcodes

# The kinds of statement that recognise their own files and objects.
_INVARIANTS = (Barcodes,)


def answer_of(thing: object, field: Field) -> Answer:
    if isinstance(thing, str | os.PathLike):
        with open_source(thing) as source:
            found = next(filter(None, (kind.in_file(source) for kind in _INVARIANTS)), None)
            return Answer((found,)) if found else read_answer(source, field)
    if found := next(filter(None, (kind.in_object(thing) for kind in _INVARIANTS)), None):
        return Answer((found,))
    if is_from_multipers(thing):
        chain, is_float32 = resolution_in(thing)
        return replace(answer_in_chain(chain, field), is_float32=is_float32)
    if isinstance(thing, BettiNumbers):
        return Answer((BettiTables.of(thing),))
    if isinstance(thing, GradedMatrix):
        return Answer((Presents.of(thing),))
    if isinstance(thing, Presentation):
        cycles = () if thing.cycles is None else (Cycles.of(thing.cycles),)
        return Answer((Presents.of(thing.matrix), *cycles), thing.certificate, thing.degree)
    if isinstance(thing, Resolution):
        return joined(answer_of(thing.presentation, field), Answer((Syzygies.of(thing.syzygies),)))
    if isinstance(thing, list | tuple) and thing and not any(isinstance(part, str | os.PathLike) for part in thing):
        return joined(*(answer_of(part, field) for part in thing))
    raise InputError(
        "an answer is a GradedMatrix, Presentation, Resolution, BettiNumbers, minimal Slicer or list of barcodes, "
        f"not {type(thing).__name__}"
    )


def joined(*parts: Answer) -> Answer:
    statements = tuple(statement for part in parts for statement in part.statements)
    kinds = [statement.kind for statement in statements]
    if twice := [kind for kind in kinds if kinds.count(kind) > 1]:
        raise InputError(f"the answer states its {twice[0]} twice; judge one at a time")
    said = {f.name: value for part in parts for f in fields(Answer) if (value := getattr(part, f.name)) != f.default}
    return replace(Answer(**said), statements=statements)
