"""Certificates as files. The one in stored/ never changes: every later release must accept it."""

import gzip
import json
import tracemalloc
from pathlib import Path

import pytest

import bigraded as bg
from support.command import EXAMPLES, bigraded

PLANE, STORED = EXAMPLES / "projective_plane.scc", Path(__file__).parent / "stored"


@pytest.fixture
def written(tmp_path):
    """The arguments of a check, and its certificate's file."""
    answer, certificate = tmp_path / "answer.scc", tmp_path / "certificate"
    assert bigraded("minpres", PLANE, "--field", 3, "-o", answer, "--certificate", certificate).status == 0
    return ["check", PLANE, "--field", 3, "--presentation", answer, "--certificate", certificate], certificate


@pytest.mark.parametrize("name", ["proof", "proof.gz"])
@pytest.mark.parametrize("field", [2, 3, 2**31 - 1, 2**89 - 1, "Q"])
def test_a_stored_resolution_is_proved_with_its_cycles(field, name, tmp_path):
    answer, cycles, proof = (tmp_path / name for name in ("answer.scc", "cycles.json", name))
    files = ["--cycles", cycles, "--certificate", proof, "--field", field]
    assert bigraded("minpres", PLANE, "--resolution", "-o", answer, *files).status == 0
    outcome = bigraded("check", PLANE, "--presentation", answer, *files, "--oracle", "certificate", "--format", "json")
    assert (outcome.status, outcome.json["proved"]) == (0, True)
    bg.write(bg.load(proof), tmp_path / f"again-{name}")
    assert (tmp_path / f"again-{name}").read_bytes() == proof.read_bytes()


@pytest.mark.parametrize("field", ["2", "3", "Q"])
def test_version_1_is_still_accepted(field):
    files = {"presentation": STORED / f"certified-{field}-1.scc", "certificate": STORED / f"certificate-{field}-1.bin"}
    assert bg.check(bg.read(PLANE, field=field), oracles="certificate", **files).proved


def test_a_certificate_cut_anywhere_is_refused(written):
    arguments, path = written
    whole = path.read_bytes()
    for length in range(0, len(whole), 37):
        path.write_bytes(whole[:length])
        outcome = bigraded(*arguments)
        assert outcome.status == 2
        assert ("cut short" if length > 40 else "certificate") in outcome.err


@pytest.mark.parametrize("packed", [bytes, gzip.compress])
@pytest.mark.parametrize("place", range(5))
@pytest.mark.parametrize("size", [-1, 2 * 10**8, 2**70, 1.5])
def test_promised_sizes_cost_no_memory(written, size, place, packed):
    arguments, path = written
    line, _, body = path.read_bytes().partition(b"\n")
    heading = json.loads(line)
    heading["circuits"][1][place] = size
    path.write_bytes(packed(json.dumps(heading).encode() + b"\n" + body))
    bigraded(*arguments, "--oracle", "certificate")  # for its imports
    tracemalloc.start()
    try:
        outcome = bigraded(*arguments, "--oracle", "certificate")
        assert tracemalloc.get_traced_memory()[1] < 10**7
    finally:
        tracemalloc.stop()
    assert outcome.status == (1 if (place, size) == (0, 2 * 10**8) else 2)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda whole: whole + b"\0", "longer than"),
        (lambda whole: whole[:-4] + b"\xff\xff\xff\x7f", "out of range"),
        (lambda whole: whole[:-4] + b"\xff\xff\xff\xff", "out of range"),
        (lambda whole: whole.replace(b'"version": 1', b'"version": 2'), "upgrade"),
        (lambda whole: whole.replace(b'"field": "3"', b'"field": "5"'), "same --field"),
        (lambda whole: PLANE.read_bytes(), "not a certificate"),
    ],
)
def test_other_damage_is_named(written, change, complaint):
    arguments, path = written
    path.write_bytes(change(path.read_bytes()))
    outcome = bigraded(*arguments)
    assert outcome.status == 2
    assert complaint in outcome.err


def test_a_certificate_is_never_written_over_its_input_or_to_a_terminal(tmp_path):
    for target in (PLANE, "-", tmp_path / "answer"):
        assert bigraded("minpres", PLANE, "-o", tmp_path / "answer", "--certificate", target).status == 2
    assert not list(tmp_path.iterdir())


def test_a_certificate_is_held_to_the_memory_limit_and_is_no_input(written):
    arguments, path = written
    assert "--memory-limit" in bigraded(*arguments, "--memory-limit", 1e-6).err
    assert "this is a certificate" in bigraded("betti", path).err


def test_numbers_of_thousands_of_digits_are_stored(tmp_path):
    rep = bg.FIRep.from_matrices([[7**6000]], f_grades=[(0, 0)], g_grades=[(0, 0)], field="Q")
    result = bg.minimal_presentation(rep, certificate=True)
    bg.write(result.certificate, tmp_path / "proof")
    assert (tmp_path / "proof").stat().st_size > 5000
    assert bg.check(rep, presentation=result.matrix, certificate=tmp_path / "proof", oracles="certificate").proved


def test_our_own_answer_in_rivets_format_is_not_taken_for_a_rounded_one(tmp_path):
    (tmp_path / "points").write_text("0 0\n1 0\n3 0\n")
    files = ["--certificate", tmp_path / "proof"]
    assert bigraded("minpres", tmp_path / "points", "--format", "rivet", "-o", tmp_path / "answer", *files).status == 0
    outcome = bigraded(
        "check", tmp_path / "points", "--presentation", tmp_path / "answer", *files, "--oracle", "certificate"
    )
    assert "Verdict: agree, proved" in outcome.out
