"""Running the oracles on a mutant's answers to a campaign's cases. A wrong answer is kept apart from no answer."""

from dataclasses import dataclass, replace
from typing import NamedTuple
from unittest import mock

from bigraded.crosscheck.campaigns.cases import Case, case_of, generators_of_a_replay
from bigraded.crosscheck.campaigns.faults import Fault, fault_of
from bigraded.crosscheck.registry import oracle_named
from bigraded.fuzzing import judge_of
from bigraded.generators.synthetic.catalogue import GENERATORS
from mutants.mutation import call_here
from mutants.ties import ties

QUICK_ORACLES = ("certificate", "galois", "sympy", "slices", "planted", "metamorphic", "files")


@dataclass(frozen=True)
class Without:
    """An oracle that is not shown some parts of the claim."""

    oracle: str
    parts: tuple[str, ...]

    @property
    def name(self):
        return f"{self.oracle} without {', '.join(self.parts)}"

    def judge(self, rep, claim, limits):
        return oracle_named(self.oracle).judge(rep, replace(claim, **dict.fromkeys(self.parts)), limits)


# It establishes or refutes the whole answer over every field, and by-products are no part of that.
ON_THE_ANSWER = Without("sympy", ("kernel", "generators", "groebner"))


class Trial(NamedTuple):
    case: Case
    said: dict[str, str]  # each oracle's status, if there was an answer
    fault: Fault | None

    @property
    def is_wrong_answer(self):
        return self.fault is not None and self.fault.kind == "wrong"

    @property
    def is_crash_or_hang(self):
        return self.fault is not None and self.fault.kind in ("crash", "hang")

    @property
    def objectors(self):
        return {name for name, status in self.said.items() if status == "disagree"}


def _with_ties(mutant):
    return mock.patch.dict(GENERATORS, {"ties": ties} if mutant.generators == "ties" else {})


def judge_for(mutant, oracles):
    engine = "compiled" if mutant.place == "compiled" else "reference"
    generators = mutant.generators or generators_of_a_replay("input")  # so that a new generator moves no case
    with _with_ties(mutant):
        return judge_of(oracles=oracles, engine=engine, generators=generators, fields=mutant.fields)


def run_trials(mutant, oracles, indices):
    """Yields what the oracles say of each case. The mutant must be applied, or be running as machine code."""
    judge = judge_for(mutant, oracles)
    for index in indices:
        with _with_ties(mutant):
            case, outcome = case_of(judge.plan, index), call_here(judge, index)
        yield Trial(case, (outcome.value or {}).get("oracles", {}), fault_of(case, outcome))
