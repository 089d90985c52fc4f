"""How a result is computed, as opposed to what it is: the number of threads, and which shortcuts are taken."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from numbers import Integral
from typing import Literal, TypeAlias, get_args

from ..errors import InputError

Shortcut: TypeAlias = Literal[
    "scanner",
    "printer",
    "hashed-ranks",
    "lunes",
    "apparent-pairs",
    "forests",
    "local-pairs",
    "leading-columns",
    "forms",
    "duplicates",
    "postponing",
]
SHORTCUTS: tuple[Shortcut, ...] = get_args(Shortcut)

# More threads than this only wait for memory.
_MOST_BY_DEFAULT = 8

_threads: ContextVar[int | None] = ContextVar("threads", default=None)
_without: ContextVar[frozenset[str]] = ContextVar("without", default=frozenset())


@contextmanager
def settings(*, threads: int | None = None, without: str | Iterable[str] | None = None) -> Iterator[None]:
    """Within the block, use so many threads, and do without the named shortcuts, or without "all".

    Results are the same for any number of threads. Without a shortcut they are isomorphic, and slower to come.

    >>> import bigraded as bg
    >>> with settings(threads=1, without="local-pairs"):
    ...     bg.betti_numbers(bg.read("examples/projective_plane.scc")).totals
    (9, 8, 0)
    """
    if threads is not None and not (isinstance(threads, Integral) and 1 <= threads <= 1024):
        raise InputError(f"the number of threads must be from 1 to 1024, not {threads!r}")
    names = {name.strip() for name in (without.split(",") if isinstance(without, str) else without or ())} - {""}
    if unknown := sorted(names - {*SHORTCUTS, "all"}):
        raise InputError(f"there is no shortcut {unknown[0]!r}; choose from {', '.join(SHORTCUTS)}, or all")
    threads_token = _threads.set(int(threads) if threads else _threads.get())
    without_token = _without.set(
        _without.get() if without is None else frozenset(SHORTCUTS if "all" in names else names)
    )
    try:
        yield
    finally:
        _threads.reset(threads_token)
        _without.reset(without_token)


def takes(shortcut: Shortcut) -> bool:
    return shortcut not in _without.get()


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def are_threads_named() -> bool:
    return _threads.get() is not None


def thread_count() -> int:
    return _threads.get() or min(cores(), _MOST_BY_DEFAULT)
