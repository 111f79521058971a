"""The clip of several solids at once, and the level at which they hold a given volume.

Compiled code cannot take a list of solids quickly, so it takes two tables. A row of `PART` gives a
solid's factor and where its tree lies in memory. A row of `SPACE` gives a run of parts that add up
to one region.
"""

import math
from typing import Any

import numpy as np

from ...files.errors import MetacentreError
from ..arrays import Vector, dot
from ..plane import Frame, point_in
from .clipping import clip_tree
from .compiled import array_at, compilable, compiled
from .integrals import EXACT, ROUNDING, Integrals, Level, central_moments
from .tree import LEAF_SIZE, SUMS, Tree

_POINT = (np.float64, 3)
PART = np.dtype(
    [
        ("addresses", np.uintp, 4),  # of the arrays of its `Tree`
        ("leaves", np.int64),
        ("nodes", np.int64),
        ("factor", np.float64),
        ("shift", *_POINT),  # of its centre, from the space's origin
        ("rise", np.float64),  # of a wave over the mean level, at its centre
        ("slope", np.float64),  # of that wave along x
    ]
)
SPACE = np.dtype(
    [
        ("first", np.int64),
        ("end", np.int64),
        ("origin", *_POINT),
        ("reach", *_POINT),  # from the origin, along x, y and z
        ("margin", np.float64),  # how far a wave may stray from its mean level
        ("size", np.float64),
        ("capacity", np.float64),
    ]
)
FULL = 1 - 1e-12  # of the capacity
_MOST_TRIES = 200
_NO_LEVEL = "No level holds the volume. Check that the mesh does not pass through itself."
compilable(central_moments)
compilable(point_in)


@compilable
def vector_in(values: Any) -> Vector:
    """Return the first three values of an array as a tuple."""
    return values[0], values[1], values[2]


@compilable
def tree_of(part: Any) -> Tree:
    """Return the tree whose arrays lie at the addresses in a row of `PART`."""
    addresses, nodes = part["addresses"], part["nodes"]
    return Tree(
        array_at(addresses[0], (part["leaves"], 3, 3, LEAF_SIZE), np.float64),
        array_at(addresses[1], (nodes, 2), np.int64),
        array_at(addresses[2], (nodes, 6), np.float64),
        array_at(addresses[3], (nodes, SUMS), np.float64),
    )


@compilable
def plane_in(part: Any, up: Vector, level: float) -> tuple[Vector, float]:
    """Return the surface's normal and offset about the part's centre. A wave tilts it."""
    offset, slope = level + part["rise"] - dot(up, vector_in(part["shift"])), part["slope"]
    if not slope:
        return up, offset
    length = math.sqrt((up[0] - slope) ** 2 + up[1] ** 2 + up[2] ** 2)
    return ((up[0] - slope) / length, up[1] / length, up[2] / length), offset / length


@compilable
def _with_part(total: Integrals, part: Any, frame: Frame, level: float) -> Integrals:
    """Add what lies below the level in one more part."""
    along, across, up = frame
    shift, slope, factor = vector_in(part["shift"]), part["slope"], part["factor"]
    u, v, n = dot(along, shift), dot(across, shift), dot(up, shift)
    normal, offset = plane_in(part, up, level)
    # With this share, the area under a wave is still the volume's derivative by the level.
    share = factor / (1 - slope * up[0])
    sums = clip_tree(tree_of(part), frame, normal, offset)
    moment_x = along[0] * sums.volume_u + across[0] * sums.volume_v + up[0] * sums.volume_n
    return Integrals(
        volume=total.volume + factor * sums.volume,
        volume_u=total.volume_u + factor * (sums.volume_u + u * sums.volume),
        volume_v=total.volume_v + factor * (sums.volume_v + v * sums.volume),
        volume_n=total.volume_n + factor * (sums.volume_n + n * sums.volume),
        wetted_area=total.wetted_area + factor * sums.wetted_area,
        area=total.area + share * sums.area,
        area_u=total.area_u + share * (sums.area_u + u * sums.area),
        area_v=total.area_v + share * (sums.area_v + v * sums.area),
        area_uu=total.area_uu + share * (sums.area_uu + u * (2 * sums.area_u + u * sums.area)),
        area_vv=total.area_vv + share * (sums.area_vv + v * (2 * sums.area_v + v * sums.area)),
        area_uv=total.area_uv
        + share * (sums.area_uv + u * sums.area_v + v * sums.area_u + u * v * sums.area),
        elevation=total.elevation + factor * (part["rise"] * sums.volume + slope * moment_x),
    )


@compilable
def _integrals(parts: Any, space: Any, frame: Frame, level: float) -> Integrals:
    """Integrate what lies below a level. Level and moments are taken from the space's origin."""
    total = Integrals(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    for index in range(space["first"], space["end"]):
        total = _with_part(total, parts[index], frame, level)
    return total


@compilable
def topped_up(
    sums: Integrals, origin: Vector, size: float, frame: Frame, level: float, missing: float
) -> Level:
    """Return the level after a missing volume has been spread over the surface."""
    volume, moment_u, moment_v, moment_n = sums.volume, sums.volume_u, sums.volume_v, sums.volume_n
    u = v = lift = area = 0.0
    moments = (0.0, 0.0, 0.0)
    if sums.area > 100 * ROUNDING * size**2:
        area, moments = sums.area, central_moments(sums)
        u, v, lift = sums.area_u / area, sums.area_v / area, missing / area
        volume += missing
        moment_u, moment_v, moment_n = (
            moment_u + missing * u,
            moment_v + missing * v,
            moment_n + missing * (level + lift / 2),
        )
    pivot = centroid = point_in(frame, origin, u, v, level + lift)
    if volume > 0:
        centroid = point_in(frame, origin, moment_u / volume, moment_v / volume, moment_n / volume)
    rise = sums.elevation / sums.volume if sums.volume > 0 else 0.0
    return Level(pivot, centroid, area, moments, True, rise)


@compilable
def level_holding(
    parts: Any, space: Any, volume: float, frame: Frame, near: Vector, tolerance: float
) -> tuple[Level, int, float]:
    """Return the surface with `volume` below it, the clips that it took, and the last one's miss.

    It is sought from the point `near`, which may be NaN, by Newton's method inside a bracket: the
    surface's area is the volume's derivative.
    """
    up, origin, reach = frame.up, vector_in(space["origin"]), space["reach"]
    size, capacity = space["size"], space["capacity"]
    high = abs(up[0]) * reach[0] + abs(up[1]) * reach[1] + abs(up[2]) * reach[2] + space["margin"]
    low, is_full = -high, volume >= FULL * capacity
    level = dot(up, near) - dot(up, origin)
    if is_full:
        level = 2 * high
    elif not low < level < high:
        level = high * (2 * volume / capacity - 1)
    noise, scale = ROUNDING * size**3, min(volume, capacity - volume)
    for attempt in range(_MOST_TRIES):
        sums = _integrals(parts, space, frame, level)
        missing = 0.0 if is_full else volume - sums.volume
        if is_full or abs(missing) <= tolerance * scale + noise:
            pivot, centroid, area, moments, _, rise = topped_up(
                sums, origin, size, frame, level, missing
            )
            is_exact = is_full or abs(missing) <= EXACT * scale + noise
            surface = Level(centroid if is_full else pivot, centroid, area, moments, is_exact, rise)
            return surface, attempt + 1, missing
        if missing > 0:
            low = level
        else:
            high = level
        level = level + missing / sums.area if sums.area > 0 else high
        if not low < level < high or attempt % 8 == 7:
            level = (low + high) / 2
    raise MetacentreError(_NO_LEVEL)


# Python calls these two. Named tuples are slow to cross that border, so plain ones do.


@compiled
def integrals_below(
    parts: Any, spaces: Any, along: Vector, across: Vector, up: Vector, level: float
) -> Any:
    """Return the fields of `Integrals` for the first space."""
    return _integrals(parts, spaces[0], Frame(along, across, up), level)[:]


@compiled
def level_of(
    parts: Any,
    spaces: Any,
    volume: float,
    along: Vector,
    across: Vector,
    up: Vector,
    near: Vector,
    tolerance: float,
) -> Any:
    """Return the fields of the `Level` at which the first space holds a volume."""
    return level_holding(parts, spaces[0], volume, Frame(along, across, up), near, tolerance)[0][:]
