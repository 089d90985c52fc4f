"""What a campaign is made of. A case is a function of the plan and of its own number, and of nothing else."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from random import Random

from ...core.fields import Field
from ...formats.envelope import Document, unpacking
from ..metamorphic import RELATIONS

# Each as often as it should come up.
FIELDS = ("2", "2", "2", "3", "3", "3", "32003", "32003", "2147483647", "2147483647", "Q", "Q", "5")
ORACLES = ("galois", "sympy", "slices", "macaulay2", "singular", "planted", "metamorphic", "files")

# Unless oracles are named, these are asked about one case in so many.
ONE_IN = {"slices": 4, "macaulay2": 80, "singular": 40, "files": 8}

_SHARE_WITH_ALL_SHORTCUTS = 0.7


@dataclass(frozen=True)
class Plan:
    """Everything that decides a campaign's outcomes. Two runs with equal plans can share a folder."""

    seed: int
    subject: str  # in words
    oracles: tuple[str, ...]
    oracles_named: bool
    fields: tuple[str, ...]
    engines: tuple[str, ...]  # none if the subject is someone's program
    generators: tuple[str, ...]
    shortcuts: tuple[str, ...]
    time_limit: float
    memory_limit: float
    code: str  # a digest of the program's code; ours changes with each release, so each case records that

    @classmethod
    def of(cls, identity: Document) -> Plan:
        """As a journal's heading has it."""
        with unpacking():
            parts: Document = {part.name: identity[part.name] for part in fields(cls)}
            parts |= {name: tuple(value) for name, value in parts.items() if isinstance(value, list)}
            return cls(**parts)

    def going_on_from(self, stored: Plan) -> Plan:
        """What the user did not choose stays as the release that began the campaign had it, and so do its cases."""
        oracles = self.oracles if self.oracles_named or stored.oracles_named else stored.oracles
        return replace(self, oracles=oracles, shortcuts=stored.shortcuts, code=self.code or stored.code)


@dataclass(frozen=True, slots=True)
class Case:
    index: int
    generator: str
    field: str
    engine: str  # "" for a program
    without: tuple[str, ...]  # shortcuts
    relation: str  # the metamorphic one
    seed: int  # for the oracles


def case_of(plan: Plan, index: int) -> Case:
    # Every generator has its turn in each round, so that a short campaign misses none.
    round_, turn = divmod(index, len(plan.generators))
    generator = Random(f"{plan.seed} round {round_}").sample(plan.generators, len(plan.generators))[turn]
    draw = Random(f"{plan.seed} case {index}")
    field, relation, seed = draw.choice(plan.fields), draw.choice(list(RELATIONS)), draw.getrandbits(31)
    if not plan.engines:
        return Case(index, generator, field, "", (), relation, seed)
    engine = draw.choice(plan.engines) if Field.of(field).fits_word else "reference"
    count = draw.choice([1, 1, 1, 2, len(plan.shortcuts) // 2, len(plan.shortcuts)])
    without = draw.sample(plan.shortcuts, count) if draw.random() > _SHARE_WITH_ALL_SHORTCUTS else []
    return Case(index, generator, field, engine, tuple(sorted(without)), relation, seed)


def oracles_for(plan: Plan, index: int) -> tuple[str, ...]:
    return tuple(name for name in plan.oracles if plan.oracles_named or index % ONE_IN.get(name, 1) == 0)
