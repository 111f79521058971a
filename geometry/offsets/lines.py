"""A hull from half-breadths at waterlines, and from lines such as the keel, chine and deck edge."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...files.errors import MeshError
from ...files.tables.account import Account, quotes
from ..arrays import Floats, Mask
from ..lofting.fairing import Loft, loft_grid, loft_sections
from .sections import MOST_LINES

_TOPS, _BOTTOMS = ("deck", "sheer"), ("keel", "rabbet")


class Offsets(NamedTuple):
    """Lengths, with NaN for a blank. Stations and waterlines are in rising order."""

    stations: Floats
    heights: Floats
    breadths: Floats  # by station and waterline
    lines: Mapping[str, Floats]  # by name: y and z at each station


def lofted(offsets: Offsets, account: Account) -> Loft:
    """Fair a hull through the offsets, and warn of any that look wrong or are left out."""
    stations, heights, breadths, _ = offsets
    lines = _usable(offsets.lines, account)
    for values, what, least in (
        (heights, "waterlines", 0 if lines else 2),
        (stations, "stations", 2),
    ):
        if not least <= len(values) <= MOST_LINES or len({*values}) < len(values):
            raise MeshError(
                f"It has {len(values)} {what}, at {len({*values})} places. Give from 2 to "
                f"{MOST_LINES:,}, each at its own."
            )
    breadths = np.nan_to_num(breadths)
    _check_no_blanks_inside(stations, heights, breadths > 0)
    _warn_of_spikes(stations, heights, breadths, account)
    _warn_of_waterlines_over_top(heights, breadths, lines, account)
    counts = {"stations": len(stations), "waterlines": len(heights)}
    if not lines:
        account.say("offsets.grid", **counts)
        return loft_grid(stations, heights, breadths)
    account.say("offsets.grid-and-lines", **counts, lines=quotes(lines))
    sections = [
        np.column_stack([np.full(len(outline), x), outline])
        for at, x in enumerate(stations)
        if len(outline := _outline(heights, breadths[at], {k: v[at] for k, v in lines.items()}))
    ]
    if len(sections) < 2 or not any(section[:, 1].any() for section in sections):
        raise MeshError("Its lines give no hull. Give the heights and half-breadths of each.")
    return loft_sections(sections, is_regular=True)


def _usable(lines: Mapping[str, Floats], account: Account) -> dict[str, Floats]:
    kept = {}
    for name, points in lines.items():
        has_y, has_z = (np.isfinite(column).any() for column in points.T)
        if has_z and (has_y or name in (*_TOPS, *_BOTTOMS)):
            kept[name] = points
            if not has_y and name in _TOPS:
                account.warn("offsets.straight-sides", line=name)
        elif has_y or has_z:
            code = "offsets.line-without-heights" if has_y else "offsets.line-without-breadths"
            account.warn(code, line=name)
    if all(name in kept for name in _TOPS):
        higher = max(_TOPS, key=lambda name: np.nanmean(kept[name][:, 1]))
        account.warn("offsets.higher-line-left-out", line=higher)
        del kept[higher]
    return kept


def _outline(heights: Floats, breadths: Floats, lines: Mapping[str, Floats]) -> Floats:
    """Return as many points for each station. A point that it lacks lies on its neighbour."""
    wet = np.flatnonzero(breadths)
    given = {name: point for name, point in lines.items() if np.isfinite(point[1])}
    if not (len(wet) or given):
        return np.empty((0, 2))
    points = [(breadths[at], heights[at]) for at in wet]
    points += [
        (np.nan_to_num(y), z)
        for name, (y, z) in given.items()
        if np.isfinite(y) or name in _BOTTOMS
    ]
    top = next((given[name] for name in _TOPS if name in given), None)
    floor = min((given[name][1] for name in _BOTTOMS if name in given), default=None)
    if floor is None:
        floor = heights[max(wet[0] - 1, 0)] if len(wet) else min(z for _, z in given.values())
        floor = min([floor, *(z for _, z in points)])
    if top is not None and np.isnan(top[0]):
        points.append((breadths[wet[heights[wet] <= top[1]][-1:]].sum(), top[1]))
    ceiling = top[1] if top is not None else max(z for _, z in points)
    chines = [tuple(point) for name, point in given.items() if name not in _TOPS]
    inside = sorted((z, y) for y, z in points if floor - 1e-9 <= z <= ceiling + 1e-9)
    outline = [(0.0, floor)]
    for z, y in inside:
        # A point that is given twice is a corner.
        outline += [(y, z)] * (2 if (y, z) in chines or not len(heights) else 1)
    count = 1 + len(heights) + 2 * len(lines)
    under = np.searchsorted(heights, inside[0][0] - 1e-9 if inside else floor) if len(wet) else 0
    under = max(under, wet[0] if len(wet) else 0) + 2 * sum(
        name not in given for name in lines if name not in _TOPS
    )
    under = min(int(under), count - len(outline))
    return np.pad(np.array(outline), ((under, count - len(outline) - under), (0, 0)), "edge")


def _warn_of_waterlines_over_top(
    heights: Floats, breadths: Floats, lines: Mapping[str, Floats], account: Account
) -> None:
    for name in (name for name in _TOPS if name in lines):
        lost = heights[(heights > np.nanmax(lines[name][:, 1]) + 1e-9) & breadths.any(axis=0)]
        if len(lost):
            account.warn("offsets.waterlines-over-top", z=lost[0], line=name)


def _warn_of_spikes(stations: Floats, heights: Floats, breadths: Floats, account: Account) -> None:
    """Warn of a half-breadth unlike its neighbours, such as a slipped decimal point makes."""
    inner = breadths[1:-1, 1:-1]
    around = np.array(
        [breadths[:-2, 1:-1], breadths[2:, 1:-1], breadths[1:-1, :-2], breadths[1:-1, 2:]]
    )
    is_odd = (inner < 0.5 * around.min(axis=0)) | (
        (inner > 2 * around.max(axis=0)) & around.all(axis=0)
    )
    for row, column in np.argwhere(is_odd)[:3] + 1:
        account.warn(
            "offsets.spike", x=stations[row], z=heights[column], half_breadth=breadths[row, column]
        )


def _check_no_blanks_inside(stations: Floats, heights: Floats, filled: Mask) -> None:
    around = filled[:-2, 1:-1] & filled[2:, 1:-1] & filled[1:-1, :-2] & filled[1:-1, 2:]
    for row, column in np.argwhere(around & ~filled[1:-1, 1:-1])[:1] + 1:
        raise MeshError(
            f"The half-breadth at x = {stations[row]:g}, z = {heights[column]:g} is blank or zero, "
            "although the hull lies all round it. Fill it in."
        )
