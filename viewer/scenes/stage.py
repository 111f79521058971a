"""Layers on a plotter. Each has one actor for good, so a browser is sent only what changes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyvista as pv
from vtkmodules.vtkRenderingCore import vtkLight, vtkPolyDataMapper, vtkRenderer

from ...geometry.arrays import Floats
from ...geometry.mesh import unit_vectors
from .. import style
from . import shapes
from .layers import LAYERS

VIEW_ANGLE = 18.0
_PLAIN = {"opacity": 1.0, "style": "surface", "ambient": 0.35, "diffuse": 0.65}
_LETTER_SIDES = {"G": (-1, 0.0), "B": (1, -1.0), "M": (1, 1.0), "F": (1, 0.0)}


class Stage:
    def __init__(self, plotter: Any, line_scale: float = 1.0) -> None:
        self.plotter = plotter
        self._line_scale = line_scale
        self._actors: dict[str, Any] = {}
        self._data: dict[str, Any] = {}
        self._letters: Mapping[str, tuple[Floats, float]] = {}
        self._facing = np.eye(3)
        plotter.set_background(style.SKY)
        self._front = _front_renderer(plotter)

    @property
    def legend(self) -> list[tuple[str, str, str]]:
        """The label, marker and colour of each thing on show."""
        shown = (LAYERS[name] for name in LAYERS if self._data.get(name) is not None)
        return [(layer.label, layer.marker, layer.colour) for layer in shown if layer.label]

    def show(
        self,
        layers: Mapping[str, Any],
        places: Mapping[str, Floats],
        looks: Mapping[str, Mapping[str, Any]],
        letters: Mapping[str, tuple[Floats, float]] | None = None,
    ) -> None:
        """Just these layers. `places` moves the ship and the yard, and `looks` restyles a layer.

        `letters` names points, each with its place and the radius of its ball.
        """
        self._letters = letters or {}
        layers = {**layers, **{f"letter {name}": shapes.letter(name) for name in self._letters}}
        wanted = (name for name, data in layers.items() if data is not None)
        for name in dict.fromkeys([*self._actors, *wanted]):
            layer, data = LAYERS[name], layers.get(name)
            actor = self._actors.get(name) or self._add(name)
            self._data[name], actor.visibility = data, data is not None
            if data is None:
                continue
            actor.GetMapper().SetInputData(data)
            look = {**_PLAIN, "color": layer.colour, **dict(layer.look), **looks.get(name, {})}
            if look != actor.applied:
                actor.applied = look
                for key, value in look.items():
                    setattr(actor.prop, key, value * self._line_scale if "width" in key else value)
            if layer.moves_with in places:
                actor.user_matrix = places[layer.moves_with]
        self._place_letters()

    def face(self, back: Floats, up: Floats) -> None:
        """Turn the letters to a viewer who stands in the direction `back`."""
        right = np.cross(up, back)
        self._facing = unit_vectors(np.array([right, np.cross(back, right), back]))
        self._place_letters()

    def look_at(
        self, points: Floats, bearing: float, elevation: float, aspect: float, flat: bool = False
    ) -> None:
        """Frame points (k, 3). The bearing is in degrees from the bow, to starboard."""
        turn, tilt = np.radians([bearing, elevation])
        back = np.array([np.cos(turn) * np.cos(tilt), -np.sin(turn) * np.cos(tilt), np.sin(tilt)])
        self.face(back, np.cross(back, (np.sin(turn), np.cos(turn), 0.0)))
        axes = self._facing
        seen = points @ axes.T
        slopes = 0.88 * np.tan(np.radians(VIEW_ANGLE / 2)) * np.array([aspect, 1.0])
        # Each pair of opposite sides of the view's pyramid is pushed in until it touches the ship.
        spread = 0.0 if flat else slopes * seen[:, 2:]
        high = (seen[:, :2] + spread).max(axis=0)
        low = (seen[:, :2] - spread).min(axis=0)
        middle, depth = (high + low) / 2, (seen[:, 2].min() + seen[:, 2].max()) / 2
        distance = ((high - low) / (2 * slopes)).max()
        distance += flat * (depth + 2 * np.ptp(points, axis=0).max())
        self.plotter.camera_position = [
            np.append(middle, distance) @ axes,
            np.append(middle, depth) @ axes,
            axes[1] if flat else (0, 0, 1),
        ]
        camera = self.plotter.camera
        camera.view_angle = VIEW_ANGLE
        camera.parallel_scale = ((high - low) / (aspect, 1.0)).max() / 1.6
        camera.SetParallelProjection(flat)
        self.plotter.reset_camera_clipping_range()

    def _place_letters(self) -> None:
        """G's stands on one side of the lever, and the others on the far side."""
        across = {name: at @ self._facing[0] for name, (at, _) in self._letters.items()}
        sense = -1 if across.get("B", 0.0) < across.get("G", 0.0) - 1e-6 else 1
        for name, (point, radius) in self._letters.items():
            side, rise = _LETTER_SIDES[name]
            matrix = np.eye(4)
            matrix[:3, :3] = 2.4 * radius * self._facing.T
            matrix[:3, 3] = point + radius * (
                (2.7 * side * sense - 1.6, rise - 1.1) @ self._facing[:2]
            )
            self._actors[f"letter {name}"].user_matrix = matrix

    def _add(self, name: str) -> Any:
        actor = self._actors[name] = _Actor(name=name)
        mapper = vtkPolyDataMapper()
        mapper.ScalarVisibilityOff()
        actor.SetMapper(mapper)
        actor.prop.interpolation = "phong"
        (self._front if LAYERS[name].in_front else self.plotter.renderer).AddActor(actor)
        return actor


def _front_renderer(plotter: Any) -> vtkRenderer:
    """It draws over the rest, so that no tank or deckhouse hides the centres and forces."""
    window, front, light = plotter.render_window, vtkRenderer(), vtkLight()
    front.SetLayer(window.GetNumberOfLayers())
    window.SetNumberOfLayers(front.GetLayer() + 1)
    front.SetActiveCamera(plotter.camera)
    front.InteractiveOff()
    light.SetLightTypeToHeadlight()
    front.AddLight(light)
    window.AddRenderer(front)
    return front


class _Actor(pv.Actor):
    applied: Any = None
