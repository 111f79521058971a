"""How to take a file: its units and axes, which of its bodies, and what may be assumed."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..files.errors import MetacentreError
from ..files.phrases import suggestion
from ..files.tables.choice import Choice, ranges_in
from ..files.units import METRES_PER_UNIT
from .arrays import Floats


@dataclass(frozen=True)
class ImportOptions:
    """The options of an import, which docs/importing.md explains. None means "not given"."""

    units: str | None = None
    scale: float | None = None
    up: str | None = None
    bow: str | None = None
    baseline: float | None = None
    centreline: float | None = None
    stretch: Sequence[float] | None = None
    tolerance: float | None = None
    bodies: Sequence[str] | None = None
    skip: Sequence[str] | None = None
    mirror: bool | None = None
    envelope: bool | None = None
    accept_deck: bool | None = None
    sheet: str | None = None
    rows: str | None = None
    skip_rows: str | None = None
    columns: Mapping[str, str] | Sequence[tuple[str, str]] | None = None
    """It is kept as pairs, so that the options can be a cache's key."""
    multipliers: Sequence[float] | None = None

    def __post_init__(self) -> None:
        if self.units is not None and self.units not in METRES_PER_UNIT:
            raise MetacentreError(
                f'"{self.units}" is not a unit. {suggestion(self.units, METRES_PER_UNIT)}'
            )
        for name in ("scale", "tolerance"):
            value = getattr(self, name)
            if value is not None and not 1e-9 <= value <= 1e9:
                raise MetacentreError(f"The {name} must be a number above zero, not {value:g}.")
        if self.stretch is not None:
            if len(self.stretch) != 3 or not all(1e-3 <= factor <= 1e3 for factor in self.stretch):
                raise MetacentreError("A stretch is three factors above zero: for x, y and z.")
            object.__setattr__(self, "stretch", tuple(self.stretch))
        if not math.isfinite(self.shift.sum()):
            raise MetacentreError("The baseline and the centreline must be finite numbers.")
        if self.turn[0] @ self.turn[2]:
            raise MetacentreError(
                f'Up ("{self.up or "z"}") and the bow ("{self.bow or "x"}") lie along the same '
                "axis. Give both `up` and `bow`, on different axes."
            )
        for name in ("bodies", "skip"):
            names = getattr(self, name)
            if names is not None:
                object.__setattr__(self, name, (names,) if isinstance(names, str) else tuple(names))
        self._check_table_keys()

    def _check_table_keys(self) -> None:
        for rows in (self.rows, self.skip_rows):
            ranges_in(rows)
        if self.columns is not None:
            pairs = ((str(name), str(meaning)) for name, meaning in dict(self.columns).items())
            object.__setattr__(self, "columns", tuple(pairs) or None)
        if self.multipliers is not None:
            if len(self.multipliers) != 3 or not all(
                1e-9 <= abs(factor) <= 1e9 for factor in self.multipliers
            ):
                raise MetacentreError(
                    "The multipliers are three numbers other than zero: for x, y and z."
                )
            object.__setattr__(self, "multipliers", tuple(self.multipliers))

    @property
    def choice(self) -> Choice:
        """The sheets and the rows that are stated of a table."""
        return Choice(self.sheet, rows=self.rows, skip_rows=self.skip_rows)

    @property
    def table_keys(self) -> list[str]:
        """The options that are given and that only a table of offsets takes."""
        keys = ("sheet", "rows", "skip_rows", "columns", "multipliers")
        return [key for key in keys if getattr(self, key) is not None]

    @property
    def turn(self) -> Floats:
        """The matrix whose rows are forward, to port and up, in the file's axes."""
        up, bow = _axis(self.up or "z"), _axis(self.bow or "x")
        return np.array([bow, np.cross(up, bow), up])

    @property
    def shift(self) -> Floats:
        """The move that brings the centreline to y = 0 and the baseline to z = 0."""
        return -np.array([0.0, self.centreline or 0.0, self.baseline or 0.0])

    def factor(self, declared_unit: float | None) -> float:
        """Return the metres of ship for each of the file's units."""
        unit = METRES_PER_UNIT[self.units] if self.units else (declared_unit or 1.0)
        return unit * (self.scale or 1.0)


def axis_name(direction: Floats) -> str:
    """Return the name of the axis nearest to a direction, such as "x" or "-z"."""
    index = int(np.abs(direction).argmax())
    return ("-" if direction[index] < 0 else "") + "xyz"[index]


def _axis(name: str) -> Floats:
    """Return the unit vector of a named axis."""
    axes = {
        sign + letter: direction * np.eye(3)[index]
        for index, letter in enumerate("xyz")
        for sign, direction in (("", 1), ("+", 1), ("-", -1))
    }
    if name.lower() not in axes:
        raise MetacentreError(f'"{name}" is not an axis. Give x, y or z, or -x, -y or -z.')
    return axes[name.lower()]
