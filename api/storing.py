"""Writing inputs and results, and opening results again."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from .computing import MinimalPresentation
from .core.betti import BettiNumbers
from .core.certificate import Certificate
from .core.errors import InputError
from .core.fields import Field, FieldLike
from .core.firep import FIRep
from .core.results import Barcode, Cycle, Presentation, Resolution
from .crosscheck.verdict import CheckReport, check_document, check_from
from .formats.atomic import write_atomically
from .formats.envelope import is_document, json_text, read_document
from .formats.files import directed, read_content, stored_blocks, stored_maps
from .formats.flags import Flags
from .formats.own import documents
from .formats.own.certificates import certificate_bytes, is_certificate, read_certificate
from .formats.rivet import output as rivet_output
from .formats.scc.chains import ChainFile, traced
from .formats.scc.multipers import hint_at_multipers, multipers_text
from .formats.scc.scc2020 import firep_text, mpfree_text, resolution_firep_text, scc_text
from .formats.source import PathLike, Source, open_source
from .reports import terminal

Writable: TypeAlias = FIRep | Presentation | Resolution | BettiNumbers | Certificate | CheckReport | tuple[Barcode, ...]
Stored: TypeAlias = (
    Presentation
    | Resolution
    | BettiNumbers
    | Certificate
    | CheckReport
    | tuple[Barcode, ...]
    | tuple[Cycle, ...]
    | dict[str, Any]
)

_BY_SUFFIX = {".csv": "csv", ".firep": "firep", ".m2": "macaulay2", ".sing": "singular"}


def write(thing: Writable, path: PathLike, format: str | None = None) -> None:
    """Writes a file whole or not at all, compressed if its name ends in .gz.

    The formats, with the default first. The suffixes .csv, .firep, .m2 and .sing choose theirs.

    FIRep: scc, firep, mpfree or multipers (scc as they read it), or a route of Macaulay2 or Singular
    Presentation: scc, firep, multipers, rivet, cycles
    Resolution: scc, firep, multipers
    BettiNumbers: json, csv, rivet, table
    CheckReport: json, table
    Certificate: certificate
    the result of `barcodes`: rivet

    >>> import bigraded as bg, tempfile
    >>> result = bg.minimal_presentation(bg.read("examples/projective_plane.scc"), field=3)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write(result, f"{folder}/plane.scc")
    ...     load(f"{folder}/plane.scc").betti == result.betti
    True
    """
    format = format or format_by_suffix(path)
    write_atomically(path, text_of(thing, format))
    if format in (None, "scc") and isinstance(thing, FIRep | Presentation | Resolution):
        hint_at_multipers(thing, 'format="multipers"')


def format_by_suffix(path: PathLike) -> str | None:
    return _BY_SUFFIX.get(Path(str(path).removesuffix(".gz")).suffix)


def text_of(thing: Writable, format: str | None, hilbert: bool = False) -> Iterator[Any]:
    """Its pieces are text, except for a certificate."""
    texts = _texts(thing, hilbert)
    if isinstance(thing, FIRep) and format and format not in texts:
        from .oracles.algebra_systems import ROUTES, script

        texts |= {route: lambda: iter([script(thing, format)]) for route in ROUTES}
    if format is not None and format not in texts:
        raise InputError(f"a {type(thing).__name__} cannot be written as {format}; choose {', '.join(texts)}")
    text: Iterator[Any] = texts[format or next(iter(texts))]()
    return text


def _texts(thing: Writable, hilbert: bool) -> dict[str, Any]:
    if isinstance(thing, FIRep):
        return {
            "scc": lambda: scc_text([thing.f, thing.g], graded_rows=False),
            "firep": lambda: firep_text(thing.f, thing.g),
            "mpfree": lambda: mpfree_text(thing.f, thing.g),
            "multipers": lambda: multipers_text(thing),
        }
    if isinstance(thing, Presentation):
        return {
            "scc": lambda: scc_text([thing.matrix], graded_rows=True),
            "firep": lambda: firep_text(thing.matrix, thing.matrix.zero_after()),
            "multipers": lambda: multipers_text(thing),
            "rivet": lambda: rivet_output.presentation_text(thing.matrix),
            "cycles": lambda: _cycles_text(thing),
        }
    if isinstance(thing, Resolution):
        return {
            "scc": lambda: scc_text([thing.syzygies, thing.presentation.matrix], graded_rows=True),
            "firep": lambda: resolution_firep_text(thing.syzygies, thing.presentation.matrix),
            "multipers": lambda: multipers_text(thing),
        }
    if isinstance(thing, BettiNumbers):
        return {
            "json": lambda: json_text(documents.betti_document(thing, hilbert)),
            "csv": lambda: documents.betti_csv(thing, hilbert),
            "rivet": lambda: rivet_output.betti_text(thing),
            "table": lambda: terminal.betti_table(thing, hilbert),
        }
    if isinstance(thing, CheckReport):
        return {
            "json": lambda: json_text(check_document(thing)),
            "table": lambda: terminal.check_table(thing),
        }
    if isinstance(thing, Certificate):
        return {"certificate": lambda: certificate_bytes(thing)}
    if isinstance(thing, tuple) and all(isinstance(item, Barcode) for item in thing):
        return {"rivet": lambda: rivet_output.barcodes_text(thing)}
    raise InputError(f"a {type(thing).__name__} cannot be written; for a matrix, write FIRep.presented_by(matrix)")


def _cycles_text(presentation: Presentation) -> Iterator[str]:
    if not isinstance(presentation, MinimalPresentation):
        presentation = MinimalPresentation(presentation.matrix, presentation.cycles)
    return json_text(documents.cycles_document(presentation.generators, presentation.matrix.field))


def load(path: PathLike, *, field: FieldLike | None = None) -> Stored:
    """Opens a result that bigraded, RIVET or mpfree wrote, as the object that was written.

    A stored presentation is taken to be minimal; `check` can tell. `field` is for files that name none.
    A document with no class of its own, such as the size of a Gröbner basis, comes back as a dict.
    """
    with open_source(path) as source:
        if is_certificate(source):
            return read_certificate(source)
        if not source.is_npy and is_document(source):
            kind, content = read_document(source)
            readers: dict[str, Any] = {
                "betti": documents.betti_from,
                "cycles": documents.cycles_from,
                "check": check_from,
            }
            stored: Stored = readers.get(kind, dict)(content)
            return stored
        if not source.is_npy and rivet_output.is_barcodes(source):
            return rivet_output.read_barcodes(source)
        return _load_module(source, field)


def _load_module(source: Source, field: FieldLike | None) -> Stored:
    content, flags = read_content(source, Flags())
    if isinstance(content, BettiNumbers):
        return content
    if not isinstance(content, ChainFile):
        raise InputError("this is an input and not a result; open it with bigraded.read")
    blocks = stored_blocks(content)
    maps = stored_maps(directed(content, flags), content.field or Field.of(field or 2))
    maps = [replace(matrix, is_result=True) for matrix in maps]
    with traced(f=blocks[0], g=blocks[1]):
        FIRep(maps[0], maps[1] if len(maps) == 2 else maps[0].zero_after())  # which validates them
    presentation = MinimalPresentation(maps[-1], degree=content.degree)
    return Resolution(presentation, maps[0]) if len(maps) == 2 else presentation
