"""Which openings let water into the part of the ship that is dry."""

import math
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ...files.notices import Notice, notice
from ...geometry import Plane
from ...models import Opening, Ship
from ...models.arrangement.downflooding_table import angle_by_trim
from ...models.arrangement.opening import SEA

_LARGE_TRIM = 0.005  # of the length


class Openings:
    """Some openings, with all their points in one array, so that many cost little more than one."""

    def __init__(self, openings: Iterable[Opening]) -> None:
        self.all = list(openings)
        points = [opening.points for opening in self.all]
        self.points = np.concatenate([np.empty((0, 3)), *points])
        self._owners = np.repeat(np.arange(len(points)), [*map(len, points)])

    def lowest_height(self, sea: Plane) -> float:
        """Return the height of the lowest of them over the sea."""
        return float(sea.height(self.points).min()) if self.all else math.inf

    def lowest(self, sea: Plane) -> Opening:
        return self.all[self._owners[sea.height(self.points).argmin()]]

    def under(self, sea: Plane, depth: float = 0.0) -> list[Opening]:
        """Return those that lie more than this deep under the sea."""
        owners = self._owners[sea.height(self.points) < -depth].tolist() if self.all else []
        return [self.all[index] for index in dict.fromkeys(owners)]


def leaks(ship: Ship, flooded: Collection[str]) -> list[Opening]:
    """Return the openings that have water on one side and none on the other once they go under."""
    return leaking(ship, frozenset(flooded), frozenset()).all


@lru_cache(maxsize=32)  # each stage of a damage, and each KG of a search, asks again
def leaking(ship: Ship, flooded: frozenset[str], followed: frozenset[str]) -> Openings:
    """Return the same as `leaks`, less the openings that are `followed`."""
    wet, ways = flooded | {SEA}, []
    for opening in _not_shut(ship):
        if ends := opening.connects:
            would_leak = (ends[0] in wet) != (ends[1] in wet)
        else:
            would_leak = opening.kind != "internal"
        if would_leak and opening.name not in followed:
            ways.append(opening)
    return Openings(ways)


@lru_cache(maxsize=32)
def flooding_points(leaks: Openings, also: tuple[Opening, ...] = ()) -> Openings:
    """Return those of the leaks that end a curve when they go under, and `also` some others."""
    return Openings([*(leak for leak in leaks.all if leak.kind != "weathertight"), *also])


@lru_cache(maxsize=8)
def _not_shut(ship: Ship) -> list[Opening]:
    return [
        way for way in ship.openings.values() if not way.closed or way.collapse_head is not None
    ]


def weathertight_to_the_sea(ship: Ship) -> list[Opening]:
    """Return the outer openings that are only weathertight, shut or not (46 CFR 170.055(i))."""
    return [
        replace(opening, closed=False)
        for opening in ship.openings.values()
        if opening.kind == "weathertight" and SEA in (opening.connects or [SEA])
    ]


def clearance(opening: Opening, sea: Plane) -> float:
    """Return the height of an opening's lowest point over the sea."""
    return float(sea.height(opening.points).min())


def has_openings(ship: Ship) -> bool:
    """Tell whether the user has said where the sea could get into the intact ship."""
    return bool(leaks(ship, ()))


def states_angle(ship: Ship) -> bool:
    """Tell whether the ship states a downflooding angle, in any form."""
    return bool(ship.downflooding or ship.downflooding_by_trim)


def damaged_opening_omissions(ship: Ship) -> Iterator[Notice]:
    """Say where the openings do not tell how water gets into the damaged ship, or through her."""
    if states_angle(ship):  # It stands for openings that are not listed, whatever others are.
        yield notice("verdict.downflooding-of-intact-ship")
    elif not has_openings(ship):
        yield notice("verdict.no-openings")
    inner = (opening for opening in ship.openings.values() if opening.kind == "internal")
    if names := [opening.name for opening in inner if not (opening.connects or opening.closed)]:
        yield notice("verdict.openings-join-nothing", openings=names)


def stated_angle(ship: Ship, draught: float, trim: float) -> float:
    """Return the least downflooding angle that the ship states for this waterline."""
    angles = []
    if ship.downflooding:
        draughts, by_draught = zip(*ship.downflooding, strict=True)
        angles.append(float(np.interp(draught, draughts, by_draught)))
    if ship.downflooding_by_trim:
        angles.append(angle_by_trim(ship.downflooding_by_trim, draught, trim).angle)
    return min(angles)


def table_omissions(ship: Ship, draught: float, trim: float) -> Iterator[Notice]:
    """Say where a table of downflooding angles does not reach this waterline."""
    by_trim = ship.downflooding_by_trim
    if by_trim and not angle_by_trim(by_trim, draught, trim).is_covered:
        yield notice("ship.downflooding-beyond-table")
    if len(ship.downflooding) > 1:
        if draught > ship.downflooding[-1][0] + 1e-3:
            yield notice("verdict.downflooding-table-too-short")
        large_trim = _LARGE_TRIM * (ship.fore_perpendicular - ship.aft_perpendicular)
        if abs(trim) > large_trim + 1e-3 and not by_trim:
            yield notice("ship.downflooding-without-trim", trim=large_trim)
