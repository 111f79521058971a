"""PLY, VTK and Gmsh, through meshio."""

import io
import re
from contextlib import redirect_stderr
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...files.limits import check_triangles
from ...files.notices import notice
from ..drawing import Drawing, Source, miscounted
from ..mesh import Mesh
from .elements import Elements, skin_of
from .foreign import foreign_reader, unsound
from .off import count_error

_MODULES = {".ply": "ply", ".vtk": "vtk", ".vtu": "vtu", ".msh": "gmsh"}
CELL_KINDS = (*_MODULES, ".vtp")
_PLY_BYTES = {b"float": 4, b"float32": 4, b"double": 8, b"float64": 8, b"uchar": 1, b"uint8": 1}
_NOT_FOR_MESHIO = re.compile(rb"(?i)DATASET\s+(POLYDATA|STRUCTURED_|RECTILINEAR_)")


def read_cells(source: Source) -> Drawing:
    import meshio

    with foreign_reader(source) as path:
        if path.suffix == ".ply":
            return _read_ply(source, path)
        if path.suffix == ".vtp" or _NOT_FOR_MESHIO.search(source.data[:1000]):
            return _read_with_vtk(source, path)
        with redirect_stderr(io.StringIO()) as remarks:
            found = getattr(meshio, _MODULES[path.suffix]).read(path)
        # meshio leaves out voxels and strips, and only remarks on it.
        if path.suffix in (".vtk", ".vtu") and "cannot" in remarks.getvalue():
            return _read_with_vtk(source, path)
        drawing = _drawing(found)
    if source.kind == ".msh" and b"$END" not in source.data[-200:].upper():
        return replace(drawing, doubt=notice("hull.lacks-last-line"))
    return drawing


def write_cells(mesh: Mesh, path: Path) -> None:
    import meshio

    meshio.write(path, meshio.Mesh(mesh.vertices, [("triangle", mesh.faces.astype(np.int32))]))


def _read_ply(source: Source, path: Path) -> Drawing:
    import meshio

    header = source.data[:10_000]
    counts = dict(re.findall(rb"element\s+(vertex|face)\s+(\d+)", header))
    if b"end_header" not in header:
        raise unsound(source)
    vertices, stated = (int(counts.get(element, 0)) for element in (b"vertex", b"face"))
    held = _faces_in_ply(source.data, vertices, stated)
    if held is not None and held < stated:
        raise miscounted(stated, held, "faces")
    if vertices + stated > len(source.data):
        raise unsound(source)
    check_triangles(stated)
    try:
        found: Any = meshio.ply.read(path)
        count, drawing = sum(map(len, found.cells)), _drawing(found)
    except Exception:  # meshio keeps polygons whole, but trimesh knows more kinds of property
        import trimesh

        found = trimesh.load_mesh(path, process=False, skip_materials=True)
        count, drawing = len(found.faces), Drawing(Mesh(found.vertices, found.faces))
    if count < stated:
        raise miscounted(stated, count, "faces")
    if held is not None and held > stated:
        extra = notice("hull.extra-faces", stated=stated, held=held)
        return replace(drawing, notes=(*drawing.notes, extra))
    return drawing


def _faces_in_ply(data: bytes, vertices: int, faces: int) -> int | None:
    """Count the faces of a PLY file that has no other elements, or return None."""
    header, _, body = data.partition(b"end_header")
    has_others = re.findall(rb"(?m)^element\s+(\w+)", header) != [b"vertex", b"face"]
    if b"format ascii" in header:
        lines = [line for line in body.decode(errors="replace").splitlines() if line.strip()]
        if len(lines) < vertices + faces:
            raise count_error(lines, vertices, faces)
        return None if has_others else len(lines) - vertices
    # In binary they can be counted if all are triangles, with nothing but their corners.
    of_vertices, _, of_faces = header.partition(b"element face")
    corners = re.fullmatch(rb"\s+\d+\s+property list u(?:char|int8) u?int(?:32)? \w+\s+", of_faces)
    sizes = [_PLY_BYTES.get(kind, 0) for kind in re.findall(rb"property\s+(\w+)", of_vertices)]
    if has_others or not corners or not all(sizes):
        return None
    body = body.partition(b"\n")[2]
    if len(body) < vertices * sum(sizes):
        raise miscounted(vertices, len(body) // sum(sizes), "vertices")
    records = body[vertices * sum(sizes) :]
    held = len(records) // 13
    return held if set(records[: 13 * held : 13]) <= {3} else None


def _read_with_vtk(source: Source, path: Path) -> Drawing:
    import pyvista as pv

    with pv.vtk_verbosity("off"), pv.VtkErrorCatcher(send_to_logging=False) as caught:
        found: Any = pv.read(path)
    if caught.events:
        raise unsound(source)
    if not isinstance(found, pv.PolyData):
        found = found.extract_surface(algorithm="dataset_surface")
    found = found.triangulate()
    drawing = Drawing(Mesh(found.points, found.regular_faces.reshape(-1, 3)))
    stated = re.search(rb"\nPOLYGONS (\d+)", source.data)
    if stated and int(stated[1]) - 1 > found.n_cells:
        lacking = notice("hull.lacks-faces", stated=int(stated[1]), held=found.n_cells)
        return replace(drawing, doubt=lacking)
    return drawing


def _drawing(found: Any) -> Drawing:
    labels = found.cell_data.get("gmsh:physical")
    blocks = [
        Elements(one.type, one.data, np.array(labels[at] if labels else [0] * len(one), np.int64))
        for at, one in enumerate(found.cells)
    ]
    physical = found.field_data.items() if labels else ()
    names = {int(tag): name for name, (tag, dimension) in physical if dimension == 2}
    return skin_of(found.points, blocks, names)
