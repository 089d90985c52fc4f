"""Digests of the code on trial, so that the outcomes of an earlier version never pass for those of this one."""

from __future__ import annotations

import hashlib
import inspect
import shutil
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from ..subjects import Command, Function, Subject

# Other files among a command's words may be its logs.
_SCRIPTS = {".py", ".sh", ".jl", ".r", ".m2", ".sing", ".sage", ".pl", ".rb", ".js", ".jar"}

# Earlier releases wrote shorter digests of programs, made in another way.
_LENGTH = 16


@cache
def our_digest() -> str:
    """Returns a hash of the source of our engines and generators."""
    root = Path(__file__).resolve().parents[2]
    sources = (path for folder in ("generators", "core") for path in sorted((root / folder).rglob("*.py")))
    return _digest(path.read_bytes() for path in sources)


def program_digest(program: Subject) -> str:
    """Returns a hash of a program's executable, scripts or bytecode. What those load in turn is not covered."""
    return _digest(_code(program))


def is_comparable(digest: str) -> bool:
    return len(digest) == _LENGTH


def _digest(pieces: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(pieces)).hexdigest()[:_LENGTH]


def _code(program: Subject) -> Iterator[bytes]:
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
