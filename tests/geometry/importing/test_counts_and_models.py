"""A wrong count is given with the true one, and a model in millimetres gets its hint."""

import pytest

from metacentre.files.errors import quietly
from metacentre.geometry import MetacentreError, Solid
from metacentre.geometry.formats.by_kind import write_mesh
from metacentre.models import load_ship

BOX = Solid.box((0, 40, -5, 5, 0, 4))
BODY = "".join(
    [
        *(f"{x} {y} {z}\n" for x, y, z in BOX.vertices),
        *(f"3 {a} {b} {c}\n" for a, b, c in BOX.faces),
    ]
)
PLY = (
    "ply\nformat ascii 1.0\nelement vertex {}\nproperty float x\nproperty float y\n"
    "property float z\nelement face {}\nproperty list uchar int vertex_indices\nend_header\n"
)
PANELS = "".join(
    f"{x} {y} {z}\n" for face in BOX.faces for x, y, z in BOX.vertices[[*face, face[0]]]
)


def notices_of(path):
    try:
        with quietly():
            return load_ship(path).provenance.warnings
    except MetacentreError as error:
        return error.notices


def assert_gives(path, stated, held):
    said = " ".join(map(str, notices_of(path)))
    assert f"gives {stated} " in said and f"holds {held}" in said, said


@pytest.mark.parametrize(
    ("name", "text", "stated", "held"),
    [
        ("a.off", "OFF\n8 14 0\n" + BODY, 14, 12),
        ("a.off", "OFF\n8 10 0\n" + BODY, 10, 12),
        ("a.off", "OFF\n9 12 0\n" + BODY, 9, 8),
        ("a.ply", PLY.format(8, 14) + BODY, 14, 12),
        ("a.ply", PLY.format(8, 10) + BODY, 10, 12),
        ("a.ply", PLY.format(9, 12) + BODY, 9, 8),
        ("a.gdf", "box\n1 9.81\n0 0\n14\n" + PANELS, 14, 12),
        ("a.gdf", "box\n1 9.81\n0 0\n10\n" + PANELS, 10, 12),
    ],
    ids=range(8),
)
def test_a_wrong_count_in_a_text_file(tmp_path, name, text, stated, held):
    (tmp_path / name).write_text(text)
    assert_gives(tmp_path / name, stated, held)


@pytest.mark.parametrize("kind", ["stl", "ply"])
def test_a_binary_file_that_is_cut_short(tmp_path, kind):
    write_mesh(BOX, path := tmp_path / f"a.{kind}")
    path.write_bytes(path.read_bytes()[:-5])
    assert_gives(path, 12, 11)


@pytest.mark.parametrize(
    ("name", "size", "is_hinted"),
    [
        ("model.stl", (300, 100, 50), True),
        ("model.stl", (160, 50, 25), True),
        ("model.stl", (500, 90, 60), True),
        ("model_mm.stl", (300, 40, 25), True),
        ("tanker.stl", (380, 68, 34), False),
        ("barge.stl", (120, 40, 8), False),
        ("car-carrier.stl", (200, 38, 40), False),
        ("hammer.stl", (300, 40, 25), False),
    ],
)
def test_a_model_in_millimetres_is_hinted_at_and_a_ship_is_not(tmp_path, name, size, is_hinted):
    length, breadth, depth = size
    write_mesh(Solid.box((0, length, -breadth / 2, breadth / 2, 0, depth)), tmp_path / name)
    options = [notice.options for notice in notices_of(tmp_path / name)]
    assert ((("units", "mm"),) in options) == is_hinted


def test_a_slender_model_in_millimetres_is_known_by_its_mass(tmp_path, run):
    write_mesh(Solid.box([0, 300, -20, 20, 0, 25]), tmp_path / "model.stl")
    loading = "--mass", 0.0001, "--cog", "0.15,0,0.01"
    assert "add --units mm" in run("float", "model.stl", "--mass", 0.1, "--cog", "150,0,9").err
    assert run("float", "model.stl", *loading, "--units", "mm").err == ""
    assert run("float", "model.stl", "--mass", 1e5, "--cog", "150,0,9").err == ""
