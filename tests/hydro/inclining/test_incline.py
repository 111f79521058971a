import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from scipy.stats import linregress

from metacentre import hydro
from metacentre.geometry import MetacentreError, MetacentreWarning
from metacentre.models import (
    IncliningTest,
    Loading,
    Shift,
    Ship,
    Tank,
    Weight,
    load_ship,
    read_shifts,
)

from support.shapes import BOX
from support.ships import example

MOVES = np.array([1, 1, -1, -1, -1, -1, 1, 1])
WEIGHTS = Weight("test weights", -100, (50, 0, 11))


def shifts_of(mass, distance, tangent, lengths=(4, 5)):
    moments = np.cumsum(mass * distance * MOVES)
    return [
        Shift(mass, distance * move, [length * tangent(moment) for length in lengths])
        for move, moment in zip(MOVES, moments, strict=True)
    ]


def box_test(gm=0.5, **changes):
    """The wall-sided box, whose heel is known in closed form."""

    def tangent(moment):
        return brentq(lambda t: 10250 * t * (gm + 10 / 3 * t**2) - moment, -1, 1, xtol=1e-14)

    test = IncliningTest(
        draughts=[5, 5], pendulums=[4, 5], shifts=shifts_of(10, 16, tangent), changes=[WEIGHTS]
    )
    return replace(test, **changes)


def worked(test):
    return hydro.incline(Ship.from_hull(BOX), test)


def test_the_exact_hull_needs_no_fixed_metacentre():
    moved = [Weight("anchor", -5, (50, 0, 10)), Weight("anchor", 5, (98, 1, 9))]
    found, kg = worked(box_test(changes=[WEIGHTS, *moved])), 2.5 + 20 / 3 - 0.5
    assert found.kg == approx(kg, abs=1e-8)
    assert 0.005 < kg - found.kg_metacentric < 0.015
    assert found.lightship_mass == approx(10150)
    assert found.lightship_cog == approx((50 + 240 / 10150, 5 / 10150, (10250 * kg - 1105) / 10150))
    assert found.passed


def test_a_simulated_inclining_of_the_trawler_returns_its_kg():
    ship, tanks = replace(example("trawler"), water_density=1.01), [Tank("fresh water", 0.4, 1.0)]

    def afloat(moment):
        weights = [
            Weight("lightship", 255, (15.2, 0.003, 3.3)),
            Weight("test weights", 4, (9, -moment / 4, 4.6)),
        ]
        return hydro.equilibrium(ship, Loading("test", weights, tanks))

    start = afloat(0)
    test = IncliningTest(
        draughts=[start.draught_aft, start.draught_fwd],
        water_density=1.01,
        heel=start.heel,
        pendulums=[4, 5],
        shifts=shifts_of(
            1, 5, lambda moment: math.tan(math.radians(afloat(moment).heel - start.heel))
        ),
        tanks=tanks,
        changes=[Weight("test weights", -4, (9, 0, 4.6))],
    )
    found = hydro.incline(example("trawler"), test)
    assert (found.lightship_mass, *found.lightship_cog) == approx((255, 15.2, 0.003, 3.3), abs=1e-5)
    assert found.kg_metacentric == approx(start.kg, abs=0.003)
    assert found.free_surface_correction == approx(start.gm_solid - start.gm, abs=1e-3)


def test_an_outlier_is_flagged_and_can_be_left_out():
    shifts = list(box_test().shifts)
    shifts[2] = replace(
        shifts[2], deflections=[shifts[2].deflections[0] + 0.02, shifts[2].deflections[1]]
    )
    with pytest.warns(MetacentreWarning, match="Shift 3, pendulum 1"):
        found = worked(box_test(shifts=shifts))
    assert [one.name for one in found.criteria if not one.passed] == ["Outliers"]
    shifts[2] = replace(shifts[2], ignore=True)
    assert worked(box_test(shifts=shifts)).kg == approx(2.5 + 20 / 3 - 0.5, abs=1e-8)


def test_the_standard_error_is_that_of_a_straight_line():
    test = box_test()
    fit = linregress(
        np.r_[0, np.cumsum(160 * MOVES)], [0, *(s.deflections[0] / 4 for s in test.shifts)]
    )
    found = worked(test)
    assert (found.gm, found.gm_error) == approx(
        (1 / (10250 * fit.slope), fit.stderr / (10250 * fit.slope**2))
    )


@pytest.mark.parametrize(
    ("misread", "check"),
    [
        (lambda n, first, second: (first, 1.06 * second), "Spread of the pendulums' GMs"),
        (lambda n, *both: [one + 0.02 * (n > 2) for one in both], "Drift at equal moments"),
    ],
)
@pytest.mark.filterwarnings("ignore:Shift")
def test_pendulums_that_disagree_or_drift_fail(misread, check):
    shifts = [
        replace(s, deflections=misread(n, *s.deflections)) for n, s in enumerate(box_test().shifts)
    ]
    assert check in [one.name for one in worked(box_test(shifts=shifts)).criteria if not one.passed]


def test_too_little_heel_fails_its_checks():
    failed = [one.name for one in worked(box_test(gm=3)).criteria if not one.passed]
    assert failed == ["Heel each way", "Deflection each way"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"shifts": [Shift(10, 16, [0.1, 0])]}, "Shift 1, pendulum 2: there is no heel"),
        (
            {"shifts": [Shift(10, 16, [0.1, 0.1]), Shift(10, 16, [0.05, 0.2])]},
            "Shift 2, pendulum 1: the ship heels against",
        ),
        ({"shifts": [Shift(10, 16, [120, 150])]}, "in metres"),
        ({"shifts": [Shift(10, 16, [0.1])]}, "one for each"),
        ({"shifts": [Shift(10, 1600, [0.1, 0.1])]}, "Shift 1 moves its weight by 1600 m"),
        ({"shifts": [Shift(1000, 16, [0.1, 0.125])]}, "under the keel"),
        ({"shifts": []}, "no readings"),
        ({"changes": [Weight("crane", -5, (50, 0, 500))]}, '"crane" lies at'),
        ({"draughts": [5, 11]}, "Draught 2 is 11 m"),
    ],
)
def test_a_reading_that_cannot_be_right_is_named(changes, words):
    with pytest.raises(MetacentreError, match=words):
        worked(box_test(**changes))


def test_shifts_are_read_from_a_table(tmp_path):
    (tmp_path / "shifts.csv").write_text(
        "Shift;Mass (kg);Distance;Pendulum 1 (mm);Pendulum 2 (mm);Ignore\n1;900;-6,5;-96;-87;TRUE\n"
    )
    (shift,) = read_shifts(tmp_path / "shifts.csv")
    assert (shift.mass, shift.distance, *shift.deflections) == approx((0.9, -6.5, -0.096, -0.087))
    assert shift.ignore


def test_a_density_that_is_given_replaces_the_test_s():
    own, fresh = (hydro.incline(load_ship("trawler", density=one)) for one in (None, 1.0))
    assert fresh.displacement == approx(own.displacement / 1.015)
