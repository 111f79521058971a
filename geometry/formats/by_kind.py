"""Hull files, by their kind."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ...files.errors import MeshError, MetacentreError
from ...files.limits import check_triangles
from ...files.notices import notice
from ...files.reading import kind_of
from ...files.tables.sheets import TABLE_KINDS
from ...files.writing import check_output, replacing
from ..drawing import Drawing, Source, damaged
from ..file_kinds import export_advice, is_named_as
from ..mesh import Mesh
from ..offsets.reader import read_offsets
from .abaqus import read_abaqus
from .cad import read_cad
from .cells import CELL_KINDS, read_cells, write_cells
from .collada import read_collada
from .dxf import read_dxf
from .ghs import read_ghs
from .gltf import read_gltf
from .nastran import read_nastran
from .obj import read_obj, write_obj
from .off import read_off
from .panels import read_gdf, read_hydrostar, read_nemoh
from .rhino import read_rhino
from .stl import read_stl, write_stl
from .three_mf import read_3mf

READERS = {
    ".stl": read_stl,
    ".obj": read_obj,
    ".off": read_off,
    **dict.fromkeys((".glb", ".gltf"), read_gltf),
    ".3mf": read_3mf,
    ".dae": read_collada,
    ".dxf": read_dxf,
    **dict.fromkeys(CELL_KINDS, read_cells),
    ".bdf": read_nastran,
    ".inp": read_abaqus,
    **dict.fromkeys((".step", ".iges"), read_cad),
    ".3dm": read_rhino,
    ".gdf": read_gdf,
    ".mar": read_nemoh,
    ".hst": read_hydrostar,
    ".gf": read_ghs,
    **dict.fromkeys(TABLE_KINDS, read_offsets),
}
WITH_FIXED_AXES = (".gdf", ".mar", ".hst", ".gf", *TABLE_KINDS)
_WRITERS = {".stl": write_stl, ".obj": write_obj, ".ply": write_cells, ".vtu": write_cells}


def read_drawing(source: Source) -> Drawing:
    """Read a file with the reader for its kind. Any refusal names the file."""
    path, kind = source.path, source.kind
    reader = READERS.get(kind)
    if reader is None:
        if advice := export_advice(kind):
            raise MeshError(f"{path}: {advice}")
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
    if is_named_as(kind, kind_of(path)):
        return drawing
    return replace(drawing, notes=(notice("hull.kind-by-content", kind=kind), *drawing.notes))


def write_mesh(mesh: Mesh, path: Path) -> None:
    """Write a mesh in the format that the extension names. Each keeps the coordinates exactly."""
    check_output(path, (), _WRITERS)
    with replacing(path) as scratch:
        _WRITERS[path.suffix.lower()](mesh, scratch)
