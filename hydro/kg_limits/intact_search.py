"""The search for the greatest KG that each intact criterion allows, at one draught."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import product

from ..rules.rule_set import RuleSet
from .failing_band import Band, failing_band, heights_under, rises, widest
from .kg_search import Bound, Bounds, Condition, Search
from .least_limit import least_limit, least_margin, trials_up_to
from .service import Service

_SCANNED = 7  # KGs under the limit, among which a band that fails is sought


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
            return least_margin(
                judged for judged in criteria_at(service, kg) if judged.name == name
            )

        def alone(name: str, service: Service, kg: float, ample: float = 1.0) -> float:
            if kg in trials:  # every criterion is asked for there
                return among_all(name, service, kg)
            judgement = self.judged(Condition(service), kg, only(name), ample)
            return least_margin(judged for judged in judgement.criteria if judged.name == name)

        names = dict.fromkeys(table.name for table in self.rules.criteria)
        ceiling = math.inf if self.ceiling is None else self.ceiling
        if self.ceiling is None:
            limits = (least_limit(self.services, partial(alone, name), trials) for name in names)
            bounds = [Bound(name, *limit) for name, limit in zip(names, limits, strict=True)]
        else:
            tried = trials_up_to(ceiling, trials) if ceiling < trials[-1] else trials
            pairs = list(product(names, self.services))
            kg, (governing, service) = least_limit(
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
