"""Twist, the energy map, and the wind from every side."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ...hydro import EnergyMap, TwistScan, WindCheck
from ...hydro.quantities import quantities
from ..style import BLUE, FLOOD, INK, MUTED, label
from .columns import column

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw_twist(figure: "Figure", found: TwistScan) -> None:
    shown, panels = (
        quantities(found.points[0]),
        figure.subplots(3, sharex=True, squeeze=False)[:, 0],
    )
    for axes, name in zip(panels, ("gz", "trim_lever", "dynamic_lever"), strict=True):
        axes.plot(column(found.points, "twist"), column(found.points, name), color=BLUE)
        for is_stable, fill, words in (
            (True, INK, "Stable balance"),
            (False, "white", "Unstable balance"),
        ):
            own = [one for one in found.balances if one.stable == is_stable]
            heights = [getattr(one, name, 0.0) for one in own]
            axes.plot(
                column(own, "twist"), heights, "o", color=INK, mfc=fill, label=words, clip_on=False
            )
        axes.set_ylabel(shown[name].heading)
    panels[0].legend(ncols=2, loc="lower right", bbox_to_anchor=(1, 1))
    panels[2].set(
        xlabel=f"Twist (°), at a heel of {found.heel:g}°",
        xlim=(-180, 180),
        xticks=range(-180, 181, 45),
    )


def draw_energy(figure: "Figure", found: EnergyMap) -> None:
    grid = figure.add_gridspec(1, 2, width_ratios=(1.6, 1))
    axes, heels = figure.add_subplot(grid[0]), np.unique(column(found.rows, "heel").round(6))
    x, y, energy = (
        column(found.rows, name).reshape(-1, len(heels))
        for name in ("heel", "trim_angle", "energy")
    )
    levels = np.linspace(0, 2 * found.capsizing_energy, 11)
    filled = axes.contourf(x, y, energy, levels, cmap="cividis", extend="both")
    figure.colorbar(filled, label="Energy above rest (m·rad)", format="%.3g")
    axes.contour(x, y, energy, [found.capsizing_energy], colors="white", linewidths=0.8)
    path = column(found.path, "heel"), column(found.path, "trim_angle")
    axes.plot(*path, ":", color=FLOOD)
    broken = np.insert(path, [index + 1 for index in found.leaps], np.nan, axis=1)
    axes.plot(*broken, color=FLOOD, linewidth=2.2, label="Path of least stability")
    axes.plot(path[0][-1], path[1][-1], "X", color=FLOOD, mec="white", ms=10, label="Lowest pass")
    axes.set(
        xlabel="Heel (°), positive to starboard", ylabel="Trim angle (°), positive by the stern"
    )
    axes.legend(ncols=2, loc="lower left", bbox_to_anchor=(0, 1))
    rose = _rose(figure, grid[1], "Energy to capsize (m·rad), by the side that goes down")
    _round(
        rose,
        column(found.barriers, "azimuth"),
        column(found.barriers, "energy"),
        color=BLUE,
    )
    rose.plot(np.radians(found.worst_azimuth), found.capsizing_energy, "X", color=FLOOD, ms=9)
    rose.set_rlim(0, min(rose.get_rmax(), 5 * found.capsizing_energy))


def draw_wind(figure: "Figure", found: WindCheck) -> None:
    grid, azimuths = figure.add_gridspec(1, 2), column(found.rows, "azimuth")
    ratio = _rose(figure, grid[0], label(found.criterion) + ", by the lee side")
    _round(ratio, azimuths, column(found.rows, "actual"), color=BLUE, marker=".", label="Actual")
    _round(
        ratio,
        azimuths,
        column(found.rows, "required"),
        color=FLOOD,
        linestyle="--",
        label="Required",
    )
    if failing := [row for row in found.rows if not row.passed]:
        ratio.plot(
            np.radians(column(failing, "azimuth")),
            np.nan_to_num(column(failing, "actual")),
            "X",
            color=FLOOD,
            label="Fails",
        )
    angles = _rose(figure, grid[1], "Heel (°)")
    _round(
        angles,
        azimuths,
        column(found.rows, "downflooding_angle"),
        color=INK,
        marker=".",
        label="Downflooding",
    )
    _round(
        angles,
        azimuths,
        column(found.rows, "vanishing_angle"),
        color=MUTED,
        linestyle="--",
        label="End of the range",
    )
    for axes in (ratio, angles):
        axes.set_rmin(0)
        axes.legend(ncols=3, loc="upper center", bbox_to_anchor=(0.5, -0.08))


def _rose(figure: "Figure", place: Any, title: str) -> Any:
    """Seen from above with the bow up, so that an azimuth points at the side that goes down."""
    axes = figure.add_subplot(place, projection="polar")
    names = ["0°\nstarboard", "45°", "90° bow", "135°", "180°\nport", "225°", "270° stern", "315°"]
    axes.set_xticks(np.radians(range(0, 360, 45)), names)
    axes.tick_params(axis="x", pad=15)
    axes.set_title(title, size=10, pad=14)
    return axes


def _round(axes: Any, azimuths: Any, values: Any, **look: Any) -> None:
    order = np.argsort(azimuths % 360)
    order = np.append(order, order[0]) if np.ptp(azimuths) >= 270 else order
    axes.plot(np.radians(azimuths[order]), values[order], **look)
