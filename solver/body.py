"""A floating body, and the levers and stiffness that it has at one attitude."""

import math
from collections.abc import Sequence
from copy import copy
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..geometry import Plane
from ..geometry.arrays import Floats, Vector, dot, vector
from ..geometry.kernel.integrals import EXACT, Level
from ..geometry.plane import Frame
from ..geometry.region import Region, tables_of
from . import balance as kernel
from .axes import Axis, Rates
from .balance import Stiffness
from .outcomes import NoEquilibriumError


class Liquid(NamedTuple):
    """A volume in a space, whose surface stays level."""

    name: str  # its key in a pose. A NUL keeps a made-up one clear of every compartment's name.
    space: Region
    volume: float
    density: float
    is_floodwater: bool = False
    frozen: Level | None = None  # where it stays, if it is taken not to shift
    nominally_full: "NominallyFull | None" = None
    rule_moment: float = 0.0  # t·m of free surface that the rules count beyond the real one
    hold: str | None = None  # of a bulk cargo, which stays there when the hold floods
    is_internal: bool = False  # only the solver needs it, so no result lists it


class NominallyFull(NamedTuple):
    """A cargo tank as IS Code B 3.1.2 takes it: 98 % of it shifts, and any more stays on top."""

    shifting: float  # m³
    top_moment: Vector  # of the rest, in m⁴
    inertia: float  # of the surface at `RULE_HEEL`, which stands for the upright one in GM


RULE_HEEL = 5.0  # degrees


class Pose:
    """The body at one attitude, sunk to its displacement. Points are in hull axes.

    `Weighing` says what its figures are. Most poses are only steps on the way to another, so their
    surfaces are unpacked when first asked for.
    """

    skew = 0.0
    """How much more trim changes GZ than heel changes the trimming lever. It is nil wherever the
    levers derive from an energy, which they do not if water keeps its height over a deck's edge."""

    def __init__(self, body: "Body", levels: Floats, heel: float, solution: Any) -> None:
        self.body, self.levels, self.heel = body, levels, heel
        self.trim, self._frame, rates, weighing = solution
        self.rates = Rates(*rates)
        x, y, z = weighing[0]
        self.gravity: Vector = (x, y, z - body.rise)
        self.buoyancy: Vector = weighing[1]
        self.trim_lever: float = weighing[2]
        self.gz: float = weighing[3]
        self.energy: float = weighing[4]
        self.stiffness = Stiffness(*weighing[5])
        self._solid_stiffness = weighing[6]
        self.is_exact: bool = weighing[7]

    @property
    def frame(self) -> Frame:
        return Frame._make(self._frame)

    @property
    def along(self) -> Vector:
        return self._frame[0]

    @property
    def up(self) -> Vector:
        return self._frame[2]

    @property
    def pivot(self) -> Vector:
        """The centroid of the waterplane."""
        x, y, z = self.levels[0, kernel.PIVOT : kernel.PIVOT + 3].tolist()
        return x, y, z

    @property
    def solid_stiffness(self) -> Stiffness:
        """The stiffness with every liquid frozen where it lies, and G at its real height."""
        trim, heel, coupling = self._solid_stiffness
        rise = self.body.rise * self._frame[2][2]
        return Stiffness(trim + rise, heel + rise, coupling)

    @property
    def sea(self) -> Level:
        return _level_in(self.levels[0])

    @cached_property
    def liquids(self) -> dict[str, Level]:
        return self.body.liquid_levels(self.levels)

    @cached_property
    def waterplane(self) -> Plane:
        return self.body.buoyant.surface(Plane(self.up, dot(self.pivot, self.up)))

    @property
    def clips(self) -> int:
        """How many times the buoyant solids were clipped to find it."""
        return int(self.levels[0, kernel.CLIPS])

    def with_stiffness(self, stiffness: Stiffness, skew: float = 0.0) -> "Pose":
        """Return a copy of the pose with another stiffness."""
        pose = copy(self)
        pose.stiffness, pose.skew = stiffness, skew
        return pose


class Body:
    """What the solver floats: a buoyant region, a fixed weight, and liquids that shift."""

    keeps_its_water = True
    """Whether no water comes or goes, so that the work of heeling it is its change in energy."""

    def __init__(
        self,
        buoyant: Region,
        water_density: float,
        fixed_mass: float,
        fixed_moment: Vector,
        liquids: Sequence[Liquid] = (),
        lost_buoyancy: bool = True,
        fixed_rule_moment: float = 0.0,
    ) -> None:
        """Floodwater counts as buoyancy that is lost, or else as weight that is added.

        A rule moment is a free surface in t·m that no liquid here has. It acts as a rise of G.
        """
        self.buoyant = buoyant
        self.water_density = water_density
        self.liquids = tuple(liquids)
        self.lost_buoyancy = lost_buoyancy
        self.fixed_mass, self._fixed_moment = fixed_mass, fixed_moment
        self.fixed_rule_moment = fixed_rule_moment
        self.shifting = [liquid for liquid in self.liquids if not liquid.frozen]
        liquid_mass = lost_mass = rule_moment = 0.0
        for liquid in liquids:
            mass = liquid.volume * liquid.density
            liquid_mass, rule_moment = liquid_mass + mass, rule_moment + liquid.rule_moment
            if liquid.is_floodwater and lost_buoyancy:
                lost_mass += mass
        gross_mass = fixed_mass + liquid_mass
        self.mass = float(gross_mass - lost_mass)
        self.rise = (fixed_rule_moment + rule_moment) / self.mass
        self.volume = gross_mass / water_density
        self._check_afloat()

    def _check_afloat(self) -> None:
        """Raise `NoEquilibriumError` if the body would sink."""
        if self.volume > self.buoyant.volume * (1 + EXACT):
            gross_mass = self.volume * self.water_density
            raise NoEquilibriumError(
                "sinks",
                f"it weighs {gross_mass:.6g} t, and wholly under water it displaces only "
                f"{max(self.buoyant.volume, 0) * self.water_density:.6g} t",
            )

    def __getstate__(self) -> dict[str, Any]:
        """Leave out the tables, whose addresses mean nothing in another process."""
        return {key: value for key, value in vars(self).items() if key != "tables"}

    def with_more(self, buoyant: Region, liquids: Sequence[Liquid]) -> "Body":
        """Return the same weights and liquids, with further liquids, in another buoyant region."""
        water_and_weight = self.water_density, self.fixed_mass, self._fixed_moment
        liquids = [*self.liquids, *liquids]
        return Body(buoyant, *water_and_weight, liquids, fixed_rule_moment=self.fixed_rule_moment)

    def without_rules(self) -> "Body":
        """Return the body with each liquid free to lie level, and G where it really is."""
        no_rules = {"frozen": None, "nominally_full": None, "rule_moment": 0.0}
        present = [liquid for liquid in self.liquids if liquid.volume]
        liquids = [liquid if liquid.hold else liquid._replace(**no_rules) for liquid in present]
        water_and_weight = self.water_density, self.fixed_mass, self._fixed_moment
        return Body(self.buoyant, *water_and_weight, liquids, self.lost_buoyancy)

    def held(
        self, axis: Axis, heel: float, trim: float, near: "Near", tolerance: float = EXACT
    ) -> Pose:
        """Return the pose at both angles, levelling the sea and each liquid from `near`."""
        return self._pose(axis, heel, trim, near, False, tolerance)

    def balanced(
        self, axis: Axis, heel: float, trim: float, near: "Near", tolerance: float
    ) -> Pose:
        """Let the body trim downhill from `trim`. If it goes end over end, the trim is NaN."""
        return self._pose(axis, heel, trim, near, True, tolerance)

    def balanced_in_heel(
        self, axis: Axis, heel: float, trim: float, near: "Near", goal: "Goal", tolerance: float
    ) -> Pose | None:
        """Find the pose close by that meets a goal, if that is easy."""
        levels = self._levels_like(near)
        heel, solution = kernel.balance_in_heel(
            *self.tables, levels, axis.turn, float(heel), float(trim), *goal, tolerance
        )
        return None if math.isnan(heel) else Pose(self, levels, heel, solution)

    def carrying(self, frame: Frame, near: "Load | None" = None) -> "Load":
        """Return where the weight lies in this frame, afloat or not. G includes its rise."""
        levels = self._levels_like(near)
        gravity, _, surfaces, _ = kernel.level_liquids(*self.tables, levels, *frame)
        return Load(self, levels, gravity, vector(np.multiply(surfaces, self.mass)))

    def liquid_levels(self, levels: Floats) -> dict[str, Level]:
        """Unpack the compiled code's rows into the level of each liquid, by name."""
        by_name = {liquid.name: liquid.frozen for liquid in self.liquids if liquid.frozen}
        for liquid, row in zip(self.shifting, levels[1:], strict=True):
            level = by_name[liquid.name] = _level_in(row)
            if full := liquid.nominally_full:
                moment = full.shifting * np.array(level.centroid) + full.top_moment
                by_name[liquid.name] = level._replace(centroid=vector(moment / liquid.volume))
        return by_name

    def surface_moments(self, pose: Pose) -> dict[str, float]:
        """Return each liquid's free-surface moment in t·m, as the rules count it in GM."""
        moments = {}
        for liquid in self.liquids:
            full = liquid.nominally_full if abs(pose.heel) < RULE_HEEL else None
            inertia = full.inertia if full else pose.liquids[liquid.name].moments[1]
            moments[liquid.name] = liquid.density * inertia + liquid.rule_moment
        return moments

    def correction(self, pose: Pose) -> float:
        """Return the free-surface correction in metres: the virtual rise of G, Σ(density·i)/Δ."""
        return (self.fixed_rule_moment + sum(self.surface_moments(pose).values())) / self.mass

    def _pose(
        self, axis: Axis, heel: float, trim: float, near: "Near", is_free: bool, within: float
    ) -> Pose:
        """Run the compiled loop, with the trim free or held."""
        levels, heel = self._levels_like(near), float(heel)
        solution = kernel.balance(
            *self.tables, levels, axis.kind, axis.turn, heel, float(trim), is_free, within
        )
        return Pose(self, levels, heel, solution)

    def _levels_like(self, near: "Near") -> Floats:
        """Return the rows from which to seek each surface: those of `near`, or else NaN."""
        if near and near.body is self:
            return near.levels.copy()
        if near is None:
            return np.full((1 + len(self.shifting), kernel.LEVEL_COLUMNS), math.nan)
        rows = {liquid.name: row for row, liquid in enumerate(near.body.shifting, 1)}
        sources = [0, *(rows.get(liquid.name, -1) for liquid in self.shifting)]
        levels = near.levels[sources]
        for row in (row for row, source in enumerate(sources) if source < 0):
            levels[row] = math.nan
        return levels

    @cached_property
    def tables(self) -> tuple[Any, Any, Any, float, Vector]:
        """The fields of `Tables`, all but the levels."""
        fillings = [(self.volume, self.water_density, False)]
        x, y, z = self._fixed_moment
        z += self.rise * self.mass
        for liquid in self.liquids:
            full, density = liquid.nominally_full, liquid.density
            if liquid.frozen:
                factor, (dx, dy, dz) = liquid.volume * density, liquid.frozen.centroid
            else:
                factor, (dx, dy, dz) = density, full.top_moment if full else (0.0, 0.0, 0.0)
                is_lost = liquid.is_floodwater and self.lost_buoyancy
                fillings.append((full.shifting if full else liquid.volume, density, is_lost))
            x, y, z = x + factor * dx, y + factor * dy, z + factor * dz
        regions = [self.buoyant, *(liquid.space for liquid in self.shifting)]
        fixed_moment = float(x), float(y), float(z)
        return *tables_of(regions), np.array(fillings, kernel.FILLING), self.mass, fixed_moment


class Load(NamedTuple):
    """What the body carries, at one attitude."""

    body: Body
    levels: Floats
    gravity: Vector
    free_surfaces: Vector  # their moments, each times its density

    @property
    def liquids(self) -> dict[str, Level]:
        return self.body.liquid_levels(self.levels)


class Goal(NamedTuple):
    """A heel at which GZ is nil with a slope of this sign, or with 0, at which a point is awash."""

    slope: float
    point: Vector = (0.0, 0.0, 0.0)


REST, VANISHING = Goal(1.0), Goal(-1.0)


class Seed(NamedTuple):
    """Where the surfaces of a rough pose lie, from which an exact one is soon found."""

    body: Body
    levels: Floats


Near: TypeAlias = Pose | Load | Seed | None
"""Whatever tells where to start seeking each surface."""


def less_surfaces(stiffness: Stiffness, moments: Vector, displaced: float) -> Stiffness:
    """Return the stiffness less these free-surface moments, each divided by `displaced`."""
    return Stiffness._make(
        solid - moment / displaced for solid, moment in zip(stiffness, moments, strict=True)
    )


def _level_in(row: Floats) -> Level:
    """Unpack one of the compiled code's rows."""
    x, y, z, cx, cy, cz, area, uu, vv, uv, is_exact, rise, _, _ = row.tolist()
    return Level((x, y, z), (cx, cy, cz), area, (uu, vv, uv), bool(is_exact), rise)
