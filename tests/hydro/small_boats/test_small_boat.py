import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from metacentre import hydro
from metacentre.geometry import MetacentreWarning
from metacentre.hydro.small_boats.method import inertia_coefficient
from metacentre.models import Boat, BoatShift, Loading, ShipError, Weight, load_boat

from support.ships import SAMPLES

DECKED = Boat(
    decked=True,
    length=9,
    breadth=3,
    max_breadth=3.2,
    draught=0.8,
    depth=1.25,
    water_density=1.005,
    waterplane_coefficient=0.75,
    shifts=[BoatShift(0.08, 1.5, 1.2)],
)
OPEN = Boat(
    decked=False,
    length=6.5,
    breadth=2.2,
    max_breadth=2.4,
    draught=0.45,
    depth=0.95,
    water_density=1.0,
    waterplane_coefficient=0.72,
    shifts=[BoatShift(0.06, 1.1, 2.4)],
)
pytestmark = pytest.mark.filterwarnings("ignore:A hull generated")


def judged(boat=DECKED, **changes):
    return hydro.small_boat(replace(boat, **changes))


def step(found, start):
    return next(one.value for one in found.steps if one.name.startswith(start))


@pytest.mark.parametrize(
    ("boat", "expected"),
    [
        (DECKED, (5.72874, 9.77403, 0.16485, 1.60146, 0.208)),
        (OPEN, (1.57471, 2.74774, 0.17193, 1, 0.156)),
    ],
)
def test_the_two_worked_boats(boat, expected):
    found = judged(boat)
    assert (
        found.stiffness,
        found.mass,
        found.lever,
        found.deck_factor,
        found.required_lever,
    ) == approx(expected, abs=6e-6)
    assert found.passed


def test_the_waterplane_s_inertia():
    assert (inertia_coefficient(1), inertia_coefficient(0.5)) == approx((1 / 12, 1 / 48))
    along = np.linspace(0, 1, 200_001)
    cubes = (1 - along**3) ** 3 + (1 - 0.4 * along**3) ** 3
    assert inertia_coefficient(0.75, 0.6) == approx(np.trapezoid(cubes, along) / 24)


def test_the_waterplane_from_a_sinkage_or_from_half_breadths():
    sunk = judged(waterplane_coefficient=None, sinkage_mass=0.75 * 27 * 1.005 * 0.04, sinkage=0.04)
    assert sunk.mass == approx(9.77403, abs=1e-5)
    measured = judged(
        waterplane_coefficient=None, half_breadths=[(0, 1.5), (4.5, 1.5), (9, 0)], depth=1.4
    )
    # The transom is as broad as the boat, so the ends' coefficient is 0.5, and Cb its least.
    assert (step(measured, "Cw,"), step(measured, "Cb"), step(measured, "cx")) == approx(
        (0.75, 0.3, 1 / 16)
    )


def test_the_test_weights_and_the_cargo():
    bm, kappa = 0.75**3 / (2 * 1.75 * 2.5) * 9 / (0.45025 * 0.8), 0.45025 / 0.75
    above = 0.8 - 0.08 / (2 * 1.005 * 20.25) + 3 * (1 - kappa) * bm - 1.4
    assert judged(test_weights_height=1.4).stiffness == approx(5.72874 - 0.08 * above, abs=1e-5)
    loaded = judged(cargo_mass=2).loaded
    draught = 0.8 * (11.77403 / 9.77403) ** kappa
    stiffness = 5.72874 + 2 * ((0.8 + draught) / 2 + 3 * (1 - kappa) * bm - 1.25)
    assert loaded.lever == approx(stiffness / 11.77403 * (1.25 - draught) / 1.6, abs=1e-6)
    assert judged(wall_sided=True).lever == approx(0.16485 + bm / 2 * 0.28125**3, abs=1e-5)


def test_downflooding_takes_the_deck_s_help_away():
    edge = math.degrees(math.atan(0.28125))
    halfway = judged(downflooding_angle=(edge + 35.0931) / 2)
    assert halfway.deck_factor == approx(1 + 0.75 * 0.60146, abs=1e-5)
    early = judged(downflooding_angle=10)
    assert (early.deck_factor, early.lever) == approx(
        (1, 0.16485 * math.tan(math.radians(10)) / 0.28125), abs=1e-5
    )
    assert early.curve.stability_range.downflooding_angle == approx(10)
    assert (early.passed, early.max_cargo) == (False, None)


def test_cargo_brings_the_opening_nearer_the_water():
    stiff = [BoatShift(0.16, 1.5, 1.3)]
    found = judged(shifts=stiff, downflooding_angle=12, cargo_mass=1.5, cargo_height=0.3)
    slope = math.tan(math.radians(12)) - (found.loaded.draught - 0.8) / 0.8
    assert found.loaded.lever == approx(found.loaded.gm * slope)
    assert [one.passed for one in found.criteria] == [True, False]


def test_a_pass_with_the_deck_awash_is_warned_of():
    with pytest.warns(MetacentreWarning, match="reaches only 0.000 m"):
        found = judged(shifts=[BoatShift(0.16, 1.5, 1.6)], cargo_mass=10.7, cargo_height=0.5)
    (boat,) = found.ship.loading().weights
    cargo = Weight("cargo", found.generated_max_cargo, (boat.cog[0], 0, 0.5))
    curve = hydro.gz_curve(found.ship, Loading("loaded", [boat, cargo]), range(60))
    assert curve.gz.max() == approx(0.208, abs=5e-4)


@pytest.mark.parametrize("boat", [DECKED, OPEN])
def test_the_most_cargo_just_passes(boat):
    most = judged(boat).max_cargo
    assert judged(boat, cargo_mass=0.999 * most).passed
    assert not judged(boat, cargo_mass=1.001 * most).passed


def test_the_timed_roll_and_the_fishing_boat_s_gm():
    with pytest.warns(MetacentreWarning) as given:
        found = judged(shifts=(), roll_period=4, roll_coefficient=0.8, fishing=True)
    assert "timed roll alone" in str(given[0].message)
    assert (found.gm, found.criteria[1].required) == approx((0.36, 0.6 + 0.16 - 0.25 * 0.45))


@pytest.mark.parametrize(
    "changes", [{}, {"transom_breadth": 1.8}, {"waterplane_coefficient": 0.9, "sheer": 0.5}]
)
def test_the_generated_hull_has_the_measured_form_and_stiffness(changes):
    found = judged(**changes)
    at, (row,) = hydro.equilibrium(found.ship), hydro.hydrostatics(found.ship, [0.8]).rows
    assert (at.draught_aft, at.draught_fwd, at.gm * at.displacement) == approx(
        (0.8, 0.8, found.stiffness)
    )
    assert (row.displacement, row.cw, row.bmt) == approx(
        (found.mass, step(found, "Cw,"), step(found, "BM")), rel=2e-3
    )
    assert found.ship.hull.bounds[1, :2] == approx([9, 1.6])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"length": 25, "shifts": [BoatShift(0.2, 1.5, 1.2)]}, "under 24 m"),
        ({"shifts": [BoatShift(0.04, 1.5, 0.6)]}, "under the method's 1°"),
        ({"waterplane_coefficient": None, "sinkage_mass": 0.4, "sinkage": 0.02}, "3 cm"),
    ],
)
def test_it_warns_outside_its_range(changes, words):
    with pytest.warns(MetacentreWarning, match=words):
        judged(**changes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"shifts": [BoatShift(0.08, 1.5, 0)]}, "Shift 1 gives a heel of 0"),
        (
            {"shifts": [BoatShift(0.08, 1.5, 1), BoatShift(0.08, 1.5, -1)]},
            "Shift 2 heels the boat against",
        ),
        ({"shifts": [BoatShift(80, 1.5, 1.2)]}, "in tonnes"),
        ({"shifts": [BoatShift(2, 1.5, 1.2)]}, "under the keel"),
        ({"test_weights_mass": 80, "test_weights_height": 1.4}, "`test_weights_mass` is 80"),
        ({"waterplane_coefficient": None, "sinkage_mass": 0.8, "sinkage": 4}, "in metres"),
        ({"sheer": 60}, "`sheer` is 60"),
        ({"draught": 1.3}, "`draught` is 1.3 m, but `depth`"),
        ({"sinkage": 0.04}, "just one of"),
        ({"length": math.nan}, "`length`"),
    ],
)
def test_a_reading_that_cannot_be_right_is_named(changes, words):
    with pytest.raises(ShipError, match=words):
        judged(**changes)


def test_format_1_of_the_boat_file():
    boat = load_boat(SAMPLES / "boat-1.toml")
    assert boat.shifts[1].heel == approx(-math.degrees(math.atan(0.021)))
    assert [key for key, value in vars(boat).items() if not value] == [
        "waterplane_coefficient",
        "half_breadths",
    ]
