"""The sheets of a table's file: CSV with any delimiter and decimal mark, or XLSX."""

import csv
import io
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from ..errors import MetacentreError
from ..limits import MOST_TEXT_BYTES, check_cells
from ..phrases import suggestion
from ..reading import decoded, read_bytes
from .numbers import Cell, Mark, cleaned, decimal_mark, may_be_thousands, parsed
from .xlsx import UNCOMPUTED, Line, Page, pages_of

TABLE_KINDS = (".csv", ".tsv", ".txt", ".xlsx")
_SPACED_DECIMAL_COMMAS = re.compile(r"\d,\d+ +-?\d+,\d")
_SPACED_NUMBERS = re.compile(r"\d -?\d")


class Row(NamedTuple):
    """One row of a sheet, with its line number in the file."""

    line: int
    cells: list[Cell]
    written: int  # how many of them the line had, before it was padded
    veil: str = ""  # "hidden" or "struck through"
    sums: frozenset[int] = frozenset()  # the columns in which a formula adds up that column
    unsure: tuple[tuple[int, str], ...] = ()  # decimals that could be thousands, by column
    percents: frozenset[int] = frozenset()  # the columns whose number is shown in per cent

    @property
    def text(self) -> str:
        return " ".join(text_of(cell) for cell in self.cells if cell != "")

    @property
    def filled(self) -> list[int]:
        """The columns in which it holds anything."""
        return [column for column, cell in enumerate(self.cells) if cell != ""]

    @property
    def numbers(self) -> int:
        """The count of its cells that are numbers."""
        return sum(isinstance(cell, float) for cell in self.cells)

    def number(self, column: int, what: str) -> float:
        """Return the finite number in a column, or refuse the row. `what` names the figure."""
        cell = self.cells[column]
        if is_uncomputed(cell):
            raise MetacentreError(
                f"In row {self.line}, {cell} has no stored value. Open the workbook in a "
                "spreadsheet program and save it."
            )
        if isinstance(cell, str) or not abs(cell) < 1e12:
            fault = f'is "{str(cell)[:40]}"' if cell != "" else "is missing"
            raise MetacentreError(f"In row {self.line}, {what} {fault}. Give a finite number.")
        return cell


class Sheet:
    """One sheet of a workbook. A file of text is one sheet with no name.

    A fault in a sheet counts only if that sheet is read.
    """

    def __init__(self, page: Page, delimiter: str = "") -> None:
        self.name, self.is_hidden, self.is_active = page.name, page.is_hidden, page.is_active
        self.delimiter, self.mark, self.fault = delimiter, Mark(), None
        self.comments = page.comments
        self._lines = []
        for line in page.lines:
            cells = {
                column: text for column, cell in line.cells.items() if (text := cleaned(cell)) != ""
            }
            if cells:
                self._lines.append(line._replace(cells=cells))
        self.columns = sorted({column for line in self._lines for column in line.cells})
        """Where in the file each column of `rows` stands."""
        check_cells(len(self._lines) * len(self.columns) // 4)
        try:
            every = ((line.number, [*line.cells.values()]) for line in self._lines)
            self.mark = decimal_mark(every, delimiter)
        except MetacentreError as error:
            self.fault = error

    @cached_property
    def rows(self) -> list[Row]:
        """The rows that hold anything, all of one length, without the empty columns."""
        return [*map(self._row, self._lines)]

    def check(self) -> None:
        """Raise the sheet's fault, if it has one."""
        if self.fault:
            raise self.fault

    def letter(self, column: int) -> str:
        """Return a column's letters, as a spreadsheet names it."""
        number, letters = self.columns[column] + 1, ""
        while number:
            number, rest = divmod(number - 1, 26)
            letters = chr(ord("A") + rest) + letters
        return letters

    def _row(self, line: Line) -> Row:
        texts = [line.cells.get(column, "") for column in self.columns]
        unsure = (
            (column, str(text)) for column, text in enumerate(texts) if may_be_thousands(text)
        )
        return Row(
            line.number,
            [parsed(cell, self.mark.sign) for cell in texts],
            bisect_left(self.columns, line.written) if line.written else len(texts),
            line.veil,
            frozenset(bisect_left(self.columns, column) for column in line.sums),
            () if self.mark.is_sure else tuple(unsure),
            line.percents and frozenset(bisect_left(self.columns, at) for at in line.percents),
        )


def text_of(cell: Cell) -> str:
    """Return a cell as text."""
    return cell if isinstance(cell, str) else f"{cell:.12g}"


def is_uncomputed(cell: Cell) -> bool:
    """Return whether a cell is a formula with no stored value."""
    return isinstance(cell, str) and cell.startswith(UNCOMPUTED)


def sheets_of(data: bytes, name: str) -> list[Sheet]:
    """Read a workbook's sheets that hold anything, or a file of text as one sheet."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise MetacentreError("It is an old Excel file, or has a password. Save it as plain XLSX.")
    if data.startswith(b"PK"):
        return [sheet for sheet in map(Sheet, pages_of(data)) if sheet.columns]
    rows, delimiter = _split(decoded(data, name))
    check_cells(sum(bool(cell) for row in rows for cell in row))
    lines = (
        Line(number, {column: cell for column, cell in enumerate(row) if cell}, len(row))
        for number, row in enumerate(rows, 1)
    )
    return [Sheet(Page("", [*lines]), delimiter)]


def named_sheets(sheets: Sequence[Sheet], wanted: str) -> list[Sheet]:
    """Return the sheets of one name, or of names with commas between, in which * is a wildcard."""
    by_name = {sheet.name.casefold(): sheet for sheet in sheets}
    if "" in by_name:
        raise MetacentreError("It is no workbook, so it has no sheets. Leave out the sheet's name.")
    chosen = []
    # A comma within the name of a sheet parts nothing.
    whole = "".join(rf"{re.escape(title)}(?=\s*(?:,|$))|" for title in by_name if "," in title)
    for name in map(str.strip, re.findall(rf"(?i){whole}[^,\s][^,]*", wanted) or [wanted]):
        key = name.casefold()
        if key in by_name:
            fitting = [by_name[key]]
        else:
            fitting = [
                sheet
                for title, sheet in by_name.items()
                if fnmatchcase(title, key) and not sheet.is_hidden
            ]
        if not fitting:
            hint = suggestion(name, (sheet.name for sheet in sheets))
            raise MetacentreError(f'It has no sheet "{name}" that holds anything. {hint}')
        chosen += fitting
    return [*dict.fromkeys(chosen)]


def has_sheet(path: Path, wanted: str) -> bool:
    """Return whether a file is a workbook with the wanted sheets."""
    try:
        data = read_bytes(path, MOST_TEXT_BYTES)
        return data.startswith(b"PK") and bool(named_sheets(sheets_of(data, path.name), wanted))
    except MetacentreError:  # whoever reads it will say why
        return False


def _split(text: str) -> tuple[list[list[str]], str]:
    """Return the cells of each line of a text, and the delimiter that parts them."""
    if "\0" in text:
        raise MetacentreError("It is not a text file. Save the table as CSV or XLSX.")
    lines = text.split("\n")
    check_cells(len(lines))
    with_digits = [line for line in lines if re.search(r"\d", line)]
    stated = re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" "))
    delimiter = stated[1] if stated else _delimiter(with_digits or lines[:1])
    if stated:
        lines[0] = ""
    if delimiter == " ":
        return _aligned(lines), delimiter
    check_cells(text.count(delimiter) // 10)
    try:
        stream = io.StringIO("\n".join(lines))
        return list(csv.reader(stream, delimiter=delimiter, skipinitialspace=True)), delimiter
    except (csv.Error, ValueError) as error:
        raise MetacentreError(f"It is not a table ({error}). Save it as CSV again.") from None


def _delimiter(lines: Sequence[str]) -> str:
    """Return the delimiter that most of the lines have, or a space if there is none."""
    # A comma comes last, since it may be the decimal mark.
    for delimiter in ";\t|\N{FULLWIDTH COMMA},":
        having = [line for line in lines if delimiter in line]
        is_mark = False
        if delimiter == ",":
            spaced = [line for line in having if _SPACED_DECIMAL_COMMAS.search(line)]
            is_mark = 2 * len(spaced) > len(having)
        if 2 * len(having) > len(lines) and not is_mark:
            return delimiter
    return " "


def _aligned(lines: Sequence[str]) -> list[list[str]]:
    """Split lines at their spaces. Where wide gaps part the columns, a cell may hold spaces."""
    wide = [re.split(r"\s{2,}", line.strip()) for line in lines]
    counts = Counter(len(cells) for cells in wide if len(cells) > 2)
    usual = max(counts, key=lambda count: counts[count], default=0)
    rows = []
    for line, cells in zip(lines, wide, strict=True):
        if len(cells) == usual - 1 and line.startswith("   "):
            cells = ["", *cells]  # a row of units leaves the names' column blank
        fits = len(cells) in (usual, usual - 1) and not any(map(_SPACED_NUMBERS.search, cells))
        rows.append(cells if fits else line.split())
    return rows
