"""scc2020 and firep: which block -H means, in each layout that mpfree and multipers write."""

import re
from itertools import combinations
from types import SimpleNamespace

import pytest

import bigraded as bg
from support.command import bigraded
from support.files import saved, tables


def layers(top):
    """The simplex of this dimension, in which the k-simplices are born at (k, k)."""
    cells = [list(combinations(range(top + 1), size)) for size in range(1, top + 2)]
    faces = lambda k, cell: [cells[k - 1].index(face) for face in combinations(cell, k)] if k else []  # noqa: E731
    return [[(k, faces(k, cell)) for cell in layer] for k, layer in enumerate(cells)]


def homology(top, degree):
    """The cycles of the skeleton live for one step, but for the one component."""
    count = len(list(combinations(range(top), degree + 1)))
    return [{(degree, degree): count + (degree == 0)}, {(degree + 1, degree + 1): count}, {}]


def as_multipers_writes(top, degree=1, reverse=False, firep=False):
    blocks = [[], *layers(top)][degree:]
    blocks[0] = [(k, []) for k, _ in blocks[0]]
    sizes = [0] * (degree - 1) + list(map(len, blocks))
    if firep:
        blocks, sizes = blocks[:3], [*map(len, blocks[:3]), *[0] * (len(blocks) - 3)]
    order = 1 if reverse else -1
    lines = ["firep\nFiltration 1\nFiltration 2" if firep else "scc2020\n# Number of parameters\n2"]
    lines.append(" ".join(map(str, sizes[::order])) + " ")
    for block in blocks[::order]:
        lines += ["# Block", *(f"{k} {k} ; {' '.join(map(str, faces))} " for k, faces in block)]
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize(("top", "written"), [(top, degree) for top in range(1, 6) for degree in range(top)])
def test_multipers_degrees_are_those_of_the_complex(top, written, reverse, tmp_path):
    path = saved(tmp_path, as_multipers_writes(top, written, reverse))
    for degree in range(written if written > 1 else 0, top):
        assert tables(path, degree=degree) == homology(top, degree)


@pytest.mark.parametrize("written", range(4))
@pytest.mark.parametrize("said", [None, 0, 2])
def test_a_firep_means_its_middle_block_whatever_the_degree(written, said, tmp_path):
    path = saved(tmp_path, as_multipers_writes(4, written, firep=True))
    assert tables(path, degree=said) == homology(4, written)


def test_blocks_from_the_bottom_up_are_noticed_even_if_all_grades_are_equal(tmp_path, caplog):
    path = saved(tmp_path, "scc2020\n2\n3 3 1\n" + "0 0 ;\n" * 3 + "0 0 ; 0 1\n0 0 ; 0 2\n0 0 ; 1 2\n0 0 ; 0 1 2\n")
    assert tables(path, degree=0) == [{(0, 0): 1}, {}, {}]
    assert "reverse=True" in caplog.text


def test_a_closing_zero_that_could_be_degree_0_is_reported(tmp_path, caplog):
    tables(saved(tmp_path, as_multipers_writes(3, 0)), degree=1)
    assert not caplog.text
    tables(saved(tmp_path, "scc2020\n2\n1 1 0\n1 1 ; 0\n0 0 ;\n"), degree=1)
    assert "lower -H by one" in caplog.text


@pytest.mark.parametrize(
    ("body", "flags", "expected"),
    [
        ("2\n0 1 ;\n1 0 ;\n", {}, [{(0, 1): 1, (1, 0): 1}, {}, {}]),
        ("1 1\n1 1 ; 0\n0 0 ;\n", {}, [{(0, 0): 1}, {(1, 1): 1}, {}]),
        ("1 1 0 0\n1 1 ; 0\n0 0 ;\n", {"degree": 2}, [{(0, 0): 1}, {(1, 1): 1}, {}]),
        ("1 1 0\n1 1 0\n0 0\n", {}, [{(0, 0): 1}, {(1, 1): 1}, {}]),
        ("1 1 0\ninf inf ; 0\n0 0 ;\n", {}, [{(0, 0): 1}, {}, {}]),
        ("1 1 0\n--reverse 1 2\n0 0 ; 0\n1 1 ;\n", {}, [{(1, 1): 1}, {(0, 0): 1}, {}]),
        ("1 1 0\n1 1 ; 0:3\n0 0 ;\n", {"field": 3}, [{(0, 0): 1}, {}, {}]),
        ("1 1 0\n1 1 ; 0:1/2\n0 0 ;\n", {"field": "Q"}, [{(0, 0): 1}, {(1, 1): 1}, {}]),
        ("1 1 0\n3 1 ; 0\n0 0 ;\n", {"xbins": 1}, [{(3, 0): 1}, {(3, 1): 1}, {}]),
        ("0 2 2000000000\n0 1 ; 1999999999\n1 0 ; 1999999999\n", {}, [{(1, 1): 1}, {}, {}]),
    ],
)
def test_layouts(body, flags, expected, tmp_path):
    assert tables(saved(tmp_path, "scc2020\n2\n" + body), **flags) == expected


@pytest.mark.parametrize(
    ("text", "degree", "cause"),
    [
        (as_multipers_writes(3), None, "choose the degree"),
        (as_multipers_writes(3), 10**30, "there is no degree"),
        ("scc2020\n2\n0 1 2\n0 0 ; 0 1\n", 0, "needs the grades of the last block"),
    ],
)
def test_a_degree_that_the_file_does_not_settle(text, degree, cause, tmp_path):
    with pytest.raises(bg.InputError, match=cause):
        bg.read(saved(tmp_path, text), degree=degree)


# Two generators, of which the sum dies at (1, 4) and at (5, 1).
SYZYGY, RELATIONS, GENERATORS = "5 4 ; 0 1\n", "1 4 ; 0 1\n5 1 ; 0 1\n", "0 1 ;\n1 0 ;\n"
RESOLVED = [{(0, 1): 1, (1, 0): 1}, {(1, 4): 1, (5, 1): 1}, {(5, 4): 1}]
VERTICES, EDGES, TRIANGLE = "0 0 ;\n" * 3, "1 0 ; 0 1\n0 1 ; 0 2\n1 1 ; 1 2\n", "2 2 ; 0 1 2\n"


def named(sizes, dimensions, *blocks, head="scc2020\n2"):
    """With multipers' comments."""
    body = (f"# Block of dimension {k}\n{block}" for k, block in zip(dimensions, blocks, strict=True))
    return f"{head}\n{sizes}\n" + "".join(body)


@pytest.mark.parametrize("degree", range(4))
@pytest.mark.parametrize("above", [[RELATIONS], [SYZYGY, RELATIONS]])
def test_comments_give_the_degree_of_a_presentation_or_resolution(above, degree, tmp_path):
    blocks = [*above, GENERATORS, *[""] * degree]
    sizes = " ".join(str(block.count(";")) for block in blocks)
    path = saved(tmp_path, named(sizes, range(len(blocks))[::-1], *blocks))
    assert tables(path, degree=degree) == list(bg.load(path).betti) == RESOLVED
    assert degree == 0 or tables(path) == RESOLVED


@pytest.mark.parametrize("degree", [None, 2])
def test_a_free_module_in_degree_2_is_no_kernel(degree, tmp_path, caplog):
    path = saved(tmp_path, named("2 0 0", [2, 1, 0], GENERATORS, "", ""))
    assert (tables(path, degree=degree), caplog.text) == ([RESOLVED[0], {}, {}], "")


def test_a_complex_saved_with_degree_0_has_its_names_one_too_high(tmp_path):
    path = saved(tmp_path, named("1 3 3 0", [3, 2, 1, 0], TRIANGLE, EDGES, VERTICES, ""))
    assert tables(path, degree=1) == [{(1, 1): 1}, {(2, 2): 1}, {}]
    assert tables(path, degree=0)[0] == {(0, 0): 3}


def test_a_graph_saved_with_degree_0_could_be_a_presentation_of_h1(tmp_path, caplog):
    path = saved(tmp_path, named("3 3 0", [2, 1, 0], EDGES, VERTICES, ""))
    assert tables(path, degree=1) == tables(path, degree=0)
    assert "raise -H by one" in caplog.text
    assert "if the file presents H1" in caplog.text


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        (named("1 3 0", [2, 1], TRIANGLE, "1 1 ;\n" * 3), [None, 0, 1]),
        (named("3 3 0", [0, 1], VERTICES, EDGES), [None, 1, 2]),
        (named("3 3 1", [2, 1], VERTICES, EDGES), [None, 1, 2]),
        (named("3 3 1", [2, 1], VERTICES, EDGES, head="firep\nx\ny"), [None]),
        (named("3 0", [0], VERTICES), [0, 1]),
        ("scc2020\n2\n3 3 0\n" + VERTICES + EDGES, [None, 1]),
        ("scc2020\n2\n3 3 1\n" + VERTICES + EDGES, [None, 1]),
        ("scc2020\n2\n1 3 0\n" + TRIANGLE + "1 1 ;\n" * 3, [1]),
    ],
)
def test_a_degree_that_needs_a_block_which_was_left_out(text, degrees, tmp_path):
    for degree in degrees:
        with pytest.raises(bg.InputError, match=r"needs .*block.* left out"):
            bg.read(saved(tmp_path, text), degree=degree)


def test_the_other_degrees_of_such_a_file_are_right(tmp_path):
    path = saved(tmp_path, named("3 3 1", [2, 1], VERTICES, EDGES))
    assert tables(path, degree=0) == [{(0, 0): 3}, {(1, 0): 1, (0, 1): 1}, {}]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("3 3 3\n" + VERTICES + EDGES, "its highest block is missing"),
        ("2 5 0\n2 2 ; 0 1 2\n2 2 ; 2 3 4\n" + "1 1 ;\n" * 5, "left out the block below"),
    ],
)
def test_without_comments_such_a_file_is_valid_and_gets_a_warning(body, words, tmp_path, caplog):
    bg.read(saved(tmp_path, "scc2020\n2\n" + body))
    assert words in caplog.text


def test_three_blocks_that_look_like_a_resolution(tmp_path):
    path = saved(tmp_path, "scc2020\n2\n1 2 2\n" + SYZYGY + RELATIONS + GENERATORS)
    for command in ("betti", "export --to firep"):
        outcome = bigraded(*command.split(), path)
        assert outcome.status == 0
        assert re.search("looks like a resolution.* -H 0 gives its module", outcome.err)
    assert tables(path) == [{}, {}, {}]
    assert tables(path, degree=0) == RESOLVED


@pytest.mark.parametrize(
    ("text", "degree", "remedy"),
    [
        ("scc2020\n2\n0 1 2\n1 4 ; 0 1\n" + GENERATORS, None, 0),
        ("scc2020\n2\n1 2 2 0\n" + SYZYGY + RELATIONS + GENERATORS, 1, 0),
        ("scc2020\n2\n1 2 2 0 0\n" + SYZYGY + RELATIONS + GENERATORS, 0, 2),
        ("scc2020\n2\n2 0 0\n" + GENERATORS, None, 2),
        (named("2 2 0 0", [3, 2, 1, 0], RELATIONS, GENERATORS, "", ""), 1, 2),
        (named("1 2", [1, 0], "1 4 ; 0 1\n", GENERATORS), 1, 0),
    ],
)
def test_a_zero_that_may_come_from_the_choice_of_block_is_never_silent(text, degree, remedy, tmp_path, caplog):
    path = saved(tmp_path, text)
    assert tables(path, degree=degree) == [{}, {}, {}]
    assert re.search(f"the answer is zero.* -H {remedy} gives its module", caplog.text)
    assert tables(path, degree=remedy)[0] == RESOLVED[0]
    for answer in (None, bg.GradedMatrix.from_matrix([], [], [])):
        caplog.clear()
        assert bg.check(bg.read(path, degree=degree), presentation=answer, oracles="certificate")
        assert "the answer is zero" in caplog.text


def test_a_wrongly_empty_answer_is_not_blamed_on_the_choice_of_block(tmp_path, caplog):
    rep = bg.read(saved(tmp_path, "scc2020\n2\n0 2 2\n1 4 ; 0 1\n1 4 ; 0 1\n" + GENERATORS), field="Q")
    assert rep.choice.if_zero
    empty = bg.GradedMatrix.from_matrix([], [], [], field="Q")
    assert bg.check(rep, presentation=empty, oracles="certificate").verdict == "disagree"
    assert bg.check(rep, presentation=empty, oracles="galois").verdict == "inconclusive"
    assert bg.check(rep, program=lambda rep: empty, oracles="metamorphic")
    lenient = SimpleNamespace(name="lenient", judge=lambda *_: SimpleNamespace(status="agree", detail=""))
    assert bg.check(rep, presentation=empty, oracles=[lenient, "certificate"]).verdict == "disagree"
    assert "the answer is zero" not in caplog.text


def test_a_zero_that_an_oracle_or_our_engine_backs_is_warned_of_also_without_a_verdict(tmp_path, caplog):
    rep = bg.read(saved(tmp_path, "scc2020\n2\n0 1 2\n1 4 ; 0 1\n" + GENERATORS), field="Q")
    empty = bg.GradedMatrix.from_matrix([], [], [], field="Q")
    assert bg.check(rep, presentation=empty, oracles="certificate,galois").verdict == "inconclusive"
    assert bg.check(rep, oracles="galois").verdict == "inconclusive"
    assert caplog.text.count("the answer is zero") == 2


@pytest.mark.parametrize(
    "body", ["1 3 3\n" + TRIANGLE + EDGES + VERTICES, "1 1 0\n0 0 ; 0\n0 0 ;\n", "0 1 2\n1 1 ; 0 1\n"]
)
def test_an_answer_that_no_other_block_explains_comes_without_a_word(body, tmp_path):
    assert bigraded("betti", saved(tmp_path, "scc2020\n2\n" + body)).err == ""


@pytest.mark.parametrize("head", ["firep\nx\ny", "--datatype firep"])
def test_a_degree_for_a_firep_is_ignored_aloud(head, tmp_path):
    path = saved(tmp_path, f"{head}\n1 3 3\n{TRIANGLE}{EDGES}")
    assert "-H is ignored" in bigraded("betti", path, "-H", 0).err
    assert bigraded("betti", path).err == ""


def test_multipers_writes_no_signs(tmp_path, caplog):
    bg.read(saved(tmp_path, named("3 3", [1, 0], EDGES, VERTICES)), degree=1, field=3)
    assert "no signs" in caplog.text


@pytest.mark.parametrize(("degree", "is_warned"), [(0, False), (1, True)])
def test_a_complex_with_no_cells_above_the_degree(degree, is_warned, tmp_path, caplog):
    bg.read(saved(tmp_path, "scc2020\n2\n0 1 2\n1 1 ; 0 1\n0 0 ;\n0 0 ;\n"), degree=degree)
    bg.bifiltration([[0], [1], [0, 1]], [(0, 0)] * 3, degree=degree)
    assert caplog.text.count("no cells of dimension") == 2 * is_warned
