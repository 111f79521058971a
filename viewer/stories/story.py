"""What the browser and the films both play."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...geometry.arrays import Floats
from ...hydro.quantities import quantities
from ...models import Ship
from ..scenes.sight import Sight


class Curve(NamedTuple):
    label: str
    colour: str
    x: Floats
    y: Floats
    is_dashed: bool = False


@dataclass(frozen=True, eq=False)
class Chart:
    x_label: str
    y_label: str
    curves: Sequence[Curve]
    marks: Sequence[tuple[float, str]] = ()
    sign: int = 1  # -1 where it is turned round, as a curve to port is

    def place(self, cursor: tuple[float, float | None]) -> tuple[float, float | None]:
        """Where a frame's cursor lies on it."""
        x, y = cursor
        return self.sign * x, None if y is None else self.sign * y


@dataclass(frozen=True, eq=False)
class Frame:
    sight: Sight
    figures: Sequence[tuple[str, str]]
    cursor: tuple[float, float | None] | None = None
    words: str = ""
    is_alarming: bool = False


@dataclass(frozen=True, eq=False)
class Story:
    chart: Chart
    span: tuple[float, float]
    unit: str
    frame: Callable[[float], Frame]
    view: tuple[float, float] = (58, 14)  # bearing and elevation
    goes_back: bool = False  # whether a film of it should rock to and fro


def figures_of(ship: Ship, result: Any, names: Iterable[str]) -> list[tuple[str, str]]:
    shown, values = quantities(result, ship), {name: getattr(result, name) for name in names}
    return [
        (
            shown[name].label,
            "none" if v is None else v if isinstance(v, str) else shown[name].text(v),
        )
        for name, v in values.items()
    ]


def column(rows: Iterable[Any], name: str) -> Floats:
    return np.array([getattr(row, name) for row in rows], dtype=float)
