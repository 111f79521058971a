"""The integrator, against closed forms and against SciPy's."""

import math

import numpy as np
from pytest import approx
from scipy.integrate import solve_ivp

from metacentre.hydro.flooding.integrator import Crossing, Stepper, integrate


def robertson(_, state):
    x, y, z = state
    first, last = -0.04 * x + 1e4 * y * z, 3e7 * y**2
    return np.array([first, -first - last, last])


def robertson_slopes(_, state):
    _, y, z = state
    first, last = np.array([-0.04, 1e4 * z, 1e4 * y]), np.array([0, 6e7 * y, 0])
    return np.array([first, -first - last, last])


def one_unknown(rate, slope):
    return Stepper(
        rate, lambda _, y: np.diag(slope(y)), 0.0, np.ones(1), 0.01, 1e-9, np.full(1, 1e-12)
    )


def test_a_stiff_problem_takes_the_same_steps_as_in_scipy():
    start, errors = np.array([1.0, 0, 0]), np.full(3, 1e-10)
    ours = integrate(Stepper(robertson, robertson_slopes, 0.0, start, 0.01, 1e-6, errors), 1e3, [])
    options = {"jac": robertson_slopes, "rtol": 1e-6, "atol": errors, "first_step": 0.01}
    theirs = solve_ivp(robertson, (0, 1e3), start, "BDF", dense_output=True, **options)
    assert ours.times == approx(theirs.t, rel=1e-5)
    for time in (0.001, 0.3, 40, 1e3):
        assert ours.at(time) == approx(theirs.sol(time), rel=1e-9)


def test_events_come_in_order_and_a_terminal_one_ends_the_run():
    def falls_to(level, is_terminal):
        return Crossing(lambda _, state: level - state[0], is_terminal)

    events = [falls_to(0.24999, False), falls_to(0.25, True), falls_to(0.5, False)]
    solution = integrate(one_unknown(lambda _, y: -y, lambda _: [-1.0]), 10.0, events)
    too_late, (quarter,), (half,) = solution.event_times
    assert (too_late, half, quarter) == ([], approx(math.log(2)), approx(math.log(4)))
    assert (solution.times[-1], solution.last[0]) == (quarter, approx(0.25, abs=1e-12))


def test_it_fails_where_the_solution_runs_to_infinity():
    solution = integrate(one_unknown(lambda _, y: y**2, lambda y: 2 * y), 2.0, [])
    assert solution.has_failed
    assert solution.times[-1] == approx(1)
