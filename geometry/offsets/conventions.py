"""Guesses at a table's conventions: whole breadths, level lines, and the datum of its heights."""

from collections.abc import Iterator, Sequence

from ...files.errors import MeshError
from ...files.tables.account import Account, clipped, quoted, quotes
from .labels import Measure, measure_of
from .mapping import Meaning, Scale, Series, Table
from .titles import Titles


def series_in(tables: Sequence[Table], axis: str) -> Iterator[Series]:
    """Yield the series that hold figures along an axis."""
    return (series for table in tables for series in table.series if series.meaning.axis == axis)


def remap(tables: Sequence[Table], meanings: dict[Meaning, Meaning]) -> None:
    """Put other meanings in place of some that were guessed."""
    for table in tables:
        for at, series in enumerate(table.series):
            if series.meaning in meanings and not series.is_stated:
                table.series[at] = series._replace(meaning=meanings[series.meaning])


def guess_whole_breadths(
    tables: Sequence[Table], titles: Titles, widening: float, account: Account
) -> None:
    """Halve breadths that are called whole, unless a stretch of `widening` has seen to that."""
    breadths = [series for series in series_in(tables, "y") if not series.is_stated]
    headings = [series.label.text for series in breadths if "whole" in series.label.tags]
    if headings and not tables[0].is_points:
        if widening != 2:
            account.guess("offsets.halved", headings=quotes(headings))
    elif not breadths or widening == 0.5:
        return
    elif titles.whole_breadths and titles.names_halves:
        account.guess("offsets.halves-despite-title", title=clipped(titles.whole_breadths))
    elif titles.whole_breadths:
        remap(
            tables, {series.meaning: series.meaning._replace(is_whole=True) for series in breadths}
        )
        account.guess("offsets.halved-by-title", title=clipped(titles.whole_breadths))
    elif headings:
        account.guess("offsets.not-halved", heading=clipped(headings[0]))
    elif titles.breadths and not titles.names_halves and not _are_called_halves(breadths):
        account.guess("offsets.not-halved", heading=clipped(titles.breadths))


def _are_called_halves(breadths: Sequence[Series]) -> bool:
    return any("half" in series.label.text.casefold() for series in breadths)


def guess_bottom_line(tables: Sequence[Table], account: Account) -> None:
    """Take the breadths of a "bottom" that has its own heights as the keel's, and not at z = 0."""
    of_bottom = [
        series
        for series in series_in(tables, "z")
        if series.label.line == "bottom" and not series.is_stated
    ]
    figures = (measure_of(spot.cell, 16) for series in of_bottom for spot in series.spots)
    if any(figure and figure.value for figure in figures):
        for series in list(series_in(tables, "y")):
            if series.label.line == "bottom" and not series.is_stated:
                remap(tables, {series.meaning: series.meaning._replace(line="keel", height=None)})
                account.guess("offsets.bottom-as-keel")


def guess_level_lines(
    tables: Sequence[Table], titles: Titles, scale: Scale, account: Account
) -> None:
    """Put a deck without heights at the title's depth, and name any other line that lacks half."""
    with_heights = {series.meaning.line for series in series_in(tables, "z")}
    with_breadths = {series.meaning.line for series in series_in(tables, "y")}
    depth = titles.figures.get("d")
    for series in [*series_in(tables, "y"), *series_in(tables, "z")]:
        line = series.meaning.line
        if series.is_stated or not line:
            continue
        if line not in with_heights and line in ("deck", "sheer") and depth:
            height = depth if depth.unit else Measure(depth.value * scale.unit, "m")
            remap(tables, {series.meaning: series.meaning._replace(height=height)})
            account.guess("offsets.level-line", line=line)
        elif line not in with_heights:
            remap(tables, {series.meaning: Meaning("skip")})
            account.guess("offsets.line-without-heights", line=line)
        elif line not in with_breadths and "chine" in line:
            remap(tables, {series.meaning: Meaning("skip")})
            account.guess("offsets.line-without-breadths", line=line)


def check_one_datum(tables: Sequence[Table]) -> None:
    """Refuse heights over the waterline, over a keel that rises, or downward, beside others."""
    lines = [
        series for series in series_in(tables, "z") if series.meaning.line and not series.is_stated
    ]
    waterlines = [
        series.meaning.height.value for series in series_in(tables, "y") if series.meaning.height
    ]
    datums = {series.label.datum for series in lines}
    if waterlines and min(waterlines) >= 0:
        datums.add("")
    keel = (spot for series in lines if series.meaning.line == "keel" for spot in series.spots)
    rises = any((measure_of(spot.cell, 16) or Measure(0)).value for spot in keel)
    is_all_down = not waterlines and all(series.label.is_reversed for series in lines)
    for label in (series.label for series in lines):
        if label.is_reversed and not is_all_down:
            way = "downward"
        elif label.datum == "waterline" and len(datums) > 1:
            way = "from the waterline"
        elif label.datum == "keel" and rises and label.line != "keel":
            way = "from the keel"
        else:
            continue
        raise MeshError(
            f"{quoted([label.text])} counts {way}, and the other heights do not. Give them all "
            "over the base."
        )
