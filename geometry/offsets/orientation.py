"""A guess at whether a grid's stations run down its side or across its top."""

from collections.abc import Sequence

import numpy as np

from ...files.tables.numbers import Cell
from ..arrays import Floats
from .labels import corner_parts, end_in, label_of, measure_of

MOST_LABELS = 3  # rows or columns
_TAPER = 0.25  # of the greatest breadth, which a hull loses towards its bow
Cells = Sequence[Sequence[Cell]]


def is_across_by_labels(cells: Cells, header: int) -> bool | None:
    """Tell whether the labels put the stations across the top. It is None if they do not say."""
    top = [cell for row in cells[: header + 1] for cell in row[1:]]
    side = [cell for row in cells[header + 1 :] for cell in row[:MOST_LABELS]]
    (top_series, top_stations), (side_series, side_stations) = _named(top), _named(side)
    # "Station" and "x" head columns of stations, whereas "St 2" and "AP" are stations.
    single = [cell for cell in top if end_in(cell) or label_of(cell).measure]
    if max(side_series, _named(single)[1]) > 1 and side_series + top_stations > top_series:
        return True
    if top_series or top_stations:
        return False
    if side_series or side_stations > 1:
        return bool(side_series) and label_of(side[0]).is_station
    down, along = _corner_names(cells[header][0])
    return down == "waterline" if down and along and down != along else None


def is_across_by_shape(cells: Cells, stretch: Sequence[float]) -> tuple[bool, bool]:
    """Tell whether the shape puts the stations across the top, and whether that is sure.

    A hull is longer than it is deep, and narrows towards its bow but not towards its deck.
    """
    corner, _ = _corner_names(cells[0][0])
    measures = [[measure_of(cell, 16) for cell in row] for row in cells]
    grid = np.array([[figure.value if figure else np.nan for figure in row] for row in measures])
    top, side, breadths = grid[0, 1:], grid[1:, 0], np.nan_to_num(grid[1:, 1:])
    if min(np.isfinite(top).sum(), np.isfinite(side).sum()) < 2:
        return False, True
    top_span, side_span = (np.nanmax(labels) - np.nanmin(labels) for labels in (top, side))
    if stretch[2] < min(stretch[0], 1) / 10:  # the heights are in a smaller unit
        top_span *= stretch[2] / stretch[0]
    is_longer = top_span > 1.5 * side_span
    is_numbered = is_numbering(side) and not is_numbering(top)
    # Blanks over the sheer would look like a taper, so each line is judged by its widest.
    along_top, down_side = _sorted(breadths.max(axis=0), top), _sorted(breadths.max(axis=1), side)
    top_tapers, side_tapers = _is_narrow(along_top, -1), _is_narrow(down_side, -1)
    if top_tapers == side_tapers:
        is_across = is_longer and (corner == "waterline" or not (corner or is_numbered))
    else:
        falls = len(top) > 4 and (np.diff(along_top[-3:]) < 0).all() and _is_narrow(down_side, 0)
        is_across = top_tapers and (is_longer or corner == "waterline" or falls)
        if corner == ("waterline" if is_across else "station"):
            return bool(is_across), True
    is_usual = not is_across and corner != "waterline" and (is_numbered or not is_longer)
    return bool(is_across), is_usual


def is_numbering(values: Sequence[float] | Floats) -> bool:
    """Tell whether values lie 1 apart, perhaps with halves and quarters, as numbers do."""
    steps = np.abs(np.diff(values))
    return bool(len(steps) and steps.max() == 1 and np.isin(steps, (0.25, 0.5, 0.75, 1)).all())


def _sorted(breadths: Floats, labels: Floats) -> Floats:
    return breadths[np.argsort(labels)[: np.isfinite(labels).sum()]]


def _is_narrow(breadths: Floats, end: int) -> bool:
    return bool(breadths[end] < (1 - _TAPER) * breadths.max())


def _named(cells: Sequence[Cell]) -> tuple[int, int]:
    """Count the cells that name a waterline or a line, and those that name a station."""
    labels = [label_of(cell) for cell in cells if isinstance(cell, str) and cell]
    stations = [
        label
        for label in labels
        if end_in(label.text) or (label.is_station and not label.is_series)
    ]
    return sum(label.is_series for label in labels), len(stations)


def _corner_names(corner: Cell) -> tuple[str, str]:
    """Return what a corner calls the side and the top: "station", "waterline" or nothing."""
    names = ["", ""]
    for at, label in enumerate(corner_parts(corner)):
        if label.is_station or label.is_series:
            names[at] = "station" if label.is_station else "waterline"
    return names[0], names[1]
