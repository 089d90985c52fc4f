"""Whether a linear space of square matrices over GF(p) holds an invertible one, with a witness either way.

For "yes" it is an invertible element of a *blow-up*, whose coefficients are matrices themselves. For "no" it is a
*shrunk subspace*, which all the matrices together send into a smaller one. Chance decides only how soon one is found.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import count, product
from typing import NamedTuple

import numpy as np

from ...core.arrays import Array
from .arithmetic import Arithmetic

# Where an invertible matrix exists, each try over the extension field finds one with a chance of at least a half.
_TRIES = 24
_LARGEST_BLOW_UP = 1500


class UndecidedError(Exception):
    """Neither witness was found. The message says why."""


class Shrunk(NamedTuple):
    dimension: int
    image_dimension: int


def shrunk_subspace(space: Array, arithmetic: Arithmetic) -> Shrunk | None:
    """None if a blow-up has an invertible element. `space` is a stack of matrices that span it, and act on rows."""
    size = space.shape[1]
    for weights in _random_weights(len(space), size, arithmetic):
        copies = weights.shape[1]
        terms = arithmetic.product(space.reshape(-1, size**2).T, weights.reshape(-1, copies**2))
        element = terms.reshape(size, size, copies, copies).transpose(2, 0, 3, 1).reshape(copies * size, -1)
        if arithmetic.rank(element) == len(element):
            return None
        if shrunk := _wong_sequence(space, element, arithmetic):
            return shrunk
    raise UndecidedError("the search found neither an isomorphism nor an obstacle to one")


def _wong_sequence(space: Array, element: Array, arithmetic: Arithmetic) -> Shrunk | None:
    """Takes preimages under the element and images under the space in turn, starting from zero.

    That ends in a shrunk subspace if the element has as high a rank, for its size, as any in any blow-up.
    """
    size = space.shape[1]
    side_by_side = space.transpose(1, 0, 2).reshape(size, -1)
    image = np.zeros((0, size), arithmetic.dtype)
    while True:
        forms = np.kron(np.eye(len(element) // size, dtype=arithmetic.dtype), arithmetic.annihilator(image))
        preimage, _ = arithmetic.dependencies(arithmetic.product(element, forms.T))
        subspace = arithmetic.echelon(preimage.reshape(-1, size)).basis
        before, image = image, arithmetic.echelon(arithmetic.product(subspace, side_by_side).reshape(-1, size)).basis
        if len(image) < len(subspace):
            return Shrunk(len(subspace), len(image))
        if len(image) <= len(before):
            return None


def _random_weights(number: int, size: int, arithmetic: Arithmetic) -> Iterator[Array]:
    """So many coefficients at a time: a few from GF(p), and then ever larger matrices over an extension of it."""
    for _ in range(2):
        yield arithmetic.random_matrix(number, 1).reshape(number, 1, 1)
    degree = next(degree for degree in count(1) if arithmetic.prime**degree >= 2 * size)
    basis = _extension_field(arithmetic.prime, degree).astype(arithmetic.dtype).reshape(degree, -1)
    for order in range(1, min(size, _LARGEST_BLOW_UP // (size * degree)) + 1):
        for _ in range(_TRIES):
            entries = arithmetic.product(arithmetic.random_matrix(number * order**2, degree), basis)
            blocks = entries.reshape(number, order, order, degree, degree).transpose(0, 1, 3, 2, 4)
            yield blocks.reshape(number, order * degree, order * degree)


@cache
def _extension_field(prime: int, degree: int) -> Array:
    """A basis of GF(p^degree) as matrices: the powers of an irreducible polynomial's companion matrix."""
    if degree == 1:
        return np.ones((1, 1, 1), int)

    def monic(degree: int) -> Iterator[tuple[int, ...]]:
        return ((*lower, 1) for lower in product(range(prime), repeat=degree))

    pairs = (pair for low in range(1, degree // 2 + 1) for pair in product(monic(low), monic(degree - low)))
    reducible = {tuple(np.convolve(*pair) % prime) for pair in pairs}
    companion = np.eye(degree, k=1, dtype=int)
    companion[-1] = np.negative(next(f for f in monic(degree) if f not in reducible)[:-1]) % prime
    powers = [np.eye(degree, dtype=int)]
    while len(powers) < degree:
        powers.append(powers[-1] @ companion % prime)
    return np.array(powers)
