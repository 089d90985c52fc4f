"""Inputs whose Betti numbers and ranks between grades say least about them."""

import bigraded as bg
from bigraded.generators.synthetic.catalogue import Sample


def ties(rng, field):
    """Two generators of one grade, and three or four relations of incomparable grades.

    Each relation kills a line in the generators' plane. As long as neighbouring lines differ, the Betti numbers and
    the ranks do not depend on the lines; the module does, by which of them coincide and by their cross-ratio.
    """
    order, count, slopes = field.characteristic or 1000, int(rng.integers(3, 5)), []
    while len(slopes) < count:
        if [slope := int(rng.integers(order + 1))] != slopes[-1:]:
            slopes.append(slope)
    scales = rng.integers(1, order, count).tolist()
    lines = [
        (0, scale) if slope == order else (scale, scale * slope) for slope, scale in zip(slopes, scales, strict=True)
    ]
    entries = [[field.element(line[row]) for line in lines] for row in (0, 1)]
    grades = [(1 + k, count - k) for k in range(count)]
    return Sample(bg.FIRep.from_matrices(entries, f_grades=grades, g_grades=[(0, 0)] * 2, field=field))
