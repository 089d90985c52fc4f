"""Comparing each timed answer with ours."""

from __future__ import annotations

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ...core.arrays import Array, Floats
from ...core.betti import BettiNumbers
from .bench import Trial
from .records import Answer, Measurement

AGREES, WRONG, ALONE = "agrees", "wrong", "not compared"


def digest(tables: Iterable[Array]) -> str:
    """Of some multisets of grades or degrees. It begins with their sizes, so that a difference can be read."""
    ordered = [np.asarray(table[np.lexsort(table.T[::-1])], np.float64) + 0.0 for table in tables]
    hashed = hashlib.sha256(b"".join(table.tobytes() for table in ordered)).hexdigest()[:12]
    return f"{', '.join(str(len(table)) for table in ordered)} #{hashed}"


def ascending_grades(betti: BettiNumbers) -> list[Floats]:
    """With a reversed axis negated, which is how RIVET and mpfree give it."""
    x, y = betti.grid.x.ascending, betti.grid.y.ascending
    return [np.column_stack([x[ranks[:, 0]], y[ranks[:, 1]]]) for ranks in betti.ranks]


def betti_answer(betti: BettiNumbers) -> Answer:
    return {"Betti numbers": digest(ascending_grades(betti))}


def verdicts(trials: Sequence[Trial], measurements: Sequence[Measurement]) -> list[tuple[str, str]]:
    """For each trial, whether its answer agrees, and if not then why.

    The standard is what is known by construction, or else our first answer. That one agrees only if another does.
    """
    standard: dict[tuple[str, str], Any] = {}
    witnesses: dict[tuple[str, str, Any], set[int | None]] = defaultdict(set)
    for trial, measurement in zip(trials, measurements, strict=True):
        for name, value in measurement.known.items():
            standard[trial.question, name] = value
            witnesses[trial.question, name, value].add(None)
    for index, (trial, measurement) in enumerate(zip(trials, measurements, strict=True)):
        for name, value in _parts(measurement):
            witnesses[trial.question, name, value].add(index)
            if trial.is_ours:
                standard.setdefault((trial.question, name), value)

    def verdict(index: int) -> tuple[str, str]:
        trial, parts = trials[index], _parts(measurements[index])
        if measurements[index].status != "finished":
            return "", ""
        for name, value in parts:
            if (right := standard.get((trial.question, name), value)) != value:
                return WRONG, f"{name}: {value}, and not {right}"
        confirmed = any(
            (question, name) in standard and witnesses[question, name, value] - {index}
            for name, value in parts
            for question in (trial.question, trial.likely_as)
        )
        return (AGREES if confirmed else ALONE), ""

    return [verdict(index) for index in range(len(trials))]


def _parts(measurement: Measurement) -> list[tuple[str, Any]]:
    return [part for answer in measurement.answers for part in answer.items()]
