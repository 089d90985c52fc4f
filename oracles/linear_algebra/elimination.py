"""Gaussian elimination that keeps the vectors in order. It only proposes, and galois confirms."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...core.arrays import Array
from ...core.runtime.jit import compiled, kernel

# The compiled loop returns to Python, which checks for the deadline and Ctrl-C, after this many vectors.
_BATCH = 64


def factorize(vectors: Array, prime: int, between_batches: Callable[[], None]) -> tuple[Array, Array]:
    """Returns the rank-revealing LU decomposition `vectors = factors @ basis`, with a vector in each row.

    Each basis vector ends at a coordinate of its own, and the first k vectors span what a prefix of the basis
    does. Residues are Python integers, or machine integers below 2³¹, so that a product fits in 64 bits.
    """
    count, length = vectors.shape
    most = min(count, length)
    factors, basis = np.zeros((count, most), vectors.dtype), np.zeros((most, length), vectors.dtype)
    supports, owners = np.empty((most, length + 1), np.int32), np.full(length, -1)
    is_large = vectors.dtype == object
    absorb = _absorb if is_large else compiled(_absorb)
    work = np.zeros(length, object if is_large else np.int64)
    rank = 0
    for first in range(0, count, _BATCH):
        between_batches()
        batch = slice(first, first + _BATCH)
        rank = absorb(vectors[batch], factors[batch], (basis, supports, owners), rank, work, prime)
    return factors[:, :rank], basis[:rank]


@kernel
def _absorb(
    vectors: Array, factors: Array, echelon: tuple[Array, Array, Array], rank: int, work: Array, prime: int
) -> int:
    """Adds vectors to an echelon basis of the given rank, and returns the new rank.

    `owners[i]` is the basis vector that ends at i. `supports[k]` lists where vector k is not zero, then -1.
    """
    basis, supports, owners = echelon
    for j in range(len(vectors)):
        for i in range(len(work)):
            work[i] = vectors[j, i]
        for end in range(len(work) - 1, -1, -1):
            factor = work[end]
            if factor == 0:
                continue
            owner = owners[end]
            if owner < 0:
                size = 0
                for i in range(end + 1):
                    if work[i] != 0:
                        basis[rank, i], supports[rank, size] = work[i], i
                        size += 1
                supports[rank, size], owners[end], factors[j, rank] = -1, rank, 1
                rank += 1
                break
            # The extended Euclidean algorithm, which divides `factor` by the owner's last entry.
            a, b, quotient, other = prime, work.dtype.type(basis[owner, end]), 0, factor
            while b != 0:
                a, b, quotient, other = b, a % b, other, (quotient - a // b * other) % prime
            factors[j, owner] = quotient
            for i in supports[owner]:
                if i < 0:
                    break
                work[i] = (work[i] - quotient * basis[owner, i]) % prime
    return rank
