"""Prints the table of which oracle catches which mutant: python tests/mutants/table.py [CASES]

It counts, of the cases that reach the fault, those in which each oracle disagreed. `certificate` passes a mutant that
changes only a by-product. A mutant of a builder gives a right answer for a wrong FI-Rep, which only galois and
slices see.
"""

import sys
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from mutants.catalogue import MUTANTS, ONLY_CRASHING
from mutants.machine_code import as_machine_code
from mutants.trials import QUICK_ORACLES, run_trials

SYSTEMS = ("macaulay2", "singular")
# They are slow, so they get only the first few cases in which another oracle objected.
CASES_FOR_SYSTEMS = 2


def row(mutant, cases):
    with as_machine_code(mutant) if mutant.is_in_a_kernel else mutant.applied():
        trials = list(run_trials(mutant, QUICK_ORACLES, range(cases)))
        # A mutant may also spoil the certificate of a right answer.
        wrong = [t.case.index for t in trials if t.is_wrong_answer and t.objectors != {"certificate"}]
        systems = [_word_of(system, mutant, wrong[:CASES_FOR_SYSTEMS]) for system in SYSTEMS]
    caught = Counter(name for trial in trials for name in trial.objectors)
    counts = [sum(trial.is_crash_or_hang for trial in trials), len(wrong), *(caught[name] for name in QUICK_ORACLES)]
    return [mutant.title, mutant.place, *(count or "" for count in counts), *systems]


def _word_of(system, mutant, indices):
    said = set()
    for trial in run_trials(mutant, [system], indices):
        if trial.objectors:
            return "yes"
        said.add(trial.said.get(system))
    return "did not run" if said - {"agree"} else ""


def main(cases=40):
    heading = ["mutant", "in", "crash or hang", "wrong answer", *QUICK_ORACLES, *SYSTEMS]
    print("| " + " | ".join(heading) + " |\n" + "|---" * len(heading) + "|")
    for mutant in MUTANTS + ONLY_CRASHING:
        print("| " + " | ".join(map(str, row(mutant, cases))) + " |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
