"""A binary min-heap of column numbers in one array: its size, and then its items from place 1."""

from __future__ import annotations

import numpy as np

from ..arrays import Int32s
from ..runtime.jit import kernel


def new_queue(capacity: int) -> Int32s:
    return np.zeros(capacity + 2, np.int32)


@kernel
def push(queue: Int32s, item: int) -> None:
    queue[0] += 1
    place = int(queue[0])
    while place > 1 and queue[place >> 1] > item:
        queue[place] = queue[place >> 1]
        place >>= 1
    queue[place] = item


@kernel
def pop(queue: Int32s) -> int:
    least, item = int(queue[1]), queue[queue[0]]
    queue[0] -= 1
    place = 1
    while 2 * place <= queue[0]:
        child = 2 * place
        if child < queue[0] and queue[child + 1] < queue[child]:
            child += 1
        if item <= queue[child]:
            break
        queue[place] = queue[child]
        place = child
    queue[place] = item
    return least
