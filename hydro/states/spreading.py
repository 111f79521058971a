"""Water that spreads beyond the breach, step by step: through ducts, and through any opening."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...geometry import MetacentreError
from ...models import Opening
from ...models.arrangement.opening import SEA
from ...solver.body import Pose
from ...solver.numerics import zero_of
from ..stability.downflooding import clearance, leaking
from .flooded import FloodedState, solve_flooded, with_doors_open
from .scenario import DamageScenario

_AWASH = 1e-6  # m: an opening this near the surface lets no more through


class Passage(NamedTuple):
    """An opening by which water passes from the sea or a wet compartment into a dry one."""

    opening: Opening
    source: str
    room: str


class Step(NamedTuple):
    """A state of flooding, and the passages by which the water came from the step before."""

    state: FloodedState
    passages: Sequence[Passage] = ()


def steps_of(scenario: DamageScenario) -> tuple[Step, ...]:
    """Flood the damaged compartments, and then each that the water reaches, until it stops."""
    ship, case = scenario.ship, scenario.case
    if scenario.is_progressive:
        ship = with_doors_open(ship, (act.target for act in case.actions if act.kind == "open"))
    steps = [Step(solve_flooded(scenario, ship, case.compartments, scenario.sealed_water))]
    for _ in range(4 * len(ship.openings) + 1):
        state = steps[-1].state
        passages = list(_passages_from(state, scenario.is_progressive))
        if not passages:
            return tuple(steps)
        steps.append(Step(_after_spreading(scenario, state, passages), passages))
    raise MetacentreError(
        "The water does not come to rest: openings keep going under and coming out again. `flood` "
        "follows it in time."
    )


def stranded_rooms(steps: Sequence[Step]) -> list[str]:
    """Name the rooms that are taken as open, although every way to them ends above the sea."""
    final = steps[-1].state
    if final.rest is None or len(steps) == 1:
        return []
    ways = [passage.opening for step in steps for passage in step.passages]
    joined = _joined_to_the_sea(steps[0].state.opened, ways, final, final.rest)
    return [name for name in final.opened if name not in joined]


def _passages_from(state: FloodedState, is_progressive: bool) -> Iterator[Passage]:
    """Yield each way under water that leads into a dry room and that water is let through."""
    ways = leaking(state.ship, frozenset(state.opened), frozenset())
    immersed = {way.name for rest in state.rests for way in ways.under(rest.waterplane, _AWASH)}
    for way in ways.all if immersed else ():
        is_followed = is_progressive or (way.is_duct and not way.closed)
        if way.connects and is_followed and way.name in immersed:
            source, room = sorted(way.connects, key=lambda end: end not in (SEA, *state.opened))
            if state.ship.compartment(room).space.volume > 0:
                yield Passage(replace(way, closed=False), source, room)


def _after_spreading(
    scenario: DamageScenario, before: FloodedState, passages: Sequence[Passage]
) -> FloodedState:
    """Fill each room to the sea's level, unless its own water lifts the way in clear sooner."""
    ways = [passage.opening for passage in passages]
    ship = with_doors_open(before.ship, (way.name for way in ways))
    rooms = list(dict.fromkeys(passage.room for passage in passages))
    sealed = {name: volume for name, volume in before.sealed.items() if name not in rooms}
    filled = solve_flooded(scenario, ship, [*before.opened, *rooms], sealed, before)
    if filled.rest is None:
        return filled
    joined = _joined_to_the_sea(before.opened, ways, filled, filled.rest)
    cut_off = [name for name in rooms if name not in joined]
    if not cut_off:
        return filled
    first = {name: scenario.part_filled(name, 0.0, 0.0) for name in cut_off} | dict(before.sealed)
    last = filled.water_in(filled.rest)
    opened = [name for name in filled.opened if name not in cut_off]
    inlets = [passage.opening for passage in passages if passage.room in cut_off]

    def state_at(share: float) -> FloodedState:
        water = {name: (1 - share) * first[name] + share * last[name] for name in cut_off}
        return solve_flooded(scenario, filled.ship, opened, sealed | water)

    def inlet_height(share: float) -> float:
        rest = state_at(share).rest
        return min(clearance(inlet, rest.waterplane) for inlet in inlets) if rest else -1.0

    if inlet_height(0.0) >= 0 or inlet_height(1.0) <= 0:
        return filled  # other rooms lift it clear, at a time that is not known
    share = zero_of(inlet_height, 0.0, 1.0, within=1e-10)
    return state_at(share if inlet_height(share) > -_AWASH else min(share + 1e-9, 1.0))


def _joined_to_the_sea(
    breached: Sequence[str], ways: Sequence[Opening], state: FloodedState, rest: Pose
) -> set[str]:
    """Name the open rooms that a chain of immersed openings joins to the sea or to a breach."""
    wet, flooded = {SEA, *breached}, {SEA, *state.opened}
    open_ways = [way for way in state.ship.openings.values() if not way.closed]
    links = [
        set(way.connects)
        for way in (*ways, *open_ways)
        if way.connects and flooded.issuperset(way.connects) and clearance(way, rest.waterplane) < 0
    ]
    while reached := {end for link in links if link & wet for end in link} - wet:
        wet |= reached
    return wet
