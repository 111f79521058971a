"""The cells of an XLSX workbook. Only those that hold something cost any time."""

import io
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import IO, Any, NamedTuple

from ..errors import MetacentreError
from ..limits import check_cells
from .headings import heading_of
from .numbers import Cell

UNCOMPUTED = "the formula in "
"""A cell that starts so has no stored value."""
_OWN_SUM = re.compile(r"\+?(?:SUM\(|SUBTOTAL\(\d+,)[$A-Z\d:,]+\)")


class Line(NamedTuple):
    """The cells of one row that hold anything, by their columns."""

    number: int
    cells: dict[int, Cell]
    written: int = 0  # how many cells a line of text had
    veil: str = ""  # "hidden" or "struck through"
    sums: frozenset[int] = frozenset()  # the columns in which a formula adds up that column
    percents: frozenset[int] = frozenset()  # the columns whose number is shown in per cent


class Page(NamedTuple):
    """One sheet as the file holds it."""

    name: str
    lines: list[Line]
    is_hidden: bool = False
    is_active: bool = False
    comments: Sequence[str] = ()


class _Styles(NamedTuple):
    """The numbers of the cell styles that change what a cell means."""

    dates: frozenset[int] = frozenset()
    struck: frozenset[int] = frozenset()
    percents: frozenset[int] = frozenset()
    words: Mapping[int, Sequence[str]] = {}  # that a format shows after a positive and a negative


def pages_of(data: bytes) -> list[Page]:
    """Read every sheet of a workbook, hidden or not."""
    from openpyxl.reader.excel import ExcelReader

    try:
        with warnings.catch_warnings(action="ignore"):
            book: Any = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
            for step in (book.read_manifest, book.read_strings, book.read_workbook):
                step()
            styles, pages, count = _styles(book.archive), [], 0
            active = book.wb.views[0].activeTab if book.wb.views else 0
            for number, (sheet, link) in enumerate(book.parser.find_sheets()):
                lines = []
                for line in _lines(book.archive.open(link.target), book.shared_strings, styles):
                    check_cells(count := count + len(line.cells))
                    lines.append(line)
                comments = [*_comments(book.archive, link.target)]
                is_hidden = sheet.state not in (None, "visible")
                pages.append(Page(sheet.name, lines, is_hidden, number == active, comments))
            return pages
    except MetacentreError:
        raise
    except Exception:  # a damaged workbook raises errors of every kind
        raise MetacentreError("It is not a sound XLSX workbook. Save it again as one.") from None


def _styles(archive: Any) -> _Styles:
    """Find the styles that show a date, strike a cell through, or add words to a number."""
    from openpyxl.styles.stylesheet import Stylesheet
    from openpyxl.xml.constants import ARC_STYLE
    from openpyxl.xml.functions import fromstring

    if ARC_STYLE not in archive.namelist():
        return _Styles()
    styles: Any = Stylesheet.from_tree(fromstring(archive.read(ARC_STYLE)))
    fonts = {number for number, font in enumerate(styles.fonts) if font.strike}
    struck = (number for number, style in enumerate(styles.cell_styles) if style.fontId in fonts)
    shown = {164 + number: _words_in(code) for number, code in enumerate(styles.number_formats)}
    words = {
        number: shown[style.numFmtId]
        for number, style in enumerate(styles.cell_styles)
        if shown.get(style.numFmtId)
    }
    in_percent = {9, 10} | {
        164 + at for at, code in enumerate(styles.number_formats) if "%" in code
    }
    percents = (at for at, style in enumerate(styles.cell_styles) if style.numFmtId in in_percent)
    return _Styles(frozenset(styles.date_formats), frozenset(struck), frozenset(percents), words)


def _words_in(code: str) -> list[str]:
    """Return the unit or side in a number format, as in 0.0 "kg" or 0.0"S";0.0"P".

    Our own units change nothing, so they give no words.
    """
    sections = [" ".join(re.findall(r'"\s*([A-Za-z]+)\s*"', part)) for part in code.split(";")[:2]]
    headings = [heading_of(section, ()) for section in sections]
    is_known = all(heading.says_anything and not heading.rest for heading in headings)
    return sections if is_known and {*sections} - {"m", "t"} else []


def _comments(archive: Any, sheet: str) -> Iterator[str]:
    """Yield the text of each comment on a sheet, without its author."""
    from lxml import etree  # pyright: ignore[reportAttributeAccessIssue]
    from openpyxl.packaging.relationship import get_dependents, get_rels_path

    links = get_rels_path(sheet)
    if links not in archive.namelist():
        return
    for link in get_dependents(archive, links):
        if link.Type.endswith("/comments"):
            for _, comment in etree.iterparse(
                archive.open(link.target), tag="{*}comment", resolve_entities=False
            ):
                yield "".join(text.text or "" for text in comment.iter("{*}t")).rpartition(":\n")[2]


def _lines(stream: IO[bytes], strings: Sequence[str], styles: _Styles) -> Iterator[Line]:
    """Yield the rows of a sheet's XML that hold anything.

    openpyxl's rows are padded to the last formatted cell, and do not say what is hidden.
    """
    from lxml import etree  # pyright: ignore[reportAttributeAccessIssue]
    from openpyxl.utils import column_index_from_string, get_column_letter

    number = 0
    for _, row in etree.iterparse(stream, tag="{*}row", resolve_entities=False):
        number, column = int(float(row.get("r", number + 1))), 0
        cells, sums, percents = dict[int, Cell](), set[int](), set[int]()
        veil = "hidden" if row.get("hidden") in ("1", "true") else ""
        for cell in row:
            letters = cell.get("r", "").rstrip("0123456789")
            column = column_index_from_string(letters) if letters else column + 1
            if not len(cell):
                continue
            parts = {part.tag.rpartition("}")[2]: part for part in cell}
            style = int(cell.get("s", 0))
            value = _value(cell.get("t", "n"), parts, strings, style in styles.dates)
            if "f" in parts:
                letters, formula = get_column_letter(column), parts["f"].text or ""
                if value is None:
                    value = f"{UNCOMPUTED}{letters}{number}"
                columns = {*re.findall(r"([A-Z]+)\$?\d", formula)}
                if _OWN_SUM.fullmatch(formula) and columns == {letters}:
                    sums.add(column - 1)
            if value is not None and value != "":
                cells[column - 1] = value
                if style in styles.percents:
                    percents.add(column - 1)
                if style in styles.struck and isinstance(value, float):
                    veil = "struck through"
                if (words := styles.words.get(style)) and isinstance(value, float) and value:
                    cells[column - 1] = _as_shown(value, words)
        row.clear()
        if cells:
            yield Line(number, cells, 0, veil, frozenset(sums), frozenset(percents))


def _as_shown(value: float, words: Sequence[str]) -> str:
    """Write a number with its format's word. A word for negatives takes the sign's place."""
    if value < 0 and len(words) > 1:
        return f"{-value:.10f} {words[1]}"
    return f"{value:.10f} {words[0]}"


def _value(kind: str, parts: dict[str, Any], strings: Sequence[str], is_date: bool) -> Cell | None:
    """Return a cell's value from the parts of its XML, or None if none is stored."""
    if "is" in parts:
        texts = parts["is"].iter("{*}t")
        return "".join(run.text or "" for run in texts if not run.getparent().tag.endswith("rPh"))
    text = parts["v"].text if "v" in parts else None
    if not text:  # a formula that has worked out to "" is marked as text
        return "" if kind == "str" else None
    if kind == "s":
        return strings[int(text)]
    if kind == "b":
        return str(text == "1")
    if kind == "d" or (kind == "n" and is_date):
        return "a date"
    return float(text) if kind == "n" else text
