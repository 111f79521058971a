"""The meshes in a DXF drawing, through ezdxf. Its curves and its words enclose nothing."""

import logging
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import Any, cast

import numpy as np

from ...files.errors import MeshError
from ..drawing import Drawing, Source
from ..mesh import Mesh
from .assemblies import Group, LeftOut, Member, Unread, assembled
from .foreign import foreign_reader
from .polygons import triangulated

_METRES = {1: 0.0254, 2: 0.3048, 3: 1609.344, 4: 1e-3, 5: 0.01, 6: 1.0, 7: 1e3, 9: 2.54e-5}
_METRES |= {10: 0.9144, 13: 1e-6, 14: 0.1, 15: 10.0, 16: 100.0}
_METRES |= {21: 12 / 39.37, 22: 1 / 39.37, 23: 36 / 39.37}  # the US survey's foot, inch and yard
_NO_MESHES = ("3DSOLID", "BODY", "REGION", "SURFACE", "ACAD_PROXY_ENTITY")
_MOST_COPIES = 100_000


def read_dxf(source: Source) -> Drawing:
    """Read the visible meshes of a drawing's model space, with the blocks that it inserts."""
    from ezdxf.filemanagement import readfile

    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
    with foreign_reader(source) as path:
        drawing: Any = readfile(path)
        hidden = {
            layer.dxf.name.casefold()
            for layer in drawing.layers
            if layer.is_off() or layer.is_frozen()
        }

        def members_of(key: Hashable) -> Iterator[Member]:
            block = drawing.blocks[cast(str, key)]
            if block.block.is_xref:
                return iter(
                    [("", Unread("It refers to another drawing. Bind that, and save it again."))]
                )
            return _members(block, hidden - {"0"})  # in a block, layer 0 is its insert's

        if not (top := [*_members(drawing.modelspace(), hidden)]):
            raise MeshError("It has curves, but no faces or meshes. Export the hull as a 3D mesh.")
        if drawing.units and drawing.units not in _METRES and not source.options.units:
            raise MeshError(f"Its $INSUNITS is {drawing.units}, which is no ship's. Give --units.")
        return assembled(top, members_of, _METRES.get(drawing.units))


def _members(entities: Iterable[Any], hidden: set[str]) -> Iterator[Member]:
    """Yield the meshes and inserts by their layers. A layer's loose 3DFACEs make one mesh."""
    loose = defaultdict[str, list[Any]](list)
    for entity in entities:
        kind = entity.dxftype()
        is_mesh = kind == "MESH" or (
            kind == "POLYLINE" and not entity.is_2d_polyline and not entity.is_3d_polyline
        )
        if not (is_mesh or kind in ("3DFACE", "INSERT") or kind.endswith(_NO_MESHES)):
            continue
        layer = entity.dxf.layer
        if layer.casefold() in hidden or entity.dxf.get("invisible"):
            yield layer, LeftOut(code="hull.hidden-objects")
        elif kind == "3DFACE":
            loose[layer].append([*dict.fromkeys(map(tuple, entity.wcs_vertices()))])
        elif kind == "INSERT":
            if entity.mcount > _MOST_COPIES:
                raise MeshError(
                    f"It inserts a block {entity.mcount:,} times. Export the hull alone."
                )
            copies = entity.multi_insert() if entity.mcount > 1 else [entity]
            for insert in copies:
                yield layer, Group(entity.dxf.name, np.array([*insert.matrix44().rows()]).T)
        elif not is_mesh or (kind == "MESH" and entity.dxf.subdivision_levels):
            what = "smoothed MESH" if is_mesh else kind
            yield layer, Unread(f"Its {what} holds no plain mesh. Export it as STL or STEP.")
        else:
            yield layer, _mesh(entity)
    for layer, faces in loose.items():
        points = np.array([point for face in faces for point in face]).reshape(-1, 3)
        yield layer, triangulated(points, np.arange(len(points)), [*map(len, faces)])[0]


def _mesh(entity: Any) -> Mesh:
    """Return the triangles of a MESH, a polyface or a polygon mesh."""
    from ezdxf.render.mesh import MeshBuilder

    if entity.dxftype() == "POLYLINE" and entity.is_polygon_mesh:
        return _grid(entity)
    is_polyface = entity.dxftype() == "POLYLINE"
    built: Any = MeshBuilder.from_polyface(entity) if is_polyface else MeshBuilder.from_mesh(entity)
    faces = [[*dict.fromkeys(face)] for face in built.faces]
    points = np.array([*map(tuple, built.vertices)]).reshape(-1, 3)
    return triangulated(points, [corner for face in faces for corner in face], [*map(len, faces)])[
        0
    ]


def _grid(entity: Any) -> Mesh:
    """Return the triangles of a polygon mesh. ezdxf's faces leave out the strip that closes it."""
    points = np.array([tuple(vertex.dxf.location) for vertex in entity.vertices])
    grid = np.arange(len(points)).reshape(entity.dxf.m_count, entity.dxf.n_count)
    grid = np.pad(grid, [(0, int(entity.is_m_closed)), (0, int(entity.is_n_closed))], "wrap")
    quads = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=-1)
    return triangulated(points, quads.ravel(), np.full(quads.size // 4, 4))[0]
