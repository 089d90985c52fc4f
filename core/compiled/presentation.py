"""The stages in order, from an FI-Rep to a minimal presentation. Each keeps the module up to isomorphism."""

from __future__ import annotations

from dataclasses import replace

from ..arrays import Int64s
from ..runtime import progress
from .columns import Matrix, fixed
from .cycles import complete_cycles
from .forests import without_redundant_edges
from .kernel import Kernel, find_kernel, in_coordinates
from .local_pairs import find_local_pairs, shortcut_pairs
from .substitution import substitute
from .sweep import needed_columns


def minimal_presentation(f: Matrix, g: Matrix, cycles: bool) -> tuple[Matrix, Int64s, Matrix | None]:
    """The relations, the grades of the generators in colex order, and on request the generators as cycles."""
    with progress.stage("semi-minimal presentation"):
        semi_minimal, survivors, kernel = _semi_minimal(f, g)
    with progress.stage("minimising"):  # MinimizePres is the cancelling of local pairs once more
        pairs = find_local_pairs(semi_minimal, kernel.basis.grades)
        relations, _ = substitute(semi_minimal, pairs, pairs.free_rows)
        generators = kernel.basis.select(pairs.free_rows)
    if not cycles:
        return relations, generators.grades, None
    completed = complete_cycles(g.select(survivors), kernel.written_on, generators)
    starts, rows, values = completed.columns
    return (
        relations,
        generators.grades,
        replace(completed, columns=fixed(starts, survivors[rows], values), height=g.width),
    )


def _semi_minimal(f: Matrix, g: Matrix) -> tuple[Matrix, Int64s, Kernel]:
    """The relations in the basis of a kernel: that of g on the columns which survive f's local pairs.

    A paired column of g is never reduced, since its partner is a cycle that leads with it: the paper's clearing.
    """
    f = without_redundant_edges(f)
    pairs = shortcut_pairs(f, g.grades, g)
    survivors = pairs.free_rows
    kernel = find_kernel(g.select(survivors))
    boundaries, _ = substitute(f, pairs, survivors[kernel.written_on], image_only=True)
    boundaries = boundaries.select(needed_columns(boundaries))
    return in_coordinates(boundaries, kernel.basis), survivors, kernel
