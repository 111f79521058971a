"""Whether a list's own total is that of the weights that were read."""

import math
from collections.abc import Sequence

from .sums import NEAR, Entry

_MOST_ROUNDING = 0.005  # of the mass


def mass_is_that_of(total: Entry, weights: Sequence[Entry], mass: float | None = None) -> bool:
    """Tell whether a row has the mass of all the weights, to within their rounding."""
    miss = abs(total.mass - (sum(weight.mass for weight in weights) if mass is None else mass))
    if not weights or miss > _MOST_ROUNDING * abs(total.mass):
        return False
    # Trailing zeros are lost, so the finest figure shows how all were rounded.
    finest = min(weight.rounding for weight in weights)
    return miss <= total.rounding + finest * math.sqrt(len(weights)) + 1e-9


def is_total_of(total: Entry, weights: Sequence[Entry]) -> bool:
    """Tell whether a row has the mass and the centre of all the weights."""
    if not (total.cog and total.mass and mass_is_that_of(total, weights)):
        return False
    mass = sum(weight.mass for weight in weights)
    for axis, name in enumerate("xyz"):
        arm = sum(weight.mass * weight.cog[axis] for weight in weights if weight.cog) / mass
        is_stated = total.record.is_given(name) or total.record.is_given(f"{name} moment")
        if is_stated and abs(arm - total.cog[axis]) > NEAR:
            return False
    return True
