import gzip
import io
import json
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

import bigraded as bg
from support.command import EXAMPLES, bigraded

A, B = np.random.default_rng(4).integers(9, size=(2, 5, 6), dtype=np.uint8)
A[2, 2] = 9  # so there is a hole
IMAGE = ["--datatype", "image"]


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    arrays = {"a": A, "b": B, "first": np.stack([A, B]), "last": np.asfortranarray(np.dstack([A, B]))}
    arrays |= {"nan": np.where(B[0, 1] == B, np.nan, 0), "either": np.zeros((2, 3, 2)), "rgb": np.zeros((4, 4, 3))}
    for name, array in (arrays | {"objects": np.array([{}, {}])}).items():
        np.save(name, array)
    np.savez_compressed("named", red=A, green=B)
    np.savez("one", arrays["last"])
    np.savez("three", A, B, A)
    np.savez("pickles", *[np.array([{}])] * 2)
    Path("short.npz").write_bytes(Path("named.npz").read_bytes()[:-30])
    Path("b.gz").write_bytes(gzip.compress(Path("b.npy").read_bytes()))
    rows = [" ".join(map(str, row)) for row in [*A, *B]]
    Path("image.txt").write_text("\n".join(["--datatype image", "5 6  # rows, columns", *rows]))
    Path("short.txt").write_text("\n".join(["--datatype image", "5 6", *rows[1:]]))
    np.savetxt("table.csv", A, delimiter=",")


@pytest.mark.parametrize(
    "arguments",
    [
        ["first.npy", *IMAGE],
        ["last.npy", *IMAGE],
        ["named.npz", *IMAGE],
        ["one.npz", *IMAGE],
        ["a.npy", "--second", "b.npy"],
        ["a.npy", "--second", "b.gz", *IMAGE],
        ["image.txt"],
    ],
)
@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ([], {}),
        (
            ["-H", 1, "--xreverse", "-y", 4, "--field", 3],
            {"degree": 1, "reverse": (True, False), "ybins": 4, "field": 3},
        ),
        (["--top-cells", "--yreverse", "-x", 3], {"top_cells": True, "reverse": (False, True), "xbins": 3}),
    ],
)
def test_every_way_to_give_an_image_builds_the_same(arguments, flags, options):
    assert bigraded("export", *arguments, *flags, "--to", "scc", "-o", "out.scc").status == 0
    assert bg.read("out.scc") == bg.cubical(A, B, **options)


def test_a_volume_is_read_in_python_too():
    volume = np.random.default_rng(0).random((3, 4, 3, 2))
    np.save("volume", volume)
    assert bg.read("volume.npy", datatype="image", degree=1) == bg.cubical(volume[..., 0], volume[..., 1], degree=1)
    assert bg.read("a.npy", second=Path("b.npy")) == bg.cubical(A, B)


def test_the_names_of_the_arrays_label_the_axes():
    def labels(*arguments):
        return [axis["label"] for axis in bigraded("betti", *arguments, *IMAGE, "--format", "json").json["axes"]]

    assert labels("named.npz") == ["red", "green"]
    assert labels("named.npz", "--ylabel", "nuclei") == ["red", "nuclei"]
    assert labels("one.npz") == ["", ""]


def test_a_table_alone_stays_points():
    assert bg.read("a.npy") == bg.degree_rips(A)
    assert "--top-cells is ignored" in bigraded("betti", "a.npy", "--top-cells").err


def test_cycles_are_stored_by_their_cubes_and_those_are_judged():
    image = ["a.npy", "--second", "b.npy", "-H", 1, "--field", 3]
    assert bigraded("minpres", *image, "-o", "out.scc", "--cycles", "cycles.json").status == 0
    cycles = bg.minimal_presentation(bg.cubical(A, B, degree=1, field=3), cycles=True).generators
    assert bg.load("cycles.json") == cycles
    check = ["check", *image, "--presentation", "out.scc", "--cycles", "cycles.json", "--oracle", "certificate"]
    assert bigraded(*check).status == 0
    stored = json.loads(Path("cycles.json").read_text())
    stored["cycles"][0]["cubes"].pop()
    Path("cycles.json").write_text(json.dumps(stored))
    assert "the cubes of cycle 0 are not those of its chain" in bigraded(*check).err


@pytest.mark.parametrize(
    "command",
    [
        ["betti", "-o"],
        ["minpres", "--cycles"],
        ["export", "--to", "scc", "-o"],
        ["barcodes", "--lines", EXAMPLES / "lines.txt", "-o"],
    ],
)
@pytest.mark.parametrize("name", ["a.npy", "b.npy"])
def test_neither_channel_is_overwritten(command, name):
    before = Path(name).read_bytes()
    outcome = bigraded(*command, name, "a.npy", "--second", "b.npy")
    assert (outcome.status, "will not be overwritten" in outcome.err, Path(name).read_bytes()) == (2, True, before)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["first.npy"], "give --datatype image"),
        (["named.npz"], "give --datatype image"),
        (["a.npy", *IMAGE], "give the second with --second"),
        (["rgb.npy", *IMAGE], "neither its first axis nor its last"),
        (["either.npy", *IMAGE], "could each be"),
        (["three.npz", *IMAGE], "holds 3 arrays"),
        (["short.npz", *IMAGE], "cut short"),
        (["pickles.npz", *IMAGE], "not real numbers"),
        (["a.npy", "--second", "objects.npy"], "objects.npy: this .npy file"),
        (["a.npy", "--second", "nan.npy"], "nan.npy: the second channel holds NaN"),
        (["nan.npy", "--second", "a.npy"], "nan.npy: the first channel holds NaN"),
        (["a.npy", "--second", "rgb.npy"], "shapes (5, 6) and (4, 4, 3)"),
        (["a.npy", "--second", "missing.npy"], "missing.npy: cannot be read"),
        (["a.npy", "--second", "table.csv"], "table.csv: with --second"),
        (["a.npy", "--second", "b.npy", "--datatype", "points"], "leave out"),
        (["table.csv", *IMAGE], "line 1: an image in text begins with its shape"),
        (["short.txt"], "have 60 values, and the file has 54"),
    ],
)
def test_what_is_no_image_is_refused(arguments, words):
    outcome = bigraded("betti", *arguments)
    assert outcome.status == 2
    assert words in " ".join(outcome.err.split())


def test_a_file_cannot_name_a_second():
    Path("names.txt").write_text("--second b.npy\n1 2\n")
    with pytest.raises(bg.InputError, match="no flag --second"):
        bg.read("names.txt")


def test_a_damaged_archive_is_refused_or_read_as_it_was():
    np.savez_compressed(stream := io.BytesIO(), A, B)
    whole, rep = stream.getvalue(), bg.cubical(A, B)
    for place in range(len(whole)):
        Path("damaged.npz").write_bytes(whole[:place] + bytes([whole[place] ^ 0x8D]) + whole[place + 1 :])
        with suppress(bg.InputError, bg.TooLargeError):
            assert bg.read("damaged.npz", datatype="image") == rep
