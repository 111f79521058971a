"""Loadings from their tables."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from ...files.errors import warn
from ...geometry import Plane
from ..arrangement.compartment import Compartment
from ..errors import ShipError, check_density
from ..loadings.loading import Loading, Tank, Weight, Windage
from ..loadings.weight_list import read_weights
from ..ship import Ship, named
from .schema import LoadingTable, TankTable
from .shapes import located

FileFinder = Callable[[str], Path]


def loadings_of(ship: Ship, tables: Sequence[LoadingTable], find: FileFinder) -> dict[str, Loading]:
    by_name = {table.name: table for table in tables}
    built: dict[str, Loading] = {}

    def build(table: LoadingTable, waiting: tuple[str, ...]) -> Loading:
        if table.name in waiting:
            raise ShipError("it extends itself, in the end. Change an `extends`.")
        if table.name not in built:
            with located(f'loading "{table.name}"'):
                base = None
                if table.extends:
                    base = build(named("loading", table.extends, by_name), (*waiting, table.name))
                own = [_as_before(tank, table, by_name) for tank in table.tanks]
                filled = table.model_copy(update={"tanks": own})
                built[table.name] = _loading(ship, filled, base, find)
        return built[table.name]

    loadings = {table.name: build(table, ()) for table in tables}
    _warn_of_sea_water(ship, loadings)
    return loadings


def _as_before(
    tank: TankTable, table: LoadingTable, tables: Mapping[str, LoadingTable]
) -> TankTable:
    """A tank keeps the liquid that it has in the loadings that this one extends."""
    while table.extends:
        table = tables[table.extends]
        for earlier in (one for one in table.tanks if one.compartment == tank.compartment):
            unsaid = {"density", "free_surface"} - tank.model_fields_set
            tank = tank.model_copy(update=earlier.model_dump(include=unsaid, exclude_unset=True))
    return tank


def _warn_of_sea_water(ship: Ship, loadings: Mapping[str, Loading]) -> None:
    """A density that is left out of one loading is seldom meant as a change of liquid."""
    filled = [(name, tank) for name, one in loadings.items() for tank in one.tanks if tank.fill]
    stated = {
        t.compartment: t.density for _, t in filled if t.density not in (None, ship.water_density)
    }
    for name, tank in filled:
        if tank.density is None and tank.compartment in stated:
            warn(
                f'In the loading "{name}", "{tank.compartment}" has no `density`, so it holds sea '
                f"water. Another loading fills it at {stated[tank.compartment]:g} t/m³. Give its "
                "density."
            )


def _loading(ship: Ship, table: LoadingTable, base: Loading | None, find: FileFinder) -> Loading:
    weights = read_weights(find(table.weights_file)) if table.weights_file else []
    weights += [Weight(w.name, w.mass, w.hangs_from or w.cog or ()) for w in table.weights]
    tanks = [tank_of(ship, tank) for tank in table.tanks]
    windage = [Windage(**one.model_dump()) for one in table.windage]
    if base is None:
        if table.without:
            raise ShipError("`without` applies only with `extends`. Remove it.")
        return Loading(table.name, weights, tanks, float(table.icing or 0), windage, table.inputs)
    inherited: Mapping[str, object] = {
        **{one.name: one for one in (*base.weights, *base.windage)},
        **{tank.compartment: tank for tank in base.tanks},
    }
    for name in table.without:
        named("weight or tank", name, inherited)

    def kept(items: Sequence, own: Sequence, key: str) -> list:
        # A weight that was given no name of its own replaces nothing.
        gone = {*table.without, *(getattr(one, key) for one in own)} - {"weight"}
        return [*(one for one in items if getattr(one, key) not in gone), *own]

    return Loading(
        table.name,
        kept(base.weights, weights, "name"),
        kept(base.tanks, tanks, "compartment"),
        base.icing if table.icing is None else float(table.icing),
        kept(base.windage, windage, "name"),
        {**base.inputs, **table.inputs},
    )


def tank_of(ship: Ship, table: TankTable) -> Tank:
    room = ship.compartment(table.compartment)
    density = ship.water_density if table.density is None else table.density
    check_density(density, f'The density in the tank "{room.name}"')
    fill = table.fill
    if fill is None:
        volume = _volume(room, table, density)
        if not room.capacity or volume > room.capacity * (1 + 1e-9):
            raise ShipError(
                f'The tank "{room.name}" is overfull: it holds {room.capacity:.6g} m³, or '
                f"{room.capacity * density:.6g} t. Give less."
            )
        fill = min(volume / room.capacity, 1.0)
    return Tank(room.name, fill, table.density, table.free_surface)


def _volume(room: Compartment, table: TankTable, density: float) -> float:
    if table.sounding is None:
        return table.volume if table.volume is not None else (table.mass or 0.0) / density
    floor, top = room.solid.bounds[:, 2]
    if table.sounding > top - floor + 1e-9:
        raise ShipError(
            f'The tank "{room.name}" is only {top - floor:.4g} m deep. Give its sounding in metres.'
        )
    return room.space.volume_below(Plane.horizontal(floor + table.sounding))
