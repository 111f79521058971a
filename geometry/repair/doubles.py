"""Faces and patches that are there twice."""

import numpy as np

from ..arrays import Floats, Indices
from ..mesh import Mesh, dots, unit_vectors
from ..meshes.topology import grouped
from .log import Log
from .sheet import Edges, Sheet, lengths, normals_of, smooth_patches

_COINCIDENT = 3e-4  # of the size: two meshings of one curved surface lie this far apart
_SAMPLES, _MOST_MISSES = 24, 2
_SMALLEST_PATCH, _SMALLEST_FLAP = 2e-4, 1e-6  # of the whole area
_MOST_FLAPS = 50


def without_repeats(sheet: Sheet, log: Log | None = None) -> Sheet:
    """Keep one of each face that has three different corners, whichever way its copies turn."""
    a, b, c = np.sort(sheet.faces, axis=1).T
    order = np.lexsort((c, a << 32 | b))
    is_repeat = np.zeros(len(order), dtype=bool)
    is_repeat[order[1:]] = (
        (np.diff(a[order]) == 0) & (np.diff(b[order]) == 0) & (np.diff(c[order]) == 0)
    )
    is_collapsed = (a == b) | (b == c)
    if log:
        repeats = sheet.part(is_repeat & ~is_collapsed)
        log.note("dropped", "repair.repeated-faces", repeats.corners)
    return sheet.part(~is_repeat & ~is_collapsed)


def without_doubled_patches(sheet: Sheet, bodies: list[Mesh], size: float, log: Log) -> Sheet:
    """Drop each patch that lies on others or on a body, however it is divided into triangles."""
    corners = sheet.corners
    normals = normals_of(corners)
    areas, units = lengths(normals), unit_vectors(normals)
    labels = smooth_patches(sheet, -0.9999)  # a patch may be folded back on itself
    patch_areas = np.bincount(labels, areas)
    is_tried = patch_areas > _SMALLEST_PATCH * areas.sum()
    flaps = _flaps(sheet, labels)
    flaps = flaps[patch_areas[flaps] > _SMALLEST_FLAP * areas.sum()]
    is_tried[flaps[np.argsort(-patch_areas[flaps])[:_MOST_FLAPS]]] = True
    large = np.flatnonzero(is_tried[labels])
    patches = [large[group] for group in grouped(labels[large])]
    if len(patches) + len(bodies) < 2:
        return sheet

    surfaces = [
        *(corners[faces] for faces in patches),
        *(body.vertices[body.faces] for body in bodies),
    ]
    cover = _Cover(surfaces, _COINCIDENT * size)
    random = np.random.default_rng(0)
    kept = np.ones(len(corners), dtype=bool)
    for index in np.argsort([areas[faces].sum() for faces in patches]):
        faces = patches[index]
        chosen = random.choice(faces, _SAMPLES, p=areas[faces] / areas[faces].sum())
        points = np.einsum("ij,ijk->ik", random.dirichlet((3, 3, 3), _SAMPLES), corners[chosen])
        cover.in_use[index], misses = False, 0
        for point, unit in zip(points, units[chosen], strict=True):
            if not cover.holds(point, unit):
                misses += 1
            if misses > _MOST_MISSES:
                cover.in_use[index] = True
                break
        else:
            kept[faces] = False
            log.note("dropped", "repair.doubled-patches", corners[faces], 1)
    return sheet.part(kept)


def _flaps(sheet: Sheet, labels: Indices) -> Indices:
    """Return the patches that branch off and end free, as a strip does where two overlap."""
    edges = Edges(sheet.faces)
    return np.intersect1d(labels[edges.where(edges.uses > 2)[0] // 3], labels[edges.free() // 3])


class _Cover:
    """Finds whether any surface in use passes through a point, parallel to a given plane."""

    def __init__(self, surfaces: list[Floats], reach: float) -> None:
        self.in_use = np.ones(len(surfaces), dtype=bool)
        self._surfaces, self._reach = surfaces, reach
        self._boxes = [
            (surface.min(axis=1).T - reach, surface.max(axis=1).T + reach) for surface in surfaces
        ]
        self._low = np.array([low.min(axis=1) for low, _ in self._boxes])
        self._high = np.array([high.max(axis=1) for _, high in self._boxes])

    def holds(self, point: Floats, unit: Floats) -> bool:
        """Return whether a surface in use passes through the point, square to the normal `unit`."""
        around = self.in_use & ((self._low <= point) & (point <= self._high)).all(axis=1)
        for index in np.flatnonzero(around):
            low, high = self._boxes[index]
            near = np.flatnonzero((low[0] <= point[0]) & (point[0] <= high[0]))
            near = near[((point >= low[:, near].T) & (point <= high[:, near].T)).all(axis=1)]
            rays = self._surfaces[index][near] - point
            units = unit_vectors(normals_of(rays))
            turns = dots(np.cross(rays, np.roll(rays, -1, axis=1)), units[:, None])
            is_on_face = (turns >= 0).all(axis=1) & (np.abs(dots(rays[:, 0], units)) <= self._reach)
            if (is_on_face & (np.abs(units @ unit) > 0.95)).any():
                return True
        return False
