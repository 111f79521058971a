"""The search for the greatest KG that passes, at one draught, in every condition of service."""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache, partial
from itertools import product
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ...files.notices import Notice
from ...models import DamageCase, Ship
from ...models.afloat.waterline import sea_at
from ...solver.numerics import zero_of
from ..judging.judge import judge
from ..judging.judgement import Judgement
from ..judging.runner import without_mirror_images
from ..regulations.schedule import Schedule
from ..rules.clauses import Clause, merged
from ..rules.inputs import Inputs, inputs_of
from ..rules.intact_form import IntactForm, form_of
from ..rules.rule_set import RuleSet, stages_for
from ..rules.verdict import Criterion, slack, tightest
from ..stability.upright import upright_conditions
from ..states.scenario import DamageScenario, Scenario
from ..tables.hydrostatics import centres_of
from .dips import Dip, bottom_of, lowest_among, spaced_between
from .failing_band import HEIGHTS, Band, Margin, failing_band, heights_under, rises, widest
from .service import Service

_TRIALS, _SCANNED, _WITHIN = 9, 7, 2e-5
_PASSES = 6  # through all conditions, to find a KG that they pass together
_CONTENDERS = 3  # damages with the least margins, which are followed more closely
_FINE_TRIM, _FINEST_TRIM = 0.00125, 0.0002  # of the length
INTACT, RULED = "the intact ship", "the rules' damages"
Tried = TypeVar("Tried")


class Bound(NamedTuple):
    """The limit that one criterion or one damage sets, and in which condition of service."""

    name: str
    kg: float  # infinite where it sets no limit, and minus infinite where no KG passes
    service: Service
    remark: str | None = None
    band: Band | None = None  # of KGs that fail although they are lower


class Bounds(NamedTuple):
    """What one search finds, and the account of every verdict at its limit."""

    bounds: Sequence[Bound]
    omissions: Mapping[str, Sequence[Notice]]
    """By the subject that they touch."""
    clauses: Sequence[Clause]
    contenders: Sequence[str] = ()
    """The names of the damages that govern, or come nearest to it."""
    is_by_a_stage: bool = False
    """Whether the limit is set on the way to the final state, or with water on deck."""


class Condition(NamedTuple):
    """A condition of service, intact or with one damage."""

    service: Service
    case: DamageCase | None = None

    def trimmed(self, trim: float) -> "Condition":
        return Condition(replace(self.service, trim=trim), self.case)


class _Outcome(NamedTuple):
    """What is kept of one judgement."""

    margin: float
    omissions: Sequence[Notice]
    clauses: Sequence[Clause]


class _Confirmed(NamedTuple):
    """A KG at which all conditions pass, the one that lowered it if any did, and their outcomes."""

    kg: float
    lowered_by: Condition | None
    outcomes: Sequence[tuple[Condition, _Outcome]]


@dataclass(frozen=True)
class Search:
    """A search at one draught. Calling it gives its `Bounds`."""

    ship: Ship
    rules: RuleSet
    inputs: Mapping[str, float]
    draught: float
    services: Sequence[Service]

    def __call__(self) -> Bounds:
        raise NotImplementedError

    @cached_property
    def conditions(self) -> list[Condition]:
        """All that its limit must hold in."""
        raise NotImplementedError

    def subject_of(self, condition: Condition) -> str:
        """Name what a condition's omissions are said to touch."""
        return INTACT

    def judged(
        self, condition: Condition, kg: float, rules: RuleSet | None = None, ample: float = 1.0
    ) -> Judgement:
        """Judge the ship at one KG, by all or part of the rules, up to an `ample` margin."""
        (service, case), rules = condition, rules or self.rules
        form, inputs = self._afloat(service, kg)
        scenario = Scenario(self.ship, form.loading)
        if case is not None:
            scenario = DamageScenario(self.ship, form.loading, case, stages_for(rules))
        return judge(scenario, rules, inputs, form, ample)

    def margin(self, condition: Condition, kg: float, ample: float = 1.0) -> float:
        """Return the least margin of a condition at one KG, which is positive just if it passes."""
        return _margin(self.judged(condition, kg, ample=ample).criteria)

    def fails(self, condition: Condition, kg: float) -> bool:
        return self.margin(condition, kg, 0.0) < 0

    @cached_property
    def _afloat(self) -> Callable[[Service, float], tuple[IntactForm, Inputs]]:
        """It floats the intact ship in a condition of service at a KG, once for all its damages."""

        @lru_cache(maxsize=32)
        def afloat(service: Service, kg: float) -> tuple[IntactForm, Inputs]:
            given = {**service.inputs, **self.inputs}
            given = {key: given[key] for key in given if key in self.rules.inputs}
            form = form_of(self.ship, service.loading(self.ship, self.draught, kg))
            return form, inputs_of(self.rules, self.ship, given)

        return afloat

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_afloat"}

    def under(self, ceiling: float) -> Bounds:
        """Confirm that a KG passes, with one judgement each. Only if not is there a bound."""
        kg, lowered_by, outcomes = self._confirmed(self.conditions, ceiling)
        if lowered_by is None:
            return self._accounted([], outcomes)
        return self._accounted([Bound(_name_of(lowered_by), kg, lowered_by.service)], outcomes)

    def fails_at(self, kgs: Iterable[float]) -> bool:
        """Tell whether any condition fails at any of these KGs."""
        return any(self.fails(*pair) for pair in product(self.conditions, kgs))

    def has_band_at(self, kgs: Sequence[float]) -> bool:
        """Look quickly among some rising KGs under the limit for one that fails."""
        return any(self.fails(*pair) for pair in product(self._for_bands, kgs))

    @cached_property
    def trials(self) -> list[float]:
        """Rising KGs between which a limit is sought: from the keel to far over M."""
        km, keel = km_at(self.ship, self.draught, 0.0), self.ship.keel
        depth = float(self.ship.hull.bounds[1, 2]) - keel
        return [*np.linspace(keel, km, _TRIALS).tolist(), km + 0.1 * depth, km + depth]

    @property
    def _likely_kg(self) -> float:
        return self.trials[_TRIALS // 2]

    @property
    def _trims(self) -> tuple[float, float]:
        trims = [service.trim for service in self.services]
        return min(trims), max(trims)

    @property
    def _for_bands(self) -> list[Condition]:
        """The conditions at the two ends of the range of trim."""
        return [each for each in self.conditions if each.service.trim in self._trims]

    def _confirmed(
        self, conditions: Sequence[Condition], limit: float, ranks: bool = False
    ) -> _Confirmed:
        """Lower a limit until all conditions pass at it together: some ask for a least KG too.

        If it `ranks` them, the margins of the closest few damages are exact.
        """
        least_margins: dict[float, dict[str, float]] = defaultdict(dict)

        @cache
        def outcome(index: int, kg: float) -> _Outcome:
            name, margins = _name_of(conditions[index]), least_margins[kg]
            closest = heapq.nsmallest(_CONTENDERS, [*margins.values(), *[1.0] * _CONTENDERS])
            judgement = self.judged(conditions[index], kg, ample=closest[-1] if ranks else 0.0)
            margin = _margin(judgement.criteria)
            if ranks and margin < margins.get(name, closest[-1]):
                margins[name] = margin
            return _Outcome(margin, judgement.omissions, judgement.clauses)

        def margin(index: int, kg: float, ample: float) -> float:
            return self.margin(conditions[index], kg) if ample else outcome(index, kg).margin

        indices, lowered_by = range(len(conditions)), None
        for _ in range(_PASSES):
            if limit == -math.inf:
                break
            trials = _up_to(limit, self.trials) if limit < math.inf else self.trials
            lower, index = _least(indices, margin, trials)
            if lower == math.inf:
                kg = limit if limit < math.inf else self._likely_kg
                outcomes = [(conditions[index], outcome(index, kg)) for index in indices]
                return _Confirmed(limit, lowered_by, outcomes)
            limit, lowered_by = lower, conditions[index]
        return _Confirmed(-math.inf, lowered_by, [(conditions[0], outcome(0, self._likely_kg))])

    def _tightest_over(self, condition: Condition, limit: float) -> str | None:
        """Name the criterion that a condition fails first as G rises over its limit."""
        kg = limit + 10 * _WITHIN if math.isfinite(limit) else self._likely_kg
        criteria = self.judged(condition, kg).criteria
        return tightest(criteria).name if criteria else None

    def _across_the_trims(self, confirmed: _Confirmed, closest: Sequence[Condition]) -> _Confirmed:
        """Follow some conditions finely across the range of trim, and take the lowest dip."""
        length = self.ship.fore_perpendicular - self.ship.aft_perpendicular
        (least, most), dips, limit = self._trims, [], confirmed.kg
        step = min(_FINE_TRIM * length, (most - least) / 2)
        if not math.isfinite(limit) or most - least <= _FINEST_TRIM * length:
            return confirmed
        for condition in closest:
            limit_under = partial(self._limit_at_trim, condition)
            dip = Dip(condition.service.trim, limit)
            dip = lowest_among(limit_under, spaced_between(least, most, step), dip)
            if condition is closest[0] or dip.limit < limit:
                dip = bottom_of(limit_under, dip, (least, most), step, _FINEST_TRIM * length)
            if dip.limit < limit:
                dips, limit = [condition.trimmed(dip.place), *dips], dip.limit
        if not dips:
            return confirmed
        # A dip lies too little under the limit for all the others to be judged again.
        kg, lowered_by, outcomes = self._confirmed(dips, limit)
        return _Confirmed(kg, lowered_by or dips[0], [*confirmed.outcomes, *outcomes])

    def _limit_at_trim(self, condition: Condition, trim: float, ceiling: float) -> float:
        trimmed = condition.trimmed(trim)
        if not trimmed.service.can_float_at(self.ship, self.draught):
            return math.inf
        return _least([trimmed], self.margin, _up_to(ceiling, self.trials))[0]

    def _accounted(
        self, bounds: Sequence[Bound], outcomes: Sequence[tuple[Condition, _Outcome]]
    ) -> Bounds:
        """Put the omissions and the clauses of every condition beside the bounds."""
        omissions: dict[str, dict[Notice, None]] = defaultdict(dict)
        for condition, outcome in outcomes:
            omissions[self.subject_of(condition)] |= dict.fromkeys(outcome.omissions)
        clauses = merged(outcome.clauses for _, outcome in outcomes)
        return Bounds(bounds, {subject: list(left) for subject, left in omissions.items()}, clauses)


@dataclass(frozen=True)
class IntactSearch(Search):
    """Finds the limit of each intact criterion."""

    seldom_governing: Sequence[Service] = ()
    """Further conditions, which are tried only at the limit."""
    ceiling: float | None = None
    """With one, only the least of the limits is sought, and only under that."""

    @cached_property
    def conditions(self) -> list[Condition]:
        return [Condition(service) for service in (*self.services, *self.seldom_governing)]

    def __call__(self) -> Bounds:
        trials = self.trials
        criteria_at = cache(lambda service, kg: self.judged(Condition(service), kg).criteria)

        @cache
        def only(name: str) -> RuleSet:
            tables = tuple(table for table in self.rules.criteria if table.name == name)
            return replace(self.rules, criteria=tables)

        def among_all(name: str, service: Service, kg: float, _: float = 1.0) -> float:
            return _margin(judged for judged in criteria_at(service, kg) if judged.name == name)

        def alone(name: str, service: Service, kg: float, ample: float = 1.0) -> float:
            if kg in trials:  # every criterion is asked for there
                return among_all(name, service, kg)
            judgement = self.judged(Condition(service), kg, only(name), ample)
            return _margin(judged for judged in judgement.criteria if judged.name == name)

        names = dict.fromkeys(table.name for table in self.rules.criteria)
        ceiling = math.inf if self.ceiling is None else self.ceiling
        if self.ceiling is None:
            limits = (_least(self.services, partial(alone, name), trials) for name in names)
            bounds = [Bound(name, *limit) for name, limit in zip(names, limits, strict=True)]
        else:
            tried = _up_to(ceiling, trials) if ceiling < trials[-1] else trials
            pairs = list(product(names, self.services))
            kg, (governing, service) = _least(
                pairs, lambda pair, kg, _: among_all(*pair, kg), tried
            )
            bounds = [Bound(name, kg if name == governing else math.inf, service) for name in names]
        least = min(bounds, key=lambda bound: bound.kg)
        confirmed = self._confirmed(self.conditions, min(ceiling, least.kg))
        governing = confirmed.lowered_by or Condition(least.service)
        limit, lowered_by, outcomes = self._across_the_trims(confirmed, [governing])
        if lowered_by:
            failing = self._tightest_over(lowered_by, limit) or least.name
            lowered = Bound(failing, limit, lowered_by.service)
            bounds = [lowered if bound.name == failing else bound for bound in bounds]
            bounds += [] if failing in names else [lowered]
        if not math.isfinite(limit):
            return self._accounted(bounds, outcomes)
        keel = self.ship.keel
        scanned = heights_under(keel, limit, _SCANNED)

        def band_of(name: str) -> Band | None:
            kinds = (condition.service for condition in self._for_bands)
            if not any(rises(partial(among_all, name, service), scanned) for service in kinds):
                return None
            margins = (cache(partial(alone, name, service)) for service in self.services)
            return widest(failing_band(margin, keel, limit) for margin in margins)

        return self._accounted(
            [each._replace(band=band_of(each.name)) for each in bounds], outcomes
        )

    @property
    def _for_bands(self) -> list[Condition]:
        """Trim and tanks hardly change which criteria can fail lower down."""
        kinds = (service.in_place_of(self.services[0]) for service in self.services)
        return list(map(Condition, dict.fromkeys(kinds)))


@dataclass(frozen=True)
class DamageSearch(Search):
    """Finds the least limit that any of some damages sets."""

    cases: Sequence[DamageCase] = ()
    are_generated: bool = False
    likely: Collection[str] = ()
    """The names of the damages that govern nearby. The others are tried only at their limit."""
    ceiling: float = math.inf
    """No limit is sought above this."""

    @cached_property
    def conditions(self) -> list[Condition]:
        cases = self.cases
        if self.are_generated and not self.rules.reads_the_topsides:
            kg = self.trials[1]
            loadings = (service.loading(self.ship, self.draught, kg) for service in self.services)
            cases = without_mirror_images(self.ship, loadings, cases)
        # The largest damages come first, so that most need only be tried at the limit so far.
        cases = sorted(cases, key=lambda case: -self._volume_of(case))
        return [Condition(service, case) for service in self.services for case in cases]

    def subject_of(self, condition: Condition) -> str:
        return RULED if self.are_generated else _name_of(condition)

    def without_stages(self) -> "DamageSearch":
        """Return the same search by the criteria of the final state alone."""
        final = tuple(table for table in self.rules.criteria if table.stage == "final")
        return replace(self, rules=replace(self.rules, criteria=final, deck_water=()))

    def has_band_at(self, kgs: Sequence[float]) -> bool:
        return super().has_band_at(kgs[:1])

    def __call__(self) -> Bounds:
        # The stages cost the most and seldom govern, so they are tried last, at the limit.
        at_rest = self.without_stages().margin
        first = [each for each in self._for_bands if _name_of(each) in self.likely]
        first, top = first or self._for_bands, min(self.ceiling, self.trials[-1])
        limit, governing = _least(first, at_rest, _up_to(top, self.trials))
        confirmed = self._confirmed(self.conditions, min(limit, self.ceiling), ranks=True)
        closest = self._closest(confirmed.lowered_by or governing, confirmed)
        kg, lowered_by, outcomes = self._across_the_trims(confirmed, closest)
        governing = lowered_by or governing
        name, remark = _name_of(governing), self._tightest_over(governing, kg)
        bounds = [
            Bound(
                f"Damage: {name}", kg if kg < self.ceiling else math.inf, governing.service, remark
            )
        ]
        is_by_a_stage = (
            bool(lowered_by) and kg > -math.inf and at_rest(governing, kg + 10 * _WITHIN, 0.0) >= 0
        )
        contenders = [name, *map(_name_of, closest)]
        for condition, band in self._bands(governing, first, at_rest, min(kg, top)):
            bounds.append(
                Bound(f"Damage: {_name_of(condition)}", math.inf, condition.service, band=band)
            )
            contenders.append(_name_of(condition))
        return self._accounted(bounds, outcomes)._replace(
            contenders=contenders, is_by_a_stage=is_by_a_stage
        )

    def _closest(self, governing: Condition, confirmed: _Confirmed) -> list[Condition]:
        """Return the condition that governs, and the next few damages where each does worst."""
        closest = {_name_of(governing): governing}
        for condition, _ in sorted(confirmed.outcomes, key=lambda pair: pair[1].margin):
            closest.setdefault(_name_of(condition), condition)
        return list(closest.values())[:_CONTENDERS]

    def _bands(
        self,
        governing: Condition,
        others: Sequence[Condition],
        margin: Callable[..., float],
        limit: float,
    ) -> Iterator[tuple[Condition, Band]]:
        """Yield the KGs under the limit that fail. All damages but one are tried only low down."""
        if limit == -math.inf:
            return
        keel = self.ship.keel
        lowest, *higher = heights_under(keel, limit, HEIGHTS)
        for condition in (governing, *others):
            margin_at = cache(partial(margin, condition))
            tried = [lowest, *higher[2:-1:4]] if condition is governing else [lowest]
            fails = any(margin(condition, kg, 0.0) < 0 for kg in tried)
            if fails and (band := failing_band(margin_at, keel, limit)):
                yield condition, band
                if band[0] == keel:  # another matters only if it fails higher up
                    lowest = max(lowest, band[1])

    def _volume_of(self, case: DamageCase) -> float:
        return sum(self.ship.compartment(name).space.volume for name in case.rooms)


def contenders_among(verdicts: Sequence[Bounds]) -> list[str]:
    """Name the damages of the few searches with the least limits, and any that has a band."""
    damaged = [verdict for verdict in verdicts if verdict.contenders]
    damaged.sort(key=lambda verdict: verdict.bounds[0].kg)
    banded = (verdict for verdict in damaged if any(bound.band for bound in verdict.bounds))
    names = (name for verdict in (*damaged[:_CONTENDERS], *banded) for name in verdict.contenders)
    return list(dict.fromkeys(names))


def _name_of(condition: Condition) -> str:
    return condition.case.name if condition.case else INTACT


def ship_for(schedule: Schedule, draught: float) -> Ship:
    """Return the ship with the greater permeabilities: those of a rule's next lighter draught."""
    for ship, loading in schedule.trials:
        if any(
            upright.draught <= draught + 1e-3 for upright in upright_conditions(ship, [loading])
        ):
            return ship
    return schedule.trials[-1].ship


def km_at(ship: Ship, draught: float, trim: float) -> float:
    """Return the height of the transverse metacentre at a waterline."""
    sea = sea_at(ship, draught, trim)
    return centres_of(ship.hull.clip(sea), sea)["kmt"]


def _up_to(limit: float, trials: Sequence[float]) -> list[float]:
    return [*(kg for kg in trials if kg < limit), limit]


def _least(
    conditions: Sequence[Tried],
    margin: Callable[[Tried, float, float], float],
    trials: list[float],
) -> tuple[float, Tried]:
    """Return the least of their limits, and whose it is. Most are tried only at that so far.

    `margin` takes a condition, a KG, and the margin beyond which it need not be exact.
    """
    limit, governing = math.inf, conditions[0]
    for condition in conditions:
        ceiling = min(limit, trials[-1])
        if (at_ceiling := margin(condition, ceiling, 0.0)) < 0:
            exact = cache(lambda kg, condition=condition: margin(condition, kg, 1.0))
            limit, governing = _greatest_under(exact, ceiling, at_ceiling, trials), condition
        if limit == -math.inf:
            break
    return limit, governing


def _greatest_under(exact: Margin, ceiling: float, at_ceiling: float, trials: list[float]) -> float:
    """Return the greatest KG that passes under one that fails, or minus infinity if none does."""

    def margin(kg: float) -> float:
        return at_ceiling if kg == ceiling else exact(kg)

    lower = [kg for kg in reversed(trials) if kg < ceiling]
    for high, low in zip([ceiling, *lower], lower, strict=False):
        if margin(low) >= 0:
            return _last_passing(margin, low, high)
    return -math.inf


def _last_passing(margin: Margin, low: float, high: float) -> float:
    """Close in on the limit, and return the greatest KG that was tried and really passed."""
    passing = [low]

    def noting(kg: float) -> float:
        if margin(kg) >= 0:
            passing.append(kg)
        return margin(kg)

    edge = zero_of(noting, low, high, within=_WITHIN)
    return max(kg for kg in passing if kg <= edge + _WITHIN)


def _margin(criteria: Iterable[Criterion]) -> float:
    """Return the least margin as a share of its limit, within ±1, and positive just if all pass."""
    least = 1.0
    for judged in criteria:
        share = slack(judged, relative=True)
        least = min(least, max(share, 1e-12) if judged.passed else share)
    return max(least, -1.0)
