"""Every damage that the index counts, with its chance and the rooms that it opens."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import combinations_with_replacement, pairwise, product
from typing import NamedTuple, TypeAlias

import numpy as np

from ...files.errors import warn
from ...geometry import Solid
from ...geometry.arrays import Floats
from ...geometry.cutting.booleans import slabs
from ...models import Ship, ShipError, SubdivisionPlan
from ...models.arrangement.unassigned import unassigned_notice
from ...models.basis.bulkheads import assumed_bulkheads, divided_spaces, walls_of
from ...models.basis.layout import slack_of
from ...models.basis.symmetry import centreline_of
from ...models.basis.tanks import tanks_of, with_and_without_tanks
from ...models.ship import inner_rooms
from ..regulations.extents import SIDES, DeepestWaterline
from .factors import DamageOdds, height_factor

Floodings: TypeAlias = tuple[frozenset[str], ...]
"""The rooms that a whole damage floods, and then those of each lesser one."""

_NEGLIGIBLE = 1e-13
_SAMPLES = 21


class Part(NamedTuple):
    """The part of a room that lies in one zone, and between two of its own decks."""

    room: int  # one bit, at the place of the room among the compartments
    depths: dict[str, float]  # from the shell, by side
    floor: float
    top: float


class Extent(NamedTuple):
    """A damage to the zones from `first` to `last`. Its chance is p·r·v (II-1/7-1 and 7-2.6)."""

    first: int
    last: int
    side: str
    penetration: float
    height: float  # infinite if no deck stops it
    p: float
    r: float
    v: float
    options: Floodings


class Arrangement:
    """A ship's rooms, cut up by the zones and the decks at which the index tells damages apart."""

    def __init__(self, ship: Ship, plan: SubdivisionPlan) -> None:
        self._plan, self._slack = plan, slack_of(ship)
        self._thinnest_zone, self._bounds = 10 * self._slack, ship.hull.bounds.tolist()
        self._centreline, rooms = centreline_of(ship), ship.compartments
        self._tanks = tanks_of(ship)
        walls = {name: walls_of(room.solid, ship.hull) for name, room in rooms.items()}
        bulkheads = [x for xs, _ in walls.values() for x in xs]
        self.zones = _zone_limits(ship, plan, bulkheads, self._thinnest_zone)
        self._waterline = DeepestWaterline(ship, plan.deepest.draught)
        self.odds = DamageOdds(self.zones[-1] - self.zones[0], self._waterline.breadth)
        self._chances: dict[tuple[tuple[float, ...], float], float] = {}
        _check_barriers(ship, plan, self.odds.breadth)
        self._parts_by_zone: list[list[Part]] = [[] for _ in pairwise(self.zones)]
        self._options: dict[Floodings, Floodings] = {}
        self._names = list(walls)
        self._sets: dict[int, frozenset[str]] = {}
        for number, (name, (_, decks)) in enumerate(walls.items()):
            for zone, part in self._cut_up(1 << number, rooms[name].solid, decks):
                self._parts_by_zone[zone].append(part)

    def extents(self, draught: float) -> Iterator[Extent]:
        """Yield every damage at a draught. Their p·r·v add up to 1."""
        limits = [x - self.zones[0] for x in self.zones]
        for first, last in combinations_with_replacement(range(len(self._parts_by_zone)), 2):
            span = tuple(limits[first : last + 2])
            if (p := self._chance(span, math.inf)) < _NEGLIGIBLE:
                continue
            parts = [part for zone in self._parts_by_zone[first : last + 1] for part in zone]
            starboard = self._one_side(parts, "starboard", span, draught)
            port = self._one_side(parts, "port", span, draught)
            for damage, (penetration, chance) in (starboard | port).items():
                side = "starboard" if damage in starboard else "port"
                if damage in starboard and damage in port:
                    side, penetration = "both", starboard[damage][0]
                    chance += starboard[damage][1]
                height, v, floodings = damage
                if floodings not in self._options:
                    either_way = with_and_without_tanks(floodings, self._tanks)
                    self._options[floodings] = tuple(dict.fromkeys(either_way))
                options = self._options[floodings]
                yield Extent(
                    first, last, side, penetration, height, p, chance / (2 * p), v, options
                )

    def box_of(self, extent: Extent) -> tuple[float, ...]:
        """Return a box to draw. Its inner side lies where it would at the greatest breadth."""
        (_, starboard, keel), (_, port, top) = self._bounds
        depth = extent.penetration + (port - starboard - self.odds.breadth) / 2
        ys = (port - depth, port) if extent.side == "port" else (starboard, starboard + depth)
        aft, fore = self.zones[extent.first], self.zones[extent.last + 1]
        return aft, fore, *ys, keel, min(extent.height, top)

    def _chance(self, span: tuple[float, ...], penetration: float) -> float:
        """Return p·r for these zones' limits. It is the same on both sides and at every draught."""
        if (span, penetration) not in self._chances:
            self._chances[span, penetration] = self.odds.spanning(list(span), penetration)
        return self._chances[span, penetration]

    def _cut_up(self, bit: int, room: Solid, decks: list[float]) -> Iterator[tuple[int, Part]]:
        """Yield the parts of a room, each after the number of its zone."""
        low, high = room.bounds[:, 2].tolist()
        limits = self.zones[1:-1]
        for layer in filter(None, slabs(room, tuple(_between(decks, low, high, self._slack)), 2)):
            aft, fore = layer.bounds[:, 0].tolist()
            first, last = bisect_right(limits, aft), bisect_left(limits, fore)
            for zone, part in enumerate(slabs(layer, tuple(limits[first:last])), first):
                # Bulkheads this close have become one limit, so the sliver is no part of the zone.
                if part and np.ptp(part.bounds[:, 0]) > self._thinnest_zone:
                    yield zone, Part(bit, self._depths(part), *part.bounds[:, 2].tolist())

    def _depths(self, part: Solid) -> dict[str, float]:
        """Return b to each side: the mean distance from the shell, and at most twice the least."""
        (aft, starboard, _), (fore, port, _) = part.bounds
        xs, depths = np.linspace(aft + self._slack, fore - self._slack, _SAMPLES), {}
        for side, reach in (("starboard", -starboard), ("port", port)):
            gaps = self._shell_at(side, xs) - reach
            mean = float(np.trapezoid(gaps)) / (_SAMPLES - 1)
            depths[side] = max(min(mean, 2 * float(gaps.min())), 0.0)
        return depths

    def _shell_at(self, side: str, xs: Floats) -> Floats:
        """Return how far out the deepest waterline lies. Past its ends, that is the centreline."""
        shell = self._waterline.shell_at(side, xs)
        return np.where(np.isfinite(shell), shell, SIDES[side] * self._centreline)

    def _one_side(
        self, parts: list[Part], side: str, span: tuple[float, ...], draught: float
    ) -> dict[tuple[float, float, Floodings], tuple[float, float]]:
        """Return the penetration and p·r of each damage to a side, by its height, v and rooms."""
        half_breadth, slack, damages = self.odds.breadth / 2, self._slack, {}
        barriers = self._plan.penetrations
        if barriers is None:
            barriers = [part.depths[side] for part in parts]
        penetrations = [0.0, *_between(barriers, 0.0, half_breadth, slack), half_breadth]
        for outer, inner in pairwise(penetrations):
            chance = self._chance(span, inner) - self._chance(span, outer)
            if abs(chance) <= _NEGLIGIBLE:
                continue
            reached = [part for part in parts if part.depths[side] < inner - slack]
            depths = {part.depths[side] for part in reached}
            bulkheads = [inner, *_between(depths, outer, inner, slack)]
            floors = {part.floor for part in reached}
            decks = self._plan.decks
            if decks is None:
                decks = [round(floor, 6) for floor in floors]
            heights = [draught, *_between(decks, draught, math.inf, slack), math.inf]
            for below, height in pairwise(heights):
                v = height_factor(height - draught) - height_factor(below - draught)
                if v > 0:
                    tops = [height, *_between(floors, below, height, slack)]
                    floodings = self._within(reached, side, bulkheads, tops, draught)
                    damage = height, v, floodings
                    _, shallower_chance = damages.get(damage, (0.0, 0.0))
                    damages[damage] = inner, chance + shallower_chance
        return damages

    def _within(
        self,
        parts: list[Part],
        side: str,
        depths: list[float],
        heights: list[float],
        draught: float,
    ) -> Floodings:
        """Return the floodings of a damage that ends at any of these limits, the greatest first.

        Where a plan's limits pass over a bulkhead or a deck, the damage that stops there may be
        the worse one.
        """
        slack, floodings = self._slack, []
        for depth, height in product(depths, heights):
            inner, top = depth - slack, height - slack
            opened = [part for part in parts if part.floor < top and part.depths[side] < inner]
            floodings += self._floodings(opened, draught)
        return tuple(dict.fromkeys(floodings))

    def _floodings(self, parts: list[Part], draught: float) -> list[frozenset[str]]:
        """Return the rooms of a damage and of each that spares lower decks, which may be worse."""
        rooms_by_top: dict[float, int] = {}
        for part in parts:
            rooms_by_top[part.top] = rooms_by_top.get(part.top, 0) | part.room
        tops, rooms, floodings = sorted(rooms_by_top), 0, []
        for bottom in reversed([-math.inf, *_between(tops, -math.inf, draught, self._slack)]):
            while tops and tops[-1] > bottom + self._slack:
                rooms |= rooms_by_top[tops.pop()]
            floodings.append(self._named(rooms))
        return floodings[::-1]

    def _named(self, rooms: int) -> frozenset[str]:
        """Return the rooms that some bits stand for. Very many damages share each such set."""
        if rooms not in self._sets:
            names = (name for number, name in enumerate(self._names) if rooms >> number & 1)
            self._sets[rooms] = frozenset(names)
        return self._sets[rooms]


def completed(ship: Ship) -> Ship:
    """Make a room of each space that no compartment covers, since it floods too."""
    if not ship.compartments:
        raise ShipError(
            f"{ship.name} has no compartments. Add [[compartment]] tables that fill the hull."
        )
    spaces = divided_spaces(ship)
    for doubt in (*map(unassigned_notice, spaces.values()), *assumed_bulkheads(ship)):
        warn(doubt)
    return replace(ship, compartments={**inner_rooms(ship), **spaces})


def _zone_limits(
    ship: Ship, plan: SubdivisionPlan, walls: list[float], slack: float
) -> list[float]:
    """Return the x of the zones' limits: the plan's, or else the hull's ends and its bulkheads."""
    aft, fore = ship.hull.bounds[:, 0].tolist()
    bulkheads, near = _between(walls, aft, fore, slack), 0.01 * (fore - aft)
    if plan.zones is None:
        return [aft, *bulkheads, fore]
    limits = [float(x) for x in plan.zones]
    first, last = limits[0], limits[-1]
    if max(aft - first, last - fore) > near:
        raise ShipError(
            f"The zones run from x = {first:g} to {last:g}, but the hull from {aft:.6g} to "
            f"{fore:.6g}. Keep `zones` within it, or leave them out."
        )
    if missed := [x for x in bulkheads if slack < min(abs(x - limit) for limit in limits) < near]:
        warn("index.zones-miss-bulkheads", bulkheads=missed)
    return limits


def _check_barriers(ship: Ship, plan: SubdivisionPlan, breadth: float) -> None:
    """Refuse a plan's penetration or deck that lies far outside the hull."""
    for key, values, (low, high) in (
        ("penetrations", plan.penetrations, (0.0, breadth)),
        ("decks", plan.decks, ship.hull.bounds[:, 2]),
    ):
        for value in values or ():
            if not low - 0.1 * breadth <= value <= high + 0.1 * breadth:
                raise ShipError(f"`{key}` has {value:g}, which is outside the hull. Give metres.")


def _between(values: Iterable[float], low: float, high: float, slack: float) -> list[float]:
    """Return the values strictly between two limits, in order, with near ones taken as one."""
    kept = [low]
    for value in sorted(values):
        if kept[-1] + slack < value < high - slack:
            kept.append(float(value))
    return kept[1:]
