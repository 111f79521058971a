"""A stiff integrator with events: the numerical differentiation formulas of orders 1 to 5.

They are from Shampine and Reichelt, "The MATLAB ODE Suite" (1997). It takes the same steps as
SciPy's BDF, which on so few unknowns spends longer on its own checks than the ship takes to float.
"""

import math
import sys
from bisect import bisect_right
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from ...geometry.arrays import Floats
from ...solver.numerics import zero_of

_ROUNDING = sys.float_info.epsilon
_HIGHEST_ORDER, _MOST_ITERATIONS = 5, 4
_LEAST_GROWTH, _MOST_GROWTH = 0.2, 10.0  # of a step over the last
# The paper's constants, by order.
_KAPPA = np.array([0, -0.1850, -1 / 9, -0.0823, -0.0415, 0])
_GAMMA = np.append(0, np.cumsum(1 / np.arange(1, _HIGHEST_ORDER + 1)))
_ALPHA = ((1 - _KAPPA) * _GAMMA).tolist()
_ERROR_FACTOR = (_KAPPA * _GAMMA + 1 / np.arange(1, _HIGHEST_ORDER + 2)).tolist()

Function: TypeAlias = Callable[[float, Floats], Floats]


class Crossing(NamedTuple):
    """An event, which happens when its value at a time and a state rises through zero."""

    value: Callable[[float, Floats], float]
    is_terminal: bool = True


class _Piece(NamedTuple):
    """The polynomial of one step, as backward differences from its end."""

    end: float
    spacing: float
    differences: Floats

    def at(self, time: float) -> Floats:
        weights, weight = [], 1.0
        for back in range(len(self.differences) - 1):
            weight *= (time - (self.end - back * self.spacing)) / ((back + 1) * self.spacing)
            weights.append(weight)
        return self.differences[0] + np.dot(weights, self.differences[1:])


class Solution:
    """The `times` of the steps, the `last` state, and the times at which each event happened."""

    def __init__(self, start: float, state: Floats, event_count: int) -> None:
        self.times, self.last = [start], state
        self.event_times: list[list[float]] = [[] for _ in range(event_count)]
        self.has_failed = False
        """Whether the steps shrank to nothing before the end."""
        self._pieces: list[_Piece] = []

    def at(self, time: float) -> Floats:
        """Return the state at any time."""
        step = min(max(bisect_right(self.times, time), 1), len(self._pieces))
        return self._pieces[step - 1].at(time)

    def extend(self, time: float, state: Floats, piece: _Piece) -> None:
        """Add a step, unless an event has cut it to nothing."""
        self.last = state
        if time > self.times[-1] or not self._pieces:
            self.times.append(time)
            self._pieces.append(piece)


def integrate(stepper: "Stepper", end: float, events: Sequence[Crossing]) -> Solution:
    """Step on until the end, or until a terminal event."""
    solution = Solution(stepper.time, stepper.state, len(events))
    values = [event.value(stepper.time, stepper.state) for event in events]
    while (start := stepper.time) < end:
        piece = stepper.step_towards(end)
        if piece is None:
            solution.has_failed = True
            break
        time, state = stepper.time, stepper.state
        before, values = values, [event.value(time, state) for event in events]
        roots = [
            (_root_of(event, piece, start), index)
            for index, event in enumerate(events)
            if before[index] <= 0 <= values[index]
        ]
        for root, index in sorted(roots):
            solution.event_times[index].append(root)
            if events[index].is_terminal:
                solution.extend(root, piece.at(root), piece)
                return solution
        solution.extend(time, state, piece)
    return solution


class Stepper:
    """Solves state' = rates(time, state), with each step's error within the tolerances."""

    def __init__(
        self,
        rates: Function,
        jacobian: Function,
        time: float,
        state: Floats,
        first_step: float,
        relative_tolerance: float,
        absolute_tolerances: Floats,
    ) -> None:
        self.time, self.state = time, state
        self._rates, self._jacobian = rates, jacobian
        self._relative, self._absolute = relative_tolerance, absolute_tolerances
        self._newton_tolerance = max(
            10 * _ROUNDING / self._relative, min(0.03, self._relative**0.5)
        )
        self._spacing, self._order, self._equal_steps = first_step, 1, 0
        self._differences = np.zeros((_HIGHEST_ORDER + 3, len(state)))
        self._differences[:2] = state, first_step * rates(time, state)
        self._slopes, self._identity = jacobian(time, state), np.eye(len(state))
        self._inverse: Floats | None = None  # of Newton's matrix, kept while it serves

    def step_towards(self, end: float) -> _Piece | None:
        """Take one step, and return its polynomial, or None if no step is short enough."""
        shortest, are_slopes_fresh = 10 * math.ulp(self.time), False
        if self._spacing < shortest:
            self._respace(shortest)
        while self._spacing >= shortest:
            time = self.time + self._spacing
            if time > end:
                self._respace(end - self.time)
                time, self._inverse = end, None
            self._spacing = time - self.time
            predicted = self._differences[: self._order + 1].sum(axis=0)
            corrected = self._corrected(time, predicted)
            if corrected is None and not are_slopes_fresh:
                self._slopes, self._inverse = self._jacobian(time, predicted), None
                corrected, are_slopes_fresh = self._corrected(time, predicted), True
            if corrected is None:
                self._respace(self._spacing / 2)
                self._inverse = None
                continue
            state, correction, iterations = corrected
            safety = 0.9 * (2 * _MOST_ITERATIONS + 1) / (2 * _MOST_ITERATIONS + iterations)
            allowed = self._allowed_errors(state)
            error = _ERROR_FACTOR[self._order] * _root_mean_square(correction / allowed)
            if error <= 1:
                self._accept(time, state, correction)
                if self._equal_steps > self._order:
                    self._choose_order(allowed, safety)
                return _Piece(time, self._spacing, self._differences[: self._order + 1].copy())
            self._respace(self._spacing * max(_LEAST_GROWTH, safety * _growth(error, self._order)))
        return None

    def _corrected(self, time: float, predicted: Floats) -> tuple[Floats, Floats, int] | None:
        """Return the state, its correction and the count of iterations, if those converge."""
        order, allowed = self._order, self._allowed_errors(predicted)
        weight = self._spacing / _ALPHA[order]
        history = _GAMMA[1 : order + 1].dot(self._differences[1 : order + 1]) / _ALPHA[order]
        inverse = self._inverse
        if inverse is None:
            inverse = self._inverse = np.linalg.inv(self._identity - weight * self._slopes)
        state, correction, last_size = predicted, np.zeros(len(predicted)), math.inf
        for done in range(_MOST_ITERATIONS):
            change = inverse.dot(weight * self._rates(time, state) - history - correction)
            size = _root_mean_square(change / allowed)
            shrinking = size / last_size
            if not shrinking < 1:  # as it is not if a rate is NaN
                return None
            error_left = size * shrinking / (1 - shrinking)
            if error_left * shrinking ** (_MOST_ITERATIONS - done - 1) > self._newton_tolerance:
                return None
            state, correction, last_size = state + change, correction + change, size
            if size == 0 or (done > 0 and error_left < self._newton_tolerance):
                return state, correction, done + 1
        return None

    def _accept(self, time: float, state: Floats, correction: Floats) -> None:
        """Move on to a new state. Its correction is the next higher difference."""
        differences, order = self._differences, self._order
        differences[order + 2] = correction - differences[order + 1]
        differences[order + 1] = correction
        downwards = differences[order + 1 :: -1]
        np.add.accumulate(downwards, out=downwards)
        self.time, self.state, self._equal_steps = time, state, self._equal_steps + 1

    def _choose_order(self, allowed: Floats, safety: float) -> None:
        """Take whichever of this order and its two neighbours allows the longest step."""
        growths = {}
        for order in range(max(self._order - 1, 1), min(self._order + 1, _HIGHEST_ORDER) + 1):
            error = _ERROR_FACTOR[order] * _root_mean_square(self._differences[order + 1] / allowed)
            growths[order] = _growth(error, order)
        self._order, self._inverse = max(growths, key=growths.__getitem__), None
        self._respace(self._spacing * min(_MOST_GROWTH, safety * growths[self._order]))

    def _respace(self, spacing: float) -> None:
        """Change the step, and with it the differences that describe the same polynomial."""
        count = self._order + 1
        change = _respacing(count, spacing / self._spacing).dot(_UNIT_RESPACING[:count, :count])
        self._differences[:count] = change.T.dot(self._differences[:count])
        self._spacing, self._equal_steps = spacing, 0

    def _allowed_errors(self, state: Floats) -> Floats:
        return self._absolute + self._relative * np.abs(state)


def _respacing(count: int, ratio: float) -> Floats:
    """Return the paper's matrix R, for so many differences and this ratio of the steps."""
    rows = [[1.0] * count]
    for row in range(1, count):
        above = enumerate(rows[-1])
        rows.append([entry * ((row - 1 - ratio * column) / row) for column, entry in above])
    return np.array(rows)


_UNIT_RESPACING = _respacing(_HIGHEST_ORDER + 1, 1.0)


def _growth(error: float, order: int) -> float:
    """Return by what factor the step may grow before its error is all that is allowed."""
    return error ** (-1 / (order + 1)) if error else math.inf


def _root_mean_square(values: Floats) -> float:
    return math.sqrt(values.dot(values) / len(values))


def _root_of(event: Crossing, piece: _Piece, start: float) -> float:
    """Return the time of an event that happens within a step."""

    def value_at(time: float) -> float:
        return event.value(time, piece.at(time))

    return start if value_at(start) == 0 else zero_of(value_at, start, piece.end, 4 * _ROUNDING)
