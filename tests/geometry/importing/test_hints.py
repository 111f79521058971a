import numpy as np
import pytest

from metacentre.geometry import Mesh, MeshError, MetacentreWarning, Solid
from metacentre.geometry.importing.options import ImportOptions
from metacentre.geometry.importing.reader import import_solid

from support.files import written
from support.shapes import BOX, binary_stl, subdivided


def hull_in(folder, limits, **options):
    path = written(folder, "a.stl", binary_stl(Solid.box(limits)))
    return import_solid(path, ImportOptions(**options), is_hull=True)


def test_a_tiny_hull_gets_a_unit_hint_which_its_option_ends(tmp_path):
    limits = [0, 0.06, -0.005, 0.005, 0, 0.006]
    with pytest.warns(MetacentreWarning, match="only 0.06 m long.*--units m"):
        hull_in(tmp_path, limits)
    hull_in(tmp_path, limits, scale=1)


def test_a_hint_that_supposes_other_axes_says_so(tmp_path):
    with pytest.warns(MetacentreWarning) as caught:
        hull_in(tmp_path, [0, 10, -20, 20, 0, 5])
    assert "--bow y" in str(caught[0].message)
    assert "Read with those axes, it lies off centre" in str(caught[1].message)


def test_vertices_without_faces_suggest_a_file_cut_short(tmp_path):
    mesh = subdivided(BOX, 3)
    x, _, z = mesh.vertices[mesh.faces].mean(axis=1).T
    lines = [f"v {x} {y} {z}" for x, y, z in mesh.vertices]
    lines += [f"f {a} {b} {c}" for a, b, c in mesh.faces[x < np.where(z < 5, 87.5, 75)] + 1]
    with pytest.raises(MeshError, match="may be cut short") as caught:
        import_solid(written(tmp_path, "a.obj", "\n".join(lines)), ImportOptions(), is_hull=True)
    assert "--bow" not in str(caught.value)


def test_a_repair_that_is_too_small_to_matter_is_only_listed(tmp_path):
    mesh = Mesh(BOX.vertices, np.r_[BOX.faces, [[0, 0, 1]]])
    found = import_solid(written(tmp_path, "a.stl", binary_stl(mesh)), ImportOptions(), True)
    assert [sentence[:24] for sentence in found.sentences] == ["Dropped 1 collapsed face"]
