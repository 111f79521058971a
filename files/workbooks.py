"""Writing tables as an XLSX workbook: numbers as numbers, and text that is never a formula."""

import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from .errors import MetacentreError
from .phrases import printable
from .writing import replacing

_LONGEST_NAME, _MOST_ROWS, _LONGEST_TEXT = 31, 1_048_575, 32_767  # the format's own limits


class Sheet(NamedTuple):
    """A table to write as one sheet of a workbook."""

    name: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]
    decimals: Sequence[int | None] = ()
    """The decimals that each column shows. Its cells keep all their digits."""


def write_workbook(path: Path, sheets: Iterable[Sheet]) -> None:
    """Write the sheets, each with its headings in a bold row that stays in view."""
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book, taken, bold = Workbook(), set[str](), Font(bold=True)
    book.remove(book.worksheets[0])
    for sheet in sheets:
        if len(sheet.rows) > _MOST_ROWS:
            raise MetacentreError(f"{sheet.name} has more rows than a sheet takes. Use --csv.")
        page = book.create_sheet(_free_name(sheet.name, taken))
        page.freeze_panes = "A2"
        for column, heading in enumerate(sheet.headings, 1):
            _put(page.cell(1, column), heading).font = bold
            texts = (row[column - 1] for row in sheet.rows[:200] if column <= len(row))
            longest = max(len(text) for text in (heading, *texts) if isinstance(text, str))
            page.column_dimensions[get_column_letter(column)].width = min(max(longest, 9) + 3, 70)
        for number, row in enumerate(sheet.rows, 2):
            for column, value in enumerate(row):
                cell = _put(page.cell(number, column + 1), value)
                decimals = sheet.decimals[column] if column < len(sheet.decimals) else None
                if decimals is not None and isinstance(value, float):
                    cell.number_format = f"{0:.{decimals}f}"
    with replacing(path) as scratch:
        book.save(scratch)


def _put(cell: Any, value: Any) -> Any:
    """Put a value in a cell and return the cell. A number that is not finite leaves it blank."""
    if isinstance(value, str):
        cell.value = printable(value)[:_LONGEST_TEXT]
        # The second keeps it text when someone edits the cell.
        cell.data_type, cell.quotePrefix = "s", value.lstrip().startswith(("=", "+", "-", "@"))
    elif value is not None and math.isfinite(value):
        cell.value = value
    return cell


def _free_name(words: str, taken: set[str]) -> str:
    """Return a name that a sheet may have and that is not yet taken, and add it to `taken`."""
    stem = re.sub(r"[][:*?/\\\s]+", " ", printable(words)).strip(" '") or "Table"
    name, count = stem[:_LONGEST_NAME].rstrip(" '"), 1
    while name.casefold() in taken:
        count += 1
        name = f"{stem[: _LONGEST_NAME - len(str(count)) - 1]} {count}"
    taken.add(name.casefold())
    return name
