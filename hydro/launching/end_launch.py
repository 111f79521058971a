"""An end launch: its history, its figures, and a verdict on each hazard."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import pairwise
from typing import Annotated, Any, Literal

import numpy as np

from ...files.errors import warn
from ...files.notices import notice
from ...models import Drag, EndLaunch, Loading, Ship, ShipError
from ...models.ship import input_doubts
from ...solver.numerics import zero_of
from ..constants import GRAVITY
from ..quantities import Quantity
from ..results import about, calculation, rows_of
from ..rules.verdict import Criterion, criterion
from .hazards import JudgedOnHazards, starting_friction
from .motion import Motion, Run
from .phases import Phases
from .position import Position, position_fields
from .slipway import Slipway, Stand

_DIP = 1.7  # times the drop
_DRIFT = 1.5  # lengths of the ship, for which one that nothing stops is followed
_JUST_PAST = 1e-6  # metres of travel
_OMISSIONS_BY_LIMIT = {
    "max_poppet_load": "launch.no-poppet-limit",
    "max_pressure": "launch.no-pressure-limit",
    "water_depth": "launch.no-water-depth",
    "stop_within": "launch.no-far-bank",
}


@dataclass(frozen=True, kw_only=True)
class LaunchStep(Position):
    """The ship at one travel. Once stopped it has no time or speed, and once lifted no way load."""

    travel: Annotated[float, Quantity("Travel", "m", 1)]
    phase: Annotated[Literal["dry", "entry", "pivoting", "afloat"], Quantity("Phase")]
    time: Annotated[float | None, Quantity("Time", "s", 1)]
    speed: Annotated[float | None, Quantity("Speed", "m/s", 2)]
    buoyancy: Annotated[float, Quantity("Buoyancy", "t", 1)]
    reaction: Annotated[float, Quantity("On the ways", "t", 1)]
    weight_moment: Annotated[float, Quantity("Weight about the poppet", "t·m", 0)]
    buoyancy_moment: Annotated[float, Quantity("Buoyancy about the poppet", "t·m", 0)]
    weight_moment_way_end: Annotated[float | None, Quantity("Weight about the way end", "t·m", 0)]
    buoyancy_moment_way_end: Annotated[
        float | None, Quantity("Buoyancy about the way end", "t·m", 0)
    ]
    anti_tipping_moment: Annotated[float | None, Quantity("Anti-tipping", "t·m", 0)]
    way_load_poppet: Annotated[float | None, Quantity("Way load, poppet end", "t/m", 1)]
    way_load_seaward: Annotated[float | None, Quantity("Way load, seaward end", "t/m", 1)]
    deepest: Annotated[float, Quantity("Deepest", "m", 2)]
    gm: Annotated[float | None, Quantity("GM", "m")]
    """With the ways' reaction as a weight taken off. Until it pivots, the ways steady the ship."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Launch(JudgedOnHazards):
    """What `launch` returns: the landmarks of the run, its `hazards` and its `history`.

    Travels are in metres along the ways, and loads in tonnes. What does not happen is None.
    """

    tide: Annotated[float, Quantity("Tide", "m", 2)]
    outcome: Annotated[
        Literal["floats", "drops", "tips", "sticks", "does not start"], Quantity("Outcome")
    ]
    mass: Annotated[float, Quantity("Mass with the cradle", "t", 1)]
    contact_travel: Annotated[float | None, Quantity("Meets the water at", "m")]
    contact_speed: Annotated[float | None, Quantity("Speed there", "m/s")]
    lift_travel: Annotated[float | None, Quantity("Lifts at", "m")]
    poppet_load: Annotated[float | None, Quantity("Poppet load", "t", 1)]
    float_travel: Annotated[float | None, Quantity("Afloat at", "m")]
    drop: Annotated[float | None, Quantity("Drop", "m")]
    dip: Annotated[float | None, Quantity("Dip, about", "m")]
    tips: Annotated[bool, Quantity("Tips")]
    tipping_travel: Annotated[float | None, Quantity("Tips at", "m")]
    min_anti_tipping_moment: Annotated[float, Quantity("Least anti-tipping", "t·m", 1)]
    min_anti_tipping_travel: Annotated[float, Quantity("That is at", "m", 1)]
    max_way_load: Annotated[float | None, Quantity("Peak way load, seaward", "t/m", 1)]
    max_pressure: Annotated[float | None, Quantity("As a pressure", "kPa", 0)]
    deepest: Annotated[float, Quantity("Deepest point", "m")]
    min_gm: Annotated[float | None, Quantity("Least GM", "m")]
    """From the lift onward."""
    max_speed: Annotated[float, Quantity("Greatest speed", "m/s")]
    stop_travel: Annotated[float | None, Quantity("Stops at", "m", 1)]
    drag_mass_needed: Annotated[float | None, Quantity("Drags needed", "t", 1)]
    """To stop within the plan's `stop_within`. None also if no mass can, without its sticking."""
    passed: Annotated[bool, Quantity("All hazards clear")] = False
    """At every tide."""
    hazards: tuple[Criterion, ...] = ()
    history: tuple[LaunchStep, ...]
    tides: tuple["Launch", ...] = ()
    plan: EndLaunch = field(repr=False)
    ship: Ship | None = field(default=None, repr=False)
    loading: Loading | None = field(default=None, repr=False)

    def _contents(self) -> dict[str, Any]:
        return super()._contents() | {"tides": rows_of(self.tides)}


@calculation
def launch(
    ship: Ship, loading: Loading | str | None = None, plan: EndLaunch | None = None
) -> Launch:
    """Follow an end launch down the ways, and judge its hazards.

    Args:
        ship: As from `load_ship`.
        loading: A `Loading`, or the name of one. By default, the plan's.
        plan: The ways and the cradle. By default, the ship file's.

    Returns:
        A `Launch` at the plan's water level, whose `tides` are those at its other levels.
    """
    plan = plan or ship.launch
    if plan is None:
        raise ShipError(f"{ship.name} has no end launch. Add a [launch] table to a ship file.")
    loading = ship.loading(loading or plan.loading)
    slipway = Slipway(ship, loading, plan, 0.0)
    gm, listing_lever = slipway.free.gm or 0.0, abs(slipway.free.moment(1) / slipway.body.mass)
    if gm > 0 and listing_lever > gm * math.radians(0.5):
        warn("launch.lists-afloat", heel=math.degrees(listing_lever / gm))
    planned = _launch_on(ship, slipway)
    tides = tuple(_launch_on(ship, Slipway(ship, loading, plan, tide)) for tide in plan.tides)
    passed = all(at_tide.passed for at_tide in (planned, *tides))
    omissions = (*planned.omissions, *input_doubts(ship, loading))
    at_every_tide = replace(
        planned, tides=tides, ship=ship, loading=loading, passed=passed, omissions=omissions
    )
    return about(at_every_tide, ship, loading)


def _launch_on(ship: Ship, slipway: Slipway) -> Launch:
    """Follow and judge the launch at the slipway's one tide."""
    plan, phases = slipway.plan, Phases(slipway)
    stands, tips = phases.sliding + phases.pivoting, phases.tipping is not None
    left_at, motion = stands[-1].travel, _motion(slipway, stands)
    declivity = math.tan(slipway.ways.angle(slipway.resultant(stands[0])))
    starts = declivity > starting_friction(plan)[1]
    stop = motion.run(plan.drags, motion.travels).stop if starts else 0.0
    if not tips:
        end = left_at + _DRIFT * float(np.ptp(ship.hull.bounds[:, 0]))
        if stop is not None and stop > left_at + 1e-3:
            end = stop
        beyond = [left_at + _JUST_PAST, *np.linspace(left_at, end, 61)[1:].tolist()]
        stands += [slipway.afloat(travel, left_at) for travel in beyond]
    elif stop is not None and stop > left_at:
        stop = None
    if starts:
        run = motion.run(plan.drags, [stand.travel for stand in stands])
    else:
        only_at_start = [0.0] + [None] * (len(stands) - 1)
        run = Run(only_at_start, only_at_start, stop)
    history = tuple(_steps(slipway, phases, stands, run, left_at))

    drop = way_load = None
    if not tips:
        short_of_afloat = max(slipway.free_depth - slipway.ways.end_depth, 0.0)
        drop = short_of_afloat if phases.float_off is None else 0.0
        way_loads = [step.way_load_seaward for step in history]
        way_load = max((load for load in way_loads if load is not None), default=None)
    if not starts:
        outcome = "does not start"
    elif stop is not None and stop < left_at:
        outcome = "sticks"
    elif tips:
        outcome = "tips"
    else:
        outcome = "drops" if drop else "floats"
    lifted = [step for step in history if phases.lift is not None and step.travel >= phases.lift]
    dipped_depth = slipway.ways.end_depth + _DIP * drop if drop else -math.inf
    omitted = [code for key, code in _OMISSIONS_BY_LIMIT.items() if getattr(plan, key) is None]
    if drop and plan.max_drop is None:
        omitted.append("launch.no-drop-limit")
    unjudged = Launch(
        tide=float(slipway.tide),
        outcome=outcome,
        mass=slipway.body.mass,
        contact_travel=phases.contact,
        contact_speed=next((step.speed for step in history if step.travel == phases.contact), None),
        lift_travel=phases.lift,
        poppet_load=phases.poppet_load,
        float_travel=phases.float_off,
        drop=drop,
        dip=None if drop is None else _DIP * drop,
        tips=tips,
        tipping_travel=phases.tipping,
        min_anti_tipping_moment=phases.least_margin.anti_tipping_moment,
        min_anti_tipping_travel=phases.least_margin.travel,
        max_way_load=way_load,
        max_pressure=GRAVITY * way_load / plan.way_width if way_load and plan.way_width else None,
        deepest=max(dipped_depth, *(step.deepest for step in history)),
        min_gm=min((step.gm or 0.0 for step in lifted), default=None),
        max_speed=max(step.speed or 0.0 for step in history),
        stop_travel=stop,
        drag_mass_needed=_drag_mass_needed(motion, plan, left_at) if starts and not tips else None,
        history=history,
        plan=plan,
        omissions=tuple(map(notice, omitted)),
    )
    hazards = tuple(_hazards(unjudged, declivity, left_at))
    return replace(unjudged, hazards=hazards, passed=all(hazard.passed for hazard in hazards))


def _motion(slipway: Slipway, stands: Sequence[Stand]) -> Motion:
    """Set up the motion, with push = (W − D)·(sin β − μ·cos β) and k = ½ρ·Cd·∇^⅔ / g."""
    plan, mass, density = slipway.plan, slipway.body.mass, slipway.body.water_density
    pushes = []
    for stand in stands:
        angle = slipway.ways.angle(stand.travel + max(slipway.resultant(stand), 0.0))
        pushes.append(stand.reaction * (math.sin(angle) - plan.friction * math.cos(angle)))
    volumes = [*(stand.state.buoyancy / density for stand in stands), mass / density]
    areas = [volume ** (2 / 3) for volume in volumes]
    resistances = [plan.resistance * density * area / (2 * GRAVITY) for area in areas]
    travels = [*(stand.travel for stand in stands), stands[-1].travel + _JUST_PAST]
    return Motion(mass, travels, [*pushes, 0.0], resistances)


def _drag_mass_needed(motion: Motion, plan: EndLaunch, left_at: float) -> float | None:
    """Return the tonnes of drags that stop the ship in time: as planned, or one at the way end."""
    limit, drags = plan.stop_within, plan.drags or [Drag(1.0, left_at)]
    if limit is None or limit <= max(left_at, min(drag.travel for drag in drags)):
        return None
    planned_mass = sum(drag.mass for drag in drags)

    @cache
    def overrun(mass: float) -> float:
        scaled = [replace(drag, mass=drag.mass * mass / planned_mass) for drag in drags]
        stop = motion.run(scaled, motion.travels).stop
        return min(math.inf if stop is None else stop, 2 * limit) - limit

    if overrun(1e-9) <= 0:
        return 0.0
    # A narrow bracket saves two thirds of the runs.
    for low, high in pairwise((1e-9, 1e1, 1e2, 1e3, 1e4, 1e8)):
        if overrun(high) < 0:
            return float(zero_of(overrun, low, high, 1e-6))
    return None


def _steps(
    slipway: Slipway, phases: Phases, stands: Sequence[Stand], run: Run, left_at: float
) -> Iterator[LaunchStep]:
    """Yield the row of the history for each stand."""
    for stand, speed, time in zip(stands, run.speeds, run.times, strict=True):
        travel, state, mass = stand.travel, stand.state, slipway.body.mass
        is_sliding = phases.lift is None or travel <= phases.lift
        if is_sliding:
            phase = "entry" if phases.contact is not None and travel >= phases.contact else "dry"
        else:
            phase = "afloat" if travel > left_at or travel == phases.float_off else "pivoting"
        poppet_load, seaward_load = slipway.way_loads(stand) if is_sliding else (None, None)
        pivot_in_yard = (slipway.seaward * stand.run, 0.0, -state.depth)
        buoyancy_about_way_end = stand.buoyancy_moment + stand.buoyancy * stand.run + 0.0
        yield LaunchStep(
            **position_fields(0.0, state.trim, slipway.pivot, pivot_in_yard),
            travel=travel,
            phase=phase,
            time=time,
            speed=speed,
            buoyancy=stand.buoyancy,
            reaction=stand.reaction,
            weight_moment=stand.weight_moment,
            buoyancy_moment=stand.buoyancy_moment,
            weight_moment_way_end=stand.weight_moment + mass * stand.run if is_sliding else None,
            buoyancy_moment_way_end=buoyancy_about_way_end if is_sliding else None,
            anti_tipping_moment=stand.anti_tipping_moment if is_sliding else None,
            way_load_poppet=poppet_load,
            way_load_seaward=seaward_load,
            deepest=slipway.deepest(state),
            gm=state.gm if state.buoyancy > 0.1 * mass or not is_sliding else None,
        )


def _hazards(launch: Launch, declivity: float, left_at: float) -> Iterator[Criterion]:
    """Judge each hazard that has its limit. `declivity` is that under the load at the start."""
    plan, (friction_key, friction) = launch.plan, starting_friction(launch.plan)
    starts = criterion("Starts: declivity", friction_key, "", declivity, at_least=friction)
    yield replace(starts, passed=launch.outcome != "does not start")
    stop = math.inf if launch.stop_travel is None else launch.stop_travel
    yield criterion("Leaves the ways: stops at", "friction", "m", stop, at_least=left_at)
    tipping = criterion("Does not tip", "", "t·m", launch.min_anti_tipping_moment, at_least=0.0)
    yield replace(tipping, passed=not launch.tips)
    depth = None if plan.water_depth is None else plan.water_depth + launch.tide
    for name, key, unit, value, limit in (
        ("Poppet load", "max_poppet_load", "t", launch.poppet_load, plan.max_poppet_load),
        ("Way-end pressure", "max_pressure", "kPa", launch.max_pressure, plan.max_pressure),
        ("Drop", "max_drop", "m", launch.drop, plan.max_drop),
        ("Clears the bottom", "water_depth", "m", launch.deepest, depth),
        ("Stops short of the far bank", "stop_within", "m", stop, plan.stop_within),
    ):
        if limit is not None and not launch.tips:
            yield criterion(name, key, unit, math.nan if value is None else value, at_most=limit)
    if launch.min_gm is not None:
        yield criterion("GM", "min_gm", "m", launch.min_gm, at_least=plan.min_gm)
