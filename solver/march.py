"""The march along a GZ curve, compiled. It passes over the heels at which surely nothing happens.

It takes rough poses, or nodes, at multiples of `CELL` degrees. Most cost one weighing, where an
exact pose costs three or four. Each has bounds on its errors, and a stride is passed over only if
those leave no doubt. Whatever may happen is then found on exact poses, by `search.py`.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload

from ..geometry.arrays import Floats, Vector, cross, dot, minus
from ..geometry.kernel.compiled import compilable, compiled
from ..geometry.kernel.levelling import vector_in
from .axes import X, frame_about, rates_about, turned
from .balance import (
    AREA,
    CLIPS,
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
        ("weighings", np.int64),  # 0 until it is known
        ("heel", np.float64),
        ("trim", np.float64),
        ("trim_rate", np.float64),  # per unit of heel
        ("gz", np.float64),
        ("slope", np.float64),  # of GZ, in metres per radian
        ("steepest_fall", np.float64),
        ("along", np.float64, 3),
        ("up", np.float64, 3),
        ("pivot", np.float64, 3),  # a point of the sea's surface
        ("gz_error", np.float64),
        ("sinkage_error", np.float64),  # metres
        ("trim_error", np.float64),  # radians
    ],
    align=True,
)
_LONGEST_STRIDE = 4  # cells
_LEAST_GML = 0.05  # of the size: with less, the balance in trim may be near its end
_TRIM_SURPRISE = 1.0  # degrees: a trim this far from the predicted one may be on another branch
_MOST_WEIGHINGS, _SMALL_TRIM = 3, math.radians(0.25)
EXACT_NODE = 2  # weighings, after which more would tell little
compilable(cross)


class Watch(NamedTuple):
    """What a march must not pass over, beside the end of the balance in trim."""

    lever: float
    """With 1 or −1, a heel at which GZ loses this sign."""
    peaks_over: float
    """A heel at which GZ has a peak that may be higher than this."""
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
def steepest_fall(g_over_b: float, free_surface: float, gm: float) -> float:
    """Return how fast GZ could fall near a pose, in metres per radian.

    That is with no waterplane left, and with twice the loss to free surfaces that it has now.
    """
    return max(max(g_over_b, 0.0) + 2 * abs(free_surface), -gm)


@compilable
def _weigh_node(body: Marcher, nodes: Any, index: int, source: int) -> bool:
    """Find a rough pose from another, or improve it. Tell whether its trim is as predicted."""
    node, last, levels = nodes[index], nodes[source], body.levels[index]
    heel = (index - UPRIGHT) * CELL
    trim = predicted = last["trim"] + last["trim_rate"] * (heel - last["heel"])
    for space in range(len(levels)):
        for axis in range(3):
            levels[space, PIVOT + axis] = body.levels[source, space, PIVOT + axis]
        levels[space, CLIPS] = 0
    tables = Tables(body.parts, body.spaces, body.fillings, body.mass, body.fixed_moment, levels)
    for weighings in range(node["weighings"] + 1, node["weighings"] + 1 + _MOST_WEIGHINGS):
        frame = turned(frame_about(X, heel, trim), body.turn)
        weighing = weigh_tables(tables, frame, QUICK_TOLERANCE)
        gml, hull = weighing.stiffness[0], body.spaces[0]
        if not (gml > _LEAST_GML * hull["size"] and levels[0, AREA] > 0):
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
        if abs(step) < _SMALL_TRIM:
            node["weighings"] = weighings
            rate = trim_per_heel(rates, weighing.gz, weighing.stiffness, body.tolerance)
            gm = generalised_gm(rates, weighing.trim_lever, weighing.stiffness, rate, 0.0)
            node["heel"], node["trim"], node["trim_rate"] = heel, trim, rate
            node["gz"], node["slope"] = weighing.gz + weighing.stiffness[2] * step, gm * rates[0]
            free_surface = weighing.solid_stiffness[1] - weighing.stiffness[1]
            node["steepest_fall"] = steepest_fall(weighing.energy, free_surface, gm)
            for axis in range(3):
                node["along"][axis], node["up"][axis] = frame.along[axis], frame.up[axis]
                node["pivot"][axis] = levels[0, PIVOT + axis]
            node["gz_error"], node["trim_error"] = error, 2 * abs(step)
            sinkage = abs(levels[0, MISSING]) / levels[0, AREA]
            node["sinkage_error"] = sinkage + hull["margin"] + body.tolerance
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
def _sure_height(node: Any, point: Vector, pitch: float) -> float:
    """Return a height that a point surely has over the sea, if the trim may stray by `pitch`."""
    arm = minus(point, vector_in(node["pivot"]))
    error = abs(dot(vector_in(node["along"]), arm)) * (pitch + node["trim_error"])
    return dot(vector_in(node["up"]), arm) - error - node["sinkage_error"]


@compilable
def _moves_at(node: Any, hull: Any, point: Vector, turn: float, trimming: float) -> Any:
    """Return the most that a point could fall and rise in a stride, at its rate in this pose.

    The sea turns about its pivot, which may leap, as when one of two hulls lifts clear. But it
    always lies within the hull's box.
    """
    along, up = vector_in(node["along"]), vector_in(node["up"])
    across, arm = cross(up, along), minus(point, vector_in(hull["origin"]))
    rise = turn * dot(across, arm) + trimming * dot(along, arm)
    doubt = abs(turn) * _extent_along(hull, across) + abs(trimming) * _extent_along(hull, along)
    return doubt / 2 - rise, doubt / 2 + rise


@compilable
def _stay_dry(first: Any, second: Any, hull: Any, points: Floats, pitch: float) -> bool:
    """Tell whether each point is dry at two nodes, by more than it could dip between them."""
    turn = math.radians(second["heel"] - first["heel"])
    trimming = math.radians(second["trim"] - first["trim"])
    for index in range(len(points)):
        point = points[index, 0], points[index, 1], points[index, 2]
        before, after = _sure_height(first, point, pitch), _sure_height(second, point, pitch)
        if min(before, after) <= 0:
            return False
        if min(before, after) > (abs(turn) + abs(trimming)) * hull["size"]:
            continue
        early = _moves_at(first, hull, point, turn, trimming)
        late = _moves_at(second, hull, point, turn, trimming)
        fall, rise = max(early[0], late[0]), max(early[1], late[1])
        # To touch the sea, it would need these shares of the stride to fall and to rise again.
        if min(fall, rise) > 0 and before / fall + after / rise <= 1:
            return False
    return True


@compilable
def _sure_slope(node: Any) -> float:
    """Return the sign of the slope, or 0 if the errors could undo a cell's worth of it."""
    is_sure = abs(node["slope"]) * math.radians(CELL) > node["gz_error"]
    return math.copysign(1.0, node["slope"]) if is_sure else 0.0


@compilable
def least_steady_rise(first_slope: float, second_slope: float, turn: float) -> float:
    """Return the change in GZ with less than which a cubic of these slopes may turn twice."""
    return turn * abs(first_slope + second_slope) / 3


@compilable
def _is_uneventful(first: Any, second: Any, watch: Watch, hull: Any, tolerance: float) -> bool:
    """Tell whether nothing that is watched can happen between two nodes."""
    step = second["heel"] - first["heel"]
    side, turn, is_short = math.copysign(1.0, step), math.radians(abs(step)), abs(step) < 1.5 * CELL
    surprise = abs(second["trim"] - first["trim"] - first["trim_rate"] * step)
    if surprise > _TRIM_SURPRISE:
        return False
    if not _stay_dry(first, second, hull, watch.points, math.radians(surprise)):
        return False
    slopes = _sure_slope(first), _sure_slope(second)
    rise = (second["gz"] - first["gz"]) * slopes[0] * side
    is_steady = rise > least_steady_rise(first["slope"], second["slope"], turn)
    steepness = abs(first["slope"]), abs(second["slope"])
    is_straight = abs(step) < 2.5 * CELL and min(steepness) > max(steepness) / 4
    is_monotonic = slopes[0] * slopes[1] > 0 and is_steady and (is_short or is_straight)
    # GZ may rise at any rate. So the first node bounds a trough, and the second bounds a peak.
    drop = max(first["steepest_fall"], second["steepest_fall"]) * turn
    drop += max(abs(first["gz"]), abs(second["gz"])) * turn**2  # as G rises over B on the way
    if side * second["gz"] + second["gz_error"] + drop > watch.peaks_over and not is_monotonic:
        return False
    if not watch.lever:
        return True
    before = watch.lever * first["gz"] - first["gz_error"]
    after = watch.lever * second["gz"] - second["gz_error"]
    if before < -tolerance or after <= 0:
        return False
    outward = watch.lever * side
    has_no_trough = is_short and outward * slopes[0] > 0 > outward * slopes[1]
    return is_monotonic or has_no_trough or (before if outward > 0 else after) > drop


@compilable
def _may_stride(node: Any, step: float, watch: Watch) -> bool:
    """Tell, before a node is weighed, whether so long a step has a chance to be passed over."""
    side, gz = math.copysign(1.0, step), node["gz"] + node["slope"] * math.radians(step)
    if watch.lever * gz < 0:
        return False
    if abs(step) < 2.5 * CELL:
        return True
    drop = node["steepest_fall"] * math.radians(abs(step))
    bounding = node["gz"] if watch.lever * side > 0 else gz
    return side * gz + drop <= watch.peaks_over and (
        not watch.lever or watch.lever * bounding > drop
    )


@compilable
def _stride(
    body: Any, nodes: Any, here: int, there: int, watch: Watch, hull: Any, tolerance: float
) -> bool:
    """Tell whether a stride may be passed over. A short one that is in doubt gets better nodes."""
    step = (there - UPRIGHT) * CELL - nodes[here]["heel"]
    is_short = abs(step) < 1.5 * CELL
    if not (nodes[there]["weighings"] or is_short or _may_stride(nodes[here], step, watch)):
        return False
    # A better node here could turn its slope, and so leave a peak behind in the last stride.
    for index in (there, there, here if watch.peaks_over == math.inf else there):
        is_known = nodes[there]["weighings"] > 0
        if is_known and _is_uneventful(nodes[here], nodes[there], watch, hull, tolerance):
            return True
        if is_known and not is_short:
            return False
        is_rough = nodes[index]["weighings"] < EXACT_NODE
        if is_rough and not _find_node(body, nodes, index, index if is_known else here):
            return False
    return _is_uneventful(nodes[here], nodes[there], watch, hull, tolerance)


@compilable
def march(
    body: Any, nodes: Any, side: float, end: float, watch: Watch, hull: Any, tolerance: float
) -> tuple[int, float, float]:
    """March from the node `START` towards `end`, counted to that side, while nothing can happen.

    Return the node that is reached. Return too a lever that GZ surely has short of `end`, and an
    area that it surely has if it was watched for its sign.
    """
    here, greatest, area, cells = START, -math.inf, 0.0, _LONGEST_STRIDE
    while side * nodes[here]["heel"] < end and cells >= 1:
        # Strides end on their own multiples, so that every march shares the same nodes.
        last = nodes[here]
        cell = cells * (math.floor((side * last["heel"] / CELL + 0.4) / cells) + 1)
        there = UPRIGHT + int(side * cell)
        # One that goes far past the end could fail for what lies beyond it.
        is_apt = cell <= UPRIGHT and (cells == 1 or (cell - cells / 2) * CELL < end)
        if not (is_apt and _stride(body, nodes, here, there, watch, hull, tolerance)):
            cells //= 2
        else:
            here, node, cells = there, nodes[there], _LONGEST_STRIDE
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
    peaks_over: float,
    points: Floats,
) -> tuple[int, float, float]:
    """Run `march` on a body that heels about the x axis. Plain values pass faster than tuples."""
    body = Marcher(parts, spaces, fillings, mass, fixed_moment, levels, turn, tolerance)
    watch = Watch(lever, peaks_over, points)
    return march(body, nodes, side, end, watch, spaces[0], tolerance)
