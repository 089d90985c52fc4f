"""The outside cases whose answers depend on the field: on the compiled engine (Q aside), and before the oracles."""

import importlib
import json
import subprocess
import sys

sys.path.insert(0, sys.argv[1])
checker = importlib.import_module("check_cases")
folder = checker.CASES / "fields"
faults = 0
for case in map(json.loads, (folder / "expected.jsonl").read_text().splitlines()):
    path = folder / case["file"]
    fault = None if "Q" in case["args"] else checker.fault(["bigraded"], path, case, ["--engine", "compiled"])
    command = ["bigraded", "check", path, *case["args"], "--oracle", "sympy,macaulay2,singular,slices"]
    run = subprocess.run(command, capture_output=True, text=True)
    fault = fault or (run.returncode and run.stdout + run.stderr)
    print(case["file"], *case["args"], fault or "ok")
    faults += bool(fault)
sys.exit(faults)
