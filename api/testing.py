"""For another project's tests: its command or function under our strategies and oracles, and saved failures.

A `program` is a command such as "mpfree {input} {output}", or a function from an FIRep to an answer.

>>> import bigraded as bg
>>> test_mine = property_test(bg.minimal_presentation, examples=5, oracles="sympy")
>>> test_mine()  # as pytest would
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from .checking import Program, limits_of, subject_of
from .computing import as_firep
from .core.errors import DisagreementError, InputError
from .core.fields import FieldLike
from .core.firep import FIRep
from .core.runtime.settings import SHORTCUTS, settings
from .crosscheck.campaigns.failures import FOLDER, read_failure
from .crosscheck.registry import oracles_from
from .crosscheck.subjects import Subject
from .crosscheck.trial import trial
from .formats.scc import scc_text
from .formats.source import PathLike
from .oracles.protocol import Limits, Oracle
from .reading import read

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

__all__ = ["assert_correct", "property_test", "replay", "saved_failures"]

Oracles: TypeAlias = str | Iterable[str | Oracle] | None

# These need no other program, and take milliseconds.
_QUICK_ORACLES = ("certificate", "galois", "sympy", "slices")
_MOST_SHOWN = 100  # basis elements


def assert_correct(
    rep: FIRep,
    program: Program | None,
    *,
    oracles: Oracles = None,
    time_limit: float = 60,
    require_proof: bool = False,
    digits: int | None = None,
) -> None:
    """Raises `DisagreementError`, an AssertionError that shows the input, unless the program's answer is right.

    By default certificate, galois, sympy and slices judge it. It is a `NoVerdictError` if none can, if one that is
    named cannot, or with `require_proof` if there is only evidence. With None for the program, our own engine is
    judged. `digits` is for a program that rounds its grades to so many significant digits.

    >>> rep = FIRep.from_matrices([[1]], f_grades=[(0, 0)], g_grades=[(0, 0)])
    >>> assert_correct(rep, lambda rep: rep.f, oracles="sympy")  # doctest: +IGNORE_EXCEPTION_DETAIL
    Traceback (most recent call last):
    DisagreementError: the presentation is not minimal
    """
    __tracebackhide__ = True
    rep, limits = as_firep(rep, None), limits_of(time_limit, 4, 0)
    _require_agreement(
        subject_of(program, "auto", digits), rep, oracles or _QUICK_ORACLES, oracles is not None, limits, require_proof
    )


def _require_agreement(
    subject: Subject, rep: FIRep, oracles: Oracles, named: bool, limits: Limits, require_proof: bool
) -> None:
    __tracebackhide__ = True
    try:
        trial(subject, rep, oracles_from(oracles, subject), limits, named, require_proof).raise_for_disagreement()
    except DisagreementError as error:
        shown = "".join(scc_text([rep.f, rep.g], graded_rows=False)) if sum(rep.sizes) <= _MOST_SHOWN else repr(rep)
        raise DisagreementError(f"{error}\nThe input, over {rep.field}:\n{shown}") from None


def property_test(
    program: Program,
    *,
    field: FieldLike | SearchStrategy[FieldLike] = 2,
    inputs: SearchStrategy[FIRep] | None = None,
    examples: int = 100,
    oracles: Oracles = None,
    time_limit: float = 60,
    require_proof: bool = False,
    digits: int | None = None,
) -> Callable[[], None]:
    """A Hypothesis test of the program, which pytest runs if it is given a name that starts with `test`.

    Its inputs are FI-Reps, planted modules, bifiltrations and Rips complexes over `field`, or come from the
    strategy `inputs`. They are the same on every run, and one that fails is shrunk.
    """
    from hypothesis import HealthCheck, given
    from hypothesis import settings as hypothesis_settings

    from . import strategies

    if inputs is None:
        planted = strategies.planted_modules(field=field).map(lambda module: module.rep)
        built = strategies.bifiltrations(field=field) | strategies.rips_fireps(field=field)
        inputs = strategies.fireps(field=field) | planted | built
    chosen = oracles if oracles is None or isinstance(oracles, str) else list(oracles)

    @hypothesis_settings(
        max_examples=examples,
        deadline=None,
        derandomize=True,
        database=None,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )
    @given(inputs)
    def test(rep: FIRep) -> None:
        __tracebackhide__ = True
        assert_correct(rep, program, oracles=chosen, time_limit=time_limit, require_proof=require_proof, digits=digits)

    return test


def saved_failures(folder: PathLike) -> list[Path]:
    """The inputs in a campaign's folder or in a folder of failures, for `pytest.mark.parametrize`.

    Any file NAME.scc counts. A folder that is missing or has none is an error, for it would test nothing.
    """
    folder = Path(folder)
    if not folder.is_dir():
        raise InputError("there is no such folder of saved failures", str(folder))
    found = [path for place in (folder, folder / FOLDER) for path in sorted(place.glob("*.scc"))]
    # Where a builder was at fault, the data that it started from are the input.
    data = [path for place in (folder, folder / FOLDER) for path in sorted(place.glob("*.txt"))]
    data = [path for path in data if path.with_suffix(".json").exists()]
    if not (inputs := [path for path in found if path.with_suffix(".txt") not in data] + data):
        raise InputError("this folder has no saved failure (NAME.scc), so replaying it would test nothing", str(folder))
    return inputs


def replay(
    path: PathLike,
    program: Program | None,
    *,
    oracles: Oracles = None,
    time_limit: float = 60,
    require_proof: bool = False,
    digits: int | None = None,
) -> None:
    """As `assert_correct`, on a saved failure or on each one in a folder.

    NAME.json, if it is there, gives the field, the seed and the digits, and adds the oracle that objected. With None
    for the program, it also gives our engine and its shortcuts. No stored command is ever run.
    """
    __tracebackhide__ = True
    chosen = oracles if oracles is None or isinstance(oracles, str) else list(oracles)
    for file in saved_failures(path) if Path(path).is_dir() else [Path(path)]:
        try:
            _replay(file, program, chosen, time_limit, require_proof, digits)
        except DisagreementError as error:
            raise DisagreementError(f"{file}: {error}") from None


def _replay(
    file: Path, program: Program | None, oracles: Oracles, time_limit: float, require_proof: bool, digits: int | None
) -> None:
    __tracebackhide__ = True
    record = file.with_suffix(".json")
    if not record.exists():
        return assert_correct(
            read(file), program, oracles=oracles, time_limit=time_limit, require_proof=require_proof, digits=digits
        )
    failure = read_failure(record)
    objector = [failure.oracle] * failure.oracle.startswith(("metamorphic", "macaulay2", "singular"))
    digits = failure.digits if digits is None and program is not None else digits
    subject, limits = subject_of(program, failure.engine or "auto", digits), limits_of(time_limit, 4, failure.seed)
    with settings(threads=failure.threads or None, without=[name for name in failure.without if name in SHORTCUTS]):
        rep = read(file, field=failure.field)
        return _require_agreement(
            subject, rep, oracles or [*_QUICK_ORACLES, *objector], oracles is not None, limits, require_proof
        )
