"""What a cell or a heading in a table of offsets says."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from ...files.tables.headings import heading_of, words_of
from ...files.tables.numbers import Cell, plain_width
from ...files.units import LENGTH_SPELLINGS, unit_spelled

UNITS = "|".join(LENGTH_SPELLINGS.values())
NUMBER = r"-?(?:\d+(?:[.,]\d+)?|\.\d+)"
SHIPWRIGHTS = "ft-in"
_BY_EIGHTHS = r"(?P<ft>\d+)(?P<dash>[-.])(?P<in>\d\d?)(?P=dash)(?P<parts>\d\d?) ?(?P<bit>[-+])?"
_BY_MARKS = (
    r"(?P<feet>\d+)(?:(?:'| ?ft(?= \d)) ?-? ?|-(?=\d\d?\"?$))"
    r"(?:(?P<inches>\d+(?:\.\d+)?)(?P<more> \d+/\d+)?(?:\"| ?in\b)?)?"
)
_BY_FRACTION = r"(?:(?P<whole>\d+) ?[ -])?(?P<over>\d+)/(?P<under>[1-9]\d*)"
_MEASURE = re.compile(
    rf"{_BY_EIGHTHS}(?![\d.])|{_BY_MARKS}|(?:{_BY_FRACTION}|(?P<plain>{NUMBER}))"
    rf"(?: ?[(\[]?(?P<unit>\"|%|(?:{UNITS})\b)[)\]]?)?"
)
_OVER = r"(?: ?/ ?|_over_(?=[lbtdh](?:pp|\d)?\b))"
_SHARES = re.compile(rf"\b(?:2 ?)?([xyz]){_OVER}\(?(?:0[.,]5 ?)?([lbtdh])\w*(?: ?/ ?2)?\)?")
_DATUM = re.compile(
    r"\b(above|over|from|off|ab|od|nad|uber) (the )?([dl]?wl|waterline|keel|base\w*)"
)
_FORE_END = re.compile(
    r"\b(from|of|ab|od) (the )?(bow|stem|fp|fore perp\w*|forward perp\w*|vl|pd)\b"
)
_LINES = {
    "camber": "camber|crown|deck (?:at )?(?:cent(?:re|er)(?: ?line)?|cl)",
    "bulwark": "bulwarks?|rail|cap|nadburcie|schanzkleid",
    "sheer": "sheer(?: ?line)?|gunwale",
    "deck": "(?:main |upper )?de?c?k(?: ?line)?(?: (?:at )?(?:side|edge))?|poklad|seite deck",
    "chine": "chines?|knuckles?|zalom|knick",
    "rabbet": "rabbet",
    "keel": "keel|profile|contour|fairbody|stepka|kiel",
    "bottom": "flat of bottom|fob|bottom|base ?(?:line)?|bl|basis|pp",
}
_NAMES = (
    ("half ?(?:breadth|beam|width)s?|hb|y|polszerokosci?|halbe? ?breiten?", "y"),
    ("heights?|ht|hab|z|depths?|wysokosci?|hohen?", "z"),
    ("x|long(?:itudinal)?|dist|distances?|odleglosc|abstand", "x"),
    ("stations?|stn|sta|st|frames?|fr|sections?|ord|ordinates?|no|nr|spant(?:en)?|spt", "station"),
    ("wreg[ia]?|wr", "station"),
    ("dwl|lwl|cwl|kwl", "design"),
    ("water ?lines?|wls?|w|wodnic[ae]|wasserlinien?|draughts?|drafts?|[thd]", "waterline"),
    ("buttocks?|butt|btk|bt|b|wzdluznic[ae]|schnitt", "buttock"),
    ("diagonals?|diag|sente", "diagonal"),
    ("(?:full )?(?:beam|breadth|width)s?", "y whole"),
    ("offsets?", "offset"),
    ("index|id|number|name|line|kind|point", "index"),
)


class Measure(NamedTuple):
    """A figure, with any unit that its cell brings."""

    value: float
    unit: str = ""


class Label(NamedTuple):
    """What a heading says. Its `rest` are the words that are not understood."""

    text: str
    tags: frozenset[str] = frozenset()
    line: str = ""
    """Such as "keel" or "upper chine"."""
    measure: Measure | None = None
    unit: str = ""
    rest: tuple[str, ...] = ()
    is_reversed: bool = False  # it counts aft, or down
    share_of: str = ""  # as b in y/B
    datum: str = ""  # "waterline" or "keel", where it counts from one
    is_ordinal: bool = False  # its figure is a bare whole number, as in "WL 2"

    @property
    def is_station(self) -> bool:
        return bool(self.tags & {"station", "x"})

    @property
    def is_series(self) -> bool:
        """Whether it names what is measured at each station."""
        return bool(self.line or self.tags - {"station", "x", "index", "offset"})


def measure_of(cell: Cell, parts: int = 8) -> Measure | None:
    """Read a cell as a figure. An inch has `parts`, as in 3-11-2."""
    if not isinstance(cell, str):
        return Measure(cell)
    match = _MEASURE.fullmatch(plain(cell))
    return _measure(match, parts) if match else None


def plain(text: str) -> str:
    """Return text in lower case, with plain letters, fractions and marks for feet and inches."""
    text = re.sub(r"(\d?)([¼½¾⅛⅜⅝⅞])", r"\1 \2", plain_width(text).casefold()).strip()
    letters = unicodedata.normalize(
        "NFKD", text.replace("\u2033", '"').replace("\u201d", '"').replace("ł", "l")
    )
    text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub("[\u2032\u2019]", "'", text.replace("\u2044", "/").replace("''", '"'))


def _measure(match: re.Match[str], parts: int) -> Measure | None:
    if match["ft"]:
        if int(match["in"]) > 11 or int(match["parts"]) >= parts:
            return None
        bit = {"+": 0.5, "-": -0.5, None: 0.0}[match["bit"]]
        inches = int(match["in"]) + (int(match["parts"]) + bit) / parts
        return Measure(int(match["ft"]) + inches / 12, SHIPWRIGHTS)
    if match["feet"]:
        over, under = map(int, (match["more"] or "0/1").split("/"))
        inches = float(match["inches"] or 0) + over / max(under, 1)
        return Measure(int(match["feet"]) + inches / 12, SHIPWRIGHTS) if inches < 12 else None
    if match["plain"]:
        value = float(match["plain"].replace(",", "."))
    else:
        value = int(match["whole"] or 0) + int(match["over"]) / int(match["under"])
    unit = match["unit"] or ""
    return Measure(value, {'"': "in", "%": "%"}.get(unit) or unit_spelled(unit))


@lru_cache(maxsize=8192)
def label_of(cell: Cell) -> Label:
    """Read a cell as a heading."""
    if not isinstance(cell, str):
        return Label(f"{cell:g}", measure=Measure(cell), is_ordinal=float(cell).is_integer())
    text, share = plain(cell), ""
    if shared := _SHARES.search(text):
        text, share = text.replace(shared[0], shared[1]), shared[2]
    elif shared := re.fullmatch(r"(\d*[.,]?\d+) ?([tdl])(?:pp)?", text):
        text, share = shared[1], shared[2]
    is_from_the_bow = bool(_FORE_END.search(text))
    over = match[3] if (match := _DATUM.search(text)) else "base"
    datum = "" if over.startswith("base") else "keel" if over == "keel" else "waterline"
    text = _DATUM.sub(" ", _FORE_END.sub(" ", text))
    text, line = _line_in(re.sub(r"(?<=[a-z])[-_.](?=\d)|_", " ", text))
    match = _MEASURE.search(text)
    measure = _measure(match, 8) if match else None
    text = text.replace(match[0], " ", 1) if match else text
    if line.endswith("chine") and measure:
        line, measure = f"{line} {measure.value:g}", None
    said = heading_of(text, _NAMES)
    from_the_bow = is_from_the_bow and said.towards != "forward"
    is_reversed = from_the_bow or said.towards in ("aft", "down")
    rest = (*said.rest, *filter(None, [said.mass]))
    unit = said.length or ("%" if "%" in rest else "")
    rest = tuple(word for word in rest if word != "%")
    is_ordinal = bool(match and re.fullmatch(r"\d\d?", match[0])) and not plain(cell).endswith("wl")
    return Label(cell, said.tags, line, measure, unit, rest, is_reversed, share, datum, is_ordinal)


def _line_in(text: str) -> tuple[str, str]:
    for line, names in _LINES.items():
        if match := re.search(rf"\b((?:upper|lower|inner|outer) )?(?:{names})(?![a-z])", text):
            name = f"{match[1] or ''}{line}" if line == "chine" else line
            return text.replace(match[0], " "), name
    return text, ""


def corner_parts(cell: Cell) -> list[Label]:
    """Split a corner such as "x / z" into the side and the top. The stroke in x/L stays."""
    if not isinstance(cell, str):
        return [label_of(cell)]
    return [*map(label_of, re.split(r"\\|/(?! ?\(?[lbtdLBTD]\w{0,2}\b)", cell)[:2])]


def end_in(cell: Cell) -> str:
    """Return "aft" or "fore" for a station that is named as a perpendicular."""
    words = set(words_of(cell).split()) if isinstance(cell, str) else set()
    if words & {"ap", "hl", "pr", "transom"}:
        return "aft"
    return "fore" if words & {"fp", "vl", "pd", "stem"} else ""
