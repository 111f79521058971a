"""The figures that a rule set asks its user for, such as the number of passengers."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ...files.errors import MetacentreError, warn
from ...files.phrases import suggestion
from ...models import Loading, Ship
from ..stability.grain import grain_inputs
from .loader import built_in, load_rules
from .rule_set import RuleSet

_SIGNED = ("bulwark_top", "tow_x", "tow_z", "drive_x", "drive_z")


@dataclass(frozen=True)
class Inputs:
    """The value of each input of a rule set. One that is missing is a `Needed`."""

    values: Mapping[str, Any]
    known: frozenset[str]
    """The inputs that do not rest on the set's default."""
    for_this_run: frozenset[str]
    """The inputs that were given beside the ship file."""

    def __getitem__(self, name: str) -> Any:
        return self.values[name]


def inputs_of(
    rules: RuleSet, ship: Ship, given: Mapping[str, float] | None, loading: Loading | None = None
) -> Inputs:
    """Gather the set's defaults, the ship's particulars, the loading's inputs, and then `given`."""
    given, of_loading = given or {}, loading.inputs if loading else {}
    for name, value in given.items():
        if name not in rules.inputs:
            raise MetacentreError(
                f'The rules "{rules.name}" have no input "{name}". {suggestion(name, rules.inputs)}'
            )
        if not math.isfinite(value):
            raise MetacentreError(f'The input "{name}" must be a finite number.')
    for name in of_loading:
        if name not in rules.inputs and not _is_built_in(name):
            warn("verdict.unknown-input", input=name, choices=suggestion(name, rules.inputs))
    stated = {**vars(ship.particulars), **of_loading, **given}
    known = {name: stated[name] for name in rules.inputs if stated.get(name) is not None}
    if loading and "grain_moment" in rules.inputs:
        known |= grain_inputs(ship, loading, known)
    for name, value in known.items():
        if value < 0 and name not in _SIGNED and _is_built_in(name):
            raise MetacentreError(
                f'The input "{name}" is {value:g}. Give its size: both sides are judged.'
            )
    return Inputs(rules.inputs | known, frozenset(known), frozenset(given))


def meant_for(
    rules: RuleSet, given: Mapping[str, float], in_use: Iterable[RuleSet]
) -> dict[str, float]:
    """Leave out of `given` what only other sets in use take. A misspelt name stays, to be told."""
    of_others = {name for other in in_use for name in other.inputs} - set(rules.inputs)
    return {name: value for name, value in given.items() if name not in of_others}


def _is_built_in(name: str) -> bool:
    return any(name in load_rules(set_name).inputs for set_name in built_in())
