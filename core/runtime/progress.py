"""Long work reports how far it is to whoever is watching. By default nobody is."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import TypeAlias

Report: TypeAlias = Callable[[int], None]

# Given a stage's title and its number of steps (0 if unknown), it gives the function to tell of steps done.
Watcher: TypeAlias = Callable[[str, int], AbstractContextManager[Report]]

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


def stage(title: str, total: int = 0) -> AbstractContextManager[Report]:
    watcher = _watcher.get()
    return watcher(title, total) if watcher else nullcontext(lambda done: None)


def unwatched() -> AbstractContextManager[None]:
    """For work whose many small stages would say nothing."""
    return watched_by(None)


@contextmanager
def watched_by(watcher: Watcher | None) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)
