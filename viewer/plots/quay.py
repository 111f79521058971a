"""A small boat's levers, and an inclining's line."""

from typing import TYPE_CHECKING

import numpy as np

from ...hydro import Inclining, SmallBoat
from ...hydro.small_boats.method import Levers
from ...hydro.small_boats.verdict import levers_of
from ...hydro.stability.gz import at_heels
from ..style import BLUE, FLOOD, INK, MUTED, SERIES, TANK, legend_below
from .columns import column
from .gz import draw_gz

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def draw_small_boat(figure: "Figure", found: SmallBoat) -> None:
    axes, landmarks = figure.subplots(), found.curve.stability_range
    curve = at_heels(found.curve, [0, min(90, (landmarks.vanishing_angle or 90) + 5)])
    draw_gz(
        axes,
        curve,
        BLUE,
        "A generated hull (an estimate)",
        landmarks.downflooding_angle,
    )
    _draw_method(axes, levers_of(found), FLOOD, "The paper's method")
    if found.loaded and found.loaded.lever > 0:
        _draw_method(axes, levers_of(found.loaded), TANK, f"With {found.loaded.cargo:g} t")
    axes.axhline(
        found.required_lever,
        color=INK,
        linestyle=":",
        label=f"Required: {found.required_lever:.3f} m",
    )
    legend_below(axes)


def _draw_method(axes: "Axes", levers: Levers, colour: str, name: str) -> None:
    edge, lever, peak, factor = levers
    rising, beyond = np.linspace(0, edge, 20), np.linspace(0, 1, 20)
    shares = np.tan(np.radians(rising)) / np.tan(np.radians(edge))
    axes.plot(
        np.r_[rising, edge + beyond * (peak - edge)],
        lever * np.r_[shares, 1 + (factor - 1) * beyond * (2 - beyond)],
        "o--",
        color=colour,
        linewidth=2,
        markevery=[len(rising) - 1, -1],
        label=f"{name}: lD = {lever:.3f} m, cD·lD = {factor * lever:.3f} m",
    )


def draw_inclining(figure: "Figure", found: Inclining) -> None:
    line, rest = figure.subplots(2, sharex=True, height_ratios=(2.4, 1), squeeze=False)[:, 0]
    for index in sorted({one.pendulum for one in found.readings}):
        own = [one for one in found.readings if one.pendulum == index]
        look = {
            "color": SERIES[(index - 1) % len(SERIES)][0],
            "marker": "os^Dv"[(index - 1) % 5],
            "linestyle": "",
            "mfc": "none",
        }
        line.plot(column(own, "moment"), column(own, "tangent"), label=f"Pendulum {index}", **look)
        rest.plot(column(own, "moment"), 1000 * column(own, "residual"), **look)
    moments, tangents = column(found.readings, "moment"), column(found.readings, "tangent")
    ends = np.array([moments.min(), moments.max()])
    fitted = tangents.mean() + (ends - moments.mean()) / (found.gm * found.displacement)
    line.plot(ends, fitted, color=MUTED, linewidth=1, label=f"GM = {found.gm:.3f} m")
    for one in (one for one in found.readings if one.outlier):
        rest.annotate(
            f" shift {one.shift}: outlier",
            (one.moment, 1000 * one.residual),
            color=FLOOD,
            va="center",
        )
    line.set_ylabel("Tangent of the heel")
    line.legend()
    rest.axhline(0, color=INK, linewidth=0.8)
    rest.set(xlabel="Heeling moment (t·m), positive to starboard", ylabel="Residual (mm)")
