"""What a verdict on a curve or on a loading could not judge."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from ...files.notices import Notice, notice
from ...models import Loading, Ship, Tank
from ...models.afloat.liquids import fluid_in, side_of, worst_consumables
from ...models.arrangement.opening import ducts_from
from ...models.ship import input_doubts, is_ballast
from ..rules.inputs import Inputs
from ..rules.rule_set import RuleSet
from ..stability.assumed_deck import deck_heel
from ..stability.downflooding import (
    damaged_opening_omissions,
    has_openings,
    states_angle,
    table_omissions,
)
from ..stability.grain import LEAST_VOID, has_assumed_voids, shifting_cargo, trimming_omissions
from ..stability.hook_load import hook_loads
from ..stability.judged_curve import Side
from ..states.scenario import Scenario
from .kind_figures import counts_as_full


def intact_omissions(
    scenario: Scenario, rules: RuleSet, inputs: Inputs, sides: Sequence[Side]
) -> Iterator[Notice]:
    """Say all that the ship's data, or the choice of rules, leave open about an intact loading."""
    ship, loading, solver = scenario.ship, scenario.loading, sides[0].solver
    yield from curve_omissions(sides, rules.asks_for("opening_freeboard"))
    yield from loading_omissions(ship, loading)
    sea = (solver.upright or solver.level()).waterplane
    areas = (*ship.windage, *loading.windage)
    immersed = [area.name for area in areas if sea.height((area.x, 0.0, area.z)) <= 0]
    if immersed and (rules.asks_for("windage_area") or rules.asks_for("wind")):
        yield notice("verdict.windage-under-water", areas=immersed)
    if scenario.fixed_trim:
        yield notice("verdict.fixed-trim")
    yield from grain_omissions(ship, loading, rules, inputs.for_this_run)
    yield from work_omissions(loading, rules)


def curve_omissions(sides: Sequence[Side], judges_openings: bool) -> Iterator[Notice]:
    """Say what the judged sides rest on. `judges_openings` is whether a rule keeps them dry."""
    curve = sides[0].curve
    ship = curve.ship
    if ship.provenance.is_placeholder:
        yield notice("ship.placeholder")
    if curve.flooded:
        yield from damaged_opening_omissions(ship)
    elif states_angle(ship):
        yield from table_omissions(ship, curve.draught, curve.trim)
    elif not has_openings(ship):
        yield notice("verdict.no-openings")
    for side in sides:
        if side.rest is None:
            continue
        wet_from = deck_heel(ship, side.solver, side.sign)
        just_past = math.nan if wet_from is None else side.sign * wet_from + 1e-6
        if wet_from == 0 or side.end_by(just_past) == just_past:
            yield notice("verdict.assumed-deck")
        if not judges_openings and (immersed := curve.immersed(side.rest)):
            yield notice("verdict.opening-under-water", openings=immersed)


def loading_omissions(ship: Ship, loading: Loading) -> Iterator[Notice]:
    """Say where a loading's liquids may be freer to move than they are taken to be."""
    yield from input_doubts(ship, loading)
    yield from open_ducts(ship, loading.tanks)
    if loading.where == "sea" and (full := _consumables_taken_as_full(ship, loading)):
        yield notice("verdict.consumables-not-slack", tanks=full)


def grain_omissions(
    ship: Ship, loading: Loading, rules: RuleSet, given: Iterable[str]
) -> Iterator[Notice]:
    """Name cargo that shifts and is not judged as grain, or whose voids were assumed."""
    if "grain_moment" not in rules.inputs:
        holds = [cargo.compartment for cargo in loading.bulk if cargo.shifts and cargo.mass]
        if holds and loading.where == "sea":
            yield notice("verdict.cargo-shift", holds=holds)
    elif "grain_moment" not in {*loading.inputs, *given}:
        holds = [
            cargo.compartment
            for cargo, moment in shifting_cargo(ship, loading)
            if has_assumed_voids(ship.compartment(cargo.compartment), moment)
        ]
        if holds:
            yield notice("verdict.grain-voids-assumed", holds=holds, depth=LEAST_VOID)
        yield from trimming_omissions(ship, loading)


def work_omissions(loading: Loading, rules: RuleSet) -> Iterator[Notice]:
    """Name a tow, an escort or a lift that the loading has and the rules take no account of."""
    if loading.inputs.get("bollard_pull") and "bollard_pull" not in rules.inputs:
        yield notice("verdict.towing")
    if loading.inputs.get("escort_moment") and "escort_moment" not in rules.inputs:
        yield notice("verdict.escort")
    loads = [load.name for load in hook_loads(loading)]
    if loads and not (rules.lets_loads_fall or rules.asks_for("hook_load")):
        yield notice("verdict.lifting", loads=loads)


def open_ducts(ship: Ship, tanks: Iterable[Tank]) -> Iterator[Notice]:
    """Name the open ducts that lead out of a filled tank."""
    filled = [tank.compartment for tank in tanks if tank.fill]
    if ducts := [duct.name for duct in ducts_from(filled, ship.openings.values())]:
        yield notice("verdict.open-duct", ducts=ducts)


def _consumables_taken_as_full(ship: Ship, loading: Loading) -> list[str]:
    """Name the tanks without a free surface that IS Code B 3.1.4 would take as slack.

    Those are the worst pair, or the centre tank, of each liquid that is or may be a consumable.
    """
    of_unknown_use: dict[float | None, list[Tank]] = defaultdict(list)
    imported = ship.provenance.imported
    for tank in loading.tanks:
        fluid, density = fluid_in(ship, tank), tank.density
        if imported and tank.compartment in imported.fittings.liquids and not tank.contents:
            # A hull's file gives a liquid's density, but not its use.
            fluid, density = None, density or (fluid and fluid.density)
        if tank.fill and not (fluid or tank.free_surface or is_ballast(ship, density)):
            of_unknown_use[density].append(tank)
    worst = [tank for tank in worst_consumables(ship, loading.tanks) if tank.fsm is not None]
    for tanks in of_unknown_use.values():
        greatest = max(_inertia_with_twin(ship, tank) for tank in tanks)
        worst += [tank for tank in tanks if _inertia_with_twin(ship, tank) > 0.99 * greatest]
    return [tank.compartment for tank in worst if counts_as_full(tank) and not tank.justified]


def _inertia_with_twin(ship: Ship, tank: Tank) -> float:
    """Return the inertia of a tank's greatest surface, doubled if it is a wing tank."""
    room = ship.compartment(tank.compartment)
    return room.greatest_inertia * (2 if side_of(ship, room) else 1)
