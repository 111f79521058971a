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

    def plus(self, other: "Integrals", factor: float, at: Vector) -> "Integrals":
        """Add `factor` times another part, whose origin lies `at` (u, v, n) from ours."""
        u, v, n = at
        volume, mu, mv, mn, wetted_area, area, su, sv, suu, svv, suv = other
        return Integrals(
            self.volume + factor * volume,
            self.volume_u + factor * (mu + u * volume),
            self.volume_v + factor * (mv + v * volume),
            self.volume_n + factor * (mn + n * volume),
            self.wetted_area + factor * wetted_area,
            self.area + factor * area,
            self.area_u + factor * (su + u * area),
            self.area_v + factor * (sv + v * area),
            self.area_uu + factor * (suu + u * (2 * su + u * area)),
            self.area_vv + factor * (svv + v * (2 * sv + v * area)),
            self.area_uv + factor * (suv + u * sv + v * su + u * v * area),
        )

    def central_moments(self) -> Vector:
        """The cut's ∫u², ∫v² and ∫uv about its own centroid."""
        u, v = self.area_u / self.area, self.area_v / self.area
        return (
            self.area_uu - u * self.area_u,
            self.area_vv - v * self.area_v,
            self.area_uv - u * self.area_v,
        )


NOTHING = Integrals(*[0.0] * len(Integrals._fields))
# Rounding leaves about this share of size² in an area, and of size³ in a volume.
ROUNDING = 1e-15


@dataclass(frozen=True, eq=False)
class Waterplane:
    """The face that the plane cuts. Its centroid is NaN where it has no area."""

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
    """What lies below a plane. The centroid is NaN where nothing does."""

    volume: float
    centroid: Floats
    wetted_area: float
    waterplane: Waterplane


def clip_of(sums: Integrals, frame: Frame, origin: Vector, level: float, size: float) -> Clip:
    """`level` is the plane's height above `origin`, and `size` the solid's diagonal."""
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
        uu, vv, uv = sums.central_moments()
    axes = np.array(frame)
    inertia = np.array([[vv, -uv, 0.0], [-uv, uu, 0.0], [0.0, 0.0, uu + vv]])
    moments, directions = np.linalg.eigh(inertia[:2, :2])
    directions *= np.where(np.diag(directions) < 0, -1.0, 1.0)
    waterplane = Waterplane(
        area, np.array(surface_centroid), axes.T @ inertia @ axes, moments, directions.T @ axes[:2]
    )
    return Clip(volume, np.array(centroid), sums.wetted_area, waterplane)
