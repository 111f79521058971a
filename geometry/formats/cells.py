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
    """Read a PLY, VTK or Gmsh file with whichever library leaves nothing of it out."""
    import meshio

    with foreign_reader(source) as path:
        if path.suffix == ".ply":
            return _read_ply(source, path)
        if path.suffix == ".vtp" or _NOT_FOR_MESHIO.search(source.data[:1000]):
            return _read_with_vtk(source, path)
        with redirect_stderr(io.StringIO()) as remarks:
            contents = getattr(meshio, _MODULES[path.suffix]).read(path)
        # meshio leaves out voxels and strips, and only remarks on it.
        if path.suffix in (".vtk", ".vtu") and "cannot" in remarks.getvalue():
            return _read_with_vtk(source, path)
        drawing = _drawing(contents)
    if source.kind == ".msh" and b"$END" not in source.data[-200:].upper():
        return replace(drawing, doubt=notice("hull.lacks-last-line"))
    return drawing


def write_cells(mesh: Mesh, path: Path) -> None:
    """Write a mesh as PLY or VTU."""
    import meshio

    meshio.write(path, meshio.Mesh(mesh.vertices, [("triangle", mesh.faces.astype(np.int32))]))


def _read_ply(source: Source, path: Path) -> Drawing:
    """Read a PLY file, and check its faces against the count in its header."""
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
        contents: Any = meshio.ply.read(path)
        count, drawing = sum(map(len, contents.cells)), _drawing(contents)
    except Exception:  # meshio keeps polygons whole, but trimesh knows more kinds of property
        import trimesh

        contents = trimesh.load_mesh(path, process=False, skip_materials=True)
        count, drawing = len(contents.faces), Drawing(Mesh(contents.vertices, contents.faces))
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
    """Read a file whose cells meshio does not know."""
    import pyvista as pv

    with pv.vtk_verbosity("off"), pv.VtkErrorCatcher(send_to_logging=False) as caught:
        contents: Any = pv.read(path)
    if caught.events:
        raise unsound(source)
    if not isinstance(contents, pv.PolyData):
        contents = contents.extract_surface(algorithm="dataset_surface")
    contents = contents.triangulate()
    drawing = Drawing(Mesh(contents.points, contents.regular_faces.reshape(-1, 3)))
    stated = re.search(rb"\nPOLYGONS (\d+)", source.data)
    if stated and int(stated[1]) - 1 > contents.n_cells:
        lacking = notice("hull.lacks-faces", stated=int(stated[1]), held=contents.n_cells)
        return replace(drawing, doubt=lacking)
    return drawing


def _drawing(contents: Any) -> Drawing:
    """Return the skin of meshio's cells, with Gmsh's physical groups as its bodies."""
    labels = contents.cell_data.get("gmsh:physical")
    blocks = [
        Elements(
            block.type,
            block.data,
            np.array(labels[index] if labels else [0] * len(block), np.int64),
        )
        for index, block in enumerate(contents.cells)
    ]
    physical = contents.field_data.items() if labels else ()
    names = {int(tag): name for name, (tag, dimension) in physical if dimension == 2}
    return skin_of(contents.points, blocks, names)
