"""Where the origin that a heading names lies in the ship's own axes."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ...files.tables.account import Account, clipped
from ...files.tables.headings import axis_of
from ...files.tables.mapping import Block, Place
from ..errors import ShipError
from ..ship import Ship

_OURS = ("", "the origin", "the baseline", "the centreline")
_OVERHANG = 0.1  # of the length: how far a stern may reach aft of its perpendicular


def placed_on(ship: Ship | None, block: Block, account: Account) -> Block:
    """Give each column of a block its origin on the ship."""
    places = {
        key: [_placed(place, ship, account) for place in alike]
        for key, alike in _with_axes_shared(block).items()
    }
    return replace(block, places=places)


def _with_axes_shared(block: Block) -> dict[str, Sequence[Place]]:
    """Let an arm, its moment and its extent share an origin or a sign that one of them gives."""
    places = dict(block.places)
    for keys in (("x", "x moment", "x from", "x to"), ("y", "y moment"), ("z", "z moment")):
        single = {key: places[key][0] for key in keys if len(places.get(key, ())) == 1}
        headings = [single[key].heading for key in keys[:2] if key in single]
        origin = next((heading.origin for heading in headings if heading.origin), "")
        towards = next((heading.towards for heading in headings if heading.towards), "")
        if origin == "the fore perpendicular" and not towards and "x" in single:
            cells = (row.cells[single["x"].at] for row in block.rows)
            # Positive figures from the bow must count aft.
            towards = "aft" if sum(cell for cell in cells if isinstance(cell, float)) > 0 else ""
        for key, place in single.items():
            shared = place.heading._replace(origin=origin, towards=towards)
            places[key] = [replace(place, heading=place.heading.over(shared))]
    return places


def _placed(place: Place, ship: Ship | None, account: Account) -> Place:
    """Find where a column counts from. If the ship does not tell, guess at her own origin."""
    origin, axis = place.heading.origin, axis_of(towards=place.column.towards)
    if origin in _OURS or axis == "y":
        return place
    zero = _coordinate_of(origin, ship)
    if zero is None and place.is_stated:
        raise ShipError(
            f'"{place.text}" counts from {origin}, and the ship does not place that on her axes. '
            'State her perpendiculars or frames, or give the column "from the origin".'
        )
    if zero is None:
        account.assume("weights.origin-unknown", heading=clipped(place.text), origin=origin)
        return replace(place, heading=place.heading._replace(origin="the origin"))
    if axis == "x" and not place.is_stated and (zero or (ship and ship.aft_perpendicular)):
        towards = "aft" if place.sign < 0 else "forward"
        account.warn("weights.origin", heading=place.text, towards=towards, origin=origin, x=zero)
    return replace(place, zero=zero)


def _coordinate_of(origin: str, ship: Ship | None) -> float | None:
    """Return the coordinate of the keel, a frame, a perpendicular or midships, if it is known."""
    if ship is None:
        return 0.0 if origin in ("the keel", "the aft perpendicular", "frame 0") else None
    aft, fore = ship.aft_perpendicular, ship.fore_perpendicular
    if origin == "the keel":
        return 0.0 if abs(ship.keel) <= 0.01 else None
    if origin == "midships":
        return (aft + fore) / 2
    if origin == "the fore perpendicular":
        return fore
    if origin.startswith("frame") and ship.frames:
        return ship.frames.x_of(f"#{origin.split()[-1]}")
    is_stated = not math.isclose(aft, ship.hull.bounds[0, 0], abs_tol=1e-9)
    if origin == "the aft perpendicular" and is_stated:
        return aft
    # A bare hull's perpendicular is only its aft end, and most are drawn with the real one at 0.
    is_near_zero = -_OVERHANG * (fore - aft) <= aft <= 1e-3
    return 0.0 if is_near_zero and origin in ("the aft perpendicular", "frame 0") else None
