"""Everything that a ship's rules ask of her, judged part by part."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from ...files.errors import recording
from ...files.notices import Notice, notice
from ...models import Loading, Ship
from ...models.loadings.loading import is_lightship
from ...models.ship import seagoing_loadings, service_loadings
from ...solver.outcomes import NoEquilibriumError
from ..damage_stability.summary import CaseSummary
from ..damage_stability.survey import Damages, Survey, survey_damages, survey_schedules
from ..intact.checking import check
from ..judging.figures import figure_omissions, omissions_among
from ..judging.runner import Runner
from ..judging.unread_figures import unread_in_assessment
from ..kg_limits.envelope import nearest_row
from ..kg_limits.index_basis import Index, index_of
from ..kg_limits.limit_results import LimitingKg
from ..kg_limits.limiting_curve import LimitingCurve
from ..parallel.batch import Progress
from ..regulations.index_coverage import Coverage
from ..regulations.schedule import Schedule, for_its_loadings_alone, ruled_schedules, ungenerated
from ..results import about, calculation
from ..rules.defaults import damage_rules_of, intact_rules, own_rules
from ..rules.inputs import meant_for
from ..rules.loader import Rules
from ..rules.rule_set import RuleSet
from ..rules.verdict import ByClauses, Criterion, Verdict, criterion, failure
from ..stability.upright import upright_conditions
from ..strength.still_water import strength
from .parts import Assessment, Failure, Governing, Part, Subject, assessment_of, governing_among

RULED_DAMAGES, OWN_DAMAGES = "the rules' damages", "the damage cases"
THE_CURVE, THE_INDEX = "the limiting KG", "the subdivision index"
_JUDGED_BY_LOADING = (
    *("limits.own-rules", "limits.faulty-loadings"),
    *("limits.loadings-over", "limits.loadings-too-low"),
)


@calculation
def assess(
    ship: Ship,
    loading: Loading | str | None = None,
    *,
    rules: Rules | None = None,
    damage_rules: Rules | None = None,
    inputs: Mapping[str, float] | None = None,
    cores: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Assessment:
    """Give one verdict on a ship: intact stability, strength, damage, index and limiting KG.

    This is the verdict of the stability booklet, with no PDF made.

    Args:
        ship: As from `load_ship`.
        loading: Judge only this `Loading`, or the ship's loading of this name, for one voyage.
            Any subdivision index is still worked out. By default, all of them.
        rules: The name of a built-in set, a rules file, or a list of these. By default, those that
            the ship file names. A loading with rules of its own keeps them.
        damage_rules: Likewise, for damage.
        inputs: Values that the rules ask for, by name.
        cores: How many to use. By default, all.
        scheduler: The address of a Dask scheduler, to run there instead.
        progress: A function that is told how many steps are done, and how many there are.

    Returns:
        An `Assessment`. Read `complete` as well as `passed`: `not_judged` says what was left out.

    Example:
        >>> verdict = assess(load_ship("tug"), "towing", cores=1)
        >>> verdict.passed, verdict.complete
        (True, True)
    """
    alone = None if loading is None else ship.loading(loading)
    assessor = assessor_of(
        ship,
        [alone] if alone else None,
        rules=rules,
        damage_rules=damage_rules,
        inputs=inputs,
        runner=Runner(cores, scheduler, progress),
        is_one_voyage=alone is not None,
    )
    return about(assessor.assessment(), ship, loading=alone.name if alone else None)


def assessor_of(
    ship: Ship,
    loadings: Iterable[Loading | str] | None = None,
    *,
    rules: Rules | None = None,
    damage_rules: Rules | None = None,
    inputs: Mapping[str, float] | None = None,
    runner: Runner | None = None,
    is_one_voyage: bool = False,
) -> "Assessor":
    """Choose the rules and the loadings for an assessment. By default they are the ship file's."""
    return Assessor(
        ship=ship,
        loadings=service_loadings(ship) if loadings is None else list(map(ship.loading, loadings)),
        rules=intact_rules(ship, rules),
        damage_rules=damage_rules_of(ship, damage_rules),
        inputs=inputs or {},
        runner=runner or Runner(),
        is_one_voyage=is_one_voyage,
        faulty_loadings=ship.faulty_loadings if loadings is None else {},
    )


@dataclass(frozen=True)
class Assessor:
    """A ship, the loadings to judge her in, and the rules to judge her by."""

    ship: Ship
    loadings: Sequence[Loading]
    rules: RuleSet
    damage_rules: RuleSet | None
    inputs: Mapping[str, float]
    runner: Runner
    is_one_voyage: bool
    """Whether the verdict is on these loadings alone, and asks for no other draught."""
    faulty_loadings: Mapping[str, str] = field(default_factory=dict)

    def assessment(self) -> Assessment:
        """Judge everything."""
        has_index = self.ship.subdivision and (self.seagoing or not self.is_one_voyage)
        of_the_index: list[Part] = []  # it comes last, but the limiting KG rests on it

        def index(runner: Runner) -> list[Part]:
            of_the_index.extend([self._of_the_index(runner)] if has_index else [])
            return []

        def limits(runner: Runner) -> list[Part]:
            return self._of_the_limits(runner, of_the_index[0].result if of_the_index else None)

        rows = 1 if self.is_one_voyage else 3
        stages: list[tuple[Callable[[Runner], Iterable[Part]], float]] = [
            (lambda _: self._of_the_loadings(), len(self.loadings) + 1),
            (index, 15 if has_index else 0),
            (limits, rows * (20 if self.damage_rules else 4)),
            (self._of_the_rules_damages, 10 * len(self.schedules)),
            (self._of_the_ships_damages, 2 if self.ship.damage_cases else 0),
        ]
        parts, done, whole = [], 0.0, sum(work for _, work in stages)
        for stage, work in stages:
            runner = self.runner.part(done / whole, work / whole)
            parts += stage(runner)
            done += work
            if runner.progress:
                runner.progress(1, 1)
        return assessment_of([*parts, *of_the_index, *self._of_what_is_unread()])

    def first_look(self) -> Assessment:
        """Judge only the intact ship, which is quick. It can fail, but is never complete."""
        waiting = Part("limiting KG", None, omissions=(notice("assessment.not-yet-judged"),))
        return assessment_of([*self._of_the_loadings(), waiting])

    def rules_for(self, loading: Loading) -> RuleSet:
        """Return a loading's own intact rules, or else the ship's."""
        return own_rules(self.ship, loading) or self.rules

    def inputs_for(self, rules: RuleSet) -> dict[str, float]:
        """Return the inputs that were given, less those that are meant for other rules in use."""
        in_use = [self.rules, self.damage_rules, *map(self.rules_for, self.loadings)]
        return meant_for(rules, self.inputs, filter(None, in_use))

    @cached_property
    def seagoing(self) -> list[Loading]:
        """The loadings to damage. The bare lightship is one only if the ship has no other."""
        at_sea = [loading for loading in self.loadings if loading.where == "sea"]
        return [loading for loading in at_sea if not _is_bare(loading)] or at_sea

    @cached_property
    def schedules(self) -> list[Schedule]:
        """The damages that the rules ask for, with the loadings to judge them in."""
        if not (self.damage_rules and self.ship.compartments and self.seagoing):
            return []
        schedules = ruled_schedules(self.ship, self.damage_rules, self.seagoing)
        return list(map(for_its_loadings_alone, schedules)) if self.is_one_voyage else schedules

    @cached_property
    def ship_in_service(self) -> Ship:
        """The ship with her own loadings in service and ours, which the limiting KG holds for."""
        loadings = {
            loading.name: loading for loading in (*service_loadings(self.ship), *self.loadings)
        }
        return replace(self.ship, loadings=loadings, launch=None, side_launch=None)

    @cached_property
    def under_the_curve(self) -> list[Loading]:
        """The loadings whose tanks and inputs the limiting KG holds for."""
        return [loading for loading in seagoing_loadings(self.ship_in_service) if not loading.rules]

    def _of_the_loadings(self) -> Iterator[Part]:
        """Judge each loading's intact stability, and its strength if the ship has limits."""
        ship = self.ship
        for loading in self.loadings:
            rules, name = self.rules_for(loading), loading.name
            with recording():
                try:
                    intact = check(ship, loading, rules, inputs=self.inputs_for(rules))
                except NoEquilibriumError as loss:
                    yield _lost("intact stability", name, rules.name, name, loss)
                    continue
                part = _judged("intact stability", name, rules.name, name, intact)
            yield part
            if intact.floating and ship.strength_limits:
                with recording():
                    part = _judged(
                        "strength", name, "strength limits", name, strength(ship, loading)
                    )
                yield part
        for name, fault in self.faulty_loadings.items():
            omission = notice("assessment.faulty-loading", loading=name, fault=fault)
            yield Part("intact stability", name, omissions=(omission,))
        if not self.loadings:
            yield Part("intact stability", None, omissions=(notice("assessment.no-loadings"),))

    def _of_the_limits(self, runner: Runner, index: Index | None) -> list[Part]:
        """Hold each loading against the limiting curve, or against the GM that an index assumes."""
        curve = replace(self._curve(runner), index=index)
        uprights = upright_conditions(self.ship_in_service, self.under_the_curve)
        draughts = [round(at.draught, 3) for at in uprights if at.loading in self.loadings]
        if self.is_one_voyage and not draughts:
            return list(self._against_the_limits(None))
        with recording():
            limits = curve.at(draughts) if self.is_one_voyage else curve.whole()
            omissions = (left for left in limits.omissions if left.code not in _JUDGED_BY_LOADING)
            parts = list(self._against_the_limits(limits))
            whole = Part(
                subject="limiting KG",
                loading=None,
                rules=limits.rules,
                passed=all(part.passed for part in parts),
                touches=THE_CURVE,
                result=limits,
                omissions=tuple(omissions),
                clauses=limits.clauses,
            )
            return [about(whole, None), *parts]

    def _against_the_limits(self, limits: LimitingKg | None) -> Iterator[Part]:
        ship, plan = self.ship, self.ship.subdivision
        tabled = {limit.loading: limit for limit in limits.loadings} if limits is not None else {}
        coverage = Coverage(ship, plan) if plan else None
        for upright in upright_conditions(ship, self.loadings):
            name, set_by = upright.loading.name, None
            if limits is not None and (limit := tabled.get(name)):
                allowed = math.nan if limit.allowed_kg is None else limit.allowed_kg
                judged = criterion(
                    "KG under the limiting curve", "", "m", limit.kg, at_most=allowed
                )
                set_by = nearest_row(limits.rows, limit.draught).governing
                rules, judged = limits.rules, replace(judged, passed=limit.is_under)
            elif coverage and upright.loading.rules and upright.loading.where == "sea":
                # With rules of its own it has no limiting KG, but the index still binds it.
                least = coverage.least_gm(upright.draught) or math.nan
                judged = criterion("GM that the index assumes", "", "m", upright.gm, at_least=least)
                rules = "SOLAS II-1/5-1"
            else:
                continue
            outside = coverage.outside(upright.draught, upright.trim) if coverage else ()
            verdict = Verdict(rules, judged.passed, (), (judged,), omissions=tuple(outside))
            with recording():
                part = _judged("limiting KG", name, rules, name, verdict, set_by)
            yield part

    def _curve(self, runner: Runner) -> LimitingCurve:
        damaged = self.damage_rules if self.ship.damage_cases or self.schedules else None
        in_use = [self.rules, *([damaged] if damaged else [])]
        inputs = {key: value for rules in in_use for key, value in self.inputs_for(rules).items()}
        return LimitingCurve(
            self.ship_in_service, self.rules, damaged, inputs, runner, is_brief=True
        )

    def _of_the_rules_damages(self, runner: Runner) -> list[Part]:
        """Judge every damage that the rules ask for, and name any rules whose own are not made."""
        parts = []
        for schedule in self.schedules:
            rules = schedule.rules
            with recording():
                try:
                    survey = survey_schedules([schedule], self.inputs_for(rules), runner)
                except NoEquilibriumError as loss:
                    parts.append(_lost("damage", None, rules.name, RULED_DAMAGES, loss))
                else:
                    parts += self._of_a_survey(survey, RULED_DAMAGES, schedule.omissions)
        if self.damage_rules and self.seagoing:
            made = [schedule._replace(omissions=()) for schedule in self.schedules]
            if omissions := tuple(ungenerated(self.damage_rules, made)):
                rules = self.damage_rules.name
                parts.append(Part("damage", None, rules, touches=OWN_DAMAGES, omissions=omissions))
        return parts

    def _of_the_ships_damages(self, runner: Runner) -> list[Part]:
        """Judge the ship file's own cases, in each loading that floats."""
        ship, rules = self.ship, self.damage_rules
        cases, inputs = list(ship.damage_cases.values()), rules and self.inputs_for(rules)
        floating = [upright.loading for upright in upright_conditions(ship, self.seagoing)]
        if not (cases and floating):
            return []
        with recording():
            damages = [Damages(ship, loading, cases, rules, inputs) for loading in floating]
            survey = survey_damages(damages, (), runner)
            is_for_information = rules is None and ship.subdivision is not None
            if is_for_information:  # the index stands for them
                rows = tuple(replace(row, omissions=()) for row in survey.cases)
                survey = replace(survey, cases=rows, omissions=())
            return self._of_a_survey(survey, OWN_DAMAGES, ())

    def _of_a_survey(self, survey: Survey, touches: str, omissions: Iterable[Notice]) -> list[Part]:
        """Make a part for each loading of a survey. `omissions` hold for all of them."""
        parts = []
        for loading in survey.loadings:
            rows = [row for row in survey.cases if row.loading == loading]
            failing = [row for row in rows if row.passed is False]
            of_rows = (omission for row in rows for omission in row.omissions)
            # A regulation that makes a loading of its own makes it from hers.
            stated = [given for given in self.seagoing if given.name == loading] or self.seagoing
            cases = self.ship.damage_cases.values() if touches == OWN_DAMAGES else ()
            of_figures = figure_omissions(self.ship, stated, inputs=self.inputs, cases=cases)
            part = Part(
                subject="damage",
                loading=loading,
                rules=survey.rules,
                passed=not failing if survey.rules else None,
                governing=_governing_case(rows) if survey.rules else None,
                failures=tuple(
                    Failure(f"{row.case} in {loading}", (_cause(row),)) for row in failing
                ),
                touches=touches,
                result=survey,
                omissions=tuple(dict.fromkeys([*of_figures, *of_rows, *omissions])),
                clauses=survey.clauses,
            )
            parts.append(about(part, None))
        return parts

    def _of_what_is_unread(self) -> list[Part]:
        """Make a part for what the ship states and none of the others reads, if there is any."""
        in_use = [self.rules, self.damage_rules, *map(self.rules_for, self.loadings)]
        unread = omissions_among(unread_in_assessment(self.ship, list(filter(None, in_use))))
        return (
            [Part("damage", None, touches=RULED_DAMAGES, omissions=tuple(unread))] if unread else []
        )

    def _of_the_index(self, runner: Runner) -> Part:
        subject, rules = "subdivision index", "SOLAS II-1"
        with recording():
            index = index_of(self.ship, runner, for_every_loading=not self.is_one_voyage)
            if isinstance(index, NoEquilibriumError):
                return _lost(subject, None, rules, THE_INDEX, index)
            return _judged(subject, None, rules, THE_INDEX, index)


def _judged(
    subject: Subject,
    loading: str | None,
    rules: str,
    touches: str,
    result: Any,
    set_by: str | None = None,
) -> Part:
    """Make a part of a result that has criteria, with the warnings that are being recorded."""
    criteria: Sequence[Criterion] = result.criteria
    least, causes = governing_among(criteria), tuple(c.name for c in criteria if not c.passed)
    part = Part(
        subject=subject,
        loading=loading,
        rules=rules,
        passed=result.passed,
        governing=Governing(subject, loading, None, least, set_by) if least else None,
        failures=(Failure(touches, causes),) if result.passed is False else (),
        touches=touches,
        result=result,
        omissions=result.omissions,
        clauses=result.clauses if isinstance(result, ByClauses) else (),
    )
    return about(part, None)


def _lost(
    subject: Subject, loading: str | None, rules: str, touches: str, loss: NoEquilibriumError
) -> Part:
    """Make the part for a ship that cannot float. That is a finding, and not an error."""
    governing = Governing(subject, loading, None, failure("The ship stays afloat"))
    failures = (Failure(touches, (f"the ship {loss.outcome}",)),)
    return Part(subject, loading, rules, False, governing, failures, touches, loss)


def _governing_case(rows: Sequence[CaseSummary]) -> Governing | None:
    """Find what governs among a loading's damages, of which the worst comes first."""
    worst = rows[0]
    if worst.outcome != "floats":
        name = "The case can be solved" if worst.outcome == "unsolved" else "The ship stays afloat"
        return Governing("damage", worst.loading, worst.case, failure(name))
    least = governing_among(judged for row in rows for judged in row.criteria)
    row = next((row for row in rows if least in row.criteria), None)
    return Governing("damage", row.loading, row.case, least) if row is not None and least else None


def _cause(row: CaseSummary) -> str:
    if row.outcome == "floats":
        return row.remark or ""
    return "it could not be solved" if row.outcome == "unsolved" else f"the ship {row.outcome}"


def _is_bare(loading: Loading) -> bool:
    """Tell whether a loading is the lightship and nothing more."""
    carries = any(tank.fill for tank in loading.tanks) or loading.bulk
    return all(map(is_lightship, loading.weights)) and not carries
