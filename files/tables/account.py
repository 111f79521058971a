"""What became of each part of a table, and which of it is a guess."""

from collections.abc import Iterable, Sequence

from ..notices import Notice, notice
from ..phrases import few
from .choice import Choice
from .readings import ColumnRead, RowRead, SheetRead
from .sheets import Row, Sheet, text_of

NOT_READ = "not read"
_MOST_QUOTED, _LONGEST_QUOTE, _MOST_KEPT = 12, 60, 50


class Account:
    """The part that each row and column of a file plays. Whatever plays none is named."""

    def __init__(self, sheets: Sequence[Sheet], choice: Choice | None = None) -> None:
        self.sheets, self.choice = sheets, choice or Choice()
        self.notes: list[Notice] = []
        """How the table was understood, for `inspect`."""
        self.warnings: list[Notice] = []
        self.guesses: list[Notice] = []
        """What the reading rests on, until it is confirmed."""
        self.assumptions: list[Notice] = []
        """Those of the guesses that the table's own total cannot bear out."""
        self._rows: dict[Sheet, dict[int, str]] = {}
        self._columns: dict[tuple[Sheet, int], list[str]] = {}

    def say(self, code: str, /, **facts: object) -> None:
        """Keep a note for `inspect`."""
        _add(self.notes, notice(code, **facts))

    def warn(self, code: str, /, **facts: object) -> None:
        """Keep a warning, which needs no confirmation."""
        _add(self.warnings, notice(code, **facts))

    def guess(self, code: str, /, **facts: object) -> None:
        """Keep a guess at what counts, which the table's own total can bear out."""
        _add(self.guesses, notice(code, **facts))

    def assume(self, code: str, /, **facts: object) -> None:
        """Keep a guess that the table's own total would share, such as a unit or a sign."""
        self.guess(code, **facts)
        _add(self.assumptions, notice(code, **facts))

    def take(self, sheet: Sheet, rows: Iterable[Row], part: str) -> None:
        """Record the part that some rows play, such as "header"."""
        sheet.check()
        self._rows.setdefault(sheet, {}).update((row.line, part) for row in rows)

    def name_column(self, sheet: Sheet, at: int, part: str) -> None:
        """Record the part that a column plays. Under another header it may play a second."""
        _add(self._columns.setdefault((sheet, at), []), part)

    def part_of(self, sheet: Sheet, row: Row) -> str:
        """Return the part that a row plays. One that no reader took is a note, or is not read."""
        if part := self._rows.get(sheet, {}).get(row.line):
            return part
        if self.choice.skips(sheet.name, row.line):
            return "skipped"
        return NOT_READ if row.numbers > 1 else "note"

    def left_on(self, sheet: Sheet) -> list[Row]:
        """Return the rows that no reader has taken, and that the user has not skipped."""
        return [row for row in sheet.rows if self.part_of(sheet, row) in (NOT_READ, "note")]

    def close(self) -> None:
        """Name the figures that were not taken: in rows, and on other sheets."""
        for sheet, parts in self._rows.items():
            where = cited_sheet(sheet)
            if unread := [row for row in self.left_on(sheet) if row.numbers > 1]:
                # A weight that is added after the stated rows must not go in silence.
                tell = self.guess if self.choice.rows is None else self.warn
                tell("table.rows-not-read", sheet=where, rows=cited_rows(unread))
            veiled = [row for row in sheet.rows if row.veil and row.line in parts]
            if veiled and self.choice.rows is None:
                self.guess("table.hidden-rows-read", sheet=where, rows=cited_rows(veiled))
        others = [sheet for sheet in self.sheets if sheet not in self._rows]
        tables = [sheet.name for sheet in others if any(row.numbers for row in sheet.rows)]
        if tables:
            tell = self.say if self.choice.sheet else self.assume
            read = quotes(sheet.name for sheet in self._rows)
            tell("table.sheets-not-read", read=read, left=quotes(tables))

    def sheets_read(self) -> tuple[SheetRead, ...]:
        """Return each sheet that was read, with the part of each row and column."""
        return tuple(map(self._sheet_read, self._rows))

    def _sheet_read(self, sheet: Sheet) -> SheetRead:
        columns = (
            ColumnRead(sheet.letter(at), "; ".join(self._columns.get((sheet, at), [NOT_READ])))
            for at in range(len(sheet.columns))
        )
        rows = (
            RowRead(row.line, self.part_of(sheet, row), tuple(map(text_of, row.cells)))
            for row in sheet.rows
        )
        return SheetRead(sheet.name, tuple(columns), tuple(rows))


def _add(kept: list, new: object) -> None:
    """Keep each thing once, and no more than a reader can use, so that the time stays linear."""
    if len(kept) < _MOST_KEPT and new not in kept:
        kept.append(new)


def on(sheet: Sheet) -> str:
    return "".join(map(str, cited_sheet(sheet)))


def clipped(text: str) -> str:
    """Return as much of a cell or a title as a message quotes."""
    return text[:_LONGEST_QUOTE]


def quoted(texts: Iterable[str]) -> str:
    """Quote cells or titles in an error's sentence."""
    return few([*map(str, quotes(texts))], _MOST_QUOTED)


def quotes(texts: Iterable[str]) -> list[Notice]:
    """Quote cells or titles, for a placeholder such as `{headings:notices:12}`."""
    return [notice("table.quote", words=clipped(text)) for text in texts]


def cited_sheet(sheet: Sheet) -> list[Notice]:
    """Say on which sheet something stands, for `{sheet:notices}`. A file of text has none."""
    return [notice("table.on-sheet", sheet=sheet.name)] if sheet.name else []


def cited_rows(rows: Iterable[Row]) -> list[Notice]:
    """Give each row's number and first words, for `{rows:notices:6}`."""
    return [notice("table.quoted-row", row=row.line, words=clipped(row.text)) for row in rows]
