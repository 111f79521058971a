"""The space in a hull that no compartment covers. It floods too."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import TypeAlias

from ...files.notices import Notice, notice
from ...geometry import Solid
from ...geometry.cutting.booleans import intersection, pieces, pieces_left
from .compartment import PERMEABILITY_BY_USE, Compartment

Spaces: TypeAlias = Mapping[str, Compartment]
UNASSIGNED = "unassigned space"
LEAST_SPACE = 1e-4  # of the hull: a smaller one is a sliver between two rooms
_IN_A_BOX = UNASSIGNED + " at x {} to {}, y {} to {}, z {} to {}"
_PART = "{} between x {:.10g} and {:.10g}"
_NUMBER = r"(-?[\d.]+(?:e[-+]\d+)?)"
_PART_NAME = re.compile(rf"({UNASSIGNED} \d+) between x {_NUMBER} and {_NUMBER}(?: \(\d+\))?")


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


def parts_between(hull: Solid, space: Compartment, aft: float, fore: float) -> Spaces:
    """Return the separate parts of a space that lie between two values of x.

    Each part's name gives those values, so that `part_named` needs no bulkhead to find it again.
    """
    return _parts_between(hull, space, *(float(f"{x:.10g}") for x in (aft, fore)))


@lru_cache(maxsize=256)
def _parts_between(hull: Solid, space: Compartment, aft: float, fore: float) -> Spaces:
    (_, starboard, low), (_, port, high) = hull.bounds.tolist()
    box = Solid.box([aft, fore, starboard - 1, port + 1, low - 1, high + 1])
    slab = intersection(space.solid, box)
    solids = pieces(slab, LEAST_SPACE * hull.volume) if slab else []
    solids.sort(key=lambda solid: solid.bounds.tolist())
    name = _PART.format(space.name, aft, fore)
    names = [name] if len(solids) == 1 else [f"{name} ({n + 1})" for n in range(len(solids))]
    return {name: _void(name, solid) for name, solid in zip(names, solids, strict=True)}


def part_named(hull: Solid, spaces: Spaces, name: str) -> Compartment | None:
    """Return the part of one of these spaces that a name stands for, if there is such a part."""
    match = _PART_NAME.fullmatch(name)
    if not match or match[1] not in spaces:
        return None
    try:
        aft, fore = float(match[2]), float(match[3])
    except ValueError:
        return None
    return _parts_between(hull, spaces[match[1]], aft, fore).get(name) if aft < fore else None


def unassigned_notice(space: Compartment) -> Notice:
    """Return the doubt that a space in no compartment raises."""
    (low, high), volume = space.solid.bounds, space.solid.volume
    code = "ship.unassigned-part" if _PART_NAME.fullmatch(space.name) else "ship.unassigned-space"
    return notice(code, volume=volume, low=low, high=high, space=space.name)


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
    match = re.fullmatch(_IN_A_BOX.replace("{}", _NUMBER), name)
    return tuple(map(float, match.groups())) if match else None


@lru_cache(maxsize=64)
def space_in_box(hull: Solid, name: str, limits: tuple[float, ...]) -> Compartment | None:
    """Return the part of the hull in a box as a void, or None if the box misses the hull."""
    solid = intersection(hull, Solid.box(limits))
    return _void(name, solid) if solid else None


def _void(name: str, solid: Solid) -> Compartment:
    return Compartment(name, solid, ((0.0, PERMEABILITY_BY_USE["void"]),))
