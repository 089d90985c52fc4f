"""Running another program under a time and a memory limit, so that nothing of it is left afterwards."""

from __future__ import annotations

import marshal
import os
import selectors
import shutil
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, TypeAlias

from ..core.errors import InputError

Outcome: TypeAlias = Literal["finished", "crashed", "timeout", "out of memory", "not installed"]

OUTPUT_LIMIT = 8 * 2**20  # bytes kept of each stream: half from its start and half from its end
POLL_SECONDS = 0.05
_SUPERVISOR = Path(__file__).with_name("supervisor.py")
_PIPE_BYTES = 2**20


@dataclass(frozen=True)
class Run:
    """How a program's run went. `crashed` is a non-zero exit or a signal."""

    outcome: Outcome
    returncode: int | None  # minus the signal's number if one ended it; None if it never started
    stdout: str
    stderr: str  # with `not installed`, why it could not start
    seconds: float  # wall time from its start to its end
    peak_memory: int  # resident bytes of its process group; a few MB is the least that can be told


def run_limited(
    command: Sequence[str],
    *,
    seconds: float,
    memory: int | None,
    cwd: Path | None = None,
    env: Mapping[str, str] | None = None,
) -> Run:
    """Runs the command in a new process group, with no shell and no input. `env` replaces the environment.

    The whole group is killed when the command ends, when it passes `seconds` of wall time or `memory`
    resident bytes, on any exception here, and if this process is killed.

    >>> run_limited(["echo", "$HOME"], seconds=10, memory=None).stdout
    '$HOME\\n'
    """
    if isinstance(command, str) or not command:
        raise InputError("a command is a list of words, of which the first names the program")
    words = [os.fspath(word) for word in command]
    environment = dict(os.environ if env is None else env)
    executable = _find(words[0], cwd, environment)
    if executable is None:
        return _unstarted(words[0], "no such program, or it is not executable")

    ours, theirs = socket.socketpair()
    with ours, theirs:
        supervisor = subprocess.Popen(
            [sys.executable, "-I", "-S", _SUPERVISOR],
            stdin=theirs.fileno(),
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            cwd=cwd,
            start_new_session=True,
        )
        with supervisor:
            try:
                theirs.close()
                ours.sendall(marshal.dumps((executable, words, environment)))
                return _Watch(supervisor, ours, seconds, memory).until_the_end(words[0])
            finally:
                _order_stop(ours)


def _find(program: str, cwd: Path | None, environment: Mapping[str, str]) -> str | None:
    if cwd and os.sep in program:
        program = str(Path(cwd).absolute() / program)
    found = shutil.which(program, path=environment.get("PATH"))
    return found and str(Path(found).absolute())


def _unstarted(program: str, reason: str) -> Run:
    return Run("not installed", None, "", f"{program}: {reason}", 0.0, 0)


def _order_stop(channel: socket.socket) -> None:
    with suppress(OSError):  # the supervisor has left already
        channel.shutdown(socket.SHUT_WR)


def _resident_bytes(group: int) -> int:
    import psutil

    total = 0
    for pid in psutil.pids():
        with suppress(OSError, psutil.Error):  # it ended meanwhile, or is someone else's
            if os.getpgid(pid) == group:
                total += psutil.Process(pid).memory_info().rss
    return total


class _Capture:
    """The start and the end of a stream."""

    def __init__(self) -> None:
        self.kept = bytearray()
        self.dropped = 0

    def add(self, chunk: bytes) -> None:
        self.kept += chunk
        if len(self.kept) > 2 * OUTPUT_LIMIT:
            self._trim()

    def _trim(self) -> None:
        excess = max(0, len(self.kept) - OUTPUT_LIMIT)
        del self.kept[OUTPUT_LIMIT // 2 : OUTPUT_LIMIT // 2 + excess]
        self.dropped += excess

    def text(self) -> str:
        self._trim()
        gap = f"\n[{self.dropped} bytes left out]\n".encode() if self.dropped else b""
        return (self.kept[: OUTPUT_LIMIT // 2] + gap + self.kept[OUTPUT_LIMIT // 2 :]).decode(errors="replace")


class _Watch:
    """Collects one run's output and the supervisor's reports, and orders a stop at a limit."""

    def __init__(
        self, supervisor: subprocess.Popen[bytes], channel: socket.socket, seconds: float, memory: int | None
    ) -> None:
        assert supervisor.stdout
        assert supervisor.stderr
        self.supervisor, self.channel, self.seconds, self.memory = supervisor, channel, seconds, memory
        self.stdout, self.stderr, self.news = _Capture(), _Capture(), _Capture()
        self.streams = {
            supervisor.stdout.fileno(): self.stdout,
            supervisor.stderr.fileno(): self.stderr,
            channel.fileno(): self.news,
        }
        self.started: float | None = None
        self.last_weighed = time.perf_counter()
        self.peak = 0
        self.stopped_for: Outcome | None = None

    def until_the_end(self, program: str) -> Run:
        with selectors.DefaultSelector() as selector:
            for descriptor in self.streams:
                selector.register(descriptor, selectors.EVENT_READ)
            while self.channel.fileno() in selector.get_map():
                self._read(selector, POLL_SECONDS)
                self._enforce_limits()
            # One read empties a pipe. A daemon that left the group could hold off its end for ever.
            self._read(selector, 0)
        if refusal := self._report("unstartable"):
            return _unstarted(program, os.strerror(int(refusal[0])))
        return self._result()

    def _read(self, selector: selectors.BaseSelector, patience: float) -> None:
        for key, _ in selector.select(patience):
            if chunk := os.read(key.fd, _PIPE_BYTES):
                self.streams[key.fd].add(chunk)
            else:
                selector.unregister(key.fd)

    def _report(self, subject: str) -> list[str]:
        lines = (line.split() for line in self.news.text().split("\n")[:-1])
        return next((words[1:] for words in lines if words[0] == subject), [])

    def _enforce_limits(self) -> None:
        group = self._report("started")
        if not group or self.stopped_for or self._report("ended"):
            return
        now = time.perf_counter()
        self.started = self.started or now
        if now - self.last_weighed >= POLL_SECONDS:
            self.last_weighed = now
            self.peak = max(self.peak, _resident_bytes(int(group[0])))
        if self._over_memory():
            self.stopped_for = "out of memory"
        elif now - self.started > self.seconds:
            self.stopped_for = "timeout"
        if self.stopped_for:
            _order_stop(self.channel)

    def _over_memory(self) -> bool:
        return self.memory is not None and self.peak > self.memory

    def _result(self) -> Run:
        if ending := self._report("ended"):
            returncode, seconds = int(ending[0]), float(ending[1])
            self.peak = max(self.peak, int(ending[2]))
        else:  # the supervisor was killed, so the group is ours to end
            if group := self._report("started"):
                with suppress(OSError):
                    os.killpg(int(group[0]), signal.SIGKILL)
            returncode = self.supervisor.wait()
            seconds = time.perf_counter() - self.started if self.started else 0.0
        # A peak between two polls counts too, so that the outcome does not hang on when they fell.
        by_itself: Outcome = "out of memory" if self._over_memory() else "crashed" if returncode else "finished"
        outcome = self.stopped_for or by_itself
        return Run(outcome, returncode, self.stdout.text(), self.stderr.text(), seconds, self.peak)
