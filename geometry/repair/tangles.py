"""Slivers that join the inside of a surface to its outside, as meshing and stitching can leave."""

import numpy as np

from ..arrays import Floats, Indices, Mask
from .sheet import Edges, Sheet, lengths, normals_of
from .shells import oriented_patches

_CRUMB = 1e-5  # of the whole area
_ROUNDS = 12


def untangled(sheet: Sheet) -> Sheet:
    """Drop the smallest face at each edge where a patch contradicts itself. Holes fill later."""
    for _ in range(_ROUNDS):
        edges, areas = Edges(sheet.faces), lengths(normals_of(sheet.corners))
        patches, against, is_orientable = oriented_patches(edges)
        if not is_orientable.all():
            against = oriented_patches(edges, _strongest_links(sheet, edges))[1]
        sides, _ = edges.where(edges.uses > 2)
        is_crumb = np.zeros(len(is_orientable), dtype=bool)
        is_crumb[patches[sides // 3]] = True
        is_crumb &= np.bincount(patches, areas) < _CRUMB * areas.sum()
        # Where every face is a patch of its own, small ones are no crumbs.
        is_crumb &= np.bincount(patches, areas).max() > 100 * _CRUMB * areas.sum()
        tangled = is_crumb[patches]
        sound_uses = 2 if is_orientable.all() else 1
        tangled[_contradicting(edges, sound_uses, patches, against, areas)] = True
        if not tangled.any() or tangled.all():
            break
        sheet = sheet.part(~tangled)
    return sheet


def _strongest_links(sheet: Sheet, edges: Edges) -> tuple[Indices, Indices]:
    """Return just enough pairs of sides to hold each patch together, the longest first."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import minimum_spanning_tree

    first, second = edges.pairs()
    order = np.argsort(
        -lengths(sheet.vertices[edges.heads[first]] - sheet.vertices[edges.tails[first]])
    )
    first, second = first[order], second[order]
    ranks = 1.0 + np.arange(len(order))
    graph = coo_array((ranks, (first // 3, second // 3)), shape=(edges.face_count,) * 2)
    chosen = minimum_spanning_tree(graph).data.astype(np.int64) - 1
    return first[chosen], second[chosen]


def _contradicting(
    edges: Edges, sound_uses: int, patches: Indices, against: Mask, areas: Floats
) -> Indices:
    """Return the smallest face at each edge that a patch runs along more often one way."""
    sides, numbers = edges.where(edges.uses > sound_uses)
    faces = sides // 3
    signs = np.where((edges.tails[sides] < edges.heads[sides]) != against[faces], 1, -1)
    _, meeting, counts = np.unique(
        numbers << 32 | patches[faces], return_inverse=True, return_counts=True
    )
    wrong = np.flatnonzero(
        (counts[meeting] > 1) & (np.bincount(meeting, signs)[meeting] * signs > 0)
    )
    wrong = wrong[np.lexsort((areas[faces[wrong]], meeting[wrong]))]
    return faces[wrong[np.diff(meeting[wrong], prepend=-1) != 0]]
