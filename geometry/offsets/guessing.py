"""The guesser, which proposes a mapping for whatever the user has not stated."""

from collections.abc import Sequence
from typing import NamedTuple

from ...files.errors import MeshError, MetacentreError
from ...files.tables.account import Account, quoted, quotes
from ...files.tables.choice import Choice
from ...files.tables.sheets import Row, Sheet, named_sheets
from ..import_options import ImportOptions
from . import conventions
from .applying import DisagreementError, joined_grid
from .blocks import grids_on
from .directions import guess_directions, warn_of_directions
from .grid import with_meanings
from .labels import SHIPWRIGHTS, measure_of
from .mapping import Scale, StatedColumns, Table, X
from .points import points_on
from .scales import ScaleGuesser
from .titles import Titles, gives_figures


class Proposal(NamedTuple):
    """A whole mapping, as the plain reader takes it."""

    tables: list[Table]
    scale: Scale
    parts: int
    """The parts of an inch in a figure such as 3-11-2."""
    declared_unit: float | None


def hulls_among(every_sheet: Sequence[Sheet], options: ImportOptions) -> list[list[Sheet]]:
    """Return the sheets of each hull, the open one first. Grids that agree are one hull."""
    if options.sheet:
        return [named_sheets(every_sheet, options.sheet)]
    if len(every_sheet) < 2:
        return [list(every_sheet)]
    tables = {sheet: tables for sheet in every_sheet if (tables := _offsets_on(sheet))}
    sheets = [sheet for sheet in tables if not sheet.is_hidden] or list(tables) or [every_sheet[0]]
    every_table = [table for sheet in sheets for table in tables.get(sheet, ())]
    if not any(table.is_points for table in every_table):
        try:
            joined_grid(every_table, 16)
            return [sheets]
        except DisagreementError:
            pass
    return [[sheet] for sheet in sorted(sheets, key=lambda sheet: not sheet.is_active)]


def proposed(sheets: Sequence[Sheet], options: ImportOptions, account: Account) -> Proposal:
    """Propose how to read some sheets, and keep each guess in the account."""
    stretch = options.stretch or (1, 1, 1)
    stated = StatedColumns(dict(options.columns or ()).items(), sheets)
    tables = _tables_on(sheets, stated, stretch, account)
    stated.check_all_used()
    titles = _titles_of(sheets, account)
    if len(sheets) > 1 and not options.sheet:
        account.guess("offsets.sheets-joined", sheets=quotes(sheet.name for sheet in sheets))
    if not tables[0].is_points:
        is_alone = all(table.rows[0].cells == tables[0].rows[0].cells for table in tables)
        tables = [with_meanings(table, is_alone, titles, account) for table in tables]
    conventions.guess_bottom_line(tables, account)
    conventions.guess_whole_breadths(tables, titles, stretch[1], account)
    conventions.check_one_datum(tables)
    guesser = ScaleGuesser(tables, titles, options, account)
    if titles.without_feet and any(y.unit == SHIPWRIGHTS for y in guesser.figures["y"]):
        raise MeshError(
            f"By {quoted([titles.without_feet])}, it has no feet. Give feet, inches and eighths, "
            "as in 5-3-0, or decimal inches."
        )
    if options.multipliers:
        warn_of_directions(tables, titles, options, account)
    else:
        guess_directions(tables, titles, guesser.scale, options, account)
    conventions.guess_level_lines(tables, titles, guesser.scale, account)
    return Proposal(tables, guesser.scale, titles.parts, guesser.declared_unit)


def _tables_on(
    sheets: Sequence[Sheet], stated: StatedColumns, stretch: Sequence[float], account: Account
) -> list[Table]:
    rows = {sheet: _chosen_rows(sheet, account.choice) for sheet in sheets}
    lists = [points_on(sheet, rows[sheet], stated, account) for sheet in sheets]
    tables = list(filter(None, lists))
    if not tables:
        for sheet in sheets:
            tables += grids_on(sheet, rows[sheet], stated, stretch, account)
    if not tables or (any(lists) and not all(lists)):
        for sheet in sheets:
            sheet.check()
        raise MeshError(
            "It is not a table of offsets. Give the waterlines' heights across the top and each "
            "station's x down the side, or three columns headed x, y and z."
        )
    return tables


def _chosen_rows(sheet: Sheet, choice: Choice) -> list[Row]:
    """Return the rows that may be the table's. If they start with figures, add their headings."""
    rows = [row for row in sheet.rows if not choice.skips(sheet.name, row.line)]
    chosen = [row for row in rows if not choice.leaves_out(sheet.name, row.line)]
    headings: list[Row] = []
    if chosen and measure_of(chosen[0].cells[0]):
        for row in reversed([row for row in rows if row.line < chosen[0].line]):
            if not measure_of(row.cells[0]) and any(row.cells[1:]):
                headings.insert(0, row)
            elif headings:
                break
    return [*headings, *chosen]


def _titles_of(sheets: Sequence[Sheet], account: Account) -> Titles:
    others = (sheet for sheet in account.sheets if sheet not in sheets and not sheet.is_hidden)
    covers = [sheet for sheet in others if not _offsets_on(sheet)]
    rows, cover_rows = (
        [row for sheet in group for row in account.left_on(sheet) if row.numbers < 8]
        for group in (sheets, covers)
    )
    for sheet in sheets:
        account.take(sheet, filter(gives_figures, account.left_on(sheet)), "title")
    return Titles(rows, cover_rows)


def _offsets_on(sheet: Sheet) -> list[Table]:
    """Return a sheet's tables as they would be guessed, or none if they cannot make a hull."""
    aside = Account([sheet])
    try:
        tables = _tables_on([sheet], StatedColumns((), ()), (1, 1, 1), aside)
        if tables[0].is_points:
            stations = [spot.cell for spot in next(conventions.series_in(tables, "x")).spots]
            return tables if len(stations) > max(3, len({*stations})) else []
        tables = [with_meanings(table, False, Titles(()), aside) for table in tables]
        grid = joined_grid(tables, 16)
    except MetacentreError:  # the account then names it as one that was left
        return []
    return tables if len(grid) > 1 and len(grid[X]) > 1 else []
