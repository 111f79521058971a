"""The flow through one opening. Levels and heads are in metres, and speeds in m/s."""

import math

from ...geometry.kernel.compiled import compilable
from ..constants import GRAVITY

# Below about this head, in metres, the flow is taken as linear in it. The square root's infinite
# slope would make levels that meet chatter. At 1 mm this changes the flow by 0.25 %.
_LINEAR_HEAD = 1e-4
_NO_HEIGHT = 10 * _LINEAR_HEAD  # an opening lower than this is taken as a point
# An opening with no height turns from air to water over this share of its size, or so many metres.
_FADE, _LONGEST_FADE = 0.125, 0.04
_WEIR_FACTOR = 2 / 3 * math.sqrt(2 * GRAVITY)


@compilable
def discharge(upper: float, lower: float, sill: float, lintel: float) -> float:
    """Return the mean speed over an opening between two levels, by Torricelli at each height."""
    if upper <= sill:
        return 0.0
    if lintel - sill < _NO_HEIGHT:
        return _torricelli_speed(upper - max(lower, sill))
    drowned_to, free_to = min(max(lower, sill), lintel), min(upper, lintel)
    flow = (drowned_to - sill) * _torricelli_speed(upper - lower)
    if free_to > drowned_to:
        flow += _WEIR_FACTOR * ((upper - drowned_to) ** 1.5 - (upper - free_to) ** 1.5)
    return flow / (lintel - sill)


@compilable
def discharge_under_air(
    upper: float, lower: float, sill: float, lintel: float, air_head: float, size: float
) -> float:
    """Return the water's mean speed where the air over `upper` has so much more head."""
    if lintel - sill < _NO_HEIGHT:
        pressed = discharge(upper + air_head, lower, sill, lintel)
        free = min(discharge(upper, lower, sill, lintel), pressed) if upper > lower else 0.0
        return free + (pressed - free) * _smooth_step((upper - sill) / _fade_height(size))
    wet_to = min(max(upper, sill), lintel)  # only the part under water passes any
    return discharge(upper + air_head, lower, sill, wet_to) * (wet_to - sill) / (lintel - sill)


@compilable
def air_discharge(
    inside: float, outside: float, sill: float, lintel: float, air_head: float, size: float
) -> float:
    """Return the mean speed that water would have under the pressure that drives air out.

    `inside` and `outside` are the water's levels, and `air_head` is the difference of the air's
    heads. Under water, air bubbles out at the top while water runs in below, so even an opening
    with no height is given up to half its `size`.
    """
    top = max(lintel, sill + min(size / 2, sill - inside))
    gap, fade = lintel - inside, _fade_height(size)
    dry_share = _smooth_step(gap / fade) * min(max(gap, fade) / max(lintel - sill, fade), 1.0)
    return dry_share * _torricelli_speed(max(air_head - max(outside - top, 0.0), 0.0))


@compilable
def _torricelli_speed(head: float) -> float:
    """Return v = √(2g·head), made linear in the smallest heads."""
    return head * math.sqrt(2 * GRAVITY / math.hypot(head, _LINEAR_HEAD))


@compilable
def _fade_height(size: float) -> float:
    return min(_FADE * size, _LONGEST_FADE)


@compilable
def _smooth_step(share: float) -> float:
    """Rise from 0 to 1 with no corner, since a level often stays just at an opening's edge."""
    share = min(max(share, 0.0), 1.0)
    return share**2 * (3 - 2 * share)
