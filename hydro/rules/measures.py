"""What a rule may ask about a ship that is heeled to one side. docs/rules.md lists the names.

Here heels are positive towards that side, and levers are positive when they right the ship.
NaN stands for what does not exist, and fails any criterion. The curve does not exist beyond
downflooding, so `Measures` stop there. `UncutMeasures` show what that has left out.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ...solver.body import Pose
from ...solver.numerics import zero_of
from ...solver.search import (
    PEAK_WITHIN,
    ROOT_WITHIN,
    area_under_curve,
    first_immersion,
    greatest_lever,
    last_balanced,
    pose_at_root,
    poses_outward,
)
from ..stability.judged_curve import NEVER, Side
from ..stability.wind_lever import wind_moment
from .arm import Arm, CurvedArm, arm_of
from .intact_form import BASIS, FORM_NAMES, IntactForm

_PAST = 1e-2  # degrees
_CURVE_NAMES = (
    *("heel", "gm", "gm_upright", "is_symmetric", "freeboard", "opening_freeboard", "missing"),
    *("curve_end", "positive_to", "downflooding_angle", "deck_edge_angle", "range"),
    *("heel_with_load", "vanishing_angle", "trim_angle"),
)
_CIRCUMSTANCE_NAMES = (
    *("every_azimuth", "zones", "equalisation_time", "ro_ro_freeboard", "barrier_height"),
    *("survival", "required_survival", "inflow_freeboard"),
)
NAMES = (*_CURVE_NAMES, *_CIRCUMSTANCE_NAMES, *FORM_NAMES, *BASIS)
LEVER_ARGUMENTS = {
    **dict.fromkeys(("area", "max_gz", "heel_of_max_gz"), 2),
    **dict.fromkeys(("rise_to", "fall_to", "dynamic_heel"), 0),
}
"""The functions that measure the curve against a heeling lever, each with that argument's place."""
FUNCTIONS = (*LEVER_ARGUMENTS, "gz", "freeboard_at", "capsizing_lever", "wind", "heel_using")
CAPPED_NAMES, CAPPED_FUNCTIONS = ("range", "curve_end"), ("area", "max_gz")
"""The measures that cost less where it is enough to know that they reach a ceiling."""
_OVER_A_STRETCH = ("area", "max_gz", "heel_of_max_gz", "capsizing_lever")
_ROUNDING = 1e-9  # degrees: `heel + range` may pass the curve's end by this


class Shading(NamedTuple):
    """An area that a criterion judged, between GZ and a heeling arm."""

    start: float
    end: float
    arm: Arm


@dataclass(frozen=True)
class Circumstances:
    """The measures that belong to no one curve, as they are for an intact ship."""

    every_azimuth: bool = False
    heel_with_load: float | None = None
    """Once a hook load has fallen, the heel that she had with it, towards this side."""
    zones = 0
    equalisation_time = 0.0
    ro_ro_freeboard = barrier_height = inflow_freeboard = math.inf
    survival = required_survival = math.nan


class Measures:
    """The measures of one side of a curve."""

    missing = math.nan

    def __init__(self, form: IntactForm, side: Side, circumstances: Any = None) -> None:
        """`circumstances` are a `Circumstances`, or a damage's measures under the same names."""
        self.side, self.heel = side.sign, side.heel
        self._circumstances = circumstances or Circumstances()
        self._form, self._ship, self._solver = form, form.ship, side.solver
        self._side, self._curve, self._rest = side, side.curve, side.rest

    def named(self, name: str) -> Any:
        """Return the measure that has this name in a formula."""
        if name in BASIS:
            return BASIS[name](self._ship)
        if name in _CIRCUMSTANCE_NAMES:
            return getattr(self._circumstances, name)
        return getattr(self if name in _CURVE_NAMES else self._form, name)

    def measured(self, function: str, *arguments: Any) -> Any:
        """Return what the function with this name in a formula gives."""
        return getattr(self, function)(*arguments)

    def named_up_to(self, name: str, ceiling: float) -> float:
        """Return one of `CAPPED_NAMES`, or the ceiling if that is less."""
        start = self.heel if name == "range" else 0.0
        end = self._side.end_by(start + ceiling)
        return ceiling if end == start + ceiling else end - start

    def surely_reaches(self, function: str, arguments: Sequence[Any], ceiling: float) -> bool:
        """Tell whether rough poses show that one of `CAPPED_FUNCTIONS` is at least the ceiling."""
        if len(arguments) != 2 or self._rest is None or arguments[0] != self.heel:
            return False
        end = arguments[1]
        if not self.heel < end == self._side.end_by(end):
            return False
        reserve = self._side.surely_has(end)
        return (reserve.area if function == "area" else reserve.lever) >= ceiling

    def is_cut_short(self, function: str, arguments: Sequence[Any]) -> bool:
        """Tell whether a function was asked for a stretch that the curve does not wholly have."""
        if function not in _OVER_A_STRETCH:
            return False
        start, end = arguments[:2]
        furthest = max(start, end)
        if not furthest > self._side.end_by(furthest) + _ROUNDING:
            return False
        if end <= start:
            return function == "area" and end < start
        return self._on_curve(min(end, NEVER)) is None

    @property
    def trim_angle(self) -> float:
        return abs(self._rest.trim) if self._rest else math.nan

    @property
    def gm(self) -> float:
        return self._solver.rule_gm(self._rest) if self._rest else math.nan

    @property
    def gm_upright(self) -> float:
        return self._solver.rule_gm(self._solver.upright) if self._solver.upright else math.nan

    @property
    def is_symmetric(self) -> bool:
        return self._curve.is_symmetric

    @property
    def heel_with_load(self) -> float:
        before_the_fall = self._circumstances.heel_with_load
        return self.heel if before_the_fall is None else before_the_fall

    @property
    def freeboard(self) -> float:
        return self._curve.freeboard(self._rest) if self._rest else math.nan

    @property
    def opening_freeboard(self) -> float:
        return self._curve.leaks.lowest_height(self._rest.waterplane) if self._rest else math.nan

    @property
    def curve_end(self) -> float:
        return self._side.end

    vanishing_angle = curve_end  # its name in the rules files of version 0.2.0

    @property
    def positive_to(self) -> float:
        return self._side.vanishing_angle

    @property
    def downflooding_angle(self) -> float:
        return self._side.downflooding_angle

    @cached_property
    def deck_edge_angle(self) -> float:
        pose = first_immersion(self._solver, self._ship.deck_edge, self.side)
        return self.side * pose.heel if pose else NEVER

    @property
    def range(self) -> float:
        return self._side.end - self.heel

    def gz(self, heel: float) -> float:
        """Return the righting lever at a heel."""
        pose = self._on_curve(heel)
        return self.side * pose.gz if pose else math.nan

    def freeboard_at(self, heel: float) -> float:
        """Return the least freeboard to the deck's edge at a heel."""
        pose = self._on_curve(heel)
        return self._curve.freeboard(pose) if pose else math.nan

    def heel_using(self, share: float) -> float:
        """Return the least heel at which this share of the upright freeboard has gone, anywhere."""
        upright, edge = self._solver.upright, self._ship.deck_edge
        if upright is None or math.isnan(share):
            return math.nan
        sea = upright.waterplane
        marks = edge - np.outer((1 - share) * sea.height(edge), sea.normal)
        pose = first_immersion(self._solver, marks, self.side)
        return self.side * pose.heel if pose else NEVER

    def capsizing_lever(self, start: float, end: float) -> float:
        """Return the greatest sudden lever that heels her from `start` no further than `end`."""
        shading = self.capsizing_area(start, end)
        return shading.arm.constant if shading else math.nan

    def capsizing_area(self, start: float, end: float) -> Shading | None:
        """Find the stretch from `start` over which the mean of GZ is greatest, and that mean."""
        first = self._on_curve(start)
        if first is None or not end > start:
            return None

        def mean_gz(pose: Pose) -> float:
            turn = math.radians(self.side * pose.heel - start)
            return (
                area_under_curve(self._solver, first, pose) / turn
                if turn > 1e-9
                else self.side * pose.gz
            )

        def excess(pose: Pose) -> float:
            return self.side * pose.gz - mean_gz(pose)

        # The mean of GZ is greatest at the end, or where GZ falls through it.
        poses = list(self._steps(first, end))
        peaks = [
            pose_at_root(self._solver, excess, before, after)
            for before, after in pairwise(poses)
            if excess(before) > 0 > excess(after)
        ]
        best = max([*peaks, *poses], key=mean_gz)
        return Shading(start, self.side * best.heel, Arm(mean_gz(best)))

    def dynamic_heel(self, lever: Arm | float, start: float) -> float:
        """Return the heel at which the work of a sudden lever from `start` is paid back."""
        steady = self.rise_to(lever, start)
        while True:
            end = self.fall_to(lever, steady)
            if not steady <= end:
                return math.nan
            if self.area(start, end, lever) >= 0:
                break
            # She is carried over this hump, as a lolling ship is, but the next may stop her.
            steady = self.rise_to(lever, end + _PAST)
        if self.area(start, steady, lever) >= 0:
            return steady
        return zero_of(lambda heel: self.area(start, heel, lever), steady, end, within=1e-9)

    def wind(self, speed: float) -> Arm:
        """Return the MODU Code's lever (3.2) for a speed in m/s, from the mesh at each heel."""
        upright, mass = self._solver.upright, self._solver.body.mass
        poses = poses_outward(self._solver, upright, self.side, 90.0) if upright else []
        moments = {
            self.side * pose.heel: wind_moment(self._ship, pose, self.side, self._form.windage)
            for pose in poses
        }
        if not moments.keys() - {0}:
            return Arm()
        return CurvedArm(list(moments), [speed**2 * moment / mass for moment in moments.values()])

    def area(self, start: float, end: float, lever: Arm | float = 0.0) -> float:
        """Return the area between GZ and a lever, in m·rad. It is nil if `end` comes first."""
        ends = self._ends_of_area(start, end)
        if ends is None:
            return math.nan
        first, last = ends
        under_the_arm = arm_of(lever).area(self.side * first.heel, self.side * last.heel)
        return area_under_curve(self._solver, first, last) - under_the_arm

    def shaded_area(self, start: float, end: float, lever: Arm | float = 0.0) -> Shading | None:
        """Return the stretch that `area` measures, for a plot."""
        ends = self._ends_of_area(start, end)
        return ends and Shading(self.side * ends[0].heel, self.side * ends[1].heel, arm_of(lever))

    def max_gz(self, start: float, end: float, lever: Arm | float = 0.0) -> float:
        """Return the greatest excess of GZ over a lever between two heels."""
        heel = self._heel_of_peak(start, end, arm_of(lever), PEAK_WITHIN)
        return self.gz(heel) - arm_of(lever).at(heel)

    def heel_of_max_gz(self, start: float, end: float, lever: Arm | float = 0.0) -> float:
        """Return the heel at which GZ exceeds a lever the most."""
        return self._heel_of_peak(start, end, arm_of(lever), ROOT_WITHIN)

    def rise_to(self, lever: Arm | float, start: float | None = None) -> float:
        """Return the steady heel under a lever: where GZ first reaches it, from `start` or rest."""
        arm, last = arm_of(lever), None
        for pose in self._walk(self.heel if start is None else start, NEVER, arm):
            if self._excess(pose, arm) > -10 * self._solver.tolerance:
                return self._crossing(arm, last, pose) if last else self.side * pose.heel
            # A ship whose GZ has vanished on the way has capsized, whatever comes after.
            if not self.side * pose.heel <= self._side.end:
                break
            last = pose
        return math.nan

    def fall_to(self, lever: Arm | float, start: float) -> float:
        """Return the heel at which GZ next falls below a lever, or else the curve's end."""
        arm, last = arm_of(lever), None
        for pose in self._walk(start, self.downflooding_angle, arm):
            if self._excess(pose, arm) < -10 * self._solver.tolerance:
                return self._crossing(arm, last, pose) if last else self.side * pose.heel
            last = pose
        return self.side * last.heel if last else math.nan

    def _heel_of_peak(self, start: float, end: float, arm: Arm, within: float) -> float:
        first = self._on_curve(start)
        if first is None or math.isnan(end) or math.isnan(arm.at(start)):
            return math.nan
        if arm == Arm(arm.constant):  # GZ less a constant has the peaks of GZ itself
            best = greatest_lever(self._solver, first, self.side, self._within_curve(end), within)
        else:
            best = max(self._walk(start, end, arm), key=lambda pose: self._excess(pose, arm))
        return self.side * best.heel

    def _ends_of_area(self, start: float, end: float) -> tuple[Pose, Pose] | None:
        first = self._on_branch(start)
        if first is None or math.isnan(end):
            return None
        return first, last_balanced(self._solver, first, self.side, self._within_curve(end))

    def _crossing(self, arm: Arm, first: Pose, second: Pose) -> float:
        """Return the heel between two poses at which GZ meets the arm."""

        def excess(pose: Pose) -> float:
            return self._excess(pose, arm)

        if excess(first) * excess(second) < 0:
            return self.side * pose_at_root(self._solver, excess, first, second).heel
        return self.side * min(first, second, key=lambda pose: abs(excess(pose))).heel

    def _excess(self, pose: Pose, arm: Arm) -> float:
        return self.side * pose.gz - arm.at(self.side * pose.heel)

    def _on_branch(self, heel: float) -> Pose | None:
        """Return the pose at a heel, if she keeps her balance in trim all the way there."""
        signed, upright = self.side * heel, self._solver.upright
        if upright is None or not abs(heel) <= NEVER:
            return None
        last = last_balanced(self._solver, upright, math.copysign(1.0, signed), abs(heel))
        return last if last.heel == signed else None

    def _within_curve(self, heel: float) -> float:
        """Return this heel, or the one short of it at which she floods."""
        return self._side.dry_to(min(heel, NEVER))

    def _on_curve(self, heel: float) -> Pose | None:
        return self._on_branch(heel) if heel <= self._within_curve(heel) + _ROUNDING else None

    def _steps(self, first: Pose, end: float) -> Iterator[Pose]:
        """Yield poses from `first` to `end`, or to where she floods or her balance ends."""
        return poses_outward(self._solver, first, self.side, self._within_curve(end))

    def _walk(self, start: float, end: float, arm: Arm) -> Iterator[Pose]:
        """Yield poses from `start` to `end`, between which GZ less the arm only rises or falls."""
        solver, first = self._solver, self._on_curve(start)
        if first is None or math.isnan(end) or math.isnan(arm.at(start)):
            return

        def slope(pose: Pose) -> float:
            return solver.slope(pose) - arm.slope(self.side * pose.heel)

        yield first
        for last, pose in pairwise(self._steps(first, end)):
            if slope(last) * slope(pose) < 0:
                yield pose_at_root(solver, slope, last, pose)
            yield pose


class UncutMeasures(Measures):
    """The measures with the curve read on past downflooding, as if nothing had flooded."""

    def _within_curve(self, heel: float) -> float:
        return min(heel, NEVER)

    def measured(self, function: str, *arguments: Any) -> Any:
        """Return what a function gives. Where even this curve ends, its size has no bound."""
        value = super().measured(function, *arguments)
        if not self.is_cut_short(function, arguments):
            return value
        return value * math.inf  # of nothing, this is NaN
