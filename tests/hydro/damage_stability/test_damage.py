import numpy as np
import pytest
from pytest import approx

from metacentre.geometry import MetacentreWarning
from metacentre.hydro import advise, damage, equilibrium, floodable_length, permeability, survey
from metacentre.models import DamageCase, Loading, ShipError, Tank, Weight

from support.ships import BOX_FILE, MIDSHIP_ROOM, SIDE_ROOM, example, opening, room


def test_a_midship_room(box):
    found = damage(box(MIDSHIP_ROOM), flood="hold")
    assert found.outcome == "floats"
    assert found.floating.draught == approx(10000 / (2000 - 0.95 * 400))
    assert found.floodwater == approx(2404.32, abs=0.005)
    assert found.floating.gm == approx(2.48642, abs=1e-5)


def test_permeability_by_height(box):
    ship = box(room("hold", [40, 60, -10, 10, 0, 10], [[0, 0.95], [2, 0.60]]))
    assert damage(ship, flood="hold").floating.draught == approx(5.840909, abs=1e-6)


def test_a_room_at_the_side(box):
    found = damage(box(SIDE_ROOM), heels=[20, 30, 40], flood="hold")
    afloat = found.floating
    assert afloat.heel == approx(11.80096, abs=1e-5)
    assert (afloat.draught_aft, afloat.draught_fwd) == approx((4.396423, 7.039060), abs=1e-6)
    assert found.curve.gz == approx([0.493294, 1.024970, 1.096261], abs=1e-6)


def test_van_santens_barge():
    found = damage(example("barge"), heels=[10, 20])
    afloat = found.floating
    assert afloat.heel == approx(2.07136, abs=1e-5)
    assert (afloat.draught_aft, afloat.draught_fwd) == approx((5.344233, 4.835767), abs=1e-6)
    assert found.curve.gz == approx([1.045057, 1.250646], abs=1e-6)


@pytest.mark.filterwarnings("ignore::metacentre.geometry.MetacentreWarning")
@pytest.mark.parametrize(
    ("limits", "kg", "outcome"),
    [
        ([15, 85, -10, 10, 0, 10], 6, "sinks"),
        ([55, 100, -10, 10, 0, 10], 6, "sinks"),
        ([20, 80, -10, -2, 0, 10], 8, "capsizes"),
    ],
)
def test_losing_the_ship_is_an_outcome(box, limits, kg, outcome):
    found = damage(box(room("hold", limits)), Loading.single(10250, (50, 0, kg)), flood="hold")
    assert (found.outcome, found.floating, found.floodwater) == (outcome, None, None)
    assert found.reason


def test_a_breached_tank_loses_its_contents(box):
    ship = box(MIDSHIP_ROOM)
    loading = Loading("oil", [Weight("ship", 10250, (50, 0, 6))], [Tank("hold", 0.5, 0.9)])
    assert equilibrium(ship, loading).displacement == approx(10250 + 0.5 * 0.9 * 3800)
    with pytest.warns(MetacentreWarning, match="loses its 1710.0 t"):
        assert damage(ship, loading, flood="hold").floating.draught == approx(6.172840, abs=1e-6)


def test_a_room_named_twice_floods_once(box):
    assert damage(box(MIDSHIP_ROOM), flood=["hold"] * 2).floodwater == approx(2404.32, abs=0.005)


def test_an_unknown_room_is_named_with_the_likely_one(box):
    with pytest.raises(ShipError, match=r'no compartment "holt".*"hold"'):
        damage(box(MIDSHIP_ROOM), flood="holt")


def test_added_weight_gives_its_own_gm(box):
    added = damage(box(MIDSHIP_ROOM), flood="hold").added_weight
    assert (added.displacement, added.gm) == approx((12654.32, 2.01400), rel=2e-6)


@pytest.mark.parametrize(
    "case",
    [
        DamageCase("open", ["hold"]),
        DamageCase("sealed", sealed={"hold": 0.3}),
        DamageCase("full", sealed={"bottom": 1}),
        DamageCase("all", ["hold"], {"bottom": 0.5}),
    ],
    ids=lambda case: case.name,
)
def test_the_two_methods_agree_on_the_waterline_and_on_displacement_times_gm(box, case):
    found = damage(box(SIDE_ROOM + room("bottom", [20, 40, -4, 10, 0, 2])), case=case)
    lost, added = found.floating, found.added_weight
    assert added.gz == approx(0, abs=1e-7)
    assert (added.draught_aft, added.draught_fwd) == approx((lost.draught_aft, lost.draught_fwd))
    assert (lost.displacement, added.displacement) == approx((10250, 10250 + found.floodwater))
    assert added.displacement * added.gm == approx(lost.displacement * lost.gm, rel=1e-7)


@pytest.mark.parametrize(("fill", "kind", "surface"), [(1, "full", 0), (0.5, "sealed", 20**4 / 12)])
def test_a_closed_room_matches_the_small_flooding_formula(box, fill, kind, surface):
    found = damage(
        box(room("tank", [40, 60, -10, 10, 0, 2], 1)), case=DamageCase("a", sealed={"tank": fill})
    )
    volume = 800 * fill
    gm = (
        19 / 6
        + volume / (1e4 + volume) * (5 + volume / 4000 - fill - 19 / 6)
        - surface / (1e4 + volume)
    )
    assert (found.added_weight.gm, found.rooms[0].kind) == (approx(gm), kind)


def test_the_stages_hold_shares_of_the_last_water(box):
    stages = damage(box(MIDSHIP_ROOM), flood="hold", stages=3).stages
    expected = [5 + share * 1.17284 for share in (0.25, 0.5, 0.75)]
    assert [stage.draught_aft for stage in stages] == approx(expected, abs=1e-5)


def test_a_box_opens_what_it_reaches_but_not_what_it_abuts(box):
    rooms = MIDSHIP_ROOM + room("b", [60, 70, -10, 10, 0, 10]) + room("c", [70, 80, -10, 10, 0, 10])
    ship = box(rooms + '[[damage]]\nname = "d"\nbox = [55, 70, -11, -9, 1, 3]')
    assert ship.damage_case().compartments == ("hold", "b")


def test_the_curve_runs_to_both_sides_and_is_cut_off_at_a_vent(box):
    vents = opening("v", [10, -10, 9], "sea", "aft", "unprotected") + opening(
        "w", [10, 10, 7], "sea", "aft", "weathertight"
    )
    found = damage(box(MIDSHIP_ROOM + room("aft", [0, 20, -10, 10, 0, 10]) + vents), flood="hold")
    starboard, port = found.ranges
    assert (found.curve.heel.min(), found.curve.heel.max()) == (-60, 60)
    assert starboard.downflooding_angle == approx(
        np.degrees(np.arctan((9 - 6.17284) / 10)), abs=1e-4
    )
    assert (port.downflooding_angle, port.vanishing_angle) == (
        None,
        approx(-starboard.vanishing_angle),
    )


def test_permeability_from_equipment_and_by_use(box):
    ship = box(
        room("engine", [40, 60, -10, 10, 0, 10], 1)
        + "equipment = [{ name = 'a', box = [45, 55, -2, 2, -1, 3] }, "
        "{ name = 'b', box = [50, 55, -2, 2, 0, 3] }, "
        "{ name = 'c', cylinder = { start = [42, 0, 2], end = [42, 0, 6], radius = 1 } }]\n"
        "[[compartment]]\nname = 'stores'\nbox = [0, 10, -10, 10, 0, 10]\nuse = 'stores'"
    )
    low, high = permeability(ship, "engine", [1, 5]).rows
    assert (low.permeability, high.surface_permeability) == approx((0.9, 1 - np.pi / 400))
    assert high.volume == approx(2000 - 120 - 3 * np.pi)
    assert ship.compartment("stores").capacity == approx(1200)


def test_floodable_length(box):
    points = floodable_length(box(), at=[50, 25, 75, 2], permeability=1).points
    assert [p.length for p in points] == approx([100 - 500 / 9.924, 22.976, 22.976, 4], abs=5e-4)
    assert [p.reaches_end for p in points] == [False, False, False, True]


def test_floodable_length_to_a_lower_bulkhead_deck(box):
    found = floodable_length(
        box(MIDSHIP_ROOM, "bulkhead_deck = 7\n" + BOX_FILE), at=[50], permeability=0.6
    )
    assert found.points[0].length == approx((100 - 500 / 6.924) / 0.6)
    assert found.bulkheads == (0, 40, 60, 100)


@pytest.mark.parametrize(("most", "count"), [(1, 4), (2, 4 + 4), (3, 4 + 4 + 4)])
def test_rooms_that_meet_only_at_an_edge_are_not_adjacent(box, most, count):
    quarters = [[x, x + 10, y, y + 10, 0, 10] for x in (40, 50) for y in (-10, 0)]
    ship = box("".join(room(f"r{index}", limits) for index, limits in enumerate(quarters)))
    assert survey(ship, adjacent=most).count == count


def test_a_survey_lists_the_worst_first(box):
    ship = box(
        room("big", [55, 100, -10, 10, 0, 10])
        + room("small", [45, 50, -1, 1, 0, 1])
        + room("wing", [20, 40, -10, -2, 0, 10])
    )
    calls = []
    found = survey(
        ship,
        adjacent=1,
        rules="solas-90",
        inputs={"passengers": 50},
        progress=lambda *c: calls.append(c),
    )
    assert [(case.case, case.passed) for case in found.cases] == [
        ("big", False),
        ("wing", False),
        ("small", True),
    ]
    assert (found.lost, found.failed, found.passed, calls[-1]) == (1, 2, False, (3, 3))


def test_advice_levels_the_ship_with_the_opposite_tank(box):
    rooms = room("hit", [40, 60, -10, -6, 0, 2], 1) + room("opposite", [40, 60, 6, 10, 0, 4], 1)
    ship = box(rooms + room("beside", [60, 70, -10, -6, 0, 2], 1))
    best, nothing, worst = advise(ship, flood="hit").remedies
    assert (best.compartment, best.fill, best.heel) == (
        "opposite",
        approx(0.5),
        approx(0, abs=1e-5),
    )
    assert (nothing.action, worst.compartment) == ("nothing", "beside")


@pytest.mark.parametrize(("tank", "within"), [([45, 55], 10), ([20, 80], None)])
def test_the_floodable_length_loses_the_liquid_within_it(box, tank, within):
    ship = box(room("tank", [*tank, -10, 10, 0, 10], 1))
    loading = Loading("wet", [Weight("ship", 8200, (50, 0, 5))], [Tank("tank", 0.2)])
    length = floodable_length(ship, loading, [50], 1).points[0].length
    kept = 40 * (tank[1] - tank[0] - (within or length))
    assert (100 - length) * 20 * (10 - 0.076) == approx(8000 + kept)
