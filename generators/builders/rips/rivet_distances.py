"""Reproduces the distances that RIVET computes between points, which it truncates to seven digits.

They are no function of our distances: 0.3 comes out as 0.3 for one pair and as 0.2999999 for another, and a distance
just beyond `maxdist` may come within it. So RIVET's arithmetic is repeated, and the complex is built again.
"""

from __future__ import annotations

import numpy as np

from ....core.arrays import Floats

# The digits that RIVET keeps of a distance, and the relative error that this causes in its functions.
DIGITS, TOLERANCE = 7, 1.01e-6


def rivet_distances(points: Floats) -> Floats:
    """Returns RIVET's distances as a strict upper triangle, row by row. From 10⁶ on they are whole numbers.

    >>> rivet_distances(np.array([[0.1, 0], [0.3, 0], [0.3, 1]])).tolist()
    [0.1999999, 1.019803, 1.0]
    """
    rows = [np.zeros(0)]
    for first, point in enumerate(points):
        squares = np.zeros(len(points) - first - 1)
        with np.errstate(all="ignore"):
            for differences in (points[first + 1 :] - point).T:  # summed in RIVET's order, since the last bit matters
                squares += differences * differences
            lengths = np.sqrt(squares)
            places = DIGITS - 1 - np.floor(np.log10(np.where(lengths > 0, lengths, 1)))
            scales = 10.0 ** places.clip(0, 300)
            rows.append(np.floor(lengths * scales) / scales)
    return np.concatenate(rows)
