"""Fits the exponent with which a measured quantity grows."""

from __future__ import annotations

import math
import statistics
from collections.abc import Iterable

# Only this many of the largest sizes are fitted, since lower-order terms dominate the small ones.
FITTED_SIZES = 3


def fitted_exponent(points: Iterable[tuple[float, float | None]]) -> float | None:
    """Returns the least-squares slope on log-log axes through the largest sizes, or None for fewer than two.

    >>> round(fitted_exponent([(1, 50), (2, 8), (4, 64), (8, 512), (16, None)]), 6)
    3.0
    """
    largest = sorted({size: value for size, value in points if size and value}.items())[-FITTED_SIZES:]
    if len(largest) < 2:
        return None
    return statistics.linear_regression(*([math.log(point[k]) for point in largest] for k in range(2))).slope
