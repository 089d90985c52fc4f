"""When a command has to compile, a second process compiles the engine for it, until the command ends."""

import atexit
import sys
from contextlib import suppress

from ..core.runtime.settings import thread_count


def start() -> None:
    import subprocess

    if thread_count() > 1:
        with suppress(OSError):  # the command then compiles it all by itself
            quiet = subprocess.DEVNULL
            child = subprocess.Popen([sys.executable, "-Pm", __name__], stdin=quiet, stdout=quiet, stderr=quiet)
            atexit.register(child.kill)


if __name__ == "__main__":
    from .. import check, generate

    check(generate.mesh(12), engine="compiled", oracles="certificate")
