"""Kernels called without numba do what numba's own calls do, and their files are trusted no further."""

import os
import subprocess
import sys
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bigraded.core.arrays import read_only
from bigraded.core.runtime import code_files, jit
from bigraded.core.runtime.native_code import NativeKernel
from bigraded.core.runtime.numba_calls import NumbaKernel
from support.command import EXAMPLES

pytestmark = pytest.mark.skipif(jit._jit_is_off() or not jit._calls_natively(), reason="numba makes the calls")

BYTES, WORDS = np.array([-7], np.int8), np.array([70_000], np.int32)


class Nested(NamedTuple):
    table: np.ndarray
    span: tuple[int, int]
    is_negated: bool


def mix(nested, extra, small, scale, target):
    total = 0.0
    for row in range(nested.span[0], nested.span[1]):
        for column in range(nested.table.shape[1]):
            target[row] += (column + 1) * nested.table[row, column]
            total += scale * target[row] + small
    if extra is not None:
        total += extra[len(extra) - 1]
    return -total if nested.is_negated else total


def first(array):
    return array[0]


def refuse(number):
    if number:
        raise ValueError


def native(function):
    """Returns the kernel as a new process would have it. Its list `built` has an item for each compilation."""
    built = []
    kernel = NativeKernel(function, lambda *task: built.append(task) or jit._object_code(*task))
    kernel.built = built
    return kernel


def compilations(array):
    kernel = native(first)
    assert kernel(array) == array[0]
    return len(kernel.built)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    code_files.say_not_kept.cache_clear()
    return tmp_path / "cache"


LAYOUTS = [lambda a: a, np.asfortranarray, lambda a: a[::-1, ::2], lambda a: read_only(a, np.int32)]


@pytest.mark.parametrize("layout", range(len(LAYOUTS)))
@pytest.mark.parametrize(
    "compiled", [jit.compiled(mix), NumbaKernel(mix, lambda options: None)], ids=["native", "numba"]
)
@given(seed=st.integers(0, 999), small=st.integers(-128, 127), scale=st.floats(-9, 9), is_negated=st.booleans())
def test_arguments_of_every_kind_arrive_as_they_do_in_plain_python(compiled, layout, seed, small, scale, is_negated):
    rng = np.random.default_rng(seed)
    nested = Nested(LAYOUTS[layout](rng.integers(-99, 99, (5, 4))), (seed % 3, 5), is_negated)
    arguments = nested, WORDS if layout % 2 else None, np.int8(small), scale
    found, expected = np.zeros((2, 5), np.int64)
    assert compiled(*arguments, found) == pytest.approx(mix(*arguments, expected))
    assert found.tolist() == expected.tolist()


def test_each_type_has_its_own_code_and_result(folder):
    kernel, arrays = native(first), [BYTES, WORDS, np.array([2**63], np.uint64), np.array([True]), np.array([0.5])]
    assert [kernel(array) for array in arrays * 2] == [-7, 70_000, 2**63, True, 0.5] * 2
    assert len(kernel.built) == len(arrays)


def test_what_machine_code_cannot_be_given_or_cannot_do_is_an_error(folder):
    kernel = native(refuse)
    assert kernel(0) is None
    with pytest.raises(RuntimeError, match="refuse failed"):
        kernel(1)
    with pytest.raises(OverflowError):
        kernel(2**64)
    with pytest.raises(TypeError, match="cannot take or return"):
        native(first)(((1, 2), (3, 4)))


def test_a_damaged_or_stale_file_or_that_of_another_type_is_replaced(folder, monkeypatch):
    assert [compilations(BYTES), compilations(BYTES)] == [1, 0]
    (path,) = folder.rglob("*.bin")
    content = path.read_bytes()
    path.write_bytes(content[:500] + bytes([content[500] ^ 1]) + content[501:])
    assert [compilations(BYTES), compilations(BYTES), compilations(WORDS)] == [1, 0, 1]
    (other,) = {*folder.rglob("*.bin")} - {path}
    other.write_bytes(content)
    assert compilations(WORDS) == 1
    monkeypatch.setattr(code_files, "_RUNTIME", b"edited")
    assert [compilations(BYTES), compilations(BYTES)] == [1, 0]


def test_a_folder_that_cannot_be_written_draws_a_warning(folder, caplog):
    folder.write_text("not even root can write below a file")
    assert compilations(BYTES) == 1
    assert "cannot be kept" in caplog.text


def test_the_users_folder_serves_if_the_packages_does_not(tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    monkeypatch.setattr(first, "__code__", first.__code__.replace(co_filename=str(tmp_path / "kernels.py")))
    (tmp_path / "__pycache__").write_text("no folder")
    assert [compilations(BYTES), compilations(BYTES)] == [1, 0]
    assert len(list((tmp_path / "home").rglob("*.bin"))) == 1


def answer_and_whether_numba_loaded(engine, **variables):
    """Even so small a file is read, checked and written by kernels."""
    code = """if True:
        import sys
        from bigraded.cli.main import run
        from bigraded.core.runtime import jit
        jit._INTERPRETED_STEPS = -1
        assert run(sys.argv[1:]) == 0
        print("numba" in sys.modules, file=sys.stderr)"""
    words = [sys.executable, "-c", code, "minpres", EXAMPLES / "projective_plane.scc", "--engine", engine]
    run = subprocess.run(words, capture_output=True, text=True, check=True, env=os.environ | variables)
    return run.stdout, run.stderr.endswith("True\n")


@pytest.mark.slow
def test_a_warm_run_loads_no_numba():
    answer, _ = answer_and_whether_numba_loaded("compiled")
    assert answer_and_whether_numba_loaded("compiled") == (answer, False)


@pytest.mark.slow
def test_numba_makes_the_calls_if_it_is_asked_to():
    answer, _ = answer_and_whether_numba_loaded("reference")
    assert answer_and_whether_numba_loaded("reference", BIGRADED_NUMBA_CALLS="1") == (answer, True)
