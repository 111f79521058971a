"""The three drawings of a mode: where each cuts, and their data for the page."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ....geometry import Solid
from ....geometry.arrays import Floats
from ....geometry.mesh import size_of
from ....models import Compartment, Ship
from ....models.edits.walls import Wall
from ...plans.cuts import profile_cut
from ...plans.drawing import PLAN, VIEWS, Area, Drawing, Outline, drawing_of, edges_on, under
from ...plans.svg import path_of
from ...scenes.sight import Sight
from ...web.packing import Page
from .. import controls as ui


class Drafting:
    """The three cuts meet in one point."""

    def __init__(self) -> None:
        self._hull: Any = None
        self.cuts = np.zeros(3)

    def cut(self, ship: Ship, axis: int, at: Any) -> None:
        place = ui.coordinate(at)
        place = ship.frames.x_of(place) if isinstance(place, str) and not axis else ui.number(place)
        low, high = ship.hull.bounds[:, axis]
        self.cuts[axis] = min(max(place, low), high)

    def reveal(self, ship: Ship, solid: Solid) -> None:
        """Move the section to a room, and the deck plan too if it misses it."""
        self._start(ship)
        for axis in (0, 2):
            low, high = solid.bounds[:, axis]
            if not low < self.cuts[axis] < high:
                self.cuts[axis] = float(f"{solid.centroid[axis]:.3g}")
                if not low < self.cuts[axis] < high:
                    self.cuts[axis] = solid.centroid[axis]

    def drawings(
        self,
        ship: Ship,
        wanted: Collection[str],
        overlaps: Sequence[Solid] = (),
        spaces: Mapping[str, Compartment] | None = None,
    ) -> list[Drawing]:
        self._start(ship)
        return [
            drawing_of(ship, view, float(self.cuts[view.axis]), wanted, overlaps, spaces)
            for view in VIEWS
        ]

    def _start(self, ship: Ship) -> None:
        """Amidships, at mid-depth, and on the centreline unless little of the hull is."""
        hull = ship.hull
        if np.array_equal(self._hull, hull.bounds):
            return
        self._hull, (low, high) = hull.bounds, hull.bounds
        self.cuts = np.array(
            [
                float(f"{value:.3g}")
                for value in (*(low + high)[:2] / 2, 0.85 * hull.centroid[2] + 0.15 * low[2])
            ]
        )
        self.cuts[1] = profile_cut(hull)


def plans_page(
    ship: Ship,
    drawings: Sequence[Drawing],
    walls: Iterable[Wall] = (),
    damaged: Collection[str] = (),
    box: Floats | None = None,
    can_drag: bool = True,
) -> Page:
    walls, page = list(walls), {}
    for drawing in drawings:
        view = drawing.view
        low, high = ship.hull.bounds[:, view.axis].tolist()
        corners = view.flat(ship.hull.bounds)
        page[f"plan {view.name}"] = {
            **view._asdict(),
            "at": drawing.at,
            "cut": ui.slider(
                ["cut", view.axis], f"{view.name} at {'xyz'[view.axis]}", drawing.at, low, high, "m"
            ),
            "frame": ship.frames.name_of(drawing.at) if ship.frames and not view.axis else "",
            "decks": [[w.name, w.at] for w in walls if w.axis == 2] if view is PLAN else [],
            "bounds": [corners.min(axis=0).tolist(), corners.max(axis=0).tolist()],
            "shadow": path_of(drawing.shadow),
            "hull": path_of(drawing.hull),
            "rooms": [_area(a) | {"is_damaged": a.name in damaged} for a in drawing.rooms],
            "spaces": [*map(_area, drawing.in_no_room)],
            "overlaps": [*map(_area, drawing.overlaps)],
            "beyond": [_area(a) | {"is_damaged": a.name in damaged} for a in drawing.beyond],
            "walls": [one for wall in walls if can_drag for one in _wall(ship, drawing, wall)],
            "box": None if box is None else np.sort(view.flat(box), axis=0).tolist(),
        }
    return page | {"frames": [list(pair) for pair in ship.frames.table]}


def water_page(drawings: Sequence[Drawing], sight: Sight) -> Page:
    """The liquids and the sea in each drawing, which change from frame to frame."""
    at, views = sight.floating, {}
    floods = {one.compartment: one.surface for one in at.floodwater if one.volume > 0} if at else {}
    tanks = {one.compartment: one.surface for one in at.tanks if one.volume > 0} if at else {}
    for drawing in drawings:
        view, areas = drawing.view, (*drawing.rooms, *drawing.in_no_room)
        normal, sea = np.array(sight.sea.normal), None
        if at and view is not PLAN:
            sea = [*view.flat(normal).tolist(), sight.sea.offset - normal[view.axis] * drawing.at]
        views[view.name] = {
            kind: "".join(
                path_of(under(area.outline, drawing, surfaces[area.name]))
                for area in areas
                if area.name in surfaces
            )
            for kind, surfaces in (("flood", floods), ("tanks", tanks))
        } | {"sea": sea}
    return {"plan water": views}


@lru_cache(maxsize=4096)
def _path(outline: Outline) -> str:
    return path_of(outline.rings)


def _area(area: Area) -> Page:
    space = [float(f"{value:.6g}") for value in area.outline.space_for_words]
    return {"name": area.name, "path": _path(area.outline), "colour": area.colour, "space": space}


def _wall(ship: Ship, drawing: Drawing, wall: Wall) -> Iterable[Page]:
    """Where it shows between rooms, on each side of the ship that it stands on."""
    if wall.axis is None or wall.axis == drawing.view.axis:
        return
    for side in (1, -1) if wall.axis == 1 and wall.at else (1,):
        edges = edges_on(drawing, wall.axis, side * wall.at, 1e-6 * size_of(ship.hull))
        if len(edges):
            path = path_of(edges).replace("Z", "")
            yield {
                "name": wall.name,
                "axis": wall.axis,
                "at": side * wall.at,
                "side": side,
                "path": path,
            }
