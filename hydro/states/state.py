"""One damage, solved. It warns of nothing, so that a survey can make thousands."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from ...models.afloat.assembly import buoyancy_of, floodwater, loaded_body
from ...models.afloat.tank_liquids import tank_liquids
from ...solver.outcomes import NoEquilibriumError
from ...solver.solver import Solver
from ..stability.judged_curve import JudgedCurve
from .equalising import Crossing, crossings_in, time_of
from .flooded import FloodedState, solve_flooded
from .scenario import DamageScenario
from .spreading import Passage, Step, steps_of


class StageCurve(NamedTuple):
    """An intermediate stage of flooding."""

    step: int  # 0 until the damaged rooms are full, and one more each time that water spreads
    share: float
    floodwater: float  # t
    curve: JudgedCurve | None  # None if she is too heavy to float


@dataclass(frozen=True, eq=False)
class DamagedState:
    """The steps by which a damage floods the ship. The stages between are solved on demand."""

    scenario: DamageScenario
    steps: tuple[Step, ...]

    @property
    def final(self) -> FloodedState:
        return self.steps[-1].state

    @property
    def rooms(self) -> tuple[str, ...]:
        """The compartments that hold sea water in the end, with the damaged ones first."""
        reached = (passage.room for passage in self.passages)
        return tuple(dict.fromkeys([*self.scenario.case.rooms, *reached]))

    @property
    def passages(self) -> list[Passage]:
        return [passage for step in self.steps for passage in step.passages]

    @cached_property
    def crossings(self) -> list[Crossing]:
        return crossings_in(self.scenario, self.steps)

    @property
    def equalisation_time(self) -> float:
        """The seconds that cross-flooding takes by MSC.362(92)."""
        return time_of(self.crossings)

    @cached_property
    def stages(self) -> list[StageCurve]:
        """The stages on the way to her equilibrium, or to each of her two angles of loll."""
        return self.stages_after(0)

    def stages_after(self, instant_steps: int) -> list[StageCurve]:
        """Return the stages, with so many steps of spreading taken as part of the damage itself."""
        if self.final.curve is None:
            return []
        stages = []
        if self.scenario.case.compartments:
            stages += self._filling(self.steps[instant_steps].state)
        later_steps = pairwise(self.steps[instant_steps:])
        for number, (before, after) in enumerate(later_steps, instant_steps + 1):
            stages.append(self.stage_of(number - 1, 1.0, before.state))
            for share in self._shares if after.state.rest else ():
                shares = {passage.room: share for passage in after.passages}
                stages.append(self.stage_of(number, share, self.part_way(number, shares)))
        return stages

    def part_way(self, step: int, shares: Mapping[str, float]) -> FloodedState:
        """Solve the state in which each room that this step floods has a share of its water."""
        before, after = self.steps[step - 1].state, self.steps[step].state
        assert after.rest is not None
        final_water, water = after.water_in(after.rest), dict(before.sealed)
        for name, share in shares.items():
            if name in water:
                water[name] += share * (final_water[name] - water[name])
            else:
                water[name] = self.scenario.part_filled(name, final_water[name], share)
        return solve_flooded(self.scenario, self.final.ship, before.opened, water, before)

    def stage_of(self, step: int, share: float, state: FloodedState) -> StageCurve:
        """Take a solved state as an intermediate stage."""
        water = state.water_in(state.rest) if state.rest else state.sealed
        curve = self._stage_curve(state.curve.solver, state.curve) if state.curve else None
        return StageCurve(step, share, self._mass_of(water), curve)

    @property
    def _shares(self) -> list[float]:
        count = self.scenario.stages
        return [stage / (count + 1) for stage in range(1, count + 1)]

    def _mass_of(self, water: Mapping[str, float]) -> float:
        return sum(water.values()) * self.scenario.ship.water_density

    def _stage_curve(self, solver: Solver, like: JudgedCurve) -> JudgedCurve:
        """Make a stage's curve. Openings that water passes later do not end it: it is followed."""
        return JudgedCurve(
            self.final.ship,
            solver,
            like.flooded,
            is_symmetric=like.is_symmetric,
            is_own_image=like.is_own_image,
            followed={passage.opening.name for passage in self.passages},
        )

    def _filling(self, filled: FloodedState) -> Iterator[StageCurve]:
        """Yield the stages at which each open room holds a share of the water that it ends with."""
        scenario, ship = self.scenario, self.final.ship
        wet = {*filled.opened, *filled.sealed}
        tanks = [tank for tank in tank_liquids(ship, scenario.loading) if tank.name not in wet]
        for rest in filled.rests:
            assert filled.curve is not None
            final_water, like = filled.water_in(rest), None
            for share in self._shares:
                water = dict(filled.sealed)
                for name in filled.opened:
                    water[name] = scenario.part_filled(name, final_water[name], share)
                liquids = [floodwater(ship, name, water[name]) for name in water if water[name] > 0]
                try:
                    body = loaded_body(ship, scenario.loading, buoyancy_of(ship), tanks + liquids)
                    curve = self._stage_curve(Solver(body, like=like), filled.curve)
                    like = curve.solver.upright
                except NoEquilibriumError:
                    curve = None
                yield StageCurve(0, share, self._mass_of(water), curve)


def solve_damage(scenario: DamageScenario) -> DamagedState:
    """Flood the ship until the water spreads no further."""
    return DamagedState(scenario, steps_of(scenario))
