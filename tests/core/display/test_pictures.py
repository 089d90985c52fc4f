"""Pictures, notebook displays and the terminal's table show what the result holds."""

import subprocess
import sys
from collections import Counter
from html.parser import HTMLParser
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.collections import LineCollection, PathCollection, QuadMesh
from matplotlib.figure import Figure

import bigraded as bg
from bigraded.core.display.legible import aligned_numbers
from bigraded.core.display.picture_axes import RASTER
from bigraded.core.display.pictures import picture_file
from bigraded.core.grades import Grid
from bigraded.crosscheck.verdict import OracleResult
from support.command import EXAMPLES, bigraded
from support.strategies import fireps

ANNULUS = EXAMPLES / "annulus.txt"
AWKWARD = r"<b>$\nosuch{$</b> & \$ --"


def betti_of(*tables, reverse=(False, False), labels=("", "")):
    grid, ranks = Grid.ranking([np.array(table, float).reshape(-1, 2) for table in tables], reverse, labels)
    return bg.BettiNumbers(tuple(ranks), grid, bg.Field.of(2))


def rectangles(count, reverse=(False, False)):
    rng = np.random.default_rng(0)
    low = rng.random((count, 2))
    high = low + rng.random((count, 2)) / 5
    sides = np.concatenate([np.where([True, False], low, high), np.where([True, False], high, low)])
    return betti_of(*(table * np.where(reverse, -1, 1) for table in (low, sides, high)), reverse=reverse)


def drawn(result, **options):
    ax = Figure().add_subplot()
    assert result.plot(ax, **options) is ax
    return ax


def artists(ax, kind):
    return [artist for artist in ax.collections if isinstance(artist, kind)]


def shading(ax):
    (mesh,) = artists(ax, QuadMesh)
    corners = mesh.get_coordinates()
    return np.asarray(corners[0, :, 0]), np.asarray(corners[:, 0, 1]), mesh.get_array().T


@settings(max_examples=25)
@given(fireps(3))
def test_shading_and_dots_are_the_module(rep):
    betti = bg.betti_numbers(rep)
    ax = drawn(betti)
    if not any(betti.totals):
        assert [text.get_text() for text in ax.texts] == ["The module is zero."]
        return
    xs, ys, cells = shading(ax)
    for (i, j), dimension in np.ndenumerate(cells.filled(0)):
        assert dimension == betti.dimension_at(xs[i], ys[j]) == betti.dimension_at(xs[i + 1] - 1e-9, ys[j + 1] - 1e-9)
        assert np.ma.getmaskarray(cells)[i, j] == (dimension == 0)
    assert [set(map(tuple, dots.get_offsets().tolist())) for dots in artists(ax, PathCollection)] == [*map(set, betti)]


@pytest.mark.parametrize("reverse", [(False, False), (True, False), (False, True)])
def test_many_grades_are_sampled_exactly_and_finely(reverse):
    betti = rectangles(3000, reverse)
    ax = drawn(betti)
    xs, ys, cells = shading(ax)
    assert max(cells.shape) <= RASTER + 2
    for i, j in np.random.default_rng(1).integers(0, cells.shape, (200, 2)):
        assert cells.filled(0)[i, j] == betti.dimension_at(xs[i], ys[j])
    assert (ax.xaxis_inverted(), ax.yaxis_inverted()) == reverse
    assert (xs[-1], ys[-1]) == (ax.get_xlim()[1], ax.get_ylim()[1])
    assert (xs[-2], ys[-2]) == (betti.grid.x.values[-1], betti.grid.y.values[-1])


def test_no_grade_moves_by_more_than_a_step():
    grades = np.append(np.linspace(0, 1e-4, 2 * RASTER), 1)
    xs, _, _ = shading(drawn(betti_of([(x, 0) for x in grades], [], [])))
    assert np.all(xs[np.searchsorted(xs, grades)] - grades <= 1 / RASTER)


def test_area_is_multiplicity_and_coinciding_dots_all_show():
    ax = drawn(betti_of([(0, 0)] * 4 + [(1, 1)], [(1, 1)], [(1, 1)]))
    discs, squares, crosses = artists(ax, PathCollection)
    assert discs.get_sizes()[0] == pytest.approx(4 * discs.get_sizes()[1])
    assert len(squares.get_facecolor()) == 0
    assert len({dots.get_paths()[0].vertices.tobytes() for dots in (discs, squares, crosses)}) == 3
    assert len({dots.get_edgecolor().tobytes() for dots in (discs, squares, crosses)}) == 3


@pytest.mark.parametrize(("greatest", "names"), [(1, "1"), (3, "1 2 3"), (60, "1 2–4 5–9 10–19 20–49 50–60")])
def test_the_colour_bar_names_each_shade(greatest, names):
    (mesh,) = artists(drawn(betti_of([(x, 0) for x in range(greatest)], [], [])), QuadMesh)
    assert [label.get_text() for label in mesh.colorbar.ax.get_yticklabels()] == names.split()
    bands = [[int(end) for end in name.split("–")] for name in names.split()]
    shades = [{mesh.to_rgba(end) for end in band} for band in bands]
    assert len(set().union(*shades)) == sum(map(len, shades)) == len(bands)


@pytest.mark.parametrize("background", ["white", "none"])
def test_greater_dimensions_are_darker(background):
    ax = betti_of([(0, 0), (1, 1)], [], []).plot(Figure().add_subplot(facecolor=background))
    (mesh,) = artists(ax, QuadMesh)
    assert 1 > mesh.to_rgba(1)[0] > mesh.to_rgba(2)[0] > 0.5


def test_options_leave_things_out():
    ax = drawn(rectangles(3), hilbert=False, dots=[2], legend=False)
    assert [len(dots.get_offsets()) for dots in ax.collections] == [3]
    assert (ax.get_legend(), ax.figure.axes) == (None, [ax])
    for options in ({"dots": [3]}, {"dots": 1}, {"ax": "betti.png"}):
        with pytest.raises(bg.InputError, match="must"):
            rectangles(3).plot(**options)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("low", "high", "label"),
    [
        (0, 0, "x"),
        (-7e30, -7e30, "x"),
        (-1.7e308, 1.7e308, "x, in units of 1e+308"),
        (0, 5e-324, "x, in units of 1e-307"),
        (1, 1 + 2e-16, "x, offset from 1"),
    ],
)
def test_extreme_grades_stay_apart_and_inside(low, high, label):
    ax = drawn(betti_of([(low, high), (high, low)], [], []))
    ax.figure.draw_without_rendering()
    places = (ax.transData - ax.transAxes).transform(artists(ax, PathCollection)[0].get_offsets())
    assert ax.get_xlabel() == label
    assert np.all((places > 0.02) & (places < 0.95))
    assert low == high or np.ptp(places[:, 0]) > 0.8


def test_labels_stay_text():
    betti = betti_of([(0, 0)], [], [], labels=(AWKWARD, "a\x1bb"))
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        assert {AWKWARD, "a b"} <= set(ElementTree.fromstring(picture_file(betti.plot, "svg")).itertext())


def test_a_crowded_vector_file_holds_images():
    tags = Counter(
        node.tag.split("}")[1] for node in ElementTree.fromstring(picture_file(rectangles(2000).plot, "svg")).iter()
    )
    assert tags["image"] > 0
    assert tags.total() < 1000


def test_a_barcode_has_each_bar_as_often_as_it_counts():
    barcode = bg.Barcode(45, 0, ((1, np.inf, 1), (0, 3, 2)))
    ax = drawn(barcode)
    endless, *others = (bar[:, 0].tolist() for bar in artists(ax, LineCollection)[0].get_segments())
    assert others == [[0, 3], [0, 3]]
    assert 3 < endless[1] < ax.get_xlim()[1]
    assert artists(ax, PathCollection)[0].get_offsets().tolist() == [[endless[1], 1]]
    assert barcode.to_frame().to_dict("list") == {"birth": [1, 0], "death": [np.inf, 3], "count": [1, 2]}
    assert drawn(bg.Barcode(0, 0, ())).texts[0].get_text() == "There are no bars."


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")])
def test_the_suffix_chooses_the_format(name, start, tmp_path):
    outcome = bigraded("betti", ANNULUS, "--plot", tmp_path / name)
    assert outcome == bigraded("betti", ANNULUS)
    assert [path.read_bytes()[: len(start)] for path in tmp_path.iterdir()] == [start]


def test_a_stored_result_gives_the_same_picture(tmp_path):
    bigraded("betti", ANNULUS, "--format", "json", "-o", tmp_path / "b.json", "--plot", tmp_path / "first.png")
    bigraded("betti", tmp_path / "b.json", "--plot", tmp_path / "second.png")
    assert (tmp_path / "first.png").read_bytes() == (tmp_path / "second.png").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--plot", "a.jpg"], ".png, .svg or .pdf"),
        (["--plot", "-"], ".png, .svg or .pdf"),
        (["--plot", "input.svg"], "will not be overwritten"),
        (["--plot", "a.png", "-o", "a.png"], "will not be overwritten"),
        (["--plot", "missing/a.png"], "folder does not exist"),
    ],
)
def test_a_bad_name_is_refused_before_reading(arguments, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "input.svg").write_text("not an input")
    outcome = bigraded("betti", "input.svg", *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["not an input"]


def test_matplotlib_is_loaded_late_and_left_as_it_was(tmp_path):
    script = f"""
import sys, bigraded as bg
from bigraded.cli.main import run
betti = bg.betti_numbers(bg.read({str(ANNULUS)!r}))
betti._repr_html_()
assert "matplotlib" not in sys.modules
import matplotlib
matplotlib.use("svg")
before = dict(matplotlib.rcParams)
assert run(["betti", {str(ANNULUS)!r}, "--plot", "a.png"]) == 0
assert "matplotlib.pyplot" not in sys.modules
assert betti.plot().figure is sys.modules["matplotlib.pyplot"].gcf()
assert dict(matplotlib.rcParams) == before
"""
    run = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


class Display(HTMLParser):
    """The tags of a result's HTML, and the text of each row's cells."""

    def __init__(self, result):
        super().__init__()
        self.tags, self.rows = set(), []
        self.feed(result._repr_html_())
        self.rows = [[cell.strip() for cell in row] for row in self.rows]

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        if tag == "tr":
            self.rows.append([])
        elif tag in ("th", "td"):
            self.rows[-1].append("")

    def handle_data(self, data):
        if self.rows:
            self.rows[-1][-1] += data


def test_a_notebook_shows_the_betti_numbers():
    rows = Display(betti_of([(0, 1 / 3)] * 2, [(1, 2)], [(1, 2)])).rows
    assert rows == [["x", "y", "β₀", "β₁", "β₂"], ["0", "0.333333", "2", "·", "·"], ["1", "2", "·", "1", "1"]]
    rows = Display(betti_of([(x, 0) for x in range(5000)], [], [])).rows
    assert [row[0] for row in rows[6:9]] == ["5", "… 4,988 more …", "4994"]


def test_a_notebook_shows_the_maps():
    rep = bg.FIRep.from_matrices([[1, 1]], f_grades=[(1, 0), (0, 1)], g_grades=[(0, 0)])
    rows = Display(bg.minimal_resolution(rep)).rows
    assert rows[-2:] == [["syzygy", "x", "y", "maps to"], ["s0", "1", "1", "r0 + r1"]]
    assert rows[:-2] == Display(bg.minimal_presentation(rep)).rows
    matrix = bg.GradedMatrix.from_matrix([[6], [2], [4]] + [[1]] * 97, [(0, 0)] * 100, [(1, 1)], field=7)
    assert Display(bg.Presentation(matrix)).rows[-1][-1] == "−g0 + 2 g1 − 3 g2 + g3 + g4 + g5 + … (100 terms)"


def test_users_text_stays_text_in_a_notebook():
    rep = bg.read(ANNULUS, ylabel=AWKWARD)
    report = bg.CheckReport("disagree", (OracleResult(AWKWARD, "disagree", 0.5, AWKWARD),), AWKWARD)
    for result in (bg.betti_numbers(rep), bg.minimal_presentation(rep), bg.minimal_resolution(rep), report):
        display = Display(result)
        assert "b" not in display.tags
        assert any(AWKWARD in row for row in display.rows)
    assert Display(report).rows[1] == [AWKWARD, "disagree", "0.50", AWKWARD]


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False) | st.floats(1, 1 + 1e-9), min_size=1))
def test_rounded_numbers_are_distinct_close_and_aligned(values):
    texts = aligned_numbers(values)
    assert len({float(text) for text in texts.values()}) == len(set(values))
    assert all(float(texts[value]) == pytest.approx(value, rel=5.1e-6, abs=0) for value in values)
    assert len({text.index(".") for text in texts.values() if "." in text}) <= 1
    assert len(set(map(len, texts.values()))) == 1


def test_only_the_table_is_rounded(tmp_path):
    betti = betti_of([(1 / 3, 1.23456789), (12.5, 1.23456712), (12345678, 2)], [], [])
    bg.write(betti, tmp_path / "table.txt", "table")
    assert (tmp_path / "table.txt").read_text().splitlines()[3:] == [
        "       0.333333  1.234568   1   .   .",
        "      12.5       1.234567   1   .   .",
        "12345678         2          1   .   .",
    ]
    bg.write(betti, tmp_path / "betti.csv")
    assert repr(1 / 3) in (tmp_path / "betti.csv").read_text()
