"""Rhino .3dm. Its library cannot mesh a surface, so this reads the meshes that Rhino stored."""

from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np

from ...files.errors import MeshError, counted
from ...files.limits import check_triangles
from ..mesh import Mesh, moved
from .drawing import Drawing, Source, drawing_of
from .foreign import foreign_reader, needs_extra, unsound
from .polygons import triangulated


def read_rhino(source: Source) -> Drawing:
    try:
        rhino: Any = import_module("rhino3dm")
    except ImportError:
        raise needs_extra(source) from None
    with foreign_reader(source) as path:
        model = rhino.File3dm.Read(str(path))
        if model is None:
            raise unsound(source)
        layers = {layer.Index: layer for layer in model.Layers}
        parts, hidden, count = [], 0, 0
        for item in model.Objects:
            layer = layers.get(item.Attributes.LayerIndex)
            if item.Attributes.IsInstanceDefinitionObject:
                continue
            if not item.Attributes.Visible or (layer is not None and not layer.Visible):
                hidden += 1
                continue
            name = "/".join(filter(None, [layer and layer.Name, item.Attributes.Name]))
            for mesh in _meshes(rhino, model, item.Geometry):
                count += len(mesh.faces)
                check_triangles(count)
                parts.append((name, mesh))
        system, units = model.Settings.ModelUnitSystem, rhino.UnitSystem
        has_unit = system.name not in ("None", "Unset", "CustomUnits")
        drawing = drawing_of(parts, units.UnitScale(system, units.Meters) if has_unit else None)
    notes = (f"Left out {counted(hidden, 'hidden object')}.",) if hidden else ()
    return replace(drawing, notes=notes)


def _meshes(rhino: Any, model: Any, geometry: Any) -> Iterator[Mesh]:
    if isinstance(geometry, rhino.InstanceReference):
        matrix = np.array(
            [[getattr(geometry.Xform, f"M{i}{j}") for j in range(4)] for i in range(3)]
        )
        for member in model.InstanceDefinitions.FindId(geometry.ParentIdefId).GetObjectIds():
            for mesh in _meshes(rhino, model, model.Objects.FindId(member).Geometry):
                yield moved(mesh, matrix[:, :3], matrix[:, 3])
    elif isinstance(geometry, rhino.Mesh):
        yield _mesh(geometry)
    elif isinstance(geometry, rhino.Brep):
        yield from (_mesh(face.GetMesh(rhino.MeshType.Any)) for face in geometry.Faces)
    elif isinstance(geometry, rhino.Extrusion):
        yield _mesh(geometry.GetMesh(rhino.MeshType.Any))
    elif isinstance(geometry, rhino.Surface | rhino.SubD):
        yield _mesh(None)


def _mesh(stored: Any) -> Mesh:
    if stored is None:
        raise MeshError(
            "It holds surfaces without a stored mesh. In Rhino, shade the view and save it again "
            'without "Save small", or export it as STEP.'
        )
    points = np.array([(p.X, p.Y, p.Z) for p in stored.Vertices.ToPoint3dArray()]).reshape(-1, 3)
    faces = [stored.Faces[index] for index in range(len(stored.Faces))]
    faces = [face[:3] if face[2] == face[3] else face for face in faces]
    return triangulated(points, [c for face in faces for c in face], list(map(len, faces)))[0]
