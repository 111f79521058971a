"""Damage: flood compartments by clicking them, and play the flooding in time."""

from typing import Any

import numpy as np

from ... import hydro
from ...geometry.arrays import Floats
from ...hydro.criteria.rules import built_in, load_rules, named_rules
from ...hydro.flooding.network import without_a_way_in
from ...models import DamageCase
from ..stories.flooding import damage_frame, flood_story
from ..stories.story import Chart, Frame
from ..stories.sweeps import afloat_frame, gz_chart
from . import controls as ui
from .document import Document
from .mode import Display, Mode, Timeline

_INTACT, _OWN = "Intact", "Chosen by hand"
_AT_REST, _IN_TIME = "At the end", "In time"


class DamageMode(Mode):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._sets = {
            one.name: one for one in map(load_rules, built_in()) if one.condition == "damaged"
        }
        named = named_rules(document.ship, "damaged") or load_rules("solas-90")
        self._sets[named.name], self._rules = named, named.name
        self._when, self._area = (
            _AT_REST,
            float(f"{(np.ptp(document.ship.hull.bounds[:, 0]) / 170) ** 2:.1g}"),
        )
        self._solved: tuple[Any, Frame, Chart | None, hydro.Verdict | None] | None = None
        self._flooded: Any = None
        self._is_close = False

    def act(self, name: str, value: Any) -> None:
        document = self.document
        if name == "pick":
            room = document.scene.room_along(*np.array(value, dtype=float).reshape(2, 3))
            if room and self._when == _AT_REST:
                self._toggle(room)
        elif name.startswith("room "):
            self._toggle(list(document.ship.compartments)[int(name.split()[1])])
        elif name == "case":
            document.case = document.ship.damage_cases.get(value)
        elif name == "rules":
            self._rules = value
        elif name == "when":
            self._when = value
        elif name == "close":
            self._is_close = bool(value)
            self.view = (66.0, 20.0) if value else Mode.view
        elif name == "area":
            self._area = ui.number(value)

    def controls(self) -> list[ui.Control]:
        ship, case = self.document.ship, self.document.case
        if not (ship.compartments and self.document.loading):
            return []
        chosen = case.name if case else _INTACT
        listed = [
            ui.heading("Damage"),
            ui.choice("case", "Case", chosen, dict.fromkeys([_INTACT, *ship.damage_cases, chosen])),
            ui.choice("rules", "Rules", self._rules, self._sets),
            ui.choice("when", "", self._when, (_AT_REST, _IN_TIME), "pills"),
        ]
        if case and self._when == _IN_TIME and without_a_way_in(ship, case):
            listed.append(
                ui.fields("", ("area", "A hole in the bottom of each room, m²", self._area))
            )
        listed += [ui.check("close", "Look closely at the damage", self._is_close)] if case else []
        flooded = case.rooms if case else ()
        rooms = [
            ui.check(f"room {i}", name, name in flooded) for i, name in enumerate(ship.compartments)
        ]
        return [*listed, ui.heading("Compartments"), *rooms]

    def draw(self) -> Display:
        ship, loading, case = self.document.ship, self.document.loading, self.document.case
        if not ship.compartments:
            return self.lacking(
                "There is nothing to flood. Save this as a ship file, and add [[compartment]] "
                "tables to it."
            )
        if loading is None:
            return self.lacking(
                "There is no loading. Make one in Float, or add a [[loading]] to the ship file."
            )
        key = (loading, case, self._rules)
        if self._solved is None or self._solved[0] != key:
            self._solved = (key, *self._at_rest())
        _, frame, chart, verdict = self._solved
        if case is None or self._when == _AT_REST:
            self.timeline = self._flooded = None
            return self.shown(
                frame, chart, verdict.criteria if verdict else (), self._rules, verdict
            )
        if self.timeline is None or self._flooded != (loading, case, self._area):
            flooding = hydro.flood(
                ship, loading, case=case, area=self._area if without_a_way_in(ship, case) else None
            )
            self.timeline = Timeline(flood_story(ship, flooding, case.rooms), "Time")
            self._flooded = (loading, case, self._area)
        return self.shown(self.timeline.story.frame(self.timeline.at), self.timeline.story.chart)

    def extent(self) -> Floats:
        case = self.document.case
        if not (self._is_close and case and self._frame):
            return super().extent()
        return self.document.scene.extent([self._frame.sight], case.rooms)

    def _at_rest(self) -> tuple[Frame, Chart | None, hydro.Verdict | None]:
        ship, loading, case = self.document.ship, self.document.loading, self.document.case
        if case is None:
            words = "Click a compartment, in the scene or in the list, to flood it."
            frame = afloat_frame(ship, hydro.equilibrium(ship, loading), words=words, forces=False)
            return frame, gz_chart([hydro.gz_curve(ship, loading, [0])], -90, 90), None
        found = hydro.damage(ship, loading, [0], case=case, rules=self._sets[self._rules])
        curves = [curve for curve in (found.intact_curve, found.curve) if curve]
        return (
            damage_frame(ship, found),
            gz_chart(curves, -90, 90) if curves else None,
            found.verdict,
        )

    def _toggle(self, room: str) -> None:
        rooms = self.document.case.rooms if self.document.case else ()
        rooms = [name for name in rooms if name != room] if room in rooms else [*rooms, room]
        self.document.case = DamageCase(_OWN, rooms) if rooms else None
