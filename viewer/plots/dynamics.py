"""Rolling, water on deck, and a passing wave."""

from typing import TYPE_CHECKING

import numpy as np

from ...hydro import DeckWater, PassingWave, Roll
from ...hydro.stability.gz import at_heels
from ..style import BLUE, FLOOD, INK, MUTED, OPENING, TANK, heel_label, legend_below
from .columns import column
from .gz import draw_gz

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw_roll(figure: "Figure", found: Roll) -> None:
    levers, history = figure.subplots(1, 2, squeeze=False)[0]
    marks = [found.start, found.dynamic_heel or 0.0, *found.curve.heel]
    curve = at_heels(found.curve, [max(min(marks) - 15, -180), min(max(marks) + 15, 180)])
    side = -1 if found.capsizing_lever < 0 or found.lever < 0 else 1
    draw_gz(levers, curve, BLUE, "GZ", side=side)
    levers.axhline(side * found.lever, color=FLOOD, label="Heeling lever")
    levers.axhline(side * found.capsizing_lever, color=INK, linestyle=":", label="Capsizing lever")
    if found.dynamic_heel is not None:
        swing = at_heels(curve, np.linspace(found.start, found.dynamic_heel, 60))
        heels, gz = side * swing.heel, side * swing.gz
        levers.fill_between(
            heels, side * found.lever, gz, color=OPENING, alpha=0.35, label="Equal areas"
        )
    legend_below(levers)
    history.plot(
        column(found.history, "time"), column(found.history, "heel"), color=BLUE, label="Damped"
    )
    for heel, line, words in (
        (found.static_heel, ":", "Steady"),
        (found.dynamic_heel, "--", "Dynamic, undamped"),
    ):
        if heel is not None:
            history.axhline(heel, color=MUTED, linestyle=line, label=f"{words}: {heel:.1f}°")
    history.set(
        xlabel="Time (s)",
        ylabel=heel_label(1, has_both=True),
        title="" if found.outcome == "floats" else f"The ship {found.outcome}",
    )
    history.margins(x=0)
    legend_below(history)


def draw_deck_water(figure: "Figure", found: DeckWater) -> None:
    levers, water = figure.subplots(2, sharex=True, height_ratios=(3, 1), squeeze=False)[:, 0]
    side = -1 if found.limiting_heel < 0 else 1
    heels, gz, heeling = (side * column(found.points, n) for n in ("heel", "gz", "heeling_lever"))
    levers.plot(heels, gz, color=BLUE, linewidth=2, label="GZ, dry")
    levers.plot(heels, heeling, "--", color=FLOOD, linewidth=2, label="Heeling lever of the water")
    is_a = np.abs(heels) <= abs(
        found.limiting_heel if found.static_heel is None else found.static_heel
    )
    levers.fill_between(heels, gz, heeling, where=is_a, color=OPENING, alpha=0.4, label="Area a")
    is_b = ~is_a & ((gz - heeling) * heels > 0)
    levers.fill_between(heels, gz, heeling, where=is_b, color=TANK, alpha=0.2, label="Area b")
    if found.dynamic_heel:
        levers.axvline(
            side * found.dynamic_heel,
            color=INK,
            linestyle=":",
            label=f"Dynamic heel {side * found.dynamic_heel:.1f}°",
        )
    levers.set_ylabel("Lever (m)")
    levers.legend(ncols=5, loc="lower left", bbox_to_anchor=(0, 1), fontsize=9)
    water.plot(heels, column(found.points, "water"), color=BLUE)
    water.set(xlabel=heel_label(side), ylabel="Water (t)")
    water.margins(x=0)


def draw_passing_wave(figure: "Figure", found: PassingWave) -> None:
    along, levers = figure.subplots(1, 2, squeeze=False)[0]
    along.plot(
        column(found.rows, "crest"),
        column(found.rows, "gm"),
        ".-",
        color=FLOOD,
        label="On the wave",
    )
    along.axhline(found.gm_still, color=BLUE, label="In still water")
    along.set(xlabel="x of the crest (m)", ylabel="GM (m)")
    along.set_title(
        f"A wave {found.wave_length:g} m long and {found.wave_height:.3g} m high",
        loc="left",
        size=10,
    )
    for key, colour, name in (
        ("still", BLUE, "Still water"),
        ("crest", FLOOD, "Crest amidships"),
        ("trough", TANK, "Trough amidships"),
    ):
        draw_gz(levers, found.curves[key], colour, name)
    legend_below(along)
    legend_below(levers)
