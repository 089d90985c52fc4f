"""A page as one HTML file, which needs no other file, no script and no network."""

from __future__ import annotations

import base64
from collections.abc import Iterator, Mapping
from pathlib import Path

from ...core.display.legible import printable
from .model import Page


def html(page: Page, svgs: Mapping[str, bytes]) -> Iterator[str]:
    """Renders a report's page as lines of HTML. `svgs` maps the name of each figure to its SVG file."""
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    images = {name: base64.b64encode(svg).decode() for name, svg in svgs.items()}
    text = environment.get_template("page.jinja").render(page=page, images=images)
    return (printable(line) + "\n" for line in text.split("\n"))
