"""One damage, solved. It warns of nothing, so that a survey can make thousands."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...geometry.arrays import vector
from ...models import DamageCase, Loading, Ship
from ..criteria.intact_form import IntactForm
from ..criteria.judging import Inputs, Judgement
from ..criteria.omissions import curve_omissions
from ..criteria.rule_set import RuleSet
from ..criteria.verdict import Verdict
from ..solver.assembly import body_of, buoyancy_of, floodwater, loaded_body
from ..solver.body import Pose, less_surfaces
from ..solver.outcomes import NoEquilibriumError
from ..solver.solver import Solver
from ..solver.tank_liquids import tank_liquids
from ..stability.floating import Floating, floating_at
from ..stability.judged_curve import JudgedCurve, Side
from .omissions import case_omissions

STAGES = 3
_SYMMETRIC = 0.005  # of the breadth: how far off the centre the floodwater's centroid may lie


class StageCurve(NamedTuple):
    share: float
    floodwater: float  # t
    curve: JudgedCurve | None  # None if it is too heavy to float


class Ruling(NamedTuple):
    verdict: Verdict
    sides: list[Side]  # those of the last state that were judged
    heeling_lever: float


class DamagedState:
    """`curve` is None if the ship lacks the buoyancy, and `rest` is None if it is lost at all."""

    def __init__(
        self,
        ship: Ship,
        loading: Loading,
        case: DamageCase,
        intact: Solver,
        stages: int = STAGES,
        form: IntactForm | None = None,
        most_heel: float = 90.0,
    ) -> None:
        self.ship, self.loading, self.case, self.intact = ship, loading, case, intact
        self._stages, self._given_form = stages, form
        self._sealed = {
            name: fill * ship.compartment(name).space.volume for name, fill in case.sealed.items()
        }
        self.curve: JudgedCurve | None = None
        self.loss: NoEquilibriumError | None = None
        try:
            solver = Solver(body_of(ship, loading, case.compartments, self._sealed))
        except NoEquilibriumError as loss:
            self.loss = loss
        else:
            solver.most_heel = most_heel
            self.curve = JudgedCurve(ship, solver, case.compartments, self._is_symmetric(solver))
            self.loss = self.curve.loss
        self.rest: Pose | None = self.curve and self.curve.rest

    @cached_property
    def form(self) -> IntactForm:
        return self._given_form or IntactForm(self.ship, self.intact, self.loading)

    def open_water(self, rest: Pose) -> dict[str, float]:
        """The volume in each open room."""
        sea = rest.waterplane
        return {n: self.ship.compartment(n).space.volume_below(sea) for n in self.case.compartments}

    def by_added_weight(self) -> Floating | None:
        if self.rest is None:
            return None
        open_water = self.open_water(self.rest)
        water = self._sealed | open_water
        solver = Solver(
            body_of(self.ship, self.loading, (), water, lost_buoyancy=False), near=self.rest
        )
        pose = solver.at(self.rest.heel)
        if pose is None:
            return None
        # An open room's water is no sealed tank: as the ship heels, more flows in or out.
        free = [pose.liquids[name].moments for name in open_water if name in pose.liquids]
        flowing = [
            whole - left - sum(moments[k] for moments in free)
            for k, (whole, left) in enumerate(
                zip(pose.sea.moments, self.rest.sea.moments, strict=True)
            )
        ]
        pose = pose.with_stiffness(
            less_surfaces(pose.stiffness, vector(flowing), solver.body.volume)
        )
        return floating_at(self.ship, solver, pose, self.case.compartments)

    def _stages_to(self, rest: Pose, is_symmetric: bool) -> Iterator[StageCurve]:
        """Each open room holds a share of its last water, and a tank that much less of its own."""
        open_water = self.open_water(rest)
        ship, tanks = self.ship, tank_liquids(self.ship, self.loading)
        contents = {tank.name: tank.volume * tank.density / ship.water_density for tank in tanks}
        kept = [tank for tank in tanks if tank.name not in self.case.rooms]
        for stage in range(1, self._stages + 1):
            share = stage / (self._stages + 1)
            water = self._sealed | {
                name: min(
                    share * last + (1 - share) * contents.get(name, 0.0),
                    ship.compartment(name).space.volume,
                )
                for name, last in open_water.items()
            }
            flooded = [floodwater(ship, name, held) for name, held in water.items() if held > 0]
            try:
                solver = Solver(loaded_body(ship, self.loading, buoyancy_of(ship), kept + flooded))
                curve = JudgedCurve(ship, solver, self.case.compartments, is_symmetric)
            except NoEquilibriumError:
                curve = None
            yield StageCurve(share, sum(water.values()) * ship.water_density, curve)

    @cached_property
    def stages(self) -> list[StageCurve]:
        """On the way to its rest, or to each of its two angles of loll."""
        if self.curve is None or not self.case.compartments:
            return []
        is_symmetric = self.curve.is_symmetric
        return [stage for rest in self.curve.rests for stage in self._stages_to(rest, is_symmetric)]

    def ruling(self, rules: RuleSet, inputs: Inputs, quietly: bool = False) -> Ruling:
        """The criteria alone. `omissions` gives what the ship's data leave open."""
        if self.curve is None or self.rest is None:
            lost = Verdict(rules.name, False, rules.unchecked, ()).failing("The ship stays afloat")
            return Ruling(lost, self.curve.sides() if self.curve else [], 0.0)
        stages = [stage.curve for stage in self.stages] if rules.judges_stages else []
        afloat = [curve for curve in stages if curve and curve.rest]
        judgement = Judgement(rules, inputs, self.form, self.curve, afloat)
        verdict = judgement.verdict(quietly)
        if len(afloat) < len(stages):
            verdict = verdict.failing("The ship stays afloat at every stage")
        return Ruling(verdict, judgement.sides, judgement.heeling_lever)

    def omissions(self, rules: RuleSet, sides: list[Side]) -> Iterator[str]:
        if self.rest:
            yield from curve_omissions(sides, rules.asks_for("opening_freeboard"))
        yield from case_omissions(self.ship, self.case, rules.asks_for("zones"))
        if rules.judges_stages and self._stages < stages_for(rules):
            yield (
                f"Intermediate stages: {self._stages} were judged, and these rules need "
                f"{stages_for(rules)}. Leave out --stages."
            )

    def _is_symmetric(self, solver: Solver) -> bool:
        """Whether the floodwater lies evenly about the centre, with the ship held upright."""
        ship, pose = self.ship, solver.upright or solver.level()
        offset = pose.waterplane.offset
        rooms = [ship.compartment(name).space for name in self.case.compartments]
        water = [space.below(pose.frame, offset) for space in rooms]
        water += [(held, pose.liquids[name]) for name, held in self._sealed.items() if held > 0]
        centre = buoyancy_of(ship).below(pose.frame, offset)[1].centroid[1]
        moment = sum(volume * (level.centroid[1] - centre) for volume, level in water)
        reach = _SYMMETRIC * float(np.ptp(ship.hull.bounds[:, 1]))
        return abs(moment) <= reach * sum(volume for volume, _ in water)


def stages_for(rules: RuleSet | None) -> int:
    """How many intermediate stages are solved, unless the user says."""
    return (rules.stages if rules else 0) or STAGES
