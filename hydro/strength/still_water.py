"""Shear force and bending moment along a floating ship, against her limits."""

import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Annotated, Any

import numpy as np

from ...files.errors import warn
from ...files.notices import notice
from ...geometry import MetacentreError
from ...geometry.arrays import Floats
from ...models import DamageCase, Loading, Ship
from ...models.afloat.assembly import body_of, buoyancy_of, fixed_weights
from ...models.afloat.waterline import draught_at, midships
from ...models.afloat.waves import Wave, on_wave
from ...models.basis.breaches import case_of
from ...models.ship import input_doubts
from ...solver.body import Pose
from ...solver.solver import Solver
from ..constants import GRAVITY
from ..damage_stability.case import warn_of_damage
from ..judging.figures import strength_figure_omissions
from ..quantities import ENDS, SIDES, Quantity
from ..results import about, calculation, figures_of, on_demand, rows_of
from ..rules.verdict import Criterion, Judged, criterion
from ..stability.assumed_deck import is_deck_wet
from ..stability.downflooding import clearance, leaks
from ..states.scenario import DamageScenario
from ..states.state import solve_damage
from .doubts import crane_omissions, warn_of_spreading, weight_omissions
from .fixed_loads import fixed_loads
from .girder import Girder, Loads
from .limits import KINDS, MOMENT, SHEAR, Limits, limits_of
from .peaks import Peak, peaks_of
from .wave_loads import WaveLoads, wave_loads

_STATIONS, _MOST_STATIONS = 21, 100_000
_DRAWN = 201
_MATTERS = 0.25  # of a limit
_CLOSED = 1e-6  # of the displacement, and of that times the length
_BENDS = ("hogging", "sagging")


@dataclass(frozen=True)
class StrengthPoint:
    """The per cents are of the limits for the signs that the shear and the moment have."""

    x: Annotated[float, Quantity("x", "m", 2, is_x=True)]
    weight: Annotated[float, Quantity("Weight", "t/m", 2)]
    buoyancy: Annotated[float, Quantity("Buoyancy", "t/m", 2)]
    shear: Annotated[float, Quantity("Shear", "kN", 0)]
    moment: Annotated[float, Quantity("Moment", "kN·m", 0)]
    shear_percent: Annotated[float | None, Quantity("Shear", "%", 1)]
    moment_percent: Annotated[float | None, Quantity("Moment", "%", 1)]


@dataclass(frozen=True, eq=False)
class Strength(Judged):
    """What `strength` returns: the loads at each of `points`, their greatest, and a verdict.

    Shear is in kN, and is weight less buoyancy from aft. Moments are in kN·m, and positive in
    hogging. `max_shear` and `max_moment` are the greatest in size, with their signs.
    """

    displacement: Annotated[float, Quantity("Displacement", "t", 1)]
    heel: Annotated[float, Quantity("Heel", "°", 2, SIDES)]
    trim: Annotated[float | None, Quantity("Trim", "m", 3, ENDS)]
    draught: Annotated[float | None, Quantity("Draught amidships", "m")]
    max_shear: Annotated[float, Quantity("Greatest shear", "kN", 0)]
    max_shear_x: Annotated[float, Quantity("Greatest shear at x", "m", 2, is_x=True)]
    max_moment: Annotated[float, Quantity("Greatest moment", "kN·m", 0, _BENDS)]
    max_moment_x: Annotated[float, Quantity("Greatest moment at x", "m", 2, is_x=True)]
    closing_shear: Annotated[float, Quantity("Shear left at the bow", "kN")]
    closing_moment: Annotated[float, Quantity("Moment left at the bow", "kN·m")]
    limits: Annotated[str | None, Quantity("Limits")]
    """Which were used: "sea" or "harbour"."""
    shear_percent: Annotated[float | None, Quantity("Shear, of its limit", "%", 1)]
    moment_percent: Annotated[float | None, Quantity("Moment, of its limit", "%", 1)]
    points: tuple[StrengthPoint, ...]
    criteria: tuple[Criterion, ...]
    """In per cent of each limit, where it is used the most."""
    _ship: Ship = field(repr=False)
    _girder: Girder = field(repr=False)
    _limits: Limits = field(repr=False)
    _is_in_waves: bool = field(repr=False)

    @property
    def passed(self) -> bool | None:
        """Whether every load is within its limit, or None where the ship has no limits."""
        return all(criterion.passed for criterion in self.criteria) if self.criteria else None

    @on_demand
    def wave_loads(self) -> WaveLoads | None:
        """The wave loads of IACS UR S11 at the summer draught, or None on a wave or under 90 m."""
        draught = self._ship.particulars.summer_draught or self.draught
        if self._is_in_waves or draught is None:
            return None
        still_water = [(point.x, point.shear, point.moment) for point in self.points]
        return wave_loads(self._ship, draught, still_water)

    def _contents(self) -> dict[str, Any]:
        loads = self.wave_loads
        return super()._contents() | {
            "wave_loads": figures_of(loads) if loads else None,
            "wave_points": rows_of(loads.points if loads else ()),
        }


def curves_of(result: Strength) -> tuple[Loads, list[Floats]]:
    """Return the loads closely enough to draw, and each kind's signed limit, or NaN for none."""
    girder, limits = result._girder, result._limits
    places = [*np.clip(limits.places, *girder.span), result.max_shear_x, result.max_moment_x]
    breaks = np.concatenate([girder.walls, girder.fixed.ends, places])
    loads = girder.at(np.union1d(girder.either_side(breaks), np.linspace(*girder.span, _DRAWN)))
    return loads, [(-1) ** kind * limits.at(kind, loads.x) for kind in range(len(KINDS))]


@calculation
def strength(
    ship: Ship,
    loading: Loading | str | None = None,
    at: Iterable[float] | None = None,
    *,
    where: str | None = None,
    case: DamageCase | str | None = None,
    flood: Iterable[str] | str | None = None,
    wave: Wave | None = None,
) -> Strength:
    """Find the shear force and the bending moment along the ship, and judge them by her limits.

    Args:
        ship: As from `load_ship`.
        loading: A `Loading`, or the name of one of the ship's. By default, its first.
        at: The x to tabulate, in metres. By default 21 from end to end, and those of the limits.
            The greatest values do not depend on them.
        where: Judge by the limits for "sea" or for "harbour". By default, as the loading says.
        case: A `DamageCase`, or the name of one of the ship's. By default she is intact.
        flood: Or else the names of compartments to open to the sea.
        wave: A `Wave` to float on, instead of still water.

    Returns:
        A `Strength`. Read `complete` as well as `passed`.

    Raises:
        NoEquilibriumError: If the ship sinks or capsizes.

    Example:
        A box of 100 m with 1,000 t amidships sags by W·L/8, or 12,500 t·m.

        >>> box = Ship.from_hull(Solid.box([0, 100, -10, 10, 0, 10]))
        >>> hull = Weight("hull", 4000, (50, 0, 5), extent=(0, 100))
        >>> found = strength(box, Loading("one load", [hull, Weight("load", 1000, (50, 0, 5))]))
        >>> round(found.max_moment / 9.80665), found.max_moment_x
        (-12500, 50.0)
    """
    loading = ship.loading(loading)
    if where not in (None, "sea", "harbour"):
        raise MetacentreError(f'There are no limits for "{where}". Give sea or harbour.')
    damage = None if case is None and flood is None else case_of(ship, case, flood)
    pose, weights = _floated(ship, loading, damage, wave), fixed_weights(ship, loading)
    fixed, intact_hull = fixed_loads(weights), buoyancy_of(ship) if damage else None
    if intact_hull and wave:
        intact_hull = on_wave(ship, intact_hull, wave)
    girder = Girder(ship, pose, fixed, intact_hull)
    limits = limits_of(tuple(ship.strength_limits), where or loading.where)
    stations = _stations(girder, limits, at)
    peaks = peaks_of(girder, limits, stations)
    _check_closed(peaks.loads, pose.body.mass)
    warn_of_spreading(ship, weights, fixed)
    for kind, (x, share) in peaks.shares.items():
        if share > 1 and limits.is_nothing_at(kind, x):
            warn("strength.load-where-limit-is-zero", load=KINDS[kind].lower(), x=x)

    shear_kind, moment_kind = peaks.greater(*SHEAR), peaks.greater(*MOMENT)
    shear, moment = peaks.sizes[shear_kind], peaks.sizes[moment_kind]
    mattering = [(kind, x) for kind, (x, share) in peaks.shares.items() if share > _MATTERS]
    omissions = [notice("ship.placeholder")] if ship.provenance.is_placeholder else []
    omissions += limits.omissions([(shear_kind, shear.x), (moment_kind, moment.x), *mattering])
    omissions += weight_omissions(weights, fixed, pose.body.mass)
    omissions += input_doubts(ship, loading)
    omissions += crane_omissions(ship, weights, limits, peaks)
    omissions += strength_figure_omissions(ship, loading)
    if wave and limits.kinds:
        omissions.append(notice("strength.on-a-wave"))
    if damage and limits.kinds:
        omissions.append(notice("strength.after-damage"))
    sea = pose.waterplane
    aft, fore = draught_at(sea, ship.aft_perpendicular), draught_at(sea, ship.fore_perpendicular)
    result = Strength(
        displacement=pose.body.mass,
        heel=pose.heel,
        trim=None if aft is None or fore is None else aft - fore,
        draught=draught_at(sea, midships(ship)),
        max_shear=(-1) ** shear_kind * shear.value + 0.0,
        max_shear_x=shear.x,
        max_moment=(-1) ** moment_kind * moment.value + 0.0,
        max_moment_x=moment.x,
        closing_shear=float(peaks.loads.shear[-1]),
        closing_moment=float(peaks.loads.moment[-1]),
        limits=limits.where if limits.kinds else None,
        shear_percent=peaks.percent(*SHEAR),
        moment_percent=peaks.percent(*MOMENT),
        points=_points(peaks.loads, stations, limits),
        criteria=tuple(_criterion(kind, share) for kind, share in peaks.shares.items()),
        omissions=tuple(dict.fromkeys(omissions)),
        _ship=ship,
        _girder=girder,
        _limits=limits,
        _is_in_waves=wave is not None,
    )
    return about(result, ship, loading=loading.name, wave=asdict(wave) if wave else None)


def _floated(ship: Ship, loading: Loading, damage: DamageCase | None, wave: Wave | None) -> Pose:
    """Float her at the heel that `float` or `damage` gives, trimmed by her liquids as they lie."""
    opened: list[str] = []
    if damage is None:
        rest = Solver(body_of(ship, loading, wave=wave)).settled()
    else:
        state = solve_damage(DamageScenario(ship, loading, damage))
        if state.final.loss:
            raise state.final.loss
        assert state.final.rest is not None
        warn_of_damage(state)
        rest, opened = state.final.rest, list(state.final.opened)
        if wave:
            held = {water.name: water.volume for water in rest.body.liquids if water.is_floodwater}
            open_to_sea = [name for name in opened if name not in held]
            rest = Solver(body_of(ship, loading, open_to_sea, held, wave=wave)).settled()
    solver = Solver(rest.body.without_rules())
    pose = solver.balanced_at(rest.heel, rest)
    if pose is None:
        raise solver.upended()
    if is_deck_wet(ship, pose.waterplane):
        warn("afloat.deck-wet")
    if wet := [leak.name for leak in leaks(ship, opened) if clearance(leak, pose.waterplane) < 0]:
        warn("strength.openings-under-water", openings=wet)
    return pose


def _check_closed(loads: Loads, mass: float) -> None:
    """Refuse curves of shear and moment that do not come back to zero at the bow."""
    force = _CLOSED * GRAVITY * mass
    shear, moment = loads.shear[-1], loads.moment[-1]
    if not (abs(shear) <= force and abs(moment) <= force * (loads.x[-1] - loads.x[0])):
        raise MetacentreError(
            f"The curves do not close at the bow: {shear:.4g} kN and {moment:.4g} kN·m are left. "
            "Check that no mesh passes through itself."
        )


def _stations(girder: Girder, limits: Limits, at: Iterable[float] | None) -> Floats:
    """Return the x to tabulate: those given, or else even ones and those of the limits."""
    if at is None:
        aft, fore = girder.span
        inside = [x for x in limits.places if aft < x < fore]
        return np.unique([*np.linspace(aft, fore, _STATIONS), *inside])
    xs = np.sort(np.array([*at], dtype=float))
    if not (0 < len(xs) <= _MOST_STATIONS and np.isfinite(xs).all()):
        raise MetacentreError(f"Give from 1 to {_MOST_STATIONS:,} finite values of x, in metres.")
    return xs


def _points(tried: Loads, stations: Floats, limits: Limits) -> tuple[StrengthPoint, ...]:
    """Return the table's rows for the stations, which are among the x that were tried."""
    loads = Loads(*np.array(tried)[:, np.searchsorted(tried.x, stations)])
    figures = loads.x, loads.weight, loads.buoyancy, loads.shear, loads.moment
    columns = [column.tolist() for column in figures]
    for (positive, negative), values in ((SHEAR, loads.shear), (MOMENT, loads.moment)):
        limit = np.where(values >= 0, limits.at(positive, loads.x), limits.at(negative, loads.x))
        percents = (100 * np.abs(values) / limit).tolist()
        columns.append([None if math.isnan(percent) else percent for percent in percents])
    return tuple(map(StrengthPoint, *columns))


def _criterion(kind: int, share: Peak) -> Criterion:
    """Judge one kind of load by the greatest share of its limit that it uses."""
    place = f"at x = {share.x:.2f} m" if share.value > _CLOSED else ""
    return criterion(KINDS[kind], place, "%", 100 * share.value, at_most=100.0)
