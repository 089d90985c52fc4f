"""What is left out for a reader, and how to get it."""

import contextlib
import io

import pytest

import bigraded as bg
from bigraded.cli.main import run
from support.command import EXAMPLES, bigraded


class Terminal(io.StringIO):
    def isatty(self):
        return True


def on_a_terminal(*arguments):
    with contextlib.redirect_stdout(Terminal()) as screen:
        assert run(list(map(str, arguments))) == 0
    return screen.getvalue()


@pytest.fixture
def long(tmp_path):
    """A free module with a generator at each of 100 grades."""
    grades = [(k, 100 - k) for k in range(100)]
    bg.write(bg.FIRep.from_matrices([[]] * 100, f_grades=[], g_grades=grades), path := tmp_path / "long.scc")
    return path


def test_a_terminal_gets_the_totals_and_the_first_rows(long):
    whole, brief = bigraded("betti", long).out.splitlines(), on_a_terminal("betti", long).splitlines()
    assert (len(whole), brief[:18]) == (103, whole[:18])
    assert brief[18:] == ["", "These are the first 15 of 100 grades. For all, add --all or -o FILE, or use a pipe."]


def test_a_hilbert_function_is_cut_to_the_screen(long, monkeypatch):
    monkeypatch.setenv("COLUMNS", "90")
    table = on_a_terminal("betti", long, "--hilbert").partition("Hilbert function")[2].splitlines()[2:]
    assert (len(table), max(map(len, table[:16])) <= 90) == (18, True)
    assert "the first 17 of 100 values of x, and 15 of 100 of y" in table[-1]


@pytest.mark.parametrize("flags", [["--all"], ["--all", "--hilbert"], ["--format", "csv"], ["--format", "json"]])
def test_a_terminal_can_have_all(long, flags):
    assert on_a_terminal("betti", long, *flags) == bigraded("betti", long, *flags).out


def test_files_and_short_tables_are_whole(long, tmp_path):
    on_a_terminal("betti", long, "-o", tmp_path / "out.txt")
    assert (tmp_path / "out.txt").read_text() == bigraded("betti", long).out
    short = ("betti", EXAMPLES / "glued.scc", "--hilbert")
    assert on_a_terminal(*short) == bigraded(*short).out


def test_check_has_a_line_for_each_oracle_and_keeps_every_objection():
    right = ("check", EXAMPLES / "glued.scc", "--oracle", "certificate,slices")
    lines = bigraded(*right).out.splitlines()
    assert [line.split(maxsplit=4)[::4] for line in lines[2:4]] == [["certificate", "a proof"], ["slices", "evidence"]]
    assert lines[5:7] == ["statement     status  by", "presentation  proved  certificate"]
    assert lines[-2:] == ["", "Verdict: agree, proved"]
    assert "The certificate proves" in bigraded(*right, "--verbose").out

    wrong = (*right, "--presentation", EXAMPLES / "split.scc")
    details = [oracle["detail"] for oracle in bigraded(*wrong, "--format", "json").json["oracles"]]
    assert [line.split(maxsplit=4)[4] for line in bigraded(*wrong).out.splitlines()[2:4]] == details


def test_a_verdict_that_is_inconclusive_beside_a_proof_says_why():
    outcome = bigraded("check", EXAMPLES / "glued.scc", "--field", "Q", "--oracle", "certificate,galois")
    assert (outcome.status, outcome.out.splitlines()[-1]) == (3, "Verdict: inconclusive, since galois could not judge")


def test_a_terminal_is_told_what_was_built_and_how_to_check_that():
    arguments = ["check", str(EXAMPLES / "ring.csv"), "--maxdist", "0.1", "--oracle", "certificate"]
    with contextlib.redirect_stderr(Terminal()) as screen:
        assert run(arguments) == 0
    assert "H0 of the degree-Rips complex of 200 points in dimension 2, with edges up to 0.1" in screen.getvalue()
    assert "certificate,slices checks the building" in screen.getvalue()
    assert "Rips complex" not in bigraded(*arguments).err


@pytest.mark.parametrize(("radius", "is_flat"), [(1e-6, True), (99, True), (1, False)])
def test_a_radius_at_which_the_density_is_constant_gets_a_warning(radius, is_flat):
    outcome = bigraded("betti", EXAMPLES / "ring.csv", "--function", f"balldensity[{radius}]", "--maxdist", 0.1)
    assert (outcome.status, "all points have one density" in outcome.err) == (0, is_flat)
