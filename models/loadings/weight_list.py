"""A list of weights from a CSV or XLSX table."""

from os import PathLike
from pathlib import Path

import numpy as np

from ...files.errors import warn
from ...files.headed_table import LENGTHS, MASSES, Column, Record, read_table
from ...geometry import MetacentreError
from ..arrangement.frames import FRAME, Frames
from ..errors import ShipError
from ..ship import Ship
from .loading import Weight

_COLUMNS = {
    "name": Column(("name", "item", "description"), is_needed=False),
    "mass": Column(("mass", "weight"), MASSES),
    "x": Column(("x", "lcg"), LENGTHS),
    "y": Column(("y", "tcg"), LENGTHS, is_needed=False),
    "z": Column(("z", "vcg", "kg"), LENGTHS),
}
_SUMS = {"total", "totals", "subtotal", "sum", "grand total", "sub total", "displacement"}


def read_weights(path: str | PathLike[str], ship: Ship | None = None) -> list[Weight]:
    """Read a list of weights from a table.

    Args:
        path: A CSV or XLSX file with the columns name, mass, x, y and z, or LCG, TCG and VCG. They
            are in tonnes and metres, unless a heading gives its unit. Without y it is zero.
        ship: One with frames, if any x is given as a frame, such as "#28".

    Returns:
        A `Weight` for each row, to make a `Loading` of.
    """
    path = Path(path)
    records = read_table(path, _COLUMNS)
    weights: list[Weight] = []
    try:
        for record in records:
            if record.is_blank("mass", "x", "y", "z"):  # a heading within the list
                continue
            name, mass = record.text("name"), record.number("mass")
            words = name.casefold().strip(" :.").replace("-", " ")
            if words in _SUMS or words.split()[:1] in (["total"], ["subtotal"]):
                warn(f'{path.name}: row {record.line}, "{name}", is a sum, so it is left out.')
                continue
            if len(weights) > 1 and _is_sum(mass, weights) and not name:
                raise ShipError(
                    f"Row {record.line} has no name, and is the sum of those above. Remove it, or "
                    "name it."
                )
            y = 0.0 if record.is_blank("y") else record.number("y")
            cog = _x_in(record, ship.frames if ship else Frames()), y, record.number("z")
            weights.append(Weight(name or f"row {record.line}", mass, cog))
    except MetacentreError as error:
        raise ShipError(f"{path}: {error}") from None
    if not weights:
        raise ShipError(f"{path} lists no weights. Add rows under its header.")
    for last, weight in enumerate(weights):
        if any(
            _sums_up(weight, weights[first:last]) for first in range(max(last - 60, 0), last - 1)
        ):
            warn(
                f'{path.name}: "{weight.name}" has the mass and centre of the rows above it. If '
                "it is their sum, remove it."
            )
    return weights


def _x_in(record: Record, frames: Frames) -> float:
    return frames.x_of(record.text("x")) if FRAME.match(record.text("x")) else record.number("x")


def _sums_up(total: Weight, weights: list[Weight]) -> bool:
    if not _is_sum(total.mass, weights):
        return False
    centre = sum(weight.mass * np.array(weight.cog) for weight in weights) / total.mass
    return bool(np.abs(centre - np.array(total.cog)).max() < 0.06)


def _is_sum(mass: float, weights: list[Weight]) -> bool:
    return abs(mass - sum(weight.mass for weight in weights)) < 1e-4 * abs(mass)
