"""The speed along an end launch, from the forces at each travel."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...models import Drag
from ..constants import GRAVITY


class Run(NamedTuple):
    """Speeds and times at each travel. They are None beyond where the ship stops."""

    speeds: list[float | None]
    times: list[float | None]
    stop: float | None


class Motion:
    """(W/g)·dv/dt = push − k·v² − drags, in tonnes. Past the last travel nothing pushes."""

    def __init__(
        self,
        mass: float,
        travels: Sequence[float],
        pushes: Sequence[float],
        resistances: Sequence[float],
    ) -> None:
        self._inertia = mass / GRAVITY
        self._travels, self._pushes, self._resistances = travels, pushes, resistances

    def run(self, drags: Sequence[Drag], travels: Sequence[float]) -> Run:
        """At these travels, which start at 0 and hold the motion's own."""
        joins = [drag.travel for drag in drags]
        places = sorted({*travels, *joins})
        found: dict[float, tuple[float, float]] = {0.0: (0.0, 0.0)}
        square = time = 0.0
        stop, index = None, 0
        for start, end in zip(places, [*places[1:], math.inf], strict=True):
            while index < len(self._travels) - 1 and self._travels[index + 1] <= start:
                index += 1
            push, resistance = self._forces(index, (start + end) / 2)
            push -= sum(drag.mass * drag.friction for drag in drags if drag.travel <= start)
            reach = self._stopping_distance(square, push, resistance)
            if reach <= end - start and reach < math.inf:
                stop = start + reach
                if square:
                    found[stop] = (0.0, time + 2 * reach / math.sqrt(square))
                break
            if end < math.inf:
                after = self._squared_speed(square, push, resistance, end - start)
                time += 2 * (end - start) / (math.sqrt(square) + math.sqrt(after))
                square = after
                found[end] = (math.sqrt(square), time)
        if stop in found:
            found |= {travel: found[stop] for travel in travels if abs(travel - stop) < 1e-6}  # pyright: ignore[reportOptionalOperand]
        rows = [found.get(travel, (None, None)) for travel in travels]
        return Run([speed for speed, _ in rows], [time for _, time in rows], stop)

    def _forces(self, index: int, travel: float) -> tuple[float, float]:
        if index == len(self._travels) - 1:
            return 0.0, self._resistances[-1]
        share = (travel - self._travels[index]) / (self._travels[index + 1] - self._travels[index])
        push, resistance = (
            values[index] + share * (values[index + 1] - values[index])
            for values in (self._pushes, self._resistances)
        )
        return push, resistance

    def _squared_speed(
        self, square: float, push: float, resistance: float, distance: float
    ) -> float:
        """With steady forces the equation is linear in the speed's square, so this is exact."""
        decay = 2 * resistance * distance / self._inertia
        effective = -math.expm1(-decay) / decay if decay else 1.0
        return max(
            square * math.exp(-decay) + 2 * push * distance / self._inertia * effective, 1e-300
        )

    def _stopping_distance(self, square: float, push: float, resistance: float) -> float:
        if push > 0 or (push == 0 and square):
            return math.inf
        if not square:
            return 0.0
        if not resistance:
            return self._inertia * square / (-2 * push)
        return self._inertia / (2 * resistance) * math.log1p(resistance * square / -push)
