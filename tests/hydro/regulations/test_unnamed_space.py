"""Space in no compartment, which the regulations take to end at the main bulkheads."""

import pickle
from dataclasses import replace

import pytest

from metacentre.hydro import damage, subdivision, survey
from metacentre.models import Condition, Loading, ShipError, SubdivisionPlan
from metacentre.models.basis.bulkheads import (
    assumed_bulkheads,
    divided_spaces,
    main_bulkheads,
    missing_bulkheads,
)

from support.ships import room

pytestmark = pytest.mark.filterwarnings("ignore::metacentre.geometry.MetacentreWarning")
ENDS = {"aft": (0, 30), "middle": (30, 70), "fore": (70, 100)}


def barge(box, top=9, half_breadth=10, stated=None):
    """Make a box of 100 by 20 by 10 m with three rooms, over which some space runs end to end."""
    limits = (-half_breadth, half_breadth, 0, top)
    ship = box("".join(room(name, [*ends, *limits]) for name, ends in ENDS.items()))
    return replace(
        ship,
        particulars=replace(ship.particulars, main_bulkheads=stated, summer_draught=4.0),
        loadings={"laden": replace(Loading.at_draught(ship, 4.0, 5.0), name="laden")},
    )


def volumes(ship):
    return [space.solid.volume for space in divided_spaces(ship).values()]


def codes(result):
    return {omission.code for omission in result.omissions}


def test_it_is_divided_where_the_rooms_close_most_of_the_section(box):
    ship = barge(box)
    assert volumes(ship) == pytest.approx([600, 800, 600])
    (doubt,) = assumed_bulkheads(ship)
    assert dict(doubt.facts)["places"] == (30, 70)
    assert [space.solid.volume for space in ship.unassigned.values()] == pytest.approx([2000])


@pytest.mark.parametrize("shape", [{"top": 7}, {"top": 10, "half_breadth": 9}])
def test_a_low_or_a_narrow_wall_divides_nothing(box, shape):
    ship = barge(box, **shape)
    assert (divided_spaces(ship), assumed_bulkheads(ship)) == (ship.unassigned, [])


def test_stated_bulkheads_alone_divide_it_and_are_not_in_doubt(box):
    ship = barge(box, stated=[30.2])  # near enough to stand for the wall at 30
    assert volumes(ship) == pytest.approx([600, 1400])
    assert (assumed_bulkheads(ship), missing_bulkheads(ship)) == ([], [])
    assert [wall.x for wall in main_bulkheads(ship)] == [30]
    assert volumes(barge(box, stated=[])) == pytest.approx([2000])


def test_to_divide_it_does_not_bear_out_a_stated_bulkhead(box):
    ship = barge(box, top=1, stated=[50])
    assert volumes(ship) == pytest.approx([9000, 9000])
    assert missing_bulkheads(ship) == [50]


def test_the_two_sides_flood_apart_where_a_bulkhead_parts_them(box):
    rooms = {
        "aft": [0, 50, -10, 10, 0, 9],
        "fore": [50, 100, -10, 10, 0, 9],
        "trunk": [50, 100, -4, 4, 9, 10],
    }
    ship = box("".join(room(name, limits) for name, limits in rooms.items()))
    assert volumes(ship) == pytest.approx([1000, 300, 300])


def test_a_part_is_found_again_by_its_name_alone(box):
    ship, name = barge(box), "unassigned space 1 between x 30 and 70"
    assert name in divided_spaces(ship)
    copy = pickle.loads(pickle.dumps(barge(box, stated=[])))
    assert copy.compartment(name).solid.volume == pytest.approx(800)
    assert "ship.unassigned-part" in codes(damage(copy, flood=[name], rules="load-lines-27"))
    for wrong in ("1 between x 70 and 30", "2 between x 30 and 70", "1 between x 3.0.1 and 70"):
        with pytest.raises(ShipError, match="There is no compartment"):
            ship.compartment(f"unassigned space {wrong}")


@pytest.mark.parametrize("stated", [None, [30, 70]])
def test_a_verdict_says_whether_the_bulkheads_were_assumed(box, stated):
    ship = barge(box, stated=stated)
    plan = SubdivisionPlan(ship_type="cargo", deepest=Condition(4, 5), light=Condition(2, 5))
    surveyed = survey(ship, generate="load-lines-27", cores=1)
    assert (
        max(len(case.compartments) for case in surveyed.cases) == 2
    )  # a room, and what is over it
    for result in (surveyed, subdivision(ship, plan, cores=1)):
        assert not result.complete
        assert "ship.unassigned-part" in codes(result)
        assert ("ship.assumed-bulkheads" in codes(result)) == (stated is None)
