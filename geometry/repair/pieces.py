"""From stitched faces to closed bodies: each piece is closed, or dropped for a stated reason."""

import numpy as np

from ...files.errors import MeshError
from ...files.notices import notice
from ..arrays import Floats, Indices, Mask
from ..cutting.booleans import contains
from ..mesh import Mesh, compacted, dots, face_volumes, selected
from ..meshes.topology import grouped, is_closed
from .closing import Closure, capped, closure
from .log import Log, UnrepairableError, span
from .sheet import Edges, Sheet, free_edges, lengths, normals_of
from .skin import outer_skin, volume_shares
from .tangles import untangled

_SHEET = 1e-3  # volume over area to the power 1.5, below which a piece encloses nothing
_TRIFLE = 1e-3  # of the main body's volume
_THREE_VOLUMES = 0.02
_MOST_BLOCKS = 30  # of the largest pieces, which make up the hull


class Assembly:
    """Closes the pieces of a sheet, the largest first, and adds them to `bodies`.

    `drawn` is the mesh that the sheet's origins count in, and `hidden` lists its faces left out.
    """

    def __init__(
        self, bodies: list[Mesh], sheet: Sheet, drawn: Mesh, hidden: Indices, log: Log
    ) -> None:
        self.bodies = list(bodies)
        self.decks: list[Floats] = []
        self._drawn, self._log = drawn, log
        self._whole = untangled(sheet)
        self._used = np.zeros(len(drawn.faces), dtype=bool)
        self._main = max(bodies, key=_volume, default=None)
        self._main_volume = _volume(self._main) if self._main else 0.0
        is_skin, inward = outer_skin(self._whole)
        self._has_branches = not is_skin.all()
        skin = self._whole.turned(inward).part(is_skin)
        pieces = _pieces(skin, self._main_volume)
        self._promised: list[tuple[Mesh, Floats, UnrepairableError]] = []
        for index, (volume, piece) in enumerate(pieces):
            self._add(piece, volume, [later for _, later in pieces[index + 1 : _MOST_BLOCKS]])
        self._check_promises()
        dropped = np.zeros(len(drawn.faces), dtype=bool)
        dropped[np.r_[sheet.origins, hidden]] = True
        self.dropped = selected(drawn, dropped & ~self._used)
        log.note("dropped", "repair.loose-sheets", self.dropped.vertices[self.dropped.faces])

    def _add(self, piece: Sheet, volume: float, later: list[Sheet]) -> None:
        """Close a piece and add it to the bodies, unless it is inside one or is a loose part."""
        main = self._main if volume < self._main_volume else None
        middles = piece.corners[:: 1 + len(piece.faces) // 500].mean(axis=1)
        if main and self._is_solid(middles).mean() > 0.98:
            return
        is_high = main is not None and middles[:, 2].min() > main.bounds[:, 2].mean()
        promise = None
        try:
            lids = closure(
                piece,
                max(volume, self._main_volume),
                self._is_solid if self.bodies else None,
            )
        except UnrepairableError as error:
            lids = None
            if not (is_high or (main and volume < _TRIFLE * self._main_volume)):
                lids, promise = self._close_on_trust(piece, volume, later, error), error
        if lids is None or (is_high and len(lids.deck)):
            if is_high:
                self._drop_above(piece, volume)
            return
        if len(lids.deck) and self._has_branches:
            piece, lids = self._below_bulwarks(piece, lids, volume)
        body = compacted(lids.vertices, np.concatenate([piece.faces, lids.faces]))
        closed_volume = _volume(body)
        if closed_volume <= _SHEET * lengths(normals_of(piece.corners)).sum() ** 1.5 and main:
            return
        self._check_volume(piece, lids, body)
        self._log_lids(lids)
        self._used[piece.origins] = True
        self.bodies.append(body)
        if promise:
            self._promised.append((body, lids.vertices[lids.buried], promise))
        if closed_volume > self._main_volume:
            self._main, self._main_volume = body, closed_volume

    def _close_on_trust(
        self, piece: Sheet, volume: float, later: list[Sheet], error: UnrepairableError
    ) -> Closure:
        """Close a piece on trust that its openings lie within pieces still to be closed.

        Blocks that overlap open into each other, so one must be closed before the other is.
        """
        others = [*self.bodies, *map(capped, later)]

        def is_solid(points: Floats) -> Mask:
            return np.any([contains(other, points) for other in others], axis=0)

        if not later:
            raise error
        try:
            return closure(piece, max(volume, self._main_volume), is_solid)
        except MeshError:
            raise error from None

    def _check_promises(self) -> None:
        """Refuse any lid that was closed on trust and does not now lie within another body."""
        for body, lid, error in self._promised:
            areas = lengths(normals_of(lid))
            others = [other for other in self.bodies if other is not body]
            inside = [contains(other, lid.mean(axis=1)) for other in others]
            if not inside or areas @ np.any(inside, axis=0) <= 0.99 * areas.sum():
                raise error

    def _drop_above(self, piece: Sheet, volume: float) -> None:
        """Drop an open piece that stands high on the hull, unless it seems part of the hull."""
        # Over a deck that we added, a large open piece is more likely the topsides, come adrift.
        if self.decks and volume > 0.05 * self._main_volume:
            raise UnrepairableError(
                notice("repair.adrift", span=span(piece.corners)), marks=piece.corners
            )
        self._used[piece.origins] = True
        self._log.note("dropped", "repair.open-superstructure", piece.corners)

    def _is_solid(self, points: Floats) -> Mask:
        return np.any([contains(body, points) for body in self.bodies], axis=0)

    def _below_bulwarks(self, piece: Sheet, lids: Closure, volume: float) -> tuple[Sheet, Closure]:
        """End the hull at its real deck, where the open top is only a bulwark round that deck."""
        whole = Sheet(
            self._whole.vertices,
            np.concatenate([self._whole.faces, lids.holes]),
            np.concatenate([self._whole.origins, np.full(len(lids.holes), -1)]),
        )
        is_skin, inward = outer_skin(whole, round_free_edges=True)
        pieces = _pieces(whole.turned(inward).part(is_skin), 0.0)
        if not pieces:
            return piece, lids
        closed_volume, closed = pieces[0]
        lost = piece.corners[~np.isin(piece.origins, closed.origins)]
        normals, heights = normals_of(lost), piece.corners[:, :, 2]
        is_upright = np.abs(normals[:, 2]).sum() < 0.5 * lengths(normals).sum()
        is_high = len(lost) > 0 and lost[:, :, 2].min() > heights.min() + 0.55 * np.ptp(heights)
        if is_upright and is_high and closed_volume > 0.6 * volume and is_closed(closed.faces):
            no_faces, is_fill = lids.holes[:0], closed.origins < 0
            count = min(lids.hole_count, is_fill.sum())
            return closed.part(~is_fill), Closure(
                whole.vertices, closed.faces[is_fill], count, no_faces, no_faces, no_faces
            )
        return piece, lids

    def _check_volume(self, piece: Sheet, lids: Closure, body: Mesh) -> None:
        """Refuse a body unless the drawn faces and the lids give its volume along x, y and z."""
        origins, which = np.unique(piece.origins, return_inverse=True)
        drawn = self._drawn.vertices[self._drawn.faces[origins]]
        normals = normals_of(drawn)
        signs = np.sign(np.bincount(which, dots(normals[which], normals_of(piece.corners))))
        self._log.note("turned", "repair.turned", drawn[signs < 0])
        added = lids.vertices[lids.faces]
        middles = np.concatenate([drawn, added]).mean(axis=1) - body.bounds.mean(axis=0)
        outward = np.concatenate([normals * signs[:, None], normals_of(added)])
        volumes = (middles * outward).sum(axis=0)
        volume = _volume(body)
        if np.abs(volumes - volume).max() > _THREE_VOLUMES * max(volume, self._main_volume):
            raise UnrepairableError(
                notice("repair.wide-gaps", span=span(drawn), volumes=volumes),
                marks=free_edges(Sheet.of(selected(self._drawn, origins))),
            )

    def _log_lids(self, lids: Closure) -> None:
        holes, buried, deck, transom = (
            lids.vertices[faces] for faces in (lids.holes, lids.buried, lids.deck, lids.transom)
        )
        self._log.note("added", "repair.holes-filled", holes, lids.hole_count)
        self._log.note("added", "repair.buried-opening", buried)
        self._log.note("added", "repair.transom-closed", transom)
        self._log.note("added", "repair.deck-assumed", deck)
        if len(deck):
            self.decks.append(deck)


def _pieces(skin: Sheet, main_volume: float) -> list[tuple[float, Sheet]]:
    """Return the rough volume and the faces of each piece that encloses any, the largest first."""
    if not len(skin.faces):
        return []
    edges = Edges(skin.faces)
    labels = edges.pieces()
    volumes = np.bincount(labels, volume_shares(skin, edges, labels))
    areas = np.bincount(labels, lengths(normals_of(skin.corners)))
    is_body = volumes > np.maximum(_SHEET * areas**1.5, 1e-6 * max(main_volume, volumes.max()))
    faces: Indices = np.flatnonzero(is_body[labels])
    pieces = [
        (float(volumes[labels[faces[group[0]]]]), skin.part(faces[group]))
        for group in grouped(labels[faces])
    ]
    return sorted(pieces, key=lambda entry: -entry[0])


def _volume(mesh: Mesh) -> float:
    return float(face_volumes(mesh).sum())
