"""Turning kernels into machine code, with numba.

A kernel is a plain function that numba can also compile. It allocates nothing: its caller makes the arrays
and calls it for a bounded piece of work at a time. So kernels need no reference counting, and Python can show
progress, grow a buffer or heed Ctrl-C between two calls. Kernels avoid `while (a := ...)`, which numba mistypes.
One that Python calls takes arrays, numbers, None and tuples of these, and returns a number or None.
"""

from __future__ import annotations

import hashlib
import os
import platform
import sys
import threading
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

from .settings import NUMBA_CALLS_VARIABLE, is_set

Function = TypeVar("Function", bound=Callable[..., Any])

# Plain Python gets through this many steps in less time than machine code may take to load.
_INTERPRETED_STEPS = 200_000

_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_IS_TESTED_PLATFORM = sys.platform == "linux" and platform.machine() == "x86_64"
_ROOT = Path(__file__).resolve().parents[2]
_FOLDERS_WITH_KERNELS = ("core", "formats", "generators", "oracles")
_IMPORTED_AT = time.time_ns()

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
        return cast(Function, _native(function) if _calls_natively() else _dispatcher(function))


def compiled_for(steps: int, function: Function) -> Function:
    """The kernel in machine code, unless plain Python is through so many steps sooner."""
    return compiled(function) if worth_compiling(steps) else function


def worth_compiling(steps: int) -> bool:
    is_long = steps > _INTERPRETED_STEPS or (steps > _INTERPRETED_STEPS / 20 and _is_loaded())
    return is_long and not _jit_is_off()


def highest_bit(word: Any) -> int:
    """The position of the highest set bit of a non-zero uint64. One instruction when compiled."""
    return int(word).bit_length() - 1


def _is_loaded() -> bool:
    return _native.cache_info().currsize + _numba.cache_info().currsize > 0


def _jit_is_off() -> bool:
    return is_set("NUMBA_DISABLE_JIT") or _is_configured("DISABLE_JIT")


def _calls_natively() -> bool:
    """Only where that is tested. And it takes numba to tell which index was out of bounds."""
    needs_numba = is_set(NUMBA_CALLS_VARIABLE) or is_set("NUMBA_BOUNDSCHECK") or _is_configured("BOUNDSCHECK")
    return _IS_TESTED_PLATFORM and not needs_numba


def _is_configured(option: str) -> bool:
    """Besides its variables, numba heeds its host and a file. Without either, it need not be imported to ask."""
    return ("numba" in sys.modules or _has_numba_file()) and bool(getattr(_numba().config, option))


@cache
def _has_numba_file() -> bool:
    return os.path.exists(".numba_config.yaml")  # noqa: PTH110 - a Path raises in a folder that is closed to us


@cache
def _native(function: FunctionType) -> Any:
    from .native_code import NativeKernel

    return NativeKernel(function, source_stamp(_ROOT), _object_code)


def _object_code(function: FunctionType, arguments: tuple[Any, ...]) -> Any:
    from .object_code import object_code

    with _lock:
        jitted = _jitted(function, no_cpython_wrapper=True)
    return object_code(jitted, arguments)


@cache
def _dispatcher(function: FunctionType) -> Any:
    from .code_cache import KernelCache, cached

    return cached(_jitted(function, nogil=True), KernelCache, source_stamp(_ROOT))


def _jitted(function: FunctionType, **options: bool) -> Any:
    numba = _numba()
    while _unregistered:
        numba.extending.register_jitable(forceinline=True, **_OPTIONS)(_unregistered.pop())
    return numba.njit(function, no_cfunc_wrapper=True, **options, **_OPTIONS)


@cache
def source_stamp(root: Path) -> str:
    """Changes with any file that defines a kernel or a kernel's data, and with those beside this one.

    If one has changed while this process runs, as in an upgrade, the code in memory may be the old. Then the stamp
    is this process's own, or the old code would be kept as the new.
    """
    digest = hashlib.sha256()
    for folder in _FOLDERS_WITH_KERNELS:
        for path in sorted((root / folder).rglob("*.py")):
            source = path.read_bytes()
            if b"@kernel" in source or b"NamedTuple" in source or path.parent.name == "runtime":
                digest.update(source)
                if _IMPORTED_AT < path.stat().st_ctime_ns <= time.time_ns():
                    digest.update(str(_IMPORTED_AT).encode())
    return digest.hexdigest()[:12]


@cache
def _numba() -> Any:
    import numba
    import numba.extending
    from numba.cpython.unsafe.numbers import leading_zeros

    numba.extending.overload(highest_bit, jit_options={"forceinline": True, **_OPTIONS}, strict=False)(
        lambda word: lambda word: 63 - numba.int64(leading_zeros(word))
    )
    return numba
