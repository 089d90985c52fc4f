"""Macaulay2 and Singular as oracles: scripts for them, and what their output says of a claim."""

from .answers import SystemAnswer
from .oracle import RecordedOutput, SystemOracle
from .output import UnexpectedOutputError, read_output
from .routes import ROUTES, Route
from .running import run_route
from .scripts import script

__all__ = [
    "ROUTES",
    "RecordedOutput",
    "Route",
    "SystemAnswer",
    "SystemOracle",
    "UnexpectedOutputError",
    "read_output",
    "run_route",
    "script",
]
