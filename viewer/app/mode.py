"""What every mode of the viewer offers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ...geometry.arrays import Floats
from ...hydro import Criterion
from ...hydro.criteria.verdict import Judged
from ..stories.story import Chart, Frame, Story
from .controls import Control

if TYPE_CHECKING:
    from .document import Document

_PLAY_SECONDS = 12.0


@dataclass
class Display:
    """All that the page shows of a mode, beside the scene."""

    controls: Sequence[Control]
    figures: Sequence[tuple[str, str]] = ()
    chart: Chart | None = None
    cursor: tuple[float, float | None] | None = None
    words: str = ""
    is_alarming: bool = False
    criteria: Sequence[Criterion] = ()
    criteria_title: str = ""
    verdict: Judged | None = None


@dataclass
class Timeline:
    """A story, and the place in it that is on show."""

    story: Story
    label: str
    at: float = 0.0
    is_playing: bool = False
    direction: float = field(default=1.0, repr=False)

    def play(self) -> None:
        self.is_playing = not self.is_playing
        if self.is_playing and self.at >= self.story.span[1] and not self.story.goes_back:
            self.at = self.story.span[0]

    def advance(self, seconds: float) -> None:
        low, high = self.story.span
        self.at += self.direction * seconds * (high - low) / _PLAY_SECONDS
        if not low <= self.at <= high:
            self.at = min(max(self.at, low), high)
            if self.story.goes_back:
                self.direction = -self.direction
            else:
                self.is_playing = False

    def seek(self, at: float) -> None:
        low, high = self.story.span
        self.at, self.is_playing = min(max(at, low), high), False


class Mode:
    view = (48.0, 17.0)  # the bearing and elevation from which it is first seen

    def __init__(self, document: "Document") -> None:
        self.document = document
        self.timeline: Timeline | None = None
        self._frame: Frame | None = None

    def act(self, name: str, value: Any) -> None:
        """Take a control's new value."""

    def controls(self) -> list[Control]:
        return []

    def draw(self) -> Display:
        """Put the scene on the stage, and say what goes beside it."""
        raise NotImplementedError

    def extent(self) -> Floats:
        return self.document.scene.extent([self._frame.sight] if self._frame else [])

    def shown(
        self,
        frame: Frame,
        chart: Chart | None,
        criteria: Sequence[Criterion] = (),
        title: str = "",
        verdict: Judged | None = None,
    ) -> Display:
        self.document.scene.show(frame.sight)
        self._frame = frame
        return Display(
            self.controls(),
            frame.figures,
            chart,
            frame.cursor,
            frame.words,
            frame.is_alarming,
            criteria,
            title,
            verdict,
        )

    def lacking(self, what_to_add: str) -> Display:
        """For a ship that has no data for this mode."""
        scene, self._frame = self.document.scene, None
        scene.show_dry()
        return Display(self.controls(), words=what_to_add)
