"""The figures in the cells of a series."""

import math
from collections.abc import Sequence

from ...files.errors import MeshError
from ...files.tables.numbers import DASHES
from .labels import Measure, end_in, label_of, measure_of
from .mapping import Series, Spot, Table, X

_NAMES = {"x": "the station's x", "y": "a half-breadth", "z": "a height"}


def figures_of(table: Table, series: Series, parts: int) -> Sequence[Measure | None]:
    """Read a series, with None for a blank in a grid. An inch has `parts`, as in 3-11-2."""
    axis = series.meaning.axis
    if table.is_points:
        figures = _coordinates(series.spots, axis, parts)
    elif series.meaning == X:
        figures = _stations(series.spots, parts)
    else:
        figures = [_offset(spot, axis, parts) for spot in series.spots]
    if series.meaning.is_whole:
        return [figure and figure._replace(value=figure.value / 2) for figure in figures]
    return figures


def _figure(spot: Spot, what: str, parts: int) -> Measure:
    if spot.cell == "a date":
        raise MeshError(
            f"In row {spot.row.line}, {what} has become a date, as 1-7-5 does in a spreadsheet. "
            "Format the cells as text, and type them again."
        )
    measure = measure_of(spot.cell, parts) if isinstance(spot.cell, str) else None
    return measure or Measure(spot.row.number(spot.column, what))


def _offset(spot: Spot, axis: str, parts: int) -> Measure | None:
    if spot.cell in ("", *DASHES):
        return None
    offset = _figure(spot, _NAMES[axis], parts)
    if axis == "y" and offset.value < 0:
        raise MeshError(
            f"In row {spot.row.line}, a half-breadth is {offset.value:g}. Give none below zero."
        )
    return offset


def _coordinates(spots: Sequence[Spot], axis: str, parts: int) -> list[Measure]:
    coordinates: list[Measure] = []
    for spot in spots:
        if axis == "x" and coordinates and spot.cell == "":  # x may be given once for each station
            coordinates.append(coordinates[-1])
        else:
            coordinates.append(_figure(spot, axis, parts))
    return coordinates


def _stations(spots: Sequence[Spot], parts: int) -> list[Measure]:
    """Read stations such as "St 2", "9 1/2" and "AP", which lies at the next whole number."""
    stations = []
    for spot in spots:
        label = label_of(spot.cell)
        numbered = None if label.rest or label.is_series else label.measure
        stations.append(measure_of(spot.cell, parts) or numbered)
    for at, spot in enumerate(spots):
        if stations[at] or not end_in(spot.cell):
            continue
        inward = stations[1:3] if at == 0 else stations[max(at - 2, 0) : at][::-1]
        beside = [station.value for station in inward if station]
        if len(beside) == 2:
            step = beside[0] - beside[1]
            whole = math.floor(beside[0]) + 1 if step > 0 else math.ceil(beside[0]) - 1
            stations[at] = Measure(whole if abs(step) <= 1 else beside[0] + step)
    return [
        station if station and abs(station.value) < 1e12 else _figure(spot, _NAMES["x"], parts)
        for station, spot in zip(stations, spots, strict=True)
    ]
