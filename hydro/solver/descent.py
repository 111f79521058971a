"""Turning downhill in one angle until the potential energy has a minimum."""

import math

from ...geometry import MetacentreError

MOST_STEPS = 400
_SMALLEST_BRACKET = 1e-12


class Descent:
    """Newton's method, kept downhill and inside a bracket, so that it ends in a stable state.

    Angles are degrees. A lever is the energy's slope, and a stiffness its slope per radian.
    """

    def __init__(self, tolerance: float, longest_step: float, side: float = 1.0) -> None:
        """`side` is the way that the body falls from an unstable balance."""
        self._tolerance = tolerance
        self._longest_step = longest_step
        self._side = side
        self._low, self._high = -math.inf, math.inf
        self._last_step = math.inf

    def is_settled(self, lever: float, stiffness: float) -> bool:
        return abs(lever) <= self._tolerance and stiffness >= -self._tolerance

    def step(self, angle: float, lever: float, stiffness: float, is_exact: bool = True) -> float:
        """The angle to try next. Only an exact lever may narrow the bracket."""
        direction = -math.copysign(1.0, lever) if abs(lever) > self._tolerance else self._side
        if is_exact:
            self._side = direction
            if direction > 0:
                self._low = angle
            else:
                self._high = angle
        step = direction * self._longest_step
        if stiffness > 0 and math.degrees(abs(lever) / stiffness) < self._longest_step:
            step = -math.degrees(lever / stiffness)
        width = self._high - self._low
        if width < _SMALLEST_BRACKET:
            raise not_converged()
        is_slow = abs(step) > 0.75 * self._last_step
        if width < math.inf and (is_slow or not self._low < angle + step < self._high):
            step = (self._low + self._high) / 2 - angle
        self._last_step = abs(step)
        return angle + step


def not_converged() -> MetacentreError:
    return MetacentreError(
        "No balance was found: the levers jump instead of passing through zero. Check the loading, "
        "and that the mesh does not pass through itself."
    )
