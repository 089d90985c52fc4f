"""Telling the user that a refuted answer is right for a question close to the one that was asked, where that is so."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from ..core.errors import BigradedError
from ..core.firep import FIRep
from ..core.intake.decimals import MOST_DIGITS, digits_shown
from ..core.runtime.progress import quietly
from ..core.statements.statement import Answer
from ..generators.builders.rebuilding import in_degree, reduced
from ..oracles.protocol import Limits
from .findings import result_of
from .foreign import ForeignClaim, claim_on, readings_of
from .proving import Prover
from .verdict import digits_advice

# C++ streams print six digits. With fewer than three, rounding would excuse many a real mistake.
_USUAL, _FEWEST = 6, 3

_SWAP = (
    "Try --swap-axes (in Python, rep.swap_axes()): the answer is right with x and y exchanged. "
    "multipers puts the scale first, and bigraded puts it second."
)
_UNITS = (
    "The answer is right in the units of the reversed axis, but does not say that it is reversed, so it was negated. "
    "Have it say so, with --reverse in scc2020 or reverse= in Python, or negate that axis."
)


def explanation(rep: FIRep, claim: ForeignClaim, limits: Limits) -> tuple[str, int | None]:
    """Returns advice and the digits that it names, if the certificate proves the answer to some other question."""
    deadline, tried = time.monotonic() + limits.seconds, {""}
    for advice, make, answer in _variants(rep, claim.answer) if claim.certificate is None else ():
        with suppress(BigradedError), quietly():
            other = make() if time.monotonic() < deadline else None
            if other is None or (reading := readings_of(other, answer)[0]).strays:
                continue
            is_rounded = answer.digits != claim.answer.digits
            if is_rounded and not (claim.invariants or reading.rounding not in tried):
                continue
            tried.add(reading.rounding)
            on_grid, again = claim_on(other, answer)
            if result_of(Prover(None), on_grid, again, limits, again.kinds).proved:
                return advice, answer.digits if is_rounded else None
    return "", None


def _variants(rep: FIRep, answer: Answer) -> Iterator[tuple[str, Callable[[], FIRep | None], Answer]]:
    for digits in _likely_digits(answer):
        yield digits_advice(digits), lambda: rep, replace(answer, digits=digits)
    yield _SWAP, rep.swap_axes, answer
    if answer.negated_axes(rep):
        yield _UNITS, lambda: rep, replace(answer, statements=tuple(s.directed_as(rep.grid) for s in answer.statements))
    if not rep.degree and not rep.g.terms:
        yield "The answer is right for reduced H0, and bigraded's H0 is not reduced.", partial(reduced, rep), answer
    if not any(statement.grid is None or len(statement.in_use(0)) for statement in answer.statements):
        return  # most degrees have no homology
    for degree in range(3) if rep.degree is None else {abs(rep.degree - 1), rep.degree + 1}:
        advice = f"Try -H {degree} (in Python, degree={degree}): the answer is right in that degree."
        yield advice, partial(in_degree, rep, degree), answer


def _likely_digits(answer: Answer) -> list[int]:
    if not (graded := [statement for statement in answer.statements[:1] if statement.grid]):
        return [_USUAL] * (answer.digits is None)
    shown = sorted(filter(None, (digits_shown(graded[0].values(k)) for k in range(2))), reverse=True)
    # Trailing zeros are not printed, so an answer may show fewer digits than its program keeps.
    likely = [*(n for n in shown if n >= _USUAL), *range(_USUAL, MOST_DIGITS + 1), *range(_USUAL - 1, _FEWEST - 1, -1)]
    return [digits for digits in dict.fromkeys(likely) if shown and shown[-1] <= digits != answer.digits]
