"""Running a mutant of a kernel as machine code, in a child that it may crash or hang.

The child stands in for the compiled engine. It compiles only the kernels that reach the fault, into a cache of its
own and in the way that users get, and runs the others as plain Python.
"""

import os
import signal
import tempfile
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from types import FunctionType
from unittest import mock

import numpy as np

from bigraded.core.compiled import engine
from bigraded.core.runtime import jit
from bigraded.core.runtime.settings import SHORTCUTS, settings, takes
from bigraded.running.functions import pickled
from bigraded.running.workers import Bounds, Worker
from mutants.mutation import CPU_SECONDS, Stalled

_ENGINE_METHODS = ("kernel_basis", "kernel_grades", "minimal_generators", "groebner_basis", "minimal_presentation")
_BOUNDS = Bounds(seconds=300, memory=2 * 2**30)


@contextmanager
def as_machine_code(mutant):
    """Within the block, the compiled engine's answers are the mutant's. It gives the child's cache folder."""
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="bigraded-mutant-"))
        worker = Worker(pickled(partial(_answer, mutant, folder)), idle_seconds=600)
        stack.callback(worker.close)
        for name in _ENGINE_METHODS:
            stack.enter_context(mock.patch.object(engine, name, partial(_ask, worker, name)))
        yield folder


def _ask(worker, name, *arguments, **keywords):
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)  # the child times itself
    outcome = worker.call((name, arguments, keywords, [s for s in SHORTCUTS if not takes(s)]), _BOUNDS)
    if outcome.ending == "done":
        return outcome.value
    if outcome.ending == "hung" or f"signal {signal.SIGVTALRM:d} " in outcome.detail:
        raise Stalled
    raise RuntimeError(outcome.detail)


# The rest runs in the child.


def _answer(mutant, folder, task):
    name, arguments, keywords, without = task
    _plant(mutant, folder)
    signal.setitimer(signal.ITIMER_VIRTUAL, CPU_SECONDS)  # with no handler it ends the process, even in machine code
    try:
        with settings(without=without), np.errstate(over="ignore"):
            return getattr(engine, name)(*arguments, **keywords)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


@cache
def _plant(mutant, folder):
    os.environ.update(NUMBA_CACHE_DIR=folder, NUMBA_DISABLE_JIT="0")
    mutant.target.__code__ = mutant.code()
    machine_code = jit._machine_code

    def untimed(prepare, *arguments):
        left, _ = signal.setitimer(signal.ITIMER_VIRTUAL, 0)  # compiling is no hang
        try:
            return prepare(*arguments)
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, left)

    @cache
    def chosen(function):
        if not _reaches(function, mutant.target):
            return function
        kernel = untimed(machine_code, function)
        method = "_link" if jit._calls_natively() else "_dispatcher"
        setattr(kernel, method, partial(untimed, getattr(kernel, method)))
        return kernel

    jit._machine_code = chosen


@cache
def _reaches(function, target):
    """Tells whether a kernel is the target or calls it. No kernel is recursive."""
    named = (function.__globals__.get(name) for name in function.__code__.co_names)
    return function is target or any(_reaches(f, target) for f in named if isinstance(f, FunctionType))
