"""Between the sea's plane and the draughts that the marks show."""

import math

import numpy as np

from ...geometry import MetacentreError, Plane
from ...geometry.meshes.by_plane import cut_open
from ...geometry.plane import frame_of
from ...solver.angles import sin_cos
from ..basis.dimensions import midships
from ..ship import Ship


def draught_at(sea: Plane, x: float) -> float | None:
    """Return the sea's z on the centreline at x, or None on the beam ends."""
    nx, _, nz = sea.normal
    return (sea.offset - nx * x) / nz if abs(nz) > 1e-9 else None


def sea_at(ship: Ship, draught: float, trim: float = 0.0, heel: float = 0.0) -> Plane:
    """Return the plane with this draught amidships, trim in metres and heel in degrees."""
    if not abs(heel) < 90:
        raise MetacentreError(
            f"A draught means nothing at a heel of {heel:g}°. Give a heel between -90 and 90."
        )
    if not math.isfinite(draught + trim):
        raise MetacentreError("Draughts and trim must be finite numbers, in metres.")
    sin_heel, cos_heel = sin_cos(heel)
    slope = trim / (ship.fore_perpendicular - ship.aft_perpendicular)
    return Plane.through((midships(ship), 0.0, draught), (slope, sin_heel / cos_heel, 1.0))


def waterline_size(ship: Ship, sea: Plane) -> list[float]:
    """Return the waterline's length and breadth, which are NaN if there is none."""
    points = cut_open(ship.hull, sea, with_rims=False)[0][len(ship.hull.vertices) :]
    axes = np.array(frame_of(sea)[:2])
    return np.ptp(points @ axes.T, axis=0).tolist() if len(points) else [math.nan] * 2
