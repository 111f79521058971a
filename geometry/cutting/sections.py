"""Plane sections of a solid, and the part of one that lies below a line."""

import numpy as np

from ..arrays import Floats
from ..plane import Plane
from ..solid import Solid


def section_edges(solid: Solid, x: float) -> Floats:
    """Return the sides (e, 2, 2) of the section at x, in y and z, running anticlockwise."""
    aft, fore = solid.bounds[:, 0]
    # At an end, the section is that just inside it, such as the transom's.
    inside = np.clip(x, aft + 1e-9 * (fore - aft), fore - 1e-9 * (fore - aft))
    loops = solid.outline(Plane((1, 0, 0), inside)) if abs(inside - x) < 1e-6 * (fore - aft) else []
    sides = [np.stack([loop, np.roll(loop, -1, axis=0)], axis=1)[..., 1:] for loop in loops]
    return np.concatenate(sides) if sides else np.empty((0, 2, 2))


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
    """Return the greatest y of a section at the height z, or None if it does not reach there."""
    slack = 1e-9 * np.ptp(edges) if len(edges) else 0.0
    (y0, z0), (y1, z1) = edges[:, 0].T, edges[:, 1].T
    spans = (np.minimum(z0, z1) <= z + slack) & (z - slack <= np.maximum(z0, z1))
    if not spans.any():
        return None
    outer_end = np.where(y1 > y0, 1.0, 0.0)  # which stands for a level side
    share = np.divide(z - z0, z1 - z0, out=outer_end, where=np.abs(z1 - z0) > slack)
    ys = y0 + np.clip(share, 0, 1) * (y1 - y0)
    return float(ys[spans].max()) + 0.0  # never -0.0
