"""A guess at the grids on a sheet: their rows, and the label of each series."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from operator import attrgetter

from ...files.errors import MeshError
from ...files.tables.account import Account, cited_sheet
from ...files.tables.numbers import DASHES, Cell
from ...files.tables.sheets import Row, Sheet, is_uncomputed, text_of
from .labels import Label, end_in, label_of, measure_of
from .mapping import Series, Spot, StatedColumns, Table, X
from .orientation import MOST_LABELS, is_across_by_labels, is_across_by_shape
from .titles import gives_figures


def grids_on(
    sheet: Sheet,
    rows: Sequence[Row],
    stated: StatedColumns,
    stretch: Sequence[float],
    account: Account,
) -> Iterator[Table]:
    """Yield each grid among some rows, with only the meanings that are stated."""
    starts = list(_headers(rows))
    if X in stated.meanings.values():
        starts = _with_unknown_header(rows, starts)
    for start, end in zip(starts, [*starts[1:], len(rows)], strict=False):
        headings, body = [rows[start]], list(filter(_is_of_the_grid, rows[start + 1 : end]))
        if start and _numbers_the_columns(rows[start - 1]):
            account.take(sheet, [rows[start - 1]], "header")
        elif start and _spans(rows[start - 1]):
            headings.insert(0, rows[start - 1])
        grid_rows, spots = [*headings, *body], _spots(headings, body, sheet)
        account.take(sheet, grid_rows, "header")
        kinds = _kinds(_titles_beside(grid_rows, sheet, account), grid_rows, sheet)
        corner = spots[len(headings) - 1][0].cell
        if _is_across(sheet, spots, len(headings) - 1, stated, stretch, account):
            account.say("offsets.stations-across", sheet=cited_sheet(sheet))
            places = [f"row {row.line}" for row in grid_rows]
            spots = [list(column) for column in zip(*spots, strict=True)]
        else:
            account.say("offsets.stations-down", sheet=cited_sheet(sheet))
            places = [f"column {sheet.letter(spot.column)}" for spot in spots[-1]]
            kinds = ["", *[kinds[0]] * (len(places) - 1)]
        yield stated.applied(Table(sheet, grid_rows, _series(spots, places, kinds), corner=corner))


def counts_up(cells: Sequence[Cell]) -> bool:
    """Tell whether cells count 0, 1, 2 or 1, 2, 3."""
    return any(list(cells) == list(range(first, first + len(cells))) for first in (0, 1))


def _is_across(
    sheet: Sheet,
    spots: Sequence[Sequence[Spot]],
    header: int,
    stated: StatedColumns,
    stretch: Sequence[float],
    account: Account,
) -> bool:
    first_row = spots[0][0].row
    if X in (stated.of(sheet, first_row, f"row {row[0].row.line}") for row in spots):
        return True
    letters = (sheet.letter(spot.column) for spot in spots[-1])
    if X in (stated.of(sheet, first_row, f"column {letter}") for letter in letters):
        return False
    cells = [[spot.cell for spot in row] for row in spots]
    if (is_across := is_across_by_labels(cells, header)) is not None:
        return is_across
    is_across, is_sure = is_across_by_shape(cells[header:], stretch)
    if not is_sure:
        where, corner = cited_sheet(sheet), Spot(spots[header][0].row, spots[-1][0].column)
        if is_across:
            account.guess(
                "offsets.across-by-shape", sheet=where, column=sheet.letter(corner.column)
            )
        else:
            account.guess("offsets.down-by-shape", sheet=where, row=corner.row.line)
    return is_across


def _is_figure(cell: Cell) -> bool:
    return measure_of(cell, 16) is not None or is_uncomputed(cell)


def _with_unknown_header(rows: Sequence[Row], starts: list[int]) -> list[int]:
    """Start at headings that only `columns` explains, right over the first row of figures."""
    rows_of_figures = (
        at
        for at, row in enumerate(rows)
        if sum(map(_is_figure, row.cells)) > 1 and not gives_figures(row)
    )
    first = next(rows_of_figures, 0)
    if not first or starts[:1] not in ([], [first]) or not _is_figure(rows[first].cells[0]):
        return starts
    above = rows[first - 1]
    if "" in above.cells[1:] or gives_figures(above):
        return starts
    return [first - 1, *starts[1:]]


def _is_of_the_grid(row: Row) -> bool:
    """Tell a row of the grid from a title or a footnote. A station without breadth has its x."""
    if gives_figures(row):
        return False
    filled = [cell for cell in row.cells if cell != ""]
    if len(filled) == 1:
        label = label_of(row.cells[0])
        is_station = end_in(label.text) or (label.measure and not label.is_series)
        return bool(is_station) and not label.rest
    is_words = not any(_is_figure(cell) or cell in DASHES for cell in filled)
    return not (is_words and any(label_of(cell).rest for cell in filled[1:]))


def _headers(rows: Sequence[Row]) -> Iterator[int]:
    """Yield the first row that can head a grid, and each later one that has the same corner."""
    first, last = None, 0
    for index, row in enumerate(rows):
        corner, below = row.cells[0], rows[index + 1 : index + 2]
        if first is None:
            is_over_words = any(isinstance(under.cells[0], str) for under in below)
            if (_numbers_the_columns(row) and is_over_words) or not _can_head(row):
                continue
            if not (_spans(row) and any(map(_can_head, below))):
                first, last = row, index
                yield index
        elif index > last + 1 and isinstance(corner, str):
            is_alike = row.cells == first.cells or (corner and corner == first.cells[0])
            if is_alike and _can_head(row):
                last = index
                yield index


def _can_head(row: Row) -> bool:
    labels = [label_of(cell) for cell in row.cells[1:] if cell != ""]
    known = sum(bool(label.measure or label.is_series) and len(label.rest) < 2 for label in labels)
    of_stations = sum(
        label.is_station and not (label.measure or label.is_series) for label in labels
    )
    return known > 1 and 2 * known > len(labels) - of_stations and not gives_figures(row)


def _spans(row: Row) -> bool:
    """Tell whether a row has words such as "Heights", each over several columns."""
    cells = [cell for cell in row.cells[1:] if cell != ""]
    return bool(cells) and all(map(_is_spanning, cells)) and not row.numbers and "" in row.cells[1:]


def _is_spanning(cell: Cell) -> bool:
    return label_of(cell).is_series and not label_of(cell).measure


def _numbers_the_columns(row: Row) -> bool:
    return counts_up(row.cells) and len(row.cells) > 3


def _spots(headings: Sequence[Row], body: Sequence[Row], sheet: Sheet) -> list[list[Spot]]:
    header, rows = headings[-1], [*headings, *body]
    for row in body:
        if row.written < header.written:
            raise MeshError(
                f"Row {row.line} has {row.written} of the header's {header.written} cells, so it "
                'is cut short, or its blanks cannot be placed. Write 0 or "-" for each blank.'
            )
    columns = [at for at in range(len(header.cells)) if any(row.cells[at] != "" for row in rows)]
    spots = [[Spot(row, at) for at in columns] for row in rows]
    # Where spaces part the cells, an empty corner leaves no trace.
    if sheet.delimiter == " " and {row.written for row in body} == {header.written + 1}:
        spots[len(headings) - 1] = [Spot(header, at - 1) for at in columns]
    return spots


def _titles_beside(grid_rows: Sequence[Row], sheet: Sheet, account: Account) -> list[Row]:
    """Return the titles among a grid's rows, and in the two rows over it."""
    first, last = (
        bisect_left(sheet.rows, row.line, key=attrgetter("line"))
        for row in (grid_rows[0], grid_rows[-1])
    )
    nearby = sheet.rows[max(first - 2, 0) : last]
    return [row for row in nearby if account.part_of(sheet, row) == "note"]


def _kinds(titles: Sequence[Row], rows: Sequence[Row], sheet: Sheet) -> list[str]:
    """Return for each row what the last title over it names: "y", "z", "buttock" or nothing."""
    by_line = {title.line: _kind_in(title.text) for title in titles}
    # Heights that have a sheet to themselves are those of lines or of buttocks.
    kind, kinds = _kind_in(sheet.name).replace("z", "buttock"), {}
    for line in sorted([*by_line, *(row.line for row in rows)]):
        kind = kinds[line] = by_line.get(line) or kind
    return [kinds[row.line] for row in rows]


def _kind_in(title: str) -> str:
    label = label_of(title)
    axes = set() if label.measure else label.tags & {"y", "z"}
    if "y" not in axes and "buttock" in title.casefold():
        return "buttock"
    return min(axes) if len(axes) == 1 else ""


def _series(
    spots: Sequence[Sequence[Spot]], places: Sequence[str], kinds: Sequence[str]
) -> list[Series]:
    """Split a grid, with its stations down the side, into labelled columns."""
    levels = 1
    while levels < min(MOST_LABELS, len(spots) - 1) and _is_label_row(spots[levels]):
        levels += 1
    every_series: list[Series] = []
    spanning: list[Cell] = [""] * levels
    for at, (place, kind) in enumerate(zip(places, kinds, strict=True)):
        cells = [row[at].cell for row in spots[:levels]]
        for level, cell in enumerate(cells[:-1]):
            if cell == "":
                cells[level] = spanning[level]
            else:
                spanning[level] = cell if _is_spanning(cell) else ""
        column = [row[at] for row in spots[levels:]]
        every_series.append(Series(place, _joined(cells, kind), column))
    return every_series


def _is_label_row(row: Sequence[Spot]) -> bool:
    """Tell whether a row under the first has units, the lines' names or the waterlines' heights."""
    corner, *cells = (spot.cell for spot in row)
    filled, label = [cell for cell in cells if cell not in ("", *DASHES)], label_of(corner)
    if filled and not any(map(_is_figure, filled)):
        return not label.measure
    if corner in ("", *DASHES):
        return bool(filled)
    return (label.is_series or label.tags == {"x"}) and not (label.measure or label.line)


def _joined(cells: Sequence[Cell], kind: str) -> Label:
    """Join the levels of a heading. A height under "WL 2" stands in place of that number."""
    labels = [label_of(cell) for cell in cells if cell not in ("", *DASHES)]
    placed = [label for label in labels if label.measure]
    tags = frozenset[str]().union(*(label.tags for label in labels))
    line = next((label.line for label in labels if label.line), "")
    if kind == "buttock" or (line and kind and not tags & {"y", "z"}):
        tags |= {"z" if line and kind == "buttock" else kind}
    return Label(
        " ".join(text_of(cell) for cell in cells if cell != ""),
        tags | {"placed"} if len(placed) > 1 else tags,
        line,
        placed[-1].measure if placed else None,
        next((label.unit for label in labels if label.unit), ""),
        tuple(word for label in labels for word in label.rest),
        any(label.is_reversed for label in labels),
        next((label.share_of for label in labels if label.share_of), ""),
        next((label.datum for label in labels if label.datum), ""),
        len(placed) == 1 and placed[0].is_ordinal,
    )
