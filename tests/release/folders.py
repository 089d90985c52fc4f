"""Freezes the folders that the installed release writes. For a later release, run

    PYTHONPATH=tests python -m release.folders COMMIT

That writes folders-COMMIT, which test_folders.py then holds beside the earlier ones. Its expected.json has the
command of each folder, what the release read from it, and for a campaign the cases that the release ran next.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import asdict
from pathlib import Path

import bigraded as bg

HERE = Path(__file__).parent
NEUTRAL_HOME = "/home/user"

# The options, the cases that are frozen, and the cases after going on.
CAMPAIGNS = {
    "engines": ([], 12, 17),
    "program": (["--program", "./faulty.py {input} {output}", "--oracle", "sympy,metamorphic"], 6, 7),
}
# Of the three reports, this one has the smallest figures.
REPORT = ["report", "paper", "--sizes", "12", "--routes", "none", "--repeats", "1", "--out", "report"]

# A folder of results, all of one input. Its x axis is reversed.
INPUT = ["results/input.txt", "--field", "3"]
RESULTS = [
    ["minpres", "-o", "results/answer.scc", "--cycles", "results/cycles.json", "--certificate", "results/proof.bin"],
    ["minpres", "--resolution", "-o", "results/resolution.scc"],
    ["minpres", "--format", "rivet", "-o", "results/answer.rivet"],
    *(["betti", "--hilbert", "--format", to, "-o", f"results/betti.{to}"] for to in ("json", "csv", "rivet")),
]


def search_path():
    """With it, `bigraded` in a replay and `python3` in faulty.py are those of this environment."""
    return f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"


def read_from(campaign):
    """As JSON would give it back."""
    names = ("subject", "seed", "cases", "verdict", "counts", "reasons", "proofs", "unrecorded_cases")
    parts = {name: getattr(campaign, name) for name in names}
    parts |= {"rows": list(campaign.rows()), "failures": [asdict(failure) for failure in campaign.failures]}
    return json.loads(json.dumps(parts))


def _run(home, *arguments):
    run = subprocess.run(["bigraded", *map(str, arguments)], cwd=home, env=os.environ | {"PATH": search_path()})
    if run.returncode not in (0, 1):
        sys.exit(run.returncode)


def _freeze_results(home, target):
    (home / "results").mkdir()
    _run(home, "generate", "annulus", "--points", 30, "--as-points", "-o", INPUT[0])
    for command, *options in RESULTS:
        _run(home, command, *INPUT, *options)
    report = bg.check(bg.read(home / INPUT[0], field=3), oracles="certificate,galois,slices")
    bg.write(report, home / "results/check.json")
    shutil.copytree(home / "results", target / "results")


def _freeze(home, target):
    shutil.copy(HERE / "faulty.py", home)
    expected = {}
    for name, (options, cases, more) in CAMPAIGNS.items():
        command = ["fuzz", *options, "--out", name]
        _run(home, *command, "--cases", cases)
        for path in shutil.copytree(home / name, target / name).rglob("*.*"):
            path.write_bytes(path.read_bytes().replace(bytes(home), NEUTRAL_HOME.encode()))
        _run(home, *command, "--cases", more)
        following = list(bg.Campaign.load(home / name).rows())[cases:]
        expected[name] = {"command": command, "stored": read_from(bg.Campaign.load(target / name)), "next": following}
    _freeze_results(home, target)
    _run(home, *REPORT)
    frame = bg.report.load(shutil.copytree(home / "report", target / "report"))
    expected["report"] = {
        "command": REPORT,
        "dtypes": frame.select_dtypes(["number", "bool"]).dtypes.map(str).to_dict(),
    }
    (target / "expected.json").write_text(json.dumps(expected, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


if __name__ == "__main__":
    frozen = HERE / f"folders-{sys.argv[1]}"
    frozen.mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        _freeze(Path(scratch).resolve(), frozen)
