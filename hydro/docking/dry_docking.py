"""Dry docking and grounding: a ship that takes the blocks, or the ground, as the water falls.

A ship "sews" at the instant when its keel comes to lie along all of the blocks.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Annotated, Literal

import numpy as np

from ...files.errors import warn
from ...files.notices import notice
from ...files.phrases import place
from ...geometry.arrays import Vector, VectorLike
from ...geometry.mesh import size_of
from ...models import Docking, Loading, Ship, ShipError
from ...models.afloat.assembly import body_of
from ...models.afloat.waterline import draught_at, midships
from ...models.errors import checked_point
from ...models.ship import input_doubts
from ...solver.body import Body
from ...solver.solver import Solver
from ...solver.supported import SupportedPose, held_at_point, pivoted, swivelled
from ..launching.hazards import JudgedOnHazards
from ..launching.position import Position, position_fields
from ..quantities import Quantity
from ..results import about, calculation
from ..rules.verdict import Criterion, criterion
from .blocks import bearing_of

Phase = Literal["one point", "on the blocks"]
_STEPS = 40
_WITHIN = 1e-7  # metres of fall
_NEVER_SEWS = (
    "The ship never sews: its weight lies beyond the first block. Check `block_aft` and "
    "`block_fore`."
)


@dataclass(frozen=True, kw_only=True)
class DockStep(Position):
    """The ship after one fall of the water."""

    fall: Annotated[float, Quantity("Fall", "m")]
    phase: Annotated[Phase, Quantity("Phase")]
    draught_aft: Annotated[float | None, Quantity("Draught aft", "m")]
    draught_fwd: Annotated[float | None, Quantity("Draught fwd", "m")]
    buoyancy: Annotated[float, Quantity("Buoyancy", "t", 1)]
    reaction: Annotated[float, Quantity("Reaction", "t", 1)]
    gm: Annotated[float | None, Quantity("GM", "m")]
    """With the reaction as a weight taken off where it acts."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Dock(JudgedOnHazards):
    """What `dock` returns: the reaction in tonnes, the GM left in metres, and the `hazards`.

    Falls count from when the ship first touches. Draughts are amidships.
    """

    contact: Annotated[Vector, Quantity("Touches first at", "m", 2)]
    gm_afloat: Annotated[float | None, Quantity("GM afloat", "m")]
    sewing_fall: Annotated[float | None, Quantity("Sews after a fall of", "m")] = None
    sewing_draught: Annotated[float | None, Quantity("Draught then", "m")] = None
    reaction: Annotated[float, Quantity("Greatest load at that point", "t", 1)]
    gm: Annotated[float | None, Quantity("GM under that load", "m")]
    critical_fall: Annotated[float | None, Quantity("GM vanishes after a fall of", "m")]
    critical_draught: Annotated[float | None, Quantity("Draught then", "m")]
    passed: bool
    hazards: tuple[Criterion, ...]
    history: tuple[DockStep, ...]


@calculation
def dock(
    ship: Ship,
    loading: Loading | str | None = None,
    plan: Docking | None = None,
    *,
    aground: VectorLike | None = None,
    fall: float | None = None,
) -> Dock:
    """Lower the water round a ship that rests on keel blocks, or is aground at one point.

    Args:
        ship: As from `load_ship`.
        loading: A `Loading`, or the name of one. By default, the plan's.
        plan: The blocks and the limits. By default, the ship file's.
        aground: A point (x, y, z) of the hull, in metres, to rest on instead of the blocks.
        fall: How far the water falls after the ship touches, in metres.

    Returns:
        A `Dock`, with the reaction, the GM that is left and each step of the fall.
    """
    plan = plan or ship.docking or Docking()
    if fall is not None and not 0 < fall < 1e4:
        raise ShipError("The fall of the water must be a number of metres above zero.")
    loading = ship.loading(loading or (plan.loading if aground is None else None))
    solver = Solver(body_of(ship, loading))
    if aground is None:
        result = _on_blocks(ship, solver, plan, fall)
    else:
        result = _aground(ship, solver, checked_point(aground, "The point aground"), fall)
    omissions = (*result.omissions, *input_doubts(ship, loading))
    return about(replace(result, omissions=omissions), ship, loading)


def _on_blocks(ship: Ship, solver: Solver, plan: Docking, fall: float | None) -> Dock:
    """Turn the upright ship about the first block until it sews, and then rest it on them all."""
    heel, afloat = abs(solver.settled().heel), solver.upright
    if afloat is None:
        raise solver.upended()
    omissions = [notice("docking.no-block-limit")] if plan.max_block_load is None else []
    if heel > 0.5:
        warn("docking.heels-afloat", heel=heel)
        omissions.append(notice("docking.list-not-judged"))
    body, bearing = solver.body, bearing_of(ship, plan, afloat.gravity[0])
    sewn_trim = math.degrees(math.atan(plan.block_slope) - math.atan(bearing.rake))
    block, sign = (bearing.fore, -1.0) if afloat.trim < sewn_trim else (bearing.aft, 1.0)
    start = held_at_point(body, block, -float(afloat.waterplane.height(block)), afloat.trim)
    if start.depth <= 0:
        raise ShipError("The keel is dry at the first block. Check the loading and the blocks.")

    def sewn_at(depth: float) -> SupportedPose:
        return held_at_point(body, block, depth, sewn_trim, near=start).on_line(plan.block_slope)

    def state_at(depth: float) -> SupportedPose:
        return sewn_at(depth) if depth <= sewing_depth else _turned_on_block(body, start, depth)

    # The ship has sewn once its keel, laid on the blocks, would no longer rise from the far one.
    sewing_depth = _least_depth(lambda depth: sign * sewn_at(depth).moment(0) > 0, start.depth, 0.0)
    if sewing_depth <= 2 * _WITHIN:
        raise ShipError(_NEVER_SEWS)
    turning = [start]
    if sewing_depth < start.depth - 1e-6:
        for depth in _depths(start.depth, sewing_depth, _STEPS // 2):
            turning.append(_turned_on_block(body, turning[-1], depth))
    last_depth = 1e-3 * sewing_depth
    if fall is not None:
        last_depth = min(max(start.depth - fall, last_depth), sewing_depth)
    resting = [sewn_at(depth) for depth in _depths(sewing_depth, last_depth, _STEPS)]
    critical = _where_gm_vanishes(turning + resting, state_at)
    if critical:
        resting = [state for state in resting if state.depth > 0.8 * critical.depth]
    sewn, least_gm = turning[-1], min(-math.inf if at.gm is None else at.gm for at in turning)
    hazards = [criterion("GM until it sews", "min_gm", "m", least_gm, at_least=plan.min_gm)]
    if limit := plan.max_block_load:
        hazards += [criterion("First block", "max_block_load", "t", sewn.reaction, at_most=limit)]
    history = [_step(ship, start, state, "one point") for state in turning]
    history += [_step(ship, start, state, "on the blocks") for state in resting]
    return replace(
        _result(ship, start, sewn, critical, hazards, history),
        sewing_fall=start.depth - sewn.depth,
        sewing_draught=draught_at(sewn.waterplane, midships(ship)),
        omissions=tuple(omissions),
    )


def _aground(ship: Ship, solver: Solver, point: Vector, fall: float | None) -> Dock:
    """Rest the ship on one point, free to heel and trim, until it falls over."""
    afloat, body = solver.settled(), solver.body
    first_depth = -float(afloat.waterplane.height(point))
    low, high = ship.hull.bounds + np.array([[-0.02], [0.02]]) * size_of(ship.hull)
    if first_depth <= 0 or (point < low).any() or (point > high).any():
        raise ShipError(
            f"The point aground, {place(point)}, is not on the hull under water. Move it."
        )
    start = held_at_point(body, point, first_depth, afloat.trim, afloat.heel)
    states, critical = [swivelled(body, start, first_depth) or start], None

    def stands_at(depth: float) -> bool:
        return swivelled(body, states[-1], depth) is not None

    last_depth = first_depth - min(fall or first_depth, 0.999 * first_depth)
    for depth in _depths(first_depth, last_depth, _STEPS):
        state = swivelled(body, states[-1], depth)
        if state is None:
            critical_depth = _least_depth(stands_at, states[-1].depth, depth)
            critical = swivelled(body, states[-1], critical_depth) or states[-1]
            states.append(critical)
            break
        states.append(state)
    hazards, omissions = [], (notice("docking.no-fall"),)
    if fall:
        safe_fall = first_depth - critical.depth if critical else math.inf
        hazards = [criterion("Falls over after a fall of", "--fall", "m", safe_fall, at_least=fall)]
        omissions = ()
    history = [_step(ship, start, state, "one point") for state in states]
    grounding = _result(ship, states[0], states[-1], critical, hazards, history)
    return replace(grounding, omissions=omissions)


def _depths(deep: float, shallow: float, steps: int) -> list[float]:
    """Return the depth after each of so many even steps."""
    return np.linspace(deep, shallow, steps + 1)[1:].tolist()


def _turned_on_block(body: Body, near: SupportedPose, depth: float) -> SupportedPose:
    """Return the ship on the first block alone, free to trim, with that block at this depth."""
    state = pivoted(body, near, depth)
    if state is None:
        raise ShipError(_NEVER_SEWS)
    return state


def _least_depth(holds_at: Callable[[float], bool], deep: float, shallow: float) -> float:
    """Return the least depth at which something still holds, by bisection."""
    while deep - shallow > _WITHIN:
        middle = (deep + shallow) / 2
        deep, shallow = (middle, shallow) if holds_at(middle) else (deep, middle)
    return deep


def _where_gm_vanishes(
    states: list[SupportedPose], state_at: Callable[[float], SupportedPose]
) -> SupportedPose | None:
    """Return the state, among or between these, in which the ship first loses its GM."""
    for before, state in pairwise([states[0], *states]):
        if state.stiffness.heel <= 0:
            bracket = before.depth, state.depth
            return state_at(_least_depth(lambda at: state_at(at).stiffness.heel > 0, *bracket))
    return None


def _step(ship: Ship, start: SupportedPose, state: SupportedPose, phase: Phase) -> DockStep:
    """Return the row of the history for a state. Its fall counts from `start`."""
    return DockStep(
        **position_fields(state.heel, state.trim, state.point, (0.0, 0.0, -state.depth)),
        fall=start.depth - state.depth,
        phase=phase,
        draught_aft=draught_at(state.waterplane, ship.aft_perpendicular),
        draught_fwd=draught_at(state.waterplane, ship.fore_perpendicular),
        buoyancy=state.buoyancy,
        reaction=max(state.reaction, 0.0),
        gm=state.gm,
    )


def _result(
    ship: Ship,
    start: SupportedPose,
    most_loaded: SupportedPose,
    critical: SupportedPose | None,
    hazards: list[Criterion],
    history: list[DockStep],
) -> Dock:
    """Gather the figures that a docking and a grounding share."""
    return Dock(
        contact=start.point,
        gm_afloat=start.gm,
        reaction=max(most_loaded.reaction, 0.0),
        gm=most_loaded.gm,
        critical_fall=start.depth - critical.depth if critical else None,
        critical_draught=draught_at(critical.waterplane, midships(ship)) if critical else None,
        passed=all(hazard.passed for hazard in hazards),
        hazards=tuple(hazards),
        history=tuple(history),
    )
