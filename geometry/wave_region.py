"""A region under a surface that rises and falls along x. Each slab of it has its own plane."""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats, vector
from .cutting.booleans import slabs
from .plane import Plane
from .region import Piece, Region
from .solid import Solid


class WavySurface(Plane):
    """A wave's surface. Its plane is the mean level, but heights are taken from the wave."""

    elevation: Callable[[Floats], Floats]

    def __init__(self, mean: Plane, elevation: Callable[[Floats], Floats]) -> None:
        super().__init__(mean.normal, mean.offset)
        object.__setattr__(self, "elevation", elevation)

    def height(self, points: ArrayLike) -> Floats:
        return super().height(points) - self.elevation(np.asarray(points, dtype=float)[..., 0])


class WavyRegion(Region):
    """A region under a wave, cut into `count` slabs that each lie under a plane.

    The elevation is fixed to the solids' x, so the potential energy and its slopes are exact.
    """

    def __init__(
        self,
        parts: Iterable[tuple[Solid, float]],
        elevation: Callable[[Floats], Floats],
        count: int,
    ) -> None:
        super().__init__(parts)
        self._elevation = elevation
        aft, fore = self.parts[0][0].bounds[:, 0]
        knots = np.linspace(aft, fore, count + 1)
        ends, middles = elevation(knots), (knots[1:] + knots[:-1]) / 2
        # Each chord is lifted to hold the same mean height as the curve over its slab.
        means = (ends[1:] + 4 * elevation(middles) + ends[:-1]) / 6
        slopes, cuts = np.diff(ends) / np.diff(knots), tuple(knots[1:-1].tolist())
        self.pieces = [
            Piece(slab, factor, mean + slope * (slab.bounds[:, 0].mean() - middle), slope)
            for solid, factor in self.parts
            for slab, mean, slope, middle in zip(
                slabs(solid, cuts), means, slopes, middles, strict=True
            )
            if slab
        ]
        self.origin = vector(self.parts[0][0].bounds.mean(axis=0))
        self.margin = 2 * float(np.abs(ends).max())

    def surface(self, mean: Plane) -> Plane:
        return WavySurface(mean, self._elevation)
