"""Someone else's answer, checked for its form and moved onto the input's grid so that the oracles can judge it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..core.engines import engine_for
from ..core.errors import InputError
from ..core.fields import Field, Scalar
from ..core.firep import FIRep
from ..core.matrix import GradedMatrix
from ..core.results import CYCLE_NAMINGS, cycles_of
from ..core.statements import Answer, BettiTables, Cycles, Invariant, Presents, Syzygies
from ..oracles.protocol import Claim
from .invariants import inhomogeneity
from .rounding.cancelling import Canceller
from .rounding.readings import Reading, readings


@dataclass(frozen=True, kw_only=True)
class ForeignClaim(Claim):
    """A claim that remembers how it was made from an answer."""

    answer: Answer
    stated: tuple[str, ...]  # the kinds of statement in the answer, whether or not the claim has them
    rounding: str  # what was allowed for, as sentences for the report
    liberties: tuple[str, ...]  # the other things that a reader of the verdict should know
    is_regraded: bool  # grades merged, so a certificate for the exact input does not apply


def readings_of(rep: FIRep, answer: Answer) -> list[Reading]:
    """Returns those that leave the fewest grades unexplained. The resolution's own grades decide that."""
    anchors = [s for s in answer.statements if isinstance(s, Presents | Syzygies | BettiTables)]
    found = list(readings(rep, answer, anchors))
    return [reading for reading in found if reading.strays == min(other.strays for other in found)]


def claim_on(rep: FIRep, answer: Answer) -> tuple[FIRep, ForeignClaim]:
    """Returns the input and the answer on one grid.

    That grid is finer where the answer has grades that the input lacks, and coarser where rounding merges the input's.
    """
    liberties, stated = _negations(rep, answer), [statement.kind for statement in answer.statements]
    candidates = readings_of(rep, answer)
    cancellers = [Canceller(reading.rep, _resolution(reading, answer), *reading.moves()) for reading in candidates]
    # On a dense axis every short decimal is both the rounding of one value and the truncation of another.
    is_open = len({reading.rounding for reading in candidates}) > 1 and not candidates[0].strays
    choice = next((k for k, canceller in enumerate(cancellers) if is_open and canceller.is_plausible()), 0)
    reading, move, cancelled = candidates[choice], cancellers[choice].of_input, cancellers[choice].cancelled
    keeps_bases = reading.rep is rep and not cancelled.pairs
    on_grid = reading.rep
    if move.grid is not on_grid.grid:
        on_grid = replace(on_grid, f=move.matrix(on_grid.f), g=move.matrix(on_grid.g))
        # The points still have the grades from before, so an oracle that went back to them would find another module.
        on_grid = on_grid.without_recipe() if move.merges else on_grid

    parts, roundings, invariants = vars(cancelled.claim).copy(), [reading.rounding], []
    for statement in answer.statements:
        if isinstance(statement, Cycles) and not keeps_bases:
            liberties.append("The cycles were not judged, since rounding changed the generators.")
        elif isinstance(statement, Cycles | Invariant):
            carried, rounding = reading.carried(statement)
            roundings.append(rounding)
            if isinstance(carried, Cycles):
                parts["cycles"] = _cycles(on_grid, cancelled.claim.presentation, carried)
                stated += _unjudged_namings(on_grid, parts["cycles"], carried)
            elif isinstance(carried, Invariant):
                invariants.append(carried.to_digits(answer.digits) if answer.digits else carried)
    if None not in (answer.degree, rep.degree) and answer.degree != rep.degree:
        liberties.append(f"The answer is marked as H{answer.degree}, and was judged as the input's H{rep.degree}.")
        stated.append("degree")
    is_regraded = move.merges or not keeps_bases
    notes = [f"The answer was judged against the input with {words}." for words in filter(None, roundings)][:1]
    notes += [cancelled.note, *(invariant.rounding for invariant in invariants)]
    parts |= {"certificate": None if is_regraded else answer.certificate, "invariants": tuple(invariants)}
    return on_grid, ForeignClaim(
        **parts,
        answer=answer,
        stated=tuple(stated),
        rounding=" ".join(filter(None, notes)),
        liberties=tuple(liberties),
        is_regraded=is_regraded,
    )


def _negations(rep: FIRep, answer: Answer) -> list[str]:
    """Refuses a statement that has another field or direction than the input, unless its source negates axes."""
    negated = set()
    for statement in answer.statements:
        if statement.field not in (None, rep.field):
            fields = f"is over {statement.field}, and the input over {rep.field}"
            raise InputError(f"the answer ({statement.kind}) {fields}; give the same --field")
        for k, name in enumerate("xy" if statement.grid else ""):
            assert statement.grid is not None
            descends = statement.grid.axes[k].reversed
            if descends != rep.grid.axes[k].reversed and len(statement.in_use(k)):
                if descends or not answer.may_negate:
                    ways = ("descends", "ascends")[:: 1 if descends else -1]
                    advice = f"give both the same direction, as with --{'no-' * (not descends)}{name}reverse"
                    raise InputError(f"{name} {ways[0]} in the answer, and {ways[1]} in the input; {advice}")
                negated.add(name)
    return [f"The input's {name} is reversed, so the answer's was read as its negative." for name in sorted(negated)]


def _resolution(reading: Reading, answer: Answer) -> Claim:
    claim = Claim()
    for statement in answer.statements:
        match reading.unrounded(statement) if isinstance(statement, Presents | Syzygies | BettiTables) else None:
            case Presents(matrix=matrix):
                claim = replace(claim, presentation=matrix)
            case BettiTables(betti=betti):
                claim = replace(claim, betti=replace(betti, field=reading.rep.field))
            case Syzygies() as syzygies:
                claim = replace(claim, syzygies=_syzygies(claim, syzygies))
    return claim


def _syzygies(claim: Claim, stated: Syzygies) -> GradedMatrix:
    """Summands that list none get ours, so that a basis of the whole kernel can be judged."""
    presentation, matrix = claim.presentation, stated.matrix
    if presentation is None or not np.array_equal(matrix.row_ranks, presentation.column_ranks):
        raise InputError("the rows of the syzygies must have the grades of the presentation's columns")
    if stated.unresolved is None or inhomogeneity(claim):
        return matrix
    places = np.flatnonzero(stated.unresolved).astype(np.int32)
    rest = replace(presentation, written=presentation.columns.select(places), column_ranks=matrix.row_ranks[places])
    ours = engine_for("auto", rest).kernel_basis(rest)
    columns = ours.columns._replace(rows=places[ours.columns.rows])
    return matrix.beside(replace(matrix, written=columns, column_ranks=ours.column_ranks))


def _cycles(rep: FIRep, presentation: GradedMatrix | None, stated: Cycles) -> GradedMatrix:
    """The oracles judge the chains, so the grades that come with them must be those of Y and of the generators."""
    assert presentation is not None
    matrix = stated.matrix
    sides = [("cycle", matrix.column_grades, "generator", presentation.row_grades)]
    sides += [("the cycles' row", matrix.row_grades, "the basis element", rep.f.row_grades)] * (stated.listed is None)
    for name, said, owner, meant in sides:
        if len(said) != len(meant):
            raise InputError(f"{name}s number {len(said)}, and {owner}s {len(meant)}; are they of another input?")
        for k in np.flatnonzero((said != meant).any(axis=1))[:1]:
            raise InputError(f"{name} {k} is at {(*said[k].tolist(),)}, but {owner} {k} at {(*meant[k].tolist(),)}")
    return GradedMatrix(matrix.written, rep.f.row_ranks, presentation.row_ranks, rep.grid, rep.field, "the cycles")


def _unjudged_namings(rep: FIRep, cycles: GradedMatrix, stated: Cycles) -> list[str]:
    """A file also names each chain's simplices, cells or cubes. They must fit, if the input has any."""
    unjudged: dict[str, None] = {}
    implied = cycles_of(cycles, rep.simplices, rep.cells, rep.cubes) if stated.listed else ()
    for k, pair in enumerate(zip(stated.listed or (), implied, strict=True)):
        for name in CYCLE_NAMINGS:
            said, meant = (getattr(cycle, name) for cycle in pair)
            if said is not None and meant is None:
                unjudged[name] = None
            elif said is not None and _in_field(said, rep.field) != meant:
                raise InputError(f"the {name} of cycle {k} are not those of its chain; are they of another input?")
    return list(unjudged)


def _in_field(terms: Mapping[Any, Scalar], field: Field) -> dict[Any, Scalar] | None:
    """Returns the terms as `cycles_of` gives them, or None if a coefficient does not exist in the field."""
    try:
        return {key: field.signed(element) for key, value in terms.items() if (element := field.element(value))}
    except ZeroDivisionError:
        return None
