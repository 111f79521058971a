"""Triangles that span loops, or the gap between two lines."""

import heapq
import math
from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Indices
from ..plane import Plane, frame_of


def loop_area(points: Floats) -> Floats:
    """The area vector that every surface spanning the loop (k, 3) has."""
    points = points - points[0]
    return np.cross(points[:-1], points[1:]).sum(axis=0) / 2


def triangulate_loop(points: Floats) -> Indices:
    """Triangles that span a roughly flat loop (k, 3), turning the way that it does."""
    normal = loop_area(points)
    if len(points) > 3 and np.linalg.norm(normal) > 0:
        axes = np.array(frame_of(Plane(normal, 0.0))[:2]).T
        return triangulate_rings([(points - points[0]) @ axes])
    fan = np.arange(1, len(points) - 1)
    return np.column_stack([np.zeros_like(fan), fan, fan + 1])


def triangulate_rings(rings: Sequence[Floats]) -> Indices:
    """Triangles within rings (k, 2), whose holes run clockwise. The numbering runs through all."""
    import manifold3d

    found = manifold3d.triangulate(
        [np.array(ring, order="C") for ring in rings], allow_convex=False
    )
    return np.asarray(found, dtype=np.int64).reshape(-1, 3)


def zipped_loop(points: Floats) -> Indices:
    """Triangles that close a narrow loop (k, 3) of any shape, by the shortest chords first."""
    at, count = points.tolist(), len(points)
    before, after = [count - 1, *range(count - 1)], [*range(1, count), 0]

    def ear(tip: int) -> tuple[float, int, int, int]:
        return math.dist(at[before[tip]], at[after[tip]]), before[tip], tip, after[tip]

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
    """Triangles between two lines of vertices, by the rungs that are shortest in `places`.

    Their edges run along `first`, and back along `second`.
    """
    one, other = places[first].tolist(), places[second].tolist()
    i = j = 0
    faces = []
    while i < len(one) - 1 or j < len(other) - 1:
        on_first = math.dist(one[i + 1], other[j]) if i < len(one) - 1 else math.inf
        on_second = math.dist(one[i], other[j + 1]) if j < len(other) - 1 else math.inf
        if on_first <= on_second:
            faces.append((first[i], first[i + 1], second[j]))
            i += 1
        else:
            faces.append((first[i], second[j + 1], second[j]))
            j += 1
    return np.array(faces, dtype=np.int64).reshape(-1, 3)
