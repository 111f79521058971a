"""A guess at whether a table counts aft or down."""

from collections.abc import Sequence
from statistics import fmean

from ...files.tables.account import Account, clipped
from ..import_options import ImportOptions
from .conventions import series_in
from .figures import figures_of
from .grid import corner_labels
from .labels import end_in
from .mapping import Scale, Table
from .scales import has_numbered_stations
from .titles import Titles


def guess_directions(
    tables: Sequence[Table], titles: Titles, scale: Scale, options: ImportOptions, account: Account
) -> None:
    """Turn the axes that count aft or down, unless `bow` or `up` turns them already."""
    if titles.counts_aft or _counts_aft(tables, titles.parts):
        if options.turn[0, 0] >= 0:
            scale.multipliers["x"] *= -1
            account.guess("offsets.stations-turned")
    elif not options.bow and _is_sharp_aft(tables, titles.parts):
        account.guess("offsets.sharp-end-aft")
    if options.turn[2, 2] < 0:
        return
    if _counts_down(tables, titles.parts):
        scale.multipliers["z"] *= -1
        account.guess("offsets.heights-turned")
    elif titles.downward:
        account.guess("offsets.upward-despite-title", title=clipped(titles.downward))


def warn_of_directions(
    tables: Sequence[Table], titles: Titles, options: ImportOptions, account: Account
) -> None:
    """Warn where the stated multipliers leave an axis that seems to count aft or down."""
    forward, _, upward = options.turn.diagonal() * (options.multipliers or 1)
    if forward > 0 and (titles.counts_aft or _counts_aft(tables, titles.parts)):
        account.warn("offsets.not-turned", figures="stations")
    if upward > 0 and _counts_down(tables, titles.parts):
        account.warn("offsets.not-turned", figures="heights")


def _counts_aft(tables: Sequence[Table], parts: int) -> bool:
    for table in tables:
        for series in series_in([table], "x"):
            stations = [figure.value for figure in figures_of(table, series, parts) if figure]
            ends = {end_in(spot.cell): x for spot, x in zip(series.spots, stations, strict=True)}
            middle = fmean(stations or [0])
            if series.label.is_reversed or ends.get("fore", middle) < ends.get("aft", middle):
                return True
    return False


def _is_sharp_aft(tables: Sequence[Table], parts: int) -> bool:
    """Tell whether the lowest of some numbered stations is sharp, and the highest is blunt."""
    widest: dict[float, float] = {}
    for table in (table for table in tables if not table.is_points):
        columns = [*series_in([table], "x"), *series_in([table], "y")]
        figures = (figures_of(table, series, parts) for series in columns)
        for station, *breadths in zip(*figures, strict=True):
            x, values = station.value if station else 0, [y.value for y in breadths if y]
            widest[x] = max([widest.get(x, 0), *values])
    if not widest or not has_numbered_stations(tables, list(widest)):
        return False
    return widest[min(widest)] < 0.1 * max(widest.values()) < 0.25 * widest[max(widest)]


def _counts_down(tables: Sequence[Table], parts: int) -> bool:
    """Tell whether the headings count down, or the keel or a chine lies over the deck."""
    labels = [label for table in tables for label in corner_labels(table) if "y" not in label.tags]
    labels += [series.label for series in series_in(tables, "z")]
    waterlines = [series.label for series in series_in(tables, "y") if series.meaning.height]
    if any(label.is_reversed for label in labels):
        return True
    if waterlines:
        return all(label.is_reversed for label in waterlines)
    tops, others = [], []
    for table in tables:
        for series in series_in([table], "z"):
            heights = tops if series.meaning.line in ("deck", "sheer") else others
            heights += [figure.value for figure in figures_of(table, series, parts) if figure]
    return bool(tops and others) and fmean(tops) < fmean(others)
