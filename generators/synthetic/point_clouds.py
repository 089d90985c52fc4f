"""Noisy samples of an annulus, a sphere and a torus, and their density-Rips bifiltrations."""

from __future__ import annotations

import math

import numpy as np

from ...core.arrays import Floats
from ...core.fields import Field
from ...core.firep import FIRep
from ...core.runtime.memory import require_memory
from ..builders.rips.function_rips import function_rips
from ..builders.rips.functions import ball_density
from ..controls import real, whole

# The sizes of Lesnick and Wright's annulus. The other shapes have the same scale, so one density serves them all.
_RADIUS, _BOX, _BALL = 2.0, 6.0, 1.0
_TORUS_RADII = (3.0, 1.25)


def sphere_points(count: int, dimension: int, noise: float, outliers: float, rng: np.random.Generator) -> Floats:
    """Samples a sphere with Gaussian radial noise and uniform outliers. Dimension 1 gives the paper's annulus."""
    dimension = whole(dimension, "the dimension", 1)
    inliers = _inliers(count, dimension + 1, outliers)
    directions = rng.normal(size=(inliers, dimension + 1))
    radii = rng.normal(_RADIUS, _checked(noise), (inliers, 1))
    return _with_outliers(radii * directions / np.linalg.norm(directions, axis=1, keepdims=True), count, rng)


def torus_points(count: int, noise: float, outliers: float, rng: np.random.Generator) -> Floats:
    """Samples a torus uniformly in both angles, with Gaussian noise in the tube's radius and uniform outliers."""
    inliers = _inliers(count, 3, outliers)
    around, across = rng.uniform(0, 2 * math.pi, (2, inliers))
    tube = rng.normal(_TORUS_RADII[1], _checked(noise), inliers)
    from_axis = _TORUS_RADII[0] + tube * np.cos(across)
    points = np.column_stack([from_axis * np.cos(around), from_axis * np.sin(around), tube * np.sin(across)])
    return _with_outliers(points, count, rng)


def density(points: Floats) -> Floats:
    """Returns how many points lie within distance 1 of each point, itself included."""
    return ball_density(points, _BALL, normalize=False)


def density_rips(points: Floats, degree: int, full: bool, maxdist: float, field: Field) -> FIRep:
    return function_rips(
        points,
        density(points),
        degree=degree,
        reverse=True,
        maxdist=maxdist,
        field=field,
        full=full,
        labels=("density", "distance"),
    )


def _checked(noise: float) -> float:
    return real(noise, "the noise", 1e6)


def _inliers(count: int, coordinates: int, outliers: float) -> int:
    count = whole(count, "the number of points", 1)
    require_memory(40 * count * coordinates, f"a sample of {count:,} points", "take fewer")
    return count - round(count * real(outliers, "the share of outliers"))


def _with_outliers(points: Floats, count: int, rng: np.random.Generator) -> Floats:
    return np.vstack([points, rng.uniform(-_BOX, _BOX, (count - len(points), points.shape[1]))])
