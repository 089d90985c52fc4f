"""Converts to and from the objects of multipers, which is imported only to make one."""

from __future__ import annotations

import logging
from itertools import pairwise
from typing import Any

import numpy as np

from .core.engines import engine_for
from .core.errors import BigradedError, InputError
from .core.fields import Field, FieldLike
from .core.firep import BlockChoice, FIRep
from .core.matrix import only_residues
from .core.results import Presentation, Resolution
from .formats.records import ChainFile
from .formats.scc.multipers import blocks_for_multipers, negated_axes
from .formats.scc.slicers import blocks_of, in_real_units, is_from_multipers, packed, require_two_parameters
from .generators.builders.bifiltration import bifiltration
from .generators.controls import checked_degree, warn_if_nothing_above
from .reading import homology_at

logger = logging.getLogger("bigraded")


def from_multipers(complex: Any, *, degree: int | None = None, field: FieldLike = 2) -> FIRep:
    """Returns the FI-Rep of the homology in `degree` of a multipers `Slicer` or `SimplexTreeMulti`.

    It may be multi-critical. A minimal Slicer knows its degree, and a squeezed complex gets the values of its grid.
    A Slicer has no signs, so its field is GF(2). The axes keep their order; `FIRep.swap_axes` exchanges them.
    """
    is_slicer, is_tree = hasattr(complex, "get_dimensions"), hasattr(complex, "get_simplices")
    if not (is_from_multipers(complex) and (is_slicer or is_tree)):
        raise InputError(f"expected a Slicer or SimplexTreeMulti of multipers, not {type(complex).__name__}")
    own = int(getattr(complex, "minpres_degree", -1))
    if degree is None and own < 0:
        raise InputError("this complex has homology in several degrees; choose one with from_multipers(..., degree=)")
    degree = checked_degree(own if degree is None else degree)
    if own not in (-1, degree):
        raise InputError(f"this Slicer presents the homology in degree {own}, not {degree}; leave out the degree")
    if not is_slicer:
        return _from_tree(complex, degree, field)
    if Field.of(field) != Field(2):
        raise InputError("a Slicer has no signs, so it is a complex over GF(2) only; give its SimplexTreeMulti")
    return _from_slicer(complex, degree, is_complex=own < 0)


def _from_tree(tree: Any, degree: int, field: FieldLike) -> FIRep:
    require_two_parameters(tree, tree.num_simplices)
    listed = [(simplex.tolist(), own) for simplex, own in tree.get_simplices() if 0 <= len(simplex) - degree <= 2]
    given, starts = packed([own for _, own in listed])
    births = np.split(in_real_units(tree, given), starts[1:-1]) if listed else []
    return bifiltration([simplex for simplex, _ in listed], births, degree=degree, field=field)


def _from_slicer(slicer: Any, degree: int, is_complex: bool) -> FIRep:
    blocks = blocks_of(slicer, [degree + 1, degree, degree - 1])
    if is_complex:
        warn_if_nothing_above(slicer.get_dimensions(), degree)
    try:
        rep = homology_at(ChainFile(list(map(len, blocks)), blocks), 1, Field(2))
    except InputError as error:
        if error.line is None:
            raise
        raise InputError(f"generator {error.line} of the Slicer: {error.cause}") from None
    no_signs = only_residues(Field(2), "a Slicer has no signs, so give its SimplexTreeMulti")
    f, g = (matrix.annotated(remake=no_signs) for matrix in (rep.f, rep.g))
    return rep.annotated(f=f, g=g, choice=BlockChoice(degree))


def to_multipers(module: FIRep | Presentation | Resolution, *, degree: int | None = None, **options: Any) -> Any:
    """Returns a multipers `Slicer` whose homology in `degree` is the module, with reversed axes negated.

    A presentation gets its syzygies too, since multipers counts on them in a Slicer that is marked as minimal.
    The default degree is the one that the module was computed in, or 1 if that is not known.
    `options`, such as `vineyard=True`, are those of `multipers.Slicer`.
    """
    if not isinstance(module, FIRep | Presentation | Resolution):
        raise InputError(f"a Slicer is made from an FIRep, Presentation or Resolution, not {type(module).__name__}")
    if isinstance(module, Presentation):
        module = Resolution(module, engine_for("auto", module.matrix).kernel_basis(module.matrix))
    blocks, lowest, degree = blocks_for_multipers(module, None if degree is None else checked_degree(degree))
    try:
        import multipers
    except ImportError as error:
        raise BigradedError(f"multipers cannot be imported ({error}); pip install 'bigraded[multipers]'") from None
    if negated := negated_axes(blocks[0].grid):
        logger.warning("multipers has no reversed axes, so %s is negated", negated)
    boundaries: list[list[int]] = []
    dimensions, grades, first_face = [], [], 0
    for dimension, block in enumerate(reversed(blocks), lowest):
        starts, rows = block.columns.starts.tolist(), (block.columns.rows + first_face).tolist()
        first_face = len(boundaries)
        boundaries += [rows[start:end] for start, end in pairwise(starts)]
        dimensions += [dimension] * block.shape[1]
        x, y = block.column_ranks.T
        grades.append(np.column_stack([block.grid.x.ascending[x], block.grid.y.ascending[y]]))
    slicer = multipers.Slicer(return_type_only=True)(boundaries, dimensions, np.concatenate(grades))
    if options:
        slicer = multipers.Slicer(slicer, **options)
    if not isinstance(module, FIRep):
        slicer.minpres_degree = degree
        if hasattr(slicer, "is_minres"):  # older versions take every minimal Slicer for a resolution
            slicer.is_minres = True
    return slicer
