"""From triangles as read to a solid, or to a refusal that says where the trouble is.

docs/importing.md gives the steps and their limits.
"""

from typing import NamedTuple

import numpy as np

from ...files.notices import Notice
from ..arrays import Mask
from ..import_options import ImportOptions
from ..mesh import Mesh, selected, soup
from ..meshes.topology import is_closed
from ..meshes.welding import welded_exactly
from ..solid import Solid
from .doubles import without_repeats
from .log import Log, Repair, UnrepairableError
from .mirror import mirrored, open_half
from .sheet import Sheet
from .shells import closed_bodies
from .unite import united


class Repaired(NamedTuple):
    """A solid, and the repairs that made it."""

    solid: Solid
    watertight: bool
    repairs: tuple[Repair, ...]
    added_deck: Mesh | None
    inside: Mask  # which points of a grid over the solid's box lie in it

    @property
    def is_mirrored(self) -> bool:
        return any(repair.notice.code == "repair.mirrored" for repair in self.repairs)


def repaired(
    raw: Mesh, options: ImportOptions, is_hull: bool, doubt: Notice | None = None
) -> Repaired:
    """Make a solid of a mesh, or refuse it.

    `doubt` is a reason to think that part of the mesh is missing, which no repair may hide.
    """
    from ..meshes.rays import Grid
    from .checks import check_crossings  # these load Numba
    from .hollow import enveloped

    log = Log()
    bodies, rest, watertight = _as_read(raw, log)
    if doubt and not watertight:
        raise UnrepairableError(doubt)
    if rest:
        rest = without_repeats(Sheet.of(rest), log).mesh
    half = open_half(rest, bodies) if rest and options.mirror is not False else None
    if options.mirror or half is not None:
        bodies, rest = mirrored(bodies, rest, half, log)
        if rest and len(rest.faces):
            # Thin plating that is now closed must not have its two skins stitched together.
            more, rest, _ = closed_bodies(rest, log)
            bodies += more
    if rest and len(rest.faces):
        from .mending import mended

        solid, decks, log = mended(bodies, rest, log)
    else:
        solid, decks = united(bodies, log), []
    grid = Grid(solid)
    inside = check_crossings(solid, grid)
    if is_hull or options.envelope:
        drawn = solid
        solid, deck = enveloped(drawn, grid, inside, options.envelope, log)
        if deck is not None:
            decks.append(deck)
        if solid is not drawn:
            inside = grid.winding(solid) > 0
    added_deck = soup(np.concatenate(decks)) if decks else None
    return Repaired(solid, watertight, log.repairs(), added_deck, inside)


def _as_read(raw: Mesh, log: Log) -> tuple[list[Mesh], Mesh | None, bool]:
    """Return the closed bodies, the rest with equal vertices merged, and whether all was closed."""
    bodies: list[Mesh] = []
    rest, watertight = _without_collapsed(raw, log), True
    # A file's own vertex numbers keep apart bodies that touch, so they are tried first.
    if rest and len(rest.vertices) < 3 * len(rest.faces):
        bodies, rest, watertight = closed_bodies(rest, log)
    if rest:
        rest = _without_collapsed(welded_exactly(rest), log)
    if rest:
        more, rest, is_sound = closed_bodies(rest, log)
        bodies += more
        watertight &= is_sound and (rest is None or is_closed(rest.faces))
        if more and rest:
            # A body that shared its edges with those is free of them now.
            more, rest, _ = closed_bodies(rest, log)
            bodies += more
    return bodies, rest, watertight


def _without_collapsed(mesh: Mesh, log: Log) -> Mesh | None:
    """Drop the faces that name a vertex twice. Return None if no face is left."""
    a, b, c = mesh.faces.T
    collapsed = (a == b) | (b == c) | (c == a)
    if not collapsed.any():
        return mesh
    log.note("dropped", "repair.collapsed-faces", mesh.vertices[mesh.faces[collapsed]])
    return None if collapsed.all() else selected(mesh, ~collapsed)
