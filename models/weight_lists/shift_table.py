"""The shifts of an inclining experiment from a CSV or XLSX table."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path

from ...files.notices import notice
from ...files.tables.account import Account, clipped, quoted, quotes
from ...files.tables.choice import Choice
from ...files.tables.confirming import concluded
from ...files.tables.mapping import HARMLESS, Block, Column, Kind
from ...files.tables.readings import TableReading
from ...files.tables.records import Record, records_of, side_in
from ...files.tables.table import table_in
from ..errors import ShipError
from ..plans.inclining import Shift
from .headings import MASS_NAMES, NOTES

_NAMES = (
    *NOTES,
    ("moment|mean|average|^(?:(?:shift|move|step|weight) )?(?:no|nr|number|id)$", HARMLESS),
    ("^(?:shift|move|step|lp|name|description)$", HARMLESS),
    ("deflections?|pendulums?|readings?|wychylenie|pion|ausschlag|pendel", "deflection"),
    ("(?:shift )?distance(?: moved)?|odleglosc|przesuniecie|abstand|verschiebung", "distance"),
    (f"(?:test )?(?:{MASS_NAMES})(?: moved)?", "mass"),
    ("^(?:side|direction|burta|seite)$", "side"),
    ("ignored?", "ignore"),
)
_SHIFTS = Kind(
    _NAMES,
    {
        "mass": Column(["mass"], is_mass=True),
        "distance": Column(["distance"], is_length=True, towards="starboard"),
        "deflection": Column(["deflection"], is_length=True, towards="starboard", is_numbered=True),
        "side": Column(["side"]),
        "ignore": Column(["ignore"]),
    },
    needed=[["mass"], ["distance"], ["deflection"]],
    figure_tags=("mass", "distance", "deflection", "side"),
)


def read_shifts(
    path: str | PathLike[str],
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    rows: str | None = None,
    skip_rows: str | None = None,
) -> list[Shift]:
    """Read the shifts of an inclining experiment from a table.

    Args:
        path: A CSV or XLSX file with the columns mass, distance, deflection 1, deflection 2 and so
            on, and optionally ignore. They are in tonnes and metres, unless a heading gives its
            unit. A first row that moves nothing holds the readings at the start.
        sheet: Of a workbook. By default, the first that has such a table.
        columns: What any of its headings mean, as for `read_weights`.
        rows: The rows that are shifts, such as "5-12".
        skip_rows: The rows to leave out.

    Returns:
        A `Shift` for each row.
    """
    return shifts_in(Path(path), Choice(sheet, columns, rows, skip_rows))[0]


def shifts_in(path: Path, choice: Choice) -> tuple[list[Shift], TableReading]:
    """Return the shifts of a table, and how it was read."""
    with table_in(path, _SHIFTS, choice, ShipError) as table:
        account, shifts, zeros = table.account, list[Shift](), None
        mapping = [
            _settled(block, account) for block in table.blocks_on(table.only_sheet(), account)
        ]
        for block in mapping:
            table.name_columns(block, account)
            account.take(block.sheet, block.rows, "shift")
            for record in records_of(block):
                pendulums = block.places["deflection"]
                readings = [record.number_at(pendulum, "deflection") for pendulum in pendulums]
                if zeros is None and not _moves_a_weight(record):
                    zeros = readings
                    account.take(block.sheet, [record.row], "start")
                    if any(zeros):
                        account.warn("weights.first-readings-subtracted", row=record.cited)
                    continue
                zeros = zeros or [0.0] * len(readings)
                deflections = tuple(now - zero for now, zero in zip(readings, zeros, strict=False))
                mass, is_ignored = record.number("mass"), record.flag("ignore")
                shifts.append(Shift(mass, _distance(record), deflections, is_ignored))
        reading = concluded(
            path.name, mapping, account, notice("weights.shifts", count=len(shifts))
        )
    return [replace(shift, unconfirmed=reading.doubt) for shift in shifts], reading


def _settled(block: Block, account: Account) -> Block:
    """Number the pendulums: by their own numbers if each has one, or else from the left."""
    pendulums, distance = block.places["deflection"], block.places["distance"][0]
    if all(pendulum.label.isdecimal() for pendulum in pendulums):
        pendulums = sorted(pendulums, key=lambda pendulum: int(pendulum.label))
        if pendulums != block.places["deflection"]:
            account.warn("weights.pendulums-sorted", headings=quotes(p.text for p in pendulums))
    if distance.heading.origin == "the centreline" and not distance.is_stated:
        account.assume("weights.shift-from-centreline", heading=clipped(distance.text))
    numbered = [replace(place, label=str(number)) for number, place in enumerate(pendulums, 1)]
    return replace(block, places={**block.places, "deflection": numbered})


def _moves_a_weight(record: Record) -> bool:
    return all(record.is_given(key) and record.number(key) for key in ("mass", "distance"))


def _distance(record: Record) -> float:
    """Return how far a row moves its weight to starboard."""
    distance = record.number("distance")
    if not record.text("side"):
        return distance
    if (side := side_in(record.text("side"))) not in ("port", "starboard"):
        word = quoted([record.text("side")])
        raise ShipError(f"In {record.where}, the side is {word}. Give P or S.")
    return abs(distance) if side == "starboard" else -abs(distance)
