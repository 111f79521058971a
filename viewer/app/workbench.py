"""The viewer's state, with no browser in it: actions come in, and the page's data goes out."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from ...geometry import MetacentreError
from ...hydro import Criterion
from ...hydro.criteria.verdict import verdict_words
from ...hydro.quantities import quantities
from ...models import DamageCase, Loading, Ship
from ...models.examples import EXAMPLES, is_example
from ...models.shipfile.saving import save_edited
from ..scenes.stage import Stage
from . import controls as ui
from .chart import Layout
from .damage_mode import DamageMode
from .document import Document, noting
from .dropped import gathered
from .float_mode import FloatMode
from .inspect_mode import OWN_UNIT, InspectMode
from .launch_mode import LaunchMode
from .mode import Display, Mode

MODES = {"Inspect": InspectMode, "Float": FloatMode, "Damage": DamageMode, "Launch": LaunchMode}
_VIEWS = {"Plan": (90, 90), "Profile": (90, 0), "Body": (0, 0)}
_MOVES = ("seek", "tick", "play", "speed", "view", "size", "face")


class Workbench:
    """No error leaves `act`: it goes on the page, and all else stays as it was."""

    def __init__(
        self,
        stage: Stage,
        source: str | Ship,
        loading: Loading | str | None,
        options: dict[str, Any],
        uploads: Path | None = None,
        case: DamageCase | str | None = None,
    ) -> None:
        self.camera_moves = 0
        """It rises whenever the browser should take the stage's camera."""
        self.stage, self._uploads = stage, uploads
        self._aspect, self._view, self._speed = 1.3, "3D", 1.0
        self._error = self._notice = ""
        self._layout: tuple[Any, Layout] | None = None
        self._notes: dict[str, list[str]] = {}
        self._open(source, options, loading)
        if case is not None:
            self._document.case = self._document.ship.damage_case(case)
            self._enter("Damage")
        self.act("view", "3D")

    @property
    def mode(self) -> Mode:
        return self._modes[self._mode_name]

    @property
    def is_playing(self) -> bool:
        return bool(self.mode.timeline and self.mode.timeline.is_playing)

    def pause(self) -> None:
        if self.mode.timeline:
            self.mode.timeline.is_playing = False

    def act(self, name: str, value: Any = None) -> None:
        before = self._document, self._mode_name, self.mode.view
        if name not in ("tick", "size", "face"):
            self._error = self._notice = ""
        with noting() as notes:
            try:
                self._apply(name, value)
            except Exception as error:
                self._error = _words(error)
            try:
                self._display = self.mode.draw()
            except Exception as error:
                # Figures for a state that the controls no longer show would mislead.
                self._error, self._display = (
                    self._error or _words(error),
                    Display(self.mode.controls()),
                )
                if not self._document.refusal:
                    self._document.scene.show_dry()
        if notes or name not in (*_MOVES, "mode"):
            self._notes[self._mode_name] = notes
        if name in ("view", "size") or before != (self._document, self._mode_name, self.mode.view):
            self._aim()

    def page(self) -> dict[str, Any]:
        display, timeline = self._display, self.mode.timeline
        if display.chart and (self._layout is None or self._layout[0] is not display.chart):
            self._layout = display.chart, Layout(display.chart)
        layout = self._layout[1] if display.chart and self._layout else None
        repairs = (
            self._document.ship.provenance.imported.sentences
            if not self._document.refusal and self._document.ship.provenance.imported
            else ()
        )
        from_file = [note for note in self._document.notes if not note.endswith(repairs or "\0")]
        playing = None
        if timeline:
            (low, high), marks = timeline.story.span, timeline.story.chart.marks
            playing = ui.slider("seek", timeline.label, timeline.at, low, high, timeline.story.unit)
            playing["marks"] = [
                {"at": at, "share": 100 * (at - low) / (high - low), "text": text}
                for at, text in marks
            ]
            playing |= {"playing": timeline.is_playing, "speed": self._speed}
        return {
            "ship_name": self._document.name,
            "trame__title": f"{self._document.name} · Metacentre",
            "modes": list(MODES),
            "mode": self._mode_name,
            "examples": list(EXAMPLES),
            "views": ["3D", *_VIEWS],
            "view_name": self._view,
            "controls": list(display.controls),
            "figures": [list(row) for row in display.figures],
            "words": display.words,
            "alarming": display.is_alarming,
            "chart": layout and layout.data,
            "cursor": layout and display.cursor and layout.cursor(display.cursor),
            "criteria": [_row(one) for one in display.criteria],
            "criteria_title": display.criteria_title,
            "verdict": display.verdict and verdict_words(display.verdict),
            "not_judged": list(display.verdict.not_judged) if display.verdict else [],
            "legend": [list(entry) for entry in self.stage.legend],
            "timeline": playing,
            "notes": [*from_file, *self._notes.get(self._mode_name, ())],
            "error": re.sub(rf"{re.escape(str(self._uploads))}.[^/\\]*.", "", self._error)
            if self._uploads
            else self._error,
            "notice": self._notice,
            "save_name": f"{Path(self._document.source).name.partition('.')[0]}-edited.toml",
        }

    def _apply(self, name: str, value: Any) -> None:
        timeline = self.mode.timeline
        if name == "mode":
            self._enter(value)
        elif name == "view":
            self._view = value
        elif name == "size":
            self._aspect = min(max(ui.number(value), 0.2), 10.0)
        elif name == "face":
            self.stage.face(*np.array(value, dtype=float).reshape(2, 3))
        elif name == "speed":
            self._speed = ui.number(value)
        elif name in ("play", "seek", "tick"):
            if timeline and name == "play":
                timeline.play()
            elif timeline and name == "seek":
                timeline.seek(ui.number(value))
            elif timeline and timeline.is_playing:
                timeline.advance(self._speed * value)
        elif name == "example":
            self._open(value if value in EXAMPLES else "ferry", {})
        elif name == "open":
            self._open(str(gathered(self._uploads or Path(), value)), {})
        elif name == "refused":
            raise MetacentreError(str(value)[:500])
        elif name == "save":
            self._save(str(value))
        elif name.startswith("import "):
            self._reopen(name.removeprefix("import "), value)
        elif name != "dismiss":
            self.mode.act(name, value)

    def _open(
        self, source: str | Ship, options: dict[str, Any], loading: Loading | str | None = None
    ) -> None:
        document = Document(self.stage, source, options)
        if loading is not None and not document.refusal:
            document.loading = document.ship.loading(loading)
        self._document, self._notes = document, {}
        self._modes: dict[str, Mode] = {}
        self._enter("Float" if document.loading else "Inspect")

    def _enter(self, name: str) -> None:
        if name not in self._modes:
            self._modes[name] = MODES[name](self._document)
        self._mode_name, self._view = name, "3D"

    def _reopen(self, key: str, value: Any) -> None:
        options = dict(self._document.options)
        if key in ("scale", "baseline", "centreline"):
            value = None if value == "" else ui.number(value)
        elif key not in ("units", "up", "bow", "mirror"):
            raise MetacentreError(f'"{key}" is no import option.')
        options[key] = None if value is False or value == OWN_UNIT else value
        # The two axes must differ, so the other one gives way.
        up, bow = (options.get("up") or "z")[-1], (options.get("bow") or "x")[-1]
        if up == bow:
            options |= (
                {"bow": "x" if up != "x" else "y"}
                if key == "up"
                else {"up": "z" if bow != "z" else "y"}
            )
        self._open(self._document.source, {k: v for k, v in options.items() if v is not None})

    def _save(self, name: str) -> None:
        document = self._document
        if not name or Path(name).name != name:
            raise MetacentreError("Give a file name without a folder, such as my-ship.toml.")
        if not document.source:
            raise MetacentreError(
                "This ship did not come straight from a file, so it cannot be saved here."
            )
        ship, home = document.ship, Path(document.source).resolve().parent
        folder = Path.cwd() if is_example(document.source) or home.parent == self._uploads else home
        loading = None if document.loading in ship.loadings.values() else document.loading
        case = None if document.case in ship.damage_cases.values() else document.case
        with noting():
            save_edited(ship, document.source, folder / name, loading, case, document.options)
        self._notice = f"Saved {folder / name}"

    def _aim(self) -> None:
        angles = _VIEWS.get(self._view, self.mode.view)
        self.stage.look_at(self.mode.extent(), *angles, self._aspect, self._view in _VIEWS)
        self.camera_moves += 1


def _words(error: Exception) -> str:
    if isinstance(error, MetacentreError):
        return str(error)
    return f"Metacentre itself failed ({type(error).__name__}: {error}). Please report it."


def _row(one: Criterion) -> dict[str, Any]:
    shown = quantities(Criterion)["actual"]._replace(decimals=3, digits=4, unit=one.unit)
    sign = "≥" if one.limit == "at least" else "≤"
    return {
        "name": one.name,
        "actual": "none" if one.actual is None else shown.text(one.actual),
        "required": "" if one.required is None else f"{sign} {float(shown.number(one.required)):g}",
        "passed": one.passed,
    }
