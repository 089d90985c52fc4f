"""Whatever can be put on trial: one of our engines, a command, or a Python function."""

from __future__ import annotations

import os
import re
import shlex
import shutil
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from ..core.engines import engine_for, resolve
from ..core.errors import InputError
from ..core.firep import FIRep
from ..core.runtime import progress
from ..formats.scc import mpfree_text
from ..oracles.protocol import Claim, Limits
from ..running.processes import Run, Spool, run_limited
from .claims import brief_claim_of, claim_of
from .foreign import Answer, claim_on, read_answer

# What a program prints must fit in the memory limit once it is read.
_BYTES_TO_READ_ONE = 4


class NoAnswerError(Exception):
    """The subject crashed, hung, or wrote something unreadable. `kind` says which."""

    def __init__(self, kind: str, detail: str) -> None:
        super().__init__(kind, detail)
        self.kind, self.detail = kind, detail


class Subject(Protocol):
    def describe(self, rep: FIRep) -> str: ...

    def answer(self, rep: FIRep, limits: Limits) -> tuple[FIRep, Claim]:
        """Its claim, and the input on the claim's grid."""


@dataclass(frozen=True)
class OurEngine:
    name: str
    brief: bool = False  # only the presentation and the Betti numbers
    certificate: bool = False
    by_products: bool = True

    def describe(self, rep: FIRep) -> str:
        return f"the {resolve(self.name, rep.f, rep.g)} engine"

    def answer(self, rep: FIRep, limits: Limits) -> tuple[FIRep, Claim]:
        engine = engine_for(self.name, rep.f, rep.g)
        if self.brief:
            return rep, brief_claim_of(rep, engine)
        return rep, claim_of(rep, engine, self.certificate, self.by_products)


@dataclass(frozen=True)
class Command:
    """A program that reads scc2020 from {input} and writes it to {output}, or else to standard output."""

    words: tuple[str, ...]
    digits: int | None = None  # the significant digits that it prints, if it rounds

    @classmethod
    def of(cls, command: str | Sequence[str], digits: int | None = None) -> Command:
        try:
            words = shlex.split(command) if isinstance(command, str) else [os.fspath(word) for word in command]
        except ValueError as error:
            raise InputError(f"the program's command cannot be split into words: {error}") from None
        if not any("{input}" in word for word in words):
            raise InputError("the program's command needs the place of its input, as in 'mpfree {input} {output}'")
        if shutil.which(words[0]) is None:
            raise InputError(f"there is no program {words[0]!r}, or it is not executable")
        return cls(tuple(words), digits)

    @property
    def line(self) -> str:
        """As `of` reads it. No shell does, so braces need no quotes."""
        return " ".join(word if re.fullmatch(r"[\w{}=./:,+-]+", word) else shlex.quote(word) for word in self.words)

    def describe(self, rep: FIRep) -> str:
        return f"the program {self.line}"

    def filled(self, source: Path, target: Path, rep_field: str) -> list[str]:
        places = {"{input}": str(source), "{output}": str(target), "{field}": rep_field}
        words = list(self.words)
        for place, value in places.items():
            words = [word.replace(place, value) for word in words]
        return words

    def answer(self, rep: FIRep, limits: Limits) -> tuple[FIRep, Claim]:
        with tempfile.TemporaryDirectory(prefix="bigraded-") as folder:
            source, target = Path(folder, "input.scc"), Path(folder, "output.scc")
            with source.open("w") as stream:
                stream.writelines(mpfree_text(rep.f, rep.g))
            prints = not any("{output}" in word for word in self.words)
            spool = Spool(target, limits.memory // _BYTES_TO_READ_ONE) if prints else None
            with progress.stage("running the program"):
                words = self.filled(source, target, rep.field.name)
                run = run_limited(words, seconds=limits.seconds, memory=limits.memory, spool=spool)
            if spool and spool.is_full:
                raise NoAnswerError("memory", f"it printed more than {spool.most:,} bytes; --memory-limit allows more")
            _require_finished(run, limits)
            try:
                return claim_on(rep, *read_answer(target, rep.field), self.digits)
            except InputError as error:
                place = f"line {error.line} of its output" if error.line else "its output"
                raise NoAnswerError("unreadable", f"{place}: {error.cause}") from None


def _require_finished(run: Run, limits: Limits) -> None:
    if run.outcome == "timeout":
        raise NoAnswerError("hang", f"it gave no answer in {limits.seconds:g} s; --time-limit gives it longer")
    if run.outcome == "out of memory":
        raise NoAnswerError("memory", f"it took more than {limits.memory / 2**30:g} GiB; --memory-limit allows more")
    if run.outcome != "finished":
        last_words = " ".join(run.stderr.split())[-300:]
        raise NoAnswerError("crash", f"it {run.ending}" + f": {last_words}" * bool(last_words))


@dataclass(frozen=True)
class Function:
    function: Callable[[FIRep], Answer]
    digits: int | None = None

    def describe(self, rep: FIRep) -> str:
        return f"the function {getattr(self.function, '__name__', type(self.function).__name__)}"

    def answer(self, rep: FIRep, limits: Limits) -> tuple[FIRep, Claim]:
        try:
            answer = self.function(rep)
        except (Exception, SystemExit) as error:
            raise NoAnswerError("crash", f"it raised {type(error).__name__}: {error}") from error
        try:
            return claim_on(rep, answer, digits=self.digits)
        except InputError as error:
            raise NoAnswerError("unreadable", str(error)) from None


@dataclass(frozen=True)
class Given:
    """An answer that is there already."""

    description: str
    on_its_grid: FIRep
    claim: Claim

    def describe(self, rep: FIRep) -> str:
        return self.description

    def answer(self, rep: FIRep, limits: Limits) -> tuple[FIRep, Claim]:
        return self.on_its_grid, self.claim
