"""Tables as people save them: CSV with any delimiter and decimal mark, or XLSX."""

import csv
import io
import re
import warnings
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from .errors import MetacentreError
from .limits import MOST_CELLS
from .reading import decoded

TABLE_KINDS = (".csv", ".tsv", ".txt", ".xlsx")
_DIGITS = re.compile(r"[+-]?(\d[\d.,]*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_THOUSANDS = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_GROUPING_SPACE = re.compile(r"(?<=\d)[\s'](?=\d{3}(?!\d))")
_UNIT = re.compile(r"[(\[]\s*([^()\[\]]*?)\s*[)\]]")


class Row(NamedTuple):
    line: int
    cells: list[float | str]  # a blank cell is ""
    written: int  # how many of them the line had, before it was padded

    def number(self, column: int, what: str) -> float:
        cell = self.cells[column]
        if isinstance(cell, str) or not abs(cell) < 1e12:
            found = f'is "{str(cell)[:40]}"' if cell != "" else "is missing"
            raise MetacentreError(f"In row {self.line}, {what} {found}. Give a finite number.")
        return cell


def table_rows(data: bytes, name: str) -> list[Row]:
    """The rows that hold anything, all of one length, without the columns that hold nothing."""
    if data.startswith(b"PK"):
        cells, delimiter = _sheet_cells(data), ""
    else:
        cells, delimiter = _text_cells(decoded(data, name))
    rows = [(line, [_cleaned(cell) for cell in row]) for line, row in enumerate(cells, 1)]
    rows = [(line, row) for line, row in rows if any(cell != "" for cell in row)]
    used = sorted({index for _, row in rows for index, cell in enumerate(row) if cell != ""})
    _check_size(len(rows) * len(used))
    mark = _decimal_mark(rows, delimiter)
    return [
        Row(
            line,
            [_parsed(row[index], mark) if index < len(row) else "" for index in used],
            bisect_left(used, len(row)) if delimiter else len(used),
        )
        for line, row in rows
    ]


def heading(cell: float | str) -> tuple[str, str]:
    """A heading's words in lower case, and the unit that it gives in brackets."""
    text = str(cell).casefold()
    unit = _UNIT.search(text)
    return " ".join(re.findall(r"[^\W_]+", _UNIT.sub("", text))), unit[1] if unit else ""


def _text_cells(text: str) -> tuple[list[list[Any]], str]:
    if "\0" in text:
        raise MetacentreError("It is not a text file. Save the table as CSV or XLSX.")
    lines = text.split("\n")
    _check_size(len(lines))
    stated = re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" "))
    with_digits = [line for line in lines if re.search(r"\d", line)]
    # A comma comes last, since it may be the decimal mark.
    common = (d for d in ";\t|," if 2 * sum(d in line for line in with_digits) > len(with_digits))
    delimiter = stated[1] if stated else next(common, " ")
    if stated:
        lines[0] = ""
    if delimiter == " ":
        return [line.split() for line in lines], delimiter
    try:
        stream = io.StringIO("\n".join(lines))
        return list(csv.reader(stream, delimiter=delimiter, skipinitialspace=True)), delimiter
    except (csv.Error, ValueError) as error:
        raise MetacentreError(f"It is not a table ({error}). Save it as CSV again.") from None


def _sheet_cells(data: bytes) -> list[list[Any]]:
    """The first sheet that holds anything."""
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only)
                for only in (True, False)
            )
            for sheet, written in zip(values.worksheets, formulas.worksheets, strict=True):
                rows = _checked_rows(sheet, written)
                if any(cell is not None for row in rows for cell in row):
                    return rows
    except MetacentreError:
        raise
    except Exception:  # a damaged workbook raises errors of every kind
        raise MetacentreError("It is not a sound XLSX workbook. Save it again.") from None
    return []


def _checked_rows(sheet: Any, written: Any) -> list[list[Any]]:
    rows, count = [], 0
    for one in (sheet, written):
        one.reset_dimensions()  # some programs state too small a range
    for row, sources in zip(sheet.iter_rows(), written.values, strict=True):
        count += 1 + len(row)
        _check_size(count)
        for cell, source in zip(row, sources, strict=True):
            # A formula that has worked out to "" is marked as text.
            if cell.value is None and source is not None and cell.data_type != "str":
                raise MetacentreError(
                    f"The formula in {cell.coordinate} has no stored value. Open the workbook in "
                    "a spreadsheet program and save it."
                )
        rows.append([cell.value for cell in row])
    return rows


def _check_size(cells: int) -> None:
    if cells > MOST_CELLS:
        raise MetacentreError(f"It has more than {MOST_CELLS:,} cells. Give a smaller table.")


def _cleaned(cell: Any) -> float | str:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    text = "" if cell is None else str(cell).strip().strip("\ufeff\u200b")
    digits = _GROUPING_SPACE.sub("", text.replace("−", "-"))
    return digits if _DIGITS.fullmatch(digits) else text


def _decimal_mark(rows: Iterable[tuple[int, Sequence[float | str]]], delimiter: str) -> str:
    """One mark must serve the whole table, so a cell that allows only one decides."""
    sure: dict[str, tuple[int, str]] = {}
    unsure: dict[str, tuple[int, str]] = {}
    for line, row in rows:
        for cell in row:
            if isinstance(cell, str) and _DIGITS.fullmatch(cell) and set(cell) & set(".,"):
                mark = max(".,", key=cell.rfind)
                if cell.count(mark) == 1:
                    found = unsure if _THOUSANDS[mark].fullmatch(cell) else sure
                    found.setdefault(mark, (line, cell))
    # Beside commas that delimit, "1,234" is the usual thousands. Nothing else is so safe.
    if "." in sure and delimiter == ",":
        unsure.pop(",", None)
    marks = unsure | sure
    if len(marks) == 2:
        (first_line, first), (line, cell) = sorted(marks.values())
        raise MetacentreError(
            f"Row {first_line} has {first} and row {line} has {cell}, so the decimal mark is "
            "unclear. Use one mark throughout, and no thousands separator."
        )
    if not sure and unsure and ("," in unsure) != (delimiter == ";"):
        ((line, cell),) = unsure.values()
        raise MetacentreError(
            f"In row {line}, {cell} could be a decimal or thousands. Save the numbers with no "
            "thousands separator, or with more or fewer decimals."
        )
    return next(iter(marks), ".")


def _parsed(cell: float | str, mark: str) -> float | str:
    if not isinstance(cell, str) or not _DIGITS.fullmatch(cell):
        return cell
    other = "," if mark == "." else "."
    whole, _, fraction = cell.partition(mark)
    if other in whole and not _THOUSANDS[other].fullmatch(whole):
        return cell
    try:
        return float(whole.replace(other, "") + ("." + fraction if mark in cell else ""))
    except ValueError:
        return cell
