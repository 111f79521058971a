"""The conditions that a limiting KG must hold for, taken from the ship's own loadings."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from ...geometry.arrays import Floats, Vector
from ...models import Loading, Ship, Tank, Weight, Windage
from ...models.afloat.assembly import body_of
from ...models.afloat.liquids import mass_in
from ...models.afloat.waterline import sea_at
from ...solver.solver import Solver
from ..stability.hook_load import hook_loads
from ..stability.upright import UprightCondition
from .dips import spaced_between

# Shares of a draught: a loading floats at it within the first, and near it within the second.
_AT, _NEAR = 0.0025, 0.1
_LEAST_SOLID = 0.01  # of the displacement
_TRIM_STEP = 0.005  # of the length, as between the trims of a subdivision index


@dataclass(frozen=True)
class Service:
    """A condition of service: all that a verdict at one draught depends on, but for KG."""

    name: str = field(compare=False)
    trim: float
    tanks: tuple[Tank, ...] = ()
    windage: tuple[Windage, ...] = ()
    inputs: Mapping[str, float] = field(default_factory=dict, hash=False)
    offset: float = 0.0  # of G from B, to port
    hanging: tuple[Weight, ...] = ()

    def loading(self, ship: Ship, draught: float, kg: float) -> Loading:
        """Make the loading that floats at this draught and trim, with this corrected KG."""
        loading, buoyancy, slope, gravity, correction, scale = _without_kg(self, ship, draught)
        (x, y, z), height = buoyancy, kg - correction
        wanted = np.array([x + slope * (height - z), y + self.offset, height])
        solid = replace(loading.weights[0], cog=(wanted - gravity) * scale)
        return replace(loading, name=self.name, weights=[solid, *self.hanging])

    def liquid_mass(self, ship: Ship) -> float:
        return sum(mass_in(ship, tank) for tank in self.tanks)

    def can_float_at(self, ship: Ship, draught: float) -> bool:
        """Tell whether its liquids leave some of the displacement for the ship herself."""
        volume = ship.hull.clip(sea_at(ship, draught, self.trim)).volume
        return self.liquid_mass(ship) < (1 - _LEAST_SOLID) * volume * ship.displacement_density

    def in_place_of(self, other: "Service") -> "Service":
        """Return this one's windage, inputs and hook loads, with another's trim, tanks and list."""
        return replace(other, windage=self.windage, inputs=self.inputs, hanging=self.hanging)


class _Floated(NamedTuple):
    """A condition of service held at a draught, with the ship's solid weight at the origin."""

    loading: Loading
    buoyancy: Floats
    slope: float  # of the vertical: its x for each metre of z
    gravity: Vector
    correction: float  # for free surfaces
    scale: float  # how far the solid weight must move for G to move a metre


@lru_cache(maxsize=64)  # a search asks for each KG
def _without_kg(service: Service, ship: Ship, draught: float) -> _Floated:
    sea = sea_at(ship, draught, service.trim)
    immersed = ship.hull.clip(sea)
    mass = immersed.volume * ship.displacement_density
    carried = service.liquid_mass(ship) + sum(load.mass for load in service.hanging)
    solid = Weight("ship", mass - carried, (0.0, 0.0, 0.0))
    weights, normal = [solid, *service.hanging], sea.normal
    loading = Loading("", weights, service.tanks, windage=service.windage, inputs=service.inputs)
    solver = Solver(body_of(ship, loading))
    pose = solver.held(0.0, float(np.degrees(np.arcsin(normal[0]))))
    correction, slope = solver.body.correction(pose), normal[0] / normal[2]
    return _Floated(loading, immersed.centroid, slope, pose.gravity, correction, mass / solid.mass)


def services(
    ship: Ship,
    loadings: Sequence[UprightCondition],
    draught: float,
    trims: Sequence[float] | None,
    is_lifting: bool = False,
    telling_trim: float | None = None,
) -> tuple[list[Service], list[Service]]:
    """Return the conditions at one draught: those for the intact rules, and those for damage.

    Each filling of the tanks is taken across the whole range of trim, and at `telling_trim` if that
    lies within it. Without `trims`, the range spans an even keel and the trims of the loadings that
    float at this draught, or else of the nearest on either side, or trims between theirs.
    `is_lifting` keeps a crane's load apart.
    """
    depth = draught - ship.keel
    here = [upright for upright in loadings if abs(upright.draught - draught) <= _AT * depth]
    neighbours = here or _either_side(loadings, draught, _AT * depth)
    near = [upright for upright in neighbours if abs(upright.draught - draught) <= _NEAR * depth]
    service_trims = [upright.trim for upright in near] or _trims_between(neighbours, draught)
    stated = trims or [0.0, max([0.0, *service_trims]), min([0.0, *service_trims])]
    least, most = min(stated), max(stated)
    step = _TRIM_STEP * (ship.fore_perpendicular - ship.aft_perpendicular)
    every_trim = [*stated, *spaced_between(least, most, step)]
    if telling_trim is not None and least < telling_trim < most:
        every_trim.append(telling_trim)

    def with_their_tanks(some: Sequence[UprightCondition]) -> list[Service]:
        conditions = []
        for upright in some:
            own_trim = [upright.trim] if upright in near and not trims else []
            attitudes = list(product([*own_trim, *every_trim], [0.0]))
            if upright in here:
                attitudes = [*product(trims or own_trim, [upright.offset]), *attitudes]
            for trim, offset in dict.fromkeys(attitudes):
                service = _like(upright.loading, trim, upright.loading.tanks, offset, is_lifting)
                if service.can_float_at(ship, draught):
                    conditions.append(service)
        return conditions

    with_empty_tanks = [
        _like(upright.loading, trim, (), 0.0, is_lifting)
        for upright in loadings
        for trim in every_trim
    ] or [Service("", trim) for trim in every_trim]
    intact = [*with_empty_tanks, *with_their_tanks(near)]
    if ship.particulars.tanker:
        # Her deadweight is in her tanks, so she never floats deep with them empty.
        damaged = with_their_tanks(near) or with_their_tanks(neighbours) or with_empty_tanks
        trims_tried = {service.trim for service in damaged}
        damaged += [service for service in with_empty_tanks if service.trim not in trims_tried]
    else:
        damaged = [*with_empty_tanks, *with_their_tanks(loadings)]
    return list(dict.fromkeys(intact)), list(dict.fromkeys(damaged))


def service_changes(ship: Ship, loadings: Sequence[UprightCondition]) -> list[float]:
    """Return the draughts at which `services` takes a loading in or out, so the limit may step."""
    shares = (-_NEAR, -_AT, _AT, _NEAR)
    return [ship.keel + (at.draught - ship.keel) / (1 + by) for at in loadings for by in shares]


def _like(
    loading: Loading, trim: float, tanks: Sequence[Tank], offset: float, is_lifting: bool
) -> Service:
    """Make a condition with a loading's windage and inputs. One that has none has no name."""
    name = ""
    if tanks or loading.windage or loading.inputs or offset:
        name = f'{"tanks" if tanks else "inputs"} of "{loading.name}"'
    filled = tuple(tank for tank in tanks if tank.fill)
    hanging = tuple(hook_loads(loading)) if is_lifting else ()
    return Service(name, trim, filled, tuple(loading.windage), loading.inputs, offset, hanging)


def _trims_between(neighbours: Sequence[UprightCondition], draught: float) -> list[float]:
    """Interpolate the least and the most trim between the loadings, if both sides have some."""
    lighter = [upright for upright in neighbours if upright.draught < draught]
    deeper = [upright for upright in neighbours if upright.draught > draught]
    if not (lighter and deeper):
        return []
    trims = []
    for extreme in (min, max):
        light, deep = (extreme(side, key=lambda at: at.trim) for side in (lighter, deeper))
        trim = np.interp(draught, [light.draught, deep.draught], [light.trim, deep.trim])
        trims.append(round(float(trim), 2) + 0.0)
    return trims


def _either_side(
    loadings: Sequence[UprightCondition], draught: float, within: float
) -> list[UprightCondition]:
    """Return the loadings that float at the next lighter draught, and at the next deeper."""
    draughts = [upright.draught for upright in loadings]
    lighter = max((other for other in draughts if other < draught), default=-math.inf) - within
    deeper = min((other for other in draughts if other > draught), default=math.inf) + within
    return [upright for upright in loadings if lighter <= upright.draught <= deeper]
