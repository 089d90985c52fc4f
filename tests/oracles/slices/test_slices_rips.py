"""The slices oracle on Rips input, where GUDHI starts again from the data."""

from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import strategies as st
from scipy.sparse import coo_array
from scipy.spatial.distance import pdist, squareform

import bigraded as bg
from bigraded.core.grades import Axis, Grid
from bigraded.oracles.protocol import Claim, Limits
from bigraded.oracles.slices import SlicesOracle, effort, flags, gudhi_calls, rips
from support.claims import true_claim
from support.examples import given_few_then_many, slow_after

pytest.importorskip("gudhi")

SQUARE = np.array([(0, 0), (3, 0), (3, 4), (0, 4)], float)


def judge(rep, claim=None, **limits):
    return SlicesOracle().judge(rep, claim or true_claim(rep), Limits(**limits))


def assert_gudhi_agrees(finding):
    assert finding.status == "agree", finding.detail
    assert "themselves" in finding.detail


def with_recipe(rep, **changes):
    return rep.annotated(recipe=replace(rep.recipe, **changes))


def ring(count, seed=0):
    rng = np.random.default_rng(seed)
    angles = rng.uniform(0, 2 * np.pi, count)
    points = np.c_[np.cos(angles), np.sin(angles)] * rng.normal(2, 0.3, (count, 1))
    return bg.function_rips(points, rng.integers(0, 9, count), degree=1)


@given_few_then_many(
    4 / 3,
    seed=st.integers(0, 2**32),
    count=st.sampled_from([9, 13, 6, 3, 2, 1]),
    degree=st.sampled_from([1, 0, 2]),
    field=st.sampled_from([2, 3]),
    maxdist=st.sampled_from([np.inf, 0.3, 0.2, 0.0]),
    reverse=st.booleans(),
    lattice=st.booleans(),
    matrix=st.booleans(),
)
def test_gudhi_agrees_with_the_builder(seed, count, degree, field, maxdist, reverse, lattice, matrix):
    """A lattice of tenths has repeated points, and distances that are equal only on paper."""
    rng = np.random.default_rng(seed)
    points = 0.7 + (rng.integers(0, 4, (count, 3)) * 0.1 if lattice else rng.random((count, 3)) * 0.4)
    function = rng.integers(-2, 3, count) / 2
    data = squareform(pdist(points)) if matrix else points
    options = {"degree": degree, "maxdist": maxdist, "reverse": reverse, "distance_matrix": matrix}
    assert_gudhi_agrees(judge(bg.function_rips(data, function, field=field, **options)))


def test_a_sphere_in_degree_two():
    octahedron = np.vstack([np.eye(3), -np.eye(3)])
    rep = bg.function_rips(octahedron, np.arange(6), degree=2, maxdist=1.5)
    assert true_claim(rep).betti.totals == (1, 0, 0)
    assert_gudhi_agrees(judge(rep))
    assert judge(with_recipe(rep, degree=1)).status == "disagree"


def test_it_starts_from_a_distance_matrix_too():
    rep = ring(15)
    finding = judge(with_recipe(rep, points=None, distances=pdist(rep.recipe.points)))
    assert_gudhi_agrees(finding)
    assert "on the distances" in finding.detail


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"maxdist": 4.5}, "The dimension at (3, 5) is 1 in the input, but 0 in the presentation"),
        ({"function": np.array([0.0, 1, 2, 2])}, "The dimension at (2, 4) is 1 in the input, but 0"),
        ({"function": np.array([0, 1, 2, 2.5])}, "Point 3 has the function value 2.5, which is not on the x"),
        ({"points": SQUARE * [1, 1.125]}, "are at distance 4.5, which is not on the y axis"),
        ({"points": SQUARE * (1 + 1e-9)}, "not on the y axis; the nearest value there is 3."),
    ],
)
def test_an_fi_rep_that_is_not_that_of_its_data_is_caught(changes, message):
    rep = bg.function_rips(SQUARE, [0, 1, 2, 3], degree=1)
    finding = judge(with_recipe(rep, **changes), true_claim(rep))
    assert finding.status == "disagree"
    assert message in finding.detail


def test_an_axis_without_zero_is_caught():
    rep = bg.function_rips(SQUARE, [0, 1, 2, 3], degree=1)
    grid = Grid(rep.grid.x, Axis(np.array([1.0, 3, 4, 5])))
    rep = replace(rep, f=replace(rep.f, grid=grid), g=replace(rep.g, grid=grid))
    assert "born at distance 0" in judge(rep).detail


def test_a_builder_that_delays_triangles_is_caught_only_from_the_points():
    rep = ring(25)
    ranks = rep.f.column_ranks.copy()
    ranks[:, 0] = np.maximum(ranks[:, 0], 7)
    broken = replace(rep, f=replace(rep.f, column_ranks=ranks))
    assert judge(broken).status == "disagree"
    assert judge(replace(broken, recipe=None)).status == "agree"


def test_an_answer_that_fits_the_data_but_not_the_fi_rep_is_caught():
    rep = ring(25)
    ranks = rep.f.column_ranks.copy()
    ranks[:, 0] = np.maximum(ranks[:, 0], 7)
    finding = judge(replace(rep, f=replace(rep.f, column_ranks=ranks)), true_claim(rep))
    assert finding.status == "disagree"
    assert "own reduction of the FI-Rep" in finding.detail


def test_a_fault_beyond_the_edges_that_gudhi_affords_is_caught(monkeypatch):
    monkeypatch.setattr(rips, "_HELD_BYTES", Limits().memory // 200)
    rep = ring(25)
    betti = true_claim(rep).betti
    assert "stopped early" in judge(rep).detail
    late = np.vstack([betti.ranks[0], np.subtract(rep.grid.shape, 1)])
    assert judge(rep, Claim(betti=replace(betti, ranks=(late, *betti.ranks[1:])))).status == "disagree"


def test_the_fi_rep_gets_the_same_paths_with_gudhi_as_without(monkeypatch):
    rep = ring(25)
    both = judge(rep)
    monkeypatch.setattr(gudhi_calls, "find_spec", lambda name: None)
    alone = judge(rep)
    assert both.detail.startswith(alone.detail.partition(", not from the data")[0])
    assert (both.checked_building, alone.checked_building) == (True, False)


def test_the_building_is_not_called_checked_if_gudhi_follows_no_path(monkeypatch):
    def overrun(*_):
        raise effort.OverrunError

    monkeypatch.setattr(rips.RipsSlicer, "follow", overrun)
    finding = judge(ring(25))
    assert (finding.status, finding.checked_building) == ("agree", False)
    assert "The data were not compared" in finding.detail


def test_gudhi_goes_on_alone_if_the_matrices_do_not_fit():
    points = ring(25).recipe.points
    finding = judge(bg.function_rips(points, np.arange(25) % 5, degree=1, full=True), memory=200_000)
    assert_gudhi_agrees(finding)
    assert "The FI-Rep's matrices were not compared" in finding.detail


@pytest.mark.parametrize("field", ["Q", 2**31 - 1])
def test_other_fields_fall_back_and_say_so(field):
    finding = judge(ring(10).over(field))
    assert finding.status == "agree"
    assert "own reduction of the FI-Rep, not from the data, since GUDHI is used only" in finding.detail


def test_without_gudhi_it_falls_back_and_says_so(monkeypatch):
    monkeypatch.setattr(gudhi_calls, "find_spec", lambda name: None)
    finding = judge(ring(10))
    assert finding.status == "agree"
    assert "GUDHI is not installed" in finding.detail


@pytest.mark.parametrize("limits", slow_after(1, [{"seconds": 0.01}, {"memory": 150_000}]))
def test_tight_limits_stop_paths_early_and_wrong_claims_are_still_caught(limits, monkeypatch):
    monkeypatch.setattr(effort.time, "monotonic", lambda: 0)
    rep = ring(70)
    claim = true_claim(rep)
    finding = judge(rep, claim, **limits)
    assert_gudhi_agrees(finding)
    assert "stopped early" in finding.detail
    no_relations = replace(claim.betti, ranks=(claim.betti.ranks[0], [], []))
    assert judge(rep, Claim(betti=no_relations), **limits).status == "disagree"


def test_an_expansion_that_would_not_fit_is_not_made(monkeypatch):
    monkeypatch.setattr(flags, "_SIMPLEX_BYTES", Limits().memory // 200)
    finding = judge(ring(25))
    assert_gudhi_agrees(finding)
    assert "stopped early" in finding.detail


@pytest.mark.parametrize(("seed", "size"), list(product(range(2), (3, 4, 5))))
def test_the_clique_bound_is_a_bound_and_exact_for_triangles(seed, size):
    joined = np.triu(np.random.default_rng(seed).random((11, 11)) < 0.7, 1)
    subsets = (c for k in range(2, size + 1) for c in combinations(range(11), k))
    cliques = sum(all(joined[pair] for pair in combinations(subset, 2)) for subset in subsets)
    bound = flags._clique_bound(coo_array(joined), size)
    assert bound == cliques if size == 3 else bound >= cliques


@pytest.mark.parametrize("unit", slow_after(1, [1, 1e-200, 1e200]))
@pytest.mark.parametrize("lattice", [False, True])
def test_a_ball_density_of_ours_is_counted_again(tmp_path, monkeypatch, lattice, unit):
    rng = np.random.default_rng(0)
    np.save(tmp_path / "points.npy", unit * (rng.integers(0, 6, (20, 2)) / 10 if lattice else rng.random((20, 2))))
    flags = {"function": f"balldensity[{0.3 * unit}]", "degree": 1}
    finding = judge(bg.read(tmp_path / "points.npy", **flags))
    assert (finding.status, "counted again at 20 of the 20 points" in finding.detail) == ("agree", True)

    monkeypatch.setattr(
        "bigraded.reading_points.ball_density", lambda metric, radius: bg.ball_density(metric, 0.8 * radius)
    )
    finding = judge(bg.read(tmp_path / "points.npy", **flags))
    assert (finding.status, "not in proportion" in finding.detail) == ("disagree", True)


@pytest.mark.parametrize("factor", [0, 2])
def test_a_ball_density_in_the_right_proportions_needs_the_right_total(tmp_path, monkeypatch, factor):
    np.save(tmp_path / "points.npy", np.random.default_rng(0).random((12, 2)))
    monkeypatch.setattr("bigraded.reading_points.ball_density", lambda *given: factor * bg.ball_density(*given))
    finding = judge(bg.read(tmp_path / "points.npy", function="balldensity[0.3]"))
    assert (finding.status, "add up to 1" in finding.detail) == ("disagree", True)
