"""A process that calls one function on one task after another, and is replaced when a task kills or stalls it.

Each has a loky executor to itself, so a death has only one task to blame.
"""

from __future__ import annotations

import os
import pickle
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from ..core.errors import NoVerdictError
from ..core.settings import settings

Ending: TypeAlias = Literal["done", "raised", "crashed", "killed", "hung", "memory"]

_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL", "NUMBA", "NUMEXPR")}
_POLL_SECONDS = 0.2
_NOTE_BYTES = 64
_PR_SET_PDEATHSIG = 1

_starting = threading.Lock()  # loky's start is not safe in two threads at once


@dataclass(frozen=True)
class Outcome:
    """How a task ended. `crashed` is the worker's own exit or fault, and `killed` is someone's order."""

    ending: Ending
    value: Any = None  # what the function returned
    detail: str = ""
    step: str = ""  # the `step` that it did not come out of


@dataclass(frozen=True)
class Bounds:
    """Wall seconds for each task, and resident bytes for each worker."""

    seconds: float | None = None
    memory: int | None = None


class Worker:
    """`function` is pickled. The process starts at the first call, and leaves after `idle_seconds` without one."""

    def __init__(self, function: bytes, idle_seconds: float | None = None) -> None:
        self._function, self._idle_seconds = function, idle_seconds
        self._executor: Any = None
        self._process: Any = None
        self._closed = False
        self._note = tempfile.TemporaryFile()  # noqa: SIM115

    def call(self, task: Any, bounds: Bounds) -> Outcome:
        from concurrent.futures.process import BrokenProcessPool

        try:
            return self._await(self._submit(task), bounds)
        except BrokenProcessPool:
            return self._autopsy()

    def _submit(self, task: Any) -> Any:
        if self._process is None or not self._process.is_alive():
            self._start()
        os.pwrite(self._note.fileno(), bytes(_NOTE_BYTES), 0)
        return self._executor.submit(_call, task)

    def _start(self) -> None:
        import multiprocessing

        from loky import ProcessPoolExecutor

        self._stop()
        with _starting:
            if self._closed:
                raise NoVerdictError("the workers have been stopped")
            before = set(multiprocessing.active_children())
            self._executor = ProcessPoolExecutor(
                1,
                timeout=self._idle_seconds,
                initializer=_settle,
                initargs=(os.getpid(), _Inherited(self._note.fileno()), self._function),
                env=_ONE_THREAD,
            )
            loaded = self._executor.submit(_load)
            self._process = next(iter(set(multiprocessing.active_children()) - before), None)
        try:
            loaded.result()
        except Exception as error:
            self._stop()
            raise NoVerdictError(f"a worker could not start: {type(error).__name__}: {error}") from error

    def _await(self, future: Any, bounds: Bounds) -> Outcome:
        start = time.monotonic()
        while True:
            with suppress(TimeoutError):
                outcome: Outcome = future.result(_POLL_SECONDS)
                return outcome
            if bounds.seconds is not None and time.monotonic() - start > bounds.seconds:
                return self._ended("hung", f"it gave no answer in {bounds.seconds:g} s")
            if bounds.memory is not None and self._resident_bytes() > bounds.memory:
                return self._ended("memory", f"its process took more than {bounds.memory / 2**30:g} GiB")

    def _resident_bytes(self) -> int:
        import psutil

        with suppress(psutil.Error):
            return int(psutil.Process(self._process.pid).memory_info().rss)
        return 0

    def _autopsy(self) -> Outcome:
        process = self._process
        with suppress(OSError):  # whatever its task had started
            os.killpg(process.pid, signal.SIGKILL)
        self._stop()
        code = process.exitcode
        if code == -signal.SIGALRM:
            return self._ended("hung", "it gave no answer within the time limit")
        if code is not None and code >= 0:
            return self._ended("crashed", f"its process exited with {code}")
        number = -code if code else signal.SIGKILL
        by_order = number in (signal.SIGKILL, signal.SIGTERM, signal.SIGHUP)
        detail = f"its process was ended by signal {number} ({signal.strsignal(number)})"
        return self._ended("killed" if by_order else "crashed", detail)

    def _ended(self, ending: Ending, detail: str) -> Outcome:
        self._stop()
        return Outcome(ending, None, detail, os.pread(self._note.fileno(), _NOTE_BYTES, 0).rstrip(b"\0").decode())

    def _stop(self) -> None:
        executor, self._executor = self._executor, None
        self._kill()
        self._process = None
        if executor is not None:
            executor.shutdown(wait=True, kill_workers=True)

    def _kill(self) -> None:
        process = self._process
        if process is not None and process.is_alive():
            for kill in (os.killpg, os.kill):  # it may not have made its group yet
                with suppress(OSError):
                    kill(process.pid, signal.SIGKILL)

    def interrupt(self) -> None:
        """From any thread: ends the call under way, and refuses further ones."""
        with _starting:
            self._closed = True
            self._kill()

    def close(self) -> None:
        """Once no call is under way."""
        self._stop()
        self._note.close()


@dataclass(frozen=True)
class _Inherited:
    """A file descriptor that arrives in the new process as its number there."""

    descriptor: int

    def __reduce__(self) -> tuple[Any, ...]:
        from multiprocessing.reduction import DupFd

        return _detached, (DupFd(self.descriptor),)


def _detached(duplicate: Any) -> int:
    return int(duplicate.detach())


# The rest runs in the worker.


class _Here:
    note: int | None = None
    pickled = b""
    function: Callable[[Any], Any] | None = None


@contextmanager
def step(name: str, seconds: float = 0) -> Iterator[None]:
    """Names a part of a task, in case it is the worker's last. Outside a worker it does nothing.

    After `seconds` the system ends the worker, which needs no help from a stalled interpreter.
    """
    if _Here.note is None:
        yield
        return
    outer = os.pread(_Here.note, _NOTE_BYTES, 0)
    os.pwrite(_Here.note, name.encode()[:_NOTE_BYTES].ljust(_NOTE_BYTES, b"\0"), 0)
    signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        os.pwrite(_Here.note, outer, 0)


def _settle(parent: int, note: int, function: bytes) -> None:
    os.setsid()  # Ctrl-C is for the parent to handle
    os.dup2(2, 1)  # standard output is for the parent's results
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    _Here.note, _Here.pickled = note, function
    # loky would replace a worker that has grown, and we would then watch the wrong process.
    vars(sys.modules["loky.process_executor"])["_MAX_MEMORY_LEAK_SIZE"] = float("inf")
    if sys.platform == "linux":  # this works even while a task holds the interpreter's lock
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    threading.Thread(target=_leave_with, args=(parent,), daemon=True).start()


def _leave_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(1)
    os.killpg(0, signal.SIGKILL)


def _load() -> None:
    if _Here.function is None:
        _Here.function = pickle.loads(_Here.pickled)


def _call(task: Any) -> Outcome:
    _load()
    assert _Here.function is not None
    try:
        with settings(threads=1):
            return Outcome("done", _Here.function(task))
    except BaseException as error:
        return Outcome("raised", None, f"{type(error).__name__}: {error}")
