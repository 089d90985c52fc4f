"""The command `bigraded` with a clock on its stages: `python -m ... RESULT KIND COMMAND INPUT ... -o OUTPUT`.

The run is cut where a stage of the progress display begins and where the input and the output are opened, so all
of its time belongs to some part. This module imports next to nothing, since it is timed too.
"""

from __future__ import annotations

import atexit
import json
import resource
import runpy
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ...core import progress

STAGES = START_UP, READING, VALIDATING, BUILDING, REDUCING, WRITING = (
    "start-up",
    "reading",
    "ranking and validating",
    "building",
    "reducing",
    "writing",
)
_BY_FIRST_WORD = {"reading": READING, "checking": VALIDATING, "semi-minimal": REDUCING, "writing": WRITING}


class StageClock:
    """Seconds in each stage, and the peak resident bytes by its end."""

    def __init__(self, source: str, target: str, from_points: bool) -> None:
        self.seconds: dict[str, float] = {}
        self.memory: dict[str, int] = {}
        self._source, self._target = source, Path(target).name
        self._after_reading = BUILDING if from_points else VALIDATING
        self._stage, self._since, self._depth = START_UP, time.perf_counter(), 0

    def turn_to(self, stage: str) -> None:
        now, peak = time.perf_counter(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        self.seconds[self._stage] = self.seconds.get(self._stage, 0) + now - self._since
        self.memory[self._stage] = peak * (1 if sys.platform == "darwin" else 1024)
        self._stage, self._since = stage, now

    def audit(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open":
            if self._stage == START_UP and str(arguments[0]) == self._source:
                self.turn_to(READING)
            elif self._target in str(arguments[0]):
                self.turn_to(WRITING)

    @contextmanager
    def watch(self, title: str, total: int) -> Iterator[progress.Report]:
        """Only the outermost stages count. One with another title is building, unless the engine has begun."""
        if self._depth or threading.current_thread() is not threading.main_thread():
            yield lambda done: None
            return
        is_engines = self._stage == REDUCING or title.startswith(("Min", "Ker"))
        self.turn_to(_BY_FIRST_WORD.get(title.split()[0], REDUCING if is_engines else BUILDING))
        self._depth += 1
        try:
            yield lambda done: None
        finally:
            self._depth -= 1
            if self._stage == READING:
                self.turn_to(self._after_reading)

    def save(self, path: Path) -> None:
        self.turn_to(START_UP)
        path.write_text(json.dumps({"seconds": self.seconds, "memory": self.memory}))


def main(result: str, kind: str, *arguments: str) -> None:
    clock = StageClock(arguments[1], arguments[-1], kind == "points")
    atexit.register(clock.save, Path(result))
    sys.addaudithook(clock.audit)
    sys.argv[1:] = arguments
    with progress.watched_by(clock.watch):
        runpy.run_module("bigraded", run_name="__main__")


if __name__ == "__main__":
    main(*sys.argv[1:])
