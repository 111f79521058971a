"""What a clip returns: raw integrals that add up, and the properties that follow from them."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Vector
from ..plane import Frame


class Integrals(NamedTuple):
    """Integrals over what lies below a plane, in a frame's axes (u, v, n) about some origin."""

    volume: float
    volume_u: float
    volume_v: float
    volume_n: float
    wetted_area: float
    area: float
    area_u: float
    area_v: float
    area_uu: float
    area_vv: float
    area_uv: float
    elevation: float  # of a wave over its mean level, integrated over the volume


class Level(NamedTuple):
    """A level surface, and what lies below it. Points are in the solids' own axes.

    A full region has no surface, and its pivot is only its centroid.
    """

    pivot: Vector  # the surface's centroid: turning about it keeps the volume, to first order
    centroid: Vector
    area: float
    moments: Vector  # the surface's central ∫u², ∫v², ∫uv, along and across the frame
    is_exact: bool
    rise: float  # of a wavy surface over its mean level, averaged over the volume


def central_moments(sums: Integrals) -> Vector:
    """Return the cut's ∫u², ∫v² and ∫uv about its centroid."""
    u, v = sums.area_u / sums.area, sums.area_v / sums.area
    return (
        sums.area_uu - u * sums.area_u,
        sums.area_vv - v * sums.area_v,
        sums.area_uv - u * sums.area_v,
    )


EXACT = 1e-9
"""The share of its volume within which a level counts as found. What remains is then corrected
to first order, so the error left is about the square of this."""
# Rounding leaves about this share of size² in an area, and of size³ in a volume.
ROUNDING = 1e-15


@dataclass(frozen=True, eq=False)
class Waterplane:
    """The face that a plane cuts from a solid: its area in m², and its moments in m⁴.

    Its centroid is in metres, and NaN where it has no area.
    """

    area: float
    centroid: Floats
    inertia: Floats
    """The tensor (3, 3) about the centroid: `a @ inertia @ a` is the moment about unit axis a."""
    principal_moments: Floats
    """The least and the greatest moment about an axis in the plane."""
    principal_axes: Floats
    """Those two axes (2, 3), as unit vectors."""


@dataclass(frozen=True, eq=False)
class Clip:
    """The part of a solid below a plane, as `Solid.clip` returns it.

    `volume` is in m³, and `wetted_area` in m² leaves out the cut, which is the `waterplane`.
    `centroid` is in metres, and NaN where nothing lies below.
    """

    volume: float
    centroid: Floats
    wetted_area: float
    waterplane: Waterplane


def clip_of(sums: Integrals, frame: Frame, origin: Vector, level: float, size: float) -> Clip:
    """Turn raw integrals into a volume, a centroid and a waterplane.

    `level` is the plane's height above `origin`, and `size` is the solid's diagonal.
    """
    volume = max(sums.volume, 0.0)
    centroid = surface_centroid = (math.nan,) * 3
    if volume > 0:
        centroid = frame.point(
            origin, sums.volume_u / volume, sums.volume_v / volume, sums.volume_n / volume
        )
    area = uu = vv = uv = 0.0
    if sums.area > ROUNDING * size**2:
        area = sums.area
        surface_centroid = frame.point(origin, sums.area_u / area, sums.area_v / area, level)
        uu, vv, uv = central_moments(sums)
    axes = np.array(frame)
    inertia = np.array([[vv, -uv, 0.0], [-uv, uu, 0.0], [0.0, 0.0, uu + vv]])
    moments, directions = np.linalg.eigh(inertia[:2, :2])
    directions *= np.where(np.diag(directions) < 0, -1.0, 1.0)
    waterplane = Waterplane(
        area, np.array(surface_centroid), axes.T @ inertia @ axes, moments, directions.T @ axes[:2]
    )
    return Clip(volume, np.array(centroid), sums.wetted_area, waterplane)
