"""Changes to an FI-Rep whose effect on its module is known, for metamorphic checks at any size."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core.arrays import Array
from ...core.errors import InputError
from ...core.firep import FIRep
from ...core.grades import Axis, Grid
from ...core.matrix import reordered
from ...core.results import CYCLE_NAMINGS
from .free_complex import FreeComplex, X, Y, Z
from .trivial import Trivial, trivial_summands


def swap_axes(rep: FIRep) -> FIRep:
    """Returns an FI-Rep of the module with its x and y axes exchanged."""
    complex_ = FreeComplex.of(rep)
    return replace(complex_, grades=[ranks[:, ::-1] for ranks in complex_.grades]).on(Grid(rep.grid.y, rep.grid.x))


def regrade(rep: FIRep, rng: np.random.Generator) -> tuple[FIRep, Array, Array]:
    """Returns the FI-Rep on a random finer grid, and the strictly increasing maps of ranks `to_x` and `to_y`.

    The ranks (i, j) become (to_x[i], to_y[j]). Each axis keeps its direction.
    """
    (x, to_x), (y, to_y) = _stretched(rep.grid.x, rng), _stretched(rep.grid.y, rng)
    return _moved(FreeComplex.of(rep), to_x, to_y).on(Grid(x, y)), to_x, to_y


def permute(rep: FIRep, rng: np.random.Generator, *, only_f_columns: bool = False) -> FIRep:
    """Returns the FI-Rep with the bases of X, Y and Z in random order, keeping its simplices, cells and recipe."""
    orders = [np.arange(n) if only_f_columns and space else rng.permutation(n) for space, n in enumerate(rep.sizes)]
    result = FIRep(reordered(rep.f, orders[Y], orders[X]), reordered(rep.g, orders[Z], orders[Y]))
    names = {name: own[orders[Y]] for name in CYCLE_NAMINGS if (own := getattr(rep, name)) is not None}
    return result.annotated(**names, recipe=rep.recipe)


def change_bases(rep: FIRep, rng: np.random.Generator, *, rounds: int = 2) -> FIRep:
    """Returns an isomorphic FI-Rep, in random graded bases of X, Y and Z. Each round about doubles the entries."""
    return FreeComplex.of(rep).mixed(rounds, rng).on(rep.grid)


def direct_sum(a: FIRep, b: FIRep) -> FIRep:
    """Returns the direct sum of two FI-Reps, on the union of their grids. The bases of `a` come first."""
    if a.field != b.field:
        raise InputError(f"a module over {a.field} and one over {b.field} have no direct sum")
    (x, a_to_x, b_to_x), (y, a_to_y, b_to_y) = _united(a.grid.x, b.grid.x), _united(a.grid.y, b.grid.y)
    parts = [_moved(FreeComplex.of(a), a_to_x, a_to_y), _moved(FreeComplex.of(b), b_to_x, b_to_y)]
    return FreeComplex.sum_of(parts).on(Grid(x, y))


def add_trivial_summands(rep: FIRep, count: int, rng: np.random.Generator) -> FIRep:
    """Returns the FI-Rep plus `count` random summands without homology, which leave its module and grid unchanged."""
    a, b = rng.integers(rep.grid.shape, size=(2, count, 2))
    extra = trivial_summands(rng.integers(len(Trivial), size=count), a, b, rep.field)
    return FreeComplex.sum_of([FreeComplex.of(rep), extra]).on(rep.grid)


def _moved(complex_: FreeComplex, to_x: Array, to_y: Array) -> FreeComplex:
    return replace(complex_, grades=[np.column_stack([to_x[r[:, 0]], to_y[r[:, 1]]]) for r in complex_.grades])


def _stretched(axis: Axis, rng: np.random.Generator) -> tuple[Axis, Array]:
    ranks = np.cumsum(rng.integers(1, 3, len(axis))) - 1
    # Eighths are exact in floating point, and the values lie on both sides of zero.
    values = (np.cumsum(rng.integers(1, 20, ranks[-1] + 1)) - rng.integers(20 * len(axis))) / 8
    return Axis(-values if axis.reversed else values, axis.reversed, axis.label), ranks.astype(np.int32)


def _united(a: Axis, b: Axis) -> tuple[Axis, Array, Array]:
    if a.reversed != b.reversed:
        raise InputError("an axis ascends in one module and descends in the other, so they have no direct sum")
    axis, ranks = Axis.ranking(np.concatenate([a.values, b.values]), a.reversed, a.label)
    return axis, ranks[: len(a)], ranks[len(a) :]
