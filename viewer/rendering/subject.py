"""From what was asked for, to the frames that show it."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ... import hydro
from ...geometry import MetacentreError
from ...hydro.damage_stability.case import case_of
from ...models import DamageCase, Loading, Ship
from ..stories.flooding import damage_frame, flood_story
from ..stories.launching import end_launch_story, side_launch_story
from ..stories.story import Chart, Frame, Story
from ..stories.sweeps import afloat_frame, gz_chart, heel_story, trim_story

ANIMATIONS = ("heel", "trim", "flood", "launch")
_FILM_HEEL = 60.0


@dataclass(frozen=True)
class Subject:
    """No frames means the bare hull, dry."""

    caption: str
    frames: list[Frame]
    chart: Chart | None = None
    view: tuple[float, float] = (58, 14)
    goes_back: bool = False


def subject_of(
    ship: Ship,
    loading: Loading | str | None,
    heel: float | None,
    case: DamageCase | str | None,
    flood: Iterable[str] | str | None,
    animate: str | None = None,
    count: int = 1,
    area: float | None = None,
) -> Subject:
    if animate not in (None, *ANIMATIONS):
        raise MetacentreError(
            f'"{animate}" cannot be animated. Give --animate {", ".join(ANIMATIONS)}.'
        )
    is_damaged = case is not None or flood is not None
    if (is_damaged and animate in ("trim", "launch")) or (
        heel is not None and animate not in (None, "heel")
    ):
        raise MetacentreError(
            f"A film of {animate} takes no {'--heel' if heel is not None else 'damage'}. Leave it "
            "out."
        )
    if animate == "launch":
        return _launch(ship, loading, count)
    if not (loading or ship.loadings or animate or is_damaged) and heel is None:
        return Subject("No loading is given, so the hull is shown dry.", [])
    loading = ship.loading(loading)
    caption = f"Loading: {loading.name}"
    if animate == "trim":
        return _played(caption, trim_story(ship, loading), count)
    if animate == "flood":
        case = case_of(ship, case, flood)
        flooding = hydro.flood(ship, loading, case=case, area=area)
        return _played(
            f"{caption}. Damage: {case.name}", flood_story(ship, flooding, case.rooms), count
        )

    damage = hydro.damage(ship, loading, case=case, flood=flood) if is_damaged else None
    rooms = [room.compartment for room in damage.rooms] if damage else []
    curves = (
        [c for c in (damage.intact_curve, damage.curve) if c]
        if damage
        else [hydro.gz_curve(ship, loading)]
    )
    caption += f". Flooded: {', '.join(rooms)}" if rooms else ""
    side = -1 if curves and curves[-1].stability_range.side == "port" else 1
    if curves and (animate or heel is not None):
        heel = side * _FILM_HEEL if heel is None else heel
        story = heel_story(ship, curves, (0.0, heel), rooms)
        return (
            _played(caption, story, count)
            if animate
            else Subject(caption, [story.frame(heel)], story.chart, (story.view[0] * 2.2, 12))
        )
    frame = (
        damage_frame(ship, damage)
        if damage
        else afloat_frame(ship, hydro.equilibrium(ship, loading))
    )
    chart = gz_chart(curves, min(0, 90 * side), max(0, 90 * side)) if curves else None
    return Subject(caption, [frame], chart, (58 * side, 14))


def _launch(ship: Ship, loading: Loading | str | None, count: int) -> Subject:
    if ship.side_launch and not ship.launch:
        found = hydro.side_launch(ship, loading)
        return _played(f"Side launch. {found.caveat}", side_launch_story(ship, found), count)
    return _played("End launch", end_launch_story(ship, hydro.launch(ship, loading)), count)


def _played(caption: str, story: Story, count: int) -> Subject:
    frames = [story.frame(story.span[0])]
    for at in np.linspace(*story.span, count // (1 + story.goes_back) + 1)[1:]:
        with suppress(MetacentreError):  # the chart shows the gap where there is no balance
            frames.append(story.frame(float(at)))
    return Subject(caption, frames, story.chart, story.view, story.goes_back)
