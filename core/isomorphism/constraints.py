"""Linear equations that are learnt one at a time, kept in echelon form."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from heapq import heapify, heappop, heappush

from ..fields import Field, Scalar
from ..reference.matrix import Vector, add_multiple


class Constraints:
    """Each says how one unknown changes with others that were free when it was learnt. A frozen one never changes."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self.frozen: set[int] = set()
        self._rules: dict[int, Vector] = {}
        self._age: dict[int, int] = {}
        self._followers: defaultdict[int, list[int]] = defaultdict(list)

    def is_bound(self, unknown: int) -> bool:
        return unknown in self._rules

    def in_free_unknowns(self, form: Vector) -> Vector:
        form = dict(form)
        waiting = [(self._age[unknown], unknown) for unknown in form if unknown in self._rules]
        heapify(waiting)
        while waiting:
            _, unknown = heappop(waiting)
            if unknown in form:
                rule = self._rules[unknown]
                for other in rule:
                    if other in self._rules and other not in form:
                        heappush(waiting, (self._age[other], other))
                add_multiple(form, form.pop(unknown), rule, self.field)
        return {unknown: weight for unknown, weight in form.items() if unknown not in self.frozen}

    def bind(self, unknown: int, form: Vector) -> None:
        """From now on this unknown keeps the form, which is in free unknowns, at its value."""
        rule: Vector = {}
        add_multiple(rule, -self.field.divide(1, form[unknown]), form, self.field)
        del rule[unknown]
        self._rules[unknown], self._age[unknown] = rule, len(self._age)
        for other in rule:
            self._followers[other].append(unknown)

    def changes(self, free: Vector) -> Iterator[tuple[int, Scalar]]:
        """These changes of free unknowns, and those that follow from them."""
        pending = dict(free)
        waiting = [(-len(self._age), unknown) for unknown in sorted(free)]
        while waiting:
            _, unknown = heappop(waiting)
            if change := self.field.element(pending.pop(unknown)):
                yield unknown, change
                for follower in self._followers.get(unknown, ()):
                    if follower not in pending:
                        heappush(waiting, (-self._age[follower], follower))
                    pending[follower] = pending.get(follower, 0) + change * self._rules[follower][unknown]
