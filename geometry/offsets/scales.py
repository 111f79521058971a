"""A guess at a table's scale: its units, its spacings, and shares of the main dimensions."""

import math
import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from ...files.errors import MeshError
from ...files.tables.account import Account, clipped, quoted
from ..import_options import ImportOptions
from .conventions import remap, series_in
from .figures import figures_of
from .grid import corner_labels
from .labels import SHIPWRIGHTS, Label, Measure, end_in, label_of
from .mapping import METRES, Scale, Table
from .orientation import is_numbering
from .titles import Titles, units_mentioned

_NAMES = {"x": "stations", "y": "half-breadths", "z": "heights"}
_USUAL_SLENDERNESS = 6.5
_APART = "waterline spacing"
_WATERLINE = re.compile(r"(?i)\bw(?:l|ater ?line|odnic|asserlinie|(?![a-z]))")


class ScaleGuesser:
    """It proposes a `scale`, or takes the one that is stated."""

    def __init__(
        self, tables: Sequence[Table], titles: Titles, options: ImportOptions, account: Account
    ) -> None:
        self._tables, self._titles, self._options, self._account = tables, titles, options, account
        self._stretch = dict(zip("xyz", options.stretch or (1, 1, 1), strict=True))
        self.figures, self.labels = _by_axis(tables, titles.parts)
        self.declared_unit: float | None = None
        """The metres in the unit that the table declares."""
        multipliers = dict(zip("xyz", options.multipliers or (1.0, 1.0, 1.0), strict=True))
        self.scale = Scale(multipliers, METRES[options.units or "m"])
        self._placed: set[str] = set()
        """The axes whose scale a spacing or a main dimension has given."""
        if options.multipliers:
            self._guess_waterline_spacing()
            return
        units = self._guess_units()
        self._guess_shares()
        self._guess_station_spacing()
        self._guess_waterline_spacing()
        if not options.stretch:
            self._guess_by_proportions([axis for axis in "xyz" if axis not in units])
            self._hold_against_titles()
        for title in titles.not_applied:
            account.guess("offsets.note-not-applied", title=clipped(title))

    def _guess_units(self) -> dict[str, str]:
        """Set the unit of each axis, and return those that the table states."""
        titles = self._titles
        units = {axis: unit for axis in "xyz" if (unit := self._unit_of(axis))}
        usual = next(iter(units.values()), "")
        spacings = (figure.unit for key, figure in titles.figures.items() if "spacing" in key)
        if not usual and {"ft", SHIPWRIGHTS}.intersection(spacings):
            usual = "ft"
        if usual:
            self.declared_unit = METRES[usual]
            self.scale = self.scale._replace(unit=METRES[self._options.units or usual])
            for axis, unit in units.items():
                self.scale.multipliers[axis] = METRES[unit] / METRES[usual]
                self._account.say("offsets.units", figures=_NAMES[axis], unit=unit)
        if self._options.units or self._options.scale:
            return units
        known = {usual, *units.values()} - {""}
        if known & {"ft", SHIPWRIGHTS}:
            known |= {"ft", "in", ""}
        headings = [label for axis in "xyz" for label in self.labels[axis] if label.rest]
        headings = [label.text for label in headings if not (label.measure or label.line)]
        for text in (*titles.remarks, *headings):
            if units_mentioned(text) - known or (text in headings and re.search(r"[(\[]", text)):
                self._account.guess("offsets.no-unit-taken", words=clipped(text))
        return units

    def _unit_of(self, axis: str) -> str:
        labels = (label for label in self.labels[axis] if not (label.measure or Measure(0)).unit)
        headed = {label.unit for label in labels} & METRES.keys()
        if len(headed) > 1:
            raise MeshError(
                f"The headings of its {_NAMES[axis]} mix {' and '.join(sorted(headed))}. Use one "
                "unit."
            )
        in_cells = next((figure.unit for figure in self.figures[axis] if figure.unit in METRES), "")
        if headed or in_cells == SHIPWRIGHTS:
            return min(headed, default=in_cells)
        unit, title = self._titles.units.get(axis) or self._titles.units.get("", ("", ""))
        if unit not in ("", "m") and title in self._titles.unsure and not self._options.units:
            self._account.guess("offsets.unit-from-title", unit=unit, title=clipped(title))
        return unit or in_cells

    def _guess_shares(self) -> None:
        """Scale a table without dimensions, whose widest half-breadth is 1, a half, or 100 %."""
        axes, figures = self._axes_in_shares(), self._titles.figures
        by_depth = any(label.share_of in ("d", "h") for label in self.labels["z"])
        height = "d" if "d" in figures and (by_depth or "t" not in figures) else "t"
        keys = {"x": "l", "y": "b", "z": height}
        self._placed |= axes
        is_unit_hull = abs(max(self._bare("y")) - 1) < 0.011 and np.ptp(self._bare("x")) <= 1.2
        if any(keys[axis] not in figures for axis in axes) or (is_unit_hull and not axes):
            if not self._options.stretch:
                self._account.guess("offsets.may-be-shares")
            return
        for axis in sorted(axes):
            size, shares = self._title_length(keys[axis]) or 0.0, self._bare(axis)
            whole = 100.0 if max(shares) > 20 else 1.0
            is_half = {"x": min(shares) < -0.9 * whole, "y": max(shares) > 0.6 * whole}.get(axis)
            if self._place(axis, size / whole / (2 if is_half else 1)):
                code = "offsets.shares-of-half" if is_half else "offsets.shares"
                symbol, size = keys[axis].upper(), size * self.scale.unit
                self._account.guess(code, figures=_NAMES[axis], symbol=symbol, size=size)

    def _axes_in_shares(self) -> set[str]:
        axes = {
            axis
            for axis in "xyz"
            if any(label.share_of or label.unit == "%" for label in self.labels[axis])
            or any(figure.unit == "%" for figure in self.figures[axis])
        }
        widest, breadth = max(self._bare("y")), self._title_length("b")
        is_one = abs(widest - 1) < 0.011
        if self._titles.are_shares or (is_one and breadth and abs(breadth / 2 - 1) > 0.15):
            axes.add("y")
        if widest > 1.2 and not 45 < widest < 105:
            axes.discard("y")
        if "y" in axes:
            most = {"x": 2.01, "z": 2.5}
            axes.update(axis for axis in most if np.ptp(self._bare(axis)) <= most[axis])
        return axes

    def _guess_station_spacing(self) -> None:
        stations, length = self._bare("x"), self._title_length("l")
        if "x" in self._placed or not has_numbered_stations(self._tables, stations):
            return
        series = next(series_in(self._tables, "x"))
        texts = series.label.text, *(str(spot.cell) for spot in series.spots[:3])
        are_frames = any(re.match(r"(?i)\s*(fr|#)", text) for text in texts)
        is_by_frames = are_frames and "frame spacing" in self._titles.figures
        key = "frame spacing" if is_by_frames else "station spacing"
        last = next((n for n in (20, 10) if n in stations and max(stations) < 1.1 * n), None)
        self._placed.add("x")
        if spacing := self._spacing(key, "x", stations):
            self._place("x", spacing)
        elif self._stretch["x"] != 1:
            return
        elif length and last:
            self._place("x", length / last)
            metres = length * self.scale.unit
            self._account.guess("offsets.stations-by-length", last=last, length=metres)
        else:
            usual = _USUAL_SLENDERNESS * self._span("y") / max(self._span("x"), 1e-300)
            example = float(f"{usual:.2g}") if 1e-3 < usual < 1e3 and not 0.5 < usual < 2 else 2.5
            ends = {"first": min(stations), "last": max(stations)}
            self._account.guess("offsets.stations-as-distances", **ends, spacing=example)

    def _guess_waterline_spacing(self) -> None:
        """Scale numbered waterlines. The heights of lines beside them are left as they are."""
        tables, multiplier = self._tables, self.scale.multipliers["z"]
        waterlines = {
            series.meaning: series.meaning.height.value
            for series in series_in(tables, "y")
            if series.meaning.height and not (series.meaning.height.unit or series.is_stated)
        }
        numbers = self._bare("z") if tables[0].is_points else list(waterlines.values())
        is_numbered = _has_numbered_waterlines(tables)
        counts = is_numbered or np.diff(np.unique(numbers)).max(initial=0) == 1
        if "z" in self._placed or not counts:
            return
        spacing = None if self._options.multipliers else self._spacing(_APART, "z", numbers)
        is_scaled = self._stretch["z"] != 1 or (self._options.multipliers and abs(multiplier) != 1)
        if spacing and spacing != multiplier and not is_numbered:
            self._account.guess("offsets.heights-as-numbers", spacing=spacing * self.scale.unit)
        if spacing and tables[0].is_points:
            self._place("z", spacing)
        elif spacing and not self._is_stretched_by("z", spacing / multiplier):
            heights = {old: Measure(n * spacing / multiplier) for old, n in waterlines.items()}
            remap(tables, {old: old._replace(height=new) for old, new in heights.items()})
            self.figures, self.labels = _by_axis(tables, self._titles.parts)
        elif is_numbered and not (spacing or is_scaled):
            self._account.guess("offsets.waterlines-as-heights", last=max(numbers, default=0))

    def _spacing(self, key: str, axis: str, numbers: Sequence[float]) -> float | None:
        """Return what a title makes 1 stand for. Figures that lie so far apart are lengths."""
        spacing, multiplier = self._title_length(key), self.scale.multipliers[axis]
        if not spacing:
            return None
        if np.isclose(np.diff(np.unique(numbers)) * multiplier, spacing, 1e-3).any():
            return multiplier
        if varied := self._titles.varied.get(key):
            if self._stretch[axis] != 1:
                return None
            raise MeshError(
                f"By {quoted([varied])}, the {key} varies. Give each its own {axis} in place of "
                "its number, or leave only one spacing in that title."
            )
        tell = self._account.guess if key in self._titles.unsure else self._account.say
        tell("offsets.spacing", which=key, spacing=spacing * self.scale.unit)
        return spacing

    def _place(self, axis: str, multiplier: float) -> bool:
        """Give an axis the scale from a title, and tell whether it needed that."""
        if self._is_stretched_by(axis, multiplier / self.scale.multipliers[axis]):
            return False
        self.scale.multipliers[axis] = multiplier
        return True

    def _is_stretched_by(self, axis: str, factor: float) -> bool:
        """Tell whether the user's stretch says what a title does, which must not count twice."""
        stretch = self._stretch[axis]
        is_same = stretch != 1 and math.isclose(stretch, factor, rel_tol=0.01)
        if is_same:
            self._account.guess("offsets.stretch-as-title", figures=_NAMES[axis], factor=stretch)
        return is_same

    def _guess_by_proportions(self, without_unit: Sequence[str]) -> None:
        """Take axes that have no unit in metres, if only that gives a hull's proportions."""
        sizes, metre = {axis: self._span(axis) for axis in "xyz"}, 1 / self.scale.unit
        if "x" in self._placed and self.scale.multipliers["x"] == 1:
            del sizes["x"]  # numbered stations say nothing of the length
        if _is_a_hull(sizes) or not all(sizes.values()):
            return
        free = [axis for axis in without_unit[::-1] if axis in sizes and axis not in self._placed]
        for axes in (*combinations(free, 1), *combinations(free, 2)):
            tried = sizes | {axis: sizes[axis] * metre for axis in axes}
            if _is_a_hull(tried) and max(tried.values()) < 600 * metre:
                self.scale.multipliers.update(dict.fromkeys(axes, metre))
                names = " and ".join(_NAMES[axis] for axis in sorted(axes))
                self._account.guess("offsets.metres-by-proportions", figures=names)
                return
        self._account.guess("offsets.odd-proportions")

    def _hold_against_titles(self) -> None:
        """Doubt a hull whose size belies its title, or that is higher than hulls are."""
        length, breadth, height = (self._span(axis) * self.scale.unit for axis in "xyz")
        lpp, beam, depth = (
            (self._title_length(key) or 0) * self.scale.unit for key in ("lpp", "b", "d")
        )
        if lpp and self._titles.figures["lpp"].unit and not 0.9 < length / lpp < 1.3:
            self._account.guess("offsets.length-differs", span=length, stated=lpp)
        if beam and "y" not in self._placed and 0.15 < abs(breadth / beam - 1) < 10:
            self._account.guess("offsets.breadth-differs", stated=beam, breadth=breadth)
        is_deep = depth and "z" not in self._placed and 1.6 < height / depth < 10
        if is_deep or height > max(3 * breadth, length / 2):
            self._account.guess("offsets.too-high", height=height, breadth=breadth)

    def _title_length(self, key: str) -> float | None:
        """Return a figure of the titles in the unit of the drawing, which a bare one has."""
        figure = self._titles.figures.get(key)
        if figure is None:
            return None
        return self.scale.length("x", figure) if figure.unit else figure.value

    def _span(self, axis: str) -> float:
        lengths = [self.scale.length(axis, figure) for figure in self.figures[axis]] or [0.0]
        return 2 * max(map(abs, lengths)) if axis == "y" else max(lengths) - min(lengths)

    def _bare(self, axis: str) -> list[float]:
        return [figure.value for figure in self.figures[axis]] or [0.0]


def has_numbered_stations(tables: Sequence[Table], stations: Sequence[float]) -> bool:
    """Tell whether the stations may be numbers, and not distances."""
    for series in series_in(tables, "x"):
        label = series.label
        cells = [label_of(spot.cell) for spot in series.spots if isinstance(spot.cell, str)]
        has_unit = label.unit or any(cell.measure and cell.measure.unit for cell in cells)
        if has_unit or any("x" in named.tags for named in (label, *cells)):
            continue
        if "station" in label.tags:
            return True
        if not tables[0].is_points:
            is_named = any(cell.tags == {"station"} or end_in(cell.text) for cell in cells)
            if is_named or is_numbering(sorted({*stations})):
                return True
    return False


def _has_numbered_waterlines(tables: Sequence[Table]) -> bool:
    """Tell whether a grid calls its waterlines by whole numbers, as in "WL 2"."""
    for table in tables:
        breadths = [series for series in series_in([table], "y") if not series.is_stated]
        labels = [series.label for series in breadths if series.label.measure]
        if not labels or not all(label.is_ordinal for label in labels):
            continue
        numbers = [label.measure.value for label in labels if label.measure]
        corners = [label.text for label in corner_labels(table) if not label.unit]
        if all(map(_WATERLINE.search, (label.text for label in labels))):
            return not all(label.unit and "y" not in label.tags for label in labels)
        if is_numbering(numbers) and any(map(_WATERLINE.search, corners)):
            return True
    return False


def _by_axis(
    tables: Sequence[Table], parts: int
) -> tuple[dict[str, list[Measure]], dict[str, list[Label]]]:
    """Gather all the figures and all the labels along each axis."""
    figures: dict[str, list[Measure]] = {axis: [] for axis in "xyz"}
    labels: dict[str, list[Label]] = {axis: [] for axis in "xyz"}
    for table in tables:
        for label in corner_labels(table):
            labels["y" if "y" in label.tags else "z"].append(label)
        for series in (series for series in table.series if series.meaning.axis in figures):
            label, meaning = series.label, series.meaning
            figures[meaning.axis] += filter(None, figures_of(table, series, parts))
            if meaning.height:
                figures["z"].append(meaning.height)
            if meaning.height and label.measure:
                labels["z"].append(label)
                label = label._replace(unit="", share_of="")
            labels[meaning.axis].append(label)
    return figures, labels


def _is_a_hull(sizes: dict[str, float]) -> bool:
    across = max(sizes["y"], sizes["z"], 1e-300)
    is_slender = 1 / 30 < sizes.get("x", across) / across < 200
    return is_slender and 1 / 50 < sizes["y"] / max(sizes["z"], 1e-300) < 100
