"""Triangles that span loops, or the gap between two lines."""

import heapq
import math
from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Indices
from ..plane import Plane, frame_of


def loop_area(points: Floats) -> Floats:
    """Return the area vector that every surface spanning the loop (k, 3) has."""
    points = points - points[0]
    return np.cross(points[:-1], points[1:]).sum(axis=0) / 2


def triangulate_loop(points: Floats) -> Indices:
    """Return triangles that span a roughly flat loop (k, 3), turning the way that it does."""
    normal = loop_area(points)
    if len(points) > 3 and np.linalg.norm(normal) > 0:
        axes = np.array(frame_of(Plane(normal, 0.0))[:2]).T
        return triangulate_rings([(points - points[0]) @ axes])
    fan = np.arange(1, len(points) - 1)
    return np.column_stack([np.zeros_like(fan), fan, fan + 1])


def triangulate_rings(rings: Sequence[Floats]) -> Indices:
    """Return triangles that fill rings (k, 2), of which the holes run clockwise.

    The vertices are numbered through all the rings.
    """
    import manifold3d

    triangles = manifold3d.triangulate(
        [np.array(ring, order="C") for ring in rings], allow_convex=False
    )
    return np.asarray(triangles, dtype=np.int64).reshape(-1, 3)


def zipped_loop(points: Floats) -> Indices:
    """Return triangles that close a narrow loop (k, 3) of any shape, shortest chords first."""
    corners, count = points.tolist(), len(points)
    before, after = [count - 1, *range(count - 1)], [*range(1, count), 0]

    def ear(tip: int) -> tuple[float, int, int, int]:
        return math.dist(corners[before[tip]], corners[after[tip]]), before[tip], tip, after[tip]

    ears = sorted(map(ear, range(count)))
    faces = []
    while len(faces) < count - 2:
        _, a, tip, b = heapq.heappop(ears)
        if (before[tip], after[tip]) == (a, b):
            faces.append((a, tip, b))
            after[a], before[b], before[tip] = b, a, -1
            heapq.heappush(ears, ear(a))
            heapq.heappush(ears, ear(b))
    return np.array(faces)


def strip(places: Floats, first: Indices, second: Indices) -> Indices:
    """Return triangles between two lines of vertices, by the rungs that are shortest in `places`.

    Their edges run along `first`, and back along `second`.
    """
    left, right = places[first].tolist(), places[second].tolist()
    i = j = 0
    faces = []
    while i < len(left) - 1 or j < len(right) - 1:
        on_first = math.dist(left[i + 1], right[j]) if i < len(left) - 1 else math.inf
        on_second = math.dist(left[i], right[j + 1]) if j < len(right) - 1 else math.inf
        if on_first <= on_second:
            faces.append((first[i], first[i + 1], second[j]))
            i += 1
        else:
            faces.append((first[i], second[j + 1], second[j]))
            j += 1
    return np.array(faces, dtype=np.int64).reshape(-1, 3)
