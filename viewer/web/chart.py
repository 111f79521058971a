"""A chart laid out for the page's SVG. Labels stay data, so the page shows them as text."""

from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from ..stories.story import Chart

_LEFT, _RIGHT, _TOP, _BOTTOM = 52.0, 348.0, 8.0, 128.0  # in the SVG's own units


@lru_cache(maxsize=16)
def layout_of(chart: Chart) -> "Layout":
    return Layout(chart)


class Layout:
    def __init__(self, chart: Chart) -> None:
        self._chart = chart
        xs = np.concatenate([curve.x for curve in chart.curves])
        ys = np.nan_to_num(np.concatenate([[0.0], *(curve.y for curve in chart.curves)]))
        self._x = float(xs.min()), float(max(xs.max(), xs.min() + 1e-9))
        ys = ys if ys.any() else np.array([-1.0, 1.0])
        margin = 0.06 * np.ptp(ys)
        below = margin if ys.min() < -margin / 4 else 0.0
        self._y = float(ys.min() - below), float(ys.max() + margin)
        self.data: dict[str, Any] = {
            "x_label": chart.x_label,
            "y_label": chart.y_label,
            "x_ticks": [
                {"at": self._across(at), "text": text}
                for at, text in _ticks(*self._x, True, "°" in chart.x_label)
            ],
            "y_ticks": [
                {"at": self._down(at), "text": text} for at, text in _ticks(*self._y, False, False)
            ],
            "zero": self._down(0.0),
            "marks": [{"at": self._across(at), "text": text} for at, text in chart.marks],
            "curves": [
                {
                    "label": c.label,
                    "colour": c.colour,
                    "dashed": c.is_dashed,
                    "path": self._path(c.x, c.y),
                }
                for c in chart.curves
            ],
        }

    def cursor(self, at: tuple[float, float | None]) -> dict[str, float | None]:
        x, y = self._chart.place(at)
        return {"x": self._across(x), "y": self._down(y) if np.isfinite(y) else None}

    def _across(self, x: float) -> float:
        return round(float(np.interp(x, self._x, (_LEFT, _RIGHT))), 1)

    def _down(self, y: float) -> float:
        return round(float(np.interp(y, self._y, (_BOTTOM, _TOP))), 1)

    def _path(self, xs: Any, ys: Any) -> str:
        """The pen lifts at each gap."""
        words, pen = [], "M"
        for x, y in zip(xs, ys, strict=True):
            if np.isfinite(y):
                words.append(f"{pen}{self._across(x)},{self._down(y)}")
            pen = "L" if np.isfinite(y) else "M"
        return "".join(words)


def _ticks(low: float, high: float, is_across: bool, are_angles: bool) -> list[tuple[float, str]]:
    locator = MaxNLocator(
        6 if is_across else 4,
        steps=[1, 1.5, 3, 6, 10] if are_angles and high - low > 40 else [1, 2, 5, 10],
    )
    values = np.round(locator.tick_values(low, high), 9) + 0.0
    return [
        (float(value), f"{value:,.6g}") for value in values if low - 1e-9 <= value <= high + 1e-9
    ]
