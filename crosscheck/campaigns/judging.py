"""What a campaign's workers do: make a case's input, get the subject's answer, and hear the oracles."""

from __future__ import annotations

import dataclasses
import time
import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...core.errors import InputError
from ...core.fields import Field
from ...core.firep import FIRep
from ...core.runtime.settings import settings
from ...formats.envelope import Document
from ...formats.rivet_data import data_text
from ...generators.synthetic.catalogue import GENERATORS, Sample
from ...generators.synthetic.images import UnbuiltError
from ...generators.synthetic.large import MOST_COLUMNS, large_sample
from ...generators.synthetic.transforms import permute
from ...oracles.protocol import Claim, Limits, Oracle
from ...running.workers import Bounds, step
from ..advice import explaining_digits
from ..handouts import is_data
from ..metamorphic import Metamorphic
from ..proving import Prover
from ..registry import oracle_named
from ..subjects import Command, NoAnswerError, OurEngine, Subject
from ..suspects import with_suspects
from ..trial import qualified
from ..verdict import CheckReport, OracleResult, digits_advice, hear
from .cases import DATA_GENERATORS, FOR_LARGE_CASES, Case, Plan, case_of, oracles_for
from .drafts import Draft, FirepDraft
from .fingerprints import our_digest
from .own_oracles import Files, Planted, Reader, through_file
from .sources import Source

BUILDING, ANSWERING, ANSWERING_AGAIN = "building", "answering", "answering again"

# What our own code gets beyond the time limit where numba may have to compile it first.
_COMPILING_SECONDS = 180
# What a worker needs for itself: the libraries, and the time to load them.
_OWN_BYTES, _OWN_SECONDS = 2**30, 60
_DETAIL_CHARACTERS = 1000
_MOST_COLUMNS_IN_PYTHON = 1600

Input = Draft | Source


@dataclass(frozen=True)
class Fetch:
    """Asks for a case's input in the forms that can be shrunk: as an FI-Rep, and as the data behind it."""

    case: Case
    data: Source | None = None  # to build an FI-Rep from, in place of the case's own


@dataclass(frozen=True)
class Probe:
    """Asks for a trial of another input under a case's settings. It goes through a file, as its replay will."""

    case: Case
    input: Input
    oracles: tuple[str, ...]
    seconds: float


@dataclass(frozen=True)
class Judge:
    """The function that the workers call, with a case's number, a `Fetch` or a `Probe`."""

    plan: Plan
    read: Reader
    program: Subject | None = None
    users_oracles: Mapping[str, Oracle] = dataclasses.field(default_factory=dict)

    @property
    def bounds(self) -> Bounds:
        """The last resort: every step has a limit of its own."""
        steps = len(self.plan.oracles) + 3
        seconds = steps * self.plan.time_limit + 3 * _COMPILING_SECONDS + _OWN_SECONDS
        return Bounds(seconds, int(self.plan.memory_limit * 2**30) + _OWN_BYTES)

    def __call__(self, task: int | Fetch | Probe) -> Any:
        case = case_of(self.plan, task) if isinstance(task, int) else task.case
        with settings(threads=case.threads, without=case.without):
            if isinstance(task, Fetch):
                return [Draft.of(self._sample(case, task.data).rep)] if task.data else self._forms(case)
            if isinstance(task, Probe):
                return self._trial(case, task.input, task.oracles, task.seconds)
            return self._trial(case, None, oracles_for(self.plan, case.index), self.plan.time_limit)

    def _forms(self, case: Case) -> list[Input]:
        try:
            rep = self._sample(case).rep
        except NoAnswerError as crash:
            if isinstance(crash.__cause__, UnbuiltError):
                return [Source(crash.__cause__.recipe)]
            raise
        data: list[Input] = [Source(rep.recipe, self.plan.degree is not None)] if rep.recipe else []
        if is_data(self.plan.takes):
            return data
        return [(FirepDraft if self.plan.takes == "firep" else Draft).of(rep), *data]

    def _sample(self, case: Case, input: Input | None = None, oracles: Sequence[str] = ()) -> Sample:
        field = Field.of(case.field)
        with step(BUILDING, self.plan.time_limit + _COMPILING_SECONDS), _as_crash():
            if isinstance(input, Draft) and "files" in oracles:  # the file is what is on trial
                return Sample(input.rep())
            if input is not None:
                return Sample(through_file(input.text(), field, self.read))
            sample = self._drawn(case, field)
        if self.program is None or is_data(case.takes):
            return sample
        # Someone's program is not to blame for our builders.
        return dataclasses.replace(sample, rep=sample.rep.without_recipe())

    def _drawn(self, case: Case, field: Field) -> Sample:
        rng = np.random.default_rng([self.plan.seed, case.index])
        if is_data(case.takes):
            data = DATA_GENERATORS[case.takes][case.generator](rng, self.plan.degree)
            return Sample(through_file("".join(data_text(data)), field, self.read))
        if case.is_large:
            is_in_python = case.engine == "reference" or not field.fits_word
            sample = large_sample(case.generator, rng, field, _MOST_COLUMNS_IN_PYTHON if is_in_python else MOST_COLUMNS)
        else:
            sample = GENERATORS[case.generator](rng, field)
        if case.takes == "firep" and rng.random() < 0.5:
            return dataclasses.replace(sample, rep=permute(sample.rep, rng))
        return sample

    def _trial(self, case: Case, input: Input | None, oracles: Sequence[str], seconds: float) -> Document:
        limits = Limits(seconds, int(self.plan.memory_limit * 2**30), case.seed)
        record: Document = {} if self.program else {"code": our_digest()}
        doing = BUILDING
        try:
            sample = self._sample(case, input, oracles)
            record["size"], doing, start = sum(sample.rep.sizes), ANSWERING, time.perf_counter()
            rep, claim = self._subject(case, ANSWERING, oracles).answer(sample.rep, limits)
            record["seconds"] = round(time.perf_counter() - start, 4)
        except NoAnswerError as failure:
            return record | {"unanswered": [doing, failure.kind, failure.detail[:_DETAIL_CHARACTERS]]}
        judges = [self._oracle(name, case, sample) for name in oracles]

        def ask(oracle: Oracle, rep: FIRep, claim: Claim) -> OracleResult:
            with step(oracles[judges.index(oracle)]):
                return hear(oracle, rep, claim, limits)

        def is_accepted(rep: FIRep, claim: Claim) -> bool:
            return {ask(judge, rep, claim).status for judge in judges} - {"skipped"} == {"agree"}

        results = with_suspects(judges, [ask(judge, rep, claim) for judge in judges], rep, claim, ask)
        record |= _record_of(dict(zip(oracles, results, strict=True)))
        record["proof"] = _proof_of(qualified(CheckReport.of(results, self.plan.oracles_named, ""), claim))
        if objectors := [name for name, status in record["oracles"].items() if status == "disagree"]:
            with step(objectors[0]):
                if digits := explaining_digits(sample.rep, claim, is_accepted):
                    record["details"][objectors[0]] += f" {digits_advice(digits)}"
        return record

    def _subject(self, case: Case, doing: str, oracles: Sequence[str] = ()) -> Subject:
        # A crash is probed with no oracle, and needs whatever its case computed.
        by_products = not set(oracles or oracles_for(self.plan, case.index)) <= set(FOR_LARGE_CASES)
        return _Guarded(
            self.program or OurEngine(case.engine, doing == ANSWERING_AGAIN, by_products=by_products), doing
        )

    def _oracle(self, name: str, case: Case, sample: Sample) -> Oracle:
        if name in self.users_oracles:
            return self.users_oracles[name]
        if name == "certificate":
            return Prover(case.engine or None)
        if name == "planted":
            return Planted(sample.planted, sample.planted_betti)
        if name == "files":
            return Files(self.read)
        again = self._subject(case, ANSWERING_AGAIN)
        return Metamorphic(again, case.relation) if name == "metamorphic" else oracle_named(name, again)


def _record_of(results: Mapping[str, OracleResult]) -> Document:
    parts = {
        "details": {name: r.detail[:_DETAIL_CHARACTERS] for name, r in results.items() if r.status != "agree"},
        "suspects": [name for name, result in results.items() if result.is_suspect],
    }
    statuses = {name: result.status for name, result in results.items()}
    return {"oracles": statuses} | {name: part for name, part in parts.items() if part}


def _proof_of(report: CheckReport) -> str:
    return "" if not report.proved else "up_to_rounding" if report.rounding else "exact"


@dataclass(frozen=True)
class _Guarded:
    """A subject that runs inside the worker, held to the time limit as a command is."""

    subject: Subject
    doing: str

    def describe(self, rep: FIRep) -> str:
        return self.subject.describe(rep)

    def answer(self, rep: FIRep, limits: Limits) -> tuple[FIRep, Claim]:
        if isinstance(self.subject, Command):
            return self.subject.answer(rep, limits)
        if not isinstance(self.subject, OurEngine):
            with step(self.doing, limits.seconds):
                return self.subject.answer(rep, limits)
        with step(self.doing, limits.seconds + _COMPILING_SECONDS * (self.subject.name == "compiled")), _as_crash():
            return self.subject.answer(rep, limits)


@contextmanager
def _as_crash() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        cause = _first_raised(error)
        frame = traceback.extract_tb(cause.__traceback__)[-1]
        place = f"{frame.name} ({Path(frame.filename).name})"
        raise NoAnswerError("crash", f"it raised {type(cause).__name__} in {place}: {cause}") from error


def _first_raised(error: BaseException) -> BaseException:
    """Without what a generator or a reader wraps it in, so that a crash reads the same when it comes from a file."""
    inner = error.__context__
    is_wrapped = isinstance(error, UnbuiltError) or (isinstance(error, InputError) and isinstance(inner, InputError))
    return _first_raised(inner) if inner and is_wrapped else error
