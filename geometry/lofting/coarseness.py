"""How far a table of offsets leaves the volume open: an estimate, and not a bound."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats

# Shares of the two gaps, fitted to the errors of 48 tables of known hulls.
_OF_THE_FAIRING, _OF_THE_LEAPS = 0.3, 0.12


def open_share(stations: Floats, outlines: Sequence[Floats], along: Floats, fair: Floats) -> float:
    """Estimate what share of the volume under half the height the table leaves open.

    `outlines` are the sections as tabled at `stations`, and `fair` those as lofted at `along`.
    """
    level = (fair[..., 1].min() + fair[..., 1].max()) / 2
    volume = np.trapezoid(_areas(fair, level), along)
    straight = np.trapezoid([_areas(outline, level) for outline in outlines], stations)
    return float(_OF_THE_FAIRING * abs(volume - straight) / max(volume, 1e-300))


def open_at_leaps(stations: Floats, heights: Floats, breadths: Floats) -> float:
    """Estimate the share that a grid's leaps in breadth leave open, by hiding a keel or a bilge."""
    level, widest = heights[[0, -1]].mean(), breadths.max(axis=1, keepdims=True) + 1e-300
    steps = np.diff(np.minimum(heights, level))
    unseen = np.diff(breadths) ** 2 / widest @ steps
    areas = (breadths[:, :-1] + breadths[:, 1:]) / 2 @ steps
    whole = max(float(np.trapezoid(areas, stations)), 1e-300)
    return float(_OF_THE_LEAPS * np.trapezoid(unseen, stations) / whole)


def _areas(points: Floats, level: float) -> Floats:
    """Return the area between the centreline and each outline (..., k, 2), under the level."""
    y, z = points[..., 0], points[..., 1]
    rises, cut = np.diff(z), np.minimum(z, level)
    slopes = np.divide(np.diff(y), rises, out=np.zeros_like(rises), where=rises != 0)
    middles = y[..., :-1] + slopes * ((cut[..., :-1] + cut[..., 1:]) / 2 - z[..., :-1])
    return np.abs((middles * np.diff(cut)).sum(axis=-1))
