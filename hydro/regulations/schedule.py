"""All that a regulation asks to be judged: each of its damages, in each of its loadings."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...files.activity import doing
from ...files.notices import Notice, notice
from ...geometry import MetacentreError
from ...models import Loading, Ship
from ...models.basis.bulkheads import assumed_bulkheads
from ...models.ship import seagoing_loadings
from ..judging.damage_omissions import extent_omissions
from ..rules.defaults import damage_rules_of
from ..rules.rule_set import RuleSet
from ..states.scenario import RuledCase
from .coverage import account_of_damages, account_of_loadings
from .exemptions import Exemption
from .load_lines_27 import LoadLines27
from .marpol_28 import Marpol28
from .regulation import Regulation, Trial
from .solas_8 import Solas8
from .solas_90 import Solas90

REGULATIONS: Mapping[str, Regulation] = {
    "solas-90": Solas90(),
    "marpol-28": Marpol28(),
    "load-lines-27": LoadLines27(),
    "solas-8": Solas8(),
}
"""Each regulation, by the name that a rule set gives as its `extents`."""
_MOST_CASES = 3000  # of a ship that is not wholly arranged
_OF_THE_DEEPEST_DRAUGHT = ("regulation.assumed-draught", "regulation.short-of-marks")


class Schedule(NamedTuple):
    """The `cases` of one regulation for one ship, each to be judged in each of the `trials`."""

    rules: RuleSet
    regulation: str  # its name in `REGULATIONS`
    cases: Sequence[RuledCase]
    trials: Sequence[Trial]
    omissions: Sequence[Notice]
    engine_room: str | None  # that which the regulation sets apart
    exempt: Sequence[Exemption] = ()

    @property
    def is_for_one_draught(self) -> bool:
        """Whether it holds only at its first trial's draught, level and with empty tanks."""
        return REGULATIONS[self.regulation].judges_one_draught and not self.trials[0].loading.tanks


def schedules_of(
    ship: Ship, rules: RuleSet, loadings: Sequence[Loading] | None = None
) -> list[Schedule]:
    """Return a schedule for each regulation among the rules. `loadings` replace the ship's own."""
    return [_schedule(ship, part, name, loadings) for part, name in _regulations_in(rules)]


def ruled_schedules(
    ship: Ship, rules: RuleSet, loadings: Sequence[Loading] | None = None
) -> list[Schedule]:
    """Return the schedules that the ship file names, or all if it has no damage case of its own."""
    named = damage_rules_of(ship)
    return [
        _schedule(ship, part, name, loadings)
        for part, name in _regulations_in(rules)
        if not ship.damage_cases or (named and name in named.extents)
    ]


def ungenerated(rules: RuleSet, schedules: Sequence[Schedule]) -> Iterator[Notice]:
    """Yield what is left open where these schedules were judged beside the ship's own cases."""
    yield from dict.fromkeys(omission for schedule in schedules for omission in schedule.omissions)
    generated = {schedule.regulation for schedule in schedules}
    remaining = tuple(name for name in rules.extents if name not in generated)
    yield from extent_omissions(replace(rules, extents=remaining))


def with_only(schedule: Schedule, loading: Loading) -> Schedule:
    """Narrow a schedule to one loading, which need not be among the regulation's."""
    omissions = list(schedule.omissions)
    if others := [trial.loading.name for trial in schedule.trials if trial.loading != loading]:
        omissions.append(notice("regulation.other-loadings", loadings=others))
    return schedule._replace(trials=[Trial(schedule.trials[-1].ship, loading)], omissions=omissions)


def for_its_loadings_alone(schedule: Schedule) -> Schedule:
    """Drop the omissions about the deepest draught, which a verdict on one voyage does not need."""
    kept = [given for given in schedule.omissions if given.code not in _OF_THE_DEEPEST_DRAUGHT]
    return schedule._replace(omissions=kept)


def _regulations_in(rules: RuleSet) -> list[tuple[RuleSet, str]]:
    """Return the name of each regulation among the rules, after the part that has its criteria."""
    return [(part, name) for part in rules.parts or [rules] for name in part.extents]


@doing("Generating the damage cases")
def _schedule(
    ship: Ship, rules: RuleSet, name: str, loadings: Sequence[Loading] | None
) -> Schedule:
    """Ask the regulation of this name for its cases and its trials."""
    regulation = REGULATIONS[name]
    loadings = seagoing_loadings(ship) if loadings is None else loadings
    draught, draught_omissions = regulation.deepest_draught(ship, loadings)
    extents = regulation.extents(ship, draught)
    cases, engine_room = regulation.cases(extents), regulation.engine_room(extents)
    if engine_room and not cases:
        raise MetacentreError(
            f"{ship.name} has nothing to damage outside her machinery space. Add her other "
            "compartments, or correct their `use`."
        )
    if len(cases) > _MOST_CASES and ship.unassigned:
        raise MetacentreError(
            f"These rules would open {len(cases):,} sets of rooms, since space in no compartment "
            "hides the bulkheads. Add the rooms that fill the hull: Arrange shows where."
        )
    trials, trial_omissions = regulation.trials(ship, loadings, draught)
    exempt = list(regulation.exemptions(extents, loadings))
    omissions = [*draught_omissions, *regulation.case_omissions(ship, cases), *trial_omissions]
    omissions += assumed_bulkheads(ship)
    accounts = (
        account_of_damages(ship, draught, regulation.reach(extents), cases, exempt),
        account_of_loadings(ship, loadings, trials, exempt),
    )
    for account in accounts:
        exempt += account.exempt
        omissions += account.omissions
    set_apart = ", ".join(engine_room.rooms) if engine_room else None
    return Schedule(rules, name, cases, trials, omissions, set_apart, exempt)
