"""Guess the units, the origin and the sign of each column of a header."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ..errors import MetacentreError
from .account import Account, clipped, quoted
from .headers import SAY_WHICH, Headed, Header, fitting_part
from .headings import FRAMES, OPPOSITES, UNCLEAR, Heading, heading_of, outside_brackets, words_of
from .mapping import Column, Kind, Place
from .notes import OUR_OWN, Notes, speaks_of_figures

_IMPERIAL_MASSES, _IMPERIAL_LENGTHS = {"lb", "long tons", "short tons"}, {"ft", "in"}


def places_under(
    header: Header, kind: Kind, notes: Notes, account: Account
) -> dict[str, Sequence[Place]]:
    """Return the places of each key. A column that cannot be understood has none."""
    places, faulty = dict[str, list[Place]](), []
    for at, headed in enumerate(header.columns):
        if column := kind.columns.get(headed.key or ""):
            if place := _place(at, headed, column, kind, account):
                places.setdefault(headed.key or "", []).append(place)
            else:
                faulty.append(headed.text)
    if not all(places.keys() & choices for choices in kind.needed):
        raise MetacentreError(
            f"The heading {quoted(faulty)} has a unit, an origin or a sign that is not known, or "
            f"that does not fit it. Rename it, or {SAY_WHICH}."
        )
    chosen = {key: _without_rivals(rivals, header) for key, rivals in places.items()}
    figures = [place for alike in chosen.values() for place in alike if place.column.is_figure]
    notes.name_unclear(figures)
    return {
        key: [_with_units(notes.completed(place, key), figures, notes, account) for place in alike]
        for key, alike in chosen.items()
    }


def _place(at: int, headed: Headed, column: Column, kind: Kind, account: Account) -> Place | None:
    """Place a column. Words that are not understood are passed over only beside a known unit."""
    heading, stated, label = headed.heading, headed.stated, ""
    if not column.is_figure:
        return Place(at, headed.text, heading, column, is_stated=stated is not None)
    if column.is_numbered:
        heading, label = _without_label(headed, column, kind)
    fitting = fitting_part(heading, column)._replace(rest=())
    if heading.towards == UNCLEAR and column.towards:  # its cells must then tell
        fitting = fitting._replace(towards=UNCLEAR)
    if fitting != heading:
        if stated or not (fitting.mass or fitting.length):
            return None
        account.assume("table.heading-not-understood", heading=clipped(headed.text))
    if not stated and speaks_of_figures(headed.over, column.is_length):
        account.assume("table.note-not-applied", note=clipped(headed.over))
    theirs = heading_of(headed.text, ())
    towards, origin = theirs.towards, theirs.origin
    if stated and not stated.towards and towards == OPPOSITES.get(column.towards):
        account.warn("table.sign-dropped", heading=clipped(headed.text), towards=towards)
    if stated and not stated.origin and origin not in OUR_OWN and column.towards == "forward":
        facts = {"heading": clipped(headed.text), "column": headed.key, "origin": origin}
        account.warn("table.origin-dropped", **facts)
    is_stated = stated is not None and not lacks_a_unit(stated, column)
    return Place(at, headed.text, fitting, column, is_stated, label)


def lacks_a_unit(heading: Heading, column: Column) -> bool:
    return (column.is_mass and not heading.mass) or (column.is_length and not heading.length)


def _without_label(headed: Headed, column: Column, kind: Kind) -> tuple[Heading, str]:
    """Part a numbered column's heading from its label, such as "2" or "aft"."""
    heading = headed.heading
    towards = fitting_part(heading, column).towards
    named = heading if headed.stated else heading_of(outside_brackets(headed.text), kind.names)
    label = [*named.rest, "" if towards else heading.towards, named.origin]
    rest = tuple(word for word in heading.rest if word not in named.rest)
    if headed.stated:
        label = named.rest or (headed.text,)
    return heading._replace(rest=rest, origin="", towards=towards), " ".join(label).strip()


def _without_rivals(places: Sequence[Place], header: Header) -> Sequence[Place]:
    """Choose one of several columns for one figure. A length may have a column for each side."""
    column = places[0].column
    if not column.is_figure or len({place.label for place in places}) == len(places):
        return places
    sides = {place.sign for place in places if place.heading.towards}
    if len(places) == len(sides) == 2:
        return places
    stated = [place for place in places if header.columns[place.at].stated]
    if len(stated) > 1:
        raise MetacentreError(
            f"The columns {quoted(place.text for place in stated)} are given one meaning. Name "
            "each by its letter, and call all but one of them skip."
        )
    usual = [
        place
        for place in places
        if words_of(outside_brackets(place.text)).split(" ")[0] in column.usual_headings
    ]
    return [*stated, *usual, *places][:1]


def _with_units(place: Place, figures: Sequence[Place], notes: Notes, account: Account) -> Place:
    """Give a column that has no unit that of its like, and say which tons are meant."""
    heading, column = place.heading, place.column
    masses = {other.heading.mass for other in figures} - {""}
    lengths = {other.heading.length for other in figures if not other.column.is_numbered}
    lengths -= {"", FRAMES}
    is_borrowed = column.is_mass and not heading.mass and len(masses) == 1
    if is_borrowed:
        heading = heading._replace(mass=min(masses))
    if column.is_mass and column.is_length and not heading.length and len(lengths) == 1:
        heading = heading._replace(length=min(lengths))
    is_imperial = bool(_IMPERIAL_LENGTHS & {*lengths, notes.unit("length")})
    is_doubtful = heading.mass == "t" and is_imperial and bool(re.search(r"\bT\b", place.text))
    is_doubtful |= is_borrowed and heading.mass != "t" and not column.is_length
    # A correction in metres is no moment.
    is_doubtful |= column.is_mass and bool(place.heading.length) and not place.heading.mass
    if heading.mass == "tons":
        tons = "short tons" if notes.has_short_tons else "long tons" if is_imperial else "t"
        heading, is_doubtful = heading._replace(mass=tons), True
    if column.is_length and not heading.length:
        is_doubtful |= bool(lengths - {"m"} or (masses & _IMPERIAL_MASSES and not lengths))
    if is_doubtful and not (place.is_stated and place.heading.mass != "tons"):
        mass, length = heading.mass or "t", heading.length or "m"
        unit = f"{mass}·{length}" if column.is_length else mass
        unit = unit if column.is_mass else length
        account.assume("table.unit-unclear", heading=clipped(place.text), unit=unit)
    return replace(place, heading=heading)
