"""Writing for multipers, as far as that can be seen without it."""

import subprocess
import sys

import pytest

import bigraded as bg
from support.command import EXAMPLES, bigraded
from support.files import saved, tables
from support.multipers import require_multipers

OCTAHEDRON = "1 0 0\n-1 0 0\n0 1 0\n0 -1 0\n0 0 1\n0 0 -1\n"


@pytest.mark.parametrize("degree", range(3))
@pytest.mark.parametrize("command", ["export --to", "minpres --format", "minpres --resolution --format"])
def test_the_file_is_read_again_with_the_reversed_axis_negated(command, degree, tmp_path):
    points, written = saved(tmp_path, OCTAHEDRON + "0.5 0.5 3\n"), tmp_path / "out.scc"
    outcome = bigraded(*command.split(), "multipers", points, "-H", degree, "-o", written)
    assert "x is negated" in outcome.err
    assert f"homology in degree {degree}" in outcome.err
    negated = [{(-x, y): count for (x, y), count in table.items()} for table in tables(points, degree=degree)]
    assert degree == 1 or negated[0]
    assert tables(written) == tables(written, degree=degree) == negated
    assert command.startswith("export") or list(bg.load(written).betti) == negated


def test_the_last_block_has_lines(tmp_path):
    path = saved(tmp_path, "scc2020\n2\n0 2 1\n1 2 ; 0\n2 1 ; 0\n")
    assert bigraded("export", path, "--to", "multipers").out.startswith("scc2020\n2\n0 2 1\n1 2 ; 0\n2 1 ; 0\n1 1 ;\n#")


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        ("minpres -H 1", "multipers cannot read this file, which has a reversed axis; --format multipers"),
        ("export --to scc", "multipers cannot read this file, which has a reversed axis; --to multipers"),
        ("export --to scc -H 1 --function-column 1", "whose last block has no lines; --to multipers"),
        ("minpres --field 3", "ignore coefficients"),
    ],
)
def test_a_hint_comes_with_what_multipers_cannot_read(arguments, hint, tmp_path):
    outcome = bigraded(*arguments.split(), saved(tmp_path, "0 0 0\n0 0 1\n0 1 0\n0 1 1\n"))
    assert outcome.status == 0
    assert hint in outcome.err


def test_no_hint_comes_with_what_it_can(tmp_path):
    assert bigraded("minpres", saved(tmp_path, "3 5\n1 7\n"), "--function-column", 2).err == ""


def test_the_hint_comes_from_python_too(tmp_path, caplog):
    caplog.set_level("INFO", "bigraded")
    bg.write(bg.degree_rips([0, 1]), tmp_path / "out.scc")
    assert 'format="multipers"' in caplog.text


def test_another_field_is_refused(tmp_path):
    outcome = bigraded("export", EXAMPLES / "projective_plane.scc", "--field", 3, "--to", "multipers")
    assert (outcome.status, outcome.out) == (2, "")
    assert "GF(2) only" in outcome.err


def test_bigraded_does_not_import_it():
    code = "import sys, bigraded.cli.main as m; sys.exit(m.run(sys.argv[1:]) or 'multipers' in sys.modules)"
    assert (
        subprocess.run([sys.executable, "-c", code, "betti", EXAMPLES / "triangle.txt"], capture_output=True).returncode
        == 0
    )


def test_without_the_package(monkeypatch):
    monkeypatch.setitem(sys.modules, "multipers", None)
    with pytest.raises(bg.BigradedError, match=r"bigraded\[multipers\]"):
        bg.to_multipers(bg.degree_rips([0, 1]))
    monkeypatch.setenv("BIGRADED_REQUIRE_SYSTEMS", "1")
    with pytest.raises(pytest.fail.Exception):
        require_multipers()
