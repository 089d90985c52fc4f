"""Choosing a table's columns, beside labels and notes of every sort."""

import re

import numpy as np
import pandas as pd
import pytest

import bigraded as bg
from support.command import bigraded
from support.files import FUNCTION_RIPS, saved, tables

POINTS, VALUES = [[0, 3], [0.5, 3], [2, 3]], [0.001, 1.5, 0.001]
NAMED = {"columns": "x,y", "function_column": "f"}
NOTES = ['bright; 5" wide, or so', None, "two\nlines #3"]
FRAME = pd.DataFrame(
    {"name": ["a b", "c", "d 1"], "x": [0, 0.5, 2], "kind": ["T", None, "B"], "y": 3, "pH value": VALUES, "note": NOTES}
)

WRITERS = {
    "commas": lambda: FRAME.to_csv(index=False),
    "tabs": lambda: FRAME.to_csv(index=False, sep="\t"),
    "German": lambda: FRAME.to_csv(index=False, sep=";", decimal=","),
    "German with tabs": lambda: FRAME.to_csv(index=False, sep="\t", decimal=","),
    "all quoted": lambda: FRAME.to_csv(index=False, quoting=1),
    "spaces": lambda: FRAME.assign(note="a note").to_csv(index=False, sep=" ", na_rep="NA"),
    "under titles": lambda: "Run 7\nsite,Oslo\n" + FRAME.to_csv(index=False),
    "above totals": lambda: FRAME.to_csv(index=False) + "Total,2.5,,9,1.502\nMean,0.83,,3,0.5\n",
}


def read_as(path, **flags):
    recipe = bg.read(path, **flags).recipe
    return recipe.points.tolist(), None if recipe.function is None else recipe.function.tolist()


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize(
    ("columns", "function"), [("x,y", "pH value"), ([2, 4], 5), ("2, 4", "5"), (["X", 4], "ph  value")]
)
def test_by_header_or_by_number(writer, columns, function, tmp_path):
    path = saved(tmp_path, WRITERS[writer]())
    assert read_as(path, columns=columns, function_column=function) == (POINTS, VALUES)


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("0 3 0.001\n0.5 3 1.5\n2 3 0.001\n", {"function_column": 3}),
        ("0.001 0 3\n1.5 0.5 3\n0.001 2 3\n", {"function_column": 1}),
        (",x,y,f\n0,0,3,0.001\n1,0.5,3,1.5\n2,2,3,0.001\n", {"function_column": "f"}),
        (",0,1,2\n0,0,3,0.001\n1,0.5,3,1.5\n2,2,3,0.001\n", {"function_column": 4}),
        ("0,1,2\n0,3,0.001\n0.5,3,1.5\n2,3,0.001\n", {"function_column": 3, "header": True}),
        ('"x" "y" "f"\n"1" 0 3 0.001\n"2" 0.5 3 1.5\n"3" 2 3 0.001\n', {"function_column": "f"}),
        ("x,f,y\n0,0.001,3\n0.5,1.5,3\n2,0.001,3\n", {"function_column": "f", "datatype": "points_fn"}),
        ("a,b,c,0,3,0.001\nd,e,f,0.5,3,1.5\ng,h,i,2,3,0.001\n", {"columns": "4-5", "function_column": 6}),
        ("0 3 0.001 a good one\n0.5 3 1.5\n2 3 0.001 bad\n", {"columns": "1,2", "function_column": 3}),
        ("x\t\ty\tf\n0\t\t3\t0.001\n0.5\t3\t1.5\n2\t\t3\t0.001\n", {"function_column": "f"}),
        ("x y f\nmm mm K\n0 3 0.001 #first\n0.5 3 1.5 # second\n2 3 0.001\n", {"function_column": "f"}),
        ("x,y,2019\n0,3,0.001\n0.5,3,1.5\n2,3,0.001\n", {"columns": "x,y", "function_column": "2019"}),
        ('"x" "y" "f" "k"\n"1" 0 3 0.001 "a"\n"2" 0.5 3 1.5 "b"\n"3" 2 3 0.001 "a"\n', NAMED),
        ("\tx\ty\tf\tk\n0\t0\t3\t0.001\ta\n1\t0.5\t3\t1.5\tb\n2\t2\t3\t0.001\ta\n", NAMED),
        ("n\tx\ty\tf\tz\n7\t0\t3\t0.001\t9\n\t0.5\t3\t1.5\t9\n8\t2\t3\t0.001\t9\n", NAMED),
        ("x y f k\n1 0 3 0.001 a\n2 0.5 3 1.5 b\n3 2 3 0.001 a\n", {**NAMED, "index_column": True}),
        ("0\t\t3\t0.001\n0.5\t\t3\t1.5\n2\t\t3\t0.001\n", {"columns": "1,3", "function_column": 4}),
        ("# x y of f\n# x y f\n0 3 0.001\n0.5 3 1.5\n2 3 0.001\n", NAMED),
        ("#,x,y,f\n1,0,3,0.001\n2,0.5,3,1.5\n3,2,3,0.001\n", NAMED),
        ('x y f k\n0 3 0.001 ""\n0.5 3 1.5 7\n2 3 0.001 ""\n', NAMED),
        ("x y f note\n0 3 0.001 a,b\n0.5 3 1.5 c,d\n2 3 0.001 e,f\n", NAMED),
        ("0,3,0.001,a;b\n0.5,3,1.5,c;d\n2,3,0.001,e;f\n", {"columns": "1,2", "function_column": 3}),
        ("--columns 2,3\n--function-column 1\n0.001 0 3\n1.5 0.5 3\n0.001 2 3\n", {}),
    ],
)
def test_layouts(text, flags, tmp_path):
    assert read_as(saved(tmp_path, text), **flags) == (POINTS, VALUES)


def test_an_array(tmp_path):
    np.save(path := tmp_path / "table.npy", np.column_stack([POINTS, VALUES]))
    assert read_as(path, function_column=3) == (POINTS, VALUES)
    assert read_as(path, columns=[2]) == ([[3]] * 3, None)


def test_a_column_beside_a_matrix_of_distances(tmp_path):
    path = saved(tmp_path, ",a,b,c,f\na,0,0.5,2,0.001\nb,0.5,0,1.5,1.5\nc,2,1.5,0,0.001\n")
    assert tables(path, datatype="metric", function_column="f") == FUNCTION_RIPS


def test_the_command_line_and_the_axis_label(tmp_path):
    path = saved(tmp_path, WRITERS["commas"]())
    outcome = bigraded("betti", path, "--columns", "x,y", "--function-column", "pH value", "--format", "json")
    assert (outcome.err, outcome.json["axes"][0]["label"]) == ("", "pH value")
    assert outcome.json["betti"][2] == [[1.5, 2, 1]]


@pytest.mark.parametrize(
    ("text", "suggested"),
    [
        ("x,y,kind\n0,3,T\n0.5,3,B\n2,3,T\n", "x,y"),
        ("id,x,y,kind\n1,0,3,T\n2,0.5,3,B\n3,2,3,T\nTotal,2.5\n", "x,y"),
        ("x\tnote\ty\n0\tdim\t3\n0.5\tbright, round\t3\n2\t\t3\n", "x,y"),
        ("0,T,3\n0.5,B,3\n2,T,3\n", "1,3"),
        ("a,b,c,0,3\nd,e,f,0.5,3\ng,h,i,2,3\n", "4,5"),
        ("x;y;note\n0;3\n0,5;3;check this\n2;3\n", "x,y"),
    ],
)
def test_the_refusal_suggests_columns_that_work(text, suggested, tmp_path):
    outcome = bigraded("betti", path := saved(tmp_path, text))
    assert outcome.status == 2
    assert re.search(f"--columns {suggested}, .*--function-column", outcome.err)
    assert read_as(path, columns=suggested) == (POINTS, None)


@pytest.mark.parametrize("label", ["Total", "TOTAL:", "Grand Total", "Sum", "mean"])
@pytest.mark.parametrize("text", ["name,x,y\na,0,3\nb,0.5,3\nc,2,3\n{},2.5,9\n", "x,y\n0,3\n0.5,3\n2,3\n{},9\n"])
def test_a_closing_summary_is_left_out_aloud(label, text, tmp_path, caplog):
    assert read_as(saved(tmp_path, text.format(label))) == (POINTS, None)
    assert f"line 5, {label!r}, is left out" in caplog.text


def test_totals_among_the_points_are_reported(tmp_path, caplog):
    assert read_as(saved(tmp_path, "a,0,3\nTotal,0.5,3\nTotal,2,3\n")) == (POINTS, None)
    assert caplog.text.count("is read as a point; remove it") == 2


@pytest.mark.parametrize(
    ("rows", "count", "words"),
    [
        ("SD,2,5", 6, "line 7, 'SD', is read as a point"),
        ("Total,5,17\nMin,0,3\nSD,1,1", 5, "line 9, 'SD', is left out"),
        ("Total cells,1,1", 6, "'Total cells', is read as a point"),
        ("a Total,1,1\nGrand Total,1,1", 6, "'a Total', is read as a point"),
        ("Yhteensä,7.5,15", 6, "line 7 is the sum of the rows above"),
        ("#7,1,1\nf,2,2", 6, "'#7,1,1' are skipped as comments"),
    ],
)
@pytest.mark.parametrize("flags", [{}, {"columns": "x,y"}])
def test_a_row_that_may_or_may_not_be_a_point(rows, count, words, flags, tmp_path, caplog):
    path = saved(tmp_path, f"name,x,y\na,0,1\nb,0.5,2\nc,2,3\nd,2,4\ne,3,5\n{rows}\n")
    assert len(read_as(path, **flags)[0]) == count
    assert words in caplog.text


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('0,3,dim\n1,4,"\n2,5,"\n7,7,bright\n', "lines 2 to 3 are read as one row"),
        ("0,1,label\n0.5,3.5,a\n1.5,4.5,b\n", "line 1 is read as a point; if it names the columns"),
    ],
)
def test_other_doubts(text, words, tmp_path, caplog):
    bg.read(saved(tmp_path, text), columns="1,2")
    assert words in caplog.text


def test_a_header_or_a_remark_is_no_doubtful_row(tmp_path, caplog):
    bg.read(saved(tmp_path, "name,x,total\n# b,1,1\na,0,3\n#remark\nc,2,3\n"))
    assert caplog.messages == ["the first column is read as the names of the rows"]


def test_a_category_is_no_summary(tmp_path, caplog):
    assert read_as(saved(tmp_path, "average,0,3\ngood,0.5,3\naverage,2,3\n")) == (POINTS, None)
    assert "summary" not in caplog.text


TABLE = "x,y,y,kind\n0,1,2,a\n3,4,,b\n"


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        (TABLE, {"columns": "x,z"}, "no column 'z'; the header has 'x', 'y'"),
        (TABLE, {"columns": "z"}, "no column 'z'; the header has 'x', 'y'"),
        (TABLE, {"columns": [0]}, "numbered 1 to 4"),
        (TABLE, {"columns": "y"}, "columns 2 and 3 are called 'y'"),
        (TABLE, {"columns": "x,1"}, "column 1 twice"),
        (TABLE, {"columns": "x,3"}, "line 3: a value is missing"),
        (TABLE, {"columns": "x,kind"}, "line 2: 'a' is not a number"),
        (TABLE, {"function_column": "x"}, "name the coordinates with --columns"),
        (TABLE, {"columns": "x", "function_column": 2, "function": "gaussian"}, "each choose the function"),
        (TABLE, {"columns": ""}, "one or more"),
        (TABLE, {"columns": [1.5]}, "give a column's header"),
        ("1\n2\n", {"function_column": 1}, "no column is left"),
        ("1 2\n3 4\n", {"function_column": "f"}, "no header"),
        ("x kind f\n1 a 5\n2 lot 7 6\n3 b 4\n", {"columns": "x", "function_column": "f"}, "line 3: this row has 4"),
        ("x y z\n1 2 3\n4 6\n7 8 9\n", {"columns": "x,y"}, "line 3: this row has 2"),
        ("x,y\n1,5,2,5\n3,5,4,5\n", {"columns": "x,y"}, "line 2: this row has 4"),
        ("x,y,\n1,3,0.5\n2,4,0.6\n7,5,0.7\n", {"columns": "x,y"}, "line 2: the header is one name short"),
        ("x y k\n1 0 3 a\n2 1 4 b\n", {"columns": "x,y"}, "line 2: the header is one name short"),
        ("x pos y f\n1 0.5 3\n2 1 4\n", {"columns": "x,y"}, "no column 'x'"),
        ('1,2,"open\n3,4,b\n5,6,c\n', {"columns": "1,2"}, "line 1: the quotes"),
        ("--datatype points_fn\n1 2\n3 4\n5 6\n", {"columns": "1"}, "the function is the first row"),
        ("points\n2\n9\nno function\n1 2\n", {"columns": "1"}, "older style"),
    ],
)
def test_refusals(text, flags, cause, tmp_path):
    with pytest.raises(bg.InputError, match=cause):
        bg.read(saved(tmp_path, text), **flags)
