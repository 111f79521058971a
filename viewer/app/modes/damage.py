"""Damage: flood rooms or hole the shell, and see the end, or play the flooding in time."""

import math
from collections.abc import Callable
from dataclasses import replace
from types import MappingProxyType
from typing import Any

import numpy as np

from .... import hydro
from ....files.errors import quietly
from ....geometry import MetacentreError
from ....geometry.arrays import Floats
from ....hydro.damage_stability.ending import Ending, ending_of
from ....hydro.flooding.network import without_a_way_in
from ....models import DamageCase, Loading, Ship
from ....models.basis.breaches import hole_in_the_bottom
from ....models.edits import damages
from ....models.edits.following import spaces_at
from ....models.edits.particulars import set_particular
from ....models.edits.revision import Revision
from ....models.edits.rooms import claim_space
from ....models.edits.walls import walls_of
from ...scenes.afloat import extent_of, torn_corners
from ...scenes.fittings import door_marks
from ...stories import flooding
from ...stories.story import Chart
from ...stories.sweeps import afloat_frame, gz_chart
from ...stories.verdicts import damage_banner, flooding_banner
from ...style import OPENING
from .. import controls as ui
from ..document import Document
from . import damage_panels
from .drafting import Drafting, plans_page, water_page
from .loaded import LoadedMode
from .mode import Display, Timeline, Tool, judgement
from .pointer import Click, box_between
from .ruled_cases import RuledCases, names_extents, rules_to_choose

_AT_REST, _IN_TIME = "At rest", "In time"


class DamageMode(LoadedMode):
    TOOLS = MappingProxyType(
        {
            "Flood": Tool("Click a room to flood it, or right-click for those behind it.", "pick"),
            "Breach": Tool("Click the shell, in the scene or in a drawing, to make a hole."),
            "Box": Tool(
                "Drag over the shell, or in a drawing. The box opens all it reaches.", "drag"
            ),
        }
    )

    shows_selection = False  # it would look like one more flooded room

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._when, self._area = _AT_REST, 0.0
        self._own_rules = (
            ", ".join(document.drawn_ship.particulars.damage_rules) if document.edition.ship else ""
        )
        self._drafting, self._restarts = Drafting(), False
        self._flooding: hydro.Flooding | None = None
        self._is_progressive, self._ruled = False, RuledCases(document)
        if document.edition.ship and document.case_name:
            self.on_case(document.case_name)

    @property
    def caption(self) -> str:
        case = self.document.case_name
        return super().caption + (f". Damage: {case}" if case else "")

    def on_case(self, name: str) -> None:
        ship = self.document.drawn_ship
        self.document.case_name, self.timeline = name, None
        if case := ship.damage_cases.get(name):
            self.view = flooding.view_of(ship, case)
            self._reveal(case.rooms[0])

    def on_rules(self, key: str) -> None:
        self.document.edit(lambda r: set_particular(r, "damage_rules", key or None))

    def on_when(self, when: str) -> None:
        self._when, self.timeline = _IN_TIME if when == _IN_TIME else _AT_REST, None

    def on_progressive(self, is_progressive: bool) -> None:
        self._is_progressive = bool(is_progressive)

    def on_generate(self) -> None:
        self._ruled.generate(self._is_progressive)

    def on_open_ruled(self, number: int) -> None:
        self._ruled.open(number)
        self._when = _AT_REST
        self.on_case(self.document.case_name)

    def on_area(self, value: Any) -> None:
        self._area = ui.between(value, 1e-6, 1e4, "m²")

    def on_cut(self, axis: int, value: Any) -> None:
        self._drafting.cut(self.document.ship, axis, value)

    def on_look_closely(self) -> None:
        if self.document.case and self._sight:
            self.close_up = extent_of(self.document.ship, [self._sight], self.document.case.rooms)

    def on_rename_case(self, new: str) -> None:
        self.document.case_name = self.document.edit(
            lambda r: damages.rename_case(r, self._own.name, new)
        )

    def on_copy_case(self) -> None:
        self.document.case_name = self.document.edit(lambda r: damages.copy_case(r, self._own.name))

    def on_delete_case(self) -> None:
        self.document.edit(lambda r: damages.remove_case(r, self._own.name))

    def on_flood(self, room: str, is_open: bool) -> None:
        if is_open or self.document.case:
            self._edit(lambda r, case: damages.set_flooding(r, case, room, bool(is_open)))
        if is_open:
            self._reveal(room)

    def on_seal(self, room: str, value: Any) -> None:
        state = (
            True if str(value).strip() == "" else round(ui.between(value, 0, 100, "%") / 100, 10)
        )
        self._edit(lambda r, case: damages.set_flooding(r, case, room, state))

    def on_pick(self, kind: str = "", name: str = "", is_added: bool = False) -> None:
        case = self.document.case
        if kind in ("room", "space"):
            self.on_flood(name, not (case and name in case.rooms))
        elif kind in ("opening", "pump"):
            self._work(kind, name)

    def on_click(self, sent: dict[str, Any]) -> None:
        point = Click.of(sent).on_shell(self.document.ship.hull)

        def hole(revision: Revision, case: str) -> None:
            inside = spaces_at(revision.ship, point)
            if not inside:
                raise MetacentreError("There is no room behind the shell there. Click elsewhere.")
            room = inside[0]
            if room not in revision.ship.compartments and not isinstance(
                self.document.source, Ship
            ):
                room = claim_space(revision, revision.ship.compartment(room).solid)
                revision.note("edit.space-claimed", room=room)
            damages.add_breach(revision, case, room, point, self._hole_area)

        self._edit(hole)
        self._reveal(self._own.breaches[-1].compartment)
        self._when, self._restarts = _IN_TIME, True

    def on_drag(self, first: dict[str, Any], last: dict[str, Any]) -> None:
        box = box_between(Click.of(first), Click.of(last), self.document.ship.hull)
        self._edit(lambda r, case: damages.set_box(r, case, [*map(r.rounded, box.T.ravel())]))
        self._reveal(self._own.rooms[0])
        self._when = _AT_REST

    def on_box(self, index: int, value: Any) -> None:
        box = list(self._entry["box"])
        box[index] = ui.coordinate(value)
        self._edit(lambda r, case: damages.set_box(r, case, box))

    def on_delete_box(self) -> None:
        self._edit(lambda r, case: damages.set_box(r, case, None))

    def on_hole_each(self) -> None:
        ship = self.document.ship
        holes = [
            hole_in_the_bottom(ship, n, self._hole_area) for n in without_a_way_in(ship, self._own)
        ]

        def add(revision: Revision, case: str) -> None:
            for hole in holes:
                damages.add_breach(revision, case, hole.compartment, hole.position, hole.area)

        self._edit(add)
        self._restarts = True

    def on_breach(self, index: int, key: str, value: Any) -> None:
        value = ui.coordinate(value) if key in ("x", "y", "z") else ui.number(value)
        self._edit(lambda r, case: damages.set_breach(r, case, index, key, value))

    def on_delete_breach(self, index: int) -> None:
        self._edit(lambda r, case: damages.remove_breach(r, case, index))

    def on_plug(self, room: str) -> None:
        self._act_now("plug", room)

    def on_action(self, index: int, value: Any) -> None:
        self._edit(lambda r, case: damages.set_action_time(r, case, index, ui.number(value)))

    def on_delete_action(self, index: int) -> None:
        self._edit(lambda r, case: damages.remove_action(r, case, index))

    def controls(self) -> list[ui.Control]:
        ship, case, listed = self.document.ship, self.document.case, self.loading_controls()
        if self.document.loading is None:
            return listed
        listed += damage_panels.choices(self.document, self._own_rules)
        has_extents = self.kept("has extents", ship, lambda: names_extents(ship))
        listed += self._ruled.controls() if has_extents else [rules_to_choose()]
        listed.append(ui.choice(["when"], "", self._when, (_AT_REST, _IN_TIME), "pills"))
        if self._when == _AT_REST and ship.openings:
            words = "Water passes every opening that it reaches"
            listed.append(ui.check(["progressive"], words, self._is_progressive))
        shut = without_a_way_in(ship, case) if case and self._when == _IN_TIME else []
        if shut or self.tool == "Breach":
            listed.append(ui.field(["area"], "A new hole, m²", self._hole_area))
        if shut:
            words = f"No hole leads to {', '.join(shut)}. Choose Breach and click the shell, or:"
            holing = ui.button(["hole_each"], "Hole the bottom of each", "primary")
            listed.append(ui.remark(words, OPENING, holing))
        box = damage_panels.box_fields(self._entry["box"]) if case and "box" in self._entry else []
        return [*listed, *box, *damage_panels.room_list(ship, case)]

    def tables(self) -> list[ui.Control]:
        case = self.document.case
        own = damage_panels.tables(self.document.ship, case, self._entry) if case else []
        return [*self._ruled.tables(), *own]

    def draw(self) -> Display:
        ship, loading, case = self.document.ship, self.document.loading, self.document.case
        self._flooding = None
        if loading is None:
            return self.needs_a_loading()
        display = self._damaged(ship, loading, case) if case else self._intact(ship, loading)
        rooms = case.rooms if case else ()
        box = torn_corners(ship, case.extent) if case and case.extent else None
        inputs = ship, rooms, tuple(self._drafting.cuts), self.document.case_name
        drawings, plans = self.kept("plans", inputs, lambda: self._plans(ship, rooms, box))
        display.plans = plans | water_page(drawings, display.frame.sight)
        return display

    def _reveal(self, room: str) -> None:
        ship = self.document.ship
        self._drafting.reveal(ship, ship.compartment(room).solid)

    @property
    def _own(self) -> DamageCase:
        if self.document.case is None:
            raise MetacentreError("There is no damage yet. Click a room, or make a hole.")
        return self.document.case

    @property
    def _entry(self) -> dict[str, Any]:
        return self.document.edition.reading.entry("damage", self._own.name)

    @property
    def _hole_area(self) -> float:
        """Until one is typed, a size that floods a room in minutes."""
        length = float(np.ptp(self.document.ship.hull.bounds[:, 0]))
        return self._area or float(f"{(length / 120) ** 2:.1g}")

    def _edit(self, change: Callable[[Revision, str], None]) -> None:
        """Of the case on show, or else of a new one."""

        def on_a_case(revision: Revision) -> str:
            name = self.document.case_name or damages.add_case(revision)
            change(revision, name)
            return name

        self.document.ship  # noqa: B018  (rooms that overlap cannot be flooded)
        self.document.case_name = self.document.edit(on_a_case)

    def _work(self, kind: str, name: str) -> None:
        ship = self.document.ship
        if kind == "opening" and not ship.openings[name].area:
            raise MetacentreError(
                f'"{name}" has no area, so no water flows through it. Give it one in Arrange.'
            )
        now, found = self._now()
        if kind == "pump":
            self._act_now(
                "stop" if name in flooding.running_pumps(self._own, now) else "start", name
            )
        else:
            is_open = name in flooding.open_doors(ship, self._own, found, now)
            self._act_now("close" if is_open else "open", name)

    def _now(self) -> tuple[float, hydro.Flooding]:
        if self.timeline is None or self._flooding is None:
            raise MetacentreError(
                "Doors, plugs and pumps are worked in time. Choose a damage, and In time."
            )
        return min(self.timeline.at, self._flooding.history[-1].time), self._flooding

    def _act_now(self, kind: Any, target: str) -> None:
        time = math.floor(10 * self._now()[0] + 1e-9) / 10
        self._edit(lambda r, case: damages.add_action(r, case, time, kind, target))

    def _plans(self, ship: Ship, rooms: Any, box: Floats | None) -> tuple[Any, Any]:
        drawings = self._drafting.drawings(ship, rooms)
        decks = [w for w in walls_of(self.document.edition.reading).values() if w.axis == 2]
        return drawings, plans_page(ship, drawings, decks, rooms, box, can_drag=False)

    def _intact(self, ship: Ship, loading: Loading) -> Display:
        def solved() -> tuple[hydro.Floating, Chart]:
            return hydro.equilibrium(ship, loading), gz_chart(
                [hydro.gz_curve(ship, loading, [0])], -90, 90
            )

        self.timeline = None
        at, chart = self.kept("intact", (ship, loading.name), solved)
        frame = afloat_frame(
            ship, at, words="Intact. Click a room to flood it, or make a hole.", forces=False
        )
        return self.afloat(
            replace(frame, sight=replace(frame.sight, marks=[*door_marks(ship)])), [chart]
        )

    def _damaged(self, ship: Ship, loading: Loading, case: DamageCase) -> Display:
        def solved() -> tuple[hydro.Damage, list[Chart]]:
            damage = hydro.damage(ship, loading, [0], case=case, progressive=self._is_progressive)
            curves = [curve for curve in (damage.intact_curve, damage.curve) if curve]
            return damage, [gz_chart(curves, -90, 90, damage.ranges)] if curves else []

        state, options = (
            (ship, loading.name, case.name, self._is_progressive),
            ["--case", case.name, "--loading", loading.name],
        )
        if self._when == _IN_TIME and not without_a_way_in(ship, case):
            with quietly():  # its warnings are of the state at rest
                damage, _ = self.kept("at rest", state, solved)
            return replace(self._in_time(state, loading, damage), command=["flood", *options])
        damage, charts = self.kept("at rest", state, solved)
        more = (
            {} if damage.verdict is None else judgement(damage.verdict.criteria, damage.omissions)
        )
        more["command"] = ["damage", *options, *(["--progressive"] if self._is_progressive else [])]
        if damage.floating is None:
            return self.lost(state, flooding.loss_of(ship, damage), charts, **more)
        self.timeline, banner = None, damage_banner(damage, "page")
        frame = self.kept("frame", state, lambda: flooding.damage_frame(ship, case, damage, banner))
        return self.afloat(frame, charts, **more)

    def _in_time(self, state: Any, loading: Loading, at_rest: hydro.Damage) -> Display:
        ship, case, last = self.document.ship, self._own, self.timeline

        def solved() -> tuple[hydro.Flooding, Ending, Timeline]:
            in_time = hydro.flood(ship, loading, case=case)
            ending = ending_of(ship, loading, case, in_time, at_rest)
            banner = flooding_banner(in_time, at_rest, ending, "page")
            story = flooding.flood_story(ship, case, in_time, banner)
            return in_time, ending, Timeline(story, "Time")

        self._flooding, ending, timeline = self.kept("in time", state, solved)
        if timeline is not last:
            goes_on = last is not None and last.label == "Time" and not self._restarts
            timeline.seek(last.at if last and goes_on else 0.0)
            timeline.is_playing = last.is_playing if last and goes_on else self._restarts
        self.timeline, self._restarts, story = timeline, False, timeline.story
        remarks = [ui.remark(reason.words("page"), OPENING) for reason in ending.differences]
        heading = [ui.heading("Why it ends elsewhere than at rest")] if remarks else []
        return self.afloat(story.frame(timeline.at), story.charts, remarks=heading + remarks)
