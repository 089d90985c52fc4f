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
    assert (document["proved"], "within 1e-05" in document["rounding"]) == (True, True)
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
