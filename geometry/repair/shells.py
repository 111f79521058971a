"""The bodies that are closed already, whichever way their faces turn."""

import numpy as np

from ..arrays import Indices, Mask
from ..mesh import Mesh, area_vectors, dots, selected
from ..meshes.topology import components, grouped
from .log import Log
from .sheet import Edges, lengths

FLAT = 1e-9  # volume over area to the power 1.5, which is 0.094 for a sphere


def closed_bodies(mesh: Mesh, log: Log) -> tuple[list[Mesh], Mesh | None, bool]:
    """Return the closed patches turned outward, the rest, and whether their faces all agreed."""
    edges = Edges(mesh.faces)
    patches, against, is_closed = oriented_patches(edges)
    sides, numbers = edges.where(edges.uses != 2)
    signs = np.where((edges.tails[sides] < edges.heads[sides]) != against[sides // 3], 1, -1)
    keys, which = np.unique(patches[sides // 3] << 32 | numbers, return_inverse=True)
    is_closed[keys[np.bincount(which, signs, len(keys)) != 0] >> 32] = False
    if not is_closed.any():
        return [], mesh, True

    normals = area_vectors(mesh)
    anchors = np.empty(len(is_closed), dtype=np.int64)
    anchors[patches] = mesh.faces[:, 0]
    shares = dots(mesh.vertices[mesh.faces[:, 0]] - mesh.vertices[anchors[patches]], normals) / 3
    volumes = np.bincount(patches, np.where(against, -shares, shares))
    is_closed &= np.abs(volumes) > FLAT * np.bincount(patches, lengths(normals)) ** 1.5
    taken = is_closed[patches]
    inward = taken & (against != (volumes < 0)[patches])
    if inward.any():
        log.note("turned", "repair.turned", mesh.vertices[mesh.faces[inward]])
        mesh = Mesh(mesh.vertices, np.where(inward[:, None], mesh.faces[:, ::-1], mesh.faces))
    faces = np.flatnonzero(taken)
    bodies = [selected(mesh, faces[group]) for group in grouped(patches[faces])]
    agreeing = np.bincount(patches, against) % np.bincount(patches) == 0
    return bodies, None if taken.all() else selected(mesh, ~taken), bool(agreeing[is_closed].all())


def oriented_patches(
    edges: Edges, links: tuple[Indices, Indices] | None = None
) -> tuple[Indices, Mask, Mask]:
    """Return each face's patch, whether the face must turn, and whether each patch can agree."""
    first, second = links or edges.pairs()
    clashes, count = edges.tails[first] == edges.tails[second], edges.face_count
    if not clashes.any():
        patches = edges.patches()
        return patches, np.zeros(count, dtype=bool), np.ones(patches.max() + 1, dtype=bool)
    # Link fronts and backs: a patch with two sides falls into two components.
    near, far = 2 * (first // 3), 2 * (second // 3) + clashes
    labels = components(2 * count, np.r_[near, near ^ 1], np.r_[far, far ^ 1])
    front, back = labels.reshape(-1, 2).T
    _, firsts, patches = np.unique(np.minimum(front, back), return_index=True, return_inverse=True)
    return patches, front > back, front[firsts] != back[firsts]
