"""A 3D picture with its caption, legend, figures and chart."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..stories.story import Chart, Frame
from ..style import FLOOD, INK, MUTED, label, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from PIL.Image import Image

_INCHES = (12.0, 5.4)
_SCENE_BOX = (0.015, 0.085, 0.7, 0.73)  # left, bottom, width and height, as shares of the poster
SCENE_SHAPE = (_SCENE_BOX[2], _SCENE_BOX[3] * _INCHES[1] / _INCHES[0])
"""The 3D picture's width and height, as shares of the poster's width."""


class Poster:
    def __init__(self, title: str, caption: str, chart: Chart | None, width: int) -> None:
        self._title, self._caption, self._chart = label(title, 60), label(caption, 120), chart
        self._dpi = width / _INCHES[0]

    def image(
        self, scene: Any, frame: Frame | None, legend: Sequence[tuple[str, str, str]]
    ) -> "Image":
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from matplotlib.lines import Line2D
        from PIL import Image

        with new_figure(*_INCHES, dpi=self._dpi) as figure:
            figure.text(0.015, 0.975, self._title, size=16, weight="bold", va="top")
            figure.text(0.015, 0.915, self._caption, color=MUTED, va="top")
            keys = [
                Line2D([], [], linestyle="", marker=marker, color=colour, ms=7, mew=2, label=name)
                for name, marker, colour in legend
            ]
            if keys:
                columns = len(keys) if len(keys) < 8 else -(-len(keys) // 2)
                figure.legend(
                    handles=keys,
                    loc="center left",
                    bbox_to_anchor=(0.005, 0.042),
                    ncols=columns,
                    handletextpad=0.1,
                    columnspacing=0.8,
                    labelspacing=0.15,
                    fontsize=9,
                )
            if frame:
                colour = FLOOD if frame.is_alarming else INK
                figure.text(
                    0.015,
                    0.868,
                    label(frame.words, 150),
                    color=colour,
                    size=min(10, 1180 / max(len(frame.words[:150]), 1)),
                    va="top",
                )
                for index, (name, text) in enumerate(frame.figures):
                    figure.text(0.735, 0.945 - 0.044 * index, name, color=MUTED)
                    figure.text(0.985, 0.945 - 0.044 * index, text, ha="right")
            if self._chart:
                _draw_chart(figure.add_axes((0.785, 0.115, 0.195, 0.41)), self._chart, frame)
            canvas = FigureCanvasAgg(figure)
            canvas.draw()
        poster = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        left, bottom, width, height = (
            np.multiply(_SCENE_BOX, poster.size * 2).round().astype(int).tolist()
        )
        picture = Image.fromarray(scene).resize((width, height), Image.Resampling.LANCZOS)
        poster.paste(picture, (left, poster.height - bottom - height))
        return poster


def _draw_chart(axes: "Axes", chart: Chart, frame: Frame | None) -> None:
    for curve in chart.curves:
        line = "--" if curve.is_dashed else "-"
        axes.plot(curve.x, curve.y, line, color=curve.colour, label=label(curve.label, 18))
    for at, _ in chart.marks:
        axes.axvline(at, color=MUTED, linewidth=0.5)
    axes.axhline(0, color=INK, linewidth=0.8)
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label)
    axes.margins(x=0)
    axes.locator_params(axis="x", nbins=4, steps=[1, 1.5, 2, 3, 5, 10])
    axes.tick_params(labelsize=9)
    if chart.curves[1:]:
        axes.legend(
            fontsize=8,
            loc="lower right",
            bbox_to_anchor=(1.05, 0.98),
            ncols=2,
            labelspacing=0.1,
            columnspacing=0.8,
            handlelength=1.4,
        )
    if frame and frame.cursor and frame.cursor[1] is not None:
        axes.plot(*chart.place(frame.cursor), "o", color=INK, clip_on=False, scalex=False)  # pyright: ignore[reportArgumentType]
