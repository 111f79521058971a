"""The flow through one opening."""

import math

from ..constants import GRAVITY

# Below about this head, in metres, the flow is taken as linear in it. The square root's infinite
# slope would make levels that meet chatter. At 1 mm this changes the flow by 0.25 %.
_LINEAR_HEAD = 1e-4
# An opening with no height turns from air to water over this share of its size, or so many metres.
_FADE, _LONGEST_FADE = 0.125, 0.04


def discharge(upper: float, lower: float, sill: float, lintel: float) -> float:
    """The mean speed over an opening between two levels, from Torricelli's law at each height."""
    if upper <= sill:
        return 0.0
    if lintel - sill < 10 * _LINEAR_HEAD:
        return _speed(upper - max(lower, sill))
    drowned_to = min(max(lower, sill), lintel)
    flow = (drowned_to - sill) * _speed(upper - lower)
    free_to = min(upper, lintel)
    if free_to > drowned_to:
        flow += (
            2
            / 3
            * math.sqrt(2 * GRAVITY)
            * ((upper - drowned_to) ** 1.5 - (upper - free_to) ** 1.5)
        )
    return flow / (lintel - sill)


def _speed(head: float) -> float:
    return head * math.sqrt(2 * GRAVITY / math.hypot(head, _LINEAR_HEAD))


def discharge_under_air(
    upper: float, lower: float, sill: float, lintel: float, air: float, size: float
) -> float:
    """Where the air over `upper` has this much more head. Only the part under water passes."""
    if lintel - sill < 10 * _LINEAR_HEAD:
        pressed = discharge(upper + air, lower, sill, lintel)
        free = min(discharge(upper, lower, sill, lintel), pressed) if upper > lower else 0.0
        return free + (pressed - free) * _faded((upper - sill) / _fade(size))
    wet_to = min(max(upper, sill), lintel)
    return discharge(upper + air, lower, sill, wet_to) * (wet_to - sill) / (lintel - sill)


def air_discharge(
    own: float, other: float, sill: float, lintel: float, air: float, size: float
) -> float:
    """The mean speed that water would have under the pressure that drives air out.

    `own` and `other` are the levels on the two sides, and `air` is the difference of the air's
    heads. Under water, air bubbles out at the top while water runs in below, so even an opening
    with no height is given up to half its `size`.
    """
    top = max(lintel, sill + min(size / 2, sill - own))
    gap, fade = lintel - own, _fade(size)
    dry = _faded(gap / fade) * min(max(gap, fade) / max(lintel - sill, fade), 1.0)
    return dry * _speed(max(air - max(other - top, 0.0), 0.0))


def _fade(size: float) -> float:
    return min(_FADE * size, _LONGEST_FADE)


def _faded(share: float) -> float:
    """From 0 to 1 with no corner, since a level often stays just at an opening's edge."""
    share = min(max(share, 0.0), 1.0)
    return share**2 * (3 - 2 * share)
