"""Each kind of file in each form that editors and spreadsheets give it."""

import gzip
import io
import re
import sys

import pytest

import bigraded as bg
from support.command import bigraded
from support.files import SAMPLES, TWO_VERTICES, saved, tables

NUMBER = r"(?<![\w.])[0-9]+(\.[0-9]+)?"


def on_numeric_lines(change):
    return lambda text: "".join((change(line) if line[0].isdigit() else line) + "\n" for line in text.splitlines())


def semicolons(text):
    return on_numeric_lines(lambda line: line.replace(" ", ";"))(text).replace(".", ",")


FORMS = {
    "clean": lambda text: text,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "code page": lambda text: ("# Größe in µm\n" + text).encode("cp1252"),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no last newline": str.rstrip,
    "tabs": lambda text: text.replace(" ", "\t"),
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
    "indented": lambda text: "  " + text.replace("\n", " \n  "),
    "blank rows": lambda text: "\n" + text.replace("\n", "\n\n,,,\n;;\n"),
    "comments": on_numeric_lines(lambda line: f"# above\n{line} # beside"),
    "commas": lambda text: text.replace(" ", ","),
    "commas and spaces": on_numeric_lines(lambda line: line.replace(" ", ", ")),
    "trailing commas": lambda text: text.replace(" ", ",").replace("\n", ",,\n"),
    "title": lambda text: "Run of 3 May, second try\n\n" + text,
    "Excel's separator line": lambda text: "sep=,\n" + text.replace(" ", ","),
    "1E-3": lambda text: text.replace("0.001", "1E-3"),
    ".5": lambda text: text.replace("0.5", ".5"),
    "+1.5": lambda text: text.replace("1.5", "+1.5"),
    "fractions": lambda text: text.replace("1.5", "3/2"),
    "numpy's numbers": lambda text: re.sub(NUMBER, lambda number: f"{float(number[0]):.18e}", text),
    "quoted numbers": lambda text: re.sub(NUMBER, r'"\g<0>"', text),
    "every cell quoted": lambda text: re.sub(r"\S+", r'"\g<0>"', text).replace(" ", ","),
}


@pytest.mark.parametrize("kind", SAMPLES)
@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_files_result(kind, form, tmp_path):
    text, expected = SAMPLES[kind]
    assert tables(saved(tmp_path, FORMS[form](text))) == expected


@pytest.mark.parametrize(
    "kind", [kind for kind, (text, _) in SAMPLES.items() if ";" not in text and kind != "old metric"]
)
@pytest.mark.parametrize("separator", [";", "\t"])
def test_decimal_commas_in_a_table(kind, separator, tmp_path):
    text, expected = SAMPLES[kind]
    assert tables(saved(tmp_path, semicolons(text).replace(";", separator))) == expected


@pytest.mark.parametrize("kind", [kind for kind, (text, _) in SAMPLES.items() if ";" in text])
@pytest.mark.parametrize(("form", "cause"), [(semicolons, "semicolon"), (lambda t: t.replace(".", ","), "decimal")])
def test_decimal_commas_beside_a_semicolon_are_refused(kind, form, cause, tmp_path):
    with pytest.raises(bg.InputError, match=cause):
        bg.read(saved(tmp_path, form(SAMPLES[kind][0])))


@pytest.mark.parametrize(("kind", "header"), [("firep", "t s r"), ("bifiltration", "simplex ; x y")])
def test_a_header_above_generators_is_skipped_aloud(kind, header, tmp_path, caplog):
    body = re.sub(r"--.*\n", "", SAMPLES[kind][0])
    assert tables(saved(tmp_path, f"{header}\n{body}"), datatype=kind) == TWO_VERTICES
    assert "line 1 is read as a heading" in caplog.text


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_standard_input(pack, monkeypatch):
    stream = io.BufferedReader(io.BytesIO(pack(SAMPLES["scc"][0].encode())))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(stream))
    assert tables("-") == TWO_VERTICES


@pytest.mark.parametrize(
    "text",
    [
        "# queries\n0 0.5\n90 -1.5\n",
        "angle,offset\n0,.5\n90,-1.5,\n",
        "offset,angle\n0.5,0\n-1.5,90\n",
        ",0,1\n0,0.0,0.5\n1,90.0,-1.5\n",
        '"V1" "V2"\n"1" 0 0.5\n"2" 90 -1.5\n',
        '\ufeff"";"V1";"V2"\r\n"1";0;0,5\r\n"2";90;-1,5\r\n',
    ],
)
def test_the_file_of_lines(text, tmp_path):
    outcome = bigraded("barcodes", saved(tmp_path, SAMPLES["scc"][0]), "--lines", saved(tmp_path, text, "lines"))
    assert outcome.out == "0 0.5: 0.001 inf x1, 0.5 1.5 x1\n90 -1.5: 0.001 inf x1\n"


@pytest.mark.parametrize(
    ("text", "cause"),
    [("45 0\n91 0\n", "line 2: the angle"), ("45 0 1\n", "line 1: expected an angle"), ("", "no lines")],
)
def test_a_bad_file_of_lines(text, cause, tmp_path):
    outcome = bigraded("barcodes", saved(tmp_path, SAMPLES["scc"][0]), "--lines", saved(tmp_path, text, "lines"))
    assert outcome.status == 2
    assert cause in outcome.err
