"""Rips complexes with few edges: the k-d tree, patches and sparse matrices, each against the way through all pairs."""

import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.spatial.distance import cdist

import bigraded as bg
from bigraded.core.runtime import jit, memory
from bigraded.generators.builders import simplices
from bigraded.generators.builders.rips.edges import sorted_edges
from bigraded.generators.builders.rips.metric import Metric
from bigraded.generators.builders.rips.near_pairs import near_counts
from support.rips import as_if_large, clouds, spaces


def build(table, function, **options):
    return bg.degree_rips(table, **options) if function is None else bg.function_rips(table, function, **options)


def assert_alike(found, expected):
    """The order in which numpy adds up squares may change the last bit of a distance."""
    assert found.grid.y.values == pytest.approx(expected.grid.y.values, rel=1e-15, abs=0)
    for a, b in ((found.f, expected.f), (found.g, expected.g)):
        assert (a.to_columns(), a.column_ranks.tolist()) == (b.to_columns(), b.column_ranks.tolist())


@pytest.mark.parametrize("degree", [0, 1, 2])
@settings(max_examples=40)
@given(clouds(most=11) | spaces(), st.sampled_from(["k-d-tree", "patches", ""]), st.booleans(), st.booleans())
def test_the_ways_for_large_inputs_build_the_same_complex(degree, space, without, full, by_degree):
    table, function, options = space
    options |= {"degree": degree, "field": 3, "full": full}
    with bg.settings(without="k-d-tree,patches"):
        plain = build(table, None if by_degree else function, **options)
    with as_if_large(), bg.settings(without=without):
        assert_alike(build(table, None if by_degree else function, **options), plain)


@given(clouds())
def test_the_functions_are_the_same_by_the_tree_and_row_by_row(cloud):
    points, _, options = cloud

    def functions():
        density = bg.ball_density(points, options["maxdist"], normalize=False)
        return [values.tolist() for values in (density, bg.gaussian_density(points, 1), bg.eccentricity(points))]

    plain = functions()
    with as_if_large():
        assert functions() == plain


@pytest.mark.parametrize(("unit", "shift", "radius"), [(1, 0, 5), (0.1, 0, 5), (1 / 3, 100 / 7, 5), (0.1, 0, 0)])
def test_the_trees_ball_density_is_the_plain_count(unit, shift, radius):
    """On a lattice with repeated points, where many distances are the radius, and whole numbers give the truth."""
    whole = np.random.default_rng(0).integers(60, size=(2900, 2))
    points, expected = unit * whole + shift, (cdist(whole, whole, "sqeuclidean") <= radius**2).sum(axis=1)
    metric = Metric.of(points := points if shift else points.round(1))
    assert near_counts(metric, metric.reach(unit * radius)) is not None
    assert bg.ball_density(points, unit * radius, normalize=False).tolist() == expected.tolist()


@pytest.mark.parametrize(
    ("coordinates", "maxdist", "as_matrix"),
    [(12, 0.5, False), (2, 0.25, False), (2, 0.05, True)],
    ids=["many coordinates", "too many edges for the tree", "a dense matrix"],
)
def test_without_the_tree_only_the_edges_within_maxdist_must_fit(coordinates, maxdist, as_matrix, monkeypatch):
    points = np.random.default_rng(0).random((2900, coordinates))
    distances = cdist(points, points)
    metric = Metric.of(distances if as_matrix else points, as_matrix)
    monkeypatch.setattr(memory, "available_memory", lambda: 10**8)
    edges, _ = sorted_edges(metric, np.arange(metric.size), maxdist, 0)
    assert len(edges.ends) == np.triu(distances <= maxdist, 1).sum()
    with pytest.raises(bg.TooLargeError, match=r"edges.*lower --maxdist"):
        sorted_edges(metric, np.arange(metric.size), 9, 0)


def test_a_maxdist_of_zero_does_not_measure_all_pairs(monkeypatch):
    monkeypatch.delattr(Metric, "rows")
    edges, _ = sorted_edges(Metric.of(np.arange(3000) // 2), np.arange(3000), 0, 0)
    assert edges.ends.tolist() == np.arange(3000).reshape(-1, 2).tolist()


def test_eccentricity_refuses_a_missing_pair_without_a_table_of_all(monkeypatch):
    triangle = sparse.coo_array(np.triu([[0, 3, 6], [3, 0, 3], [6, 3, 0]]))
    assert bg.eccentricity(triangle, distance_matrix=True).tolist() == [3, 2, 3]
    monkeypatch.setattr(memory, "available_memory", lambda: 10**8)
    with pytest.raises(bg.InputError, match="all distances to be finite"):
        bg.eccentricity(sparse.coo_array(([1], ([0], [1])), shape=(70_000, 70_000)), distance_matrix=True)


@given(spaces(), st.sampled_from(["upper", "lower", "both", "mixed"]), st.booleans(), st.integers(0, 1))
def test_a_sparse_matrix_is_the_dense_one_with_infinite_distances(space, half, by_degree, degree):
    distances, function, options = space
    rows, columns = np.nonzero(np.triu(distances <= options.pop("maxdist"), 1))
    dense = np.where(np.eye(len(distances)), 0, np.inf)
    dense[rows, columns] = dense[columns, rows] = distances[rows, columns]
    pairs = np.array([rows, columns])
    mixed = np.where(rows % 2, pairs, pairs[::-1])
    stored = tuple(
        {"upper": pairs, "lower": pairs[::-1], "both": np.hstack([pairs, pairs[::-1]]), "mixed": mixed}[half]
    )
    matrix = sparse.coo_array((distances[stored], stored), shape=dense.shape)
    function = None if by_degree else function
    assert build(matrix, function, degree=degree, **options) == build(dense, function, degree=degree, **options)
    for density in (bg.ball_density, bg.gaussian_density):
        assert density(matrix, distance_matrix=True) == pytest.approx(density(dense, distance_matrix=True))


@pytest.mark.parametrize(
    ("entries", "fault"),
    [
        ({(0, 1): 1, (1, 0): 2}, "from point 0 to point 1 is 1, but the other way it is 2"),
        ({(0, 1): 1, (2, 2): 1}, "from point 2 to itself"),
        ({(2, 1): -1}, "row 1 of the distances holds -1"),
        ({(0, 1): math.nan}, "fill it in"),
        ({(0, 1): 1j}, "complex"),
    ],
)
def test_a_bad_sparse_matrix_is_refused(entries, fault):
    matrix = sparse.coo_array((list(entries.values()), tuple(zip(*entries, strict=True))), shape=(3, 3))
    with pytest.raises(bg.InputError, match=fault):
        bg.degree_rips(matrix, distance_matrix=True)


@pytest.mark.kernels
@pytest.mark.parametrize("by_degree", [False, True])
def test_compiled_patches_build_the_same_complex(by_degree, monkeypatch):
    rng = np.random.default_rng(0)
    points, function = rng.random((150, 2)), None if by_degree else rng.integers(9, size=150)
    plain = build(points, function, degree=1, maxdist=0.12)
    monkeypatch.setattr(jit, "_INTERPRETED_STEPS", -1)
    with as_if_large():
        assert_alike(build(points, function, degree=1, maxdist=0.12), plain)


@pytest.mark.parametrize("by_degree", [False, True])
@pytest.mark.slow
def test_more_points_than_sixteen_bits_can_number_in_memory_that_follows_the_edges(by_degree):
    """Unit squares far apart, each of which has one loop until its diagonals come."""
    count = 17_000
    corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    points = np.random.default_rng(0).permutation((3 * np.arange(count)[:, None, None] + corners).reshape(-1, 2))
    bg.function_rips(points[:3000], np.zeros(3000), degree=1, maxdist=30)  # so that loading numba is not weighed
    tracemalloc.start()
    try:
        rep = build(points, None if by_degree else bg.ball_density(points, 1, normalize=False), degree=1, maxdist=1.5)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    betti, x = bg.betti_numbers(rep), 2 if by_degree else 3
    assert (betti[0], betti[1]) == ({(x, 1): count}, {(x, math.sqrt(2)): count})
    assert peak < len(points) ** 2 / 20


def test_a_hub_makes_no_large_patch():
    """A star, and a loop through some of its tips that the spokes fill."""
    size, tips, loop = 70_000, np.arange(1, 70_000), np.arange(1, 300)
    pairs = np.append(loop, 0 * tips), np.append(np.roll(loop, 1), tips)
    wheel = sparse.coo_array((np.repeat([1, 2], [len(loop), len(tips)]), pairs), shape=(size, size))
    with bg.settings(available_memory=0.25):
        betti = bg.betti_numbers(bg.function_rips(wheel, np.zeros(size), degree=1, distance_matrix=True))
    assert (betti[0], betti[1]) == ({(0, 1): 1}, {(0, 2): 1})


@given(st.lists(st.lists(st.sampled_from([0, 1, 255, 256, 2**20]), min_size=4, max_size=4), min_size=1))
def test_keys_that_would_overflow_sort_as_the_simplices_do(listed):
    table, vertices = np.array(listed, np.int32), 2**20 + 1
    unique = simplices.distinct(table, vertices)
    assert unique.tolist() == sorted(map(list, set(map(tuple, listed))))
    places = simplices.places_of(simplices.keys_of(table, vertices), simplices.keys_of(unique, vertices))
    assert unique[places].tolist() == listed
