"""What a ship carries: fixed weights, liquids in tanks, and bulk cargo in holds."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, Protocol

from ...files.notices import Notice
from ...geometry import Plane, Solid
from ...geometry.arrays import VectorLike
from ..errors import ShipError, check_density, checked_point
from .distribution import (
    STANDARD,
    Strip,
    checked_extent,
    checked_strips,
    fitted,
    misfit,
    standard_strips,
)
from .fluid import Fluid

NOMINALLY_FULL = 0.98
OVERFULL = 0.01  # of the capacity: so much more still counts as full
LIGHTSHIP = "lightship"
MOST_ICING = 20
_STOWAGE_FACTORS = 0.05, 20.0  # m³/t


class Vessel(Protocol):
    """What a loading needs to know of a `Ship`, which itself holds loadings."""

    @property
    def hull(self) -> Solid: ...
    @property
    def aft_perpendicular(self) -> float: ...
    @property
    def fore_perpendicular(self) -> float: ...
    @property
    def displacement_density(self) -> float: ...


@dataclass(frozen=True)
class Weight:
    """A fixed mass, as part of a `Loading`.

    Args:
        name: For the results.
        mass: In tonnes. A negative one is taken off.
        cog: Its centre (x, y, z), in metres. A hanging weight acts where it hangs from.
        fsm: A free-surface moment in t·m, for a liquid that is in no tank of the model.
        group: What the deadweight lists it under, such as "cargo".
        extent: From which x to which it is spread. Without one it is a point load.
        distribution: Or else rows of x from, x to and mass. "standard" spreads it over its extent
            as a lightship usually is, which is an estimate.
        hangs: Whether it is a crane's load, which the rules for lifting let fall.
        justified: The reason for a figure that is kinder than the rule's or the geometry's.
        carried_at: Where the crane of a hanging load stands, (x, y, z) in metres. The hull's
            girder takes the load and its couple there.
        unconfirmed: The notice of a list whose reading rests on a guess, if it comes from one.
            No verdict on it is then complete.
    """

    name: str
    mass: float
    cog: VectorLike
    fsm: float = 0.0
    group: str | None = None
    extent: Sequence[float] | None = None
    distribution: Literal["standard"] | Sequence[Sequence[float]] | None = field(
        default=None, hash=False
    )
    hangs: bool = False
    justified: str | None = None
    carried_at: VectorLike | None = None
    unconfirmed: Notice | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        if not abs(self.mass) < 1e15:
            raise ShipError(f'The mass of "{self.name}" must be a finite number of tonnes.')
        cog = checked_point(self.cog, f'The centre of gravity of "{self.name}"')
        object.__setattr__(self, "cog", cog)
        _check_moment(self.fsm, self.name)
        if self.carried_at is not None:
            if not self.hangs or self.extent is not None or self.distribution is not None:
                raise ShipError(
                    f'"{self.name}" has `carried_at`, which is for a hanging load with no extent '
                    "or distribution. Remove one or the other."
                )
            crane = checked_point(self.carried_at, f'The place that carries "{self.name}"')
            object.__setattr__(self, "carried_at", crane)
        if self.extent is not None:
            object.__setattr__(self, "extent", checked_extent(self.name, self.extent, cog[0]))
        if self.distribution is None:
            return
        if (self.distribution == STANDARD) != bool(self.extent):
            raise ShipError(
                f'Give "{self.name}" an extent with the "standard" distribution, or strips alone.'
            )
        if not isinstance(self.distribution, str):
            strips = checked_strips(self.name, self.distribution)
            object.__setattr__(self, "distribution", strips)
            misfit(self.name, strips, self.mass, cog[0])  # refuses strips that are far off
        strips_of(self)  # refuses a centre that they cannot hold


def strips_of(weight: Weight) -> list[Strip]:
    """Return the strips over which a weight is spread. They add up to its mass and centre."""
    name, mass, x = weight.name, weight.mass, weight.cog[0]
    aft, fore = weight.extent or (x, x)
    if weight.distribution is None:
        return [Strip(aft, fore, mass, x)]
    if isinstance(weight.distribution, str):
        return fitted(name, standard_strips(aft, fore), mass, x)
    return fitted(name, [*map(Strip._make, weight.distribution)], mass, x)


def is_lightship(weight: Weight) -> bool:
    return LIGHTSHIP in (weight.name.casefold(), weight.group)


def _check_moment(moment: float, name: str) -> None:
    if not 0 <= moment < 1e15:
        raise ShipError(f'The free-surface moment of "{name}" is {moment:g}. Give 0 t·m or more.')


@dataclass(frozen=True)
class Tank:
    """The liquid in one compartment, as part of a `Loading`.

    Args:
        compartment: The tank's name.
        fill: The share of its capacity, from 0 to 1.
        density: In t/m³. By default that of its contents, or else the sea's.
        free_surface: Let it shift even when it is 98 % full or more, as the rules ask for cargo.
        fsm: "max" or a moment in t·m holds the liquid still, and raises G by that free surface
            instead. "actual" keeps it from being taken as the worst tank of a consumable.
        contents: Another fluid than the compartment's own.
        justified: The reason for a figure that is kinder than the rule's or the geometry's.
    """

    compartment: str
    fill: float
    density: float | None = None
    free_surface: bool = False
    fsm: Literal["actual", "max"] | float | None = None
    contents: Fluid | None = None
    justified: str | None = None

    @property
    def shifts(self) -> bool:
        """Whether its liquid has a free surface. From 98 % full it counts as solid."""
        return self.free_surface or self.fill < NOMINALLY_FULL - 1e-12

    def __post_init__(self) -> None:
        if self.fill > 1:
            raise ShipError(
                f'The tank "{self.compartment}" is overfull: its fill is {self.fill:g}. Give a '
                "share of its capacity from 0 to 1, such as 0.98 for 98 %."
            )
        if not self.fill >= 0:
            raise ShipError(
                f'The fill of the tank "{self.compartment}" is {self.fill:g}. Give a share of its '
                "capacity from 0 to 1."
            )
        if self.density is not None:
            check_density(self.density, f'The density in the tank "{self.compartment}"')
        if isinstance(self.fsm, str) and self.fsm not in ("actual", "max"):
            raise ShipError(
                f'The `fsm` of the tank "{self.compartment}" is "{self.fsm}". Give "actual", '
                '"max" or a moment in t·m.'
            )
        if isinstance(self.fsm, int | float):
            _check_moment(self.fsm, self.compartment)


@dataclass(frozen=True)
class Bulk:
    """A dry cargo that is poured into a hold and trimmed level, as part of a `Loading`.

    Args:
        compartment: The hold's name.
        mass: In tonnes.
        stowage_factor: In m³/t.
        shifts: Whether it can shift, as grain does. Unless this says that it cannot, the grain
            rules take it that it can.
        justified: The reason for a figure that is kinder than the rule's or the geometry's.
        trimmed: Whether a full hold has been trimmed, so that the spaces under its deck and hatch
            covers are filled. The grain rules are not complete on a full hold that does not say so.
    """

    compartment: str
    mass: float
    stowage_factor: float
    shifts: bool | None = None
    justified: str | None = None
    trimmed: bool | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.mass < 1e15:
            raise ShipError(f'The cargo in "{self.compartment}" needs a mass of 0 t or more.')
        if not _STOWAGE_FACTORS[0] <= self.stowage_factor <= _STOWAGE_FACTORS[1]:
            raise ShipError(
                f'The stowage factor in "{self.compartment}" is {self.stowage_factor:g}. Give it '
                "in m³/t, such as 1.3 for wheat. Divide one in ft³/ton by 35.88."
            )


@dataclass(frozen=True)
class Windage:
    """An area in the side view that the meshes lack, such as deck cargo.

    Args:
        name: For the results.
        area: In m².
        x: Of its centre, in metres.
        z: Likewise.
    """

    name: str
    area: float
    x: float
    z: float

    def __post_init__(self) -> None:
        if not (0 <= self.area < math.inf and math.isfinite(self.x + self.z)):
            raise ShipError(
                f'The windage "{self.name}" needs an area of 0 m² or more, and a finite x and z.'
            )


@dataclass(frozen=True)
class Loading:
    """What the ship weighs: its fixed weights, the lightship among them, and its tanks.

    Args:
        name: For the results.
        weights: The fixed ones.
        tanks: The liquids, which shift as the ship heels and trims.
        icing: A multiple of the standard allowance for ice.
        windage: Areas that this loading adds, such as deck cargo.
        inputs: Values for rule sets, such as the grain's heeling moment.
        rules: The intact rule sets that judge it, instead of the ship's.
        where: "sea", or "harbour" for a condition that is not judged as seagoing.
        bulk: The dry cargo in its holds.
        in_ballast: Whether it carries no cargo, so that MARPOL does not damage it. By default,
            that is found from what it holds.
        is_whole: Says that the weights are all of the ship, though none is the lightship that she
            states. Otherwise a verdict on weights that lack it is not complete.
        doubts: Notices of what it may have lost from the loading that it extends.

    Example:
        >>> box = Ship.from_hull(Solid.box([0, 100, -10, 10, 0, 10]))
        >>> weights = [Weight("lightship", 3000, (50, 0, 6)), Weight("cargo", 5200, (50, 0, 4))]
        >>> round(equilibrium(box, Loading("departure", weights)).displacement)
        8200
    """

    name: str
    weights: Sequence[Weight]
    tanks: Sequence[Tank] = ()
    icing: float = 0.0
    windage: Sequence[Windage] = ()
    inputs: Mapping[str, float] = field(default_factory=dict, hash=False)
    rules: Sequence[str] = ()
    where: Literal["sea", "harbour"] = "sea"
    bulk: Sequence[Bulk] = ()
    in_ballast: bool | None = None
    is_whole: bool = field(default=False, repr=False)
    doubts: Sequence[Notice] = field(default=(), hash=False, repr=False)

    def __post_init__(self) -> None:
        if isinstance(self.rules, str):
            object.__setattr__(self, "rules", [self.rules])
        if self.where not in ("sea", "harbour"):
            raise ShipError(f'`where` is "{self.where}". Give "sea" or "harbour".')
        for name in ("weights", "tanks", "windage", "rules", "bulk", "doubts"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        if not 0 <= self.icing <= MOST_ICING:
            raise ShipError(
                f"`icing` is {self.icing:g}. Give from 0 to {MOST_ICING} times the allowance."
            )
        for name, value in self.inputs.items():
            if not math.isfinite(value):
                raise ShipError(f'The input "{name}" must be a finite number.')
        mass = sum(weight.mass for weight in self.weights)
        if mass <= 0:
            raise ShipError(
                f"The weights add up to {mass:g} t. Give the ship a mass above zero, in tonnes."
            )
        filled = [tank.compartment for tank in self.tanks]
        for name in filled:
            if filled.count(name) > 1:
                raise ShipError(f'The tank "{name}" is filled twice. Keep one of the entries.')
        used = [tank.compartment for tank in self.tanks if tank.fill]
        used += [cargo.compartment for cargo in self.bulk if cargo.mass]
        for hold in (cargo.compartment for cargo in self.bulk):
            if used.count(hold) > 1:
                raise ShipError(
                    f'The hold "{hold}" is filled twice. Keep one cargo or liquid in it.'
                )

    @classmethod
    def single(cls, mass: float, cog: VectorLike) -> "Loading":
        """Make a loading of the whole ship as one weight."""
        weight = Weight("ship", mass, cog)
        x, y, z = (round(value, 6) + 0.0 for value in weight.cog)
        return cls(f"{mass:.6g} t at ({x:.6g}, {y:.6g}, {z:.6g})", [weight])

    @classmethod
    def at_draught(cls, ship: Vessel, draught: float, kg: float, trim: float = 0.0) -> "Loading":
        """Make the loading that floats the ship upright at this draught amidships and trim."""
        keel, top = ship.hull.bounds[:, 2]
        if not keel < draught <= top:
            raise ShipError(
                f"A draught of {draught:g} m misses the hull, which spans z = {keel:.6g} to "
                f"{top:.6g} m. Check the draught, and the hull's units and baseline."
            )
        aft, fore = ship.aft_perpendicular, ship.fore_perpendicular
        slope = trim / (fore - aft)
        immersed = ship.hull.clip(Plane.through(((aft + fore) / 2, 0, draught), (slope, 0, 1)))
        x, y, z = immersed.centroid
        lcg = x + slope * (kg - z)  # G lies on the vertical through B
        return cls.single(immersed.volume * ship.displacement_density, (lcg, y, kg))


def as_one_weight(loading: Loading) -> Weight:
    """Return the sum of a loading's fixed weights, under its own name."""
    weights = loading.weights
    mass = sum(weight.mass for weight in weights)
    cog = [sum(weight.mass * weight.cog[axis] for weight in weights) / mass for axis in range(3)]
    return Weight(loading.name, mass, cog, unconfirmed=next(iter(unconfirmed_in(weights)), None))


def unconfirmed_in(weights: Iterable[Weight]) -> list[Notice]:
    """Return the notice of each unconfirmed list from which some of these weights come."""
    # The weights of one list share one notice, which may be too long to hash for each.
    notices = {id(weight.unconfirmed): weight.unconfirmed for weight in weights}
    return [*filter(None, notices.values())]
