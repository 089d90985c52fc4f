"""Refusing a job that cannot fit, before it is allocated."""

from __future__ import annotations

from pathlib import Path

from .errors import TooLargeError

# Asking costs an import, which small jobs are spared.
_ALWAYS_FITS = 64 * 2**20

# The limit and the use of this process's container, under cgroups v2 and v1.
_CGROUP_FILES = (
    ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory.stat", "anon"),
    ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "/sys/fs/cgroup/memory/memory.stat", "total_rss"),
)


def available_memory() -> int:
    """Bytes that can still be allocated, within the container's limit if there is one."""
    import psutil

    available = int(psutil.virtual_memory().available)
    for limit, statistics, used in _CGROUP_FILES:
        try:
            counters = dict(line.split() for line in Path(statistics).read_text().splitlines())
            available = min(available, int(Path(limit).read_text()) - int(counters[used]))
        except (OSError, ValueError, KeyError):  # no such hierarchy, or no limit ("max")
            continue
    return available


def require_memory(size: float, job: str, advice: str) -> None:
    if size > _ALWAYS_FITS and size > (available := available_memory()):
        raise TooLargeError(
            f"{job} needs about {size / 1e9:,.1f} GB of memory, and {available / 1e9:,.1f} GB is available; {advice}"
        )
