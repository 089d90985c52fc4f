"""Running the command line inside the test process."""

import contextlib
import io
import json
from dataclasses import dataclass
from pathlib import Path

from bigraded.cli.main import run

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def bigraded(*arguments, may_crash=False):
    """A crash exits with 3, as a missing verdict does, so it fails the test here unless it is expected."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = run([str(argument) for argument in arguments])
    assert may_crash or "bigraded failed unexpectedly" not in err.getvalue(), err.getvalue()
    return Outcome(status, out.getvalue(), err.getvalue())
