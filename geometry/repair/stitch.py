"""Joining patches: vertices that nearly meet, T-junctions, and narrow gaps."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Indices, Mask
from ..mesh import dots, unit_vectors
from ..meshes.topology import components, directed_edges
from .doubles import without_repeats
from .log import Log
from .sheet import Edges, Sheet, lengths

WELD = 1e-5  # of the size
_GAPS = (WELD, 1e-4, 4e-4, 1.5e-3, 4e-3)  # narrow ones first, so that each finds its own partner
_PASSES = 4
_PARALLEL = 0.8  # the least cosine between the two sides of a gap
# A gap is this much longer than wide. The two sides of a fine bow's deck are not.
_SLENDER = 12
_SMALL_HOLE = 8  # edges; filling one moves nothing, so that is better
_MOST_CANDIDATES = 20_000_000


def welded(sheet: Sheet, size: float, log: Log) -> Sheet:
    """Merge the vertices of seams that lie within the tolerance of each other."""
    from scipy.spatial import KDTree

    edges = Edges(sheet.faces)
    # Bodies that touch are closed, so there the twins lie on edges that are not free.
    sides = edges.sides if (edges.uses > 2).any() else edges.free()
    tails, heads = edges.tails[sides], edges.heads[sides]
    loose = np.unique(np.r_[tails, heads])
    shortest = np.full(len(sheet.vertices), np.inf)
    for ends in (tails, heads):
        np.minimum.at(shortest, ends, lengths(sheet.vertices[heads] - sheet.vertices[tails]))
    points = sheet.vertices[loose]
    gaps, nearest = KDTree(points).query(points, 8, distance_upper_bound=WELD * size)
    # The ends of a short edge are different points, however close.
    rows, columns = np.nonzero(gaps < 0.5 * shortest[loose, None])
    first, second = loose[rows], loose[np.asarray(nearest)[rows, columns]]
    first, second = first[first != second], second[first != second]
    marks, gap = sheet.vertices[np.column_stack([first, second])], WELD * size
    log.note("joined", "repair.welded", marks, len(np.unique(first)), width=gap, gap=gap)
    return _merged(sheet, first, second) if len(first) else sheet


def stitched(sheet: Sheet, size: float, log: Log) -> Sheet:
    """Close T-junctions and narrow gaps between free edges, the narrowest first."""
    edges = Edges(sheet.faces)
    is_loose = np.zeros(len(sheet.vertices), dtype=bool)
    is_loose[np.r_[edges.tails[edges.free()], edges.heads[edges.free()]]] = True
    patches = edges.patches()
    in_large_patch = np.zeros(sheet.origins.max() + 1, dtype=bool)
    in_large_patch[sheet.origins] = np.bincount(patches)[patches] > 4 * _SMALL_HOLE
    # Only the faces at a border can change, and in a large mesh they are few.
    at_border = np.asarray(is_loose[sheet.faces].any(axis=1))
    inner, sheet = sheet.part(~at_border), sheet.part(at_border)
    seams, widest = [], 0.0
    for share in _GAPS:
        for _ in range(_PASSES):
            border = _Border(sheet, is_loose, in_large_patch[sheet.origins] & (share > WELD))
            matches = border.matches(share * size, WELD * size)
            if matches is None:
                break
            seams.append(sheet.vertices[border.ends[np.unique(matches.edge)]])
            widest = max(widest, float(matches.gap.max()))
            sheet = _zipped(sheet, border, matches, share * size)
    if widest > 1e-9 * size:
        log.note("joined", "repair.stitched-gaps", np.concatenate(seams), width=widest, gap=widest)
    elif seams:
        log.note("joined", "repair.stitched", np.concatenate(seams), width=widest)
    return Sheet(
        sheet.vertices, np.r_[inner.faces, sheet.faces], np.r_[inner.origins, sheet.origins]
    )


class _Matches(NamedTuple):
    """For vertices beside a gap, the nearest place on an edge across it."""

    vertex: Indices
    edge: Indices
    share: Floats  # of the way along the edge
    gap: Floats
    reach: Floats  # nearer to the edge's end than this, the vertex is that end's twin


class _Border:
    """The free edges, each in its face's direction."""

    def __init__(self, sheet: Sheet, is_loose: Mask, fillable: Mask) -> None:
        """Small holes between `fillable` faces are left out."""
        edges = Edges(sheet.faces)
        sides = edges.free()
        sides = sides[is_loose[edges.tails[sides]] & is_loose[edges.heads[sides]]]
        rims = components(len(is_loose), edges.tails[sides], edges.heads[sides])[edges.tails[sides]]
        sides = sides[(np.bincount(rims)[rims] > _SMALL_HOLE) | ~fillable[sides // 3]]
        self.ends = np.column_stack([edges.tails[sides], edges.heads[sides]])
        self._faces = sheet.faces[sides // 3]
        self._vertices = sheet.vertices
        self._starts = sheet.vertices[self.ends[:, 0]]
        self._runs = sheet.vertices[self.ends[:, 1]] - self._starts
        self.lengths = lengths(self._runs)
        self._units = unit_vectors(self._runs)

    def matches(self, tolerance: float, exact: float) -> _Matches | None:
        """Match the vertices beside gaps up to `tolerance` wide to the edges across, if any."""
        near, far = self._neighbours(np.arange(len(self.ends)), 0.5, tolerance)
        apart = (self._faces[near] != self._faces[far]).any(axis=1)
        near, far = near[apart], far[apart]
        middles = self._starts[near] + self._runs[near] / 2
        best, _, widths = self._nearest(near, middles, near, far, tolerance, overshoot=False)
        beside = near[best][self._are_slender(near[best], widths) | (widths <= exact)]

        # A long edge's middle may miss the short ones that lie along it, so those name it too.
        is_gap = np.zeros(len(self.ends), dtype=bool)
        is_gap[beside] = True
        is_gap[far[best][is_gap[near[best]]]] = True
        beside = np.flatnonzero(is_gap)
        tails, heads = (self._neighbours(beside, end, tolerance) for end in (0, 1))
        near, far = np.r_[tails[0], heads[0]], np.r_[tails[1], heads[1]]
        vertex = np.r_[self.ends[tails[0], 0], self.ends[heads[0], 1]]
        usable = is_gap[far] & (self._faces[far] != vertex[:, None]).all(axis=1)
        near, far, vertex = near[usable], far[usable], vertex[usable]
        best, shares, gaps = self._nearest(
            vertex, self._vertices[vertex], near, far, tolerance, overshoot=True
        )
        if not len(best):
            return None
        reach = 0.3 * np.minimum(self.lengths[near[best]], self.lengths[far[best]])
        return _Matches(vertex[best], far[best], shares, gaps, reach)

    def _neighbours(
        self, edges: Indices, share: float, tolerance: float
    ) -> tuple[Indices, Indices]:
        """Return pairs of parallel edges, where the second may pass near a point on the first."""
        from scipy.spatial import KDTree

        if not len(edges) or not self.lengths.any():
            return edges[:0], edges[:0]
        spacing = self.lengths.mean() / 2
        counts = np.ceil(self.lengths / spacing).astype(np.int64)
        edge = np.repeat(np.arange(len(counts)), counts)
        along = (np.arange(len(edge)) - (np.cumsum(counts) - counts)[edge] + 0.5) / counts[edge]
        samples = KDTree(self._starts[edge] + along[:, None] * self._runs[edge])
        points = self._starts[edges] + share * self._runs[edges]
        radius, step = tolerance + spacing / 2, 1 + len(points) // 2000
        sampled = samples.query_ball_point(points[::step], radius, return_length=True).sum()
        if step * sampled > _MOST_CANDIDATES:
            return edges[:0], edges[:0]  # at this width everything is near everything
        pairs = KDTree(points).sparse_distance_matrix(samples, radius, output_type="ndarray")
        first, second = edges[pairs["i"]], edge[pairs["j"]]
        parallel = np.abs(dots(self._units[first], self._units[second])) > _PARALLEL
        return first[parallel], second[parallel]

    def _nearest(
        self,
        keys: Indices,
        points: Floats,
        near: Indices,
        far: Indices,
        tolerance: float,
        overshoot: bool,
    ) -> tuple[Indices, Floats, Floats]:
        """Return the best pair for each key, the share along its far edge, and the distance."""
        offsets, length = points - self._starts[far], self.lengths[far]
        along = dots(offsets, self._units[far])
        sideways = lengths(offsets - along[:, None] * self._units[far])
        beyond = np.maximum(np.maximum(-along, along - length), 0)
        distance = np.hypot(sideways, beyond)
        # An edge that lies ahead, not alongside, is only further along the same border.
        slack = (0.3 if overshoot else 0.05) * np.minimum(self.lengths[near], length)
        good = np.flatnonzero(
            (distance <= tolerance) & (beyond <= np.maximum(0.7 * sideways, slack))
        )
        good = good[np.lexsort((distance[good], keys[good]))]
        best = good[np.diff(keys[good], prepend=-1) != 0]
        return best, np.clip(along[best] / length[best], 0, 1), distance[best]

    def _are_slender(self, edges: Indices, widths: Floats) -> Mask:
        """Mark the edges that lie along a gap much longer than it is wide."""
        runs = components(len(self._vertices), *self.ends[edges].T)[self.ends[edges, 0]]
        length = np.bincount(runs, self.lengths[edges])[runs]
        area = np.bincount(runs, self.lengths[edges] * widths)[runs]
        # Both sides count towards the length, and the widest place is about twice the mean.
        return length * length >= 4 * _SLENDER * area


def _zipped(sheet: Sheet, border: _Border, matches: _Matches, tolerance: float) -> Sheet:
    """Merge each matched vertex with its twin across the gap, or else put it into the edge."""
    ends = border.ends[matches.edge]
    to_end = np.minimum(matches.share, 1 - matches.share) * border.lengths[matches.edge]
    is_twin = to_end <= np.minimum(matches.reach, tolerance)
    twins = np.where(matches.share < 0.5, ends[:, 0], ends[:, 1])[is_twin]
    sheet = _split(sheet, ends[~is_twin], matches.vertex[~is_twin], matches.share[~is_twin])
    return _merged(sheet, matches.vertex[is_twin], twins)


def _split(sheet: Sheet, ends: Indices, vertex: Indices, share: Floats) -> Sheet:
    """Put each vertex into its edge, by fanning the face out from the opposite corner."""
    keys = ends[:, 0] << 32 | ends[:, 1]
    order = np.lexsort((share, keys))
    keys, vertex = keys[order], vertex[order]
    while len(keys):
        tails, heads = directed_edges(sheet.faces)
        side_keys = tails << 32 | heads
        places = np.minimum(np.searchsorted(keys, side_keys), len(keys) - 1)
        sides = np.flatnonzero(keys[places] == side_keys)
        sides = sides[np.diff(sides // 3, prepend=-1) != 0]  # one side of a face at a time
        side_of = np.full(len(keys), -1)
        side_of[places[sides]] = sides
        side_of = side_of[np.searchsorted(keys, keys)]
        side, middle = side_of[side_of >= 0], vertex[side_of >= 0]
        is_first, is_last = np.diff(side, prepend=-1) != 0, np.diff(side, append=-1) != 0
        apex = sheet.faces[side // 3, (side + 2) % 3]
        fans = np.column_stack([np.where(is_first, tails[side], np.roll(middle, 1)), middle, apex])
        lasts = np.column_stack([middle, heads[side], apex])[is_last]
        whole = np.ones(len(sheet.faces), dtype=bool)
        whole[side // 3] = False
        origins = sheet.origins[side // 3]
        sheet = Sheet(
            sheet.vertices,
            np.concatenate([sheet.faces[whole], fans, lasts]),
            np.concatenate([sheet.origins[whole], origins, origins[is_last]]),
        )
        keys, vertex = keys[side_of < 0], vertex[side_of < 0]
    return sheet


def _merged(sheet: Sheet, first: Indices, second: Indices) -> Sheet:
    """Merge the pairs of vertices, each cluster of them at its mean."""
    clusters = components(len(sheet.vertices), first, second)
    _, leaders, counts = np.unique(clusters, return_index=True, return_counts=True)
    # Averaging offsets, not positions, leaves a coordinate that all share exactly as it was.
    offsets = sheet.vertices - sheet.vertices[leaders[clusters]]
    vertices = np.array(sheet.vertices)
    vertices[leaders] += np.column_stack(
        [np.bincount(clusters, offset) / counts for offset in offsets.T]
    )
    return without_repeats(Sheet(vertices, leaders[clusters][sheet.faces], sheet.origins))
