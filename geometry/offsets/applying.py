"""The plain reader, which makes a hull from a mapping and guesses nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...files.errors import MeshError
from ...files.tables.account import Account, quoted
from ..arrays import Floats
from ..lofting.fairing import Loft, loft_sections
from ..mesh import moved
from .figures import figures_of
from .labels import Measure
from .lines import Offsets, lofted
from .mapping import CORNERS, SKIP, Meaning, Scale, Table, X
from .sections import MOST_LINES, sections_of

CORNER_WORDS = ("knuckle", "chine", "k", "corner")
_DISTORTED = 3
Grid = dict[Meaning, dict[float, Measure]]
"""The figures of each meaning, by the station's figure."""


class DisagreementError(MeshError):
    """Two grids give one offset differently."""


def loft_of(
    tables: Sequence[Table], scale: Scale, parts: int, stretch: Sequence[float], account: Account
) -> Loft:
    """Make the hull. Corners are found by angle, so it is faired near its stretched proportions."""
    _, wider, higher = stretch
    is_distorted = not 1 / _DISTORTED < wider / higher < _DISTORTED
    shape = np.array([1.0, wider, higher]) if is_distorted else np.ones(3)
    if tables[0].is_points:
        loft = loft_sections(sections_of(_points(tables, scale, parts) * shape))
    else:
        stations, heights, breadths, lines = _offsets(joined_grid(tables, parts), scale)
        lines = {name: points * shape[1:] for name, points in lines.items()}
        loft = lofted(Offsets(stations, heights * shape[2], breadths * shape[1], lines), account)
    drawing, back = loft.drawing, (np.diag(1 / shape), np.zeros(3))
    deck = drawing.added_deck and moved(drawing.added_deck, *back)
    return loft._replace(drawing=replace(drawing, mesh=moved(drawing.mesh, *back), added_deck=deck))


def joined_grid(tables: Sequence[Table], parts: int) -> Grid:
    """Gather the figures of grids that agree where they meet."""
    grid: Grid = {}
    for table in tables:
        columns = dict(_columns(table, parts))
        stations = [station.value for station in columns[X] if station]
        if len({*stations}) < len(stations) or len(stations) > MOST_LINES:
            raise MeshError(
                f"It has {len(stations)} stations, at {len({*stations})} places. Give from 2 to "
                f"{MOST_LINES:,}, each at its own."
            )
        for meaning, figures in columns.items():
            by_station = grid.setdefault(meaning, {})
            for station, figure in zip(stations, figures, strict=True):
                if figure and by_station.setdefault(station, figure) != figure:
                    raise DisagreementError(
                        f"It has two tables that differ at the station {station:g}. Keep one, or "
                        "give its rows with --rows."
                    )
    return grid


def _columns(table: Table, parts: int) -> Iterator[tuple[Meaning, Sequence[Measure | None]]]:
    meanings = {SKIP, CORNERS}
    for series in (series for series in table.series if series.meaning not in (SKIP, CORNERS)):
        meaning = series.meaning._replace(is_whole=False)
        if meaning in meanings:
            raise MeshError(
                f"It has {quoted([series.label.text or str(meaning)])} twice. Give each at its own "
                f'place, or add --columns "{series.place}=skip".'
            )
        if table.is_points == bool(meaning.line or meaning.height) and meaning != X:
            raise MeshError(
                f'The meaning "{meaning}" does not fit its {series.place}. A grid names the '
                "waterline or the line of each offset, and a list of points does not."
            )
        meanings.add(meaning)
        yield meaning, figures_of(table, series, parts)
    if X not in meanings:
        raise MeshError('It has no stations. Give one column the meaning "x".')


def _points(tables: Sequence[Table], scale: Scale, parts: int) -> Floats:
    points = []
    for table in tables:
        columns = {meaning.axis: figures for meaning, figures in _columns(table, parts)}
        lengths = [[_length(scale, axis, figure) for figure in columns[axis]] for axis in "xyz"]
        marks = [series.spots for series in table.series if series.meaning == CORNERS]
        for at, point in enumerate(zip(*lengths, strict=True)):
            points.append(point)
            if any(str(spots[at].cell).casefold() in CORNER_WORDS for spots in marks):
                points.append(point)  # a point that is given twice is a corner
    turned = np.array(points).reshape(-1, 3)
    _turn(scale, "x", [turned[:, 0]])
    _turn(scale, "z", [turned[:, 2]])
    return turned


def _offsets(grid: Grid, scale: Scale) -> Offsets:
    keys = list(grid[X])
    waterlines: list[tuple[float, list[float]]] = []
    lines: dict[str, Floats] = {}
    for (axis, line, height, _), figures in grid.items():
        lengths = [_length(scale, axis, figures.get(key)) for key in keys]
        if line:
            points = lines.setdefault(line, np.full((len(keys), 2), np.nan))
            points[:, "yz".index(axis)] = lengths
            if height:
                points[:, 1] = scale.length("z", height)
        elif height:
            waterlines.append((scale.length("z", height), lengths))
    stations = np.array([scale.length("x", grid[X][key]) for key in keys])
    heights = np.array([height for height, _ in waterlines])
    breadths = np.array([lengths for _, lengths in waterlines]).reshape(len(heights), len(keys)).T
    _turn(scale, "x", [stations])
    _turn(scale, "z", [heights, *(points[:, 1] for points in lines.values())])
    along, up = np.argsort(stations), np.argsort(heights)
    lines = {name: points[along] for name, points in lines.items()}
    return Offsets(stations[along], heights[up], breadths[along][:, up], lines)


def _length(scale: Scale, axis: str, figure: Measure | None) -> float:
    return scale.length(axis, figure) if figure else np.nan


def _turn(scale: Scale, axis: str, arrays: Sequence[Floats]) -> None:
    """Where an axis counts aft or down, count its lengths back from the greatest, in place."""
    if scale.multipliers[axis] < 0:
        greatest = np.nanmax(np.concatenate([[-np.inf], *arrays]))
        for lengths in arrays:
            lengths[:] = greatest - lengths
