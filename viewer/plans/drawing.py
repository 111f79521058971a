"""A cut through the ship, as outlines in metres. It does not know what will draw them."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from ...geometry import Plane, Solid
from ...geometry.arrays import Floats
from ...geometry.cutting.booleans import manifold_of
from ...geometry.mesh import size_of
from ...geometry.meshes.outlines import convex_outline
from ...models import Compartment, Ship
from .. import style
from ..scenes.arranging import group_of
from ..scenes.shapes import light_hull, light_room

_HULL_FACES = 7_000
_FINEST = 2e-4  # of a solid's size: an outline's corners that stand out less are dropped


class View(NamedTuple):
    name: str
    axis: int  # that it cuts
    across: int  # that runs to the right
    up: int
    sense: float = 1.0  # -1 where `across` runs to the left

    def flat(self, points: Floats) -> Floats:
        return points[..., [self.across, self.up]] * (self.sense, 1.0)


PROFILE, PLAN = View("Profile", 1, 0, 2), View("Deck plan", 2, 0, 1)
SECTION = View("Section", 0, 1, 2, -1.0)  # looking forward, so that starboard is on the right
VIEWS = (PROFILE, PLAN, SECTION)


@dataclass(frozen=True, eq=False)
class Outline:
    rings: Sequence[Floats]
    space_for_words: tuple[float, float, float, float]
    """The middle of a place for its name, and the width and the height there."""


class Area(NamedTuple):
    name: str
    outline: Outline
    colour: str


@dataclass(frozen=True, eq=False)
class Drawing:
    view: View
    at: float
    """Where it cuts, along the view's axis."""
    shadow: Sequence[Floats]
    """All of the hull and its houses, as it is seen from that way."""
    hull: Sequence[Floats]
    rooms: Sequence[Area]
    in_no_room: Sequence[Area]
    overlaps: Sequence[Area]
    beyond: Sequence[Area]
    """Rooms that must be seen, although the cut misses them."""


def drawing_of(
    ship: Ship,
    view: View,
    at: float,
    wanted: Collection[str] = (),
    overlaps: Sequence[Solid] = (),
    spaces: Mapping[str, Compartment] | None = None,
) -> Drawing:
    """`spaces` are those in no compartment that are drawn. By default, all."""
    # On a wall, a profile shows what lies to starboard, and the others what lies above or ahead.
    cut = at + (-1 if view is PROFILE else 1) * 1e-6 * size_of(ship.hull)

    def areas(named: Sequence[tuple[str, Solid, str]]) -> list[Area]:
        found = ((name, outline_of(solid, view, cut), c) for name, solid, c in named)
        return [Area(name, outline, colour) for name, outline, colour in found if outline]

    hull = light_hull(light_hull(ship.hull), _HULL_FACES)
    spaces = ship.unassigned if spaces is None else spaces
    named = {name: light_room(room.solid) for name, room in ship.compartments.items()}
    rooms = areas([(n, named[n], style.ROOMS[group_of(r)]) for n, r in ship.compartments.items()])
    # To cut a space whole is quicker than to simplify the slivers that it may have.
    named |= {name: space.solid for name, space in spaces.items()}
    unseen = [name for name in wanted if name not in {area.name for area in rooms}]
    shell = outline_of(hull, view, cut)
    solids = [hull, *(map(light_room, ship.superstructure.values()) if view is not PLAN else ())]
    return Drawing(
        view,
        at,
        [ring for solid in solids for ring in _shadow(solid, view)],
        shell.rings if shell else (),
        rooms,
        areas([(name, space.solid, style.NO_ROOM) for name, space in spaces.items()]),
        areas([("", light_room(solid), style.OVERLAP) for solid in overlaps]),
        [Area(n, _rough(named.get(n) or ship.compartment(n).solid, view), "") for n in unseen],
    )


@lru_cache(maxsize=4096)
def outline_of(solid: Solid, view: View, at: float) -> Outline | None:
    low, high = solid.bounds[:, view.axis]
    loops = solid.outline(Plane(np.eye(3)[view.axis], at)) if low < at < high else []
    rings = [_thinned(view.flat(loop), size_of(solid)) for loop in loops]
    rings = [ring for ring in rings if len(ring) > 2]
    return Outline(rings, _space_for_words(rings)) if rings else None


def under(outline: Outline, drawing: Drawing, surface: Plane) -> list[Floats]:
    """The part of an outline that lies below a liquid's surface."""
    view, normal = drawing.view, np.array(surface.normal)
    slope, level = view.flat(normal), surface.offset - normal[view.axis] * drawing.at
    found = []
    for ring in outline.rings:
        heights, onward = ring @ slope - level, np.roll(ring, -1, axis=0)
        after = np.roll(heights, -1)
        is_crossed = (heights < 0) != (after < 0)
        share = heights / np.where(is_crossed, heights - after, 1.0)
        corners = np.stack([ring, ring + share[:, None] * (onward - ring)], axis=1)
        found.append(corners[np.column_stack([heights < 0, is_crossed])])
    return [ring for ring in found if len(ring) > 2]


def edges_on(drawing: Drawing, axis: int, at: float, slack: float) -> Floats:
    """The stretches (k, 2, 2) of the rooms' outlines that lie on a flat wall."""
    view = drawing.view
    which, place = (0, view.sense * at) if axis == view.across else (1, at)
    found = [np.empty((0, 2, 2))]
    for ring in (ring for area in drawing.rooms for ring in area.outline.rings):
        is_on = np.abs(ring[:, which] - place) < slack
        if is_on.sum() > 1:
            sides = np.stack([ring, np.roll(ring, -1, axis=0)], axis=1)
            found.append(sides[is_on & np.roll(is_on, -1)])
    return np.concatenate(found)


def _thinned(ring: Floats, size: float) -> Floats:
    line = shapely.linestrings(np.vstack([ring, ring[:1]]))
    return shapely.get_coordinates(shapely.simplify(line, _FINEST * size, preserve_topology=False))[
        :-1
    ]


@lru_cache(maxsize=128)
def _shadow(solid: Solid, view: View) -> list[Floats]:
    turn = np.zeros((3, 4))
    turn[[0, 1, 2], [view.across, view.up, view.axis]] = view.sense, 1.0, 1.0
    rings = manifold_of(solid).transform(turn).project().to_polygons()  # pyright: ignore
    return [_thinned(np.array(ring), size_of(solid)) for ring in rings]


@lru_cache(maxsize=256)
def _rough(solid: Solid, view: View) -> Outline:
    rings = [_thinned(convex_outline(view.flat(solid.vertices)), size_of(solid))]
    return Outline(rings, _space_for_words(rings))


def _space_for_words(rings: Sequence[Floats]) -> tuple[float, float, float, float]:
    """Of a few places inside the rings, the one with the largest cross through it."""
    starts, ends = np.concatenate(rings), np.concatenate([np.roll(r, -1, axis=0) for r in rings])

    def chords(axis: int, at: float) -> Iterator[tuple[float, float]]:
        is_crossed = (starts[:, axis] < at) != (ends[:, axis] < at)
        a, b = starts[is_crossed], ends[is_crossed]
        share = (at - a[:, axis]) / (b[:, axis] - a[:, axis])
        places = np.sort(a[:, 1 - axis] + share * (b[:, 1 - axis] - a[:, 1 - axis])).tolist()
        return zip(places[::2], places[1::2], strict=False)

    low, high = starts.min(axis=0), starts.max(axis=0)
    crosses = [
        ((left + right) / 2, (bottom + top) / 2, right - left, top - bottom)
        for y in low[1] + (high[1] - low[1]) * np.array([0.5, 0.06, 0.94])
        for left, right in chords(1, y)
        for bottom, top in chords(0, (left + right) / 2)
        if bottom <= y <= top
    ]
    best = max(crosses, key=lambda c: round(np.log(c[2] * c[3] + 1e-300), 1), default=None)
    if best and shapely.area(shapely.convex_hull(shapely.multipoints(starts))) < 0.85 * np.prod(
        high - low
    ):
        return best[0], best[1], 0.72 * best[2], 0.72 * best[3]  # its corners are cut off
    return best or (float(low[0]), float(low[1]), 0.0, 0.0)
