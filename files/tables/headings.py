"""What the words of a heading say: its name, units, origin and sign, and which words are left."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from ..units import LENGTH_SPELLINGS, MASS_SPELLINGS, METRES_PER_UNIT, TONNES_PER_UNIT, unit_spelled
from .numbers import plain_width

Names = tuple[tuple[str, str], ...]
"""A table's own words: patterns, each with the tags that it gives. The first to fit takes them."""

OPPOSITES = {"port": "starboard", "forward": "aft", "up": "down"}
OPPOSITES |= {other: one for one, other in OPPOSITES.items()}
UNCLEAR, FRAMES = "unclear", "frames"
DIRECTIONS = {
    "port": "port ?side|port|backbord|bb|lewa burt[ae]|ps|p",
    "starboard": "starboard|stbd?|steuerbord|praw[ae] burt[ae]|sb|pb|s",
    "forward": "forwards?|fwd|fore|ford|vorn|vor|przed|do dziobu|f",
    "aft": "aft|abaft|astern|achtern|hinter|do rufy|a",
    "up": "above|abv|up(?:wards?)?|over|uber|ueber|u|nad",
    "down": "below|down(?:wards?)?|under|unter|pod",
}
_ORIGINS = {
    "the aft perpendicular": "(?:aft|after) perp(?:endicular)?|app?|hl|pr|hinterem lot",
    "the fore perpendicular": "(?:fore|forward|fwd) perp(?:endicular)?|fpp?|vl|pd",
    "midships": "a?mid ?ships?|mid|ms|l(?:pp|bp) 2|owreza|hauptspant",
    "the centreline": "cent(?:re|er) ?line|cl|(?<=od )ps|mitte schiff",
    "the baseline": "base ?line|base|a?bl|basis|pp",
    "the keel": "keel|kiel",
    "the origin": "origin|zero point",
    "frame": r"(?:frame|fr|spant|spt|wr) (\d+)",
}
_AXES = {"forward": "x", "aft": "x", "port": "y", "starboard": "y", "up": "z", "down": "z"}
_ON_SEVERAL_AXES = {"the origin": "xyz", "midships": "xy"}  # Germans call the centreline midships
_PREPOSITIONS = "from|of|off|about|rel|relative|wrt|ref|reference|datum|measured|od|ab|von|vom|v"
_FILLERS = (
    "the|to|at|is|are|and|in|w|all|cent(?:re|er)s?|gravity|cg|cog|arm|lever|position|pos"
    "|coord(?:inate)?s?|estimated?|est|actual|calculated|approx|schwerpunkt|hebel|ramie|na|nach"
)
_UNITS = "|".join([*MASS_SPELLINGS.values(), *LENGTH_SPELLINGS.values()])
_SYMBOLS = {"ł": "l", "⊗": " midships ", "℄": " cl ", "Σ".casefold(): " total ", "#": " frame "}
_REWRITTEN = (
    (r"\b([a-z])[./] ?([a-z])(?:\. ?([a-z]))?\b(?<!p/s)(?<!s/p)(?<!f/a)(?<!a/f)", r"\1\2\3"),
    (r"\+(?: ?ve\b)?|\bpositiv\b|\bdodatni[ae]?\b|\bplus\b", " positive "),
    (r"- ?ve\b|\bnegativ\b|\bujemn[yae]\b|\bminus\b", " negative "),
    (r"[(\[] ?['\u2032] ?[)\]]", " ft "),
    (r'[(\[] ?["\u2033] ?[)\]]', " inch "),
    (r"\b(t|kg|kn)m\b", r"\1 m"),
    (r"[x×*] ?(10+)\b", r" times \1"),
    (r"(?<=[a-z])(?=\d)(?<!\bm)", " "),
)
_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")


class Heading(NamedTuple):
    tags: frozenset[str] = frozenset()
    mass: str = ""
    length: str = ""
    towards: str = ""  # the direction that counts as positive
    origin: str = ""
    rest: tuple[str, ...] = ()
    refers: bool = False  # it has a word such as "from", so the rest may name an origin

    @property
    def says_anything(self) -> bool:
        return any(self[:5])

    def over(self, other: "Heading") -> "Heading":
        """Its own units, sign and origin, and the other's where it has none."""
        keys = ("mass", "length", "towards", "origin")
        return self._replace(**{key: getattr(self, key) or getattr(other, key) for key in keys})


def words_of(text: str) -> str:
    """In lower case and plain letters, with single spaces."""
    letters = unicodedata.normalize("NFKD", plain_width(text).casefold())
    text = "".join(_SYMBOLS.get(one, one) for one in letters if not unicodedata.combining(one))
    # A dash is a sign only beside a plus, or in brackets.
    if "+" in text or re.search(r"[(\[] ?-|- ?[)\]]", text):
        text = re.sub(r"(?<![^\W_])-(?! ?ve\b)|-(?![^\W_])", " minus ", text)
    for pattern, words in _REWRITTEN:
        text = re.sub(pattern, words, text)
    return " ".join(re.findall(r"[^\W_]+|%", text))


def outside_brackets(text: str) -> str:
    return _BRACKETS.sub(" ", plain_width(text))


@lru_cache(maxsize=4096)
def heading_of(text: str, names: Names) -> Heading:
    words = _Words(words_of(text))
    refers = bool(re.search(rf"\b({_PREPOSITIONS}|above|below|over|under)\b", words.text))
    origin, towards = _origin(words)
    units = [unit_spelled(one) for one in words.take("(?:long|short|s) tons?")]
    tags = {tag for pattern, own in names if words.take(pattern) for tag in own.split()}
    towards = _sign(words, towards)
    words.take(rf"(?:in|w)(?= +(?:{_UNITS})\b)")
    units += map(unit_spelled, words.take(_UNITS))
    is_frames = bool(tags) and bool(words.take("frames?|fr"))
    words.take(f"{_PREPOSITIONS}|{_FILLERS}")
    masses, lengths = (
        [*dict.fromkeys(one for one in units if one in kind)]
        for kind in (TONNES_PER_UNIT, METRES_PER_UNIT)
    )
    rest = (*words.text.split(), *masses[1:], *lengths[1:])
    mass, length = "".join(masses[:1]), "".join(lengths[:1]) or FRAMES * is_frames
    return Heading(frozenset(tags), mass, length, towards, origin, rest, refers)


def remark_of(text: str) -> Heading:
    """What a title or a note says of the whole table's units."""
    words = words_of(re.sub(r"[(\[]", " in ", plain_width(text)))
    listed = rf"(?:{_UNITS})\b(?: (?:and )?(?:{_UNITS})\b)*"
    cue = r"in|w|units?|einheit(?:en)?|jednostk[ai]|weights?|mass(?:es)?|lengths?|dimensions?"
    stated = re.findall(rf"(?:^(?={listed}$)|\b(?:{cue}) (?:are )?)({listed})", words)
    units = re.findall(rf"\b(?:{_UNITS})\b", re.sub(r"\bin (?=\w)", "", " ".join(stated)))
    return heading_of(" ".join(one for one in units if one != "in"), ())


def axis_of(origin: str = "", towards: str = "") -> str:
    """Return the axis along which an origin lies, or else a direction runs."""
    axis = _AXES.get(towards, "")
    if not origin or (axis and axis in _ON_SEVERAL_AXES.get(origin, "")):
        return axis
    return {"the centreline": "y", "the baseline": "z", "the keel": "z"}.get(origin, "x")


def direction_of(word: str) -> str:
    return next((one for one, names in DIRECTIONS.items() if re.fullmatch(names, word)), "")


class _Words:
    """What is left of a heading, as its known words are taken out."""

    def __init__(self, text: str) -> None:
        self.text = text

    def take(self, pattern: str) -> list[str]:
        whole = re.compile(rf"(?<!\S)(?:{pattern})(?!\S)")
        found = [match[0] for match in whole.finditer(self.text)]
        self.text = whole.sub("", self.text)
        return found


def _origin(words: _Words) -> tuple[str, str]:
    """With the direction that leads to it, as in "aft of midships"."""
    way = "|".join(DIRECTIONS[one] for one in ("forward", "aft", "up", "down"))
    for origin, names in _ORIGINS.items():
        lead = rf"(?:(?<!positive )(?<!negative )({way}) )?(?:(?:{_PREPOSITIONS}) )*(?:the )?"
        for phrase in words.take(rf"{lead}(?:{names})")[:1]:
            parts = re.fullmatch(rf"{lead}(?:{names})", phrase)
            frame = f" {phrase.split()[-1]}" if origin == "frame" else ""
            return origin + frame, direction_of((parts and parts[1]) or "")
    return "", ""


def _sign(words: _Words, from_the_origin: str) -> str:
    """A sign alone is that of the way from the origin, as in "negative forward of midships"."""
    found = words.take("|".join(["positive|negative", *DIRECTIONS.values()]))
    signs = [one for one in found if one in ("positive", "negative")]
    ways = [direction_of(one) for one in found if one not in signs]
    if not ways:
        return OPPOSITES.get(from_the_origin, "") if signs == ["negative"] else from_the_origin
    if len(signs) not in (0, len(ways)):
        return UNCLEAR
    pairs = zip(signs or ["positive"] * len(ways), ways, strict=True)
    meant = {way if sign == "positive" else OPPOSITES[way] for sign, way in pairs}
    return meant.pop() if len(meant) == 1 else UNCLEAR
