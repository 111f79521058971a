"""The strips over which one weight is spread, from a CSV or XLSX table."""

from dataclasses import replace
from pathlib import Path

from ...files.notices import notice
from ...files.tables.account import Account
from ...files.tables.choice import Choice, Total
from ...files.tables.confirming import concluded
from ...files.tables.mapping import Block
from ...files.tables.readings import TableReading
from ...files.tables.records import Record, records_of
from ...files.tables.table import table_in
from ..errors import ShipError
from ..ship import Ship
from .headings import ENDS, STRIPS
from .origins import placed_on
from .sums import role_by_name
from .weight_rows import x_of

_AGREE = 0.001  # the share within which strips have their weight's own mass


def strips_in(
    path: Path, ship: Ship, choice: Choice, mass: float
) -> tuple[list[list[float]], TableReading]:
    """Return a weight's strips as rows of x from, x to and mass. Its `mass` is their own total."""
    with table_in(path, STRIPS, choice, ShipError) as table:
        account, strips = table.account, []
        blocks = table.blocks_on(table.only_sheet(), account)
        mapping = [placed_on(ship, _without_totals(block, account), account) for block in blocks]
        mapping = [block for block in mapping if block.rows]
        for block in mapping:
            table.name_columns(block, account)
            for record in records_of(block):
                aft, fore = (x_of(record, end, ship.frames) for end in ENDS)
                load = record.number("mass")
                strips.append(
                    [aft, fore, -abs(load) if record.row.line in block.deducted else load]
                )
        total = sum(strip[2] for strip in strips)
        cog = choice.total.cog if choice.total else None
        if cog and total:  # strips have only an x to test
            cog = [sum(load * (aft + fore) / 2 for aft, fore, load in strips) / total, *cog[1:]]
        contents = notice("weights.strips", count=len(strips), mass=total)
        is_borne_out = abs(total - mass) <= _AGREE * abs(mass)
        reading = concluded(path.name, mapping, account, contents, Total(total, cog), is_borne_out)
    return strips, reading


def _without_totals(block: Block, account: Account) -> Block:
    """Leave out the rows that are named as totals, unless the user has stated the rows."""
    sheet, choice, strips, totals = block.sheet, account.choice, [], []
    for row in block.rows:
        is_total = choice.rows is None and role_by_name(row.text) == "total"
        (totals if is_total else strips).append(row)
    account.take(sheet, strips, "strip")
    account.take(sheet, totals, "sum")
    if totals:
        account.guess("weights.sums-left-out", rows=[Record(row, block).cited for row in totals])
    deducted = frozenset(row.line for row in strips if choice.deducts(sheet.name, row.line))
    return replace(block, rows=strips, deducted=deducted)
