"""Guess where a header stands, and which of its columns is which."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ..errors import MetacentreError
from .account import quoted
from .headings import FRAMES, Heading, axis_of, direction_of, heading_of, outside_brackets, words_of
from .mapping import HARMLESS, REMARK, SKIP, Column, Kind
from .numbers import DASHES
from .sheets import Row, Sheet, text_of

SAY_WHICH = 'say which is which, as in --columns "B=mass (kg)", or with `columns` in a ship file'
_MOST_ROWS_UNDER, _MOST_ROWS_SEARCHED, _MOST_LISTED = 3, 100, 40


class Headed(NamedTuple):
    """One column of a header. Its key is None if its heading is not known."""

    key: str | None
    text: str
    """All its words, with those over and under its own cell."""
    heading: Heading
    stated: Heading | None = None
    """What the user says that it means."""
    over: str = ""
    """Any words just over it that were not understood."""


class Header(NamedTuple):
    """The rows that head a table. A table whose columns are stated by letter may have none."""

    rows: Sequence[Row]
    main_row: Row
    columns: Sequence[Headed]


class HeaderFinder:
    """It finds the headers of one kind of table. `meanings` are those that the user states."""

    def __init__(self, kind: Kind, meanings: Mapping[str, str]) -> None:
        self._kind = kind
        self._meanings = {_plain(theirs): ours for theirs, ours in meanings.items()}
        self._unused = {_plain(theirs): theirs for theirs in meanings}
        self._keys = {
            frozenset(tags.split()): key
            for key, column in kind.columns.items()
            for tags in column.tags
        }

    def headers_on(self, sheet: Sheet) -> list[Header]:
        """Return each header that has all the needed columns."""
        headers = list[Header]()
        for index, row in enumerate(sheet.rows):
            is_taken = headers and row.line <= headers[-1].rows[-1].line
            # Only the first header is sought among rows that also hold a figure.
            may_have_figures = not headers and index < _MOST_ROWS_SEARCHED
            if (
                is_taken
                or len(row.filled) < 2
                or _is_note(row)
                or (row.numbers and not may_have_figures)
            ):
                continue
            header = self._header_at(sheet, index)
            worded = (at for at, cell in enumerate(row.cells) if isinstance(cell, str))
            columns = [header.columns[at] for at in worded if header.columns[at].text]
            if self._suffices(columns):
                headers.append(header)
        if headers:
            return headers
        width = len(sheet.columns)
        by_letter = [self._headed("", "", "", sheet.letter(at)) for at in range(width)]
        has_figures = any(row.numbers > 1 for row in sheet.rows)
        no_header = Header((), Row(0, [""] * width, width), by_letter)
        return [no_header] if has_figures and self._suffices(by_letter) else []

    def check_meanings_used(self, sheets: Sequence[Sheet]) -> None:
        """Refuse a stated heading that no header has."""
        for theirs in self._unused.values():
            raise MetacentreError(f'It has no heading "{theirs}". {self._headings_seen(sheets)}')

    def no_header(self, sheets: Sequence[Sheet]) -> MetacentreError:
        needed = ", ".join(choices[0] for choices in self._kind.needed)
        return MetacentreError(
            f"It has no header with the columns {needed}. {self._headings_seen(sheets)} Add or "
            f"rename them, or {SAY_WHICH}."
        )

    def _suffices(self, columns: Sequence[Headed]) -> bool:
        keys = {column.key for column in columns}
        return all(keys.intersection(choices) for choices in self._kind.needed)

    def _headings_seen(self, sheets: Sequence[Sheet]) -> str:
        """List the headings of the row that looks most like a header."""
        candidates = [
            [column for column in self._header_at(sheet, index).columns if column.text]
            for sheet in sheets
            for index, row in enumerate(sheet.rows[:_MOST_ROWS_SEARCHED])
            if not row.numbers
        ]
        if not candidates:
            return "It has no row of headings."
        best = max(candidates, key=lambda row: (sum(bool(cell.key) for cell in row), len(row)))
        named = [
            quoted([column.text]) + (f" ({column.key})" if column.key in self._kind.columns else "")
            for column in best[:_MOST_LISTED]
        ]
        return f"Its headings are {', '.join(named)}."

    def _header_at(self, sheet: Sheet, index: int) -> Header:
        """Read a row as a header. A heading over it, or over its units, spans to its right."""
        row, before = sheet.rows[index], sheet.rows[index - 1]
        has_row_over = index > 0 and row.line - before.line <= 2 and _may_span(before)
        texts = [text_of(cell) for cell in row.cells]
        under = [*self._rows_under(sheet.rows[index + 1 : index + 1 + _MOST_ROWS_UNDER], texts)]
        columns, spanning, to_the_left = [], "", ""
        for at, cell in enumerate(texts):
            over = text_of(before.cells[at]) if has_row_over else ""
            spanning, to_the_left = over or spanning, cell or to_the_left
            lower = [f"({low.cells[at]})" for low in under if low.cells[at] not in ("", *DASHES)]
            if not cell and lower and "mom" not in lower[0].casefold():
                cell = to_the_left
            text = " ".join([cell, *lower]).strip()
            column = self._headed(cell, text, spanning if text else over, sheet.letter(at))
            columns.append(column._replace(over=over) if column.over else column)
        keys = self._kind.renamed([column.key for column in columns])
        columns = [column._replace(key=key) for column, key in zip(columns, keys, strict=True)]
        return Header([before, row, *under] if has_row_over else [row, *under], row, columns)

    def _rows_under(self, rows: Sequence[Row], texts: Sequence[str]) -> Iterator[Row]:
        """Yield the rows that hold a header's units or signs, or the rest of its headings."""
        columns = [self._kind.columns.get(self._key(self._parsed(text)) or "") for text in texts]
        figures = {at for at, column in enumerate(columns) if column and column.is_figure}
        for row in rows:
            cells = [str(row.cells[at]) for at in row.filled if at > 0 or at in figures]
            if row.numbers or any(re.match(r"[-+(]?[\d.,]", cell) for cell in cells):
                return
            if row.filled == [0] and direction_of(words_of(str(row.cells[0]))):
                return  # the title of a section, such as "Aft"
            headings = (heading_of(f"({cell})", self._kind.names) for cell in cells)
            is_understood = any(heading.says_anything and not heading.rest for heading in headings)
            if not is_understood and (0 in row.filled or not figures.issuperset(row.filled)):
                return
            yield row

    def _headed(self, cell: str, text: str, over: str, letter: str) -> Headed:
        """Understand a column from its cell, its whole text, and the heading that spans it."""
        # Over a heading, a bare "kg" is its unit.
        heading, upper = self._parsed(text), self._parsed(f"({over})" if text else over)
        both = heading.over(upper)._replace(tags=heading.tags | upper.tags)
        if not text:
            cell, text, heading = over, over, upper
        for name in map(_plain, (cell, outside_brackets(cell), letter, f"column {letter}")):
            if name in self._meanings:
                self._unused.pop(name, None)
                return self._as_stated(text, both, self._meanings[name])
        key = self._key(heading)
        if not upper.rest and self._key(both) not in (None, HARMLESS):
            key, text = self._key(both), text if over in ("", text) else f"{over}: {text}"
        column = self._kind.columns.get(key or "")
        if column and not column.is_numbered and self._parsed(outside_brackets(cell)).rest:
            return Headed(None, text, heading)
        if not (column and column.is_figure):
            return Headed(key, text, heading)
        if upper.rest:
            return Headed(key, text, heading, over=over)
        return Headed(key, text, heading.over(fitting_part(upper, column)))

    def _as_stated(self, text: str, theirs: Heading, meaning: str) -> Headed:
        """Apply the user's meaning. It keeps the file's units, unless it gives its own."""
        stated = self._parsed(meaning)
        if _plain(meaning) == SKIP:
            return Headed(HARMLESS, text, theirs, stated)
        key = self._key(stated) or ""
        column = self._kind.columns.get(key)
        if column is None or (stated.rest and not column.is_numbered):
            raise MetacentreError(
                f'"{meaning}" is no column of this table. Choose from '
                f"{', '.join(self._kind.columns)} and {SKIP}."
            )
        is_in_frames = re.search(r"(?i)\bfr(ames?)?\b", text) and not theirs.origin
        defaults = Heading(
            mass=theirs.mass or heading_of(text, ()).mass,
            length=theirs.length or (FRAMES if is_in_frames else ""),
            towards=column.towards,
            origin="the origin",
        )
        return Headed(key, text, stated.over(fitting_part(defaults, column)), stated)

    def _parsed(self, text: str) -> Heading:
        """Read a heading. KG is a height, but for a kilogram in brackets or in a moment's unit."""
        heading = heading_of(text, self._kind.names)
        if heading.mass != "kg" or heading.tags - {"z", "moment"} or "z" not in self._kind.columns:
            return heading
        if words_of(outside_brackets(text)).split()[:1] == ["kg"] or heading.tags == {"z"}:
            return heading._replace(tags=heading.tags | {"z"}, mass="")
        return heading

    def _key(self, heading: Heading) -> str | None:
        if REMARK in heading.tags:
            return None
        if HARMLESS in heading.tags:
            return HARMLESS
        if heading.tags or heading.rest:
            return self._keys.get(heading.tags)
        if heading.origin:  # such as "Lever about keel"
            return self._keys.get(frozenset([axis_of(heading.origin)]))
        is_a_mass = heading.mass and not heading.length  # such as "Tonnes"
        return self._keys.get(frozenset(["mass"])) if is_a_mass else None


def fitting_part(heading: Heading, column: Column) -> Heading:
    """Return a heading without the units, the sign and the origin that this column cannot have."""
    axis = axis_of(towards=column.towards)
    may_be_frames = axis == "x" and not column.is_mass
    has_length = column.is_length and (heading.length != FRAMES or may_be_frames)
    return heading._replace(
        mass=heading.mass if column.is_mass else "",
        length=heading.length if has_length else "",
        towards=heading.towards if axis and axis_of(towards=heading.towards) == axis else "",
        origin=heading.origin if axis and axis_of(heading.origin, column.towards) == axis else "",
    )


def _is_note(row: Row) -> bool:
    """Tell whether a row is a label with its value, such as "Units:" and "kg"."""
    return str(row.cells[0]).endswith(":") and not any(row.cells[2:])


def _may_span(row: Row) -> bool:
    """Tell whether the row before a header may hold headings that span its columns."""
    gives_units = re.search(r"(?i)\bunits?\b", str(row.cells[0])) and not any(row.cells[2:])
    return any(row.cells[1:]) and not (row.numbers or gives_units or _is_note(row))


def _plain(text: str) -> str:
    return " ".join(text.casefold().split())
