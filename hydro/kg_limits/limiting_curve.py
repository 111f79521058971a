"""The limiting curve: the searches at each draught, the rows between, and what it holds for."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import pairwise
from operator import call
from typing import NamedTuple

from ...files.errors import warn
from ...files.limits import SEARCHES, check_product
from ...files.notices import Notice, gathered, notice
from ...geometry import MetacentreError
from ...models import DamageCase, Loading, Ship
from ...models.afloat.load_line import deepest_draught
from ...models.ship import seagoing_loadings
from ...solver.outcomes import NoEquilibriumError
from ..judging.figures import figure_omissions
from ..judging.omissions import grain_omissions, loading_omissions, work_omissions
from ..judging.runner import Runner
from ..regulations.index_coverage import Coverage
from ..regulations.schedule import Schedule, ruled_schedules, ungenerated
from ..rules.clauses import merged, with_omissions
from ..rules.inputs import inputs_of
from ..rules.rule_set import Needed, RuleSet
from ..rules.verdict import ByClauses
from ..stability.grain import grain_inputs
from ..stability.upright import UprightCondition, upright_conditions
from ..subdivision_index.index import Subdivision
from ..tables.hydrostatics import round_steps
from ..tables.service_tables import lightship_draught_of
from .damage_search import DamageSearch, contenders_among
from .envelope import against_the_curve, limit_of, nearest_row, other_bounds, row_of
from .index_basis import Index, index_of, without_loadings
from .kg_search import (
    INTACT,
    Bound,
    Bounds,
    Condition,
    Search,
    km_at,
)
from .limit_results import LimitingKg, LimitRow, LoadingLimit, band_in
from .limit_rows import ALLOWANCE, Gap, Inspection, Station, inspected
from .searches import Searches, trims_of
from .service import Service

_TRIM_COVERED = 0.01  # m beyond the trims that were asked for
_ROUND_DRAUGHTS = 9  # at the most
_MOST_ROUNDS, _MOST_ROWS = 16, 200  # in which rows are added between those


class _Level(NamedTuple):
    """All that is found at one draught."""

    station: Station
    bounds: Sequence[Bound]
    verdicts: Sequence[Bounds]


@dataclass(frozen=True)
class LimitingCurve:
    """What a limiting KG is to hold for. `whole` and `at` work it out."""

    ship: Ship
    intact: RuleSet | None
    damaged: RuleSet | None = None
    inputs: Mapping[str, float] = field(default_factory=dict)
    runner: Runner = field(default_factory=Runner)
    cases: Sequence[DamageCase] | None = None
    """In place of the ship's own cases and those of the rules."""
    alone: Loading | None = None
    """In place of the ship's loadings."""
    trims: Sequence[float] | None = None
    is_brief: bool = False
    """Whether only the envelope is wanted, and not each criterion's own limit."""
    index: Index | None = None
    """The ship's subdivision index, where the caller has worked it out already."""

    def at(self, draughts: Iterable[float]) -> LimitingKg:
        """Find the limits at these draughts, and claim nothing between them."""
        index, runner = self._index_and_runner()
        levels = self._first_levels(sorted(set(map(float, draughts))), index, runner, self.is_brief)
        return self._result(levels, levels, (), index)

    def whole(self) -> LimitingKg:
        """Find the curve over the working draughts, with rows enough to read straight between."""
        index, runner = self._index_and_runner()
        draughts = working_draughts(self.ship, self.loadings)
        first = self._first_levels(draughts, index, runner.part(0.0, 0.3), is_brief=True)
        levels, between, unsettled = self._refined(first, index, runner.part(0.3, 0.55))
        # These are sought apart from the envelope, so that it is the booklet's to the last digit.
        if not self.is_brief:
            first = self._with_each_criterion(first, runner.part(0.85, 0.15))
        limits = self._result(levels, first, between, index)
        omissions = [notice("limits.gap-unsettled", light=a, deep=b) for a, b in unsettled]
        return replace(limits, allowance=ALLOWANCE, omissions=(*limits.omissions, *omissions))

    @cached_property
    def loadings(self) -> list[UprightCondition]:
        """The loadings that the curve holds for. One that lacks a needed input takes another's."""
        ship, rule_sets = self.ship, self._rule_sets
        if unknown := [key for key in self.inputs if all(key not in r.inputs for r in rule_sets)]:
            inputs_of(rule_sets[0], ship, dict.fromkeys(unknown, 0.0))  # refuses it
        loadings = []
        for loading in self._as_stated:
            if any("grain_moment" in rules.inputs for rules in rule_sets):
                grain = grain_inputs(ship, loading, {**loading.inputs, **self.inputs})
                loading = replace(loading, inputs={**loading.inputs, **grain})
            inputs_of(rule_sets[0], ship, None, loading)  # warns of a misspelt name
            loadings.append(loading)
        values = (inputs_of(rules, ship, None).values for rules in rule_sets)
        needed = {key for given in values for key in given if isinstance(given[key], Needed)}
        borrowed = {}
        for loading in reversed(loadings):
            borrowed |= {key: value for key, value in loading.inputs.items() if key in needed}
        return upright_conditions(
            ship, [replace(each, inputs=borrowed | {**each.inputs}) for each in loadings]
        )

    @property
    def _rule_sets(self) -> list[RuleSet]:
        return [rules for rules in (self.intact, self.damaged) if rules]

    @property
    def _as_stated(self) -> list[Loading]:
        return (
            [self.alone]
            if self.alone
            else [at for at in seagoing_loadings(self.ship) if not at.rules]
        )

    @property
    def _cases(self) -> Sequence[DamageCase]:
        return list(self.ship.damage_cases.values()) if self.cases is None else self.cases

    @cached_property
    def _schedules(self) -> list[Schedule]:
        has_data = self.ship.compartments and (self.alone or seagoing_loadings(self.ship))
        if not (self.damaged and has_data and self.cases is None):
            return []
        return ruled_schedules(self.ship, self.damaged, [self.alone] if self.alone else None)

    @cached_property
    def _coverage(self) -> Coverage | None:
        return self.ship.subdivision and Coverage(self.ship, self.ship.subdivision)

    @cached_property
    def _searches(self) -> Searches:
        inputs = dict(self.inputs)
        if any(cargo.shifts is not False for at in self._as_stated for cargo in at.bulk):
            inputs.pop("stowage_factor", None)  # the cargo has its own
        has_damages = self._cases or self._schedules
        if (self.damaged and not has_damages) or (self.cases is not None and not self.damaged):
            raise MetacentreError(
                "Damage needs both --damage-rules, and [[damage]] tables in the ship file."
            )
        return Searches(
            ship=self.ship,
            intact=self.intact,
            damaged=self.damaged,
            inputs=inputs,
            loadings=self.loadings,
            trims=self.trims,
            cases=self._cases if self.damaged else (),
            schedules=self._schedules,
            coverage=self._coverage,
        )

    def _index_and_runner(self) -> tuple[Index | None, Runner]:
        """Work any index out that is not yet, and return it with a runner for the rest."""
        if self.index is not None or not self._searches.coverage:
            return self.index, self.runner
        index = index_of(self.ship, self.runner.part(0.0, 0.5), for_every_loading=False)
        return index, self.runner.part(0.5, 0.5)

    def _first_levels(
        self, draughts: Sequence[float], index: Index | None, runner: Runner, is_brief: bool
    ) -> list[_Level]:
        """Search at some draughts, with nothing known of what governs."""
        check_product(SEARCHES, draughts=draughts, trims=self.trims or [0])
        searches = [each for at in draughts for each in self._searches.at(at, is_brief=is_brief)]
        if not searches:
            raise MetacentreError(
                "These rules judge only the summer draught. Add it to --draughts."
            )
        _give_cautions(searches)
        return self._levels(draughts, searches, index, runner)

    def _levels(
        self,
        draughts: Sequence[float],
        searches: Sequence[Search],
        index: Index | None,
        runner: Runner,
        ceilings: Mapping[float, Bound] | None = None,
    ) -> list[_Level]:
        """Run the searches, and take the least limit at each draught."""
        ship, levels = self.ship, []
        results = list(zip(searches, runner.map(call, searches), strict=True))
        for draught in draughts:
            trims = trims_of([search for search in searches if search.draught == draught])
            verdicts = [verdict for search, verdict in results if search.draught == draught]
            bounds = [bound for verdict in verdicts for bound in verdict.bounds]
            bounds += other_bounds(ship, draught, trims, self._coverage, _fails(index))
            bounds += [ceilings[draught]] if ceilings else []
            row = row_of(ship, draught, bounds, trims, self._first_trim)
            trim = min(bounds, key=lambda bound: bound.kg).service.trim
            is_by_a_stage = any(verdict.is_by_a_stage for verdict in verdicts)
            station = Station(row, trim, tuple(contenders_among(verdicts)), is_by_a_stage)
            levels.append(_Level(station, bounds, verdicts))
        return levels

    def _refined(
        self, first: Sequence[_Level], index: Index | None, runner: Runner
    ) -> tuple[list[_Level], list[Bounds], list[tuple[float, float]]]:
        """Add a row wherever a straight line allows too much, until none does.

        Return the rows, the verdicts between them, and the gaps that the bound left unsettled.
        """
        levels, between = list(first), []
        stations = [level.station for level in first]
        gaps = [gap for pair in pairwise(stations) if (gap := Gap(*pair)).is_read]
        inspect = partial(inspected, self._searches, stations[-1].row.draught)
        for number in range(_MOST_ROUNDS):
            if not gaps or len(levels) > _MOST_ROWS:
                break
            left = 0.7**number  # each round fills three tenths of what is left of the progress
            inspections = runner.part(1 - left, 0.15 * left).map(inspect, gaps)
            between += [verdict for each in inspections for verdict in each.verdicts]
            split = {
                gap: each
                for gap, each in zip(gaps, inspections, strict=True)
                if each.draught is not None
            }
            added = self._added(split, index, runner.part(1 - 0.85 * left, 0.15 * left))
            levels, gaps = [*levels, *added], []
            for (light, deep), level in zip(split, added, strict=True):
                halves = Gap(light, level.station), Gap(level.station, deep)
                gaps += [half for half in halves if half.is_read]
        levels.sort(key=lambda level: level.station.row.draught)
        return levels, between, [gap.ends for gap in gaps]

    def _added(
        self, split: Mapping[Gap, Inspection], index: Index | None, runner: Runner
    ) -> list[_Level]:
        """Find a row in each of these gaps, beginning with what is known of it."""
        searches, known = [], {}
        for gap, (draught, likely, failing_kg, _) in split.items():
            assert draught is not None
            trim = gap.trim_at(draught)
            searches += self._searches.at(
                draught, likely=likely, telling_trim=trim, ceiling=failing_kg
            )
            known[draught] = Bound(gap.light.row.governing, failing_kg, Service("", trim))
        return self._levels(list(known), searches, index, runner, known)

    def _with_each_criterion(self, levels: Sequence[_Level], runner: Runner) -> list[_Level]:
        """Put the limit of each intact criterion in place of the least of them."""
        if not self.intact:
            return list(levels)
        draughts = (level.station.row.draught for level in levels)
        searches = [next(self._searches.at(draught, is_brief=False)) for draught in draughts]
        return [
            level._replace(bounds=[*intact.bounds, *level.bounds[len(level.verdicts[0].bounds) :]])
            for level, intact in zip(levels, runner.map(call, searches), strict=True)
        ]

    def _result(
        self,
        levels: Sequence[_Level],
        itemised: Sequence[_Level],
        between: Sequence[Bounds],
        index: Index | None,
    ) -> LimitingKg:
        """Make the result of some rows, with the account of every verdict that they rest on."""
        rows = tuple(level.station.row for level in levels)
        limits = tuple(
            limit_of(self.ship, level.station.row.draught, bound)
            for level in itemised
            for bound in level.bounds
            if bound.kg < math.inf
        )
        if _fails(index):
            warn("limits.index-fails")
        elif hopeless := [row.draught for row in rows if row.kg is None]:
            warn("limits.no-kg-passes", draughts=hopeless)
        if any(map(band_in, rows)):
            banded = (bound.name for level in levels for bound in level.bounds if bound.band)
            warn("limits.low-kgs-fail", criteria=dict.fromkeys(banded))
        verdicts = [*(verdict for level in levels for verdict in level.verdicts), *between]
        by_subject: dict[str, list[Notice]] = defaultdict(list)
        for subject, omissions in (pair for each in verdicts for pair in each.omissions.items()):
            by_subject[subject] += omissions
        tabled = tuple(against_the_curve(self.loadings, rows))
        omissions = [*self._of_the_verdicts(by_subject), *self._not_covered(rows, tabled)]
        clauses = with_omissions(merged(verdict.clauses for verdict in verdicts), omissions)
        if isinstance(index, Subdivision):
            omissions += without_loadings(index, self.ship).omissions
            clauses = merged([clauses, index.clauses if isinstance(index, ByClauses) else ()])
        names = "; ".join(rules.name for rules in self._rule_sets)
        return LimitingKg(
            rows,
            limits,
            names,
            self._first_trim,
            tabled,
            omissions=tuple(dict.fromkeys(omissions)),
            clauses=clauses,
        )

    @property
    def _first_trim(self) -> float:
        return self.trims[0] if self.trims else 0.0

    def _of_the_verdicts(self, by_subject: dict[str, list[Notice]]) -> Iterator[Notice]:
        """Yield what the searches' verdicts left open, and what `check` would of the loadings."""
        ship, of_loadings = self.ship, {}
        for loading in self._as_stated:
            of_loadings |= dict.fromkeys(loading_omissions(ship, loading))
            if self.intact:
                by_subject[INTACT] += grain_omissions(ship, loading, self.intact, self.inputs)
                by_subject[INTACT] += work_omissions(loading, self.intact)
        yield from gathered(
            {
                subject: [omission for omission in omissions if omission not in of_loadings]
                for subject, omissions in by_subject.items()
            }
        )
        yield from of_loadings
        cases = self._cases if self.damaged else ()
        yield from figure_omissions(
            ship, self._as_stated, self._rule_sets, self.inputs, cases, ship.subdivision
        )
        if self.damaged:
            yield from ungenerated(self.damaged, self._schedules)

    def _not_covered(
        self, rows: Sequence[LimitRow], tabled: Sequence[LoadingLimit]
    ) -> Iterator[Notice]:
        """Yield the loadings, damages, lists and trims that the curve does not hold for."""
        ship = self.ship
        if not self.alone:
            if with_own_rules := [
                loading.name for loading in seagoing_loadings(ship) if loading.rules
            ]:
                yield notice("limits.own-rules", loadings=with_own_rules)
            if ship.faulty_loadings:
                yield notice("limits.faulty-loadings", loadings=ship.faulty_loadings)
        has_cases = ship.damage_cases and not ship.subdivision  # or the index stands for them
        if not self.damaged and (has_cases or ship.particulars.damage_rules):
            yield notice("limits.no-damage")
        if over := [limit.loading for limit in tabled if not limit.is_under]:
            yield notice("limits.loadings-over", loadings=over)
        if too_low := [limit.loading for limit in tabled if _is_in_a_band(limit, rows)]:
            yield notice("limits.loadings-too-low", loadings=too_low)
        names = [limit.loading for limit in tabled]
        listing = (upright.loading.name for upright in self.loadings if upright.lists)
        if without_a_row := [name for name in listing if name not in names]:
            yield notice("limits.list-not-tabled", loadings=without_a_row)
        if self.trims:
            low, high = min(self.trims) - _TRIM_COVERED, max(self.trims) + _TRIM_COVERED
            if beyond := [at.loading.name for at in self.loadings if not low <= at.trim <= high]:
                yield notice("limits.trim-not-covered", loadings=beyond)
        if coverage := self._coverage:
            yield from gathered(
                {
                    f"{row.draught:g} m": [
                        *coverage.outside(row.draught, row.least_trim),
                        *coverage.outside(row.draught, row.most_trim),
                    ]
                    for row in rows
                }
            )


def working_draughts(ship: Ship, loadings: Sequence[UprightCondition]) -> list[float]:
    """Return round draughts from the lightship's to the deepest, and each loading's."""
    lightest, most = lightship_draught_of(ship), _ROUND_DRAUGHTS
    keel, deck = ship.keel, float(ship.deck_edge[:, 2].min())
    deepest = deepest_draught(ship) or keel + 0.75 * (deck - keel)
    of_loadings = [upright.draught for upright in loadings]
    if ship.subdivision:
        deepest = min(deepest, ship.subdivision.deepest.draught)
    if lightest is None or lightest >= deepest:
        rounded = round_steps(keel + 0.55 * (deepest - keel), deepest, most)
    else:
        near = (deepest - lightest) / most / 3  # a loading's own row serves for one so near
        rounded = [round(lightest, 3), *round_steps(lightest, deepest, most)]
        rounded = [level for level in rounded if all(abs(level - at) > near for at in of_loadings)]
    if ship.subdivision:  # the index covers none lighter
        rounded = [draught for draught in rounded if draught >= ship.subdivision.light.draught]
    afloat_at = [round(draught, 3) for draught in of_loadings if draught < ship.hull.bounds[1, 2]]
    return sorted({*rounded, round(deepest, 3), *afloat_at})


def _fails(index: Index | None) -> bool:
    return isinstance(index, NoEquilibriumError) or (index is not None and not index.passed)


def _give_cautions(searches: Sequence[Search]) -> None:
    """Judge one likely KG of each kind at each draught, to warn once and to find faulty rules."""
    for search in {(search.draught, type(search)): search for search in searches}.values():
        case = search.cases[0] if isinstance(search, DamageSearch) else None
        kg = 0.85 * km_at(search.ship, search.draught, 0.0)
        judgement = search.judged(Condition(search.services[0], case), kg)
        judgement.verdict()
        for caution in judgement.cautions():
            warn(caution)
    if searches[0].ship.added_deck:
        warn("afloat.deck-wet-at-large-heels")


def _is_in_a_band(limit: LoadingLimit, rows: Sequence[LimitRow]) -> bool:
    band = band_in(nearest_row(rows, limit.draught))
    return band is not None and band[0] <= limit.kg <= band[1]
