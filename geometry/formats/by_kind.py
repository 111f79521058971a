"""Hull files, by their extension."""

from pathlib import Path

import numpy as np

from ...files.errors import MeshError, MetacentreError
from ...files.limits import check_triangles
from ...files.reading import kind_of
from ...files.spreadsheets import TABLE_KINDS
from ...files.writing import check_output, replacing
from ..lofting.offsets import read_offsets
from ..mesh import Mesh
from .cad import read_cad
from .cells import CELL_KINDS, read_cells, write_cells
from .drawing import Drawing, Source, damaged
from .gdf import read_gdf
from .ghs import read_ghs
from .obj import read_obj, write_obj
from .off import read_off
from .rhino import read_rhino
from .scenes import read_scene
from .stl import read_stl, write_stl

READERS = {
    ".stl": read_stl,
    ".obj": read_obj,
    ".off": read_off,
    **dict.fromkeys((".glb", ".gltf", ".3mf"), read_scene),
    **dict.fromkeys(CELL_KINDS, read_cells),
    **dict.fromkeys((".step", ".stp", ".iges", ".igs"), read_cad),
    ".3dm": read_rhino,
    ".gdf": read_gdf,
    **dict.fromkeys((".gf", ".gf1", ".gft"), read_ghs),
    **dict.fromkeys(TABLE_KINDS, read_offsets),
}
_WRITERS = {".stl": write_stl, ".obj": write_obj, ".ply": write_cells, ".vtu": write_cells}


def read_drawing(source: Source) -> Drawing:
    path = source.path
    reader = READERS.get(kind_of(path))
    if reader is None:
        raise MeshError(
            f"{path} is not a kind of file that can be read. Export it as one of "
            f"{', '.join(READERS)}."
        )
    try:
        with np.errstate(all="ignore"):  # a mesh refuses numbers that are not finite
            drawing = reader(source)
        if not len(drawing.mesh.faces):
            raise damaged("it holds no faces")
        check_triangles(len(drawing.mesh.faces))
    except MetacentreError as error:
        raise MeshError(f"{path}: {error}") from None
    return drawing


def write_mesh(mesh: Mesh, path: Path) -> None:
    """Every format keeps the coordinates exactly."""
    check_output(path, (), _WRITERS)
    with replacing(path) as scratch:
        _WRITERS[path.suffix.lower()](mesh, scratch)
