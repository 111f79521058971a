"""The spaces in no room, as Arrange shows them while the rooms are edited.

To cut finely meshed rooms from the hull takes seconds. So after an edit of such a ship, only a box
round the changed rooms is cut anew. That can differ from `Ship.unassigned` by slivers of less than
the least space that counts, so it serves for drawing alone, and no result rests on it.
"""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from ...geometry import Solid
from ...geometry.cutting.booleans import boxes_overlap, pieces_left_after_patch
from ...geometry.mesh import size_of
from ...models import Compartment, Ship
from ...models.arrangement.unassigned import LEAST_SPACE, numbered_spaces
from ...models.ship import inner_rooms

_MANY_FACES = 50_000  # in all the rooms: with fewer, it is quick to cut the whole hull
_MARGIN = 0.001  # of the hull's size, round the changed rooms
_MOST_KEPT = 4  # states of the rooms, so that undo is quick


class _Layout(NamedTuple):
    """A hull's rooms, and the spaces that they leave."""

    hull: Solid
    rooms: frozenset[Solid]
    spaces: Mapping[str, Compartment]
    slivers: float
    """The volume that lay in no room and no space, when the whole hull was last cut."""


class EmptySpaces:
    """Follows the spaces in no room from one edit of a ship to the next."""

    def __init__(self) -> None:
        self._layouts: list[_Layout] = []

    def of(self, ship: Ship) -> Mapping[str, Compartment]:
        """Return the ship's spaces in no room, by the names that `Ship.unassigned` gives them."""
        rooms = [room.solid for room in inner_rooms(ship).values()]
        if sum(len(room.faces) for room in rooms) < _MANY_FACES:
            return ship.unassigned
        current = frozenset(rooms)
        earlier = [layout for layout in self._layouts if layout.hull is ship.hull]
        nearest = min(earlier, key=lambda layout: len(layout.rooms ^ current), default=None)
        layout = _patched(nearest, rooms) if nearest and nearest.rooms != current else nearest
        if layout is None:
            slivers = _volume_left(ship.hull, rooms, ship.unassigned)
            layout = _Layout(ship.hull, current, ship.unassigned, slivers)
        self._layouts = [layout, *(other for other in earlier if other is not layout)][:_MOST_KEPT]
        return layout.spaces


def _patched(before: _Layout, rooms: list[Solid]) -> _Layout | None:
    """Cut anew round the rooms that have changed. Return None if the volumes do not add up."""
    hull, least = before.hull, LEAST_SPACE * before.hull.volume
    corners = np.concatenate([room.bounds for room in before.rooms.symmetric_difference(rooms)])
    limits = np.column_stack([corners.min(axis=0), corners.max(axis=0)]).ravel()
    margins = _MARGIN * size_of(hull) * np.tile([-1.0, 1.0], 3)
    inner, outer = (Solid.box((limits + share * margins).tolist()) for share in (1.0, 1.1))
    solids = [space.solid for space in before.spaces.values()]
    near = [solid for solid in solids if boxes_overlap(solid, outer)]
    patched = pieces_left_after_patch(near, hull, rooms, (inner, outer), least)
    spaces = numbered_spaces([*patched, *(solid for solid in solids if solid not in near)])
    # Many small edits might each leave a sliver, which together would be a space.
    if abs(_volume_left(hull, rooms, spaces) - before.slivers) > least / 2:
        return None
    return before._replace(rooms=frozenset(rooms), spaces=spaces)


def _volume_left(hull: Solid, rooms: Collection[Solid], spaces: Mapping[str, Compartment]) -> float:
    """Return the volume of the hull that lies in none of these rooms and spaces."""
    in_spaces = sum(space.solid.volume for space in spaces.values())
    return hull.volume - sum(room.volume for room in rooms) - in_spaces
