"""The levels and flows of a network at one instant, compiled.

A space is a room or the sea, which comes last. A way is a link or a pump, and the links come first.
Heads and heights are in metres over the sea.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from ...geometry.arrays import Floats, Vector, dot
from ...geometry.kernel.compiled import compilable, compiled
from ...geometry.kernel.levelling import vector_in
from ...solver.balance import AREA, PIVOT
from ..constants import AIR_DENSITY, ATMOSPHERE, GRAVITY
from .flow import air_discharge, discharge, discharge_under_air

LEAST_AIR = 1e-2  # of the capacity
_LAST_DROP = 1e-5  # of the capacity: outflow fades as a room runs this dry
_LEAST_SURFACE = 0.02  # of the capacity to the power 2/3
_STALL_HEAD = 0.1  # metres over a full room's top, at which a pump into it has stopped
_STALL_AIR = 10.0  # metres of head in trapped air, against which a pump stalls
_NUDGE, _LONGEST_STEP = 1e-7, 5.0  # metres of head, in the search for those in full rooms
_MOST_STEPS, _HALVINGS = 60, 40

_REAL, _WHOLE = np.float64, np.int64
ROOM = np.dtype(
    [
        ("capacity", _REAL),
        ("first_corner", _WHOLE),  # its rows in the corners of all the rooms
        ("end_corner", _WHOLE),
        ("air", _WHOLE),  # its place among the airtight rooms, or -1
        ("last_head", _REAL),  # where the next search starts if it is full, or NaN
        ("is_full", np.bool_),
    ],
    align=True,
)
LINK = np.dtype(
    [
        ("first", _WHOLE),
        ("second", _WHOLE),
        ("position", _REAL, 3),
        ("height", _REAL),
        ("size", _REAL),  # the root of its area
        ("flow_area", _REAL),  # Cd·A
        ("is_open", np.bool_),
    ],
    align=True,
)
PUMP = np.dtype([("source", _WHOLE), ("target", _WHOLE), ("rate", _REAL)])  # m³/s, or 0 if stopped
SPACE_STATE = np.dtype(
    [
        ("head", _REAL),  # of the water
        ("top", _REAL),
        ("wetness", _REAL),  # 1, falling to 0 as it runs dry
        ("air_head", _REAL),  # over the atmosphere
        ("area", _REAL),  # of the water's surface
        ("gain", _REAL),  # m³/s
    ]
)
WAY_STATE = np.dtype(
    [
        ("sill", _REAL),
        ("lintel", _REAL),
        ("head_across", _REAL),  # which drives water through a link, or presses on a closed one
        ("source", _WHOLE),
        ("target", _WHOLE),
        ("flow", _REAL),  # m³/s
    ]
)


class _State(NamedTuple):
    """The tables of `ROOM`, `LINK`, `PUMP`, `SPACE_STATE` and `WAY_STATE`."""

    rooms: Any
    links: Any
    pumps: Any
    spaces: Any
    ways: Any


@compiled
def height_range(points: Floats, up: Vector) -> tuple[float, float]:
    """Return how far the lowest and the highest of the points lie along `up`."""
    lowest, highest = math.inf, -math.inf
    for index in range(len(points)):
        height = points[index, 0] * up[0] + points[index, 1] * up[1] + points[index, 2] * up[2]
        lowest, highest = min(lowest, height), max(highest, height)
    return lowest, highest


@compiled
def find_levels(
    rooms: Any,
    links: Any,
    spaces: Any,
    ways: Any,
    corners: Floats,
    surfaces: Floats,
    surface_rows: Any,
    up: Vector,
    unknowns: Floats,
    first_air: int,
    density: float,
) -> float:
    """Write the levels of the water, the air and the links, and return the sea's along `up`.

    `surfaces` are a pose's levels, and `surface_rows` has each room's row there, or 0 if it is dry.
    """
    sea_level = dot(up, vector_in(surfaces[0, PIVOT:]))
    for index in range(len(rooms)):
        room, space, row = rooms[index], spaces[index], surface_rows[index]
        capacity = room["capacity"]
        ullage = capacity - min(max(unknowns[index], 0.0), capacity)
        level, top = height_range(corners[room["first_corner"] : room["end_corner"]], up)
        area = 0.0
        if row > 0:
            level, area = dot(up, vector_in(surfaces[row, PIVOT:])), surfaces[row, AREA]
        # In a corner under the deck the surface shrinks to nothing, and its rise would be
        # infinitely fast. So the last drops rise as if the surface kept a least area.
        least_area = _LEAST_SURFACE * capacity ** (2 / 3)
        space["head"] = max(level, top - ullage / least_area) - sea_level
        space["top"], space["area"] = top - sea_level, max(area, least_area)
        space["wetness"] = min(max(unknowns[index] / (_LAST_DROP * capacity), 0.0), 1.0)
        if room["air"] >= 0 and not room["is_full"]:
            # This is Boyle's law, with the last air squeezed as if there were a little more.
            air, atmosphere = unknowns[first_air + room["air"]], ATMOSPHERE / (GRAVITY * density)
            space["air_head"] = atmosphere * air / max(ullage, LEAST_AIR * capacity)
    spaces[-1]["top"], spaces[-1]["wetness"] = math.inf, 1.0
    for index in range(len(links)):
        foot = dot(up, vector_in(links[index]["position"])) - sea_level
        crown = foot + links[index]["height"] * up[2]
        ways[index]["sill"], ways[index]["lintel"] = min(foot, crown), max(foot, crown)
    return sea_level


@compiled
def find_flows(
    rooms: Any,
    links: Any,
    pumps: Any,
    spaces: Any,
    ways: Any,
    excess_shares: Floats,
    first_air: int,
    density: float,
    rates: Floats,
) -> None:
    """Write the flows at the levels found, and the rates of `FloodingShip`'s unknowns.

    The last rate is that of the mass which comes from the sea.
    """
    state, count = _State(rooms, links, pumps, spaces, ways), len(rooms)
    _press_full_rooms(state)
    for index in range(count):
        rates[index] = spaces[index]["gain"]
        if rooms[index]["air"] >= 0 and not rooms[index]["is_full"]:
            rates[first_air + rooms[index]["air"]] = spaces[index]["gain"]
    rates[-1] = -spaces[-1]["gain"]
    for index in range(len(links)):
        ways[index]["head_across"] = _head_across(links[index], ways[index], spaces)
        if links[index]["is_open"]:
            source, target, flow = _air_flow(links[index], ways[index], spaces, density)
            for space, gain in ((source, -flow), (target, flow)):
                if space < count and rooms[space]["air"] >= 0 and not rooms[space]["is_full"]:
                    rates[first_air + rooms[space]["air"]] += gain
    if first_air > count:  # liquids mix, so each flow carries its source's excess
        for way in ways:
            if way["source"] < count:
                moved = way["flow"] * excess_shares[way["source"]]
                rates[count + way["source"]] -= moved
                if way["target"] < count:
                    rates[count + way["target"]] += moved
                else:
                    rates[-1] -= moved


@compilable
def _let_flow(state: _State) -> None:
    """Write each way's flow at the present heads, and what each space gains."""
    _, links, pumps, spaces, ways = state
    for index in range(len(spaces)):
        spaces[index]["gain"] = 0.0
    for index in range(len(ways)):
        way = ways[index]
        if index < len(links):
            source, target, flow = _water_flow(links[index], way, spaces)
        else:
            source, target, flow = _pumped_flow(pumps[index - len(links)], spaces)
        way["source"], way["target"], way["flow"] = source, target, flow
        spaces[source]["gain"] -= flow
        spaces[target]["gain"] += flow


@compilable
def _water_flow(link: Any, way: Any, spaces: Any) -> tuple[int, int, float]:
    """Return the source, the target and the m³/s of the water that passes a link."""
    source, target = link["first"], link["second"]
    if not link["is_open"]:
        return source, target, 0.0
    inside, outside = spaces[source], spaces[target]
    if inside["head"] + inside["air_head"] < outside["head"] + outside["air_head"]:
        source, target, inside, outside = target, source, outside, inside
    upper, lower, sill, lintel = inside["head"], outside["head"], way["sill"], way["lintel"]
    air_head = inside["air_head"] - outside["air_head"]
    if air_head == 0:
        speed = discharge(upper, lower, sill, lintel)
    else:
        speed = discharge_under_air(upper, lower, sill, lintel, air_head, link["size"])
    return source, target, speed * inside["wetness"] * link["flow_area"]


@compilable
def _pumped_flow(pump: Any, spaces: Any) -> tuple[int, int, float]:
    """Return a pump's source, target and m³/s. It fails as the one runs dry or the other fills."""
    source, target = spaces[pump["source"]], spaces[pump["target"]]
    back_head = max(target["head"] - target["top"], target["air_head"] - _STALL_AIR)
    share = min(max(1 - back_head / _STALL_HEAD, 0.0), 1.0)
    return pump["source"], pump["target"], pump["rate"] * source["wetness"] * share


@compilable
def _air_flow(link: Any, way: Any, spaces: Any, density: float) -> tuple[int, int, float]:
    """Return the source and target of the air in a link, and its m³/s as in the atmosphere."""
    source, target = link["first"], link["second"]
    if spaces[source]["air_head"] < spaces[target]["air_head"]:
        source, target = target, source
    inside, outside = spaces[source], spaces[target]
    air_head = inside["air_head"] - outside["air_head"]
    if air_head == 0:
        return source, target, 0.0
    sill, lintel = way["sill"], way["lintel"]
    speed = air_discharge(inside["head"], outside["head"], sill, lintel, air_head, link["size"])
    compression = max(1 + inside["air_head"] * density * GRAVITY / ATMOSPHERE, 0.0)
    flow = speed * math.sqrt(compression * density / AIR_DENSITY) * link["flow_area"]
    return source, target, flow


@compilable
def _head_across(link: Any, way: Any, spaces: Any) -> float:
    """Return the difference between the heads on the two sides of a link's sill."""
    lower, upper = spaces[link["first"]], spaces[link["second"]]
    head = max(upper["head"], way["sill"]) + upper["air_head"]
    head -= max(lower["head"], way["sill"]) + lower["air_head"]
    if head < 0:
        lower, upper, head = upper, lower, -head
    is_pressed_by_air = upper["air_head"] > lower["air_head"]
    return head if is_pressed_by_air else head * upper["wetness"]


@compilable
def _press_full_rooms(state: _State) -> None:
    """Let the water flow, with each full room's head raised until it lets out all that enters."""
    rooms, spaces = state.rooms, state.spaces
    full, count = np.empty(len(rooms), np.int64), 0
    heads = np.empty(len(rooms))
    for index in range(len(rooms)):
        if rooms[index]["is_full"]:
            last_head = rooms[index]["last_head"]
            full[count] = index
            heads[count] = spaces[index]["top"] if math.isnan(last_head) else last_head
            count += 1
    _find_heads_without_surplus(state, full[:count], heads[:count])
    if count > 0:
        for index in range(len(rooms)):
            rooms[index]["last_head"] = math.nan
        for place in range(count):
            rooms[full[place]]["last_head"] = heads[place]


@compilable
def _find_heads_without_surplus(state: _State, full: Any, heads: Floats) -> None:
    """Improve the full rooms' heads by Newton's method, and leave the state at those heads."""
    count = len(full)
    surplus, step, trial = np.empty(count), np.empty(count), np.empty(count)
    slopes = np.empty((count, count))
    for _ in range(_MOST_STEPS):
        _find_surplus(state, full, heads, surplus)
        if _largest(surplus) < 1e-12:
            return
        for column in range(count):
            head = heads[column]
            heads[column] = head + _NUDGE
            _find_surplus(state, full, heads, trial)
            heads[column], step[column] = head, surplus[column]
            for row in range(count):
                slopes[row, column] = (surplus[row] - trial[row]) / _NUDGE
            slopes[column, column] += 1e-9
        _solve_in_place(slopes, step)
        shortening = max(1.0, _largest(step) / _LONGEST_STEP)
        for place in range(count):
            step[place] /= shortening
        share = _share_of_step(state, full, heads, step, surplus)
        for place in range(count):
            heads[place] += share * step[place]
        if share * _largest(step) < 1e-11:
            break
    _find_surplus(state, full, heads, surplus)


@compilable
def _share_of_step(state: _State, full: Any, heads: Floats, step: Floats, surplus: Floats) -> float:
    """Return how much of a step to take. On a square root it may overshoot, and is cut to fit."""
    if _inner(step, surplus) <= 0:
        return 1.0
    moved, after = np.empty(len(full)), np.empty(len(full))
    low, high, share = 0.0, 1.0, 1.0
    for _ in range(_HALVINGS + 1):
        for place in range(len(full)):
            moved[place] = heads[place] + share * step[place]
        _find_surplus(state, full, moved, after)
        overshoots = _inner(step, after) < 0
        if share == 1 and not (overshoots and _largest(after) > 0.1 * _largest(surplus)):
            break
        low, high = (low, share) if overshoots else (share, high)
        share = (low + high) / 2
    return share


@compilable
def _find_surplus(state: _State, full: Any, heads: Floats, surplus: Floats) -> None:
    """Write how much more enters each full room than leaves it, at these heads."""
    for place in range(len(full)):
        state.spaces[full[place]]["head"] = heads[place]
    _let_flow(state)
    for place in range(len(full)):
        space = state.spaces[full[place]]
        # Far below its top a room is about to be let go anyway, so a leak holds it there.
        surplus[place] = space["gain"] + max(space["top"] - 1 - heads[place], 0.0)


@compilable
def _solve_in_place(matrix: Floats, values: Floats) -> None:
    """Replace the values by x, where matrix · x = values, by Gauss and Jordan's elimination.

    What one room loses the others gain at most, so the diagonal dominates and needs no pivoting.
    """
    count = len(values)
    for pivot in range(count):
        for row in range(count):
            if row != pivot:
                factor = matrix[row, pivot] / matrix[pivot, pivot]
                for column in range(pivot, count):
                    matrix[row, column] -= factor * matrix[pivot, column]
                values[row] -= factor * values[pivot]
    for row in range(count):
        values[row] /= matrix[row, row]


# NumPy has these two, but Numba takes far longer to compile its forms of them.


@compilable
def _largest(values: Floats) -> float:
    largest = 0.0
    for value in values:
        largest = max(largest, abs(value))
    return largest


@compilable
def _inner(first: Floats, second: Floats) -> float:
    total = 0.0
    for index in range(len(first)):
        total += first[index] * second[index]
    return total
