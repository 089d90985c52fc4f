"""Synthetic images and volumes that resemble measured ones: two channels of smooth blobs with a little noise."""

from __future__ import annotations

import numpy as np

from ...core.arrays import Floats
from ...core.fields import Field
from ...core.firep import FIRep
from ...core.runtime.memory import require_memory
from ..builders.cubical import cubical
from ..controls import real, whole

# The standard deviation of the blur that makes the blobs, in pixels.
_BLUR = 3.0
_BYTES_PER_PIXEL = 48


def smooth_image(
    side: int, axes: int, degree: int, noise: float, levels: int, field: Field, rng: np.random.Generator
) -> FIRep:
    """Returns the cubical FI-Rep of a random smooth image, with `side` pixels (as vertices) along each axis."""
    side, degree = whole(side, "the side", 2), whole(degree, "the degree of homology", 0, axes - 1)
    noise, levels = real(noise, "the noise", 1e3), whole(levels, "the number of levels", 1)
    require_memory(_BYTES_PER_PIXEL * side**axes, f"an image of {side**axes:,} pixels", "choose a shorter side")
    a, b = (_channel((side,) * axes, noise, levels, rng) for _ in "xy")
    return cubical(a, b, degree=degree, field=field)


def _channel(shape: tuple[int, ...], noise: float, levels: int, rng: np.random.Generator) -> Floats:
    """Draws one channel of integers from 0 to `levels` - 1. `noise` is relative to the blobs' standard deviation."""
    from scipy.ndimage import gaussian_filter

    blobs = gaussian_filter(rng.standard_normal(shape), _BLUR)
    heights = rng.normal(blobs, noise * blobs.std())
    scaled: Floats = np.interp(heights, (heights.min(), heights.max()), (0, levels - 1))
    return scaled.round()
