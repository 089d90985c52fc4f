"""Tells whether GUDHI can be used, and reads barcodes from its complexes. Times are exact in its float64."""

from __future__ import annotations

from importlib.util import find_spec
from typing import Any

import numpy as np

from ...core.fields import Field
from .barcodes import Barcode
from .paths import NEVER

# GUDHI takes primes up to 46337, but for every barcode it spends p² steps on a table of inverses.
_LARGEST_PRIME = 2000


def obstacle(field: Field) -> str | None:
    """Returns why GUDHI cannot be used, or None if it can."""
    if not 0 < field.characteristic <= _LARGEST_PRIME:
        return f"GUDHI is used only for primes up to {_LARGEST_PRIME}"
    return None if find_spec("gudhi") else "GUDHI is not installed (pip install gudhi)"


def working_on(data: str) -> str:
    import gudhi

    return f"GUDHI {gudhi.__version__}, working on the {data} themselves"


def barcode_of(complex_: Any, degree: int) -> Barcode:
    """Returns the barcode of a GUDHI complex whose persistence has been computed."""
    bars = np.reshape(complex_.persistence_intervals_in_dimension(degree), (-1, 2))
    return Barcode.of(*np.minimum(bars, NEVER).astype(np.int64).T)
