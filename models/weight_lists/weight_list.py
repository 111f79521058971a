"""A list of weights from a CSV or XLSX table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

from ...files.notices import notice
from ...files.tables.choice import Choice, Total
from ...files.tables.confirming import concluded
from ...files.tables.mapping import Block
from ...files.tables.readings import TableReading
from ...files.tables.table import Table, table_in
from ..arrangement.frames import Frames
from ..errors import ShipError, checked_point
from ..loadings.loading import Weight
from ..ship import Ship
from .guessing_columns import name_doubtful_cells, with_columns_settled
from .guessing_rows import with_rows_settled
from .guessing_sheets import name_differences, sheets_to_add
from .headings import WEIGHTS
from .origins import placed_on
from .weight_rows import weights_of


def read_weights(
    path: str | PathLike[str],
    ship: Ship | None = None,
    *,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    rows: str | None = None,
    skip_rows: str | None = None,
    deduct_rows: str | None = None,
    total: float | tuple[float, Sequence[float]] | None = None,
) -> list[Weight]:
    """Read a list of weights from a table. docs/weight-lists.md has its columns.

    A reading that rests on a guess gives one warning, and no verdict on its weights is complete
    until it is confirmed: by the list's own total, by `total`, or by stating what was guessed.

    Args:
        path: A CSV or XLSX file with the columns name, mass, x, y and z, or LCG, TCG and VCG. They
            are in tonnes and metres, unless the table gives its units. Without y it is zero.
        ship: Needed if an x is given as a frame, such as "#28", or from midships.
        sheet: Of a workbook. Give several with commas between, or all as "*", to add them.
        columns: What any of its headings mean, such as {"Gew.": "mass (kg)", "Qty": "skip"}.
        rows: The rows that are weights, as a spreadsheet numbers them, such as "5-40".
        skip_rows: The rows to leave out.
        deduct_rows: The rows whose weights are taken off, or "none".
        total: What it must add up to, in tonnes, or that and its centre (x, y, z) in metres.

    Returns:
        A `Weight` for each row, to make a `Loading` of.
    """
    stated = None
    if isinstance(total, Sequence):
        stated = Total(total[0], checked_point(total[1], "The centre of the total"))
    elif total is not None:
        stated = Total(total)
    choice = Choice(sheet, columns, rows, skip_rows, deduct_rows, stated)
    return weights_in(Path(path), ship, choice)[0]


def weights_in(path: Path, ship: Ship | None, choice: Choice) -> tuple[list[Weight], TableReading]:
    """Return the weights of a list, and how it was read."""
    frames = ship.frames if ship else Frames()
    with table_in(path, WEIGHTS, choice, ShipError) as table:
        mapping, is_borne_out = _proposed(table, ship, frames)
        weights = [each for block in mapping for each in weights_of(block, frames, table.account)]
        if not weights:
            raise ShipError("It lists no weights. Add rows under its header.")
        mass = sum(weight.mass for weight in weights)
        moments = [sum(weight.mass * weight.cog[axis] for weight in weights) for axis in range(3)]
        cog = [moment / mass for moment in moments] if mass else None
        contents = notice("weights.contents", count=len(weights), mass=mass, cog=cog or (0, 0, 0))
        reading = concluded(
            path.name, mapping, table.account, contents, Total(mass, cog), is_borne_out
        )
    if reading.doubt:
        weights = [replace(weight, unconfirmed=reading.doubt) for weight in weights]
    return weights, reading


def _proposed(table: Table, ship: Ship | None, frames: Frames) -> tuple[list[Block], bool]:
    """Guess the mapping of a list. Also tell whether the list's own total bears it out."""
    account = table.account
    blocks = [block for sheet in sheets_to_add(table) for block in table.blocks_on(sheet, account)]
    name_differences(blocks, account)
    blocks = [with_columns_settled(placed_on(ship, block, account), account) for block in blocks]
    mapping, is_borne_out = with_rows_settled(blocks, frames, account)
    for block in mapping:
        table.name_columns(block, account)
        name_doubtful_cells(block, account)
    return mapping, is_borne_out
