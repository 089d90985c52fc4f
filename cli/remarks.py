"""Tells a person at a terminal what the defaults made of a file, and what a verdict leaves open."""

from __future__ import annotations

import logging
import sys

from .. import CheckReport, FIRep

logger = logging.getLogger("bigraded")


def say_what_was_built(rep: FIRep) -> None:
    """Describes the complex, since a forgotten -H or --function gives a plausible answer to another question."""
    if rep.recipe and rep.recipe.guesswork and sys.stderr.isatty():
        logger.info("%s", rep.recipe.guesswork)


def say_how_to_check_the_building(rep: FIRep, report: CheckReport) -> None:
    is_unchecked = report.proved and not any(result.checked_building for result in report.oracles)
    if is_unchecked and rep.recipe and sys.stderr.isatty():
        from ..oracles.slices.survey import SLICERS

        if rep.recipe.datatype in SLICERS:
            logger.info("--oracle certificate,slices checks the building too; it needs GUDHI: pip install gudhi")
