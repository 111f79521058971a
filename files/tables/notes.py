"""Guess what a table's titles and notes say of its units, origins and signs."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..units import LENGTH_SPELLINGS
from .account import Account, clipped
from .headings import OPPOSITES, UNCLEAR, Heading, Names, axis_of, heading_of, remark_of, words_of
from .mapping import Place
from .sheets import Row

OUR_OWN = (
    *("", "t", "m", "forward", "port", "up", "the origin", "the baseline", "the keel"),
    *("the centreline", "the aft perpendicular"),
)
"""The units, signs and origins that hold where a table names none."""
_STATES = re.compile(r"\b(from|above|below|about|relative|od|ab|von)\b")
_SURELY_STATES = re.compile(r"\b(positive|negative|measured|origin|reference|datum)\b")
_NAMES_A_ZERO = re.compile(r"\b(origin|zero|datum|reference point|([xyz]|[ltv]cg|heights?) 0)\b")
_NAMES_AN_ARM = re.compile(r"(?i)\b([ltv]cgs?|cog|z|heights?|levers?|arms?)\b")
_OF_THE_AXES = re.compile(r"\b(levers?|arms?|heights|centres|distances)\b")
_OF_THE_TABLE = re.compile(
    r"|levers|arms|lengths?|dimensions?|distances?|positions|coordinates|centroids|values|figures"
    r"|units?|heights|given|taken|stated|shown|sign|signs|convention|notes?|origin|nb|axis|axes"
    r"|point|for|with|respect|side|direction|points|runs|system|zero"
    r"|liczon[aey]|mierzon[aey]|wymiary|gemessen|masse|alle|\d+"
)
_OTHER_UNIT = re.compile(
    r"(?<!\d )\b(kilo\w*|kgs|lbs?|pounds|mm|cm|ft|feet|inches|(?:long|short) tons|imperial)\b"
)
_ALTERS = re.compile(
    r"(?!.*\b(incl|includ\w+|with)\b).*?(\b(margin|allowance|contingency|free surfaces?|fs[mc]?)\b"
    r"|\b(one|per|each) side|\bhalf (the |of the )?(ship|hull)|\bto be (added|deducted|multiplied"
    r"|doubled)\b|\bpendulum lengths?\b|\blengths? of (the )?pendulum|\bprevious\b|\bincrement)"
)
_BETWEEN_CLAUSES = r"[;\n]|\.\s(?![a-z]{2})|,(?![^()]*\))| and | / | on (?=the)"
_DENSITY = re.compile(r"(?i)\b(kg|t|lbs?) ?(/|per) ?(m|ft)\S*")


class _Statement(NamedTuple):
    """A unit, an origin or a sign that a note gives."""

    value: str
    note: str
    is_clear: bool
    """Whether the note stands by the table, and all its words are understood."""


class Notes:
    """What some titles and notes state. A row numbered 0 stands apart, as on a cover sheet."""

    def __init__(self, rows: Iterable[Row], names: Names, account: Account) -> None:
        self._names, self._account = names, account
        self._statements: dict[tuple[str, str], _Statement] = {}
        """They are kept by a heading's field, and by the axis or the tag that they are for."""
        self._unclear: list[str] = []
        self._unclear_units: list[str] = []
        self.has_short_tons = False
        for row in rows:
            self.has_short_tons |= bool(re.search(r"\b2,?000 ?(lb|pound)", row.text))
            self._take_units(_DENSITY.sub("", row.text), row.line > 0)
            if _ALTERS.match(words_of(row.text)):
                self._unclear.append(row.text)
            cells = [str(row.cells[at]) for at in row.filled]
            # A title that was split at its spaces is one sentence again.
            text = ", ".join(cells) if any(" " in cell for cell in cells) else row.text
            for clause in re.split(_BETWEEN_CLAUSES, text):
                self._take_axes(clause.strip(), row.line > 0)
            is_about_a_zero = _NAMES_A_ZERO.search(words_of(text)) and text not in self._unclear
            if is_about_a_zero and not self._is_understood(text):
                self._unclear.append(text)

    def unit(self, kind: str) -> str:
        """Return the unit of "mass" or "length" that is stated for the whole table, if any."""
        return self._statements[kind, ""].value if (kind, "") in self._statements else ""

    def completed(self, place: Place, key: str) -> Place:
        """Give a column whatever its heading lacks and the notes state."""
        heading, column = place.heading, place.column
        axis = axis_of(towards=column.towards)
        wanted = [("origin", axis), ("towards", axis)] if axis else []
        if column.is_mass:
            wanted.append(("mass", ""))
        if column.is_length:
            wanted += [("length", key.split()[0]), ("length", "")]
        for field, subject in wanted:
            statement = self._statements.get((field, subject))
            if statement and not getattr(heading, field):
                heading = heading._replace(**{field: statement.value})
                if statement.value not in OUR_OWN:
                    tell = self._account.warn if statement.is_clear else self._account.assume
                    tell("table.from-note", what=statement.value, note=clipped(statement.note))
        return replace(place, heading=heading)

    def name_unclear(self, figures: Sequence[Place]) -> None:
        """Name each note that may bear on these columns, and that is not applied."""
        if all(place.is_stated for place in figures):
            return
        lacks_a_unit = not all(place.heading.mass or place.heading.length for place in figures)
        for note in [*self._unclear, *(self._unclear_units if lacks_a_unit else ())]:
            self._account.assume("table.note-not-applied", note=clipped(note))

    def _is_understood(self, text: str) -> bool:
        clauses = re.split(rf"{_BETWEEN_CLAUSES}|/", text)
        return all(_is_all_known(heading_of(clause, self._names)) for clause in clauses)

    def _state(self, field: str, subject: str, statement: _Statement) -> None:
        """Keep a statement. Of two that differ, the first holds and the second is unclear."""
        if self._statements.setdefault((field, subject), statement).value != statement.value:
            unclear = self._unclear_units if field in ("mass", "length") else self._unclear
            unclear.append(statement.note)

    def _take_units(self, text: str, is_near: bool) -> None:
        units, subject = remark_of(text), heading_of(_subject_of(text), self._names)
        is_clear = is_near and _is_all_known(heading_of(text, self._names))
        if units.mass:
            self._state("mass", "", _Statement(units.mass, text, is_clear))
        is_of_some = subject.tags and not subject.tags & {"mass", "name", "unit", "each"}
        if units.length and is_of_some:  # such as "LCG in m; VCG in mm"
            for clause in re.split(r"[;,]", text):
                if length := remark_of(clause).length:
                    for tag in heading_of(clause, self._names).tags:
                        self._state("length", tag, _Statement(length, text, False))
        elif units.length and _is_all_known(subject):
            self._state("length", "", _Statement(units.length, text, is_clear))
        elif not units.mass and _OTHER_UNIT.search(words_of(text)):
            self._unclear_units.append(text)
        if units.rest and not is_of_some:  # a second unit of one kind
            self._unclear_units.append(text)

    def _take_axes(self, clause: str, is_near: bool) -> None:
        heading, words = heading_of(clause, self._names), words_of(clause)
        axes, is_all_known = heading.tags & {*"xyz"}, _is_all_known(heading)
        is_of_the_axes = axes or _OF_THE_AXES.search(words)
        # "y to starboard" is terse. But a dash may be a sign, and a letter may be a name.
        is_terse = is_all_known and len(heading.tags) == len(axes) == 1
        is_terse = is_terse and "-" not in clause and not re.search(r"\b[afpsu]\b", words)
        is_stated = (
            _SURELY_STATES.search(words)
            or ((is_of_the_axes or heading.origin) and _STATES.search(words))
            or (heading.origin not in OUR_OWN and re.search(r"\b(0|zero|wrt)\b", words))
            or (is_terse and (heading.origin or heading.towards))
        )
        if not is_stated:
            if heading.origin not in OUR_OWN and is_of_the_axes:
                self._unclear.append(clause)
            return
        is_signed = re.search(r"positive|negative", words) or heading.origin or is_terse
        origin, towards = heading.origin, heading.towards if is_signed else ""
        has_other_axes = is_terse and axis_of(towards=towards) not in ("", *axes)
        if has_other_axes or not (is_all_known or axes):
            origin = towards = ""
        is_clear = is_near and is_all_known
        if origin:
            self._state("origin", axis_of(origin), _Statement(origin, clause, is_clear))
        if towards in OPPOSITES:
            self._state("towards", axis_of(towards=towards), _Statement(towards, clause, is_clear))
        is_about_them = is_of_the_axes or heading.origin or heading.towards or "datum" in words
        if towards == UNCLEAR or (is_about_them and not (is_all_known and (origin or towards))):
            self._unclear.append(clause)


def speaks_of_figures(text: str, of_lengths: bool = True) -> bool:
    """Tell whether some words may give figures another unit, origin or sign."""
    heading, units = heading_of(text, ()), remark_of(text)
    is_placed = of_lengths and heading.refers and bool(_STATES.search(words_of(text)))
    return is_placed or any(word not in OUR_OWN for word in (units.mass, units.length))


def moves_an_arm(text: str) -> bool:
    """Tell whether a row's name or remark says that one of its arms has another origin."""
    if not _NAMES_AN_ARM.search(text):
        return False
    heading = heading_of(text, ())
    is_ours = heading.origin and heading.origin in OUR_OWN
    return not is_ours and bool(_STATES.search(words_of(text)))


def gives_a_quantity(text: str) -> bool:
    """Tell whether some words hold a mass, a moment or a share, which may be meant to count."""
    return bool(re.search(r"\d (t|tonnes?|tons?|kg|lbs?|%)( |$)", words_of(text)))


def _is_all_known(heading: Heading) -> bool:
    return all(map(_OF_THE_TABLE.fullmatch, heading.rest))


def _subject_of(text: str) -> str:
    """Return the word that a length's unit follows, as in "thickness in mm"."""
    units = "|".join(LENGTH_SPELLINGS.values()).replace("ins?|", "")
    match = re.search(rf"(\w+) (?:are |is |given )*(?:in|w) (?:{units})\b", words_of(text))
    return match[1] if match else ""
