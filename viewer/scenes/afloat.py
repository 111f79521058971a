"""A ship's layers. The sea stays level at z = 0, the ship moves, and only water is meshed again."""

from collections.abc import Iterable
from functools import cache, cached_property
from typing import Any

import numpy as np

from ...geometry import Plane, Solid
from ...geometry.arrays import Floats
from ...geometry.cutting.booleans import manifold_of, solid_of_manifold
from ...geometry.cutting.by_plane import cut_open
from ...geometry.mesh import compacted, size_of
from ...geometry.wave_region import WavySurface
from ...models import Ship
from . import shapes
from .forces import ball_radius, centres_of, force_layers
from .sight import Scenery, Sight
from .stage import Stage

_HULL_FACES, _WATER_FACES, _ROOM_FACES = 40_000, 7_000, 1_500


class Scene:
    def __init__(self, stage: Stage, ship: Ship) -> None:
        self.stage, self.ship = stage, ship
        self.hull = shapes.lighter(ship.hull, _HULL_FACES)
        self.shell = shapes.surface([self.hull])
        self._size = size_of(ship.hull)
        self._middle = np.append(ship.hull.bounds.mean(axis=0), 1.0)
        self._room = cache(lambda name: shapes.lighter(ship.compartment(name).solid, _ROOM_FACES))
        self._outlines = cache(lambda names: shapes.creases(map(self._room, names)))
        self._yard = cache(_yard_layers)
        self._matrix = np.eye(4)

    @cached_property
    def structure(self) -> dict[str, Any]:
        houses, rooms = self.ship.superstructure.values(), self.ship.compartments
        return {
            "far shell": shapes.surface([shapes.swollen(self.hull, 4e-4 * self._size)]),
            "near shell": self.shell,
            "hull edges": shapes.creases([self.hull]),
            "houses": shapes.surface(houses),
            "house edges": shapes.creases(houses),
            "rooms": self._outlines(tuple(rooms)),
            "equipment": shapes.surface(
                s for room in rooms.values() for s in room.equipment.values()
            ),
        }

    def show(self, sight: Sight) -> None:
        sea, floating = sight.sea, sight.floating
        self._matrix, follow = self._placed(sight)
        waters = [(name, sea) for name in sight.drowned]
        waters += (
            [(one.compartment, one.surface) for one in floating.floodwater] if floating else []
        )
        is_wavy = isinstance(sea, WavySurface)
        wet_hull = self._wave_hull if is_wavy else self._water_hull
        layers = self.structure | {
            **self._sea,
            "waterline": shapes.rings(wet_hull.outline(sea)),
            "damaged rooms": self._outlines(tuple(sight.damaged)),
            "floodwater": self._liquids(waters),
            **self._openings(sea),
        }
        looks: dict[str, dict[str, Any]] = {}
        letters = {}
        if floating:
            layers["liquids"] = self._liquids((t.compartment, t.surface) for t in floating.tanks)
            centres = centres_of(floating, sight)
            layers |= force_layers(floating, centres, self._water_hull, sight.shows_forces)
            radius = ball_radius(self.hull)
            if sight.shows_forces:
                letters = {n: ((self._matrix @ (*at, 1))[:3], radius) for n, at in centres.items()}
        if sight.shows_forces:
            layers["immersed"] = shapes.surface([compacted(*cut_open(wet_hull, sea)[:2])])
            layers["rooms"], looks["houses"] = None, {"opacity": 0.3}
        if isinstance(sea, WavySurface):
            layers["sea"], layers["crests"] = shapes.wave(sea.elevation, self._matrix, self._size)
        if sight.scenery:
            layers |= self._yard(sight.scenery) | {
                "rooms": None,
                "equipment": None,
                "dry openings": None,
            }
            looks["near shell"] = {"opacity": 1.0, "ambient": 0.5}
            looks |= {"houses": {"opacity": 1.0}, "sea": {"opacity": 0.42}}
        self.stage.show(layers, {"ship": self._matrix, "yard": follow}, looks, letters)

    def show_dry(self) -> None:
        self._matrix = np.eye(4)
        self.stage.show(self.structure, {"ship": self._matrix}, {"near shell": {"opacity": 0.55}})

    def extent(self, sights: Iterable[Sight] = (), rooms: Iterable[str] = ()) -> Floats:
        """Points that a view of the ship, or of some rooms, must hold in all these positions."""
        solids = [*map(self._room, rooms)] or [self._water_hull, *self.ship.superstructure.values()]
        points = np.concatenate([solid.vertices for solid in solids])
        matrices = [self._placed(sight)[0] for sight in sights] or [np.eye(4)]
        return np.concatenate([points @ matrix[:3, :3].T + matrix[:3, 3] for matrix in matrices])

    def room_along(self, start: Floats, end: Floats) -> str | None:
        """The first compartment on a line of sight, in the scene's axes."""
        first, last = ((np.linalg.inv(self._matrix) @ (*point, 1.0))[:3] for point in (start, end))
        hits = [
            (hit.distance, name)
            for name in self.ship.compartments
            for hit in manifold_of(self._room(name)).ray_cast(first, last)
        ]
        return min(hits)[1] if hits else None

    @cached_property
    def _water_hull(self) -> Solid:
        return shapes.lighter(self.hull, _WATER_FACES)

    @cached_property
    def _wave_hull(self) -> Solid:
        """A wave can only be drawn on short edges."""
        return solid_of_manifold(manifold_of(self._water_hull).refine_to_length(self._size / 50))

    @cached_property
    def _sea(self) -> dict[str, Any]:
        meshes = zip(("sea", "deep"), shapes.sea(12 * self._size), strict=True)
        return {name: shapes.surface([mesh], smooth=False) for name, mesh in meshes}

    def _placed(self, sight: Sight) -> tuple[Floats, Floats]:
        """The ship's matrix and the yard's, with the hull's middle kept over the origin."""
        follow = np.eye(4)
        follow[:2, 3] = -(sight.matrix @ self._middle)[:2]
        return follow @ sight.matrix, follow

    def _liquids(self, levels: Iterable[tuple[str, Plane]]) -> Any:
        return shapes.surface(self._room(name).below(level) for name, level in levels)

    def _openings(self, sea: Plane) -> dict[str, Any]:
        outer = [o for o in self.ship.openings.values() if o.kind != "internal"]
        points = [np.array(o.rim or [o.position]) for o in outer]
        lowest = np.array([rim[sea.height(rim).argmin()] for rim in points]).reshape(-1, 3)
        is_wet = sea.height(lowest) < 0
        return {
            "dry openings": shapes.surface(shapes.balls(lowest[~is_wet], 0.004 * self._size)),
            "wet openings": shapes.surface(shapes.balls(lowest[is_wet], 0.005 * self._size)),
        }


def _yard_layers(scenery: Scenery) -> dict[str, Any]:
    return {
        "ground": shapes.surface(scenery.ground),
        "land": shapes.surface(scenery.land),
        "ways": shapes.surface(scenery.ways),
        "sleepers": shapes.segments(scenery.sleepers),
        "cradle": shapes.surface(scenery.cradle),
    }
