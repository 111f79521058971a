"""A guess at a list of points: x, y and z in a row each."""

import re
from collections.abc import Sequence

from ...files.errors import MeshError
from ...files.tables.account import Account, cited_sheet, quotes
from ...files.tables.numbers import DASHES
from ...files.tables.sheets import Row, Sheet, text_of
from .applying import CORNER_WORDS
from .blocks import counts_up
from .labels import Label, label_of, measure_of, plain
from .mapping import CORNERS, Meaning, Series, Spot, StatedColumns, Table, Z
from .titles import gives_figures

_FIRST_WORDS = {"x": "x|dist|distance", "y": "y|half.?(?:breadth|beam)s?", "z": "z|heights?"}
_SAMPLE = 200  # rows
_COUNTERS = {"station", "index", "waterline"}


def points_on(
    sheet: Sheet, rows: Sequence[Row], stated: StatedColumns, account: Account
) -> Table | None:
    """Propose the list of points among some rows, if they hold one."""
    if any(meaning.line or meaning.height for meaning in stated.meanings.values()):
        return None
    rows = [row for row in rows if len(row.cells) - row.cells.count("") > 1]
    start, columns = _header(sheet, rows, stated)
    if not columns:
        return None
    headings = [] if _is_point(rows[start], columns) else [rows[start]]
    labels = [label_of(text_of(cell) if headings else "") for cell in rows[start].cells]
    body = rows[start + len(headings) :]
    if body and _is_units(body[0]):
        headings.append(body.pop(0))
        for at in columns:
            unit = label_of(headings[-1].cells[at]).unit
            labels[at] = labels[at]._replace(unit=unit or labels[at].unit)
    body = [row for row in body if any(measure_of(row.cells[at]) for at in columns)]
    body = [row for row in body if _is_point(row, columns) or not gives_figures(row)]
    every_series = [
        Series(f"column {sheet.letter(at)}", label, [Spot(row, at) for row in body])
        for at, label in enumerate(labels)
    ]
    table = stated.applied(Table(sheet, [*headings, *body], every_series, is_points=True))
    account.take(sheet, headings, "header")
    account.take(sheet, body, "point")
    account.say("offsets.points", count=len(body), columns=map(sheet.letter, columns))
    if not (headings or all(table.series[at].is_stated for at in columns)):
        account.guess("offsets.no-headings")
    return _with_meanings(table, dict(zip(columns, "xyz", strict=True)), account)


def _with_meanings(table: Table, axes: dict[int, str], account: Account) -> Table:
    every_series, unread = [], []
    for at, series in enumerate(table.series):
        cells, meaning = [spot.cell for spot in series.spots], series.meaning
        is_counter = counts_up(cells) or (series.label.tags and series.label.tags <= _COUNTERS)
        if series.is_stated:
            pass
        elif at in axes:
            meaning = Meaning(axes[at])
        elif any(str(cell).casefold() in CORNER_WORDS for cell in cells):
            meaning = CORNERS
        elif any(isinstance(cell, float) for cell in cells) and not is_counter:
            unread.append(series.label.text or series.place)
        every_series.append(series._replace(meaning=meaning))
    if unread:
        sheet = cited_sheet(table.sheet)
        account.guess("offsets.columns-not-read", sheet=sheet, headings=quotes(unread))
    return table._replace(series=every_series)


def _header(sheet: Sheet, rows: Sequence[Row], stated: StatedColumns) -> tuple[int, list[int]]:
    """Return where the list starts, and its columns of x, y and z. A grid has none."""
    is_stated = Z in stated.meanings.values()
    for index, row in enumerate(rows):
        if gives_figures(row) and len(row.cells) - row.cells.count("") <= 2 * row.numbers + 1:
            continue
        labels = [label_of(cell) for cell in row.cells]
        axes = _axes(labels)
        for at, cell in enumerate(row.cells):
            if meaning := stated.of(sheet, row, f"column {sheet.letter(at)}", text_of(cell)):
                axes = ["" if axis == meaning.axis else axis for axis in axes]
                axes[at] = meaning.axis
        columns = _columns(axes)
        names_series = any(label.line or label.measure for label in labels)
        if is_stated:
            is_next = any(_is_point(below, columns) for below in rows[index : index + 2])
            if columns and (is_next or any(map(_is_units, rows[index + 1 : index + 2]))):
                return index, columns
            continue
        if columns and not names_series:
            return index, columns
        columns = columns or _columns(_axes_by_first_word(labels))
        if columns and _repeats(rows[index + 1 : index + _SAMPLE], columns[0]):
            return index, columns
        if row.numbers == 3 and not any(row.cells[3:]) and "" not in row.cells[:3]:
            above = rows[index - 1]
            if index and "" not in above.cells[:3] and not _is_units(above):
                raise MeshError(
                    f"The headings in row {above.line} do not tell which column is which. Head "
                    'them x, y and z, or say so, as in --columns "A=x,B=y,C=z".'
                )
            is_grid = any(below.numbers > 3 for below in rows[index:])
            return index, [] if is_grid else [0, 1, 2]
        if sum(bool(label.measure or label.line) for label in labels[1:]) > 1:
            break
    return 0, []


def _axes(labels: Sequence[Label]) -> list[str]:
    """Return the axis that each heading names. "Offset" and "Station" stand in for y and x."""
    axes = [""] * len(labels)
    for axis, stand_in in (("x", "station"), ("y", "offset"), ("z", "z")):
        for tag in (axis, stand_in):
            if axis in axes:
                break
            for at, label in enumerate(labels):
                if tag in label.tags and not (axes[at] or label.measure or label.line):
                    axes[at] = axis
    return axes


def _axes_by_first_word(labels: Sequence[Label]) -> list[str]:
    """Return the axis that each heading starts with, whatever follows."""
    axes = [""] * len(labels)
    for at, label in enumerate(labels):
        for axis, words in _FIRST_WORDS.items():
            if re.match(rf"\W*(?:{words})(?![a-z]|[ =:._]*-?\d)", plain(label.text)):
                axes[at] = axis
    if "x" in axes:
        return axes
    return ["x" if label.is_station else axis for label, axis in zip(labels, axes, strict=True)]


def _columns(axes: Sequence[str]) -> list[int]:
    if all(axes.count(axis) == 1 for axis in "xyz"):
        return [axes.index(axis) for axis in "xyz"]
    return []


def _repeats(rows: Sequence[Row], column: int) -> bool:
    """Tell whether most rows share their x with another, as they do not in a grid."""
    return 2 * len({row.cells[column] for row in rows} - {""}) <= len(rows)


def _is_point(row: Row, columns: Sequence[int]) -> bool:
    return all(measure_of(row.cells[at]) for at in columns)


def _is_units(row: Row) -> bool:
    labels = [label_of(cell) for cell in row.cells if cell not in ("", *DASHES)]
    return all(label.unit and not (label.measure or label.tags or label.rest) for label in labels)
