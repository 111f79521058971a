"""The plain reader of cells: one row of a block, as numbers in our units."""

import re
from typing import NamedTuple

from ..errors import MetacentreError
from ..notices import Notice, notice
from ..units import METRES_PER_UNIT, TONNES_PER_UNIT
from .account import cited_sheet, clipped, on
from .headings import OPPOSITES, direction_of, heading_of, words_of
from .mapping import Block, Place
from .numbers import DASHES, cleaned, may_be_thousands, parsed, plain_width, unclear_thousands
from .sheets import Row, is_uncomputed, text_of

_YES = ("yes", "y", "true", "1", "x", "tak", "ja")
_NO = ("no", "n", "false", "0", "", "nie", "nein", *DASHES)
_CENTRE = ("cl", "c", "centre", "center", "centreline", "centerline", "ms", "mitte")
_WITH_WORDS = re.compile(r"([^\d+\-.,(]*?) ?([-+(]?[\d.,' ]*\d\)?) ?(\D*)")


class Record(NamedTuple):
    """One row, whose cells are found by the keys of its block's columns."""

    row: Row
    block: Block

    @property
    def where(self) -> str:
        return f"row {self.row.line}{on(self.block.sheet)}"

    @property
    def cited(self) -> Notice:
        """Its row and its first words, for a notice."""
        words = clipped(self.text("name") or self.row.text)
        sheet = cited_sheet(self.block.sheet)
        return notice("table.row", row=self.row.line, sheet=sheet, words=words)

    def has(self, key: str) -> bool:
        return key in self.block.places

    def is_given(self, key: str) -> bool:
        """Tell whether a cell holds more than a blank or a dash."""
        places = self.block.places.get(key, ())
        return any(self.row.cells[place.at] not in ("", *DASHES) for place in places)

    def text(self, key: str) -> str:
        cells = (self.row.cells[place.at] for place in self.block.places.get(key, ()))
        return " ".join(text_of(cell) for cell in cells if cell != "")

    def flag(self, key: str) -> bool:
        word = self.text(key).casefold()
        if word not in (*_YES, *_NO):
            raise MetacentreError(f'In {self.where}, {key} is "{word}". Give yes or no.')
        return word in _YES

    def number(self, key: str) -> float:
        """Return a figure in tonnes and metres, with our sign, from its column's own origin."""
        places = self.block.places[key]
        if len(places) == 1:
            return self.number_at(places[0], key)
        filled = [place for place in places if self.row.cells[place.at] != ""]
        return sum(self.number_at(place, key) for place in filled or places[:1])

    def number_at(self, place: Place, key: str) -> float:
        """Do as `number` does, for one of several columns with the same key."""
        cell = self.row.cells[place.at]
        if isinstance(cell, float) and abs(cell) < 1e12:
            return place.factor * place.sign * cell
        if isinstance(cell, str) and (value := self._from_words(cell, place, key)) is not None:
            return value
        return self.row.number(place.at, f"{key}{on(self.block.sheet)}")  # it says what is wrong

    def rounding(self, key: str) -> float:
        """Return half of a figure's last written digit."""
        place = self.block.places[key][0]
        decimals = len(text_of(self.row.cells[place.at]).partition(".")[2])
        return place.factor * 0.5 * 10.0**-decimals

    def _from_words(self, cell: str, place: Place, key: str) -> float | None:
        """Read a cell such as "-", "CL", "1.5 P", "500 kg" or "50 %"."""
        column, mark = place.column, self.block.sheet.mark
        is_across = column.towards in ("port", "starboard")
        if cell in DASHES:
            may_be_nil = is_across or not column.towards or len(self.block.places[key]) > 1
            return 0.0 if may_be_nil else None
        if is_across and words_of(cell).lstrip("0 ") in _CENTRE:
            return 0.0
        parts = _WITH_WORDS.fullmatch(plain_width(cell))
        if not parts or is_uncomputed(cell):
            return None
        digits, words = cleaned(parts[2]), f"{parts[1]} {parts[3]}".strip()
        if may_be_thousands(digits) and not mark.is_sure:
            raise unclear_thousands(self.row.line, cell)
        values = (parsed(digits, sign) for sign in (mark.sign, *".,"))
        value = next((value for value in values if isinstance(value, float)), None)
        if value is None:
            return None
        if words == "%" and not column.is_figure:
            return value / 100
        suffix = heading_of(words, ())
        if suffix.rest or suffix.origin or not suffix.says_anything or suffix.mass == "tons":
            return None
        if (suffix.mass and not column.is_mass) or (suffix.length and not column.is_length):
            return None
        units = suffix.over(place.heading)
        value *= TONNES_PER_UNIT[units.mass or "t"] * METRES_PER_UNIT.get(units.length, 1.0)
        if not suffix.towards:
            return place.sign * value
        if column.towards not in (suffix.towards, OPPOSITES.get(suffix.towards)):
            return None
        return abs(value) if suffix.towards == column.towards else -abs(value)


def records_of(block: Block) -> list[Record]:
    return [Record(row, block) for row in block.rows]


def side_in(word: str, is_polish: bool = False) -> str:
    """Return the side that a word names. In Polish, P is to the right. "P to S" is starboard."""
    word = words_of(word).rpartition("to ")[2]
    if word in ("r", "right") or (is_polish and word == "p"):
        return "starboard"
    return "port" if word in ("l", "lb", "left") else direction_of(word)
