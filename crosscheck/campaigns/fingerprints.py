"""A digest of the code on trial, so that the outcomes of an earlier version never pass for those of this one."""

from __future__ import annotations

import hashlib
import inspect
import shutil
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ...core import engines
from ...generators import catalogue
from ..subjects import Command, Function, Subject

# Other files among a command's words may be its logs.
_SCRIPTS = {".py", ".sh", ".jl", ".r", ".m2", ".sing", ".sage", ".pl", ".rb", ".js", ".jar"}


def code_digest(program: Subject | None) -> str:
    """Of the generators, and of our engines or else the program. What a program loads in turn is not seen."""
    digest = hashlib.sha256()
    for piece in _code(program):
        digest.update(piece)
    return digest.hexdigest()[:12]


def _code(program: Subject | None) -> Iterator[bytes]:
    for module in [catalogue] if program else [catalogue, engines]:
        yield from (path.read_bytes() for path in sorted(Path(inspect.getfile(module)).parent.rglob("*.py")))
    if isinstance(program, Command):
        scripts = [word for word in program.words[1:] if Path(word).suffix.lower() in _SCRIPTS]
        for name in [shutil.which(program.words[0]) or "", *scripts]:
            with suppress(OSError):
                yield Path(name).read_bytes()
    if isinstance(program, Function):
        function = inspect.unwrap(getattr(program.function, "func", program.function))
        code = getattr(function, "__code__", None) or getattr(type(function).__call__, "__code__", None)
        if code is not None:
            constants = [c for c in code.co_consts if isinstance(c, int | float | str)]
            yield code.co_code + ascii((code.co_names, constants)).encode()
