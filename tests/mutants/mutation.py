"""Running one of our functions from a copy of its source with one substitution in it."""

import inspect
import pkgutil
import signal
import textwrap
from contextlib import contextmanager
from dataclasses import dataclass
from types import CodeType
from unittest import mock

import numpy as np

from bigraded.crosscheck.campaigns.cases import case_of
from bigraded.crosscheck.campaigns.faults import fault_of
from bigraded.fuzzing import judge_of
from bigraded.running.workers import Outcome

QUICK_ORACLES = ("galois", "sympy", "slices", "planted", "metamorphic", "files")
_CPU_SECONDS = 1.5  # for building and for answering, which take milliseconds


def _always():
    return True


@dataclass(frozen=True)
class Mutant:
    title: str
    function: str  # module:name, within bigraded
    old: str
    new: str
    generators: str | None = None  # those that reach the function, if not all do

    @property
    def place(self):
        return next((name for name in ("reference", "compiled") if name in self.function), "input")

    def judge(self, oracles=QUICK_ORACLES):
        engine = "compiled" if self.place == "compiled" else "reference"
        return judge_of(oracles=oracles, engine=engine, generators=self.generators)

    @contextmanager
    def applied(self):
        """With the JIT off, or the cached machine code of the sound function would run."""
        function = pkgutil.resolve_name(f"bigraded.{self.function}")
        function = getattr(function, "__func__", function)
        source = textwrap.dedent(inspect.getsource(function))
        if source.count(self.old) != 1:
            raise LookupError(f"{self.old!r} is {source.count(self.old)} times in {self.function}; update the mutant")
        module = compile(source.replace(self.old, self.new), f"<mutant of {self.function}>", "exec")
        (code,) = (c for c in module.co_consts if isinstance(c, CodeType) and c.co_name == function.__name__)
        sound, function.__code__ = function.__code__, code
        try:
            with mock.patch("bigraded.core.runtime.jit._jit_is_off", new=_always), np.errstate(over="ignore"):
                yield
        finally:
            function.__code__ = sound


class _Stalled(BaseException):
    pass


@contextmanager
def _step(name, seconds=0):
    def give_up(*_):
        raise _Stalled(name)

    before = signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds and _CPU_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def call_here(judge, task):
    """As a worker would, but in this process, where the mutant is."""
    try:
        with mock.patch("bigraded.crosscheck.campaigns.judging.step", _step):
            return Outcome("done", judge(task))
    except _Stalled as stalled:
        return Outcome("hung", None, "it gave no answer", stalled.args[0])
    except Exception as error:
        return Outcome("raised", None, repr(error))


def faults(judge, cases):
    """(case, outcome, fault) for each of a campaign's first cases that fails."""
    for index in range(cases):
        case, outcome = case_of(judge.plan, index), call_here(judge, index)
        if fault := fault_of(case, outcome):
            yield case, outcome, fault
