"""Counts what a computation does and stores, and ends it when that is too much."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass

from ...core.errors import OverBudgetError

# A dictionary entry, its key and its coefficient.
BYTES_PER_TERM = 200


@dataclass
class TermBudget:
    """Counts work in operations on terms, so that an input stops at the same point on every machine.

    The message of its `OverBudgetError` completes the sentence "The computation ...".
    """

    operations: float = math.inf
    memory: float = math.inf
    deadline: float = math.inf  # on the clock of time.monotonic

    spent: int = 0
    stored_terms: int = 0
    groebner_elements: int = 0
    groebner_terms: int = 0
    pairs_reduced: int = 0

    def spend(self, operations: int) -> None:
        self.spent += operations
        if self.spent > self.operations:
            raise OverBudgetError(f"needs more than {self.operations:,.0f} operations on terms")
        if time.monotonic() > self.deadline:
            raise OverBudgetError("ran out of time")

    def store(self, terms: int) -> None:
        self.stored_terms += terms
        if self.stored_terms * BYTES_PER_TERM > self.memory:
            raise OverBudgetError(f"needs more than {self.memory / 2**20:,.0f} MiB of memory")
