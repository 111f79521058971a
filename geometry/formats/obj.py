"""Wavefront OBJ."""

import re
from pathlib import Path

import numpy as np

from ...files.errors import MeshError
from ...files.limits import check_triangles
from ..drawing import Drawing, Source, bad_line, damaged
from ..mesh import Mesh
from .polygons import triangulated


def read_obj(source: Source) -> Drawing:
    """Read an OBJ file's polygons, with its objects and groups as bodies."""
    text = re.sub(r"\\[ \t]*\n", " ", source.text)
    check_triangles(text.count("\nf "))
    points: list[tuple[float, ...]] = []
    corners: list[int] = []
    counts: list[int] = []
    groups: list[int] = []
    names: dict[str, int] = {}
    owner = name = ""
    for line in text.split("\n"):
        keyword, *words = line.partition("#")[0].split() or [""]
        try:
            if keyword == "v":
                x, y, z = (float(word.replace(",", ".")) for word in words[:3])
                points.append((x, y, z))
            elif keyword == "f":
                numbers = [int(word.partition("/")[0]) for word in words]
                if len(numbers) < 3:
                    raise ValueError
                corners += [n - 1 if n >= 0 else len(points) + n for n in numbers]
                counts.append(len(numbers))
                groups.append(names.setdefault(name, len(names)))
            elif keyword == "o":
                owner = name = " ".join(words)
            elif keyword == "g":
                name = "/".join(filter(None, dict.fromkeys([owner, " ".join(words)])))
            elif keyword == "surf":
                raise MeshError("It holds NURBS surfaces. Export it as a polygon mesh, or as STEP.")
        except ValueError:
            raise bad_line(line) from None
    if not counts:
        raise damaged("it holds no faces, so it is cut short or is not an OBJ file")
    mesh, polygons = triangulated(np.array(points).reshape(-1, 3), corners, counts)
    return Drawing(mesh, tuple(names), np.array(groups)[polygons])


def write_obj(mesh: Mesh, path: Path) -> None:
    """Write a mesh as OBJ, with every digit of its coordinates."""
    with path.open("w", encoding="ascii") as file:
        file.writelines(f"v {x!r} {y!r} {z!r}\n" for x, y, z in mesh.vertices.tolist())
        file.writelines(f"f {a} {b} {c}\n" for a, b, c in (mesh.faces + 1).tolist())
