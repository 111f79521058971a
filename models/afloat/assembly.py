"""From a ship, a loading and its floodwater, to the body that floats."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from ...geometry import MetacentreError, Solid
from ...geometry.arrays import vector
from ...geometry.region import Region
from ...solver.axes import AXES
from ...solver.body import Body, Liquid
from ...solver.solver import Solver
from ..loadings.loading import Loading, Weight
from ..ship import Ship
from .icing import IcedAreas, ice, iced_areas
from .tank_liquids import tank_liquids
from .waves import Wave, on_wave
from .windage import topsides


def body_of(
    ship: Ship,
    loading: Loading,
    flooded: Collection[str] = (),
    water: Mapping[str, float] | None = None,
    *,
    lost_buoyancy: bool = True,
    wave: Wave | None = None,
) -> Body:
    """Return the body that floats, with `flooded` rooms open to the sea.

    `water` gives sealed volumes of floodwater by room. A tank among either has lost its contents.
    """
    water = water or {}
    lost = [part for name in flooded for part in ship.compartment(name).space.parts]
    emptied = {*flooded, *water}
    liquids = [liquid for liquid in tank_liquids(ship, loading) if liquid.name not in emptied]
    liquids += [floodwater(ship, name, volume) for name, volume in water.items() if volume > 0]
    buoyant = buoyancy_of(ship, lost)
    if wave:
        buoyant = on_wave(ship, buoyant, wave)
    return loaded_body(ship, loading, buoyant, liquids, lost_buoyancy)


def solver_about(
    body: Body, axis: str = "x", azimuth: float = 0.0, fixed_trim: bool = False
) -> Solver:
    """Return a solver that heels the body about this axis, turned `azimuth` degrees to port."""
    if axis not in AXES or not math.isfinite(azimuth):
        raise MetacentreError(
            f'The axis is "{axis}", at an azimuth of {azimuth:g}°. Give x, y or z, and a finite '
            "angle."
        )
    if axis != "z" and not azimuth:
        return Solver(body, fixed_trim, AXES[axis])
    upright = Solver(body).upright_or_level()
    return Solver(body, fixed_trim, AXES[axis].referred_to(upright.frame, azimuth))


def buoyancy_of(ship: Ship, lost: Iterable[tuple[Solid, float]] = ()) -> Region:
    """Return the hull with its shell, less each `lost` solid times its permeability."""
    return _buoyancy_less(ship, tuple(lost))


@lru_cache(maxsize=8)  # each stage of a damage, and each KG of a search, asks again
def _buoyancy_less(ship: Ship, lost: tuple[tuple[Solid, float], ...]) -> Region:
    return Region([(ship.hull, ship.shell_factor), *((solid, -share) for solid, share in lost)])


@lru_cache(maxsize=16)
def fixed_weights(ship: Ship, loading: Loading) -> tuple[Weight, ...]:
    """Return the loading's solid weights, and its ice."""
    areas = areas_to_ice(ship, loading) if loading.icing else None
    if areas is None:
        return tuple(loading.weights)
    aft, fore = topsides(ship).bounds[:, 0].tolist()
    return (*loading.weights, *ice(areas, loading.icing, (aft, fore)))


def areas_to_ice(ship: Ship, loading: Loading) -> IcedAreas | None:
    """Return the areas above the waterline at which the ship floats without ice."""
    solver = Solver(body_of(ship, replace(loading, icing=0.0)))
    return iced_areas(ship, solver.upright_or_level().waterplane, loading.windage)


def floodwater(ship: Ship, name: str, volume: float) -> Liquid:
    """Return this volume of sea water in the named compartment."""
    return Liquid(name, ship.compartment(name).space, volume, ship.water_density, True)


def loaded_body(
    ship: Ship,
    loading: Loading,
    buoyant: Region,
    liquids: Sequence[Liquid],
    lost_buoyancy: bool = True,
    density: float | None = None,
) -> Body:
    """Return the loading's fixed weights and these liquids, in water of the given `density`."""
    mass = x = y = z = rule_moment = 0.0
    for weight in fixed_weights(ship, loading) if loading.icing else loading.weights:
        lcg, tcg, vcg = weight.cog
        x, y, z = x + weight.mass * lcg, y + weight.mass * tcg, z + weight.mass * vcg
        mass, rule_moment = mass + weight.mass, rule_moment + weight.fsm
    density = density or ship.water_density
    return Body(buoyant, density, mass, vector((x, y, z)), liquids, lost_buoyancy, rule_moment)
