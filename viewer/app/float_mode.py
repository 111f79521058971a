"""Float: the ship under a loading that can be edited, or held where the sliders put it."""

from dataclasses import replace
from typing import Any

import numpy as np

from ... import hydro
from ...geometry.arrays import Floats
from ...hydro.solver.axes import AXES
from ...hydro.solver.waterline import midships, sea_at
from ...hydro.stability.held_position import held_in
from ...models import Loading
from ..scenes.sight import Sight, matrix_of, sight_of
from ..stories.flooding import lost_frame
from ..stories.story import Chart, Curve, Frame, figures_of
from ..stories.sweeps import afloat_frame, heel_story, trim_story
from ..style import BLUE
from . import controls as ui
from .document import Document
from .mode import Display, Mode, Timeline

_FREE, _BY_HAND = "Floating free", "Set by hand"
_FIXED, _ASSUMED = "fixed trim", "assumed"
_SWEEPS = ("At rest", "Heel", "Trim")


class FloatMode(Mode):
    view = (22.0, 11.0)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._method, self._sweep = _FREE if document.loading else _BY_HAND, _SWEEPS[0]
        self._keel, self._top = document.ship.hull.bounds[:, 2].tolist()
        self._hand = {
            "draught": max(self._keel, 0) * 0.55 + self._top * 0.45,
            "heel": 0.0,
            "trim": 0.0,
        }
        self._solved: tuple[Any, Timeline, Frame] | None = None
        self._axis, ship = "x", document.ship
        length = ship.fore_perpendicular - ship.aft_perpendicular
        self._wave = {"length": length, "height": 0.0, "crest": midships(ship)}
        self._draught_chart: tuple[tuple[float, float], Chart] | None = None

    def act(self, name: str, value: Any) -> None:
        document, (kind, _, index) = self.document, name.partition(" ")
        if name in self._hand:
            self._hand[name] = ui.number(value)
        elif name == "method":
            self._method = value
        elif name == "axis":
            self._axis = value
        elif kind == "wave":
            self._wave[index] = ui.number(value)
        elif name == "sweep":
            self._sweep, self.timeline = value, None
        elif name == "loading":
            document.loading = document.ship.loading(value)
        elif name == "weigh":
            draught = self._hand["draught"]
            weight = Loading.at_draught(document.ship, draught, draught).weights[0]
            document.loading, self._method = Loading(_ASSUMED, [weight]), _FREE
        elif document.loading:
            document.loading = _edited(document.loading, kind, int(index), ui.number(value))

    def controls(self) -> list[ui.Control]:
        ship, loading = self.document.ship, self.document.loading
        listed = [
            ui.heading("Position"),
            ui.choice("method", "", self._method, (_FREE, _BY_HAND), "pills"),
        ]
        if self._method == _BY_HAND:
            height = self._top - self._keel
            listed += [
                ui.slider(
                    "draught",
                    "Draught",
                    self._hand["draught"],
                    self._keel + 0.01 * height,
                    self._top,
                    "m",
                ),
                ui.slider("heel", "Heel", self._hand["heel"], -85, 85, "°", 0.5),
                ui.slider("trim", "Trim", self._hand["trim"], -height, height, "m"),
            ]
        elif loading:
            listed.append(ui.choice("sweep", "", self._sweep, _SWEEPS, "pills"))
            listed += self._sea_controls() if self._sweep != "Trim" else []
        if loading is None:
            return [*listed, ui.button("weigh", "Make a loading at this draught")]
        listed += [
            ui.heading("Loading"),
            ui.choice("loading", "", loading.name, dict.fromkeys([*ship.loadings, loading.name])),
        ]
        if loading.name == _ASSUMED:
            listed.append(
                ui.remark("The mass and centre of gravity start as a guess. Put in the real ones.")
            )
        for index, weight in enumerate(loading.weights):
            boxes = zip(
                ("mass", "x", "y", "z"),
                ("t", "m", "m", "m"),
                (weight.mass, *weight.cog),
                strict=True,
            )
            listed.append(
                ui.fields(
                    weight.name,
                    *((f"{key} {index}", f"{key}, {unit}", v) for key, unit, v in boxes),
                )
            )
        listed += [ui.heading("Tanks")] if loading.tanks else []
        return listed + [
            ui.slider(f"fill {i}", t.compartment, 100 * t.fill, 0, 100, "%", 1)
            for i, t in enumerate(loading.tanks)
        ]

    def draw(self) -> Display:
        try:
            return self._drawn()
        except hydro.NoEquilibriumError as loss:
            self.timeline = None
            return self.shown(lost_frame(self.document.ship, loss.outcome, loss.reason), None)

    def _drawn(self) -> Display:
        loading = self.document.loading
        if self._method == _BY_HAND:
            self.timeline = None
            return self._by_hand()
        if loading is None:
            return self.lacking(
                "There is no loading. Make one with the button, or add a [[loading]] to a ship "
                "file."
            )
        ship = self.document.ship
        wave = hydro.Wave(**self._wave) if self._wave["height"] else None
        if self._solved is None or self._solved[0] != (loading, self._axis, wave):
            is_fixed = self._axis == _FIXED
            curve = hydro.gz_curve(
                ship,
                loading,
                [0],
                axis="x" if is_fixed else self._axis,
                fixed_trim=is_fixed,
                wave=wave,
            )
            heeling = Timeline(heel_story(ship, [curve], (-90, 90)), "Heel")
            try:
                rest = afloat_frame(
                    ship, hydro.equilibrium(ship, loading, wave=wave), words="At rest."
                )
            except hydro.NoEquilibriumError as loss:
                rest = replace(
                    heeling.story.frame(0.0),
                    words=f"The ship {loss.outcome}: {loss.reason}. It is shown held upright.",
                    is_alarming=True,
                )
            self._solved, last = ((loading, self._axis, wave), heeling, rest), self.timeline
            self.timeline, heeling.at = None, last.at if last and last.label == "Heel" else 0.0
        _, heeling, rest = self._solved
        if self._sweep == "At rest":
            return self.shown(rest, heeling.story.chart)
        if self.timeline is None:
            self.timeline = (
                heeling
                if self._sweep == "Heel"
                else Timeline(trim_story(ship, loading), "Trim angle")
            )
        return self.shown(self.timeline.story.frame(self.timeline.at), self.timeline.story.chart)

    def _sea_controls(self) -> list[ui.Control]:
        aft, fore = self.document.ship.hull.bounds[:, 0].tolist()
        boxes = ((f"wave {key}", f"Wave {key}, m", self._wave[key]) for key in ("height", "length"))
        listed = [ui.choice("axis", "Axis", self._axis, (*AXES, _FIXED)), ui.fields("", *boxes)]
        if self._wave["height"]:
            listed.append(
                ui.slider("wave crest", "Crest at x", self._wave["crest"], aft, fore, "m")
            )
        return listed

    def extent(self) -> Floats:
        """With room for the ship to heel."""
        scene = self.document.scene
        draught = self._frame.sight.sea.offset if self._frame else 0.0
        heeled = scene.extent(Sight(matrix_of(heel, 0.0, 0.8 * draught)) for heel in (-40, 40))
        return np.concatenate([super().extent(), heeled])

    def _by_hand(self) -> Display:
        ship, loading = self.document.ship, self.document.loading
        draught, heel, trim = self._hand.values()
        at = held_in(ship, loading, sea_at(ship, draught, trim, heel))
        table = hydro.hydrostatics(ship, [draught], trim=trim, heel=heel)
        figures = figures_of(
            ship, at, ("heel", "trim", "draught_aft", "draught_fwd", "displacement")
        )
        figures += figures_of(
            ship, table.rows[0], ("lcb", "tcb", "kb", "waterplane_area", "lcf", "bmt")
        )
        if self._draught_chart is None or self._draught_chart[0] != (heel, trim):
            draughts = np.linspace(self._keel, self._top, 25)
            masses = [
                ship.hull.clip(sea_at(ship, d, trim, heel)).volume * ship.displacement_density
                for d in draughts
            ]
            curve = Curve("Displacement", BLUE, draughts, np.array(masses))
            self._draught_chart = (heel, trim), Chart("Draught (m)", "Displacement (t)", [curve])
        words = "Held here, whatever it weighs."
        frame = Frame(
            sight_of(at, forces=True, weight=loading is not None),
            figures,
            (draught, at.displacement),
            words,
        )
        return self.shown(frame, self._draught_chart[1])


def _edited(loading: Loading, key: str, index: int, value: float) -> Loading:
    weights, tanks = list(loading.weights), list(loading.tanks)
    if key == "fill":
        tanks[index] = replace(tanks[index], fill=value / 100)
    elif key == "mass":
        weights[index] = replace(weights[index], mass=value)
    else:
        cog = [
            value if axis == key else old
            for axis, old in zip("xyz", weights[index].cog, strict=True)
        ]
        weights[index] = replace(weights[index], cog=cog)
    return replace(loading, weights=weights, tanks=tanks)
