"""Limiting KG and GM."""

from typing import TYPE_CHECKING

from ...hydro import LimitingKg
from ..style import INK, MUTED, SERIES, TANK, label
from .columns import column

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MARKERS = "os^Dv"


def draw_limiting_kg(figure: "Figure", found: LimitingKg) -> None:
    panels, draughts = figure.subplots(1, 2, squeeze=False)[0], column(found.rows, "draught")
    names = dict.fromkeys(limit.name for limit in found.limits)
    panels[0].plot(draughts, column(found.rows, "kmt"), ":", color=MUTED, label="KM")
    for axes, key, words in zip(panels, ("kg", "gm"), ("Greatest KG", "Least GM"), strict=True):
        for index, name in enumerate(names):
            own, (colour, line) = (
                [one for one in found.limits if one.name == name],
                SERIES[index % len(SERIES)],
            )
            axes.plot(
                column(own, "draught"),
                column(own, key),
                color=colour,
                linestyle=line,
                marker=_MARKERS[index % 5],
                markersize=3,
                linewidth=1,
                label=label(name),
            )
        envelope = column(found.rows, key)
        axes.plot(draughts, envelope, color=INK, linewidth=2.6, label="Envelope")
        if key == "kg" and found.loadings:
            places = column(found.loadings, "draught"), column(found.loadings, "kg")
            axes.plot(*places, "*", color=INK, mfc="white", markersize=10, label="Loadings")
        low, high = axes.get_ylim()
        axes.fill_between(
            draughts, envelope, low if key == "kg" else high, color=TANK, alpha=0.1, label="Allowed"
        )
        axes.set(xlabel="Draught (m)", ylabel=f"{words} (m)", ylim=(low, high))
    figure.legend(
        *panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, fontsize=9
    )
