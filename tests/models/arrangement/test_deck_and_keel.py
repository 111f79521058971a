"""The deck's edge and the keel, on a hull of 80 by 14 by 7 m with things added to it."""

import numpy as np
import pytest
from pytest import approx

from metacentre.geometry import Solid
from metacentre.models import Ship, ShipError

from support.ships import example

HULL = "format = 1\n{top}\n[hull]\nbox = [0, 80, -7, 7, 0, 7]\n{hull}\n"


@pytest.fixture
def built(box):
    def build(*appendages, top="", hull=""):
        tables = (f'[[appendage]]\nname = "{n}"\n{one}\n' for n, one in enumerate(appendages))
        return box("".join(tables), HULL.format(top=top, hull=hull))

    return build


@pytest.mark.parametrize(
    "shape",
    [
        "cylinder = { start = [77, 0, 1.6], end = [85, 0, 1.6], radius = 1.5 }",
        "box = [78, 85, -1.5, 1.5, 0, 3.5]",
        "box = [30, 34, -10, 10, 1.5, 1.8]",
        "box = [20, 60, -7.6, 7.6, 0.5, 0.6]",
        "box = [-3, 1, -0.3, 0.3, 0.5, 4.5]",
        "box = [-0.4, 80.4, -7.4, 7.4, 4.5, 5.1]",
        "cylinder = { start = [2, 7, 5], end = [78, 7, 5], radius = 0.5 }",
        "box = [15, 65, -5, 5, 1.5, 8]\ndeduct = true",
        "box = [15, 65, -6.8, 6.8, 1.5, 8]\ndeduct = true",
        "box = [0, 80, -6.5, 6.5, 7, 12]",
    ],
    ids=[
        "bulb",
        "square-bulb",
        "fin",
        "bilge-keels",
        "rudder",
        "fender",
        "round-fender",
        "hopper",
        "hold",
        "ledge",
    ],
)
def test_only_the_deck_is_the_deck(built, shape):
    edge = built(shape).deck_edge
    lowest = edge[edge[:, 2] == edge[:, 2].min()]
    assert (lowest[0, 2], *np.ptp(lowest[:, :2], axis=0)) == approx((7, 80, 14))


def test_a_short_low_deck_aft_is_a_deck(built):
    assert built("box = [-1, 3, -8, 8, 5.5, 8]\ndeduct = true").deck_edge[:, 2].min() == 5.5


def test_a_deck_within_a_solid_bulwark_is_a_deck(built):
    ship = built("box = [0.1, 79.9, -6.9, 6.9, 6, 8]\ndeduct = true")
    assert ship.deck_edge[:, 2].min() == 6


def test_camber_and_sheer_lower_the_edge_under_the_bulkhead_deck(built):
    camber = ", ".join(f"{{ point = [0, 0, 7], normal = [-0.01, {y}, 1] }}" for y in (0.04, -0.04))
    ship = built(top="bulkhead_deck = 6.9", hull=f"planes = [{camber}]")
    x, y, z = ship.deck_edge[ship.deck_edge[:, 2].argmin()]
    assert (x, abs(y), z) == approx((0, 7, 7 - 0.28))
    assert ship.deck_edge[ship.deck_edge[:, 0] == 80, 2] == approx(6.9)


@pytest.mark.parametrize("level", [7 - 1e-7, 7, 7 + 1e-7, 9])
def test_a_bulkhead_deck_at_or_over_the_deck_keeps_the_whole_edge(built, level):
    edge = built("box = [30, 50, -3, 3, 7, 10]", top=f"bulkhead_deck = {level}").deck_edge
    assert (edge[:, 2].min(), *np.ptp(edge[:, :2], axis=0)) == approx((7, 80, 14))


VEE = "planes = [" + ", ".join(f"{{ point = [0, 0, 0], normal = [0, {y}, -3] }}" for y in (1, -1))


@pytest.mark.parametrize("rise", [0, -0.7, -3, 4])
@pytest.mark.parametrize("hull", ["", f"{VEE}]"], ids=["flat", "vee"])
@pytest.mark.parametrize(
    "below",
    [
        (),
        ("box = [72, 80, -1.5, 1.5, -2.5, 1]",),
        ("box = [35, 45, -0.2, 0.2, -4, 1]",),
        ("box = [0, 80, -0.05, 0.05, -0.4, 1]",),
    ],
    ids=["nothing", "dome", "fin", "bar"],
)
def test_the_keel_is_the_hull_s_own_at_any_origin(built, rise, hull, below):
    moved = Ship.from_hull(built(*below, hull=hull).hull.translated((0, 0, rise)))
    # A vee's own tip lies inside what hangs from it.
    assert moved.keel == approx(rise, abs=0.02 if hull and below else 1e-12)


def test_round_and_pointed_bottoms_reach_their_keel():
    assert Ship.from_hull(Solid.cylinder((0, 0, 0), (40, 0, 0), 3)).keel == approx(-3, abs=0.005)
    assert [example(name).keel for name in ("trawler", "catamaran", "semi-submersible")] == [0] * 3


def test_the_ship_file_may_state_them(built):
    ship = built(top="keel = 0.25\ndeck_edge = [[0, 7, 6.5], [80, 7, 6.9]]")
    assert ship.keel == 0.25
    assert sorted(map(tuple, ship.deck_edge)) == [
        (0, -7, 6.5),
        (0, 7, 6.5),
        (80, -7, 6.9),
        (80, 7, 6.9),
    ]
    assert set(built(top="deck_edge = 6").deck_edge[:, 2]) == {6}


@pytest.mark.parametrize(
    ("top", "words"),
    [
        ("keel = -2", "keel .* must lie in the hull"),
        ("deck_edge = 7000", "must lie in the hull"),
        ("deck_edge = [[0, 7000, 7000]]", "outside the hull"),
        ("deck_edge = [[0, 0, 7], [80, 0, 7]]", "centreline"),
        ("downflooding_angle = 0", "above 0"),
        ("downflooding_angle = [[5, 30], [3, 40]]", "must rise"),
    ],
)
def test_what_cannot_be_is_refused(built, top, words):
    with pytest.raises(ShipError, match=words):
        built(top=top)
