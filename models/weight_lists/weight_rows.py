"""The plain reader of weights. It applies a mapping, and guesses nothing."""

import re
from functools import lru_cache

from ...files.notices import notice
from ...files.tables.account import Account, quoted
from ...files.tables.headings import FRAMES, remark_of, words_of
from ...files.tables.mapping import Block
from ...files.tables.records import Record, records_of, side_in
from ...files.units import TONNES_PER_UNIT
from ...geometry import MetacentreError
from ..arrangement.frames import FRAME, Frames
from ..errors import ShipError
from ..loadings.distribution import checked_extent
from ..loadings.loading import Weight
from .headings import ENDS, MASSES

BOTH_SIDES = re.compile(r"\b(p (and )?s|s p|both( sides)?|port (and )?(stbd|starboard))\b")
_COUNTED = ("", "pcs", "pc", "ea", "each", "no", "off", "set", "sets", "szt", "kpl", "stk", "stuck")
_MOST_WARNINGS = 20


def weights_of(block: Block, frames: Frames, account: Account) -> list[Weight]:
    """Return a weight for each row of a block. One with a faulty extent is a point load."""
    weights = []
    for record in records_of(block):
        name, mass = record.text("name") or f"row {record.row.line}", mass_of(record)
        is_placed = mass or has_centre(record)
        cog = centre_of(record, mass, frames) if is_placed else (0.0, 0.0, 0.0)
        try:
            extent = _extent_of(record, name, cog[0], frames)
        except MetacentreError as error:
            extent = None
            if len(account.warnings) < _MOST_WARNINGS:
                account.warn("weights.point-load", row=record.cited, cause=error.notices)
        if record.row.line in block.deducted:
            mass = -abs(mass)
        group = record.text("group") or None
        weights.append(Weight(name, mass, cog, figure_of(record, "fsm") or 0.0, group, extent))
    return weights


def mass_of(record: Record) -> float:
    """Return the mass of a whole row, or else its quantity times its unit mass."""
    keys = [key for key in MASSES if record.has(key)]
    key = next(filter(record.is_given, keys), keys[0])
    mass = unit_factor(record) * record.number(key)
    if key == "unit mass" and record.text("quantity"):
        return mass * record.number("quantity")
    return mass


def has_centre(record: Record) -> bool:
    """Tell whether a row has a figure for its LCG and for its VCG."""
    cells = (record.text(axis) + record.text(f"{axis} moment") for axis in "xz")
    return all(re.search(r"\d", text) for text in cells)


def centre_of(record: Record, mass: float, frames: Frames) -> tuple[float, float, float]:
    """Return a row's centre in the ship's axes, from its arms or else from its moments."""
    x, y, z = (_arm_of(record, axis, mass, frames) for axis in "xyz")
    return x, on_its_side(record, y), z


def figure_of(record: Record, key: str) -> float | None:
    """Return a figure that a row can do without, or None if its cell holds no number."""
    try:
        return record.number(key) if record.is_given(key) else None
    except MetacentreError:
        return None


def x_of(record: Record, key: str, frames: Frames) -> float:
    """Return the x, in the ship's axes, that a cell gives as a distance or as a frame."""
    place = record.block.places[key][0]
    cell = record.row.cells[place.at]
    if isinstance(cell, str) and FRAME.match(cell):
        return frames.x_of(cell)
    if place.heading.length == FRAMES:
        return frames.x_of(f"#{record.number(key):f}")
    return place.zero + record.number(key)


def on_its_side(record: Record, y: float) -> float:
    """Give y the sign that the row's P or S calls for. With no side it keeps its own."""
    if not (y and record.is_given("side")):
        return y
    word = record.text("side")
    if (side := side_in(word, _is_polish(record.block))) in ("port", "starboard"):
        return abs(y) if side == "port" else -abs(y)
    if BOTH_SIDES.fullmatch(words_of(word)):
        return 0.0
    raise ShipError(f"In {record.where}, y is not 0 and the side is {quoted([word])}. Give P or S.")


def unit_factor(record: Record) -> float:
    """Return the factor on a row's mass, where a column gives each row its own unit."""
    word = record.text("unit")
    if not word or words_of(word) in _COUNTED:
        return 1.0
    unit = remark_of(word).mass
    place = record.block.places[next(filter(record.has, MASSES))][0]
    if unit and unit != "tons" and place.heading.mass in ("", "t", unit):
        return TONNES_PER_UNIT[unit] / place.factor
    if record.has("quantity") and place.heading.mass:  # it is the quantity's, such as m²
        return 1.0
    raise ShipError(
        f"In {record.where}, the unit is {quoted([word])}, which does not fit "
        f"{quoted([place.text])}. Give one unit of mass, in the heading or in that column."
    )


def _arm_of(record: Record, axis: str, mass: float, frames: Frames) -> float:
    moment = f"{axis} moment"
    if mass and record.is_given(moment) and not record.is_given(axis):
        return record.block.places[moment][0].zero + record.number(moment) / mass
    if axis == "y" and not record.text("y"):
        return 0.0
    if not record.has(axis):
        return record.number(moment)
    return x_of(record, axis, frames) if axis == "x" else record.number(axis)


def _extent_of(record: Record, name: str, lcg: float, frames: Frames) -> list[float] | None:
    if all(map(record.is_given, ENDS)):
        ends = [x_of(record, key, frames) for key in ENDS]
        if record.block.places[ENDS[0]][0].sign < 0:
            ends.sort()
    elif any(map(record.is_given, ENDS)):
        raise ShipError(notice("weights.one-end"))
    else:
        half = record.number("extent") / 2 if record.is_given("extent") else 0.0
        ends = [lcg - half, lcg + half]
    return None if ends == [lcg, lcg] else [*checked_extent(name, ends, lcg)]


@lru_cache(maxsize=1)
def _is_polish(block: Block) -> bool:
    """Tell whether the sides are L and P, for lewa and prawa, in which P is starboard."""
    sides = {words_of(record.text("side")) for record in records_of(block)}
    return bool(sides & {"l", "lb"}) or words_of(block.places["side"][0].text) == "burta"
