"""The length, breadth, depth and keel line that the rules rest on: as stated, or as found."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...geometry import Plane
from ...geometry.arrays import Floats
from ...geometry.cutting.sections import section_edges, sections_at
from ..arrangement.deck import along_the_edge
from ..ship import Ship

_KEEL_STATIONS = np.linspace(0.2, 0.8, 25)  # of the length: clear of forefoot and run
_STRAIGHT = 1e-3  # of the length: how far the bottom may stray from a line that is its keel
_LEAST_RAKE = 1e-3  # m in each m


class KeelLine(NamedTuple):
    """The top of the keel, carried on straight to the ship's ends."""

    x: float
    z: float
    slope: float = 0.0
    """Its rise in each metre forward."""

    def at(self, x: float) -> float:
        return self.z + self.slope * (x - self.x)


def midships(ship: Ship) -> float:
    """Return the x midway between the perpendiculars."""
    return (ship.aft_perpendicular + ship.fore_perpendicular) / 2


def lpp_of(ship: Ship) -> float:
    """Return the length between perpendiculars."""
    return ship.fore_perpendicular - ship.aft_perpendicular


def rule_length(ship: Ship) -> float:
    """Return L of Load Lines 3(1), which MARPOL, SOLAS and the IS Code take too.

    It is 96 % of the waterline at 85 % of the depth, or from stem to rudder stock if that is more.
    Unless it is stated, the perpendiculars stand for the stem and the stock.
    """
    return ship.particulars.rule_length or max(0.96 * deep_waterline_length(ship), lpp_of(ship))


def least_rule_length(ship: Ship) -> float:
    """Return the least that L can be, for a rule under which a shorter ship fares worse."""
    if ship.particulars.rule_length:
        return ship.particulars.rule_length
    waterline = deep_waterline_length(ship)
    # The stem and the stock lie on that waterline, so perpendiculars beyond it are not theirs.
    return rule_length(ship) if lpp_of(ship) <= 1.001 * waterline else 0.96 * waterline


def greatest_rule_length(ship: Ship) -> float:
    """Return the most that L can be, for a rule under which a longer ship fares worse."""
    # The rudder stock may stand at the very end of that waterline.
    found = max(rule_length(ship), deep_waterline_length(ship))
    return ship.particulars.rule_length or round(found, 6)


def fore_end_of_length(ship: Ship) -> float:
    """Return the x of the fore perpendicular, but no further forward than the stem of L."""
    return min(ship.fore_perpendicular, _deep_waterline_ends(ship)[1])


def deep_waterline_length(ship: Ship) -> float:
    """Return the length of the waterline at 85 % of the least moulded depth."""
    aft, fore = _deep_waterline_ends(ship)
    return fore - aft


@lru_cache(maxsize=16)
def _deep_waterline_ends(ship: Ship) -> tuple[float, float]:
    depth = ship.particulars.moulded_depth or float(ship.deck_edge[:, 2].min()) - ship.keel
    loops = ship.hull.outline(Plane.horizontal(ship.keel + 0.85 * depth))
    if not loops:
        return ship.aft_perpendicular, ship.fore_perpendicular
    xs = np.concatenate(loops)[:, 0]
    return float(xs.min()), float(xs.max())


def moulded_breadth(ship: Ship) -> float:
    """Return B of Load Lines 3(4): the greatest breadth amidships, at any height."""
    return ship.particulars.moulded_breadth or breadth_amidships(ship)


@lru_cache(maxsize=16)
def breadth_amidships(ship: Ship) -> float:
    """Return the breadth of the midship section, or of the whole hull if there is none."""
    section = section_edges(ship.hull, midships(ship))
    return float(np.ptp(section[..., 0] if len(section) else ship.hull.bounds[:, 1]))


def moulded_depth(ship: Ship) -> float:
    """Return D of Load Lines 3(5): from the keel to the deck's edge, amidships."""
    return ship.particulars.moulded_depth or depth_amidships(ship)


@lru_cache(maxsize=16)
def depth_amidships(ship: Ship) -> float:
    """Return the height over the keel line of the deck's edge, where that is nearest amidships."""
    tolerance, x = lpp_of(ship) / 200, midships(ship)
    edge = along_the_edge(ship.deck_edge, tolerance)
    distances = np.abs(edge[:, 0] - x)
    return float(edge[distances <= distances.min() + tolerance, 2].min()) - keel_line(ship).at(x)


@lru_cache(maxsize=16)
def keel_line(ship: Ship) -> KeelLine:
    """Return the keel line of SOLAS II-1/2.23. It is level unless a rake is stated or found."""
    x, length = midships(ship), lpp_of(ship)
    if ship.particulars.keel_line:
        aft, fore = ship.particulars.keel_line
        return KeelLine(x, (aft + fore) / 2, (fore - aft) / length)
    xs, zs = bottom_profile(ship, ship.aft_perpendicular + length * _KEEL_STATIONS)
    if len(xs) < len(_KEEL_STATIONS) / 2:
        return KeelLine(x, ship.keel)
    # Medians, so that a sump, a skeg or a fin does not tilt the line.
    slope = float(np.median(np.diff(zs) / np.diff(xs)))
    z = float(np.median(zs - slope * (xs - x)))
    is_straight = np.median(np.abs(zs - z - slope * (xs - x))) < _STRAIGHT * length
    if is_straight and abs(slope) >= _LEAST_RAKE:
        return KeelLine(x, z, slope)
    return KeelLine(x, ship.keel)


def rise_of_bottom(ship: Ship) -> float:
    """Return how far the bottom lies above the keel line at the most, clear of forefoot and run."""
    xs, zs = bottom_profile(ship, ship.aft_perpendicular + lpp_of(ship) * _KEEL_STATIONS)
    return max((z - keel_line(ship).at(x) for x, z in zip(xs, zs, strict=True)), default=0.0)


def bottom_profile(ship: Ship, stations: Floats) -> tuple[Floats, Floats]:
    """Return those of some rising stations that cut the hull, and its least z at each."""
    sections = dict(zip(stations.tolist(), sections_at(ship.hull, stations), strict=True))
    lowest = {x: float(edges[..., 1].min()) for x, edges in sections.items() if len(edges)}
    return np.array(list(lowest)), np.array(list(lowest.values()))
