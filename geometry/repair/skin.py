"""The outer skin of faces that branch, as decks, frames and fins do from a shell."""

import numpy as np

from ..arrays import Floats, Indices, Mask
from ..mesh import dots, unit_vectors
from ..meshes.topology import components
from .sheet import Edges, Sheet, lengths, normals_of

_TALLEST_FIN = 3  # times the length of its root


def outer_skin(sheet: Sheet, round_free_edges: bool = False) -> tuple[Mask, Mask]:
    """Mark the faces that are skin, and those of all the faces that must turn to look outward.

    An ant that walks on one side of a face, and takes the first face that it meets at each edge,
    stays in one space. The skin is the walk that encloses most. It may end at free edges.
    """
    edges, count = Edges(sheet.faces), 2 * len(sheet.faces)
    if round_free_edges:
        walks = components(count, *_links(sheet, edges, edges.uses > 0)[:2])
    else:
        walks = components(count, *_links(sheet, edges, edges.uses == 2)[:2])
        walks = _joined_at_branches(sheet, walks, *_links(sheet, edges, edges.uses > 2))
    pieces = edges.pieces()
    shares = volume_shares(sheet, edges, pieces)
    volumes = np.bincount(walks, np.column_stack([shares, -shares]).ravel())
    piece_of = np.empty(len(volumes), dtype=np.int64)
    piece_of[walks] = np.repeat(pieces, 2)
    order = np.lexsort((volumes, piece_of))
    best = order[np.diff(piece_of[order], append=-1) != 0]
    front, back = (walks.reshape(-1, 2) == best[pieces, None]).T
    return front != back, back


def volume_shares(sheet: Sheet, edges: Edges, pieces: Indices) -> Floats:
    """Return each face's share of its piece's volume, as if a cone closed the piece's holes."""
    corners, free = sheet.corners, edges.free()
    tails, heads = sheet.vertices[edges.tails[free]], sheet.vertices[edges.heads[free]]
    weights, owners, count = lengths(heads - tails), pieces[free // 3], pieces.max() + 1
    apexes = np.empty((count, 3))
    apexes[pieces] = corners[:, 0]
    totals = np.bincount(owners, weights, count)
    for axis in range(3):
        moments = np.bincount(owners, weights * (tails[:, axis] + heads[:, axis]) / 2, count)
        apexes[totals > 0, axis] = moments[totals > 0] / totals[totals > 0]
    return dots(corners[:, 0] - apexes[pieces], normals_of(corners)) / 3


def _links(sheet: Sheet, edges: Edges, which: Mask) -> tuple[Indices, Indices, Floats]:
    """Return the pairs of face sides that look into one space, and the length of their edge.

    The front and the back of face f are numbered 2f and 2f + 1.
    """
    sides, numbers = edges.where(which)
    branching = np.flatnonzero(edges.uses[numbers] > 2)
    angles = _angles(sheet, edges, sides[branching])
    sides[branching] = sides[branching[np.lexsort((angles, numbers[branching]))]]
    following = np.arange(1, len(sides) + 1)
    is_last = np.diff(numbers, append=-1) != 0
    following[is_last] -= edges.uses[numbers[is_last]]
    tails, heads = edges.tails[sides], edges.heads[sides]
    looking_on = 2 * (sides // 3) + (tails > heads)
    return (
        looking_on,
        looking_on[following] ^ 1,
        lengths(sheet.vertices[heads] - sheet.vertices[tails]),
    )


def _angles(sheet: Sheet, edges: Edges, sides: Indices) -> Floats:
    """Return each face's angle about its edge, taken from the lower vertex to the higher."""
    low, high = np.sort([edges.tails[sides], edges.heads[sides]], axis=0)
    axis = unit_vectors(sheet.vertices[high] - sheet.vertices[low])
    arm = sheet.vertices[sheet.faces[sides // 3, (sides + 2) % 3]] - sheet.vertices[low]
    first = np.cross(axis, np.eye(3)[np.abs(axis).argmin(axis=1)])
    return np.arctan2(dots(arm, np.cross(axis, first)), dots(arm, first))


def _joined_at_branches(
    sheet: Sheet, walks: Indices, first: Indices, second: Indices, spans: Floats
) -> Indices:
    """Join walks, by the longest seams first, but not where a sliver would let the sea inside.

    A walk may reach both sides of a fin. If it would reach both sides of more, the seam is false.
    """
    if not len(first):
        return walks
    count = walks.max() + 1
    areas = np.bincount(walks, np.repeat(lengths(normals_of(sheet.corners)), 2))
    opposite = np.empty(count, dtype=np.int64)
    opposite[walks] = walks.reshape(-1, 2)[:, ::-1].ravel()
    low, high = np.sort([walks[first], walks[second]], axis=0)
    seams, which = np.unique(low * count + high, return_inverse=True)
    seam_lengths = np.bincount(which, spans)
    labels, members, largest_fin = np.arange(count), {}, 0.2 * areas.sum()
    for index in np.argsort(-seam_lengths):
        groups = (labels[walk] for walk in divmod(seams[index], count))
        small, large = sorted(groups, key=lambda group: len(members.get(group, ())))
        if small == large:
            continue
        joining = members.get(small, [small])
        two_sided = areas[joining] @ (labels[opposite[joining]] == large)
        if two_sided <= min(_TALLEST_FIN * seam_lengths[index] ** 2, largest_fin):
            labels[joining] = large
            members.setdefault(large, [large]).extend(joining)
    return np.unique(labels, return_inverse=True)[1][walks]
