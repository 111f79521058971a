# pyright: reportAttributeAccessIssue=false, reportMissingImports=false
"""The script that `cad.py` runs. It writes a STEP or IGES file's triangles, in the file's units."""

import sys
from contextlib import suppress
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from ...files.processes import end_with
from .cad_patch import Patch, parts, patch_of
from .cad_refining import refine

_DEFAULT_TOLERANCE, _FINEST_TOLERANCE = 4e-5, 2e-7  # of the model's size
_SEWING_TOLERANCE = 2e-5
_GREATEST_TURN = 0.35  # radians between neighbouring triangles
_MILLIMETRE = 0.001  # Open CASCADE converts every file to these
_STEP_UNITS = {"milli": 1e-3, "centi": 0.01, "deci": 0.1, "kilo": 1e3, "inch": 0.0254}
_STEP_UNITS |= {"foot": 0.3048, "feet": 0.3048, "met": 1.0}
_TOO_MANY = "It meshes to too many triangles. Give a larger tolerance."

_Body = tuple[str, list[Patch]]


class _Model(NamedTuple):
    """A file as Open CASCADE meshes it. Its size and tolerance are in millimetres."""

    wholes: list[list[_Body]]
    unit: float
    size: float
    tolerance: float
    hidden: int


class _RefusalError(Exception):
    """Its text goes to the user."""


def _document(path: str) -> tuple[Any, float]:
    """Return the file's contents, and its unit in metres."""
    from OCP.collections import Sequence_TCollection_AsciiString
    from OCP.IGESCAFControl import IGESCAFControl_Reader
    from OCP.STEPCAFControl import STEPCAFControl_Reader
    from OCP.TCollection import TCollection_ExtendedString
    from OCP.TDocStd import TDocStd_Document

    document = TDocStd_Document(TCollection_ExtendedString("XmlOcaf"))
    is_step = path.endswith(".step")
    reader = STEPCAFControl_Reader() if is_step else IGESCAFControl_Reader()
    reader.ReadFile(path)
    if not reader.Transfer(document):
        raise SystemExit(1)
    if not is_step:
        return document, reader.IGESModel().GlobalSection().UnitValue() * _MILLIMETRE
    lengths, *others = (Sequence_TCollection_AsciiString() for _ in range(3))
    reader.ChangeReader().FileUnits(lengths, *others)
    name = lengths.First().ToCString().lower() if lengths.Length() else ""
    units = (metres for prefix, metres in _STEP_UNITS.items() if name.startswith(prefix))
    return document, next(units, _MILLIMETRE)


def _named_shapes(document: Any) -> tuple[list[tuple[str, Any]], int]:
    """Return the shapes that are shown, and how many are not. If none is shown, all count."""
    from OCP.TDataStd import TDataStd_Name
    from OCP.XCAFDoc import XCAFDoc_ShapeTool
    from OCP.XCAFPrs import XCAFPrs_DocumentExplorer

    explorer = XCAFPrs_DocumentExplorer(document, 1)  # the leaves of assemblies only
    every, shown, hidden = [], [], 0
    while explorer.More():
        node, label = explorer.Current(), TDataStd_Name()
        has_name = node.RefLabel.FindAttribute(TDataStd_Name.GetID_s(), label)
        name = label.Get().ToExtString() if has_name else ""
        shape = XCAFDoc_ShapeTool.GetShape_s(node.RefLabel)
        every.append((name, shape.Located(node.Location)))
        path = [explorer.Current(depth) for depth in range(explorer.CurrentDepth() + 1)]
        if all(_is_shown(step.Label) and _is_shown(step.RefLabel) for step in path):
            shape, count = _without_hidden(shape, node.RefLabel)
            if not shape.IsNull():
                shown.append((name, shape.Located(node.Location)))
            hidden += count
        else:
            hidden += 1
        explorer.Next()
    if hidden and _size(shown):
        return shown, hidden
    return every, 0


def _is_shown(label: Any) -> bool:
    """Return whether a label is visible itself, and on one of its layers if it has any."""
    from OCP.collections import Sequence_TDF_Label
    from OCP.XCAFDoc import XCAFDoc_ColorTool, XCAFDoc_DocumentTool

    if label.IsNull():
        return True
    tool, layers = XCAFDoc_DocumentTool.LayerTool_s(label), Sequence_TDF_Label()
    tool.GetLayers(label, layers)
    is_on = layers.IsEmpty() or any(tool.IsVisible(layer) for layer in layers)
    return is_on and XCAFDoc_ColorTool.IsVisible_s(label)


def _without_hidden(shape: Any, label: Any) -> tuple[Any, int]:
    """Return a part without the solids and sheets that it hides, and the count of those."""
    from OCP.BRepTools import BRepTools_ReShape
    from OCP.TDF import TDF_ChildIterator
    from OCP.XCAFDoc import XCAFDoc_ShapeTool

    children, editor, count = TDF_ChildIterator(label), BRepTools_ReShape(), 0
    while children.More():
        part = XCAFDoc_ShapeTool.GetShape_s(children.Value())
        is_body = not part.IsNull() and part.ShapeType().name.endswith(
            ("SOLID", "SHELL", "COMPOUND")
        )
        if is_body and not _is_shown(children.Value()):
            editor.Remove(part)
            count += 1
        children.Next()
    return editor.Apply(shape) if count else shape, count


def _size(shapes: list[tuple[str, Any]]) -> float:
    """Return the diagonal of the box round the shapes' faces."""
    from OCP.Bnd import Bnd_Box
    from OCP.BRepBndLib import BRepBndLib

    box = Bnd_Box()
    for _, shape in shapes:
        for face in parts(shape, "FACE"):
            # The plain box goes round control points, and can be ten times the size of the ship.
            BRepBndLib.AddOptimal_s(face, box, False, False)
    return 0.0 if box.IsVoid() else box.SquareExtent() ** 0.5


def _meshed(shapes: list[tuple[str, Any]], size: float, tolerance: float) -> list[list[_Body]]:
    """Return named patches, in sets that share their edges. Loose faces are sewn into one set."""
    from OCP.BRepBuilderAPI import BRepBuilderAPI_Sewing
    from OCP.BRepMesh import BRepMesh_IncrementalMesh

    sets, wholes, loose = [], [], []
    for name, shape in shapes:
        solids = list(parts(shape, "SOLID"))
        for number, solid in enumerate(solids, 1):
            sets.append([(f"{name}/{number}" if len(solids) > 1 else name, solid)])
            wholes.append(solid)
        loose += [(name, face) for face in parts(shape, "FACE", "SOLID")]
    if loose:
        sewing = BRepBuilderAPI_Sewing(_SEWING_TOLERANCE * size)
        for _, face in loose:
            sewing.Add(face)
        sewing.Perform()
        wholes.append(sewing.SewedShape())
        sewn = [(name, sewing.ModifiedSubShape(sewing.Modified(face))) for name, face in loose]
        sets.append([(name, face) for name, face in sewn if not face.IsNull()])
    for whole in wholes:
        BRepMesh_IncrementalMesh(whole, tolerance, False, _GREATEST_TURN, True)
    return [
        [(name, list(map(patch_of, parts(shape, "FACE")))) for name, shape in named]
        for named in sets
    ]


def _covers(patch: Patch, size: float) -> bool:
    """Return whether a patch has its face's area, since the mesher can cover the wrong region."""
    from OCP.BRepGProp import BRepGProp
    from OCP.GProp import GProp_GProps

    exact = GProp_GProps()
    BRepGProp.SurfaceProperties_s(patch.face, exact)
    a, b, c = patch.points[patch.corners].transpose(1, 0, 2)
    area = np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2
    return abs(area - abs(exact.Mass())) <= 0.05 * abs(exact.Mass()) + (1e-3 * size) ** 2


def _model(path: str, given: float, in_file_units: bool, most_triangles: int) -> _Model:
    """Read and mesh a file. `given` is the user's tolerance, or zero for the default."""
    document, unit = _document(path)
    shapes, hidden = _named_shapes(document)
    size = _size(shapes)
    tolerance = given * (unit if in_file_units else 1) / _MILLIMETRE
    if 0 < tolerance < _FINEST_TOLERANCE * size:
        raise _RefusalError("The tolerance is too fine for a hull this size. Give a larger one.")
    tolerance = tolerance or _DEFAULT_TOLERANCE * size
    wholes = _meshed(shapes, size, tolerance)
    if sum(len(patch.corners) for patch in _patches(*wholes)) > most_triangles:
        raise _RefusalError(_TOO_MANY)
    return _Model(wholes, unit, size, tolerance, hidden)


def _patches(*wholes: list[_Body]) -> list[Patch]:
    return [patch for whole in wholes for _, patches in whole for patch in patches]


def _missed(model: _Model) -> int:
    """Count the faces that their triangles do not cover."""
    return sum(not _covers(patch, model.size) for patch in _patches(*model.wholes))


def _arrays(model: _Model, most_triangles: int) -> dict[str, Any]:
    """Refine the model, and return the arrays that `cad.py` reads."""
    wholes, unit, size, tolerance, _ = model
    for whole in wholes:
        refine(_patches(whole), tolerance)
    names: dict[str, int] = {}
    vertices, faces, groups = [np.empty((0, 3))], [np.empty((0, 3), int)], [np.empty(0, int)]
    missed, too_far = 0, []
    for name, patches in chain.from_iterable(wholes):
        kept = [patch for patch in patches if _covers(patch, size)]
        missed += len(patches) - len(kept)
        too_far += [patch.distance for patch in kept if patch.distance > tolerance]
        if not kept:
            continue
        # Each solid keeps its own vertices, so that solids which touch stay closed.
        points, numbers = np.unique(
            np.concatenate([patch.points for patch in kept]), axis=0, return_inverse=True
        )
        starts = np.cumsum([0, *(len(patch.points) for patch in kept)])
        corners = np.concatenate(
            [patch.corners + start for patch, start in zip(kept, starts, strict=False)]
        )
        faces.append(numbers.ravel()[corners] + sum(map(len, vertices)))
        vertices.append(points * _MILLIMETRE / unit)
        groups.append(np.full(len(corners), names.setdefault(name, len(names))))
        if sum(map(len, faces)) > most_triangles:
            raise _RefusalError(_TOO_MANY)
    arrays = {"vertices": vertices, "faces": faces, "groups": groups}
    joined = {key: np.concatenate(each) for key, each in arrays.items()}
    joined["too_far"] = np.array(too_far) * _MILLIMETRE / unit
    joined["tolerance"] = np.array(tolerance * _MILLIMETRE / unit)
    return {**joined, "names": list(names), "unit": unit, "missed": missed, "fault": ""}


def main(
    path: str, result: str, tolerance: str, given_in: str, most_triangles: str, blanked: str
) -> None:
    """Mesh the file at `path`, and save its arrays, or the reason for refusing it, as `result`."""
    from OCP.IGESControl import IGESControl_Controller
    from OCP.Interface import Interface_Static

    IGESControl_Controller.Init_s()
    Interface_Static.SetIVal_s("read.iges.onlyvisible", int(blanked != "0"))
    job = path, float(tolerance), given_in == "file", int(most_triangles)
    try:
        model = _model(*job)
        if _missed(model):
            # A file gives each trimming curve on its surface and in space. Try those in space.
            Interface_Static.SetIVal_s("read.surfacecurve.mode", 3)
            with suppress(_RefusalError):
                model = min(model, _model(*job), key=_missed)
        arrays = _arrays(model, int(most_triangles)) | {"hidden": model.hidden + int(blanked)}
    except _RefusalError as error:
        arrays: dict[str, Any] = {"fault": str(error)}
    np.savez(result, **arrays)


if __name__ == "__main__":
    end_with(int(sys.argv[-1]))
    main(*sys.argv[1:-1])
