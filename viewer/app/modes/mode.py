"""What every mode of the viewer offers. An action "fill" calls the mode's method `on_fill`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, NamedTuple, TypeVar

import numpy as np

from ....files.errors import recording, warn
from ....files.notices import Notice
from ....geometry import MetacentreError
from ....geometry.arrays import Floats
from ....hydro import Criterion
from ....hydro.quantities import quantities
from ...scenes.afloat import extent_of, picture_of
from ...scenes.arranging import selection
from ...scenes.picture import Picture
from ...scenes.shapes import light_room
from ...scenes.sight import Sight
from ...stories.story import VIEW, Chart, Frame, Story
from ...web.packing import Page
from .. import controls as ui
from ..background import Job
from ..controls import Control
from ..document import Document

Result = TypeVar("Result")
_PLAY_SECONDS = 14.0


@dataclass
class Display:
    """All that the page shows of a mode."""

    picture: Picture
    frame: Frame
    controls: Sequence[Control] = ()
    tables: Sequence[Control] = ()
    charts: Sequence[Chart] = ()
    criteria: Sequence[Page] = ()
    omissions: Sequence[Notice] = ()
    remarks: Sequence[Control] = ()
    plans: Page = field(default_factory=dict)
    command: list[str] = field(default_factory=list)
    """The command that gives the same figures, and its options."""
    is_afloat: bool = False
    job: Job[Any] | None = None
    """Long work to do in the background. The mode is drawn again when it ends."""


class Tool(NamedTuple):
    """What a pointer does in the scene and in the drawings."""

    hint: str
    gesture: str = "click"  # or "pick", for a room under it, or "drag", for a box


@dataclass
class Timeline:
    """A story, and the place in it that is on show."""

    story: Story
    label: str
    at: float = 0.0
    is_playing: bool = False
    seconds: float = _PLAY_SECONDS
    direction: float = field(default=1.0, repr=False)

    def play(self) -> None:
        self.is_playing = not self.is_playing
        if self.is_playing and self.at >= self.story.span[1] and not self.story.goes_back:
            self.at = self.story.span[0]

    def advance(self, seconds: float) -> None:
        low, high = self.story.span
        self.at += self.is_playing * self.direction * seconds * (high - low) / self.seconds
        if not low <= self.at <= high:
            self.at = min(max(self.at, low), high)
            if self.story.goes_back:
                self.direction = -self.direction
            else:
                self.is_playing = False

    def seek(self, at: float) -> None:
        low, high = self.story.span
        self.at, self.is_playing = min(max(at, low), high), False

    def control(self) -> Control:
        story, (low, high) = self.story, self.story.span
        slider = ui.slider(["seek"], self.label, self.at, low, high, story.unit)
        if self.is_playing:  # digits that race by cannot be read
            slider["value"] = ui.typed(round(self.at / slider["step"]) * slider["step"])
        marks = [
            {
                "at": at,
                "share": (at - low) / (high - low),
                "text": text,
                "when": story.words_for(at),
            }
            for at, text in (story.chart.marks if story.chart else ())
        ]
        if story.true_end is not None and self.at > story.true_end:  # an illustration has no time
            slider["typed"] = ui.typed(round(story.true_end, 1))
        return slider | {"marks": marks, "is_playing": self.is_playing}


class Mode:
    TOOLS: ClassVar[Mapping[str, Tool]] = {"Select": Tool("", "pick")}
    view = VIEW  # the bearing and elevation from which it is first seen
    can_be_painted = shows_selection = True

    def __init__(self, document: Document) -> None:
        self.document = document
        self.timeline: Timeline | None = None
        self.tool = next(iter(self.TOOLS))
        self.close_up: Floats | None = None
        """Points for the camera to go to, once."""
        self.is_painted = False
        self._sight: Sight | None = None
        self._kept: dict[str, tuple[Any, Any, list[Notice]]] = {}

    @property
    def caption(self) -> str:
        return ""

    def draw(self) -> Display:
        raise NotImplementedError

    def controls(self) -> list[Control]:
        return []

    def tables(self) -> list[Control]:
        return []

    def without_results(self, picture: Picture, frame: Frame) -> Display:
        """Its controls stay if they can, so that the cause can be put right."""
        self._sight = None
        try:
            return Display(picture, frame, self.controls(), self.tables())
        except MetacentreError:
            return Display(picture, frame)

    def extent(self) -> Floats:
        ship = self.document.edition.ship
        return extent_of(ship, [self._sight] if self._sight else []) if ship else np.eye(3)

    def explains(self, note: Notice) -> bool:
        """Tell whether the page says what this warning does in another place."""
        ship = self.document.edition.ship
        imported = ship.provenance.imported if ship else None
        if note.level == "repair" and imported:  # Inspect lists the hull's, but not a room's
            return replace(note, source="") in (repair.notice for repair in imported.repairs)
        return note.code == "ship.placeholder"

    def tool_page(self) -> Page:
        return {"name": self.tool, "names": list(self.TOOLS), **self.TOOLS[self.tool]._asdict()}

    def on_tool(self, name: str) -> None:
        self.tool = name if name in self.TOOLS else next(iter(self.TOOLS))

    def on_select(self, kind: str = "", name: str = "", is_added: bool = False) -> None:
        selected, subject = self.document.selected, (kind, name)
        others = [one for one in selected if is_added and one != subject and one[0] == kind]
        is_taken_out = not kind or (is_added and subject in selected)
        self.document.selected = others if is_taken_out else [*others, subject]

    def on_pick(self, kind: str = "", name: str = "", is_added: bool = False) -> None:
        """A click on something in the scene or in a drawing."""
        self.on_select(kind, name, is_added)

    def on_paint(self, is_painted: bool) -> None:
        self.is_painted = bool(is_painted)

    def on_play(self) -> None:
        if self.timeline:
            self.timeline.play()

    def on_seek(self, at: Any) -> None:
        if self.timeline:
            self.timeline.seek(ui.number(at))

    def kept(self, name: str, inputs: Any, work: Callable[[], Result]) -> Result:
        """What `work` gives, worked out again only when its inputs have changed.

        Its warnings are given each time.
        """
        if name not in self._kept or self._kept[name][0] != inputs:
            self._kept.pop(name, None)
            with recording() as given:
                self._kept[name] = inputs, work(), given
        _, result, given = self._kept[name]
        for warning in given:
            warn(warning)
        return result

    def afloat(self, frame: Frame, charts: Iterable[Chart], **more: Any) -> Display:
        self._sight = frame.sight
        ship = self.document.ship
        picture = picture_of(ship, frame.sight, self.is_painted)
        rooms = [light_room(ship.compartment(name).solid) for name in self.document.chosen("room")]
        picture = replace(picture, layers={**picture.layers, **selection(rooms)})
        return Display(
            picture, frame, self.controls(), self.tables(), [*charts], is_afloat=True, **more
        )


def said(words: str, is_alarming: bool = False, figures: Sequence[tuple[str, str]] = ()) -> Frame:
    """A frame for a ship that is not afloat."""
    return Frame(Sight(np.eye(4)), figures, words=words, is_alarming=is_alarming)


def judgement(criteria: Iterable[Criterion], omissions: Sequence[Notice]) -> dict[str, Any]:
    """As a display takes them. Those that fail come first."""

    def row(one: Criterion) -> Page:
        shown = quantities(Criterion)["actual"]._replace(decimals=3, digits=4, unit=one.unit)
        sign = "≥" if one.limit == "at least" else "≤"
        return {
            "name": one.name,
            "actual": "none" if one.actual is None else shown.text(one.actual),
            "required": ""
            if one.required is None
            else f"{sign} {float(shown.number(one.required)):g}",
            "passed": one.passed,
        }

    rows = [row(one) for one in sorted(criteria, key=lambda one: one.passed)]
    return {"criteria": rows, "omissions": omissions}
