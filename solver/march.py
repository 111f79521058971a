"""The march along a GZ curve, compiled. It passes over the heels at which surely nothing happens.

It takes rough poses, or nodes, at multiples of `CELL` degrees. Most cost one weighing, where an
exact pose costs three or four. Each has bounds on its errors, and a stride is passed over only if
those leave no doubt. Whatever may happen is then found on exact poses, by `search.py`.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload

from ..geometry.arrays import Floats, Vector, dot
from ..geometry.kernel.compiled import compilable, compiled
from ..geometry.kernel.levelling import vector_in
from .axes import X, frame_about, rates_about, turned
from .balance import (
    AREA,
    MISSING,
    PIVOT,
    QUICK_TOLERANCE,
    Tables,
    generalised_gm,
    trim_per_heel,
    weigh_tables,
)

CELL = 2.5  # degrees
UPRIGHT = 72  # the index of the node at no heel, of those from −180° to 180°
START = 2 * UPRIGHT + 1  # the index of the exact pose from which a march starts
NODE = np.dtype(
    [
        ("is_known", np.bool_),
        ("heel", np.float64),
        ("trim", np.float64),
        ("trim_rate", np.float64),  # per unit of heel
        ("gz", np.float64),
        ("slope", np.float64),  # of GZ, in metres per radian
        ("up", np.float64, 3),
        ("pivot", np.float64, 3),  # a point of the sea's surface
        ("gz_error", np.float64),
        ("sinkage_error", np.float64),  # metres
        ("trim_error", np.float64),  # radians
    ],
    align=True,
)
_LONGEST_STRIDE = 4  # cells
_STEEP = 0.02  # of the size: a slope that GZ may have between two nodes where it has less
_TRIM_SURPRISE = 1.0  # degrees: a trim this far from the predicted one may be on another branch
_MOST_WEIGHINGS, _ROUGHNESS, _SMALL_TRIM = 4, 0.25, math.radians(0.25)


class Watch(NamedTuple):
    """What a march must not pass over, beside the end of the balance in trim."""

    lever: float
    """With 1 or −1, a heel at which GZ loses this sign."""
    turning: bool
    """Whether to stop for each peak and trough of GZ."""
    points: Floats
    """A heel at which the sea reaches one of these (k, 3)."""


class Marcher(NamedTuple):
    """A body as the compiled march takes it, with the rows of levels for each node."""

    parts: Any
    spaces: Any
    fillings: Any
    mass: float
    fixed_moment: Vector
    levels: Floats
    turn: Floats
    tolerance: float


@compilable
def _extent_along(space: Any, direction: Vector) -> float:
    reach = space["reach"]
    x, y, z = direction
    return 2 * (abs(x) * reach[0] + abs(y) * reach[1] + abs(z) * reach[2])


@compilable
def _weigh_node(body: Marcher, nodes: Any, index: int, source: int) -> bool:
    """Find a rough pose from another one. Tell whether its trim is stable, and as predicted."""
    node, last, levels = nodes[index], nodes[source], body.levels[index]
    heel = (index - UPRIGHT) * CELL
    trim = predicted = last["trim"] + last["trim_rate"] * (heel - last["heel"])
    for space in range(len(levels)):
        for axis in range(3):
            levels[space, PIVOT + axis] = body.levels[source, space, PIVOT + axis]
    tables = Tables(body.parts, body.spaces, body.fillings, body.mass, body.fixed_moment, levels)
    for attempt in range(_MOST_WEIGHINGS):
        frame = turned(frame_about(X, heel, trim), body.turn)
        weighing = weigh_tables(tables, frame, QUICK_TOLERANCE)
        gml, hull = weighing.stiffness[0], body.spaces[0]
        if not (gml > body.tolerance and levels[0, AREA] > 0):
            return False
        step = weighing.trim_lever / gml
        # A volume that is still missing can have no greater lever than its space is wide, and the
        # wedges that the last of the trim moves have none greater than the hull is.
        slenderness = _extent_along(hull, frame.across) / _extent_along(hull, frame.along)
        error = 2 * abs(weighing.trim_lever) * slenderness
        for space in range(len(levels)):
            share = abs(levels[space, MISSING]) * body.fillings[space]["density"] / body.mass
            error += share * _extent_along(body.spaces[space], frame.across)
        rates = rates_about(X, heel, trim)
        trim += math.degrees(step)
        if abs(trim - predicted) > _TRIM_SURPRISE:
            return False
        is_telling = error < _ROUGHNESS * abs(weighing.gz) or attempt > 1
        if is_telling and abs(step) < _SMALL_TRIM:
            rate = trim_per_heel(rates, weighing.gz, weighing.stiffness, body.tolerance)
            gm = generalised_gm(rates, weighing.trim_lever, weighing.stiffness, rate, 0.0)
            node["heel"], node["trim"], node["trim_rate"] = heel, trim, rate
            node["gz"], node["slope"] = weighing.gz + weighing.stiffness[2] * step, gm * rates[0]
            for axis in range(3):
                node["up"][axis], node["pivot"][axis] = frame.up[axis], levels[0, PIVOT + axis]
            node["gz_error"], node["trim_error"] = error, 2 * abs(step)
            node["sinkage_error"] = abs(levels[0, MISSING]) / levels[0, AREA] + hull["margin"]
            return True
    return False


def _find_node(body: Any, nodes: Any, index: int, source: int) -> bool:
    """Find a node of a body that cannot be compiled, which is given as a Python function."""
    return body(index, source)


@overload(_find_node)
def _find_node_compiled(body: Any, nodes: Any, index: Any, source: Any) -> Any:
    """Give compiled code its own `_find_node`, for a body that is given as a `Marcher`."""

    def find_node(body: Any, nodes: Any, index: Any, source: Any) -> Any:
        return _weigh_node(body, nodes, index, source)

    return find_node


@compilable
def _stays_dry(node: Any, points: Floats, turn: float) -> bool:
    """Tell whether each point is surely dry, by more than it can sag within such a turn."""
    up, pivot = vector_in(node["up"]), node["pivot"]
    for index in range(len(points)):
        arm = points[index, 0] - pivot[0], points[index, 1] - pivot[1], points[index, 2] - pivot[2]
        # One that circles the pivot sags an eighth of turn² times its radius below its chord.
        doubt = math.sqrt(dot(arm, arm)) * (node["trim_error"] + turn**2) + node["sinkage_error"]
        if dot(up, arm) <= doubt:
            return False
    return True


@compilable
def _sure_slope(node: Any) -> float:
    """Return the sign of the slope, or 0 if the errors could undo a cell's worth of it."""
    is_sure = abs(node["slope"]) * math.radians(CELL) > node["gz_error"]
    return math.copysign(1.0, node["slope"]) if is_sure else 0.0


@compilable
def _is_uneventful(first: Any, second: Any, watch: Watch, size: float, tolerance: float) -> bool:
    """Tell whether nothing that is watched can happen between two nodes."""
    step = second["heel"] - first["heel"]
    turn, is_short = math.radians(abs(step)), abs(step) < 1.5 * CELL
    if abs(second["trim"] - first["trim"] - first["trim_rate"] * step) > _TRIM_SURPRISE:
        return False
    sag = 0.0 if is_short else turn
    if not (_stays_dry(second, watch.points, sag) and _stays_dry(first, watch.points, sag)):
        return False
    slopes = _sure_slope(first), _sure_slope(second)
    rise = (second["gz"] - first["gz"]) * slopes[0] * math.copysign(1.0, step)
    least_rise = 0.5 * turn * min(abs(first["slope"]), abs(second["slope"]))
    is_monotonic = slopes[0] * slopes[1] > 0 and (
        is_short or (abs(step) < 2.5 * CELL and rise > least_rise)
    )
    if watch.turning and not is_monotonic:
        return False
    if not watch.lever:
        return True
    before = watch.lever * first["gz"] - first["gz_error"]
    after = watch.lever * second["gz"] - second["gz_error"]
    if before < -tolerance or after <= 0:
        return False
    outward = watch.lever * math.copysign(1.0, step)
    has_no_trough = is_short and (outward * slopes[0] > 0 or outward * slopes[1] < 0)
    steepest = max(abs(first["slope"]), abs(second["slope"]), _STEEP * size)
    return is_monotonic or has_no_trough or min(before, after) > steepest * turn


@compilable
def _may_stride(node: Any, cells: int, side: float, watch: Watch, size: float) -> bool:
    """Tell, before a node is weighed, whether so long a stride has a chance to be passed over."""
    turn = math.radians(cells * CELL)
    if cells == 1:
        return True
    if not _stays_dry(node, watch.points, turn):
        return False
    gz, change = watch.lever * node["gz"], watch.lever * side * node["slope"] * turn
    if cells == 2:
        return not watch.lever or gz + change > 0
    steepest = max(abs(node["slope"]), _STEEP * size)
    return not watch.turning and (not watch.lever or min(gz, gz + change) > steepest * turn)


@compilable
def march(
    body: Any, nodes: Any, side: float, end: float, watch: Watch, size: float, tolerance: float
) -> tuple[int, float, float]:
    """March from the node `START` towards `end`, counted to that side, while nothing can happen.

    Return the node that is reached. Return too a lever that GZ surely has short of `end`, and an
    area that it surely has if it was watched for its sign.
    """
    here, greatest, area = START, -math.inf, 0.0
    while side * nodes[here]["heel"] < end:
        node, outward = nodes[here], side * nodes[here]["heel"] / CELL
        cells, reached = _LONGEST_STRIDE, -1
        while cells >= 1 and reached < 0:
            # Strides end on their own multiples, so that every march shares the same nodes.
            cell = cells * (math.floor((outward + 0.4) / cells) + 1)
            there, is_needed = UPRIGHT + int(side * cell), (cell - cells / 2) * CELL < end
            if cell <= UPRIGHT and (is_needed or cells == 1):
                if not nodes[there]["is_known"] and _may_stride(node, cells, side, watch, size):
                    nodes[there]["is_known"] = _find_node(body, nodes, there, here)
                is_known = nodes[there]["is_known"]
                if is_known and _is_uneventful(node, nodes[there], watch, size, tolerance):
                    reached = there
            cells //= 2
        if reached < 0:
            break
        last, node, here = node, nodes[reached], reached
        lever = side * node["gz"] - node["gz_error"]
        if side * node["heel"] <= end:
            greatest = max(greatest, lever)
        turn = math.radians(min(side * node["heel"], end) - side * last["heel"])
        area += turn * min(lever, side * last["gz"] - last["gz_error"]) / 2
    return here, greatest, area


@compiled
def march_compiled(
    parts: Any,
    spaces: Any,
    fillings: Any,
    mass: float,
    fixed_moment: Vector,
    levels: Floats,
    turn: Floats,
    tolerance: float,
    nodes: Any,
    side: float,
    end: float,
    lever: float,
    turning: bool,
    points: Floats,
) -> tuple[int, float, float]:
    """Run `march` on a body that heels about the x axis. Plain values pass faster than tuples."""
    body = Marcher(parts, spaces, fillings, mass, fixed_moment, levels, turn, tolerance)
    watch = Watch(lever, turning, points)
    return march(body, nodes, side, end, watch, spaces[0]["size"], tolerance)
