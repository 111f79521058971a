"""From a ship, a loading and its floodwater, to the body that floats."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ...geometry import MetacentreError, Solid
from ...geometry.arrays import vector
from ...geometry.region import Region
from ...models import Loading, Ship, Tank, Weight
from ...models.loadings.loading import NOMINALLY_FULL
from ...models.ship import is_ballast
from ..weather.icing import ice
from .axes import AXES, X_AXIS
from .body import RULE_HEEL, Body, Liquid, NominallyFull
from .solver import Solver
from .waves import Wave, on_wave

_UPRIGHT = X_AXIS.frame(0.0, 0.0)


def body_of(
    ship: Ship,
    loading: Loading,
    flooded: Collection[str] = (),
    water: Mapping[str, float] | None = None,
    *,
    lost_buoyancy: bool = True,
    wave: Wave | None = None,
) -> Body:
    """`flooded` rooms lie open to the sea, and `water` gives sealed volumes of it, by room.

    A tank among either has lost its contents.
    """
    water = water or {}
    lost = [part for name in flooded for part in ship.compartment(name).space.parts]
    liquids = [q for q in tank_liquids(ship, loading) if q.name not in {*flooded, *water}]
    liquids += [floodwater(ship, name, volume) for name, volume in water.items() if volume > 0]
    buoyant = buoyancy_of(ship, lost)
    return loaded_body(
        ship, loading, on_wave(ship, buoyant, wave) if wave else buoyant, liquids, lost_buoyancy
    )


def solver_about(
    body: Body, axis: str = "x", azimuth: float = 0.0, fixed_trim: bool = False
) -> Solver:
    if axis not in AXES or not math.isfinite(azimuth):
        raise MetacentreError(
            f'The axis is "{axis}", at an azimuth of {azimuth:g}°. Give x, y or z, and a finite '
            "angle."
        )
    if axis != "z" and not azimuth:
        return Solver(body, fixed_trim, AXES[axis])
    plain = Solver(body)
    return Solver(
        body, fixed_trim, AXES[axis].referred_to((plain.upright or plain.level()).frame, azimuth)
    )


def buoyancy_of(ship: Ship, lost: Iterable[tuple[Solid, float]] = ()) -> Region:
    return Region([(ship.hull, 1.0), *((solid, -share) for solid, share in lost)])


def tank_liquids(ship: Ship, loading: Loading) -> list[Liquid]:
    # A tank that is marked to shift does so with its real surface, as long as it has one.
    cargo = {
        tank.compartment
        for tank in loading.tanks
        if ship.particulars.tanker or (tank.free_surface and tank.fill == 1)
    }
    liquids = liquids_in(ship, loading.tanks)
    return [_as_cargo(ship, one) if one.name in cargo else one for one in liquids]


def _as_cargo(ship: Ship, liquid: Liquid) -> Liquid:
    """A cargo tank shifts even at 98 % or more. Only pressed-up ballast does not."""
    space, volume = liquid.space, liquid.volume
    shifting = NOMINALLY_FULL * space.volume
    is_pressed_up = volume >= space.volume and is_ballast(ship, liquid.density)
    if volume < shifting * (1 - 1e-12) or is_pressed_up:
        return liquid
    whole, below = (np.array(space.filled(v, _UPRIGHT).centroid) for v in (volume, shifting))
    heeled = (X_AXIS.frame(heel, 0.0) for heel in (-RULE_HEEL, RULE_HEEL))
    inertia = max(space.filled(shifting, frame).moments[1] for frame in heeled)
    full = NominallyFull(shifting, vector(volume * whole - shifting * below), inertia)
    return liquid._replace(frozen=None, nominally_full=full)


def liquids_in(ship: Ship, tanks: Iterable[Tank]) -> list[Liquid]:
    liquids = []
    for tank in tanks:
        space, frozen = ship.compartment(tank.compartment).space, None
        if (volume := tank.fill * space.volume) > 0:
            if not tank.shifts:
                frozen = space.filled(volume, _UPRIGHT)._replace(area=0.0, moments=(0.0, 0.0, 0.0))
            density = tank.density or ship.water_density
            liquids.append(Liquid(tank.compartment, space, volume, density, frozen=frozen))
    return liquids


@lru_cache(maxsize=16)
def fixed_weights(ship: Ship, loading: Loading) -> tuple[Weight, ...]:
    """The loading's own, and its ice."""
    if not loading.icing:
        return tuple(loading.weights)
    solver = Solver(body_of(ship, replace(loading, icing=0.0)))
    sea = (solver.upright or solver.level()).waterplane
    return (*loading.weights, *ice(ship, sea, loading.icing, loading.windage))


def floodwater(ship: Ship, name: str, volume: float) -> Liquid:
    return Liquid(name, ship.compartment(name).space, volume, ship.water_density, True)


def loaded_body(
    ship: Ship,
    loading: Loading,
    buoyant: Region,
    liquids: list[Liquid],
    lost_buoyancy: bool = True,
    density: float | None = None,
) -> Body:
    weights = fixed_weights(ship, loading) if loading.icing else loading.weights
    masses = np.array([weight.mass for weight in weights], dtype=float)
    moment = vector(masses @ np.array([weight.cog for weight in weights]))
    return Body(
        buoyant, density or ship.water_density, float(masses.sum()), moment, liquids, lost_buoyancy
    )
