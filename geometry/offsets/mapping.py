"""The mapping of a table of offsets: what each column or row means, and the scale of each axis."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...files.errors import MeshError
from ...files.tables.account import quoted
from ...files.tables.numbers import Cell
from ...files.tables.sheets import Row, Sheet, text_of
from ...files.units import METRES_PER_UNIT
from .labels import SHIPWRIGHTS, Label, Measure, measure_of

METRES = METRES_PER_UNIT | {SHIPWRIGHTS: METRES_PER_UNIT["ft"]}
_AXES = {"x": "x", "y": "y", "z": "z", "half-breadth": "y", "breadth": "y", "height": "z"}
_MEANING = re.compile(
    r"(?:(?P<line>(?:\w+ )?chine(?: [\d.]+)?|keel|rabbet|deck|sheer) )?"
    rf"(?P<figure>{'|'.join(_AXES)})(?: at (?P<height>.+))?"
)


class Meaning(NamedTuple):
    """What a column holds. Its text is that which `columns` takes."""

    axis: str
    """It is "x", "y" or "z", or else "skip" or "corners"."""
    line: str = ""
    height: Measure | None = None
    """The height of a waterline, or of a line that is level."""
    is_whole: bool = False

    def __str__(self) -> str:
        figure = {"y": "half-breadth", "z": "height"}.get(self.axis, self.axis)
        words = [self.line, "breadth" if self.is_whole else figure]
        if self.height:
            unit = {SHIPWRIGHTS: "ft", "%": ""}.get(self.height.unit, self.height.unit)
            words += ["at", np.format_float_positional(self.height.value, 12, trim="-"), unit]
        return " ".join(filter(None, words))


X, Z, SKIP, CORNERS = Meaning("x"), Meaning("z"), Meaning("skip"), Meaning("corners")


class Spot(NamedTuple):
    """A cell, with where it stands in the file."""

    row: Row
    column: int

    @property
    def cell(self) -> Cell:
        return self.row.cells[self.column] if self.column >= 0 else ""


class Series(NamedTuple):
    """A column of figures, or a row of them where the stations run across."""

    place: str
    """Its name in `columns`, such as "column C" or "row 5"."""
    label: Label
    spots: list[Spot]
    meaning: Meaning = SKIP
    is_stated: bool = False


class Table(NamedTuple):
    """One grid, or one list of points."""

    sheet: Sheet
    rows: list[Row]
    """Its headings come first."""
    series: list[Series]
    is_points: bool = False
    corner: Cell = ""


class Scale(NamedTuple):
    """How a table's figures become the lengths of a drawing."""

    multipliers: dict[str, float]
    """By axis, what a bare 1 stands for. A negative one counts aft or down."""
    unit: float
    """The metres in one unit of the drawing."""

    def length(self, axis: str, measure: Measure) -> float:
        """Return a figure in the unit of the drawing, before its axis is turned."""
        if measure.unit in METRES:
            return measure.value * METRES[measure.unit] / self.unit
        return measure.value * abs(self.multipliers[axis])


class StatedColumns:
    """The meanings that a user has stated, each under a heading or a place."""

    def __init__(self, columns: Iterable[tuple[str, str]], sheets: Sequence[Sheet]) -> None:
        self.meanings = {name.casefold(): _meaning_in(words) for name, words in columns}
        self._unused = dict.fromkeys(self.meanings)
        cells = (cell for sheet in sheets for row in sheet.rows for cell in row.cells)
        self._headings = {text_of(cell).casefold() for cell in cells} if self.meanings else set()

    def of(self, sheet: Sheet, first_row: Row, place: str, heading: str = "") -> Meaning | None:
        """Return the meaning that is stated for a place, in the table that starts at a row."""
        places = f"{place} from row {first_row.line}", place
        names = [*(f"{sheet.name}!{name}" for name in places), *places, heading]
        letter = place.removeprefix("column ")
        if letter.casefold() not in self._headings:
            names.append(letter)
        stated = [name for name in map(str.casefold, names) if name in self.meanings]
        for name in stated:
            self._unused.pop(name, None)
        return self.meanings[stated[0]] if stated else None

    def applied(self, table: Table) -> Table:
        """Return a table with the stated meanings in its series."""
        every_series = []
        for series in table.series:
            meaning = self.of(table.sheet, table.rows[0], series.place, series.label.text)
            every_series.append(series._replace(meaning=meaning or SKIP, is_stated=bool(meaning)))
        return table._replace(series=every_series)

    def check_all_used(self) -> None:
        """Refuse a name that fits no column."""
        if self._unused:
            raise MeshError(
                f"`columns` names {quoted(self._unused)}, which the table does not have. Give a "
                'heading, or a place such as "column C" or "row 5".'
            )


def _meaning_in(words: str) -> Meaning:
    words = " ".join(words.casefold().split())
    if words in (SKIP.axis, CORNERS.axis):
        return Meaning(words)
    if match := _MEANING.fullmatch(words):
        axis, line = _AXES[match["figure"]], match["line"] or ""
        height = measure_of(match["height"] or "")
        is_placed = axis == "y" and height if match["height"] else not (line and axis == "x")
        if is_placed:
            return Meaning(axis, line, height, match["figure"] == "breadth")
    raise MeshError(
        f'{quoted([words])} is no meaning of a column of offsets. Give one such as "x", "height", '
        '"half-breadth", "half-breadth at 1.5", "breadth at 1.5", "deck height" or "skip".'
    )
