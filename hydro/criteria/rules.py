"""Finding, reading and joining rule sets: those built in, and a user's files."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from ...files.errors import suggestion
from ...files.reading import read_text
from ...geometry import MetacentreError
from ...models import Ship
from .rule_set import RuleSet

if TYPE_CHECKING:
    from .schema import CriterionTable

Item = TypeVar("Item")
_SETS = Path(__file__).with_name("sets")


Rules: TypeAlias = str | PathLike[str] | RuleSet | Sequence[str | PathLike[str]]
DEFAULT_RULES = "imo-general"


def named_rules(ship: Ship, condition: str) -> RuleSet | None:
    """The intact or the damaged sets that the ship file names. A file lies beside that one."""
    names = ship.particulars.rules if condition == "intact" else ship.particulars.damage_rules
    folder = ship.provenance.files[0].parent if ship.provenance.files else Path()
    sources = [folder / name if (folder / name).is_file() else name for name in names]
    return load_rules(sources, condition) if sources else None


def intact_rules(ship: Ship, rules: Rules | None) -> RuleSet:
    """Those given, or else those that the ship file names, or else the general criteria."""
    return load_rules(rules or named_rules(ship, "intact") or DEFAULT_RULES, "intact")


def built_in() -> list[str]:
    return sorted(path.stem for path in _SETS.glob("*.toml"))


def load_rules(source: Rules, condition: str | None = None) -> RuleSet:
    """The set of this name or file, or several: as a list, or with commas between.

    It must suit any `condition`.
    """
    if isinstance(source, RuleSet):
        rules = source
    elif not isinstance(source, str | PathLike):
        if not source:
            raise MetacentreError(f"The list of rules is empty. {suggestion('', built_in())}")
        first, *rest = source
        rules = load_rules(first, condition)
        rules = _together([rules, *(load_rules(name, rules.condition) for name in rest)])
    elif "," in str(source) and not Path(source).is_file():
        rules = load_rules([name.strip() for name in str(source).split(",")], condition)
    elif Path(source).suffix.lower() == ".toml" or Path(source).is_file():
        rules = _parsed(Path(source))
    else:
        rules = _built_in(_full_name(str(source), condition))
    if condition and rules.condition != condition:
        command = "check" if rules.condition == "intact" else "damage"
        raise MetacentreError(
            f'The rules "{rules.name}" are for the {rules.condition} ship. Use them with '
            f"`{command}`."
        )
    return rules


def _full_name(name: str, condition: str | None) -> str:
    """Case and punctuation do not matter, and the start of a name is enough."""

    def letters(text: str) -> str:
        return re.sub(r"[^a-z0-9]", "", text.casefold())

    fitting = [known for known in built_in() if condition in (None, _built_in(known).condition)]
    found = [known for known in built_in() if letters(known) == letters(name)]
    found = found or [known for known in fitting if known == f"imo-{name.casefold()}"]
    found = found or [known for known in fitting if letters(known).startswith(letters(name))]
    if len(found) != 1:
        raise MetacentreError(
            f'There is no rule set "{name}". {suggestion(name, fitting)} Or give a .toml file.'
        )
    return found[0]


@cache
def _built_in(name: str) -> RuleSet:
    return _parsed(_SETS / f"{name}.toml")


def _parsed(path: Path) -> RuleSet:
    from ...models.shipfile.parsing import parse_file
    from ...models.shipfile.shapes import located
    from .formulas import check_formulas
    from .schema import RulesTable

    text = read_text(path)
    with located(str(path)):
        table = parse_file(text, RulesTable)
        rules = RuleSet(
            table.name or path.stem,
            table.condition,
            (table.unchecked,) if table.unchecked else (),
            table.inputs,
            table.values,
            _by_stage(table.criterion),
            tuple(
                one.model_copy(update={"text": f"{table.name or path.stem}: {one.text}"})
                for one in table.caution
            ),
            tuple(table.figure),
            tuple(table.not_judged),
            (table.heeling_lever,) if table.heeling_lever else (),
            table.stages or 0,
        )
        for name in reversed(table.include):
            if name not in built_in():
                raise MetacentreError(
                    f'`include` names no built-in set "{name}". {suggestion(name, built_in())}'
                )
            rules = _extending(load_rules(_built_in(name), table.condition), rules)
        if not rules.criteria:
            raise MetacentreError("It has no criterion. Add a [[criterion]].")
        check_formulas(rules)
    return rules


def _by_stage(criteria: list["CriterionTable"]) -> tuple["CriterionTable", ...]:
    """One for every stage becomes two: for the last, and for those before it."""
    final = {"stage": "final"}
    return (
        *(one.model_copy(update=final) if one.stage == "every" else one for one in criteria),
        *(
            one.model_copy(
                update={"stage": "intermediate", "name": f"{one.name}, intermediate stages"}
            )
            for one in criteria
            if one.stage == "every"
        ),
    )


def _extending(base: RuleSet, rules: RuleSet) -> RuleSet:
    """An input, value or criterion replaces the base's of the same name."""
    own = {one.name for one in rules.criteria}
    return replace(
        rules,
        unchecked=_joined(base.unchecked, rules.unchecked),
        inputs=base.inputs | rules.inputs,
        values=base.values | rules.values,
        criteria=(*(one for one in base.criteria if one.name not in own), *rules.criteria),
        cautions=_joined(base.cautions, rules.cautions),
        figures=_joined(base.figures, rules.figures),
        omissions=_joined(base.omissions, rules.omissions),
        heeling_levers=_joined(base.heeling_levers, rules.heeling_levers),
        stages=max(base.stages, rules.stages),
    )


def _together(sets: list[RuleSet]) -> RuleSet:
    """All must be met, so nothing of one may replace another's."""
    rules = sets[0]
    for other in sets[1:]:
        if any(
            rules.values.get(name, formula) != formula for name, formula in other.values.items()
        ):
            raise MetacentreError(
                f'"{rules.name}" and "{other.name}" define a value differently. Apply them one at '
                "a time."
            )
        taken = {one.name for one in rules.criteria}
        added = [
            one.model_copy(update={"name": f"{one.name} ({other.name})"})
            if one.name in taken
            else one
            for one in other.criteria
            if one not in rules.criteria
        ]
        rules = _extending(
            rules, replace(other, name=f"{rules.name}; {other.name}", criteria=tuple(added))
        )
    return rules


def _joined(first: tuple[Item, ...], second: tuple[Item, ...]) -> tuple[Item, ...]:
    return (*first, *(one for one in second if one not in first))
