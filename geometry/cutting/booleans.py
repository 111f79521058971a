"""Unions, differences and intersections of solids, in double precision."""

import atexit
from collections.abc import Iterable, Sequence
from functools import lru_cache
from operator import lt
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import numpy as np

from ...files.errors import MeshError
from ..arrays import Floats, Mask
from ..mesh import Mesh, area_vectors, face_volumes, joined, selected
from ..meshes.topology import components, directed_edges, grouped
from ..plane import Plane
from ..solid import Solid, solid_of, sound_solid

if TYPE_CHECKING:
    from manifold3d import Manifold

# Less than this share of the first operand is a sliver that rounding left between touching faces.
_SLIVER = 1e-11
# Every compartment is cut from the same hull, and converting it costs more than the cut.
_converted: "WeakKeyDictionary[Mesh, Manifold]" = WeakKeyDictionary()
atexit.register(_converted.clear)  # or its bindings report a leak


def union(solids: Sequence[Solid]) -> Solid:
    """Return the space that lies in any of the solids."""
    if len(solids) == 1:
        return solids[0]
    return solid_of_manifold(_united(map(manifold_of, solids)))


def difference(solid: Solid, other: Solid) -> Solid | None:
    """Return the part of `solid` outside `other`, or None if nothing is left."""
    return _remainder(manifold_of(solid) - manifold_of(other), solid.volume)


def intersection(solid: Solid, other: Solid) -> Solid | None:
    """Return the space that two solids share, or None if they share none."""
    if not boxes_overlap(solid, other):
        return None
    return _remainder(manifold_of(solid) ^ manifold_of(other), min(solid.volume, other.volume))


def trimmed(solid: Solid, planes: Iterable[Plane]) -> Solid | None:
    """Return the part of a solid that lies below every plane, or None if there is none."""
    part = whole = manifold_of(solid)
    for plane in planes:
        kept_side = plane.flipped()
        part = part.trim_by_plane(kept_side.normal, kept_side.offset)
    return solid if part is whole else _remainder(part, solid.volume)


def upright_prism(plan: Floats, low: float, high: float) -> Solid:
    """Extrude an anticlockwise polygon (k, 2) of x and y from the height `low` to `high`."""
    import manifold3d

    outline: Any = [plan]
    section = manifold3d.CrossSection(outline)
    return solid_of_manifold(section.extrude(high - low).translate((0.0, 0.0, low)))


@lru_cache(maxsize=8)
def slabs(solid: Solid, cuts: tuple[float, ...], axis: int = 0) -> list[Solid | None]:
    """Cut a solid at rising values of one coordinate, and return the parts in that order.

    There is one part more than there are cuts, and an empty one is None.
    """
    if not cuts:
        return [solid]
    normal: Any = np.eye(3)[axis].tolist()

    def split(part: "Manifold", positions: tuple[float, ...]) -> list["Manifold"]:
        if not positions:
            return [part]
        middle = len(positions) // 2
        beyond, before = part.split_by_plane(normal, positions[middle])
        return split(before, positions[:middle]) + split(beyond, positions[middle + 1 :])

    return [_remainder(part, solid.volume) for part in split(manifold_of(solid), cuts)]


def pieces(solid: Solid, least: float) -> list[Solid]:
    """Return the separate bodies of more than the volume `least`, each with its cavities."""
    return _pieces(manifold_of(solid), least)


def pieces_left(solid: Solid, others: Sequence[Solid], least: float) -> list[Solid]:
    """Return the `pieces` of the part of a solid that lies in none of the others."""
    return _pieces(manifold_of(solid) - _united(map(manifold_of, others)), least)


def pieces_left_after_patch(
    earlier: Sequence[Solid],
    solid: Solid,
    others: Sequence[Solid],
    boxes: tuple[Solid, Solid],
    least: float,
) -> list[Solid]:
    """Return `pieces_left`, given the `earlier` pieces, which still hold outside the first box.

    The second box is a little larger, so that the new part overlaps the old and leaves no seam.
    """
    inner, outer = map(manifold_of, boxes)
    near = (manifold_of(other) ^ outer for other in others if boxes_overlap(other, boxes[1]))
    patch = (manifold_of(solid) ^ outer) - _united(near)
    return _pieces(_united([patch, *(manifold_of(piece) - inner for piece in earlier)]), least)


def _pieces(whole: "Manifold", least: float) -> list[Solid]:
    shells = [(shell.volume(), shell) for shell in whole.decompose()]
    bodies = [solid_of_manifold(shell) for volume, shell in shells if volume > least]
    sliver = _SLIVER * sum(volume for volume, _ in shells)
    cavities: dict[Solid, list[Mesh]] = {body: [] for body in bodies}
    for walls in (_mesh_of(shell) for volume, shell in shells if volume < -sliver):
        largest = np.linalg.norm(area_vectors(walls), axis=1).argmax()
        point = walls.vertices[walls.faces[largest]].mean(axis=0, keepdims=True)
        size = -face_volumes(walls).sum()
        around = [body for body in bodies if body.volume > size and contains(body, point)[0]]
        if around:  # more than one, where a body stands in another's cavity
            cavities[min(around, key=lambda body: body.volume)].append(walls)
    return [solid_of(joined([body, *walls])) if walls else body for body, walls in cavities.items()]


def without_cavities(solid: Solid) -> tuple[Solid, list[Mesh]]:
    """Return the solid with every sealed space in it filled, and the walls of those spaces."""
    labels = components(len(solid.vertices), *directed_edges(solid.faces))[solid.faces[:, 0]]
    shells = [selected(solid, faces) for faces in grouped(labels)]
    volumes = [face_volumes(shell).sum() for shell in shells]
    if min(volumes) > 0:
        return solid, []
    least = _SLIVER * solid.volume
    measured = list(zip(shells, volumes, strict=True))
    outer = [solid_of(shell) for shell, volume in measured if volume > least]
    cavities = [shell for shell, volume in measured if volume < -least]
    return union(outer), cavities


def contains(solid: Mesh, points: Floats) -> Mask:
    """Return whether each of the points (n, 3) lies inside a closed mesh."""
    inside = ((solid.bounds[0] < points) & (points < solid.bounds[1])).all(axis=1)
    if inside.any():
        inside[inside] = np.array(manifold_of(solid).winding_number(points[inside])) != 0
    return inside


def solid_along(solid: Solid, point: Floats, axis: int) -> Floats:
    """Return the spans (k, 2) in which a line through the point, along an axis, is in the solid."""
    ends: Any = np.array([point, point])
    ends[:, axis] = solid.bounds[:, axis] + (-1.0, 1.0)
    hits = sorted(hit.position[axis] for hit in manifold_of(solid).ray_cast(*ends.tolist()))
    return np.reshape(hits[: len(hits) // 2 * 2], (-1, 2))


def boxes_overlap(first: Mesh, second: Mesh) -> bool:
    """Return whether two bounding boxes overlap. Boxes that only touch do not."""
    (low, high), (other_low, other_high) = first.bounds.tolist(), second.bounds.tolist()
    return all(map(lt, low + other_low, other_high + high))


def manifold_of(mesh: Mesh) -> "Manifold":
    """Convert a mesh for the Manifold library, and keep the result while the mesh lives."""
    import manifold3d

    if mesh not in _converted:
        arrays: Any = np.array(mesh.vertices), mesh.faces.astype(np.uint64)
        try:
            _converted[mesh] = manifold3d.Manifold(manifold3d.Mesh64(*arrays))
        except manifold3d.ManifoldError as error:
            raise MeshError(
                f"The mesh cannot be cut ({error}). Export it again as one closed solid."
            ) from error
    return _converted[mesh]


def solid_of_manifold(manifold: "Manifold") -> Solid:
    """Convert a result of the Manifold library back to a solid."""
    mesh = manifold.to_mesh64()
    solid = sound_solid(np.asarray(mesh.vert_properties)[:, :3], np.asarray(mesh.tri_verts))
    _converted[solid] = manifold
    return solid


def _united(parts: Iterable["Manifold"]) -> "Manifold":
    import manifold3d

    return manifold3d.Manifold.batch_boolean(list(parts), manifold3d.OpType.Add)


def _mesh_of(manifold: "Manifold") -> Mesh:
    mesh = manifold.to_mesh64()
    return Mesh(np.asarray(mesh.vert_properties)[:, :3], np.asarray(mesh.tri_verts))


def _remainder(manifold: "Manifold", scale: float) -> Solid | None:
    """Return what an operation left, or None if that is only a sliver of the volume `scale`."""
    return solid_of_manifold(manifold) if manifold.volume() > _SLIVER * scale else None
