"""Holes, doors and openings lead to the rooms that they lie at, also after a wall has moved.

One that did not lie at its room before, as the mouth of a pipe, is left as it is.
"""

from collections.abc import Mapping
from itertools import groupby, pairwise, product
from operator import le

import numpy as np

from ...geometry.arrays import Floats, VectorLike
from ...geometry.cutting.booleans import contains, solid_along
from ...geometry.mesh import size_of
from ..arrangement.compartment import Compartment
from ..arrangement.opening import SEA, Opening
from ..errors import ShipError
from ..ship import Ship
from .revision import Entry, Revision, names_of, replace_entry, set_keys
from .room_entries import trial_rooms

Rooms = Mapping[str, Compartment]
_TOUCHING, _NEAR = 1e-5, 1e-3  # of the hull's size: for a point that was clicked, and one typed
_AROUND = np.array([step for step in product((-1.0, 0.0, 1.0), repeat=3) if any(step)])
_LEVEL = _AROUND[_AROUND[:, 2] == 0]


def spaces_at(ship: Ship, point: VectorLike, spaces: Rooms | None = None) -> list[str]:
    """Name the rooms at a point, or else the spaces in no room there, the likeliest first.

    `spaces` stand for the ship's own, where the caller has them already.
    """
    size = size_of(ship.hull)
    if touching := _rooms_at(ship.compartments, point, size, reaches=(_TOUCHING,)):
        return touching
    spaces = ship.unassigned if spaces is None else spaces
    return _rooms_at({**ship.compartments, **spaces}, point, size)


def rooms_under(rooms: Rooms, point: VectorLike) -> list[str]:
    """Name the rooms that lie under a point, the nearest first."""
    position, tops = np.array(point, dtype=float), {}
    for name, room in rooms.items():
        low, high = room.solid.bounds
        if (low <= position).all() and (position[:2] <= high[:2]).all():
            spans = solid_along(room.solid, position, 2)
            if (below := spans[spans[:, 0] <= position[2], 1]).size:
                tops[name] = below.max()
    return sorted(tops, key=lambda name: -tops[name])


def follow_the_rooms(revision: Revision, are_reshaped: bool = True) -> None:
    """Lead each opening and hole to the room that it lies at, after either has been moved."""
    cases = [case for case in revision.entries("damage") if case.get("breaches")]
    openings = [entry for entry in revision.entries("opening") if "connects" in entry]
    if not (cases or openings):
        return
    rooms = trial_rooms(revision, []) if are_reshaped else revision.ship.compartments
    for entry in openings:
        _follow_opening(revision, rooms, entry)
    for case in cases:
        _follow_holes(revision, rooms, case)


def drop_idle_plugs(case: Entry) -> None:
    """Take out each action that plugs a room which has no hole."""
    holed = {hole["compartment"] for hole in case.get("breaches", ())}
    actions = case.get("actions", ())
    case["actions"] = [step for step in actions if "plug" not in step or step["plug"] in holed]


def _rooms_at(
    rooms: Rooms,
    point: VectorLike,
    size: float,
    steps: Floats = _AROUND,
    reaches: tuple[float, ...] = (_TOUCHING, _NEAR),
    least: int = 1,
) -> list[str]:
    """Probe round a point at each reach until `least` rooms are hit. Name the most hit first."""
    hits: dict[str, int] = {}
    for reach in reaches:
        probes, hits = np.asarray(point) + reach * size * steps, {}
        low, high = probes.min(axis=0).tolist(), probes.max(axis=0).tolist()
        for name, room in rooms.items():
            room_low, room_high = room.solid.bounds.tolist()
            is_near = all(map(le, room_low, high)) and all(map(le, low, room_high))
            if is_near and (count := contains(room.solid, probes).sum()):
                hits[name] = count
        if len(hits) >= least:
            break
    return sorted(hits, key=lambda name: -hits[name])


def _follow_opening(revision: Revision, rooms: Rooms, entry: Entry) -> None:
    """Set what an opening connects. A stale room could give a false pass, were that flooded."""
    point, name = revision.places.point(entry["position"]), entry["name"]
    is_to_port = point[1] > 0  # of a pair, the entry draws the one on this side
    before = revision.ship.openings.get(names_of(entry)[0 if is_to_port else -1])
    if not (before and before.connects):
        return
    side = "port" if is_to_port else "starboard"
    ends = [end if end in rooms or end == SEA else f"{end} {side}" for end in entry["connects"]]
    new_ends = _ends_now(revision, rooms, entry, before, ends)
    if new_ends == ends:
        return
    if all(new_ends) and new_ends[0] != new_ends[1]:
        entry["connects"] = new_ends
        code = "edit.opening-leads-to" if SEA in new_ends else "edit.opening-joins"
        revision.note(code, opening=name, rooms=[end for end in new_ends if end != SEA])
    elif SEA in new_ends and "area" not in entry:
        set_keys(entry, connects=None)
        revision.note("edit.opening-always-counts", opening=name)
    else:
        raise ShipError(f'"{name}" would lead to no other room. Move it, or delete it.')


def _ends_now(
    revision: Revision, rooms: Rooms, entry: Entry, before: Opening, ends: list[str]
) -> list[str]:
    """Name the room that each end of an opening now leads to, or "" if there is none."""
    old_rooms, size = revision.ship.compartments, size_of(revision.ship.hull)
    point, height = revision.places.point(entry["position"]), entry.get("height", 0.0)
    old_ends, name = before.connects or (), entry["name"]
    led_to = list(zip(ends, map(old_rooms.get, old_ends), strict=True))
    is_unmoved = [*before.position] == point and before.height == height
    if is_unmoved and all(
        old is None or (end in rooms and rooms[end].solid is old.solid) for end, old in led_to
    ):
        return ends
    old_foot, old_head = _at_foot_and_head(old_rooms, before.position, before.height, size, _NEAR)
    if not {*old_ends} <= {*old_foot}:  # it was no door in a wall
        return [
            _room_like(revision, rooms, old, before.position, end, point) if old else end
            for end, old in led_to
        ]
    foot, head = _at_foot_and_head(rooms, point, height, size, _TOUCHING, _NEAR)
    if len(foot) < 2:
        raise ShipError(
            f'"{name}" would stand in no wall between two rooms. Move it, or delete it.'
        )
    if {*old_ends} <= {*old_head} and {*head} - {*foot}:
        raise ShipError(f'A deck would run through "{name}". Move that, or make it lower.')
    others = [room for room in foot if room not in ends]
    return [end if end in foot else others.pop(0) for end in ends]


def _at_foot_and_head(
    rooms: Rooms, sill: VectorLike, height: float, size: float, *reaches: float
) -> list[list[str]]:
    """Name the rooms at a door's foot, and those at its head."""
    ends = (np.add(sill, (0, 0, share * height)) for share in (0.01, 0.99))
    steps = _LEVEL if height else _AROUND
    return [_rooms_at(rooms, end, size, steps, reaches, least=2) for end in ends]


def _room_like(
    revision: Revision,
    rooms: Rooms,
    old_room: Compartment,
    old_point: VectorLike,
    end: str,
    point: VectorLike,
) -> str:
    """Name the room that lies at or under an opening as its old room did, or "" if none does."""
    old_rooms, size = revision.ship.compartments, size_of(revision.ship.hull)
    if old_room.name in _rooms_at(old_rooms, old_point, size, reaches=(_NEAR,)):
        candidates = _rooms_at(rooms, point, size) or rooms_under(rooms, point)[:1]
    elif old_room.name in rooms_under(old_rooms, old_point):
        level, candidates = old_room.solid.centroid[2], rooms_under(rooms, point)
        candidates.sort(key=lambda name: abs(rooms[name].solid.centroid[2] - level))
    else:
        return end
    return end if end in candidates else next(iter(candidates), "")


def _follow_holes(revision: Revision, rooms: Rooms, case: Entry) -> None:
    """Set the room that each hole opens. One that a deck runs through becomes one in each room."""
    ship, size, holes = revision.ship, size_of(revision.ship.hull), case["breaches"]
    before, old_rooms = ship.damage_cases.get(case["name"]), ship.compartments
    pipe_mouths = [
        list(hole.position)
        for hole in (before.breaches if before else ())
        if hole.compartment not in _rooms_at(old_rooms, hole.position, size, reaches=(_NEAR,))
    ]
    holed = {hole["compartment"] for hole in holes}
    for stack in _stacks(revision, holes):
        lowest, sill = stack[0], revision.places.point(stack[0]["position"])
        height, area = (sum(hole.get(key, 0.0) for hole in stack) for key in ("height", "area"))
        if sill in pipe_mouths:
            continue
        stretches = _stretches(rooms, sill, height, lowest["compartment"], size)
        if not stretches:
            raise ShipError(
                f'A hole of "{case["name"]}" would lie in no room. Move it, or delete it.'
            )
        opened, opens = [hole["compartment"] for hole in stack], [room for room, _, _ in stretches]
        heights = [round(hole.get("height", 0.0), 6) for hole in stack]
        if opened == opens and heights == [round(top - foot, 6) for _, foot, top in stretches]:
            continue
        parts = [lowest | {"compartment": room} for room in opens]
        if height:
            for part, (_, foot, top) in zip(parts, stretches, strict=True):
                part["position"] = [*lowest["position"][:2], round(foot, 6)]
                part["height"] = round(top - foot, 6)
                part["area"] = float(f"{area * (top - foot) / height:.7g}")
        lowest.update(parts[0])
        for hole in stack[1:]:
            replace_entry(holes, hole)
        replace_entry(holes, lowest, lowest, *parts[1:])
        _extend_plugs(case, opened, [room for room in opens if room not in holed])
        if opened != opens:
            revision.note("edit.hole-opens", case=case["name"], rooms=opens)
    drop_idle_plugs(case)


def _stacks(revision: Revision, holes: list[Entry]) -> list[list[Entry]]:
    """Group the holes that are the parts of one: they are as wide, and stand one on the next."""

    def stands_on(upper: Entry, lower: Entry) -> bool:
        are_tall = lower.get("height") and upper.get("height")
        if not are_tall or lower.get("discharge") != upper.get("discharge"):
            return False
        top = np.add(revision.places.point(lower["position"]), (0, 0, lower["height"]))
        do_meet = np.allclose(top, revision.places.point(upper["position"]), rtol=0, atol=1e-5)
        widths = [hole["area"] / hole["height"] for hole in (lower, upper)]
        return do_meet and bool(np.isclose(*widths, rtol=1e-4))

    stacks: list[list[Entry]] = []
    for hole in holes:
        if stacks and stands_on(hole, stacks[-1][-1]):
            stacks[-1].append(hole)
        else:
            stacks.append([hole])
    return stacks


def _stretches(
    rooms: Rooms, sill: list[float], height: float, preferred: str, size: float
) -> list[tuple[str, float, float]]:
    """Return the room behind each stretch of a hole, with the z of that stretch's foot and top."""
    (x, y, foot), slack = sill, _TOUCHING * size
    levels = {round(z, 9) for room in rooms.values() for z in room.solid.bounds[:, 2].tolist()}
    decks = sorted(z for z in levels if foot + slack < z < foot + height - slack)
    bands, room = [], ""
    for low, high in pairwise([foot, *decks, foot + height]):
        behind = _rooms_at(rooms, (x, y, (low + high) / 2), size, _LEVEL if height else _AROUND)
        if preferred in behind:
            room = preferred
        elif behind and room not in behind:
            room = behind[0]
        bands.append((room, low, high))
    first = next((room for room, _, _ in bands if room), "")
    groups = [(room, [*group]) for room, group in groupby(bands, lambda band: band[0] or first)]
    return [(room, group[0][1], group[-1][2]) for room, group in groups] if first else []


def _extend_plugs(case: Entry, opened: list[str], newly_opened: list[str]) -> None:
    """Have each plug of a hole stop it in the rooms that it has come to open as well."""
    actions = case.get("actions", [])
    for action in [action for action in actions if action.get("plug") in opened]:
        plugs = [action | {"plug": room} for room in newly_opened]
        replace_entry(actions, action, action, *(plug for plug in plugs if plug not in actions))
