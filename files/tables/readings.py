"""How a table was read, as plain data for whoever shows it."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal

from ..notices import Notice
from ..writing import toml_value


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

    notes: tuple[Notice, ...] = ()
    """How it was understood, in words."""

    @property
    def doubt(self) -> Notice | None:
        """The notice that leaves every verdict on it incomplete, until it is confirmed."""
        return self.summary if self.status == "unconfirmed" else None

    @property
    def notices(self) -> tuple[Notice, ...]:
        """All that is said of it, each with the file's name."""
        said = (*self.notes, *self.guesses, self.summary)
        return tuple(replace(given, source=self.file) for given in said)

    @property
    def lines(self) -> tuple[str, ...]:
        """The same keys as lines to paste."""
        return tuple(f"{key} = {toml_value(value)}" for key, value in self.keys.items())

    @property
    def contents(self) -> Notice:
        """What was read, such as the count of the weights and their sum."""
        return dict(self.summary.facts).get("contents", self.summary)

    def to_dict(self) -> dict[str, Any]:
        """Return it as it stands under `readings` in the JSON of `inspect`."""
        return {
            "file": self.file,
            "status": self.status,
            "guesses": [guess.to_dict() for guess in self.guesses],
            "sheets": [asdict(sheet) for sheet in self.sheets],
            "lines": self.lines,
        }
