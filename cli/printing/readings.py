"""How a table was read, on the terminal."""

import shlex
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from ...files.phrases import printable
from ...files.tables.readings import RowRead, SheetRead, TableReading
from ...viewer.tables import TextTable
from .text import print_heading, print_table

_MOST_ROWS, _AT_EACH_END = 200, 3  # a longer sheet shows only the ends of each run of like rows
_WIDEST_CELL, _WIDTH = 28, 98
_STATUS = {
    "plain": "It rests on no guess, and needs no confirmation.",
    "confirmed": "It is confirmed.",
    "unconfirmed": "No verdict on it is complete until it is confirmed.",
}


def print_reading(reading: TableReading) -> None:
    """Print each row and column with its part, then the guesses, and the lines to paste."""
    for sheet in reading.sheets:
        print()
        print_heading(f"{reading.file}, sheet {sheet.name}" if sheet.name else reading.file)
        print_table(_table_of(sheet), "")
    print()
    for note in reading.notes:
        if note.code != "table.columns":  # the table shows that
            _print_wrapped(replace(note, source="").text)
    _print_wrapped(f"{replace(reading.contents, source='').text} {_STATUS[reading.status]}")
    if reading.guesses:
        print("\n  The guesses:")
    for guess in reading.guesses:
        _print_wrapped(guess.text, "  - ")
    print("\n  To keep this reading, paste these lines beside the file's name in a ship file:\n")
    for line in reading.lines:
        print(f"    {printable(line)}")
    if "strips" not in reading.keys:
        print(f"\n  Or give these options:\n\n    {printable(_as_options(reading.keys))}")


def _as_options(keys: Mapping[str, Any]) -> str:
    options = []
    for key, value in keys.items():
        if key == "weights_total":
            figures = [value["mass"], *value["cog"]] if isinstance(value, Mapping) else [value]
            key, value = "total", figures
        elif isinstance(value, Mapping):
            value = [f"{theirs}={ours}" for theirs, ours in value.items()]
        text = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        options.append(f"--{key.replace('_', '-')}={shlex.quote(text)}")
    return " ".join(options)


def _print_wrapped(text: str, start: str = "  ") -> None:
    lines = textwrap.wrap(printable(text), _WIDTH - len(start), break_on_hyphens=False)
    print(start + f"\n{' ' * len(start)}".join(lines))


def _table_of(sheet: SheetRead) -> TextTable:
    labels = ["Row", "Part", *(column.letter for column in sheet.columns)]
    parts = [
        "",
        "meaning",
        *(textwrap.fill(column.part, _WIDEST_CELL // 2) for column in sheet.columns),
    ]
    rows = [parts, *_cells_of(sheet.rows, len(sheet.columns))]
    return TextTable(labels, [""] * len(labels), [False] + [True] * (len(labels) - 1), rows)


def _cells_of(rows: Sequence[RowRead], width: int) -> Iterator[list[str]]:
    for part, like_rows in groupby(rows, lambda row: row.part):
        run = [[str(row.row), part, *map(_shortened, row.cells)] for row in like_rows]
        if len(rows) > _MOST_ROWS and len(run) > 2 * _AT_EACH_END + 1:
            others = f"{len(run) - 2 * _AT_EACH_END:,} more"
            run[_AT_EACH_END:-_AT_EACH_END] = [["…", others, *[""] * width]]
        yield from run


def _shortened(cell: str) -> str:
    cell = printable(" ".join(cell.split()))
    return cell if len(cell) <= _WIDEST_CELL else f"{cell[: _WIDEST_CELL - 1]}…"
