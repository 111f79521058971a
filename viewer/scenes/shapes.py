"""PyVista meshes from our own."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

import numpy as np
import pyvista as pv
from vtkmodules.vtkFiltersCore import vtkPolyDataNormals
from vtkmodules.vtkRenderingFreeType import vtkVectorText

from ...geometry import Mesh, MeshError, Solid
from ...geometry.arrays import Floats, VectorLike
from ...geometry.cutting.booleans import manifold_of, solid_of_manifold
from ...geometry.mesh import area_vectors, joined, moved, size_of, unit_vectors
from ...geometry.plane import Plane, frame_of

_CREASE = 26  # degrees between faces from which an edge is drawn and not smoothed over


def lighter(solid: Solid, most_faces: int) -> Solid:
    """A copy with few faces, for drawing only."""
    if len(solid.faces) <= most_faces:
        return solid
    manifold, tolerance = manifold_of(solid), 1e-6 * size_of(solid)
    while manifold.num_tri() > most_faces and tolerance < 0.01 * size_of(solid):
        manifold, tolerance = manifold.simplify(tolerance), 2.5 * tolerance
    try:
        return solid_of_manifold(manifold)
    except MeshError:
        return solid


def surface(meshes: Iterable[Mesh], smooth: bool = True) -> Any:
    """Shaded smoothly, but for its creases. None if there are no faces."""
    parts = [mesh for mesh in meshes if len(mesh.faces)]
    if not parts:
        return None
    mesh = joined(parts)
    data = pv.PolyData.from_regular_faces(mesh.vertices.astype(np.float32), np.array(mesh.faces))
    if not smooth:
        return data
    normals = vtkPolyDataNormals()
    normals.SetInputData(data)
    normals.SetFeatureAngle(_CREASE)
    normals.ConsistencyOff()
    normals.Update()
    return normals.GetOutput()


def creases(meshes: Iterable[Mesh]) -> Any:
    data = surface(meshes, smooth=False)
    return data and data.extract_feature_edges(
        _CREASE,
        boundary_edges=False,
        non_manifold_edges=False,
        manifold_edges=False,
        clear_data=True,
    )


def segments(ends: Floats) -> Any:
    """Lines from their two ends (e, 2, 3)."""
    if not len(ends):
        return None
    cells = np.column_stack([np.full(len(ends), 2), np.arange(2 * len(ends)).reshape(-1, 2)])
    return pv.PolyData(np.reshape(ends, (-1, 3)).astype(np.float32), lines=cells.ravel())


def rings(loops: Sequence[Floats]) -> Any:
    pairs = [np.stack([loop, np.roll(loop, -1, axis=0)], axis=1) for loop in loops]
    return segments(np.concatenate(pairs)) if pairs else None


def balls(centres: Iterable[VectorLike], radius: float) -> list[Mesh]:
    return [
        Mesh(_unit("ball").vertices * radius + centre, _unit("ball").faces) for centre in centres
    ]


def arrow(tip: VectorLike, direction: VectorLike, length: float) -> Mesh:
    axes = np.array(frame_of(Plane(direction, 0.0)))
    return moved(_unit("arrow"), length * axes.T, np.array(tip))


def sea(radius: float) -> tuple[Mesh, Mesh]:
    """The surface, and a bowl that faces inward, to stand behind whatever is under water."""
    turns = np.linspace(0, 2 * np.pi, 180, endpoint=False)
    rim = radius * np.column_stack([np.cos(turns), np.sin(turns), 0 * turns])
    here = np.arange(len(rim))
    fan = np.column_stack([here, np.roll(here, -1), np.full(len(rim), len(rim))])
    return Mesh(np.vstack([rim, (0, 0, 0)]), fan), Mesh(np.vstack([rim, (0, 0, -radius / 3)]), fan)


def wave(elevation: Callable[[Floats], Floats], matrix: Floats, size: float) -> tuple[Any, Any]:
    """The sea's surface, and lines along it, for an elevation that depends on the hull's x."""
    forward = matrix[:3, 0] * (1, 1, 0)
    ahead = unit_vectors(forward[None])[0]
    reach = size * np.r_[-12, np.linspace(-1.5, 1.5, 181), 12]
    fading = np.clip(3 - 2 * np.abs(reach) / size, 0, 1)
    heights = fading * elevation(reach * (forward @ ahead) - matrix[:3, 3] @ matrix[:3, 0])
    profile = reach[:, None] * ahead + heights[:, None] * (0, 0, 1)
    abeam = size * np.cross((0, 0, 1), ahead)
    a = np.arange(len(reach) - 1)
    b = a + len(reach)
    strip = Mesh(
        np.r_[profile - 12 * abeam, profile + 12 * abeam],
        np.r_[np.c_[a, a + 1, b], np.c_[a + 1, b + 1, b]],
    )
    sides = np.stack([profile[1:-2], profile[2:-1]], axis=1)
    lines = np.concatenate([sides + share * abeam for share in np.linspace(-0.6, 0.6, 9)])
    return surface([strip], smooth=False), segments(lines)


def swollen(mesh: Mesh, by: float) -> Mesh:
    """Moved outward a little, so that what lies against it inside does not flicker."""
    normals = np.zeros_like(mesh.vertices)
    np.add.at(normals, mesh.faces, unit_vectors(area_vectors(mesh))[:, None])
    return Mesh(mesh.vertices + by * unit_vectors(normals), mesh.faces)


@cache
def letter(name: str) -> Any:
    source = vtkVectorText()
    source.SetText(name)
    source.Update()
    return source.GetOutput()


@cache
def _unit(kind: str) -> Mesh:
    data: Any = pv.Sphere(radius=1.0, theta_resolution=14, phi_resolution=10)
    if kind == "arrow":
        data = pv.Arrow(
            start=(0, 0, -1),
            direction=(0, 0, 1),
            tip_length=0.22,
            tip_radius=0.07,
            shaft_radius=0.02,
        )
    data = data.triangulate()
    return Mesh(data.points, data.regular_faces)
