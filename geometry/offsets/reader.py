"""A hull from a table of offsets, with the record of how the table was read."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...files.errors import MeshError
from ...files.limits import MOST_TEXT_BYTES
from ...files.notices import notice
from ...files.reading import decoded
from ...files.tables.account import NOT_READ, Account
from ...files.tables.choice import rows_text
from ...files.tables.readings import TableReading
from ...files.tables.sheets import Sheet, sheets_of
from ..drawing import Drawing, Source
from ..import_options import ImportOptions
from ..lofting.fairing import loft_sections
from . import freeship
from .applying import loft_of
from .guessing import Proposal, hulls_among, proposed
from .lines import lofted
from .mapping import Table
from .sections import sections_of

_COARSE = 0.05  # of the volume


def read_offsets(source: Source) -> Drawing:
    """Read a table of offsets. The drawing's `reading` holds whatever was guessed."""
    if len(source.data) > MOST_TEXT_BYTES:
        raise MeshError(
            "It is far too large for a table of offsets. Check that it is the right file."
        )
    text = "" if source.data.startswith(b"PK") else decoded(source.data)
    options, account, unit, reading = source.options, Account(()), None, None
    is_export = freeship.is_table(text) or freeship.is_curves(text)
    if is_export and options.table_keys:
        raise MeshError(f"It is read as it was exported. Leave out `{options.table_keys[0]}`.")
    if freeship.is_table(text):
        loft = lofted(freeship.table_in(text, account), account)
    elif is_export:
        sections, unit = freeship.sections_in(text, account)
        loft = loft_sections(sections_of(np.concatenate(sections)))
    else:
        account = Account(sheets_of(source.data, source.path.name), options.choice)
        sheets, *other_hulls = hulls_among(account.sheets, options)
        if other_hulls:
            account.guess("offsets.several-hulls", sheet=sheets[0].name)
        proposal = proposed(sheets, options, account)
        tables, scale, parts, unit = proposal
        loft = loft_of(tables, scale, parts, options.stretch or (1, 1, 1), account)
        reading = _reading(source, proposal, account)
    if loft.open_share > _COARSE:
        account.warn("offsets.coarse", share=100 * loft.open_share)
    else:
        account.say("offsets.faired", share=100 * loft.open_share)
    notes = (*account.warnings, *loft.drawing.notes)
    return replace(loft.drawing, unit=unit, notes=notes, told=tuple(account.notes), reading=reading)


def _reading(source: Source, proposal: Proposal, account: Account) -> TableReading:
    for table in proposal.tables:
        _record_parts(table, account)
    account.close()
    keys = _keys(proposal, source.options, account)
    status = "confirmed" if source.options.table_keys else "plain"
    if account.guesses:
        status = "unconfirmed"
    guesses, sheets = tuple(account.guesses), account.sheets_read()
    # The summary gets the hull's size once that is placed and closed.
    return TableReading(source.path.name, status, notice("offsets.read"), guesses, sheets, keys)


def _record_parts(table: Table, account: Account) -> None:
    for series in (series for series in table.series if series.spots):
        sheet, first = table.sheet, series.spots[0]
        if series.place.startswith("column"):
            account.name_column(sheet, first.column, str(series.meaning))
        else:
            account.take(sheet, [first.row], str(series.meaning))
    stations = table.series[0]
    if stations.place.startswith("row") and stations.spots:
        for column in range(stations.spots[-1].column + 1):
            is_heading = column < stations.spots[0].column
            account.name_column(table.sheet, column, "header" if is_heading else "station")
    elif not table.is_points:
        account.take(table.sheet, (spot.row for spot in stations.spots), "station")


def _keys(proposal: Proposal, options: ImportOptions, account: Account) -> dict[str, Any]:
    """Return the keys of a ship file that state the whole mapping."""
    tables, scale, _, _ = proposal
    sheets = Counter(table.sheet for table in tables)
    keys: dict[str, Any] = {}
    if tables[0].sheet.name:
        keys["sheet"] = ", ".join(sheet.name for sheet in sheets)
    rows = [(table.sheet, row.line) for table in tables for row in table.rows]
    keys["rows"] = _rows_text(sheets, rows)
    parts = {
        (sheet, row.line): account.part_of(sheet, row) for sheet in sheets for row in sheet.rows
    }
    if skipped := [row for row, part in parts.items() if part in (NOT_READ, "skipped")]:
        keys["skip_rows"] = _rows_text(sheets, skipped)
    keys["columns"] = {}
    for table in tables:
        for series in table.series:
            name = f"{table.sheet.name}!{series.place}" if len(sheets) > 1 else series.place
            if sheets[table.sheet] > 1 and series.place.startswith("column"):
                name += f" from row {table.rows[0].line}"
            keys["columns"][name] = str(series.meaning)
    if options.units:
        keys["units"] = options.units
    unit = 1.0 if options.units else scale.unit
    keys["multipliers"] = [float(f"{scale.multipliers[axis] * unit:.12g}") for axis in "xyz"]
    return keys


def _rows_text(sheets: Collection[Sheet], rows: Sequence[tuple[Sheet, int]]) -> str:
    texts = (
        rows_text((line for on, line in rows if on is sheet), sheet.name if len(sheets) > 1 else "")
        for sheet in sheets
    )
    return ", ".join(filter(None, texts))
