"""A ship: its hull, rooms, openings, loadings and damage cases."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from ..files.errors import warn
from ..files.notices import Notice, notice
from ..files.phrases import suggestion
from ..geometry import Mesh, Solid
from ..geometry.arrays import Floats, Vector
from ..geometry.mesh import size_of
from .arrangement.compartment import Compartment
from .arrangement.critical_point import CriticalPoint
from .arrangement.deck import ROUNDING, capped, outline_at, weather_deck_edge
from .arrangement.frames import Frames
from .arrangement.keel import keel_of
from .arrangement.marks import Marks
from .arrangement.opening import Opening, Pump
from .arrangement.unassigned import (
    UNASSIGNED,
    limits_of,
    part_named,
    space_in_box,
    unassigned_spaces,
)
from .errors import ShipError, UnknownNameError, check_density, checked_solid
from .loadings.fluid import Fluid
from .loadings.lightship import lightship_doubts
from .loadings.loading import (
    LIGHTSHIP,
    Loading,
    Weight,
    Windage,
    as_one_weight,
    is_lightship,
    unconfirmed_in,
)
from .particulars import Particulars
from .plans.booklet import BookletPlan
from .plans.damage_case import DamageCase
from .plans.inclining import IncliningTest
from .plans.strength import StrengthLimit, check_limits
from .plans.subdivision import SubdivisionPlan
from .plans.yard import Docking, EndLaunch, SideLaunch
from .provenance import Provenance

_LEAST_WETTING = 1e-5  # t for each m³ of the hull: a model that is drawn in mm has far less
SEA_WATER, _FRESH_WATER = 1.025, 1.0
_SHELL_FACTORS = 0.8, 1.3
Item = TypeVar("Item")


@dataclass(frozen=True, eq=False, kw_only=True)
class Ship:
    """A hull with its compartments, openings, loadings and damage cases. It cannot be changed.

    Get one from `load_ship` or `Ship.from_hull`, and vary it with `dataclasses.replace`. `hull` is
    all that is buoyant, appendages included, and the mappings are keyed by name. Lengths are in
    metres, with x forward, y to port and z up. `water_density` is in t/m³.

    A new `lightship` takes the old one's place in every loading, whose cargo stays as it was. What
    is given in Python is checked as a ship file is, before the first calculation on it.
    """

    name: str
    hull: Solid
    aft_perpendicular: float
    fore_perpendicular: float
    water_density: float = SEA_WATER
    compartments: Mapping[str, Compartment] = field(default_factory=dict)
    openings: Mapping[str, Opening] = field(default_factory=dict)
    loadings: Mapping[str, Loading] = field(default_factory=dict)
    damage_cases: Mapping[str, DamageCase] = field(default_factory=dict)
    pumps: Mapping[str, Pump] = field(default_factory=dict)
    bulkhead_deck: float | None = None
    """The z of the bulkhead deck. Without one, the bulkheads reach the weather deck."""
    stated_deck_edge: float | Sequence[Vector] | None = None
    """The z of a flat deck, or points along both its edges. Without it, the edge is found."""
    stated_keel: float | None = None
    """The z of the keel. Without it, the keel is found."""
    downflooding: Sequence[tuple[float, float]] = ()
    """Rising draughts, each with the heel at which water gets in. One pair holds for all."""
    downflooding_by_trim: Sequence[tuple[float, float, float]] = ()
    """Or else rows of a draught, a trim by the stern, and that heel."""
    particulars: Particulars = field(default_factory=Particulars)
    launch: EndLaunch | None = None
    side_launch: SideLaunch | None = None
    docking: Docking | None = None
    inclining: IncliningTest | None = None
    subdivision: SubdivisionPlan | None = None
    superstructure: Mapping[str, Solid] = field(default_factory=dict)
    """Appendages that give no buoyancy."""
    windage: Sequence[Windage] = ()
    wind_shapes: Sequence[tuple[Solid, float]] = ()
    """Parts whose shape coefficient in the wind is not 1."""
    wells: Mapping[str, Solid] = field(default_factory=dict)
    """The spaces that bulwarks enclose on deck."""
    added_deck: Mesh | None = None
    """The deck that the import assumed, where the hull's file had none."""
    shell_factor: float = 1.0
    """The displacement over the moulded displacement."""
    frames: Frames = field(default_factory=Frames)
    marks: Marks = field(default_factory=Marks)
    fluids: Mapping[str, Fluid] = field(default_factory=dict)
    lightship: Weight | None = None
    """The lightship, where the ship file states it once, for all its loadings."""
    faulty_loadings: Mapping[str, str] = field(default_factory=dict)
    """The ship file's loadings that could not be built, each with the reason."""
    critical_points: Sequence[CriticalPoint] | None = None
    """Escape routes, controls and piping. None if the ship does not say what it has."""
    strength_limits: Sequence[StrengthLimit] = ()
    booklet: BookletPlan = field(default_factory=BookletPlan)
    provenance: Provenance = field(default_factory=Provenance, repr=False)
    """Where it was read from. This is for Metacentre's own use, and may change."""

    def __post_init__(self) -> None:
        if not isinstance(self.hull, Solid):
            object.__setattr__(self, "hull", checked_solid(self.hull, "The hull"))
        if self.lightship is not None and self.lightship is not self.provenance.lightship:
            self._renew_lightship(self.lightship)
        check_density(self.water_density, "The water's density")
        check_limits(self.strength_limits, *self.hull.bounds[:, 0].tolist())
        if not _SHELL_FACTORS[0] <= self.shell_factor <= _SHELL_FACTORS[1]:
            raise ShipError(
                f"The shell factor is {self.shell_factor:g}. Give the displacement over the "
                "moulded displacement, such as 1.005."
            )
        if not self.aft_perpendicular < self.fore_perpendicular:
            raise ShipError(
                f"The aft perpendicular (x = {self.aft_perpendicular:g}) must lie aft of the fore "
                f"one (x = {self.fore_perpendicular:g}). x points forward."
            )
        slack = ROUNDING * size_of(self.hull)
        lowest, top = self.hull.bounds[:, 2]
        levels = {"bulkhead deck": self.bulkhead_deck, "keel": self.stated_keel}
        if isinstance(self.stated_deck_edge, int | float):
            levels["deck's edge"] = self.stated_deck_edge
        for name, z in levels.items():
            least = lowest - slack if name == "keel" else lowest + slack
            if z is not None and not least <= z <= top + slack:
                raise ShipError(
                    f"The {name} (z = {z:g}) must lie in the hull, which spans z = {lowest:.6g} "
                    f"to {top:.6g} m."
                )

    def _renew_lightship(self, new: Weight) -> None:
        """Put a new lightship in the place of the old, in each loading that holds it."""
        old, loadings = self.provenance.lightship, dict(self.loadings)
        for name, loading in loadings.items():
            if old in loading.weights:
                weights = [new if weight == old else weight for weight in loading.weights]
                loadings[name] = replace(loading, weights=weights)
        object.__setattr__(self, "loadings", loadings)
        object.__setattr__(self, "provenance", replace(self.provenance, lightship=new))

    @property
    def displacement_density(self) -> float:
        """The tonnes that it displaces for each m³ of its moulded hull."""
        return self.shell_factor * self.water_density

    @cached_property
    def keel(self) -> float:
        """The z that rules measure draughts from: as stated, or else the hull's own bottom."""
        return keel_of(self.hull) if self.stated_keel is None else self.stated_keel

    @cached_property
    def deck_edge(self) -> Floats:
        """Points (k, 3) that freeboards are measured to: the deck, or a lower bulkhead deck."""
        stated = self.stated_deck_edge
        if stated is None:
            edge = weather_deck_edge(self.hull)
        elif isinstance(stated, int | float):
            edge = outline_at(self.hull, stated)
        else:
            edge = np.array(stated, dtype=float)
        return edge if self.bulkhead_deck is None else capped(self.hull, edge, self.bulkhead_deck)

    @cached_property
    def unassigned(self) -> dict[str, Compartment]:
        """Each space in the hull that no compartment covers. It floods as one room."""
        return unassigned_spaces(self.hull, inner_rooms(self).values())

    @classmethod
    def from_hull(cls, hull: Solid, name: str = "hull", water_density: float = SEA_WATER) -> "Ship":
        """Make a ship of a bare hull, with its perpendiculars at its ends."""
        hull = checked_solid(hull, "The hull")
        aft, fore = hull.bounds[:, 0].tolist()
        return cls(
            name=name,
            hull=hull,
            aft_perpendicular=aft,
            fore_perpendicular=fore,
            water_density=water_density,
        )

    def compartment(self, name: str) -> Compartment:
        """Return the compartment of this name, or a space in none that a damage reaches."""
        if name in self.compartments:
            return self.compartments[name]
        if (limits := limits_of(name)) and (space := space_in_box(self.hull, name, limits)):
            return space
        if not name.startswith(UNASSIGNED):
            return named("compartment", name, self.compartments)
        spaces = self.unassigned
        return part_named(self.hull, spaces, name) or named("compartment", name, spaces)

    def loading(self, choice: Loading | str | None = None) -> Loading:
        """Return the loading of this name, or else the first. A `Loading` is handed back as is."""
        loading = choice if isinstance(choice, Loading) else self._own_loading(choice)
        for doubt in (*lightship_doubts_of(self, loading), *_unit_hints(self, loading)):
            warn(doubt)
        return loading

    def _own_loading(self, choice: str | None) -> Loading:
        if choice is None and self.faulty_loadings:
            choice = self.provenance.first_loading
        if choice is not None and choice in self.faulty_loadings:
            raise ShipError(self.faulty_loadings[choice])
        if choice is not None:
            return named("loading", choice, self.loadings)
        if not self.loadings:
            raise ShipError(
                f"{self.name} has no loading. Give --mass and --cog, or --draught and --kg, or "
                "add a [[loading]] to a ship file."
            )
        return next(iter(self.loadings.values()))

    def damage_case(self, name: DamageCase | str | None = None) -> DamageCase:
        """Return the damage case of this name, or else the first. A `DamageCase` is checked."""
        if isinstance(name, DamageCase):
            self._check_names(name)
            return name
        if name is not None:
            return named("damage case", name, self.damage_cases)
        if not self.damage_cases:
            raise ShipError(
                f"{self.name} has no damage case. Name compartments with --flood, or add a "
                "[[damage]] to a ship file."
            )
        return next(iter(self.damage_cases.values()))

    def _check_names(self, case: DamageCase) -> None:
        """Refuse a case that names a room, an opening or a pump that the ship lacks."""
        for room in case.rooms:
            self.compartment(room)
        counter_flooded = {action.target for action in case.actions if action.kind == "flood"}
        for action in case.actions:
            if action.kind in ("open", "close"):
                if named("opening", action.target, self.openings).area is None:
                    raise ShipError(f'No water flows through "{action.target}". Give it an `area`.')
            elif action.kind == "plug":
                holed = {breach.compartment: breach for breach in case.breaches}
                named("breach in", action.target, holed)
            elif action.kind == "flood":
                self.compartment(action.target)
            elif action.kind == "start" or action.target not in counter_flooded:
                named("pump", action.target, self.pumps)
            if (action.kind == "flood") != bool(action.rate):
                raise ShipError(
                    "An action that floods needs a `rate` in m³/h, and no other has one."
                )


def lightship_mass_of(ship: Ship) -> float | None:
    """Return the lightship's mass as stated, or else as in the first loading that has it."""
    if ship.lightship:
        return ship.lightship.mass
    masses = (
        sum(weight.mass for weight in loading.weights if is_lightship(weight))
        for loading in ship.loadings.values()
    )
    return ship.particulars.lightship or next(filter(None, masses), None)


def lightship_doubts_of(ship: Ship, loading: Loading) -> list[Notice]:
    """Say if a loading lacks the ship's lightship. One that is launched may be unfinished."""
    mass = lightship_mass_of(ship)
    launched = {plan.loading for plan in (ship.launch, ship.side_launch) if plan}
    if not mass or (loading.name in launched and loading not in service_loadings(ship)[:1]):
        return []
    doubts = lightship_doubts(loading, mass, ship.lightship, ship.hull, ship.loadings.values())
    if ship.lightship or ship.particulars.lightship:
        return list(doubts)
    # Where only the loadings state it, each is free to state its own.
    return [doubt for doubt in doubts if doubt.code != "loading.lightship-kinder"]


def _unit_hints(ship: Ship, loading: Loading) -> list[Notice]:
    """Hint at millimetres where a hull from a file of no stated units dwarfs its loading."""
    imported, mass = ship.provenance.imported, sum(weight.mass for weight in loading.weights)
    if mass > _LEAST_WETTING * ship.hull.volume or not (imported and imported.origin):
        return []
    if imported.origin[1].units or imported.origin[1].scale or loading.tanks or loading.bulk:
        return []
    length = ship.hull.bounds[1, 0] - ship.hull.bounds[0, 0]
    return [notice("hull.too-large-for-its-mass", length=length, loading=loading.name, mass=mass)]


def input_doubts(ship: Ship, loading: Loading) -> list[Notice]:
    """Name all that a loading may have lost, and each table of hers that was read by a guess."""
    lost = [*lightship_doubts_of(ship, loading), *loading.doubts]
    return [*lost, *unconfirmed_in(loading.weights), *unconfirmed_shapes(ship)]


def unconfirmed_shapes(ship: Ship) -> list[Notice]:
    """Return the doubt on each hull, appendage or room that was read from a table by a guess."""
    return [given for given in ship.provenance.warnings if given.code == "offsets.unconfirmed"]


def lightship_weight(ship: Ship) -> Weight | None:
    """Return the lightship as stated, or else summed from the first loading that has it."""
    if ship.lightship:
        return ship.lightship
    for loading in ship.loadings.values():
        if weights := [weight for weight in loading.weights if is_lightship(weight)]:
            return as_one_weight(Loading(LIGHTSHIP, weights))
    return None


def inner_rooms(ship: Ship) -> dict[str, Compartment]:
    """Return the compartments that lie in the buoyant hull."""
    return {name: room for name, room in ship.compartments.items() if not room.is_outside}


def with_provenance(ship: Ship, **facts: Any) -> Ship:
    return replace(ship, provenance=replace(ship.provenance, **facts))


def with_parts_checked(ship: Ship) -> Ship:
    """Record that each part of a ship has passed its reader's checks, and needs no others."""
    parts = {part.name: getattr(ship, part.name) for part in fields(ship)}
    del parts["provenance"]
    return with_provenance(ship, checked=parts)


def home_water_density(ship: Ship) -> float:
    """Return the density in the ship's file, whatever water it has since been put in."""
    return ship.provenance.water_density or ship.water_density


def is_ballast(ship: Ship, density: float | None) -> bool:
    """Tell whether a liquid is sea water. Fresh water may be for drinking, even on a lake."""
    home_density = home_water_density(ship)
    return density in (None, SEA_WATER) or (density == home_density and home_density > _FRESH_WATER)


def named(kind: str, name: str, items: Mapping[str, Item]) -> Item:
    """Return the item of this name, or raise an error that suggests another."""
    if name in items:
        return items[name]
    hint = suggestion(name, items) if items else f"The ship has none: add the {kind} to its file."
    raise UnknownNameError(f'There is no {kind} "{name}". {hint}', name=name)


def seagoing_loadings(ship: Ship) -> list[Loading]:
    """Return the ship's loadings, but for those in harbour and any that only a launch uses."""
    return [loading for loading in service_loadings(ship) if loading.where == "sea"]


def service_loadings(ship: Ship) -> list[Loading]:
    """Return the ship's loadings, but for any that only a launch uses."""
    in_yard = {plan.loading for plan in (ship.launch, ship.side_launch) if plan}
    loadings = list(ship.loadings.values())
    return loadings[:1] + [loading for loading in loadings[1:] if loading.name not in in_yard]
