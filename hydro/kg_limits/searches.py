"""The searches that a limiting KG needs at any one draught. They can be sent to another process."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from ...models import DamageCase, Loading, Ship
from ..regulations.index_coverage import Coverage
from ..regulations.schedule import Schedule
from ..rules.rule_set import RuleSet
from ..stability.upright import UprightCondition, upright_conditions
from .damage_search import DamageSearch, ship_for
from .envelope import MILLIMETRE, other_bounds
from .intact_search import IntactSearch
from .kg_search import Search
from .service import Service, services


@dataclass(frozen=True)
class Searches:
    """All that a limit must hold for, whatever the draught."""

    ship: Ship
    intact: RuleSet | None
    damaged: RuleSet | None
    inputs: Mapping[str, float]
    loadings: Sequence[UprightCondition]
    trims: Sequence[float] | None
    cases: Sequence[DamageCase]
    schedules: Sequence[Schedule]
    coverage: Coverage | None

    def at(
        self,
        draught: float,
        *,
        is_brief: bool = True,
        likely: Collection[str] | None = None,
        telling_trim: float | None = None,
        ceiling: float = math.inf,
    ) -> Iterator[Search]:
        """Yield the searches at one draught.

        Unless it `is_brief`, each intact criterion gets its own limit. So does each of the ship's
        own damages, unless the names of those that are `likely` to govern are given.
        A brief search seeks no limit above the `ceiling`.
        """
        ship, inputs = self.ship, self.inputs
        Loading.at_draught(ship, draught, 0.0)  # refuses a draught that misses the hull
        is_lifting = bool(self.intact and self.intact.lets_loads_fall)
        intact, damaged = services(
            ship, self.loadings, draught, self.trims, is_lifting, telling_trim
        )
        if self.intact:
            others, top = [service for service in damaged if service not in intact], None
            if is_brief:  # no criterion matters that allows more than the index does
                trims = [service.trim for service in intact]
                limits = (bound.kg for bound in other_bounds(ship, draught, trims, self.coverage))
                top = min([ceiling, *filter(math.isfinite, limits)])
            yield IntactSearch(ship, self.intact, inputs, draught, intact, others, top)
        damage = partial(DamageSearch, likely=likely or (), ceiling=ceiling)
        if self.damaged and self.cases:
            for cases in [[case] for case in self.cases] if likely is None else [self.cases]:
                yield damage(ship, self.damaged, inputs, draught, damaged, cases)
        for schedule in self.schedules:
            conditions = damaged
            if schedule.is_for_one_draught:
                (deepest,) = upright_conditions(ship, [schedule.trials[0].loading])
                conditions = [Service("", 0.0)]
                if draught < deepest.draught - MILLIMETRE:
                    continue
            ruled = ship_for(schedule, draught), schedule.rules, inputs, draught, conditions
            yield damage(*ruled, schedule.cases, are_generated=True)


def trims_of(searches: Sequence[Search]) -> list[float]:
    """Return every trim that these searches try, the least first."""
    return sorted({service.trim for search in searches for service in search.services})
