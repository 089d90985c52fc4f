"""The stages in order, from an FI-Rep to a minimal presentation. Each keeps the module up to isomorphism."""

from __future__ import annotations

from ..arrays import Int64s
from .columns import Matrix, fixed
from .cycles import complete_cycles
from .forests import without_redundant_edges
from .kernel import find_kernel, in_coordinates
from .local_pairs import find_local_pairs, shortcut_pairs
from .substitution import substitute
from .sweep import sweep


def minimal_presentation(f: Matrix, g: Matrix, cycles: bool) -> tuple[Matrix, Int64s, Matrix | None]:
    """The relations, the grades of the generators in colex order, and on request the generators as cycles."""
    f = without_redundant_edges(f)
    pairs = shortcut_pairs(f, g.grades)
    survivors = pairs.free_rows
    smaller_g = g.select(survivors)
    kernel = find_kernel(smaller_g)

    boundaries, _ = substitute(f, pairs, survivors[kernel.written_on], image_only=True)
    del pairs
    boundaries = boundaries.select(sweep(boundaries, "MinGens").needed.nonzero()[0])
    semi_minimal = in_coordinates(boundaries, kernel.basis)

    # MinimizePres is the cancelling of local pairs once more.
    pairs = find_local_pairs(semi_minimal, kernel.basis.grades)
    generators = kernel.basis.select(pairs.free_rows)
    relations, _ = substitute(semi_minimal, pairs, pairs.free_rows)
    if not cycles:
        return relations, generators.grades, None
    starts, rows, values = complete_cycles(smaller_g, kernel.written_on, generators).columns
    in_input_basis = Matrix(fixed(starts, survivors[rows], values), generators.grades, g.width, g.prime)
    return relations, generators.grades, in_input_basis
