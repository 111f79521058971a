"""What a user states of a table. Whatever is stated is not guessed."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from ..errors import MetacentreError

NO_ROWS = "none"
# A sheet's name may hold commas, so one is sought only where the bare numbers do not fit.
_RANGE = re.compile(r"\s*(?:([^!]+?)\s*!)??\s*(\d{1,9})\s*(?:([-:])\s*(\d{0,9}))?\s*(?:,|$)")


class Total(NamedTuple):
    """What a list adds up to, in tonnes and metres."""

    mass: float
    cog: Sequence[float] | None = None


class _Range(NamedTuple):
    sheet: str
    """Without a name, it holds on every sheet."""
    first: int
    last: float


@dataclass(frozen=True)
class Choice:
    """The stated parts of a table's mapping. Rows are written as "5-40, 44, 50-" or "Deck!5-9"."""

    sheet: str | None = None
    columns: Mapping[str, str] | None = None
    rows: str | None = None
    skip_rows: str | None = None
    deduct_rows: str | None = None
    total: Total | None = None

    def __post_init__(self) -> None:
        for rows in (self.rows, self.skip_rows, self.deduct_rows):
            ranges_in(rows)

    def skips(self, sheet: str, line: int) -> bool:
        """Tell whether `skip_rows` names a row."""
        return _is_among(self.skip_rows, sheet, line)

    def leaves_out(self, sheet: str, line: int) -> bool:
        """Tell whether a row is skipped, or lies outside the `rows` that are stated."""
        is_outside = self.rows is not None and not _is_among(self.rows, sheet, line)
        return is_outside or self.skips(sheet, line)

    def deducts(self, sheet: str, line: int) -> bool:
        """Tell whether `deduct_rows` names a row."""
        return _is_among(self.deduct_rows, sheet, line)


@lru_cache(maxsize=32)
def ranges_in(rows: str | None) -> tuple[_Range, ...]:
    """Read row numbers as a user writes them."""
    ranges, position = [], 0
    while rows not in (None, NO_ROWS) and position < len(rows):
        match = _RANGE.match(rows, position)
        if not match or not 0 < int(match[2]) <= int(match[4] or match[2]):
            raise MetacentreError(
                f'"{rows[:60]}" names no rows. Give them as a spreadsheet numbers them, as in '
                '"5-40", "5-9, 12, 20-" or "Deck!5-9".'
            )
        sheet, first, dash, last = match.groups("")
        ranges.append(_Range(sheet, int(first), float(last or (math.inf if dash else first))))
        position = match.end()
    return tuple(ranges)


def rows_text(lines: Iterable[int], sheet: str = "") -> str:
    """Write rising row numbers as `ranges_in` reads them."""
    ranges = []
    for _, run in groupby(enumerate(lines), lambda pair: pair[1] - pair[0]):
        first, *others = (line for _, line in run)
        ranges.append(f"{first}-{others[-1]}" if others else str(first))
    return ", ".join(f"{sheet}!{span}" if sheet else span for span in ranges)


def _is_among(rows: str | None, sheet: str, line: int) -> bool:
    single_rows, long_ranges = _index_of(rows)
    names = "", sheet.casefold()
    return any((name, line) in single_rows for name in names) or any(
        span.first <= line <= span.last and span.sheet.casefold() in names for span in long_ranges
    )


@lru_cache(maxsize=32)
def _index_of(rows: str | None) -> tuple[set[tuple[str, int]], list[_Range]]:
    """Put short ranges into a set, so that thousands of them cost no time for each row."""
    single_rows, long_ranges = set(), []
    for span in ranges_in(rows):
        if span.last - span.first > 1000:
            long_ranges.append(span)
        else:
            lines = range(span.first, int(span.last) + 1)
            single_rows.update((span.sheet.casefold(), line) for line in lines)
    return single_rows, long_ranges
