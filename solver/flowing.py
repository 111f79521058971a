"""Bodies whose water comes and goes as they turn, so that its volume is not known beforehand."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from ..geometry import Plane
from ..geometry.arrays import Vector, vector
from ..geometry.kernel.integrals import EXACT
from ..geometry.region import Region
from .axes import Axis
from .balance import trim_to_balance
from .body import Body, Liquid, Near, Pose, less_surfaces
from .numerics import zero_of
from .outcomes import NoEquilibriumError


class FlowingBody(Body):
    """A body made from a `dry` one, to which a subclass adds the flowing water in `held`."""

    keeps_its_water = False

    def __init__(self, dry: Body) -> None:
        vars(self).update(vars(dry))
        self.dry = dry

    def balanced(self, axis: Axis, heel: float, trim: float, near: Near, tolerance: float) -> Pose:
        """Let the body trim downhill. Its water changes, so the loop runs as plain Python."""

        def weigh(heel: float, trim: float, _: float) -> Pose:
            nonlocal near
            near = self.held(axis, heel, trim, near)
            return near

        try:
            trim, _, pose = trim_to_balance(
                weigh, axis.kind, axis.turn, heel, trim, True, tolerance
            )
        except NoEquilibriumError:  # at this heel it takes in too much to float
            trim, pose = math.nan, self.dry.held(axis, heel, trim, None)
        pose.trim = trim
        return pose


class Surface(NamedTuple):
    """Where the water in a room stands, and how that changes as the ship moves a little."""

    height: float  # along the upward normal
    give: float = 0.0  # the share of the sea's rise that it follows
    pin: Vector | None = None  # or else the point of the ship that it keeps its height over


class Holder(Protocol):
    """A room whose level is set by the sea's, but is not the same."""

    @property
    def name(self) -> str: ...
    @property
    def space(self) -> Region: ...
    def surface(self, up: Vector, sea: float) -> Surface: ...


class LevelledBody(FlowingBody):
    """A body whose rooms each set their own level. Their water counts as lost buoyancy."""

    def __init__(self, dry: Body, rooms: Sequence[Holder]) -> None:
        super().__init__(dry)
        self.rooms = rooms

    def held(
        self, axis: Axis, heel: float, trim: float, near: Near, tolerance: float = EXACT
    ) -> Pose:
        """Return the pose at both angles, sunk until it carries the water that its rooms take."""
        up, dry = axis.frame(heel, trim).up, self.dry

        def room_volumes(sea_level: float) -> list[float]:
            return [
                room.space.volume_below(Plane(up, room.surface(up, sea_level).height))
                for room in self.rooms
            ]

        def spare_buoyancy(sea_level: float) -> float:
            immersed = dry.buoyant.volume_below(Plane(up, sea_level))
            return immersed - dry.volume - sum(room_volumes(sea_level))

        keel, top = dry.buoyant.heights(up)
        is_awash = spare_buoyancy(top) <= 0
        sea_level = top if is_awash else zero_of(spare_buoyancy, keel, top, 1e-13 * (top - keel))
        liquids = [
            Liquid(room.name, room.space, volume, dry.water_density, is_floodwater=True)
            for room, volume in zip(self.rooms, room_volumes(sea_level), strict=True)
            if volume > 1e-12 * dry.volume
        ]
        pose = dry.with_more(dry.buoyant, liquids).held(axis, heel, trim, near)
        return self._with_flow(pose, sea_level)

    def _with_flow(self, pose: Pose, sea_level: float) -> Pose:
        """Correct a pose's stiffness for water that enters as the ship inclines, and sinks her."""
        level_axes = np.array(pose.frame[:2])
        arms, areas, inflows = [], [], []
        for room in self.rooms:
            if level := pose.liquids.get(room.name):
                _, give, pin = room.surface(pose.frame.up, sea_level)
                arms.append(level_axes @ np.subtract(level.pivot, pose.sea.pivot))
                areas.append(give * level.area)
                pinned = level.area * level_axes @ np.subtract(level.pivot, pin or level.pivot)
                inflows.append(areas[-1] * arms[-1] + pinned)
        if not arms or pose.sea.area <= sum(areas):
            return pose
        sinkage = np.sum(inflows, axis=0) / (pose.sea.area - sum(areas))
        lost_inertia = np.transpose(arms) @ (inflows + np.outer(areas, sinkage))
        moments = vector((lost_inertia[0, 0], lost_inertia[1, 1], lost_inertia[0, 1]))
        displaced = self.mass / self.water_density
        skew = float(lost_inertia[0, 1] - lost_inertia[1, 0]) / displaced
        return pose.with_stiffness(less_surfaces(pose.stiffness, moments, displaced), skew)
