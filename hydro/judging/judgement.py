"""A rule set's criteria on every side and stage that counts, and the verdict that they make."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, NamedTuple

from ...files.notices import Notice, notice
from ..rules.clauses import Clause, Provision, unexplained, with_omissions
from ..rules.evaluation import Evaluation
from ..rules.inputs import Inputs
from ..rules.rule_set import RuleSet
from ..rules.verdict import Criterion, Figure, Verdict, failure, on_side, slack, tightest
from ..stability.downflooding import has_openings, states_angle
from ..stability.judged_curve import JudgedCurve, Side
from ..states.state import DamagedState

if TYPE_CHECKING:
    from ..rules.schema import CriterionTable


_SAME_SHARE = 1e-4


_accounted = lru_cache(maxsize=512)(Provision.accounted)  # most damages give the same account


class _Worst(NamedTuple):
    table: "CriterionTable"
    criterion: Criterion
    evaluation: Evaluation  # on the side that it is given for


@dataclass(frozen=True, eq=False)
class Judgement:
    """What `judge` finds. Each part is worked out when asked for, since a search needs few."""

    rules: RuleSet
    inputs: Inputs
    curve: JudgedCurve | None
    """The curve of the final state. It is None if the ship lacks the buoyancy."""
    sides: Sequence[Side]
    """The sides of that curve which count."""
    evaluations: Mapping[str, Sequence[Evaluation]]
    """For each kind of stage that a criterion can name, one for each curve and side."""
    losses: Sequence[str]
    """The requirements without a figure that she fails, such as "The ship stays afloat"."""
    left_open: Callable[[], Iterable[Notice]]
    """Gives what the ship's data leave open."""
    further_criteria: Callable[[], Iterable[Criterion]] = tuple
    """Gives the criteria that hold under any rules, such as the load line."""
    heeling_lever: float = 0.0
    """The rules' own, where it had a say in which sides count."""
    state: DamagedState | None = None

    @cached_property
    def criteria(self) -> tuple[Criterion, ...]:
        """The rule set's criteria, each where it does worst, after any that she is lost by."""
        return (*map(failure, self.losses), *(worst.criterion for worst in self._worst))

    @property
    def passed(self) -> bool:
        return all(judged.passed for judged in self.criteria)

    @cached_property
    def omissions(self) -> tuple[Notice, ...]:
        """All that was not judged: for want of data, and by the rule set's own account."""
        unaccounted = unexplained(self.clauses, self._named_omissions) if self._final else []
        return (*self._named_omissions, *unaccounted)

    @cached_property
    def clauses(self) -> tuple[Clause, ...]:
        """What became of each clause of the rules. Of a ship that is lost, none is judged."""
        if not self._final:
            return ()
        judged, clauses = frozenset(worst.table.name for worst in self._worst), []
        for provision in self.rules.clauses:
            unless = provision.unless
            is_exempt = bool(unless) and all(final.surely_holds(unless) for final in self._final)
            clauses.append(_accounted(provision, judged, is_exempt))
        return with_omissions(clauses, self._named_omissions)

    @cached_property
    def _named_omissions(self) -> tuple[Notice, ...]:
        omissions = list(self.left_open())
        listed = {provision.clause for provision in self.rules.clauses}
        for remark in self.rules.omissions:
            if not listed.isdisjoint(remark.without_clauses):
                continue
            applies = any(final.holds(remark.when) for final in self._final)
            if applies and self.inputs.known.isdisjoint(remark.without):
                omissions.append(remark.notice)
        if self._final and not self._worst:
            omissions.append(notice("verdict.no-criterion-applies", rules=self.rules.name))
        return tuple(dict.fromkeys(omissions))

    def cautions(self) -> Iterator[Notice]:
        """Yield what the rule set warns of."""
        for remark in self.rules.cautions:
            if any(final.surely_holds(remark.when) for final in self._final):
                yield remark.notice
        yield from self._of_the_old_name()

    def verdict(self) -> Verdict:
        """Return the whole verdict, with its figures and the areas that a plot shades."""
        criteria = list(map(failure, self.losses))
        for table, judged, evaluation in self._worst:
            # A stage has a curve of its own, which no plot shows.
            areas = evaluation.areas(table) if table.stage == "final" and table.shaded else ()
            criteria.append(on_side(judged, judged.side, areas))
        criteria += self.further_criteria()
        return Verdict(
            rules=self.rules.name,
            passed=all(judged.passed for judged in criteria),
            unchecked=self.rules.unchecked,
            criteria=tuple(criteria),
            figures=tuple(self._figures()),
            omissions=self.omissions,
            clauses=self.clauses,
        )

    @property
    def _final(self) -> Sequence[Evaluation]:
        return self.evaluations.get("final", ())

    @cached_property
    def _worst(self) -> list[_Worst]:
        """Each criterion that applies, at the stage and on the side where it does worst."""
        worst = []
        for table in self.rules.criteria:
            results = _criteria_on(self.evaluations.get(table.stage, ()), table)
            if not results:
                continue
            judged, evaluation = _worst_or_first(results)
            if not (judged.passed and self._rests_on_no_opening(table)):
                worst.append(_Worst(table, judged, evaluation))
        return worst

    def _rests_on_no_opening(self, table: "CriterionTable") -> bool:
        """Tell whether a criterion measures an opening, where none is given. It is not "met"."""
        curve = self.sides[0].curve
        if has_openings(curve.ship):
            return False
        operands = self.rules.operands_of(table)
        if "opening_freeboard" in operands and not curve.leaks.all:
            return True
        if "downflooding_angle" not in operands or states_angle(curve.ship):
            return False
        return not any(side.downflooding for side in self.sides)

    def _figures(self) -> Iterator[Figure]:
        """Work the set's figures out on the side of the tightest criterion."""
        of_the_final_state = [
            worst.criterion for worst in self._worst if worst.table.stage == "final"
        ]
        side = tightest(of_the_final_state).side if of_the_final_state else None
        for evaluation in sorted(self._final, key=lambda final: final.side.name != side)[:1]:
            for table in self.rules.figures:
                value = evaluation.number(table.value)
                yield Figure(table.name, value if math.isfinite(value) else None, table.unit)

    def _of_the_old_name(self) -> Iterator[Notice]:
        """Warn where a rule's `vanishing_angle` is not the angle that results give that name."""
        if "vanishing_angle" in self.rules.inputs:
            return
        for table, _, evaluation in self._worst:
            if "vanishing_angle" in self.rules.operands_of(table):
                end, vanishing = evaluation.side.end, evaluation.side.vanishing_angle
                if end < vanishing - 1e-6:
                    code, rules = "rules.vanishing-angle-is-curve-end", self.rules.name
                    yield notice(code, rules=rules, end=end, vanishing=vanishing)


def _criteria_on(
    evaluations: Sequence[Evaluation], table: "CriterionTable"
) -> list[tuple[Criterion, Evaluation]]:
    """Judge one criterion on each stage and side. One that cannot be the worst is soon left."""
    criteria, ample = {}, math.inf
    for evaluation in sorted(evaluations, key=_least_list):  # the greatest list is mostly the worst
        if judged := evaluation.criterion(table, ample):
            criteria[evaluation], share = judged, slack(judged, relative=True)
            ample = (
                min(ample, share + 2 * _SAME_SHARE * max(1, abs(share))) if share > -math.inf else 0
            )
    return [(criteria[each], each) for each in evaluations if each in criteria]


def _least_list(evaluation: Evaluation) -> float:
    return -evaluation.side.heel


def _worst_or_first(
    results: Sequence[tuple[Criterion, Evaluation]],
) -> tuple[Criterion, Evaluation]:
    """Pick the worst. A mesh's slight asymmetry should not change the side that it is given for."""
    first, first_evaluation = results[0]
    least, evaluation = min(results, key=lambda result: slack(result[0], relative=True))
    share = slack(least, relative=True)
    if math.isfinite(share) and slack(first, relative=True) - share < _SAME_SHARE * max(
        1, abs(share)
    ):
        return on_side(least, first.side), first_evaluation
    return least, evaluation
