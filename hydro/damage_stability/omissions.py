"""What a verdict on one damage could not judge."""

from collections.abc import Iterator

from ...models import DamageCase, Ship
from ...models.arrangement.layout import ends_below_deck, has_doubtful_bulkhead
from ...models.arrangement.unassigned import unassigned_words
from ..criteria.omissions import listed

ACTIONS = (
    "The case's actions, such as doors that open and pumps that start, are left out of the state "
    "at rest. `flood` follows them."
)


def nothing_judged(ship: Ship) -> str:
    named = ",".join(ship.particulars.damage_rules)
    cure = f"The ship file names some: add --rules {named}." if named else "Add --rules."
    return f"Every criterion: no rules were given. {cure}"


def unassigned_in(ship: Ship, case: DamageCase) -> list[str]:
    names = [name for name in case.rooms if name not in ship.compartments]
    return [unassigned_words(ship.compartment(name)) for name in names]


def case_omissions(ship: Ship, case: DamageCase, counts_zones: bool) -> Iterator[str]:
    """`counts_zones` is whether the rules ask how many main compartments are open."""
    yield from unassigned_in(ship, case)
    if case.actions:
        yield ACTIONS
    if ends_below_deck(ship, case.compartments):
        yield (
            "The deck: the flooded rooms end below the deck that freeboard was measured to. Give "
            "`bulkhead_deck`, or add the rooms above them."
        )
    if counts_zones and has_doubtful_bulkhead(ship, case.compartments):
        yield (
            "The number of main compartments flooded: space in no compartment runs past a wall "
            "that was counted as a main bulkhead. Add the rooms beside it."
        )
    wet = set(case.rooms)
    ways = [one for one in ship.openings.values() if one.connects and not one.closed]
    if ducts := [one.name for one in ways if set(one.connects or ()) <= wet]:
        yield (
            f"Cross-flooding through {listed(ducts)}: neither the state before it nor its time "
            "is judged. `flood` follows it."
        )
    spills = [one for one in ways if len(wet & set(one.connects or ())) == 1]
    if spills := [one.name for one in spills if case.sealed.keys() & set(one.connects or ())]:
        yield (
            f"Water leaving a sealed room through {listed(spills)}: it is taken to stay. `flood` "
            "follows it."
        )
