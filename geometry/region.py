"""A weighted sum of solids, and the level at which it holds a given volume."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..files.errors import MetacentreError
from .arrays import Vector, dot, vector
from .kernel.integrals import NOTHING, ROUNDING, Clip, Integrals, clip_of
from .plane import Frame, Plane, frame_of
from .solid import Solid

EXACT = 1e-9
"""The share of its volume within which a level counts as found. What remains is then corrected
to first order, so the error left is about the square of this."""


class Level(NamedTuple):
    """A level surface, and what lies below it. Points are in the solids' own axes.

    A full region has no surface, and its pivot is only its centroid.
    """

    pivot: Vector  # the surface's centroid: turning about it keeps the volume, to first order
    centroid: Vector
    area: float
    moments: Vector  # the surface's central ∫u², ∫v², ∫uv, along and across the frame
    is_exact: bool
    rise: float = 0.0  # of a wavy surface over its mean level, averaged over the volume


class Region:
    """Solids with factors, such as a hull at 1 less a room at 0.95. No point's sum is negative."""

    def __init__(self, parts: Iterable[tuple[Solid, float]]) -> None:
        self.parts = tuple(parts)
        self.volume = sum(solid.volume * factor for solid, factor in self.parts)
        self._origin = self.parts[0][0]._centre
        bounds = np.array([solid.bounds for solid, _ in self.parts]) - self._origin
        self._reach = vector(np.abs(bounds).max(axis=(0, 1)))
        self.size = 2 * float(np.linalg.norm(self._reach))
        self._shifts = [vector(np.subtract(solid._centre, self._origin)) for solid, _ in self.parts]
        self._is_plain = len(self.parts) == 1 and self.parts[0][1] == 1
        self._margin = 0.0  # how far the surface may stray from its plane

    def surface(self, mean: Plane) -> Plane:
        return mean

    def volume_below(self, plane: Plane) -> float:
        # A volume does not depend on the axes within the plane.
        return self.below(Frame(plane.normal, plane.normal, plane.normal), plane.offset)[0]

    def clip(self, plane: Plane) -> Clip:
        frame, level = frame_of(plane), plane.offset - dot(plane.normal, self._origin)
        return clip_of(self._integrals(frame, level), frame, self._origin, level, self.size)

    def below(self, frame: Frame, offset: float) -> tuple[float, Level]:
        """The volume below the plane `frame.up · p = offset`, and its level."""
        level = offset - dot(frame.up, self._origin)
        sums = self._integrals(frame, level)
        return max(sums.volume, 0.0), self._topped_up(sums, frame, level, 0.0, True)

    def filled(
        self, volume: float, frame: Frame, near: Vector | None = None, tolerance: float = EXACT
    ) -> Level:
        """The surface normal to `frame.up` with `volume` below it, sought from the point `near`.

        Newton's method inside a bracket: the surface's area is the volume's derivative.
        """
        up = frame.up
        if volume >= self.volume * (1 - 1e-12):
            return Level(self._centroid, self._centroid, 0.0, (0.0, 0.0, 0.0), True)
        reach = self._reach
        high = abs(up[0]) * reach[0] + abs(up[1]) * reach[1] + abs(up[2]) * reach[2]
        high += self._margin
        low = -high
        level = dot(up, near) - dot(up, self._origin) if near else high
        if not low < level < high:
            level = high * (2 * volume / self.volume - 1)
        noise = ROUNDING * self.size**3
        scale = min(volume, self.volume - volume)
        for attempt in range(200):
            sums = self._integrals(frame, level)
            missing = volume - sums.volume
            if abs(missing) <= tolerance * scale + noise:
                is_exact = abs(missing) <= EXACT * scale + noise
                return self._topped_up(sums, frame, level, missing, is_exact)
            if missing > 0:
                low = level
            else:
                high = level
            level = level + missing / sums.area if sums.area > 0 else high
            if not low < level < high or attempt % 8 == 7:
                level = (low + high) / 2
        raise MetacentreError(
            f"No level holds {volume:.6g} m³. Check that the mesh does not pass through itself."
        )

    def _topped_up(
        self, sums: Integrals, frame: Frame, level: float, missing: float, is_exact: bool
    ) -> Level:
        """The level after the missing volume has been spread over the surface."""
        volume, mu, mv, mn, _, area = sums[:6]
        if area > 100 * ROUNDING * self.size**2:
            u, v, rise = sums.area_u / area, sums.area_v / area, missing / area
            volume += missing
            mu, mv, mn = mu + missing * u, mv + missing * v, mn + missing * (level + rise / 2)
            moments = sums.central_moments()
        else:
            u = v = rise = area = 0.0
            moments = (0.0, 0.0, 0.0)
        pivot = centroid = frame.point(self._origin, u, v, level + rise)
        if volume > 0:
            centroid = frame.point(self._origin, mu / volume, mv / volume, mn / volume)
        return Level(pivot, centroid, area, moments, is_exact)

    @cached_property
    def _centroid(self) -> Vector:
        return vector(self.clip(Plane.horizontal(self._origin[2] + self.size)).centroid)

    def heights(self, up: Vector) -> tuple[float, float]:
        """How far its lowest and its highest point lie along `up`."""
        heights = self.parts[0][0].vertices @ up
        return float(heights.min()), float(heights.max())

    def _integrals(self, frame: Frame, level: float) -> Integrals:
        if self._is_plain:
            return self.parts[0][0]._integrals(frame, level)
        total = NOTHING
        for (solid, factor), shift in zip(self.parts, self._shifts, strict=True):
            at = frame.components(shift)
            total = total.plus(solid._integrals(frame, level - at[2]), factor, at)
        return total
