"""STL, in its ASCII and binary forms."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...files.limits import check_triangles
from ...files.notices import notice
from ...files.reading import decoded
from ..drawing import Drawing, Source, damaged, drawing_of, miscounted
from ..mesh import Mesh, area_vectors, soup, unit_vectors

_HEADER = 84
_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("colour", "<u2")])
_SOLID = re.compile(r"^[ \t]*solid\b(.*)$", re.IGNORECASE | re.MULTILINE)
_VERTEX = re.compile(r"\svertex\s+(\S+\s+\S+\s+\S+)")


def read_stl(source: Source) -> Drawing:
    """Read an STL file in either form, and doubt one whose length belies its count."""
    data = source.data
    stated = int.from_bytes(data[80:_HEADER], "little")
    held, spare = divmod(len(data) - _HEADER, _RECORD.itemsize)
    if (held, spare) == (stated, 0):
        return _binary(data, stated)
    # A binary header may start with "solid" too, so it is the facets that tell.
    start = decoded(data[:4096]).lower()
    if "\0" not in start and re.search(r"\bfacet\b|\bendsolid\b", start):
        return _ascii(source.text)
    if held > 0 and b"\0" in data:
        if not spare and data[-_RECORD.itemsize :].strip(b"\0"):
            lacking = notice("hull.lacks-triangles", stated=stated, held=held)
            return replace(
                _binary(data, held),
                notes=(notice("hull.wrong-triangle-count", stated=stated, held=held),),
                doubt=lacking if stated > held else None,
            )
        if 0 < stated <= held:
            trailing = notice("hull.trailing-bytes", stated=stated, held=held, spare=spare)
            return replace(_binary(data, stated), doubt=trailing)
        raise miscounted(stated, held, "triangles")
    raise damaged("it is cut short, or is not an STL file")


def write_stl(mesh: Mesh, path: Path) -> None:
    """Write a mesh in binary where single precision holds its coordinates, and else as text."""
    corners, normals = mesh.vertices[mesh.faces], unit_vectors(area_vectors(mesh))
    if (mesh.vertices.astype(np.float32) == mesh.vertices).all():
        records = np.zeros(len(corners), _RECORD)
        records["normal"], records["corners"] = normals, corners
        header = b"Metacentre, in metres".ljust(80) + len(records).to_bytes(4, "little")
        path.write_bytes(header + records.tobytes())
        return
    facet = "facet normal %g %g %g\nouter loop\n" + "vertex %r %r %r\n" * 3 + "endloop\nendfacet\n"
    with path.open("w", encoding="ascii") as file:
        file.write("solid hull\n")
        rows = np.column_stack([normals, corners.reshape(-1, 9)])
        file.writelines(facet % tuple(row.tolist()) for row in rows)
        file.write("endsolid hull\n")


def _binary(data: bytes, count: int) -> Drawing:
    check_triangles(count)
    return Drawing(soup(np.frombuffer(data, _RECORD, count, _HEADER)["corners"]))


def _ascii(text: str) -> Drawing:
    """Read the text form, with a body for each `solid`."""
    first, *rest = _SOLID.split(text)
    solids = [("", first), *zip(rest[::2], rest[1::2], strict=True)]
    drawing = drawing_of((name.strip(), _facets(body.lower())) for name, body in solids)
    is_whole = "endsolid" in text[-1000:].lower().replace(" ", "")
    return drawing if is_whole else replace(drawing, doubt=notice("hull.lacks-endsolid"))


def _facets(text: str) -> Mesh:
    count = text.count("endloop")
    check_triangles(count)
    rows = _VERTEX.findall(text)
    if len(rows) != 3 * count:
        raise damaged("it is cut short, or a facet does not have three vertices")
    try:
        # Some exporters follow their country's decimal comma.
        return soup(np.array(" ".join(rows).replace(",", ".").split(), dtype=float))
    except ValueError:
        raise damaged("a vertex has a coordinate that is not a number") from None
