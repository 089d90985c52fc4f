"""Digests of the code on trial, so that the outcomes of an earlier version never pass for those of this one."""

from __future__ import annotations

import hashlib
import inspect
import lzma
import shutil
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from ..subjects import Command, Function, Subject

# Other files among a command's words may be its logs.
_SCRIPTS = {".py", ".sh", ".jl", ".r", ".m2", ".sing", ".sage", ".pl", ".rb", ".js", ".jar"}

# Journals of version 1 hash the source of the generators of 0.1.0 before the program's, so that text is kept.
_PREFIX = Path(__file__).with_name("digest-prefix.xz")


@cache
def our_digest() -> str:
    """Of our engines and generators."""
    root = Path(__file__).resolve().parents[2]
    sources = (path for folder in ("generators", "core") for path in sorted((root / folder).rglob("*.py")))
    return _digest(path.read_bytes() for path in sources)


def program_digest(program: Subject) -> str:
    """What a program loads in turn is not seen."""
    return _digest([lzma.decompress(_PREFIX.read_bytes()), *_code(program)])


def _digest(pieces: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(pieces)).hexdigest()[:12]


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
