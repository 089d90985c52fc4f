"""The entry point: it turns every error into a message and an exit status."""

from __future__ import annotations

import atexit
import gc
import io
import os
import signal
import sys
from collections.abc import Sequence

import click

from .. import BigradedError, InputError, __version__
from ..core.display.legible import printable
from . import compute, fuzz
from .console import notes
from .generate import generate_command
from .report import report_command

EXIT_BAD_INPUT, EXIT_NO_VERDICT, EXIT_INTERRUPTED, EXIT_BROKEN_PIPE = 2, 3, 130, 141


@click.group(
    commands=[
        compute.check_command,
        compute.betti_command,
        compute.minpres_command,
        compute.groebner_command,
        compute.barcodes_command,
        compute.export_command,
        fuzz.fuzz_command,
        generate_command,
        report_command,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(__version__)
def bigraded() -> None:
    """Minimal presentations and Betti numbers of 2-parameter persistence modules, checked by oracles."""


def run(arguments: Sequence[str] | None = None) -> int:
    try:
        with (
            notes(),
            bigraded.make_context("bigraded", list(sys.argv[1:] if arguments is None else arguments)) as context,
        ):
            return int(bigraded.invoke(context) or 0)
    except click.exceptions.Exit as request:
        return request.exit_code
    except click.ClickException as error:
        error.show()
        return EXIT_BAD_INPUT
    except InputError as error:
        return _failed(str(error), EXIT_BAD_INPUT)
    except BigradedError as error:
        return _failed(str(error), EXIT_NO_VERDICT)
    except MemoryError:
        return _failed("memory ran out; use a smaller input, or for points a lower --maxdist", EXIT_NO_VERDICT)
    except KeyboardInterrupt:
        return _failed("interrupted", EXIT_INTERRUPTED)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains as it exits
        return EXIT_BROKEN_PIPE
    except OSError as error:
        return _failed(str(error), EXIT_NO_VERDICT)


def _failed(message: str, status: int) -> int:
    print(f"error: {printable(message)}", file=sys.stderr)
    return status


def main() -> None:
    # Importing numba makes many objects and no garbage, and at the end the system frees all at once.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    # So that a plain `kill` removes temporary files and child processes too.
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    sys.exit(run())
