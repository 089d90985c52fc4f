"""The oracle's shared eliminations, held to galois's own routines used one grade at a time."""

import doctest
from collections import Counter
from itertools import product

import numpy as np
import pytest
from hypothesis import strategies as st

import bigraded as bg
from bigraded.core.errors import InputError, TooLargeError
from bigraded.oracles.linear_algebra import GaloisOracle, arithmetic, koszul, koszul_betti, oracle
from bigraded.oracles.linear_algebra.arithmetic import Arithmetic, UnconfirmedError
from bigraded.oracles.linear_algebra.elimination import factorize
from bigraded.oracles.linear_algebra.koszul import Homology
from bigraded.oracles.linear_algebra.lines import Frame
from bigraded.oracles.linear_algebra.ranks import _rank_table
from bigraded.oracles.protocol import Claim, Limits
from support.examples import given_few_then_many
from support.strategies import PRIMES, fireps, random_firep

# On both sides of each change of number type, here and in galois.
EDGE_PRIMES = (2, 127, 131, 2**31 - 1, 2**31 + 11, 2**32 + 15, 2**255 - 19)


def exact_product(left, right, prime):
    return left.astype(object) @ right.astype(object) % prime


def low_rank_matrix(field, height, width, rank):
    factors = field.random_matrix(height, rank) * (field.random_matrix(height, rank) % 3 == 1)
    return exact_product(factors, field.random_matrix(rank, width), field.prime).astype(field.dtype)


def pivot_columns(matrix):
    return [int(np.flatnonzero(row)[0]) for row in np.array(matrix.row_reduce()) if row.any()]


@pytest.mark.parametrize("prime", EDGE_PRIMES)
@given_few_then_many(1 / 4, seed=st.integers(0, 2**32), shape=st.tuples(*[st.integers(1, 8)] * 3))
def test_elimination_matches_galois(prime, seed, shape):
    field = Arithmetic(prime, seed)
    vectors = low_rank_matrix(field, *shape)
    elements = field.field(vectors.tolist())
    basis, pivots, leads = field.echelon(vectors)
    assert pivots.tolist() == pivot_columns(elements.T)
    assert sorted(leads) == sorted(shape[1] - 1 - j for j in pivot_columns(elements[:, ::-1]))
    assert len(basis) == np.linalg.matrix_rank(elements)
    combinations, _ = field.dependencies(vectors)
    expected = elements.left_null_space()
    assert len(combinations) == len(expected)
    if len(expected):
        assert np.array_equal(field.field(combinations.tolist()).row_reduce(), expected)


@pytest.mark.parametrize("prime", EDGE_PRIMES)
def test_large_products_do_not_overflow(prime):
    field = Arithmetic(prime)
    left, right = field.random_matrix(30, 70), field.random_matrix(70, 30)
    left[:3], right[:, :3], left[7] = prime - 1, prime - 1, 0
    assert np.array_equal(field.product(left, right), exact_product(left, right, prime))


@pytest.mark.parametrize("prime", [2, 2**31 - 1, 2**32 + 15])
def test_probed_elimination_of_several_batches_matches_galois(prime):
    field = Arithmetic(prime)
    vectors = low_rank_matrix(field, 140, 40, 15)
    vectors[-1] = field.random_matrix(1, 40)
    assert field.echelon(vectors).pivots.tolist() == pivot_columns(field.field(vectors.tolist()).T)


def wrong_entry(factors, basis):
    factors[-1, 0] ^= 1
    return factors, basis


def unused_basis_vector(factors, basis):
    extra = np.eye(1, basis.shape[1], dtype=basis.dtype)
    return np.pad(factors, ((0, 0), (0, 1))), np.vstack([basis, extra])


def no_elimination(factors, basis):
    return np.eye(len(factors), dtype=basis.dtype), exact_product(factors, basis, 2).astype(basis.dtype)


@pytest.mark.parametrize("size", [8, 100])
@pytest.mark.parametrize("spoil", [wrong_entry, unused_basis_vector, no_elimination])
def test_a_wrong_elimination_is_not_confirmed(monkeypatch, spoil, size):
    field = Arithmetic(2)
    vectors = field.random_matrix(size, size)
    vectors[:, 0] = 0
    monkeypatch.setattr(arithmetic, "factorize", lambda *arguments: spoil(*factorize(*arguments)))
    with pytest.raises(UnconfirmedError):
        field.echelon(vectors)


def test_a_wrong_elimination_is_the_oracles_error(monkeypatch):
    rep = random_firep(1)
    claim = Claim(betti=koszul_betti(rep))
    monkeypatch.setattr(arithmetic, "factorize", lambda *arguments: wrong_entry(*factorize(*arguments)))
    finding = GaloisOracle().judge(rep, claim, Limits())
    assert (finding.status, finding.detail.startswith("galois does not confirm an elimination")) == ("error", True)


class Subspaces:
    """Cycles and boundaries at one grade at a time, straight from the definitions."""

    def __init__(self, rep):
        self.rep, self.field = rep, Arithmetic(rep.field.characteristic).field
        self.f, self.g = (self.field(matrix.to_dense().T) for matrix in (rep.f, rep.g))

    def cycles(self, x, y):
        chains = self.field.Identity(len(self.g))[(self.rep.g.column_ranks <= (x, y)).all(axis=1)]
        if len(chains) == 0 or self.g.size == 0:
            return chains
        combinations = (chains @ self.g).left_null_space()
        return combinations @ chains if len(combinations) else chains[:0]

    def boundaries(self, x, y):
        return self.f[(self.rep.f.column_ranks <= (x, y)).all(axis=1)]


def dim(*spaces):
    vectors = np.concatenate(spaces)
    return int(np.linalg.matrix_rank(vectors)) if vectors.size else 0


def brute_force_betti(rep):
    """From the ranks of the two differentials of M(c) -> M(a) ⊕ M(b) -> M(z)."""
    spaces = Subspaces(rep)
    grades = list(product(*(range(-1, size) for size in rep.grid.shape)))
    Z, B = ({z: space(*z) for z in grades} for space in (spaces.cycles, spaces.boundaries))
    rank = {z: dim(B[z]) for z in grades}
    hilbert = {z: len(Z[z]) - rank[z] for z in grades}
    tables = ([], [], [])
    for x, y in product(*map(range, rep.grid.shape)):
        z, a, b, c = (x, y), (x - 1, y), (x, y - 1), (x - 1, y - 1)
        first = dim(Z[a], Z[b], B[z]) - rank[z]
        rows = [(Z[c], Z[c]), (B[a], 0 * B[a]), (0 * B[b], B[b])]
        second = dim(*(np.concatenate(row, axis=1) for row in rows)) - rank[a] - rank[b]
        counts = hilbert[z] - first, hilbert[a] + hilbert[b] - first - second, hilbert[c] - second
        for table, count in zip(tables, counts, strict=True):
            table += [z] * count
    return bg.BettiNumbers(tables, rep.grid, rep.field)


@pytest.mark.parametrize("prime", PRIMES)
@given_few_then_many(1 / 5, data=st.data())
def test_koszul_betti_matches_brute_force(prime, data):
    rep = data.draw(fireps(prime, max_size=8))
    assert koszul_betti(rep) == brute_force_betti(rep)


@pytest.mark.parametrize("seed", range(4))
def test_ranks_between_grades_match_brute_force(seed):
    rep = random_firep(seed, 3, sizes=(6, 8, 2), spread=3, density=0.3)
    frame = Frame(rep.grid, [rep.f.column_ranks, rep.g.column_ranks])
    homology, spaces = Homology(rep, frame, Arithmetic(3)), Subspaces(rep)
    found, expected = Counter(), Counter()
    for source, target in zip(*np.triu_indices(frame.line_count), strict=True):
        cycles = homology.cycles(source).levels
        table = _rank_table(homology.boundaries(target), homology.entries(source), cycles, homology.arithmetic)
        for start, end in zip(*np.triu_indices(frame.level_count), strict=True):
            a, b = tuple(frame.ranks(source, [start])[0]), tuple(frame.ranks(target, [end])[0])
            found[a, b] = sum(n for (i, j), n in table.items() if i <= start and j <= end)
            expected[a, b] = dim(spaces.cycles(*a), spaces.boundaries(*b)) - dim(spaces.boundaries(*b))
    assert found == expected
    assert found.total() > 0


def test_koszul_betti_says_what_it_cannot_do():
    with pytest.raises(InputError, match="finite fields"):
        koszul_betti(random_firep(0, "Q"))
    with pytest.raises(TooLargeError, match="memory"):
        koszul_betti(random_firep(0), memory=10)


@pytest.mark.parametrize("module", [koszul, oracle])
def test_docstrings_run(module):
    failed, attempted = doctest.testmod(module)
    assert failed == 0 < attempted


@pytest.mark.parametrize("prime", [2, 127])
def test_products_of_large_sparse_matrices(monkeypatch, prime):
    monkeypatch.setattr(arithmetic, "_TERMS_AT_ONCE", 100)  # so that rows straddle batches
    field = Arithmetic(prime)
    left, right = np.zeros((500, 500), field.dtype), field.random_matrix(500, 4)
    left[::50], left[:, 3] = field.random_matrix(10, 500), prime - 1
    assert field._is_quicker_by_terms(left, 4)
    assert np.array_equal(field.product(left, right), left.astype(int) @ right.astype(int) % prime)
