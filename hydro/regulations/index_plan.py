"""Where a subdivision plan departs from the regulations, or from the ship that it is for."""

from collections.abc import Iterator, Sequence

from ...files.errors import warn
from ...files.notices import Notice, notice
from ...models import Loading, Ship, ShipError, SubdivisionPlan
from ...models.arrangement.opening import SEA
from ...models.arrangement.unassigned import unassigned_notice
from ...models.basis.bulkheads import assumed_bulkheads, divided_spaces
from ...models.basis.ship_type import is_passenger_ship, is_tanker
from ...models.ship import seagoing_loadings
from ..rules.factor_s import critical_omissions, kind_of
from ..stability.downflooding import damaged_opening_omissions
from ..stability.upright import upright_conditions
from .index_coverage import Coverage

_SAID_OF_A_LOADING = {
    "index.waterline-too-light": "index.loading-too-light",
    "index.waterline-too-deep": "index.loading-too-deep",
    "index.waterline-off-trim": "index.loading-off-trim",
}


def check_plan(ship: Ship, plan: SubdivisionPlan) -> None:
    """Refuse a plan whose figures cannot be this ship's, and warn of a doubtful type of ship."""
    keel, top = ship.hull.bounds[:, 2]
    for name, condition in plan.conditions.items():
        if condition.kg < keel or abs(condition.trim) > top - keel:
            raise ShipError(
                f"The `{name}` draught has a KG of {condition.kg:g} m and a trim of "
                f"{condition.trim:g} m. One of them cannot be right: give both in metres."
            )
        Loading.at_draught(ship, condition.draught, condition.kg)  # refuses one off the hull
    if any(abs(trim) > top - keel for trim in plan.trims):
        raise ShipError("One of the `trims` is greater than the hull's depth. Give them in metres.")
    if plan.ship_type == "cargo" and is_passenger_ship(ship):
        warn("index.passengers-on-cargo-ship")


def plan_omissions(ship: Ship, plan: SubdivisionPlan) -> Iterator[Notice]:
    """Yield each way in which the plan's draughts and trims are not those of SOLAS II-1/7."""
    summer, deepest = ship.particulars.summer_draught, plan.deepest.draught
    if summer and summer > deepest + 0.005:
        yield notice("index.short-of-summer-draught", deepest=deepest, summer=summer)
    if plan.partial is None:
        yield notice("index.no-partial-draught")
    elif abs((stated := plan.partial.draught) - plan.partial_draught) > 0.01 * deepest:
        yield notice("index.wrong-partial-draught", stated=stated, ruled=plan.partial_draught)
    if plan.deepest.trim or plan.conditions["partial"].trim:
        yield notice("index.no-level-trim")


def uncovered_loadings(
    ship: Ship, plan: SubdivisionPlan, loadings: Sequence[Loading] | None = None
) -> Iterator[Notice]:
    """Yield each way in which a loading lies off the index's waterlines, or lacks their GM."""
    coverage = Coverage(ship, plan)
    loadings = seagoing_loadings(ship) if loadings is None else loadings
    for floating in upright_conditions(ship, loadings):
        name, least_gm = floating.loading.name, coverage.least_gm(floating.draught)
        for outside in coverage.outside(floating.draught, floating.trim):
            yield notice(_SAID_OF_A_LOADING[outside.code], loading=name, **dict(outside.facts))
        if least_gm is not None and floating.gm < least_gm - 1e-3:
            yield notice("index.loading-lacks-gm", loading=name, gm=floating.gm, assumed=least_gm)


def index_omissions(ship: Ship, plan: SubdivisionPlan) -> Iterator[Notice]:
    """Yield the parts of SOLAS II-1 that were not asked for, and what the ship leaves open."""
    yield from critical_omissions(ship, kind_of(ship).ship_type)
    if not plan.side_and_bottom_damage:
        if is_passenger_ship(ship):
            yield notice("index.no-side-and-bottom-damage")
        elif not is_tanker(ship):
            yield notice("index.no-bottom-damage")
    if ship.faulty_loadings:
        yield notice("regulation.faulty-loadings", loadings=ship.faulty_loadings)
    yield from damaged_opening_omissions(ship)
    if ship.added_deck:
        yield notice("verdict.assumed-deck")
    yield from map(unassigned_notice, divided_spaces(ship).values())
    yield from assumed_bulkheads(ship)


def warn_of_open_ways(ship: Ship, plan: SubdivisionPlan) -> None:
    """Warn of the openings between rooms through which the index lets no water pass."""
    names = [
        opening.name
        for opening in ship.openings.values()
        if opening.connects and not (SEA in opening.connects or opening.closed or opening.is_duct)
    ]
    if names and not plan.progressive:
        warn("index.opening-must-stay-dry", openings=names)
