"""PLY, VTK and finite-element meshes, through meshio. Volume cells give their outer faces."""

import io
import re
from collections.abc import Iterator
from contextlib import redirect_stderr
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...files.limits import check_triangles
from ..arrays import Indices
from ..mesh import Mesh
from .drawing import Drawing, Source, damaged
from .foreign import foreign_reader, unsound
from .polygons import triangulated

_MODULES = {
    ".ply": "ply",
    ".vtk": "vtk",
    ".vtu": "vtu",
    ".msh": "gmsh",
    ".inp": "abaqus",
    **dict.fromkeys((".bdf", ".nas", ".fem"), "nastran"),
}
CELL_KINDS = (*_MODULES, ".vtp")
_NOT_FOR_MESHIO = re.compile(rb"(?i)DATASET\s+(POLYDATA|STRUCTURED_|RECTILINEAR_)")
_CURVED_FACES = {
    "triangle6": ["035", "314", "542", "345"],
    "quad8": ["047", "415", "526", "637", "4567"],
    "quad9": ["0487", "4158", "8526", "7863"],
}
_SIDES = {
    "tetra": ["021", "013", "123", "203"],
    "hexahedron": ["0321", "4567", "0154", "1265", "2376", "3047"],
    "wedge": ["021", "345", "0143", "1254", "2035"],
    "pyramid": ["0321", "014", "124", "234", "304"],
}


def read_cells(source: Source) -> Drawing:
    import meshio

    with foreign_reader(source) as path:
        if path.suffix == ".ply":
            return _read_ply(source, path)
        if path.suffix == ".vtp" or _NOT_FOR_MESHIO.search(source.data[:1000]):
            return _read_with_vtk(source, path)
        if _MODULES[path.suffix] == "abaqus" and re.search(rb"(?i)\*include", source.data):
            raise damaged("it includes other files, and must stand alone")
        with redirect_stderr(io.StringIO()) as remarks:
            found = getattr(meshio, _MODULES[path.suffix]).read(path)
        # meshio leaves out voxels and strips, and only remarks on it.
        if path.suffix in (".vtk", ".vtu") and "cannot" in remarks.getvalue():
            return _read_with_vtk(source, path)
        drawing = _drawing(found)
    last_words = {"gmsh": b"$END", "nastran": b"ENDDATA"}.get(_MODULES[path.suffix], b"")
    if last_words not in source.data[-200:].upper():
        return replace(drawing, doubt="it lacks its last line")
    return drawing


def write_cells(mesh: Mesh, path: Path) -> None:
    import meshio

    meshio.write(path, meshio.Mesh(mesh.vertices, [("triangle", mesh.faces.astype(np.int32))]))


def _read_ply(source: Source, path: Path) -> Drawing:
    import meshio

    header = source.data[:10_000]
    counts = dict(re.findall(rb"element\s+(vertex|face)\s+(\d+)", header))
    if b"end_header" not in header or sum(map(int, counts.values())) > len(source.data):
        raise unsound(source)
    stated = int(counts.get(b"face", 0))
    check_triangles(stated)
    body = source.data.partition(b"end_header")[2].strip()
    if b"format ascii" in header and body.count(b"\n") + 1 < sum(map(int, counts.values())):
        raise unsound(source)
    try:
        found: Any = meshio.ply.read(path)
        count, drawing = sum(map(len, found.cells)), _drawing(found)
    except Exception:  # meshio keeps polygons whole, but trimesh knows more kinds of property
        import trimesh

        found = trimesh.load_mesh(path, process=False, skip_materials=True)
        count, drawing = len(found.faces), Drawing(Mesh(found.vertices, found.faces))
    if count < stated:
        raise unsound(source)
    return drawing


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
    is_short = stated and int(stated[1]) - 1 > found.n_cells
    return replace(drawing, doubt="it holds fewer faces than it states") if is_short else drawing


def _drawing(found: Any) -> Drawing:
    labels = found.cell_data.get("gmsh:physical") or found.cell_data.get("nastran:ref")
    blocks = list(_outer_faces(found.cells))
    is_surface = not blocks
    if is_surface:
        blocks = list(_surface_cells(found.cells, labels))
    if not blocks or found.points.shape[1:] != (3,):
        raise damaged("it holds no surface or volume cells")
    mesh, polygons = triangulated(
        found.points,
        np.concatenate([cells.ravel() for cells, _ in blocks]),
        np.concatenate([np.full(len(cells), cells.shape[1]) for cells, _ in blocks]),
    )
    tags, groups = np.unique(np.concatenate([tags for _, tags in blocks]), return_inverse=True)
    named = {int(tag): name for name, (tag, dimension) in _physical_names(found) if dimension == 2}
    return Drawing(mesh, tuple(named.get(tag, str(tag)) for tag in tags.tolist()), groups[polygons])


def _physical_names(found: Any) -> Any:
    return found.field_data.items() if "gmsh:physical" in found.cell_data else ()


def _surface_cells(cells: Any, labels: Any) -> Iterator[tuple[Indices, Indices]]:
    for index, block in enumerate(cells):
        tags = np.asarray(labels[index] if labels else np.zeros(len(block)), dtype=np.int64)
        if block.type in _CURVED_FACES:
            for corners in _CURVED_FACES[block.type]:
                yield block.data[:, list(map(int, corners))], tags
        elif block.type in ("triangle", "quad") or block.type.startswith("polygon"):
            yield block.data, tags
        elif block.dim == 2:
            raise damaged(f"its {block.type} cells are of too high an order")


def _outer_faces(cells: Any) -> Iterator[tuple[Indices, Indices]]:
    """The sides of volume cells that no other cell shares."""
    for size in (3, 4):
        sides = [
            block.data[:, list(map(int, corners))]
            for block in cells
            for corners in _SIDES.get(block.type.rstrip("0123456789"), ())
            if len(corners) == size
        ]
        if sides:
            faces = np.concatenate(sides)
            _, firsts, uses = np.unique(
                np.sort(faces), axis=0, return_index=True, return_counts=True
            )
            yield faces[firsts[uses == 1]], np.zeros((uses == 1).sum(), dtype=np.int64)
