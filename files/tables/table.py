"""Propose the mapping of a table with headings: its sheets, headers, columns and rows."""

import re
from bisect import bisect
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from ..errors import MetacentreError
from ..limits import MOST_TEXT_BYTES
from ..phrases import suggestion
from ..reading import read_bytes
from .account import Account, cited_rows, cited_sheet, clipped, on, quotes
from .choice import Choice, ranges_in
from .headers import Header, HeaderFinder
from .headings import UNCLEAR, heading_of
from .mapping import HARMLESS, REMARK, SKIP, Block, Kind
from .notes import Notes, gives_a_quantity, moves_an_arm, speaks_of_figures
from .numbers import DASHES
from .places import places_under
from .sheets import Row, Sheet, named_sheets, sheets_of, text_of

HEADER, TITLE = "header", "title"
_MOST_SEARCHED = 100  # rows of a cover sheet, or of remarks, in which notes are sought
_GENERAL_REMARK = re.compile(r"(?i)all\b|[ltv]cgs?\b.*(\+|\b(positive|a?mid ?ships?|fp)\b)")
_OTHER_DATUM = re.compile(
    r"(?i)(above|abv|below|from|rel\w*|wrt)\b.*\b(deck|dk|top|d?wl|waterline)\b"
)
_SMALL_UNIT = 0.002  # in which no one gives three decimals


class Table:
    """A file that holds one kind of table. Its `sheets` are those that have a header."""

    def __init__(self, sheets: Sequence[Sheet], kind: Kind, choice: Choice) -> None:
        self.account, self._kind = Account(sheets, choice), kind
        finder = HeaderFinder(kind, choice.columns or {})
        self._headers = {sheet: finder.headers_on(sheet) for sheet in sheets}
        chosen = named_sheets(sheets, choice.sheet) if choice.sheet else sheets
        finder.check_meanings_used(chosen)
        _check_sheets_of_rows(choice, sheets)
        headed = [sheet for sheet in chosen if self._headers[sheet]]
        if not headed or (choice.sheet and "*" not in choice.sheet and headed != chosen):
            for sheet in chosen:
                sheet.check()
            raise finder.no_header([sheet for sheet in chosen if sheet not in headed])
        self.sheets = [sheet for sheet in headed if choice.sheet or not sheet.is_hidden] or headed

    def only_sheet(self) -> Sheet:
        """Return the sheet of a table that is never spread over several."""
        if self.account.choice.sheet and len(self.sheets) > 1:
            raise MetacentreError("This table must be on one sheet. Name that alone.")
        return self.sheets[0]

    def blocks_on(self, sheet: Sheet, account: Account) -> list[Block]:
        """Return a block for each header, with every row under it that holds a figure."""
        headers = self._headers[sheet]
        account.take(sheet, (row for header in headers for row in header.rows), HEADER)
        if len(headers) > 1 and account.choice.rows is None:
            rows = cited_rows(header.main_row for header in headers[1:])
            account.guess("table.more-headers", sheet=cited_sheet(sheet), rows=rows)
        for row in (header.main_row for header in headers if header.main_row.numbers):
            account.assume("table.figures-in-header", row=row.line, sheet=cited_sheet(sheet))
        # The rows before the first header, and then those after each.
        runs, starts = [list[Row]()], {header.main_row.line for header in headers}
        for row in [Row(0, [], 0), *sheet.rows]:
            if row.line in starts:
                runs.append([])
            elif row.line and account.part_of(sheet, row) not in (HEADER, "skipped"):
                runs[-1].append(row)
        notes, blocks = self._notes_on(sheet, runs), []
        for header, (before, under) in zip(headers, pairwise(runs), strict=True):
            # A later header has the first one's notes, unless its own title gives a unit.
            titles = [row for row in before[-2:] if blocks and _gives_figures(row)] or notes
            said = Notes([*titles, _beside(header)], self._kind.names, account)
            places = places_under(header, self._kind, said, account)
            block = Block(sheet, [*map(text_of, header.main_row.cells)], places, under)
            blocks.append(replace(block, rows=_body_of(block, header, account)))
        return [block for block in blocks if block.rows]

    def name_columns(self, block: Block, account: Account) -> None:
        """Record each column's part, once it is settled, and name those that are not read."""
        sheet, headers = block.sheet, self._headers[block.sheet]
        after = bisect(headers, block.rows[0].line, key=lambda header: header.main_row.line)
        unread = dict(enumerate(headers[after - 1].columns))
        meanings = []
        for key, places in block.places.items():
            for place in places:
                account.name_column(sheet, place.at, place.meaning(key))
                meanings.append(f'"{clipped(place.text)}" is {place.meaning(key)}')
                del unread[place.at]
        account.say("table.columns", sheet=cited_sheet(sheet), meanings="; ".join(meanings))
        _name_unsure_cells(block, account)
        _name_other_origins(block, unread, account)
        words, figures = [], []
        for at, column in unread.items():
            cells = [row.cells[at] for row in block.rows if row.cells[at] != ""]
            heading, text = column.heading, column.text or f"column {sheet.letter(at)}"
            is_known = REMARK not in heading.tags and heading.tags & {*self._kind.figure_tags}
            if column.key == HARMLESS or not cells or (is_counter(cells) and not is_known):
                account.name_column(sheet, at, SKIP)
                continue
            may_be_a_figure = heading.mass or heading.length or "y" not in block.places
            has_numbers = any(re.match(r"[-+(]?\.?\d", str(cell)) for cell in cells)
            (figures if is_known or (may_be_a_figure and has_numbers) else words).append(text)
        for tell, texts in ((account.assume, figures), (account.guess, words)):
            if texts:
                tell("table.columns-not-read", sheet=cited_sheet(sheet), headings=quotes(texts))

    def _notes_on(self, sheet: Sheet, runs: Sequence[Sequence[Row]]) -> list[Row]:
        """Return the titles over a table, the notes under it, and those that stand apart."""
        over, rows = runs[0], [row for run in runs[1:] for row in run]
        last = max((at for at, row in enumerate(rows) if row.numbers > 1), default=len(rows))
        cells = (cell for row in rows[:_MOST_SEARCHED] if row.numbers > 1 for cell in row.cells[1:])
        remarks = [cell for cell in cells if isinstance(cell, str) and _GENERAL_REMARK.match(cell)]
        apart = [Row(0, [text], 1) for text in (sheet.name, *sheet.comments, *remarks)]
        for cover in self.account.sheets:
            if not (self._headers[cover] or cover.is_hidden or len(cover.rows) > _MOST_SEARCHED):
                apart += self._cover_notes(cover.rows)
        return [*(row for row in over if row.numbers < 2), *rows[last + 1 :], *apart]

    def _cover_notes(self, rows: Sequence[Row]) -> Iterator[Row]:
        """Yield the rows of a cover sheet, but for any that heads a table of its own."""
        for row, under in zip(rows, [*rows[1:], *rows[-1:]], strict=True):
            over_numbers = (at for at in row.filled if isinstance(under.cells[at], float))
            headings = (heading_of(str(row.cells[at]), self._kind.names) for at in over_numbers)
            if row.numbers < 2 and not any(heading.tags for heading in headings):
                yield row._replace(line=0)


@contextmanager
def table_in(path: Path, kind: Kind, choice: Choice, fault: type[Exception]) -> Iterator[Table]:
    """Open a table. Any error within the block becomes a `fault` that names the file."""
    data = read_bytes(path, MOST_TEXT_BYTES)
    try:
        yield Table(sheets_of(data, path.name), kind, choice)
    except MetacentreError as error:
        raise fault(f"{path}: {error}") from None


def is_counter(cells: Sequence[float | str]) -> bool:
    """Tell whether some cells count, as 1, 2, 3 does."""
    return any([*cells] == [*range(first, first + len(cells))] for first in (0, 1))


def _body_of(block: Block, header: Header, account: Account) -> list[Row]:
    """Return the rows of a block that hold figures. The rest are titles, or are left out."""
    sheet, choice = block.sheet, account.choice
    places = [place for alike in block.places.values() for place in alike]
    figures = [place.at for place in places if place.column.is_figure]
    rows = [row for row in block.rows if not choice.leaves_out(sheet.name, row.line)]
    body, titles = [], []
    for row in rows:
        cells = [row.cells[at] for at in figures if row.cells[at] != ""]
        has_figures = cells and (re.search(r"\d", row.text) or {*cells} <= {*DASHES})
        is_key = row is rows[0] and choice.rows is None and _numbers_columns(row, block)
        (body if has_figures and not is_key else titles).append(row)
    account.take(sheet, titles, TITLE)
    if unsure := [row for row in titles if row.numbers or choice.rows is None]:
        account.guess("table.titles", sheet=cited_sheet(sheet), rows=cited_rows(unsure))
    if body and not all(place.is_stated for place in places):
        for title in titles:
            changes_units = title.line < body[-1].line and _gives_figures(title)
            if changes_units or gives_a_quantity(title.text):
                account.assume("table.note-not-applied", note=clipped(title.text))
    unheaded = [at for at, column in enumerate(header.columns) if not column.stated]
    beyond = [at for at in unheaded if at >= header.main_row.written]
    for row in body:
        # Decimal commas beside commas that delimit push the numbers into the wrong columns.
        if any(row.cells[at] != "" for at in beyond):
            raise MetacentreError(
                f"Row {row.line}{on(sheet)} has more cells than the header. Check its commas, or "
                "head every column."
            )
    return body


def _name_unsure_cells(block: Block, account: Account) -> None:
    """Name the columns whose numbers may hold thousands, or may have either sign."""
    may_be_thousands = {at for row in block.rows for at, _ in row.unsure}
    for place in (place for alike in block.places.values() for place in alike):
        is_heavy = place.column.is_mass and block.sheet.delimiter != ";"
        if place.at in may_be_thousands and (is_heavy or place.factor < _SMALL_UNIT):
            tell = account.warn if place.is_stated else account.assume
            tell("table.decimal-mark-unclear", heading=clipped(place.text))
        cells = (row.cells[place.at] for row in block.rows)
        is_unsigned = place.heading.towards == UNCLEAR and "side" not in block.places
        if is_unsigned and any(isinstance(cell, float) and cell for cell in cells):
            towards = place.column.towards
            account.assume("table.sign-unclear", heading=clipped(place.text), towards=towards)


def _name_other_origins(block: Block, unread: Iterable[int], account: Account) -> None:
    """Name the words in a row that may give one of its arms another origin than the column's."""
    if all(place.is_stated for alike in block.places.values() for place in alike):
        return
    names = [place.at for place in block.places.get("name", ())]
    for at in (*names, *unread):
        for text in dict.fromkeys(row.cells[at] for row in block.rows):
            if isinstance(text, str) and (
                moves_an_arm(text) or (at not in names and _OTHER_DATUM.match(text))
            ):
                account.assume("table.note-not-applied", note=clipped(text))


def _check_sheets_of_rows(choice: Choice, sheets: Sequence[Sheet]) -> None:
    """Refuse rows that are stated for a sheet which the file lacks."""
    names = [sheet.name for sheet in sheets if sheet.name]
    for rows in (choice.rows, choice.skip_rows, choice.deduct_rows):
        for span in ranges_in(rows):
            if span.sheet and span.sheet.casefold() not in map(str.casefold, names):
                hint = suggestion(span.sheet, names)
                raise MetacentreError(f'The rows "{rows}" name no sheet of it. {hint}')


def _beside(header: Header) -> Row:
    """Return the cells of a header's rows that head no known column, as a note."""
    unknown = [at for at, column in enumerate(header.columns) if not column.key]
    cells = [row.cells[at] for row in header.rows for at in unknown]
    if header.rows and header.rows[0] is not header.main_row:
        cells.append(header.rows[0].cells[0])
    return Row(header.main_row.line, cells, len(cells))


def _gives_figures(title: Row) -> bool:
    return not title.numbers and speaks_of_figures(title.text)


def _numbers_columns(row: Row, block: Block) -> bool:
    """Tell whether a row is 1, 2, 3 or (1), (2), (3), even under the names."""
    cells = [abs(cell) if isinstance(cell, float) else cell for cell in row.cells if cell != ""]
    has_name = any(row.cells[place.at] != "" for place in block.places.get("name", ()))
    return len(cells) > 3 and is_counter(cells) and has_name
