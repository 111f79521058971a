"""The greatest KG at which a margin is still positive, and the least of many such limits."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import TypeVar

from ...solver.numerics import zero_of
from ..rules.verdict import Criterion, slack
from .failing_band import Margin

KG_WITHIN = 2e-5  # m
Tried = TypeVar("Tried")


def trials_up_to(limit: float, trials: Sequence[float]) -> list[float]:
    return [*(kg for kg in trials if kg < limit), limit]


def least_limit(
    conditions: Sequence[Tried],
    margin: Callable[[Tried, float, float], float],
    trials: list[float],
) -> tuple[float, Tried]:
    """Return the least of their limits, and whose it is. Most are tried only at that so far.

    `margin` takes a condition, a KG, and the margin beyond which it need not be exact.
    """
    limit, governing = math.inf, conditions[0]
    for condition in conditions:
        ceiling = min(limit, trials[-1])
        if (at_ceiling := margin(condition, ceiling, 0.0)) < 0:
            exact = cache(lambda kg, condition=condition: margin(condition, kg, 1.0))
            limit, governing = _greatest_under(exact, ceiling, at_ceiling, trials), condition
        if limit == -math.inf:
            break
    return limit, governing


def _greatest_under(exact: Margin, ceiling: float, at_ceiling: float, trials: list[float]) -> float:
    """Return the greatest KG that passes under one that fails, or minus infinity if none does."""

    def margin(kg: float) -> float:
        return at_ceiling if kg == ceiling else exact(kg)

    lower = [kg for kg in reversed(trials) if kg < ceiling]
    for high, low in zip([ceiling, *lower], lower, strict=False):
        if margin(low) >= 0:
            return _last_passing(margin, low, high)
    return -math.inf


def _last_passing(margin: Margin, low: float, high: float) -> float:
    """Close in on the limit, and return the greatest KG that was tried and really passed."""
    passing = [low]

    def noting(kg: float) -> float:
        if margin(kg) >= 0:
            passing.append(kg)
        return margin(kg)

    edge = zero_of(noting, low, high, within=KG_WITHIN)
    return max(kg for kg in passing if kg <= edge + KG_WITHIN)


def least_margin(criteria: Iterable[Criterion]) -> float:
    """Return the least margin as a share of its limit, within ±1, and positive just if all pass."""
    least = 1.0
    for judged in criteria:
        share = slack(judged, relative=True)
        least = min(least, max(share, 1e-12) if judged.passed else share)
    return max(least, -1.0)
