"""Cutting planes, and the axes that lie in them."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..files.errors import MetacentreError
from .arrays import Floats, Vector, VectorLike, dot, vector


class Frame(NamedTuple):
    """Right-handed unit axes: two in a plane, and its normal. They are plain floats, for speed."""

    along: Vector
    across: Vector
    up: Vector

    def components(self, point: Vector) -> Vector:
        """Return a point's coordinates along the three axes."""
        return dot(self.along, point), dot(self.across, point), dot(self.up, point)

    def point(self, origin: Vector, along: float, across: float, up: float) -> Vector:
        """Return the point that has these coordinates about an origin."""
        return point_in(self, origin, along, across, up)


def point_in(frame: Frame, origin: Vector, along: float, across: float, up: float) -> Vector:
    """Do as `Frame.point` does, for compiled code, which cannot call a method."""
    e, t, n = frame
    return (
        origin[0] + along * e[0] + across * t[0] + up * n[0],
        origin[1] + along * e[1] + across * t[1] + up * n[1],
        origin[2] + along * e[2] + across * t[2] + up * n[2],
    )


@dataclass(frozen=True, init=False)
class Plane:
    """The points p with `normal · p = offset`. "Below" is the side that the normal leaves.

    Args:
        normal: Three numbers, of any length but zero. Both arguments are divided by that length.
        offset: In metres, for a normal of length one.
    """

    normal: Vector
    offset: float

    def __init__(self, normal: VectorLike, offset: float) -> None:
        x, y, z = vector(normal)
        length = math.hypot(x, y, z)
        if not (0 < length < math.inf and math.isfinite(offset)):
            raise MetacentreError("A plane needs a finite offset and a finite, non-zero normal.")
        object.__setattr__(self, "normal", (x / length, y / length, z / length))
        object.__setattr__(self, "offset", float(offset) / length)

    @classmethod
    def through(cls, point: VectorLike, normal: VectorLike) -> "Plane":
        """Return the plane through a point, with this normal."""
        return cls(normal, dot(vector(point), vector(normal)))

    @classmethod
    def horizontal(cls, z: float) -> "Plane":
        """Return the plane at the height z, whose normal points up."""
        return cls((0.0, 0.0, 1.0), z)

    def flipped(self) -> "Plane":
        """Return the same plane, with above and below exchanged."""
        x, y, z = self.normal
        return Plane((-x, -y, -z), -self.offset)

    def height(self, points: ArrayLike) -> Floats:
        """Return the distance of each point (..., 3) above the plane."""
        return np.asarray(points, dtype=float) @ np.array(self.normal) - self.offset


def frame_of(plane: Plane) -> Frame:
    """Return axes for a plane, of which the first follows x as nearly as the plane allows."""
    x, y, z = plane.normal
    u, v, w = (0.0, z, -y) if math.hypot(y, z) >= 1e-6 else (-z, 0.0, x)
    length = math.hypot(u, v, w)
    u, v, w = u / length, v / length, w / length
    return Frame((v * z - w * y, w * x - u * z, u * y - v * x), (u, v, w), plane.normal)
