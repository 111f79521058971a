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
OPPOSITES |= {opposite: way for way, opposite in OPPOSITES.items()}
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
    """What a heading says. Its `rest` holds the words that were not understood."""

    tags: frozenset[str] = frozenset()
    mass: str = ""
    length: str = ""
    towards: str = ""  # the direction that counts as positive
    origin: str = ""
    rest: tuple[str, ...] = ()
    refers: bool = False  # it has a word such as "from", so the rest may name an origin

    @property
    def says_anything(self) -> bool:
        """Whether it gives a tag, a unit, a sign or an origin."""
        return any((self.tags, self.mass, self.length, self.towards, self.origin))

    def over(self, other: "Heading") -> "Heading":
        """Return this heading, with the other's units, sign and origin where it has none."""
        keys = ("mass", "length", "towards", "origin")
        return self._replace(**{key: getattr(self, key) or getattr(other, key) for key in keys})


def words_of(text: str) -> str:
    """Return a text's words in lower case and plain letters, with single spaces between."""
    letters = unicodedata.normalize("NFKD", plain_width(text).casefold())
    text = "".join(
        _SYMBOLS.get(letter, letter) for letter in letters if not unicodedata.combining(letter)
    )
    # A dash is a sign only beside a plus, or in brackets.
    if "+" in text or re.search(r"[(\[] ?-|- ?[)\]]", text):
        text = re.sub(r"(?<![^\W_])-(?! ?ve\b)|-(?![^\W_])", " minus ", text)
    for pattern, words in _REWRITTEN:
        text = re.sub(pattern, words, text)
    return " ".join(re.findall(r"[^\W_]+|%", text))


def outside_brackets(text: str) -> str:
    """Return a text without what stands in brackets."""
    return _BRACKETS.sub(" ", plain_width(text))


@lru_cache(maxsize=4096)
def heading_of(text: str, names: Names) -> Heading:
    """Read a heading, taking its tags from the table's `names`."""
    words = _Words(words_of(text))
    refers = bool(re.search(rf"\b({_PREPOSITIONS}|above|below|over|under)\b", words.text))
    origin, towards = _origin(words)
    units = [unit_spelled(unit) for unit in words.take("(?:long|short|s) tons?")]
    tags = {
        tag for pattern, given_tags in names if words.take(pattern) for tag in given_tags.split()
    }
    towards = _sign(words, towards)
    words.take(rf"(?:in|w)(?= +(?:{_UNITS})\b)")
    units += map(unit_spelled, words.take(_UNITS))
    is_frames = bool(tags) and bool(words.take("frames?|fr"))
    words.take(f"{_PREPOSITIONS}|{_FILLERS}")
    masses, lengths = (
        [*dict.fromkeys(unit for unit in units if unit in kind)]
        for kind in (TONNES_PER_UNIT, METRES_PER_UNIT)
    )
    rest = (*words.text.split(), *masses[1:], *lengths[1:])
    mass, length = next(iter(masses), ""), next(iter(lengths), "")
    if is_frames and not length:
        length = FRAMES
    return Heading(frozenset(tags), mass, length, towards, origin, rest, refers)


def remark_of(text: str) -> Heading:
    """Return what a title or a note says of the whole table's units."""
    words = words_of(re.sub(r"[(\[]", " in ", plain_width(text)))
    listed = rf"(?:{_UNITS})\b(?: (?:and )?(?:{_UNITS})\b)*"
    cue = r"in|w|units?|einheit(?:en)?|jednostk[ai]|weights?|mass(?:es)?|lengths?|dimensions?"
    stated = re.findall(rf"(?:^(?={listed}$)|\b(?:{cue}) (?:are )?)({listed})", words)
    units = re.findall(rf"\b(?:{_UNITS})\b", re.sub(r"\bin (?=\w)", "", " ".join(stated)))
    return heading_of(" ".join(unit for unit in units if unit != "in"), ())


def axis_of(origin: str = "", towards: str = "") -> str:
    """Return the axis along which an origin lies, or else a direction runs."""
    axis = _AXES.get(towards, "")
    if not origin or (axis and axis in _ON_SEVERAL_AXES.get(origin, "")):
        return axis
    return {"the centreline": "y", "the baseline": "z", "the keel": "z"}.get(origin, "x")


def direction_of(word: str) -> str:
    """Return the direction that a word names, or "" if it names none."""
    return next(
        (direction for direction, names in DIRECTIONS.items() if re.fullmatch(names, word)), ""
    )


class _Words:
    """What is left of a heading, as its known words are taken out."""

    def __init__(self, text: str) -> None:
        self.text = text

    def take(self, pattern: str) -> list[str]:
        """Take out the whole words that match a pattern, and return them."""
        whole = re.compile(rf"(?<!\S)(?:{pattern})(?!\S)")
        taken = [match[0] for match in whole.finditer(self.text)]
        self.text = whole.sub("", self.text)
        return taken


def _origin(words: _Words) -> tuple[str, str]:
    """Take out the origin, and the direction that leads from it, as in "aft of midships"."""
    way = "|".join(DIRECTIONS[direction] for direction in ("forward", "aft", "up", "down"))
    for origin, names in _ORIGINS.items():
        lead = rf"(?:(?<!positive )(?<!negative )({way}) )?(?:(?:{_PREPOSITIONS}) )*(?:the )?"
        if phrases := words.take(rf"{lead}(?:{names})"):
            phrase = phrases[0]
            parts = re.fullmatch(rf"{lead}(?:{names})", phrase)
            frame = f" {phrase.split()[-1]}" if origin == "frame" else ""
            return origin + frame, direction_of(parts[1] or "") if parts else ""
    return "", ""


def _sign(words: _Words, from_the_origin: str) -> str:
    """Take out the signs and directions, and return the direction that counts as positive.

    A sign alone is that of the way from the origin, as in "negative forward of midships".
    """
    taken = words.take("|".join(["positive|negative", *DIRECTIONS.values()]))
    signs = [word for word in taken if word in ("positive", "negative")]
    ways = [direction_of(word) for word in taken if word not in signs]
    if not ways:
        return OPPOSITES.get(from_the_origin, "") if signs == ["negative"] else from_the_origin
    if len(signs) not in (0, len(ways)):
        return UNCLEAR
    pairs = zip(signs or ["positive"] * len(ways), ways, strict=True)
    meant = {way if sign == "positive" else OPPOSITES[way] for sign, way in pairs}
    return meant.pop() if len(meant) == 1 else UNCLEAR
