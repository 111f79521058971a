"""Inner decks and frames, told by where they lie. This serves where their seams are too rough."""

import numpy as np

from ..mesh import unit_vectors
from ..meshes.rays import Grid
from .sheet import Sheet, lengths, normals_of, smooth_patches

_CREASE = np.cos(np.radians(25))


def without_hidden_patches(sheet: Sheet) -> Sheet:
    """Drop each smooth patch that is mostly walled in on both of its sides."""
    mesh, corners = sheet.mesh, sheet.corners
    grid, normals = Grid(mesh), normals_of(corners)
    walled, places = grid.walled(mesh), grid.places(corners.mean(axis=1))
    step = 1.5 * unit_vectors(normals * grid.cell)
    is_hidden = grid.at(walled, places + step) & grid.at(walled, places - step)
    patches, areas = smooth_patches(sheet, _CREASE), lengths(normals)
    is_seen = np.bincount(patches, areas * is_hidden) <= 0.5 * np.bincount(patches, areas)
    return sheet.part(is_seen[patches])
