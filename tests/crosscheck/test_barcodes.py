"""Barcodes along lines, as a statement."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bigraded as bg
from support.command import bigraded
from support.files import saved
from support.strategies import fireps

PEERS = Path(__file__).parents[1] / "formats/peers"
LINES = st.tuples(st.sampled_from([0, 90, 45, 30, 1e-3, 89.5]), st.sampled_from([0, 1, -2, 2.5, -1e3]))
RECTANGLES = bg.FIRep.from_matrices(
    [[1, 1, 0, 0], [0, 0, 1, 1]], f_grades=[(3, 0), (0, 2), (5, 1), (1, 4)], g_grades=[(0, 0), (1, 1)]
)


def judged(rep, answer, **options):
    return bg.check(rep, presentation=answer, oracles="certificate", **options)


@pytest.mark.parametrize("name", sorted(path.stem for path in PEERS.glob("*.barcodes")))
def test_what_rivet_printed_is_proved_up_to_its_digits(name):
    document = bigraded(
        "check", PEERS / f"{name}.txt", "--presentation", PEERS / f"{name}.barcodes", "--format", "json"
    ).json
    assert (document["proved"], "Bars were matched" in document["rounding"]) == (True, True)
    assert document["statements"][0] == {"kind": "barcodes", "status": "proved", "by": ["certificate"]}


@pytest.mark.parametrize("field", [2, 3, "Q"])
@settings(max_examples=15)
@given(data=st.data(), line=LINES)
def test_the_reduction_along_a_line_is_proved_and_nothing_else(field, data, line):
    rep = data.draw(fireps(field))
    (barcode,) = bg.barcodes(rep, [line])
    assert judged(rep, barcode).proved
    for bars in ((*barcode.bars, (0, 1e9, 1)), *([barcode.bars[1:]] if barcode.bars else [])):
        assert judged(rep, replace(barcode, bars=bars)).verdict == "disagree"


@pytest.mark.parametrize(
    ("bars", "verdict"),
    [
        ([(0, 2), (1, 4)], "agree"),
        ([(1, 4), (0, 2), (3, 3), (math.inf, math.inf)], "agree"),
        ([(0, 4), (1, 2)], "disagree"),  # the right ends, paired wrongly
        ([(0, 2), (1, 4 + 1e-9)], "disagree"),
        (np.float32([(0, 2), (1, 4.000001)]), "agree"),
        ([(0, 2), (1, 4), (1, 4)], "disagree"),
        ([(0, 2), (1, math.inf)], "disagree"),
        ([], "disagree"),
    ],
)
def test_arrays_as_multipers_has_them(bars, verdict):
    assert judged(RECTANGLES, [((0, 0), None, bars)]).verdict == verdict


@pytest.mark.parametrize(
    ("item", "cause"),
    [
        (((0, 0), (1, -1), []), "direction"),
        (((0, 0), (0, 0), []), "direction"),
        (((0, 0), (1, 1), [(2, 1)]), "ends before"),
        (((0, 0), (1, 1), [(0, np.nan)]), "NaN"),
        (((0, 0), (1, 1), np.zeros((3, 2, 2))), "shape"),
        (((0, 0), (1, 1), (np.zeros((1, 2)), np.zeros((2, 2)))), "arrays of numbers"),
    ],
)
def test_what_is_no_barcode_is_refused(item, cause):
    with pytest.raises(bg.InputError, match=cause):
        judged(RECTANGLES, [item])


@pytest.mark.parametrize("bars", [((0, 2, 1.9),), ((0, 2, 1), (0, 99, 0.9)), ((0, 2), (1, 5), (5, 7)), (("a", 2, 1),)])
def test_bars_need_their_whole_counts(bars):
    with pytest.raises(bg.InputError, match=r"count|shape|numbers"):
        judged(RECTANGLES, bg.Barcode(0, 0, bars))


@pytest.mark.parametrize("text", ["89.9 -1: ", "89.9 -1: 0 1.2 x7", "89.99999 -1: 0 1000 x1", "0.0001 1: "])
def test_a_line_near_an_axis_excuses_nothing_on_the_other(text, tmp_path):
    square = bg.FIRep.from_matrices([[1, 1]], f_grades=[(3, 0), (0, 3)], g_grades=[(0, 0)])
    assert judged(square, saved(tmp_path, text)).verdict == "disagree"
    assert judged(square, ((0, 1), (1, 1e-15), [])).verdict == "disagree"


def test_a_printed_offset_may_have_passed_a_grade(tmp_path):
    rep = bg.FIRep.from_matrices([[]], f_grades=[], g_grades=[(0, 0.1234564)])
    verdicts = [judged(rep, saved(tmp_path, f"0 {offset}: 0 inf x1")).verdict for offset in (0.123456, 0.12345)]
    assert verdicts == ["agree", "disagree"]


def test_barcodes_that_were_printed_and_loaded_need_their_digits(tmp_path):
    loaded = bg.load(saved(tmp_path, "45 0: 1.41421 5.65685 x1, 0 2.82843 x1\n"))
    assert judged(RECTANGLES, loaded).suggested_digits == 6
    assert judged(RECTANGLES, loaded, digits=6).proved
    close = bg.FIRep.from_matrices([[1]], f_grades=[(1.0000002, 0)], g_grades=[(1.0000001, 0)])
    assert judged(close, bg.barcodes(close, [(0, 0)]), digits=6).proved


def test_a_function_may_answer_with_barcodes_alone():
    bg.testing.assert_correct(RECTANGLES, lambda rep: bg.barcodes(rep, [(30, 0.5)]), require_proof=True)
    report = bg.check(RECTANGLES, program=lambda rep: bg.barcodes(rep, [(30, 0)]), oracles="metamorphic,galois")
    assert report.verdict == "inconclusive"


@pytest.mark.parametrize(
    ("bars", "verdict"),
    [
        ("0 inf x1", "agree"),
        ("0 inf x1, 1 inf x1", "agree"),
        ("0 7 x1", "disagree"),
        ("0 inf x1, 50 inf x1", "disagree"),
    ],
)
def test_a_grade_just_off_a_horizontal_line_is_reached_in_time_or_never(bars, verdict, tmp_path):
    free = bg.FIRep.from_matrices([[], []], f_grades=[], g_grades=[(0, 0), (1, 1.000001)])
    assert judged(free, saved(tmp_path, f"0 1: {bars}")).verdict == verdict


def test_no_tolerance_excuses_more_than_its_own_rounding(tmp_path):
    bar = bg.FIRep.from_matrices([[1]], f_grades=[(9, 9)], g_grades=[(1, 1)])
    assert judged(bar, saved(tmp_path, "45 0:"), digits=3).verdict == "disagree"
    for text, digits in (("45 0:", 1), ("85 0:", 2), ("89.9 0:", 3), ("89.99 0:", 4)):
        with pytest.raises(bg.InputError, match="more digits"):
            judged(bar, saved(tmp_path, text), digits=digits)
    assert "too large" in judged(bar, ((0, 0), (1e-320, 1e-320), [])).oracles[0].detail
    tied = bg.FIRep.from_matrices([[], []], f_grades=[], g_grades=[(0, 1), (1000001, 0)])
    assert judged(tied, (np.float32([1e6, 0]), (1, 1), [(2.5, math.inf)] * 2)).verdict == "disagree"
    for item in (bg.Barcode(60, 1e308, ()), bg.Barcode(45, None, ()), ((0, 0), None, [(0, 10**400)])):
        with pytest.raises(bg.InputError):
            judged(bar, item)
