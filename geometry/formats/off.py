"""The Object File Format. The libraries that read it mishandle concave polygons."""

import re
from collections.abc import Sequence

import numpy as np

from ...files.errors import MeshError
from ...files.limits import check_triangles
from ..drawing import Drawing, Source, bad_line, damaged, miscounted
from .polygons import triangulated


def count_error(lines: Sequence[str], vertices: int, faces: int) -> MeshError:
    """Say which count is wrong, where lines of vertices are followed by lines of faces."""
    held = len(lines)
    while held and _is_face(lines[held - 1].split()):
        held -= 1
    if len(lines) - held == faces or len(lines) < vertices:
        return miscounted(vertices, held, "vertices")
    return miscounted(faces, max(len(lines) - vertices, 0), "faces")


def _is_face(words: Sequence[str]) -> bool:
    """Return whether a line could be a count of corners, followed by that many."""
    return len(words) > 3 and words[0].isdecimal() and 3 <= int(words[0][:9]) < len(words)


def read_off(source: Source) -> Drawing:
    """Read an OFF file's polygons."""
    text = re.sub(r"#.*", "", source.text).strip()
    header = re.match(r"(?:ST)?C?N?OFF\s*(\d{1,12})\s+(\d{1,12})[^\n]*", text, re.ASCII)
    if not header:
        raise damaged('it does not start with "OFF" and its counts')
    point_count, face_count = int(header[1]), int(header[2])
    check_triangles(face_count)
    lines = [line for line in text[header.end() :].split("\n") if line.strip()]
    if len(lines) != point_count + face_count:
        raise count_error(lines, point_count, face_count)
    points, corners, counts = [], [], []
    for index, line in enumerate(lines):
        words = line.split()
        try:
            if index < point_count:
                x, y, z = map(float, words[:3])
                points.append((x, y, z))
            else:
                counts.append(int(words[0]))
                if not 0 < counts[-1] < len(words):
                    raise ValueError
                corners += map(int, words[1 : 1 + counts[-1]])
        except ValueError:
            raise bad_line(line) from None
    return Drawing(triangulated(np.array(points).reshape(-1, 3), corners, counts)[0])
