"""WAMIT's geometric data file, of flat panels."""

import re

import numpy as np

from ...files.errors import MeshError, counted
from ...files.limits import check_triangles
from ..mesh import Mesh, joined, reflected, selected, size_of
from ..meshes.topology import components, directed_edges
from ..meshes.welding import welded_exactly, without_collapsed
from .drawing import Drawing, Source, damaged
from .polygons import triangulated

_UNITS_BY_GRAVITY = {9.81: 1.0, 32.17: 0.3048, 981.0: 0.01, 9810.0: 0.001, 386.1: 0.0254}


def read_gdf(source: Source) -> Drawing:
    rows = [row for line in source.text.split("\n")[1:] if (row := _leading_numbers(line))]
    if len(rows) < 4 or len(rows[0]) < 2 or len(rows[1]) < 2 or not 0 < rows[2][0] < 1e12:
        raise damaged("it does not start with a title, ULEN and GRAV, ISX and ISY, and NPAN")
    if rows[2][1:] and rows[2][1] != 0:
        raise MeshError("It holds higher-order patches. Export it as low-order panels.")
    count = int(rows[2][0])
    check_triangles(2 * count)
    # Some programs number each panel after its last vertex.
    numbers = [value for row in rows[3:] for value in row[: len(row) // 3 * 3]]
    if len(numbers) < 12 * count:
        numbers = [value for row in rows[3:] for value in row]
    if len(numbers) < 12 * count:
        raise damaged(f"it is cut short of its {count:,} panels")
    notes = []
    if extra := len(numbers) // 12 - count:
        notes.append(f"Left out {counted(extra, 'panel')} after the {count:,} that it states.")
    points = np.array(numbers[: 12 * count]).reshape(-1, 3)
    mesh = welded_exactly(triangulated(points, np.arange(4 * count), np.full(count, 4))[0])
    # A triangular panel repeats a vertex.
    mesh = Mesh(mesh.vertices, without_collapsed(mesh.faces))
    mesh = _without_lid(mesh, notes)
    for axis, flag in enumerate(rows[1][:2]):
        if flag == 1:
            mesh = joined([mesh, reflected(mesh, axis)])
            notes.append(f"Mirrored it about {'xy'[axis]} = 0, as its symmetry flag says.")
    units = (u for gravity, u in _UNITS_BY_GRAVITY.items() if abs(rows[0][1] / gravity - 1) < 0.02)
    return Drawing(mesh, unit=next(units, None), notes=tuple(notes))


def _leading_numbers(line: str) -> list[float]:
    numbers = []
    for word in re.split(r"[\s,]+", line.strip().lower()):
        try:
            numbers.append(float(word.replace("d", "e")))
        except ValueError:
            break
    return numbers


def _without_lid(mesh: Mesh, notes: list[str]) -> Mesh:
    """Panels on the free surface only tame irregular frequencies. They are no deck."""
    z, size = mesh.vertices[:, 2], size_of(mesh)
    on_surface = np.abs(z) <= 1e-5 * size
    # Some programs want the lid a little under water, and clear of the hull.
    is_shallow = (z > -min(0.01 * size, -0.25 * z.min()))[mesh.faces].all(axis=1)
    is_shallow &= np.ptp(z[mesh.faces], axis=1) <= 1e-5 * size
    pieces = components(len(z), *directed_edges(mesh.faces))[mesh.faces[:, 0]]
    is_lid = on_surface[mesh.faces].all(axis=1) | (np.bincount(pieces, ~is_shallow) == 0)[pieces]
    if is_lid.all() or not is_lid.any() or not on_surface[z.argmax()]:
        return mesh
    notes.append(f"Left out the lid on the free surface: {counted(is_lid.sum(), 'triangle')}.")
    return selected(mesh, ~is_lid)
