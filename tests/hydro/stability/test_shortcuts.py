"""The march and the ample margins skip work. They must give what the full search gives."""

import math
import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx

from metacentre.hydro.judging.judge import judge
from metacentre.hydro.rules.inputs import inputs_of
from metacentre.hydro.rules.loader import load_rules
from metacentre.hydro.rules.verdict import slack
from metacentre.hydro.states.scenario import DamageScenario, Scenario
from metacentre.models import DamageCase, Loading, Weight, load_ship
from metacentre.models.loadings.loading import as_one_weight
from metacentre.solver.sketch import Reach
from metacentre.solver.solver import Solver

from support.files import written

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


def step_exactly(monkeypatch):
    monkeypatch.setattr(Solver, "march", lambda _, start, *__: Reach(start.heel))
    monkeypatch.setattr(Solver, "_near_the_rest", lambda _, start, side: start)
    monkeypatch.setattr(Solver, "found_between", lambda *_: None)


def margins_of(criteria, ample):
    return [min(slack(criterion, relative=True), ample) for criterion in criteria]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_march_finds_what_exact_poses_at_every_step_find(seed, monkeypatch):
    marched = figures_of(judged(*random_trial(seed)))
    step_exactly(monkeypatch)
    assert marched == approx(figures_of(judged(*random_trial(seed))), abs=1e-5, nan_ok=True)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_margin_is_exact_up_to_what_is_ample(seed):
    in_full = judged(*random_trial(seed)).criteria
    for ample in (0.0, 0.4, 1.0):
        criteria = judged(*random_trial(seed), ample).criteria
        assert [quick.passed for quick in criteria] == [full.passed for full in in_full]
        assert margins_of(criteria, ample) == approx(margins_of(in_full, ample), abs=1e-6)


def random_pontoons(rng):
    """Return the rectangles of a section with a deckhouse, sponsons or two hulls, and a draught."""
    side, depth, width = rng.uniform(3, 10), rng.uniform(2, 8), rng.uniform(1, 3)
    draught, house = depth * rng.uniform(0.15, 0.95), side * rng.uniform(0.2, 1.8)
    hull, ledge = (-side, side, 0, depth), rng.uniform(draught, depth)
    outboard = [(side, side + width), (-side - width, -side)]
    bridge = (-side - width, side + width, depth, depth + rng.uniform(0.5, 3))
    sections = (
        [hull, (-house, house, depth, depth + rng.uniform(1, 6))],
        [hull, *((*edges, ledge, ledge + 0.5) for edges in outboard)],
        [bridge, *((*edges, 0, depth) for edges in outboard)],
    )
    return rng.choice(sections), draught


def sea_levels(rectangles, area, heels):
    """Bisect for the height of the sea, from the wedges at the corners of the rectangles."""
    sine, cosine = np.sin(heels), np.cos(heels)
    low, high = np.full(len(heels), -99.0), np.full(len(heels), 99.0)
    for _ in range(50):
        level, wet = (low + high) / 2, 0.0
        for y0, y1, z0, z1 in rectangles:
            for y, z, sign in ((y0, z0, 1), (y1, z0, -1), (y0, z1, -1), (y1, z1, 1)):
                wet += sign * np.maximum(level - y * sine - z * cosine, 0) ** 2 / np.sin(2 * heels)
        low, high = np.where(wet > area, low, level), np.where(wet > area, level, high)
    return level


def pontoon_ship(folder, rectangles, draught, kg, length, opening=None):
    area = sum((y1 - y0) * max(0, min(draught, z1) - z0) for y0, y1, z0, z1 in rectangles)
    hull, *others = (f"box = {[0, length, *rectangle]}\n" for rectangle in rectangles)
    text = f"format = 1\n[hull]\n{hull}"
    text += "".join(f'[[appendage]]\nname = "{n}"\n{box}' for n, box in enumerate(others))
    if opening:
        text += f'[[opening]]\nname = "vent"\nposition = {[length / 2, *opening]}\n'
    ship = load_ship(written(folder, "pontoons.toml", text))
    weight = Weight("all", area * length * ship.water_density, (length / 2, 0, kg))
    return ship, Loading("afloat", [weight])


@pytest.mark.parametrize("seed", SEEDS)
def test_an_opening_that_only_just_dips_and_rises_again_ends_the_curve(tmp_path, seed):
    rng, heels = random.Random(seed), np.radians(np.arange(0.05, 80, 0.05))
    while True:
        rectangles, draught = random_pontoons(rng)
        area = sum((y1 - y0) * max(0, min(draught, z1) - z0) for y0, y1, z0, z1 in rectangles)
        levels, at = sea_levels(rectangles, area, heels), rng.randrange(60, 1400)
        # The opening lies just under the point about which the sea turns at that heel.
        height, across = levels[at] - rng.choice([0.003, 0.02]), np.gradient(levels, heels)[at]
        sine, cosine = math.sin(heels[at]), math.cos(heels[at])
        y, z = float(height * sine + across * cosine), float(height * cosine - across * sine)
        is_wet = y * np.sin(heels) + z * np.cos(heels) < levels
        if z > draught + 0.01 and not is_wet[0] and not is_wet[is_wet.argmax() :].all():
            break
    ship, loading = pontoon_ship(tmp_path, rectangles, draught, 0.4 * draught, 150, (y, z))
    side = judged(Scenario(ship, loading), load_rules("imo-general")).curve.starboard
    first_wet = math.degrees(heels[is_wet.argmax()])
    assert side.end == approx(first_wet - 0.025, abs=0.026) == side.downflooding_angle


# The further seeds have a steep rise between gentle slopes, a sharp peak, and a failing trim.
@pytest.mark.parametrize("seed", [*SEEDS, 229, 128, 2338])
def test_the_march_finds_the_humps_and_troughs_of_pontoons(tmp_path, seed, monkeypatch):
    rng = random.Random(seed)
    rectangles, draught = random_pontoons(rng)
    kg = rng.uniform(0.3, 2.0) * max(top for *_, top in rectangles)
    trial = Scenario(*pontoon_ship(tmp_path, rectangles, draught, kg, rng.choice([40, 150])))
    marched = figures_of(judged(trial, load_rules("imo-general")))
    step_exactly(monkeypatch)
    stepped = figures_of(judged(trial, load_rules("imo-general")))
    assert marched == approx(stepped, abs=1e-5, nan_ok=True)
