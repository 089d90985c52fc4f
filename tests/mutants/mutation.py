"""Running one of our functions from a copy of its source with one substitution in it."""

import inspect
import pkgutil
import signal
import textwrap
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from types import CodeType
from unittest import mock

import numpy as np

from bigraded.running.workers import Outcome
from support.rips import as_if_large

CPU_SECONDS = 0.6  # for building and for answering, which take milliseconds


def _always():
    return True


@dataclass(frozen=True)
class Mutant:
    title: str
    function: str  # module:name, within bigraded
    old: str
    new: str
    generators: str | None = None  # those that reach the fault, if not all do
    fields: str | None = None  # likewise
    needs_large_inputs: bool = False  # then small ones are sent down their paths

    @property
    def place(self):
        return next((name for name in ("reference", "compiled") if name in self.function), "input")

    @property
    def target(self):
        function = pkgutil.resolve_name(f"bigraded.{self.function}")
        return getattr(function, "__func__", function)

    @property
    def is_in_a_kernel(self):
        return inspect.getsource(self.target).startswith("@kernel")

    def code(self):
        """Returns the mutated code object. It keeps the function's file, by which the code cache names it."""
        function = self.target
        source, sound = textwrap.dedent(inspect.getsource(function)), function.__code__
        if source.count(self.old) != 1:
            raise LookupError(f"{self.old!r} is {source.count(self.old)} times in {self.function}; update the mutant")
        module = compile(
            "\n" * (sound.co_firstlineno - 1) + source.replace(self.old, self.new), sound.co_filename, "exec"
        )
        (code,) = (c for c in module.co_consts if isinstance(c, CodeType) and c.co_name == function.__name__)
        return code

    @contextmanager
    def applied(self):
        """Plants the fault within the block, and runs kernels as plain Python."""
        function = self.target
        sound, function.__code__ = function.__code__, self.code()
        try:
            paths = as_if_large() if self.needs_large_inputs else nullcontext()
            with mock.patch("bigraded.core.runtime.jit._jit_is_off", new=_always), np.errstate(over="ignore"), paths:
                yield
        finally:
            function.__code__ = sound


class Stalled(BaseException):
    """Interrupts a mutant that hangs. It is no Exception, so that nothing takes it for a crash."""


@contextmanager
def _step(name, seconds=0):
    def give_up(*_):
        raise Stalled

    before = signal.signal(signal.SIGVTALRM, give_up)
    # A mutant may hang while it writes its certificate, too.
    signal.setitimer(signal.ITIMER_VIRTUAL, CPU_SECONDS if seconds else 5 * CPU_SECONDS * (name == "certificate"))
    try:
        yield
    except Stalled as stalled:
        stalled.args = stalled.args or (name,)  # the innermost step
        raise
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def call_here(judge, task):
    """Runs a task as a worker would, but in this process, where the mutant is."""
    try:
        with mock.patch("bigraded.crosscheck.campaigns.judging.step", _step):
            return Outcome("done", judge(task))
    except Stalled as stalled:
        return Outcome("hung", None, "it gave no answer", stalled.args[0])
    except Exception as error:
        return Outcome("raised", None, repr(error))
