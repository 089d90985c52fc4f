"""Checks that two homogeneous matrices form an FI-Rep, which means that g∘f = 0.

The kernel runs as plain Python, on lists, where the input is small or its field needs Python's numbers.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from .arrays import Array
from .errors import ColumnError
from .matrix import GradedMatrix
from .runtime.jit import compiled, kernel, worth_compiling
from .runtime.memory import require_memory
from .runtime.threads import run_together, spans
from .sparse import BATCH, SparseColumns

_BYTES_IN_LISTS = 60  # the memory that one entry takes in Python lists


def require_zero_composite(f: GradedMatrix, g: GradedMatrix) -> None:
    if g.terms == 0:
        return
    field, prime = f.field, f.field.characteristic
    is_large = field.fits_word and worth_compiling(f.terms * (1 + g.terms // g.shape[1]))
    if not is_large:
        require_memory(_BYTES_IN_LISTS * (f.terms + g.terms), f"working over {field}", "use a prime below 2³¹")
    search = compiled(_first_non_cycle) if is_large else _first_non_cycle
    left, right = (
        m.columns.for_numba(prime) if is_large else SparseColumns(*(a.tolist() for a in m.columns)) for m in (f, g)
    )
    faults: list[int] = []

    def worker(span: range) -> Iterator[int]:
        sums: Any = np.zeros(g.shape[0], np.int64) if is_large else [0] * g.shape[0]
        for first in span[::BATCH]:
            last = min(first + BATCH, span.stop)
            if (column := search(left, right, prime, sums, (first, last))) >= 0:
                faults.append(column)
                return
            yield last - first

    run_together("checking that g∘f = 0", f.shape[1], [worker(span) for span in spans(f.shape[1])])
    if faults:
        advice = "" if prime == 2 else " (outside GF(2) a boundary needs its signs, as in 0:-1)"
        fault = f"the boundary of its boundary is not zero over {field}, so this is no chain complex; "
        raise ColumnError(f"{fault}check its indices and the field{advice}", "f", min(faults))


@kernel
def _first_non_cycle(f: SparseColumns, g: SparseColumns, prime: int, sums: Array, span: tuple[int, int]) -> int:
    """Returns the first column of f in `span` that g does not send to zero, or -1. `sums` must start as zeros."""
    for column in range(span[0], span[1]):
        non_zero = 0
        for entry in range(f.starts[column], f.starts[column + 1]):
            middle = f.rows[entry]
            for inner in range(g.starts[middle], g.starts[middle + 1]):
                before = sums[g.rows[inner]]
                if prime == 2:
                    after = before ^ 1
                else:
                    after = before + f.values[entry] * g.values[inner]
                    if prime:
                        after %= prime
                sums[g.rows[inner]] = after
                non_zero += int(after != 0) - int(before != 0)
        if non_zero:
            return column
    return -1
