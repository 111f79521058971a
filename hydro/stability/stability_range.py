"""The landmarks of a GZ curve, found as roots: equilibrium, greatest lever, vanishing angle."""

from dataclasses import dataclass
from typing import Annotated, Literal

from ..quantities import SIDES, Quantity
from .assumed_deck import deck_heel
from .judged_curve import NEVER, Side


@dataclass(frozen=True)
class StabilityRange:
    """The stretch of positive righting levers towards one side. None marks what does not exist."""

    side: Annotated[Literal["starboard", "port"], Quantity("Range of stability to")]
    gm_upright: Annotated[float | None, Quantity("GM upright", "m")]
    equilibrium_heel: Annotated[float | None, Quantity("Equilibrium heel", "°", 2, SIDES)]
    loll_angle: Annotated[float | None, Quantity("Angle of loll", "°", 2, SIDES)]
    max_gz: Annotated[float | None, Quantity("Greatest righting lever", "m")]
    max_gz_heel: Annotated[float | None, Quantity("Heel at the greatest lever", "°", 2, SIDES)]
    vanishing_angle: Annotated[float | None, Quantity("Vanishing angle", "°", 2, SIDES)]
    fading_angle: Annotated[float | None, Quantity("Fore-and-aft balance ends", "°", 2, SIDES)]
    """Where the range ends because the ship loses its balance in trim, with GZ still positive."""
    downflooding_angle: Annotated[float | None, Quantity("Downflooding angle", "°", 2, SIDES)]
    downflooding_opening: Annotated[str | None, Quantity("Downflooding through")]
    added_deck_heel: Annotated[float | None, Quantity("Assumed deck wet from", "°", 2, SIDES)]


def stability_range(side: Side, *, is_judged: bool = False) -> StabilityRange:
    """Return one side's landmarks. If it `is_judged`, seek its peak only as far as downflooding."""
    solver, rest, last, flooding = side.solver, side.rest, side.last_positive, side.downflooding
    upright = solver.upright
    peak = side.peak(side.end if is_judged else side.vanishing_angle)
    vanishes = last and abs(last.gz) <= 1e3 * solver.tolerance
    lolls = upright and solver.gm(upright) < -solver.tolerance
    return StabilityRange(
        side=side.name,
        gm_upright=solver.rule_gm(upright) if upright else None,
        equilibrium_heel=rest.heel if rest else None,
        loll_angle=rest.heel if rest and lolls else None,
        max_gz=side.sign * peak.gz if peak else None,
        max_gz_heel=peak.heel if peak else None,
        vanishing_angle=last.heel if last and vanishes else None,
        fading_angle=last.heel if last and not vanishes and abs(last.heel) < NEVER else None,
        downflooding_angle=side.sign * flooding.heel if flooding else None,
        downflooding_opening=flooding.opening if flooding else None,
        added_deck_heel=deck_heel(side.curve.ship, solver, side.sign),
    )
