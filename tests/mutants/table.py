"""Prints the table of which oracle catches which mutant: python tests/mutants/table.py [CASES]"""

import sys
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from mutants.catalogue import MUTANTS
from mutants.mutation import QUICK_ORACLES, call_here, faults

SYSTEMS = ("macaulay2", "singular")
# They are slow, so they get only the first few cases in which another oracle objected.
CASES_FOR_SYSTEMS = 3


def row(mutant, cases):
    caught, first, wrong = Counter(), None, []
    with mutant.applied():
        for case, outcome, fault in faults(mutant.judge(), cases):
            first = case.index + 1 if first is None else first
            statuses = (outcome.value or {}).get("oracles", {})
            caught["crash"] += fault.kind in ("crash", "hang")
            caught.update(name for name, said in statuses.items() if said == "disagree")
            wrong += [case.index] * (fault.kind == "wrong")
        systems = [_word_of(system, mutant, wrong[:CASES_FOR_SYSTEMS]) for system in SYSTEMS]
    counts = [caught[name] or "" for name in ("crash", *QUICK_ORACLES)]
    return [mutant.title, mutant.place, first or "missed", *counts, *systems]


def _word_of(system, mutant, indices):
    judge, said = mutant.judge([system]), set()
    for index in indices:
        said.add(call_here(judge, index).value["oracles"][system])
        if "disagree" in said:
            return "yes"
    return "did not run" if said - {"agree"} else ""


def main(cases=60):
    heading = ["mutant", "in", "first caught", "crash or hang", *QUICK_ORACLES, *SYSTEMS]
    print("| " + " | ".join(heading) + " |\n" + "|---" * len(heading) + "|")
    for mutant in MUTANTS:
        print("| " + " | ".join(map(str, row(mutant, cases))) + " |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
