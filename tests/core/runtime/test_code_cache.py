"""A fault in the cache costs a recompile, and then is gone."""

import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

from bigraded.core.runtime import code_cache, code_files, jit
from support.command import EXAMPLES

pytestmark = pytest.mark.skipif(
    numba.config.DISABLE_JIT or not jit.may_use_numba_internals(), reason="this cache is not in use"
)

BYTES, WORDS = np.array([7], np.int8), np.array([70_000], np.int32)
DAMAGE = {
    "truncated": lambda content: content[: len(content) // 2],
    "empty": lambda content: b"",
    "garbage": lambda content: content[::-1],
    "a bit of the code": lambda content: content[:900] + bytes([content[900] ^ 1]) + content[901:],
}


def first(array):
    return array[0]


def cached_first():
    with code_cache.caching_for(__name__.partition(".")[0]):
        return numba.njit(first, cache=True)


def compilations(array):
    """Returns how often a new process would compile for this array."""
    jitted = cached_first()
    assert jitted(array) == array[0]
    return jitted.stats.cache_misses.total()


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    numba.config.reload_config()
    code_files.say_not_kept.cache_clear()
    yield tmp_path / "cache"
    monkeypatch.undo()
    numba.config.reload_config()


def files(folder):
    return sorted(path for path in folder.rglob("*") if path.is_file())


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_replaced(damage, folder):
    assert [compilations(BYTES), compilations(BYTES)] == [1, 0]
    (path,) = files(folder)
    path.write_bytes(DAMAGE[damage](path.read_bytes()))
    assert [compilations(BYTES), compilations(BYTES)] == [1, 0]


def test_signatures_share_no_file_and_none_takes_the_code_of_another(folder):
    """So two cold processes, on a small prime and a large one, have nothing to race for."""
    compilations(BYTES)
    (one,) = files(folder)
    content = one.read_bytes()
    compilations(WORDS)
    (other,) = {*files(folder)} - {one}
    assert one.read_bytes() == content
    shutil.copy(one, other)
    assert [compilations(WORDS), compilations(BYTES)] == [1, 0]


def test_another_numba_or_bounds_checks_compile_anew(folder, monkeypatch):
    assert [compilations(BYTES), compilations(BYTES)] == [1, 0]
    monkeypatch.setattr(numba, "__version__", "another")
    assert compilations(BYTES) == 1
    assert len(files(folder)) == 1
    monkeypatch.setenv("NUMBA_BOUNDSCHECK", "0" if numba.config.BOUNDSCHECK else "1")
    numba.config.reload_config()
    assert compilations(BYTES) == 1


def test_a_full_disk_draws_a_warning_and_leaves_nothing(folder, monkeypatch, caplog):
    def write_half(path, content):
        with path.open("wb") as stream:
            stream.write(content[:100])
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", write_half)
        assert compilations(BYTES) == 1
    assert ("No space" in caplog.text, "NUMBA_CACHE_DIR" in caplog.text, files(folder)) == (True, True, [])
    assert [compilations(BYTES), compilations(BYTES)] == [1, 0]


def test_a_folder_that_turns_unwritable(folder, caplog):
    jitted = cached_first()
    shutil.rmtree(folder)
    folder.write_text("not even root can write below a file")
    assert jitted(BYTES) == 7
    assert "cannot be kept" in caplog.text


def command(*arguments, before="pass", **options):
    code = f"{before}\nfrom bigraded.cli.main import main; main()"
    words = [sys.executable, "-c", code, *arguments, EXAMPLES / "projective_plane.scc"]
    return subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)


def notes_of(process):
    out, err = process.communicate()
    assert process.returncode == 0, out + err
    return err


GALOIS = ("check", "--threads", "1", "--oracle", "galois", "--engine", "reference", "--field")
# Has even a tiny input checked by a compiled kernel.
ONE_KERNEL = "from bigraded.core import matrix; matrix.worth_compiling = lambda steps: True"


@pytest.mark.slow
def test_two_cold_processes_and_then_damage_to_every_file_of_ours_and_of_galois(folder):
    def notes_of_both():
        return "".join(map(notes_of, [command(*GALOIS, prime, before=ONE_KERNEL) for prime in ("3", "32003")]))

    assert "compiling" in notes_of_both()
    assert {path.name.partition(".")[0] for path in files(folder)} == {"_calculate", "elimination", "matrix"}
    for path in files(folder):
        os.truncate(path, 20)
    assert "compiling" in notes_of_both()
    healed = {path: path.stat().st_ino for path in files(folder) if path.stat().st_size > 20}
    assert notes_of_both() == ""
    assert {path: path.stat().st_ino for path in files(folder)} == healed


@pytest.mark.slow
def test_with_no_folder_at_all_galois_still_judges():
    read_only = "import tempfile\ndef refuse(*_, **__): raise OSError(30, 'Read-only')\ntempfile.TemporaryFile = refuse"
    assert "no folder" in notes_of(command(*GALOIS, "3", before=read_only))


def test_the_jit_can_be_switched_off_in_numbas_file(tmp_path, monkeypatch, folder):
    monkeypatch.delenv("NUMBA_DISABLE_JIT", raising=False)
    (tmp_path / ".numba_config.yaml").write_text("disable_jit: 1\n")
    assert notes_of(command("betti", "--engine", "compiled", cwd=tmp_path)) == ""
    assert files(folder) == []
