import sys

import numpy as np
import pytest
from pytest import approx

from metacentre.geometry import MetacentreError, read_solid
from metacentre.geometry.formats import cad

from support.files import quietly, written
from support.optional import require
from support.shapes import BOX

DRUM = np.pi * 2**2 * 10


def drum_file(path, unit="MM"):
    """A cylinder 2 m in radius and 10 m high."""
    require("OCP")
    from OCP.BRepPrimAPI import BRepPrimAPI_MakeCylinder
    from OCP.IGESControl import IGESControl_Writer
    from OCP.Interface import Interface_Static
    from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer

    shape = BRepPrimAPI_MakeCylinder(2000, 10000).Shape()
    if path.suffix == ".igs":
        writer = IGESControl_Writer(unit, 0)
        writer.AddShape(shape)
    else:
        writer = STEPControl_Writer()
        Interface_Static.SetCVal_s("write.step.unit", unit)
        writer.Model(True)
        writer.Transfer(shape, STEPControl_AsIs)
    writer.Write(str(path))
    return path


@pytest.mark.parametrize(("name", "unit"), [("a.step", "MM"), ("a.stp", "INCH"), ("a.igs", "FT")])
def test_the_declared_unit_is_used(tmp_path, name, unit):
    assert quietly(read_solid, drum_file(tmp_path / name, unit)).volume == approx(DRUM, rel=5e-4)


def test_a_finer_tolerance_comes_closer(tmp_path):
    assert read_solid(drum_file(tmp_path / "a.step"), tolerance=2e-5).volume == approx(
        DRUM, rel=2e-5
    )


def test_a_damaged_file_is_refused(tmp_path):
    text = drum_file(tmp_path / "a.step").read_text()
    for damaged in (text[: len(text) // 2], text[:300] + text[-40:]):
        with pytest.raises(MetacentreError, match="cut short or damaged"):
            read_solid(written(tmp_path, "b.step", damaged))


def rhino_file(path, add):
    rhino = require("rhino3dm")
    model, mesh = rhino.File3dm(), rhino.Mesh()
    model.Settings.ModelUnitSystem = rhino.UnitSystem.Feet
    for point in BOX.vertices:
        mesh.Vertices.Add(*point)
    for face in BOX.faces.tolist():
        mesh.Faces.AddFace(*face)
    add(rhino, model, mesh)
    model.Write(str(path))
    return path


def test_rhino_meshes_in_their_unit(tmp_path):
    def add(rhino, model, mesh):
        model.Objects.AddMesh(mesh)
        model.Objects.AddPoint(1, 2, 3)

    assert read_solid(rhino_file(tmp_path / "a.3dm", add)).volume == approx(20000 * 0.3048**3)


def test_rhino_blocks_are_placed(tmp_path):
    def add(rhino, model, mesh):
        origin, attributes = rhino.Point3d(0, 0, 0), (rhino.ObjectAttributes(),)
        index = model.InstanceDefinitions.Add("hull", "", "", "", origin, (mesh,), attributes)
        for side in (-30, 30):
            shift = rhino.Transform.Translation(0, side, 0)
            model.Objects.AddInstanceObject(
                rhino.InstanceReference(model.InstanceDefinitions[index].Id, shift)
            )

    solid = read_solid(rhino_file(tmp_path / "a.3dm", add))
    assert (solid.volume, solid.bounds[1, 1]) == approx((40000 * 0.3048**3, 40 * 0.3048))


def test_a_rhino_surface_without_a_mesh_is_not_left_out_in_silence(tmp_path):
    def add(rhino, model, mesh):
        model.Objects.AddMesh(mesh)
        model.Objects.AddBrep(rhino.Sphere(rhino.Point3d(0, 0, 0), 5).ToBrep())

    with pytest.raises(MetacentreError, match="without a stored mesh"):
        read_solid(rhino_file(tmp_path / "a.3dm", add))


@pytest.mark.parametrize("name", ["a.step", "a.iges", "a.3dm"])
def test_without_the_extra_the_install_command_is_given(tmp_path, monkeypatch, name):
    monkeypatch.setattr(cad, "find_spec", lambda name: None)
    monkeypatch.setitem(sys.modules, "rhino3dm", None)
    with pytest.raises(MetacentreError, match=r'pip install "\.\[cad\]"'):
        read_solid(written(tmp_path, name, "x"))
