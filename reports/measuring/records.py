"""What is to be measured, and what came of it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

if TYPE_CHECKING:
    from .bench import Bench

Status: TypeAlias = Literal["finished", "timeout", "crashed", "out of memory", "not installed", "not tried"]

# Digests or counts, by name. Two answers are compared on the names that both have.
Answer: TypeAlias = dict[str, Any]

# One line of a report's tidy table.
Row: TypeAlias = dict[str, Any]

# A run that takes longer than this is not repeated.
CHEAP_SECONDS = 6.0


@dataclass(frozen=True)
class Terms:
    """The wall seconds and resident bytes that one process may take, and how often a cheap one is run."""

    seconds: float
    memory: int
    repeats: int


@dataclass(frozen=True)
class Measurement:
    status: Status
    seconds: list[float] = field(default_factory=list)  # of each run
    peak_memory: int | None = None
    answers: list[Answer] = field(default_factory=list)  # of the runs
    known: Answer = field(default_factory=dict)  # what the answer is by construction
    facts: dict[str, Any] = field(default_factory=dict)  # further columns of its row
    detail: str = ""


@dataclass(frozen=True)
class Trial:
    """One contestant on one input: a cell of a table."""

    labels: Mapping[str, Any]  # the first columns of its row
    method: Callable[[Bench], Measurement]
    question: str  # trials with the same question must give the same answer
    depends_on: tuple[Any, ...]  # all else that decides the result; a stored one is reused only if this is the same
    is_ours: bool = True
    likely_as: str = ""  # another question, whose answer is usually the same but need not be
    family: str = ""  # after a limit is passed, the trials of this family with a greater `size` are not tried
    size: float = 0
    shares: str = ""  # trials that name the same input here run together, in one folder
    needs: int = 0  # an estimate of its bytes
    seconds: float | None = None  # a time limit of its own


def find(rows: list[Row], **labels: Any) -> list[Row]:
    return [row for row in rows if all(row.get(name) == value for name, value in labels.items())]


def one(rows: list[Row], **labels: Any) -> Row | None:
    return next(iter(find(rows, **labels)), None)


def distinct(rows: list[Row], name: str) -> list[Any]:
    return list(dict.fromkeys(row[name] for row in rows))
