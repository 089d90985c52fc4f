"""Gathers an array of unknown length without holding it twice."""

from __future__ import annotations

import numpy as np
from numpy.typing import DTypeLike

from ...core.arrays import Array


class Pile:
    def __init__(self, dtype: DTypeLike, *shape: int) -> None:
        self._array, self.size = np.empty((0, *shape), dtype), 0

    def add(self, part: Array, share_done: float) -> None:
        """Appends a part. `share_done` estimates how much of the whole has now arrived, and is 0 if that is unknown."""
        end = self.size + len(part)
        if end > len(self._array):
            # Room that is never written to takes no memory.
            larger = np.empty((int(1.5 * end / (share_done or 0.75)), *part.shape[1:]), self._array.dtype)
            larger[: self.size] = self.whole
            self._array = larger
        self._array[self.size : end], self.size = part, end

    @property
    def whole(self) -> Array:
        return self._array[: self.size]
