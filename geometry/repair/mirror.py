"""Half hulls."""

import numpy as np

from ..arrays import Mask
from ..mesh import Mesh, area_vectors, compacted, joined, reflected, selected, size_of
from ..meshes.by_plane import cut_open
from ..meshes.welding import welded_exactly
from ..plane import Plane
from .log import Log
from .sheet import Edges, lengths

_ON_PLANE, _NEAR_PLANE = 1e-5, 1e-3  # of the size


def open_half(mesh: Mesh, bodies: list[Mesh]) -> Mask | None:
    """Mark the faces of a half hull, or return None. Other pieces may be drawn on both sides."""
    if _is_open_half(mesh, bodies):
        return np.ones(len(mesh.faces), dtype=bool)
    sideways = np.abs(area_vectors(mesh)[:, 1])
    to_port = sideways @ (mesh.vertices[mesh.faces, 1].sum(axis=1) > 0)
    if abs(2 * to_port - sideways.sum()) <= 0.2 * sideways.sum():
        return None
    half = ~_on_both_sides(mesh)
    return half if half.any() and _is_open_half(selected(mesh, half), bodies) else None


def _on_both_sides(mesh: Mesh) -> Mask:
    """Mark the faces of pieces that span the plane evenly, or lie clear of it and have a twin."""
    from scipy.spatial import KDTree

    pieces, corners = Edges(mesh.faces).pieces(), mesh.vertices[mesh.faces]
    low, high = (np.full((pieces.max() + 1, 3), start) for start in (np.inf, -np.inf))
    np.minimum.at(low, pieces, corners.min(axis=1))
    np.maximum.at(high, pieces, corners.max(axis=1))
    boxes, near = np.hstack([low, high]), _NEAR_PLANE * size_of(mesh)
    images = boxes[:, [0, 4, 2, 3, 1, 5]] * (1, -1, 1, 1, -1, 1)
    has_twin = KDTree(boxes).query(images, distance_upper_bound=near)[0] < near
    return (has_twin & (np.abs(boxes[:, 1::3]).min(axis=1) > near))[pieces]


def _is_open_half(mesh: Mesh, bodies: list[Mesh]) -> bool:
    """Return whether a mesh lies to one side of y = 0, and is open along that plane."""
    y = mesh.vertices[:, 1] * _side(mesh)
    near = min(_NEAR_PLANE * size_of(mesh), 0.02 * y.max())
    normals = area_vectors(mesh)
    # A rudder or a sheet for the sea may cross the plane, but not the hull itself.
    across = (y[mesh.faces] < -near).any(axis=1)
    sideways = np.abs(normals[:, 1])
    if near <= 0 or sideways[across].sum() > 0.02 * sideways.sum():
        return False
    on_plane = np.abs(y) <= near
    if sideways[on_plane[mesh.faces].all(axis=1)].sum() > 0.3 * sideways.sum():
        return False
    edges = Edges(mesh.faces)
    seam = edges.free()
    seam = seam[on_plane[edges.tails[seam]] & on_plane[edges.heads[seam]]]
    tails, heads = edges.tails[seam], edges.heads[seam]
    spans = lengths(mesh.vertices[heads] - mesh.vertices[tails])
    # The open top of a whole hull may touch the plane too. Its side hangs from that edge.
    lowest = mesh.vertices[mesh.faces[seam // 3], 2].min(axis=1)
    is_upright = sideways[seam // 3] > 0.9 * lengths(normals[seam // 3])
    ends = mesh.vertices[[tails, heads], 2]
    is_sheer = is_upright & (lowest < ends.min(axis=0)) & (np.ptp(ends, axis=0) < 0.5 * spans)
    if spans @ ~is_sheer > 0.25 * np.ptp(mesh.vertices[:, 0]):
        return True
    # A brace or a beam is cut in a ring, square to its faces. A hole in a flat side is not.
    is_square = sideways[seam // 3] < 0.7 * lengths(normals[seam // 3])
    return bool(
        spans @ is_square > 0.8 * spans.sum()
        and not (np.bincount(np.r_[tails, heads]) % 2).any()
        and all((body.bounds[:, 1] * _side(mesh)).min() > -near for body in bodies)
    )


def mirrored(
    bodies: list[Mesh], rest: Mesh | None, half: Mask | None, log: Log
) -> tuple[list[Mesh], Mesh | None]:
    """Add the mirror image of the open faces, and of the bodies unless some lie on each side.

    `half` marks the faces of `rest` to mirror, where that is known.
    """
    whole = []
    if rest and half is not None and not half.all():
        whole, rest = [selected(rest, ~half)], selected(rest, half)
    side = _side(rest or joined(bodies))
    reaches = [side * body.bounds[:, 1] / np.ptp(body.bounds[:, 1]) for body in bodies]
    twins = []
    if not any(reach.max() < 0.02 for reach in reaches):
        twins = [
            reflected(body, 1)
            for body, reach in zip(bodies, reaches, strict=True)
            if reach.min() > -0.02
        ]
    added = list(twins)
    if rest:
        vertices = np.array(rest.vertices)
        vertices[np.abs(vertices[:, 1]) < _ON_PLANE * size_of(rest), 1] = 0.0
        vertices, faces, _ = cut_open(Mesh(vertices, rest.faces), Plane((0, -side, 0), 0))
        vertices[np.abs(vertices[:, 1]) < _ON_PLANE * size_of(rest), 1] = 0.0
        rest = compacted(vertices, faces)
        added.append(reflected(rest, 1))
        rest = welded_exactly(joined([rest, added[-1], *whole]))
    for mesh in added:
        log.note("added", "repair.mirrored", mesh.vertices[mesh.faces])
    return bodies + twins, rest


def _side(mesh: Mesh) -> float:
    """Return 1 if the mesh lies mostly to port, and -1 if it lies to starboard."""
    sideways = np.abs(area_vectors(mesh)[:, 1])
    return 1.0 if sideways @ mesh.vertices[mesh.faces[:, 0], 1] >= 0 else -1.0
