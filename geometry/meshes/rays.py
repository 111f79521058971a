"""A coarse look at a mesh along rays, which needs no sound topology."""

import math

import numpy as np

from ..arrays import Floats, Indices, Mask
from ..kernel.compiled import compiled
from ..mesh import Mesh, size_of

_CELLS = 64
# Off the middle by amounts that no drawing has, so that no ray meets an edge.
_OFFSETS = 0.5 + np.array([math.sqrt(2), math.sqrt(3), math.sqrt(5)]) / 1000


class Grid:
    """A lattice of points that fills a mesh's bounding box."""

    def __init__(self, mesh: Mesh) -> None:
        self._low = mesh.bounds[0]
        self.cell = np.maximum(np.ptp(mesh.bounds, axis=0), 1e-9 * size_of(mesh)) / _CELLS
        self.cell_volume = float(self.cell.prod())
        self.heights = self._low[2] + (np.arange(_CELLS) + _OFFSETS[2]) * self.cell[2]

    def points(self, which: Mask) -> Floats:
        """Return the coordinates of the chosen points."""
        return self._low + (np.argwhere(which) + _OFFSETS) * self.cell

    def places(self, points: Floats) -> Floats:
        """Convert coordinates to cells, in which the grid's points lie at whole numbers."""
        return (points - self._low) / self.cell - _OFFSETS

    @staticmethod
    def at(values: Mask, places: Floats) -> Mask:
        """Return the value at the grid point nearest to each place, or False outside the grid."""
        nearest = np.clip(np.round(places).astype(np.int64), -1, _CELLS) + 1
        return np.pad(values, 1)[tuple(nearest.T)]

    def winding(self, mesh: Mesh) -> Indices:
        """Count how many times a closed mesh encloses each point. In a solid that is 0 or 1."""
        return self._crossings(mesh, 2, signed=True)[:, :, :-1]

    def walled(self, mesh: Mesh) -> Mask:
        """Mark the points that have a floor, a wall to each side, and a wall ahead or astern."""
        (astern, ahead), (starboard, port), (floor, _) = self._sides(mesh)
        return floor & starboard & port & (astern | ahead)

    def channelled(self, mesh: Mesh) -> Mask:
        """Mark the points that have a floor and a wall to each side."""
        _, (starboard, port), (floor, _) = self._sides(mesh)
        return floor & starboard & port

    def paired_share(self, mesh: Mesh) -> float:
        """Return the share of the rays' crossings that have another within a cell or so."""
        paired = total = 0
        for axis in range(3):
            passed = np.moveaxis(self._crossings(mesh, axis, signed=False), axis, 2)
            counts = np.pad(np.diff(passed, prepend=0), ((0, 0), (0, 0), (1, 1)))
            near = counts[:, :, :-2] + counts[:, :, 1:-1] + counts[:, :, 2:]
            paired += counts[:, :, 1:-1][near > 1].sum()
            total += counts.sum()
        return float(paired / max(total, 1))

    def _sides(self, mesh: Mesh) -> list[tuple[Mask, Mask]]:
        """Mark, for each axis, the points with a face before them and those with one after."""
        sides = []
        for axis in range(3):
            passed = self._crossings(mesh, axis, signed=False)
            before, total = np.split(passed, [_CELLS], axis=axis)
            sides.append((before > 0, total > before))
        return sides

    def _crossings(self, mesh: Mesh, axis: int, signed: bool) -> Indices:
        """Count the faces passed on the way to each point along an axis, and to the far side."""
        order = [(axis + 1) % 3, (axis + 2) % 3, axis]
        points = np.ascontiguousarray(self.places(mesh.vertices)[:, order])
        counts = _cast(points, mesh.faces, _CELLS, signed).cumsum(axis=2)
        return counts.transpose(np.argsort(order))


@compiled
def _cast(points: Floats, faces: Indices, cells: int, signed: bool) -> Indices:
    """Count each face where the rays along the last axis, at whole coordinates, cross it."""
    counts = np.zeros((cells, cells, cells + 1), dtype=np.int64)
    for face in range(len(faces)):
        a, b, c = faces[face, 0], faces[face, 1], faces[face, 2]
        au, bu, cu = points[a, 0], points[b, 0], points[c, 0]
        av, bv, cv = points[a, 1], points[b, 1], points[c, 1]
        for i in range(max(math.ceil(min(au, bu, cu)), 0), min(math.ceil(max(au, bu, cu)), cells)):
            for j in range(
                max(math.ceil(min(av, bv, cv)), 0), min(math.ceil(max(av, bv, cv)), cells)
            ):
                wa = (bu - i) * (cv - j) - (cu - i) * (bv - j)
                wb = (cu - i) * (av - j) - (au - i) * (cv - j)
                wc = (au - i) * (bv - j) - (bu - i) * (av - j)
                if min(wa, wb, wc) > 0 or max(wa, wb, wc) < 0:
                    depth = (wa * points[a, 2] + wb * points[b, 2] + wc * points[c, 2]) / (
                        wa + wb + wc
                    )
                    k = min(max(math.ceil(depth), 0), cells)
                    counts[i, j, k] += -1 if signed and wa > 0 else 1
    return counts
