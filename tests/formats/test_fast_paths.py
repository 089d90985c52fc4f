"""The compiled scanner and printer against the plain reader and writer."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import bigraded as bg
from bigraded.core import sparse
from bigraded.core.runtime import jit
from bigraded.formats import source
from bigraded.formats.scc.generator_lines import parse_block
from bigraded.formats.scc.scanner import scan
from bigraded.storing import text_of
from support.strategies import PRIMES, fireps

pytestmark = pytest.mark.kernels

FLOATS = st.floats(-1e200, 1e200).filter(lambda x: x == 0 or abs(x) > 1e-200)
USUAL = st.builds(format, FLOATS, st.sampled_from(["", ".17g", ".18e", "E", ".53e"])) | st.integers(-999, 999).map(str)
ODD = st.from_regex(r"[-+]?[0-9]{0,24}\.?[0-9]{0,24}([eE][-+]?[0-9]{0,3})?", fullmatch=True)
ENTRIES = st.from_regex(r"([ \t]+[0-9]{1,9}(:[-+]?[0-9]{1,9})?){0,4} ?(#.)?", fullmatch=True)


def assert_scanned_rightly(block):
    scanned = scan(block)
    if scanned is not None:
        plain = parse_block(block, 0)
        assert plain.grade_starts is None
        assert (scanned.grades.tolist(), scanned.lines.tolist()) == (plain.grades.tolist(), plain.lines.tolist())
        assert [array.tolist() for array in scanned.columns] == [array.tolist() for array in plain.columns]
    return scanned is not None


@settings(max_examples=200)
@given(st.lists(st.tuples(USUAL, USUAL, st.sampled_from([" ;", ";", ""]), ENTRIES), max_size=4))
def test_the_scanner_reads_usual_lines_as_python_does(lines):
    block = "# comment\n\n" + "".join(f"{x} {y}{semicolon}{entries}\n" for x, y, semicolon, entries in lines)
    is_taken = assert_scanned_rightly(block.encode())
    assert is_taken or any(abs(float(number)) >= 2**53 for line in lines for number in line[:2])


@settings(max_examples=300)
@given(ODD)
@example("9007199254740993.0")  # halfway between two floats
@example("1.00000000000000011102230246251565404236316680908203126")  # just past halfway
@example("2.2250738585072011e-308")
def test_the_scanner_never_rounds_a_number_wrongly(number):
    is_taken = assert_scanned_rightly(f"{number} 0 ;\n".encode())
    assert is_taken or not (number.isdigit() and len(number) < 16)


@settings(max_examples=400)
@given(st.text("0123456789 ;:.-+e#\n\t,x\x0b", max_size=14))
@example("1 1 ; 0:1:1")
@example("1 1 2 2 ; 0")
@example("1 1 ; 2147483648")
def test_the_scanner_takes_nothing_that_python_refuses(text):
    assert_scanned_rightly(f"{text}\n".encode())
    assert_scanned_rightly(f"1 2 ;{text}\n".encode())


@pytest.mark.parametrize("field", PRIMES)
@settings(max_examples=20)
@given(data=st.data())
def test_small_blocks_in_threads_give_the_plain_ways_text_and_input(field, data, tmp_path_factory):
    rep, path = data.draw(fireps(field)), tmp_path_factory.mktemp("fast") / "input.scc.gz"
    text = "".join(text_of(rep, "scc"))
    bg.write(rep, path)
    with pytest.MonkeyPatch.context() as patch, bg.settings(threads=3):
        patch.setattr(jit, "_INTERPRETED_STEPS", -1)
        patch.setattr(source, "_BLOCK", 40)
        patch.setattr(sparse, "BATCH", 3)
        assert "".join(text_of(rep, "scc")) == text
        assert bg.read(path) == rep


def test_a_fault_deep_in_a_large_file_is_traced_to_its_line(tmp_path, monkeypatch):
    monkeypatch.setattr(jit, "_INTERPRETED_STEPS", -1)
    monkeypatch.setattr(source, "_BLOCK", 100)
    lines = ["scc2020", "2", "500 1 0", *np.where(np.arange(500) % 7, "1 1 ; 0", "# note\n1 1 ; 0"), "0 0 ;"]
    for fault, cause in [("1 -1 ; 0", "does not come at or after"), ("1 one ; 0", "not a number")]:
        text = "\n".join([*lines[:400], fault, *lines[401:]])
        (tmp_path / "input.scc").write_text(text)
        with pytest.raises(bg.InputError, match=cause) as caught:
            bg.read(tmp_path / "input.scc")
        assert text.splitlines()[caught.value.line - 1] == fault
