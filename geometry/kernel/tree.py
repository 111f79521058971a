"""The exact clip of a closed mesh by a plane, over a tree of sums. See docs/method.md.

For a triangle (a, b, c), let N = (b − a) × (c − a), w = a · N and s = a + b + c. The tetrahedron
that it makes with an apex p has six times the volume w − p · N, and its centroid at (s + p) / 4.
So a wholly wet triangle counts only through sums that hold for every plane.
"""

import math
from typing import NamedTuple, TypeAlias

import numpy as np

from ..arrays import Floats, Indices, Vector, dot
from ..plane import Frame
from .compiled import compilable, compiled
from .integrals import Integrals

LEAF_SIZE = 8
# The columns of a row of sums: w, N (3), w s (3), N ⊗ s (9), area.
W, N, WS, NS, AREA, SUMS = 0, 1, 4, 7, 16, 17
WetSums: TypeAlias = tuple[float, float, float, float, float]
"""Over tetrahedra: six times the volume, that times s along x, y and z, and the wet area."""
compilable(dot)


class Tree(NamedTuple):
    """Nodes stand in depth-first order, so a walk needs no stack."""

    triangles: Floats  # (n, 3, 3), sorted so that each node owns a run of them
    links: Indices  # (m, 3): first triangle, end of the run, the node after this subtree
    boxes: Floats  # (m, 6): least and greatest x, y, z
    sums: Floats  # (m, SUMS)


def build_tree(vertices: Floats, faces: Indices) -> Tree:
    """The tree of a closed mesh whose vertices are centred on the origin."""
    codes = _morton_codes(vertices, faces)
    order = np.argsort(codes)
    triangles = vertices[faces[order]]
    links = _split(codes[order])
    return Tree(triangles, links, *_summarise(triangles, links))


def _morton_codes(vertices: Floats, faces: Indices) -> Indices:
    """Each axis is scaled to the solid's own size along it.

    A ship's cells are then long and flat, as its waterplanes are, and a plane crosses few of them.
    """
    codes = np.zeros(len(faces), dtype=np.int64)
    for axis in range(3):
        values = vertices[:, axis]
        reach = 6.001 * np.abs(values).max()
        centres = values[faces[:, 0]] + values[faces[:, 1]] + values[faces[:, 2]]
        bits = ((centres / reach + 0.5) * 2**16).astype(np.int64)
        for shift, mask in (
            (16, 0x0000FF0000FF),
            (8, 0x00F00F00F00F),
            (4, 0x0C30C30C30C3),
            (2, 0x249249249249),
        ):
            bits = (bits | bits << shift) & mask
        codes |= bits << axis
    return codes


@compiled
def _split(codes: Indices) -> Indices:
    """Divide each run where its sorted codes first differ, which halves its cell in space."""
    links = np.empty((2 * len(codes), 3), dtype=np.int64)
    pending = [(0, len(codes))]
    count = 0
    while pending:
        first, end = pending.pop()
        links[count, 0], links[count, 1] = first, end
        count += 1
        if end - first <= LEAF_SIZE:
            continue
        middle = (first + end) // 2
        if codes[first] != codes[end - 1]:
            middle = first + 1
            while codes[middle] ^ codes[first] < codes[middle] ^ codes[end - 1]:
                middle += 1
        pending.append((middle, end))
        pending.append((first, middle))
    for node in range(count - 1, -1, -1):
        if links[node, 1] - links[node, 0] <= LEAF_SIZE:
            links[node, 2] = node + 1
        else:
            links[node, 2] = links[links[node + 1, 2], 2]
    return links[:count]


@compilable
def _corner(triangles: Floats, triangle: int, corner: int) -> Vector:
    return (
        triangles[triangle, corner, 0],
        triangles[triangle, corner, 1],
        triangles[triangle, corner, 2],
    )


@compilable
def _add_triangle(sums: Floats, a: Vector, b: Vector, c: Vector) -> None:
    ux, uy, uz = b[0] - a[0], b[1] - a[1], b[2] - a[2]
    vx, vy, vz = c[0] - a[0], c[1] - a[1], c[2] - a[2]
    normal = (uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx)
    s = (a[0] + b[0] + c[0], a[1] + b[1] + c[1], a[2] + b[2] + c[2])
    w = a[0] * normal[0] + a[1] * normal[1] + a[2] * normal[2]
    sums[W] += w
    for i in range(3):
        sums[N + i] += normal[i]
        sums[WS + i] += w * s[i]
        for j in range(3):
            sums[NS + 3 * i + j] += normal[i] * s[j]
    sums[AREA] += 0.5 * math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2)


@compiled
def _summarise(triangles: Floats, links: Indices) -> tuple[Floats, Floats]:
    boxes = np.empty((len(links), 6))
    sums = np.zeros((len(links), SUMS))
    for node in range(len(links) - 1, -1, -1):
        if links[node, 2] > node + 1:
            left, right = node + 1, links[node + 1, 2]
            for k in range(3):
                boxes[node, k] = min(boxes[left, k], boxes[right, k])
                boxes[node, k + 3] = max(boxes[left, k + 3], boxes[right, k + 3])
            for k in range(SUMS):
                sums[node, k] = sums[left, k] + sums[right, k]
            continue
        for k in range(3):
            boxes[node, k], boxes[node, k + 3] = np.inf, -np.inf
        for i in range(links[node, 0], links[node, 1]):
            a, b, c = _corner(triangles, i, 0), _corner(triangles, i, 1), _corner(triangles, i, 2)
            _add_triangle(sums[node], a, b, c)
            for k in range(3):
                boxes[node, k] = min(boxes[node, k], a[k], b[k], c[k])
                boxes[node, k + 3] = max(boxes[node, k + 3], a[k], b[k], c[k])
    return boxes, sums


@compilable
def _crossing(wet: Vector, wet_height: float, dry: Vector, dry_height: float) -> Vector:
    # Measured from the dry end, so that a vertex in the plane comes back exactly.
    share = dry_height / (dry_height - wet_height)
    return (
        dry[0] + share * (wet[0] - dry[0]),
        dry[1] + share * (wet[1] - dry[1]),
        dry[2] + share * (wet[2] - dry[2]),
    )


@compilable
def _add_wet(
    total: WetSums, a: Vector, b: Vector, c: Vector, apex: Vector, with_area: bool
) -> WetSums:
    """Add the tetrahedron that a wet triangle makes with the apex."""
    ux, uy, uz = b[0] - a[0], b[1] - a[1], b[2] - a[2]
    vx, vy, vz = c[0] - a[0], c[1] - a[1], c[2] - a[2]
    nx, ny, nz = uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx
    volume = (a[0] - apex[0]) * nx + (a[1] - apex[1]) * ny + (a[2] - apex[2]) * nz
    return (
        total[0] + volume,
        total[1] + volume * (a[0] + b[0] + c[0]),
        total[2] + volume * (a[1] + b[1] + c[1]),
        total[3] + volume * (a[2] + b[2] + c[2]),
        total[4] + 0.5 * math.sqrt(nx * nx + ny * ny + nz * nz) if with_area else 0.0,
    )


@compilable
def _add_node(total: WetSums, sums: Floats, node: int, apex: Vector) -> WetSums:
    """The same for all the triangles of a node at once."""
    (x, y, z), s = apex, sums
    return (
        total[0] + s[node, W] - (x * s[node, N] + y * s[node, N + 1] + z * s[node, N + 2]),
        total[1] + s[node, WS] - (x * s[node, NS] + y * s[node, NS + 3] + z * s[node, NS + 6]),
        total[2]
        + s[node, WS + 1]
        - (x * s[node, NS + 1] + y * s[node, NS + 4] + z * s[node, NS + 7]),
        total[3]
        + s[node, WS + 2]
        - (x * s[node, NS + 2] + y * s[node, NS + 5] + z * s[node, NS + 8]),
        total[4] + s[node, AREA],
    )


@compilable
def clip_tree(tree: Tree, frame: Frame, normal: Vector, level: float, with_area: bool) -> Integrals:
    """What lies below `normal · p = level`, about the origin and in the frame's axes.

    The cut is given as it is seen along `frame.up`, which is the normal itself but under a wave.
    The wetted area costs a square root for each triangle, so it is right only `with_area`.
    """
    triangles, links, boxes, sums = tree
    (along, across, up), (nx, ny, nz) = frame, normal
    low_x, low_y, low_z = (0 if nx >= 0 else 3), (1 if ny >= 0 else 4), (2 if nz >= 0 else 5)
    top_x, top_y, top_z = 3 - low_x, 5 - low_y, 7 - low_z
    # With no cap to cancel the apex stays at the origin, since a distant one would cost digits.
    has_cap = nx * boxes[0, top_x] + ny * boxes[0, top_y] + nz * boxes[0, top_z] >= level
    apex = (level * nx, level * ny, level * nz) if has_cap else (0.0, 0.0, 0.0)
    wet = (0.0, 0.0, 0.0, 0.0, 0.0)
    area = su = sv = suu = svv = suv = 0.0

    node = 0
    while node < len(links):
        after = links[node, 2]
        if nx * boxes[node, low_x] + ny * boxes[node, low_y] + nz * boxes[node, low_z] >= level:
            node = after
            continue
        if nx * boxes[node, top_x] + ny * boxes[node, top_y] + nz * boxes[node, top_z] < level:
            wet = _add_node(wet, sums, node, apex)
            node = after
            continue
        first, end = links[node, 0], links[node, 1]
        node += 1
        if after > node:
            continue
        for i in range(first, end):
            a, b, c = _corner(triangles, i, 0), _corner(triangles, i, 1), _corner(triangles, i, 2)
            ha, hb, hc = dot(normal, a) - level, dot(normal, b) - level, dot(normal, c) - level
            if (ha < 0) == (hb < 0) == (hc < 0):
                if ha < 0:
                    wet = _add_wet(wet, a, b, c, apex, with_area)
                continue
            # Turn the corners until a is alone on its side.
            if (ha < 0) == (hc < 0):
                a, b, c, ha, hb, hc = b, c, a, hb, hc, ha
            elif (ha < 0) == (hb < 0):
                a, b, c, ha, hb, hc = c, a, b, hc, ha, hb
            # The cap's edge runs from p to q, anticlockwise seen from above.
            if ha < 0:
                p, q = _crossing(a, ha, c, hc), _crossing(a, ha, b, hb)
                wet = _add_wet(wet, a, q, p, apex, with_area)
            else:
                p, q = _crossing(b, hb, a, ha), _crossing(c, hc, a, ha)
                wet = _add_wet(wet, p, b, c, apex, with_area)
                wet = _add_wet(wet, p, c, q, apex, with_area)
            pu, qu, pv, qv = dot(along, p), dot(along, q), dot(across, p), dot(across, q)
            twice = pu * qv - qu * pv
            area += twice
            su += twice * (pu + qu)
            sv += twice * (pv + qv)
            suu += twice * (pu * pu + pu * qu + qu * qu)
            svv += twice * (pv * pv + pv * qv + qv * qv)
            suv += twice * (2 * pu * pv + pu * qv + qu * pv + 2 * qu * qv)

    volume = wet[0] / 6
    moment = (
        wet[1] / 24 + apex[0] * volume / 4,
        wet[2] / 24 + apex[1] * volume / 4,
        wet[3] / 24 + apex[2] * volume / 4,
    )
    return Integrals(
        volume=volume,
        volume_u=dot(along, moment),
        volume_v=dot(across, moment),
        volume_n=dot(up, moment),
        wetted_area=wet[4],
        area=area / 2,
        area_u=su / 6,
        area_v=sv / 6,
        area_uu=suu / 12,
        area_vv=svv / 12,
        area_uv=suv / 24,
        elevation=0.0,
    )
