"""The search for the greatest KG at which the ship survives some damages, at one draught."""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial

from ...models import DamageCase, Ship
from ..judging.runner import without_mirror_images
from ..regulations.schedule import Schedule
from ..stability.upright import upright_conditions
from .failing_band import HEIGHTS, Band, failing_band, heights_just_under, heights_under
from .kg_search import CONTENDERS, RULED, Bound, Bounds, Condition, Confirmed, Search, name_of
from .least_limit import KG_WITHIN, least_limit, trials_up_to
from .service import Service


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
        return [
            Condition(service, case)
            for service in self.services
            for case in self._cases_in(service)
        ]

    def _cases_in(self, service: Service) -> list[DamageCase]:
        cases = self.cases
        if self.are_generated and not self.rules.reads_the_topsides:
            loading = service.loading(self.ship, self.draught, self.trials[1])
            cases = without_mirror_images(self.ship, [loading], cases)
        # The largest damages come first, so that most need only be tried at the limit so far.
        return sorted(cases, key=lambda case: -self._volume_of(case))

    def subject_of(self, condition: Condition) -> str:
        return RULED if self.are_generated else name_of(condition)

    def without_stages(self) -> "DamageSearch":
        """Return the same search by the criteria of the final state alone."""
        final = tuple(table for table in self.rules.criteria if table.stage == "final")
        return replace(self, rules=replace(self.rules, criteria=final, deck_water=()))

    def has_band_at(self, kgs: Sequence[float]) -> bool:
        return super().has_band_at(kgs[:1])

    def __call__(self) -> Bounds:
        # The stages cost the most and seldom govern, so they are tried last, at the limit.
        at_rest = self.without_stages().margin
        first = [each for each in self._for_bands if name_of(each) in self.likely]
        first, top = first or self._for_bands, min(self.ceiling, self.trials[-1])
        limit, governing = least_limit(first, at_rest, trials_up_to(top, self.trials))
        confirmed = self._confirmed(self.conditions, min(limit, self.ceiling), ranks=True)
        closest = self._closest(confirmed.lowered_by or governing, confirmed)
        kg, lowered_by, outcomes = self._across_the_trims(confirmed, closest)
        governing = lowered_by or governing
        name, remark = name_of(governing), self._tightest_over(governing, kg)
        bounds = [
            Bound(
                f"Damage: {name}", kg if kg < self.ceiling else math.inf, governing.service, remark
            )
        ]
        is_by_a_stage = (
            bool(lowered_by)
            and kg > -math.inf
            and at_rest(governing, kg + 10 * KG_WITHIN, 0.0) >= 0
        )
        contenders = [name, *map(name_of, closest)]
        for condition, band in self._bands(governing, first, at_rest, min(kg, top)):
            bounds.append(
                Bound(f"Damage: {name_of(condition)}", math.inf, condition.service, band=band)
            )
            contenders.append(name_of(condition))
        return self._accounted(bounds, outcomes)._replace(
            contenders=contenders, is_by_a_stage=is_by_a_stage
        )

    def _closest(self, governing: Condition, confirmed: Confirmed) -> list[Condition]:
        """Return the condition that governs, and the next few damages where each does worst."""
        closest = {name_of(governing): governing}
        for condition, _ in sorted(confirmed.outcomes, key=lambda pair: pair[1].margin):
            closest.setdefault(name_of(condition), condition)
        return list(closest.values())[:CONTENDERS]

    def _bands(
        self,
        governing: Condition,
        others: Sequence[Condition],
        at_rest: Callable[..., float],
        limit: float,
    ) -> Iterator[tuple[Condition, Band]]:
        """Yield the KGs under the limit that fail.

        The damage that governs is scanned with its stages. The others are tried only low down.
        """
        if limit == -math.inf:
            return
        keel = self.ship.keel
        lowest, *higher = heights_under(keel, limit, HEIGHTS)
        for condition in (governing, *others):
            margin, tried = at_rest, [lowest]
            if condition is governing:
                margin = self.margin
                tried += [*higher[2:-1:4], *heights_just_under(keel, limit)]
            margin_at = cache(partial(margin, condition))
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
    names = (name for verdict in (*damaged[:CONTENDERS], *banded) for name in verdict.contenders)
    return list(dict.fromkeys(names))


def ship_for(schedule: Schedule, draught: float) -> Ship:
    """Return the ship with the greater permeabilities: those of a rule's next lighter draught."""
    for ship, loading in schedule.trials:
        if any(
            upright.draught <= draught + 1e-3 for upright in upright_conditions(ship, [loading])
        ):
            return ship
    return schedule.trials[-1].ship
