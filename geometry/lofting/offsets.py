"""Tables of offsets: a grid of half-breadths, or points by station."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from ...files.errors import MeshError
from ...files.spreadsheets import Row, table_rows
from ..arrays import Floats, Mask
from ..formats.drawing import Drawing, Source
from .fairing import loft_grid, loft_sections
from .headings import axis_of, height_of, is_unit_row, names_stations, names_waterlines, table_unit

_NOTHING = ("", "-", "\N{EN DASH}", "\N{EM DASH}")
_MOST_LINES = 2000


def read_offsets(source: Source) -> Drawing:
    every = table_rows(source.data, source.path.name)
    # Titles and footnotes fill one cell; a station without breadth starts with its x.
    rows = [r for r in every if sum(c != "" for c in r.cells) > 1 or isinstance(r.cells[0], float)]
    index, columns = _header(rows)
    header, body, notes = rows[index], rows[index + 1 :], []
    headings = [header.cells[column] for column in columns or range(len(header.cells))]
    if columns and isinstance(headings[0], float):
        body = rows[index:]
    elif body and is_unit_row(body[0]):
        units = body.pop(0)
        headings += [units.cells[column] for column in columns or range(len(units.cells))]
    used = {row.line for row in rows[index:]}
    unit = table_unit(headings, [row for row in every if row.line not in used], notes)
    if columns:
        drawing = _points(body, columns, unit)
        if names_stations(headings[0]):
            notes.append(_numbers_note(drawing.mesh.bounds[:, 0]))
    else:
        drawing = _grid(header, body, unit, notes)
    return replace(drawing, notes=(*notes, *drawing.notes))


def _header(rows: Sequence[Row]) -> tuple[int, list[int]]:
    """Where the table starts, and the columns of x, y and z unless it is a grid."""
    for index, row in enumerate(rows):
        names = [axis_of(cell) for cell in row.cells]
        if "x" not in names:
            names = ["x" if names_stations(c) else n for c, n in zip(row.cells, names, strict=True)]
        if sorted(filter(None, names)) == ["x", "y", "z"]:
            return index, [names.index(axis) for axis in "xyz"]
        if len(row.cells) == 3 and all(isinstance(cell, float) for cell in row.cells):
            above = rows[index - 1]
            if index and "" not in above.cells and not is_unit_row(above):
                raise MeshError(
                    f"The headings in row {above.line} do not tell which column is which. Head "
                    "them x, y and z."
                )
            return index, [0, 1, 2]
        if sum(height_of(cell) is not None for cell in row.cells[1:]) > 1:
            return index, []
    raise MeshError(
        "It is not a table of offsets. Give the waterlines' heights across the top and each "
        "station's x down the side, or three columns headed x, y and z."
    )


def _numbers_note(stations: Floats) -> str:
    return (
        f"The stations, {stations[0]:g} to {stations[-1]:g}, were taken as distances. If those are "
        'station numbers, add a column headed "x"; if not, head their column "x".'
    )


def _check_layout(header: Row, corner: float | str, rows: Sequence[Row]) -> None:
    if names_waterlines(corner):
        raise MeshError(
            f'The first column is headed "{corner}", so the waterlines may run down the side. '
            'Put the stations down the side and the waterlines across, with "x" in the corner.'
        )
    for row in rows:
        if row.written < header.written:
            raise MeshError(
                f"Row {row.line} has {row.written} of the header's {header.written} cells, so it "
                'is cut short, or its blanks cannot be placed. Write 0 or "-" for each blank.'
            )


def _grid(header: Row, rows: Sequence[Row], unit: float | None, notes: list[str]) -> Drawing:
    axes = [axis_of(cell) for cell in header.cells[:2]]
    across = axes.index("x") if "x" in axes else 0
    if isinstance(header.cells[across], float):
        raise MeshError(
            f"Row {header.line} must hold the waterlines' heights, after an empty or named corner."
        )
    columns = range(across + 1, len(header.cells))
    _check_headings(header, columns)
    _check_layout(header, header.cells[across], rows)
    heights = np.array([height_of(header.cells[column]) for column in columns], dtype=float)
    rows = [row for row in rows if row.cells != header.cells]
    stations = np.array([row.number(across, "the station's x") for row in rows])
    for values, what in ((heights, "waterlines"), (stations, "stations")):
        if not 2 <= len(values) <= _MOST_LINES or len(set(values)) < len(values):
            raise MeshError(
                f"It has {len(values)} {what}, at {len(set(values))} places. Give from 2 to "
                f"{_MOST_LINES:,}, each at its own."
            )
    breadths = np.array([[_half_breadth(row, column) for column in columns] for row in rows])
    # Numbered stations lie 1 apart, with halves and quarters towards the ends.
    steps = np.abs(np.diff(stations))
    is_numbered = steps.max() == 1 and np.isin(steps, (0.25, 0.5, 1)).all()
    if "x" not in axes and (is_numbered or names_stations(header.cells[across])):
        notes.append(_numbers_note(stations))
    along, up = np.argsort(stations), np.argsort(heights)
    stations, heights, breadths = stations[along], heights[up], breadths[along][:, up]
    _check_no_blanks_inside(stations, heights, breadths > 0)
    return loft_grid(stations, heights, breadths, unit)


def _check_no_blanks_inside(stations: Floats, heights: Floats, filled: Mask) -> None:
    around = filled[:-2, 1:-1] & filled[2:, 1:-1] & filled[1:-1, :-2] & filled[1:-1, 2:]
    for row, column in np.argwhere(around & ~filled[1:-1, 1:-1])[:1] + 1:
        raise MeshError(
            f"The half-breadth at x = {stations[row]:g}, z = {heights[column]:g} is blank or zero, "
            "although the hull lies all round it. Fill it in."
        )


def _check_headings(header: Row, columns: range) -> None:
    for column in columns:
        if (
            not abs(height_of(header.cells[column]) or 0) < 1e12
            or height_of(header.cells[column]) is None
        ):
            raise MeshError(
                f'In row {header.line}, the heading "{header.cells[column]}" is not a height. '
                "Keep only the stations' x and a column for each waterline."
            )
    labels = [str(header.cells[column]).casefold() for column in columns]
    if all(re.fullmatch(r"(wl|waterline)\W*\d{1,2}", label) for label in labels):
        raise MeshError(
            f'The heading "{header.cells[columns[-1]]}" could be a waterline\'s number or its '
            "height. Head each column with the height alone."
        )


def _half_breadth(row: Row, column: int) -> float:
    value = 0.0 if row.cells[column] in _NOTHING else row.number(column, "a half-breadth")
    if value < 0:
        raise MeshError(f"In row {row.line}, a half-breadth is {value:g}. Give none below zero.")
    return value


def _points(rows: Sequence[Row], columns: list[int], unit: float | None) -> Drawing:
    points: list[list[float]] = []
    for row in rows:
        if points and row.cells[columns[0]] == "":  # x may be given once for each station
            row.cells[columns[0]] = points[-1][0]
        points.append(
            [row.number(column, axis) for column, axis in zip(columns, "xyz", strict=True)]
        )
    points.sort(key=lambda point: point[0])
    sections = [np.array(list(found)) for _, found in groupby(points, key=lambda point: point[0])]
    longest = max(map(len, sections), default=0)
    if not (2 <= len(sections) <= _MOST_LINES and 2 <= longest <= _MOST_LINES):
        raise MeshError(
            f"It has {len(sections)} stations of up to {longest} points. Give from 2 to "
            f"{_MOST_LINES:,} of each, with one x for all the points of a station."
        )
    return loft_sections([_port_side(section) for section in sections], unit)


def _port_side(section: Floats) -> Floats:
    """From the keel up. Of a whole section, one half must mirror the other."""
    y = section[:, 1]
    if y.min() < 0 < y.max():
        if not np.allclose(np.sort(y[y > 0])[-1], -y.min(), rtol=1e-3):
            raise MeshError(
                f"The station at x = {section[0, 0]:g} is not symmetric about y = 0. Give "
                "half-breadths from the centreline."
            )
        section = _port_run(section)
    section = np.column_stack([section[:, 0], np.abs(section[:, 1]), section[:, 2]])
    area = (section[1:, 1] + section[:-1, 1]) @ np.diff(section[:, 2])
    return section if (area or section[-1, 2] - section[0, 2]) >= 0 else section[::-1]


def _port_run(section: Floats) -> Floats:
    """The port points of a whole section, which may be a ring that starts anywhere."""
    if (section[0] == section[-1]).all():
        section = section[:-1]
    to_port = section[:, 1] > 0
    starts = np.flatnonzero(to_port & ~np.roll(to_port, 1))
    if len(starts) > 1:  # the two sides are listed in turn
        return section[section[:, 1] >= 0]
    run = section[(starts[0] + np.arange(-1, to_port.sum() + 1)) % len(section)]
    # Each side may be listed from the keel, which then does not close the top.
    if (run[0] == run[-1]).all():
        run = run[:-1] if run[1, 2] <= run[-2, 2] else run[1:]
    return run[run[:, 1] >= 0]
