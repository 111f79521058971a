"""Closed bodies that were meant to touch, but lie a hair apart."""

import numpy as np

from ..arrays import Floats, Mask
from ..cutting.booleans import contains
from ..mesh import area_vectors, unit_vectors
from ..solid import Solid, sound_solid
from .log import Log

REACH, _TOUCHING = 1e-4, 1e-9  # of the size
_HALVINGS = 12


def abutted(solids: list[Solid], log: Log, share: float = REACH) -> list[Solid]:
    """Move each face across its gap, so that the gap's walls do not count as wetted."""
    low, high = np.array([solid.bounds for solid in solids]).transpose(1, 0, 2)
    size = float(np.linalg.norm(high.max(axis=0) - low.min(axis=0)))
    grown = list(solids)
    for index, solid in enumerate(solids):
        near = ((low - share * size < high[index]) & (low[index] < high + share * size)).all(1)
        others = [grown[neighbour] for neighbour in np.flatnonzero(near) if neighbour != index]
        if others:
            grown[index] = _grown(solid, others, size, share, log)
    return grown


def _grown(solid: Solid, others: list[Solid], size: float, share: float, log: Log) -> Solid:
    """Return the solid with its faces moved out to any other solid within `share` of the size."""

    def is_solid(points: Floats) -> Mask:
        return np.any([contains(other, points) for other in others], axis=0)

    corners, units = solid.vertices[solid.faces], unit_vectors(area_vectors(solid))
    middles, reach, least = corners.mean(axis=1), share * size, _TOUCHING * size
    faces = np.flatnonzero(is_solid(middles + reach * units))
    faces = faces[~is_solid(middles[faces] + least * units[faces])]
    # A face that reaches well past the other body would add volume if it moved.
    for corner in range(3):
        points = 0.9 * corners[faces, corner] + 0.1 * middles[faces]
        faces = faces[is_solid(points + reach * units[faces])]
    if not len(faces):
        return solid
    gaps = np.full((len(faces), 1), reach)
    for step in reach / 2 ** np.arange(1, _HALVINGS + 1):
        gaps[is_solid(middles[faces] + (gaps - step) * units[faces])] -= step
    forth, back = np.zeros_like(solid.vertices), np.zeros_like(solid.vertices)
    shifts = ((gaps + least) * units[faces])[:, None]
    np.maximum.at(forth, solid.faces[faces], shifts)
    np.minimum.at(back, solid.faces[faces], shifts)
    log.note("joined", "repair.abutted", corners[faces], gap=reach)
    return sound_solid(solid.vertices + forth + back, solid.faces)
