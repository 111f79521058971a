"""Holes, doors and openings lead to the rooms that they lie at."""

import pytest

from metacentre.models import ShipError
from metacentre.models.edits import damages, openings, rooms, walls

from support.editing import Edited
from support.ships import BOX_FILE, opening, room

ROOMS = BOX_FILE + room("aft", [0, 40, -10, 10, 0, 10]) + room("fore", [40, 100, -10, 10, 0, 10])
TALL_HOLE = """
[[damage]]
name = "gash"
breaches = [{ compartment = "aft", position = [20, -10, 2], area = 4, height = 2 }]
actions = [{ time = 60, plug = "aft" }]
"""


def holes(box):
    return [
        (b.compartment, b.position[2], b.height, b.area) for b in box.ship.damage_case().breaches
    ]


@pytest.mark.parametrize("place", [[38, -10, 6], [38, 0, 10], [38, 0, 12]])
def test_an_opening_leads_to_the_room_that_a_bulkhead_leaves_it_at(place):
    box = Edited(ROOMS + opening("vent", place, "sea", "aft", "unprotected"))
    box.do(walls.move_wall, "bulkhead 1", 37.9)
    assert (box.ship.openings["vent"].connects, box.notes) == (
        ("sea", "fore"),
        ['"vent" now leads to "fore".'],
    )
    box.do(openings.set_opening, "vent", "x", 10)
    assert box.ship.openings["vent"].connects == ("sea", "aft")


def test_the_mouth_of_a_pipe_keeps_its_room():
    box = Edited(ROOMS + opening("pipe", [50, 0, 11], "sea", "aft", "unprotected"))
    box.do(walls.move_wall, "bulkhead 1", 30)
    assert box.ship.openings["pipe"].connects == ("sea", "aft")


def test_a_door_joins_the_rooms_that_a_deck_leaves_it_between():
    box = Edited(ROOMS + opening("door", [40, 0, 2], "aft", "fore", area=1.6, height=2))
    box.do(walls.add_wall, 2, 1)
    assert box.ship.openings["door"].connects == ("aft upper", "fore upper")
    box.do(walls.move_wall, "deck 1", 5)
    assert box.ship.openings["door"].connects == ("aft lower", "fore lower")
    with pytest.raises(ShipError, match='run through "door"'):
        box.do(walls.move_wall, "deck 1", 3)
    with pytest.raises(ShipError, match="in no wall"):
        box.do(openings.set_opening, "door", "x", 45)


def test_a_door_of_plain_numbers_goes_with_a_named_bulkhead():
    ferry = Edited("ferry")
    ferry.do(walls.move_wall, "bulkhead 4", 38)
    assert ferry.ship.openings["door 42"].position[0] == 38
    assert "generator room" in ferry.ship.openings["engine room stairs"].connects


def test_a_tall_hole_opens_both_sides_of_a_deck_and_is_whole_again_after_it():
    box = Edited(ROOMS + TALL_HOLE)
    box.do(walls.add_wall, 2, 2.5)
    assert holes(box) == [("aft lower", 2, 0.5, 1), ("aft upper", 2.5, 1.5, 3)]
    assert [action.target for action in box.ship.damage_case().actions] == [
        "aft lower",
        "aft upper",
    ]
    assert box.ship.damage_case().compartments == ("aft lower", "aft upper")
    box.do(walls.move_wall, "deck 1", 3.5)
    assert holes(box) == [("aft lower", 2, 1.5, 3), ("aft upper", 3.5, 0.5, 1)]
    box.do(walls.move_wall, "deck 1", 5)
    assert holes(box) == [("aft lower", 2, 2, 4)]
    box.do(damages.set_breach, "gash", 0, "height", 4)
    assert holes(box) == [("aft lower", 2, 3, 3), ("aft upper", 5, 1, 1)]


def test_a_new_room_takes_the_hole_that_lies_in_it():
    box = Edited(ROOMS + TALL_HOLE)
    name = box.do(rooms.add_room, [10, 30, -11, -8, -1, 11])
    assert holes(box) == [(name, 2, 2, 4)]


def test_deleting_one_tank_of_a_pair_leaves_the_other_s_air_pipe():
    tanker = Edited("tanker")
    before = tanker.ship.openings
    tanker.do(rooms.delete_rooms, ["ballast 3 port"])
    after = tanker.ship.openings
    assert after["air pipe 3 starboard"] == before["air pipe 3 starboard"]
    assert (after["air pipe 3 port"].position, after["air pipe 3 port"].connects) == (
        before["air pipe 3 port"].position,
        None,
    )
