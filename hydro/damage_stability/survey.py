"""Many damage cases at once, with the worst first."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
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
from ..intact.service import at_sea
from ..parallel.batch import Progress, mapped
from ..quantities import SIDES, Quantity
from ..solver.assembly import body_of
from ..solver.outcomes import Outcome
from ..solver.solver import Solver
from ..stability.judged_curve import least_reserve
from .omissions import actions_words, extent_omissions, nothing_judged, unassigned_in
from .ruling import omissions_of, ruling_on
from .schedule import Schedule, schedules_of, with_only
from .state import DamagedState, stages_for

_ON_ALL_CORES = partial(mapped, cores=None)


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
    number: Annotated[int, Quantity("No.", "", 0)] = 0
    loading: Annotated[str, Quantity("Loading")] = ""
    margin: Annotated[float | None, Quantity("Margin", "", 3)] = None
    """Of its tightest criterion: as a share of the limit, or in its own unit if the limit is 0."""
    extent: Annotated[tuple[float, ...] | None, Quantity("Extent", "m", 2)] = None
    """x0, x1, y0, y1, z0, z1."""
    spreads_to: Annotated[tuple[str, ...], Quantity("Spreads to")] = ()


@dataclass(frozen=True)
class Survey(Judged):
    """What `survey` returns: the `cases` with the worst first, and how many are lost or fail.

    `passed` is None without rules. `opened` makes a case ready for `damage`.
    """

    rules: Annotated[str | None, Quantity("Rules")]
    count: Annotated[int, Quantity("Cases", "", 0)]
    lost: Annotated[int, Quantity("Lost", "", 0)]
    failed: Annotated[int | None, Quantity("Failing the rules", "", 0)]
    passed: bool | None
    cases: tuple[CaseSummary, ...]
    loadings: Annotated[tuple[str, ...], Quantity("Loadings")] = ()
    worst_case: Annotated[str | None, Quantity("The worst case")] = None
    worst_loading: Annotated[str | None, Quantity("In the loading")] = None
    worst_compartments: Annotated[tuple[str, ...], Quantity("It floods")] = ()
    _tasks: tuple[tuple["Surveyor", DamageCase], ...] = field(default=(), repr=False, compare=False)

    def opened(self, number: int) -> tuple[Ship, Loading, DamageCase]:
        """A case as `damage` and `view` take it, with the permeabilities that it was judged by."""
        if not 1 <= number <= len(self.cases):
            raise MetacentreError(f"There is no case {number}. They run from 1 to {self.count}.")
        surveyor, case = self._tasks[number - 1]
        return surveyor.ship, surveyor.loading, case


def survey(
    ship: Ship,
    loading: Loading | str | None = None,
    *,
    adjacent: int | None = None,
    generate: Rules | None = None,
    progressive: bool = False,
    rules: Rules | None = None,
    inputs: Mapping[str, float] | None = None,
    cores: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Survey:
    """Solve many damage cases, and list them with the worst first.

    Args:
        ship: As from `load_ship`.
        loading: A `Loading`, or the name of one of the ship's. By default, its first, or with
            `generate`, all that those rules cover.
        adjacent: Flood every group of up to this many neighbouring compartments. By default, the
            cases are the ship file's.
        generate: Or else make every damage that these rules ask for, and judge it by them:
            "solas-90", "marpol-28", "load-lines-27", "solas-8", or a set that includes one.
        progressive: Let the water through every opening that it reaches.
        rules: The name of a built-in set, a rules file, or a list of these. Without them or
            `generate`, nothing is judged.
        inputs: Values that the rules ask for, by name.
        cores: How many to use. By default, all.
        scheduler: The address of a Dask scheduler, to run there instead.
        progress: A function that is told how many steps are done, and how many there are.

    Returns:
        A `Survey`, with one row for each case in each loading.

    Example:
        >>> found = survey(load_ship("tanker"), generate="marpol-28", cores=1)
        >>> found.passed, found.complete, found.loadings
        (True, True, ('loaded departure', 'loaded arrival'))
    """
    rule_set = load_rules(rules, "damaged") if rules else None
    work = partial(mapped, progress=progress, cores=cores, scheduler=scheduler)
    if generate:
        if adjacent is not None:
            raise MetacentreError("Give --generate or --adjacent, not both.")
        alone = None if loading is None else ship.loading(loading)
        schedules = _schedules(ship, load_rules(generate, "damaged"), rule_set, alone)
        return survey_of(schedules, inputs, progressive, work)
    cases, loading = _own_cases(ship, adjacent), ship.loading(loading)
    given = inputs_of(rule_set, ship, inputs, loading) if rule_set else None
    surveyor = Surveyor(ship, loading, rule_set, given, progressive)
    return _surveyed([(surveyor, cases)], [*extent_omissions(rule_set)] if rule_set else [], work)


def survey_of(
    schedules: Sequence[Schedule],
    inputs: Mapping[str, float] | None,
    is_progressive: bool = False,
    work: Callable[..., list[CaseSummary]] = _ON_ALL_CORES,
) -> Survey:
    known = {name for schedule in schedules for name in schedule.rules.inputs}
    runs = []
    for rules, _, cases, trials, _ in schedules:
        own = {k: v for k, v in (inputs or {}).items() if k in rules.inputs or k not in known}
        if schedules[1:]:
            cases = [replace(case, name=f"{rules.name}: {case.name}") for case in cases]
        for ship, loading in trials:
            given = inputs_of(rules, ship, own, loading)
            runs.append((Surveyor(ship, loading, rules, given, is_progressive), cases))
    return _surveyed(runs, [words for one in schedules for words in one.not_judged], work)


def _own_cases(ship: Ship, adjacent: int | None) -> list[DamageCase]:
    if adjacent is None:
        cases = list(ship.damage_cases.values())
    elif adjacent in (1, 2, 3):
        cases = [DamageCase(" + ".join(group), group) for group in adjacent_groups(ship, adjacent)]
    else:
        raise ShipError("Give groups of 1, 2 or 3 adjacent compartments.")
    if not cases:
        raise ShipError(
            f"{ship.name} has nothing to survey. Add [[compartment]] tables, and then [[damage]] "
            "tables, --adjacent 1 or --generate."
        )
    return cases


def _schedules(
    ship: Ship, generated: RuleSet, judged_by: RuleSet | None, alone: Loading | None
) -> list[Schedule]:
    for part in generated.parts or [generated]:
        if not part.extents:
            raise MetacentreError(
                f'The rules "{part.name}" have no extents of damage. Give --generate solas-90, '
                "marpol-28, load-lines-27 or solas-8, and these with --rules."
            )
    found = schedules_of(ship, generated, [alone] if alone and not at_sea(ship) else None)
    found = [with_only(one, alone) for one in found] if alone else found
    if judged_by is None:
        return found
    rest = replace(judged_by, extents=tuple({*judged_by.extents} - {*generated.extents}))
    omissions = [*extent_omissions(rest)]
    for one in found:
        if not all(table in judged_by.criteria for table in one.rules.criteria):
            omissions.append(
                f"The criteria of {one.rules.name}. Leave out --rules, or add it there."
            )
    return [
        one._replace(rules=judged_by, not_judged=[*one.not_judged, *omissions]) for one in found
    ]


def _surveyed(
    runs: Sequence[tuple["Surveyor", Sequence[DamageCase]]],
    omissions: Sequence[str],
    work: Callable[..., list[CaseSummary]],
) -> Survey:
    for surveyor, cases in runs:
        surveyor.give_cautions(cases)
    tasks = [(number, case) for number, (_, cases) in enumerate(runs) for case in cases]
    surveyors = [surveyor for surveyor, _ in runs]
    found = zip(work(partial(_summed_up, surveyors), tasks), tasks, strict=True)
    ranked = sorted(found, key=lambda pair: _badness(pair[0]))
    rows = [replace(row, number=number) for number, (row, _) in enumerate(ranked, 1)]
    names = [one.rules.name for one in surveyors if one.rules]
    failed = sum(not row.passed for row in rows) if names else None
    by_case: dict[str, list[str]] = {}
    for row in (row for row in rows if row.not_judged or row.outcome == "floats"):
        by_case.setdefault(row.case, []).extend(row.not_judged)
    return Survey(
        "; ".join(dict.fromkeys(names)) or None,
        len(rows),
        sum(row.outcome != "floats" for row in rows),
        failed,
        None if failed is None else not failed,
        tuple(rows),
        tuple(dict.fromkeys(one.loading.name for one in surveyors)),
        rows[0].case,
        rows[0].loading,
        rows[0].compartments,
        tuple((surveyors[number], case) for _, (number, case) in ranked),
        not_judged=tuple(dict.fromkeys([*gathered(by_case), *omissions])),
    )


def _summed_up(surveyors: Sequence["Surveyor"], task: tuple[int, DamageCase]) -> CaseSummary:
    return surveyors[task[0]](task[1])


def _badness(row: CaseSummary) -> tuple[bool, float, float]:
    """Among equal margins, as those of an s of 1 are, the least reserve comes first."""
    return bool(row.passed), round(row._slack, 9), round((row.max_gz or 0) * (row.range or 0), 9)


@dataclass
class Surveyor:
    """Sums up one case after another, for one loading."""

    ship: Ship
    loading: Loading
    rules: RuleSet | None = None
    inputs: Inputs | None = None
    is_progressive: bool = False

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
        given = self.ship, self.loading, case, solver, stages_for(self.rules), form
        return DamagedState(*given, is_progressive=self.is_progressive)

    def give_cautions(self, cases: Sequence[DamageCase]) -> None:
        """Warn once for all the cases, and refuse a loading that sinks the intact ship."""
        dry = self.state(DamageCase("", sealed={cases[0].rooms[0]: 0.0}))
        if self.rules and self.inputs is not None:
            ruling_on(dry, self.rules, self.inputs)
        for words in dict.fromkeys(one for c in cases for one in unassigned_in(self.ship, c)):
            warn(words)
        if any(case.actions for case in cases):
            warn(actions_words(self.is_progressive))

    def __call__(self, case: DamageCase) -> CaseSummary:
        row = CaseSummary(case.name, case.rooms, "unsolved", passed=False if self.rules else None)
        row = replace(row, loading=self.loading.name, extent=tuple(case.extent or ()) or None)
        try:
            row = self._summary(row, self.state(case))
        except MetacentreError as error:
            row = replace(row, remark=str(error))
        if self.rules is None:
            return replace(row, not_judged=(nothing_judged(self.ship),))
        return replace(row, verdict=verdict_words(row))

    def _summary(self, row: CaseSummary, state: DamagedState) -> CaseSummary:
        curve, rest = state.curve, state.rest
        row = replace(row, spreads_to=state.rooms[len(state.case.rooms) :])
        if curve is None or rest is None:
            loss = state.loss
            return replace(row, outcome=loss.outcome, remark=loss.reason) if loss else row
        ruling = None
        if self.rules and self.inputs is not None:
            ruling = ruling_on(state, self.rules, self.inputs, quietly=True)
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
        omissions = [*omissions_of(state, self.rules, ruling.sides), *self._loading_omissions]
        verdict = ruling.verdict.adding(not_judged=omissions)
        row = replace(row, passed=verdict.passed, not_judged=verdict.not_judged)
        if not verdict.criteria:
            return row
        tightest = worst(verdict.criteria, relative=True)
        least = slack(tightest, relative=True)
        margin = least if math.isfinite(least) else None
        return replace(row, remark=tightest.name, margin=margin, _slack=least)


def slack_of(case: CaseSummary) -> float:
    """What ranks the cases: the least is the worst."""
    return case._slack
