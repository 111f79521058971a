"""A guess at what each series of a grid means."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ...files.errors import MeshError
from ...files.tables.account import Account, cited_sheet, quoted, quotes
from .blocks import counts_up
from .labels import Label, Measure, corner_parts, label_of, measure_of
from .mapping import SKIP, Meaning, Series, Table, X
from .titles import Titles

_NOTES = {"remark", "remarks", "note", "notes", "comment", "comments"}
_HYPHENED = re.compile(r"(?i)[a-z]+-[\d.,]+")


def with_meanings(table: Table, is_alone: bool, titles: Titles, account: Account) -> Table:
    """Propose a meaning for each series of a grid that has none stated."""
    every_series = [_side(table), *_signed(table.series[1:], account)]
    first = 1
    while first < min(4, len(every_series)) and _names_stations(every_series[first]):
        first += 1
    naming, offsets = every_series[:first], every_series[first:]
    meanings = {series.place: series.meaning for series in every_series}
    if X not in meanings.values():
        unstated = [series for series in naming if not series.is_stated]
        distances = [series for series in unstated if "x" in series.label.tags]
        for stations in distances[:1] or unstated[-1:]:
            meanings[stations.place] = X
            if stations is naming[0] and stations.label.measure and not stations.label.tags:
                _check_corner(stations, offsets, account)
    # "B0, B1, B2" are buttocks only beside something else.
    is_lettered = all(re.fullmatch(r"(?i)b\W*[\d.,]+", series.label.text) for series in offsets)
    unread, unclear = [], []
    for series in offsets:
        label, is_blank = series.label, all(spot.cell == "" for spot in series.spots)
        if series.is_stated or (is_blank and not label.measure) or _repeats(series, naming):
            continue
        if is_lettered and is_alone:
            label = label._replace(tags=frozenset(), rest=("b",))
        meanings[series.place] = meaning = _meaning(label, series.place, titles)
        if meaning == SKIP and any(measure_of(spot.cell, 16) for spot in series.spots):
            unread.append(label.text)
        elif meaning.height and label.rest:
            unclear.append(label.text)
    if unread:
        sheet = cited_sheet(table.sheet)
        account.guess("offsets.lines-not-read", sheet=sheet, headings=quotes(unread))
    if unclear:
        account.guess("offsets.taken-as-waterlines", headings=quotes(unclear))
    return table._replace(
        series=[series._replace(meaning=meanings[series.place]) for series in every_series]
    )


def corner_labels(table: Table) -> list[Label]:
    """Return what a grid's corner says of the heights or the breadths, and not of the stations."""
    parts = corner_parts(table.corner)
    return [label for label in parts if label.is_series and not label.is_station]


def _side(table: Table) -> Series:
    side, of_offsets = table.series[0], corner_labels(table)
    if not of_offsets or side.label.text != table.corner:
        return side
    of_stations = (label for label in corner_parts(table.corner) if label not in of_offsets)
    return side._replace(label=next(of_stations, label_of("")))


def _signed(every_series: Sequence[Series], account: Account) -> list[Series]:
    """Take the hyphen in "z-1" as a minus, where it stands beside headings such as "z1"."""
    placed = [series.label.text for series in every_series if series.label.measure]
    hyphened = set(filter(_HYPHENED.fullmatch, placed))
    if not hyphened or not any(re.fullmatch(r"(?i)[a-z]+[\d.,]+", text) for text in placed):
        return list(every_series)
    prefixes = {re.sub(r"[-\d.,]+$", "", text) for text in placed if text not in hyphened}
    signed = []
    for series in every_series:
        label = series.label
        is_negative = label.text in hyphened and label.text.partition("-")[0] in prefixes
        if label.measure and is_negative and not series.is_stated:
            label = label._replace(measure=Measure(-label.measure.value), is_ordinal=False)
            account.guess("offsets.hyphen-as-minus")
        signed.append(series._replace(label=label))
    return signed


def _names_stations(series: Series) -> bool:
    label = series.label
    if not label.text:
        return counts_up([spot.cell for spot in series.spots] or [""])
    return not label.measure and ("x" in label.tags or (label.is_station and not label.is_series))


def _repeats(series: Series, naming: Sequence[Series]) -> bool:
    """Tell whether a series only repeats the stations, as the last of a wide table may."""
    cells = [spot.cell for spot in series.spots]
    is_copy = any(cells == [spot.cell for spot in stations.spots] for stations in naming)
    return is_copy and not (series.label.measure or series.label.line)


def _check_corner(side: Series, offsets: Sequence[Series], account: Account) -> None:
    """Doubt a number in the corner, which may show that the table has no header at all."""
    heights = [series.label.measure.value for series in offsets if series.label.measure]
    steps = {round(upper - lower, 9) for lower, upper in pairwise(heights)}
    first = measure_of(side.spots[0].cell) if side.spots else None
    is_station = first and side.label.measure and first.value > side.label.measure.value
    if min(steps, default=0) <= 0 or (is_station and len(steps) > 1):
        raise MeshError(
            "Its first row must hold the waterlines' heights, after an empty or named corner."
        )
    if is_station:
        account.guess("offsets.first-row-waterlines", corner=side.label.text)


def _meaning(label: Label, place: str, titles: Titles) -> Meaning:
    tags, line, is_whole = label.tags, label.line, "whole" in label.tags
    if tags & {"buttock", "diagonal"} or line in ("camber", "bulwark"):
        return SKIP
    if label.measure and abs(label.measure.value) < 1e12 and len(label.rest) < 2:
        unit = label.measure.unit or ("" if "y" in tags else label.unit)
        return Meaning("y", "", Measure(label.measure.value, unit), is_whole)
    if line and not label.measure:
        axis = min(tags & {"y", "z"}, default="z" if line in ("keel", "rabbet") else "y")
        if line != "bottom":
            return Meaning(axis, line, None, is_whole)
        return Meaning("z", "keel") if axis == "z" else Meaning("y", "", Measure(0.0), is_whole)
    if "design" in tags and not label.measure and "t" in titles.figures:
        return Meaning("y", "", titles.figures["t"], is_whole)
    if not label.measure and (tags or _NOTES.intersection(label.rest)):
        return SKIP
    raise MeshError(
        f"The heading {quoted([label.text])} is not a height. Head each column with a waterline's "
        f'height, or as in "deck height". To leave it out, add --columns "{place}=skip".'
    )
