"""The account of work done, which decides how many paths are followed and how far.

Work is counted in steps and priced in nominal seconds, so that a run repeats. The clock is only a backstop.
"""

from __future__ import annotations

import time
from dataclasses import dataclass


class OutOfTimeError(Exception):
    """The clock has passed the limit."""


class OverrunError(Exception):
    """One path needs too much work or memory. Whoever raises this makes its later paths shorter."""


@dataclass
class Effort:
    budget: float  # nominal seconds for all paths together
    deadline: float  # on the monotonic clock
    spent: float = 0.0

    @property
    def most_for_a_path(self) -> float:
        return 0.3 * self.budget

    def charge(self, seconds: float) -> None:
        self.spent += seconds
        if time.monotonic() >= self.deadline:
            raise OutOfTimeError
