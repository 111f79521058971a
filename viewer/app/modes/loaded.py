"""What Float and Damage share: the choice of a loading, a first one, and a ship that is lost."""

from collections.abc import Iterable
from typing import Any

from ....geometry import MetacentreError
from ....models import Loading, Ship, Weight
from ....models.edits.loadings import add_loading
from ....models.edits.revision import Revision, set_keys
from ....models.shipfile.starter import likely_condition
from ...scenes.afloat import dry_picture
from ...stories.losses import Loss
from ...stories.story import Chart
from ...style import OPENING
from .. import controls as ui
from ..document import Document
from .mode import Display, Mode, Timeline, said

_LOSS_SECONDS = 5.0


class LoadedMode(Mode):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._typed: dict[str, float] = {}

    @property
    def caption(self) -> str:
        return f"Loading: {self.document.loading_name}" if self.document.loading_name else ""

    def on_loading(self, name: str) -> None:
        self.document.loading_name = self.document.ship.loading(name).name

    def on_start(self, key: str, value: Any) -> None:
        self._typed[key] = ui.number(value)

    def on_first_loading(self) -> None:
        """A figure that the user did not type is a guess, and no verdict may be complete on one."""
        ship = self.document.ship
        whole = Loading.at_draught(ship, *self._start(ship).values()).weights[0]
        cog = [round(value, 4) + 0.0 for value in whole.cog]
        loading = Loading("design", [Weight("ship", float(f"{whole.mass:.6g}"), cog)])

        def add(revision: Revision) -> str:
            if len(self._typed) < 2 and not isinstance(self.document.source, Ship):
                revision.table["placeholder"] = True
            return add_loading(revision, loading)

        self.document.loading_name = self.document.edit(add)

    def on_real(self) -> None:
        self.document.edit(lambda revision: set_keys(revision.table, placeholder=None))

    def loading_controls(self) -> list[ui.Control]:
        ship, listed = self.document.ship, [ui.heading("Loading")]
        if not ship.loadings:
            draught, kg = self._start(ship).values()
            return [
                *listed,
                ui.remark(
                    "There is none yet. These two are a guess: type the real ones if you have them."
                ),
                ui.row(
                    ui.field(["start", "draught"], "Draught, m", draught),
                    ui.field(["start", "kg"], "KG, m", kg),
                ),
                ui.button(["first_loading"], "Make this loading", "primary"),
            ]
        listed.append(
            ui.choice(["loading"], "", self.document.loading_name, [*ship.loadings])
            | {"title": "Loading"}
        )
        if ship.provenance.is_placeholder:
            words = "This ship is marked as a guess, so no verdict is complete."
            listed.append(ui.remark(words, OPENING, ui.button(["real"], "It is the real ship")))
        return listed

    def needs_a_loading(self) -> Display:
        self.timeline = None
        return self.without_results(
            dry_picture(self.document.ship),
            said("Make a loading, on the left, and the ship will float."),
        )

    def lost(self, inputs: Any, loss: Loss, charts: Iterable[Chart] = (), **more: Any) -> Display:
        """It rolls over or goes down, once for each new state."""
        self.timeline = timeline = self.kept(
            "loss", inputs, lambda: Timeline(loss.story(), "Illustration", 0.0, True, _LOSS_SECONDS)
        )
        return self.afloat(timeline.story.frame(timeline.at), charts, **more)

    def own_loading(self) -> str:
        if self.document.loading is None:
            raise MetacentreError("There is no loading. Make one first.")
        return self.document.loading_name

    def _start(self, ship: Ship) -> dict[str, float]:
        draught, kg = self.kept("guess", ship.hull, lambda: likely_condition(ship))
        return {"draught": float(f"{draught:.3g}"), "kg": float(f"{kg:.3g}")} | self._typed
