"""The rooms that water can reach, and the ways between them."""

import math
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...geometry.arrays import vector
from ...models import Action, Breach, DamageCase, Opening, Ship
from ...models.arrangement.opening import SEA, Pump
from .hydraulics import LINK, PUMP, ROOM


class Link(NamedTuple):
    """An opening between two spaces, by their numbers. The sea is the last, which is also -1."""

    opening: Opening
    first: int
    second: int
    is_open: bool
    breach_in: str | None


class Drive(NamedTuple):
    """A pump, or a counter-flooding, that moves water between two spaces, by their numbers."""

    pump: Pump
    source: int
    target: int
    is_running: bool = False


class Switch(NamedTuple):
    """What an action starts or stops: the pump of this name, or this tank's counter-flooding."""

    name: str
    is_counter_flooding: bool


class Levels:
    """An instant's tables of `SPACE_STATE` and `WAY_STATE`, as lists. Heights are over the sea."""

    def __init__(self, spaces: Any, ways: Any) -> None:
        self.heads: list[float] = spaces["head"].tolist()
        self.tops: list[float] = spaces["top"].tolist()
        self.wetness: list[float] = spaces["wetness"].tolist()
        self.air_heads: list[float] = spaces["air_head"].tolist()
        self.sills: list[float] = ways["sill"].tolist()
        self.heads_across: list[float] = ways["head_across"].tolist()
        self.flows: list[float] = ways["flow"].tolist()


class Flow(NamedTuple):
    """The water that passes through one opening or pump."""

    way: Opening | Pump
    source: str
    target: str
    rate: float  # m³/s


Setting: TypeAlias = tuple[list[Link], dict[Switch, Drive], Any]


class Network:
    """The rooms that water can reach, and the `links` and `drives` that join them and the sea."""

    def __init__(self, ship: Ship, case: DamageCase, filled_tanks: Collection[str]) -> None:
        opened = {action.target for action in case.actions if action.kind == "open"}
        holes: list[tuple[Opening, str | None]]
        holes = [(_as_opening(breach), breach.compartment) for breach in case.breaches]
        for opening in ship.openings.values():
            if opening.area and (_may_pass_water(opening) or opening.name in opened):
                holes.append((opening, None))
        pumps = dict(_pumps_worked(ship, case))
        ways = [opening.connects for opening, _ in holes if opening.connects]
        wet = {SEA, *case.sealed, *(end for way in ways for end in way if end in filled_tanks)}
        wet |= {end for pump in pumps.values() for end in (pump.source, pump.target)}
        self.rooms = _rooms_reached(ship, case, wet, ways)
        compartments = [ship.compartment(name) for name in self.rooms]
        self.capacities = np.array([room.space.volume for room in compartments])
        self.airtight = [number for number, room in enumerate(compartments) if room.is_airtight]
        corners = [room.space.parts[0][0].vertices for room in compartments]
        self.corners = np.concatenate([np.empty((0, 3)), *corners])
        self.room_table = np.zeros(len(self.rooms), ROOM)
        self.room_table["capacity"], self.room_table["last_head"] = self.capacities, math.nan
        self.room_table["end_corner"] = np.cumsum([len(points) for points in corners])
        self.room_table["first_corner"][1:] = self.room_table["end_corner"][:-1]
        self.room_table["air"] = -1
        self.room_table["air"][self.airtight] = range(len(self.airtight))
        numbers = {name: number for number, name in enumerate([*self.rooms, SEA])}
        self.links = [
            Link(opening, numbers[ends[0]], numbers[ends[1]], not opening.closed, breach_in)
            for opening, breach_in in holes
            if (ends := opening.connects) and set(ends) <= set(numbers)
        ]
        self.drives = {
            switch: Drive(pump, numbers[pump.source], numbers[pump.target])
            for switch, pump in pumps.items()
            if {pump.source, pump.target} <= set(numbers)
        }
        self._ship = ship
        self._tabulate_ways()

    @property
    def is_full(self) -> Any:
        """Whether each room is full, as an array that may be written to."""
        return self.room_table["is_full"]

    def act(self, action: Action) -> None:
        """Carry out one of the crew's actions."""
        if action.kind == "plug":
            for index, link in enumerate(self.links):
                if link.breach_in == action.target:
                    self.set_open(index, False)
        elif action.kind in ("open", "close"):
            for index, link in enumerate(self.links):
                if link.opening is self._ship.openings[action.target]:
                    self.set_open(index, action.kind == "open")
        elif (switch := switch_of(self._ship, action)) in self.drives:
            drive = self.drives[switch]
            pump = _counter_flooding(action) if action.kind == "flood" else drive.pump
            self.drives[switch] = drive._replace(pump=pump, is_running=action.kind != "stop")
            self._tabulate_ways()

    def set_open(self, index: int, is_open: bool) -> None:
        self.links[index] = self.links[index]._replace(is_open=is_open)
        self._tabulate_ways()

    @property
    def setting(self) -> Setting:
        """A copy of all that changes as the flooding goes on."""
        return list(self.links), dict(self.drives), self.is_full.copy()

    @setting.setter
    def setting(self, setting: Setting) -> None:
        links, drives, is_full = setting
        self.links, self.drives, self.is_full[:] = list(links), dict(drives), is_full
        self._tabulate_ways()

    def named_flows(self, ways: Any) -> list[Flow]:
        """Return the flow through each open link and each pump, from a table of `WAY_STATE`."""
        openings = [link.opening if link.is_open else None for link in self.links]
        pumps, spaces = [drive.pump for drive in self.drives.values()], [*self.rooms, SEA]
        return [
            Flow(way, spaces[state["source"]], spaces[state["target"]], float(state["flow"]))
            for way, state in zip([*openings, *pumps], ways, strict=True)
            if way is not None
        ]

    def is_pumping(self, levels: Levels) -> bool:
        """Tell whether any pump gives more than a millionth of its rate."""
        pumped = zip(self.drives.values(), levels.flows[len(self.links) :], strict=True)
        return any(flow > 1e-6 * drive.pump.rate / 3600 for drive, flow in pumped)

    def _tabulate_ways(self) -> None:
        """Put the links and the pumps, as they now stand, into the compiled code's tables."""
        self.link_table = np.array([_link_row(link) for link in self.links], LINK)
        pump_rows = [
            (drive.source, drive.target, drive.pump.rate / 3600 if drive.is_running else 0.0)
            for drive in self.drives.values()
        ]
        self.pump_table = np.array(pump_rows, PUMP)


def switch_of(ship: Ship, action: Action) -> Switch:
    """Return what an action starts or stops. A "stop" that names no pump names a tank."""
    ends_counter_flooding = action.kind == "stop" and action.target not in ship.pumps
    return Switch(action.target, action.kind == "flood" or ends_counter_flooding)


def without_a_way_in(ship: Ship, case: DamageCase) -> list[str]:
    """Return the rooms that the case opens to the sea, but to which none of its holes leads."""
    opened = {action.target for action in case.actions if action.kind == "open"}
    ways = [(SEA, breach.compartment) for breach in case.breaches]
    for opening in ship.openings.values():
        if opening.area and opening.connects:
            # One to the sea counts only if an action opens it: any other was there before.
            is_inner_way = SEA not in opening.connects and _may_pass_water(opening)
            if is_inner_way or opening.name in opened:
                ways.append(opening.connects)
    counter_flooded = {action.target for action in case.actions if action.kind == "flood"}
    reached = _rooms_reached(ship, case, {SEA, *case.sealed, *counter_flooded}, ways)
    dry = [name for name in case.compartments if name not in reached]
    return [name for name in dry if ship.compartment(name).space.volume > 0]


def _as_opening(breach: Breach) -> Opening:
    name, ends = f"breach in {breach.compartment}", (SEA, breach.compartment)
    sill = vector(breach.position)
    return Opening(name, sill, "unprotected", ends, breach.area, breach.discharge, breach.height)


def _pumps_worked(ship: Ship, case: DamageCase) -> Iterator[tuple[Switch, Pump]]:
    """Yield each pump that the case's actions work, and each counter-flooding as a pump."""
    for action in case.actions:
        if action.kind == "flood":
            yield switch_of(ship, action), _counter_flooding(action)
        elif action.kind in ("start", "stop") and action.target in ship.pumps:
            yield switch_of(ship, action), ship.pumps[action.target]


def _counter_flooding(action: Action) -> Pump:
    """Return the pump from the sea that stands for a "flood". Its name is only a label."""
    return Pump(f"flooding {action.target}", SEA, action.target, action.rate or 0.0)


def _link_row(link: Link) -> tuple[Any, ...]:
    """Return a link as a row of `LINK`."""
    opening, area = link.opening, link.opening.area or 0.0
    shape = opening.position, opening.height, math.sqrt(area), opening.discharge * area
    return link.first, link.second, *shape, link.is_open


def _may_pass_water(opening: Opening) -> bool:
    return not opening.closed or opening.collapse_head is not None


def _rooms_reached(
    ship: Ship, case: DamageCase, wet: set[str], ways: Sequence[tuple[str, str]]
) -> list[str]:
    """Return the rooms that hold water or that a chain of ways joins to one that does."""
    names = dict.fromkeys([*ship.compartments, *case.rooms])
    floodable = {name for name in names if ship.compartment(name).space.volume > 0}
    while next_rooms := {end for way in ways if wet & set(way) for end in way} & (floodable - wet):
        wet = wet | next_rooms
    return [name for name in names if name in wet & floodable]
