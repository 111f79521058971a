"""Abaqus input, with its parts, instances and includes. meshio takes each part once, unmoved."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ...files.errors import MeshError
from ...files.notices import notice
from ..arrays import Floats
from ..drawing import Drawing, Source, damaged
from ..mesh import Mesh
from .assemblies import Group, assembled
from .elements import numbered, skin_of
from .includes import with_includes

_INCLUDE = re.compile(r"^\*INCLUDE\s*,\s*INPUT\s*=\s*([^,\n]+).*$", re.IGNORECASE | re.MULTILINE)
_SHELL = re.compile(r"(?:D?S|STRI|M3D|SFM3D|R3D|F3D|CP[SE])(\d)")
_SOLID = re.compile(r"(?:D?C3D|SC|CSS|COH3D)(\d+)")
_SHELLS = {3: "triangle", 4: "quad", 6: "triangle6", 8: "quad8", 9: "quad9"}
_SOLIDS = {4: "tetra", 10: "tetra10", 5: "pyramid", 6: "wedge", 15: "wedge15", 8: "hexahedron"}
_SOLIDS |= {20: "hexahedron20", 27: "hexahedron27"}
_WITHOUT_SURFACE = re.compile(
    r"B\d|T\dD|R2D|RB|PIPE|ELBOW|FRAME|MASS|ROTARYI|SPRING|DASHPOT|CONN|GAP|DCOUP"
)
_GENERATING = ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "PARAMETER", "IMPORT")


class _Keyword(NamedTuple):
    """A keyword line with its options, and the data lines under it."""

    name: str
    options: dict[str, str]
    lines: list[str]


@dataclass
class _Part:
    """The nodes of a part by their numbers, and its elements by their kind."""

    nodes: dict[int, Sequence[float]] = field(default_factory=dict)
    elements: dict[str, list[list[int]]] = field(default_factory=lambda: defaultdict(list))

    def mesh(self) -> Mesh:
        return skin_of(*numbered(self.nodes, self.elements), {}).mesh


def read_abaqus(source: Source) -> Drawing:
    """Read the skin of each part, wherever its instances place it."""
    text, files = with_includes(source, _INCLUDE)
    try:
        placed, unknown = _placed_parts(text)
    except (ValueError, IndexError, OverflowError):
        raise damaged("a line is incomplete or holds a bad number") from None
    parts: dict[Hashable, _Part] = {id(part): part for _, part, _ in placed}
    top = [(name, Group(id(part), matrix)) for name, part, matrix in placed if part.elements]
    drawing = assembled(top, lambda key: [("", parts[key].mesh())], None)
    tallies = [
        notice("hull.tally", count=count, what=name) for name, count in unknown.most_common(8)
    ]
    notes = (notice("hull.keywords-left-out", tallies=tallies),) if unknown else ()
    return replace(drawing, notes=notes, files=files)


def _placed_parts(text: str) -> tuple[list[tuple[str, _Part, Floats]], Counter[str]]:
    """Return each instance's name, part and matrix, and a tally of what was left out."""
    loose, parts, unknown, system = _Part(), dict[str, _Part](), Counter[str](), np.eye(4)
    placed, part = [("", loose, np.eye(4))], loose
    for name, options, lines in _keywords(text):
        if name in ("NODE", "ELEMENT") and "INPUT" in options:
            raise MeshError(f"The INPUT of its *{name} is not read. Use *INCLUDE under that line.")
        if name in _GENERATING:
            raise MeshError(f"Its *{name} is not applied. Write the input with every node listed.")
        if name == "PART":
            part = parts[options.get("NAME", "").upper()] = _Part()
        elif name == "INSTANCE":
            if (defined := parts.get(options.get("PART", "").upper())) is None:
                raise damaged(f'its instance "{options.get("NAME")}" names no part that it has')
            part = (
                defined if defined.elements else _Part()
            )  # an independent instance has its own mesh
            placed.append((options.get("NAME", ""), part, _position([*map(_reals, lines)])))
        elif name in ("END PART", "END INSTANCE"):
            part, system = loose, np.eye(4)
        elif name == "SYSTEM":
            system = _axes([value for line in lines for value in _reals(line)])
        elif name == "NODE":
            part.nodes |= _nodes(lines, options.get("SYSTEM", "R").upper(), system)
        elif name == "ELEMENT":
            _add_elements(part, options.get("TYPE", "").upper(), lines, unknown)
    in_use = {id(part) for _, part, _ in placed}
    unused = {name: part for name, part in parts.items() if id(part) not in in_use}
    if len(placed) > 1:  # there are instances, so a part without one is not in the model
        unknown.update(f'part "{name}"' for name, part in unused.items() if part.elements)
        return placed, unknown
    return [*placed, *((name, part, np.eye(4)) for name, part in unused.items())], unknown


def _keywords(text: str) -> Iterator[_Keyword]:
    """Yield the keywords of the input, without its comments."""
    text = re.sub(r"^\s*\*\*.*\n?", "", text, flags=re.MULTILINE)
    for block in re.split(r"^[ \t]*\*", text, flags=re.MULTILINE)[1:]:
        head, *lines = re.sub(r"\A(.*,)[ \t]*\n(?=\s*[A-Za-z])", r"\1", block).split("\n")
        name, *options = map(str.strip, head.split(","))
        pairs = (option.partition("=") for option in options)
        given = {key.strip().upper(): value.strip(' "') for key, _, value in pairs}
        data_lines = [line for line in lines if line.strip()]
        yield _Keyword(" ".join(name.upper().split()), given, data_lines)


def _reals(line: str) -> list[float]:
    """Read a line of numbers, in which a blank is zero."""
    return [
        float(word.strip().upper().replace("D", "E") or 0) for word in line.rstrip(", ").split(",")
    ]


def _nodes(lines: Sequence[str], kind: str, system: Floats) -> dict[int, Sequence[float]]:
    """Read nodes that are rectangular (R), cylindrical (C) or spherical (S) in a local system."""
    rows = np.array([[*_reals(line), 0, 0, 0][:4] for line in lines]).reshape(-1, 4)
    points, (r, theta, third) = rows[:, 1:], rows[:, 1:].T
    if kind in ("C", "S"):
        rise = np.radians(third)
        r, z = (r, third) if kind == "C" else (r * np.cos(rise), r * np.sin(rise))
        points = np.column_stack([r * np.cos(np.radians(theta)), r * np.sin(np.radians(theta)), z])
    points = points @ system[:3, :3].T + system[:3, 3]
    return dict(zip(map(int, rows[:, 0]), points.tolist(), strict=True))


def _add_elements(part: _Part, name: str, lines: Sequence[str], unknown: Counter[str]) -> None:
    """Add elements of the type `name` to the part, or count them as unknown."""
    shell, solid = _SHELL.match(name), _SOLID.match(name)
    match = shell or solid
    count = int(match[1]) if match else 0
    kind = (_SHELLS if shell else _SOLIDS).get(count)
    if kind is None:
        if lines and not _WITHOUT_SURFACE.match(name):
            unknown[name] += len(lines)
        return
    numbers = [int(word) for line in lines for word in line.replace(",", " ").split()]
    rows = np.array(numbers, dtype=np.int64).reshape(-1, 1 + count)
    rows[:, 0] = 0
    part.elements[kind] += rows.tolist()


def _position(rows: Sequence[Sequence[float]]) -> Floats:
    """Return an instance's matrix: a shift, and then a turn about the line through two points."""
    from scipy.spatial.transform import Rotation

    matrix = np.eye(4)
    for row in rows:
        step = np.eye(4)
        if len(row) == 7:
            start, axis = np.array(row[:3]), np.subtract(row[3:6], row[:3])
            turn = axis / np.linalg.norm(axis) * row[6] if row[6] else np.zeros(3)
            step[:3, :3] = Rotation.from_rotvec(turn, degrees=True).as_matrix().round(15)
            step[:3, 3] = start - step[:3, :3] @ start
        else:
            step[:3, 3] = row
        matrix = step @ matrix
    return matrix


def _axes(figures: Sequence[float]) -> Floats:
    """Return the matrix of a *SYSTEM from its origin, a point on x, and a point in its xy plane.

    Each of the three may be left out.
    """
    matrix, points = np.eye(4), np.array(figures).reshape(-1, 3)
    matrix[:3, 3] = points[:1].sum(axis=0)
    if len(points) > 1:
        x = points[1] - points[0]
        if len(points) > 2:
            z = np.cross(x, points[2] - points[0])
        else:  # z stays upright
            x, z = x * (1, 1, 0), np.array([0.0, 0.0, 1.0])
        axes = np.array([x, np.cross(z, x), z])
        matrix[:3, :3] = (axes / np.linalg.norm(axes, axis=1, keepdims=True)).T
    return matrix
