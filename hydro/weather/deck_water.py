"""Water in a well on deck, which fills it to the bulwark and spills as the ship heels."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Annotated

import numpy as np

from ...geometry import MetacentreError, Plane, Solid
from ...geometry.arrays import Floats
from ...geometry.kernel.integrals import EXACT
from ...geometry.mesh import area_vectors, unit_vectors
from ...geometry.plane import Frame
from ...geometry.region import Region
from ...models import Loading, Ship
from ...models.afloat.assembly import body_of
from ...solver.axes import Axis
from ...solver.balance import Stiffness
from ...solver.body import Body, Liquid, Near, Pose, less_surfaces
from ...solver.flowing import FlowingBody
from ...solver.solver import Solver
from ..judging.figures import figure_omissions
from ..judging.omissions import curve_omissions, loading_omissions
from ..quantities import SIDES, Quantity
from ..results import about, calculation
from ..rules.verdict import Criterion, Judged, criterion, slack
from ..stability.floating import equilibrium_of
from ..stability.judged_curve import JudgedCurve, Side

_HEEL_STEP = 0.2  # degrees


@dataclass(frozen=True)
class DeckWaterPoint:
    """The levers at one heel. Each is a moment over the displacement without the water."""

    heel: Annotated[float, Quantity("Heel", "°", 1)]
    water: Annotated[float, Quantity("Water on deck", "t", 1)]
    gz: Annotated[float, Quantity("GZ, dry", "m", 4)]
    heeling_lever: Annotated[float, Quantity("Heeling lever", "m", 4)]
    residual: Annotated[float, Quantity("GZ, with the water", "m", 4)]


@dataclass(frozen=True)
class DeckWater(Judged):
    """What `deck_water` returns: heels in degrees, the levers in `points`, and the verdict."""

    static_heel: Annotated[float | None, Quantity("Steady heel", "°", 2, SIDES)]
    dynamic_heel: Annotated[float | None, Quantity("Dynamic heel", "°", 2, SIDES)]
    limiting_heel: Annotated[float, Quantity("Judged as far as", "°", 2, SIDES)]
    passed: bool
    criteria: tuple[Criterion, ...]
    points: tuple[DeckWaterPoint, ...]


class SpillingBody(FlowingBody):
    """A ship whose wells hold water up to their rims. A well whose rim is wet is only sea."""

    def __init__(self, dry: Body, wells: Sequence[Solid]) -> None:
        super().__init__(dry)
        self._spaces = [Region([(well, 1.0)]) for well in wells]
        self._rims = [_rim(well) for well in wells]
        self._buoyant_with = cache(
            lambda filled: Region([*dry.buoyant.parts, *((wells[well], 1.0) for well in filled)])
        )

    def water(self, frame: Frame, sea: Plane | None) -> dict[int, float]:
        """Return the volume of water in each well that the sea does not reach, by its index."""
        return {
            well: space.volume_below(Plane(frame.up, float((rim @ frame.up).min())))
            for well, (space, rim) in enumerate(zip(self._spaces, self._rims, strict=True))
            if sea is None or sea.height(rim).min() > 0
        }

    def held(
        self, axis: Axis, heel: float, trim: float, near: Near, tolerance: float = EXACT
    ) -> Pose:
        """Float it at this heel and trim, leaving out each well whose rim then goes under."""
        volumes = self.water(axis.frame(heel, trim), None)
        density = self.water_density
        while True:
            liquids = [
                Liquid(f"\0{well}", self._spaces[well], volume, density, True, is_internal=True)
                for well, volume in volumes.items()
                if volume > 1e-12 * self.dry.volume
            ]
            body = self.dry.with_more(self._buoyant_with(tuple(volumes)), liquids)
            pose = body.held(axis, heel, trim, near)
            clear = [well for well in volumes if pose.waterplane.height(self._rims[well]).min() > 0]
            if len(clear) == len(volumes):
                return pose.with_stiffness(self._spilling_stiffness(pose, clear))
            volumes = {well: volumes[well] for well in clear}

    def _spilling_stiffness(self, pose: Pose, wells: Iterable[int]) -> Stiffness:
        """Return the stiffness, given that each well spills over the lowest point of its rim."""
        stiffness, plan_axes = pose.stiffness, np.array(pose.frame[:2])
        for well in wells:
            if surface := pose.liquids.get(f"\0{well}"):
                rim = self._rims[well]
                heights = rim @ pose.frame.up
                lip = rim[heights < heights.min() + 1e-9 * self.buoyant.size].mean(axis=0)
                along, across = surface.area * plan_axes @ (lip - surface.pivot)
                ahead, aside = plan_axes @ np.subtract(surface.pivot, pose.sea.pivot)
                spilt = -along * ahead, -across * aside, -across * ahead
                stiffness = less_surfaces(stiffness, spilt, self.mass / self.water_density)
        return stiffness


@calculation
def deck_water(ship: Ship, loading: Loading | str | None = None) -> DeckWater:
    """Judge whether the ship survives a sea that fills the wells inside its bulwarks.

    The wells fill with the ship upright, and it must stop before it floods or capsizes.

    Args:
        ship: A ship with at least one well.
        loading: A `Loading`, or the name of one of the ship's. By default, its first.

    Returns:
        A `DeckWater`, with the heels, the levers and the verdict.
    """
    if not ship.wells:
        raise MetacentreError(f"{ship.name} has no well on deck. Add a [[well]] to a ship file.")
    loading = ship.loading(loading)
    dry = Solver(body_of(ship, loading))
    equilibrium_of(ship, dry)  # refuses a ship that is lost even without the water
    body = SpillingBody(dry.body, list(ship.wells.values()))
    wet = Solver(body)
    sides, noise = JudgedCurve(ship, dry).sides(), 100 * wet.tolerance
    verdicts = [_judge_areas(_levers_towards(side, body, wet), side.sign, noise) for side in sides]
    worse = min(verdicts, key=lambda side: (side.passed, round(slack(side.criteria[0]), 6)))
    omissions = [*curve_omissions(sides, False), *loading_omissions(ship, loading)]
    omissions += figure_omissions(ship, [loading])
    return about(replace(worse, omissions=tuple(dict.fromkeys(omissions))), ship, loading)


def _levers_towards(side: Side, body: SpillingBody, wet: Solver) -> tuple[DeckWaterPoint, ...]:
    """Return the levers with and without the water, from upright to the end of the dry curve."""
    end = max(min(side.end, 90), _HEEL_STEP)
    points = []
    for heel in (side.sign * np.linspace(0, end, 2 + int(end / _HEEL_STEP))).tolist():
        pose, dry_pose = wet.at(heel), side.solver.at(heel)
        if pose is None or dry_pose is None:
            break
        water = body.water_density * sum(body.water(pose.frame, pose.waterplane).values())
        heeling_lever = dry_pose.gz - pose.gz
        points.append(DeckWaterPoint(heel + 0.0, water, dry_pose.gz, heeling_lever, pose.gz))
    if len(points) < 2:
        raise wet.upended()
    return tuple(points)


def _judge_areas(points: tuple[DeckWaterPoint, ...], sign: float, noise: float) -> DeckWater:
    """Hold the reserve, area b, against the water's work up to the steady heel (textbook 9.5)."""
    from scipy.interpolate import PchipInterpolator

    heels = sign * np.array([point.heel for point in points])
    levers = sign * np.array([point.residual for point in points])
    levers[np.abs(levers) < noise] = 0.0
    area, end = PchipInterpolator(heels, levers).antiderivative(), float(heels[-1])
    lever = area.derivative()
    # The area is least at the steady heel. After that the ship pays back the work done on it.
    intercepts = [0.0, *(heel for heel in lever.roots(extrapolate=False) if heel > 1e-6), end]
    peak = max(intercepts[1:], key=lambda heel: float(area(heel)))
    if area(peak) <= 0:
        first_rest = next((heel for heel in intercepts[:-1] if lever(heel + 1e-6) > 0), end)
        beyond_rest = [heel for heel in intercepts if heel > first_rest]
        peak = max(beyond_rest, key=lambda heel: float(area(heel)), default=end)
    steady = min((heel for heel in intercepts if heel <= peak), key=lambda heel: float(area(heel)))
    area_a, area_b = -math.radians(area(steady)) + 0.0, math.radians(area(peak) - area(steady))
    areas = criterion("Area b against area a", "textbook 9.5", "m·rad", area_b, at_least=area_a)
    stops = [steady] if area_a == 0 else [at for at in area.roots(extrapolate=False) if at > steady]
    static_heel = sign * float(steady) if steady < end else None
    dynamic_heel = sign * float(stops[0]) if stops and areas.passed else None
    return DeckWater(static_heel, dynamic_heel, sign * end, areas.passed, (areas,), points)


def _rim(well: Solid) -> Floats:
    """Return the corners of the faces that close a well at its top."""
    is_top = unit_vectors(area_vectors(well))[:, 2] > 0.7
    return well.vertices[np.unique(well.faces[is_top])]
