"""Which damages are mirror images of each other, so that the runner need solve only one.

All that enters the calculation must be mirrored. `FIELDS` says how each field is compared, and
whatever states a field that is not there has no image.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ...geometry.mesh import size_of
from ...models import Compartment, DamageCase, Loading, Opening, Ship, Tank
from ...models.afloat.assembly import buoyancy_of
from ...models.afloat.tank_liquids import tank_liquids
from ...models.arrangement.critical_point import CriticalPoint
from ...models.arrangement.opening import SEA
from ...models.basis.symmetry import (
    EXACT,
    ROOM_FIELDS,
    Fields,
    are_mirrored,
    centreline_of,
    is_symmetric_line,
    twin_rooms,
)
from ...models.loadings.loading import as_one_weight
from ...solver.body import Liquid
from ..stability.downflooding import leaks
from ..states.scenario import RuledCase

FIELDS: Mapping[type, Fields] = {
    Ship: Fields(
        mirrored="hull compartments openings critical_points bulkhead_deck stated_deck_edge",
        # These have no side, or no damage reads them. Rules on the wind's heel take no image.
        irrelevant="name aft_perpendicular fore_perpendicular water_density loadings damage_cases "
        "pumps stated_keel downflooding downflooding_by_trim particulars launch side_launch "
        "docking inclining subdivision superstructure windage wind_shapes wells added_deck "
        "shell_factor frames marks fluids lightship faulty_loadings strength_limits booklet "
        "provenance",
    ),
    Compartment: ROOM_FIELDS,
    Opening: Fields(
        same="kind area discharge height closed collapse_head is_duct is_sluice_valve",
        mirrored="position rim connects",
        irrelevant="name",
    ),
    CriticalPoint: Fields(same="kind", mirrored="points serves", irrelevant="name"),
    Loading: Fields(
        mirrored="weights tanks bulk icing",
        irrelevant="name windage inputs rules where in_ballast is_whole doubts",
    ),
    Tank: Fields(  # the solver is given its `Liquid`
        mirrored="compartment fill density free_surface fsm contents justified"
    ),
    Liquid: Fields(
        same="is_floodwater is_internal",
        mirrored="name hold space volume density frozen nominally_full rule_moment",
    ),
    DamageCase: Fields(mirrored="compartments sealed breaches actions extent", irrelevant="name"),
    RuledCase: Fields(
        same="least_s",
        mirrored="compartments sealed breaches actions extent",
        irrelevant="name kind",
    ),
}


class _View(NamedTuple):
    """The ship as she is built, or as a mirror on her centreline shows her."""

    centreline: float
    sign: float
    names: Mapping[str, str]
    """What each room that has a twin is called in it."""

    def points(self, points: Any) -> frozenset[object]:
        rows = np.reshape(points, (-1, 3)).tolist()
        return frozenset((x, round(self.sign * (y - self.centreline), 9), z) for x, y, z in rows)

    def rooms(self, names: Iterable[str]) -> frozenset[str | None]:
        return frozenset(map(self.names.get, names))

    def opening(self, way: Opening) -> object:
        places = self.points(way.position), self.points(way.rim), self.rooms(way.connects or ())
        return FIELDS[Opening].likeness(way), places

    def critical_points(self, ship: Ship) -> set[object]:
        return {
            (FIELDS[CriticalPoint].likeness(critical), point, self.rooms(critical.serves))
            for critical in ship.critical_points or ()
            for point in self.points(critical.points)
        }


def mirror_images(
    ship: Ship,
    loadings: Iterable[Loading],
    cases: Sequence[DamageCase],
    is_progressive: bool = False,
) -> dict[int, int]:
    """Map the index of a case to that of one which floods just as it does, to the other side.

    The hull, the loadings, each flooded room and the openings that then leak must all be mirror
    images. A case that is its own image maps to itself.
    """
    twins = _twins_if_symmetric(ship, is_progressive)
    if not (twins and all(_is_loaded_evenly(ship, loading, twins) for loading in loadings)):
        return {}
    built, seen = _views(ship, twins)
    mirrored = set(map(seen.opening, ship.openings.values()))
    unmatched = {way.name for way in ship.openings.values() if built.opening(way) not in mirrored}

    def leaks_unevenly(rooms: Sequence[str]) -> bool:
        """Tell whether an opening with no image leaks. The others leak just as their images do."""
        return bool(unmatched) and any(way.name in unmatched for way in leaks(ship, rooms))

    plain = {n: case for n, case in enumerate(cases) if _is_only_its_rooms(ship, case)}
    indices, images = {tuple(sorted(case.rooms)): n for n, case in plain.items()}, {}
    for rooms, index in indices.items():
        if not all(name in twins for name in rooms):
            continue
        image = tuple(sorted(twins[name] for name in rooms))
        if image > rooms or image not in indices:
            continue
        are_judged_alike = _as_judged(cases[index]) == _as_judged(cases[indices[image]])
        if are_judged_alike and not (leaks_unevenly(rooms) or leaks_unevenly(image)):
            images[index] = indices[image]
    return images


def _views(ship: Ship, twins: Mapping[str, str]) -> tuple[_View, _View]:
    """Return the view as built, and that in the mirror."""
    centreline, names = centreline_of(ship), {SEA: SEA, **twins}
    return _View(centreline, 1.0, {name: name for name in names}), _View(centreline, -1.0, names)


@lru_cache(maxsize=8)
def _twins_if_symmetric(ship: Ship, is_progressive: bool) -> Mapping[str, str]:
    """Return each room's twin, or nothing unless the hull and its fittings are symmetric.

    Where water can spread, every room and every way for it must have a twin. So must a ro-ro
    space always, since even a dry one is a barrier to water on deck.
    """
    hull, centreline = buoyancy_of(ship), centreline_of(ship)
    if not (FIELDS[Ship].are_all_of(ship) and are_mirrored(hull, hull, centreline)):
        return {}
    if not is_symmetric_line(ship.deck_edge, centreline):
        return {}
    twins = twin_rooms(ship)
    spreads = is_progressive or any(opening.is_duct for opening in ship.openings.values())
    single = [room for name, room in ship.compartments.items() if name not in twins]
    if any(spreads or room.use == "ro-ro" for room in single):
        return {}
    ways = [
        way for way in ship.openings.values() if spreads and (way.collapse_head or not way.closed)
    ]
    as_built, mirrored = (
        (view.critical_points(ship), Counter(map(view.opening, ways)))
        for view in _views(ship, twins)
    )
    return twins if as_built == mirrored else {}


def _is_loaded_evenly(ship: Ship, loading: Loading, twins: Mapping[str, str]) -> bool:
    """Tell whether the weights and the liquids that the solver is given are their own image."""
    centreline = centreline_of(ship)
    is_known = all(FIELDS[Tank].are_all_of(tank) for tank in loading.tanks)
    if loading.icing or not (is_known and FIELDS[Loading].are_all_of(loading)):
        return False
    if abs(as_one_weight(loading).cog[1] - centreline) >= EXACT * size_of(ship.hull):
        return False
    liquids = [liquid for liquid in tank_liquids(ship, loading) if any(_amounts(liquid)[:2])]

    # A breach empties a room by its name, so a liquid's image must lie in its room's twin.
    by_room: dict[str | None, list[Liquid]] = {}
    for liquid in liquids:
        room = liquid.hold or liquid.name
        by_room.setdefault(room if room in twins else None, []).append(liquid)

    def is_image(liquid: Liquid, other: Liquid) -> bool:
        amounts = zip(_amounts(liquid), _amounts(other), strict=True)
        return (
            FIELDS[Liquid].likeness(liquid) == FIELDS[Liquid].likeness(other)
            and all(math.isclose(first, second, rel_tol=1e-9) for first, second in amounts)
            and are_mirrored(liquid.space, other.space, centreline)
        )

    def has_image(liquid: Liquid) -> bool:
        in_twin = by_room.get(twins.get(liquid.hold or liquid.name), ())
        return any(is_image(liquid, other) for other in in_twin)

    return all(map(has_image, liquids))


def _amounts(liquid: Liquid) -> tuple[float, ...]:
    """Return a liquid's volume and rule moment, and then the rest that its space does not fix."""
    ways_held = map(bool, (liquid.frozen, liquid.nominally_full, liquid.hold))
    return liquid.volume, liquid.rule_moment, liquid.density, *ways_held


def _is_only_its_rooms(ship: Ship, case: DamageCase) -> bool:
    """Tell whether a case just opens rooms to the sea, with no hole, action or trapped air."""
    fields = FIELDS.get(type(case))
    if not (fields and fields.are_all_of(case)) or case.sealed or case.breaches or case.actions:
        return False
    return bool(case.extent) or not any(ship.compartment(name).is_airtight for name in case.rooms)


def _as_judged(case: DamageCase) -> tuple[object, ...]:
    """Return what a verdict reads of a case beside its rooms. Of its box, that is the ends."""
    return FIELDS[type(case)].likeness(case), tuple(case.extent or ())[:2]
