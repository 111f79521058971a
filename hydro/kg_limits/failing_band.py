"""KGs under the limit that fail too, as where a stiff barge rolls too far in the wind."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from ...solver.numerics import zero_of

Margin = Callable[[float], float]
"""At a KG: bounded, and positive just where it passes."""
Band = tuple[float, float]

HEIGHTS = 16  # at which a band is sought
_JUST_UNDER = (0.08, 0.04, 0.02, 0.01)  # shares of the limit
_NOISE, _WITHIN = 1e-3, 1e-4
_AMPLE = 0.9  # a margin over which no dip matters


def heights_under(keel: float, limit: float, count: int) -> list[float]:
    """Return evenly spaced KGs up to the limit, but not the keel, where no ship has her G."""
    return np.linspace(keel, limit, count + 1)[1:].tolist()


def heights_just_under(keel: float, limit: float) -> list[float]:
    """Return rising KGs close under the limit, where a trough in the curve may first reach zero."""
    return [limit - share * (limit - keel) for share in _JUST_UNDER]


def rises(margin: Margin, heights: Sequence[float]) -> bool:
    """Tell whether a criterion fails, or gains, anywhere as G rises. Most only lose."""
    margins = pairwise(map(margin, heights))
    return any(lower < 0 or lower + _NOISE < min(higher, _AMPLE) for lower, higher in margins)


def failing_band(margin: Margin, keel: float, limit: float) -> Band | None:
    """Find the least and the greatest KG that fail under a limit which itself passes."""
    heights = sorted([*heights_under(keel, limit, HEIGHTS), *heights_just_under(keel, limit)])
    heights = sorted([*heights, *_hollows(margin, heights)])
    failing = [index for index, kg in enumerate(heights[:-1]) if margin(kg) < 0]
    if not failing:
        return None

    def edge(index: int) -> float:
        low, high = heights[index : index + 2]
        return high if margin(low) * margin(high) > 0 else zero_of(margin, low, high, _WITHIN)

    first, last = failing[0], failing[-1]
    return edge(first - 1) - _WITHIN if first else keel, edge(last) + _WITHIN


def widest(bands: Iterable[Band | None]) -> Band | None:
    """Return the band that covers all of these, if there are any."""
    edges = [edge for band in bands if band for edge in band]
    return (min(edges), max(edges)) if edges else None


def _hollows(margin: Margin, heights: Sequence[float]) -> Iterator[float]:
    """Yield the KG at the bottom of each dip in the margin, where a narrow band could hide."""
    from scipy.optimize import minimize_scalar

    for low, middle, high in zip(heights, heights[1:], heights[2:], strict=False):
        if 0 <= margin(middle) < min(margin(low), margin(high)):
            options = {"xatol": 0.01 * (high - low)}
            yield float(minimize_scalar(margin, bounds=(low, high), options=options).x)  # type: ignore
