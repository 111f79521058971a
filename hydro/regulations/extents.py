"""The geometry that the regulations share: which rooms a damage of a given size can open."""

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from ...geometry import Plane, Solid
from ...geometry.arrays import Floats
from ...geometry.cutting.booleans import intersection, trimmed, upright_prism
from ...geometry.cutting.sections import half_breadths
from ...models import Ship, ShipError
from ...models.basis.bulkheads import divided_spaces, ends_of_lower_rooms, stepped_bulkheads
from ...models.basis.dimensions import fore_end_of_length, keel_line, moulded_depth, rule_length
from ...models.basis.layout import slack_of
from ...models.basis.machinery import LONGEST_STEP, bulkheads_round, machinery_space
from ...models.basis.tanks import tanks_of, with_and_without_tanks
from ..states.scenario import RuledCase
from .locations import (
    EngineRoom,
    Location,
    apart_from,
    between_bulkheads,
    between_main_bulkheads,
    within,
)
from .reaching import Rays, Span

SIDES = {"starboard": -1.0, "port": 1.0}
"""The sign of y on each side."""
_STATIONS = 201


class RuledDamage(NamedTuple):
    """One damage of a regulation, before the cases are numbered."""

    kind: str
    rooms: frozenset[str]
    box: tuple[float, ...]  # x0, x1, y0, y1, z0, z1
    least_s: float = 1.0


class DeepestWaterline:
    """The waterline at which the breadth B, and the penetration of a side damage, are measured."""

    def __init__(self, ship: Ship, draught: float) -> None:
        plane = Plane.horizontal(draught)
        loops = ship.hull.outline(plane)
        if not loops:
            raise ShipError(f"The deepest draught, {draught:g} m, misses the hull. Check it.")
        edges = np.concatenate([np.stack([loop, np.roll(loop, -1, axis=0)], 1) for loop in loops])
        self._edges = {side: edges[..., [1, 0]] * (sign, 1) for side, sign in SIDES.items()}
        self.aft, self.fore = edges[..., 0].min(), edges[..., 0].max()
        wet = ship.hull.vertices[ship.hull.vertices[:, 2] < draught]
        self.breadth = float(np.ptp(np.append(wet[:, 1], edges[..., 1])))

    def shell_at(self, side: str, xs: Floats) -> Floats:
        """Return how far the shell lies to one side of y = 0, or −∞ beyond the waterline."""
        return half_breadths(self._edges[side], xs)


class Extents:
    """A ship's rooms at her deepest draught, ready to be damaged. All sizes are in metres.

    Unless a regulation gives its own, L is the rule length and B the greatest breadth at or below
    that draught (SOLAS II-1/2). A side's penetration is measured from the shell at that draught.
    """

    def __init__(
        self, ship: Ship, draught: float, length: float | None = None, breadth: float | None = None
    ) -> None:
        if not ship.compartments:
            raise ShipError(
                f"{ship.name} has no compartments to damage. Add [[compartment]] tables that fill "
                "the hull."
            )
        self.ship, self.draught, self.slack = ship, draught, slack_of(ship)
        self._waterline = DeepestWaterline(ship, draught)
        self.rooms = {**ship.compartments, **divided_spaces(ship)}
        self.length = length or rule_length(ship)
        self.breadth = breadth or self._waterline.breadth
        self.keel_line = keel_line(ship)
        self._parts_by_height: dict[float, dict[str, Solid]] = {}
        self.standard_length = min(self.length ** (2 / 3) / 3, 14.5)
        """The length of damage in MARPOL I/28.2, Load Lines 27(12) and SOLAS II-1/9.8."""

    def abaft_the_bow(self, share: float) -> float:
        """Return the x that lies this share of the length abaft the forward perpendicular."""
        return fore_end_of_length(self.ship) - share * self.length

    def engine_room(self, *, is_spared: bool) -> EngineRoom | None:
        """Return the machinery space, if there is one, without any room that lies apart."""
        rooms = machinery_space(self.ship)
        if not rooms:
            return None
        aft, fore = bulkheads_round(self.ship, rooms)
        ends = {name: self.rooms[name].solid.bounds[:, 0] for name in rooms}
        inside = (name for name, (x0, x1) in ends.items() if min(x1, fore) - max(x0, aft) > 0)
        return EngineRoom(tuple(inside), aft, fore, is_spared)

    def side_damage(
        self, location: Location, length: float, penetration: float, top: float = math.inf
    ) -> Iterator[RuledDamage]:
        """Yield each damage to either side, from the keel to z = `top`, and each lesser one."""
        for side in SIDES:
            yield from self._one_side(side, location, length, penetration, top)

    def bottom_damage(
        self, location: Location, *, forward_length: float, length: float, height: float
    ) -> Iterator[RuledDamage]:
        """Yield each damage to the bottom, and each lesser one (MARPOL I/28.2, SOLAS II-1/9.8).

        It is B/6 wide: at most 10 m where its middle lies in the foremost 0.3 L, and else 5 m.
        """
        parts, boundary = self._bottom_parts(height), self.abaft_the_bow(0.3)
        rays = self._rays_from_below(parts)
        forward = self._spans(location, parts, forward_length)
        forward = within(forward, boundary - forward_length / 2, math.inf)
        elsewhere = within(self._spans(location, parts, length), -math.inf, boundary + length)
        yield from self._from_below("bottom", rays, forward, min(self.breadth / 6, 10.0), height)
        yield from self._from_below("bottom", rays, elsewhere, min(self.breadth / 6, 5.0), height)

    def raking_damage(self, aft: float, width: float, height: float) -> Iterator[RuledDamage]:
        """Yield each tear of the shell alone, forward of x = `aft` and up to `height`."""
        rays = self._rays_from_below(self._bottom_parts(height), only_shell=True)
        for tear in self._from_below(
            "raking", rays, [Span(aft, math.inf, math.inf)], width, height
        ):
            drawn_top = max(map(self.keel_line.at, tear.box[:2])) + height / 20
            yield tear._replace(box=(*tear.box[:5], drawn_top))

    def bow_damage(self, aft: float) -> RuledDamage:
        """Return the damage that opens every room forward of x = `aft`."""
        box = (aft + self.slack, *self._bounding_box[1:])
        bow = Solid.box(box)
        names = (name for name, room in self.rooms.items() if intersection(room.solid, bow))
        return RuledDamage("bow", frozenset(names), box)

    def with_tanks_either_way(self, damages: Iterable[RuledDamage]) -> list[RuledDamage]:
        """Return these damages, and then each again with no water in its tanks."""
        damages = list(damages)
        tanks = tanks_of(self.ship)
        floodings = with_and_without_tanks([damage.rooms for damage in damages], tanks)
        pairs = zip([*damages, *damages], floodings, strict=True)
        return [damage._replace(rooms=rooms) for damage, rooms in pairs]

    def numbered_cases(self, damages: Iterable[RuledDamage]) -> list[RuledCase]:
        """Make a case of each set of rooms, from its first damage. Number each kind from aft."""
        distinct: dict[frozenset[str], RuledDamage] = {}
        for damage in damages:
            if damage.rooms:
                distinct.setdefault(damage.rooms, damage)

        def order(damage: RuledDamage) -> tuple[object, ...]:
            kind, rooms, box, _ = damage
            return kind, round(sum(box[:2]), 2), len(rooms), sorted(rooms)

        cases, counts = [], Counter[str]()
        numbers = {name: number for number, name in enumerate(self.rooms)}
        for kind, rooms, box, least_s in sorted(distinct.values(), key=order):
            counts[kind] += 1
            title = f"{kind} {counts[kind]}, at x = {(box[0] + box[1]) / 2:.1f}"
            names = sorted(rooms, key=numbers.__getitem__)
            extent = tuple(round(limit, 6) + 0.0 for limit in box)
            cases.append(RuledCase(title, names, extent=extent, kind=kind, least_s=least_s))
        return cases

    def _one_side(
        self, side: str, location: Location, length: float, penetration: float, top: float
    ) -> Iterator[RuledDamage]:
        """Yield the damages within a layer that follows the shell, and is `penetration` thick."""
        sign, (aft, fore, starboard, port, low, high) = SIDES[side], self._bounding_box
        xs, shell = self._shell(side)
        inner, outside = shell - penetration + self.slack, max(sign * starboard, sign * port)
        plan = [(aft, inner[0]), *zip(xs, inner, strict=True), (fore, inner[-1])]
        plan += [(fore, outside), (aft, outside)]
        layer = upright_prism(np.multiply(plan, (1, sign))[:: int(sign)], low, min(high, top))
        places, offsets = xs.tolist(), inner.tolist()

        @cache
        def inner_face(aft: float, fore: float) -> tuple[float, float]:
            ys = np.interp((aft, fore), xs, inner).tolist()
            ys += offsets[bisect_right(places, aft) : bisect_left(places, fore)]
            return min(ys), max(ys)

        def part_in_layer(room: Solid) -> Solid | None:
            (x0, y0, _), (x1, y1, _) = room.bounds.tolist()
            if max(sign * y0, sign * y1) < inner_face(x0, x1)[0]:
                return None
            return intersection(room, layer)

        parts = self._without_slivers(
            {name: part_in_layer(room.solid) for name, room in self.rooms.items()}
        )
        rays = Rays(_triangles(parts, across=2, outward=1, sign=sign), self.slack)
        spans = self._spans(location, parts, length)
        for rooms, (x0, x1, z0, z1, depth) in rays.openable(spans, math.inf, inner_face).items():
            y0, y1 = sorted((sign * depth, sign * outside))
            yield RuledDamage(side, rooms, (x0, x1, y0, y1, z0, z1))

    def _from_below(
        self, kind: str, rays: Rays, spans: Sequence[Span], width: float, height: float
    ) -> Iterator[RuledDamage]:
        """Yield the damages that rise from under the ship to `height` above her keel line."""
        top, underside = height - self.slack, self._bounding_box[4]
        boxes = rays.openable(spans, width, lambda *_: (-top, -top))
        for rooms, (x0, x1, y0, y1, depth) in boxes.items():
            drawn_top = self.keel_line.at((x0 + x1) / 2) - depth
            yield RuledDamage(kind, rooms, (x0, x1, y0, y1, underside, drawn_top))

    def _rays_from_below(self, parts: Mapping[str, Solid], only_shell: bool = False) -> Rays:
        """Return upright rays through these parts, whose depths count from the keel line."""
        triangles = _triangles(parts, across=1, outward=2, sign=-1)
        for corners in triangles.values():
            corners[..., 2] += self._keel_under(corners[..., 0])
        return Rays(triangles, self.slack, only_shell)

    def _keel_under(self, xs: Floats) -> Floats:
        return self.keel_line.at(0.0) + self.keel_line.slope * xs

    def _bottom_parts(self, height: float) -> dict[str, Solid]:
        """Return the part of each room that lies within `height` of the keel line."""
        if height in self._parts_by_height:
            return self._parts_by_height[height]
        x, z, slope = self.keel_line
        top = Plane.through((x, 0.0, z + height - self.slack), (-slope, 0.0, 1.0))
        low_rooms = (
            room for room in self.rooms.values() if top.height(room.solid.vertices).min() < 0
        )
        parts = self._without_slivers({room.name: trimmed(room.solid, [top]) for room in low_rooms})
        if not parts:
            raise ShipError(
                f"A bottom damage that rises {height:.2f} m from the keel line misses the hull. "
                "Check keel_line in [particulars], or the stated keel."
            )
        self._parts_by_height[height] = parts
        return parts

    def _without_slivers(self, parts: Mapping[str, Solid | None]) -> dict[str, Solid]:
        return {
            name: part
            for name, part in parts.items()
            if part and np.ptp(part.bounds, axis=0).min() > self.slack
        }

    def _spans(self, location: Location, parts: Mapping[str, Solid], length: float) -> list[Span]:
        """Return the stretches that a damage may lie in. `parts` are what it can reach."""
        spans = [Span(-math.inf, math.inf, length)]
        engine_room = location.engine_room and self._less_its_steps(location.engine_room, parts)
        if location.compartments:
            spacing = location.least_spacing - self.slack
            if location.greatest_step is None:
                spans = between_main_bulkheads(
                    self.ship, parts, location.compartments, spacing, length
                )
            else:
                ends = ends_of_lower_rooms(self.ship, parts)
                bulkheads = stepped_bulkheads(ends, location.greatest_step, 10 * self.slack)
                spans = between_bulkheads(ends, bulkheads, location.compartments, spacing, length)
        return apart_from(engine_room, spans)

    def _less_its_steps(self, engine_room: EngineRoom, parts: Mapping[str, Solid]) -> EngineRoom:
        """Leave out where its bulkhead has a long step, since a damage there floods both sides.

        The top of the after peak or of a double bottom makes no step (MARPOL I/28.2.5.2).
        """
        aft, fore, step = engine_room.aft, engine_room.fore, LONGEST_STEP + self.slack
        stern = self.ship.aft_perpendicular + step
        for name, (x0, x1) in ends_of_lower_rooms(self.ship, parts).items():
            (room_aft, _, _), (_, _, top) = self.rooms[name].solid.bounds
            is_low = top - self.keel_line.at(x0) < moulded_depth(self.ship) / 3
            if name in engine_room.rooms or room_aft < stern or is_low:
                continue
            if x0 + step < engine_room.fore < x1 - step:
                fore = min(fore, x0)
            if x0 + step < engine_room.aft < x1 - step:
                aft = max(aft, x1)
        return engine_room._replace(aft=min(aft, fore), fore=fore)

    def _shell(self, side: str) -> tuple[Floats, Floats]:
        """Return values of x along the deepest waterline, and how far out it lies at each."""
        waterline = self._waterline
        stations = np.linspace(waterline.aft + self.slack, waterline.fore - self.slack, _STATIONS)
        offsets = waterline.shell_at(side, stations)
        is_cut = np.isfinite(offsets)
        return stations[is_cut], offsets[is_cut]

    @cached_property
    def _bounding_box(self) -> tuple[float, ...]:
        """The limits x0, x1, y0, y1, z0, z1 of a box that is clear of every room."""
        corners = np.concatenate([room.solid.bounds for room in self.rooms.values()])
        margin = 0.01 * self.breadth
        limits = np.column_stack([corners.min(axis=0) - margin, corners.max(axis=0) + margin])
        return tuple(limits.ravel().tolist())


def _triangles(
    parts: Mapping[str, Solid], *, across: int, outward: int, sign: float
) -> dict[str, Floats]:
    """Return each part's triangles in the axes of `Rays`, given which of ours those are."""
    return {
        name: (part.vertices[:, [0, across, outward]] * (1, 1, sign))[part.faces]
        for name, part in parts.items()
    }
