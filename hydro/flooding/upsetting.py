"""Whether a ship whose levels have met would stay there.

At one instant each room's water is a closed volume. Given time it flows, so rooms that are joined
under water have one surface, and those joined to the sea give no buoyancy. That ship is far less
stiff, and may be balanced on a hump.
"""

from typing import NamedTuple

import numpy as np

from ...files.notices import Notice, notice
from ...geometry import Plane
from ...geometry.arrays import Floats
from ...geometry.meshes.topology import components, grouped
from ...geometry.region import Region
from ...models import Loading, Ship
from ...models.afloat.assembly import buoyancy_of, loaded_body
from ...solver.body import Liquid, Pose
from ...solver.solver import Solver
from ..stability.judged_curve import JudgedCurve, Side
from .flooding_ship import Instant
from .network import Levels, Network

WORSE_HEEL = 0.5  # degrees more, that make one side worse than the other
_JOINED = 0.01  # metres: levels further apart than this are held so by a pump
_NUDGE = 0.1  # degrees


class Upset(NamedTuple):
    """The ship a little past its hump, on the side where it fares worse."""

    volumes: Floats
    pose: Pose
    cause: Notice


def find_upset(ship: Ship, loading: Loading, network: Network, instant: Instant) -> Upset | None:
    """Return how the ship falls, or None if it is stable and could not loll to a worse side."""
    open_rooms, pools = _open_rooms_and_pools(network, instant.levels)
    spaces = {name: ship.compartment(name).space for name in network.rooms}
    aboard = instant.solver.body.liquids
    liquids = {liquid.name: liquid for liquid in aboard if liquid.name not in open_rooms}
    for pool in pools:
        pooled = [liquids.pop(name) for name in pool if name in liquids]
        volume = sum(liquid.volume for liquid in pooled)
        pool_space = Region([part for name in pool for part in spaces[name].parts])
        density = sum(liquid.volume * liquid.density for liquid in pooled) / volume
        liquids[pool[0]] = Liquid(pool[0], pool_space, volume, density)
    buoyant = buoyancy_of(ship, [part for name in open_rooms for part in spaces[name].parts])
    solver = Solver(loaded_body(ship, loading, buoyant, list(liquids.values()), False))
    curve, present = JudgedCurve(ship, solver, open_rooms), solver.at(instant.pose.heel)
    if present is None:
        return None
    side, gm = _worse_side(curve, present.heel), solver.gm(present)
    if gm < -solver.tolerance:
        hump_heel, cause = present.heel, notice("flooding.unstable", gm=gm, side=side.name)
    elif curve.hump and _is_worse_over_hump(curve, side, present):
        hump_heel, cause = curve.hump.heel, notice("flooding.worse-loll", side=side.name)
    else:
        return None
    pose = solver.at(hump_heel + side.sign * _NUDGE)
    if pose is None:
        return None
    surfaces = dict.fromkeys(open_rooms, pose.waterplane)
    for pool in pools:
        surfaces |= dict.fromkeys(pool, Plane.through(pose.liquids[pool[0]].pivot, pose.frame.up))
    volumes = [
        spaces[name].volume_below(surfaces[name]) if name in surfaces else volume
        for name, volume in zip(network.rooms, instant.held, strict=True)
    ]
    return Upset(np.array(volumes), pose, cause)


def _open_rooms_and_pools(network: Network, levels: Levels) -> tuple[list[str], list[list[str]]]:
    """Return the rooms that are joined to the sea, and each group that is joined only to itself."""
    heads, names, sea = levels.heads, network.rooms, len(network.rooms)
    joined = [
        (link.first, link.second)
        for link, sill in zip(network.links, levels.sills, strict=False)
        if link.is_open
        and min(heads[link.first], heads[link.second]) > sill
        and abs(heads[link.first] - heads[link.second]) < _JOINED
        and levels.wetness[link.first] == levels.wetness[link.second] == 1
    ]
    labels = components(sea + 1, *np.array(joined, dtype=np.int64).reshape(-1, 2).T)
    groups = [group.tolist() for group in grouped(labels) if len(group) > 1]
    open_rooms = [names[room] for group in groups if sea in group for room in group if room != sea]
    return open_rooms, [[names[room] for room in group] for group in groups if sea not in group]


def _worse_side(curve: JudgedCurve, heel: float) -> Side:
    """Return the side that fares worse or, with no hump near upright, the one that is down."""
    if curve.hump is None:
        return curve.side(heel or 1.0)
    lost_sides = [side for side in (curve.starboard, curve.port) if side.rest is None]
    return lost_sides[0] if lost_sides else curve.sides()[0]


def _is_worse_over_hump(curve: JudgedCurve, side: Side, present: Pose) -> bool:
    """Tell whether this side lies over the hump, and would lose, flood or heel the ship more."""
    if curve.hump is None or side.sign * (present.heel - curve.hump.heel) > 0:
        return False
    if side.rest is None:
        return True
    floods_only_there = bool(curve.immersed(side.rest)) and not curve.immersed(present)
    return floods_only_there or side.heel > abs(present.heel) + WORSE_HEEL
