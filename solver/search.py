"""Heels at which something happens. A march finds the step that holds each, and a root the heel."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from ..files.errors import MetacentreError
from ..geometry.arrays import Floats, vector
from .body import VANISHING, Goal, Pose
from .descent import NO_BALANCE
from .march import Watch, least_steady_rise
from .numerics import zero_of
from .sketch import Reach
from .solver import NO_POINTS, SEARCH_STEP, Solver

_EDGE_WITHIN, _AREA_STEP, ROOT_WITHIN = 1e-4, 0.5, 1e-8  # degrees
PEAK_WITHIN = 1e-5
"""Degrees, where only the height of a peak is wanted, which they hardly change."""
_SHORTEST_TURN = math.radians(0.5)  # that is halved, where GZ may turn twice in it
_BALANCE = Watch(0.0, math.inf, NO_POINTS)


class Ending(NamedTuple):
    """Where a search along the curve stops, and why."""

    pose: Pose
    cause: Literal["vanishing", "immersion", "balance"]


class _Step(NamedTuple):
    """Two exact poses a short step apart. The curve may end at the second."""

    last: Pose
    pose: Pose
    is_the_end: bool


def pose_at(solver: Solver, heel: float) -> Pose:
    """Return the pose at a heel that is known to lie on the branch."""
    pose = solver.at(heel)
    if pose is None:
        raise MetacentreError(NO_BALANCE)
    return pose


def poses_outward(solver: Solver, start: Pose, side: float, end: float = 180.0) -> Iterator[Pose]:
    """Yield `start`, and then poses a short step apart as far as `end` degrees to that side.

    They stop early where the fore-and-aft balance ends or jumps, since the curve ends there too.
    """
    yield start
    while side * start.heel < end:
        _, start, is_the_end = _step_from(solver, start, side, end)
        yield start
        if is_the_end:
            return


def first_ending(
    solver: Solver,
    start: Pose,
    side: float,
    end: float,
    points: Floats = NO_POINTS,
    *,
    to_zero: bool,
) -> Ending | None:
    """Find where the balance in trim ends, a point goes under, or if asked GZ falls `to_zero`.

    Return None if none of these happens as far as `end` degrees to that side.
    """
    watch = Watch(side if to_zero else 0.0, math.inf, points)
    if side * start.heel >= end and _clearance(start, points) <= solver.tolerance:
        return Ending(start, "immersion")
    for last, pose, is_the_end in _eventful_steps(solver, start, side, end, watch):
        if last is start and _clearance(start, points) <= solver.tolerance:
            return Ending(start, "immersion")
        endings = []
        if wet := _wet_between(solver, last, pose, points):
            endings.append(Ending(_immersion_between(solver, last, wet, points), "immersion"))
        if to_zero and (vanished := _vanishing_between(solver, last, pose, side)):
            endings.append(Ending(vanished, "vanishing"))
        if is_the_end:
            endings.append(Ending(pose, "balance"))
        if endings:
            return min(endings, key=lambda ending: side * ending.pose.heel)
    return None


def first_immersion(
    solver: Solver, points: Floats, side: float, start: float = 0.0, end: float = 180.0
) -> Pose | None:
    """Return the first pose from `start` at which the sea reaches any of the points (k, 3)."""
    first = solver.at(start)
    if first is None:
        return None
    ending = first_ending(solver, first, side, end, np.array(points, float), to_zero=False)
    return ending.pose if ending and ending.cause == "immersion" else None


def last_balanced(solver: Solver, start: Pose, side: float, end: float) -> Pose:
    """Return the pose at `end` degrees to that side, or an earlier one where the curve ends."""
    if end <= side * start.heel:
        return start
    if not solver.is_unbroken(start.heel, side * end):
        for step in _eventful_steps(solver, start, side, end, _BALANCE):
            if step.is_the_end:
                return step.pose
    return pose_at(solver, side * end + 0.0)


def greatest_lever(
    solver: Solver, start: Pose, side: float, end: float, within: float = ROOT_WITHIN
) -> Pose:
    """Return the pose with the greatest GZ to that side, from `start` to `end` degrees."""
    candidates = [start]
    watch = Watch(0.0, solver.march(start, side, end, _BALANCE).lever, NO_POINTS)
    for last, pose, is_the_end in _eventful_steps(solver, start, side, end, watch):
        if last is not candidates[-1] and solver.gm(last) < 0:
            # A rough pose may have its slope from the wrong side of a peak just behind it.
            behind = side * max(side * start.heel, side * last.heel - SEARCH_STEP) + 0.0
            candidates += _peak_between(solver, pose_at(solver, behind), last, within)
        candidates += _peak_between(solver, last, pose, within)
        candidates += [last, pose]
        if is_the_end:
            break
    else:
        candidates.append(last_balanced(solver, start, side, end))
    return max(candidates, key=lambda pose: side * pose.gz)


def sure_reserve(solver: Solver, start: Pose, side: float, end: float) -> Reach:
    """Return what rough poses alone show of a stretch on which GZ is known to be positive."""
    return solver.march(start, side, end, Watch(side, math.inf, NO_POINTS))


def pose_at_root(
    solver: Solver,
    value: Callable[[Pose], float],
    first: Pose,
    second: Pose,
    within: float = ROOT_WITHIN,
) -> Pose:
    """Return the pose at which `value` is zero, between two at which it has opposite signs."""
    heel = zero_of(lambda heel: value(pose_at(solver, heel)), first.heel, second.heel, within)
    return pose_at(solver, float(heel))


def area_under_curve(solver: Solver, first: Pose, last: Pose) -> float:
    """Return the area under the GZ curve between two poses, in m·rad. It is NaN across a gap."""
    if solver.body.keeps_its_water:
        return last.energy - first.energy
    low, high = sorted((first.heel, last.heel))
    indices = range(math.floor(low / _AREA_STEP) + 1, math.ceil(high / _AREA_STEP))
    heels = sorted({low, high, *(index * _AREA_STEP for index in indices)})
    area = 0.0
    for left, right in pairwise(map(solver.at, heels)):
        if left is None or right is None:
            return math.nan
        mean_turn = (left.rates.heel_turn + right.rates.heel_turn) / 2
        step = math.radians(right.heel - left.heel) * mean_turn
        end_correction = step**2 * (solver.gm(left) - solver.gm(right)) / 12
        area += step * (left.gz + right.gz) / 2 + end_correction
    return area if last.heel >= first.heel else -area


def _eventful_steps(
    solver: Solver, start: Pose, side: float, end: float, watch: Watch
) -> Iterator[_Step]:
    """Yield each short step, as far as `end` degrees, in which something watched may happen."""
    while side * start.heel < end:
        reached = solver.march(start, side, end, watch).heel
        if side * reached >= end:
            return
        step = _step_from(
            solver, start if reached == start.heel else pose_at(solver, reached), side, end
        )
        yield step
        if step.is_the_end:
            return
        start = step.pose


def _step_from(solver: Solver, last: Pose, side: float, end: float) -> _Step:
    """Step to the next multiple of the search's step, or only as far as the curve goes."""
    begin = side * last.heel
    outward = min((math.floor(begin / SEARCH_STEP) + 1) * SEARCH_STEP, end)
    if solver.axis.poles and not solver.fixed_trim:
        beside_poles = (side * heel for heel in solver.axis.heels_beside_poles)
        outward = min([outward, *(heel for heel in beside_poles if heel > begin)])
    if pose := _pose_on_branch(solver, side * outward, last):
        solver.note_unbroken(last.heel, pose.heel)
        return _Step(last, pose, False)
    follow = partial(_pose_on_branch, solver)
    edge = end_of_branch(follow, last, side * outward, _EDGE_WITHIN, 2 * SEARCH_STEP)
    return _Step(last, edge, True)


def _peak_between(solver: Solver, last: Pose, pose: Pose, within: float) -> list[Pose]:
    has_peak = solver.gm(last) > 0 > solver.gm(pose)
    return [pose_at_root(solver, solver.gm, last, pose, within)] if has_peak else []


def _vanishing_between(solver: Solver, last: Pose, pose: Pose, side: float) -> Pose | None:
    """Return the pose at which GZ falls through zero within one step, if it does."""
    slopes = solver.gm(last), solver.gm(pose)
    turn, rise = math.radians(abs(pose.heel - last.heel)), abs(pose.gz - last.gz)
    is_unsteady = slopes[0] * slopes[1] > 0 and rise < least_steady_rise(*slopes, turn)
    if is_unsteady and turn > _SHORTEST_TURN and abs(pose.gz) < turn * max(map(abs, slopes)):
        middle = pose_at(solver, (last.heel + pose.heel) / 2)
        halves = pairwise([last, middle, pose])
        return next(
            filter(None, (_vanishing_between(solver, *half, side) for half in halves)), None
        )
    if slopes[0] < 0 < slopes[1]:  # it may dip and come back
        trough = pose_at_root(solver, solver.gm, last, pose)
        pose = trough if side * trough.gz < -solver.tolerance else pose
    if side * pose.gz >= -solver.tolerance:
        return None
    if slopes[0] > 0 > slopes[1]:
        last = pose_at_root(solver, solver.gm, last, pose)
    if side * last.gz <= 0:
        return last
    quick = None
    if max(slopes) < 0:
        quick = solver.found_between(last, pose, last.gz / (last.gz - pose.gz), VANISHING)
    return quick or pose_at_root(solver, _gz, last, pose)


def _wet_between(solver: Solver, last: Pose, pose: Pose, points: Floats) -> Pose | None:
    """Return a pose within one step at which a point is under, even if it then rises again."""
    if not len(points):
        return None
    step = math.radians(pose.heel - last.heel)
    before, after = last.waterplane.height(points), pose.waterplane.height(points)
    early, late = (step * _rise_rates(solver, end, points) for end in (last, pose))
    may_dip = (early < 0) & (late > 0) & (np.minimum(before, after) < late - early)
    candidates = [pose]
    for point in points[may_dip]:
        rate = partial(_rise_rates, solver, points=point)
        candidates.append(pose_at_root(solver, lambda at, rate=rate: float(rate(at)), last, pose))
    wet = (candidate for candidate in candidates if _clearance(candidate, points) <= 0)
    return min(wet, key=lambda candidate: step * candidate.heel, default=None)


def _rise_rates(solver: Solver, pose: Pose, points: Floats) -> Floats:
    """Return how fast points rise from the sea, in metres per radian of heel."""
    along, across, _ = pose.frame
    trimming = pose.rates.trim_turn * solver.trim_rate(pose)
    return (points - pose.pivot) @ (
        pose.rates.heel_turn * np.array(across) + trimming * np.array(along)
    )


def _immersion_between(solver: Solver, last: Pose, pose: Pose, points: Floats) -> Pose:
    """Return the pose at which the sea reaches the first of the points, within one step."""
    before, after = last.waterplane.height(points), pose.waterplane.height(points)
    if before.min() <= 0:
        return last
    shares = np.where(after <= 0, before / np.maximum(before - after, solver.tolerance), np.inf)
    first = int(shares.argmin())
    quick = solver.found_between(last, pose, shares[first], Goal(0.0, vector(points[first])))
    if quick and _clearance(quick, points) >= -2 * solver.tolerance:
        return quick
    return pose_at_root(solver, lambda pose: _clearance(pose, points), last, pose)


def _clearance(pose: Pose, points: Floats) -> float:
    return float(pose.waterplane.height(points).min()) if len(points) else math.inf


def _gz(pose: Pose) -> float:
    return pose.gz


def _pose_on_branch(solver: Solver, heel: float, last: Pose) -> Pose | None:
    """Return the pose at this heel, or None if the trim jumps on the way there from `last`."""
    pose = solver.at(heel)
    for before, after in solver.jumps:
        low, high = sorted((last.heel, heel))
        if low <= before.heel <= high and low <= after.heel <= high:
            return None
    return pose


def end_of_branch(
    follow: Callable[..., Pose | None], last: Pose, beyond: float, within: float, jump: float
) -> Pose:
    """Bisect for the last pose short of the heel `beyond` that follows with no `jump` in trim."""
    while abs(beyond - last.heel) > within:
        middle = (last.heel + beyond) / 2
        pose = follow(middle, last)
        if pose is None or abs(pose.trim - last.trim) > jump:
            beyond = middle
        else:
            last = pose
    return last
