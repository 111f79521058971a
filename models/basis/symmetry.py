"""Where a ship's centreline lies, and which of her compartments are each other's twins."""

from functools import cache, lru_cache
from operator import sub
from typing import Any, NamedTuple

import numpy as np

from ...geometry import Solid
from ...geometry.arrays import Floats
from ...geometry.mesh import size_of
from ...geometry.region import Region
from ...solver.axes import X_AXIS
from ..arrangement.compartment import Compartment
from ..ship import Ship

EXACT = 1e-11
"""The share of a solid's size within which it must match its mirror image."""
_SAME_BOX = 1e-5  # of the hull's size: rooms whose limits differ by more are not compared
_SKEW_CUTS = ((17.0, 3.0), (61.0, -7.0), (-43.0, 29.0), (131.0, -71.0))  # heels and trims


class Fields(NamedTuple):
    """What a mirror image asks of each field of a class. Each list is of names, with spaces.

    A field that is in no list must have its default, so one that is added later cannot be missed.
    """

    same: str = ""
    mirrored: str = ""
    """Those that the caller compares, or whose effect on the solver it compares."""
    irrelevant: str = ""

    def names(self) -> set[str]:
        return set(" ".join(self).split())

    def are_all_of(self, item: Any) -> bool:
        """Tell whether an item states nothing that these lists do not know of."""
        defaults = _unlisted_defaults(self, type(item))
        return all(getattr(item, name) is default for name, default in defaults.items())

    def likeness(self, item: Any) -> object:
        """Return what must be the same in an item's image. It equals nothing if that is unknown."""
        if not self.are_all_of(item):
            return object()
        return tuple(getattr(item, name) for name in self.same.split())


@cache
def _unlisted_defaults(fields: Fields, kind: Any) -> dict[str, object]:
    """Return the default of each field that is in no list. One with none matches nothing."""
    defaults = getattr(kind, "_field_defaults", None) or vars(kind)
    return {name: defaults.get(name, object()) for name in set(field_names(kind)) - fields.names()}


def field_names(kind: Any) -> tuple[str, ...]:
    """Name the fields of a dataclass or of a named tuple."""
    return getattr(kind, "_fields", None) or tuple(kind.__dataclass_fields__)


ROOM_FIELDS = Fields(
    same="permeability use is_by_use is_outside is_airtight justified",
    # The last four shape a loading's liquids, which are compared themselves.
    mirrored="solid equipment contents capacity_factor own_permeability as_stated",
    irrelevant="name sounding_pipe void_depth",
)


def centreline_of(ship: Ship) -> float:
    """Return the y of the centreline, which lies midway between the hull's sides."""
    return float(ship.hull.bounds[:, 1].mean())


def twin_rooms(ship: Ship) -> dict[str, str]:
    """Name each compartment's twin: its exact mirror image, with the same use and permeability.

    One that lies evenly about the centreline is its own twin. One with no twin is left out.
    """
    rooms = [room for room in ship.compartments.values() if ROOM_FIELDS.are_all_of(room)]
    centreline = centreline_of(ship)
    twins: dict[str, str] = {}
    likenesses = {room.name: ROOM_FIELDS.likeness(room) for room in rooms}
    boxes = np.reshape([room.solid.bounds for room in rooms], (-1, 2, 3))
    mirrored_boxes = boxes.copy()
    mirrored_boxes[..., 1] = 2 * centreline - boxes[:, ::-1, 1]
    slack = _SAME_BOX * size_of(ship.hull)
    for index, room in enumerate(rooms):
        fits = np.abs(boxes[index:] - mirrored_boxes[index]).max(axis=(1, 2)) < slack
        for other in (rooms[index + step] for step in np.flatnonzero(fits)):
            are_alike = likenesses[room.name] == likenesses[other.name]
            if room.name in twins or other.name in twins or not are_alike:
                continue
            if _are_shaped_alike(room, other, centreline):
                twins[room.name], twins[other.name] = other.name, room.name
    return twins


def _are_shaped_alike(room: Compartment, other: Compartment, centreline: float) -> bool:
    """Tell whether two rooms are mirror images, both with their equipment and without."""
    pairs = {(room.solid, other.solid), (room.clear_solid, other.clear_solid)}
    return all(_are_mirrored_solids(first, second, centreline) for first, second in pairs)


@lru_cache(maxsize=1024)  # a regulation's permeabilities make new rooms of the same solids
def _are_mirrored_solids(first: Solid, second: Solid, centreline: float) -> bool:
    return are_mirrored(Region([(first, 1.0)]), Region([(second, 1.0)]), centreline)


def are_mirrored(first: Region, second: Region, centreline: float) -> bool:
    """Tell whether two regions are mirror images, as wholes and below each of some skew planes."""
    if not abs(first.volume - second.volume) < EXACT * first.volume:  # a tank on deck has none
        return False
    x, y, z = first.origin
    for heel, trim in _SKEW_CUTS:
        frame, image_frame = X_AXIS.frame(heel, trim), X_AXIS.frame(-heel, trim)
        height = np.dot(frame.up, (x, y, z))
        image_height = np.dot(image_frame.up, (x, 2 * centreline - y, z))
        for lift in (0.0, first.size):
            volume, level = first.below(frame, height + lift)
            image_volume, image = second.below(image_frame, image_height + lift)
            reflected = image.centroid[0], 2 * centreline - image.centroid[1], image.centroid[2]
            apart = max(map(abs, map(sub, level.centroid, reflected))) / first.size
            if max(apart, abs(volume - image_volume) / first.volume) > EXACT:
                return False
    return True


def is_symmetric_line(points: Floats, centreline: float) -> bool:
    """Tell whether each point has its image, or else lies straight between two that have theirs."""
    images = {*map(tuple, (points * (1, -1, 1) + (0, 2 * centreline, 0)).round(6).tolist())}
    has_image = np.array([tuple(point) in images for point in points.round(6).tolist()])
    for point in points[~has_image]:
        away = points[has_image] - point
        distances = np.linalg.norm(away, axis=1)
        directions = away / np.maximum(distances, 1e-12)[:, None]
        nearest = directions[distances.argsort()[:8], None]
        if np.linalg.norm(nearest + directions, axis=2).min(initial=1.0) > 1e-7:
            return False
    return True
