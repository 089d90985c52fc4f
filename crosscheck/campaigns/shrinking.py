"""Taking simpler and simpler inputs for as long as they fail in the same way, within a budget."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, Protocol, Self, TypeVar


class Shrinkable(Protocol):
    def text(self) -> str: ...

    def smaller(self) -> Iterator[Self]: ...


Input = TypeVar("Input", bound=Shrinkable)


@dataclass(frozen=True)
class ShrinkingBudget:
    tries: int
    seconds: float


@dataclass(frozen=True)
class Shrunk(Generic[Input]):
    input: Input
    tries: int
    is_smallest: bool  # no single step makes it simpler; false if the budget ran out first


def shrink(start: Input, fails: Callable[[Input], bool], budget: ShrinkingBudget) -> Shrunk[Input]:
    """Returns the simplest failing input that can be reached from `start`, which fails. None is tried twice.

    After a success the search goes on from the same place in the list of steps, since those before it have just
    failed, and comes round to them last.
    """
    deadline = time.monotonic() + budget.seconds
    best, seen, tries, place = start, {start.text()}, 0, 0
    while True:
        resumed_at, place = place, 0
        for number, candidate in enumerate(best.smaller()):
            if number < resumed_at or (text := candidate.text()) in seen:
                continue
            if tries >= budget.tries or time.monotonic() > deadline:
                return Shrunk(best, tries, False)
            seen.add(text)
            tries += 1
            if fails(candidate):
                best, place = candidate, max(0, number - 1)
                break
        else:
            if not resumed_at:
                return Shrunk(best, tries, True)
