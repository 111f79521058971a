"""The one judge. Every verdict on a ship's stability, intact or damaged, comes from here."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from itertools import pairwise

from ...models import Loading
from ...models.afloat.assembly import solver_about
from ...models.afloat.liquids import with_greatest_free_surfaces
from ...models.basis.bulkheads import zones_spanned
from ..rules.evaluation import Evaluation
from ..rules.factor_s import kind_of, survival_of
from ..rules.inputs import Inputs, inputs_of
from ..rules.intact_form import IntactForm, form_of
from ..rules.measures import Circumstances
from ..rules.rule_set import RuleSet
from ..stability.downflooding import clearance
from ..stability.hook_load import after_the_fall
from ..stability.judged_curve import JudgedCurve, Side
from ..states.flooded import with_deck_water
from ..states.scenario import DamageScenario, RuledCase, Scenario
from ..states.state import DamagedState, solve_damage
from ..states.water_on_deck import DamagedDeck, WetDeck, damaged_deck
from .damage_omissions import damage_omissions, design_waterline
from .judgement import Judgement
from .load_line import load_line
from .omissions import intact_omissions

Evaluator = Callable[[Side], Evaluation]


def judge(
    scenario: Scenario | DamageScenario,
    rules: RuleSet,
    inputs: Inputs,
    form: IntactForm | None = None,
    ample: float = math.inf,
) -> Judgement:
    """Solve a scenario and hold it against a rule set. This warns of nothing.

    `form` is the scenario's intact ship, where the caller has floated her already. A margin of
    over `ample` times its limit may be given as just that, for a search that needs no more.
    """
    form = form or form_of(scenario.ship, scenario.loading)
    if isinstance(scenario, DamageScenario):
        return _damaged(solve_damage(scenario), rules, inputs, form, ample)
    return _intact(scenario, rules, inputs, form, ample)


def formulas_for(rules: RuleSet, form: IntactForm) -> Evaluation:
    """Return a set's formulas on the intact ship, to tell which of its clauses apply to her."""
    side = JudgedCurve(form.ship, form.solver).starboard
    return Evaluation(rules, inputs_of(rules, form.ship, None), form, side, Circumstances())


def _intact(
    scenario: Scenario, rules: RuleSet, inputs: Inputs, form: IntactForm, ample: float
) -> Judgement:
    """Judge the intact ship, and then the ship without each load that may fall from her crane."""
    ship, turning = scenario.ship, (scenario.axis, scenario.azimuth, scenario.fixed_trim)
    if rules.greatest_free_surface and scenario.loading.tanks:
        form = form_of(ship, with_greatest_free_surfaces(ship, scenario.loading))
    curve_of = partial(JudgedCurve, ship, weathertight_floods=rules.weathertight_floods)
    afloat = curve = curve_of(form.solver)
    if turning != ("x", 0, False):
        curve = curve_of(solver_about(form.solver.body, *turning))
    evaluate = partial(
        Evaluation,
        rules,
        inputs,
        form,
        circumstances=Circumstances(scenario.every_azimuth),
        ample=ample,
    )
    if scenario.is_to_leeward:
        final, heeling_lever = [evaluate(curve.starboard)], 0.0
    else:
        final, heeling_lever = _on_the_sides_that_count(curve, evaluate)
    sides = [evaluation.side for evaluation in final]
    fallen = []
    if rules.lets_loads_fall:
        fallen = list(_with_loads_lost(scenario, form.loading, curve, rules, inputs))
    capsizes = afloat.rest is None or (curve.loss and not scenario.is_to_leeward)
    return Judgement(
        rules=rules,
        inputs=inputs,
        curve=curve,
        sides=sides,
        evaluations={"final": final, "load lost": fallen},
        losses=["The ship stays upright"] if capsizes else [],
        left_open=partial(intact_omissions, scenario, rules, inputs, sides),
        further_criteria=partial(load_line, afloat, scenario.loading),
        heeling_lever=heeling_lever,
    )


def _damaged(
    state: DamagedState, rules: RuleSet, inputs: Inputs, form: IntactForm, ample: float
) -> Judgement:
    """Judge the final state, the stages on the way there, and the state with water on deck."""
    curve, evaluations, losses, heeling_lever = state.final.curve, {}, [], 0.0
    if curve is None or curve.rest is None:
        sides = curve.sides() if curve else []
        losses.append("The ship stays afloat")
    else:
        circumstances = _DamageCircumstances(state, form)
        evaluate = partial(
            Evaluation, rules, inputs, form, circumstances=circumstances, ample=ample
        )
        final, heeling_lever = _on_the_sides_that_count(curve, evaluate)
        evaluations["final"], sides = final, [evaluation.side for evaluation in final]
        others: dict[str, Sequence[JudgedCurve | None]] = {}
        if (height := final[0].deck_water) and (deck := circumstances.deck):
            wet = with_deck_water(state.scenario, state.final, WetDeck(deck, height))
            others["deck water"] = [wet.curve]
        if rules.judges_stages:
            others["intermediate"] = [stage.curve for stage in state.stages]
        for kind, curves in others.items():
            afloat = [other for other in curves if other and other.rest]
            counting = (side for other in afloat for side in other.sides(heeling_lever, sides))
            evaluations[kind] = list(map(evaluate, counting))
            if len(afloat) < len(curves):
                losses.append(_STAYING_AFLOAT[kind])
    left_open = partial(damage_omissions, state, rules, sides, form)
    return Judgement(
        rules, inputs, curve, sides, evaluations, losses, left_open, tuple, heeling_lever, state
    )


_STAYING_AFLOAT = {
    "deck water": "The ship stays afloat with water on deck",
    "intermediate": "The ship stays afloat at every stage",
}


def _on_the_sides_that_count(
    curve: JudgedCurve, evaluate: Evaluator
) -> tuple[list[Evaluation], float]:
    """Evaluate each side that counts. Return also the rules' heeling lever, if it had a say.

    The high side of a ship with a list counts if that lever would carry her past upright.
    """
    evaluations = list(map(evaluate, curve.sides()))
    if len(evaluations) > 1:
        return evaluations, 0.0
    heeling_lever = evaluations[0].heeling_lever
    return [*evaluations, *map(evaluate, curve.sides(heeling_lever)[1:])], heeling_lever


def _with_loads_lost(
    scenario: Scenario, lifting: Loading, with_load: JudgedCurve, rules: RuleSet, inputs: Inputs
) -> Iterator[Evaluation]:
    """Evaluate each fall to each side, from the heel with the load that is furthest from it."""
    for loading in after_the_fall(lifting):
        form = form_of(scenario.ship, loading)
        curve = JudgedCurve(form.ship, form.solver, weathertight_floods=rules.weathertight_floods)
        for side in curve.sides():
            heel = min((side.sign * rest.heel for rest in with_load.rests), default=math.nan)
            yield Evaluation(rules, inputs, form, side, Circumstances(scenario.every_azimuth, heel))


class _DamageCircumstances:
    """The measures of a damage as a whole, under the names that `Circumstances` has."""

    every_azimuth, heel_with_load = False, None

    def __init__(self, state: DamagedState, form: IntactForm) -> None:
        self._state, self._form = state, form
        self._ship, self._case = state.final.ship, state.scenario.case

    @cached_property
    def zones(self) -> int:
        breached = self._case.compartments
        return zones_spanned(self._ship, breached) if breached else 0

    @property
    def equalisation_time(self) -> float:
        return self._state.equalisation_time

    @cached_property
    def inflow_freeboard(self) -> float:
        """The least height over the sea of an opening, other than a duct, as water passed it."""
        heights = (
            clearance(passage.opening, rest.waterplane)
            for before, after in pairwise(self._state.steps)
            for passage in after.passages
            for rest in before.state.rests
            if not passage.opening.is_duct
        )
        return min(heights, default=math.inf)

    @cached_property
    def survival(self) -> float:
        return survival_of(self._state, kind_of(self._ship), self._form).s

    @property
    def required_survival(self) -> float:
        return self._case.least_s if isinstance(self._case, RuledCase) else 1.0

    @cached_property
    def deck(self) -> DamagedDeck | None:
        """The ro-ro deck on which the rules put water."""
        return damaged_deck(self._ship, self._state.final.opened, design_waterline(self._form))

    @cached_property
    def ro_ro_freeboard(self) -> float:
        deck, rests = self.deck, self._state.final.rests
        if deck is None:
            return math.inf
        return min(deck.freeboard(self._case, rest.waterplane) for rest in rests)

    @property
    def barrier_height(self) -> float:
        return self.deck.barrier_height(self._state.final.opened) if self.deck else math.inf
