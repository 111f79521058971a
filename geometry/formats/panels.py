"""The flat panels of seakeeping programs: WAMIT, Nemoh and HydroStar.

The libraries that read the last two are under the GPL, or bring a solver with them.
"""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ...files.errors import MeshError
from ...files.limits import check_triangles
from ...files.notices import Notice, notice
from ..arrays import Floats
from ..drawing import Drawing, Source, damaged, miscounted
from ..mesh import Mesh, joined, reflected, selected, size_of
from ..meshes.topology import components, directed_edges
from ..meshes.welding import welded_exactly, without_collapsed
from .polygons import triangulated

_OTHER_PANELS = re.compile(r"NUM(TANK|FPONT|FREES|FFREE|DIS)")
_UNITS_BY_GRAVITY = {9.81: 1.0, 32.17: 0.3048, 981.0: 0.01, 9810.0: 0.001, 386.1: 0.0254}


def read_gdf(source: Source) -> Drawing:
    """Read WAMIT's low-order panels. The value of gravity tells their unit."""
    rows = [row for line in source.text.split("\n")[1:] if (row := _leading_numbers(line))]
    if len(rows) < 4 or len(rows[0]) < 2 or len(rows[1]) < 2 or not 0 < rows[2][0] < 1e12:
        raise damaged("it does not start with a title, ULEN and GRAV, ISX and ISY, and NPAN")
    if len(rows[2]) > 1 and rows[2][1] != 0:
        raise MeshError("It holds higher-order patches. Export it as low-order panels.")
    count = int(rows[2][0])
    check_triangles(2 * count)
    # Some programs number each panel after its last vertex.
    numbers = [value for row in rows[3:] for value in row[: len(row) // 3 * 3]]
    if len(numbers) < 12 * count:
        numbers = [value for row in rows[3:] for value in row]
    if len(numbers) < 12 * count:
        raise miscounted(count, len(numbers) // 12, "panels")
    notes = []
    if extra := len(numbers) // 12 - count:
        notes.append(notice("hull.extra-panels", count=extra, stated=count, held=count + extra))
    points = np.array(numbers[: 12 * count]).reshape(-1, 3)
    mesh = _whole(points, [flag == 1 for flag in rows[1][:2]], notes)
    units = (
        unit for gravity, unit in _UNITS_BY_GRAVITY.items() if abs(rows[0][1] / gravity - 1) < 0.02
    )
    return Drawing(mesh, unit=next(units, None), notes=tuple(notes))


def read_nemoh(source: Source) -> Drawing:
    """Read the mesh of Nemoh's solver, or that of its mesher, which starts with two counts."""
    rows, notes = [row for line in source.text.split("\n") if (row := _leading_numbers(line))], []
    has_counts = [*map(len, rows[:2])] == [1, 1]
    if has_counts and rows[0][0] + rows[1][0] == len(rows) - 2:
        count = int(rows[0][0])
        nodes = [[number, *row] for number, row in enumerate(rows[2:][:count], 1)]
        panels, is_half = rows[2 + count :], False
    elif has_counts and 0 < rows[0][0] + rows[1][0] < 1e12:
        raise miscounted(int(rows[0][0] + rows[1][0]), len(rows) - 2, "nodes and panels")
    else:
        ends = [index for index, row in enumerate(rows) if index > 0 and row[0] == 0]
        if len(ends) < 2 or len(rows[0]) != 2:
            raise damaged("it is cut short of the lines of zeros that end its nodes and its panels")
        nodes, panels, is_half = rows[1 : ends[0]], rows[ends[0] + 1 : ends[1]], rows[0][1] == 1
        if extra := sum(map(any, rows[ends[1] + 1 :])):
            notes.append(notice("hull.extra-lines", count=extra))
    mesh = _whole(_corners(nodes, panels), [False, is_half], notes)
    return Drawing(mesh, notes=tuple(notes))


def read_hydrostar(source: Source) -> Drawing:
    """Read the panels of HydroStar's bodies, without those of tanks and free surfaces."""
    nodes, panels, statements, section, is_numbered = [], [], defaultdict(list), "", False
    for line in source.text.upper().split("\n"):
        keyword, *words = line.partition("#")[0].split() or [""]
        if numbers := _leading_numbers(line):
            if section == "COORDINATES":
                nodes.append(numbers)
            elif section == "PANEL":
                number = numbers.pop(0) if is_numbered else len(panels) + 1
                panels.append((number, numbers))
        elif keyword:
            section, is_numbered = keyword, words[:2] == ["TYPE", "1"]
            statements[keyword].append(_leading_numbers(" ".join(words)))
    if not ("ENDPANEL" in statements or "ENDFILE" in statements):
        raise damaged("it is cut short of ENDPANEL")
    flags = {row[-1] for row in (*statements["SYMMETRY"], *statements["SYMMETRY_BODY"]) if row}
    ranges, notes = [row[-2:] for row in statements["NUMPANEL"] if len(row) > 1], []
    if (len(ranges) > 1 and flags - {0}) or not flags <= {0, 1, 2}:
        raise MeshError(
            "It has several bodies with symmetry, or a kind that is not read. Export one."
        )
    other_ranges = [
        row[-2:] for key, rows in statements.items() if _OTHER_PANELS.match(key) for row in rows
    ]
    hull_panels = [
        corners
        for number, corners in panels
        if (not ranges or any(low <= number <= high for low, high in ranges))
        and not any(len(row) > 1 and row[0] <= number <= row[1] for row in other_ranges)
    ]
    if len(hull_panels) < len(panels):
        notes.append(notice("hull.other-panels", count=len(panels) - len(hull_panels)))
    if len(ranges) > 1:
        notes.append(notice("hull.bodies-as-one", count=len(ranges)))
    flag = max(flags, default=0)
    return Drawing(
        _whole(_corners(nodes, hull_panels), [flag == 2, flag > 0], notes), notes=tuple(notes)
    )


def _corners(nodes: Sequence[Sequence[float]], panels: Sequence[Sequence[float]]) -> Floats:
    """Return four points for each panel. A node's row holds its number and its place."""
    check_triangles(2 * len(panels))
    places = {row[0]: row[1:4] for row in nodes if len(row) > 3}
    quads = [[*row[:3], row[3] if len(row) > 3 and row[3] != 0 else row[0]] for row in panels]
    if not all(len(quad) == 4 and {*quad} <= places.keys() for quad in quads):
        raise damaged("a panel names a node that is not there")
    return np.array([places[node] for quad in quads for node in quad]).reshape(-1, 3)


def _whole(points: Floats, mirrors: Sequence[bool], notes: list[Notice]) -> Mesh:
    """Return the mesh of the panels, mirrored in x = 0 and in y = 0 where `mirrors` says so."""
    if not len(points):
        raise damaged("it holds no panels")
    mesh = welded_exactly(
        triangulated(points, np.arange(len(points)), np.full(len(points) // 4, 4))[0]
    )
    # A triangular panel repeats a vertex.
    mesh = _without_lid(Mesh(mesh.vertices, without_collapsed(mesh.faces)), notes)
    for axis in np.flatnonzero(mirrors).tolist():
        mesh = joined([mesh, reflected(mesh, axis)])
        notes.append(notice("hull.symmetry-flag", axis="xy"[axis]))
    return mesh


def _leading_numbers(line: str) -> list[float]:
    """Return the numbers with which a line starts."""
    numbers = []
    for word in re.split(r"[\s,]+", line.strip().lower()):
        try:
            numbers.append(float(word.replace("d", "e")))
        except ValueError:
            break
    return numbers


def _without_lid(mesh: Mesh, notes: list[Notice]) -> Mesh:
    """Drop the panels on the free surface, which only tame irregular frequencies."""
    z, size = mesh.vertices[:, 2], size_of(mesh)
    on_surface = np.abs(z) <= 1e-5 * size
    # Some programs want the lid a little under water, and clear of the hull.
    is_shallow = (z > -min(0.01 * size, -0.25 * z.min()))[mesh.faces].all(axis=1)
    is_shallow &= np.ptp(z[mesh.faces], axis=1) <= 1e-5 * size
    pieces = components(len(z), *directed_edges(mesh.faces))[mesh.faces[:, 0]]
    is_lid = on_surface[mesh.faces].all(axis=1) | (np.bincount(pieces, ~is_shallow) == 0)[pieces]
    if is_lid.all() or not is_lid.any() or not on_surface[z.argmax()]:
        return mesh
    notes.append(notice("hull.lid-left-out", count=is_lid.sum()))
    return selected(mesh, ~is_lid)
