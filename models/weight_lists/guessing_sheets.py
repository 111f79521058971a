"""Guess which sheets of a workbook make up one list of weights."""

import re
from collections.abc import Sequence

from ...files.tables.account import Account, quotes
from ...files.tables.mapping import Block
from ...files.tables.notes import OUR_OWN
from ...files.tables.records import records_of
from ...files.tables.sheets import Sheet
from ...files.tables.table import Table
from ...geometry import MetacentreError
from .headings import MASSES
from .sums import TOTALS, role_by_name
from .weight_rows import figure_of

_NO_PART = re.compile(
    r"\b(rev\w*|v\d+|version|old|new|draft|final|copy|backup|option\w*|alt\w*|summary|removed"
    r"|departure|arrival|condition|case|lc|before|after|ashore)\b|\(\d\)",
    re.IGNORECASE,
)


def sheets_to_add(table: Table) -> Sequence[Sheet]:
    """Choose all the sheets if they share no item and may be parts of a whole, else the first."""
    if table.account.choice.sheet or len(table.sheets) < 2:
        return table.sheets
    try:
        items = {sheet: names for sheet in table.sheets if (names := _item_names(table, sheet))}
    except MetacentreError:
        return table.sheets[:1]
    names = [name for names in items.values() for name in names]
    titles = {sheet.name.casefold() for sheet in items}
    are_apart = len({*names}) == len(names) and titles.isdisjoint(names)
    if len(items) < 2 or not are_apart or any(map(_NO_PART.search, titles)):
        return [*items, *table.sheets][:1]
    table.account.assume("weights.sheets-added", sheets=quotes(sheet.name for sheet in items))
    return [*items]


def name_differences(blocks: Sequence[Block], account: Account) -> None:
    """Name a unit, an origin or a sign that one sheet gives, and that may be meant for all."""
    for key in (*MASSES, *"xyz"):
        headings = [(b.sheet.name, b.places[key][0].heading) for b in blocks if key in b.places]
        for trait in ("mass", "length", "origin", "towards"):
            silent = [sheet for sheet, heading in headings if not getattr(heading, trait)]
            for sheet, heading in headings:
                if silent and sheet != silent[0] and getattr(heading, trait) not in OUR_OWN:
                    what = getattr(heading, trait)
                    account.assume("weights.sheets-differ", sheet=sheet, what=what, other=silent[0])


def _item_names(table: Table, sheet: Sheet) -> set[str]:
    blocks = table.blocks_on(sheet, Account(table.account.sheets))
    names = {
        record.text("name").casefold()
        for block in blocks
        for record in records_of(block)
        if any(figure_of(record, key) for key in MASSES)
    }
    return {name for name in names if role_by_name(name) not in TOTALS}
