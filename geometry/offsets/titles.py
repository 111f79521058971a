"""What the titles and notes of a table of offsets give: units, spacings and main dimensions."""

import re
from collections.abc import Iterable

from ...files.tables.headings import remark_of
from ...files.tables.sheets import Row
from ...files.units import unit_spelled
from .labels import NUMBER, UNITS, Measure, label_of, measure_of, plain

_STATIONS, _WATERLINES = r"(?:stations?|stn|ordinates?|sections?)", r"(?:water ?lines?|wls?)"
_APART = r"(?:spacing|interval|distance|spaced(?: at)?|every)"
_FIGURES = {
    "station spacing": rf"{_STATIONS} (?:are )?{_APART}|{_APART} (?:of|between) {_STATIONS}"
    rf"|spantabstand|odstep (?:wreg|wr)\w*|dx|{_STATIONS}(?: are)?(?= \S+ \S* ?apart)",
    "waterline spacing": rf"{_WATERLINES} (?:are )?{_APART}|{_APART} (?:of|between) {_WATERLINES}"
    rf"|(?:wl|wasserlinien) ?-?abstand|odstep wodnic|dz|{_WATERLINES}(?: are)?(?= \S+ \S* ?apart)",
    "frame spacing": rf"frames? (?:are )?{_APART}",
    "lpp": r"lpp|lbp|length (?:between perpendiculars|b\.?p\.?)",
    "l": r"length|lwl|l",
    "b": r"(?<!half )(?<!half-)(?:moulded )?(?:breadth|beam)(?: moulded)?|b",
    "t": r"(?:design )?(?:draught|draft)|t",
    "d": r"(?:moulded )?depth(?: moulded)?|d|h",
}
_WITH_EIGHTHS = r"\d+-\d+(?:-\d+)?"
_FEET_AND_INCHES = r"""\d+(?:'| ?ft(?= [\d. /]+in))(?: ?-? ?\d+(?:\.\d+| \d+/\d+)?(?:"| ?in\b))?"""
_AMOUNT = rf"\d+ +\d/\d\d?(?!\d)|{NUMBER}"
_VALUE = rf"""{_WITH_EIGHTHS}|{_FEET_AND_INCHES}|(?:{_AMOUNT})(?: ?(?:"|(?:{UNITS})\b))?"""
_LENGTH = re.compile(rf"""\d ?(?:['"]|(?:{UNITS})\b)""")
_ELSEWHERE = re.compile(
    rf"; ?/|\b({_STATIONS}|fr|frames?|ends?|above|below|then|aft|fore|forward|fwd|from|up to)\b"
)
_PLACES = re.compile(
    rf"\b({_STATIONS}|frames?|transom|stem|apart|catamaran|demi.?hulls?|twin hulls?)\b"
)
_FIGURE = {
    key: re.compile(rf"(?<![\w/])(?:{names})\b ?(?:[(\[]({UNITS})[)\]])? ?(?:[:=]|is)? ?({_VALUE})")
    for key, names in _FIGURES.items()
}
_BARE_SPACING = re.compile(rf"^\W*spacing ?(?:[(\[]({UNITS})[)\]])? ?[:=]? ?({_VALUE})")
# Words for a unit that cannot be used, or whose place does not show that it is the table's.
_MENTIONED = re.compile(
    r"(?<![\d\s-])[\s-]*\b(yards|yds?|dm|decimet(?:re|er)s?|fathoms?|eighths"
    r"|mm|cm|(?:milli|centi)met(?:re|er)s?|ft|feet|inches)\b"
)
_BY_EIGHTHS = re.compile(
    r"(?:feet|ft)\W+(?:and )?(?:inches|ins?)\W+(?:and )?(eighths?|8ths|sixteenths|16ths)"
)
_SHARES = re.compile(
    r"non.?dimensional|dimensionless|normali[sz]ed|fractions? of|\by ?/ ?\(?b|(?:%|per ?cent) of"
)
_BOW = r"(?:the )?(?:bow|stem|f\.?p\b|(?:fore|forward) perp)"
_FROM_THE_BOW = re.compile(
    rf"(?:station|stn|st)\.? (?:0|zero) (?:is |lies )?(?:at |= ?){_BOW}"
    rf"|(?:\bx\b|stations?|distances?)[a-z ]* (?:from|aft of) {_BOW}"
)
_FROM_A_WATERLINE = re.compile(
    r"heights?\b(?=.*\b(?:[dl]?wl|waterline|sheer|deck)\b).*\bbelow\b"
    r"|\b(?:heights?|water ?lines?)\b[a-z ]* "
    r"(?:down(?:wards?)? from|below (?:the )?(?:deck|sheer))\b"
)
_INCHES_AND_EIGHTHS = re.compile(r"\b(?:inches|ins?)\W+(?:and )?(?:eighths?|8ths|sixteenths)")
_WHOLE = re.compile(r"\b(full|whole|total)[ -]breadths?\b")
_BREADTHS = re.compile(r"\b(breadths?|widths?|beams|beam at)\b")
_OF_AXIS = {"x": {"x", "station"}, "y": {"y"}, "z": {"z", "waterline"}}
_FILLERS = re.compile(r"tables?|dimensions?|units?|lengths?|moulded|figures|values|eighths")


def gives_figures(row: Row) -> bool:
    """Tell whether a row is a title such as "Lpp, 120, B, 18", and no row of the table."""
    words = [cell for cell in row.cells if isinstance(cell, str) and cell]
    if not row.numbers:  # commas part a title such as "L = 40 m, B = 10 m" into cells
        keys = {key for key in _FIGURE for cell in words if _FIGURE[key].match(plain(cell))}
        return len(keys) == len(words) > 1
    if row.numbers > len(words):
        return False
    has_labels = sum(bool(label_of(cell).measure) for cell in row.cells if cell) > row.numbers + 1
    return not has_labels and any(pattern.search(plain(row.text)) for pattern in _FIGURE.values())


def units_mentioned(text: str) -> set[str]:
    """Return the units that some words may name, with "" for one that cannot be used."""
    return {unit_spelled(word) for word in _MENTIONED.findall(plain(text))}


class Titles:
    """What the titles on a table's sheets say, and then those on its cover sheets."""

    def __init__(self, rows: Iterable[Row], cover_rows: Iterable[Row] = ()) -> None:
        self.figures: dict[str, Measure] = {}
        self.units: dict[str, tuple[str, str]] = {}
        """By axis, or by "" for all, the unit and the title that gave it."""
        self.parts = 8
        """The parts of an inch in a figure such as 3-11-2."""
        self.are_shares = self.counts_aft = self.names_halves = False
        self.whole_breadths = self.downward = self.without_feet = ""
        """The titles that speak of whole breadths, of heights downward, and of inches alone."""
        self.breadths = ""
        """A title that speaks of breadths, and does not say whether they are halves."""
        self.varied: dict[str, str] = {}
        """The spacings that have a second value, each with the title that gives it."""
        self.unsure: set[str] = set()
        """The titles and the spacings that are only partly understood, or stand on a cover."""
        self.remarks: list[str] = []
        """The words of each title, without the figures that were taken."""
        self.not_applied: list[str] = []
        """The titles that give a length of the hull in words that are not understood."""
        for row in rows:
            self._read(row.text, is_cover=False)
        for row in cover_rows:
            self._read(row.text, is_cover=True)
        if "lpp" in self.figures:
            self.figures["l"] = self.figures["lpp"]

    def _read(self, title: str, is_cover: bool) -> None:
        words = re.sub(r"(?<=\d)[, ](?=\d{3} ?mm)", "", plain(title))
        self.counts_aft |= bool(_FROM_THE_BOW.search(words))
        if _FROM_A_WATERLINE.search(words):
            self.downward = title
        words = self._take_figures(words, title, is_cover)
        self.are_shares |= bool(_SHARES.search(words))
        self.names_halves |= "half" in words
        if _WHOLE.search(words):
            self.whole_breadths = title
        elif _BREADTHS.search(words):
            self.breadths = title
        if is_cover:
            self.unsure.add(title)
        if match := _BY_EIGHTHS.search(words):
            self.parts = 8 if match[1][0] in "e8" else 16
            self.units[""] = "ft", title
            return
        if _INCHES_AND_EIGHTHS.search(words):
            self.without_feet = title
        self.remarks.append(title if words == plain(title) else words)
        for clause in re.split(r"[;,]|\. ", words):
            if unit := remark_of(clause).length:
                label = label_of(clause)
                if not all(map(_FILLERS.fullmatch, label.rest)):
                    self.unsure.add(title)
                for axis in [axis for axis, tags in _OF_AXIS.items() if tags & label.tags] or [""]:
                    if self.units.setdefault(axis, (unit, title))[0] != unit:
                        self.unsure.add(self.units[axis][1])

    def _take_figures(self, words: str, title: str, is_cover: bool) -> str:
        """Keep the spacings and dimensions among some words, and return the other words."""
        spacings = []
        for key, pattern in (*_FIGURE.items(), ("station spacing", _BARE_SPACING)):
            if (match := pattern.search(words)) and (figure := measure_of(match[2])):
                figure = figure._replace(unit=figure.unit or unit_spelled(match[1] or ""))
                if is_cover and key not in self.figures:
                    self.unsure.add(key)
                is_second = self.figures.setdefault(key, figure) != figure
                if "spacing" in key:
                    spacings.append(key)
                    if is_second:
                        self.varied[key] = title
                # A second value in brackets straight after is the same in another unit.
                words = re.sub(rf"{re.escape(match[0])}(?: ?\((?:{_VALUE})\))?", ";", words)
        if _ELSEWHERE.search(words) and re.search(r"\d", words):
            self.unsure.update(spacings)
        if _LENGTH.search(words):
            if spacings and _ELSEWHERE.search(words):
                self.varied |= dict.fromkeys(spacings, title)
            elif _PLACES.search(words):
                self.not_applied.append(title)
        return words
