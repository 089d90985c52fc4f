"""The one place that knows numba.

A kernel is a plain function that numba can also compile. It allocates nothing: its caller makes the arrays
and calls it for a bounded piece of work at a time. So kernels need no reference counting, and Python can show
progress, grow a buffer or heed Ctrl-C between two calls. Kernels avoid `while (a := ...)`, which numba mistypes.
"""

from __future__ import annotations

import hashlib
import logging
import os
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

# Plain Python gets through this many steps in less time than numba takes to load.
_INTERPRETED_STEPS = 200_000

_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_FOLDERS_WITH_KERNELS = ("core", "formats", "generators", "oracles")

_unregistered: list[Callable[..., Any]] = []
_lock = threading.Lock()


def kernel(function: Function) -> Function:
    """Marks a function as one that compiled code may call. It stays a plain function."""
    _unregistered.append(function)
    return function


def compiled(function: Function) -> Function:
    """The kernel in machine code, from the cache on disk if it is there."""
    if _jit_is_off():
        return function
    with _lock:
        return cast(Function, _dispatcher(function))


def worth_compiling(steps: int) -> bool:
    is_loaded = _numba.cache_info().currsize > 0
    return steps > _INTERPRETED_STEPS / (20 if is_loaded else 1) and not _jit_is_off()


def highest_bit(word: Any) -> int:
    """The position of the highest set bit of a non-zero uint64. One instruction when compiled."""
    return int(word).bit_length() - 1


def _jit_is_off() -> bool:
    return os.environ.get("NUMBA_DISABLE_JIT", "0") != "0"


@cache
def _dispatcher(function: FunctionType) -> Any:
    numba = _numba()
    while _unregistered:
        numba.extending.register_jitable(forceinline=True, **_OPTIONS)(_unregistered.pop())
    # numba names its cache files after the function, and watches only the file that defines it.
    stamped = FunctionType(function.__code__, function.__globals__, function.__name__)
    stamped.__qualname__ = f"{function.__name__}_{source_stamp(Path(__file__).resolve().parents[2])}"
    try:
        dispatcher = numba.njit(stamped, cache=True, nogil=True, **_OPTIONS)
    except RuntimeError:  # no folder for the cache can be written
        return numba.njit(stamped, nogil=True, **_OPTIONS)
    # Before it loads from the cache, numba imports its whole compiler, which takes as long as all other starting
    # up. Code that allocates nothing links without it, and compiling does its own imports.
    load = dispatcher._cache.load_overload
    dispatcher._cache.load_overload = lambda signature, context: load(signature, _Unrefreshed(context))
    return dispatcher


class _Unrefreshed:
    """A numba target context whose `refresh` does nothing."""

    def __init__(self, context: Any) -> None:
        self._context = context

    def refresh(self) -> None:
        pass

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)


@cache
def source_stamp(root: Path) -> str:
    """Changes with any file that defines a kernel or a kernel's data, and with numba's bounds checking."""
    digest = hashlib.sha256(os.environ.get("NUMBA_BOUNDSCHECK", "").encode())
    for folder in _FOLDERS_WITH_KERNELS:
        for path in sorted((root / folder).rglob("*.py")):
            source = path.read_bytes()
            if b"@kernel" in source or b"NamedTuple" in source:
                digest.update(source)
    return digest.hexdigest()[:12]


@cache
def _numba() -> Any:
    import numba
    import numba.extending
    from numba.core import event
    from numba.cpython.unsafe.numbers import leading_zeros

    numba.extending.overload(highest_bit, jit_options={"forceinline": True, **_OPTIONS}, strict=False)(
        lambda word: lambda word: 63 - numba.int64(leading_zeros(word))
    )

    class Announcer(event.Listener):  # type: ignore[misc]
        def on_start(self, compilation: Any) -> None:
            if compilation.data["dispatcher"].py_func.__module__.startswith("bigraded."):
                _announce_compilation()

        def on_end(self, compilation: Any) -> None:
            pass

    event.register("numba:compile", Announcer())
    return numba


@cache
def _announce_compilation() -> None:
    logging.getLogger("bigraded").info("compiling the fast routines, which takes under a minute; later runs reuse them")
