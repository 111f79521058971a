"""Triangles from the polygons that files hold."""

from collections.abc import Sequence

import numpy as np

from ...files.limits import check_triangles
from ..arrays import Floats, Indices
from ..drawing import damaged
from ..mesh import Mesh, dots
from ..meshes.triangulation import triangulate_loop


def triangulated(
    vertices: Floats, corners: Indices | Sequence[int], counts: Indices | Sequence[int]
) -> tuple[Mesh, Indices]:
    """Return the mesh, and the polygon of each face. `corners` lists the polygons end to end."""
    vertices = Mesh(vertices, np.empty((0, 3))).vertices
    if len(corners) and not 0 <= np.min(corners) <= np.max(corners) < len(vertices):
        raise damaged("a face names a vertex that is not there")
    corners, counts = np.asarray(corners, dtype=np.int64), np.asarray(counts, dtype=np.int64)
    check_triangles(len(corners) - 2 * len(counts))
    starts = np.cumsum(counts) - counts
    triangles, quads = np.flatnonzero(counts == 3), np.flatnonzero(counts == 4)
    faces = [
        corners[starts[triangles, None] + np.arange(3)],
        _split_quads(vertices, corners[starts[quads, None] + np.arange(4)]),
    ]
    owners = [triangles, quads, quads]
    for index in np.flatnonzero(counts > 4):
        polygon = corners[starts[index] : starts[index] + counts[index]]
        faces.append(polygon[triangulate_loop(vertices[polygon])])
        owners.append(np.full(len(faces[-1]), index))
    return Mesh(vertices, np.concatenate(faces)), np.concatenate(owners)


def _split_quads(vertices: Floats, quads: Indices) -> Indices:
    """Return two triangles for each quadrilateral: all the first ones, and then the second."""
    a, b, c, d = (vertices[quads[:, corner]] for corner in range(4))
    # A diagonal outside a concave quad gives two triangles that face opposite ways.
    folds = dots(np.cross(b - a, c - a), np.cross(c - a, d - a)) < 0
    quads = np.where(folds[:, None], np.roll(quads, -1, axis=1), quads)
    return np.concatenate([quads[:, [0, 1, 2]], quads[:, [0, 2, 3]]])
