"""The ship's equilibrium, and the levels and flows in it, for given volumes of water."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...geometry.arrays import Floats, Vector, dot
from ...models import DamageCase, Loading, Ship
from ...models.afloat.assembly import buoyancy_of, loaded_body
from ...models.afloat.tank_liquids import rule_moment_only, tank_liquids
from ...solver.body import Liquid, Pose
from ...solver.refilled import Pattern, Refilled
from ...solver.solver import Solver
from .hydraulics import LEAST_AIR, SPACE_STATE, WAY_STATE, find_flows, find_levels, height_range
from .network import Levels, Network

_DRY = 1e-11  # of the capacity
_UPRIGHT = 1e-6  # degrees


@dataclass
class Instant:
    """The ship in equilibrium at one instant of a flooding."""

    held: Floats  # m³ in each room
    densities: Floats
    solver: Solver
    pose: Pose
    up: Vector
    sea_level: float  # along `up`
    spaces: Any  # a table of `SPACE_STATE`
    ways: Any  # a table of `WAY_STATE`
    rates: Floats  # of the unknowns, and last of the mass from the sea

    @cached_property
    def levels(self) -> Levels:
        return Levels(self.spaces, self.ways)

    @cached_property
    def gm_upright(self) -> float | None:
        """The GM held upright, with the free surfaces. It is None if there is no balance there."""
        pose = self.pose
        if abs(pose.heel) > _UPRIGHT:
            pose = self.solver.balanced_at(0.0, pose)
        gm = self.solver.gm(pose) if pose else math.nan
        return gm if math.isfinite(gm) else None

    def depth_of(self, points: Floats) -> float:
        """Return how far the lowest of these points lies under the sea."""
        return self.sea_level - height_range(points, self.up)[0]

    def depth_of_point(self, point: Vector) -> float:
        """Return how far a point lies under the sea."""
        return self.sea_level - dot(point, self.up)


class FloodingShip:
    """A ship that carries its floodwater as added weight, which a vector of unknowns describes.

    The first unknowns are the rooms' volumes, a tank's own contents included. Where any holds
    another liquid than the sea's, each room's excess follows: its mass less that of as much sea
    water, in m³ of sea water. Last comes each airtight room's air beyond what would fill it, in m³
    at the atmosphere's pressure. The ship lolls to `side` if nothing else decides.
    """

    def __init__(
        self, ship: Ship, loading: Loading, case: DamageCase, network: Network, side: float
    ) -> None:
        self._ship, self._loading, self._network, self._side = ship, loading, network, side
        self.took_a_side = False
        """Whether it has lolled with nothing but `side` to decide which way."""
        self._buoyant = buoyancy_of(ship)
        self._spaces = [ship.compartment(name).space for name in network.rooms]
        tanks = {tank.name: tank for tank in tank_liquids(ship, loading)}
        self._other_liquids = [tank for name, tank in tanks.items() if name not in network.rooms]
        for name, tank in tanks.items():
            if name in network.rooms and name not in case.rooms and tank.rule_moment:
                # It shifts as it really does, and keeps any more that the rules count for it.
                self._other_liquids.append(rule_moment_only(tank))
        self.contents = np.zeros(len(network.rooms))
        """What each room holds at the start that is not floodwater, in tonnes."""
        volumes, excess = np.zeros((2, len(network.rooms)))
        breached = {breach.compartment for breach in case.breaches}
        for room, name in enumerate(network.rooms):
            capacity, tank = network.capacities[room], tanks.get(name)
            if name in case.sealed:
                volumes[room] = case.sealed[name] * capacity
            elif tank and name in breached:
                # The sea takes the place of the contents, at first weight for weight.
                volumes[room] = min(tank.volume * tank.density / ship.water_density, capacity)
            elif tank:
                volumes[room], self.contents[room] = tank.volume, tank.volume * tank.density
                excess[room] = tank.volume * (tank.density / ship.water_density - 1)
        self.other_liquid_in: list[int] = np.flatnonzero(excess).tolist()
        self.mixes = bool(self.other_liquid_in)
        liquids = np.append(volumes, excess) if self.mixes else volumes
        self.first_air = len(liquids)
        self.start = np.append(liquids, np.zeros(len(network.airtight)))
        air_scales = LEAST_AIR * network.capacities[network.airtight]
        self.scales = np.append(np.resize(network.capacities, len(liquids)), air_scales)
        """The size that each unknown is measured against."""
        excess_shares = np.append(excess / np.maximum(volumes, 1e-300), 0.0)
        self._excess_range = excess_shares.min(), excess_shares.max()
        self._dry_volumes = _DRY * network.capacities
        self._no_excess = np.zeros(len(network.rooms))
        self._sea_densities = np.full(len(network.rooms), ship.water_density)
        self._patterns: dict[bytes, tuple[Pattern, Any]] = {}

    def with_volumes(self, unknowns: Floats, volumes: Floats) -> Floats:
        """Return the unknowns with more or less of the liquid that each room holds now."""
        excess = volumes * self._excess_shares(unknowns) if self.mixes else []
        return np.concatenate([volumes, excess, unknowns[self.first_air :]])

    def start_with(self, water: Mapping[str, float]) -> None:
        """Begin with so many m³ in these rooms already. None of their air has left."""
        for room, name in enumerate(self._network.rooms):
            if name in water:
                if room in self._network.airtight:
                    air = self.first_air + self._network.airtight.index(room)
                    self.start[air] = water[name] - self.start[room]
                self.start[room] = water[name]

    def instant(self, unknowns: Floats, near: Pose | None) -> Instant:
        """Find the equilibrium nearest to a pose, and its flows, or raise `NoEquilibriumError`."""
        network, excess = self._network, self._excess_shares(unknowns)
        held = np.minimum(np.maximum(unknowns[: len(network.rooms)], 0.0), network.capacities)
        densities = (1 + excess) * self._sea_densities if self.mixes else self._sea_densities
        is_wet = held > self._dry_volumes
        pattern, surface_rows = self._pattern_for(is_wet, excess)
        body = Refilled(pattern, held[is_wet], densities[is_wet])
        solver = Solver(body, near=near)
        pose = solver.settled_nearby(self._side) if near else solver.settled(self._side)
        was_upright = near is None or abs(near.heel) < _UPRIGHT
        if was_upright and abs(pose.heel) > _UPRIGHT and solver.upright:
            self.took_a_side |= abs(solver.upright.gz) <= solver.tolerance
        rooms, links, pumps = network.room_table, network.link_table, network.pump_table
        spaces = np.zeros(len(rooms) + 1, SPACE_STATE)
        ways, rates = np.zeros(len(links) + len(pumps), WAY_STATE), np.zeros(len(unknowns) + 1)
        first_air, density = self.first_air, float(self._ship.water_density)
        sea_level = find_levels(
            rooms, links, spaces, ways, network.corners, pose.levels, surface_rows, pose.up,
            np.ascontiguousarray(unknowns), first_air, density,
        )  # fmt: skip
        find_flows(rooms, links, pumps, spaces, ways, excess, first_air, density, rates)
        return Instant(held, densities, solver, pose, pose.up, sea_level, spaces, ways, rates)

    def _pattern_for(self, is_wet: Any, excess: Floats) -> tuple[Pattern, Any]:
        """Return the body with liquid in these rooms, and each room's row in its levels, or 0."""
        key = is_wet.tobytes()
        if self.mixes:
            key += (excess == 0).tobytes()
        if key not in self._patterns:
            ship, names, liquids = self._ship, self._network.rooms, []
            for room in np.flatnonzero(is_wet):
                space, is_floodwater = self._spaces[room], not (self.contents[room] or excess[room])
                liquids.append(Liquid(names[room], space, 0.0, ship.water_density, is_floodwater))
            base = loaded_body(ship, self._loading, self._buoyant, self._other_liquids, False)
            pattern = Pattern(base, liquids)
            rows = np.where(is_wet, pattern.first_row - 1 + np.cumsum(is_wet), 0)
            self._patterns[key] = pattern, rows
        return self._patterns[key]

    def _excess_shares(self, unknowns: Floats) -> Floats:
        """Return the excess in each m³. No mixture is lighter or heavier than all its parts."""
        if not self.mixes:
            return self._no_excess
        count = len(self._spaces)
        volumes = np.maximum(unknowns[:count], self._dry_volumes)
        return np.clip(unknowns[count : 2 * count] / volumes, *self._excess_range)
