"""What the command line needs beyond the public names. It reaches the other folders only through here."""

from __future__ import annotations

from .core.betti import BettiNumbers
from .core.engines import EngineName
from .core.progress import Report, stage, watched_by
from .core.settings import SHORTCUTS
from .formats.atomic import require_writable, write_atomically
from .formats.documents import document, json_text
from .formats.flags import BIFILTRATIONS, DATATYPES, Flags
from .formats.rivet_output import read_lines
from .formats.source import open_source
from .reports.terminal import printable

__all__ = [
    "BIFILTRATIONS",
    "DATATYPES",
    "SHORTCUTS",
    "EngineName",
    "Flags",
    "Report",
    "document",
    "json_text",
    "open_source",
    "printable",
    "read_lines",
    "require_writable",
    "watched_by",
    "write_atomically",
    "write_picture",
]


def write_picture(betti: BettiNumbers, path: str, format: str) -> None:
    from .core.display.pictures import betti_picture

    with stage("drawing"):
        write_atomically(path, [betti_picture(betti, format)])
