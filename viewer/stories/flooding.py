"""A damaged ship: at its last waterline, lost, or flooding in time."""

from collections.abc import Collection

import numpy as np

from ...hydro import Damage, Flooding
from ...models import Ship
from ..scenes.sight import Sight, matrix_of, sight_of
from ..style import INK, SERIES
from .story import Chart, Curve, Frame, Story, column, figures_of
from .sweeps import afloat_frame

_MOST_ROOMS = 5


def damage_frame(ship: Ship, damage: Damage) -> Frame:
    rooms = [room.compartment for room in damage.rooms]
    if damage.floating is None:
        return lost_frame(ship, damage.outcome, damage.reason or "", rooms)
    words = "The ship floats."
    if damage.passed is False:
        words = "The ship floats, but fails the rules."
    frame = afloat_frame(ship, damage.floating, rooms, words)
    figures = [*frame.figures[:-1], *figures_of(ship, damage, ("floodwater", "freeboard"))]
    return Frame(
        frame.sight, figures, frame.cursor, frame.words, frame.is_alarming or damage.passed is False
    )


def lost_frame(ship: Ship, outcome: str, reason: str, rooms: Collection[str] = ()) -> Frame:
    sight = _lost(ship, rooms, outcome, reason, -1 if "to port" in reason else 1)
    return Frame(sight, [("Outcome", outcome)], None, _loss_words(outcome, reason), True)


def flood_story(ship: Ship, flooding: Flooding, breached: Collection[str]) -> Story:
    history, end = flooding.history, flooding.history[-1].time
    times, last = column(history, "time"), history[-1]
    water = {name: np.array([moment.rooms[name] for moment in history]) for name in last.rooms}
    wet = sorted((n for n in water if water[n].max() > 1e-6), key=lambda name: -water[name].max())
    curves = [Curve("All rooms", INK, times, column(history, "floodwater"))]
    if wet[1:]:
        curves += [
            Curve(name, SERIES[i][0], times, water[name], i % 2 == 1)
            for i, name in enumerate(wet[:_MOST_ROOMS])
        ]
    chart = Chart(
        "Time (s)",
        "Floodwater (t)",
        curves,
        [(event.time, event.text) for event in flooding.events],
    )
    # A loss takes no time here, so it is given some in which to be seen.
    after = 0.08 * end if flooding.outcome != "floats" else 0.0

    def frame(time: float) -> Frame:
        moment = flooding.at(time)
        names = ("time", "floodwater", "heel", "trim", "freeboard", "gm", "gm_upright")
        figures, cursor = figures_of(ship, moment, names), (moment.time, moment.floodwater)
        if time > end and after:
            sight = _lost(
                ship, wet, flooding.outcome, flooding.reason or "", -1 if last.heel < 0 else 1
            )
            return Frame(
                sight, figures[1:2], cursor, _loss_words(flooding.outcome, flooding.reason), True
            )
        past = [event for event in flooding.events if event.time <= time]
        words = f"At {past[-1].time:,.0f} s: {past[-1].text}." if past else "Water is coming in."
        return Frame(sight_of(moment.floating, breached), figures, cursor, words)

    return Story(
        chart, (0.0, max(end + after, 1.0)), "s", frame, (-58 if last.heel < -0.05 else 58, 14)
    )


def _loss_words(outcome: str, reason: str | None) -> str:
    return f"The ship {outcome} (the picture is only an illustration): {reason}."


def _lost(ship: Ship, rooms: Collection[str], outcome: str, reason: str, side: int) -> Sight:
    heel, trim, under = side * 115.0, 0.0, 0.6
    if outcome == "sinks":
        heel, under = 0.0, 0.8 if "plunges" in reason else 1.1
        trim = 22.0 if "stern" in reason else -22.0 if "bow" in reason else 0.0
    heights = ship.hull.vertices @ matrix_of(heel, trim, 0.0)[2, :3]
    return Sight(matrix_of(heel, trim, heights.min() + under * np.ptp(heights)), None, rooms, rooms)
