"""Surfaces through sections."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..arrays import Floats, Indices
from ..mesh import Mesh, compacted, joined, reflected
from ..meshes.triangulation import strip, triangulate_loop
from ..meshes.welding import welded_exactly, without_collapsed


def mirrored_skin(sections: Floats) -> Mesh:
    """Return the closed mesh through port sections (s, k, 3) and their mirror images.

    The sections stand aft first, and each begins and ends on the centre plane.
    """
    count, girth, _ = sections.shape
    grid = np.arange(count * girth).reshape(count, girth)
    a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    skin = np.concatenate([np.stack([a, b, c], -1), np.stack([a, c, d], -1)]).reshape(-1, 3)
    points = sections.reshape(-1, 3)
    # Each end is closed by level strips between the port points and their twins.
    faces: list[Indices] = [skin, skin[:, ::-1] + len(points)]
    for row, turn in ((grid[0], 1), (grid[-1], -1)):
        twin = row + len(points)
        # Where the section falls, strips would cross a tunnel.
        if np.diff(points[row, 2]).min() < -1e-9 * np.ptp(points[row, 2]):
            cap = _cap(points, row)[:, ::turn]
            faces += [cap[:, ::-1], cap + len(points)]
            continue
        faces.append(np.column_stack([row[:-1], twin[:-1], row[1:]])[:, ::turn])
        faces.append(np.column_stack([row[1:], twin[:-1], twin[1:]])[:, ::turn])
    mesh = welded_exactly(
        Mesh(np.concatenate([points, points * (1, -1, 1)]), np.concatenate(faces))
    )
    faces_left = without_collapsed(mesh.faces)
    in_centre_plane = (mesh.vertices[faces_left, 1] == 0).all(axis=1)
    return compacted(mesh.vertices, faces_left[~in_centre_plane])


def twin_skins(rings: Floats) -> Mesh:
    """Return twin hulls from the port hull's sections (s, k, 3), which stand aft first.

    Each section is closed by joining its ends.
    """
    count, girth, _ = rings.shape
    grid = np.arange(count * girth).reshape(count, girth)[:, np.r_[:girth, 0]]
    a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    skin = np.concatenate([np.stack([a, b, c], -1), np.stack([a, c, d], -1)]).reshape(-1, 3)
    points = rings.reshape(-1, 3)
    faces = np.concatenate([skin, _cap(points, grid[0])[:, ::-1], _cap(points, grid[-1])])
    port = welded_exactly(Mesh(points, faces))
    port = compacted(port.vertices, without_collapsed(port.faces))
    return joined([port, reflected(port, 1)])


def _cap(points: Floats, loop: Indices) -> Indices:
    """Return the faces that close a loop of points, some of which may be repeated."""
    loop = loop[(points[loop] != points[np.roll(loop, -1)]).any(axis=1)]
    return loop[triangulate_loop(points[loop])]


def straight_loft(rings: Sequence[Floats]) -> Mesh:
    """Return the closed mesh that is flat between rings (k, 3).

    The rings stand aft first, and run anticlockwise in (y, z).
    """

    vertices = np.concatenate(rings)
    starts = np.cumsum([0, *map(len, rings)])
    numbers = [start + np.arange(len(ring)) for start, ring in zip(starts, rings, strict=False)]
    matched = [_scaled_outline(ring) for ring in rings]
    owners = np.concatenate(
        [vertex_numbers[order] for vertex_numbers, (order, _) in zip(numbers, matched, strict=True)]
    )
    outlines = np.concatenate([outline for _, outline in matched])
    places = np.split(np.arange(len(owners)), np.cumsum([len(order) for order, _ in matched])[:-1])
    faces = [
        end[triangulate_loop(vertices[end])]
        for end in (numbers[0][::-1], numbers[-1])
        if len(end) > 2
    ]
    for aft, fore in pairwise(places):
        nearest = np.linalg.norm(outlines[fore] - outlines[aft[0]], axis=1).argmin()
        fore = np.roll(fore, -nearest)
        faces.append(owners[strip(outlines, np.append(aft, aft[0]), np.append(fore, fore[0]))])
    return compacted(vertices, without_collapsed(np.concatenate(faces)))


def _scaled_outline(ring: Floats) -> tuple[Indices, Floats]:
    """Return the indices of a ring's corners, and where those lie once it is scaled to its box.

    So scaled, two rings show which of their corners belong together. A ring that has shrunk to a
    line still has two sides, so each of its ends is there twice.
    """
    points, sizes = ring[:, 1:] - ring[:, 1:].min(axis=0), np.ptp(ring[:, 1:], axis=0)
    order, outline = np.arange(len(ring)), points / (sizes + 1e-300)
    if sizes.min() >= 1e-9 * sizes.max():
        return order, outline
    along = int(sizes.argmax())
    # Anticlockwise, a ring rises on its outer side and runs outward along its bottom.
    leaving = (np.roll(outline[:, along], -1) > outline[:, along]) == bool(along)
    sides = np.column_stack([np.roll(leaving, 1), leaving])
    kept = np.column_stack([sides[:, 0] != leaving, np.ones_like(leaving)])
    order = np.nonzero(kept)[0]
    outline = outline[order]
    outline[:, 1 - along] = sides[kept]
    return order, outline


def faired(knots: Floats, values: Floats, at: Floats, corners: Sequence[int] = ()) -> Floats:
    """Evaluate a smooth curve through values (n,) or points (n, d) that never overshoots them.

    Three or more in a line stay on it, so a flat side stays flat and a chine stays sharp.
    """
    from scipy.interpolate import CubicHermiteSpline, CubicSpline

    points = values.reshape(len(knots), -1)
    secants = np.diff(points, axis=0) / np.diff(knots)[:, None]
    bends = np.abs(np.diff(secants, axis=0)).max(axis=1, initial=0)
    in_line = 1 + np.flatnonzero(bends <= 1e-6 * np.abs(secants).max())
    breaks = np.unique(np.r_[0, in_line - 1, in_line, in_line + 1, corners, len(knots) - 1])
    fair = np.column_stack([np.interp(at, knots, column) for column in points.T])
    for first, last in pairwise(breaks.astype(int)):
        if last - first > 1:
            run = slice(first, last + 1)
            slopes = CubicSpline(knots[run], points[run])(knots[run], 1)
            # Hyman's filter: this much slope keeps each piece monotonic.
            sides = secants[np.r_[first, first:last]], secants[np.r_[first:last, last - 1]]
            bound = np.where(sides[0] * sides[1] > 0, 3 * np.minimum(*np.abs(sides)), 0.0)
            sign = np.sign(sides[0])
            curve = CubicHermiteSpline(
                knots[run], points[run], sign * np.clip(sign * slopes, 0, bound)
            )
            inside = (at > knots[first]) & (at < knots[last]) & ~np.isin(at, knots)
            fair[inside] = curve(at[inside])
    return fair.reshape(len(at), *values.shape[1:])


def refined(knots: Floats, parts: int | Indices) -> Floats:
    """Return the knots, with each interval divided into `parts`."""
    counts = np.broadcast_to(parts, len(knots) - 1)
    pieces = map(np.linspace, knots, knots[1:], counts + 1)
    return np.concatenate([knots[:1], *(piece[1:] for piece in pieces)])
