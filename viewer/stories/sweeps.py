"""The ship at rest, and swept through heel or trim."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from ...geometry import MetacentreError
from ...hydro import Floating, GzCurve
from ...hydro.quantities import quantities
from ...hydro.stability.floating import CORRECTED_KG
from ...hydro.stability.gz import GzPoint, at_heels
from ...hydro.stability.held_position import held_at
from ...hydro.stability.stability_range import StabilityRange
from ...models import Loading, Ship
from ..scenes.sight import sight_of
from ..style import BLUE, FLOOD, MUTED, heel_label
from .story import Chart, Curve, Frame, Story, figures_of

_FIGURES = ("heel", "trim", "draught_aft", "draught_fwd", "displacement", "kg_corrected", "gm")


def gz_chart(
    curves: Sequence[GzCurve], low: float, high: float, ranges: Sequence[StabilityRange] = ()
) -> Chart:
    """The intact curve, and then any damaged one, towards the side that is shown or governs.

    The last is dashed beyond the downflooding angles of these ranges.
    """
    side = int(np.sign(low + high)) or (-1 if curves[-1].stability_range.side == "port" else 1)
    cuts = {
        one.side: one.downflooding_angle for one in ranges if one.downflooding_angle is not None
    }
    heels = np.linspace(low, high, 1 + round((high - low) / 2.5))
    heels = np.union1d(heels, [cut for cut in cuts.values() if low < cut < high])[::side]
    looks = (("Intact", BLUE), ("Damaged", FLOOD))
    lines = [
        Curve(*look, side * heels, side * at_heels(curve, heels).gz)
        for curve, look in zip(curves, looks, strict=False)
    ]
    least, most, whole = cuts.get("port", -np.inf), cuts.get("starboard", np.inf), lines[-1]
    if least > low or most < high:
        lines[-1] = whole._replace(y=np.where((least <= heels) & (heels <= most), whole.y, np.nan))
        beyond = np.where((heels <= least) | (most <= heels), whole.y, np.nan)
        lines.append(Curve("Past downflooding", MUTED, whole.x, beyond, is_dashed=True))
    return Chart(heel_label(side), quantities(GzPoint)["gz"].heading, lines, sign=side)


def downflooding_figures(ship: Ship, ranges: Sequence[StabilityRange]) -> list[tuple[str, str]]:
    """Of the side on which it comes first."""
    cut = [one for one in ranges if one.downflooding_angle is not None]
    first = min(cut, key=lambda one: round(abs(one.downflooding_angle or 0.0), 6), default=None)
    if first is None:
        return []
    angle, (_, opening) = figures_of(ship, first, ("downflooding_angle", "downflooding_opening"))
    return [angle, ("Through", opening)]


def afloat_frame(
    ship: Ship, at: Floating, damaged: Collection[str] = (), words: str = "", forces: bool = True
) -> Frame:
    gz = quantities(GzPoint, ship)["gz"]
    *figures, (_, gm) = figures_of(ship, at, _FIGURES)
    method = "by lost buoyancy" if damaged else "with free surfaces"
    figures += [(f"GM, {method}", gm), (gz.label, gz.text(at.gz))]
    if at.immersed_openings:
        words += f" Under water: {', '.join(at.immersed_openings)}."
    sight = sight_of(at, damaged, forces=forces and not damaged)
    return Frame(sight, figures, (at.heel, at.gz), words.strip(), bool(at.immersed_openings))


def resting_frame(ship: Ship, at: Floating, ranges: Sequence[StabilityRange]) -> Frame:
    """With all that a loading's summary gives."""
    frame, names = afloat_frame(ship, at), (*_FIGURES[:3], "draught", *_FIGURES[3:5], *CORRECTED_KG)
    return replace(
        frame,
        figures=[
            *figures_of(ship, at, names),
            frame.figures[-2],
            *downflooding_figures(ship, ranges),
        ],
    )


def heel_story(
    ship: Ship,
    curves: Sequence[GzCurve],
    span: tuple[float, float],
    damaged: Collection[str] = (),
    ranges: Sequence[StabilityRange] = (),
) -> Story:
    def frame(heel: float) -> Frame:
        position = curves[-1].position(heel)
        if position is None:
            raise MetacentreError(
                f"The ship has no fore-and-aft balance at a heel of {heel:.4g}°. Choose another "
                "heel."
            )
        freedom = (
            "" if curves[-1].fixed_trim else " and twist" if curves[-1].axis == "z" else " and trim"
        )
        return afloat_frame(ship, position, damaged, f"Held at this heel, free to sink{freedom}.")

    reach = 180 if max(map(abs, span)) > 90 else 90
    first = -reach if min(span) < 0 else 0
    last = reach if max(span) > 0 or min(span) == 0 else 0
    chart = gz_chart(curves, first, last, ranges)
    return Story(chart, span, "°", frame, (24 if sum(span) >= 0 else -24, 8), goes_back=True)


def trim_story(ship: Ship, loading: Loading) -> Story:
    length, _, height = np.ptp(ship.hull.bounds, axis=0)
    reach = float(np.clip(round(0.8 * np.degrees(np.arctan(height / length))), 2, 30))

    def frame(angle: float) -> Frame:
        at = held_at(ship, loading, 0.0, angle)
        lever = ("Trimming lever", quantities(at, ship)["gm"].text(-at.trim_lever))
        figures = [*figures_of(ship, at, ("trim_angle", *_FIGURES[1:-2])), lever]
        return Frame(
            sight_of(at, forces=True),
            figures,
            (angle, -at.trim_lever),
            "Held upright at this trim, free to sink.",
        )

    angles = np.linspace(-reach, reach, 41)
    levers = np.array([-held_at(ship, loading, 0.0, angle).trim_lever for angle in angles])
    chart = Chart(
        "Trim angle (°), positive by the stern",
        "Righting lever in trim (m)",
        [Curve("Intact", BLUE, angles, levers)],
    )
    return Story(chart, (-reach, reach), "°", frame, (80, 9), goes_back=True)
