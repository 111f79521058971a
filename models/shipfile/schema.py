"""The keys of a ship file, format 1. docs/ship-file.md explains each."""

from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from ...files.tables.choice import Choice, Total
from ..arrangement.critical_point import CriticalKind
from ..arrangement.opening import OpeningKind
from ..loadings.fluid import FluidKind
from ..loadings.loading import MOST_ICING
from ..ship import SEA_WATER
from .faults import under
from .places import Places
from .values import (
    TO_THE_MARKS,
    Allowance,
    Box,
    DeckEdge,
    Distribution,
    Downflooding,
    ImoNumber,
    Length,
    Name,
    NotNegative,
    Number,
    Pair,
    Permeability,
    PlanPoint,
    Point,
    Positive,
    Reason,
    RowNumbers,
    SectionPoint,
    Share,
    Shear,
    Table,
    Triple,
    Words,
    X,
    Y,
    Z,
    as_total,
    is_a_name,
    looked_up,
    number_or,
)

_SOLIDS = ("box", "cylinder", "section", "file")
Cargo = Annotated[float | str, number_or(TO_THE_MARKS)]


def check_one_of(table: Table, *keys: str) -> None:
    if sum(getattr(table, key) is not None for key in keys) != 1:
        raise ValueError(f"give just one of {', '.join(f'`{key}`' for key in keys)}")


def _with_walls_as_planes(keys: Any, places: Places) -> Any:
    """Look up the walls in a shape's `box` and `planes`. Inclined ones become planes."""
    if not isinstance(keys, dict) or not isinstance(planes := keys.get("planes", []), list):
        return keys
    with under("planes"):
        cuts = [places.wall(plane) for plane in planes if isinstance(plane, str)]
    if isinstance(box := keys.get("box"), list) and len(box) == 6:
        box = list(box)
        for index, side in enumerate(box):
            if isinstance(side, list) or is_a_name(side):
                entries = side if isinstance(side, list) else [side]
                with under("box"):
                    box[index], inclined = places.limit(
                        entries, index // 2, 1.0 if index % 2 else -1.0
                    )
                cuts += inclined
        keys = {**keys, "box": box}
    drawn = [
        {"point": [cut.offset * part for part in cut.normal], "normal": [*cut.normal]}
        for cut in cuts
    ]
    planes = [*(plane for plane in planes if not isinstance(plane, str)), *drawn]
    return {**keys, "planes": planes} if planes else keys


class FramesTable(Table):
    model_config = ConfigDict(extra="ignore")
    frames: list[Pair] = []


class WallTable(Table):
    name: Name
    x: X | None = None
    y: Y | None = None
    z: Z | None = None
    point: Point | None = None
    normal: Triple | None = None

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        check_one_of(self, "x", "y", "z", "point")
        if (self.point is None) != (self.normal is None):
            raise ValueError("give both a `point` and a `normal`")
        return self


class FluidTable(Table):
    name: Name
    density: float
    kind: FluidKind


class PlaneTable(Table):
    point: Point
    normal: Triple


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
    stretch: Triple | None = None
    tolerance: float | None = None
    bodies: list[Name] | None = None
    skip: list[Name] | None = None
    mirror: bool | None = None
    envelope: bool | None = None
    sheet: Words | None = None
    rows: Words | None = None
    skip_rows: Words | None = None
    columns: dict[str, Name] | None = None
    multipliers: Triple | None = None


class Shape(MeshOptions):
    box: Box | None = None
    cylinder: CylinderTable | None = None
    section: Annotated[list[SectionPoint], Field(min_length=3)] | None = None
    along: Length | None = None
    file: Name | None = None
    planes: list[PlaneTable] = []

    _walls = model_validator(mode="before")(looked_up(_with_walls_as_planes))

    @property
    def has_solid(self) -> bool:
        return any(getattr(self, key) for key in _SOLIDS)

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        sources = [key for key in _SOLIDS if getattr(self, key)]
        if len(sources) > 1:
            raise ValueError(f"give `{sources[0]}` or `{sources[1]}`, not both")
        if not (sources or isinstance(self, CompartmentTable)):
            raise ValueError("it has no shape. Give `box = [x0, x1, y0, y1, z0, z1]` or `file`")
        if bool(self.section) != bool(self.along):
            raise ValueError("give both `section = [[y, z], ...]` and `along = [x0, x1]`")
        stray = sorted(self.model_fields_set & set(MeshOptions.model_fields) - {"stretch"})
        if stray and not self.file:
            raise ValueError(
                f"`{stray[0]}` applies only to a `file`. A box is in metres: remove it"
            )
        return self


class HullTable(Shape):
    open_boat: bool = False
    accept_deck: bool = False


class AppendageTable(Shape):
    name: Name
    pair: bool = False
    follows_shell: bool = False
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


class Holding(Table):
    """The keys for what a room holds. One table may say it for all the rooms of a file."""

    use: Name | None = None
    permeability: Permeability | None = None
    contents: Name | None = None
    capacity_factor: Annotated[float, Field(gt=0, le=2)] | None = None
    void_depth: Annotated[float, Field(ge=0.1, le=5)] | None = None
    justified: Reason | None = None


class CompartmentFileTable(MeshOptions, Holding):
    file: Name


class CompartmentTable(Shape, Holding):
    name: Name
    pair: bool = False
    without: list[Name] = []
    rest: bool = False
    outside: bool = False
    airtight: bool = False
    capacity: Positive | None = None
    equipment: list[EquipmentTable] = []
    sounding_pipe: PlanPoint | None = None

    @model_validator(mode="after")
    def _one_capacity(self) -> Self:
        if self.capacity and self.capacity_factor:
            raise ValueError("give `capacity` or `capacity_factor`, not both")
        return self


class OpeningTable(Table):
    name: Name
    position: Point
    pair: bool = False
    kind: OpeningKind = "unprotected"
    connects: Annotated[list[Name], Field(min_length=2, max_length=2)] | None = None
    area: Positive | None = None
    discharge: Share = 0.6
    height: NotNegative = 0.0
    closed: bool | None = None
    collapse_head: Positive | None = None
    duct: bool = False
    sluice_valve: bool = False
    diameter: Positive | None = None
    length: Positive | None = None
    losses: NotNegative | None = None

    @model_validator(mode="after")
    def _leads_somewhere(self) -> Self:
        if (self.area or self.diameter) and not self.connects:
            size = "an `area`" if self.area else "a `diameter`"
            raise ValueError(
                f'it has {size}, so give the spaces that it joins: connects = ["sea", "hold"]'
            )
        return self

    @model_validator(mode="after")
    def _one_size_and_loss(self) -> Self:
        has_losses, has_discharge = self.losses is not None, "discharge" in self.model_fields_set
        if self.area and self.diameter:
            raise ValueError("give `area` or `diameter`, not both")
        if (self.duct or has_losses) and not (self.area or self.diameter):
            raise ValueError("a duct or pipe needs a size. Give its `area`, or its `diameter`")
        if has_losses and has_discharge:
            raise ValueError("give `losses` or `discharge`, not both")
        if not has_losses and (self.length or (self.duct and not has_discharge)):
            raise ValueError(
                "give its `losses`: the sum of k for its inlet, bends and valves, such as 1.5"
            )
        return self


class CriticalPointTable(Table):
    name: Name
    kind: CriticalKind
    points: Annotated[list[Point], Field(min_length=1)]
    serves: list[Name] = []
    pair: bool = False


class PumpTable(Table):
    name: Name
    source: Name
    target: Name = "sea"
    rate: Positive


class TotalTable(Table):
    mass: Number
    cog: Point | None = None


class TableKeys(Table):
    sheet: Words | None = None
    columns: dict[str, Name] | None = None
    rows: RowNumbers | None = None
    skip_rows: RowNumbers | None = None

    @property
    def choice(self) -> Choice:
        return Choice(self.sheet, self.columns, self.rows, self.skip_rows)


class ListKeys(TableKeys):
    deduct_rows: RowNumbers | None = None
    weights_total: Annotated[TotalTable | None, BeforeValidator(as_total)] = None

    @property
    def choice(self) -> Choice:
        total = self.weights_total and Total(self.weights_total.mass, self.weights_total.cog)
        return replace(super().choice, deduct_rows=self.deduct_rows, total=total)


class NamesATable(TableKeys):
    @model_validator(mode="after")
    def _has_its_file(self) -> Self:
        files = (
            getattr(self, key, None) for key in ("weights_file", "shifts_file", "distribution")
        )
        stated = sorted(self.model_fields_set & ListKeys.model_fields.keys())
        if stated and not any(isinstance(name, str) for name in files):
            raise ValueError(f"`{stated[0]}` applies only to a table in a file. Name that")
        return self


class Spread(NamesATable, ListKeys):
    extent: Length | None = None
    distribution: Distribution | None = None


class WeightTable(Spread):
    name: str = "weight"
    mass: Cargo
    cog: Point | None = None
    hangs_from: Point | None = None
    carried_at: Point | None = None
    fsm: NotNegative = 0.0
    group: Name | None = None
    justified: Reason | None = None
    unconfirmed: Name | None = None

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        check_one_of(self, "cog", "hangs_from")
        if self.mass == TO_THE_MARKS and self.distribution not in (None, "standard"):
            raise ValueError("strips have their own mass. Give a mass to the marks an `extent`")
        return self


class TankTable(Table):
    compartment: Name
    fill: Cargo | None = None
    mass: NotNegative | None = None
    volume: NotNegative | None = None
    sounding: NotNegative | None = None
    density: Cargo | None = None
    contents: Name | None = None
    free_surface: bool = False
    fsm: Annotated[float | str, number_or("actual", "max")] | None = None
    justified: Reason | None = None

    @model_validator(mode="after")
    def _one_amount(self) -> Self:
        check_one_of(self, "fill", "mass", "volume", "sounding")
        if self.density == TO_THE_MARKS and self.mass is not None:
            raise ValueError("a density to the marks needs a `fill`, not a `mass`")
        return self


class BulkTable(Table):
    compartment: Name
    mass: NotNegative
    stowage_factor: Positive
    shifts: bool | None = None
    trimmed: bool | None = None
    justified: Reason | None = None


class WindageTable(Table):
    name: Name
    area: Positive
    x: X
    z: Z


class LoadingTable(NamesATable, ListKeys):
    name: Name
    extends: Name | None = None
    without: list[Name] = []
    weights: list[WeightTable] = []
    weights_file: Name | None = None
    tanks: list[TankTable] = []
    bulk: list[BulkTable] = []
    icing: bool | Annotated[float, Field(ge=0, le=MOST_ICING)] | None = None
    windage: list[WindageTable] = []
    inputs: dict[str, float | bool] = {}
    rules: list[Name] | None = None
    where: Literal["sea", "harbour"] = "sea"
    in_ballast: bool | None = None
    lightship: bool | None = None


class LightshipTable(Spread):
    mass: Positive | None = None
    cog: Point | None = None
    weights_file: Name | None = None
    strips: ListKeys = ListKeys.model_construct()

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.strips.model_fields_set and not (self.weights_file and self.distribution):
            raise ValueError("`strips` applies only beside a `weights_file` and a `distribution`")
        check_one_of(self, "mass", "weights_file")
        if (self.mass is None) != (self.cog is None):
            raise ValueError("give both a `mass` and a `cog`")
        if self.weights_file and self.extent and not self.distribution:
            raise ValueError("give each weight of the list its extent, or add a `distribution`")
        return self


class DraughtMarkTable(Table):
    name: Name
    x: X
    y: Y = 0.0
    z: Z | None = None


class PropellerTable(Table):
    centre: Point
    diameter: Positive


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
    extent: Box | None = None
    full: list[Name] = []
    sealed: list[SealedTable] = []
    breaches: list[BreachTable] = []
    actions: list[ActionTable] = []


ShipType = Literal[
    "cargo", "passenger", "tanker", "fishing", "tug", "supply", "pontoon", "platform", "yacht"
]


class ParticularsTable(Table):
    passengers: Annotated[int, Field(ge=0)] | None = None
    crowding_moment: NotNegative | None = None
    survival_craft_moment: NotNegative | None = None
    tanker: bool | None = None
    speed_knots: NotNegative | None = None
    bilge_keel_area: NotNegative | None = None
    sharp_bilge: bool | None = None
    column_stabilised: bool | None = None
    bulwark_top: Z | None = None
    summer_draught: Positive | None = None
    lightship: Positive | None = None
    windage_allowance: Allowance = [0.0, 0.0]
    rules: list[Name] = []
    damage_rules: list[Name] = []
    damaged_compartments: Annotated[int, Field(ge=1, le=3)] | None = None
    wave_height: NotNegative | None = None
    imo_number: ImoNumber | None = None
    flag: Name | None = None
    port_of_registry: Name | None = None
    call_sign: Name | None = None
    classification: Name | None = Field(None, alias="class")
    builder: Name | None = None
    length_overall: Positive | None = None
    moulded_breadth: Positive | None = None
    moulded_depth: Positive | None = None
    lightship_source: Name | None = None
    rule_length: Positive | None = None
    keel_line: Annotated[list[Z], Field(min_length=2, max_length=2)] | None = None
    keel_laid: Annotated[int, Field(ge=1800, le=2200)] | None = None
    ship_type: ShipType | None = None
    persons: Annotated[int, Field(ge=0)] | None = None
    main_bulkheads: Annotated[list[X], Field(max_length=200)] | None = None
    machinery_space: list[Name] | None = None
    ro_ro_deck: Z | None = None
    justified: Reason | None = None


class BookletTable(Table):
    chapters: list[Name] | None = None
    revision: Words | None = None
    notes_file: Name | None = None
    trims: Annotated[list[Number], Field(max_length=20)] | None = None
    heels: (
        Annotated[list[Annotated[float, Field(gt=0, le=90)]], Field(min_length=3, max_length=18)]
        | None
    ) = None
    draught_step: Positive | None = None
    sounding_step: Positive | None = None
    example: Name | None = None
    cases_in_full: Annotated[int, Field(ge=0, le=1000)] | None = None


# In the next five, None leaves the default of the class in plans/yard.py, which checks the values.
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
    cradle_aft: X
    cradle_fore: X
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
    block_aft: X | None = None
    block_fore: X | None = None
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


class IncliningTable(NamesATable):
    draughts: list[Number]
    draught_marks: list[X] | None = None
    marks: bool = False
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
    persons_in_lifeboats: Annotated[int, Field(ge=0)] | None = None
    zones: Annotated[list[X], Field(max_length=201)] | None = None
    penetrations: list[Positive] | None = None
    decks: list[Z] | None = None
    deepest: DraughtTable
    partial: DraughtTable | None = None
    light: DraughtTable
    trims: Annotated[list[Number], Field(max_length=10)] = []
    progressive: bool = False
    side_and_bottom_damage: bool = False
    justified: Reason | None = None


class StrengthLimitTable(Table):
    x: X | None = None
    hog: float | None = None
    sag: float | None = None
    shear: Shear | None = None
    where: Literal["sea", "harbour"] | None = None


class StrengthTable(Table):
    limits: list[StrengthLimitTable]


class RoomsTable(Table):
    model_config = ConfigDict(extra="ignore")
    compartment_file: list[CompartmentFileTable] = []
    compartment: list[CompartmentTable] = []


class ConditionsTable(Table):
    """The keys that the viewer can edit of a ship that was made in Python."""

    format: Literal[1]
    water_density: float
    local_density: float | None = None
    particulars: ParticularsTable | None = None
    fluid: list[FluidTable] = []
    loading: list[LoadingTable] = []
    damage: list[DamageTable] = []


class ShipTable(Table):
    format: Literal[1]
    name: Name | None = None
    water_density: float = SEA_WATER
    local_density: float | None = None
    placeholder: bool = False
    shell_factor: float = 1.0
    frames: list[Pair] = []
    wall: list[WallTable] = []
    fluid: list[FluidTable] = []
    aft_perpendicular: X | None = None
    fore_perpendicular: X | None = None
    bulkhead_deck: Z | None = None
    deck_edge: DeckEdge | None = None
    keel: Z | None = None
    keel_thickness: Annotated[float, Field(ge=0, le=2)] = 0.0
    draught_mark: list[DraughtMarkTable] = []
    masthead: Point | None = None
    propeller: PropellerTable | None = None
    lightship: LightshipTable | None = None
    downflooding_angle: Downflooding | None = None
    particulars: ParticularsTable | None = None
    hull: HullTable
    appendage: list[AppendageTable] = []
    compartment_file: list[CompartmentFileTable] = []
    compartment: list[CompartmentTable] = []
    opening: list[OpeningTable] = []
    critical_point: list[CriticalPointTable] | None = None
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
    strength: StrengthTable | None = None
    booklet: BookletTable | None = None
