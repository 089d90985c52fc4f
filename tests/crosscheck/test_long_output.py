"""Programs that print much: an answer is read whole, and junk only as far as it takes to tell."""

import sys

import pytest

import bigraded as bg
from bigraded.crosscheck.answers import answer_of
from bigraded.formats import source
from bigraded.running.processes import OUTPUT_LIMIT, Spool, run_limited

REP = bg.FIRep.from_matrices([[1]], f_grades=[(1, 1)], g_grades=[(0, 0)])
RIVET = "x-grades\n0\n1\n\ny-grades\n0\n1\n\n"


def test_an_answer_in_the_middle_of_long_output_is_read():
    script = f"pad = ('#' * 999 + '\\n') * {OUTPUT_LIMIT // 1000}\n"
    script += r"print(pad + 'scc2020\n2\n1 1 0\n1 1 ; 0\n0 0 ;\n' + pad)"
    assert bg.check(REP, program=[sys.executable, "-c", script, "{input}"], oracles="galois")


def test_endless_output_is_stopped_and_not_kept(tmp_path):
    spool = Spool(tmp_path / "output", 100_000)
    run = run_limited(["yes"], seconds=60, memory=None, spool=spool)
    assert (run.outcome, run.stdout, spool.is_full) == ("out of memory", "", True)
    assert spool.path.stat().st_size <= 100_000
    assert "printed more than" in bg.check(REP, program="yes {input}", memory_limit=0.05).oracles[0].detail


@pytest.fixture
def decoded_lines(monkeypatch):
    lines, plain = [], source.decoded
    for module in ("source", "scc.generator_lines"):
        monkeypatch.setattr(f"bigraded.formats.{module}.decoded", lambda line: lines.append(line) or plain(line))
    return lines


@pytest.mark.parametrize(
    ("head", "junk"),
    [
        *(("", junk) for junk in ("y\n", "1 2\n", "\n", "# c\n", "1 ", "x")),
        ("scc2020\n2\n1 1 0\n", "1 1 ; 0\n"),
        (RIVET, "y\n"),
        (
            RIVET + "MINIMAL PRESENTATION:\nNumber of rows:0\nRow bigrades:\n| |\n"
            "Number of columns:0\nColumn bigrades:\n| |\n",
            "0\n",
        ),
        ("x,y,beta_0,beta_1,beta_2,dimension,field,xreverse,yreverse,version\n", "y\n"),
    ],
)
def test_junk_is_refused_by_its_start(head, junk, decoded_lines, tmp_path):
    (tmp_path / "junk").write_text(head + junk * 100_000)
    with bg.settings(without="scanner"), pytest.raises(bg.InputError):
        answer_of(tmp_path / "junk", REP.field)
    assert len(decoded_lines) < 10_000


def test_text_is_no_table_of_points(decoded_lines, tmp_path):
    (tmp_path / "junk").write_text("some words\n" * 100_000)
    with pytest.raises(bg.InputError, match="right file"):
        bg.read(tmp_path / "junk")
    assert len(decoded_lines) < 10_000


def test_lines_that_are_passed_over_are_counted(tmp_path):
    (tmp_path / "answer").write_text(
        RIVET + "Dimensions > 0:\n" + "(0, 0, 1)\n" + "\n" * 17 + "Betti numbers:\n\n#\n\nxi_1:\n"
    )
    with pytest.raises(bg.InputError, match="xi_0") as caught:
        answer_of(tmp_path / "answer", REP.field)
    assert caught.value.line == 32
