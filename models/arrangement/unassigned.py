"""The space in a hull that no compartment covers. It floods too."""

import re
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache

from ...files.notices import Notice, notice
from ...geometry import Solid
from ...geometry.cutting.booleans import intersection, pieces_left
from .compartment import PERMEABILITY_BY_USE, Compartment

UNASSIGNED = "unassigned space"
LEAST_SPACE = 1e-4  # of the hull: a smaller one is a sliver between two rooms
_IN_A_BOX = UNASSIGNED + " at x {} to {}, y {} to {}, z {} to {}"


def unassigned_spaces(hull: Solid, rooms: Collection[Compartment]) -> dict[str, Compartment]:
    """Return the separate parts of the hull that the rooms leave, numbered from aft."""
    return dict(_spaces_left(hull, tuple(room.solid for room in rooms)))


@lru_cache(maxsize=4)  # most edits leave the rooms' solids as they were
def _spaces_left(hull: Solid, rooms: tuple[Solid, ...]) -> dict[str, Compartment]:
    least = LEAST_SPACE * hull.volume
    if sum(room.volume for room in rooms) > hull.volume - least:
        return {}
    return numbered_spaces(pieces_left(hull, rooms, least))


def numbered_spaces(solids: Iterable[Solid]) -> dict[str, Compartment]:
    """Make a void of each space in no compartment, and name them by their numbers from aft."""
    in_order = enumerate(sorted(solids, key=lambda solid: solid.bounds.tolist()), 1)
    spaces = [_void(f"{UNASSIGNED} {number}", solid) for number, solid in in_order]
    return {space.name: space for space in spaces}


def unassigned_notice(space: Compartment) -> Notice:
    """Return the doubt that a space in no compartment raises."""
    (low, high), volume = space.solid.bounds, space.solid.volume
    return notice("ship.unassigned-space", volume=volume, low=low, high=high, space=space.name)


class BoxName(str):
    """The name of the part of a bare hull in a box, which carries the box's `limits` as data."""

    limits: tuple[float, ...]


def name_in_box(limits: Sequence[float]) -> BoxName:
    """Name the part of a bare hull that lies in the box x0, x1, y0, y1, z0, z1."""
    spelt = [f"{limit:.10g}" for limit in limits]
    name = BoxName(_IN_A_BOX.format(*spelt))
    name.limits = tuple(map(float, spelt))  # as rounded, so that one name is one space
    return name


def limits_of(name: str) -> tuple[float, ...] | None:
    """Return the box that a name stands for, if any. Only a user's text has to be parsed."""
    if isinstance(name, BoxName):
        return name.limits
    # The viewer saves such names in ship files, and a script may copy one from a result.
    match = re.fullmatch(_IN_A_BOX.replace("{}", r"(-?[\d.]+(?:e[-+]\d+)?)"), name)
    return tuple(map(float, match.groups())) if match else None


@lru_cache(maxsize=64)
def space_in_box(hull: Solid, name: str, limits: tuple[float, ...]) -> Compartment | None:
    """Return the part of the hull in a box as a void, or None if the box misses the hull."""
    solid = intersection(hull, Solid.box(limits))
    return _void(name, solid) if solid else None


def _void(name: str, solid: Solid) -> Compartment:
    return Compartment(name, solid, ((0.0, PERMEABILITY_BY_USE["void"]),))
