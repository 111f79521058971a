"""A mesh as a tree of boxes, each with the sums of the triangles in it. See docs/method.md.

For a triangle (a, b, c), let N = (b − a) × (c − a), w = a · N and s = a + b + c. The tetrahedron
that it makes with an apex p has six times the volume w − p · N, and its centroid at (s + p) / 4.
So a wholly wet triangle counts only through sums that hold for every plane.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Indices, Vector
from .compiled import compilable, compiled

LEAF_SIZE = 16
# The columns of a row of sums: w, N (3), w s (3), N ⊗ s (9), area.
W, N, WS, NS, AREA, SUMS = 0, 1, 4, 7, 16, 17


class Tree(NamedTuple):
    """A tree of boxes, whose nodes stand in depth-first order so that a walk needs no stack."""

    leaves: Floats  # (n, 3 corners, 3 axes, LEAF_SIZE triangles), padded with triangles of no size
    links: Indices  # (m, 2): the node after this subtree, and which leaf it is, if it is one
    boxes: Floats  # (m, 6): least and greatest x, y, z
    sums: Floats  # (m, SUMS)


def build_tree(vertices: Floats, faces: Indices) -> Tree:
    """Build the tree of a closed mesh whose vertices are centred on the origin."""
    codes = _morton_codes(vertices, faces)
    order = np.argsort(codes)
    first, end, after = _split(codes[order]).T
    is_leaf = end - first <= LEAF_SIZE
    slots = first[is_leaf, None] + np.arange(LEAF_SIZE)
    last = end[is_leaf, None] - 1
    corners = faces[order[np.minimum(slots, last)]]
    corners = np.where((slots > last)[..., None], corners[..., :1], corners)
    leaves = np.empty((len(corners), 3, 3, LEAF_SIZE))
    for corner, axis in np.ndindex(3, 3):
        leaves[:, corner, axis] = vertices[corners[..., corner], axis]
    links = np.stack([after, np.cumsum(is_leaf) - 1], axis=1)
    return Tree(leaves, links, *_summarise(leaves, links))


def _morton_codes(vertices: Floats, faces: Indices) -> Indices:
    """Return a code for each face, by which neighbours in space sort together.

    Each axis is scaled to the solid's size along it. A ship's cells are then long and flat, as its
    waterplanes are, and a plane crosses few of them.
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
    """Divide each run where its sorted codes first differ, which halves its cell in space.

    Each row is a node's first triangle, the end of its run, and the node after its subtree.
    """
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
def triangle_at(leaves: Floats, leaf: int, slot: int) -> tuple[Vector, Vector, Vector]:
    """Return the corners of the triangle in one slot of a leaf."""
    return (
        (leaves[leaf, 0, 0, slot], leaves[leaf, 0, 1, slot], leaves[leaf, 0, 2, slot]),
        (leaves[leaf, 1, 0, slot], leaves[leaf, 1, 1, slot], leaves[leaf, 1, 2, slot]),
        (leaves[leaf, 2, 0, slot], leaves[leaf, 2, 1, slot], leaves[leaf, 2, 2, slot]),
    )


@compilable
def normal_of(a: Vector, b: Vector, c: Vector) -> Vector:
    """Return a triangle's normal N, whose length is twice its area."""
    ux, uy, uz = b[0] - a[0], b[1] - a[1], b[2] - a[2]
    vx, vy, vz = c[0] - a[0], c[1] - a[1], c[2] - a[2]
    return uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx


@compilable
def add_triangle(sums: Floats, row: int, a: Vector, b: Vector, c: Vector) -> None:
    """Add a triangle to one row of sums."""
    normal = normal_of(a, b, c)
    s = (a[0] + b[0] + c[0], a[1] + b[1] + c[1], a[2] + b[2] + c[2])
    w = a[0] * normal[0] + a[1] * normal[1] + a[2] * normal[2]
    sums[row, W] += w
    for i in range(3):
        sums[row, N + i] += normal[i]
        sums[row, WS + i] += w * s[i]
        for j in range(3):
            sums[row, NS + 3 * i + j] += normal[i] * s[j]
    sums[row, AREA] += 0.5 * math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2)


@compiled
def _summarise(leaves: Floats, links: Indices) -> tuple[Floats, Floats]:
    """Return the box and the sums of each node, working up from the leaves."""
    boxes = np.empty((len(links), 6))
    sums = np.zeros((len(links), SUMS))
    for node in range(len(links) - 1, -1, -1):
        if links[node, 0] > node + 1:
            left, right = node + 1, links[node + 1, 0]
            for k in range(3):
                boxes[node, k] = min(boxes[left, k], boxes[right, k])
                boxes[node, k + 3] = max(boxes[left, k + 3], boxes[right, k + 3])
            for k in range(SUMS):
                sums[node, k] = sums[left, k] + sums[right, k]
            continue
        for k in range(3):
            boxes[node, k], boxes[node, k + 3] = np.inf, -np.inf
        for slot in range(LEAF_SIZE):
            a, b, c = triangle_at(leaves, links[node, 1], slot)
            add_triangle(sums, node, a, b, c)
            for k in range(3):
                boxes[node, k] = min(boxes[node, k], a[k], b[k], c[k])
                boxes[node, k + 3] = max(boxes[node, k + 3], a[k], b[k], c[k])
    return boxes, sums
