"""An inclining experiment, worked up with a fixed metacentre and on the exact heeled hull."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, NamedTuple

import numpy as np

from ...files.errors import warn
from ...files.notices import notice
from ...geometry import MetacentreError
from ...geometry.arrays import Floats, Vector, vector
from ...geometry.plane import frame_of
from ...models import IncliningTest, Ship, Weight
from ...models.afloat.tank_liquids import liquids_in
from ...models.ship import unconfirmed_shapes
from ...solver.body import Body
from ...solver.search import pose_at
from ...solver.solver import Solver
from ..intact.draught_survey import waterline_of
from ..quantities import ENDS, Quantity
from ..results import about, calculation
from ..rules.verdict import Criterion, Judged
from .checks import Reading, check_sizes, judge_readings

_OUTLIER_DEVIATIONS, _READABLE_DEFLECTION = 4.0, 0.001  # robust standard deviations; m


@dataclass(frozen=True)
class Inclining(Judged):
    """What `incline` returns: the ship as inclined, the lightship, and the checks on the test.

    Masses are in tonnes and lengths in metres. The lightship is worked from the KG of the exact
    hull.
    """

    displacement: Annotated[float, Quantity("Displacement as inclined", "t", 2)]
    trim: Annotated[float, Quantity("Trim", "m", 3, ENDS)]
    kmt: Annotated[float, Quantity("KMt", "m", 4)]
    gm: Annotated[float, Quantity("GM as inclined", "m", 4)]
    gm_error: Annotated[float | None, Quantity("Its standard error", "m", 4)]
    free_surface_correction: Annotated[float, Quantity("Free-surface correction", "m", 4)]
    kg_metacentric: Annotated[float, Quantity("KG, by a fixed metacentre", "m", 4)]
    kg: Annotated[float, Quantity("KG, by the exact hull", "m", 4)]
    lcg: Annotated[float, Quantity("LCG as inclined", "m")]
    lightship_mass: Annotated[float, Quantity("Lightship", "t", 2)]
    lightship_cog: Annotated[tuple[float, float, float], Quantity("Its centre of gravity", "m")]
    entry: Annotated[str, Quantity("For the ship file")]
    passed: bool
    readings: tuple[Reading, ...]
    changes: tuple[Weight, ...]
    """From the ship as inclined to the lightship, with the tanks' contents."""
    criteria: tuple[Criterion, ...]
    ship: Ship = field(repr=False)
    test: IncliningTest = field(repr=False)


class _Series(NamedTuple):
    """The readings that are used, as columns, with a row for each shift and pendulum."""

    shifts: Floats
    pendulums: Floats
    lengths: Floats
    moments: Floats
    tangents: Floats


@calculation
def incline(ship: Ship, test: IncliningTest | None = None) -> Inclining:
    """Work an inclining experiment through to the lightship's mass and centre of gravity.

    Args:
        ship: As from `load_ship`.
        test: The readings. By default, those in the ship file.

    Returns:
        An `Inclining`, with GM, KG, the lightship and the checks on the readings.
    """
    test = test or ship.inclining
    if test is None:
        raise MetacentreError(
            f"{ship.name} has no inclining test. Add an [inclining] table to a ship file."
        )
    check_sizes(ship, test)
    density, series = test.water_density or ship.water_density, _series_of(test)
    sea, hull, _ = waterline_of(ship, test.draughts, test.draught_marks, test.heel)
    frame, liquids = frame_of(sea), liquids_in(ship, test.tanks)
    volume, immersed = hull.below(frame, sea.offset)
    mass, buoyancy, up = volume * density, np.array(immersed.centroid), np.array(frame.up)
    solid_mass = mass - sum(liquid.volume * liquid.density for liquid in liquids)
    if solid_mass <= 0 or max(shift.mass for shift in test.shifts) > 0.3 * mass:
        raise MetacentreError(
            f"The draughts give only {mass:.4g} t. Check them, and that the shifts and tanks are "
            "in tonnes."
        )
    carried = Body(hull, density, solid_mass, (0.0, 0.0, 0.0), liquids).carrying(frame)

    slope, slope_error = _fitted_slope(series, len(test.pendulums))
    gm, free_surface_correction = 1 / (slope * mass), carried.free_surfaces[1] / mass
    kmt = buoyancy[2] + up[2] * immersed.moments[1] / volume
    kg_metacentric = kmt - up[2] * (gm + free_surface_correction)
    if kg_metacentric < ship.hull.bounds[0, 2] - 0.1 * np.ptp(ship.hull.bounds[:, 2]):
        raise MetacentreError(
            f"The shifts give a GM of {gm:.3g} m, which puts G under the keel. Check that their "
            "masses are in tonnes, and the `pendulums` and deflections in metres."
        )

    heels = np.radians(test.heel) + np.arctan(series.tangents)
    kg, gravity, heel_residuals = kg_metacentric, buoyancy, np.zeros_like(heels)
    for _ in range(3):  # the trim depends a little on G
        gravity = buoyancy + up * (kg - buoyancy[2]) / up[2]
        solid_moment = vector(mass * (gravity - carried.gravity))
        solver = Solver(Body(hull, density, solid_mass, solid_moment, liquids))
        rise, heel_residuals = _fit_to_exact_hull(solver, heels, series.moments / mass)
        kg += rise
    readings = _readings(series, heel_residuals * series.lengths * (1 + series.tangents**2))

    emptied = [
        Weight(liquid.name, -liquid.volume * liquid.density, carried.liquids[liquid.name].centroid)
        for liquid in liquids
    ]
    changes = (*emptied, *test.changes)
    lightship_mass, lightship_cog = _lightship(mass, gravity, changes)
    omissions = [*dict.fromkeys(shift.unconfirmed for shift in test.shifts if shift.unconfirmed)]
    omissions += unconfirmed_shapes(ship)
    if not any(change.mass < 0 for change in test.changes):
        omissions.append(notice("inclining.nothing-removed"))
        warn(omissions[-1])
    if any(shift.ignore for shift in test.shifts):
        omissions.append(notice("inclining.readings-ignored"))
    criteria = judge_readings(test, readings, slope_error / slope)
    x, y, z = (round(coordinate, 4) + 0.0 for coordinate in lightship_cog)
    result = Inclining(
        displacement=mass,
        trim=float(up[0] / up[2]) * (ship.fore_perpendicular - ship.aft_perpendicular),
        kmt=float(kmt),
        gm=gm,
        gm_error=gm * slope_error / slope if math.isfinite(slope_error) else None,
        free_surface_correction=free_surface_correction,
        kg_metacentric=float(kg_metacentric),
        kg=float(kg),
        lcg=float(gravity[0]),
        lightship_mass=lightship_mass,
        lightship_cog=lightship_cog,
        entry=f'{{ name = "lightship", mass = {lightship_mass:.6g}, cog = [{x}, {y}, {z}] }}',
        passed=all(check.passed for check in criteria),
        omissions=tuple(omissions),
        readings=readings,
        changes=changes,
        criteria=criteria,
        ship=ship,
        test=replace(test, water_density=density),
    )
    return about(result, ship)


def _series_of(test: IncliningTest) -> _Series:
    """Tabulate the start and each shift that is not ignored. The moments add up over all shifts."""
    moments = np.cumsum([0.0, *(shift.mass * shift.distance for shift in test.shifts)])
    used = {n: shift.deflections for n, shift in enumerate(test.shifts, 1) if not shift.ignore}
    rows = [
        (number, index + 1, length, moments[number], deflections[index] / length)
        for number, deflections in {0: [0.0] * len(test.pendulums), **used}.items()
        for index, length in enumerate(test.pendulums)
    ]
    return _Series(*np.array(rows).T)


def _fitted_slope(series: _Series, pendulums: int) -> tuple[float, float]:
    """Return the slope of tan φ against the moment, which is 1/(Δ·GM), and its standard error."""
    if not np.ptp(series.moments):
        raise MetacentreError(
            "The readings that are used all have the same moment. Use more of them."
        )
    # A shift's pendulums share a gust, so they count as one reading.
    moments = series.moments.reshape(-1, pendulums).mean(axis=1)
    tangents = series.tangents.reshape(-1, pendulums).mean(axis=1)
    moments, tangents = moments - moments.mean(), tangents - tangents.mean()
    slope = float(moments @ tangents / (moments @ moments))
    if not slope > 0:
        raise MetacentreError("The ship heels against the shifts. Starboard is positive for both.")
    if len(moments) <= 2:
        return slope, math.nan
    variance = ((tangents - slope * moments) ** 2).sum() / (len(moments) - 2)
    return slope, math.sqrt(variance / (moments @ moments))


def _fit_to_exact_hull(solver: Solver, heels: Floats, g_shifts: Floats) -> tuple[float, Floats]:
    """Return the rise of G that best makes GZ zero at each heel, and the residuals in radians."""
    poses = [pose_at(solver, heel) for heel in np.degrees(heels).tolist()]
    levers = np.array([pose.gz for pose in poses]) - g_shifts * np.cos(heels)
    slopes = np.array([solver.slope(pose) for pose in poses]) + g_shifts * np.sin(heels)
    terms = np.column_stack([-np.cos(heels), np.sin(heels)])  # GZ is linear in G's y and z
    move = np.linalg.lstsq(terms, levers)[0]
    return move[1], (levers - terms @ move) / slopes


def _readings(series: _Series, residuals: Floats) -> tuple[Reading, ...]:
    """Return the readings with their residuals in metres, and warn of each outlier."""
    deviations = np.abs(residuals - np.median(residuals))
    scatter = max(1.4826 * float(np.median(deviations)), _READABLE_DEFLECTION)
    rows = np.column_stack([*series, residuals, deviations]).tolist()
    readings = []
    for shift, pendulum, length, moment, tangent, residual, deviation in rows:
        shift, pendulum, deflection = int(shift), int(pendulum), tangent * length
        is_outlier = deviation > _OUTLIER_DEVIATIONS * scatter
        readings.append(Reading(shift, pendulum, moment, deflection, tangent, residual, is_outlier))
        if is_outlier:
            warn("inclining.outlier", shift=shift, pendulum=pendulum, residual=abs(residual))
    return tuple(readings)


def _lightship(mass: float, gravity: Floats, changes: Sequence[Weight]) -> tuple[float, Vector]:
    """Return the mass and the centre of gravity of the ship as inclined, after these changes."""
    lightship_mass = mass + sum(change.mass for change in changes)
    if lightship_mass <= 0:
        raise MetacentreError(
            f"More is removed than the {mass:.4g} t that the ship weighs. Give the items in tonnes."
        )
    moment = mass * gravity + sum(change.mass * np.array(change.cog) for change in changes)
    return lightship_mass, vector(moment / lightship_mass)
