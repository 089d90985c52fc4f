"""Random FI-Reps for property tests, made without any engine."""

from fractions import Fraction

import numpy as np
from hypothesis import strategies as st

import bigraded as bg

LARGE_PRIME = 2**31 - 1
PRIMES = (2, 3, LARGE_PRIME)


def random_firep(seed, field=2, sizes=(8, 8, 3), spread=4, density=0.5):
    """g is random, and each column of f a random cycle, born at or after the rows in it.

    The cycles come from planting a basis of ker g and hiding it by a unitriangular change of basis that
    ignores the grades, so the kernel's generators are born at joins of several grades.
    """
    rng = np.random.default_rng(seed)
    field = bg.Field.of(field)
    top, middle, bottom = sizes

    def scalar():
        if not field.characteristic:
            return Fraction(int(rng.choice([-3, -2, -1, 1, 1, 2, 3])), int(rng.choice([1, 1, 1, 2])))
        return int(rng.choice([1, field.characteristic - 1, rng.integers(1, min(field.characteristic, 2**62))]))

    def sparse(height, width, fill):
        entries = [scalar() if rng.random() < fill else 0 for _ in range(height * width)]
        return np.array(entries, object).reshape(height, width)

    non_cycles = min(bottom, middle // 2)
    g = np.hstack([sparse(bottom, non_cycles, 0.7), np.zeros((bottom, middle - non_cycles), object)])
    f = np.vstack([np.zeros((non_cycles, top), object), sparse(middle - non_cycles, top, density * 0.8)])
    for _ in range(int(2 * density * middle) if middle > 1 else 0):
        i, j = rng.choice(middle, 2, replace=False)
        factor = scalar()
        g[:, j] += factor * g[:, i]
        f[i, :] -= factor * f[j, :]
    reduce = np.vectorize(field.element, otypes=[object])
    f, g = reduce(f), reduce(g)

    g_grades = rng.integers(-2, spread - 2, (middle, 2))
    f_grades = rng.integers(-2, spread - 1, (top, 2))
    for j in range(top):
        if len(rows := np.flatnonzero(f[:, j] != 0)):
            f_grades[j] = g_grades[rows].max(axis=0) + rng.integers(0, spread, 2) * (rng.random(2) < 0.4)
    return bg.FIRep.from_matrices(f, g, f_grades=f_grades / 2, g_grades=g_grades / 2, field=field)


def fireps(field, max_size=10):
    """With empty blocks, zero columns, and repeated and negative grades."""
    size = st.sampled_from([*range(max_size // 2, max_size + 1), *range(max_size + 1)])
    return st.builds(
        random_firep,
        seed=st.integers(0, 2**32),
        field=st.just(field),
        sizes=st.tuples(size, size, st.integers(0, max_size // 2)),
        spread=st.sampled_from([4, 7, 2, 1]),
        density=st.sampled_from([0.3, 0.5, 0.15, 1.0]),
    )
