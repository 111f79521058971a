import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.spatial.transform import Rotation

from metacentre.geometry import MeshError, MetacentreError, Plane, Solid
from metacentre.geometry.cutting.booleans import difference

from support import oracle
from support.shapes import BOX, directions, hulls, moonpool, subdivided, twin_hulls

shares = st.floats(0.05, 0.95)


def plane_across(solid, normal, share):
    heights = solid.vertices @ normal
    return Plane(normal, heights.min() + share * np.ptp(heights))


def assert_matches_oracle(solid, plane):
    found, expected = solid.clip(plane), oracle.clip(solid, plane.normal, plane.offset)
    size = np.ptp(solid.vertices, axis=0).max()
    assert found.volume == approx(expected.volume, rel=1e-9)
    assert found.centroid == approx(expected.centroid, abs=1e-9 * size)
    assert found.wetted_area == approx(expected.wetted_area, rel=1e-9)
    assert found.waterplane.area == approx(expected.area, rel=1e-9)
    assert found.waterplane.centroid == approx(expected.flotation, abs=1e-9 * size)
    assert found.waterplane.inertia == approx(expected.inertia, abs=1e-9 * expected.inertia.max())


def test_upright_box():
    clip = BOX.clip(Plane.horizontal(4))
    assert clip.volume == approx(100 * 20 * 4)
    assert clip.centroid == approx([50, 0, 2])
    assert clip.wetted_area == approx(100 * 20 + 2 * 120 * 4)
    assert clip.waterplane.area == approx(2000)
    assert clip.waterplane.centroid == approx([50, 0, 4])
    assert clip.waterplane.principal_moments == approx([100 * 20**3 / 12, 20 * 100**3 / 12])
    assert clip.waterplane.principal_axes == approx(np.eye(3)[:2])


def test_a_plane_through_three_corners_cuts_a_tetrahedron():
    clip = Solid.box([0, 1, 0, 1, 0, 1]).clip(Plane((1, 1, 1), 1))
    assert clip.volume == approx(1 / 6)
    assert clip.centroid == approx([0.25] * 3)
    assert clip.waterplane.area == approx(np.sqrt(3) / 2)


def test_a_plane_along_two_edges_cuts_a_wedge():
    clip = BOX.clip(Plane.through((0, -10, 10), (0, 1, 2)))
    assert clip.volume == approx(10000)
    assert clip.centroid == approx([50, -10 / 3, 10 / 3])


def test_a_plane_through_a_whole_row_of_vertices():
    clip = subdivided(BOX, 3).clip(Plane.horizontal(5))
    assert (clip.volume, clip.waterplane.area) == approx((10000, 2000))


def test_a_flat_deck_in_the_plane_is_dry():
    clip = BOX.clip(Plane.horizontal(10))
    assert (clip.volume, clip.waterplane.area, clip.wetted_area) == approx((20000, 2000, 4400))


@pytest.mark.parametrize("z", [0, -1e9])
def test_nothing_lies_below_the_bottom(z):
    clip = BOX.clip(Plane.horizontal(z))
    assert (clip.volume, clip.waterplane.area, clip.wetted_area) == (0, 0, 0)
    assert np.isnan(clip.centroid).all()


@pytest.mark.parametrize("z", [10.001, 1e9])
def test_a_submerged_body_has_no_waterplane(z):
    clip = BOX.clip(Plane.horizontal(z))
    assert (clip.volume, clip.waterplane.area, clip.wetted_area) == approx((20000, 0, 6400))
    assert clip.centroid == approx([50, 0, 5])


def test_a_moonpool_is_left_out_of_the_waterplane():
    clip = moonpool().clip(Plane.horizontal(5))
    assert clip.volume == approx(5 * (2000 - 60))
    assert clip.waterplane.centroid[0] == approx((2000 * 50 - 60 * 45) / 1940)
    assert clip.waterplane.inertia[0, 0] == approx((100 * 20**3 - 10 * 6**3) / 12)


def test_twin_hulls_obey_the_parallel_axis_rule():
    clip = twin_hulls().clip(Plane.horizontal(1))
    assert clip.waterplane.inertia[0, 0] == approx(2 * (30 * 2**3 / 12 + 60 * 4**2))


@pytest.mark.parametrize(("ratio", "turn"), [(6, 3.55), (3, 7.63), (1, 45)])
def test_losing_a_quarter_turns_the_principal_axes(ratio, turn):
    whole = Solid.box([-ratio, ratio, -1, 1, 0, 1])
    rest = difference(whole, Solid.box([0, 9, 0, 9, -1, 2]))
    x, y, _ = rest.clip(Plane.horizontal(0.5)).waterplane.principal_axes[0]
    assert np.degrees(np.arctan(abs(y / x))) == approx(turn, abs=0.005)


@pytest.mark.parametrize(
    "solid",
    [moonpool(), twin_hulls(), BOX.translated((1e4, 1e4, 0)), BOX.transformed(0.003 * np.eye(3))],
    ids=["moonpool", "twin hulls", "10 km away", "0.3 m model"],
)
@given(directions(), st.floats(0.05, 0.3))
def test_awkward_solids_match_the_plain_clip(solid, normal, share):
    assert_matches_oracle(solid, plane_across(solid, normal, share))


@given(hulls(), directions(), shares)
def test_hulls_match_the_plain_clip(hull, normal, share):
    assert_matches_oracle(hull, plane_across(hull, normal, share))


@given(hulls(), directions(), shares)
def test_wet_and_dry_parts_add_up(hull, normal, share):
    plane = plane_across(hull, normal, share)
    wet, dry = hull.clip(plane), hull.clip(plane.flipped())
    assert wet.volume + dry.volume == approx(hull.volume, rel=1e-11)
    moment = wet.volume * wet.centroid + dry.volume * dry.centroid
    assert moment / hull.volume == approx(hull.centroid, abs=1e-9)


@given(hulls(), directions(), shares, st.integers(0, 99))
def test_moving_subdividing_and_shuffling_change_nothing(hull, normal, share, seed):
    random = np.random.default_rng(seed)
    turn, shift = Rotation.from_quat(random.normal(size=4)).as_matrix(), random.normal(size=3) * 5e3
    plane, finer = plane_across(hull, normal, share), subdivided(hull)
    other = Solid(finer.vertices @ turn.T + shift, random.permutation(finer.faces))
    before = hull.clip(plane)
    after = other.clip(Plane.through(turn @ before.waterplane.centroid + shift, turn @ normal))
    assert after.volume == approx(before.volume, rel=1e-9)
    assert after.centroid == approx(turn @ before.centroid + shift, abs=1e-8)
    assert after.waterplane.principal_moments == approx(
        before.waterplane.principal_moments, rel=1e-8
    )


@given(hulls(), directions(), shares)
def test_the_waterplane_is_the_slope_of_the_volume(hull, normal, share):
    plane, step = plane_across(hull, normal, share), 1e-6
    low, high = (hull.clip(Plane(normal, plane.offset + s)).volume for s in (-step, step))
    assert (high - low) / (2 * step) == approx(hull.clip(plane).waterplane.area, rel=1e-5)


@given(hulls(), directions(), shares)
def test_the_drawn_part_is_closed_and_has_the_clipped_volume(hull, normal, share):
    plane = plane_across(hull, normal, share)
    part = hull.below(plane)
    assert Solid(part.vertices, part.faces).volume == approx(hull.clip(plane).volume, rel=1e-9)


def test_the_outline_runs_backwards_round_a_hole():
    solid, plane = moonpool(), Plane.horizontal(5)
    areas = [np.cross(loop, np.roll(loop, -1, 0))[:, 2].sum() / 2 for loop in solid.outline(plane)]
    assert sorted(areas) == approx([-60, 2000])
    part = solid.below(plane)
    assert Solid(part.vertices, part.faces).volume == approx(5 * 1940)


@pytest.mark.parametrize(
    ("faces", "message"),
    [
        (BOX.faces[1:], "not closed"),
        (np.vstack([BOX.faces[0, ::-1], BOX.faces[1:]]), "not closed"),
        (BOX.faces[:, ::-1], "inside out"),
        (BOX.faces + 1, "vertex that is not there"),
    ],
)
def test_a_solid_refuses_a_mesh_that_it_would_misread(faces, message):
    with pytest.raises(MeshError, match=message):
        Solid(BOX.vertices, faces)


def test_a_plane_needs_a_normal():
    with pytest.raises(MetacentreError, match="non-zero normal"):
        Plane((0, 0, 0), 1)
