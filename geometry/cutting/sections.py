"""Plane sections of a solid, and the part of one that lies below a line."""

from itertools import pairwise

import numpy as np

from ..arrays import Floats
from ..solid import Solid


def section_edges(solid: Solid, x: float) -> Floats:
    """Return the sides (e, 2, 2) of the section at x, in y and z. Each runs anticlockwise."""
    return sections_at(solid, np.array([x]))[0]


def sections_at(solid: Solid, xs: Floats) -> list[Floats]:
    """Return the sides of the section at each of some rising values of x, in no order."""
    aft, fore = solid.bounds[:, 0].tolist()
    # At an end, the section is that just inside it, such as the transom's.
    inside = np.clip(xs, aft + 1e-9 * (fore - aft), fore - 1e-9 * (fore - aft))
    cuts = np.where(np.abs(inside - xs) < 1e-6 * (fore - aft), inside, xs)
    # A face is crossed by each cut that has some of its corners abaft it, but not all.
    a, b, c = np.searchsorted(cuts, solid.vertices[:, 0], side="right")[solid.faces.T]
    first = np.minimum(np.minimum(a, b), c)
    counts = np.maximum(np.maximum(a, b), c) - first
    face = np.repeat(np.arange(len(counts)), counts)
    cut = first[face] + np.arange(len(face)) - np.repeat(np.cumsum(counts) - counts, counts)
    corners, x = solid.vertices[solid.faces[face]], cuts[cut]
    following = corners[:, [1, 2, 0]]
    is_abaft, next_is_abaft = corners[..., 0] < x[:, None], following[..., 0] < x[:, None]

    def crossings(before: Floats, beyond: Floats) -> Floats:
        share = (beyond[:, 0] - x) / (beyond[:, 0] - before[:, 0])
        return beyond[:, 1:] + share[:, None] * (before[:, 1:] - beyond[:, 1:])

    runs_aft, runs_forward = next_is_abaft & ~is_abaft, is_abaft & ~next_is_abaft
    starts = crossings(following[runs_aft], corners[runs_aft])
    ends = crossings(corners[runs_forward], following[runs_forward])
    sides = np.flatnonzero((starts != ends).any(axis=1))
    sides = sides[np.argsort(cut[sides], kind="stable")]
    limits = np.searchsorted(cut[sides], np.arange(len(xs) + 1)).tolist()
    edges = np.stack([starts[sides], ends[sides]], axis=1)
    return [edges[start:end] for start, end in pairwise(limits)]


def area_below(edges: Floats, up: Floats, level: float) -> tuple[float, Floats]:
    """Return the area within closed outlines where `up · p < level`, and its centroid.

    The triangles have their apex on the line, so the cut needs no closing.
    """
    apex = up * level / (up @ up)
    heights = edges @ up - level
    is_wet = heights < 0
    rise = np.diff(heights, axis=1)
    share = np.divide(-heights[:, :1], rise, out=np.zeros_like(rise), where=rise != 0)
    crossings = edges[:, 0] + np.clip(share, 0, 1) * (edges[:, 1] - edges[:, 0])
    a, b = (np.where(is_wet[..., None], edges, crossings[:, None]) - apex).transpose(1, 0, 2)
    twice_areas = a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
    if twice_areas.sum() <= 0:
        return 0.0, np.zeros(2)
    return float(twice_areas.sum() / 2), apex + twice_areas @ (a + b) / (3 * twice_areas.sum())


def half_breadth(edges: Floats, z: float) -> float | None:
    """Return the greatest y of a section at this height, or None where it has none."""
    y = float(half_breadths(edges, np.array([z]))[0])
    return y if y > -np.inf else None


def half_breadths(edges: Floats, zs: Floats) -> Floats:
    """Return the greatest y of a section at each height, or −∞ where it has none."""
    slack = 1e-9 * np.ptp(edges) if len(edges) else 0.0
    lows, highs = np.sort(edges[..., 1], axis=1).T
    level, edge = np.nonzero((lows <= zs[:, None] + slack) & (zs[:, None] - slack <= highs))
    (y0, z0), (y1, z1) = edges[edge, 0].T, edges[edge, 1].T
    share = np.divide(zs[level] - z0, z1 - z0, out=(y1 > y0) * 1.0, where=np.abs(z1 - z0) > slack)
    ys = np.full(len(zs), -np.inf)
    np.maximum.at(ys, level, y0 + np.clip(share, 0, 1) * (y1 - y0) + 0.0)
    return ys
