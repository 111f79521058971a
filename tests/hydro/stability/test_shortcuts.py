"""The march and the ample margins skip work. They must give what the full search gives."""

import math
import random
from dataclasses import replace
from functools import cache

import pytest
from pytest import approx

from metacentre.hydro.judging.judge import judge
from metacentre.hydro.rules.inputs import inputs_of
from metacentre.hydro.rules.loader import load_rules
from metacentre.hydro.rules.verdict import slack
from metacentre.hydro.states.scenario import DamageScenario, Scenario
from metacentre.models import DamageCase, Weight, load_ship
from metacentre.models.loadings.loading import as_one_weight
from metacentre.solver.sketch import Reach
from metacentre.solver.solver import Solver

SEEDS = range(48)
example = cache(load_ship)


def random_trial(seed):
    """Return an example with G moved at random, often with some rooms open, and rules for her."""
    rng = random.Random(seed)
    ship = example(rng.choice(["tug", "ferry", "tanker"]))
    loading = rng.choice(list(ship.loadings.values()))
    (aft, side, keel), (fore, _, top) = ship.hull.bounds
    solid = as_one_weight(loading)
    x, y, z = solid.cog
    cog = (
        x + rng.uniform(-0.02, 0.02) * (fore - aft),
        y + rng.choice([0, rng.uniform(-0.03, 0.03)]) * side,
        z + rng.uniform(-0.1, 0.2) * (top - keel),
    )
    loading = replace(loading, weights=[Weight("all", solid.mass, cog)], icing=0.0)
    if rng.random() < 0.3:
        return Scenario(ship, loading), load_rules("imo-general")
    case = DamageCase("random", rng.sample(sorted(ship.compartments), rng.randint(1, 4)))
    return DamageScenario(ship, loading, case, 5), load_rules("marpol-28")


def judged(scenario, rules, ample=math.inf):
    return judge(scenario, rules, inputs_of(rules, scenario.ship, None), ample=ample)


def figures_of(judgement):
    figures = {criterion.name: criterion.actual for criterion in judgement.criteria}
    for side in judgement.sides:
        figures[f"{side.name} rest"], figures[f"{side.name} end"] = side.heel, side.end
        figures[f"{side.name} vanishing"] = side.vanishing_angle
        figures[f"{side.name} peak"] = side.reserve()[0]
    return figures


def margins_of(criteria, ample):
    return [min(slack(criterion, relative=True), ample) for criterion in criteria]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_march_finds_what_exact_poses_at_every_step_find(seed, monkeypatch):
    marched = figures_of(judged(*random_trial(seed)))
    monkeypatch.setattr(Solver, "march", lambda _, start, *__: Reach(start.heel))
    monkeypatch.setattr(Solver, "_near_the_rest", lambda _, start, side: start)
    monkeypatch.setattr(Solver, "found_between", lambda *_: None)
    assert marched == approx(figures_of(judged(*random_trial(seed))), abs=1e-5, nan_ok=True)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_margin_is_exact_up_to_what_is_ample(seed):
    in_full = judged(*random_trial(seed)).criteria
    for ample in (0.0, 0.4, 1.0):
        criteria = judged(*random_trial(seed), ample).criteria
        assert [quick.passed for quick in criteria] == [full.passed for full in in_full]
        assert margins_of(criteria, ample) == approx(margins_of(in_full, ample), abs=1e-6)
