"""A verdict says whether it is a proof, and of what."""

import json

import pytest

import bigraded as bg
from bigraded import testing
from bigraded.crosscheck.trial import SECONDS_AFTER_A_PROOF
from support.command import EXAMPLES, bigraded

GLUED = EXAMPLES / "glued.scc"


class Witness:
    name = "witness"

    def __init__(self, *finding):
        self.finding = bg.Finding(*finding)

    def judge(self, rep, claim, limits):
        self.seconds = limits.seconds
        return self.finding


@pytest.mark.parametrize(
    ("oracle", "proved"), [("certificate", True), ("galois", True), ("sympy", True), ("slices", False)]
)
def test_the_verdict_tells_a_proof_from_evidence(oracle, proved):
    document = bigraded("check", GLUED, "--oracle", oracle, "--format", "json").json
    assert (document["verdict"], document["proved"]) == ("agree", proved)
    last_line = bigraded("check", GLUED, "--oracle", oracle).out.splitlines()[-1]
    assert last_line == ("Verdict: agree, proved" if proved else "Verdict: agree, on evidence and without a proof")
    required = bigraded("check", GLUED, "--oracle", oracle, "--require-proof")
    assert (required.status, "a proof was required" in required.out) == ((0, False) if proved else (3, True))


def test_ranks_without_cycles_are_no_proof():
    rep = bg.read(GLUED)
    report = bg.check(rep, presentation=bg.minimal_presentation(rep), oracles="sympy")
    assert (report.verdict, report.proved) == ("agree", False)


@pytest.mark.parametrize("status", ["disagree", "error", "skipped"])
def test_nothing_is_proved_unless_the_verdict_is_agree(status):
    rep = bg.read(GLUED)
    assert not bg.check(rep, oracles=["certificate", Witness(status, "")]).proved
    assert not bg.check(rep, oracles=[Witness(status, "", True)]).oracles[0].proved


def test_the_helpers_for_tests_can_require_a_proof(tmp_path):
    options = {"oracles": "slices", "require_proof": True}
    bg.write(bg.read(GLUED), tmp_path / "failure.scc")
    for run in (
        lambda: testing.assert_correct(bg.read(GLUED), bg.minimal_presentation, **options),
        lambda: testing.replay(tmp_path, bg.minimal_presentation, **options),
        testing.property_test(bg.minimal_presentation, examples=1, **options),
    ):
        with pytest.raises(bg.NoVerdictError, match="proof was required"):
            run()
    testing.assert_correct(bg.read(GLUED), None, require_proof=True)


@pytest.mark.parametrize(("oracles", "by"), [("certificate", "no oracle"), ("certificate,galois,sympy", "galois")])
def test_for_points_the_proof_is_of_the_firep_and_the_verdict_says_who_checked_its_building(oracles, by, tmp_path):
    square = bg.function_rips([(0, 0), (1, 0), (1, 1), (0, 1)], [0, 0, 0, 5], degree=1)
    report = bg.check(square, oracles=oracles)
    assert report.conclusion == f"agree, proved for the FI-Rep; its building from the data was checked by {by}"
    bg.write(report, tmp_path / "report.json")
    assert bg.load(tmp_path / "report.json") == report


def test_after_a_proof_only_oracles_that_were_named_get_the_whole_limit(monkeypatch):
    witness = Witness("skipped", "It would pass the limit.")
    monkeypatch.setattr("bigraded.crosscheck.registry.DEFAULT_ORACLES", ("certificate", witness))
    report = bg.check(bg.read(GLUED))
    assert (witness.seconds, report.proved) == (SECONDS_AFTER_A_PROOF, True)
    assert "name it with --oracle" in report.oracles[1].detail
    bg.check(bg.read(GLUED), oracles=["certificate", witness])
    assert witness.seconds == 60


def test_a_rejection_names_the_condition_and_the_grade():
    rep = bg.read(GLUED)
    certificate = bg.minimal_presentation(rep, certificate=True).certificate
    report = bg.check(rep, presentation=EXAMPLES / "split.scc", certificate=certificate, oracles="certificate")
    assert report.verdict == "disagree"
    assert 'the condition "graded"' in report.oracles[0].detail
    assert "grade is (0, 1)" in report.oracles[0].detail


@pytest.mark.parametrize(
    ("key", "value", "complaint"),
    [
        ("grade", [77, 88], "is at"),
        ("simplices", [[[5, 9], 1]], "not those of its chain"),
        ("simplices", [[[0, 1], "1/2"]], "not those of its chain"),
        ("field", "5", "--field"),
    ],
)
def test_all_that_a_file_of_cycles_states_must_fit(key, value, complaint, tmp_path):
    source, files = [EXAMPLES / "triangle.txt", "-H", 1], ["--cycles", tmp_path / "cycles.json"]
    assert bigraded("minpres", *source, "-o", tmp_path / "answer", *files).status == 0
    arguments = ["check", *source, "--presentation", tmp_path / "answer", *files, "--oracle", "certificate"]
    assert bigraded(*arguments).status == 0
    content = json.loads(files[1].read_text())
    (content if key == "field" else content["cycles"][0])[key] = value
    files[1].write_text(json.dumps(content))
    outcome = bigraded(*arguments)
    assert (outcome.status, complaint in outcome.err) == (2, True)


@pytest.mark.parametrize("oracle", ["galois", "slices"])
def test_a_recipe_of_an_unknown_kind_is_left_alone(oracle):
    class Witnesses(bg.PointsInput):
        datatype = "witnesses"

    square = bg.function_rips([(0, 0), (1, 0), (1, 1), (0, 1)], [0, 0, 0, 5], degree=1)
    (result,) = bg.check(square.annotated(recipe=Witnesses(square.recipe.points * 3)), oracles=oracle).oracles
    assert (result.status, result.checked_building) == ("agree", False)
