"""Status 1 is a verdict, so no fault of ours may end in it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from bigraded.cli import compute
from support.command import EXAMPLES, bigraded

GLUED = EXAMPLES / "glued.scc"
MODULE, SCRIPT = [sys.executable, "-m", "bigraded"], [Path(sys.executable).with_name("bigraded")]


@pytest.mark.parametrize(
    "fault", [AssertionError(), KeyError("k"), RecursionError("a\nb"), SystemExit(1), SystemExit("x")]
)
def test_an_unexpected_exception_is_one_line_and_a_traceback_on_request(fault, monkeypatch):
    def failing(*_, **__):
        raise fault

    monkeypatch.setattr(compute, "betti_numbers", failing)
    outcome = bigraded("betti", GLUED, may_crash=True)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (3, "", 1)
    assert type(fault).__name__ in outcome.err
    assert "BIGRADED_TRACEBACK=1" in outcome.err
    monkeypatch.setenv("BIGRADED_TRACEBACK", "1")
    outcome = bigraded("betti", GLUED, may_crash=True)
    assert (outcome.status, "in failing" in outcome.err) == (3, True)


@pytest.mark.parametrize(
    ("command", "library", "fault"),
    [
        (MODULE, "numpy", "ImportError"),
        (SCRIPT, "numpy", "AttributeError"),
        (SCRIPT, "click", "SyntaxError"),
        (MODULE, "numba", "ValueError"),
    ],
)
def test_a_library_that_fails_to_load(command, library, fault, tmp_path):
    (tmp_path / f"{library}.py").write_text(f"raise {fault}('damaged')")
    run = subprocess.run(
        [*command, "betti", GLUED, "--engine", "compiled"],
        env=os.environ | {"PYTHONPATH": str(tmp_path), "NUMBA_DISABLE_JIT": "0"},
        capture_output=True,
        text=True,
    )
    (said,) = [line for line in run.stderr.splitlines() if not line.startswith("note: compiling")]
    assert (run.returncode, f"{fault}: damaged" in said) == (3, True)


def test_python_gets_a_broken_installations_own_error(tmp_path):
    (tmp_path / "numpy.py").write_text("raise ImportError('damaged')")
    command = [sys.executable, "-c", "import bigraded as bg; bg.read"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.stderr.endswith("could not load: ImportError: damaged\n")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no device that is always full")
@pytest.mark.parametrize(
    ("line", "status"),
    [("betti $1 >/dev/full", 3), ("betti $1 >&-", 3), ("betti absent 2>/dev/full", 2), ("betti --no 2>/dev/full", 3)],
)
def test_streams_that_cannot_be_written(line, status):
    environment = os.environ | {"PYTHONUNBUFFERED": ""}
    run = subprocess.run(["sh", "-c", f'"$0" {line}', *SCRIPT, GLUED], env=environment, capture_output=True, text=True)
    assert (run.returncode, "Traceback" in run.stderr) == (status, False)
