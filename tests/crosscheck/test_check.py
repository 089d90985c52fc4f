"""`check`: verdicts, and other people's answers and programs."""

import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bigraded as bg
from bigraded.oracles.algebra_systems import ROUTES
from bigraded.oracles.algebra_systems.running import run_script
from support.command import EXAMPLES, bigraded
from support.strategies import PRIMES, fireps
from support.systems import hide_programs, require_program

GLUED, SPLIT, ANNULUS = (EXAMPLES / name for name in ("glued.scc", "split.scc", "annulus.txt"))
PLANE = EXAMPLES / "projective_plane.scc"


class Says:
    def __init__(self, status):
        self.name = status

    def judge(self, rep, claim, limits):
        if self.name == "raises":
            raise RuntimeError("broken")
        return bg.Finding(self.name, "because")


@pytest.mark.parametrize(
    ("statuses", "verdict"),
    [
        (["agree", "agree"], "agree"),
        (["agree", "skipped"], "inconclusive"),
        (["agree", "error"], "inconclusive"),
        (["raises", "agree"], "inconclusive"),
        (["skipped"], "inconclusive"),
        (["agree", "error", "disagree"], "disagree"),
    ],
)
def test_the_verdict_of_oracles_that_were_asked_for(statuses, verdict):
    report = bg.check(bg.read(GLUED), oracles=[Says(status) for status in statuses])
    assert (report.verdict, bool(report), len(report.to_frame())) == (verdict, verdict == "agree", len(statuses))
    if verdict != "agree":
        with pytest.raises(bg.DisagreementError if verdict == "disagree" else bg.NoVerdictError):
            report.raise_for_disagreement()


def test_by_default_oracles_that_cannot_run_are_skipped_with_a_reason(monkeypatch):
    hide_programs(monkeypatch)
    outcome = bigraded("check", PLANE, "--field", "Q", "--format", "json")
    said = {oracle["name"]: oracle for oracle in outcome.json["oracles"]}
    assert (outcome.status, outcome.json["verdict"]) == (0, "agree")
    assert [oracle["status"] for oracle in said.values()] == [
        "agree",
        "skipped",
        "agree",
        "skipped",
        "skipped",
        "agree",
    ]
    assert "not installed" in said["singular"]["detail"]
    assert bigraded("check", PLANE, "--field", "Q", "--oracle", "galois,sympy").status == 3


@pytest.mark.parametrize("oracle", ["galois", "sympy", "slices"])
@pytest.mark.parametrize(("source", "answer"), [(GLUED, SPLIT), (SPLIT, GLUED)])
def test_modules_with_equal_betti_numbers_are_told_apart(oracle, source, answer):
    assert bg.betti_numbers(bg.read(source)) == bg.betti_numbers(bg.read(answer))
    assert bigraded("check", source, "--presentation", answer, "--oracle", oracle).status == 1
    assert bigraded("check", source, "--presentation", source, "--oracle", oracle).status == 0


@pytest.mark.parametrize(
    ("answer", "grade"),
    [
        ("1 2 0\n1 1.5 ; 0 1\n0 1 ;\n1 0 ;", "(1, 1)"),  # at a grade that the input lacks
        ("1 2 0\n0 1 ; 0 1\n0 1 ;\n1 0 ;", "(0, 1)"),  # not homogeneous
        ("2 2 0\n1 1 ; 0 1\n1 1 ; 0 1\n0 1 ;\n1 0 ;", "(1, 1)"),  # not minimal
        ("0 0 0", "(0, 1)"),
    ],
)
def test_a_wrong_presentation_is_a_disagreement_that_names_a_grade(answer, grade, tmp_path):
    (tmp_path / "answer.scc").write_text(f"scc2020\n2\n{answer}\n")
    outcome = bigraded(
        "check", GLUED, "--presentation", tmp_path / "answer.scc", "--oracle", "galois", "--format", "json"
    )
    assert outcome.status == 1
    assert grade in outcome.json["oracles"][0]["detail"]


@pytest.mark.parametrize(
    "how",
    [
        ["minpres"],
        ["minpres", "--resolution"],
        ["minpres", "--format", "firep"],
        ["minpres", "--format", "rivet"],
        ["betti", "--format", "json"],
    ],
)
def test_what_we_store_for_a_reversed_axis_is_confirmed(how, tmp_path):
    assert bigraded(how[0], ANNULUS, "--field", 3, *how[1:], "-o", tmp_path / "answer").status == 0
    assert (
        bigraded("check", ANNULUS, "--field", 3, "--presentation", tmp_path / "answer", "--oracle", "sympy").status == 0
    )


def test_stored_cycles_are_judged(tmp_path):
    answer, cycles = tmp_path / "answer.scc", tmp_path / "cycles.json"
    bigraded("minpres", GLUED, "-o", answer, "--cycles", cycles)
    arguments = ["check", GLUED, "--presentation", answer, "--cycles", cycles, "--oracle", "galois"]
    assert bigraded(*arguments).status == 0
    cycles.write_text(cycles.read_text().replace("[[0, 1]]", "[[1, 1]]"))
    assert bigraded(*arguments).status == 1


@pytest.mark.parametrize("output", ["-o {output}", ""])
def test_our_own_command_passes_as_a_program(output):
    program = f"{sys.executable} -m bigraded minpres {{input}} {output}"
    assert bigraded("check", ANNULUS, "--field", 3, "--program", program, "--oracle", "sympy").status == 0


@pytest.mark.parametrize(
    ("program", "status", "words"),
    [
        ("cp {input} {output}", 1, "a presentation has"),
        ("true {input} {output}", 1, "cannot be read"),
        ("false {input} {output}", 1, "exited with 1"),
        ("sh -c 'kill -SEGV $$' {input}", 1, "signal 11"),
        ("sh -c 'sleep 60' {input}", 1, "hang"),
        ("no-such-program {input} {output}", 2, "no program"),
        ("true", 2, "{input}"),
        ("true '{input}", 2, "cannot be split"),
    ],
)
def test_a_program_that_gives_no_answer(program, status, words):
    outcome = bigraded("check", PLANE, "--program", program, "--time-limit", 0.3, "--format", "json")
    assert outcome.status == status
    assert words in outcome.out + outcome.err


def test_a_command_gets_no_shell(tmp_path):
    bigraded("check", GLUED, "--program", f"true {{input}} ; touch {tmp_path}/made $(touch {tmp_path}/made)")
    assert not list(tmp_path.iterdir())


@given(fireps(3), st.sampled_from([bg.minimal_presentation, bg.minimal_resolution, bg.betti_numbers]))
def test_any_callable_can_be_judged(rep, function):
    assert bg.check(rep, program=function, oracles="galois")


@pytest.mark.parametrize("function", [lambda rep: rep.f, lambda rep: None, lambda rep: 1 / 0])
def test_a_wrong_callable_is_caught(function):
    assert bg.check(bg.read(PLANE), program=function, oracles="galois").verdict == "disagree"


@pytest.mark.parametrize("field", [*PRIMES, "Q"])
@settings(max_examples=4)
@given(data=st.data())
@pytest.mark.slow
def test_the_computer_algebra_oracles_and_slices_agree_through_the_command(field, data, tmp_path_factory):
    require_program("macaulay2")
    require_program("singular")
    path = tmp_path_factory.mktemp("case") / "input.scc"
    bg.write(data.draw(fireps(field)), path)
    outcome = bigraded("check", path, "--oracle", "sympy,macaulay2,singular,slices")
    assert outcome.status == 0, outcome.out


@pytest.mark.parametrize("route", ["macaulay2", "singular"])
def test_an_exported_scripts_output_can_be_brought_back(route, tmp_path):
    require_program(route)
    script = bigraded("export", ANNULUS, "--to", route).out
    (tmp_path / "said.txt").write_text(run_script(script, ROUTES[route].program, bg.Limits()).stdout)
    assert bigraded("check", ANNULUS, "--script-output", tmp_path / "said.txt").status == 0
    assert bigraded("check", PLANE, "--script-output", tmp_path / "said.txt").status == 3


@pytest.mark.parametrize(
    ("source", "answer", "status"),
    [
        ("0 1 0\n1 0 ;", "0 1 0\n--reverse 1\n1 0 ;", 2),
        ("0 1 0\n1700000000000000 0 ;", "0 1 0\n1700000000000100 0 ;", 1),
    ],
)
def test_matching_grades_does_not_mend_a_wrong_answer(source, answer, status, tmp_path):
    for name, text in (("input", source), ("answer", answer)):
        (tmp_path / name).write_text(f"scc2020\n2\n{text}\n")
    assert (
        bigraded("check", tmp_path / "input", "--presentation", tmp_path / "answer", "--oracle", "sympy").status
        == status
    )
