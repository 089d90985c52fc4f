"""The commands' output, exit codes and manners."""

import os
import pty
import signal
import subprocess
import sys
import unicodedata
from functools import partial

import numpy as np
import pytest

import bigraded as bg
from bigraded.oracles.algebra_systems import ROUTES
from support.command import EXAMPLES, bigraded

GLUED, ANNULUS = EXAMPLES / "glued.scc", EXAMPLES / "annulus.txt"
COMMAND = [sys.executable, "-m", "bigraded"]


def test_betti_as_json_has_the_promised_keys():
    outcome = bigraded("betti", GLUED, "--format", "json", "--hilbert")
    assert (outcome.status, outcome.err, outcome.json["field"]) == (0, "", "2")
    assert outcome.json["betti"] == [[[0, 1, 1], [1, 0, 1]], [[1, 1, 1]], []]
    assert outcome.json["hilbert"] == {"x": [0, 1], "y": [0, 1], "dimensions": [[0, 1], [1, 1]]}


def test_betti_as_a_table():
    rows = [line.split() for line in bigraded("betti", GLUED).out.splitlines()]
    assert rows[-3:] == [["0", "1", "1", ".", "."], ["1", "0", "1", ".", "."], ["1", "1", ".", "1", "."]]


@pytest.mark.parametrize(
    ("arguments", "heading"),
    [
        ("examples/triangle.txt", "Betti numbers of H₁ over GF(2)"),
        ("examples/triangle.txt -H 0 --swap-axes", "Betti numbers of H₀ over GF(2)"),
        ("examples/triangle.txt -H 12", "Betti numbers of H₁₂ over GF(2)"),
        ("examples/glued.scc", "Betti numbers over GF(2)"),
        ("tests/formats/peers/six.minpres -H 2 --swap-axes", "Betti numbers over "),
        ("tests/formats/stored/betti-1.json", "Betti numbers over "),
    ],
)
@pytest.mark.parametrize("above", ["", "warning: this was saved with standard error\n"])
def test_the_table_names_a_known_degree_and_is_never_read_as_points(arguments, heading, above, tmp_path):
    file, *flags = arguments.split()
    table = bigraded("betti", EXAMPLES.parent / file, *flags).out
    assert table.startswith(heading)
    for encoded in (table, unicodedata.normalize("NFKD", table)):  # as a terminal without subscripts has it
        (tmp_path / "table").write_text(above + encoded, encoding="utf-8")
        outcome = bigraded("betti", tmp_path / "table")
        assert (outcome.status, outcome.out) == (2, "")
        assert "this table is for people to read" in outcome.err


def test_minpres_writes_what_mpfree_would_and_a_closing_comment():
    note = "# bigraded format 1, field 2, result\n"
    assert bigraded("minpres", GLUED).out == "scc2020\n2\n1 2 0\n1 1 ; 0 1\n1 0 ;\n0 1 ;\n" + note


def test_groebner_counts_elements_and_terms():
    assert bigraded("groebner", GLUED, "--format", "json").json.items() >= {"elements": 1, "terms": 2}.items()


def test_export_offers_every_route():
    offered = bigraded("export", GLUED, "--to", "unknown").err.split("is not one of")[1]
    assert set(ROUTES) < set(offered.split("'")[1::2])


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["betti"],
        ["betti", "no-such-file"],
        ["betti", EXAMPLES],
        ["betti", GLUED, "--field", "6"],
        ["betti", GLUED, "--field", "Q", "--engine", "compiled"],
        ["betti", GLUED, "-H", "7"],
        ["betti", GLUED, "--threads", "0"],
        ["betti", GLUED, "--without", "thought"],
        ["betti", ANNULUS, "--maxdist", "nan"],
        ["betti", ANNULUS, "--function", "balldensity[-1]"],
        ["check", GLUED, "--oracle", "delphi"],
        ["check", GLUED, "--oracle", ""],
        ["check", GLUED, "--time-limit", "0"],
        ["check", GLUED, "--presentation", GLUED, "--program", "true {input}"],
        ["check", GLUED, "--presentation", ANNULUS],
        ["minpres", GLUED, "--resolution", "--format", "rivet"],
        ["minpres", GLUED, "-o", "no/such/folder/out.scc"],
    ],
)
def test_bad_usage_exits_2_with_a_message_and_no_result(arguments):
    outcome = bigraded(*arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err.strip()


@pytest.mark.parametrize("link", [None, os.link, os.symlink])
def test_an_input_is_never_overwritten(link, tmp_path):
    source, target = tmp_path / "input.scc", tmp_path / ("other.scc" if link else "input.scc")
    source.write_text(GLUED.read_text())
    if link:
        link(source, target)
    assert bigraded("minpres", source, "-o", target).status == 2
    assert bigraded("minpres", source, "--cycles", target).status == 2
    assert bigraded("export", source, "--to", "firep", "-o", target).status == 2
    assert source.read_text() == GLUED.read_text()


def test_a_tiny_input_loads_no_heavy_library():
    code = "import sys; from bigraded.cli.main import run; assert run(sys.argv[1:]) == 0; print(*sys.modules)"
    modules = set(
        subprocess.run(
            [sys.executable, "-c", code, "betti", ANNULUS], capture_output=True, text=True, check=True
        ).stdout.split()
    )
    assert "bigraded.core.reference" in modules
    assert not modules & {"numba", "sympy", "galois", "pandas", "scipy", "rich", "matplotlib", "hypothesis", "jinja2"}


@pytest.mark.slow
def test_the_first_compile_is_announced_and_later_runs_are_quiet(tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "NUMBA_DISABLE_JIT": "0"}
    command = [*COMMAND, "groebner", GLUED, "--engine", "compiled"]
    first, second = (subprocess.run(command, env=environment, capture_output=True, text=True) for _ in range(2))
    assert ("compiling" in first.stderr, second.stderr) == (True, "")
    assert "1 elements" in first.stdout == second.stdout


@pytest.mark.slow
def test_a_terminal_shows_progress_and_ctrl_c_leaves_nothing_behind(tmp_path):
    np.save(tmp_path / "points.npy", np.random.default_rng(0).random((2500, 4)))
    ours, theirs = pty.openpty()
    command = [*COMMAND, "minpres", "points.npy", "--function", "balldensity", "-H", "2", "-o", "out.scc"]
    heed_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job starts out ignoring it
    env = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(command, cwd=tmp_path, stderr=theirs, env=env, preexec_fn=heed_ctrl_c) as process:
        os.close(theirs)
        shown = b""
        while b"searching the lunes" not in shown:
            shown += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        while b"interrupted" not in shown:
            shown += os.read(ours, 4096)
    os.close(ours)
    assert process.returncode == 130
    assert b"Traceback" not in shown
    assert [path.name for path in tmp_path.iterdir()] == ["points.npy"]


def test_a_closed_pipe_is_no_error_to_report():
    with subprocess.Popen([*COMMAND, "export", ANNULUS, "--full", "--to", "mpfree"], stdout=-1, stderr=-1) as process:
        process.stdout.close()
        assert process.stderr.read() == b""


def test_the_library_prints_nothing(capfd):
    assert bg.check(bg.read(ANNULUS), oracles="sympy")
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("how", [[], ["--resolution"], ["--format", "rivet"]])
def test_a_stored_result_keeps_its_degree_and_its_field(how, tmp_path):
    bigraded("minpres", EXAMPLES / "triangle.txt", *how, "-o", tmp_path / "result")
    with (tmp_path / "result").open("a") as stream:
        stream.write("# a remark of the user's\n")
    original = bigraded("betti", EXAMPLES / "triangle.txt").out
    assert bigraded("betti", tmp_path / "result", "-H", 1).out == original.replace(" of H₁", "")
    assert "computed over GF(2)" in bigraded("betti", tmp_path / "result", "--field", 3).err
    with pytest.raises(bg.InputError, match="computed over"):
        bg.barcodes(bg.load(tmp_path / "result"), [(45, 0)], field=3)
