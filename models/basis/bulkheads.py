"""What counts as a bulkhead. The rules ask three things, so there are three answers.

- `main_bulkheads` gives those that cross the ship, as SOLAS and floodable length take them. A
  tunnel, a recess or a step hides none, and the end of a wing tank is none.
- `stepped_bulkheads` goes by the rooms' ends alone. MARPOL I/28 and Load Lines 27(12) give it the
  parts that a damage can reach, since their bulkheads need cross no more than that.
- `walls_of` gives the limits of the index's zones. SOLAS II-1/7-1 leaves their choice free, so any
  wall across a room serves, though other rooms run past it.

The regulations take space in no compartment to end at the main bulkheads: see `divided_spaces`.
"""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from ...files.notices import Notice, notice
from ...geometry import Plane, Solid
from ...geometry.arrays import Floats
from ...geometry.cutting.booleans import contains
from ...geometry.cutting.sections import area_below, half_breadth, section_edges
from ...geometry.mesh import area_vectors, size_of, unit_vectors
from ..arrangement.compartment import Compartment
from ..arrangement.unassigned import Spaces, parts_between
from ..ship import Ship, inner_rooms
from .layout import slack_of
from .subdivision_line import subdivision_damage_length

RoomEnds: TypeAlias = Mapping[str, tuple[float, float]]
"""The least and the greatest x of each room, by its name."""

_STEM = 0.02  # of the hull's length: a room that ends so far forward ends at no bulkhead
_SAME_BULKHEAD = 0.005  # of the hull's length
_MAIN = 0.75  # of the section under the deck: so much a main bulkhead closes
_SIDE_TO_SIDE = 0.98  # of the section's breadth
_TUNNEL = 0.05  # of the midship section under the deck
_WITHIN = 0.8  # of a room's volume: with so much in one main compartment, it lies there
_FLAT = 0.9999  # the least forward part of the normal of a wall that is square across the ship
_UP = np.array([0.0, 1.0])  # in a section
_LEAST_WALL = 0.002  # of the room's surface
_LEAST_DECK_NORMAL = 0.05  # the upward part of the normal of a wall that counts as a deck


class Bulkhead(NamedTuple):
    """The least and the greatest x of a bulkhead, which differ if it is stepped or raked."""

    aft: float
    fore: float

    @property
    def x(self) -> float:
        return (self.aft + self.fore) / 2


def main_bulkheads(ship: Ship) -> list[Bulkhead]:
    """Return the main transverse bulkheads: those that the rooms show, and are stated if any is."""
    bulkheads, stated = found_bulkheads(ship), ship.particulars.main_bulkheads
    if stated is None:
        return bulkheads
    return [bulkhead for bulkhead in bulkheads if any(_is_at(ship, bulkhead, x) for x in stated)]


def missing_bulkheads(ship: Ship) -> list[float]:
    """Return each x at which a main bulkhead is stated, and the rooms show none."""
    aft, fore = ship.hull.bounds[:, 0].tolist()
    stated = ship.particulars.main_bulkheads
    if not stated:
        return []
    # The spaces are taken whole, since to divide them at a stated bulkhead would bear it out.
    shown = [*_walls_across(ship, ship.unassigned, None), *_flat_bulkheads(ship)]
    walls = [Bulkhead(-math.inf, aft), *shown, Bulkhead(fore, math.inf)]
    return [x for x in stated if not any(_is_at(ship, wall, x) for wall in walls)]


def found_bulkheads(ship: Ship, deck: float | None = None) -> list[Bulkhead]:
    """Return the walls that cross the ship up to z = `deck`, or else up to her deck's edge."""
    return _walls_across(ship, divided_spaces(ship), deck)


def divided_spaces(ship: Ship) -> Spaces:
    """Return the spaces in no compartment, each divided at the main bulkheads that it runs past.

    Those are the stated ones, or else the flat walls with which her rooms close most of a section.
    """
    spaces: dict[str, Compartment] = {}
    for space in ship.unassigned.values():
        if cuts := _cuts_through(ship, space):
            aft, fore = ship.hull.bounds[:, 0].tolist()
            for limits in pairwise([math.floor(aft), *cuts, math.ceil(fore)]):
                spaces |= parts_between(ship.hull, space, *limits)
        else:
            spaces[space.name] = space
    return spaces


def assumed_bulkheads(ship: Ship) -> list[Notice]:
    """Return a doubt if space in no compartment is divided at bulkheads that are not stated."""
    if ship.particulars.main_bulkheads is not None:
        return []
    places = {x for space in ship.unassigned.values() for x in _cuts_through(ship, space)}
    return [notice("ship.assumed-bulkheads", places=sorted(places))] if places else []


def compartment_limits(ship: Ship) -> list[float]:
    """Return the x of the hull's ends and of each main bulkhead. A cofferdam counts as one."""
    aft, fore = ship.hull.bounds[:, 0].tolist()
    limits = [aft]
    for bulkhead in main_bulkheads(ship):
        if bulkhead.x > limits[-1] + _SAME_BULKHEAD * (fore - aft):
            limits.append(bulkhead.x)
    return [*limits, fore]


def stepped_bulkheads(rooms: RoomEnds, greatest_step: float, slack: float) -> list[Bulkhead]:
    """Return each place where a room begins and none abaft it runs on by over `greatest_step`."""
    ends, candidates = np.array([*rooms.values()]), []
    for start in {aft for aft, _ in rooms.values()}:
        end = _foremost_end(ends, start - slack)
        if math.isfinite(end) and end - start <= max(greatest_step + 1e-6, slack):
            candidates.append(Bulkhead(*sorted((start, end))))
    bulkheads: list[Bulkhead] = []
    # Of several that overlap, the flattest stands.
    for candidate in sorted(candidates, key=lambda wall: (wall.fore - wall.aft, wall.aft)):
        if not any(_overlap(candidate, kept, slack) for kept in bulkheads):
            bulkheads.append(candidate)
    return sorted(bulkheads)


@lru_cache(maxsize=1024)
def walls_of(room: Solid, hull: Solid) -> tuple[list[float], list[float]]:
    """Return the x of a room's bulkheads and the z of its decks. A sloping one gives both ends."""
    size, vectors, corners = size_of(hull), area_vectors(room), room.vertices[room.faces]
    normals, areas = unit_vectors(vectors), np.linalg.norm(vectors, axis=1)
    offsets = (normals * (corners[:, 0] - hull.bounds[0])).sum(axis=1) / size
    planes = np.column_stack([normals, 10 * offsets]).round(3) + 0.0
    plane_of_face = np.unique(planes, axis=0, return_inverse=True)[1].ravel()
    bulkheads, decks = [], []
    for plane in np.flatnonzero(np.bincount(plane_of_face, areas) > _LEAST_WALL * areas.sum()):
        faces = np.flatnonzero((plane_of_face == plane) & (areas > 1e-12 * size**2))
        just_outside = corners[faces].mean(axis=1) + 1e-5 * size * normals[faces]
        inner_faces = faces[contains(hull, just_outside)]  # the rest are the shell
        if len(inner_faces) == 0:
            continue
        along, across, upward = np.abs(normals[inner_faces[0]])
        points = corners[inner_faces].reshape(-1, 3)
        if along > max(across, upward):
            bulkheads += [points[:, 0].min(), points[:, 0].max()]
        if upward > _LEAST_DECK_NORMAL:
            decks += [points[:, 2].min(), points[:, 2].max()]
    return bulkheads, decks


def zones_spanned(ship: Ship, names: Collection[str]) -> int:
    """Count the main compartments that these rooms lie in. A tunnel through several adds none.

    Of two bulkheads that are closer than a damage is long, only one counts (SOLAS 90 II-1/7.7).
    It is taken to be the one that gives the lower count, and so the stricter limits.
    """
    limits = (Bulkhead(-math.inf, -math.inf), *main_bulkheads(ship), Bulkhead(math.inf, math.inf))
    solids = {name: ship.compartment(name).solid for name in names}
    places = (_zone_of(solids[name], limits) for name in ends_of_lower_rooms(ship, solids))
    zones = sorted({zone for zone in places if zone is not None})
    if len(zones) < 2:
        return 1
    spacing = subdivision_damage_length(ship) - slack_of(ship)
    counted, foremost = [limits[zones[0]]], limits[zones[-1] + 1]
    for bulkhead in (limits[zone] for zone in zones[1:]):
        if min(bulkhead.aft - counted[-1].fore, foremost.aft - bulkhead.fore) >= spacing:
            counted.append(bulkhead)
    return len(counted)


def ends_of_lower_rooms(ship: Ship, solids: Mapping[str, Solid]) -> RoomEnds:
    """Return the ends of those rooms whose floors lie below the lowest point of the deck's edge."""
    deck = ship.deck_edge[:, 2].min() - slack_of(ship)
    boxes = {name: solid.bounds.tolist() for name, solid in solids.items()}
    return {name: (low[0], high[0]) for name, (low, high) in boxes.items() if low[2] < deck}


def _walls_across(ship: Ship, spaces: Spaces, deck: float | None) -> list[Bulkhead]:
    """Return the walls, of her rooms and of these spaces, that cross the ship up to a deck."""
    if deck is None:
        deck = float(ship.deck_edge[:, 2].min())
    rooms = tuple(room.solid for room in (*inner_rooms(ship).values(), *spaces.values()))
    return _abaft_the_stem(ship, _crossing_walls(ship.hull, rooms, deck, 10 * slack_of(ship)))


def _abaft_the_stem(ship: Ship, walls: Iterable[Bulkhead]) -> list[Bulkhead]:
    stem = ship.deck_edge[:, 0].max() - _STEM * np.ptp(ship.hull.bounds[:, 0])
    return [wall for wall in walls if wall.x < stem]


def _cuts_through(ship: Ship, space: Compartment) -> list[float]:
    """Return the x of each main bulkhead that a space in no compartment runs past."""
    if not inner_rooms(ship):
        return []
    walls, stated = _flat_bulkheads(ship), ship.particulars.main_bulkheads

    def on_its_wall(x: float) -> float:
        near = (wall.x for wall in walls if _is_at(ship, wall, x))
        return min(near, key=lambda place: abs(place - x), default=x)

    places = [wall.x for wall in walls] if stated is None else map(on_its_wall, stated)
    (aft, fore), slack = space.solid.bounds[:, 0].tolist(), 10 * slack_of(ship)
    return sorted({round(x, 6) for x in places if aft + slack < x < fore - slack})


def _flat_bulkheads(ship: Ship) -> list[Bulkhead]:
    """Return the planes in which her compartments alone close most of the section."""
    rooms = tuple(room.solid for room in inner_rooms(ship).values())
    deck = float(ship.deck_edge[:, 2].min())
    return _abaft_the_stem(ship, _closing_planes(ship.hull, rooms, deck, 10 * slack_of(ship)))


@lru_cache(maxsize=8)
def _closing_planes(
    hull: Solid, rooms: tuple[Solid, ...], deck: float, slack: float
) -> list[Bulkhead]:
    """Find each x at which the rooms that end, or those that begin, close most of the section."""
    planes: list[Bulkhead] = []
    for facing in (1, -1) if rooms else ():
        faces = np.concatenate([_flat_ends(room, facing) for room in rooms])
        for wall, edges in _joined_walls(faces[faces[..., 2].min(axis=1) < deck - slack], slack):
            sections = [section_edges(hull, x) for x in (wall.aft - slack, wall.fore + slack)]
            is_new = not any(_overlap(wall, plane, slack) for plane in planes)
            if is_new and any(_closes_from_shell_to_shell(edges, cut, deck) for cut in sections):
                planes.append(wall)
    return sorted(planes)


def _flat_ends(room: Solid, facing: int) -> Floats:
    """Return the triangles of a room that face straight forward (1), or aft (-1) and are turned."""
    is_flat = facing * unit_vectors(area_vectors(room))[:, 0] > _FLAT
    return room.vertices[room.faces[is_flat, ::facing]]


def _is_at(ship: Ship, bulkhead: Bulkhead, x: float) -> bool:
    tolerance = _SAME_BULKHEAD * np.ptp(ship.hull.bounds[:, 0])
    return bool(bulkhead.aft - tolerance <= x <= bulkhead.fore + tolerance)


@lru_cache(maxsize=1024)
def _zone_of(room: Solid, limits: tuple[Bulkhead, ...]) -> int | None:
    """Return the index of the bulkhead abaft the main compartment that holds most of a room."""
    aft, fore = room.bounds[:, 0].tolist()

    def volume_abaft(x: float) -> float:
        if aft < x < fore:
            return room.clip(Plane((1.0, 0.0, 0.0), x)).volume
        return 0.0 if x <= aft else room.volume

    volumes = [
        volume_abaft(last.fore) - volume_abaft(first.aft) for first, last in pairwise(limits)
    ]
    zone = int(np.argmax(volumes))
    return zone if volumes[zone] >= _WITHIN * room.volume else None


@lru_cache(maxsize=32)
def _crossing_walls(
    hull: Solid, rooms: tuple[Solid, ...], deck: float, slack: float
) -> list[Bulkhead]:
    """Find the walls that close most of the section at one place, and then those that step."""

    faces = np.concatenate([_forward_walls(room, hull) for room in rooms])
    walls = dict(_joined_walls(faces[faces[..., 2].min(axis=1) < deck - slack], slack))

    def is_closed(place: Bulkhead) -> bool:
        parts = [part for wall, part in walls.items() if _overlap(wall, place, slack)]
        sections = [section_edges(hull, x) for x in (place.aft - slack, place.fore + slack)]
        return bool(parts) and any(_closes(np.concatenate(parts), s, deck) for s in sections)

    bulkheads, ends = list(filter(is_closed, walls)), {}
    midship_section = section_edges(hull, hull.bounds[:, 0].mean())
    least_section = _TUNNEL * area_below(midship_section, _UP, deck)[0]
    for number, room in enumerate(rooms):
        aft, fore = room.bounds[:, 0].tolist()
        if room.clip(Plane.horizontal(deck)).volume > least_section * (fore - aft):
            ends[str(number)] = aft, fore
    for step in stepped_bulkheads(ends, math.inf, slack) if ends else ():
        if not any(_overlap(step, bulkhead, slack) for bulkhead in bulkheads) and is_closed(step):
            bulkheads.append(step)
    return sorted(bulkheads)


@lru_cache(maxsize=1024)
def _forward_walls(room: Solid, hull: Solid) -> Floats:
    """Return the triangles (n, 3, 3) of a room that face forward, and are not the shell."""
    normals = unit_vectors(area_vectors(room))
    faces_forward = normals[:, 0] > np.abs(normals[:, 1:]).max(axis=1)
    corners = room.vertices[room.faces[faces_forward]]
    just_outside = corners.mean(axis=1) + 1e-5 * size_of(hull) * normals[faces_forward]
    return corners[contains(hull, just_outside)]


def _joined_walls(faces: Floats, slack: float) -> Iterator[tuple[Bulkhead, Floats]]:
    """Join the triangles that share some x. Yield each wall, with their edges in y and z."""
    if len(faces) == 0:
        return
    faces = faces[np.argsort(faces[..., 0].min(axis=1))]
    starts, reached = faces[..., 0].min(axis=1), np.maximum.accumulate(faces[..., 0].max(axis=1))
    for wall in np.split(faces, 1 + np.flatnonzero(starts[1:] > reached[:-1] + slack)):
        edges = np.stack([wall, np.roll(wall, -1, axis=1)], axis=2)[..., 1:].reshape(-1, 2, 2)
        yield Bulkhead(float(wall[..., 0].min()), float(wall[..., 0].max())), edges


def _closes(wall: Floats, section: Floats, deck: float) -> bool:
    """Tell whether a wall is as broad as a section under the deck, and fills most of it."""
    if not _fills_most(wall, section, deck):
        return False
    shell = section[section[..., 1] <= deck][:, 0]
    return bool(np.ptp(wall[..., 0]) >= _SIDE_TO_SIDE * np.ptp(shell))


def _closes_from_shell_to_shell(wall: Floats, section: Floats, deck: float) -> bool:
    """Tell whether a wall fills most of a section, and meets both sides where it is broadest.

    The rooms may end under the deck, where a flaring bow is narrower.
    """
    if not _fills_most(wall, section, deck):
        return False
    gap, (ys, zs) = (1 - _SIDE_TO_SIDE) / 2 * np.ptp(section[..., 0]), wall.reshape(-1, 2).T
    for side in (1, -1):
        outermost = (side * ys).max()
        height = min(float(zs[side * ys > outermost - gap].max()), deck)
        shell = half_breadth(section * (side, 1), height)
        if shell is None or outermost < shell - gap:
            return False
    return True


def _fills_most(wall: Floats, section: Floats, deck: float) -> bool:
    return area_below(wall, _UP, deck)[0] >= _MAIN * area_below(section, _UP, deck)[0] > 0


def _overlap(first: Bulkhead, second: Bulkhead, slack: float) -> bool:
    return first.aft <= second.fore + slack and second.aft <= first.fore + slack


def _foremost_end(ends: Floats, x: float) -> float:
    """Return how far forward the rooms that begin abaft `x` reach, or −∞ if none does."""
    return float(ends[ends[:, 0] < x, 1].max(initial=-math.inf))
