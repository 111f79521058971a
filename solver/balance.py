"""The solver's inner loop, compiled: level the sea and every liquid, and trim until balanced."""

import math
from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload

from ..files.errors import MetacentreError
from ..geometry.arrays import Floats, Vector, dot
from ..geometry.kernel.compiled import compilable, compiled
from ..geometry.kernel.integrals import EXACT
from ..geometry.kernel.levelling import level_holding, vector_in
from ..geometry.plane import Frame
from .axes import Rates, X, Z, frame_about, rates_about, turned
from .descent import MOST_STEPS, NO_BALANCE, descend, is_settled, new_descent

# Near the answer one clip serves heave and trim at once. After this many tries, heave is solved
# exactly before each step in trim, which is slower but cannot fail.
QUICK_TRIES, QUICK_TOLERANCE = 5, 0.03
_LONGEST_TRIM_STEP, UPENDED = 2.5, 60.0  # degrees
_MOST_NEWTON_STEPS = 8

FILLING = np.dtype([("volume", np.float64), ("density", np.float64), ("is_lost", np.bool_)])
"""What each space holds. The sea comes first, and floodwater may count as buoyancy that is lost."""
# The columns of a row of levels, which are the fields of `Level`.
PIVOT, CENTROID, AREA, MOMENTS, IS_EXACT, RISE = 0, 3, 6, 7, 10, 11
CLIPS, MISSING, LEVEL_COLUMNS = 12, 13, 14  # and then how it was found


class Tables(NamedTuple):
    """A body, as compiled code takes it."""

    parts: Any
    spaces: Any
    fillings: Any
    mass: float  # less any buoyancy that is lost
    fixed_moment: Vector  # of all that does not shift
    levels: Floats  # a row for each space: where to start seeking its surface, and then where it is


class Stiffness(NamedTuple):
    """The second derivatives of the potential energy per unit weight, in metres."""

    trim: float  # GML
    heel: float  # GM with the trim held
    coupling: float


class Weighing(NamedTuple):
    """The body at one attitude, sunk to its displacement. Points are in hull axes."""

    gravity: Vector
    buoyancy: Vector
    trim_lever: float  # how far B lies forward of G
    gz: float
    energy: float  # how far G lies above B, in still water
    stiffness: Vector  # as in `Stiffness`
    solid_stiffness: Vector  # with the liquids frozen where they lie
    is_exact: bool


@compilable
def _level_space(body: Tables, index: int, frame: Frame, tolerance: float) -> Any:
    """Find one space's surface from where it last lay, and write it to its row of `levels`."""
    row = body.levels[index]
    volume, near = body.fillings[index]["volume"], vector_in(row[PIVOT:])
    space = body.spaces[index]
    level, clips, missing = level_holding(body.parts, space, volume, frame, near, tolerance)
    for axis in range(3):
        row[PIVOT + axis] = level.pivot[axis]
        row[CENTROID + axis] = level.centroid[axis]
        row[MOMENTS + axis] = level.moments[axis]
    row[AREA], row[IS_EXACT], row[RISE] = level.area, level.is_exact, level.rise
    row[CLIPS], row[MISSING] = row[CLIPS] + clips, missing
    return level


@compilable
def _plus(total: Vector, factor: float, addend: Vector) -> Vector:
    """Return total + factor · addend."""
    return (
        total[0] + factor * addend[0],
        total[1] + factor * addend[1],
        total[2] + factor * addend[2],
    )


@compilable
def _level_liquids(
    body: Tables, frame: Frame, tolerance: float
) -> tuple[Vector, Vector, Vector, bool]:
    """Level the liquids, and return three sums over the body's mass, and whether they are exact.

    They are the moment of the weights, which is G; that of the buoyancy that floodwater takes away;
    and the free surfaces' moments, each times its density.
    """
    zero, is_exact = (0.0, 0.0, 0.0), True
    gravity = _plus(zero, 1 / body.mass, body.fixed_moment)
    lost_moment = free_surfaces = zero
    for index in range(1, len(body.spaces)):
        filling, level = body.fillings[index], _level_space(body, index, frame, tolerance)
        share = filling["volume"] * filling["density"] / body.mass
        if filling["is_lost"]:
            lost_moment = _plus(lost_moment, share, level.centroid)
        else:
            gravity = _plus(gravity, share, level.centroid)
        free_surfaces = _plus(free_surfaces, filling["density"] / body.mass, level.moments)
        is_exact = is_exact and level.is_exact
    return gravity, lost_moment, free_surfaces, is_exact


@compilable
def weigh_tables(body: Tables, frame: Frame, tolerance: float) -> Weighing:
    """Sink the body to its displacement in this frame, and return its levers and stiffness."""
    displaced, sea = body.fillings[0], _level_space(body, 0, frame, tolerance)
    gravity, lost_moment, free_surfaces, is_exact = _level_liquids(body, frame, tolerance)
    gross_share = displaced["volume"] * displaced["density"] / body.mass
    buoyancy = _plus((-lost_moment[0], -lost_moment[1], -lost_moment[2]), gross_share, sea.centroid)
    g_to_b = _plus(buoyancy, -1.0, gravity)
    b_over_g = dot(frame.up, g_to_b)
    solid_stiffness = _plus(
        (b_over_g, b_over_g, 0.0), displaced["density"] / body.mass, sea.moments
    )
    return Weighing(
        gravity=gravity,
        buoyancy=buoyancy,
        trim_lever=dot(frame.along, g_to_b),
        gz=-dot(frame.across, g_to_b),
        energy=gross_share * sea.rise - b_over_g,
        stiffness=_plus(solid_stiffness, -1.0, free_surfaces),
        solid_stiffness=solid_stiffness,
        is_exact=is_exact and sea.is_exact,
    )


def _weigh(body: Any, heel: float, trim: float, frame: Frame, tolerance: float) -> Any:
    """Weigh a body whose water changes as it turns, which is given as a Python function."""
    return body(heel, trim, tolerance)


@overload(_weigh)
def _weigh_compiled(body: Any, heel: Any, trim: Any, frame: Any, tolerance: Any) -> Any:
    """Give compiled code its own `_weigh`, for a body that is given as `Tables`."""

    def weigh(body: Any, heel: Any, trim: Any, frame: Any, tolerance: Any) -> Any:
        return weigh_tables(body, frame, tolerance)

    return weigh


@compilable
def trim_sense(rates: Rates, gz: float) -> float:
    """Return 1, or -1 past a pole, where the second angle turns the body the other way."""
    return math.copysign(1.0, rates.trim_turn if rates.trim_turn else rates.trim_twist * gz)


@compilable
def trim_stiffness(rates: Rates, gz: float, gml: float) -> float:
    """Return the slope of the trimming lever, in metres per radian of the second angle."""
    return rates.trim_turn * gml + rates.trim_twist * gz


@compilable
def trim_per_heel(rates: Rates, gz: float, stiffness: Vector, tolerance: float) -> float:
    """Return the change of trim, per unit of heel, that keeps the fore-and-aft balance."""
    resistance = trim_stiffness(rates, gz, stiffness[0])
    if trim_sense(rates, gz) * resistance <= tolerance:
        return 0.0
    return -(rates.heel_turn * stiffness[2] + rates.heel_twist * gz) / resistance


@compilable
def generalised_gm(
    rates: Rates, trim_lever: float, stiffness: Vector, trim_rate: float, skew: float
) -> float:
    """Return GZ's slope per radian that the plane of rotation turns, as the trim follows."""
    trimming = (stiffness[2] + skew) * rates.trim_turn * trim_rate
    return stiffness[1] + (trimming + rates.heel_twist * trim_lever) / rates.heel_turn


@compilable
def trim_to_balance(
    body: Any, kind: int, turn: Floats, heel: float, trim: float, is_free: bool, tolerance: float
) -> tuple[float, Frame, Any]:
    """Return the trim, the frame and the weighing. The trim is NaN if the body goes end over end.

    A body that `is_free` trims downhill until the lever left is within the tolerance. Any other is
    held, and the tolerance is then that of its volumes.
    """
    descent = new_descent(tolerance, _LONGEST_TRIM_STEP, 1.0)
    datum_trim = trim if kind == Z else 0.0
    for attempt in range(MOST_STEPS):
        frame = turned(frame_about(kind, heel, trim), turn)
        volume_tolerance = QUICK_TOLERANCE if attempt < QUICK_TRIES else EXACT
        weighing = _weigh(body, heel, trim, frame, volume_tolerance if is_free else tolerance)
        if not is_free:
            return trim, frame, weighing
        if abs(trim - datum_trim) >= 90:
            return math.nan, frame, weighing
        rates = rates_about(kind, heel, trim)
        sense = trim_sense(rates, weighing.gz)
        lever = -sense * weighing.trim_lever
        stiffness = sense * trim_stiffness(rates, weighing.gz, weighing.stiffness[0])
        if not is_settled(lever, stiffness, tolerance):
            trim, descent = descend(descent, trim, lever, stiffness, weighing.is_exact)
        elif weighing.is_exact:
            return trim, frame, weighing
    raise MetacentreError(NO_BALANCE)


@compiled
def balance(
    parts: Any,
    spaces: Any,
    fillings: Any,
    mass: float,
    fixed_moment: Vector,
    levels: Floats,
    kind: int,
    turn: Floats,
    heel: float,
    trim: float,
    is_free: bool,
    tolerance: float,
) -> Any:
    """Run `trim_to_balance`, and add the axis's rates. Plain tuples pass faster than named ones."""
    body = Tables(parts, spaces, fillings, mass, fixed_moment, levels)
    levels[:, CLIPS] = 0
    trim, frame, weighing = trim_to_balance(body, kind, turn, heel, trim, is_free, tolerance)
    return trim, frame[:], rates_about(kind, heel, trim)[:], weighing[:]


@compiled
def balance_in_heel(
    parts: Any,
    spaces: Any,
    fillings: Any,
    mass: float,
    fixed_moment: Vector,
    levels: Floats,
    turn: Floats,
    heel: float,
    trim: float,
    slope: float,
    point: Vector,
    tolerance: float,
) -> Any:
    """Find a nearby heel, about the x axis, at which GZ is nil and has a slope of this sign.

    With a slope of 0, find the heel at which the sea reaches the point instead. It is Newton's
    method in both angles at once. The heel that it returns is NaN if that fails.
    """
    body = Tables(parts, spaces, fillings, mass, fixed_moment, levels)
    levels[:, CLIPS] = 0
    for attempt in range(_MOST_NEWTON_STEPS + 1):
        frame, rates = turned(frame_about(X, heel, trim), turn), rates_about(X, heel, trim)
        weighing = weigh_tables(body, frame, QUICK_TOLERANCE)
        gz, trim_lever, stiffness = weighing.gz, weighing.trim_lever, weighing.stiffness
        trim_rate = trim_per_heel(rates, gz, stiffness, tolerance)
        gm = generalised_gm(rates, trim_lever, stiffness, trim_rate, 0.0)
        trim_step = trim_lever / stiffness[0]
        miss, per_trim, per_heel = gz, stiffness[2], gm * rates.heel_turn
        if not slope:  # the sea turns about its pivot
            arm = _plus(point, -1.0, vector_in(levels[0, PIVOT:]))
            miss, per_trim = dot(frame.up, arm), dot(frame.along, arm)
            per_heel = rates.heel_turn * dot(frame.across, arm) + per_trim * trim_rate
        heel_step = -(miss + per_trim * trim_step) / per_heel
        trim_step += heel_step * trim_rate
        is_sound = stiffness[0] > tolerance and abs(trim) <= UPENDED
        is_sound = is_sound and (not slope or slope * gm > tolerance)
        is_near = math.degrees(max(abs(heel_step), abs(trim_step))) <= _LONGEST_TRIM_STEP
        if not (is_sound and is_near) or attempt == _MOST_NEWTON_STEPS:
            return math.nan, (trim, frame[:], rates[:], weighing[:])
        if max(abs(miss), abs(trim_lever)) <= tolerance and weighing.is_exact:
            return heel, (trim, frame[:], rates[:], weighing[:])
        heel, trim = heel + math.degrees(heel_step), trim + math.degrees(trim_step)
    raise MetacentreError(NO_BALANCE)


@compiled
def level_liquids(
    parts: Any,
    spaces: Any,
    fillings: Any,
    mass: float,
    fixed_moment: Vector,
    levels: Floats,
    along: Vector,
    across: Vector,
    up: Vector,
) -> Any:
    """Level the liquids alone in a given frame, and return the sums of `_level_liquids`."""
    body = Tables(parts, spaces, fillings, mass, fixed_moment, levels)
    return _level_liquids(body, Frame(along, across, up), EXACT)
