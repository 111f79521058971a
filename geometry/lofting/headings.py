"""What the words of a table of offsets say: which column is which, and the unit."""

import re
from collections.abc import Sequence

from ...files.errors import MeshError
from ...files.spreadsheets import Row, heading
from ...files.units import METRES_PER_UNIT

_SPELLINGS = {
    "m": "m|met(?:re|er)s?",
    "mm": "mm|millimet(?:re|er)s?",
    "cm": "cm|centimet(?:re|er)s?",
    "ft": "ft|feet|foot",
    "in": "in|ins|inch|inches",
}
_UNIT = "|".join(_SPELLINGS.values())
_WATERLINE = re.compile(rf"([a-z]*)[\s=:._]*?(-?\d+(?:[.,]\d+)?)\s*[(\[]?({_UNIT})?[)\]]?(?: ?wl)?")
# "A 40 ft yacht" gives no unit, but "(ft)", "in feet" and "Units: ft" do.
_IN_TITLE = re.compile(rf"[(\[]\s*({_UNIT})\.?\s*[)\]]|\b(?:in|units?\b\W*)\s*\b({_UNIT})\b")
# Words for a unit that cannot be used, or whose place does not show that it is the table's.
_MENTIONED = re.compile(
    r"(?<![\d\s-])[\s-]*\b(yards|yds?|dm|decimet(?:re|er)s?|fathoms?|eighths"
    r"|mm|cm|(?:milli|centi)met(?:re|er)s?|ft|feet|inches)\b"
)
_AXES = {"x": "x|dist|distance", "y": "y|half ?(?:breadth|beam)s?", "z": "z|heights?"}
_STATION = re.compile(r"\b(stations?|stn|sta|st|frames?|fr|sections?|ord|ordinates?|no)\b")


def axis_of(cell: float | str) -> str:
    """x, y or z, where a heading starts with a name for one, and is not that of a waterline."""
    words = heading(cell)[0] if height_of(cell) is None else ""
    return next((axis for axis, names in _AXES.items() if re.match(rf"({names})\b", words)), "")


def height_of(cell: float | str) -> float | None:
    if not isinstance(cell, str):
        return cell
    found = _WATERLINE.fullmatch(cell.casefold())
    return float(found[2].replace(",", ".")) if found else None


def names_stations(cell: float | str) -> bool:
    """Whether a column may hold the stations' numbers, and not their distances."""
    return bool(_STATION.search(heading(cell)[0])) and not axis_of(cell) and not _unit_of(cell)


def names_waterlines(cell: float | str) -> bool:
    return axis_of(cell) == "z" or bool(re.match(r"(wl|water ?lines?)\b", heading(cell)[0]))


def is_unit_row(row: Row) -> bool:
    return all(cell == "" or _spelled(str(cell).casefold().strip("()[]")) for cell in row.cells)


def table_unit(
    headings: Sequence[float | str], remarks: Sequence[Row], notes: list[str]
) -> float | None:
    """Metres, where the headings or the titles and footnotes give a unit."""
    units = set(map(_unit_of, headings)) - {""}
    unclear = [str(cell) for cell in headings if heading(cell)[1] and not _unit_of(cell)]
    texts = [str(cell) for cell in headings]
    for row in remarks:
        text = " ".join(str(cell) for cell in row.cells if cell != "")
        stated = {_spelled(a or b) for a, b in _IN_TITLE.findall(text.casefold())}
        if stated - units - {"m"}:
            notes.append(f'Took the unit of the whole table from "{text[:60]}".')
        units |= stated
        texts.append(text)
    for text in texts:
        if {_spelled(word) for word in _MENTIONED.findall(text.casefold())} - units:
            unclear.append(text)
    for text in dict.fromkeys(unclear):
        notes.append(
            f'Took no unit from "{text[:60]}". If it means one, give it with --units or --scale.'
        )
    if len(units) > 1:
        raise MeshError(f"Its headings mix {' and '.join(sorted(units))}. Use one unit throughout.")
    return METRES_PER_UNIT[units.pop()] if units else None


def _unit_of(cell: float | str) -> str:
    words, bracketed = heading(cell)
    if found := _WATERLINE.fullmatch(str(cell).casefold()):
        return _spelled(found[3] or "")
    return _spelled(bracketed.rpartition(" ")[2]) or _spelled(words.rpartition(" ")[2])


def _spelled(word: str) -> str:
    found = (unit for unit, names in _SPELLINGS.items() if re.fullmatch(names, word.rstrip(".")))
    return next(found, "")
