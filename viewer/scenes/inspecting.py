"""The layers that show a hull's lines, a section, and what was wrong with its mesh."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ...geometry import Mesh, Plane, Solid
from ...geometry.arrays import Floats
from ...geometry.mesh import size_of, soup, unit_vectors
from ...geometry.meshes.welding import welded_exactly
from ...geometry.repair.log import Repair
from ...geometry.repair.sheet import Edges, Sheet, free_edges, normals_of
from ...geometry.repair.shells import oriented_patches
from . import shapes

_LINES = {"stations": (0, 20), "buttocks": (1, 10), "waterlines": (2, 10)}
_MOST_MARKS = 200_000


def hull_lines(hull: Solid, kind: str) -> Any:
    axis, count = _LINES[kind]
    low, high = hull.bounds[:, axis]
    planes = (Plane(np.eye(3)[axis], at) for at in np.linspace(low, high, count + 1)[1:-1])
    return shapes.rings([loop for plane in planes for loop in hull.outline(plane)])


def section(hull: Solid, axis: int, at: float) -> dict[str, Any]:
    plane = Plane(np.eye(3)[axis], at)
    part = hull.below(plane)
    on_plane = np.abs(plane.height(part.vertices)) < 1e-9 * size_of(hull)
    low, high = hull.bounds + np.array([[-0.03], [0.03]]) * size_of(hull)
    corners = np.array([low, low, high, high])
    corners[:, axis], corners[[1, 3], (axis + 1) % 3] = (
        at,
        (high[(axis + 1) % 3], low[(axis + 1) % 3]),
    )
    return {
        "section": shapes.surface(
            [Mesh(part.vertices, part.faces[on_plane[part.faces].all(axis=1)])], False
        ),
        "section plane": shapes.surface([Mesh(corners, [[0, 1, 2], [0, 2, 3]])], False),
        "section edge": shapes.rings(hull.outline(plane)),
    }


def as_read(mesh: Mesh, trouble: Floats | None) -> dict[str, Any]:
    """The file's own triangles, with their open edges and the faces that disagree with the rest."""
    mesh, size = welded_exactly(mesh), size_of(mesh)
    patches, against, _ = oriented_patches(Edges(mesh.faces))
    is_odd = against != (np.bincount(patches, against) > np.bincount(patches) / 2)[patches]
    spots = np.empty((0, 3)) if trouble is None else trouble.mean(axis=1)
    return {
        "as read": shapes.surface([mesh], smooth=False),
        "open edges": shapes.segments(free_edges(Sheet.of(mesh))[:_MOST_MARKS]),
        "turned": _painted(mesh.vertices[mesh.faces[is_odd]], size),
        "trouble": shapes.surface(shapes.balls(spots[:: 1 + len(spots) // 150], 0.003 * size)),
    }


def repair_marks(repairs: Iterable[Repair], kinds: Iterable[str], size: float) -> dict[str, Any]:
    layers = {}
    for kind in kinds:
        marks = [repair.marks for repair in repairs if repair.kind == kind]
        if marks and kind == "joined":
            edges = [m[:, :2][:: 1 + len(m) // 20_000] for m in marks]
            layers[kind] = shapes.segments(np.concatenate(edges))
        elif marks:
            layers[kind] = _painted(np.concatenate([m for m in marks if m.shape[1] == 3]), size)
    return layers


def _painted(triangles: Floats, size: float) -> Any:
    """A coat on both sides of the faces, so that it shows over the shell that they lie in."""
    triangles = triangles[:: 1 + len(triangles) // _MOST_MARKS]
    lift = 2e-4 * size * unit_vectors(normals_of(triangles))[:, None]
    return shapes.surface([soup(triangles + lift), soup(triangles - lift)], smooth=False)
