"""How a limiting curve is read between two rows, and where that reading would allow too much."""

import math
from bisect import bisect
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from .damage_search import DamageSearch
from .dips import Dip, bottom_of, lowest_among, spaced_between
from .envelope import MILLIMETRE, other_bounds
from .failing_band import Band, heights_under, widest
from .kg_search import INTACT, Bounds, Search
from .limit_results import LimitRow, band_in
from .searches import Searches, trims_of
from .service import service_changes

ALLOWANCE = 0.01
"""In metres: what the master takes off a KG that he reads between two rows."""
_SAG = 0.004  # m that a straight line may allow too much where it is tried
# Shares of the deepest draught. What nearly governs is tried this closely, and all else so.
_CLOSELY, _WHOLLY = 0.02, 0.04
_NARROW = 0.025  # a gap in which what does not nearly govern at either end is not tried again
_SCANNED = 7


class Station(NamedTuple):
    """A row, with the trim that governs there and the damages that come nearest to governing."""

    row: LimitRow
    trim: float
    contenders: Sequence[str]
    is_by_a_stage: bool


class Gap(NamedTuple):
    """The draughts between two rows."""

    light: Station
    deep: Station

    @property
    def ends(self) -> tuple[float, float]:
        return self.light.row.draught, self.deep.row.draught

    @property
    def is_read(self) -> bool:
        """Whether it holds a draught to the millimetre, and a line can be drawn across it."""
        has_limits = self.light.row.kg is not None and self.deep.row.kg is not None
        return has_limits and self.ends[1] - self.ends[0] > 1.5 * MILLIMETRE

    def kg_at(self, draught: float) -> float:
        kgs = np.array([self.light.row.kg, self.deep.row.kg], dtype=float)
        return float(np.interp(draught, self.ends, kgs))

    def trim_at(self, draught: float) -> float:
        """Return the trim that is likely to govern, to the millimetre."""
        return round(float(np.interp(draught, self.ends, [self.light.trim, self.deep.trim])), 3)


class Inspection(NamedTuple):
    """What is found in a gap: the draught that needs a row, if any, and what governs there."""

    draught: float | None
    likely: Sequence[str]
    failing_kg: float = math.inf
    """One that fails at that draught, unless the row is needed for a band of lower KGs."""
    verdicts: Sequence[Bounds] = ()


def inspected(searches: Searches, deepest: float, gap: Gap) -> Inspection:
    """Find a draught at which a straight line across a gap allows too much, if there is one."""
    (light, deep), scale = gap.ends, deepest - searches.ship.keel
    line, middle = _Line(searches, gap), round((light + deep) / 2, 3)
    for draught in (*_beside_the_steps(searches, gap), middle):
        if line.fails_at(draught):
            return Inspection(draught, line.likely, gap.kg_at(draught) - _SAG)
    step = (deep - light) / 2 / max(2, math.ceil((deep - light) / 2 / (_CLOSELY * scale)))
    closely = [*spaced_between(light, deep, step), *_beside_the_lower_row(gap)]
    failing = (draught for draught in closely if draught != middle and line.fails_at(draught))
    is_wide = deep - light > _NARROW * scale
    dip, names = Dip(light, -_SAG), [INTACT, *line.likely]
    dip = lowest_among(partial(line.limit_under, names), islice(failing, 1), dip)
    if line.culprit is None:
        wholly = spaced_between(light, deep, _WHOLLY * scale, int(is_wide))
        dip = lowest_among(partial(line.limit_under, None), wholly, dip)
    if line.culprit is None:
        banded = (
            at for at in (middle, *closely) if line.hides_a_band(at, is_wide and at == middle)
        )
        return Inspection(next(banded, None), line.likely, verdicts=line.verdicts)
    # If the limit steps, the new row must stand so near the step that no line cuts its corner.
    dip = bottom_of(partial(line.limit_under, [line.culprit]), dip, gap.ends, step, MILLIMETRE)
    return Inspection(dip.place, [line.culprit, *line.likely], gap.kg_at(dip.place) - _SAG)


def band_at(rows: Sequence[LimitRow], draught: float) -> Band | None:
    """Return the failing band of the row at a draught, or else of the rows on either side."""
    after = bisect([row.draught for row in rows], draught)
    here = [row for row in rows if row.draught == draught]
    return widest(map(band_in, here or rows[max(after - 1, 0) : after + 1]))


@dataclass
class _Line:
    """The straight line across a gap, as it is tried at one draught after another."""

    searches: Searches
    gap: Gap
    culprit: str | None = None
    """The damage that last failed under it, or `INTACT` for all else."""
    verdicts: list[Bounds] = field(default_factory=list)

    @property
    def likely(self) -> list[str]:
        """The names of the damages that govern at either end, or nearly do."""
        return list(dict.fromkeys([*self.gap.light.contenders, *self.gap.deep.contenders]))

    def fails_at(self, draught: float) -> bool:
        """Tell quickly whether the intact ship or a likely damage fails just under the line."""
        searches, kg = self._searches_at(draught), self.gap.kg_at(draught) - _SAG
        if self._other_limit(draught, searches) < kg:
            return True
        return any(search.fails_at([kg]) for search in self._quick(searches))

    def limit_under(self, names: Collection[str] | None, draught: float, height: float) -> float:
        """Return how far the limit lies over the line, or infinity if at least this height."""
        searches, read = self._searches_at(draught), self.gap.kg_at(draught)
        kg = read + height
        if (least := self._other_limit(draught, searches)) < kg:
            kg, self.culprit = least, INTACT
        for search in _narrowed(searches, names):
            if kg > -math.inf:
                self.verdicts.append(search.under(kg))
                for bound in self.verdicts[-1].bounds:
                    kg, self.culprit = bound.kg, bound.name
        return kg - read if kg < read + height else math.inf

    def hides_a_band(self, draught: float, is_scanned: bool) -> bool:
        """Tell whether a KG fails beside the band that the rows give, or anywhere in a scan."""
        keel, limit = self.searches.ship.keel, self.gap.kg_at(draught) - _SAG
        band = widest([band_in(self.gap.light.row), band_in(self.gap.deep.row)])
        scanned = heights_under(keel, limit, _SCANNED)[:-1] if is_scanned else []
        edges = []
        if band:
            edges = [kg for kg in (band[0] - _SAG, band[1] + _SAG) if keel < kg < limit]
            scanned = [kg for kg in scanned if not band[0] - _SAG < kg < band[1] + _SAG]
        if not (edges or scanned):
            return False
        searches = self._quick(self._searches_at(draught))
        return any(search.fails_at(edges) or search.has_band_at(scanned) for search in searches)

    def _quick(self, searches: Sequence[Search]) -> Iterator[Search]:
        """Keep the intact ship and the likely damages, with their stages only if one governs."""
        needs_stages = self.gap.light.is_by_a_stage or self.gap.deep.is_by_a_stage
        for search in _narrowed(searches, [INTACT, *self.likely]):
            if isinstance(search, DamageSearch) and not needs_stages:
                search = search.without_stages()
            yield search

    def _other_limit(self, draught: float, searches: Sequence[Search]) -> float:
        ship, coverage = self.searches.ship, self.searches.coverage
        bounds = other_bounds(ship, draught, trims_of(searches), coverage)
        return min((bound.kg for bound in bounds), default=math.inf)

    def _searches_at(self, draught: float) -> list[Search]:
        return list(self.searches.at(draught, likely=(), telling_trim=self.gap.trim_at(draught)))


def _narrowed(searches: Sequence[Search], names: Collection[str] | None) -> Iterator[Search]:
    """Keep only the damages of these names, and the intact ship if it is among them."""
    for search in searches:
        if names is None:
            yield search
        elif isinstance(search, DamageSearch):
            if cases := [case for case in search.cases if case.name in names]:
                yield replace(search, cases=cases)
        elif INTACT in names:
            yield search


def _beside_the_steps(searches: Searches, gap: Gap) -> Iterator[float]:
    """Yield the millimetre on each side of every draught at which the conditions change."""
    for change in service_changes(searches.ship, searches.loadings):
        for rounding in (math.floor, math.ceil):
            draught = round(rounding(change / MILLIMETRE) * MILLIMETRE, 3)
            if gap.ends[0] < draught < gap.ends[1]:
                yield draught


def _beside_the_lower_row(gap: Gap) -> Iterator[float]:
    """Yield where the line has risen just too far, if the limit stays level and then steps up."""
    (light, deep), rise = gap.ends, gap.kg_at(gap.ends[1]) - gap.kg_at(gap.ends[0])
    if abs(rise) > 4 * _SAG:
        run = max((deep - light) * 1.25 * _SAG / abs(rise), MILLIMETRE)
        yield round(light + run if rise > 0 else deep - run, 3)
