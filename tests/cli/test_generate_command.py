import json
from pathlib import Path

import pytest

import bigraded as bg
from bigraded import generate
from bigraded.cli.main import run

KINDS = {
    "random": generate.random_firep,
    "planted": lambda **options: generate.planted(**options).rep,
    "annulus --points 12": lambda **options: generate.annulus(12, **options),
    "annulus --points 9 -H 0 --full --maxdist 3": lambda **o: generate.annulus(9, degree=0, full=True, maxdist=3, **o),
    "sphere --points 12": lambda **options: generate.sphere(12, **options),
    "torus --points 12": lambda **options: generate.torus(12, **options),
    "mesh --side 8": lambda **options: generate.mesh(8, **options),
    "image --side 8 --levels 20": lambda **options: generate.image(8, levels=20, **options),
    "volume --side 3 -H 2 --noise 2": lambda **options: generate.volume(3, degree=2, noise=2, **options),
    "delaunay --points 12": lambda **options: generate.delaunay(12, **options),
    "complex": generate.random_complex,
    "complex --births 2 --torsion moore-3": lambda **o: generate.random_complex(births=2, torsion="moore-3", **o),
}


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def call(line, status=0):
        assert run(line.split()) == status
        printed = capsys.readouterr()
        assert "failed unexpectedly" not in printed.err
        return printed

    return call


def groebner(command, flags=""):
    result = command(f"groebner t.scc --format json {flags}")
    found = json.loads(result.out)
    return found["elements"], found["terms"], result.err


@pytest.mark.parametrize("field", ["2", "Q"])
@pytest.mark.parametrize("kind", KINDS)
def test_the_file_holds_the_functions_module(command, kind, field):
    rep = KINDS[kind](field=field, seed=3)
    sign = -1 if rep.grid.x.reversed else 1
    expected = [{(sign * x, y): count for (x, y), count in table.items()} for table in bg.betti_numbers(rep)]
    texts = []
    for flag in ("", "--shuffle"):
        command(f"generate {kind} --field {field} --seed 3 {flag} -o a.scc")
        read = bg.read("a.scc")
        assert (read.field, read.sizes, list(bg.betti_numbers(read))) == (rep.field, rep.sizes, expected)
        texts.append(Path("a.scc").read_text())
    assert texts[0] != texts[1] == command(f"generate {kind} --field {field} --seed 3 --shuffle").out
    assert "--reverse" not in texts[0]
    assert field != "2" or ":" not in texts[0]


@pytest.mark.parametrize("shuffle", ["", "--shuffle"])
@pytest.mark.parametrize(("field", "terms"), [("Q", 50), ("2", 38), ("3", 42)])
def test_tchernevs_figures_whenever_the_field_is_named(command, field, terms, shuffle):
    command(f"generate tchernev --rows 5 --columns 6 --field {field} {shuffle} -o t.scc")
    assert groebner(command) == (20, terms, "")
    assert "mpfree" in command(f"generate tchernev --rows 5 --columns 6 {shuffle} -o t.scc").err
    assert groebner(command, f"--field {field}") == (20, terms, "")


@pytest.mark.parametrize(
    ("flag", "field", "terms"), [("--dense", 2, 1884), ("--dense", 3, 2570), ("--as-printed", 3, 1024)]
)
def test_the_dense_figures_whenever_the_field_is_named(command, flag, field, terms):
    for named in ("", f"--field {field}"):
        command(f"generate tchernev --rows 16 --columns 16 {flag} {named} -o t.scc")
        assert groebner(command, f"--field {field}") == (136, terms, "")


def test_entries_beyond_64_bits_are_exact(command):
    command("generate tchernev --rows 40 --columns 90 -o t.scc")
    for field in (None, 3, "Q"):
        assert bg.read("t.scc", field=field) == generate.tchernev(40, 90, field=field or 2)


def test_a_reduced_file_is_not_read_in_another_field_silently(command):
    assert "GF(2) alone" in command("generate tchernev --rows 140 --columns 280 -o big.scc").err
    assert Path("big.scc").read_text().endswith("field 2\n")
    command("generate tchernev --rows 5 --columns 6 --field 2 -o t.scc")
    assert ":" not in Path("t.scc").read_text()
    assert "written over GF(2)" in groebner(command, "--field Q")[2]


def test_the_planted_answer_is_stored(command):
    command("generate planted --summands 20 --field 5 --no-local-pairs --answer a.json -o a.scc")
    assert bg.load("a.json") == bg.betti_numbers(bg.read("a.scc")) == generate.planted(20, field=5).betti


@pytest.mark.parametrize("shape", ["annulus", "sphere", "torus"])
def test_a_file_of_points_is_the_same_module(command, shape):
    command(f"generate {shape} --points 25 --maxdist 3.5 --as-points --shuffle -o points.txt")
    betti = bg.betti_numbers(bg.read("points.txt"))
    assert betti == bg.betti_numbers(getattr(generate, shape)(25, maxdist=3.5))
    assert betti.totals[0] > 0


def test_points_without_their_density_give_degree_rips(command):
    command("generate annulus --points 15 --maxdist 3.5 --as-points --no-density -o points.txt")
    expected = bg.degree_rips(generate.annulus_points(15), degree=1, maxdist=3.5)
    assert bg.betti_numbers(bg.read("points.txt")) == bg.betti_numbers(expected)


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("random --field 4", 2, "neither a prime"),
        ("random --density nan", 2, "density must be"),
        ("tchernev --rows 0 --columns 3", 2, "rows must be"),
        ("tchernev --rows 9999999 --columns 9999999", 3, "memory"),
        ("planted --answer out.scc", 2, "another output"),
        ("annulus --as-points --field 3", 2, "no place"),
        ("annulus --as-points --maxdist -1", 2, "at least 0"),
        ("annulus --no-density", 2, "give --as-points too"),
        ("image -H 2", 2, "from 0 to 1"),
        ("image --levels 0", 2, "levels must be"),
        ("volume --side 9999999", 3, "memory"),
        ("delaunay --points 4", 2, "from 5"),
        ("mesh -H 3", 2, "from 0 to 2"),
        ("mesh --side 9999999", 3, "memory"),
        ("complex --torsion donut", 2, "klein-bottle"),
    ],
)
def test_bad_options_get_a_message_and_no_file(command, line, status, message):
    assert message in command(f"generate {line} -o out.scc", status).err
    assert not list(Path().iterdir())
