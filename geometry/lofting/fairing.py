"""A fair, closed hull through the points of a table of offsets."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...files.errors import MeshError
from ...files.notices import notice
from ..arrays import Floats, Indices
from ..drawing import Drawing
from ..mesh import Mesh, joined, reflected, soup
from .coarseness import open_at_leaps, open_share
from .surfaces import faired, mirrored_skin, refined, twin_skins

_LEAST_STATIONS, _LEAST_GIRTH = 128, 64  # intervals in the finished mesh
_CHINE = np.radians(50)  # a sharper turn than this is kept as a corner
_SHALLOW = 2.0  # a bottom's breadth for its rise
_UNSEEN = 0.6  # of a station's breadth, which it reaches at its first waterline
_VEE, _MOST_FLARE = 1.4, 9.0


class Loft(NamedTuple):
    """A hull that was lofted from offsets."""

    drawing: Drawing
    open_share: float
    """How far the table leaves the volume open, at half its height."""


def loft_grid(stations: Floats, heights: Floats, breadths: Floats) -> Loft:
    """Loft a hull through a grid of half-breadths, in which zero lies on the centre plane."""
    parts = -(-_LEAST_GIRTH // (len(heights) - 1))
    tops = np.array([_top(row, breadths.max()) for row in breadths])
    with_breadth = np.flatnonzero(breadths.any(axis=1))
    if not len(with_breadth):
        raise MeshError("All its half-breadths are zero or blank. Fill in the table.")
    # A station without breadth is the stem or the stern of its neighbour.
    tops = tops[with_breadth[np.abs(np.arange(len(tops))[:, None] - with_breadth).argmin(axis=1)]]
    outlines = [
        np.column_stack([row, heights])[: top + 1] for row, top in zip(breadths, tops, strict=True)
    ]
    fair = _vee_section if _is_shallow_vee(outlines) else _fair_section
    sections = [
        np.pad(fair(outline, parts), ((0, (len(heights) - len(outline)) * parts), (0, 0)), "edge")
        for outline in outlines
    ]
    drawing, share = _hull(stations, outlines, np.array(sections))
    return Loft(drawing, share + open_at_leaps(stations, heights, breadths))


def loft_sections(sections: Sequence[Floats], is_regular: bool = False) -> Loft:
    """Loft a hull through port sections (k, 3), each from the keel up.

    In regular sections, the nth points of all are joined.
    """
    longest = max(map(len, sections))
    parts = -(-_LEAST_GIRTH // (longest - 1))
    outlines = [section[:, 1:] for section in sections]
    corners = [_sharp_turns(outline) for outline in outlines]
    # With equal counts the nth points belong together, as a chine's do, unless the corners deny it.
    is_regular |= all(len(section) == longest for section in sections) and all(
        set(aft) <= set(fore) or set(fore) <= set(aft) for aft, fore in pairwise(corners)
    )
    total = 2 * parts * (longest - 1)
    shares = [parts] * len(sections) if is_regular else _matched(outlines, corners, total)
    loft = _hull(
        np.array([section[0, 0] for section in sections]),
        outlines,
        np.array(
            [_fair_section(outline, share) for outline, share in zip(outlines, shares, strict=True)]
        ),
        is_twin=all(outline[:, 0].min() > 0 and _is_ring(outline) for outline in outlines),
    )
    counts = {
        len(turns)
        for turns, outline in zip(corners, outlines, strict=True)
        if np.ptp(outline[:, 0])
    }
    if is_regular or len(counts) < 2:
        return loft
    note = notice("offsets.corners-differ")
    return loft._replace(drawing=replace(loft.drawing, notes=(note,)))


def _is_shallow_vee(sections: Sequence[Floats]) -> bool:
    """Return whether the bottom is too shallow for the waterlines, and straightens at the keel.

    A round bottom loses most of its flare in its first side. A V loses more in the next.
    """
    fullest = max(sections, key=lambda section: section[:2, 0].sum())
    if fullest[0, 0] != 0:  # a flat of bottom
        return False
    votes, reaches = [], [0.0]
    for section in map(_from_the_keel, sections):
        if len(section) <= 3 or section[0, 0] != 0:
            continue
        y, z = section.T
        first, second, third = np.diff(y[:4]) / np.diff(z[:4])
        votes.append(second > 0 and third * first < _VEE * second**2)
        if first > _SHALLOW:
            reaches.append(y[1] / y.max())
    return max(reaches) > _UNSEEN and 2 * sum(votes) > len(votes)


def _from_the_keel(points: Floats) -> Floats:
    """Return a section's points from the last blank under the hull upward."""
    return points[max(int(np.argmax(points[:, 0] > 0)) - 1, 0) :]


def _vee_section(points: Floats, parts: int) -> Floats:
    """Fair a section as a monotone cubic in z, from a keel where its next sides point to."""
    from scipy.interpolate import PchipInterpolator

    wet = _from_the_keel(points).copy()
    if len(wet) < 2:
        return _fair_section(points, parts)
    flares = np.diff(wet[1:4, 0]) / np.diff(wet[1:4, 1])
    if wet[0, 0] == 0 and len(flares) > 0 and flares[0] > 0:
        growth = np.clip(flares[0] / max(flares[-1], 1e-9), 1, _MOST_FLARE) ** 0.5
        wet[0, 1] = max(wet[0, 1], wet[1, 1] - wet[1, 0] / (flares[0] * growth))
    z = refined(wet[:, 1], parts)
    section = np.column_stack([PchipInterpolator(wet[:, 1], wet[:, 0])(z), z])
    section[::parts] = wet
    return np.pad(section, (((len(points) - len(wet)) * parts, 0), (0, 0)), "edge")


def _is_ring(outline: Floats) -> bool:
    """Return whether an outline ends where it began, or begins at its top, as a twin hull's."""
    z = outline[:, 1]
    return bool((outline[0] == outline[-1]).all() or z[0] >= z.max() - 1e-3 * np.ptp(z))


def _matched(outlines: list[Floats], corners: list[Indices], total: int) -> list[Indices]:
    """Return the intervals for each side of each section, so that corners meet corners."""
    usual_count = int(np.bincount([len(turns) for turns in corners if len(turns)] or [0]).argmax())
    # Each section is divided at its corners into stretches.
    divided = [
        [outline[start : end + 1] for start, end in pairwise([0, *turns, len(outline) - 1])]
        for outline, turns in zip(outlines, corners, strict=True)
    ]
    usual = [stretches for stretches in divided if len(stretches) == usual_count + 1]
    girths = np.sum([list(map(_girth, stretches)) for stretches in usual], axis=0)
    budgets = np.ceil(total * girths / girths.sum()).astype(np.int64)
    budgets += np.max([list(map(len, stretches)) for stretches in usual], axis=0)
    return [
        np.concatenate(list(map(_shares, stretches, budgets)))
        if len(stretches) == len(budgets)
        else _shares(outline, budgets.sum())
        for outline, stretches in zip(outlines, divided, strict=True)
    ]


def _girth(points: Floats) -> float:
    return float(np.linalg.norm(np.diff(points, axis=0), axis=1).sum()) + 1e-300


def _sharp_turns(points: Floats) -> Indices:
    """Return the indices of a section's corners. Of a point given twice, it is the second."""
    sides = np.diff(points, axis=0)
    starts = np.flatnonzero(sides.any(axis=1))
    headings = np.arctan2(sides[starts, 1], sides[starts, 0])
    return starts[1:][np.abs(np.angle(np.exp(1j * np.diff(headings)))) > _CHINE]


def _top(breadths: Floats, greatest: float) -> int:
    """Return a station's last waterline. A wide top is a deck, and a narrowing one closes above."""
    inside = np.flatnonzero(breadths)
    if not len(inside):
        return 0
    last = int(inside[-1])
    closes = breadths[last] < 0.8 * breadths.max() or breadths[last] < 0.05 * greatest
    return min(last + 1, len(breadths) - 1) if closes else last


def _shares(section: Floats, total: int) -> Indices:
    """Share `total` intervals among a section's sides by their lengths, at least one to each."""
    lengths = np.linalg.norm(np.diff(section, axis=0), axis=1) + 1e-300
    ends = np.round(np.cumsum(lengths) / lengths.sum() * (total - len(lengths))).astype(np.int64)
    return 1 + np.diff(ends, prepend=0)


def _fair_section(points: Floats, parts: int | Indices) -> Floats:
    """Return a smooth section through the points, with each side divided into `parts`."""
    sides = np.diff(points, axis=0)
    knots = np.r_[0.0, np.cumsum(np.linalg.norm(sides, axis=1))]
    girths = refined(knots, parts)
    is_new = np.r_[True, np.diff(knots) > 0]
    if is_new.sum() < 2:
        return np.tile(points[0], (len(girths), 1))
    # A point that is given twice marks a corner too.
    repeated = (np.cumsum(is_new) - 1)[~is_new]
    corners = [*_sharp_turns(points[is_new]), *repeated]
    return faired(knots[is_new], points[is_new], girths, corners)


def _hull(
    stations: Floats, outlines: Sequence[Floats], sections: Floats, is_twin: bool = False
) -> Loft:
    """Fair the sections lengthwise into a closed hull. `outlines` are the sections as tabled."""
    along = refined(stations, -(-_LEAST_STATIONS // (len(stations) - 1)))
    columns = sections.reshape(len(stations), -1).T
    grid = np.array([faired(stations, column, along) for column in columns]).T
    grid = grid.reshape(len(along), -1, 2)
    share = open_share(stations, outlines, along, grid)
    if not is_twin:
        grid = np.concatenate([grid[:, :1] * (0, 1), grid, grid[:, -1:] * (0, 1)], axis=1)
    x = np.broadcast_to(along[:, None, None], (*grid.shape[:2], 1))
    points = np.concatenate([x, np.maximum(grid, (0, -np.inf))], axis=2)
    if is_twin:
        is_open = (sections[:, 0] != sections[:, -1]).any()
        deck = _deck(points[:, -1], points[:, 0]) if is_open else None
        return Loft(Drawing(twin_skins(points), added_deck=deck), share)
    deck = _deck(points[:, -2], points[:, -1])
    return Loft(Drawing(mirrored_skin(points), added_deck=deck), share)


def _deck(edge: Floats, middle: Floats) -> Mesh | None:
    """Return the triangles that close the top where the table leaves it open, or None."""
    halves = [(edge[:-1], middle[:-1], middle[1:]), (edge[:-1], middle[1:], edge[1:])]
    triangles = np.concatenate([np.stack(half, axis=1) for half in halves])
    triangles = triangles[triangles[:, :, 1].any(axis=1)]
    return joined([soup(triangles), reflected(soup(triangles), 1)]) if len(triangles) else None
