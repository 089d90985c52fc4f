"""The real multipers, in both directions. With BIGRADED_REQUIRE_SYSTEMS=1, its absence fails and does not skip."""

import logging
from collections import Counter
from itertools import combinations, product

import numpy as np
import pytest

import bigraded as bg
from support.command import EXAMPLES, bigraded
from support.files import saved, tables
from support.multipers import require_multipers

pytestmark = pytest.mark.slow  # importing it takes seconds

TOP = 3


@pytest.fixture(scope="module")
def mp():
    return require_multipers()


def births(count, seed=5):
    """A skeleton on six vertices, in which each simplex has up to `count` births, each after some of its faces'."""
    random, born = np.random.default_rng(seed), {}
    for size in range(1, TOP + 2):
        for simplex in combinations(range(6), size):
            faces = [born[face] for face in combinations(simplex, size - 1) if face] or [np.zeros((count, 2))]
            born[simplex] = np.max(faces, axis=0) + random.integers(0, 4, (count, 2))
    return born


def tree_of(mp, born, dtype=np.float64):
    tree = mp.SimplexTreeMulti(num_parameters=2, kcritical=len(born[0,]) > 1, dtype=dtype)
    for simplex, grades in born.items():
        for grade in grades:
            tree.insert(list(simplex), grade.astype(dtype))
    return tree


@pytest.fixture(scope="module")
def has_tree_writers(mp):
    """In 2.7 a tree is written by way of its Slicer, and never for RIVET."""
    return hasattr(mp.SimplexTreeMulti(num_parameters=2), "to_rivet")


def truth(born, degree, field=2):
    return list(bg.betti_numbers(bg.bifiltration(born, born.values(), degree=degree, field=field)))


def taken(complex_, **options):
    return list(bg.betti_numbers(bg.from_multipers(complex_, **options)))


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int32])
def test_trees_and_slicers_come_in(mp, count, dtype):
    tree = tree_of(mp, born := births(count), dtype)
    slicer = mp.Slicer(tree)
    assert slicer.is_kcritical == (count > 1)
    for degree in range(TOP + 2):
        assert taken(slicer, degree=degree) == truth(born, degree)
        assert taken(tree, degree=degree, field=3) == truth(born, degree, 3)


@pytest.mark.parametrize("make", ["SimplexTreeMulti", "Slicer"])
def test_a_squeezed_complex_has_the_values_of_its_grid(mp, make):
    born = {simplex: grades / 4 - 1 for simplex, grades in births(1).items()}
    tree = tree_of(mp, born)
    squeezed = (mp.Slicer(tree) if make == "Slicer" else tree).grid_squeeze([np.arange(-2, 4, 0.25)] * 2)
    assert squeezed.is_squeezed
    assert taken(squeezed, degree=1) == truth(born, 1)


@pytest.mark.filterwarnings("ignore:invalid value encountered in cast")  # multipers' own, of -inf to an integer
@pytest.mark.parametrize("is_multicritical", [False, True])
@pytest.mark.parametrize("dtype", [np.float32, np.int32])
def test_cells_with_no_grade_and_cells_that_never_come(mp, has_tree_writers, is_multicritical, dtype, tmp_path):
    tree = mp.SimplexTreeMulti(num_parameters=2, kcritical=is_multicritical, dtype=dtype)
    for vertex in range(3):
        tree.insert([vertex])
    never = np.inf if dtype is np.float32 else np.iinfo(dtype).max
    for simplex, grade in {(0, 1): (1, 4), (0, 2): (2, 2), (1, 2): (3, 1), (0, 1, 2): (never, never)}.items():
        tree.insert(list(simplex), np.array(grade, dtype))
    slicer, expected = mp.Slicer(tree), [{(3, 4): 1}, {}, {}]
    assert taken(tree, degree=1) == taken(slicer, degree=1) == expected
    assert taken(tree, degree=0)[0] == taken(slicer, degree=0)[0] == {(0, 0): 3}
    if dtype is np.float32:
        slicer.to_scc(scc := str(tmp_path / "out.scc"))
        assert tables(scc, degree=1) == expected
    if dtype is np.float32 and has_tree_writers:
        tree.to_rivet(rivet := str(tmp_path / "out.txt"), degree=1)
        assert tables(rivet) == expected


def test_a_cubical_complex_and_an_empty_one(mp):
    ring = np.zeros((3, 3, 2))
    ring[1, 1] = 2, 5
    assert taken(mp.filtrations.Cubical(ring), degree=1) == [{(0, 0): 1}, {(2, 5): 1}, {}]
    assert taken(mp.Slicer(), degree=0) == taken(mp.SimplexTreeMulti(num_parameters=2), degree=0) == [{}, {}, {}]


def test_what_cannot_come_in(mp):
    slicer = mp.Slicer(tree_of(mp, births(1)))
    wide = mp.SimplexTreeMulti(num_parameters=3)
    wide.insert([0], [1, 2, 3])
    for call, cause in [
        (lambda: bg.betti_numbers(slicer), "choose one with from_multipers"),
        (lambda: bg.from_multipers(slicer, degree=0, field=3), "no signs"),
        (lambda: bg.from_multipers(slicer, degree=0).over(3), "no signs"),
        (lambda: bg.from_multipers(wide, degree=0), "3 parameters"),
        (lambda: bg.from_multipers([[0]], degree=0), "expected a Slicer"),
    ]:
        with pytest.raises(bg.InputError, match=cause):
            call()


def outcome_of(path, degree, caplog):
    """The Betti numbers or None for a refusal, and whether a warning puts them in doubt."""
    caplog.clear()
    try:
        answer = tables(path, degree=degree)
    except bg.InputError:
        return None, True
    warnings = [record.message for record in caplog.records if record.levelno >= logging.WARNING]
    return answer, any("lowest degree up" not in warning for warning in warnings)


@pytest.mark.parametrize(("ignores", "reverses", "strips"), list(product([False, True], repeat=3)))
@pytest.mark.parametrize("written", [-1, 0, 2, "tree"])
def test_every_option_of_the_scc_writers(mp, has_tree_writers, written, ignores, reverses, strips, tmp_path, caplog):
    tree, path = tree_of(mp, born := births(1)), str(tmp_path / "out.scc")
    options = {"ignore_last_generators": ignores, "strip_comments": strips}
    if written == "tree":
        tree.to_scc(path=path, **options, **{"reverse_block" if has_tree_writers else "reverse": reverses})
    else:
        mp.Slicer(tree).to_scc(path, degree=written, reverse=reverses, **options)
    for degree in range(TOP + 1):
        answer, is_doubted = outcome_of(path, degree, caplog)
        is_whole = not ignores and (written != 2 or degree >= 2)
        assert answer == truth(born, degree) or (not is_whole and (is_doubted if strips else answer is None))


@pytest.mark.parametrize(("ignores", "reverses", "strips"), list(product([False, True], repeat=3)))
@pytest.mark.parametrize("written", [0, 1])
def test_every_option_of_the_firep_writers(mp, has_tree_writers, written, ignores, reverses, strips, tmp_path, caplog):
    tree, path = tree_of(mp, born := births(1)), str(tmp_path / "out.firep")
    options = {"rivet_compatible": True, "ignore_last_generators": ignores, "strip_comments": strips}
    mp.Slicer(tree).to_scc(path, degree=written, reverse=reverses, **options)
    # In reverse it writes the highest three blocks, whatever the degree.
    assert tables(path) == truth(born, TOP - 1 - ignores if reverses else written + ignores)
    if has_tree_writers:
        tree.to_scc(path=path, overwrite=True, reverse_block=reverses, **options)
        assert outcome_of(path, 1, caplog)[0] == (None if strips else truth(born, 1))


@pytest.mark.parametrize("count", [1, 2])
def test_several_births_in_files(mp, has_tree_writers, count, tmp_path):
    tree = tree_of(mp, born := births(count))
    mp.Slicer(tree).to_scc(scc := str(tmp_path / "out.scc"))
    assert tables(scc, degree=1) == truth(born, 1)
    if has_tree_writers:
        tree.to_rivet(rivet := str(tmp_path / "out.txt"), degree=1)
        assert tables(rivet) == truth(born, 1)


def measure_by_multipers(mp, slicer, degree):
    """Its signed measure of the Hilbert function, which is β₀ - β₁ + β₂."""
    ((points, weights),) = mp.signed_measure(slicer, degree=degree, invariant="hilbert", n_jobs=1)
    total = Counter()
    for point, weight in zip(points.tolist(), weights.tolist(), strict=True):
        total[tuple(point)] += weight
    return {grade: weight for grade, weight in total.items() if weight}


def measure_of(betti, sign=1):
    total = Counter()
    for weight, table in zip((1, -1, 1), betti, strict=True):
        total.update({(sign * x, y): weight * count for (x, y), count in table.items()})
    return {grade: weight for grade, weight in total.items() if weight}


@pytest.mark.parametrize("degree", range(3))
@pytest.mark.parametrize("compute", [lambda rep: rep, bg.minimal_presentation, bg.minimal_resolution])
def test_a_slicer_goes_out(mp, compute, degree, tmp_path):
    born = births(2)
    module = compute(bg.bifiltration(born, born.values(), degree=degree))
    slicer = bg.to_multipers(module)
    assert measure_by_multipers(mp, slicer, degree) == measure_of(truth(born, degree)) != {}
    assert taken(slicer, degree=degree) == truth(born, degree)
    if not isinstance(module, bg.FIRep):
        assert bg.isomorphism(slicer, module)
        assert bg.minimal_presentation(slicer).degree == degree
        assert getattr(slicer, "is_minres", True)
        slicer.to_scc(path := str(tmp_path / "out.scc"))
        assert tables(path, degree=degree) == list(bg.load(path).betti) == truth(born, degree)


def test_a_slicer_with_options_and_in_another_degree(mp):
    result = bg.minimal_presentation(bg.degree_rips([0, 1, 3]))
    slicer = bg.to_multipers(result, degree=2, vineyard=True)
    assert (slicer.is_vine, slicer.minpres_degree) == (True, 2)
    assert measure_by_multipers(mp, slicer, 2) == measure_of(result.betti, -1)


@pytest.mark.parametrize("degree", range(3))
@pytest.mark.parametrize("function", [None, "balldensity[1.5]"])
@pytest.mark.parametrize("command", ["export --to", "minpres --resolution --format"])
def test_multipers_reads_our_files(mp, command, function, degree, tmp_path):
    points = saved(tmp_path, "1 0 0\n-1 0 0\n0 1 0\n0 -1 0\n0 0 1\n0 0 -1\n5 0 0\n5 1 0\n6 1 0\n6 0 0\n")
    flags, path = ["--function", function] if function else [], str(tmp_path / "out.scc")
    assert bigraded(*command.split(), "multipers", points, "-H", degree, *flags, "-o", path).status == 0
    expected = measure_of(tables(points, degree=degree, function=function), -1)
    assert measure_by_multipers(mp, mp.Slicer(path), degree) == expected != {}


def test_the_zero_module_goes_out(mp, tmp_path):
    zero = bg.minimal_presentation(bg.degree_rips([0, 1], degree=1))
    bg.write(zero, path := str(tmp_path / "out.scc"), "multipers")
    assert len(bg.to_multipers(zero)) == len(mp.Slicer(path)) == 0


def test_a_minimal_slicer_is_judged_as_an_answer(mp):
    glued, split = (bg.read(EXAMPLES / f"{name}.scc") for name in ("glued", "split"))
    answer = bg.to_multipers(bg.minimal_presentation(glued))
    assert [bg.check(rep, presentation=answer, oracles="certificate").verdict for rep in (glued, split)] == [
        "agree",
        "disagree",
    ]
    with pytest.raises(bg.InputError, match="no presentation"):
        bg.check(glued, presentation=bg.to_multipers(glued))


def proving(rep, **answer):
    return bg.check(rep, oracles="certificate", **answer)


def test_a_slicers_syzygies_are_judged(mp):
    rep = bg.FIRep.from_matrices([[1, 1]], f_grades=[(3, 0), (0, 2)], g_grades=[(0, 0)])
    for grade, status in (((3, 2), "proved"), ((9, 9), "refuted")):
        grades = np.array([(0, 0), (3, 0), (0, 2), grade], float)
        slicer = mp.Slicer(return_type_only=True)([[], [0], [0], [1, 2]], [0, 1, 1, 2], grades)
        slicer.minpres_degree = 0
        for answer in ({"presentation": slicer}, {"program": lambda rep, slicer=slicer: slicer}):
            assert [row.status for row in proving(rep, **answer).statements] == ["proved", status]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("degree", [0, 1])
def test_a_float32_slicers_own_presentation_is_proved(mp, degree, seed):
    """Its vertices have short decimals, and in half of the cases its edges do not."""
    born = {s: grades / 10 + (len(s) - 1) * (seed % 2) * 2**-0.5 for s, grades in births(1, seed).items()}
    slicer = mp.Slicer(tree_of(mp, born, np.float32))
    rep = bg.from_multipers(slicer, degree=degree)
    # Before 2.7, minpres needs a program that the wheel lacks.
    is_able = hasattr(slicer, "is_minres")
    answer = slicer.minpres(degree) if is_able else bg.to_multipers(bg.minimal_presentation(rep), dtype=np.float32)
    report = proving(rep, presentation=answer)
    assert (report.proved, report.rounding) == (True, "")
    in_float64 = proving(bg.bifiltration(born, born.values(), degree=degree), presentation=answer)
    assert in_float64.proved
    assert "float32" in in_float64.rounding or not seed % 2


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("degree", [0, 1, 2])
def test_its_barcodes_along_lines_are_judged(mp, degree, dtype):
    slicer = mp.Slicer(tree_of(mp, births(1), dtype))
    lines = np.array([[(0, 0), (1, 1)], [(0.3, -1), (1, 0.7)], [(9, 0), (0, 1)]], dtype)
    rep, found = (
        bg.from_multipers(slicer, degree=degree),
        [(*line, slicer.persistence_on_line(*line)[degree]) for line in lines],
    )
    assert proving(rep, presentation=found).proved
    assert proving(rep, presentation=[(*lines[0], found[1][2])]).verdict == "disagree"


@pytest.mark.parametrize("make", [lambda mp, tree: tree, lambda mp, tree: mp.Slicer(tree)])
def test_a_complex_that_was_not_expanded_gets_a_warning(mp, make, caplog):
    graph = make(mp, tree_of(mp, {simplex: grades for simplex, grades in births(1).items() if len(simplex) < 3}))
    bg.from_multipers(graph, degree=0)
    assert not caplog.text
    bg.from_multipers(graph, degree=1)
    assert "no cells of dimension 2" in caplog.text


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("degree", [0, 1, 2])
def test_signed_measures_and_ranks_are_those_of_multipers(mp, degree, seed):
    slicer = mp.Slicer(tree_of(mp, births(1, seed)))
    result = bg.minimal_presentation(bg.from_multipers(slicer, degree=degree))
    (theirs,) = mp.signed_measure(slicer, degree=degree, invariant="hilbert", clean=True)
    ours = result.betti.signed_measure()
    masses = [{tuple(point): weight for point, weight in zip(*sm, strict=True) if weight} for sm in (ours, theirs)]
    assert masses[0] == masses[1] != {}

    axis = np.arange(14.0)
    grades = np.array(list(product(axis, axis)))
    dimensions = mp.point_measure.integrate_measure(*ours, filtration_grid=[axis, axis])
    assert dimensions.ravel().tolist() == bg.rank_invariant(result, grades, grades).tolist()

    ((rectangles, weights),) = mp.signed_measure(slicer, degree=degree, invariant="rank")
    starts, ends = (grades[places] for places in np.nonzero((grades[:, None] <= grades).all(axis=2)))
    holds_both = (rectangles[:, :2] <= starts[:, None]).all(axis=2) & (ends[:, None] < rectangles[:, 2:]).all(axis=2)
    assert bg.rank_invariant(result, starts, ends).tolist() == (holds_both @ weights).tolist()
