"""What a verdict on one damage could not judge."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from ...files.notices import Notice, notice
from ...models import DamageCase, Ship
from ...models.basis.breaches import unassigned_in
from ...models.basis.bulkheads import missing_bulkheads
from ...models.basis.decks import (
    SAME_DECK,
    ends_below_deck,
    lower_bulkhead_deck,
    ro_ro_deck,
    ro_ro_floors,
)
from ...models.basis.subdivision_line import subdivision_draught
from ..rules.factor_s import critical_omissions, kind_of
from ..rules.intact_form import IntactForm
from ..rules.rule_set import RuleSet, stages_for
from ..stability.judged_curve import Side
from ..states.air_pockets import doubts_about_air
from ..states.scenario import RuledCase
from ..states.spreading import stranded_rooms
from ..states.state import DamagedState
from .omissions import curve_omissions, loading_omissions


def damage_omissions(
    state: DamagedState, rules: RuleSet, sides: Sequence[Side], form: IntactForm
) -> Iterator[Notice]:
    """Say all that the ship's data leave open about one damage. `form` is the intact ship."""
    ship, scenario, case = state.final.ship, state.scenario, state.scenario.case
    is_by_s, is_ruled = rules.asks_for("survival"), isinstance(case, RuledCase)
    waterline = design_waterline(form)
    if state.final.rest:
        yield from curve_omissions(sides, is_by_s or rules.asks_for("opening_freeboard"))
    yield from unassigned_in(ship, case)
    yield from actions_left_out(case, scenario.is_progressive)
    # A rule's lesser damage, such as one in the double bottom alone, is meant to end there.
    if not is_ruled and ends_below_deck(ship, case.compartments):
        yield notice("damage.deck-too-high")
    if rules.asks_for("zones"):
        yield from _subdivision_omissions(scenario.ship, waterline)
    if not is_ruled and (joining := _open_ways_between(ship, case.rooms)):
        yield notice("damage.unmarked-duct", openings=joining)
    yield from doubts_about(state)
    if is_by_s:
        yield from critical_omissions(ship, kind_of(ship).ship_type)
    if rules.deck_water:
        yield from _ro_ro_omissions(scenario.ship, waterline)
    if rules.judges_stages and scenario.stages < stages_for(rules):
        yield notice("damage.too-few-stages", judged=scenario.stages, needed=stages_for(rules))
    yield from _of_the_loading(form)


def design_waterline(form: IntactForm) -> float:
    """Return the z of the deepest subdivision load line, or else of the intact waterline."""
    deepest = subdivision_draught(form.ship)
    return form.draught + form.keel if deepest is None else deepest


@lru_cache(maxsize=8)  # every damage in that loading asks
def _of_the_loading(form: IntactForm) -> list[Notice]:
    return list(loading_omissions(form.ship, form.loading))


def _open_ways_between(ship: Ship, rooms: Sequence[str]) -> list[str]:
    open_ways = (way for way in ship.openings.values() if not (way.closed or way.is_duct))
    return [way.name for way in open_ways if way.connects and {*way.connects} <= {*rooms}]


def actions_left_out(case: DamageCase, is_progressive: bool) -> Iterator[Notice]:
    """Say that a case's doors and pumps are not followed at equilibrium, if it has any."""
    if case.actions:
        yield notice("damage.actions-but-doors" if is_progressive else "damage.actions")


def extent_omissions(rules: RuleSet) -> Iterator[Notice]:
    """Say that damages which the user chose do not stand for those of the rules."""
    if rules.extents:
        yield notice("damage.own-cases-only", regulations=",".join(rules.extents))


def doubts_about(state: DamagedState) -> Iterator[Notice]:
    """Say where the water or the air may end elsewhere than it is taken to."""
    final, case = state.final, state.scenario.case
    wet, passed = {*final.opened, *final.sealed}, {way.opening.name for way in state.passages}
    spills = []
    for way in final.ship.openings.values() if final.sealed else ():
        wet_ends = wet.intersection(way.connects or ())
        leads_out_of_a_sealed_room = len(wet_ends) == 1 and wet_ends <= final.sealed.keys()
        if leads_out_of_a_sealed_room and not way.closed and way.name not in passed:
            spills.append(way.name)
    if spills:
        yield notice("damage.sealed-room-spills", openings=spills)
    if rooms := stranded_rooms(state.steps):
        yield notice("damage.way-in-emerges", rooms=rooms)
    if state.scenario.is_progressive and final.rest:
        sea = final.rest.waterplane
        holed = dict.fromkeys(breach.compartment for breach in case.breaches)
        immersed = {hole.compartment for hole in case.breaches if sea.height(hole.position) < 0}
        if rooms := [room for room in holed if room not in immersed]:
            yield notice("damage.breach-emerges", rooms=rooms)
    inlets = {(passage.opening.name, passage.room) for passage in state.passages}
    yield from doubts_about_air(final.ship, case, [air.name for air in final.pockets], inlets)


@lru_cache(maxsize=16)
def _subdivision_omissions(ship: Ship, waterline: float) -> list[Notice]:
    """Say where the rooms do not bear out the main bulkheads, or the bulkhead deck."""
    omissions = []
    if (lower := lower_bulkhead_deck(ship, waterline)) is not None:
        deck = float(ship.deck_edge[:, 2].min())
        omissions.append(notice("solas90.lower-bulkhead-deck", deck=deck, lower=lower))
    if missing := missing_bulkheads(ship):
        omissions.append(notice("solas90.missing-bulkheads", places=missing))
    return omissions


def _ro_ro_omissions(ship: Ship, waterline: float) -> Iterator[Notice]:
    """Say where there is no ro-ro deck to put water on, or it is in doubt."""
    stated, deck = ship.particulars.ro_ro_deck, ro_ro_deck(ship, waterline)
    if deck is None:
        has_space = any(room.use == "ro-ro" for room in ship.compartments.values())
        yield notice("solas90.no-ro-ro-deck" if has_space else "damage.no-ro-ro-space")
    elif stated is not None and abs(stated - deck) >= SAME_DECK:
        yield notice("solas90.other-ro-ro-deck", stated=stated, deck=deck)
    floors = ro_ro_floors(ship, waterline)
    first = [name for name in floors if deck is not None and floors[name].z < deck + SAME_DECK]
    if outside := [name for name in first if ship.compartments[name].is_outside]:
        yield notice("solas90.ro-ro-space-outside", rooms=outside)
