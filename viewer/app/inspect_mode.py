"""Inspect: the mesh, its lines and sections, and its faults before and after repair."""

from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ... import hydro
from ...files.units import METRES_PER_UNIT
from ...geometry import Plane
from ...geometry.arrays import Floats
from ...geometry.mesh import size_of
from ...hydro.quantities import Quantity, quantities
from ..scenes import inspecting
from ..scenes.layers import LAYERS
from ..stories.story import Chart, Curve, figures_of
from ..style import BLUE, MUTED
from . import controls as ui
from .document import Document
from .mode import Display, Mode

_LOOKS: dict[str, dict[str, Any]] = {
    "Shaded": {"opacity": 1.0, "ambient": 0.45, "diffuse": 0.62},
    "Wireframe": {"opacity": 1.0, "style": "wireframe", "color": MUTED},
    "See-through": {"opacity": 0.2},
}
_LINES = ("stations", "waterlines", "buttocks")
_AXES = ("x", "-x", "y", "-y", "z", "-z")
_FIGURES = ("length", "breadth", "height", "volume", "surface_area", "triangles")
OWN_UNIT = "the file's"


class InspectMode(Mode):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._values: dict[str, Any] = {
            "style": "Shaded",
            "cut": "Off",
            "state": "Mended",
            "stations": True,
        }
        self._share = 0.5
        self._lines = cache(lambda kind: inspecting.hull_lines(document.scene.hull, kind))
        self._chart = cache(self._areas)
        self._marks = cache(
            lambda *kinds: inspecting.repair_marks(
                self._repairs, kinds, size_of(document.ship.hull)
            )
        )

    def act(self, name: str, value: Any) -> None:
        if name == "section":
            low, high = self.document.ship.hull.bounds[:, self._axis]
            self._share = float(np.clip((ui.number(value) - low) / (high - low), 0, 1))
        else:
            self._values[name] = value

    def controls(self) -> list[ui.Control]:
        document, values = self.document, self._values
        listed = [ui.heading("Surface"), ui.choice("style", "", values["style"], _LOOKS, "pills")]
        if not document.refusal:
            listed += [ui.check(kind, kind.capitalize(), bool(values.get(kind))) for kind in _LINES]
            listed += [
                ui.heading("Section plane"),
                ui.choice("cut", "", values["cut"], ("Off", "x", "y", "z"), "pills"),
            ]
            if values["cut"] != "Off":
                low, high = document.ship.hull.bounds[:, self._axis].tolist()
                listed.append(
                    ui.slider("section", f"At {values['cut']}", self._place, low, high, "m")
                )
        if self._repairs:
            listed += [
                ui.heading("Repairs"),
                ui.choice("state", "", values["state"], ("As read", "Mended"), "pills"),
            ]
            listed += [
                ui.remark(repair.text, LAYERS[repair.kind].colour) for repair in self._repairs
            ]
        if document.is_bare:
            options = document.options
            listed += [
                ui.heading("Units and axes"),
                ui.choice(
                    "import units",
                    "Units",
                    options.get("units") or OWN_UNIT,
                    (OWN_UNIT, *METRES_PER_UNIT),
                ),
                ui.choice("import up", "Up", (options.get("up") or "z").lstrip("+"), _AXES),
                ui.choice("import bow", "Bow", (options.get("bow") or "x").lstrip("+"), _AXES),
                ui.fields(
                    "",
                    *(
                        (f"import {key}", text, options.get(key))
                        for key, text in (
                            ("scale", "Scale"),
                            ("baseline", "Baseline, m"),
                            ("centreline", "Centre, m"),
                        )
                    ),
                ),
                ui.check("import mirror", "It is half a hull", bool(options.get("mirror"))),
            ]
        return listed

    def draw(self) -> Display:
        document, look = self.document, _LOOKS[self._values["style"]]
        looks, still = {"near shell": look, "as read": look}, {"ship": np.eye(4)}
        if document.refusal:
            document.stage.show(self._as_read, still, looks)
            words = document.refusal_text.replace(str(Path(document.source).parent / "_")[:-1], "")
            return Display(self.controls(), words=words, is_alarming=True)
        ship, scene = document.ship, document.scene
        figures = figures_of(ship, self._found, _FIGURES)
        if self._values["state"] == "As read" and self._repairs:
            layers = self._as_read | self._marks("turned", "dropped")
        else:
            layers = scene.structure | {k: self._lines(k) for k in _LINES if self._values.get(k)}
            layers |= self._marks("added", "joined")
            if self._values["style"] != "See-through":
                layers["rooms"] = None
        cursor = None
        if self._values["cut"] != "Off":
            layers |= inspecting.section(scene.hull, self._axis, self._place)
            area = ship.hull.clip(Plane(np.eye(3)[self._axis], self._place)).waterplane.area
            figures.append(("Section area", self._area.text(area)))
            cursor = self._place, area
        document.stage.show(layers, still, looks)
        words = (
            "Watertight as read."
            if self._found.watertight
            else "Not watertight as read, and mended."
        )
        if scene.hull is not ship.hull:
            words += " A lighter copy is drawn. The figures are of the whole mesh."
        return Display(self.controls(), figures, self._chart(self._axis), cursor, words)

    def extent(self) -> Floats:
        if self.document.refusal:
            points = np.asarray(self._as_read["as read"].points, dtype=float)
            return points[:: 1 + len(points) // 20_000]
        return self.document.scene.extent()

    @property
    def _axis(self) -> int:
        return max("xyz".find(self._values["cut"]), 0)

    @property
    def _place(self) -> float:
        return float(np.interp(self._share, (0, 1), self.document.ship.hull.bounds[:, self._axis]))

    @property
    def _area(self) -> Quantity:
        return quantities(self._found, self.document.ship)["surface_area"]

    @cached_property
    def _found(self) -> hydro.Inspection:
        return hydro.inspect(self.document.ship)

    @property
    def _repairs(self) -> Any:
        imported = None if self.document.refusal else self.document.ship.provenance.imported
        return imported.repairs if imported else ()

    @cached_property
    def _as_read(self) -> dict[str, Any]:
        mesh, refusal = self.document.mesh_as_read(), self.document.refusal
        return inspecting.as_read(mesh, refusal and refusal.marks) if mesh else {}

    def _areas(self, axis: int) -> Chart:
        hull = self.document.ship.hull
        low, high = hull.bounds[:, axis]
        places = np.linspace(low + 1e-6 * (high - low), high, 81)
        areas = np.array([hull.clip(Plane(np.eye(3)[axis], at)).waterplane.area for at in places])
        return Chart(
            f"{'xyz'[axis]} (m)", "Section area (m²)", [Curve("Section area", BLUE, places, areas)]
        )
