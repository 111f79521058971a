"""Launch: play an end launch or a side launch."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ... import hydro
from ...geometry.arrays import Floats
from ...hydro.criteria.verdict import Judged
from ..stories.launching import end_launch_story, side_launch_story
from ..stories.story import figures_of
from . import controls as ui
from .document import Document
from .mode import Display, Mode, Timeline

_END, _SIDE = "End launch", "Side launch"


class LaunchMode(Mode):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        ship = document.ship
        self._kinds = [
            kind for kind, plan in ((_END, ship.launch), (_SIDE, ship.side_launch)) if plan
        ]
        self._kind, self._tide = next(iter(self._kinds), ""), 0.0
        self._hazards: Sequence[hydro.Criterion] = ()
        self._verdict: Judged | None = None
        self._summary: list[ui.Control] = []
        self._is_stale = True

    def act(self, name: str, value: Any) -> None:
        if name == "kind":
            self._kind, self.timeline = value, None
        elif name == "tide":
            self._tide = ui.number(value)
        self._is_stale = True

    def controls(self) -> list[ui.Control]:
        if not self._kinds:
            return []
        return [
            ui.heading("Launch"),
            ui.choice("kind", "", self._kind, self._kinds, "pills"),
            ui.slider("tide", "Tide", self._tide, -3, 3, "m", 0.1),
            *self._summary,
        ]

    def draw(self) -> Display:
        if not self._kinds:
            return self.lacking(
                "There is no launch. Add a [launch] or a [side_launch] table to the ship file."
            )
        if self._is_stale or self.timeline is None:
            at, self.timeline = self.timeline.at if self.timeline else 0.0, self._solved()
            self.timeline.seek(at)
            self.view, self._is_stale = self.timeline.story.view, False
        story = self.timeline.story
        return self.shown(
            story.frame(self.timeline.at), story.chart, self._hazards, "Hazards", self._verdict
        )

    def extent(self) -> Floats:
        if self.timeline is None:
            return super().extent()
        story = self.timeline.story
        return 1.15 * self.document.scene.extent(
            story.frame(at).sight for at in np.linspace(*story.span, 6)
        )

    def _solved(self) -> Timeline:
        ship, tide = self.document.ship, self._tide
        plan: Any = ship.launch if self._kind == _END else ship.side_launch
        plan = replace(plan, water_depth=plan.water_depth and plan.water_depth + tide)
        if self._kind == _END:
            found = hydro.launch(
                ship, plan=replace(plan, way_end_depth=plan.way_end_depth + tide, tides=())
            )
            timeline = Timeline(end_launch_story(ship, found), "Travel")
            names = (
                "outcome",
                "contact_travel",
                "lift_travel",
                "poppet_load",
                "float_travel",
                "drop",
                "max_speed",
                "stop_travel",
            )
            notes = []
        else:
            found = hydro.side_launch(ship, plan=replace(plan, edge_height=plan.edge_height - tide))
            timeline = Timeline(side_launch_story(ship, found), "Time")
            names = (
                "outcome",
                "max_heel",
                "max_immersion",
                "edge_clearance",
                "run_out",
            )
            notes = [ui.remark(found.caveat)]
        self._hazards, self._verdict = found.hazards, found
        self._summary = [
            ui.heading("Results"),
            *(ui.figure(*row) for row in figures_of(ship, found, names)),
            *notes,
        ]
        return timeline
