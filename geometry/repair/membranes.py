"""Walls of no thickness within a solid, as two bodies leave where they were welded together."""

import numpy as np

from ..arrays import Mask
from ..cutting.booleans import contains
from ..mesh import area_vectors, size_of, unit_vectors
from ..solid import Solid
from .sheet import lengths

_BEYOND = 1e-7  # of the size
_LEAST = 5e-4  # of the area
_SAMPLES = 10_000


def membrane_faces(solid: Solid) -> Mask | None:
    """Mark the faces that have the solid on their outer side too, or return None for a trifle."""
    normals = area_vectors(solid)
    areas = lengths(normals)
    points = solid.vertices[solid.faces].mean(axis=1)
    points += _BEYOND * size_of(solid) * unit_vectors(normals)
    sample = np.random.default_rng(0).choice(len(areas), _SAMPLES, p=areas / areas.sum())
    if contains(solid, points[np.unique(sample)]).any():
        is_inner = contains(solid, points)
        if areas @ is_inner > _LEAST * areas.sum():
            return is_inner
    return None
