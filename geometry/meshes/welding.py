"""Merging vertices that are the same point."""

import numpy as np

from ..arrays import Indices
from ..mesh import Mesh, compacted


def welded_exactly(mesh: Mesh) -> Mesh:
    """Merge equal vertices, as STL needs. Sorting by a hash is far quicker than by rows."""
    hashes = np.zeros(len(mesh.vertices), dtype=np.uint64)
    for column in mesh.vertices.T:
        hashes ^= (column + 0.0).view(np.uint64)  # adding 0.0 turns -0.0 into 0.0
        for shift, multiplier in ((32, 0x9E3779B97F4A7C15), (29, 0xBF58476D1CE4E5B9)):
            hashes ^= hashes >> np.uint64(shift)
            hashes *= np.uint64(multiplier)
    order = np.argsort(hashes)
    is_new = np.zeros(len(order), dtype=bool)
    is_new[0] = True
    for column in mesh.vertices.T:
        values = column[order]
        is_new[1:] |= values[1:] != values[:-1]
    # Number them as they first appear, which keeps neighbours close in memory.
    firsts = np.minimum.reduceat(order, np.flatnonzero(is_new))
    merged = np.empty(len(order), dtype=np.int64)
    merged[order] = firsts[np.cumsum(is_new) - 1]
    return compacted(mesh.vertices, merged[mesh.faces])


def without_collapsed(faces: Indices) -> Indices:
    """Return the faces that have three different corners."""
    a, b, c = faces.T
    return faces[(a != b) & (b != c) & (c != a)]
