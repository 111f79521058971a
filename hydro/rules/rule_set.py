"""A set of criteria, as it is judged."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from ...files.notices import Notice
from ..states.scenario import STAGES
from .clauses import Provision
from .measures import FUNCTIONS
from .syntax import names_in, operands_in

if TYPE_CHECKING:
    from .schema import CriterionTable, FigureTable


class Needed(NamedTuple):
    """An input that has no default, and that nobody has given."""

    description: str


class Remark(NamedTuple):
    """A notice that a rule set gives where a formula holds and none of some inputs is known."""

    notice: Notice
    when: str | None = None
    without: tuple[str, ...] = ()
    without_clauses: tuple[str, ...] = ()
    """It is not given if any set in use has one of these clauses."""


@dataclass(frozen=True)
class RuleSet:
    """The criteria of one rules file, or of several that were named together."""

    name: str
    condition: str
    unchecked: tuple[str, ...]
    inputs: dict[str, float | bool | Needed]
    values: dict[str, str]
    criteria: tuple["CriterionTable", ...]
    cautions: tuple[Remark, ...]
    figures: tuple["FigureTable", ...]
    omissions: tuple[Remark, ...] = ()
    heeling_levers: tuple[str, ...] = ()
    stages: int = 0  # the least number of intermediate ones that it asks for
    extents: tuple[str, ...] = ()  # the regulations whose damages it is meant for
    deck_water: tuple[str, ...] = ()
    clauses: tuple[Provision, ...] = ()
    greatest_free_surface: bool = False  # whether a slack tank counts at its worst level
    weathertight_floods: bool = False  # whether a weathertight opening ends the curve too
    parts: tuple["RuleSet", ...] = ()  # the sets that were named together to make it

    @property
    def judges_stages(self) -> bool:
        return any(table.stage == "intermediate" for table in self.criteria)

    @property
    def lets_loads_fall(self) -> bool:
        return any(table.stage == "load lost" for table in self.criteria)

    @property
    def reads_the_topsides(self) -> bool:
        """Whether it takes the wind on the heeled ship, which may differ from side to side."""
        return self.asks_for("wind")

    def asks_for(self, name: str) -> bool:
        """Tell whether any criterion or value uses this measure or function."""
        return name in self._names

    @cached_property
    def _names(self) -> set[str]:
        of_criteria = (formula for table in self.criteria for formula in table.formulas)
        return set().union(*map(names_in, (*self.values.values(), *of_criteria)))

    def operands_of(self, table: "CriterionTable") -> set[str]:
        """Return the measures and inputs that a criterion's value and its limit are made of."""
        return self._operands(table.actual, self._of_values) | self._operands(
            table.limit, self._of_values
        )

    @cached_property
    def _of_values(self) -> dict[str, set[str]]:
        """The operands of each value, which may use only the values above it."""
        of_values: dict[str, set[str]] = {}
        for name, formula in self.values.items():
            of_values[name] = self._operands(formula, of_values)
        return of_values

    @staticmethod
    def _operands(formula: str, of_values: dict[str, set[str]]) -> set[str]:
        names = operands_in(formula, FUNCTIONS)
        return {operand for name in names for operand in of_values.get(name, [name])}


def stages_for(rules: RuleSet | None) -> int:
    """Return how many intermediate stages are solved for these rules, unless the user says."""
    return rules.stages if rules and rules.stages else STAGES
