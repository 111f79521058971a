"""Edits of loadings and of damage cases."""

from dataclasses import replace

import pytest
from pytest import approx

from metacentre import hydro
from metacentre.models import DamageCase, ShipError, load_ship
from metacentre.models.edits import damages, loadings

from support.editing import Edited
from support.ships import BOX_FILE, BREACHED_HOLD, room

FAMILY = (
    BOX_FILE.replace("6] }]", '6] }, { name = "crane", mass = 50, cog = [20, 0, 12] }]')
    + """
[[loading]]
name = "heir"
extends = "design"
"""
)


def test_an_inherited_weight_is_changed_for_the_heir_alone():
    box = Edited(FAMILY)
    box.do(loadings.set_weight, "heir", 1, "mass", 80)
    assert box.masses == {"design": 10300, "heir": 10330}
    box.do(loadings.set_weight, "heir", 1, "name", "derrick")
    assert box.masses == {"design": 10300, "heir": 10330}
    box.do(loadings.remove_weight, "heir", 1)
    assert box.masses == {"design": 10300, "heir": 10250}


def test_a_weight_that_is_renamed_is_still_replaced_by_its_heir():
    box = Edited(FAMILY + 'weights = [{ name = "crane", mass = 70, cog = [20, 0, 12] }]\n')
    box.do(loadings.set_weight, "design", 1, "name", "derrick")
    assert box.masses == {"design": 10300, "heir": 10320}


def test_a_loading_that_another_extends_is_renamed_but_not_deleted():
    box = Edited(FAMILY)
    box.do(loadings.rename_loading, "design", "base")
    assert box.masses == {"base": 10300, "heir": 10300}
    with pytest.raises(ShipError, match='"heir" rests on'):
        box.do(loadings.remove_loading, "base")


def test_one_tank_of_a_pattern_is_filled_alone_and_keeps_its_liquid():
    tanks = 'tanks = [{ compartment = "t*", fill = 0.5, density = 0.8 }]\n'
    box = Edited(
        BOX_FILE
        + tanks
        + room("t1", [0, 10, -10, 10, 0, 5], 1)
        + room("t2", [10, 20, -10, 10, 0, 5], 1)
    )
    box.do(loadings.set_tank, "design", "t1", fill=0.25)
    assert box.masses["design"] == approx(10250 + 0.8 * 1000 * (0.25 + 0.5))
    box.do(loadings.set_tank, "design", "t1", mass=600)
    assert box.fills() == approx({"t1": 0.75, "t2": 0.5})


def test_a_loading_that_is_written_out_has_the_lightship_once_and_the_same_surfaces():
    tanker = Edited("tanker")
    before = hydro.equilibrium(tanker.ship)
    name = tanker.do(loadings.add_loading, replace(tanker.ship.loading(), name="copy"))
    after = hydro.equilibrium(tanker.ship, name)
    assert (after.displacement, after.gm) == approx((before.displacement, before.gm))


@pytest.mark.parametrize("example", ["tanker", "ferry", "trawler"])
def test_another_water_is_saved_as_the_option_gives_it(example):
    ship, given = Edited(example), load_ship(example, density=1.0)
    ship.do(loadings.set_water, 1.0)
    for name in given.loadings:
        ours, theirs = (hydro.equilibrium(one, name) for one in (ship.ship, given))
        assert (ours.draught, ours.gm) == approx((theirs.draught, theirs.gm))


def test_a_case_keeps_its_breaches_and_actions_when_a_room_is_added():
    box = Edited(BOX_FILE + room("peak", [0, 10, -10, 10, 0, 10]) + BREACHED_HOLD)
    box.do(damages.add_action, "holed", 30.0, "plug", "hold")
    before = box.ship.damage_case()
    box.do(damages.set_flooding, "holed", "peak", True)
    assert box.ship.damage_case() == replace(before, compartments=("peak", "hold"))
    box.do(damages.set_flooding, "holed", "peak", 0.4)
    assert box.ship.damage_case() == replace(before, sealed={"peak": 0.4})
    box.do(damages.set_flooding, "holed", "hold", False)
    assert box.ship.damage_case() == DamageCase("holed", sealed={"peak": 0.4})


def test_a_room_is_taken_out_of_a_box_s_damage():
    tanker = Edited("tanker")
    first, *others = tanker.ship.damage_case().compartments
    tanker.do(damages.set_flooding, tanker.ship.damage_case().name, first, False)
    assert tanker.ship.damage_case().compartments == tuple(others)


def test_a_case_that_is_written_out_reads_the_same():
    ferry = Edited("ferry")
    case = replace(ferry.ship.damage_case("open doors"), name="again", sealed={"fore peak": 0.5})
    ferry.do(damages.add_case, case)
    assert ferry.ship.damage_case("again") == case


@pytest.mark.parametrize(("index", "name"), [(0, "crew"), (1, "derrick")])
def test_a_weight_s_new_name_neither_enters_an_heir_s_pattern_nor_leaves_it(index, name):
    box = Edited(FAMILY + 'without = ["cr*"]\n')
    box.do(loadings.set_weight, "design", index, "name", name)
    assert box.masses == {"design": 10300, "heir": 10250}


def test_a_loading_that_only_adds_ice_follows_its_base():
    box = Edited(BOX_FILE)
    box.do(loadings.add_loading, replace(box.ship.loading(), name="iced", icing=1.0))
    box.do(loadings.set_weight, "design", 0, "mass", 9000)
    assert (box.masses["iced"], box.ship.loading("iced").icing) == (9000, 1.0)


def test_in_other_water_the_marks_stay_and_get_their_allowance():
    tanker = Edited("tanker")
    text = tanker.definition.text
    tanker.do(loadings.set_water, 1.0)
    marks = hydro.check(tanker.ship).criteria[-1]
    assert marks == hydro.check(load_ship("tanker", density=1.0)).criteria[-1]
    assert marks.required == approx(7.15, abs=0.01)
    tanker.do(loadings.set_water, 1.025)
    assert tanker.definition.text.split() == text.split()
