"""Placing and editing openings to the sea, and doors between rooms."""

from typing import Any

import numpy as np

from ...geometry.arrays import Floats
from ...geometry.cutting.booleans import contains, solid_along
from ...geometry.mesh import size_of
from ..arrangement.opening import SEA
from ..errors import ShipError
from .following import follow_the_rooms, rooms_under, spaces_at
from .references import drop_actions
from .revision import Entry, Revision, checked_name, entry_of, free_name, names_of, set_keys

_DOOR_HEIGHT, _DOOR_WIDTH = 2.0, 0.8  # m
_PLAIN = {"discharge": 0.6}  # a duct states its losses, and one made here is a plain hole


def add_opening(revision: Revision, point: Floats) -> str:
    """An unprotected one, which leads to the room that it lies on or over."""
    ship = revision.ship
    rooms = [name for name in spaces_at(ship, point) if name in ship.compartments]
    rooms = rooms or rooms_under(ship.compartments, point)
    # To round its height up would hide a little of the danger.
    position = [revision.rounded(point[0]), revision.rounded(point[1]), round(float(point[2]), 3)]
    entry = {"name": free_name("opening", _taken(revision)), "position": position}
    revision.entries("opening").append(entry | ({"connects": [SEA, rooms[0]]} if rooms else {}))
    return entry["name"]


def add_door(revision: Revision, point: Floats, axes: tuple[int, ...]) -> str:
    """An open one, in the nearest wall between two rooms along any of these axes."""
    rooms, step = revision.ship.compartments, 1e-5 * size_of(revision.ship.hull)
    found = []
    for name, room in rooms.items():
        for axis in axes if contains(room.solid, point[None])[0] else ():
            spans = solid_along(room.solid, point, axis)
            for span in spans[(spans[:, 0] <= point[axis]) & (point[axis] <= spans[:, 1])]:
                for end, outward in zip(span.tolist(), (-step, step), strict=True):
                    beyond = np.where(np.arange(3) == axis, end + outward, point)[None]
                    found += [
                        (abs(end - point[axis]), axis, end, name, other)
                        for other in rooms
                        if other != name and contains(rooms[other].solid, beyond)[0]
                    ]
    if not found:
        raise ShipError(
            "It joins two rooms. Click in one, beside the wall or the deck to the other."
        )
    _, axis, end, first, second = min(found)
    position: list[Any] = [revision.rounded(value) for value in point]
    position[axis] = revision.wall_at(axis, end)
    top = min(rooms[name].solid.bounds[1, 2].item() for name in (first, second)) - 0.005
    height = 0.0 if axis == 2 else max(round(min(_DOOR_HEIGHT, top - position[2]), 2), 0.0)
    name = free_name("hatch" if axis == 2 else "door", _taken(revision))
    keys = {"kind": "internal", "connects": [first, second], "height": height}
    area = round(_DOOR_WIDTH * (height or _DOOR_WIDTH), 3)
    revision.entries("opening").append({"name": name, "position": position, **keys, "area": area})
    return name


def opening_entry(revision: Revision, name: str) -> Entry:
    entry = entry_of(revision.entries("opening"), name)
    if entry is None:
        raise ShipError(f'"{name}" comes from the hull\'s own file. Change it there.')
    return entry


def set_opening(revision: Revision, name: str, key: str, value: Any) -> None:
    """A pair's are set together. Beside its own keys, it takes x, y, z, "from" and "to"."""
    entry = opening_entry(revision, name)
    if key == "name":
        old, taken = names_of(entry), _taken(revision) - {entry["name"], *names_of(entry)}
        entry["name"] = checked_name(value, taken)
        renamed = dict(zip(old, names_of(entry), strict=True))
        for action in (a for case in revision.entries("damage") for a in case.get("actions", ())):
            action.update(
                {k: renamed[action[k]] for k in ("open", "close") if action.get(k) in old}
            )
    elif key in ("x", "y", "z"):
        entry["position"]["xyz".index(key)] = value
    elif key in ("from", "to"):
        ends = entry.setdefault("connects", [SEA, SEA])
        ends[key == "to"] = value
        if SEA in ends and entry.get("kind") == "internal":  # or it would not end the curve
            del entry["kind"]
    elif key == "duct":
        has_losses = "losses" in entry or "discharge" in entry
        set_keys(entry, duct=bool(value) or None, kind="internal", **{} if has_losses else _PLAIN)
    else:
        if key == "area" and value is None:
            drop_actions(revision, ("open", "close"), names_of(entry))
        set_keys(entry, **{key: value}, **({"diameter": None} if key == "area" else {}))
    if key in ("x", "y", "z", "height"):
        follow_the_rooms(revision, are_reshaped=False)


def _taken(revision: Revision) -> set[str]:
    return {*revision.ship.openings, *(entry["name"] for entry in revision.entries("opening"))}
