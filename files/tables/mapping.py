"""A table's mapping: which rows of which sheet count, and what each column means.

A guesser proposes it and a user can state it. A reader applies it, and guesses nothing.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ..units import METRES_PER_UNIT, TONNES_PER_UNIT
from .headings import FRAMES, OPPOSITES, Heading, Names, heading_of
from .sheets import Row, Sheet

SKIP = "skip"
HARMLESS, REMARK = "harmless", "remark"
"""The tags of a column that cannot change a figure, such as a date, and of one of free words."""


class Column(NamedTuple):
    """A column that a kind of table may have."""

    tags: Sequence[str]
    """Each is the words, in any order, that make a heading this column's."""
    is_mass: bool = False
    is_length: bool = False
    towards: str = ""
    """The direction that we count as positive."""
    is_numbered: bool = False  # there may be several, such as "pendulum 1" and "pendulum 2"
    usual_headings: Sequence[str] = ()
    """Of two headings that fit, one of these is preferred."""

    @property
    def is_figure(self) -> bool:
        return self.is_mass or self.is_length


class Kind(NamedTuple):
    """A kind of table, such as a list of weights."""

    names: Names
    columns: Mapping[str, Column]
    needed: Sequence[Sequence[str]]
    """It must have one column of each."""
    figure_tags: Collection[str]
    """An unread column with one of these may be the figure that was meant to count."""
    renamed: Callable[[list[str | None]], list[str | None]] = list
    """It corrects the keys that depend on the columns beside them."""


@dataclass(frozen=True)
class Place:
    """Where a column stands, with its units, origin and sign."""

    at: int
    text: str
    heading: Heading
    column: Column
    is_stated: bool = False
    """Whether the user has stated it, units and all."""
    label: str = ""  # of a numbered column
    zero: float = 0.0
    """Where its origin lies in the ship's axes."""

    @cached_property
    def factor(self) -> float:
        """What its numbers are multiplied by, to be in tonnes and metres."""
        mass, length = self.heading.mass or "t", self.heading.length
        return TONNES_PER_UNIT[mass] * METRES_PER_UNIT.get(length, 1.0)

    @cached_property
    def sign(self) -> float:
        return -1.0 if self.heading.towards == OPPOSITES.get(self.column.towards) else 1.0

    def meaning(self, key: str) -> str:
        """Write it as `columns` states it, such as "x (ft) from midships (+aft)"."""
        heading, column = self.heading, self.column
        words, units = [key, self.label], []
        if column.is_mass:
            units.append(heading.mass or "t")
        if column.is_length:
            units.append(heading.length or "m")
        if units:
            words.append(f"({' '.join(units)})")
        is_implied = heading.origin == "the origin" and not heading_of(self.text, ()).origin
        if heading.origin and heading.length != FRAMES and not is_implied:
            words.append(f"from {heading.origin}")
        if column.towards:
            words.append(f"(+{OPPOSITES[column.towards] if self.sign < 0 else column.towards})")
        return " ".join(filter(None, words))


@dataclass(frozen=True, eq=False)
class Block:
    """The rows under one header, and what their columns mean. A mapping is a list of these."""

    sheet: Sheet
    headings: Sequence[str]
    """The text over each of the sheet's columns."""
    places: Mapping[str, Sequence[Place]]
    rows: Sequence[Row]
    deducted: frozenset[int] = frozenset()
    """The numbers of the rows whose weights are taken off."""

    def without(self, *keys: str) -> dict[str, Sequence[Place]]:
        """Return its places but for some."""
        return {key: places for key, places in self.places.items() if key not in keys}
