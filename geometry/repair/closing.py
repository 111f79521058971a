"""Closing one piece of skin: its small holes, its deck and its transom, and nothing else."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...files.notices import notice
from ..arrays import Floats, Indices, Mask
from ..mesh import Mesh, compacted, size_of, unit_vectors
from ..meshes.topology import directed_edges, loops, open_edges
from ..meshes.triangulation import triangulate_rings
from .lids import Rim
from .log import CLOSE_IT, UnrepairableError, span
from .sheet import Sheet, lengths, normals_of
from .stitch import WELD

# Shares of the volume that may be in doubt.
_HOLE_DOUBT, _LID_DOUBT = 5e-4, 2e-3
_END = 0.15  # of the length: where a transom or an open bow lies
_LOWEST_DECK, _DEEPEST_NOTCH = 0.35, 0.3  # of the height


class Closure(NamedTuple):
    """The faces that close a piece of skin, sorted by their purpose."""

    vertices: Floats
    holes: Indices
    hole_count: int
    buried: Indices
    deck: Indices
    transom: Indices

    @property
    def faces(self) -> Indices:
        return np.concatenate([self.holes, self.buried, self.deck, self.transom])


def closure(skin: Sheet, volume: float, is_solid: Callable[[Floats], Mask] | None) -> Closure:
    """Return the faces that close a skin, or refuse it if they would leave its volume in doubt.

    `is_solid` tells which points lie in other bodies. An opening into one needs no judgement.
    """
    corners = skin.corners.reshape(-1, 3)
    low, high = corners.min(axis=0), corners.max(axis=0)
    size = float(np.linalg.norm(high - low))
    holes, buried, decks, transoms = [], [], [], []
    triangles, rims = _rims(skin, WELD * size)
    for rim in rims:
        is_large = rim.area > 0.005 * np.prod((high - low)[:2])
        is_top = rim.points[:, 2].max() > high[2] - WELD * size and not rim.is_flush
        is_trifle = not (is_large or is_top) and rim.patch_doubt < 0.1 * _HOLE_DOUBT * volume
        if is_trifle:
            holes.append(rim)
        elif is_solid and not rim.is_flush and _is_buried(rim, is_solid, size):
            buried.append(rim)
        elif _is_deck(rim, low, high, volume):
            _check_sheer(rim, (high - low)[2])
            decks.append(rim)
        elif not rim.is_flush and _is_transom(rim, low, high, volume):
            transoms.append(rim)
        else:
            holes.append(rim)
    wells = [rim for rim in holes if any(_is_well(rim, deck) for deck in decks)]
    holes = [rim for rim in holes if rim not in wells]
    _check_holes(holes, volume, lengths(normals_of(skin.corners)).sum())

    vertices = _levelled(skin.vertices, decks + wells, size)
    tops = _faces(rim.loop[rim.ruled] for rim in decks)
    if wells:
        rings = [rim.points[:, :2] - low[:2] for rim in decks + wells]
        tops = np.concatenate([rim.loop for rim in decks + wells])[triangulate_rings(rings)]
    is_transom = _transom_faces(vertices[tops], low, high)
    return Closure(
        vertices,
        _faces([triangles, *(rim.loop[rim.patch] for rim in holes)]),
        len(triangles) + len(holes),
        _faces(rim.loop[rim.patch] for rim in buried),
        tops[~is_transom],
        _faces([tops[is_transom], *(rim.loop[rim.ruled] for rim in transoms)]),
    )


def capped(skin: Sheet) -> Mesh:
    """Return the skin with the plainest fill in every opening, whether or not that is a guess."""
    triangles, rims = _rims(skin, WELD * size_of(skin.mesh))
    fills = [triangles, *(rim.loop[rim.patch] for rim in rims)]
    return compacted(skin.vertices, _faces([skin.faces, *fills]))


def _transom_faces(corners: Floats, low: Floats, high: Floats) -> Mask:
    """Mark the faces that close the stern, in a lid over both the deck and the stern."""
    normals = normals_of(corners)
    is_aft = corners[:, :, 0].max(axis=1) < low[0] + _END * (high - low)[0]
    faces_aft = is_aft & (unit_vectors(normals)[:, 0] < -0.5)
    if not faces_aft.any() or faces_aft.all():
        return faces_aft
    # A sliver along a straight edge may face any way, so it is told by lying below the deck.
    longest = lengths(corners - np.roll(corners, 1, axis=1)).max(axis=1)
    is_sliver = lengths(normals) <= 10 * WELD * np.linalg.norm(high - low) * longest
    bottoms = corners[:, :, 2].min(axis=1)
    lowest_of_deck = bottoms[~faces_aft & ~is_sliver].min(initial=high[2])
    return faces_aft | (is_aft & is_sliver & (bottoms < lowest_of_deck))


def _faces(parts: Iterator[Indices] | list[Indices]) -> Indices:
    """Join arrays of faces, of which there may be none."""
    return np.concatenate([np.empty((0, 3), dtype=np.int64), *parts])


def _rims(skin: Sheet, tolerance: float) -> tuple[Indices, list[Rim]]:
    """Return the holes that are one missing triangle, and the rims of all the others."""
    openings = loops(open_edges(skin.faces)[:, ::-1])
    tails, heads = directed_edges(skin.faces)
    keys = heads << 32 | tails
    order = np.argsort(keys) if openings else keys
    rims = []
    for loop in openings:
        if len(loop) <= 3:
            continue
        sides = order[np.searchsorted(keys, loop << 32 | np.roll(loop, -1), sorter=order)]
        beside = unit_vectors(normals_of(skin.vertices[skin.faces[sides // 3]]))
        rims.append(Rim(skin.vertices, loop, beside, tolerance))
    return _faces([loop[None] for loop in openings if len(loop) == 3]), rims


def _is_buried(rim: Rim, is_solid: Callable[[Floats], Mask], size: float) -> bool:
    """Return whether an opening lies within another body, or right against one."""
    corners = rim.points[rim.patch]
    normals, middles = normals_of(corners), corners.mean(axis=1)
    hidden = is_solid(middles) | is_solid(middles + 2e-3 * size * unit_vectors(normals))
    return bool(lengths(normals) @ hidden > 0.9 * lengths(normals).sum())


def _is_deck(rim: Rim, low: Floats, high: Floats, volume: float) -> bool:
    """Return whether an opening faces up and lies high enough to be a missing deck."""
    length, breadth, height = high - low
    if rim.normal[2] < 0.5 * rim.area or not rim.area or rim.ruled_doubt > _LID_DOUBT * volume:
        return False
    corners = rim.points[rim.ruled]
    normals, (x, _, z) = normals_of(corners), (corners.mean(axis=1) - low).T
    areas = lengths(normals)
    open_bow = (x > (1 - _END) * length) & (normals[:, 0] > 0.5 * areas)
    # A bow that is only lower than the sides, as at a ramp, is not open.
    open_bow &= corners[open_bow, :, 2].min(initial=high[2]) < high[2] - _DEEPEST_NOTCH * height
    too_low = (x > _END * length) & (z < _LOWEST_DECK * height)
    return bool(areas @ (open_bow | too_low) < 0.05 * breadth * height) and not too_low.all()


def _check_sheer(rim: Rim, height: float) -> None:
    """Refuse a sheer that steps far down and up again, since it has lost a part of each side."""
    corners = rim.points[rim.ruled]
    corners = corners[np.argsort(corners[:, :, 0].mean(axis=1))]
    normals = normals_of(corners)
    is_step = np.abs(normals[:, 0]) > 0.5 * lengths(normals)
    levels = np.cumsum(-normals[:, 0] * is_step) / np.ptp(rim.points[:, 1])
    brims = np.minimum(np.maximum.accumulate(levels), np.maximum.accumulate(levels[::-1])[::-1])
    depth = float((brims - levels).max())
    if depth > _DEEPEST_NOTCH * height:
        notch = corners[brims - levels > 0.5 * depth]
        raise UnrepairableError(
            notice("repair.notch", depth=depth, span=span(notch)), marks=rim.edges
        )


def _is_transom(rim: Rim, low: Floats, high: Floats, volume: float) -> bool:
    """Return whether an opening lies at the stern, faces aft, and leaves little in doubt."""
    is_aft = rim.points[:, 0].max() < low[0] + _END * (high - low)[0]
    return is_aft and rim.normal[0] < -0.5 * rim.area and rim.ruled_doubt <= _LID_DOUBT * volume


def _is_well(rim: Rim, deck: Rim) -> bool:
    """Return whether a rim is the top of a moonpool's wall, which the deck must go round."""
    margin = (0, 0, 0.02 * np.ptp(deck.points[:, 1]))
    low, high = deck.points.min(axis=0) - margin, deck.points.max(axis=0) + margin
    is_within = ((low <= rim.points) & (rim.points <= high)).all()
    return bool(is_within and rim.normal[2] < -0.9 * rim.area and not rim.is_flush)


def _levelled(vertices: Floats, rims: list[Rim], size: float) -> Floats:
    """Return the vertices with each rim that is level but for rounding made exactly level.

    A hull that ends at its waterline must reach that draught, and not end a hair short of it.
    """
    vertices = np.array(vertices) if rims else vertices
    for rim in rims:
        level = round(float(rim.points[:, 2].mean()), 5 - int(np.floor(np.log10(size))))
        if np.abs(rim.points[:, 2] - level).max() < 2e-7 * size:
            vertices[rim.loop, 2] = level
    return vertices


def _check_holes(holes: list[Rim], volume: float, area: float) -> None:
    """Refuse holes whose patches leave too much of the volume in doubt."""

    def doubt(rim: Rim) -> float:
        is_whole_side = rim.area > 0.05 * area and rim.folds.min() > 0.3
        return max(rim.patch_doubt, rim.area**1.5 / 8 if is_whole_side else 0.0)

    if sum(map(doubt, holes)) <= _HOLE_DOUBT * volume:
        return
    holes = sorted(holes, key=doubt, reverse=True)
    worst = holes[0]
    faults = [notice("repair.hole", area=worst.area, span=span(worst.points))]
    if len(holes) > 1:
        faults.append(notice("repair.smaller-holes", count=len(holes) - 1))
    raise UnrepairableError(*faults, CLOSE_IT, marks=np.concatenate([rim.edges for rim in holes]))
