"""The keys of a ship file, format 1. docs/ship-file.md explains each."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from ...geometry.mesh import LARGEST_COORDINATE
from ..arrangement.opening import OpeningKind
from ..ship import SEA_WATER


def _check_box(box: list[float]) -> list[float]:
    for axis, low, high in zip("xyz", box[::2], box[1::2], strict=True):
        if low >= high:
            raise ValueError(
                f"{axis} runs from {low:g} to {high:g}. Give x0, x1, y0, y1, z0, z1, with the "
                "lesser of each pair first"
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
    for _, angle in rows:
        if not 0 < angle <= 180:
            raise ValueError(f"{angle:g} is not an angle above 0 and up to 180 degrees")
    if any(lighter[0] >= deeper[0] for lighter, deeper in pairwise(rows)):
        raise ValueError("the draughts must rise, as in [[3.0, 52], [5.0, 38]]")
    return rows


def _as_points(value: Any) -> Any:
    return value if isinstance(value, list) else [[0.0, 0.0, value]]


Number = Annotated[float, Field(gt=-LARGEST_COORDINATE, lt=LARGEST_COORDINATE)]
Positive = Annotated[float, Field(gt=0, lt=LARGEST_COORDINATE)]
NotNegative = Annotated[float, Field(ge=0, lt=LARGEST_COORDINATE)]
Share = Annotated[float, Field(gt=0, le=1)]
Name = Annotated[str, Field(min_length=1)]
Point = Annotated[list[Number], Field(min_length=3, max_length=3)]
Box = Annotated[list[Number], Field(min_length=6, max_length=6), AfterValidator(_check_box)]
Permeability = Annotated[
    list[Annotated[list[Number], Field(min_length=2, max_length=2)]],
    Field(min_length=1),
    BeforeValidator(_as_steps),
    AfterValidator(_check_steps),
]
Downflooding = Annotated[
    list[Annotated[list[Number], Field(min_length=2, max_length=2)]],
    Field(min_length=1),
    BeforeValidator(_as_steps),
    AfterValidator(_check_downflooding),
]
# One number is a level, and is kept as one point.
DeckEdge = Annotated[list[Point], Field(min_length=1), BeforeValidator(_as_points)]


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, defer_build=True)


class PlaneTable(Table):
    point: Point
    normal: Point


class CylinderTable(Table):
    start: Point
    end: Point
    radius: Positive


class MeshOptions(Table):
    units: str | None = None
    scale: float | None = None
    up: str | None = None
    bow: str | None = None
    baseline: Number | None = None
    centreline: Number | None = None
    stretch: Point | None = None
    tolerance: float | None = None
    bodies: list[Name] | None = None
    skip: list[Name] | None = None
    mirror: bool | None = None
    envelope: bool | None = None


class Shape(MeshOptions):
    box: Box | None = None
    cylinder: CylinderTable | None = None
    file: Name | None = None
    planes: list[PlaneTable] = []

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        sources = [key for key in ("box", "cylinder", "file") if getattr(self, key)]
        if sources[1:]:
            raise ValueError(f"give `{sources[0]}` or `{sources[1]}`, not both")
        if not (sources or (self.planes and isinstance(self, CompartmentTable))):
            raise ValueError("it has no shape. Give `box = [x0, x1, y0, y1, z0, z1]` or `file`")
        stray = sorted(self.model_fields_set & set(MeshOptions.model_fields) - {"stretch"})
        if stray and not self.file:
            raise ValueError(
                f"`{stray[0]}` applies only to a `file`. A box is in metres: remove it"
            )
        return self


class HullTable(Shape):
    open_boat: bool = False


class AppendageTable(Shape):
    name: Name
    deduct: bool = False
    buoyant: bool = True
    shape_coefficient: Annotated[float, Field(ge=0, le=5)] | None = None

    @model_validator(mode="after")
    def _one_role(self) -> Self:
        if self.deduct and not self.buoyant:
            raise ValueError("give `deduct = true` or `buoyant = false`, not both")
        return self


class WellTable(Table):
    name: Name
    box: Box
    bulwark: Positive | None = None


class EquipmentTable(Shape):
    name: Name


class CompartmentTable(Shape):
    name: Name
    without: list[Name] = []
    use: Name | None = None
    permeability: Permeability | None = None
    equipment: list[EquipmentTable] = []
    sounding_pipe: Annotated[list[Number], Field(min_length=2, max_length=2)] | None = None


class OpeningTable(Table):
    name: Name
    position: Point
    kind: OpeningKind = "unprotected"
    connects: Annotated[list[Name], Field(min_length=2, max_length=2)] | None = None
    area: Positive | None = None
    discharge: Share = 0.6
    height: NotNegative = 0.0
    closed: bool | None = None
    collapse_head: Positive | None = None

    @model_validator(mode="after")
    def _leads_somewhere(self) -> Self:
        if self.area and not self.connects:
            raise ValueError(
                'it has an `area`, so give the spaces that it joins: connects = ["sea", "hold"]'
            )
        return self


class PumpTable(Table):
    name: Name
    source: Name
    target: Name = "sea"
    rate: Positive


def check_one_of(table: Table, *keys: str) -> None:
    if sum(getattr(table, key) is not None for key in keys) != 1:
        raise ValueError(f"give just one of {', '.join(f'`{key}`' for key in keys)}")


class WeightTable(Table):
    name: str = "weight"
    mass: float
    cog: Point | None = None
    hangs_from: Point | None = None

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        check_one_of(self, "cog", "hangs_from")
        return self


class TankTable(Table):
    compartment: Name
    fill: float | None = None
    mass: NotNegative | None = None
    volume: NotNegative | None = None
    sounding: NotNegative | None = None
    density: float | None = None
    free_surface: bool = False

    @model_validator(mode="after")
    def _one_amount(self) -> Self:
        check_one_of(self, "fill", "mass", "volume", "sounding")
        return self


class WindageTable(Table):
    name: Name
    area: Positive
    x: Number
    z: Number


class LoadingTable(Table):
    name: Name
    extends: Name | None = None
    without: list[Name] = []
    weights: list[WeightTable] = []
    weights_file: Name | None = None
    tanks: list[TankTable] = []
    icing: bool | Annotated[float, Field(ge=0, le=20)] | None = None
    windage: list[WindageTable] = []
    inputs: dict[str, float | bool] = {}


class BreachTable(Table):
    compartment: Name
    position: Point
    area: Positive
    discharge: Share = 0.6
    height: NotNegative = 0.0


class SealedTable(Table):
    compartment: Name
    fill: float


class ActionTable(Table):
    time: NotNegative
    open: Name | None = None
    close: Name | None = None
    plug: Name | None = None
    start: Name | None = None
    stop: Name | None = None
    flood: Name | None = None
    rate: Positive | None = None


class DamageTable(Table):
    name: Name
    compartments: list[Name] = []
    box: Box | None = None
    full: list[Name] = []
    sealed: list[SealedTable] = []
    breaches: list[BreachTable] = []
    actions: list[ActionTable] = []


class ParticularsTable(Table):
    passengers: Annotated[int, Field(ge=0)] | None = None
    crowding_moment: NotNegative | None = None
    survival_craft_moment: NotNegative | None = None
    tanker: bool | None = None
    speed_knots: NotNegative | None = None
    bilge_keel_area: NotNegative | None = None
    sharp_bilge: bool | None = None
    column_stabilised: bool | None = None
    bulwark_top: Number | None = None
    summer_draught: Positive | None = None
    lightship: Positive | None = None
    rules: list[Name] = []
    damage_rules: list[Name] = []


# In the next five, None leaves the default of the class in models/yard.py, which checks the values.
class DragTable(Table):
    mass: float
    travel: float
    friction: float | None = None


class WaysTable(Table):
    loading: Name | None = None
    slope: float
    way_length: float
    keel_height: float
    friction: float
    static_friction: float | None = None
    water_depth: float | None = None


class LaunchTable(WaysTable):
    cradle_aft: float
    cradle_fore: float
    way_end_depth: float
    keel_slope: float | None = None
    camber: float | None = None
    bow_first: bool | None = None
    way_width: float | None = None
    cradle_mass: float | None = None
    cradle_volume: float | None = None
    resistance: float | None = None
    drags: list[DragTable] = []
    tides: Annotated[list[Number], Field(max_length=100)] = []
    stop_within: float | None = None
    max_poppet_load: float | None = None
    max_pressure: float | None = None
    max_drop: float | None = None
    min_gm: float | None = None


class SideLaunchTable(WaysTable):
    edge_height: float
    cradle_width: float
    side: Literal["starboard", "port"] | None = None
    gyradius: float | None = None
    added_mass_sway: float | None = None
    added_mass_heave: float | None = None
    added_inertia: float | None = None
    heave_damping: float | None = None
    roll_damping: float | None = None
    sway_drag: float | None = None
    basin_width: float | None = None
    max_heel: float | None = None


class DockTable(Table):
    loading: Name | None = None
    block_aft: float | None = None
    block_fore: float | None = None
    block_slope: float | None = None
    max_block_load: float | None = None
    min_gm: float | None = None


class ShiftTable(Table):
    mass: float
    distance: float
    deflections: list[Number]
    ignore: bool = False


class ItemTable(Table):
    name: str = "item"
    mass: Positive
    cog: Point


class MoveTable(ItemTable):
    to: Point


class IncliningTable(Table):
    draughts: list[Number]
    draught_marks: list[Number] | None = None
    water_density: float | None = None
    heel: float = 0.0
    pendulums: list[Number]
    shifts: list[ShiftTable] = []
    shifts_file: Name | None = None
    tanks: list[TankTable] = []
    add: list[ItemTable] = []
    remove: list[ItemTable] = []
    move: list[MoveTable] = []


class DraughtTable(Table):
    draught: Positive
    kg: Number
    trim: Number = 0.0


class SubdivisionTable(Table):
    ship_type: Literal["cargo", "passenger"]
    persons: Annotated[int, Field(ge=0)] | None = None
    zones: Annotated[list[Number], Field(max_length=201)] | None = None
    penetrations: list[Positive] | None = None
    decks: list[Number] | None = None
    deepest: DraughtTable
    partial: DraughtTable | None = None
    light: DraughtTable


class ShipTable(Table):
    format: Literal[1]
    name: Name | None = None
    water_density: float = SEA_WATER
    aft_perpendicular: Number | None = None
    fore_perpendicular: Number | None = None
    bulkhead_deck: Number | None = None
    deck_edge: DeckEdge | None = None
    keel: Number | None = None
    downflooding_angle: Downflooding | None = None
    particulars: ParticularsTable | None = None
    hull: HullTable
    appendage: list[AppendageTable] = []
    compartment: list[CompartmentTable] = []
    opening: list[OpeningTable] = []
    pump: list[PumpTable] = []
    windage: list[WindageTable] = []
    well: list[WellTable] = []
    loading: list[LoadingTable] = []
    damage: list[DamageTable] = []
    launch: LaunchTable | None = None
    side_launch: SideLaunchTable | None = None
    dock: DockTable | None = None
    inclining: IncliningTable | None = None
    subdivision: SubdivisionTable | None = None
