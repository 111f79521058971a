"""A rule set's criteria, worked out on one side of one curve."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from ...geometry import MetacentreError
from ..stability.judged_curve import Side
from .arm import arm_of
from .inputs import Inputs
from .intact_form import IntactForm
from .measures import LEVER_ARGUMENTS, Measures, Shading, UncutMeasures
from .rule_set import RuleSet
from .verdict import Criterion, criterion, slack

if TYPE_CHECKING:
    from .formulas import Call, Formulas
    from .schema import CriterionTable

_SAME_MARGIN = 1e-9
_OVER_AMPLE = 1e-6  # so that a value which is cut off never ties with one that is exact
_SENSES = {True: "at_least", False: "at_most"}


class _Reading(NamedTuple):
    ample: float  # the margin, as a share of the limit, beyond which it may not be exact
    criterion: Criterion | None  # None where it does not apply
    of_the_curve: "Sequence[Call]"  # what its value and its limit asked of the curve
    of_the_condition: "Sequence[Call]"  # what its `when` asked


class Evaluation:
    """The formulas of a rule set, on one side of one curve."""

    def __init__(
        self,
        rules: RuleSet,
        inputs: Inputs,
        form: IntactForm,
        side: Side,
        circumstances: Any,
        ample: float = math.inf,
    ) -> None:
        """A margin of over `ample` times its limit may be given as just that, which is quicker."""
        from .formulas import Formulas

        self._ample = ample
        self.side, self._rules = side, rules
        self._measures = Measures(form, side, circumstances)
        self._formulas = Formulas(rules, inputs.values, self._measures)
        self._inputs, self._form, self._circumstances = inputs, form, circumstances
        self._readings: dict[int, _Reading] = {}

    def number(self, formula: str) -> float:
        """Work out a formula that must give a number."""
        return self._formulas.number(formula)

    def holds(self, condition: str | None) -> bool:
        """Tell whether a condition is true. One that has no value counts as true, to be safe."""
        return condition is None or bool(self._formulas.value(condition))

    def surely_holds(self, condition: str | None) -> bool:
        """Tell whether a condition is true, where one that has no value must not count."""
        value = 1.0 if condition is None else self.number(condition)
        return bool(value) and not math.isnan(value)

    def criterion(self, table: "CriterionTable", ample: float = math.inf) -> Criterion | None:
        """Judge one criterion, exactly up to an `ample` margin. None means it does not apply."""
        return self._reading(table, ample).criterion

    def areas(self, table: "CriterionTable") -> tuple[Shading, ...]:
        """Return the areas that a criterion measured, for a plot to shade."""
        measures = self._measures
        shaders = {"area": measures.shaded_area, "capsizing_lever": measures.capsizing_area}
        calls = (
            call for call in self._reading(table, 0.0).of_the_curve if call.function in shaders
        )
        areas = (shaders[call.function](*call.arguments) for call in calls)
        return tuple(dict.fromkeys(filter(None, areas)))

    @cached_property
    def heeling_lever(self) -> float:
        """The greatest lever upright that the set states, or that it measures the curve against."""
        levers = [0.0, *map(self.number, self._rules.heeling_levers)]
        if any(map(math.isnan, levers)):
            return math.inf
        for table in (table for table in self._rules.criteria if table.stage == "final"):
            reading = self._reading(table, math.inf)
            for function, arguments in (*reading.of_the_condition, *reading.of_the_curve):
                place = LEVER_ARGUMENTS.get(function, math.inf)
                if place < len(arguments):
                    levers.append(arm_of(arguments[int(place)]).at(0.0))
        return max(lever for lever in levers if not math.isnan(lever))

    @property
    def deck_water(self) -> float:
        """The height of water that the rules put on a damaged ro-ro deck, in metres."""
        heights = [self.number(formula) for formula in self._rules.deck_water]
        if not all(0 <= height < math.inf for height in heights):
            raise MetacentreError(f'In the rules "{self._rules.name}", `deck_water` is no height.')
        return max(heights, default=0.0)

    def _reading(self, table: "CriterionTable", ample: float) -> _Reading:
        ample, reading = min(ample, self._ample), self._readings.get(id(table))
        if reading is None or reading.ample < ample:
            reading = self._readings[id(table)] = self._worse_reading(table, ample)
        return reading

    def _worse_reading(self, table: "CriterionTable", ample: float) -> _Reading:
        """Read a criterion. Cutting the curve short may make it harder to pass, never easier."""
        cut = self._read(table, self._formulas, ample)
        if cut.criterion and not cut.criterion.passed:
            return cut
        calls = (*cut.of_the_condition, *cut.of_the_curve)
        if not any(self._measures.is_cut_short(*call) for call in calls):
            return cut
        uncut = self._read(table, self._uncut_formulas, ample)
        if cut.criterion is None:
            return uncut
        if uncut.criterion and slack(uncut.criterion) < slack(cut.criterion) - _SAME_MARGIN:
            return uncut
        return cut

    @cached_property
    def _uncut_formulas(self) -> "Formulas":
        from .formulas import Formulas

        measures = UncutMeasures(self._form, self.side, self._circumstances)
        return Formulas(self._rules, self._inputs.values, measures)

    def _read(self, table: "CriterionTable", formulas: "Formulas", ample: float) -> _Reading:
        applies, of_the_condition = formulas.traced(table.when) if table.when else (True, [])
        if not applies:
            return _Reading(math.inf, None, (), of_the_condition)
        limit, of_the_limit = formulas.traced(table.limit)
        required, ceiling = formulas.as_number(table.limit, limit), math.inf
        if table.at_least and math.isfinite(required):
            ceiling = required + (max(ample, 0.0) + _OVER_AMPLE) * (abs(required) or 1)
        value, of_the_value = formulas.traced(table.actual, ceiling)
        actual, sense = formulas.as_number(table.actual, value), _SENSES[bool(table.at_least)]
        judged = criterion(
            table.name, table.clause, table.unit, actual, self.side.name, **{sense: required}
        )
        return _Reading(ample, judged, [*of_the_limit, *of_the_value], of_the_condition)
