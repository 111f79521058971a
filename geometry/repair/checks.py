"""What must hold of a finished solid, however it came about."""

import numpy as np

from ...files.errors import warn
from ...files.notices import notice
from ..arrays import Mask
from ..mesh import Mesh, joined
from ..meshes.rays import Grid
from ..solid import Solid
from .log import UnrepairableError, span

# Shares of the volume.
_CROSSING_NOTED, _CROSSING_REFUSED = 5e-5, 2e-3
_LOST = 5e-3


def check_crossings(solid: Solid, grid: Grid) -> Mask:
    """Refuse a shell that passes through itself, and return which grid points are inside it."""
    winding = grid.winding(solid)
    wrong = (winding < 0) | (winding > 1)
    volume = wrong.sum() * grid.cell_volume
    if volume > _CROSSING_NOTED * solid.volume:
        points = grid.points(wrong)
        if volume > _CROSSING_REFUSED * solid.volume:
            fault = notice("repair.crossing", span=span(points), volume=volume)
            raise UnrepairableError(fault, marks=np.stack([points, points], axis=1))
        warn("repair.slight-crossing", span=span(points), volume=volume)
    return winding > 0


def check_nothing_lost(solid: Solid, dropped: Mesh) -> None:
    """Refuse where the faces that were dropped walled in a space that belongs to the hull."""
    whole = joined([solid, dropped])
    for grid in (Grid(solid), Grid(whole)):
        _check_walled(solid, whole, grid, dropped)


def _check_walled(solid: Solid, whole: Mesh, grid: Grid, dropped: Mesh) -> None:
    """Make the check of `check_nothing_lost` on one grid."""
    inside = grid.winding(solid) > 0
    lost = grid.walled(whole) & ~grid.walled(solid) & ~inside
    # A bulwark rightly walls in the space over a deck.
    covered = np.logical_or.accumulate(inside[:, :, ::-1], axis=2)[:, :, ::-1]
    covered |= grid.heights < solid.bounds[:, 2].mean()
    covered |= lost.sum() > inside.sum()
    volume = (lost & covered).sum() * grid.cell_volume
    if volume > _LOST * solid.volume:
        raise UnrepairableError(
            notice("repair.walled-in", volume=volume, span=span(grid.points(lost & covered))),
            marks=dropped.vertices[dropped.faces],
        )
