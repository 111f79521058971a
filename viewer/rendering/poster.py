"""A 3D picture with its caption, legend, figures and chart."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ..scenes.picture import Key
from ..stories.story import Chart, Frame
from ..style import INK, MUTED, TONES, label, new_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from PIL.Image import Image

_INCHES = (12.0, 5.4)
_SCENE_BOX = (0.0, 0.07, 0.72, 0.8)  # left, bottom, width and height, as shares of the poster
SCENE_SHAPE = (_SCENE_BOX[2], _SCENE_BOX[3] * _INCHES[1] / _INCHES[0])
"""The 3D picture's width and height, as shares of the poster's width."""
_MARKERS = {"patch": "s", "square": "s", "line": "_", "flow": ">", "diamond": "D"}
_ILLUSTRATION = "Illustration: this motion is not calculated"


class Poster:
    def __init__(self, title: str, caption: str, charts: Sequence[Chart], width: int) -> None:
        self._title, self._caption, self._charts = label(title, 60), label(caption, 120), charts
        self._dpi = width / _INCHES[0]

    def image(self, scene: Any, frame: Frame | None, legend: Sequence[Key]) -> "Image":
        from matplotlib.backends.backend_agg import FigureCanvasAgg
        from PIL import Image

        with new_figure(*_INCHES, dpi=self._dpi) as figure:
            left, bottom, *size = (np.multiply(_SCENE_BOX, [*figure.bbox.size] * 2)).round()
            picture = Image.fromarray(scene).resize([*map(int, size)], Image.Resampling.LANCZOS)
            figure.figimage(np.asarray(picture), int(left), int(bottom), zorder=-1)
            figure.text(0.012, 0.982, self._title, size=15, weight="bold", va="top")
            figure.text(0.012, 0.922, self._caption, color=MUTED, va="top")
            _draw_legend(figure, legend)
            if frame:
                _draw_words(figure, frame)
            for index, chart in enumerate(self._charts):
                height = 0.42 if len(self._charts) == 1 else 0.2
                axes = figure.add_axes(
                    (0.79, 0.1 + 0.235 * (len(self._charts) - 1 - index), 0.195, height)
                )
                _draw_chart(axes, chart, frame, is_first=not index)
                if self._charts[index + 1 :]:
                    axes.set(xlabel="")
                    axes.tick_params(labelbottom=False)
            canvas = FigureCanvasAgg(figure)
            canvas.draw()
        return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


def _draw_legend(figure: "Figure", legend: Sequence[Key]) -> None:
    from matplotlib.lines import Line2D

    keys = [
        Line2D(
            [],
            [],
            linestyle="",
            marker=_MARKERS.get(form, "o"),
            color=colour,
            fillstyle="none" if form == "ring" else "full",
            ms=6,
            mew=2,
            label=name,
        )
        for name, form, colour in legend
    ]
    if keys:
        figure.legend(
            handles=keys,
            loc="center left",
            bbox_to_anchor=(0.002, 0.035),
            ncols=len(keys) if len(keys) < 9 else -(-len(keys) // 2),
            handletextpad=0.1,
            columnspacing=0.7,
            labelspacing=0.1,
            fontsize=8.5,
        )


def _draw_words(figure: "Figure", frame: Frame) -> None:
    lines = [(frame.verdict.words, "white", TONES[frame.verdict.tone])] if frame.verdict else []
    lines.append((frame.words, TONES["bad"] if frame.is_alarming else INK, "#ffffffd8"))
    if frame.is_illustration:
        lines.append((_ILLUSTRATION, "white", INK))
    for index, (words, colour, ground) in enumerate(line for line in lines if line[0]):
        words, box = label(words, 150), {"boxstyle": "round,pad=0.3", "fc": ground, "lw": 0}
        size = min(10, 1130 / len(words))
        figure.text(0.014, 0.85 - 0.058 * index, words, color=colour, size=size, va="top", bbox=box)
    for index, (name, text) in enumerate(frame.figures):
        figure.text(0.732, 0.955 - 0.037 * index, name, color=MUTED, size=9)
        figure.text(0.99, 0.955 - 0.037 * index, text, ha="right", size=9)


def _draw_chart(axes: "Axes", chart: Chart, frame: Frame | None, is_first: bool) -> None:
    for curve in chart.curves:
        line = "--" if curve.is_dashed else "-"
        axes.plot(curve.x, curve.y, line, color=curve.colour, label=label(curve.label, 18))
    for at, _ in chart.marks:
        axes.axvline(at, color=MUTED, linewidth=0.5)
    axes.axhline(0, color=INK, linewidth=0.8)
    axes.set_xlabel(chart.x_label, size=9)
    axes.set_ylabel(chart.y_label.replace(" to starboard", ""), size=9)
    axes.margins(x=0)
    if not any(np.nan_to_num(curve.y).any() for curve in chart.curves):
        axes.set_ylim(-1, 1)
    axes.locator_params(axis="x", nbins=4, steps=[1, 1.5, 2, 3, 5, 10])
    axes.tick_params(labelsize=8)
    if chart.curves[1:]:
        axes.legend(
            fontsize=7,
            loc="lower right",
            bbox_to_anchor=(1.05, 0.98),
            ncols=2,
            labelspacing=0.1,
            columnspacing=0.8,
            handlelength=1.4,
        )
    if frame and frame.cursor:
        x, y = chart.place(frame.cursor if is_first else (frame.cursor[0], None))
        axes.plot(x, y, "o", color=INK, ms=5, clip_on=False, scalex=False)
