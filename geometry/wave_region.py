"""A region under a surface that rises and falls along x. Each slab of it has its own plane."""

from collections.abc import Callable, Iterable
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats, vector
from .cutting.booleans import slabs
from .kernel.integrals import Integrals
from .mesh import unit_vectors
from .plane import Frame, Plane
from .region import Level, Region
from .solid import Solid


class WavySurface(Plane):
    """Its plane is the mean level, but heights are measured from the surface itself."""

    elevation: Callable[[Floats], Floats]

    def __init__(self, mean: Plane, elevation: Callable[[Floats], Floats]) -> None:
        super().__init__(mean.normal, mean.offset)
        object.__setattr__(self, "elevation", elevation)

    def height(self, points: ArrayLike) -> Floats:
        return super().height(points) - self.elevation(np.asarray(points, dtype=float)[..., 0])


class WavyRegion(Region):
    """The elevation is fixed to the solids' x, so the potential energy and its slopes are exact."""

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
        pieces = [
            (slab, factor, index)
            for solid, factor in self.parts
            for index, slab in enumerate(slabs(solid, tuple(knots[1:-1].tolist())))
            if slab
        ]
        self._slabs, factors, which = zip(*pieces, strict=True)
        self._factors, which = np.array(factors), np.array(which)
        centres = np.array([slab._centre for slab in self._slabs])
        self._offsets = centres - self._origin
        self._slopes = (np.diff(ends) / np.diff(knots))[which]
        self._rises = means[which] + self._slopes * (centres[:, 0] - middles[which])
        self._margin = 2 * float(np.abs(ends).max())
        self._sums = lru_cache(maxsize=1)(self._summed)

    def surface(self, mean: Plane) -> Plane:
        return WavySurface(mean, self._elevation)

    def _integrals(self, frame: Frame, level: float) -> Integrals:
        return self._sums(frame, level)[0]

    def _topped_up(
        self, sums: Integrals, frame: Frame, level: float, missing: float, is_exact: bool
    ) -> Level:
        found = super()._topped_up(sums, frame, level, missing, is_exact)
        return found._replace(rise=self._sums(frame, level)[1] / (sums.volume or 1.0))

    def _summed(self, frame: Frame, level: float) -> tuple[Integrals, float]:
        """The integrals, and that of the elevation over the volume."""
        base = np.array(frame)
        normals = base[2] - self._slopes[:, None] * (1, 0, 0)
        lengths = np.linalg.norm(normals, axis=1)
        up = normals / lengths[:, None]
        along = unit_vectors(np.cross(base[1], up))
        axes = np.stack([along, np.cross(up, along), up], axis=1)
        levels = (level + self._rises - self._offsets @ base[2]) / lengths
        raw = self._factors[:, None] * np.array(
            [
                slab._integrals(Frame(*map(vector, own)), at)
                for slab, own, at in zip(self._slabs, axes.tolist(), levels.tolist(), strict=True)
            ]
        )
        volumes, moments = raw[:, 0], np.einsum("si,sij->sj", raw[:, 1:4], axes)
        # A point (a, b, 1) of a slab's cut lies at (u, v, 1) in the mean plane.
        places = np.stack([axes[:, 0], axes[:, 1], self._offsets + levels[:, None] * up], axis=2)
        to_mean = np.concatenate(
            [base[:2] @ places, np.broadcast_to((0, 0, 1), (len(up), 1, 3))], 1
        )
        cut = raw[:, [[8, 10, 6], [10, 9, 7], [6, 7, 5]]] / lengths[:, None, None]
        (uu, uv, u), (_, vv, v), (_, _, area) = (
            (to_mean @ cut @ to_mean.swapaxes(1, 2)).sum(0).tolist()
        )
        moment = (base @ (moments.sum(axis=0) + volumes @ self._offsets)).tolist()
        sums = Integrals._make(
            [float(volumes.sum()), *moment, float(raw[:, 4].sum()), area, u, v, uu, vv, uv]
        )
        return sums, float(self._rises @ volumes + self._slopes @ moments[:, 0])
