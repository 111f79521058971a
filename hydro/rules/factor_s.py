"""The factor s of one damage: its chance of being survived, by SOLAS II-1/7-2."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from ...files.notices import Notice, notice
from ...geometry import Plane
from ...models import CriticalPoint, Ship
from ...models.basis.dimensions import moulded_breadth
from ...models.basis.ship_type import (
    MOST_ON_A_CARGO_SHIP,
    are_persons_undercounted,
    is_passenger_ship,
    persons_of,
    solas_edition,
)
from ..stability.judged_curve import JudgedCurve, Side
from ..states.equalising import time_of
from ..states.state import DamagedState, StageCurve
from .intact_form import IntactForm

HEEL_LIMITS = {"passenger": (7.0, 15.0), "cargo": (25.0, 30.0)}
"""θmin and θmax of 7-2.3, in degrees."""
_INSTANT, _LONGEST = 60.0, 600.0  # seconds of cross-flooding
_FINAL, _FINAL_WITH_RO_RO, _INTERMEDIATE = (0.12, 16.0), (0.20, 20.0), (0.05, 7.0)  # GZ and range
_SPARE_GZ = 0.04  # m over the heeling lever
_PASSENGER = 0.075  # t
_LEAST_CROWDING = 0.25  # of B: the lever of passengers who stand evenly over one half of a deck


class Kind(NamedTuple):
    """What s needs to know of a ship."""

    ship_type: str
    persons: int
    breadth: float | None = None  # by default, the intact waterline's
    edition: int = 2024


class Survival(NamedTuple):
    """The factor s, with what it was worked out from. `remark` says what lowered it."""

    s: float
    remark: str | None = None
    heel: float | None = None
    max_gz: float | None = None
    range: float | None = None
    s_final: float | None = None
    s_moment: float | None = None
    s_intermediate: float | None = None
    equalisation_time: float | None = None
    is_solved: bool = True
    names_a_point: bool = False

    def mirrored(self, _: object) -> "Survival | None":
        """Return the same for the damage's mirror image, unless that has to be solved anew."""
        if self.names_a_point:
            return None
        return self._replace(heel=-self.heel) if self.heel else self


@lru_cache(maxsize=16)
def kind_of(ship: Ship) -> Kind:
    """Return the ship's type and persons by the stricter reading, her B, and her edition."""
    plan, breadth = ship.subdivision, None
    draught = plan.deepest.draught if plan else ship.particulars.summer_draught
    if draught is not None and draught > ship.hull.bounds[0, 2]:
        breadth = float(np.ptp(ship.hull.below(Plane.horizontal(draught)).bounds[:, 1]))
    ship_type = "passenger" if is_passenger_ship(ship) else "cargo"
    return Kind(ship_type, persons_of(ship), breadth, solas_edition(ship))


def heeling_moment(kind: Kind, form: IntactForm) -> float:
    """Return M_heel of 7-2.4.1 in t·m: the greatest of crowding, wind and survival craft.

    Crowding is 0.075·Np·0.45·B unless it is stated, and wind is 120·A·Z/9806.
    """
    if kind.ship_type == "cargo":
        return 0.0
    stated, breadth = form.ship.particulars, max(kind.breadth or 0.0, form.breadth)
    crowding = stated.crowding_moment or _PASSENGER * _passengers_of(form.ship) * 0.45 * breadth
    wind = 120 * form.windage_area * (form.windage_height + form.draught / 2) / 9806
    return max(crowding, wind, stated.survival_craft_moment or 0.0)


def survival_of(state: DamagedState, kind: Kind, form: IntactForm) -> Survival:
    """Work out s = min(s_intermediate, s_final·s_mom), by 7-2.1."""
    final = state.final
    if final.curve is None or final.rest is None:
        # Beyond the greatest heel allowed, it does not matter whether she comes to rest.
        sinks = final.loss and final.loss.outcome == "sinks"
        return Survival(0.0, "sinking" if sinks else "heel, or capsizing")
    lever = heeling_moment(kind, form) / form.displacement
    least = _in_the_end(state, kind, final.curve, lever)
    for curve, remark in _other_ends(state) if least.s else ():
        other = _in_the_end(state, kind, curve, lever) if curve and curve.rest else Survival(0.0)
        if other.s < least.s:
            least = other._replace(remark=remark)
    least = least._replace(equalisation_time=state.equalisation_time or None)
    if not least.s:
        return least
    instant = _instant_steps(state)
    stages_count = _stages_count(state, kind, instant)
    has_controls = any(point.kind != "escape route" for point in final.ship.critical_points or ())
    stages = state.stages_after(instant) if stages_count or has_controls else []
    if point := _immersed_point(state, kind, stages):
        remark = f'the {point.kind} "{point.name}" under water'
        return least._replace(s=0.0, remark=remark, names_a_point=True)
    if not stages_count:
        return least
    if kind.ship_type == "passenger" and kind.edition >= 2024 and any(map(_leaks_in, stages)):
        return least._replace(s=0.0, remark="an opening under water in a stage", s_intermediate=0.0)
    sides = final.curve.sides(lever)
    s_intermediate = min((_in_a_stage(stage, kind, lever, sides) for stage in stages), default=1.0)
    if s_intermediate < least.s:
        least = least._replace(s=s_intermediate, remark="an intermediate stage")
    return least._replace(s_intermediate=s_intermediate)


def survival(gz: float, positive_range: float, target_gz: float, target_range: float) -> float:
    """Return (GZmax/TGZmax · Range/TRange)^¼, with each ratio at most 1 (7-2.2 and 7-2.3)."""
    gz_share = min(max(gz, 0) / target_gz, 1)
    range_share = min(max(positive_range, 0) / target_range, 1)
    return (gz_share * range_share) ** 0.25


def heel_factor(heel: float, ship_type: str) -> float:
    """Return the factor K, by which the equilibrium heel θe lowers s_final (7-2.3).

    K is 1 up to θmin, 0 from θmax, and between them √((θmax − θe) / (θmax − θmin)).
    """
    theta_min, theta_max = HEEL_LIMITS[ship_type]
    share = (theta_max - abs(heel)) / (theta_max - theta_min)
    return math.sqrt(min(max(share, 0), 1))


def critical_omissions(ship: Ship, ship_type: str) -> Iterator[Notice]:
    """Say what 7-2.4 and 7-2.5 need that the ship file does not give."""
    kinds = {point.kind for point in ship.critical_points or ()}
    if ship_type == "passenger":
        if "escape route" not in kinds:
            yield notice("damage.no-escape-routes")
        if "control" not in kinds:
            yield notice("damage.no-controls")
        if ship.particulars.survival_craft_moment is None:
            yield notice("rules.no-survival-craft")
        yield from _passenger_omissions(ship)
    elif ship.critical_points is None:
        yield notice("damage.no-critical-points")


def _passenger_omissions(ship: Ship) -> Iterator[Notice]:
    """Say which of a passenger ship's figures are kinder than the rest of her file allows."""
    stated = ship.particulars
    if are_persons_undercounted(ship):
        yield notice("index.persons-undercounted", persons=persons_of(ship))
    breadth = kind_of(ship).breadth or moulded_breadth(ship)
    least = _PASSENGER * _passengers_of(ship) * _LEAST_CROWDING * breadth
    if stated.crowding_moment and stated.crowding_moment < least and not stated.justified:
        yield notice("index.small-crowding-moment", passengers=_passengers_of(ship))
    has_ro_ro = any(room.use == "ro-ro" for room in ship.compartments.values())
    if stated.ro_ro_deck is not None and not has_ro_ro:
        yield notice("index.no-ro-ro-space")


def _passengers_of(ship: Ship) -> int:
    """Return Np of 7-2.4.1.1. Unless enough for a passenger ship are stated, all aboard crowd."""
    passengers = ship.particulars.passengers or 0
    return passengers if passengers > MOST_ON_A_CARGO_SHIP else persons_of(ship)


def _stages_count(state: DamagedState, kind: Kind, instant_steps: int) -> bool:
    """Tell whether s_intermediate applies: to passenger ships, and with cross-flooding (7-2.2)."""
    if kind.ship_type == "passenger":
        return True
    if kind.edition >= 2020:
        return any(opening.is_duct for opening in state.final.ship.openings.values())
    return any(crossing.step > instant_steps for crossing in state.crossings)


def _leaks_in(stage: StageCurve) -> bool:
    """Tell whether a stage immerses an opening, even a weathertight one (7-2.5.3.4, from 2024)."""
    return stage.curve is not None and any(map(stage.curve.immersed, stage.curve.rests))


def _instant_steps(state: DamagedState) -> int:
    """Count the steps of cross-flooding that are so quick that they are part of the damage."""

    def is_instant(step: int) -> bool:
        is_by_ducts = all(passage.opening.is_duct for passage in state.steps[step].passages)
        so_far = [crossing for crossing in state.crossings if crossing.step <= step]
        return is_by_ducts and time_of(so_far) <= _INSTANT

    return len(list(takewhile(is_instant, range(1, len(state.steps)))))


def _other_ends(state: DamagedState) -> Iterator[tuple[JudgedCurve | None, str]]:
    """Yield each earlier state for which s is also taken as if it were the final one."""
    spent = 0.0
    for number, step in enumerate(state.steps[1:], 1):
        if not all(passage.opening.is_duct for passage in step.passages):
            before = state.stage_of(number - 1, 1.0, state.steps[number - 1].state)
            yield before.curve, "the state before progressive flooding"
        crossings = [crossing for crossing in state.crossings if crossing.step == number]
        if spent <= _LONGEST < spent + time_of(crossings):
            shares = {passage.room: 1.0 for passage in step.passages}
            shares |= {crossing.room: crossing.share_at(_LONGEST - spent) for crossing in crossings}
            at_the_limit = state.stage_of(number, 0.0, state.part_way(number, shares))
            yield at_the_limit.curve, "equalisation that is not done in 10 minutes"
        spent += time_of(crossings)


def _immersed_point(
    state: DamagedState, kind: Kind, stages: Sequence[StageCurve]
) -> CriticalPoint | None:
    """Find an escape route under water in the end (7-2.5.2), or a control at any stage (.5.3)."""
    in_the_end, breached = state.final.rests, set(state.scenario.case.compartments)
    on_the_way = [rest for stage in stages if stage.curve for rest in stage.curve.rests]
    for point in state.final.ship.critical_points or ():
        is_route = point.kind == "escape route"
        is_needless = point.serves and breached.issuperset(point.serves)
        if is_needless or (is_route and kind.ship_type == "cargo"):
            continue
        corners = np.array(point.points, dtype=float)
        poses = in_the_end if is_route else [*in_the_end, *on_the_way]
        if any(pose.waterplane.height(corners).min() < 0 for pose in poses):
            return point
    return None


def _in_the_end(state: DamagedState, kind: Kind, curve: JudgedCurve, lever: float) -> Survival:
    """Return s_final·s_mom on the worse side."""
    has_ro_ro = any(state.final.ship.compartment(name).use == "ro-ro" for name in state.rooms)
    is_stricter = has_ro_ro and kind.ship_type == "passenger" and kind.edition >= 2020
    targets = _FINAL_WITH_RO_RO if is_stricter else _FINAL
    by_side = (_to_one_side(side, kind.ship_type, lever, *targets) for side in curve.sides(lever))
    return min(by_side, key=lambda factors: factors.s)


def _to_one_side(
    side: Side, ship_type: str, lever: float, target_gz: float, target_range: float
) -> Survival:
    """Return s_final·s_mom, where s_mom = (GZmax − 0.04) / lever, from 0 to 1 (7-2.4)."""
    heel = side.sign * side.heel + 0.0
    if side.rest and side.curve.immersed(side.rest):
        return Survival(0.0, "an opening under water", heel)
    k = heel_factor(heel, ship_type)
    if not k:
        return Survival(0.0, "heel", heel, s_final=0.0)
    enough_gz = max(target_gz, lever + _SPARE_GZ)
    gz, positive_range = _reserve(side, enough_gz, target_range)
    s_final = k * survival(gz, positive_range, target_gz, target_range)
    s_moment = min(max((gz - _SPARE_GZ) / lever, 0.0), 1.0) if lever else 1.0
    shares = {
        "heel": k,
        "GZ": min(gz / target_gz, 1),
        "range": min(positive_range / target_range, 1),
        "the heeling moment": s_moment,
    }
    s = s_final * s_moment
    remark = min(shares, key=lambda cause: shares[cause]) if s < 1 - 1e-9 else None
    return Survival(s, remark, heel, gz, positive_range, s_final, s_moment)


def _in_a_stage(stage: StageCurve, kind: Kind, lever: float, final_sides: list[Side]) -> float:
    """Return s_intermediate on the worse side. It is nil at a heel over θmax (7-2.2)."""
    if stage.curve is None or stage.curve.rest is None:
        return 0.0
    _, theta_max = HEEL_LIMITS[kind.ship_type]
    sides = stage.curve.sides(lever, final_sides)
    if any(abs(side.heel) > theta_max for side in sides):
        return 0.0
    reserves = (_reserve(side, *_INTERMEDIATE, is_shown=False) for side in sides)
    return min(survival(*reserve, *_INTERMEDIATE) for reserve in reserves)


def _reserve(
    side: Side, enough_gz: float, enough_range: float, is_shown: bool = True
) -> tuple[float, float]:
    """Return GZmax and the range, but follow the curve no further than s needs.

    Unless GZmax `is_shown` in a result, it is sought no higher than s needs either.
    """
    ceiling = math.inf if is_shown else enough_gz
    gz, positive_range = side.reserve(enough_range, ceiling)
    if gz < enough_gz and positive_range >= enough_range - 1e-9:
        return side.reserve(enough_gz=ceiling)
    return gz, positive_range
