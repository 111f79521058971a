"""Many damage cases at once, with the worst first."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, Literal

from ...files.errors import warn
from ...geometry import MetacentreError
from ...models import DamageCase, Loading, Ship, ShipError
from ...models.arrangement.layout import adjacent_groups
from ..criteria.intact_form import IntactForm
from ..criteria.judging import Inputs, inputs_of
from ..criteria.omissions import gathered, loading_omissions
from ..criteria.rule_set import RuleSet
from ..criteria.rules import Rules, load_rules
from ..criteria.verdict import Judged, slack, verdict_words, worst
from ..parallel.batch import Progress, mapped
from ..quantities import SIDES, Quantity
from ..solver.assembly import body_of
from ..solver.outcomes import Outcome
from ..solver.solver import Solver
from ..stability.judged_curve import least_reserve
from .omissions import ACTIONS, nothing_judged, unassigned_in
from .state import DamagedState, stages_for


@dataclass(frozen=True)
class CaseSummary(Judged):
    """GZ and the range are cut off at downflooding. "unsolved" counts as lost."""

    case: Annotated[str, Quantity("Case")]
    compartments: Annotated[tuple[str, ...], Quantity("Compartments")]
    outcome: Annotated[Outcome | Literal["unsolved"], Quantity("Outcome")]
    heel: Annotated[float | None, Quantity("Heel", "°", 2, SIDES)] = None
    freeboard: Annotated[float | None, Quantity("Freeboard", "m", 2)] = None
    gm: Annotated[float | None, Quantity("GM", "m")] = None
    max_gz: Annotated[float | None, Quantity("Greatest GZ", "m")] = None
    range: Annotated[float | None, Quantity("Range", "°", 1)] = None
    passed: Annotated[bool | None, Quantity("Passed")] = None
    remark: Annotated[str | None, Quantity("Remark")] = None
    """Why it is lost, or else its tightest criterion, or else the openings under water."""
    verdict: Annotated[str | None, Quantity("Verdict")] = None
    _slack: float = -math.inf
    immersed_openings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Survey(Judged):
    """What `survey` returns: the `cases` with the worst first, and how many are lost or fail.

    `passed` is None without rules.
    """

    rules: Annotated[str | None, Quantity("Rules")]
    count: Annotated[int, Quantity("Cases", "", 0)]
    lost: Annotated[int, Quantity("Lost", "", 0)]
    failed: Annotated[int | None, Quantity("Failing the rules", "", 0)]
    passed: bool | None
    cases: tuple[CaseSummary, ...]


def survey(
    ship: Ship,
    loading: Loading | str | None = None,
    *,
    adjacent: int | None = None,
    rules: Rules | None = None,
    inputs: Mapping[str, float] | None = None,
    cores: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Survey:
    """Solve many damage cases, and list them with the worst first.

    Args:
        ship: As from `load_ship`.
        loading: A `Loading`, or the name of one of the ship's. By default, its first.
        adjacent: Flood every group of up to this many neighbouring compartments. By default, the
            cases are the ship file's.
        rules: The name of a built-in set, a rules file, or a list of these. Without them, nothing
            is judged.
        inputs: Values that the rules ask for, by name.
        cores: How many to use. By default, all.
        scheduler: The address of a Dask scheduler, to run there instead.
        progress: A function that is told how many steps are done, and how many there are.

    Returns:
        A `Survey`, with one row for each case.
    """
    if adjacent is None:
        cases = list(ship.damage_cases.values())
    elif adjacent in (1, 2, 3):
        cases = [DamageCase(" + ".join(group), group) for group in adjacent_groups(ship, adjacent)]
    else:
        raise ShipError("Give groups of 1, 2 or 3 adjacent compartments.")
    if not cases:
        raise ShipError(
            f"{ship.name} has nothing to survey. Add [[compartment]] tables, and then [[damage]] "
            "tables or --adjacent 1."
        )
    rule_set = load_rules(rules, "damaged") if rules else None
    loading = ship.loading(loading)
    given = inputs_of(rule_set, ship, inputs, loading) if rule_set else None
    surveyor = Surveyor(ship, loading, rule_set, given)
    surveyor.give_cautions(cases)
    rows = mapped(surveyor, cases, progress, cores=cores, scheduler=scheduler)
    rows.sort(key=lambda row: (bool(row.passed), row._slack))
    failed = sum(not row.passed for row in rows) if rule_set else None
    return Survey(
        rule_set and rule_set.name,
        len(rows),
        sum(row.outcome != "floats" for row in rows),
        failed,
        None if failed is None else not failed,
        tuple(rows),
        not_judged=gathered(
            {row.case: row.not_judged for row in rows if row.not_judged or row.outcome == "floats"}
        ),
    )


@dataclass
class Surveyor:
    """Sums up one case after another, for one loading."""

    ship: Ship
    loading: Loading
    rules: RuleSet | None = None
    inputs: Inputs | None = None

    @cached_property
    def _intact(self) -> tuple[Solver, IntactForm]:
        solver = Solver(body_of(self.ship, self.loading))
        return solver, IntactForm(self.ship, solver, self.loading)

    @cached_property
    def _loading_omissions(self) -> list[str]:
        return list(loading_omissions(self.ship, self.loading))

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_intact"}

    def state(self, case: DamageCase) -> DamagedState:
        solver, form = self._intact
        return DamagedState(self.ship, self.loading, case, solver, stages_for(self.rules), form)

    def give_cautions(self, cases: Sequence[DamageCase]) -> None:
        """Warn once for all the cases, and refuse a loading that sinks the intact ship."""
        dry = self.state(DamageCase("", sealed={cases[0].rooms[0]: 0.0}))
        if self.rules and self.inputs is not None:
            dry.ruling(self.rules, self.inputs)
        for case in cases:
            for words in unassigned_in(self.ship, case):
                warn(words)
        if any(case.actions for case in cases):
            warn(ACTIONS)

    def __call__(self, case: DamageCase) -> CaseSummary:
        row = CaseSummary(case.name, case.rooms, "unsolved", passed=False if self.rules else None)
        try:
            row = self._summary(row, self.state(case))
        except MetacentreError as error:
            row = replace(row, remark=str(error))
        if self.rules is None:
            return replace(row, not_judged=(nothing_judged(self.ship),))
        return replace(row, verdict=verdict_words(row))

    def _summary(self, row: CaseSummary, state: DamagedState) -> CaseSummary:
        curve, rest = state.curve, state.rest
        if curve is None or rest is None:
            loss = state.loss
            return replace(row, outcome=loss.outcome, remark=loss.reason) if loss else row
        ruling = None
        if self.rules and self.inputs is not None:
            ruling = state.ruling(self.rules, self.inputs, quietly=True)
        max_gz, reach = least_reserve(ruling.sides if ruling else curve.sides())
        wet = curve.immersed(rest)
        row = replace(
            row,
            outcome="floats",
            heel=rest.heel,
            freeboard=curve.freeboard(rest),
            gm=curve.solver.rule_gm(rest),
            max_gz=max_gz,
            range=reach,
            remark=f"under water: {', '.join(wet)}" if wet else None,
            _slack=max_gz * reach,
            immersed_openings=tuple(wet),
        )
        if self.rules is None or ruling is None:
            return row
        omissions = [*state.omissions(self.rules, ruling.sides), *self._loading_omissions]
        verdict = ruling.verdict.adding(not_judged=omissions)
        row = replace(row, passed=verdict.passed, not_judged=verdict.not_judged)
        if not verdict.criteria:
            return row
        tightest = worst(verdict.criteria, relative=True)
        return replace(row, remark=tightest.name, _slack=slack(tightest, relative=True))


def slack_of(case: CaseSummary) -> float:
    """What ranks the cases: the least is the worst."""
    return case._slack
