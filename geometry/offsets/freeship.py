"""The two kinds of text that DELFTship and FREE!ship export as offsets."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ...files.errors import MeshError
from ...files.tables.account import Account
from ..arrays import Floats
from .lines import Offsets

_NUMBER = r"[-+]?\d+(?:[.,]\d*)?(?:[eE][-+]?\d+)?"
_POINT = re.compile(rf"\s*({_NUMBER})\s+({_NUMBER})\s+({_NUMBER})(\s+KNUCKLE)?\s*", re.IGNORECASE)
_TITLE = re.compile(rf"^\s*(station\s+{_NUMBER}|EOF)\s*$|KNUCKLE\s*$", re.IGNORECASE | re.MULTILINE)
_END_STATIONS = 3


def is_table(text: str) -> bool:
    """Tell whether text starts with two counts, five flags and three dimensions, a line each."""
    rows = _rows(text[:4000])[:10]
    return (
        len(rows) == 10 and all(len(r) == 1 for r in rows) and {r[0] for r in rows[2:7]} <= {0, 1}
    )


def is_curves(text: str) -> bool:
    """Tell whether text is a list of curves from FREE!ship."""
    return bool(_TITLE.search(text)) and sum(map(bool, map(_POINT.fullmatch, text.split("\n")))) > 3


def _rows(text: str) -> list[list[float]]:
    lines = (line.partition("//")[0].split() for line in text.split("\n"))
    return [
        [float(word.replace(",", ".")) if re.fullmatch(_NUMBER, word) else np.nan for word in words]
        for words in lines
        if words
    ]


def table_in(text: str, account: Account) -> Offsets:
    """Read the table of offsets that DELFTship exports."""
    rows = _rows(text)
    waterlines, count, has_deck, has_keel, has_aft, has_fore, has_flat = (
        int(np.nan_to_num(row[0])) for row in rows[:7]
    )
    width = 1 + waterlines + 2 * has_deck + has_keel + has_flat
    widths = (
        [waterlines] * (1 + has_aft) + [width] * min(count, len(rows)) + [waterlines] * has_fore
    )
    body = [row for row in rows[10:] if not (len(row) == 1 and np.isnan(row[0]))]
    if (
        [*map(len, body)] != widths
        or not np.isfinite(np.concatenate([[0.0], *body])).all()
        or count < 2
    ):
        raise MeshError(
            f"As DELFTship's offsets, it should have {count} stations of {width} numbers each, and "
            "it does not. Export it again."
        )
    account.say("offsets.freeship-table")
    table = np.array(sorted(body[1 + has_aft :][:count]))
    table, flat = _without_flat(table, waterlines, bool(has_deck)) if has_flat else (table, None)
    order = np.argsort(body[0])
    heights, breadths = np.array(body[0])[order], table[:, 1 : 1 + waterlines][:, order]
    lines = {"deck": table[:, [waterlines + 2, waterlines + 1]]} if has_deck else {}
    if has_keel:
        lines["keel"] = np.column_stack([np.zeros(count) if flat is None else flat, table[:, -1]])
    offsets = Offsets(table[:, 0], heights, breadths, lines)
    for is_given, row, way in ((has_aft, 1, -1), (has_fore, -1, 1)):
        offsets = _to_the_contour(offsets, np.array(body[row])[order], way) if is_given else offsets
    return offsets


def _without_flat(table: Floats, waterlines: int, has_deck: bool) -> tuple[Floats, Floats]:
    """The flat of bottom stands first or last. It is nowhere wider than the hull."""
    readings = [(np.delete(table, at, axis=1), table[:, at]) for at in (1, -1)]
    sound = [
        (rest, flat)
        for rest, flat in readings
        if (flat <= rest[:, 1 : 1 + waterlines].max(axis=1) + 1e-6).all()
        and (not has_deck or rest[:, waterlines + 1].min() > 0.5 * rest[:, waterlines + 1].max())
    ]
    if len(sound) != 1:
        raise MeshError(
            "Its column for the flat of bottom cannot be told from the rest. Export it without "
            "that."
        )
    return sound[0]


def _to_the_contour(offsets: Offsets, contour: Floats, way: int) -> Offsets:
    """Add stations out to where each waterline ends. A blunt one ends in a transom."""
    stations, heights, breadths, lines = offsets
    end, before = (-1, -2) if way > 0 else (0, 1)
    reaches = np.where(breadths[end] > 0, way * (contour - stations[end]), 0.0)
    if reaches.max() <= 1e-3 * np.ptp(stations):
        return offsets
    slopes = (breadths[end] - breadths[before]) / abs(stations[end] - stations[before])
    ends = np.minimum(breadths[end] + slopes * reaches, breadths[end])
    ends = np.where(ends > 0.5 * breadths[end], ends, 0.0)
    for distance in reaches.max() * np.arange(1, _END_STATIONS + 1) / _END_STATIONS:
        shares, is_wet = distance / np.maximum(reaches, 1e-300), reaches >= distance * (1 - 1e-9)
        row = np.where(is_wet, offsets.breadths[end] + shares * (ends - offsets.breadths[end]), 0.0)
        top, at_end = (
            int(reaches.argmax()),
            {name: points[end] for name, points in offsets.lines.items()},
        )
        if "deck" in at_end:
            at_end["deck"] = at_end["deck"] * (row[top] / offsets.breadths[end, top], 1)
        if "keel" in at_end:
            rising = np.maximum.accumulate(reaches[: top + 1])
            at_end["keel"] = np.array(
                [0, max(at_end["keel"][1], np.interp(distance, rising, heights[: top + 1]))]
            )
        at = len(stations) if way > 0 else 0
        stations = np.insert(stations, at, offsets.stations[end] + way * distance)
        breadths = np.insert(breadths, at, np.maximum(row, 0), axis=0)
        lines = {
            name: np.insert(points, at, at_end[name], axis=0) for name, points in lines.items()
        }
    return Offsets(stations, heights, breadths, lines)


def sections_in(text: str, account: Account) -> tuple[list[Floats], float | None]:
    """Return the curves that lie at one x, and the unit if it is given."""
    curves = [*_curves(text)]
    size = float(np.ptp(np.concatenate(curves), axis=0).max())
    by_x: dict[float, list[Floats]] = {}
    for curve in (curve for curve in curves if np.ptp(curve[:, 0]) <= 1e-5 * size):
        by_x.setdefault(float(curve[0, 0]), []).append(curve)
    if len(by_x) < 2:
        raise MeshError("It has curves, but not two stations. Add stations, and export it again.")
    account.say("offsets.freeship-stations", count=len(by_x))
    along = np.concatenate(curves)[:, 0]
    if (beyond := np.ptp(along) - (max(by_x) - min(by_x))) > 0.01 * size:
        account.warn("offsets.cut-off", beyond=beyond)
    unit = {"0": 1.0, "1": 0.3048}.get(text.split(maxsplit=1)[0])
    return [_chained(by_x[x], size) for x in sorted(by_x)], unit


def _curves(text: str) -> Iterator[Floats]:
    points: list[list[float]] = []
    for number, line in enumerate([*text.split("\n"), ""], 1):
        if match := _POINT.fullmatch(line):
            point = [float(word.replace(",", ".")) for word in match.groups()[:3]]
            points += [point] * (2 if match[4] else 1)
        elif number > 1 and re.fullmatch(r"[-+\d.,\s]*\d[-+\d.,\s]*", line):
            raise MeshError(f"Line {number} is not a point of three numbers. Export it again.")
        elif points:
            yield np.array(points)
            points = []


def _chained(pieces: Sequence[Floats], size: float) -> Floats:
    whole, left = pieces[0], [*pieces[1:]]
    while left:
        ways = [
            (a, at, b)
            for a in (whole, whole[::-1])
            for at, p in enumerate(left)
            for b in (p, p[::-1])
        ]
        first, at, second = min(ways, key=lambda way: np.linalg.norm(way[0][-1] - way[2][0]))
        if np.linalg.norm(first[-1] - second[0]) > 1e-3 * size:
            raise MeshError(
                f"The station at x = {whole[0, 0]:g} is in pieces that do not meet, as through a "
                "bulb or a skeg. Export the hull as STL or IGES."
            )
        whole = np.concatenate([first, second])
        del left[at]
    return whole
