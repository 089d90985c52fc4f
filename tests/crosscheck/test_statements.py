"""The table of statements, the liberties that a verdict names, and the advice that comes with a refutation."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest

import bigraded as bg
from support.command import EXAMPLES, bigraded
from support.files import saved
from support.modules import from_columns

RECTANGLE = bg.FIRep.from_matrices([[1, 1]], f_grades=[(3, 0), (0, 2)], g_grades=[(0, 0)])
SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]


def table(report):
    return {row.kind: row.status for row in report.statements}


def proving(rep, answer, **options):
    return bg.check(rep, presentation=answer, oracles="certificate", **options)


class Says:
    def __init__(self, name, *finding, **statements):
        self.name, self.finding = name, bg.Finding(*finding, statements=statements or None)

    def judge(self, rep, claim, limits):
        return self.finding


def test_the_table_shows_everywhere(tmp_path):
    words = ["check", EXAMPLES / "triangle.txt", "-H", 1, "--oracle", "slices"]
    expected = {"presentation": "evidence", "betti": "evidence", "cycles": "unjudged", "syzygies": "unjudged"}
    expected["building"] = "unjudged"
    rows = [{"kind": kind, "status": how, "by": ["slices"] * (how != "unjudged")} for kind, how in expected.items()]
    outcome = bigraded(*words, "--format", "json")
    assert outcome.json["statements"] == rows
    lines = [line.split() for line in bigraded(*words).out.splitlines()]
    assert all([row["kind"], row["status"], *row["by"]] in lines for row in rows)
    report = bg.load(saved(tmp_path, outcome.out))
    assert report.to_frame()[list(expected)].to_dict("records") == [expected] == [table(report)]
    assert "unjudged" in report._repr_html_()
    bg.fuzz(cases=1, oracles="slices", generators="presentation", engine="reference", workers=1, out=tmp_path / "out")
    (case,) = csv.DictReader((tmp_path / "out/cases.csv").read_text().splitlines())
    assert [case[how] for how in ("proved", "evidence", "unjudged")] == ["", "presentation betti", "cycles syzygies"]


def test_a_statement_that_an_oracle_overlooks_is_not_proved():
    answer, first = bg.minimal_resolution(RECTANGLE), Says("first", "agree", "", True, presentation="proved")
    report = bg.check(RECTANGLE, presentation=answer, oracles=[first])
    assert (table(report)["syzygies"], report.conclusion) == ("unjudged", "agree, and proved only in part")
    assert bg.check(
        RECTANGLE, presentation=answer, oracles=[first, Says("second", "agree", "", syzygies="proved")]
    ).proved


def test_an_oracle_that_names_no_statement_speaks_of_the_parts_that_it_knows():
    answer, old = [RECTANGLE.f, bg.barcodes(RECTANGLE, [(45, 0)])], Says("old", "agree", "")
    assert table(bg.check(RECTANGLE, presentation=answer, oracles=[old])) == {
        "presentation": "evidence",
        "barcodes": "unjudged",
    }
    assert (
        bg.check(RECTANGLE, presentation=answer[1], oracles=[Says("old", "agree", "", True)]).verdict == "inconclusive"
    )
    assert table(bg.check(RECTANGLE, oracles=[Says("old", "disagree", "")]))["answer"] == "refuted"


def test_a_name_gives_an_oracle_no_privilege():
    report = bg.check(RECTANGLE, oracles=["galois", Says("certificate", "disagree", "No.")])
    assert report.conclusion.endswith("the suspect is certificate")


@pytest.mark.parametrize("oracle", ["certificate", "galois", "sympy"])
@pytest.mark.parametrize("part", ["cycles", "syzygies", "betti"])
def test_the_false_statement_is_the_one_that_is_refuted(part, oracle):
    right = bg.minimal_resolution(RECTANGLE, cycles=True)
    parts = {"cycles": right.presentation.cycles, "syzygies": right.syzygies, "betti": right.betti}
    wrong = replace(right.betti, ranks=right.betti.ranks[::-1]) if part == "betti" else from_columns(parts[part], [{}])
    parts[part] = wrong
    answer = [
        bg.Resolution(bg.Presentation(right.presentation.matrix, parts["cycles"]), parts["syzygies"]),
        parts["betti"],
    ]
    said = table(bg.check(RECTANGLE, presentation=answer, oracles=oracle))
    assert [kind for kind in said if said[kind] == "refuted"] == [part]
    assert oracle != "certificate" or list(said.values()).count("proved") == 3


@pytest.mark.parametrize(
    ("syzygy", "status"), [("3 2 ; 0 1", "proved"), ("9 9 ; 0 1", "refuted"), ("3 2 ; 0", "refuted")]
)
def test_a_sum_in_which_one_summand_lists_no_syzygies(syzygy, status, tmp_path):
    body = "3 0 ; 0\n0 2 ; 0\n0 0 ;\n"
    path = saved(tmp_path, f"scc2020sum\n2\nscc2020\n2\n2 1 0\n{body}scc2020\n2\n1 2 1\n{syzygy}\n{body}")
    assert table(proving(bg.read(path), path)) == {"presentation": "proved", "syzygies": status}


@pytest.mark.parametrize("oracle", ["certificate", "galois", "sympy"])
def test_listed_dimensions_are_judged_by_whoever_proves_the_table(oracle, tmp_path):
    bg.write(RECTANGLE, source := tmp_path / "input.scc")
    text = bigraded("betti", source, "--hilbert", "--format", "json").out
    for old, new, status in (
        ("", "", "proved"),
        ("[[1, 0]", "[[2, 0]", "refuted"),
        ('"x": [0.0, 3.0]', '"x": [0.0, 4.0]', "refuted"),
    ):
        assert old in text
        report = bg.check(RECTANGLE, presentation=saved(tmp_path, text.replace(old, new)), oracles=oracle)
        assert table(report) == {"betti": "proved", "dimensions": status}


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("[[0, 1]]", "[[0, 1], [0, 1]]", "twice"),
        ("[[0, 1]]", "[[0.5, 1]]", "altered"),
        ('"chain"', '"chain": [], "chain"', "twice"),
    ],
)
def test_a_file_of_cycles_loses_no_term(old, new, cause, tmp_path):
    bg.write(bg.minimal_presentation(RECTANGLE, cycles=True), path := tmp_path / "cycles", "cycles")
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(bg.InputError, match=cause):
        proving(RECTANGLE, RECTANGLE.f, cycles=path)


def test_simplices_that_the_input_does_not_have_are_unjudged(tmp_path):
    rep = bg.function_rips(SQUARE, [0, 0, 0, 5], degree=1)
    bg.write(result := bg.minimal_presentation(rep, cycles=True), path := tmp_path / "cycles", "cycles")
    report = proving(bg.FIRep(rep.f, rep.g), result.matrix, cycles=path)
    assert (table(report)["simplices"], report.proved) == ("unjudged", False)


def test_a_reversed_axis_is_read_in_one_way_and_the_verdict_says_so(tmp_path):
    rep = bg.FIRep.from_matrices([[]], f_grades=[], g_grades=[(3, 0)], reverse=(True, False))

    def report(lines):
        return proving(rep, saved(tmp_path, f"scc2020\n2\n0 1 0\n{lines} 0 ;\n"))

    assert (report("--reverse 1\n3").proved, report("--reverse 1\n3").remarks) == (True, ())
    assert (report("-3").proved, report("-3").rounding) == (True, "")
    assert "negative" in report("-3").liberties[0]
    assert (report("3").verdict, "--reverse" in report("3").advice) == ("disagree", True)
    bg.write(bg.load(saved(tmp_path, "scc2020\n2\n0 1 0\n-3 0 ;\n")).betti, ours := tmp_path / "betti.json")
    with pytest.raises(bg.InputError, match="x ascends in the answer"):
        proving(rep, ours)
    assert bg.check(rep, program=["sh", "-c", 'cat "$1"', "{input}", ours], oracles="certificate").proved


def test_the_last_bits_of_a_grade_are_allowed_for_and_named(tmp_path):
    rep, answer = (bg.FIRep.from_matrices([[]], f_grades=[], g_grades=[(x, 0)]) for x in (0.3, 0.1 + 0.2))
    bg.write(proving(rep, answer.f), tmp_path / "report")
    content = json.loads((tmp_path / "report").read_text())
    assert (content["proved"], "x matched within 1e-13" in content["rounding"]) == (True, True)


def test_an_answer_that_is_marked_with_another_degree_is_not_proved():
    rep = bg.function_rips(SQUARE, [0, 0, 0, 5], degree=1)
    report = proving(rep, replace(bg.minimal_presentation(rep), degree=2))
    assert (report.proved, table(report)["degree"], "marked as H2" in report.remarks[0]) == (False, "unjudged", True)


def test_a_refutation_says_what_would_explain_it(tmp_path):
    function = [0, 2, 3, 5]
    h0, h1 = (bg.function_rips(SQUARE, function, degree=degree) for degree in (0, 1))
    listed = [[0], [1], [0, 1]], [(0, 0), (1, 0), (2, 3)]
    for rep, answer, words in [
        (h0, h0.swap_axes(), "--swap-axes"),
        (h0, h1, "-H 1"),
        (h1, h0, "-H 0"),
        (bg.bifiltration(*listed), bg.FIRep.from_matrices([[1]], f_grades=[(2, 3)], g_grades=[(1, 0)]), "reduced H0"),
        (bg.read(EXAMPLES / "glued.scc"), bg.read(EXAMPLES / "split.scc"), None),
    ]:
        report = proving(rep, bg.minimal_presentation(answer).matrix)
        assert report.verdict == "disagree"
        assert words in report.remarks[-1] if words else not report.remarks
    graph = saved(tmp_path, "scc2020\n2\n1 2 2\n2 2 ; 0 1\n1 1 ; 0 1\n1 1 ; 0 1\n0 0 ;\n0 0 ;\n")
    assert "-H 0" in proving(bg.read(graph, degree=1), bg.minimal_presentation(bg.read(graph, degree=0)).matrix).advice


def test_swapping_the_axes_of_an_input():
    words = ["betti", EXAMPLES / "annulus.txt", "--format", "json"]
    plain, swapped = bigraded(*words).json, bigraded(*words, "--swap-axes").json
    assert swapped["axes"] == plain["axes"][::-1]
    assert [sorted([y, x, n] for x, y, n in rows) for rows in swapped["betti"]] == list(map(sorted, plain["betti"]))
    rep = bg.cubical(np.eye(3), np.ones((3, 3))).swap_axes()
    assert (rep.degree, table(bg.check(rep, oracles="certificate,slices"))["building"]) == (0, "unjudged")


@pytest.mark.parametrize("format", ["rivet", "multipers"])
def test_our_cycles_beside_a_presentation_on_a_negated_axis(format, tmp_path):
    points, files = saved(tmp_path, "0,0\n1,0\n"), ["--cycles", tmp_path / "cycles"]
    bigraded("minpres", points, "--format", format, "-o", tmp_path / "answer", *files)
    words = ["--presentation", tmp_path / "answer", *files, "--oracle", "certificate", "--require-proof"]
    assert bigraded("check", points, *words).status == 0


@pytest.mark.parametrize(("fields", "cause"), [((3, 3), "same --field"), ((3, 2), "different fields")])
def test_the_field_of_each_summand_counts(fields, cause, tmp_path):
    summands = "".join(f"scc2020\n2\n0 1 0\n0 0 ;\n# bigraded format 1, field {field}, result\n" for field in fields)
    with pytest.raises(bg.InputError, match=cause):
        proving(RECTANGLE, saved(tmp_path, f"scc2020sum\n2\n{summands}"))


def test_a_certificate_is_blamed_only_for_its_own_fault():
    right = bg.minimal_resolution(RECTANGLE, certificate=True)
    false = replace(right, syzygies=from_columns(right.syzygies, [{0: 1}]))
    assert table(proving(RECTANGLE, false)) == {"presentation": "proved", "syzygies": "refuted"}
    other = bg.minimal_presentation(bg.read(EXAMPLES / "glued.scc"), certificate=True).certificate
    assert table(proving(RECTANGLE, RECTANGLE.f, certificate=other)) == {
        "presentation": "proved",
        "certificate": "refuted",
    }
