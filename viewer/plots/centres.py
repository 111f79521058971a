"""The polar stability diagram."""

from typing import TYPE_CHECKING

import numpy as np

from ...geometry import Plane
from ...hydro import CentreCurves
from ...hydro.platforms.centres import centres_along
from ...hydro.stability.gz import at_heels
from ..style import BLUE, FLOOD, HULL, INK, MUTED, TANK, legend_below
from .columns import column

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw_centres(figure: "Figure", found: CentreCurves) -> None:
    axes, curve = figure.subplots(), found.curve
    hull = curve.ship.hull
    for loop in hull.outline(Plane((1, 0, 0), hull.centroid[0])):
        axes.fill(*loop[:, 1:].T, facecolor=HULL, edgecolor=MUTED, alpha=0.5)
    fine = centres_along(
        at_heels(curve, np.linspace(curve.heel.min(), curve.heel.max(), 181))
    ).points
    axes.plot(column(fine, "tcb"), column(fine, "kb"), color=BLUE, linewidth=2, label="B")
    axes.plot(
        column(fine, "metacentre_y"),
        column(fine, "metacentre_z"),
        color=FLOOD,
        linewidth=2,
        label="M",
    )
    # Z is the foot of the perpendicular from G to the line of buoyancy.
    turns, levers = np.radians(column(fine, "heel")), column(fine, "gz")
    feet = column(fine, "tcg") - levers * np.cos(turns), column(fine, "kg") + levers * np.sin(turns)
    axes.plot(*feet, "--", color=TANK, label="Z, the end of the lever")
    for point in found.points[:: 1 + len(found.points) // 13]:
        axes.plot(
            [point.tcb, point.metacentre_y],
            [point.kb, point.metacentre_z],
            ".-",
            color=MUTED,
            linewidth=0.6,
            markersize=4,
        )
        away = -14 * np.sin(np.radians(point.heel)), -12 * np.cos(np.radians(point.heel))
        axes.annotate(
            f"{point.heel:g}°",
            (point.tcb, point.kb),
            (-away[0], away[1]),
            textcoords="offset points",
            ha="center",
            va="center",
            size=8,
        )
    axes.plot(column(fine[:1], "tcg"), column(fine[:1], "kg"), "o", color=INK, label="G")
    axes.set(xlabel="y (m), seen from astern", ylabel="z (m)", aspect="equal")
    axes.invert_xaxis()
    legend_below(axes, 4)
