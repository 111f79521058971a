"""The kinds of value in a ship file. A coordinate may be a frame or a wall, which is looked up."""

import re
from collections.abc import Callable
from datetime import date
from itertools import pairwise
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    ValidationInfo,
)

from ...files.errors import MetacentreError
from ...files.tables.choice import NO_ROWS, ranges_in
from ...geometry.mesh import LARGEST_COORDINATE
from ..arrangement.downflooding_table import check_downflooding
from ..errors import ShipError
from .places import Places

TO_THE_MARKS = "to the marks"


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, defer_build=True)


def looked_up(function: Callable[[Any, Places], Any]) -> Callable[[Any, ValidationInfo], Any]:
    """Make a validator of a function that needs the file's frames and walls."""

    def validator(value: Any, info: ValidationInfo) -> Any:
        try:
            return function(value, info.context or Places())
        except ShipError as error:
            raise ValueError(error) from None

    return validator


def _coordinate(value: Any, axis: int | None, places: Places) -> Any:
    return places.coordinate(value, axis) if axis is not None and is_a_name(value) else value


def is_a_name(value: Any) -> bool:
    """Tell whether a value may name a frame or a wall. A number in quotes does not."""
    return isinstance(value, str) and bool(value.strip("+-.,0123456789e "))


def _along(axis: int) -> BeforeValidator:
    return BeforeValidator(looked_up(lambda value, places: _coordinate(value, axis, places)))


def _row(*axes: int | None) -> Any:
    """Annotate a list that has a number for each of these axes. None is for no coordinate."""

    def resolved(value: Any, places: Places) -> Any:
        if not isinstance(value, list) or len(value) != len(axes):
            return value
        return [_coordinate(item, axis, places) for item, axis in zip(value, axes, strict=True)]

    size = Field(min_length=len(axes), max_length=len(axes))
    return size, BeforeValidator(looked_up(resolved))


def _flat_box(value: Any, places: Places) -> Any:
    """Look up the sides of a box that no inclined wall may bound."""
    if not isinstance(value, list) or len(value) != 6:
        return value
    box, is_inclined = list(value), False
    for index, side in enumerate(value):
        if is_a_name(side):
            box[index], planes = places.limit([side], index // 2, 1.0 if index % 2 else -1.0)
            is_inclined = is_inclined or bool(planes)
    if is_inclined:
        raise ShipError("an inclined wall can only bound a room. Give a number here.")
    return box


def _check_box(box: list[float]) -> list[float]:
    keys = "x0, x1, y0, y1, z0, z1" if len(box) > 2 else "x0, x1"
    for axis, low, high in zip("xyz", box[::2], box[1::2], strict=False):
        if low >= high:
            raise ValueError(
                f"{axis} runs from {low:g} to {high:g}. Give {keys}, with the lesser of each pair "
                "first"
            )
    return box


def _as_steps(value: Any) -> Any:
    return value if isinstance(value, list) else [[0.0, value]]


def _check_steps(steps: list[list[float]]) -> list[list[float]]:
    for _, share in steps:
        if not 0 <= share <= 1:
            raise ValueError(f"{share:g} is not a share from 0 to 1, such as 0.95 for 95 %")
    if any(lower[0] >= upper[0] for lower, upper in pairwise(steps)):
        raise ValueError("the heights must rise, as in [[0, 0.95], [1.5, 0.70]]")
    return steps


def _check_downflooding(rows: list[list[float]]) -> list[list[float]]:
    try:
        check_downflooding(rows)
    except ShipError as error:
        raise ValueError(error) from None
    return rows


def _as_points(value: Any) -> Any:
    return value if isinstance(value, list) else [[0.0, 0.0, value]]


def _distribution(value: Any, places: Places) -> Any:
    """Pass a word or a file's name, or look up the x in rows of strips."""
    if isinstance(value, str) and value:
        return value
    if not (isinstance(value, list) and all(isinstance(row, list) for row in value)):
        raise ValueError('give "standard", the name of a file, or rows of x from, x to and mass')
    rows = [[_coordinate(x, 0, places) for x in row[:2]] + row[2:] for row in value]
    if not all(type(item) in (int, float) for row in rows for item in row):
        raise ValueError("each row must be x from, x to and a mass, as numbers")
    return rows


def _as_words(value: Any) -> Any:
    return str(value) if type(value) in (int, float, date) else value


def _row_numbers(value: Any) -> Any:
    """Take rows as text, as one number or as a list, and check that they can be read."""
    text = ", ".join(map(str, value)) if isinstance(value, list) else _as_words(value)
    try:
        ranges_in(text if isinstance(text, str) else None)
    except MetacentreError as error:
        raise ValueError(error) from None
    return NO_ROWS if text == "" else text


def as_total(value: Any) -> Any:
    """Take a bare number as a total's mass."""
    return value if isinstance(value, dict) else {"mass": value}


def _check_imo_number(text: str) -> str:
    digits = text.upper().removeprefix("IMO").strip()
    if re.fullmatch("[0-9]{7}", digits):
        checksum = sum(int(digit) * (7 - place) for place, digit in enumerate(digits[:6]))
        if checksum % 10 == int(digits[6]):
            return digits
    raise ValueError(f"{text} is no IMO number: it has seven digits, and the last checks the rest")


Number = Annotated[float, Field(gt=-LARGEST_COORDINATE, lt=LARGEST_COORDINATE)]
Positive = Annotated[float, Field(gt=0, lt=LARGEST_COORDINATE)]
NotNegative = Annotated[float, Field(ge=0, lt=LARGEST_COORDINATE)]
Share = Annotated[float, Field(gt=0, le=1)]
Name = Annotated[str, Field(min_length=1)]
Reason = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
Words = Annotated[Name, BeforeValidator(_as_words)]
RowNumbers = Annotated[str, BeforeValidator(_row_numbers)]
ImoNumber = Annotated[Words, AfterValidator(_check_imo_number)]
X = Annotated[Number, _along(0)]
Y = Annotated[Number, _along(1)]
Z = Annotated[Number, _along(2)]
Pair = Annotated[list[Number], *_row(None, None)]
Triple = Annotated[list[Number], *_row(None, None, None)]
Point = Annotated[list[Number], *_row(0, 1, 2)]
PlanPoint = Annotated[list[Number], *_row(0, 1)]
SectionPoint = Annotated[list[Number], *_row(1, 2)]
Length = Annotated[list[Number], *_row(0, 0), AfterValidator(_check_box)]
Box = Annotated[
    list[Number],
    Field(min_length=6, max_length=6),
    BeforeValidator(looked_up(_flat_box)),
    AfterValidator(_check_box),
]
Permeability = Annotated[
    list[Annotated[list[Number], *_row(2, None)]],
    Field(min_length=1),
    BeforeValidator(_as_steps),
    AfterValidator(_check_steps),
]
Downflooding = Annotated[
    list[list[Number]],
    Field(min_length=1),
    BeforeValidator(_as_steps),
    AfterValidator(_check_downflooding),
]
# One number is a level, and is kept as one point.
DeckEdge = Annotated[list[Point], Field(min_length=1), BeforeValidator(_as_points)]
Distribution = Annotated[Any, BeforeValidator(looked_up(_distribution))]
Shear = Annotated[
    list[float],
    BeforeValidator(lambda value: [-value, value] if type(value) in (int, float) else value),
]
Allowance = Annotated[
    list[Annotated[float, Field(ge=0, le=1)]],
    Field(min_length=2, max_length=2),
    BeforeValidator(lambda value: value if isinstance(value, list) else [value, value]),
]


def number_or(*words: str) -> BeforeValidator:
    """Make a validator for a number or one of these words. Pydantic would give two messages."""

    def checked(value: Any) -> Any:
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        if value not in words and not (is_number and abs(value) < 1e300):
            choices = " or ".join(f'"{word}"' for word in words)
            raise ValueError(f"it must be a valid number, or {choices}, not {repr(value)[:60]}")
        return value

    return BeforeValidator(checked)
