"""A hull drawn with wall thickness and an open top: closed, yet enclosing only its material."""

from typing import Any

import numpy as np

from ...files.errors import warn
from ...files.notices import notice
from ..arrays import Floats, Mask
from ..cutting.booleans import solid_of_manifold, union, without_cavities
from ..mesh import size_of, surface_area
from ..meshes.rays import Grid
from ..meshes.triangulation import loop_area, triangulate_rings
from ..offers import offering
from ..plane import Plane
from ..solid import Solid
from .log import Log, UnrepairableError, span
from .shells import closed_bodies
from .unite import united

_WELL = 2e-3  # of the volume: a smaller recess is taken as drawn without a word
_PLATING = 0.04  # mean thickness over the least side of the box: below it, a body is a plate
_SEAM = 1e-3  # of the size
_TROUGH = 5  # times the volume: a floating dock holds less than this


def enveloped(
    solid: Solid, grid: Grid, inside: Mask, wanted: bool | None, log: Log
) -> tuple[Solid, Floats | None]:
    """Return the solid, closed over at its lowest brim if it is hollow, and any deck so added."""
    if wanted is False:
        return solid, None
    hollow = grid.walled(solid) & ~inside
    volume = hollow.sum() * grid.cell_volume
    if volume < solid.volume:
        _check_not_plating(solid, grid, inside, bool(wanted) and not volume)
    if not volume or (volume < _WELL * solid.volume and not wanted):
        return solid, None
    points = grid.points(hollow)
    if volume < solid.volume and not wanted:
        if _holds_water(solid, points) and points[:, 2].min() < solid.bounds[:, 2].mean():
            well = notice("repair.well", volume=volume, span=span(points))
            warn(offering(well, {"envelope": True}, {"envelope": False}))
        return solid, None
    covered, deck = _covered(solid, float(np.quantile(points[:, 2], 0.25)))
    if covered.volume - solid.volume < 0.5 * volume:
        if (sealed := _sealed(solid, log)).volume - solid.volume > 0.5 * volume:
            return sealed, None
        fault = notice("repair.thick-wall", material=solid.volume, volume=volume)
        marks = np.stack([points, points], axis=1)
        raise UnrepairableError(offering(fault, {"envelope": False}), marks=marks)
    log.note("added", "repair.enveloped", deck, material=solid.volume)
    return covered, deck


def _holds_water(solid: Solid, points: Floats) -> bool:
    """Return whether a ring of wall goes round the walled-in points.

    Between columns and braces some points are walled in too, but no ring goes round those.
    """
    import shapely

    def is_ringed(z: float) -> bool:
        level = points[points[:, 2] == z]
        rings = [shapely.Polygon(ring) for ring in _wells(solid, z)]
        return any(shapely.contains_xy(ring, *level[:, :2].T).mean() > 0.1 for ring in rings)

    heights = np.quantile(points[:, 2], [0.1, 0.3, 0.5, 0.7], method="nearest")
    return sum(map(is_ringed, heights.tolist())) > 1


def _sealed(solid: Solid, log: Log) -> Solid:
    """Return the solid with the seams between its blocks closed, by which alone it may leak."""
    bodies, _, _ = closed_bodies(solid, log)
    return united(bodies, log, _SEAM) if len(bodies) > 1 else solid


def _check_not_plating(solid: Solid, grid: Grid, inside: Mask, wants_cover: bool) -> None:
    """Refuse plating that is open at a side or at both ends, since it has no envelope."""
    thickness, sides = 2 * solid.volume / surface_area(solid), np.ptp(solid.bounds, axis=0)
    most = (0.1 if wants_cover else _TROUGH) * solid.volume
    # The rays are cast only where the box has room for so large a trough.
    trough = 0.0
    if sides.prod() > most:
        trough = (grid.channelled(solid) & ~inside).sum() * grid.cell_volume
    is_half = np.abs(solid.bounds[:, 1]).min() < 1e-3 * sides[1]
    if trough > most or thickness < _PLATING * sides.min():
        fault = notice("repair.open-plating", material=solid.volume, thickness=thickness)
        hints = [offering(notice("repair.may-be-half"), {"mirror": True})] if is_half else []
        raise UnrepairableError(offering(fault, {"envelope": False}), *hints)


def _covered(solid: Solid, level: float) -> tuple[Solid, Floats]:
    """Return the solid filled to the lowest brim above `level`, and the triangles of the lid."""
    import manifold3d

    thin = 1e-6 * size_of(solid)
    brim = float(solid.bounds[1, 2])
    if not _wells(solid, level):
        return solid, np.empty((0, 3, 3))
    while brim - level > thin / 4:
        middle = (level + brim) / 2
        if _wells(solid, middle):
            level = middle
        else:
            brim = middle
    rings, outline = _wells(solid, level), solid.outline(Plane.horizontal(level))
    outer: Any = [loop[:, :2].copy() for loop in outline if loop_area(loop)[2] > 0]
    lid = manifold3d.CrossSection(outer).extrude(thin)
    covered = union([solid, solid_of_manifold(lid.translate((0, 0, level - thin)))])
    plan = np.concatenate(rings)[triangulate_rings(rings)]
    deck = np.pad(plan, ((0, 0), (0, 0), (0, 1)), constant_values=level)
    return without_cavities(covered)[0], deck


def _wells(solid: Solid, z: float) -> list[Floats]:
    """Return the outlines (k, 2) of the holes in the solid's section at the height z."""
    loops = solid.outline(Plane.horizontal(z))
    return [loop[::-1, :2].copy() for loop in loops if loop_area(loop)[2] < 0]
