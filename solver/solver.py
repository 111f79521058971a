"""The one solver: balance in heave and trim at any heel, and stable balance in heel too."""

import math
from bisect import bisect_right, insort
from itertools import pairwise

import numpy as np

from ..files.errors import MetacentreError
from .axes import X_AXIS, Axis, X, Z
from .balance import UPENDED, Stiffness, generalised_gm, trim_per_heel
from .body import REST, RULE_HEEL, Body, Goal, Near, Pose
from .descent import MOST_STEPS, NO_BALANCE, descend, is_settled, new_descent
from .march import CELL, EXACT_NODE, Watch, steepest_fall
from .outcomes import FallingError, NoEquilibriumError
from .sketch import Reach, Sketch

_LEVER_TOLERANCE, _NO_LIST, _FACET_NOISE = 1e-10, 1e-5, 3e-4  # of the body's size
# All in degrees.
_LONGEST_HEEL_STEP = 5.0
_SHORTEST_HEEL_STEP = 0.01
_TRIM_SURPRISE = 2.0  # a trim this far from the predicted one may belong to another branch
_SMALL_TRIM = 2.5
SEARCH_STEP = CELL
NO_POINTS = np.empty((0, 3))


class Solver:
    """Follows a body's fore-and-aft balance outward from upright, and remembers each pose."""

    def __init__(
        self,
        body: Body,
        fixed_trim: bool = False,
        axis: Axis = X_AXIS,
        near: Pose | None = None,
        *,
        most_heel: float = 90.0,
        like: Pose | None = None,
    ) -> None:
        """With `near`, a pose of a body much like this one, the solver follows its branch.

        Such a body's upright pose may be given as `like`, only to shorten the first search.
        """
        self.body = body
        self.fixed_trim = fixed_trim
        self.tolerance = _LEVER_TOLERANCE * body.buoyant.size
        self.least_list_lever = _NO_LIST * body.buoyant.size
        """A smaller lever upright is a mesh's slight asymmetry, not a list."""
        self.most_heel = most_heel
        """A body that falls further than this has capsized."""
        self.jumps: list[tuple[Pose, Pose]] = []
        """Neighbouring poses between which the trim does not change continuously."""
        self.twists = axis.kind == Z
        """Whether the second angle is a turn about the upright, and so may have any size."""
        self.axis, self._near, self._like = axis, near, like
        self._start_heel = near.heel if near else 0.0
        self.poses: dict[float, Pose | None] = {}
        # Each side's heels that are solved, with their signs made to rise outward.
        self._solved = {side: [side * self._start_heel] for side in (1.0, -1.0)}
        self._unbroken = self._start_heel, self._start_heel
        self._is_compiled = axis.kind == X and body.keeps_its_water and not fixed_trim
        self._sketch: Sketch | None = None
        self._nodes: dict[float, tuple] = {}

    @property
    def upright(self) -> Pose | None:
        return self.at(0.0)

    def at(self, heel: float) -> Pose | None:
        """Return the pose at this heel, or None where no trim is stable."""
        if heel in self.poses:
            return self.poses[heel]
        if not self.poses:
            self.poses[self._start_heel] = self._first_pose()
        side = math.copysign(1.0, heel - self._start_heel)
        solved = self._solved[side]
        while heel not in self.poses:
            last_heel = side * solved[bisect_right(solved, side * heel) - 1]
            if pose := self._from_the_sketch(heel, abs(heel - last_heel)):
                return self._kept(pose)
            target = heel
            if abs(heel - last_heel) > 1.001 * _LONGEST_HEEL_STEP:
                target = last_heel + side * _LONGEST_HEEL_STEP
            target, pose = self._step_towards(self.poses[last_heel], target)
            self.poses[target] = pose
            insort(solved, side * target)
        return self.poses[heel]

    def march(self, start: Pose, side: float, end: float, watch: Watch) -> Reach:
        """Go from a pose towards `end` degrees to that side, while nothing watched can happen."""
        for pole in () if self.fixed_trim else self.axis.poles:
            if side * pole > side * start.heel - CELL:  # the last strides to one are taken exactly
                end = min(end, side * pole - 2 * _LONGEST_HEEL_STEP)
        if side * start.heel >= end:
            return Reach(start.heel)
        if self._sketch is None:
            self._sketch = Sketch(self.body, self.axis, self.tolerance)
        exact = None if self._is_compiled else self._node_between
        reach = self._sketch.march(self._node_of(start), start, side, end, watch, exact)
        self.note_unbroken(start.heel, reach.heel)
        return reach

    def note_unbroken(self, first: float, second: float) -> None:
        """Remember that the balance in trim has no gap or jump between two heels."""
        least, most = self._unbroken
        if least <= first <= most:
            self._unbroken = min(least, second), max(most, second)

    def is_unbroken(self, first: float, second: float) -> bool:
        """Tell whether the balance is already known to have no gap or jump between two heels."""
        least, most = self._unbroken
        return least <= first <= most and least <= second <= most

    def found_between(self, last: Pose, beyond: Pose, share: float, goal: Goal) -> Pose | None:
        """Find quickly the pose that meets a goal, about this share of the way between two."""
        if not self._is_compiled or self.body.buoyant.margin:  # a wave is no plane
            return None
        heel = last.heel + share * (beyond.heel - last.heel)
        trim = last.trim + share * (beyond.trim - last.trim)
        near = last if share < 0.5 else beyond
        pose = self.body.balanced_in_heel(self.axis, heel, trim, near, goal, self.tolerance)
        is_between = pose and (pose.heel - last.heel) * (pose.heel - beyond.heel) < 0
        return self._kept(pose) if pose and is_between else None

    def settled_nearby(self, side: float = 1.0) -> Pose:
        """Return the stable pose that the body falls into from `near`: quickly, if it is close.

        From upright the body lolls to `side`.
        """
        near = self._near
        heel, trim = (near.heel, near.trim) if near else (0.0, 0.0)
        if self._is_compiled:
            pose = self.body.balanced_in_heel(self.axis, heel, trim, near, REST, self.tolerance)
            if pose and abs(pose.heel) < 90:
                return pose
        leaning = math.copysign(1.0, self._start_heel) if abs(self._start_heel) > 1e-6 else side
        return self.settled(leaning, self._start_heel)

    def level(self) -> Pose:
        """Return the pose of the body held upright on an even keel."""
        return self.held(0.0, 0.0)

    def upright_or_level(self) -> Pose:
        """Return the upright pose, or the one on an even keel if no trim is stable."""
        return self.upright or self.level()

    def held(self, heel: float, trim: float, near: Pose | None = None) -> Pose:
        """Return the pose of the body held at both angles, and free only to sink."""
        return self.body.held(self.axis, heel, trim, near)

    def trim_rate(self, pose: Pose) -> float:
        """Return the change of trim for each unit of heel, as she keeps her balance."""
        return self._trim_per_heel(pose, pose.stiffness)

    def flotation_angle(self, pose: Pose) -> float:
        """Return the angle to port from the heeling moment's axis to the one it turns about."""
        trimming = pose.rates.trim_turn * self.trim_rate(pose)
        return math.degrees(math.atan2(-trimming, pose.rates.heel_turn))

    def rotations(self) -> dict[float, float]:
        """Return how far the plane of rotation has turned at each solved heel, up to any gap."""
        turned = {}
        for side, solved in self._solved.items():
            for first, second in list(pairwise(solved)):  # a march leaves long gaps
                for outward in np.arange(first, second, _LONGEST_HEEL_STEP)[1:].tolist():
                    self.at(side * outward)
            last, total = None, 0.0
            for pose in (self.poses[side * heel] for heel in solved):
                if pose is None:
                    break
                turn, twist, _, _ = pose.rates
                slope = twist * math.radians(self.trim_rate(pose))
                if last:
                    last_heel, last_turn, last_slope = last
                    step = pose.heel - last_heel
                    total += step * (last_turn + turn) / 2 + step**2 * (last_slope - slope) / 12
                last = pose.heel, turn, slope
                turned[pose.heel] = total
        return turned

    def gm(self, pose: Pose, stiffness: Stiffness | None = None) -> float:
        """Return the generalised GM: GZ's slope per radian that the plane of rotation turns."""
        stiffness = stiffness or pose.stiffness
        trim_rate = self._trim_per_heel(pose, stiffness)
        return generalised_gm(pose.rates, pose.trim_lever, stiffness, trim_rate, pose.skew)

    def rule_gm(self, pose: Pose) -> float:
        """Return GM, with nominally full cargo tanks at their surface at 5° (IS Code B 3.1.2)."""
        if self.axis.is_turned:  # those surfaces are known only about the centreline
            return self.gm(pose)
        regained = sum(
            liquid.density * (pose.liquids[liquid.name].moments[1] - liquid.nominally_full.inertia)
            for liquid in self.body.liquids
            if liquid.nominally_full and abs(pose.heel) < RULE_HEEL
        )
        return self.gm(pose) + regained / self.body.mass

    def slope(self, pose: Pose) -> float:
        """Return the slope of GZ, in metres per radian of heel."""
        return self.gm(pose) * pose.rates.heel_turn

    def balanced_at(self, heel: float, near: Pose) -> Pose | None:
        """Return the pose at one heel, sought straight from another and not remembered."""
        return self._balance(heel, near.trim, near)

    def settled(self, side: float = 1.0, start: float = 0.0) -> Pose:
        """Return the stable pose that the body falls into from `start`, to `side` if it lolls."""
        descent = new_descent(self.tolerance, SEARCH_STEP, side)
        heel = self._near_the_rest(start, side)
        for _ in range(MOST_STEPS):
            pose = self.at(heel)
            if pose is None:
                raise self.upended()
            gm = self.gm(pose)
            has_settled = is_settled(pose.gz, gm, self.tolerance)
            if abs(heel) > self.most_heel + (-1e-6 if has_settled else SEARCH_STEP):
                towards = "starboard" if heel > 0 else "port"
                lack = f"no stable position short of {self.most_heel:g}°"
                raise FallingError("capsizes", f"it turns over to {towards}, with {lack}", towards)
            if has_settled:
                if abs(pose.trim) > UPENDED and not self.twists:
                    raise self.upended()
                return pose
            heel, descent = descend(descent, heel, pose.gz, gm * pose.rates.heel_turn, True)
        raise MetacentreError(NO_BALANCE)

    def upended(self) -> NoEquilibriumError:
        """Return the error that says why the body has no stable trim."""
        level = self.level()
        if level.stiffness.trim < 0:
            return NoEquilibriumError("capsizes", "it is top-heavy, and falls end over end")
        end = "bow" if level.trim_lever < -self.tolerance else "stern"
        return FallingError(
            "sinks", f"it plunges by the {end}, with no stable trim within {UPENDED:g}°", end
        )

    def _first_pose(self) -> Pose | None:
        near, like = self._near, self._like
        if like and abs(like.trim) < _SMALL_TRIM:
            pose = self._balance(0.0, like.trim, like)
            if pose and abs(pose.trim) < _SMALL_TRIM:  # so it is the one reached from an even keel
                return pose
        solve = self.held if self.fixed_trim and self.twists else self._balance
        return solve(self._start_heel, near.trim if near else 0.0, near)

    def _near_the_rest(self, start: float, side: float) -> float:
        """Return the heel at which the body comes to rest from `start`, or one on its way there."""
        pose = self.at(start)
        if (
            pose is None
            or not self._is_compiled
            or is_settled(pose.gz, self.gm(pose), self.tolerance)
        ):
            return start
        falling = -math.copysign(1.0, pose.gz) if abs(pose.gz) > self.tolerance else side
        watch = Watch(-falling, math.inf, NO_POINTS)
        heel = self.march(pose, falling, self.most_heel + 1.5 * SEARCH_STEP, watch).heel
        assert self._sketch is not None
        trim, trim_rate, gz, slope, seed = self._sketch.figures_at(heel)
        step = -math.degrees(gz / slope) if slope > self.tolerance else math.inf
        if abs(step) > 2 * CELL:
            return heel
        rest = self.body.balanced_in_heel(
            self.axis, heel + step, trim + trim_rate * step, seed, REST, self.tolerance
        )
        if rest is None or not 0 <= falling * (rest.heel - heel) <= 2 * CELL:
            return heel
        if abs(rest.trim - trim - trim_rate * (rest.heel - heel)) > _TRIM_SURPRISE:
            return heel
        self.note_unbroken(heel, rest.heel)
        return self._kept(rest).heel

    def _from_the_sketch(self, heel: float, within: float) -> Pose | None:
        """Find a pose from a node of the march, if one lies nearer than `within` degrees."""
        found = self._sketch and self._is_compiled and self._sketch.seed_near(heel, within)
        if not found:
            return None
        trim, seed = found
        pose = self._balance(heel, trim, seed)
        return pose if pose and abs(pose.trim - trim) < _TRIM_SURPRISE else None

    def _kept(self, pose: Pose) -> Pose:
        if pose.heel not in self.poses:
            side = math.copysign(1.0, pose.heel - self._start_heel)
            self.poses[pose.heel] = pose
            insort(self._solved[side], side * pose.heel)
        return self.poses[pose.heel] or pose

    def _node_of(self, pose: Pose) -> tuple:
        """Return an exact pose as a row of `NODE`."""
        if pose.heel in self._nodes:
            return self._nodes[pose.heel]
        trim_rate = self.trim_rate(pose)
        gm = generalised_gm(pose.rates, pose.trim_lever, pose.stiffness, trim_rate, pose.skew)
        curve = pose.heel, pose.trim, trim_rate, pose.gz, gm * pose.rates.heel_turn
        free_surface = pose.solid_stiffness.heel - pose.stiffness.heel
        fall = steepest_fall(pose.energy, free_surface, gm)
        errors = 0.0, self.body.buoyant.margin + self.tolerance, 0.0
        node = EXACT_NODE, *curve, fall, pose.along, pose.up, pose.pivot, *errors
        self._nodes[pose.heel] = node
        return node

    def _node_between(self, last_heel: float, heel: float) -> tuple | None:
        """Return the exact pose at a heel as a node, unless the trim jumps on the way there."""
        pose, (low, high) = self.at(heel), sorted((last_heel, heel))
        if pose is None or any(low <= before.heel <= high for before, _ in self.jumps):
            return None
        is_whole = all(self.poses[solved] for solved in self.poses if low <= solved <= high)
        return self._node_of(pose) if is_whole else None

    def _step_towards(self, last: Pose | None, heel: float) -> tuple[float, Pose | None]:
        """Step towards `heel`, by less until the trim is as predicted or plainly jumps."""
        if self.fixed_trim:
            return heel, self.held(heel, last.trim, last) if last else None
        if last is None:
            return heel, self._balance(heel, 0.0, None)
        if self.twists and last.heel == 0:  # upright, the twist means nothing
            return heel, self._balance(heel, 0.0, last)
        rate = self.trim_rate(last)
        while True:
            change = max(-_TRIM_SURPRISE, min(_TRIM_SURPRISE, rate * (heel - last.heel)))
            pose = self._balance(heel, last.trim + change, last)
            if pose and abs(pose.trim - last.trim - change) < _TRIM_SURPRISE:
                return heel, pose
            if abs(heel - last.heel) < _SHORTEST_HEEL_STEP:
                if pose and not self._only_twists(last, pose):
                    self.jumps.append((last, pose))
                return heel, pose
            heel = (heel + last.heel) / 2

    def _only_twists(self, last: Pose, pose: Pose) -> bool:
        """Tell whether a round body only swings to its next facet, while its curve runs on."""
        changes = pose.gz - last.gz, 10 * (pose.energy - last.energy)
        return self.twists and max(map(abs, changes)) < _FACET_NOISE * self.body.buoyant.size

    def _balance(self, heel: float, trim: float, near: Near) -> Pose | None:
        """Let the body trim downhill from `trim`. Return None if it goes end over end."""
        pose = self.body.balanced(self.axis, heel, trim, near, self.tolerance)
        return None if math.isnan(pose.trim) else pose

    def _trim_per_heel(self, pose: Pose, stiffness: Stiffness) -> float:
        """Return the change of trim, per unit of heel, that keeps the fore-and-aft balance."""
        if self.fixed_trim:
            return 0.0
        return trim_per_heel(pose.rates, pose.gz, stiffness, self.tolerance)
