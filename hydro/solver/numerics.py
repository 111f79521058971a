"""SciPy's roots and events. It is slow to load, so only these functions import it."""

from collections.abc import Callable
from typing import Any

from ...geometry.arrays import Floats


def rising(value: Callable[[float, Floats], float], is_terminal: bool = True) -> Any:
    """The event of a value's rising through zero."""

    def event(time: float, unknowns: Floats) -> float:
        return value(time, unknowns)

    event.terminal, event.direction = is_terminal, 1  # pyright: ignore[reportFunctionMemberAccess]
    return event


def zero_of(function: Callable[[float], float], low: float, high: float, within: float) -> float:
    """The root between two values at which the function has opposite signs."""
    from scipy.optimize import brentq

    return float(brentq(function, low, high, xtol=within))  # pyright: ignore[reportArgumentType]
