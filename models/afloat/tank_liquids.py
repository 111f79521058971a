"""The liquids in a loading's tanks, each with the free surface that the rules count."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from ...geometry.arrays import vector
from ...geometry.region import Region
from ...solver.axes import X_AXIS
from ...solver.body import RULE_HEEL, Liquid, NominallyFull
from ..loadings.loading import NOMINALLY_FULL, Bulk, Loading, Tank
from ..ship import Ship
from .bulk import volume_of
from .liquids import density_in, is_cargo, rule_moments

_UPRIGHT = X_AXIS.frame(0.0, 0.0)
_A_DROP = 1e-9  # of the capacity: it gives an empty tank's liquid a place


def tank_liquids(ship: Ship, loading: Loading) -> tuple[Liquid, ...]:
    """Return the loading's liquids, and its bulk cargoes as liquids that never shift.

    A tank's own `fsm` comes first, then the kind of its liquid, and then its real surface.
    """
    return _liquids_of(ship, tuple(loading.tanks), tuple(loading.bulk))


@lru_cache(maxsize=16)  # a survey asks for each case and stage, and a search for each KG
def _liquids_of(ship: Ship, tanks: tuple[Tank, ...], bulk: tuple[Bulk, ...]) -> tuple[Liquid, ...]:
    moments = rule_moments(ship, tanks)
    liquids = []
    for tank in tanks:
        if tank.compartment in moments:
            frozen = _frozen(_liquid_in(ship, tank))
            liquids.append(frozen._replace(rule_moment=moments[tank.compartment]))
        elif is_cargo(ship, tank):
            liquids += map(_as_cargo, liquids_in(ship, [tank]))
        else:
            liquids += liquids_in(ship, [tank])
    return (*liquids, *(_bulk_in(ship, cargo) for cargo in bulk if cargo.mass))


def free_surface_moments(ship: Ship, loading: Loading) -> dict[str, float]:
    """Return the free-surface moment that each filled tank counts for upright, in t·m."""
    moments = {}
    for liquid in tank_liquids(ship, loading):
        if liquid.frozen:
            inertia = 0.0
        elif liquid.nominally_full:
            inertia = liquid.nominally_full.inertia
        else:
            inertia = liquid.space.filled(liquid.volume, _UPRIGHT).moments[1]
        moments[liquid.name] = liquid.rule_moment + liquid.density * inertia
    return moments


def liquids_in(ship: Ship, tanks: Iterable[Tank]) -> list[Liquid]:
    """Return the tanks' liquids as they really are, but with no surface if nominally full."""
    pairs = ((tank, _liquid_in(ship, tank)) for tank in tanks)
    return [liquid if tank.shifts else _frozen(liquid) for tank, liquid in pairs if liquid.volume]


def rule_moment_only(liquid: Liquid) -> Liquid:
    """Return a massless liquid with the moment that the rules count beyond this one's real one."""
    inertia = liquid.space.filled(liquid.volume, _UPRIGHT).moments[1] if liquid.volume else 0.0
    excess = max(liquid.rule_moment - liquid.density * inertia, 0.0)
    massless = Liquid(f"{liquid.name}\0rules", liquid.space, 0.0, liquid.density, is_internal=True)
    return _frozen(massless)._replace(rule_moment=excess)


def _liquid_in(ship: Ship, tank: Tank) -> Liquid:
    space = ship.compartment(tank.compartment).tank_space
    return Liquid(tank.compartment, space, tank.fill * space.volume, density_in(ship, tank))


def _bulk_in(ship: Ship, cargo: Bulk) -> Liquid:
    hold, volume = cargo.compartment, volume_of(ship, cargo)
    space = ship.compartment(hold).hold_space
    return _frozen(Liquid(f"{hold}\0bulk", space, volume, cargo.mass / volume, hold=hold))


def _frozen(liquid: Liquid) -> Liquid:
    """Return the liquid held where it lies upright, with no free surface."""
    level = liquid.space.filled(liquid.volume or _A_DROP * liquid.space.volume, _UPRIGHT)
    return liquid._replace(frozen=level._replace(area=0.0, moments=(0.0, 0.0, 0.0)))


def _as_cargo(liquid: Liquid) -> Liquid:
    """Return a cargo that still shifts if its tank is 98 % full or more (IS Code B 3.1.2)."""
    if liquid.volume < NOMINALLY_FULL * liquid.space.volume * (1 - 1e-12):
        return liquid
    return liquid._replace(frozen=None, nominally_full=nominally_full(liquid.space, liquid.volume))


@lru_cache(maxsize=64)  # loading to the marks asks at each step
def nominally_full(space: Region, volume: float) -> NominallyFull:
    """Split this volume into the 98 % of the tank that shifts, and the rest that stays on top."""
    shifting = NOMINALLY_FULL * space.volume
    whole_moment = volume * np.array(space.filled(volume, _UPRIGHT).centroid)
    shifting_moment = shifting * np.array(space.filled(shifting, _UPRIGHT).centroid)
    heeled = (X_AXIS.frame(heel, 0.0) for heel in (-RULE_HEEL, RULE_HEEL))
    inertia = max(space.filled(shifting, frame).moments[1] for frame in heeled)
    return NominallyFull(shifting, vector(whole_moment - shifting_moment), inertia)
