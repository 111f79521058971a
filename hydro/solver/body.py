"""A floating body, and the levers and stiffness that it has at one attitude."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...geometry import Plane
from ...geometry.arrays import Vector, vector
from ...geometry.plane import Frame
from ...geometry.region import EXACT, Level, Region
from .outcomes import NoEquilibriumError


class Liquid(NamedTuple):
    """A volume in a space, whose surface stays level."""

    name: str
    space: Region
    volume: float
    density: float
    is_floodwater: bool = False
    frozen: Level | None = None  # where it stays, if it is taken not to shift
    nominally_full: "NominallyFull | None" = None


class NominallyFull(NamedTuple):
    """A cargo tank as IS Code B 3.1.2 takes it: 98 % of it shifts, and any more stays on top."""

    shifting: float  # m³
    top_moment: Vector  # of the rest, in m⁴
    inertia: float  # of the surface at `RULE_HEEL`, which stands for the upright one in GM


RULE_HEEL = 5.0


class Stiffness(NamedTuple):
    """The second derivatives of the potential energy per unit weight, in metres."""

    trim: float  # GML
    heel: float  # GM with the trim held
    coupling: float

    def less(self, moments: Vector, displaced: float) -> "Stiffness":
        """After the loss to free surfaces with these moments."""
        uu, vv, uv = moments
        return Stiffness(
            self.trim - uu / displaced, self.heel - vv / displaced, self.coupling - uv / displaced
        )


class Pose(NamedTuple):
    """The body at one attitude, sunk to its displacement. Points are in hull axes."""

    heel: float
    trim: float
    frame: Frame
    sea: Level
    liquids: dict[str, Level]
    gravity: Vector
    buoyancy: Vector
    trim_lever: float  # how far B lies forward of G
    gz: float
    energy: float  # how far G lies above B, in still water
    stiffness: Stiffness
    solid_stiffness: Stiffness  # with the liquids frozen where they lie
    is_exact: bool
    buoyant: Region

    @property
    def waterplane(self) -> Plane:
        return self.buoyant.surface(Plane.through(self.sea.pivot, self.frame.up))


class Load(NamedTuple):
    """What the body carries, at one attitude."""

    levels: dict[str, Level]
    gravity: Vector
    lost: Vector  # the moment of the buoyancy that floodwater takes away, over the body's mass
    free_surfaces: Vector  # their moments, each times its density
    is_exact: bool


class Body:
    """What the solver floats: a buoyant region, a fixed weight, and liquids that shift."""

    def __init__(
        self,
        buoyant: Region,
        water_density: float,
        fixed_mass: float,
        fixed_moment: Vector,
        liquids: Sequence[Liquid] = (),
        lost_buoyancy: bool = True,
    ) -> None:
        """Floodwater counts as buoyancy that is lost, or else as weight that is added."""
        self.buoyant = buoyant
        self.water_density = water_density
        self.liquids = tuple(liquids)
        self.lost_buoyancy = lost_buoyancy
        self._fixed_mass, self._fixed_moment = fixed_mass, fixed_moment
        whole = fixed_mass + sum(liquid.volume * liquid.density for liquid in liquids)
        lost_mass = lost_buoyancy * sum(q.volume * q.density for q in liquids if q.is_floodwater)
        self.mass = whole - lost_mass
        self.volume = whole / water_density
        if self.volume > buoyant.volume * (1 + EXACT):
            raise NoEquilibriumError(
                "sinks",
                f"it weighs {whole:.6g} t, and wholly under water it displaces only "
                f"{max(buoyant.volume, 0) * water_density:.6g} t",
            )

    def with_more(self, buoyant: Region, liquids: Sequence[Liquid]) -> "Body":
        fixed = self._fixed_mass, self._fixed_moment
        return Body(buoyant, self.water_density, *fixed, [*self.liquids, *liquids])

    def pose(
        self, heel: float, trim: float, frame: Frame, near: Pose | None, tolerance: float = EXACT
    ) -> Pose:
        """Level the sea and each liquid, starting from their surfaces in the pose `near`."""
        sea = self.buoyant.filled(self.volume, frame, near.sea.pivot if near else None, tolerance)
        levels, gravity, lost, free, is_exact = self.load(
            frame, near.liquids if near else {}, tolerance
        )
        (x, y, z), (sx, sy, sz), mass = gravity, sea.centroid, self.mass
        gross = self.volume * self.water_density / mass
        bx, by, bz = gross * sx - lost[0], gross * sy - lost[1], gross * sz - lost[2]
        along, across, up = frame.components((bx - x, by - y, bz - z))
        volume, (uu, vv, uv) = mass / self.water_density, sea.moments
        solid = Stiffness(uu / volume + up, vv / volume + up, uv / volume)
        return Pose(
            heel, trim, frame, sea, levels, gravity, (bx, by, bz), along, -across,
            gross * sea.rise - up,
            solid.less(free, mass) if levels else solid, solid, is_exact and sea.is_exact,
            self.buoyant,
        )  # fmt: skip

    def rule_inertias(self, pose: Pose) -> dict[str, float]:
        """Each liquid's surface about the heeling axis, as the rules count it in GM."""
        is_upright = abs(pose.heel) < RULE_HEEL
        return {
            one.name: one.nominally_full.inertia
            if one.nominally_full and is_upright
            else pose.liquids[one.name].moments[1]
            for one in self.liquids
        }

    def load(self, frame: Frame, near: Mapping[str, Level], tolerance: float = EXACT) -> Load:
        """Level each liquid, starting from its surface in `near`."""
        x, y, z = self._fixed_moment
        lost_x = lost_y = lost_z = free_uu = free_vv = free_uv = 0.0
        levels, is_exact, mass = {}, True, self.mass
        for name, space, volume, density, is_floodwater, frozen, full in self.liquids:
            last, shifting = near.get(name), full.shifting if full else volume
            level = frozen or space.filled(shifting, frame, last and last.pivot, tolerance)
            if full:
                moments = zip(level.centroid, full.top_moment, strict=True)
                level = level._replace(
                    centroid=vector([(shifting * at + top) / volume for at, top in moments])
                )
            levels[name] = level
            is_exact = is_exact and level.is_exact
            weight, (cx, cy, cz), (uu, vv, uv) = volume * density, level.centroid, level.moments
            if is_floodwater and self.lost_buoyancy:
                lost_x, lost_y, lost_z = (
                    lost_x + weight * cx,
                    lost_y + weight * cy,
                    lost_z + weight * cz,
                )
            else:
                x, y, z = x + weight * cx, y + weight * cy, z + weight * cz
            free_uu += density * uu
            free_vv += density * vv
            free_uv += density * uv
        lost = (lost_x / mass, lost_y / mass, lost_z / mass)
        return Load(
            levels, (x / mass, y / mass, z / mass), lost, (free_uu, free_vv, free_uv), is_exact
        )
