"""Tables as pandas, R and numpy save them, and as they come from Python."""

import copy
import io

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import bigraded as bg
from support.files import FUNCTION_RIPS, saved, tables

POINTS = np.array([[0.5, 1.25], [2.5, 0.75], [1.5, 3.5], [-1.5, 2.0]])
MATRIX = np.array([[0, 1.5, 2.25, 4], [1.5, 0, 3.5, 1], [2.25, 3.5, 0, 2.5], [4, 1, 2.5, 0]])


def as_r_writes(table, separator, *, corner=True, row_names=True, quote='"', prefix="V"):
    lines = [[quote * 2] * (corner and row_names) + [f"{quote}{prefix}{j + 1}{quote}" for j in range(table.shape[1])]]
    lines += [[f"{quote}{i}{quote}"] * row_names + [f"{v:g}" for v in row] for i, row in enumerate(table, 1)]
    text = "".join(separator.join(line) + "\n" for line in lines)
    return text.replace(".", ",") if separator == ";" else text


def as_numpy_writes(write, table, **options):
    stream = io.BytesIO()
    write(stream, table, **options)
    return stream.getvalue()


def named(table):
    names = list("abcd")
    return pd.DataFrame(table, names, names[: table.shape[1]])


WRITERS = {
    "to_csv": lambda t: pd.DataFrame(t).to_csv(),
    "to_csv, tabs": lambda t: pd.DataFrame(t).to_csv(sep="\t"),
    "to_csv, spaces": lambda t: pd.DataFrame(t).to_csv(sep=" "),
    "to_csv, German": lambda t: pd.DataFrame(t).to_csv(sep=";", decimal=","),
    "to_csv, twice": lambda t: pd.read_csv(io.StringIO(pd.DataFrame(t).to_csv())).to_csv(),
    "to_csv, a sample": lambda t: pd.DataFrame(t, [7, 3, 12, 5]).to_csv(),
    "to_csv, names": lambda t: named(t).to_csv(),
    "to_csv, long names": lambda t: named(t).rename(index={"a": "New York"}).to_csv(sep="\t"),
    "to_csv, no index": lambda t: named(t).to_csv(index=False),
    "to_csv, under a title": lambda t: "My data\n" + pd.DataFrame(t).to_csv(),
    "to_string": lambda t: pd.DataFrame(t).to_string(),
    "write.csv": lambda t: as_r_writes(t, ","),
    "write.csv, numbered": lambda t: as_r_writes(t, ",", prefix=""),
    "write.csv, no row names": lambda t: as_r_writes(t, ",", row_names=False, prefix=""),
    "write.csv2": lambda t: as_r_writes(t, ";"),
    "write.table": lambda t: as_r_writes(t, " ", corner=False),
    "write.table, numbered": lambda t: as_r_writes(t, " ", corner=False, prefix=""),
    "write.table, no quotes": lambda t: as_r_writes(t, " ", corner=False, quote=""),
    "savetxt": lambda t: as_numpy_writes(np.savetxt, t, header="x y"),
    "save": lambda t: as_numpy_writes(np.save, t),
    "save, Fortran's order": lambda t: as_numpy_writes(np.save, np.asfortranarray(t, ">f4")),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_points(writer, tmp_path):
    rep = bg.read(saved(tmp_path, WRITERS[writer](POINTS)), function="eccentricity")
    assert rep.origin.points.tolist() == POINTS.tolist()


@pytest.mark.parametrize("writer", WRITERS)
def test_a_matrix_is_read_if_it_is_said_to_be_one(writer, tmp_path):
    path = saved(tmp_path, WRITERS[writer](MATRIX))
    rep = bg.read(path, datatype="metric", function="eccentricity")
    assert rep.origin.distances.tolist() == [1.5, 2.25, 4, 3.5, 1, 2.5]
    with pytest.raises(bg.InputError, match="Is it a matrix"):
        bg.read(path)


@pytest.mark.parametrize(
    ("options", "question", "keyword"),
    [({"index": False}, "--header", "header"), ({"header": False}, "--index-column", "index_column")],
)
def test_numbers_that_could_be_labels_are_asked_about(options, question, keyword, tmp_path):
    path = saved(tmp_path, "My data\n" + pd.DataFrame(POINTS).to_csv(**options))
    with pytest.raises(bg.InputError, match=question):
        bg.read(path)
    as_labels, as_data = (bg.read(path, function="gaussian", **{keyword: said}).origin.points for said in (True, False))
    assert as_labels.tolist() == POINTS.tolist()
    assert as_data.size > POINTS.size


@pytest.mark.parametrize(
    ("above", "points"),
    [
        ("", [[0, 0], [1, 0], [2, 0]]),
        ("", [[k, 0] for k in range(9)]),
        ("Collinear\n", [[1, 5], [2, 5], [3, 5]]),
        ("", [[0, 1], [0.5, 0.5], [1.5, 2.5]]),
        ("--maxdist 9\n", [[0, 0.5], [1, 0.75], [2, 0.25]]),
        ("Points,,\n", [[3, 1], [4, 1]]),
        ("x y\n", [[0, 0.5], [1, 0.75], [2, 0.25]]),
    ],
)
def test_points_that_happen_to_count_are_points(above, points, tmp_path):
    path = saved(tmp_path, above + "".join(f"{x} {y}\n" for x, y in points))
    assert bg.read(path, function="eccentricity").origin.points.tolist() == points


@pytest.mark.parametrize(
    "text",
    [
        ",1.5,2.25\n,,3.5\n",
        "0 1.5 2.25\n0 3.5\n0\n",
        "0 0 0\n1.5 0 0\n2.25 3.5 0\n",
        "0 1.5 2.25\n1.5000001 0 3.5\n2.25 3.5 0",
    ],
)
def test_other_shapes_of_a_matrix(text, tmp_path):
    rep = bg.read(saved(tmp_path, text), datatype="metric", function="eccentricity")
    assert rep.origin.distances.tolist() == [1.5, 2.25, 3.5]


@pytest.mark.parametrize("text", ["\tx\n7\t0.5\n3\t0.25\n", "\t0\t1\n7\t3\t5\n3\t4\t7\n9\t1\t1\n"])
def test_a_sampled_index_whose_empty_name_is_only_a_tab(text, tmp_path):
    with pytest.raises(bg.InputError, match="--index-column"):
        bg.read(saved(tmp_path, text))


@pytest.mark.parametrize(("name", "points"), [("V1", [[0.5], [0.25]]), ("Y", [[1, 0.5], [2, 0.25]])])
def test_x_is_an_index_that_r_has_read_unless_there_is_a_y(name, points, tmp_path):
    path = saved(tmp_path, f'"","X","{name}"\n"1",1,0.5\n"2",2,0.25\n')
    assert bg.read(path, function="eccentricity").origin.points.tolist() == points


def test_one_column_with_decimal_commas(tmp_path):
    rep = bg.read(saved(tmp_path, '"x"\n3,5\n-1,05\n2\n'), function="eccentricity")
    assert rep.origin.points.tolist() == [[3.5], [-1.05], [2]]


LINE, VALUES = np.array([[0, 3], [0.5, 3], [2, 3]]), np.array([0.001, 1.5, 0.001])
DISTANCES = np.array([[0, 0.5, 2], [0.5, 0, 1.5], [2, 1.5, 0]])


def through_csv(table):
    return pd.read_csv(io.StringIO(pd.DataFrame(table).to_csv()))


@pytest.mark.parametrize("is_matrix", [False, True])
@pytest.mark.parametrize(
    "container",
    [np.array, np.ndarray.tolist, pd.DataFrame, through_csv, lambda t: through_csv(through_csv(t)), sparse.csr_array],
)
def test_tables_from_python_are_read_and_left_as_they_were(container, is_matrix):
    data, values = container(DISTANCES if is_matrix else LINE), pd.Series(VALUES, [9, 4, 7])
    before = copy.deepcopy(data)
    assert list(bg.betti_numbers(bg.function_rips(data, values, distance_matrix=is_matrix))) == FUNCTION_RIPS
    assert bg.ball_density(data, 0.5, distance_matrix=is_matrix).tolist() == [0.4, 0.4, 0.2]
    assert bg.eccentricity(data, distance_matrix=is_matrix) == pytest.approx([2.5 / 3, 2 / 3, 3.5 / 3])
    sums = np.exp(-(DISTANCES**2) / 8).sum(axis=1)
    assert bg.gaussian_density(data, 2, distance_matrix=is_matrix) == pytest.approx(sums / sums.sum())
    assert values.tolist() == VALUES.tolist()
    assert np.array_equal(*(t.toarray() if sparse.issparse(t) else t for t in (data, before)))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (np.ma.masked_equal(LINE, 2), "not finite"),
        (pd.DataFrame({"x": [1, 2], "name": ["a", "b"]}), "real numbers"),
        ([[1, 2], [3]], "one length"),
        ([1j, 2], "complex"),
        (np.zeros((2, 2, 2)), "shape"),
    ],
)
def test_what_is_no_table_is_refused(data, cause):
    with pytest.raises(bg.InputError, match=cause):
        bg.degree_rips(data)


def test_the_default_radius_is_the_20th_percentile_of_the_non_zero_distances():
    # The distances are 0, 1, 1, 3, 4, 4, 6, 9, 10, 10, so the radius is 2.2.
    assert bg.ball_density([0, 0, 1, 4, 10], normalize=False).tolist() == [3, 3, 3, 1, 1]


def test_a_bifiltration_from_a_data_frame():
    grades = pd.DataFrame({"x": [0, 0, 1], "y": [0, 0, 2]}, [5, 6, 7])
    simplices = [[9], [7], [9, 7]]
    assert list(bg.betti_numbers(bg.bifiltration(simplices, grades))) == [{(0, 0): 2}, {(1, 2): 1}, {}]
    assert simplices[2] == [9, 7]


def test_a_grade_can_be_a_row_of_a_data_frame():
    assert bg.betti_numbers(bg.bifiltration([[0]], [pd.Series({"x": 10, "y": 20})]))[0] == {(10, 20): 1}


def test_flags_given_win_over_those_in_the_file(tmp_path):
    path = saved(
        tmp_path, "--datatype points_fn\n--xreverse\n--maxdist 0.1\n-H 1\n--numthreads 2\n0.001 1.5 0.001\n0\n0.5\n2"
    )
    assert tables(path, xreverse=False, maxdist=2, degree=0) == FUNCTION_RIPS
    assert tables(path, degree=0) == [{(1.5, 0): 1, (0.001, 0): 2}, {}, {}]


@pytest.mark.parametrize(("said", "descends"), [(None, True), (True, True), (False, False)])
def test_a_density_descends_unless_told_otherwise(said, descends, tmp_path):
    assert bg.read(saved(tmp_path, "3\n4\n9\n"), function="balldensity[1]", xreverse=said).grid.x.reversed == descends


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("x,y\n3,0.5\n4,1.5\n", {}),
        ("x y\n3 0.5\n4 1.5\n", {}),
        ('"pH value";"y"\n3;0,5\n4;1,5\n', {}),
        ("x\n3\n4\n", {}),
        ("x,y,kind\n3,0.5,a\n4,1.5,b\n", {"columns": "1,2"}),
        ("0,1\n3,0.5\n4,1.5\n", {"header": True}),
        ("0,1\n3,0.5\n4,1.5\n", {"header": True, "columns": "1-2"}),
        (",0,1\n0,3,0.5\n1,4,1.5\n", {"index_column": True}),
    ],
)
def test_an_ordinary_header_draws_no_warning(text, flags, tmp_path, caplog):
    assert bg.read(saved(tmp_path, text), **flags).recipe.points[:, 0].tolist() == [3, 4]
    assert caplog.messages == []


@pytest.mark.parametrize("above", ["Run\n", "My cells\n", "Run 7\nx y z\n", "x 7 z\n"])
def test_other_text_above_a_table_draws_one_warning(above, tmp_path, caplog):
    bg.read(saved(tmp_path, above + "3.5 0.5 1\n4.5 1.5 1\n"))
    assert caplog.messages == [f"line 1 is read as a heading: {above.splitlines()[0]!r}"]


@pytest.mark.parametrize("text", ["<0.01,<0.02\n3,4\n5,9", "5kg,3kg\n3,4\n5,9", "lost,lost\n3,4\n5,9", "l.5\n3\n5"])
def test_a_first_row_that_may_be_data_is_never_dropped_in_silence(text, tmp_path, caplog):
    bg.read(saved(tmp_path, text))
    assert "line 1 is read as a heading" in caplog.text
