"""Telling the user that a refuted answer is right for a question close to the one that was asked, where that is so."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..core.errors import BigradedError
from ..core.firep import FIRep
from ..core.grades import Axis, Grid
from ..core.matrix import GradedMatrix
from ..core.runtime.progress import quietly
from ..core.sparse import SparseColumns, ones
from ..core.statements import Answer, Move, Statement
from ..oracles.protocol import Limits
from .findings import result_of
from .foreign import ForeignClaim, claim_on, readings_of
from .rounding.decimals import MOST_DIGITS, digits_shown
from .rounding.readings import values_of
from .verdict import digits_advice

# C++ streams print six digits. With fewer than three, rounding would excuse many a real mistake.
_USUAL, _FEWEST = 6, 3
# A higher degree is tried only while the cells, to the power of that degree, are no more than this.
_MOST_CELLS = 10**7

_SWAP = (
    "Try --swap-axes (in Python, rep.swap_axes()): the answer is right with x and y exchanged. "
    "multipers puts the scale first, and bigraded puts it second."
)
_UNITS = (
    "The answer is right in the units of the reversed axis, but does not say that it is reversed, so it was negated. "
    "Have it say so, with --reverse in scc2020 or reverse= in Python, or negate that axis."
)


class _Variant(NamedTuple):
    advice: str
    input: Callable[[], FIRep]
    answer: Answer


def explanation(rep: FIRep, claim: ForeignClaim, limits: Limits) -> tuple[str, int | None]:
    """Returns advice and the digits that it names, if the certificate proves the answer to some other question."""
    from .proving import Prover

    deadline, tried = time.monotonic() + limits.seconds, {""}
    for advice, make, answer in _variants(rep, claim.answer) if claim.certificate is None else ():
        with suppress(BigradedError), quietly():
            if time.monotonic() > deadline or (reading := readings_of(other := make(), answer)[0]).strays:
                continue
            is_rounded = answer.digits != claim.answer.digits
            if is_rounded and not (claim.invariants or reading.rounding not in tried):
                continue
            tried.add(reading.rounding)
            on_grid, again = claim_on(other, answer)
            if result_of(Prover(None), on_grid, again, limits, again.kinds).proved:
                return advice, answer.digits if is_rounded else None
    return "", None


def _variants(rep: FIRep, answer: Answer) -> Iterator[_Variant]:
    for digits in _likely_digits(answer):
        yield _Variant(digits_advice(digits), lambda: rep, replace(answer, digits=digits))
    yield _Variant(_SWAP, rep.swap_axes, answer)
    if rep.grid.x.reversed or rep.grid.y.reversed:
        yield _Variant(
            _UNITS, lambda: rep, replace(answer, statements=tuple(_directed(s, rep) for s in answer.statements))
        )
    if not rep.degree and not rep.g.terms:
        yield _Variant(
            "The answer is right for reduced H0, and bigraded's H0 is not reduced.", partial(_reduced, rep), answer
        )
    for degree in range(3) if rep.degree is None else (rep.degree - 1, rep.degree + 1):
        if degree >= 0 and (make := _in_degree(rep, degree)):
            yield _Variant(
                f"Try -H {degree} (in Python, degree={degree}): the answer is right in that degree.", make, answer
            )


def _likely_digits(answer: Answer) -> list[int]:
    if not (graded := [statement for statement in answer.statements[:1] if statement.grid]):
        return [_USUAL] * (answer.digits is None)
    shown = sorted(filter(None, (digits_shown(values_of(graded[0], k)) for k in range(2))), reverse=True)
    # Trailing zeros are not printed, so an answer may show fewer digits than its program keeps.
    likely = [*(n for n in shown if n >= _USUAL), *range(_USUAL, MOST_DIGITS + 1), *range(_USUAL - 1, _FEWEST - 1, -1)]
    return [digits for digits in dict.fromkeys(likely) if shown and shown[-1] <= digits != answer.digits]


def _directed(statement: Statement, rep: FIRep) -> Statement:
    """Returns it with the same values, in the directions of the input."""
    if statement.grid is None:
        return statement
    pairs = zip(statement.grid.axes, rep.grid.axes, strict=True)
    (x, to_x), (y, to_y) = (Axis.ranking(own.values, ours.reversed) for own, ours in pairs)
    return statement.moved(Move(Grid(x, y), to_x, to_y))


def _reduced(rep: FIRep) -> FIRep:
    count = rep.sizes[1]
    sums = SparseColumns(np.arange(count + 1), np.zeros(count, np.int32), ones(count))
    return FIRep(rep.f, GradedMatrix(sums, np.zeros((1, 2), np.int32), rep.f.row_ranks, rep.grid, rep.field))


def _in_degree(rep: FIRep, degree: int) -> Callable[[], FIRep] | None:
    from ..generators.builders.rebuilding import built_from

    if rep.recipe and (degree < rep.recipe.degree or rep.recipe.cell_count**degree <= _MOST_CELLS):
        return partial(built_from, replace(rep.recipe, degree=degree, field=rep.field))
    return partial(rep.choice.in_degree, degree) if rep.choice and rep.choice.in_degree else None
