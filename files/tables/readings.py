"""How a table was read, as plain data for whoever shows it."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from ..notices import Notice


@dataclass(frozen=True)
class ColumnRead:
    """A column by its letter, with its meaning as `columns` would state it, or "not read"."""

    letter: str
    part: str


@dataclass(frozen=True)
class RowRead:
    """A row by its number, with the part that it played, such as "header", "weight" or "sum"."""

    row: int
    part: str
    cells: tuple[str, ...]


@dataclass(frozen=True)
class SheetRead:
    """One sheet that was read. A file of text is one sheet with no name."""

    name: str
    columns: tuple[ColumnRead, ...]
    rows: tuple[RowRead, ...]


@dataclass(frozen=True)
class TableReading:
    """The part that each row and column of a file played, and the keys that would fix them so."""

    file: str
    status: Literal["plain", "confirmed", "unconfirmed"]
    summary: Notice
    """What came of it, and what confirms it."""
    guesses: tuple[Notice, ...]
    sheets: tuple[SheetRead, ...]
    keys: Mapping[str, Any]
    """The keys of a ship file that state this reading, and so confirm it."""

    @property
    def lines(self) -> tuple[str, ...]:
        """The same keys as lines to paste."""
        return tuple(f"{key} = {_toml(value)}" for key, value in self.keys.items())


def _toml(value: Any) -> str:
    if not isinstance(value, Mapping):
        return json.dumps(value, ensure_ascii=False)
    pairs = (
        f"{key if re.fullmatch(r'[A-Za-z_]+', key) else _toml(key)} = {_toml(inner)}"
        for key, inner in value.items()
    )
    return "{ " + ", ".join(pairs) + " }"
