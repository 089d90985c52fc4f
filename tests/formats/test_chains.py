"""scc2020 and firep: which block -H means, in each layout that mpfree and multipers write."""

from itertools import combinations

import pytest

import bigraded as bg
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
