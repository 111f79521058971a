"""Holes, doors and openings lead to the rooms that they lie at, also after a wall has moved.

One that did not lie at its room before, as the mouth of a pipe, is left as it is.
"""

from collections.abc import Mapping
from itertools import groupby, pairwise, product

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
_TOUCHING, _NEAR = (
    1e-5,
    1e-3,
)  # of the hull's size: a point that was clicked, and one that was typed
_AROUND = np.array([step for step in product((-1.0, 0.0, 1.0), repeat=3) if any(step)])
_LEVEL = _AROUND[_AROUND[:, 2] == 0]


def spaces_at(ship: Ship, point: VectorLike) -> list[str]:
    """The rooms that it lies in or on, or else the spaces in no room. The likeliest is first."""
    size = size_of(ship.hull)
    return _at(ship.compartments, point, size, _AROUND, (_TOUCHING,)) or _at(
        {**ship.compartments, **ship.unassigned}, point, size, _AROUND
    )


def rooms_under(rooms: Rooms, point: VectorLike) -> list[str]:
    """The nearest first."""
    at, tops = np.array(point, dtype=float), {}
    for name, room in rooms.items():
        low, high = room.solid.bounds
        if (low <= at).all() and (at[:2] <= high[:2]).all():
            spans = solid_along(room.solid, at, 2)
            if (below := spans[spans[:, 0] <= at[2], 1]).size:
                tops[name] = below.max()
    return sorted(tops, key=lambda name: -tops[name])


def follow_the_rooms(revision: Revision, are_reshaped: bool = True) -> None:
    """Call it once the rooms' entries, or a fitting's place, have been changed."""
    cases = [case for case in revision.entries("damage") if case.get("breaches")]
    openings = [one for one in revision.entries("opening") if "connects" in one]
    if not (cases or openings):
        return
    rooms = trial_rooms(revision, []) if are_reshaped else revision.ship.compartments
    for entry in openings:
        if before := _as_drawn(revision, entry):
            _follow_opening(revision, rooms, entry, before)
    for case in cases:
        _follow_holes(revision, rooms, case)


def _at(
    rooms: Rooms,
    point: VectorLike,
    size: float,
    steps: Floats,
    reaches: tuple[float, ...] = (_TOUCHING, _NEAR),
    least: int = 1,
) -> list[str]:
    counts: dict[str, int] = {}
    for reach in reaches:
        points = np.asarray(point) + reach * size * steps
        low, high = points.min(axis=0).tolist(), points.max(axis=0).tolist()
        near = {n: r.solid for n, r in rooms.items() if _meets(r.solid.bounds.tolist(), low, high)}
        counts = {n: count for n, solid in near.items() if (count := contains(solid, points).sum())}
        if len(counts) >= least:
            break
    return sorted(counts, key=lambda name: -counts[name])


def _meets(bounds: list[list[float]], low: list[float], high: list[float]) -> bool:
    return all(a <= d and c <= b for a, b, c, d in zip(*bounds, low, high, strict=True))


def _as_drawn(revision: Revision, entry: Entry) -> Opening | None:
    """How it was built before. Of a pair, it is the one on the side that the entry draws."""
    is_to_port = revision.places.point(entry["position"])[1] > 0
    before = revision.ship.openings.get(names_of(entry)[0 if is_to_port else -1])
    return before if before and before.connects else None


def _ends(entry: Entry, rooms: Rooms, point: VectorLike) -> list[str]:
    """With the name of a pair of rooms replaced by that of the one on its side."""
    side = "port" if point[1] > 0 else "starboard"
    return [end if end in rooms or end == SEA else f"{end} {side}" for end in entry["connects"]]


def _follow_opening(revision: Revision, rooms: Rooms, entry: Entry, before: Opening) -> None:
    """One that leads to a flooded room is not judged, so a stale room could give a false pass."""
    old, point = revision.ship.compartments, revision.places.point(entry["position"])
    ends, name = _ends(entry, rooms, point), entry["name"]
    were = [old.get(end) for end in before.connects or ()]
    is_unmoved = [*before.position] == point and before.height == entry.get("height", 0.0)
    pairs = list(zip(ends, were, strict=True))
    if is_unmoved and all(
        was is None or (n in rooms and rooms[n].solid is was.solid) for n, was in pairs
    ):
        return
    size = size_of(revision.ship.hull)
    at_foot, at_head = (
        {*near}.issuperset(before.connects or ())
        for near in _sides(old, before.position, before.height, size, _NEAR)
    )
    if at_foot:
        foot, head = _sides(rooms, point, entry.get("height", 0.0), size, _TOUCHING, _NEAR)
        if len(foot) < 2:
            raise ShipError(
                f'"{name}" would stand in no wall between two rooms. Move it, or delete it.'
            )
        if at_head and {*head} - {*foot}:
            raise ShipError(f'A deck would run through "{name}". Move that, or make it lower.')
        others = [room for room in foot if room not in ends]
        found = [end if end in foot else others.pop(0) for end in ends]
    else:
        found = [
            _led_to(revision, rooms, was, before.position, end, point) if was else end
            for end, was in pairs
        ]
    if found == ends:
        return
    if all(found) and found[0] != found[1]:
        entry["connects"] = found
        joined = " and ".join(f'"{end}"' for end in found if end != SEA)
        revision.notes.append(f'"{name}" now {"leads to" if SEA in found else "joins"} {joined}.')
    elif SEA in found and "area" not in entry:
        set_keys(entry, connects=None)
        revision.notes.append(f'"{name}" now leads to no room, and always counts.')
    else:
        raise ShipError(f'"{name}" would lead to no other room. Move it, or delete it.')


def _sides(
    rooms: Rooms, sill: VectorLike, height: float, size: float, *reaches: float
) -> list[list[str]]:
    """The rooms at a door's foot, and at its head."""
    ends = (np.add(sill, (0, 0, share * height)) for share in (0.01, 0.99))
    return [_at(rooms, end, size, _LEVEL if height else _AROUND, reaches, least=2) for end in ends]


def _led_to(
    revision: Revision,
    rooms: Rooms,
    was: Compartment,
    before: VectorLike,
    own: str,
    point: VectorLike,
) -> str:
    """The room that now lies at it or under it as its old one did. It is empty if none does."""
    old, size = revision.ship.compartments, size_of(revision.ship.hull)
    if was.name in _at(old, before, size, _AROUND, (_NEAR,)):
        found = _at(rooms, point, size, _AROUND) or rooms_under(rooms, point)[:1]
    elif was.name in rooms_under(old, before):
        level = was.solid.centroid[2]
        found = sorted(
            rooms_under(rooms, point), key=lambda n: abs(rooms[n].solid.centroid[2] - level)
        )
    else:
        return own
    return own if own in found else next(iter(found), "")


def _follow_holes(revision: Revision, rooms: Rooms, case: Entry) -> None:
    """A tall hole that a deck runs through becomes one hole in each room."""
    ship, size, holes = revision.ship, size_of(revision.ship.hull), case["breaches"]
    before = ship.damage_cases.get(case["name"])
    piped = [
        list(hole.position)
        for hole in (before.breaches if before else ())
        if hole.compartment not in _at(ship.compartments, hole.position, size, _AROUND, (_NEAR,))
    ]
    holed = {hole["compartment"] for hole in holes}
    for run in _stacked(revision, holes):
        first, point = run[0], revision.places.point(run[0]["position"])
        height, area = (sum(hole.get(key, 0.0) for hole in run) for key in ("height", "area"))
        if point in piped:
            continue
        parts = _parts(rooms, point, height, first["compartment"], size)
        if not parts:
            raise ShipError(
                f'A hole of "{case["name"]}" would lie in no room. Move it, or delete it.'
            )
        lying = [(h["compartment"], round(h.get("height", 0.0), 6)) for h in run]
        if lying == [(room, round(top - foot, 6)) for room, foot, top in parts]:
            continue
        new = [first | {"compartment": room} for room, _, _ in parts]
        for hole, (_, foot, top) in zip(new if height else (), parts, strict=False):
            hole["position"] = [*first["position"][:2], round(foot, 6)]
            hole |= {
                "height": round(top - foot, 6),
                "area": float(f"{area * (top - foot) / height:.7g}"),
            }
        first.update(new[0])
        for hole in run[1:]:
            replace_entry(holes, hole)
        replace_entry(holes, first, first, *new[1:])
        _plug_alike(case, {room for room, _ in lying}, [room for room, _, _ in parts], holed)
        if [room for room, _ in lying] != [room for room, _, _ in parts]:
            names = " and ".join(f'"{room}"' for room, _, _ in parts)
            revision.notes.append(f'A hole of "{case["name"]}" now opens {names}.')
    holed = {hole["compartment"] for hole in holes}
    case["actions"] = [a for a in case.get("actions", ()) if a.get("plug", "") in {"", *holed}]


def _stacked(revision: Revision, holes: list[Entry]) -> list[list[Entry]]:
    """The holes, with those together that are the parts of one: as wide, and one on the next."""

    def goes_on(lower: Entry, upper: Entry) -> bool:
        if not (lower.get("height") and upper.get("height")) or lower.get("discharge") != upper.get(
            "discharge"
        ):
            return False
        top = np.add(revision.places.point(lower["position"]), (0, 0, lower["height"]))
        widths = [hole["area"] / hole["height"] for hole in (lower, upper)]
        return np.allclose(
            top, revision.places.point(upper["position"]), rtol=0, atol=1e-5
        ) and bool(np.isclose(*widths, rtol=1e-4))

    runs: list[list[Entry]] = []
    for hole in holes:
        if runs and goes_on(runs[-1][-1], hole):
            runs[-1].append(hole)
        else:
            runs.append([hole])
    return runs


def _parts(
    rooms: Rooms, sill: list[float], height: float, own: str, size: float
) -> list[tuple[str, float, float]]:
    """The room behind each stretch of a hole, with the z of that stretch's foot and top."""
    (x, y, foot), slack = sill, _TOUCHING * size
    levels = {round(z, 9) for room in rooms.values() for z in room.solid.bounds[:, 2].tolist()}
    cuts = [
        foot,
        *sorted(z for z in levels if foot + slack < z < foot + height - slack),
        foot + height,
    ]
    stretches, last = [], ""
    for low, high in pairwise(cuts):
        found = _at(rooms, (x, y, (low + high) / 2), size, _LEVEL if height else _AROUND)
        last = own if own in found else last if last in found or not found else found[0]
        stretches.append((last, low, high))
    first = next((room for room, _, _ in stretches if room), "")
    groups = [(room, [*group]) for room, group in groupby(stretches, lambda one: one[0] or first)]
    return [(room, group[0][1], group[-1][2]) for room, group in groups] if first else []


def _plug_alike(case: Entry, old: set[str], new: list[str], holed: set[str]) -> None:
    """A plug of the hole goes on stopping all of it, but stops no other room's own holes."""
    actions = case.get("actions", [])
    for action in [one for one in actions if one.get("plug") in old]:
        plugs = [action | {"plug": room} for room in new if room not in holed]
        replace_entry(actions, action, action, *(one for one in plugs if one not in actions))
