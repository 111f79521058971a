"""The search for the greatest KG that passes, at one draught, in every condition of service."""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache, partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ...files.notices import Notice
from ...models import DamageCase, Ship
from ...models.afloat.waterline import sea_at
from ..judging.judge import judge
from ..judging.judgement import Judgement
from ..rules.clauses import Clause, merged
from ..rules.inputs import Inputs, inputs_of
from ..rules.intact_form import IntactForm, form_of
from ..rules.rule_set import RuleSet, stages_for
from ..rules.verdict import tightest
from ..states.scenario import DamageScenario, Scenario
from ..tables.hydrostatics import centres_of
from .dips import Dip, bottom_of, lowest_among, spaced_between
from .failing_band import Band
from .least_limit import KG_WITHIN, least_limit, least_margin, trials_up_to
from .service import Service

_TRIALS = 9
_PASSES = 6  # through all conditions, to find a KG that they pass together
CONTENDERS = 3  # damages with the least margins, which are followed more closely
_FINE_TRIM, _FINEST_TRIM = 0.00125, 0.0002  # of the length
INTACT, RULED = "the intact ship", "the rules' damages"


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


class Confirmed(NamedTuple):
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
        return least_margin(self.judged(condition, kg, ample=ample).criteria)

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
        return self._accounted([Bound(name_of(lowered_by), kg, lowered_by.service)], outcomes)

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
    ) -> Confirmed:
        """Lower a limit until all conditions pass at it together: some ask for a least KG too.

        If it `ranks` them, the margins of the closest few damages are exact.
        """
        least_margins: dict[float, dict[str, float]] = defaultdict(dict)

        @cache
        def outcome(index: int, kg: float) -> _Outcome:
            name, margins = name_of(conditions[index]), least_margins[kg]
            closest = heapq.nsmallest(CONTENDERS, [*margins.values(), *[1.0] * CONTENDERS])
            judgement = self.judged(conditions[index], kg, ample=closest[-1] if ranks else 0.0)
            margin = least_margin(judgement.criteria)
            if ranks and margin < margins.get(name, closest[-1]):
                margins[name] = margin
            return _Outcome(margin, judgement.omissions, judgement.clauses)

        def margin(index: int, kg: float, ample: float) -> float:
            return self.margin(conditions[index], kg) if ample else outcome(index, kg).margin

        indices, lowered_by = range(len(conditions)), None
        for _ in range(_PASSES):
            if limit == -math.inf:
                break
            trials = trials_up_to(limit, self.trials) if limit < math.inf else self.trials
            lower, index = least_limit(indices, margin, trials)
            if lower == math.inf:
                kg = limit if limit < math.inf else self._likely_kg
                outcomes = [(conditions[index], outcome(index, kg)) for index in indices]
                return Confirmed(limit, lowered_by, outcomes)
            limit, lowered_by = lower, conditions[index]
        return Confirmed(-math.inf, lowered_by, [(conditions[0], outcome(0, self._likely_kg))])

    def _tightest_over(self, condition: Condition, limit: float) -> str | None:
        """Name the criterion that a condition fails first as G rises over its limit."""
        kg = limit + 10 * KG_WITHIN if math.isfinite(limit) else self._likely_kg
        criteria = self.judged(condition, kg).criteria
        return tightest(criteria).name if criteria else None

    def _across_the_trims(self, confirmed: Confirmed, closest: Sequence[Condition]) -> Confirmed:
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
        return Confirmed(kg, lowered_by or dips[0], [*confirmed.outcomes, *outcomes])

    def _limit_at_trim(self, condition: Condition, trim: float, ceiling: float) -> float:
        trimmed = condition.trimmed(trim)
        if not trimmed.service.can_float_at(self.ship, self.draught):
            return math.inf
        return least_limit([trimmed], self.margin, trials_up_to(ceiling, self.trials))[0]

    def _accounted(
        self, bounds: Sequence[Bound], outcomes: Sequence[tuple[Condition, _Outcome]]
    ) -> Bounds:
        """Put the omissions and the clauses of every condition beside the bounds."""
        omissions: dict[str, dict[Notice, None]] = defaultdict(dict)
        for condition, outcome in outcomes:
            omissions[self.subject_of(condition)] |= dict.fromkeys(outcome.omissions)
        clauses = merged(outcome.clauses for _, outcome in outcomes)
        return Bounds(bounds, {subject: list(left) for subject, left in omissions.items()}, clauses)


def name_of(condition: Condition) -> str:
    return condition.case.name if condition.case else INTACT


def km_at(ship: Ship, draught: float, trim: float) -> float:
    """Return the height of the transverse metacentre at a waterline."""
    sea = sea_at(ship, draught, trim)
    return centres_of(ship.hull.clip(sea), sea)["kmt"]
