"""What a measurement depends on besides its input: the machine, the versions and the code."""

from __future__ import annotations

import hashlib
import platform
from contextlib import suppress
from functools import cache
from importlib import import_module, metadata
from pathlib import Path
from typing import Any

from ...core.runtime.settings import cores

_PACKAGES = ("bigraded", "numpy", "numba", "sympy")


def hardware() -> dict[str, Any]:
    import psutil

    return {
        "processor": _processor(),
        "cores": cores(),
        "memory": int(psutil.virtual_memory().total),
        "system": f"{platform.system()} {platform.machine()}",
    }


def _processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text("utf-8", "replace").splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def versions() -> dict[str, str]:
    return {**{name: metadata.version(name) for name in _PACKAGES}, "Python": platform.python_version()}


@cache
def code_of(*folders: str) -> str:
    """Returns a digest of the source in these folders of bigraded, and of the versions of Python and the packages."""
    hashed = hashlib.sha256(repr(versions()).encode())
    for folder in folders:
        root = Path(str(import_module(f"bigraded.{folder}").__file__)).parent
        for path in sorted([*root.rglob("*.py"), *root.rglob("*.jinja")]):
            hashed.update(path.read_bytes())
    return hashed.hexdigest()[:12]


def our_code() -> str:
    return code_of("core", "formats", "generators")


def file_digest(path: str | Path | None) -> str:
    """Returns a short SHA-256 digest of a file, or an empty string if it cannot be read."""
    with suppress(OSError), Path(path or "").open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()[:12]
    return ""
