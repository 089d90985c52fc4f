"""Refusing a job that cannot fit, before it is allocated."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ..errors import TooLargeError
from .settings import MEMORY_VARIABLE, stated_memory

# Asking costs an import, which small jobs are spared.
_ALWAYS_FITS = 64 * 2**20

_MEMBERSHIP, _CGROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")

# For cgroups v2 and v1, by controller: the folder, the file with the limit, and the counter of memory in use.
_HIERARCHIES = {"": ("", "memory.max", "anon"), "memory": ("memory", "memory.limit_in_bytes", "total_rss")}


HOW_TO_OVERRULE = (
    f"If more is available, give it in GiB to --available-memory, settings(available_memory=) or {MEMORY_VARIABLE}"
)


def available_memory() -> float:
    """Returns the bytes that can still be allocated, within the limits of a container, a batch job or `ulimit -v`."""
    if (stated := stated_memory()) is not None:
        return stated * 2**30
    import psutil

    rooms = [psutil.virtual_memory().available, *_room_in_cgroups()]
    if hasattr(psutil, "RLIMIT_AS") and (limit := psutil.Process().rlimit(psutil.RLIMIT_AS)[0]) > 0:
        rooms.append(limit - psutil.Process().memory_info().vms)
    return max(0, int(min(rooms)))


def _room_in_cgroups() -> Iterator[int]:
    """Yields the free bytes in this process's control group and in each above it, since any may have the limit."""
    try:
        memberships = [line.split(":", 2) for line in os.fsdecode(_MEMBERSHIP.read_bytes()).splitlines()]
    except OSError:
        return
    for _, controllers, group in memberships:
        for controller in _HIERARCHIES.keys() & controllers.split(","):
            root, limit, used = _HIERARCHIES[controller]
            for folder in (Path(group.lstrip("/")), *Path(group.lstrip("/")).parents):
                with suppress(OSError, ValueError, KeyError):  # not visible from here, or no limit ("max")
                    place = _CGROUPS / root / folder
                    counters = dict(line.split() for line in (place / "memory.stat").read_text("ascii").splitlines())
                    yield int((place / limit).read_text("ascii")) - int(counters[used])


def require_memory(size: float, job: str, advice: str) -> None:
    if size > _ALWAYS_FITS and size > (available := available_memory()):
        raise TooLargeError(
            f"{job} needs about {size / 1e9:,.2f} GB of memory, and {available / 1e9:,.2f} GB is available; {advice}. "
            + HOW_TO_OVERRULE
        )
