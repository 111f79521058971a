"""A side launch: its history, its figures, and a verdict on each hazard."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Literal

import numpy as np

from ...files.errors import warn
from ...files.notices import Notice, notice
from ...geometry import MetacentreError
from ...geometry.arrays import Floats
from ...geometry.meshes.outlines import convex_outline, distances_to
from ...models import Loading, Ship, ShipError, SideLaunch
from ...models.afloat.assembly import body_of
from ...models.ship import input_doubts
from ...solver.numerics import rising
from ...solver.solver import Solver
from ..quantities import SIDES, Quantity
from ..results import about, calculation
from ..rules.verdict import Criterion, criterion
from ..stability.downflooding import has_openings, leaks
from .hazards import JudgedOnHazards, starting_friction
from .position import Position, position_fields
from .side_dynamics import Mode, SideDynamics, rolled

_SAMPLE, _SAMPLES_A_STEP = 0.005, 10  # seconds between the samples that peaks are read from
_CAPSIZED = math.radians(100)
_MOST_CHANGES = 50
_CAVEAT = "This model of a side launch has not been compared with model tests."


@dataclass(frozen=True, kw_only=True)
class SideStep(Position):
    """The ship at one time of a side launch."""

    time: Annotated[float, Quantity("Time", "s", 2)]
    phase: Annotated[Literal["slide", "tipping", "drop", "entry", "rolling"], Quantity("Phase")]
    distance: Annotated[float, Quantity("G past the edge", "m", 2)]
    height: Annotated[float, Quantity("G over the water", "m", 2)]
    speed: Annotated[float, Quantity("Speed", "m/s", 2)]
    roll_rate: Annotated[float, Quantity("Roll rate", "°/s", 1)]
    buoyancy: Annotated[float, Quantity("Buoyancy", "t", 1)]
    immersion: Annotated[float, Quantity("Deepest", "m", 2)]


@dataclass(frozen=True, eq=False, kw_only=True)
class SideLaunching(JudgedOnHazards):
    """What `side_launch` returns: the landmarks, the `hazards` and the `history`.

    They are in seconds, metres and degrees. What does not happen is None.
    """

    outcome: Annotated[
        Literal["floats", "capsizes", "sticks", "does not start"], Quantity("Outcome")
    ]
    tipping_time: Annotated[float | None, Quantity("Tips over the edge at", "s", 2)]
    tipping_speed: Annotated[float | None, Quantity("Speed there", "m/s")]
    entry_time: Annotated[float | None, Quantity("Meets the water at", "s", 2)]
    max_heel: Annotated[float, Quantity("Greatest heel", "°", 1, SIDES)]
    return_heel: Annotated[float | None, Quantity("Heel on the return roll", "°", 1, SIDES)]
    max_immersion: Annotated[float, Quantity("Deepest immersion", "m", 2)]
    edge_clearance: Annotated[float | None, Quantity("Clearance to the edge", "m", 2)]
    """From the return roll onward, to the edge or the wall under it."""
    run_out: Annotated[float, Quantity("Run-out", "m", 1)]
    """How far from the edge the ship's far side gets, within the history."""
    final_speed: Annotated[float, Quantity("Drift at the end", "m/s", 2)]
    caveat: Annotated[str, Quantity("Note")] = _CAVEAT
    passed: bool = False
    hazards: tuple[Criterion, ...] = ()
    history: tuple[SideStep, ...]
    plan: SideLaunch = field(repr=False)
    outline: Floats = field(repr=False)
    """The ship seen end on: y and z of a convex polygon."""
    ship: Ship | None = field(default=None, repr=False)
    loading: Loading | None = field(default=None, repr=False)


@calculation
def side_launch(
    ship: Ship,
    loading: Loading | str | None = None,
    plan: SideLaunch | None = None,
    *,
    duration: float = 60.0,
) -> SideLaunching:
    """Follow a side launch down the ways and into the water, and judge its hazards.

    Args:
        ship: As from `load_ship`.
        loading: A `Loading`, or the name of one. By default, the plan's.
        plan: The ways and the coefficients. By default, the ship file's.
        duration: For how many seconds to follow the ship after it has left the ways.

    Returns:
        A `SideLaunching`.
    """
    plan = plan or ship.side_launch
    if plan is None:
        raise ShipError(
            f"{ship.name} has no side launch. Add a [side_launch] table to a ship file."
        )
    if not 0 < duration <= 600:
        raise MetacentreError("The duration must be above 0 and at most 600 seconds.")
    loading = ship.loading(loading or plan.loading)
    solver = Solver(body_of(ship, loading))
    dynamics = SideDynamics(ship, solver.body, solver.level(), plan)
    _check_start(solver, dynamics)
    outcome, times, states, modes = _integrate(dynamics, duration)

    side, gravity, rolls = dynamics.side, dynamics.gravity, states[:, 2]
    hull = convex_outline(dynamics.section(ship.hull.vertices))
    vertices = [solid.vertices for solid in (ship.hull, *ship.superstructure.values())]
    outline = convex_outline(dynamics.section(np.concatenate(vertices)))
    depths = -_lowest_heights(np.r_[hull, dynamics.cradle], states)
    is_wet, is_free = _lowest_heights(hull, states) < 0, np.array(modes) == "free"
    is_rolling_back = is_free & is_wet & (states[:, 5] <= 0)
    tipped = modes.index("tipping") if "tipping" in modes else None
    return_start, return_heel, clearance = len(times), None, None
    if outcome == "floats" and is_rolling_back.any():
        return_start = int(is_rolling_back.argmax())
        return_heel = side * math.degrees(rolls[return_start:].min())
        clearance = _edge_clearance(outline, states[return_start::4], dynamics.edge)

    def step(index: int) -> SideStep:
        u, w, roll, u_speed, w_speed, spin = states[index].tolist()
        if not is_free[index]:
            phase = "slide" if modes[index] == "slide" else "tipping"
        elif index >= return_start:
            phase = "rolling"
        else:
            phase = "entry" if is_wet[index] else "drop"
        return SideStep(
            **position_fields(side * math.degrees(roll), 0.0, gravity, (gravity[0], -side * u, w)),
            time=float(times[index]),
            phase=phase,
            distance=u,
            height=w,
            speed=math.hypot(u_speed, w_speed),
            roll_rate=side * math.degrees(spin) + 0.0,
            buoyancy=dynamics.water(states[index]).volume * ship.water_density,
            immersion=float(depths[index]),
        )

    unjudged = SideLaunching(
        outcome=outcome,
        tipping_time=None if tipped is None else float(times[tipped]),
        tipping_speed=None if tipped is None else math.hypot(*states[tipped, 3:5]),
        entry_time=float(times[is_wet.argmax()]) if is_wet.any() else None,
        max_heel=side * math.degrees(rolls[np.abs(rolls).argmax()]) + 0.0,
        return_heel=return_heel,
        max_immersion=max(float(depths.max()), 0.0),
        edge_clearance=clearance,
        run_out=max(_furthest_out(outline, states), 0.0),
        final_speed=abs(float(states[-1, 3])),
        history=tuple(map(step, sorted({*range(0, len(times), _SAMPLES_A_STEP), len(times) - 1}))),
        plan=plan,
        ship=ship,
        loading=loading,
        outline=hull * (-side, 1.0) + gravity[1:],
        omissions=(*_omissions(ship, plan), *input_doubts(ship, loading)),
    )
    vents = [opening.points for opening in leaks(ship, ()) if opening.kind == "unprotected"]
    vent_freeboard = None
    if vents:
        vent_section = dynamics.section(np.concatenate(vents))
        vent_freeboard = float(_lowest_heights(vent_section, states).min())
    hazards = tuple(_hazards(unjudged, vent_freeboard))
    passed = all(hazard.passed for hazard in hazards)
    return about(replace(unjudged, hazards=hazards, passed=passed), ship, loading)


def _check_start(solver: Solver, dynamics: SideDynamics) -> None:
    """Refuse a ship that cannot stand on its ways, and warn of what the model leaves out."""
    plan = dynamics.plan
    if plan.way_length < plan.cradle_width / 2:
        raise ShipError(
            "The cradle overhangs the edge: `way_length` is under half of `cradle_width`."
        )
    if plan.keel_height < plan.slope * plan.cradle_width / 2:
        raise ShipError(
            "The ways would pass through the bottom. The ship stands upright, so `keel_height` "
            f"must be at least {plan.slope * plan.cradle_width / 2:.3g} m for this `cradle_width`."
        )
    if dynamics.water(dynamics.start).volume > 0:
        raise ShipError("The ship starts in the water. Check `way_length` and `edge_height`.")
    endings = dynamics.endings("slide")
    if max(endings[ending](dynamics.start) for ending in ("topples", "lifting")) > 0:
        raise ShipError("The ship would topple off its cradle. Give a greater `cradle_width`.")
    if solver.upright and abs(solver.upright.trim) > 1:
        warn("launch.trims-afloat", trim=abs(solver.upright.trim))
    if any(surface.area for surface in solver.level().liquids.values()):
        warn("launch.liquids-frozen")


def _integrate(dynamics: SideDynamics, duration: float) -> tuple[Any, Floats, Floats, list[Mode]]:
    """Follow the ship from mode to mode. Return the outcome, and sampled times, states, modes."""
    from scipy.integrate import solve_ivp

    state, time = dynamics.start, 0.0
    if dynamics.plan.slope <= starting_friction(dynamics.plan)[1]:
        return "does not start", np.zeros(1), state[None], ["slide"]
    mode: Any = "slide"
    times, states, modes = [], [], []
    for _ in range(_MOST_CHANGES):
        endings = dynamics.endings(mode)
        endings["capsizes"] = lambda state: abs(state[2]) - _CAPSIZED
        ending = next((name for name, value in endings.items() if value(state) > 1e-6), None)
        if ending is None:
            events = [rising(lambda _, at, value=value: value(at)) for value in endings.values()]
            solution = solve_ivp(
                lambda _, state, mode=mode: dynamics.rates(mode, state),
                (time, time + (duration if mode == "free" else 3600)), state, dense_output=True,
                events=events, rtol=1e-8, atol=1e-8, max_step=0.2,
            )  # fmt: skip
            if not solution.success:
                raise ShipError(
                    f"The launch cannot be followed past {solution.t[-1]:.1f} s. Check its plan."
                )
            samples = np.r_[np.arange(time, solution.t[-1], _SAMPLE), solution.t[-1]]
            if mode == "free" and times and len(samples) > 1:
                samples = samples[1:]  # the mode before has given that instant
            times.append(samples)
            states.append(solution.sol(samples).T)
            modes += [mode] * len(samples)
            time, state = float(solution.t[-1]), solution.y[:, -1].copy()
            event_times = zip(endings, solution.t_events, strict=True)
            ending = next((name for name, when in event_times if len(when) > 0), None)
        if ending == "topples":
            raise ShipError(
                "The ship topples off its cradle on the ways. Give a greater `cradle_width`."
            )
        if ending is None:  # the time ran out
            ending = "floats" if mode == "free" else "sticks"
        if ending in ("floats", "sticks", "capsizes"):
            return ending, np.concatenate(times), np.concatenate(states), modes
        if ending == "slide":  # it falls back on the ways, and the blow takes its spin
            state[3:5] = (state[3:5] @ dynamics.down) * dynamics.down
            state[2] = state[5] = 0.0
        mode = ending
    raise MetacentreError(
        "The ship rocks on the edge without leaving it. Check the `slope` and `edge_height`."
    )


def _lowest_heights(section: Floats, states: Floats) -> Floats:
    """Return the height over the water of a section's lowest point, in each state."""
    (across, up), rolls = section.T, states[:, 2:3]
    return (states[:, 1:2] - across * np.sin(rolls) + up * np.cos(rolls)).min(axis=1)


def _furthest_out(section: Floats, states: Floats) -> float:
    """Return the furthest beyond the edge that any point of a section gets."""
    (across, up), rolls = section.T, states[:, 2:3]
    return float((states[:, :1] + across * np.cos(rolls) + up * np.sin(rolls)).max())


def _edge_clearance(outline: Floats, states: Floats, edge: Floats) -> float:
    """Return a convex outline's least distance from the edge and its wall, negative if it hits."""
    corners = np.stack([rolled(outline, state[2]) + state[:2] for state in states])
    off_the_wall = corners[corners[..., 1] <= edge[1], 0] - edge[0]
    return float(np.r_[distances_to(corners, edge), off_the_wall].min())


def _hazards(launch: SideLaunching, vent_freeboard: float | None) -> Iterator[Criterion]:
    """Judge each hazard that has its figure and its limit."""
    plan, (key, friction) = launch.plan, starting_friction(launch.plan)
    leaves_the_ways = launch.outcome in ("floats", "capsizes")
    starts = criterion("Starts and leaves the ways", key, "", plan.slope, at_least=friction)
    yield replace(starts, passed=leaves_the_ways)
    if not leaves_the_ways:
        return
    heel_limit = min(plan.max_heel or 90, 90)
    yield criterion("Greatest heel", "max_heel", "°", abs(launch.max_heel), at_most=heel_limit)
    if vent_freeboard is not None:
        yield criterion("Openings stay dry", "", "m", vent_freeboard, at_least=0.0)
    if launch.edge_clearance is not None:
        yield criterion("Clears the edge", "", "m", launch.edge_clearance, at_least=0.0)
    for name, key, distance, limit in (
        ("Clears the bottom", "water_depth", launch.max_immersion, plan.water_depth),
        ("Stops short of the far bank", "basin_width", launch.run_out, plan.basin_width),
    ):
        if limit:
            yield criterion(name, key, "m", distance, at_most=limit)


def _omissions(ship: Ship, plan: SideLaunch) -> Iterator[Notice]:
    """Yield a notice for each hazard that cannot be judged from what is given."""
    if plan.water_depth is None:
        yield notice("launch.side-no-water-depth")
    if plan.basin_width is None:
        yield notice("launch.side-no-far-bank")
    if not has_openings(ship):
        yield notice("launch.no-openings")
