"""Separate bodies with their cavities, and many sections at once."""

import numpy as np
import pytest

from metacentre.geometry import Plane, Solid
from metacentre.geometry.cutting.booleans import difference, pieces, union
from metacentre.geometry.cutting.sections import area_below, sections_at
from metacentre.models import load_ship


def cube(side):
    return Solid.box([-side / 2, side / 2] * 3)


def test_each_cavity_belongs_to_the_body_nearest_round_it():
    outer, inner = difference(cube(10), cube(8)), difference(cube(6), cube(2))
    bodies = pieces(union([outer, inner, cube(1).translated((20, 0, 0))]), least=2)
    assert sorted(body.volume for body in bodies) == pytest.approx([216 - 8, 1000 - 512])


def test_the_areas_of_sections_are_those_that_the_kernel_gives():
    hull = load_ship("ferry").hull
    corners = np.unique(hull.vertices[:, 0])[5:-5:7]  # where a cut runs through vertices
    xs = np.sort([*corners, *np.random.default_rng(0).uniform(*hull.bounds[:, 0], 20)])
    areas = [area_below(edges, np.array([0.0, 1.0]), 99)[0] for edges in sections_at(hull, xs)]
    assert areas == pytest.approx([hull.clip(Plane((1, 0, 0), x)).waterplane.area for x in xs])


def test_a_section_at_an_end_is_that_just_inside_and_one_beyond_is_empty():
    sections = sections_at(cube(2), np.array([-2.0, -1.0, 1.0, 2.0]))
    assert [len(edges) > 0 for edges in sections] == [False, True, True, False]
