"""The factor s of one set of flooded rooms, at one draught."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from ...models import DamageCase, Loading, Ship, SubdivisionPlan
from ..criteria.intact_form import IntactForm
from ..damage_stability.state import DamagedState
from ..solver.assembly import body_of
from ..solver.solver import Solver
from ..stability.judged_curve import JudgedCurve, Side
from .factors import HEEL_LIMITS, heel_factor, survival

_DRY_CARGO = {"deepest": 0.70, "partial": 0.80, "light": 0.95}
_BY_USE = {
    **dict.fromkeys(
        ("cargo", "containers", "timber", "empty hold", "empty refrigerated hold"), _DRY_CARGO
    ),
    "ro-ro": {"deepest": 0.90, "partial": 0.90, "light": 0.95},
    "tank": dict.fromkeys(_DRY_CARGO, 0.95),
}


class Survival(NamedTuple):
    s: float
    remark: str | None = None
    heel: float | None = None
    max_gz: float | None = None
    range: float | None = None
    s_final: float | None = None
    s_moment: float | None = None
    s_intermediate: float | None = None
    is_solved: bool = True

    def mirrored(self) -> "Survival":
        return self._replace(heel=-self.heel) if self.heel else self


def at_draught(ship: Ship, name: str) -> Ship:
    """With regulation 7-3's permeability for each room that states only its use."""
    rooms = {
        key: replace(room, permeability=((0.0, _BY_USE[room.use][name]),))
        if room.is_by_use and room.use in _BY_USE
        else room
        for key, room in ship.compartments.items()
    }
    return replace(ship, compartments=rooms)


@dataclass
class Survivor:
    """It warns of nothing and raises nothing, since it runs thousands of times and far away."""

    ship: Ship
    plan: SubdivisionPlan
    breadth: float

    @cached_property
    def afloat(self) -> dict[str, tuple[Ship, Loading, Solver, IntactForm]]:
        found = {}
        for name, condition in self.plan.conditions.items():
            ship = at_draught(self.ship, name)
            loading = Loading.at_draught(ship, condition.draught, condition.kg, condition.trim)
            solver = Solver(body_of(ship, loading))
            found[name] = (
                ship,
                replace(loading, name=f"{name} draught"),
                solver,
                IntactForm(ship, solver, loading),
            )
        return found

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "afloat"}

    def __call__(self, task: tuple[str, tuple[str, ...]]) -> Survival:
        name, rooms = task
        if not rooms:
            return Survival(1.0, "nothing floods")
        try:
            ship, loading, intact, form = self.afloat[name]
            return self._judged(
                DamagedState(
                    ship,
                    loading,
                    DamageCase("", rooms),
                    intact,
                    form=form,
                    most_heel=HEEL_LIMITS[self.plan.ship_type][1],
                )
            )
        except Exception as error:
            return Survival(0.0, f"unsolved: {error}", is_solved=False)

    def _judged(self, state: DamagedState) -> Survival:
        if state.curve is None or state.rest is None:
            # Beyond the greatest heel allowed, it does not matter whether it comes to rest.
            return Survival(
                0.0,
                "sinking" if state.loss and state.loss.outcome == "sinks" else "heel, or capsizing",
            )
        lever = self.moment(state.form) / state.form.displacement
        sides = state.curve.sides(lever)
        found = min((self._final(state, side, lever) for side in sides), key=lambda one: one.s)
        if self.plan.ship_type == "cargo" or not found.s:
            return found
        least = min((_intermediate(one.curve, lever, sides) for one in state.stages), default=1.0)
        found = found._replace(s_intermediate=least)
        return found._replace(s=least, remark="an intermediate stage") if least < found.s else found

    def _final(self, state: DamagedState, side: Side, lever: float) -> Survival:
        kind, heel = self.plan.ship_type, side.sign * side.heel + 0.0
        if side.rest and side.curve.immersed(side.rest):
            return Survival(0.0, "an opening under water", heel)
        if not (k := heel_factor(heel, kind)):
            return Survival(0.0, "heel", heel, s_final=0.0)
        is_ro_ro = kind == "passenger" and any(
            state.ship.compartment(name).use == "ro-ro" for name in state.case.rooms
        )
        wanted_gz, wanted_range = (0.20, 20.0) if is_ro_ro else (0.12, 16.0)
        gz, reach = side.reserve(wanted_range)
        if gz < max(wanted_gz, lever and lever + 0.04) and reach >= wanted_range - 1e-9:
            gz, reach = side.reserve()
        final = k * survival(gz, reach, wanted_gz, wanted_range)
        moment = min(max((gz - 0.04) / lever, 0.0), 1.0) if lever else 1.0
        shares = {
            "heel": k,
            "GZ": min(gz / wanted_gz, 1),
            "range": min(reach / wanted_range, 1),
            "the heeling moment": moment,
        }
        remark = min(shares, key=lambda name: shares[name]) if final * moment < 1 - 1e-9 else None
        return Survival(final * moment, remark, heel, gz, reach, final, moment)

    def moment(self, form: IntactForm) -> float:
        if self.plan.ship_type == "cargo":
            return 0.0
        stated = self.ship.particulars
        passengers = (self.plan.persons or 0) if stated.passengers is None else stated.passengers
        crowding = stated.crowding_moment or 0.075 * passengers * 0.45 * self.breadth
        wind = 120 * form.windage_area * (form.windage_height + form.draught / 2) / 9806
        return max(crowding, wind, stated.survival_craft_moment or 0.0)


def _intermediate(stage: JudgedCurve | None, lever: float, final: list[Side]) -> float:
    return min(map(_to_one_side, stage.sides(lever, final))) if stage and stage.rest else 0.0


def _to_one_side(side: Side) -> float:
    if abs(side.heel) > 15:
        return 0.0
    gz, reach = side.reserve(7.0)
    if gz < 0.05 and reach >= 7.0 - 1e-9:
        gz, reach = side.reserve()
    return survival(gz, reach, 0.05, 7.0)
