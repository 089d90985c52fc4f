"""Putting an answer before the oracles."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence

from .computing import as_firep
from .core.engines import EngineName
from .core.errors import InputError
from .core.fields import FieldLike
from .core.firep import FIRep
from .crosscheck.foreign import Answer, claim_on, read_answer, with_cycles
from .crosscheck.registry import oracles_from
from .crosscheck.subjects import Command, Function, Given, OurEngine, Subject, trial
from .crosscheck.verdict import CheckReport
from .formats.documents import cycles_from
from .formats.envelope import is_document, read_document
from .formats.source import PathLike, open_source
from .oracles.protocol import Limits, Oracle

Program = str | Sequence[str] | Callable[[FIRep], Answer]


def check(
    rep: FIRep,
    field: FieldLike | None = None,
    *,
    oracles: str | Iterable[str | Oracle] | None = None,
    engine: EngineName = "auto",
    presentation: Answer | PathLike | None = None,
    cycles: PathLike | None = None,
    program: Program | None = None,
    script_output: PathLike | None = None,
    seed: int = 0,
    time_limit: float = 60,
    memory_limit: float = 4,
) -> CheckReport:
    """Has independent oracles judge our answer for this input, or someone else's.

    oracles: names, or objects of your own. By default every one that is installed and fits the input runs.
        "metamorphic", which asks again about changed inputs, runs only when it is named.
    presentation: judge this answer, or the one stored in this file. `cycles` is a file from `minpres --cycles`.
    program: judge a command such as "mpfree {input} {output}", or a function from an FIRep to an answer.
    script_output: a file with what an exported Macaulay2 or Singular script printed, to serve as an oracle.
    time_limit, memory_limit: in seconds and GiB, for each oracle and for the program.

    >>> rep = FIRep.from_matrices([[1], [1]], f_grades=[(1, 1)], g_grades=[(0, 1), (1, 0)])
    >>> check(rep, oracles="sympy")
    <CheckReport agree: sympy agree>
    >>> other = FIRep.from_matrices([[1], [0]], f_grades=[(1, 1)], g_grades=[(0, 1), (1, 0)])
    >>> check(rep, oracles="sympy", presentation=other.f).verdict
    'disagree'
    """
    rep, limits = as_firep(rep, field), limits_of(time_limit, memory_limit, seed)
    if presentation is not None and program is not None:
        raise InputError("give a presentation or a program to judge, not both")
    if cycles is not None and presentation is None:
        raise InputError("cycles are judged beside their presentation; give that too")
    subject = subject_of(program, engine) if presentation is None else _given(rep, presentation, cycles)
    judges = [] if script_output is not None and oracles is None else oracles_from(oracles, subject)
    if script_output is not None:
        judges.append(_recorded(script_output))
    return trial(subject, rep, judges, limits, all_required=oracles is not None)


def limits_of(time_limit: float, memory_limit: float, seed: int) -> Limits:
    if not (0 < time_limit < 1e9 and 0 < memory_limit < 1e9 and seed >= 0):
        raise InputError("the limits on time and memory must be positive and finite, and the seed not negative")
    return Limits(float(time_limit), int(memory_limit * 2**30), seed)


def subject_of(program: Program | None, engine: str) -> Subject:
    if program is None:
        return OurEngine(engine)
    return Function(program) if callable(program) else Command.of(program)


def _given(rep: FIRep, answer: Answer | PathLike, cycles: PathLike | None) -> Subject:
    if isinstance(answer, str | os.PathLike):
        description, (rep, claim) = os.fspath(answer), claim_on(rep, *read_answer(answer, rep.field))
    else:
        description, (rep, claim) = "the given answer", claim_on(rep, answer)
    if cycles is not None:
        with open_source(cycles) as source:
            kind, content = read_document(source) if is_document(source) else ("", {})
            if kind != "cycles":
                raise InputError("this is not a file of cycles, as `minpres --cycles` writes")
            claim = with_cycles(rep, claim, cycles_from(content))
    return Given(description, rep, claim)


def _recorded(path: PathLike) -> Oracle:
    from .oracles.algebra_systems import RecordedOutput

    with open_source(path) as source:
        return RecordedOutput(b"".join(source.blocks()).decode("utf-8-sig", errors="replace"))
