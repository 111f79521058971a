"""The ship with given compartments open to the sea, and given volumes sealed in others."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from ...geometry import Plane
from ...geometry.region import Region
from ...models import Ship
from ...models.afloat.assembly import body_of, buoyancy_of
from ...solver.balance import CENTROID
from ...solver.body import Pose
from ...solver.flowing import LevelledBody
from ...solver.outcomes import NoEquilibriumError
from ...solver.solver import Solver
from ..stability.downflooding import leaks
from ..stability.judged_curve import JudgedCurve, Overflow
from .air_pockets import Pocket, doors_burst_by, pockets_in
from .scenario import DamageScenario
from .water_on_deck import WetDeck

_SYMMETRIC = 0.005  # of the breadth: how far off the centre the floodwater's centroid may lie
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class FloodedState:
    """One state of flooding, solved by lost buoyancy."""

    ship: Ship
    """The ship, with each door open that has given way by now."""
    opened: tuple[str, ...]
    """The compartments that lie open to the sea, in the order in which they flooded."""
    sealed: Mapping[str, float]
    """The m³ of sea water in each compartment that does not."""
    pockets: Sequence[Pocket]
    curve: JudgedCurve | None
    """None if she lacks the buoyancy to float."""
    loss: NoEquilibriumError | None
    _water: dict[Pose, dict[str, float]] = field(default_factory=dict, init=False)

    @property
    def rest(self) -> Pose | None:
        """Her equilibrium, or None if she sinks or capsizes."""
        return self.curve.rest if self.curve else None

    @property
    def rests(self) -> list[Pose]:
        """Her equilibria, of which there are two if she lolls either way."""
        return self.curve.rests if self.curve else []

    def water_in(self, pose: Pose) -> Mapping[str, float]:
        """Return the m³ of sea water in each sealed and each open compartment."""
        if pose not in self._water:
            self._water[pose] = self._water_in(pose)
        return self._water[pose]

    def _water_in(self, pose: Pose) -> dict[str, float]:
        up, sea = pose.up, pose.waterplane
        levels = {air.name: Plane(up, air.surface(up, sea.offset).height) for air in self.pockets}
        spaces = {name: self.ship.compartment(name).space for name in self.opened}
        open_water = {name: spaces[name].volume_below(levels.get(name, sea)) for name in spaces}
        return {**self.sealed, **open_water}


def solve_flooded(
    scenario: DamageScenario,
    ship: Ship,
    opened: Sequence[str],
    sealed: Mapping[str, float],
    like: FloodedState | None = None,
) -> FloodedState:
    """Solve one state. `ship` is the scenario's, with the doors open that have given way.

    A state that it is `like` shortens the search.
    """
    pockets = pockets_in(scenario, ship, opened)
    state = _floated(scenario, ship, opened, sealed, pockets, like=like)
    if not (pockets and state.rest):
        return state
    if doors := [door for pocket in pockets for door in doors_burst_by(ship, pocket, state.rest)]:
        return solve_flooded(scenario, with_doors_open(ship, doors), opened, sealed)
    # The air that has bubbled out on the way to equilibrium is gone at every other heel too.
    left = [pocket.after(state.rest) for pocket in pockets]
    return state if left == pockets else _floated(scenario, ship, opened, sealed, left)


def with_deck_water(scenario: DamageScenario, state: FloodedState, water: WetDeck) -> FloodedState:
    """Solve a state again, with water on its ro-ro deck."""
    pockets = [pocket for pocket in state.pockets if pocket.name not in water.deck.rooms]
    return _floated(scenario, state.ship, state.opened, state.sealed, pockets, water)


def with_doors_open(ship: Ship, doors: Iterable[str]) -> Ship:
    """Return the ship with these openings no longer closed."""
    closed = [ship.openings[name] for name in doors if ship.openings[name].closed]
    opened = {door.name: replace(door, closed=False) for door in closed}
    return replace(ship, openings={**ship.openings, **opened}) if opened else ship


def _floated(
    scenario: DamageScenario,
    ship: Ship,
    opened: Sequence[str],
    sealed: Mapping[str, float],
    pockets: Sequence[Pocket],
    water: WetDeck | None = None,
    like: FloodedState | None = None,
) -> FloodedState:
    """Float the ship. Under trapped air and on a ro-ro deck, water is not level with the sea."""
    opened, holders, deck, overflow = tuple(opened), [*pockets], (), None
    if water:
        holders, deck = [*pockets, water], water.deck.rooms
        overflow = Overflow(water, ways) if (ways := water.deck.ways_out(opened)) else None
    held_apart = dict.fromkeys([*deck, *(pocket.name for pocket in pockets)], 0.0)
    at_sea_level = [name for name in opened if name not in held_apart]
    try:
        body = body_of(ship, scenario.loading, at_sea_level, {**sealed, **held_apart})
        damaged = body.buoyant
        if water and water.deck.outside:  # there, only the water that stands over the sea weighs
            body = body.with_more(Region([*body.buoyant.parts, *water.deck.outside]), [])
        body = LevelledBody(body, holders) if holders else body
        upright = like.curve.solver.upright if like and like.curve else None
        solver = Solver(body, most_heel=_most_heel(scenario), like=upright)
        is_symmetric = _is_flooded_evenly(ship, solver, damaged)
        curve = JudgedCurve(
            ship,
            solver,
            opened,
            is_symmetric=is_symmetric,
            is_own_image=scenario.is_own_image,
            overflow=overflow,
        )
    except NoEquilibriumError as loss:
        return FloodedState(ship, opened, sealed, pockets, None, loss)
    return FloodedState(ship, opened, sealed, pockets, curve, curve.loss)


def _most_heel(scenario: DamageScenario) -> float:
    """Return the heel at which she is given up. Before equalisation she may list further."""
    if scenario.most_heel >= 90:
        return scenario.most_heel
    can_equalise = any(way.is_duct for way in leaks(scenario.ship, scenario.case.compartments))
    return 90.0 if can_equalise else scenario.most_heel


def _is_flooded_evenly(ship: Ship, solver: Solver, damaged: Region) -> bool:
    """Tell whether the floodwater lies evenly about the hull's buoyancy, with her held upright.

    This is the "symmetrical flooding" of SOLAS II-1/8.6, and needs no mirror images of rooms.
    """
    upright = solver.upright or solver.level()
    frame, sea = upright.frame, upright.waterplane.offset
    (whole, intact), (left, level) = (
        hull.below(frame, sea) for hull in (buoyancy_of(ship), damaged)
    )
    # The water in the open rooms is what the damaged hull lacks of the whole one.
    centre, volume = intact.centroid[1], whole - left
    moment = left * (centre - level.centroid[1])
    for row, liquid in enumerate(upright.body.shifting, 1):
        if liquid.is_floodwater:
            volume += liquid.volume
            moment += liquid.volume * (upright.levels[row, CENTROID + 1] - centre)
    (_, starboard, _), (_, port, _) = ship.hull.bounds.tolist()
    return bool(abs(moment) <= (port - starboard) * (_SYMMETRIC * volume + _ROUNDING * whole))
