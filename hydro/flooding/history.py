"""A flooding's result: its history, and what happened when."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import pairwise
from typing import Annotated, Any

import numpy as np

from ...files.activity import doing
from ...files.errors import warn
from ...files.phrases import listed
from ...geometry import MetacentreError, Plane
from ...models import DamageCase, Loading, Ship, ShipError
from ...models.afloat.assembly import body_of
from ...models.afloat.tank_liquids import tank_liquids
from ...models.afloat.waterline import draught_at
from ...models.basis.breaches import case_of, hole_in_the_bottom, unassigned_in
from ...solver.outcomes import NoEquilibriumError, Outcome
from ...solver.solver import Solver
from ..constants import GRAVITY
from ..quantities import ENDS, SIDES, Quantity
from ..results import Result, about, calculation, rows_of
from ..stability.assumed_deck import is_deck_wet
from ..stability.floating import Floating, floating_at
from .network import Flow, without_a_way_in
from .simulation import Happening, Simulation
from .upsetting import WORSE_HEEL

_DAY, _LONGEST = 86_400.0, 1e8
_LEAST_ROWS, _MOST_ROWS = 100, 500


@dataclass(frozen=True)
class Moment:
    """The ship at one time, by added weight."""

    time: Annotated[float, Quantity("Time", "s", 1)]
    floodwater: Annotated[float, Quantity("Floodwater", "t", 1)]
    heel: Annotated[float, Quantity("Heel", "°", 2, SIDES)]
    trim: Annotated[float | None, Quantity("Trim", "m", 3, ENDS)]
    draught_aft: Annotated[float | None, Quantity("Draught aft", "m")]
    draught_fwd: Annotated[float | None, Quantity("Draught fwd", "m")]
    displacement: Annotated[float, Quantity("Displacement", "t", 1)]
    freeboard: Annotated[float, Quantity("Freeboard", "m")]
    gm_intact: Annotated[float, Quantity("GM intact", "m")]
    gm_solid: Annotated[float, Quantity("GM solid", "m")]
    gm: Annotated[float, Quantity("GM", "m")]
    """With the free surfaces, at the ship's heel."""
    gm_upright: Annotated[float | None, Quantity("GM upright", "m")]
    rooms: Annotated[Mapping[str, float], Quantity("Water in each room", "t", 1)]
    waterplane: Plane = field(repr=False)
    _find_floating: Callable[[], Floating] = field(repr=False, compare=False)
    air_pressures: Annotated[Mapping[str, float], Quantity("Air pressure", "kPa", 2)] = field(
        default_factory=dict
    )
    """In each airtight room, over the atmosphere's."""

    @cached_property
    def floating(self) -> Floating:
        """All the figures of the ship afloat, which are worked out when first asked for."""
        return self._find_floating()


@dataclass(frozen=True)
class Event:
    """Something that happens during a flooding."""

    time: Annotated[float, Quantity("Time", "s", 1)]
    kind: Annotated[str, Quantity("Kind")]
    """action, opening, gives way, fills, deck edge, gm, unstable, settles, capsizes or sinks."""
    subject: Annotated[str | None, Quantity("Subject")]
    text: Annotated[str, Quantity("Event")]


@dataclass(frozen=True, eq=False)
class Flooding(Result):
    """What `flood` returns: the `outcome`, the `events` and the `history`, with times in seconds.

    `at(time)` gives the ship at any moment. docs/flooding.md explains each figure.
    """

    outcome: Annotated[Outcome, Quantity("Outcome")]
    reason: Annotated[str | None, Quantity("Reason")]
    time_to_flood: Annotated[float | None, Quantity("Time to flood", "s", 1)]
    """From when the levels stay within 1 mm. None if the ship is lost, or is still flooding."""
    time_to_loss: Annotated[float | None, Quantity("Time until it is lost", "s", 1)]
    inflow: Annotated[float, Quantity("Net inflow from the sea", "t", 1)]
    history: tuple[Moment, ...]
    events: tuple[Event, ...]
    _reader: "_MomentReader" = field(repr=False)

    def at(self, time: float) -> Moment:
        """Return the ship at any time. After the history's end it stays as it was then."""
        time = min(max(time, 0.0), self.history[-1].time)
        earlier = (moment for moment in reversed(self.history) if moment.time <= time)
        return self._reader.moment(time) or next(earlier)

    def _contents(self) -> dict[str, Any]:
        return super()._contents() | {"air": rows_of(trapped_air(self))}


@dataclass(frozen=True)
class TrappedAir:
    """The air in one airtight room. Its pressures are over the atmosphere's."""

    compartment: Annotated[str, Quantity("Airtight room")]
    greatest_pressure: Annotated[float, Quantity("Greatest pressure", "kPa", 2)]
    last_pressure: Annotated[float, Quantity("Last pressure", "kPa", 2)]


def trapped_air(flooding: Flooding) -> list[TrappedAir]:
    """Return the greatest and the last pressure in each airtight room."""
    pressures = [moment.air_pressures for moment in flooding.history]
    return [
        TrappedAir(name, max((by_room[name] for by_room in pressures), key=abs), last_pressure)
        for name, last_pressure in pressures[-1].items()
    ]


def loss_during(flooding: Flooding) -> NoEquilibriumError | None:
    """Return the error that says how the ship is lost, if she is."""
    return flooding._reader.simulation.loss


def flows_at(flooding: Flooding, time: float) -> list[Flow]:
    """Return the flow through each open way and each pump at any time."""
    return flooding._reader.simulation.flows_at(min(max(time, 0.0), flooding.history[-1].time))


@calculation
def flood(
    ship: Ship,
    loading: Loading | str | None = None,
    *,
    case: DamageCase | str | None = None,
    flood: Iterable[str] | str | None = None,
    area: float | None = None,
    duration: float | None = None,
    tolerance: float = 1e-6,
) -> Flooding:
    """Follow the flooding in time, until the ship is at rest or lost.

    Args:
        ship: As from `load_ship`.
        loading: A `Loading`, or the name of one of the ship's. By default, its first.
        case: A `DamageCase`, or the name of one of the ship's. By default, its first.
        flood: Or else the names of compartments to open to the sea.
        area: In m². Each open room without a breach gets one of this size at its lowest point.
        duration: Stop after this many seconds. By default, a day.
        tolerance: The relative accuracy of the integration.

    Returns:
        A `Flooding`, with the outcome, the events and the history.

    Example:
        >>> flooding = flood(load_ship("ferry"), flood="engine room", area=0.5)
        >>> flooding.outcome
        'floats'
        >>> flooding.history[-1].freeboard < flooding.history[0].freeboard
        True
    """
    case, loading = with_breaches(ship, case_of(ship, case, flood), area), ship.loading(loading)
    duration = _DAY if duration is None else duration
    if not 0 < duration <= _LONGEST:
        raise MetacentreError("The duration must be a number of seconds above zero.")
    if not 1e-10 <= tolerance <= 1e-3:
        raise MetacentreError("The tolerance must lie between 1e-10 and 1e-3.")
    for unassigned in unassigned_in(ship, case):
        warn(unassigned)
    intact = Solver(body_of(ship, loading))
    gm_intact = intact.gm(intact.settled())
    for tank in tank_liquids(ship, loading):
        if tank.volume and tank.name in {breach.compartment for breach in case.breaches}:
            warn("flooding.tank-contents-replaced", tank=tank.name)
    ship = _with_tanks_at_capacity(ship, loading, case)
    simulation = _simulate_worse_side(ship, loading, case, tolerance, duration)
    if not simulation.times:
        raise MetacentreError("The ship is lost with its sealed rooms alone. `damage` tells how.")
    reader, loss = _MomentReader(ship, simulation, gm_intact), simulation.loss
    history = tuple(filter(None, map(reader.moment, _history_times(simulation))))
    happenings = list(_reported_happenings(simulation))
    events = tuple(Event(time, kind, subject, text) for time, kind, subject, text, _ in happenings)
    _warn_of_events(ship, happenings, history)
    if simulation.is_settled:
        _warn_of_dry_rooms(case, history)
    _warn_of_mixing(simulation, history[-1])
    reason = loss.reason if loss else None
    if not (loss or simulation.is_settled):
        reason = f"it is still flooding after {history[-1].time:,.0f} s"
        warn("flooding.still-flowing", time=history[-1].time)
    flooding = Flooding(
        outcome=loss.outcome if loss else "floats",
        reason=reason,
        time_to_flood=next((event.time for event in events if event.kind == "settles"), None),
        time_to_loss=events[-1].time if loss else None,
        inflow=simulation.inflow * ship.water_density,
        history=history,
        events=events,
        _reader=reader,
    )
    return about(flooding, ship, loading, case=case.name)


def with_breaches(ship: Ship, case: DamageCase, area: float | None) -> DamageCase:
    """Return the case with a hole of `area` m² in the bottom of each open room that has none."""
    if area is None:
        if unreached := without_a_way_in(ship, case):
            raise ShipError(
                f'The damage "{case.name}" has no breach for the water to reach '
                f"{listed(unreached)} through. Add `breaches` to it, or give --area for a hole at "
                "the bottom of each compartment."
            )
        return case
    breached = {breach.compartment for breach in case.breaches}
    unbreached = [name for name in case.compartments if name not in breached]
    if not unbreached:
        raise ShipError(
            f'Every compartment of "{case.name}" has its breach already. Leave out --area.'
        )
    holes = [hole_in_the_bottom(ship, name, area) for name in unbreached]
    return replace(case, breaches=(*case.breaches, *holes))


def _with_tanks_at_capacity(ship: Ship, loading: Loading, case: DamageCase) -> Ship:
    """Let each undamaged tank with liquid in it hold its capacity, whatever its permeability."""
    rooms = dict(ship.compartments)
    for name in {tank.compartment for tank in loading.tanks if tank.fill} - set(case.rooms):
        rooms[name] = rooms[name].as_stated or rooms[name]
        if factor := rooms[name].capacity_factor or rooms[name].own_permeability:
            rooms[name] = replace(rooms[name], permeability=((0.0, factor),))
    return ship if rooms == ship.compartments else replace(ship, compartments=rooms)


@doing("Following the flooding")
def _simulate_worse_side(
    ship: Ship, loading: Loading, case: DamageCase, tolerance: float, duration: float
) -> Simulation:
    """Run the flooding. If the ship lolls with nothing to decide the side, run it to both."""
    starboard = Simulation(ship, loading, case, tolerance)
    starboard.run(duration)
    if starboard.loss or not starboard.afloat.took_a_side:
        return starboard
    port = Simulation(ship, loading, case, tolerance, side=-1.0)
    port.run(duration)
    if port.loss or _greatest_heel(port) > _greatest_heel(starboard) + WORSE_HEEL:
        return port
    return starboard


def _greatest_heel(simulation: Simulation) -> float:
    return max(abs(instant.pose.heel) for instant in simulation.instants.values())


@dataclass(frozen=True)
class _MomentReader:
    """What a `Flooding` keeps, so that it can give the ship at any time."""

    ship: Ship
    simulation: Simulation
    gm_intact: float

    def moment(self, time: float) -> Moment | None:
        """Return the ship at a time within the run, or None if it has no equilibrium then."""
        ship, network = self.ship, self.simulation.network
        instant = self.simulation.instant_at(time)
        if instant is None:
            return None
        solver, pose, sea = instant.solver, instant.pose, instant.pose.waterplane
        aft, fwd = draught_at(sea, ship.aft_perpendicular), draught_at(sea, ship.fore_perpendicular)
        floodwater = (instant.held * instant.densities - self.simulation.afloat.contents).tolist()
        pressures = [head * (ship.water_density * GRAVITY) for head in instant.levels.air_heads]
        return Moment(
            time=time,
            floodwater=sum(floodwater, 0.0),
            heel=pose.heel,
            trim=None if aft is None or fwd is None else aft - fwd,
            draught_aft=aft,
            draught_fwd=fwd,
            displacement=solver.body.mass,
            freeboard=-instant.depth_of(ship.deck_edge),
            gm_intact=self.gm_intact,
            gm_solid=solver.gm(pose, pose.solid_stiffness),
            gm=solver.rule_gm(pose),
            gm_upright=instant.gm_upright,
            rooms=dict(zip(network.rooms, floodwater, strict=True)),
            waterplane=sea,
            _find_floating=partial(floating_at, ship, solver, pose, ()),
            air_pressures={network.rooms[room]: pressures[room] for room in network.airtight},
        )


def _history_times(simulation: Simulation) -> list[float]:
    """Return the integrator's steps, thinned where they crowd and filled in where they are long."""
    (start, *later), instants, last = simulation.times, simulation.instants, simulation.times[-1]
    needed = {last, *(happening.time for happening in simulation.happenings)}
    thinned, filled = [start], [start]
    for time in later:
        has_heeled = abs(instants[time].pose.heel - instants[thinned[-1]].pose.heel) > 0.25
        if has_heeled or time in needed or time - thinned[-1] > last / _MOST_ROWS:
            thinned.append(time)
    for before, after in pairwise(thinned):
        parts = math.ceil((after - before) * _LEAST_ROWS / last)
        filled += [*np.linspace(before, after, parts + 1)[1:-1].tolist(), after]
    return filled


def _reported_happenings(simulation: Simulation) -> Iterator[Happening]:
    """Yield each action and collapse, the final settling, and all else when it first happens."""
    happenings, seen = sorted(simulation.happenings, key=lambda happening: happening.time), set()
    settlings = [happening for happening in happenings if happening.kind == "settles"]
    for happening in happenings:
        kind, subject = happening.kind, happening.subject
        if kind == "settles" and not (happening is settlings[-1] and simulation.is_settled):
            continue
        if kind in ("action", "gives way") or (kind, subject) not in seen:
            seen.add((kind, subject))
            yield happening


def _warn_of_events(ship: Ship, happenings: Iterable[Happening], history: Iterable[Moment]) -> None:
    """Warn of an upset, and of the sea's reaching an opening of no size or an assumed deck."""
    for time, kind, subject, _, cause in happenings:
        if kind == "unstable":
            warn("flooding.times-too-late", cause=cause, time=time)
        if kind == "opening" and not ship.openings[subject or ""].area:
            warn("flooding.opening-without-area", opening=subject, time=time)
    for moment in history:
        if is_deck_wet(ship, moment.waterplane):
            warn("afloat.deck-wet-from-time", time=moment.time)
            break


def _warn_of_dry_rooms(case: DamageCase, history: Sequence[Moment]) -> None:
    reached = {name for moment in history for name, water in moment.rooms.items() if water}
    if dry := [name for name in case.compartments if name not in reached]:
        warn("flooding.rooms-stay-dry", rooms=dry)


def _warn_of_mixing(simulation: Simulation, last: Moment) -> None:
    """Warn where an opening passes another liquid, as levels drive it and not pressures."""
    network = simulation.network
    linked = {end for link in network.links for end in (link.first, link.second)}
    tanks = [network.rooms[room] for room in simulation.afloat.other_liquid_in if room in linked]
    if changed := [name for name in tanks if last.rooms[name]]:
        warn("flooding.liquids-mix", tanks=changed)
