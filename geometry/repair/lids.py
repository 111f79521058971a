"""The faces that would close one opening, and how much volume they leave in doubt."""

from functools import cached_property

import numpy as np

from ..arrays import Floats, Indices
from ..mesh import dots, unit_vectors
from ..meshes.triangulation import (
    loop_area,
    strip,
    triangulate_loop,
    triangulate_rings,
    zipped_loop,
)
from .sheet import lengths, normals_of

_FLUSH = 0.02  # radians between a lid and the face beside it


class Rim:
    """A loop of open edges, running the way that its lid's faces will."""

    def __init__(self, vertices: Floats, loop: Indices, beside: Floats, tolerance: float) -> None:
        """`beside` is the unit normal of the face at each edge."""
        self.loop, self.points = loop, vertices[loop]
        self.normal = loop_area(self.points)
        self.area = float(np.linalg.norm(self.normal))
        self._beside, self._tolerance = beside, tolerance
        self._sides = lengths(np.roll(self.points, -1, axis=0) - self.points)

    @property
    def edges(self) -> Floats:
        return np.stack([self.points, np.roll(self.points, -1, axis=0)], axis=1)

    @cached_property
    def is_plane(self) -> bool:
        return bool(np.ptp(self.points @ self.normal) < self._tolerance * self.area)

    @cached_property
    def patch(self) -> Indices:
        """The plainest fill, as positions in the loop."""
        if len(self.loop) == 4:
            # Where the other fill is much larger it doubles back, across a crack or a notch.
            least = min(map(self._area_of, _QUAD_FILLS))
            fills = [fill for fill in _QUAD_FILLS if self._area_of(fill) <= 1.5 * least]
            return min(fills, key=self._fold_of_quad)
        projected = triangulate_loop(self.points)
        if self._area_of(projected) <= 1.001 * self.area:
            return projected
        return min(projected, zipped_loop(self.points), key=self._area_of)

    @cached_property
    def folds(self) -> Floats:
        """The angle at each edge between the patch and the shell."""
        return self._folds(self.patch)

    @property
    def is_flush(self) -> bool:
        """Whether the patch carries the shell on with hardly a fold."""
        return bool(self.folds @ self._sides < 0.3 * self._sides.sum())

    @cached_property
    def patch_doubt(self) -> float:
        """The volume by which the missing surface might bulge from the patch."""
        if len(self.loop) == 4:
            return abs(float(np.linalg.det(self.points[1:] - self.points[0]))) / 6
        perimeter = self._sides.sum()
        if not perimeter or (self.is_plane and (self.folds < _FLUSH) @ self._sides > perimeter / 4):
            return 0.0
        area = self._area_of(self.patch)
        slope = np.minimum(self.folds, 1.0) @ self._sides / perimeter
        return float(area * (2 * area / perimeter) * slope / 4)  # of a paraboloid

    @cached_property
    def ruled(self) -> Indices:
        """A fill that is straight across the ship, as a deck without camber is along any sheer."""
        if self.is_plane:
            return self.patch
        x, y, _ = self.points.T
        middle = (y.min() + y.max()) / 2
        to_port = y > middle + self._tolerance
        crossings = np.flatnonzero(to_port != np.roll(to_port, 1))
        splits = [(int(x.argmin()), int(x.argmax()))]
        if len(crossings) == 2:
            splits.append((crossings[0], crossings[1]))
        fills = [self._strip(first, second) for first, second in splits if first != second]
        if self.normal[2] > 0:
            # Stretched lengthwise, the roundest triangles are those that cross the ship.
            fills.append(triangulate_rings([(self.points - self.points[0])[:, :2] * (30, 1)]))
        if self.normal[2] > 0 > self.normal[0]:
            # Seen from above and astern, a transom keeps its outline, such as that of a tunnel.
            x, y, z = (self.points - self.points[0]).T
            fills.append(triangulate_rings([np.column_stack([30 * (x + z), y])]))
        return min(fills or [self.patch], key=self._cost)

    @property
    def ruled_doubt(self) -> float:
        """The volume that the ruled fill leaves unknown, by sloping where the two sides differ."""
        if self.is_plane:
            return 0.0
        sideways = np.abs(normals_of(self.points[self.ruled])[:, 1]).sum()
        return float(sideways * np.ptp(self.points[:, 1]) / 2)

    def _strip(self, first: int, second: int) -> Indices:
        """Return a fill that joins the two runs of the loop between these positions."""
        count = len(self.loop)
        order = (first + np.arange(count)) % count
        cut = (second - first) % count
        return strip(self.points[:, ::2], order[:cut], order[cut:][::-1])

    def _area_of(self, faces: Indices) -> float:
        return float(lengths(normals_of(self.points[faces])).sum())

    def _cost(self, faces: Indices) -> float:
        """Rate a fill by its area, counting much more for any that faces sideways."""
        normals = normals_of(self.points[faces])
        return float(lengths(normals).sum() + 30 * np.abs(normals[:, 1]).sum())

    def _folds(self, faces: Indices) -> Floats:
        units = np.zeros((len(self.loop), 3))
        face, corner = np.nonzero((faces + 1) % len(self.loop) == np.roll(faces, -1, axis=1))
        units[faces[face, corner]] = unit_vectors(normals_of(self.points[faces]))[face]
        return np.arccos(np.clip(dots(units, self._beside), -1, 1))

    def _fold_of_quad(self, faces: Indices) -> float:
        """Rate a fill of four corners by its folds. A fold of nothing shows the true diagonal."""
        doubles_back = self._area_of(faces) > 1.001 * self.area and self.is_plane
        penalty = 100 if doubles_back else 0
        return float(np.sqrt(self._folds(faces)).sum()) + penalty


_QUAD_FILLS = (np.array([[0, 1, 2], [0, 2, 3]]), np.array([[0, 1, 3], [1, 2, 3]]))
