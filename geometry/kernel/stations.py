"""The clip by two planes: what lies below a surface and aft of each of many stations.

The apex of the tetrahedra lies on the line where the two planes meet, so neither cut adds to them.
One walk of the tree serves all the stations. See docs/method.md.
"""

from typing import Any

import numpy as np

from ..arrays import Floats, Vector, dot, minus
from ..plane import Frame
from .clipping import clip_triangle, plus_cut, plus_wet, tip_of, wet_node
from .compiled import compilable, compiled
from .levelling import plane_in, tree_of, vector_in
from .tree import LEAF_SIZE, SUMS, Tree, add_triangle, triangle_at

# The columns of a station's row: the amount aft of it, and that amount's moments in x, y and z;
# then the amount for each metre at the station, and its moments in y and z.
AMOUNT, MOMENT, RATE, RATE_MOMENT, COLUMNS = 0, 1, 4, 5, 7
_FORWARD, _ORIGIN = (1.0, 0.0, 0.0), (0.0, 0.0, 0.0)


@compilable
def _first_forward_of(xs: Floats, x: float, low: int, high: int) -> int:
    """Return the index of the first station in this range that lies forward of x."""
    while low < high:
        middle = (low + high) // 2
        if xs[middle] > x:
            high = middle
        else:
            low = middle + 1
    return low


@compilable
def _apex(normal: Vector, level: float, x: float) -> Vector:
    """Return a point on the line where the surface meets the station at x."""
    reach = (level - normal[0] * x) / (normal[1] ** 2 + normal[2] ** 2)
    return x, reach * normal[1], reach * normal[2]


@compilable
def _add_leaf(
    leaves: Floats, leaf: int, stations: Floats, low: int, high: int, cut: Floats
) -> None:
    """Add to `cut` the part of a wet leaf that lies aft of each station from `low` to `high`."""
    frame = Frame((0.0, 1.0, 0.0), (0.0, 0.0, 1.0), _FORWARD)
    for station in range(low, high):
        apex = stations[0, station], stations[1, station], stations[2, station]
        wet, section = (0.0, 0.0, 0.0, 0.0, 0.0), (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
        for slot in range(LEAF_SIZE):
            a, b, c = triangle_at(leaves, leaf, slot)
            a, b, c = minus(a, apex), minus(b, apex), minus(c, apex)
            more_wet, more_section = clip_triangle(a, b, c, frame, _FORWARD, 0.0, _ORIGIN)
            wet, section = plus_wet(wet, more_wet), plus_cut(section, more_section)
        cut[station, AMOUNT] += wet[0] / 6
        cut[station, MOMENT] += wet[1] / 24
        cut[station, MOMENT + 1] += wet[2] / 24
        cut[station, MOMENT + 2] += wet[3] / 24
        cut[station, RATE] += section[0] / 2
        cut[station, RATE_MOMENT] += section[1] / 6
        cut[station, RATE_MOMENT + 1] += section[2] / 6


@compilable
def _put(pieces: Floats, count: int, corners: tuple[Vector, Vector, Vector]) -> None:
    """Store a triangle in the slot `count` of an array that is laid out as leaves."""
    for corner in range(3):
        for axis in range(3):
            pieces[count // LEAF_SIZE, corner, axis, count % LEAF_SIZE] = corners[corner][axis]


@compilable
def _wet_pieces(leaves: Floats, leaf: int, normal: Vector, level: float, pieces: Floats) -> int:
    """Fill `pieces` with the leaf's wet triangles, as up to two leaves, and count them."""
    count = 0
    for slot in range(LEAF_SIZE):
        a, b, c = triangle_at(leaves, leaf, slot)
        if a == b or min(dot(normal, a), dot(normal, b), dot(normal, c)) >= level:
            continue
        a, b, c, p, q, _, _, is_tip_wet = tip_of(a, b, c, normal, level)
        _put(pieces, count, (a, p, q) if is_tip_wet else (p, b, c))
        count += 1
        if not is_tip_wet and p != q:
            _put(pieces, count, (c, q, p))
            count += 1
    for spare in range(count, count + -count % LEAF_SIZE):
        _put(pieces, spare, (_ORIGIN, _ORIGIN, _ORIGIN))
    return count


@compilable
def _walk(
    tree: Tree, normal: Vector, level: float, stations: Floats, sums: Floats, cut: Floats
) -> None:
    """Add the tree's wet triangles to the stations' rows.

    `sums` gathers what ends between each two stations, and `cut` what a station crosses.
    """
    leaves, links, boxes, node_sums = tree
    xs, pieces, node = stations[0], np.empty((2, 3, 3, LEAF_SIZE)), 0
    while node < len(links):
        after, leaf, lowest, highest = links[node, 0], links[node, 1], 0.0, 0.0
        for axis in range(3):
            ends = normal[axis] * boxes[node, axis], normal[axis] * boxes[node, axis + 3]
            lowest, highest = lowest + min(ends), highest + max(ends)
        if lowest >= level:
            node = after
            continue
        low = _first_forward_of(xs, boxes[node, 0], 0, len(xs))
        high = _first_forward_of(xs, boxes[node, 3], low, len(xs))
        is_leaf, is_wet = after == node + 1, highest < level
        if is_wet and (is_leaf or low == high):
            _add_leaf(leaves, leaf, stations, low, high, cut)
            for column in range(SUMS):
                sums[high, column] += node_sums[node, column]
            node = after
            continue
        piece_count = _wet_pieces(leaves, leaf, normal, level, pieces) if is_leaf else 0
        for index in range(piece_count):
            a, b, c = triangle_at(pieces, index // LEAF_SIZE, index % LEAF_SIZE)
            add_triangle(sums, high, a, b, c)
            if index % LEAF_SIZE == 0:
                _add_leaf(pieces, index // LEAF_SIZE, stations, low, high, cut)
        node += 1


@compilable
def _add_part(
    rows: Floats, xs: Floats, part: Any, centre: Vector, normal: Vector, level: float, factor: float
) -> None:
    """Add one solid's share, times `factor`, to the row of each station."""
    tree = tree_of(part)
    first = _first_forward_of(xs, centre[0] + tree.boxes[0, 0], 0, len(xs))
    count = _first_forward_of(xs, centre[0] + tree.boxes[0, 3], first, len(xs)) - first
    # One more station, beyond the part's end, stands for all those that are.
    stations = np.empty((3, count + 1))
    for station in range(count + 1):
        x = xs[first + station] - centre[0] if station < count else 2 * tree.boxes[0, 3]
        stations[0, station], stations[1, station], stations[2, station] = _apex(normal, level, x)
    sums, cut = np.zeros((count + 2, SUMS)), np.zeros((count + 1, COLUMNS))
    _walk(tree, normal, level, stations, sums, cut)
    for station in range(count + 1):
        apex = stations[0, station], stations[1, station], stations[2, station]
        whole = wet_node(sums, station, apex)
        for column in range(SUMS):
            sums[station + 1, column] += sums[station, column]
        row, volume = cut[station], whole[0] / 6
        for axis in range(3):
            place = apex[axis] + centre[axis]
            row[MOMENT + axis] += place * row[AMOUNT] + whole[1 + axis] / 24
            row[MOMENT + axis] += (apex[axis] / 4 + centre[axis]) * volume
            if axis > 0:
                row[RATE_MOMENT + axis - 1] += place * row[RATE]
        row[AMOUNT] += volume
    for station in range(first, len(xs)):
        for column in range(COLUMNS):
            rows[station, column] += factor * cut[min(station - first, count), column]


@compiled
def rows_aft_of(parts: Any, spaces: Any, surfaces: Floats, densities: Floats, xs: Floats) -> Floats:
    """Return a row for each of the rising `xs`, summed over the spaces times their densities.

    A row of `surfaces` holds a normal, and a level over the space's origin.
    """
    rows = np.zeros((len(xs), COLUMNS))
    for index in range(len(spaces)):
        space, up, level = spaces[index], vector_in(surfaces[index]), surfaces[index, 3]
        for part in parts[space["first"] : space["end"]]:
            (x, y, z), shift = vector_in(space["origin"]), part["shift"]
            centre = x + shift[0], y + shift[1], z + shift[2]
            normal, offset = plane_in(part, up, level)
            _add_part(rows, xs, part, centre, normal, offset, densities[index] * part["factor"])
    return rows
