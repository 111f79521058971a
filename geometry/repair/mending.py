"""The solid of a mesh that is not closed."""

from contextlib import suppress

import numpy as np

from ...files.errors import warn
from ..arrays import Floats
from ..mesh import Mesh, joined, selected, size_of
from ..meshes.rays import Grid
from ..solid import Solid
from .checks import check_nothing_lost
from .doubles import without_doubled_patches
from .hidden import without_hidden_patches
from .log import Log, UnrepairableError, area_of, span
from .membranes import membrane_faces
from .pieces import Assembly
from .sheet import Edges, Sheet
from .stitch import stitched, welded
from .unite import united

_TWO_SKINS = 0.7  # of the surface lies close to another part of it


def mended(bodies: list[Mesh], drawn: Mesh, log: Log) -> tuple[Solid, list[Floats], Log]:
    """Return the solid of the closed bodies and the open faces, the decks added, and the log."""
    try:
        solid, decks, log = _mended(bodies, drawn, log)
    except UnrepairableError as error:
        whole = joined([drawn, *bodies])
        if Grid(whole).paired_share(whole) < _TWO_SKINS:
            raise
        raise UnrepairableError(
            "It has two skins close together, as a hull drawn with wall thickness has, and they "
            "do not close. Export its outer surface alone, or its plating as one closed solid.",
            marks=error.marks,
        ) from None
    if (Edges(drawn.faces).uses > 2).any():
        solid = _without_membranes(solid, log)
    return solid, decks, log


def _without_membranes(solid: Solid, log: Log) -> Solid:
    """Drop the walls of no thickness within a solid, or warn of them if that would change it."""
    inner = membrane_faces(solid)
    if inner is None:
        return solid
    corners = solid.vertices[solid.faces[inner]]
    with suppress(UnrepairableError):
        shell, decks, _ = _mended([], selected(solid, ~inner), Log())
        is_same = not decks and abs(shell.volume / solid.volume - 1) < 1e-5
        if is_same and membrane_faces(shell) is None:
            log.note("dropped", "repair.inner-walls", corners)
            return shell
    warn("repair.surface-inside", area=area_of(corners), span=span(corners))
    return solid


def _mended(bodies: list[Mesh], drawn: Mesh, log: Log) -> tuple[Solid, list[Floats], Log]:
    """Weld, stitch and close the open faces. If that fails, try again without the hidden ones."""
    # A sheet for the sea may dwarf the ship, so level faces do not count towards the size.
    sloping = np.ptp(drawn.vertices[drawn.faces, 2], axis=1) > 0
    size = max(map(size_of, [selected(drawn, sloping) if sloping.any() else drawn, *bodies]))
    sheet = without_doubled_patches(welded(Sheet.of(drawn), size, log), bodies, size, log)

    def attempt(kept: Sheet) -> tuple[Solid, list[Floats], Log]:
        trial, hidden = log.copy(), sheet.origins[~np.isin(sheet.origins, kept.origins)]
        assembly = Assembly(bodies, stitched(kept, size, trial), drawn, hidden, trial)
        solid = united(assembly.bodies, trial)
        if len(assembly.dropped.faces):
            check_nothing_lost(solid, assembly.dropped)
        return solid, assembly.decks, trial

    if not len(sheet.faces):
        return united(bodies, log), [], log
    try:
        return attempt(sheet)
    except UnrepairableError:
        shell = without_hidden_patches(sheet)
        if len(shell.faces) in (0, len(sheet.faces)):
            raise
    return attempt(shell)
