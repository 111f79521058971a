"""Editing what the ship file says of the ship as a whole."""

import math
from typing import Any

from ..errors import ShipError
from ..ship import Ship
from ..shipfile.schema import ParticularsTable
from .revision import Revision, checked_name, set_keys

_COUNTS = ("passengers", "damaged_compartments")


def set_particular(revision: Revision, key: str, value: Any) -> None:
    """A key of the ship file, or "frame_spacing". None takes it out."""
    if key == "frame_spacing":
        key, value = "frames", None if value is None else _frames(revision.ship, value)
    elif key == "name":
        value = checked_name(value or "", ())
    elif key in ("rules", "damage_rules"):
        value = value and value.split(", ")
    elif key in _COUNTS and isinstance(value, float) and value.is_integer():
        value = int(value)
    holder = (
        revision.table.setdefault("particulars", {})
        if key in ParticularsTable.model_fields
        else revision.table
    )
    set_keys(holder, **{key: value})


def frame_spacing(ship: Ship) -> float | None:
    """None, unless the frames are evenly spaced with frame 0 at x = 0."""
    spacings = {round(x / number, 9) if number else x or None for number, x in ship.frames.table}
    spacings -= {None}
    return spacings.pop() if len(spacings) == 1 else None


def _frames(ship: Ship, spacing: Any) -> list[list[float]]:
    aft, fore = ship.hull.bounds[:, 0].tolist()
    if isinstance(spacing, str) or not (fore - aft) / 2000 <= spacing <= (fore - aft) / 2:
        raise ShipError(
            f"Give a spacing from {(fore - aft) / 2000:.2g} to {(fore - aft) / 2:.3g} m."
        )
    numbers = math.floor(aft / spacing), math.ceil(fore / spacing)
    return [[number, round(number * spacing, 9)] for number in numbers]
