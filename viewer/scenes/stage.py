"""A picture on a PyVista plotter. Each layer has one actor for good."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
import pyvista as pv
from vtkmodules.vtkRenderingCore import vtkLight, vtkPolyDataMapper, vtkRenderer
from vtkmodules.vtkRenderingFreeType import vtkVectorText

from ...geometry import Mesh
from ...geometry.arrays import Floats
from ...geometry.mesh import moved, unit_vectors
from ...geometry.plane import Plane, frame_of
from .. import style
from . import shapes
from .layers import LAYERS, SIGNS, Layer
from .picture import VIEW_ANGLE, Mark, Picture
from .sea import HORIZON
from .shapes import Shape

_PIXELS = 520  # a mark has its size in a view that is so many pixels high


class Stage:
    def __init__(self, plotter: Any, line_scale: float = 1.0) -> None:
        self.plotter, self._line_scale = plotter, line_scale
        self._facing, self._pixel = np.eye(3), 1.0
        plotter.set_background(style.PAPER)
        plotter.remove_all_lights()
        plotter.add_light(pv.Light(light_type="headlight"))
        front = _front_renderer(plotter)
        self._actors = {n: self._added(plotter.renderer, n, layer) for n, layer in LAYERS.items()}
        for kind, sign in SIGNS.items():
            layer = Layer(sign.colour, ambient=0.8, width=sign.size * (sign.form == "line"))
            self._actors[f"mark {kind}"] = self._added(front, f"mark {kind}", layer)
        self._shown: dict[str, Any] = {}

    def show(self, picture: Picture) -> None:
        """Aim the camera first, since the marks are sized for it and turned to it."""
        for name, layer in LAYERS.items():
            self._fill(name, picture.shapes(name), picture.matrix if layer.is_on_board else None)
        for kind in SIGNS:
            own = (mark for mark in picture.marks if mark.kind == kind)
            drawn = [(shape, "") for mark in own for shape in self._mark(mark, picture)]
            self._fill(f"mark {kind}", drawn, None)
        camera = self.plotter.camera
        camera.clipping_range = 0.05 * camera.distance, camera.distance + 2 * HORIZON * picture.size

    def look_at(self, points: Floats, bearing: float, elevation: float, aspect: float) -> None:
        """Frame points (k, 3). The bearing is in degrees from the bow, to starboard."""
        turn, tilt = np.radians([bearing, elevation])
        back = np.array([np.cos(turn) * np.cos(tilt), -np.sin(turn) * np.cos(tilt), np.sin(tilt)])
        right = np.array([np.sin(turn), np.cos(turn), 0.0])
        axes = self._facing = np.array([right, np.cross(back, right), back])
        seen, slope = points @ axes.T, np.tan(np.radians(VIEW_ANGLE / 2))
        slopes = 0.88 * slope * np.array([aspect, 1.0])
        # Each pair of opposite sides of the view's pyramid is pushed in until it touches the ship.
        spread = slopes * seen[:, 2:]
        high, low = (seen[:, :2] + spread).max(axis=0), (seen[:, :2] - spread).min(axis=0)
        middle, depth = (high + low) / 2, (seen[:, 2].min() + seen[:, 2].max()) / 2
        distance = ((high - low) / (2 * slopes)).max()
        ends = (np.append(middle, along) @ axes for along in (distance, depth))
        self.plotter.camera_position = [*ends, (0, 0, 1)]
        self.plotter.camera.view_angle = VIEW_ANGLE
        self._pixel = 2 * slope * (distance - depth) / _PIXELS

    def _mark(self, mark: Mark, picture: Picture) -> list[Shape]:
        sign, matrix = SIGNS[mark.kind], picture.matrix
        at, to = (
            (matrix @ (*point, 1.0))[:3]
            for point in (mark.at, mark.at if mark.to is None else mark.to)
        )
        radius = sign.size * self._pixel
        if sign.form == "line":
            return [shapes.segments(np.array([[at, to]]))]
        if mark.to is not None:
            axes = np.array(frame_of(Plane(unit_vectors((to - at)[None])[0], 0.0)))
            sizes = [2.6 * radius, 2.6 * radius, np.linalg.norm(to - at)]
            return [shapes.faceted(moved(_form("arrow"), axes.T * sizes, at))]
        parts = [moved(_form(sign.form), radius * self._facing.T, at)]
        if mark.label:
            side = -17 if mark.kind == "G" else 6
            corner = at + self._pixel * np.array([side, -5]) @ self._facing[:2]
            parts.append(moved(_lettering(mark.label), 11 * self._pixel * self._facing.T, corner))
        return [*map(shapes.faceted, parts)]

    def _fill(self, name: str, parts: Sequence[tuple[Shape, str]], matrix: Floats | None) -> None:
        actor = self._actors[name]
        actor.visibility = bool(parts)
        if matrix is not None:
            actor.user_matrix = matrix
        if parts and parts != self._shown.get(name):
            self._shown[name] = parts
            actor.GetMapper().SetInputData(_poly_data(parts))

    def _added(self, renderer: Any, name: str, layer: Layer) -> Any:
        actor, mapper = pv.Actor(name=name), vtkPolyDataMapper()
        mapper.SetInputData(pv.PolyData())
        actor.SetMapper(mapper)
        actor.ForceOpaqueOn()  # so that the layers are blended in their own order
        look: Any = actor.prop
        look.color, look.opacity, look.culling = layer.colour, layer.opacity, layer.culling
        look.ambient, look.diffuse = layer.ambient, 1 - layer.ambient
        look.interpolation, look.line_width = "phong", (layer.width or 1) * self._line_scale
        renderer.AddActor(actor)
        return actor


def _poly_data(parts: Sequence[tuple[Shape, str]]) -> Any:
    every = [shape for shape, _ in parts]
    starts = np.cumsum([0, *(len(shape.points) for shape in every)])
    points = np.concatenate([shape.points for shape in every]).astype(np.float32)
    cells = np.concatenate([one.cells + start for one, start in zip(every, starts, strict=False)])
    padded = np.insert(cells, 0, cells.shape[1], axis=1).ravel()
    data = (
        pv.PolyData(points, faces=padded)
        if cells.shape[1] == 3
        else pv.PolyData(points, lines=padded)
    )
    normals = [shape.normals for shape in every if shape.normals is not None]
    if len(normals) == len(every):
        data.point_data.active_normals = np.concatenate(normals).astype(np.float32)
    if every[0].colours is not None:
        data.point_data["colours"] = every[0].colours.astype(np.uint8)
    elif parts[0][1]:
        tints = [pv.Color(tint).int_rgb for _, tint in parts]
        data.point_data["colours"] = np.repeat(tints, np.diff(starts), axis=0).astype(np.uint8)
    return data


def _front_renderer(plotter: Any) -> vtkRenderer:
    """It draws over the rest, so that no tank or deckhouse hides the marks."""
    window, front, light = plotter.render_window, vtkRenderer(), vtkLight()
    front.SetLayer(window.GetNumberOfLayers())
    window.SetNumberOfLayers(front.GetLayer() + 1)
    front.SetActiveCamera(plotter.camera)
    front.InteractiveOff()
    light.SetLightTypeToHeadlight()
    front.AddLight(light)
    window.AddRenderer(front)
    return front


@cache
def _form(name: str) -> Mesh:
    """Of unit size, and facing z. An arrow points along z."""
    if name == "arrow":
        data: Any = pv.Arrow(direction=(0, 0, 1), tip_length=0.3, tip_radius=1, shaft_radius=0.25)
    else:
        sides = 4 if name in ("square", "diamond") else 24
        data = pv.Disc(inner=0.6 * (name == "ring"), outer=1.3 if sides == 4 else 1.1, c_res=sides)
        data = data.rotate_z(45 * (name == "square"))
    data = data.triangulate()
    return Mesh(data.points, data.regular_faces)


@cache
def _lettering(text: str) -> Mesh:
    source = vtkVectorText()
    source.SetText(text)
    source.Update()
    data: Any = pv.wrap(source.GetOutput())
    return Mesh(data.points, data.regular_faces)
