"""The shapes that a plane cuts from a mesh. No clip needs them."""

import numpy as np

from ..arrays import Floats, Indices
from ..mesh import Mesh, compacted
from ..plane import Plane, frame_of
from .topology import edge_keys, edges_of_keys, loops
from .triangulation import triangulate_rings


def cut_below(mesh: Mesh, plane: Plane) -> Mesh:
    """Return the part of a closed mesh below a plane, with a cap over the cut."""
    vertices, wet_faces, rims = cut_open(mesh, plane)
    if rims:
        axes = np.array(frame_of(plane)[:2]).T
        origin = vertices[rims[0][0]]
        cap = triangulate_rings([(vertices[rim] - origin) @ axes for rim in rims])
        wet_faces = np.concatenate([wet_faces, np.concatenate(rims)[cap]])
    return compacted(vertices, wet_faces)


def cut_outline(mesh: Mesh, plane: Plane) -> list[Floats]:
    """Return the loops (k, 3) in which a plane cuts a closed mesh."""
    vertices, _, rims = cut_open(mesh, plane)
    return [vertices[rim] for rim in rims]


def cut_open(
    mesh: Mesh, plane: Plane, with_rims: bool = True
) -> tuple[Floats, Indices, list[Indices]]:
    """Return the vertices with those on the plane added, the wet faces, and the cap's loops.

    Only a closed mesh has such loops.
    """
    heights = plane.height(mesh.vertices)
    wet = (heights < 0)[mesh.faces]
    wet_corners = wet[:, 0].astype(np.int8) + wet[:, 1] + wet[:, 2]
    crossed = np.flatnonzero(wet_corners % 3)
    is_tip = wet_corners[crossed] == 1
    # Turn each crossed face until its first corner is alone on its side.
    lone = np.argmax(wet[crossed] == is_tip[:, None], axis=1)
    a, b, c = (mesh.faces[crossed, (lone + turn) % 3] for turn in range(3))

    keys, which = np.unique(np.append(edge_keys(a, b), edge_keys(a, c)), return_inverse=True)
    ends = edges_of_keys(keys)
    low, high = np.take_along_axis(ends, np.argsort(heights[ends], axis=1), axis=1).T
    share = heights[high] / (heights[high] - heights[low])
    points = mesh.vertices[high] + share[:, None] * (mesh.vertices[low] - mesh.vertices[high])
    numbers = np.where(share == 0, high, len(mesh.vertices) + np.arange(len(keys)))
    ab, ac = numbers[which].reshape(2, -1)

    pieces = np.concatenate(
        [
            np.column_stack([a, ab, ac])[is_tip],
            np.column_stack([ab, b, c])[~is_tip],
            np.column_stack([ab, c, ac])[~is_tip & (ab != ac)],
        ]
    )
    rim = np.where(is_tip[:, None], np.column_stack([ac, ab]), np.column_stack([ab, ac]))
    return (
        np.concatenate([mesh.vertices, points]),
        np.concatenate([mesh.faces[wet_corners == 3], pieces]),
        [loop for loop in loops(rim) if len(loop) > 2] if with_rims else [],
    )
