"""The keys of a boat file, format 1. `Boat` checks their values."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from .schema import check_one_of
from .values import Name, Number, Positive, Table


class BoatShiftTable(Table):
    mass: float
    distance: float
    heel: float | None = None
    deflection: float | None = None

    @model_validator(mode="after")
    def _one_reading(self) -> Self:
        check_one_of(self, "heel", "deflection")
        return self


class BoatTable(Table):
    format: Literal[1]
    name: Name | None = None
    decked: bool
    length: float
    breadth: float
    max_breadth: float
    draught: float
    depth: float
    water_density: float | None = None
    waterplane_coefficient: float | None = None
    sinkage_mass: float | None = None
    sinkage: float | None = None
    half_breadths: list[Annotated[list[Number], Field(min_length=2, max_length=2)]] = []
    transom_breadth: float | None = None
    shifts: list[BoatShiftTable] = []
    pendulum_length: Positive | None = None
    test_weights_mass: float | None = None
    test_weights_height: float | None = None
    roll_period: float | None = None
    roll_coefficient: float | None = None
    cargo_mass: float | None = None
    cargo_height: float | None = None
    downflooding_angle: float | None = None
    sheer: float | None = None
    wall_sided: bool | None = None
    fishing: bool | None = None
