"""Rhino .3dm. Its library cannot mesh a surface, so this reads the meshes that Rhino stored."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from importlib import import_module
from typing import Any

import numpy as np

from ..drawing import Drawing, Source
from ..mesh import Mesh
from .assemblies import Group, LeftOut, Member, Unread, assembled
from .foreign import foreign_reader, needs_extra, unsound
from .polygons import triangulated


def read_rhino(source: Source) -> Drawing:
    """Read the visible objects of a Rhino model, named as "layer/object"."""
    try:
        rhino: Any = import_module("rhino3dm")
    except ImportError:
        raise needs_extra(source) from None
    with foreign_reader(source) as path:
        model = rhino.File3dm.Read(str(path))
        if model is None:
            raise unsound(source)
        layers = {layer.Id: layer for layer in model.Layers}
        by_index = {layer.Index: layer for layer in layers.values()}

        def members(items: Iterable[Any]) -> Iterator[Member]:
            for item in items:
                layer = by_index.get(item.Attributes.LayerIndex)
                name = "/".join(filter(None, [layer and layer.Name, item.Attributes.Name]))
                if item.Attributes.Visible and _is_shown(layer, layers):
                    yield from ((name, body) for body in _bodies(rhino, item.Geometry))
                else:
                    yield name, LeftOut(code="hull.hidden-objects")

        def members_of(key: Hashable) -> Iterator[Member]:
            numbers = model.InstanceDefinitions.FindId(key).GetObjectIds()
            linked = Unread("It links to a block in another file. Embed that, and save it again.")
            return members(map(model.Objects.FindId, numbers)) if numbers else iter([("", linked)])

        system, units = model.Settings.ModelUnitSystem, rhino.UnitSystem
        has_unit = system.name not in ("None", "Unset", "CustomUnits")
        top = members(
            item for item in model.Objects if not item.Attributes.IsInstanceDefinitionObject
        )
        return assembled(
            top, members_of, units.UnitScale(system, units.Meters) if has_unit else None
        )


def _is_shown(layer: Any, layers: Mapping[Any, Any]) -> bool:
    """Return whether a layer and all its parents are visible."""
    for _ in layers:
        if layer is None or not layer.Visible:
            break
        layer = layers.get(layer.ParentLayerId)
    return layer is None or layer.Visible


def _bodies(rhino: Any, geometry: Any) -> Iterator[Mesh | Group | Unread]:
    """Yield an object's meshes, or the block that it refers to."""
    if isinstance(geometry, rhino.InstanceReference):
        rows = [[getattr(geometry.Xform, f"M{i}{j}") for j in range(4)] for i in range(4)]
        yield Group(geometry.ParentIdefId, np.array(rows))
    elif isinstance(geometry, rhino.Mesh):
        yield _mesh(geometry)
    elif isinstance(geometry, rhino.Brep):
        yield from (_mesh(face.GetMesh(rhino.MeshType.Any)) for face in geometry.Faces)
    elif isinstance(geometry, rhino.Extrusion):
        yield _mesh(geometry.GetMesh(rhino.MeshType.Any))
    elif isinstance(geometry, rhino.Surface | rhino.SubD):
        yield _mesh(None)


def _mesh(stored: Any) -> Mesh | Unread:
    """Return the triangles of a stored mesh, or the reason that there are none."""
    if stored is None:
        return Unread(
            "It holds surfaces without a stored mesh. In Rhino, shade the view and save it again "
            'without "Save small", or export it as STEP.'
        )
    points = np.array(
        [(point.X, point.Y, point.Z) for point in stored.Vertices.ToPoint3dArray()]
    ).reshape(-1, 3)
    faces = [stored.Faces[index] for index in range(len(stored.Faces))]
    faces = [face[:3] if face[2] == face[3] else face for face in faces]
    return triangulated(
        points, [corner for face in faces for corner in face], list(map(len, faces))
    )[0]
