"""Telling from a file's first line what it holds."""

from __future__ import annotations

import logging
from dataclasses import replace

from ..core.betti import BettiNumbers
from ..core.errors import InputError
from ..core.fields import Field
from ..core.matrix import GradedMatrix
from .envelope import is_document, read_document
from .flags import Flags, is_flag
from .images.channels import is_stored_image, read_stored_image
from .own.documents import betti_from, is_betti_csv, read_betti_csv
from .rivet.inputs import Content, old_style, read_rivet
from .rivet.output import is_barcodes, is_rivet_output, read_rivet_output
from .scc.chains import ChainFile, matrices_of
from .scc.generator_lines import Generators
from .scc.scc2020 import is_scc, read_scc
from .scc.sums import is_sum, read_sum
from .source import Source
from .tables.headings import is_title, skip_title


def read_content(source: Source, given: Flags) -> tuple[Content | BettiNumbers, Flags]:
    """Any input, or stored Betti numbers; and the flags that hold for it."""
    if is_stored_image(source, given):
        return read_stored_image(source, given), given
    if source.is_npy:
        return read_rivet(source, given)
    content = read_marked(source)
    if isinstance(content, ChainFile) and content.some_syzygies:
        logging.getLogger("bigraded").warning("only some of the summands list syzygies, so those are left out")
    return read_rivet(source, given) if content is None else (content, given)


def read_marked(source: Source) -> ChainFile | BettiNumbers | None:
    """None if it can only be one of RIVET's kinds of input."""
    if (source.peek() or "").startswith("Betti numbers over "):
        raise source.error("this table is for people to read; to store Betti numbers, use --format json or csv")
    skip_titles(source)
    if is_scc(source.peek() or ""):
        return read_scc(source)
    if is_sum(source.peek() or ""):
        return read_sum(source)
    if is_rivet_output(source):
        return read_rivet_output(source).content
    if is_betti_csv(source):
        return read_betti_csv(source)[0].betti
    if is_document(source):
        kind, content = read_document(source)
        if kind != "betti":
            raise InputError(f"this is a stored result ({kind}), not an input; open it with bigraded.load")
        return betti_from(content)
    if is_barcodes(source):
        raise source.error("these are barcodes, not an input; open them with bigraded.load")
    return None


def skip_titles(source: Source) -> None:
    """Text above the line that tells the kind of file. A bare table's titles are told from its header later."""
    for count, text in enumerate(source.upcoming()):
        if is_scc(text) or is_sum(text) or is_flag(text) or old_style(text) or text == "x-grades":
            for _ in range(count):
                skip_title(source)
            return
        if not is_title(text):
            return


def directed(chain: ChainFile, flags: Flags) -> ChainFile:
    """With the flags' directions and labels, where they give any."""
    x, y = (
        own if said is None else said for own, said in zip(chain.reverse, (flags.xreverse, flags.yreverse), strict=True)
    )
    return replace(chain, reverse=(x, y), labels=(flags.xlabel or "", flags.ylabel or ""))


def stored_blocks(chain: ChainFile) -> list[Generators]:
    """The two blocks of a stored presentation or the three of a resolution, the generators last."""
    chain = chain.with_syzygies()
    count, blocks = len(chain.sizes), chain.blocks
    # multipers has a 0 for each dimension below the module's, and no block above the last that it needs.
    is_padded = chain.top_dimension is not None or (count > 3 and chain.sizes[-2:] == [0, 0])
    if len(blocks) < count and chain.sizes[-1]:
        blocks = []
    elif chain.degree is not None and not any(chain.sizes[count - chain.degree :]):
        blocks = blocks[: count - chain.degree]
    elif is_padded and chain.lowest is not None:
        blocks = [Generators.none()] * (chain.lowest == 0) + blocks[: chain.lowest + 1]
    elif count > 2 and chain.sizes[-1] == 0:
        blocks = blocks[: count - 1]
    if len(blocks) not in (2, 3):
        sizes = " ".join(map(str, chain.sizes))
        raise InputError(f"the block sizes are `{sizes}`; a presentation has `R G 0` and a resolution `S R G 0`")
    return blocks


def stored_maps(chain: ChainFile, field: Field) -> list[GradedMatrix]:
    """The one map of a stored presentation or the two of a resolution, the presentation last."""
    return matrices_of(stored_blocks(chain), chain, field)
