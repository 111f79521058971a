"""Numbers as people write them, with either decimal mark."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..errors import MetacentreError

Cell = float | str  # a blank one is ""
DASHES = ("-", "--", "---", "\N{EN DASH}", "\N{EM DASH}")
_LONGEST_TEXT = 1000
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_PLAIN = _FULL_WIDTH | dict.fromkeys(map(ord, "−\N{EN DASH}"), ord("-"))
_DIGITS = re.compile(r"[+-]?(\d[\d.,]*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_NEGATIVE = re.compile(r"\( ?([\d.,]+) ?\)|([\d.,]+) ?-|- ([\d.,]+)")
_THOUSANDS = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_GROUPING_SPACE = re.compile(r"(?<=\d)[\s'\u2019](?=\d{3}(?!\d))")
_HAS_DIGIT = re.compile(r"\d")
_ITEM_NUMBER = re.compile(r"\d+\.(\d\d?\.?)*")
_DECIMAL_COMMA = re.compile(r"-?\d+,(\d\d?|\d{4,})")
# By the delimiter: the marks that part thousands, where the other is surely the decimal one.
_USUAL_THOUSANDS = {",": ",", "\t": ",.", ";": "."}
_OTHER = {".": ",", ",": "."}


class Mark(NamedTuple):
    """The decimal mark. It is not sure where every number with it could hold thousands instead."""

    sign: str = "."
    is_sure: bool = False


def plain_width(text: str) -> str:
    """Replace full-width characters, and dashes that stand for a minus, with those of ASCII."""
    return text if text.isascii() else text.translate(_PLAIN)


def cleaned(cell: Cell) -> Cell:
    """Return a cell trimmed, and if its text is a number, as digits, marks and a leading sign."""
    if not isinstance(cell, str) or (len(cell) < _LONGEST_TEXT and _DIGITS.fullmatch(cell)):
        return cell
    text = cell[:_LONGEST_TEXT].strip().strip("\ufeff\u200b")
    if not _HAS_DIGIT.search(text) or _DIGITS.fullmatch(text):
        return text
    digits = _GROUPING_SPACE.sub("", plain_width(text))
    if negative := _NEGATIVE.fullmatch(digits):
        digits = f"-{negative[negative.lastindex or 0]}"
    return digits if _DIGITS.fullmatch(digits) else text


def decimal_mark(rows: Iterable[tuple[int, Sequence[Cell]]], delimiter: str) -> Mark:
    """Return the decimal mark of the numbered rows, or refuse them if it is unclear.

    One mark must serve the whole table, so a cell that allows only one decides.
    """
    sure: dict[str, tuple[int, str]] = {}
    unsure: dict[str, tuple[int, str]] = {}
    grouping = {*_USUAL_THOUSANDS.get(delimiter, "")}
    rows = [*rows]
    # Beside decimal commas, the points in the first column number the items: 1., 1.1 and 1.2.
    has_commas = delimiter != "," and any(map(_has_decimal_comma, (row[1:] for _, row in rows)))
    for line, row in rows:
        is_numbered = has_commas and len(row) > 4 and _ITEM_NUMBER.fullmatch(str(row[0]))
        for cell in row[1:] if is_numbered else row:
            if isinstance(cell, str) and ("." in cell or "," in cell) and _DIGITS.fullmatch(cell):
                mark = max(".,", key=cell.rfind)
                if cell.count(mark) == 1:
                    examples = unsure if _THOUSANDS[mark].fullmatch(cell) else sure
                    examples.setdefault(mark, (line, cell))
                    if _OTHER[mark] in cell:
                        grouping.add(_OTHER[mark])
                elif _THOUSANDS[mark].fullmatch(cell):
                    grouping.add(mark)
                    sure.setdefault(_OTHER[mark], (line, cell))
    unsure = {
        mark: example
        for mark, example in unsure.items()
        if not (mark in grouping and _OTHER[mark] in sure)
    }
    marks = unsure | sure
    if len(marks) == 2:
        (first_line, first), (line, cell) = sorted(marks.values())
        raise MetacentreError(
            f"Row {first_line} has {first} and row {line} has {cell}, so the decimal mark is "
            "unclear. Use one mark throughout, and no thousands separator."
        )
    if not sure and unsure and ("," in unsure) != (delimiter == ";"):
        raise unclear_thousands(*next(iter(unsure.values())))
    return Mark(next(iter(marks), "."), bool(sure) or (delimiter == "," and bool(marks)))


def _has_decimal_comma(cells: Sequence[Cell]) -> bool:
    return any(isinstance(cell, str) and _DECIMAL_COMMA.fullmatch(cell) for cell in cells)


def unclear_thousands(line: int, cell: str) -> MetacentreError:
    """Return the refusal of a number that could be a decimal or thousands."""
    return MetacentreError(
        f"In row {line}, {cell} could be a decimal or thousands. Save the numbers with no "
        "thousands separator, or with more or fewer decimals."
    )


def may_be_thousands(cell: Cell) -> bool:
    """Return whether a cell's marks could part thousands, as in 1,250."""
    return isinstance(cell, str) and any(pattern.fullmatch(cell) for pattern in _THOUSANDS.values())


def parsed(cell: Cell, mark: str) -> Cell:
    """Return a cell as a float if it is a number with this decimal mark, and else unchanged."""
    if not isinstance(cell, str) or not _DIGITS.fullmatch(cell):
        return cell
    grouping_mark = _OTHER[mark]
    whole, _, fraction = cell.partition(mark)
    if grouping_mark in whole and not _THOUSANDS[grouping_mark].fullmatch(whole):
        return cell
    try:
        return float(whole.replace(grouping_mark, "") + ("." + fraction if mark in cell else ""))
    except ValueError:
        return cell
