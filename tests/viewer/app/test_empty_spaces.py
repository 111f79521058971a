"""The spaces in no room that Arrange patches after an edit, against the whole hull cut anew."""

from dataclasses import replace

import numpy as np
import pytest

from metacentre.geometry import Solid
from metacentre.geometry.cutting.booleans import intersection, manifold_of, solid_of_manifold
from metacentre.geometry.mesh import face_volumes
from metacentre.models import Compartment, load_ship
from metacentre.viewer.app import empty_spaces
from metacentre.viewer.scenes.shapes import light_space


@pytest.fixture(autouse=True)
def as_if_finely_meshed(monkeypatch):
    monkeypatch.setattr(empty_spaces, "_MANY_FACES", 0)


def figures(spaces):
    return np.array([[room.solid.volume, *room.solid.bounds.ravel()] for room in spaces.values()])


def test_patched_spaces_are_those_of_the_whole_hull():
    tanker, spaces = load_ship("tanker"), empty_spaces.EmptySpaces()
    spaces.of(tanker)
    gone = set()
    for name in ("cargo 2 port", "ballast 4 port", "ballast 2 port", "cargo 2 port", "fore peak"):
        gone ^= {name}
        rooms = {name: room for name, room in tanker.compartments.items() if name not in gone}
        ship = replace(tanker, compartments=rooms)
        patched = spaces.of(ship)
        assert "unassigned" not in vars(ship)  # so the whole hull was not cut
        assert list(patched) == list(ship.unassigned)
        assert figures(patched)[:, 0] == pytest.approx(figures(ship.unassigned)[:, 0])


def test_steps_that_each_leave_a_sliver_add_up_to_a_space(box):
    bare, spaces = box(""), empty_spaces.EmptySpaces()
    slabs = [Solid.box([x, x + 0.008, -11, 11, -1, 11]) for x in 50 + 0.008 * np.arange(4)]
    ends = [Solid.box([*limits, -11, 11, -1, 11]) for limits in ((-1, 50), (50.032, 101))]
    solids = [intersection(bare.hull, solid) for solid in (*ends, *slabs)]
    for count in range(6, 1, -1):  # each slab holds 1.6 m³, and a space counts from 2 m³
        rooms = {str(n): Compartment(str(n), solids[n], ((0.0, 0.95),)) for n in range(count)}
        left = spaces.of(replace(bare, compartments=rooms))
    assert figures(left)[:, 0] == pytest.approx([6.4])


def test_a_space_with_many_faces_is_drawn_with_fewer_and_the_right_way_out():
    fine = solid_of_manifold(manifold_of(Solid.box([0, 100, 0, 1, 0, 1])).refine_to_length(0.1))
    rough = light_space(fine)
    assert len(rough.faces) < len(fine.faces) / 3
    assert 60 < face_volumes(rough).sum() <= 100
