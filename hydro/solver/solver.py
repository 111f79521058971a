"""The one solver: balance in heave and trim at any heel, and stable balance in heel too."""

import math
from bisect import bisect_right, insort

from ...geometry.region import EXACT
from .axes import X_AXIS, Axis, TurnedAxis
from .body import Body, Pose, Stiffness
from .descent import MOST_STEPS, Descent, not_converged
from .outcomes import NoEquilibriumError

_LEVER_TOLERANCE, _NO_LIST, _FACET_NOISE = 1e-10, 1e-5, 3e-4  # of the body's size
# Near the answer one clip serves heave and trim at once. After this many tries, heave is solved
# exactly before each step in trim, which is slower but cannot fail.
_QUICK_TRIES, _QUICK_TOLERANCE = 5, 0.03
# All in degrees.
_LONGEST_TRIM_STEP = 2.5
_LONGEST_HEEL_STEP = 5.0
_SHORTEST_HEEL_STEP = 0.01
_TRIM_SURPRISE = 2.0  # a trim this far from the predicted one may belong to another branch
UPENDED = 60.0
SEARCH_STEP = 2.5


class Solver:
    """Follows a body's fore-and-aft balance outward from upright, and remembers each pose."""

    def __init__(
        self, body: Body, fixed_trim: bool = False, axis: Axis = X_AXIS, near: Pose | None = None
    ) -> None:
        """With `near`, a pose of a body much like this one, it follows that pose's branch."""
        self.body = body
        self.fixed_trim = fixed_trim
        self.tolerance = _LEVER_TOLERANCE * body.buoyant.size
        self.least_list_lever = _NO_LIST * body.buoyant.size
        """A smaller lever upright is a mesh's slight asymmetry, not a list."""
        self.most_heel = 90.0
        """A body that falls further than this has capsized."""
        self.jumps: list[tuple[Pose, Pose]] = []
        """Neighbouring poses between which the trim does not change continuously."""
        self.axis, self._near = axis, near
        self._origin = near.heel if near else 0.0
        self.poses: dict[float, Pose | None] = {}
        # Each side's heels that are solved, with their signs made to rise outward.
        self._solved = {side: [side * self._origin] for side in (1.0, -1.0)}

    @property
    def twists(self) -> bool:
        """Whether the second angle is a turn about the upright, and so may have any size."""
        return self.axis.name == "z"

    @property
    def upright(self) -> Pose | None:
        return self.at(0.0)

    def at(self, heel: float) -> Pose | None:
        """The pose at this heel, or None where no trim is stable."""
        if not self.poses:
            near = self._near
            start = self.held if self.fixed_trim and self.twists else self._balanced
            self.poses[self._origin] = start(self._origin, near.trim if near else 0.0, near)
        side = math.copysign(1.0, heel - self._origin)
        solved = self._solved[side]
        while heel not in self.poses:
            last = side * solved[bisect_right(solved, side * heel) - 1]
            target = heel
            if abs(heel - last) > 1.001 * _LONGEST_HEEL_STEP:
                target = last + side * _LONGEST_HEEL_STEP
            target, pose = self._continued(self.poses[last], target)
            self.poses[target] = pose
            insort(solved, side * target)
        return self.poses[heel]

    def settled_nearby(self, side: float = 1.0) -> Pose:
        """The stable pose that the body falls into from `near`: quickly, if that is close to it.

        From upright it lolls to `side`.
        """
        pose = self._near
        heel, trim = (pose.heel, pose.trim) if pose else (0.0, 0.0)
        for _ in range(_QUICK_TRIES + 3):
            pose = self.body.pose(heel, trim, self.axis.frame(heel, trim), pose, _QUICK_TOLERANCE)
            resistance, gm = self._trim_stiffness(pose, pose.stiffness), self.gm(pose)
            if min(resistance, gm) <= self.tolerance or abs(heel) >= 90 or abs(trim) > UPENDED:
                break
            if max(abs(pose.gz), abs(pose.trim_lever)) <= self.tolerance and pose.is_exact:
                return pose
            trimming = pose.trim_lever / resistance
            heeling = -(pose.gz + pose.stiffness.coupling * trimming) / gm
            heeling /= self.axis.heel_rates(heel, trim)[0]
            trimming += heeling * self._trim_per_heel(pose, pose.stiffness)
            if math.degrees(max(abs(heeling), abs(trimming))) > SEARCH_STEP:
                break
            heel, trim = heel + math.degrees(heeling), trim + math.degrees(trimming)
        leaning = math.copysign(1.0, self._origin) if abs(self._origin) > 1e-6 else side
        return self.settled(leaning, self._origin)

    def level(self) -> Pose:
        """The body held upright on an even keel."""
        return self.held(0.0, 0.0)

    def held(self, heel: float, trim: float, near: Pose | None = None) -> Pose:
        """At both angles, and free only to sink."""
        return self.body.pose(heel, trim, self.axis.frame(heel, trim), near)

    def flotation_angle(self, pose: Pose) -> float:
        """From the axis of the heeling moment to the one that the body turns about, to port."""
        turn, _ = self.axis.heel_rates(pose.heel, pose.trim)
        trim_turn, _ = self.axis.trim_rates(pose.heel, pose.trim)
        return math.degrees(
            math.atan2(-trim_turn * self._trim_per_heel(pose, pose.stiffness), turn)
        )

    def rotations(self) -> dict[float, float]:
        """How far the plane of rotation has turned at each solved heel, as far as the first gap."""
        turned = {}
        for side, solved in self._solved.items():
            last, total = None, 0.0
            for pose in (self.poses[side * heel] for heel in solved):
                if pose is None:
                    break
                turn, twist = self.axis.heel_rates(pose.heel, pose.trim)
                slope = twist * math.radians(self._trim_per_heel(pose, pose.stiffness))
                if last:
                    step = pose.heel - last[0]
                    total += step * (last[1] + turn) / 2 + step**2 * (last[2] - slope) / 12
                last, turned[pose.heel] = (pose.heel, turn, slope), total
        return turned

    def gm(self, pose: Pose, stiffness: Stiffness | None = None) -> float:
        """The slope of GZ per radian that the plane of rotation turns: the generalised GM."""
        stiffness = stiffness or pose.stiffness
        turn, twist = self.axis.heel_rates(pose.heel, pose.trim)
        trim_turn, _ = self.axis.trim_rates(pose.heel, pose.trim)
        trimming = stiffness.coupling * trim_turn * self._trim_per_heel(pose, stiffness)
        return stiffness.heel + (trimming + twist * pose.trim_lever) / turn

    def rule_gm(self, pose: Pose) -> float:
        """GM with nominally full cargo tanks taken by their surface at 5°, near upright."""
        if isinstance(self.axis, TurnedAxis):  # those surfaces are known only about the centreline
            return self.gm(pose)
        inertias = self.body.rule_inertias(pose)
        regained = sum(
            one.density * (pose.liquids[one.name].moments[1] - inertias[one.name])
            for one in self.body.liquids
        )
        return self.gm(pose) + regained / self.body.mass

    def slope(self, pose: Pose) -> float:
        """The slope of GZ per radian of heel."""
        return self.gm(pose) * self.axis.heel_rates(pose.heel, pose.trim)[0]

    def balanced_at(self, heel: float, near: Pose) -> Pose | None:
        """The pose at one heel, sought straight from another and not remembered."""
        return self._balanced(heel, near.trim, near)

    def settled(self, side: float = 1.0, start: float = 0.0) -> Pose:
        """The stable pose that the body falls into from the heel `start`; to `side` if it lolls."""
        descent = Descent(self.tolerance, SEARCH_STEP, side)
        heel = start
        for _ in range(MOST_STEPS):
            pose = self.at(heel)
            if pose is None:
                raise self.upended()
            gm = self.gm(pose)
            is_settled = descent.is_settled(pose.gz, gm)
            if abs(heel) > self.most_heel + (-1e-6 if is_settled else SEARCH_STEP):
                raise NoEquilibriumError(
                    "capsizes",
                    f"it turns over to {'starboard' if heel > 0 else 'port'}, with no stable "
                    f"position short of {self.most_heel:g}°",
                )
            if is_settled:
                if abs(pose.trim) > UPENDED and not self.twists:
                    raise self.upended()
                return pose
            heel = descent.step(heel, pose.gz, self.slope(pose))
        raise not_converged()

    def upended(self) -> NoEquilibriumError:
        level = self.level()
        if level.stiffness.trim < 0:
            return NoEquilibriumError("capsizes", "it is top-heavy, and falls end over end")
        end = "bow" if level.trim_lever < -self.tolerance else "stern"
        return NoEquilibriumError(
            "sinks", f"it plunges by the {end}, with no stable trim within {UPENDED:g}°"
        )

    def _continued(self, last: Pose | None, heel: float) -> tuple[float, Pose | None]:
        """One step towards `heel`, shortened until the trim is as predicted or plainly jumps."""
        if self.fixed_trim:
            if last is None:
                return heel, None
            return heel, self.held(heel, last.trim, last)
        if last is None:
            return heel, self._balanced(heel, 0.0, None)
        if self.twists and last.heel == 0:  # upright, the twist means nothing
            return heel, self._balanced(heel, 0.0, last)
        rate = self._trim_per_heel(last, last.stiffness)
        while True:
            change = max(-_TRIM_SURPRISE, min(_TRIM_SURPRISE, rate * (heel - last.heel)))
            pose = self._balanced(heel, last.trim + change, last)
            if pose and abs(pose.trim - last.trim - change) < _TRIM_SURPRISE:
                return heel, pose
            if abs(heel - last.heel) < _SHORTEST_HEEL_STEP:
                if pose and not self._only_twists(last, pose):
                    self.jumps.append((last, pose))
                return heel, pose
            heel = (heel + last.heel) / 2

    def _only_twists(self, last: Pose, pose: Pose) -> bool:
        """A round body swings from one of its facets to the next, and its curve runs on."""
        changes = pose.gz - last.gz, 10 * (pose.energy - last.energy)
        return self.twists and max(map(abs, changes)) < _FACET_NOISE * self.body.buoyant.size

    def _balanced(self, heel: float, trim: float, near: Pose | None) -> Pose | None:
        """Let the body trim downhill from `trim`. None if it goes end over end."""
        descent = Descent(self.tolerance, _LONGEST_TRIM_STEP)
        first = trim * self.twists
        for attempt in range(MOST_STEPS):
            if abs(trim - first) >= 90:
                return None
            tolerance = _QUICK_TOLERANCE if attempt < _QUICK_TRIES else EXACT
            near = self.body.pose(heel, trim, self.axis.frame(heel, trim), near, tolerance)
            sense = self._sense(near)
            lever, stiffness = (
                -sense * near.trim_lever,
                sense * self._trim_stiffness(near, near.stiffness),
            )
            if not descent.is_settled(lever, stiffness):
                trim = descent.step(trim, lever, stiffness, near.is_exact)
            elif near.is_exact:
                return near
        raise not_converged()

    def _sense(self, pose: Pose) -> float:
        """Past a pole, the second angle turns the body the other way."""
        turn, twist = self.axis.trim_rates(pose.heel, pose.trim)
        return math.copysign(1.0, turn or twist * pose.gz)

    def _trim_stiffness(self, pose: Pose, stiffness: Stiffness) -> float:
        turn, twist = self.axis.trim_rates(pose.heel, pose.trim)
        return turn * stiffness.trim + twist * pose.gz

    def _trim_per_heel(self, pose: Pose, stiffness: Stiffness) -> float:
        """The change of trim that keeps the balance as the heel grows."""
        resistance = self._trim_stiffness(pose, stiffness)
        if self.fixed_trim or self._sense(pose) * resistance <= self.tolerance:
            return 0.0
        turn, twist = self.axis.heel_rates(pose.heel, pose.trim)
        return -(turn * stiffness.coupling + twist * pose.gz) / resistance
