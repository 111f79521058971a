import numpy as np
import pytest
from pytest import approx

from metacentre.geometry import MetacentreWarning, Plane
from metacentre.geometry.cutting.booleans import trimmed
from metacentre.hydro import dock
from metacentre.models import Docking, Loading, Ship, ShipError

from support import oracle
from support.shapes import BOX

SHIP = Ship.from_hull(BOX)


def gm_on_blocks(draught, kg):
    return draught / 2 + 20**2 / (12 * draught) - 10250 * kg / (2050 * draught)


@pytest.mark.parametrize(("lcg", "block"), [(45, 0), (55, 100)])
def test_the_reaction_at_sewing_balances_the_moments(lcg, block):
    found = dock(SHIP, Loading.single(10250, (lcg, 0, 8)))
    assert (found.contact[0], found.reaction, found.sewing_draught) == approx((block, 1025, 4.5))
    assert found.gm == approx(gm_on_blocks(4.5, 8))
    assert found.critical_draught == approx(np.sqrt(2 * (40 - 100 / 3)))
    assert found.passed


def test_a_small_trim_gives_the_textbooks_estimate():
    found = dock(SHIP, Loading.single(10250, (49.9, 0, 6)))
    trim = found.history[0].draught_aft - found.history[0].draught_fwd
    moment_to_trim = 10250 * (2.5 + 100**2 / 60 - 6) / 100
    assert found.reaction == approx(2 * moment_to_trim * trim / 100, rel=1e-3)
    assert found.critical_draught is None


def test_an_even_keel_sews_at_once():
    found = dock(SHIP, Loading.single(10250, (50, 0, 8)))
    assert (found.reaction, found.sewing_fall) == approx((0, 0), abs=1e-3)


def test_losing_gm_before_it_sews_is_a_hazard():
    found = dock(SHIP, Loading.single(10250, (44, 0, 9)), Docking(block_aft=10, block_fore=90))
    assert not found.passed
    assert found.critical_fall < found.sewing_fall


def test_sloping_blocks_that_match_the_trim_take_no_load_at_first():
    found = dock(SHIP, Loading.single(10250, (45, 0, 6)), Docking(block_slope=0.03062884))
    assert found.reaction == approx(0, abs=0.01)


def test_aground_amidships_it_stands_until_gm_vanishes():
    found = dock(SHIP, Loading.single(10250, (50, 0, 8)), aground=(50, 0, 0), fall=2)
    assert found.critical_draught == approx(np.sqrt(2 * (40 - 100 / 3)), abs=1e-5)
    assert not found.passed


def test_aground_off_centre_the_three_forces_balance():
    point, cog = np.array([80, 4, 0]), np.array([50, 0, 6])
    found = dock(SHIP, Loading.single(10250, cog), aground=point, fall=1)
    last, sea = found.history[-1], found.history[-1].waterplane
    immersed = oracle.clip(BOX, sea.normal, sea.offset)
    moment = 1.025 * immersed.volume * (immersed.centroid - point) - 10250 * (cog - point)
    assert np.cross(moment, sea.normal) == approx(np.zeros(3), abs=0.01)
    assert (sea.height(point), last.reaction) == approx((-4, 10250 - 1.025 * immersed.volume))
    assert last.heel > 0 < last.trim_angle


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"plan": Docking(block_aft=-9)}, "block_aft"),
        ({"plan": Docking(block_aft=48)}, "block_aft"),
        ({"plan": Docking(block_fore=40)}, "tip off"),
        ({"aground": (50, 0, 9)}, "under water"),
    ],
)
def test_impossible_blocks_are_named(options, words):
    with pytest.raises(ShipError, match=words):
        dock(SHIP, Loading.single(10250, (45, 0, 6)), **options)


@pytest.mark.parametrize("plan", [Docking(), Docking(block_aft=0, block_fore=100)])
@pytest.mark.parametrize(("angle", "rise"), [(1.5, 0), (-1, 0), (0, -2)])
def test_the_blocks_touch_the_keel_wherever_the_axes_put_it(plan, angle, rise):
    """The same box, drawn with a rake or off the baseline, docks as it does when drawn square."""
    sin, cos = np.sin(np.radians(angle)), np.cos(np.radians(angle))
    turn = np.array([[cos, 0, -sin], [0, 1, 0], [sin, 0, cos]])
    ship = Ship.from_hull(BOX.transformed(turn).translated((0, 0, rise)))
    if plan.block_fore:
        plan = Docking(block_aft=0, block_fore=100 * cos)
    found = dock(ship, Loading.single(10250, turn @ (45, 0, 8) + (0, 0, rise)), plan)
    assert (found.reaction, found.gm) == approx((1025, gm_on_blocks(4.5, 8)))


def test_a_block_that_the_keel_does_not_reach_takes_no_load():
    cut_up = Ship.from_hull(trimmed(BOX, [Plane.through((10, 0, 0), (-1, 0, -5))]))
    with pytest.warns(MetacentreWarning, match="x = 2 m does not touch"):
        found = dock(cut_up, Loading.single(10250, (46, 0, 6)), Docking(block_aft=2))
    assert found.contact == approx((10, 0, 0))
