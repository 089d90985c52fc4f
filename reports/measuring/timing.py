"""Times a function from within the process that is measured."""

from __future__ import annotations

import json
import logging
import statistics
import time
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import TypeVar

from .records import CHEAP_SECONDS, Measurement, Terms

Result = TypeVar("Result")
Summary = TypeVar("Summary")


def timed(
    work: Callable[[], Result], summarise: Callable[[Result], Summary], terms: Terms
) -> tuple[list[float], list[Summary]]:
    """Runs `work` repeatedly, well within the time limit, and returns each run's seconds and its result's summary."""
    seconds: list[float] = []
    summaries, begun = [], time.perf_counter()
    while True:
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
        summaries.append(summarise(result))
        del result  # or the next run's peak would include it
        spent = time.perf_counter() - begun
        if len(seconds) == terms.repeats or spent + seconds[-1] > min(CHEAP_SECONDS, terms.seconds / 4):
            return seconds, summaries


def median_run(seconds: list[float]) -> int:
    return seconds.index(statistics.median_low(seconds))


def measure_into(result: Path, function: Callable[[], Measurement]) -> None:
    logging.basicConfig(format="%(message)s")
    logging.getLogger("bigraded").setLevel(logging.INFO)  # the bench looks for the note on compiling
    try:
        measurement = function()
    except MemoryError as error:
        measurement = Measurement("out of memory", detail=str(error))
    result.write_text(json.dumps(asdict(measurement)), encoding="utf-8")
