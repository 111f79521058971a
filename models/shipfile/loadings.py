"""Loadings from their tables."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any

from ...files.errors import warn
from ...geometry import Plane
from ..afloat.bulk import check_stowage
from ..afloat.liquids import density_in, fluid_in
from ..afloat.to_the_marks import to_the_marks
from ..arrangement.compartment import Compartment
from ..errors import ShipError, UnknownNameError, check_density
from ..loadings.loading import OVERFULL, Bulk, Loading, Tank, Weight, Windage, is_lightship
from ..ship import Ship, named
from ..weight_lists.weight_list import weights_in
from .faults import Faults, located, under
from .losses import losses
from .pairs import pair_names
from .schema import BulkTable, LoadingTable, TankTable
from .sources import Sources
from .values import TO_THE_MARKS
from .weights import weight_from

_HEAVIEST_CARGO = 2.0  # t/m³
OF_THE_LIQUID = {"density", "free_surface", "fsm", "contents"}


def loadings_of(
    ship: Ship, tables: Sequence[LoadingTable], sources: Sources, faults: Faults
) -> dict[str, Loading]:
    """Build the loadings that have no fault, each after the one that it extends."""
    waiting = {table.name: table for table in tables}
    known = dict.fromkeys([*waiting, *faults.lost_loadings])
    built: dict[str, Loading] = {}
    # For each loading: its tanks, and the last state of any that it or its bases have left out.
    last_seen: dict[str | None, dict[str, Tank]] = {None: {}}
    while ready := [table for table in waiting.values() if table.extends not in waiting]:
        for table in ready:
            del waiting[table.name]
            with faults.at("loading", table.name):
                base = None
                if table.extends:
                    with under("extends"):
                        named("loading", table.extends, known)
                        if table.extends not in built:
                            raise ShipError(f'"{table.extends}" has a fault. Mend that.')
                    base = built[table.extends]
                earlier = last_seen[table.extends]
                built[table.name] = loading = _loading(ship, table, base, earlier, sources)
                last_seen[table.name] = earlier | {tank.compartment: tank for tank in loading.tanks}
    for name in waiting:
        with faults.at("loading", name), under("extends"):
            raise ShipError("it extends itself, in the end. Change an `extends`.")
    loadings = {table.name: built[table.name] for table in tables if table.name in built}
    _warn_of_sea_water(ship, loadings.values())
    for doubt in dict.fromkeys(doubt for loading in built.values() for doubt in loading.doubts):
        warn(doubt)
    return loadings


def _warn_of_sea_water(ship: Ship, loadings: Collection[Loading]) -> None:
    """Warn of a density that one loading leaves out, which is seldom meant as another liquid."""
    filled = [(loading.name, tank) for loading in loadings for tank in loading.tanks if tank.fill]
    densities = {
        tank.compartment: density_in(ship, tank)
        for _, tank in filled
        if density_in(ship, tank) != ship.water_density
    }
    for loading, tank in filled:
        name = tank.compartment
        if tank.density is None and not fluid_in(ship, tank) and name in densities:
            warn("loading.sea-water-assumed", loading=loading, tank=name, density=densities[name])


def _loading(
    ship: Ship,
    table: LoadingTable,
    base: Loading | None,
    earlier: Mapping[str, Tank],
    sources: Sources,
) -> Loading:
    """Build a loading on the `base` that it extends. Its tanks keep their `earlier` liquids."""
    if table.without and base is None:
        raise ShipError("`without` applies only with `extends`. Remove it.")
    listed = []
    if table.weights_file:
        listed, reading = weights_in(sources.find(table.weights_file), ship, table.choice)
        sources.keep(reading)
    entries = entries_by_tank(ship, table.tanks)
    windage = [Windage(**entry.model_dump()) for entry in table.windage]
    bulk = [_bulk(ship, entry, base) for entry in table.bulk]
    rules, icing, inputs, left_out = table.rules, table.icing, {}, set()
    if base:
        left_out = _left_out(table, base)
        inputs = {
            key: base.inputs[key] for key in base.inputs if key not in _inputs_left_out(table, base)
        }
        if rules is None and base.where == table.where:
            rules = base.rules
        if icing is None:
            icing = base.icing
    if bulk:
        inputs.pop("grain_moment", None)  # it was that of another stow

    inherits_whole = base is not None and base.is_whole

    def after_inherited(field: str, stated: Sequence[Any], key: str) -> list[Any]:
        # A weight that was given no name of its own replaces nothing.
        replaced = {*left_out, *(getattr(item, key) for item in stated)} - {"weight"}
        inherited = getattr(base, field) if base else ()
        return [*(item for item in inherited if getattr(item, key) not in replaced), *stated]

    def with_cargo(amount: float) -> Loading:
        """Build it with this amount for whatever is loaded to the marks."""
        weights = listed + [weight_from(entry, amount, ship, sources) for entry in table.weights]
        tanks = []
        for name, entry in entries.items():
            with under("tanks", entry.compartment):
                tanks.append(_tank(ship, entry, name, earlier.get(name), amount))
        return Loading(
            name=table.name,
            weights=_with_lightship(ship, table, after_inherited("weights", weights, "name")),
            tanks=after_inherited("tanks", tanks, "compartment"),
            icing=float(icing or 0),
            windage=after_inherited("windage", windage, "name"),
            inputs=inputs | table.inputs,
            rules=rules or (),
            where=table.where,
            in_ballast=table.in_ballast,
            bulk=after_inherited("bulk", bulk, "compartment"),
            is_whole=table.lightship is False or (inherits_whole and table.lightship is None),
            doubts=[*base.doubts, *losses(table, base, weights, left_out)] if base else (),
        )

    loads = (*table.weights, *entries.values())
    unknowns = [key for entry in loads for key, value in entry if value == TO_THE_MARKS]
    if not unknowns:
        return with_cargo(0.0)
    if len(set(unknowns)) > 1 or unknowns.count("mass") > 1:
        raise ShipError(
            f"only one weight, or else the tanks' `fill` or their `density`, can be "
            f'"{TO_THE_MARKS}".'
        )
    loading = to_the_marks(ship, with_cargo, unknowns[0])
    densities = (tank.density or 0.0 for tank in loading.tanks if tank.compartment in entries)
    if unknowns[0] == "density" and (heaviest := max(densities)) > _HEAVIEST_CARGO:
        warn("loading.cargo-too-dense", loading=table.name, density=heaviest)
    return loading


def _with_lightship(ship: Ship, table: LoadingTable, weights: list[Weight]) -> list[Weight]:
    """Put the ship's lightship first, unless the table, or the loading it extends, has none."""
    if ship.lightship is None:
        return weights
    others = [weight for weight in weights if weight is not ship.lightship]
    has_lightship = table.lightship
    if has_lightship is None:
        has_lightship = not table.extends or len(others) < len(weights)
    if not has_lightship:
        return others
    if any(map(is_lightship, others)):
        raise ShipError(
            "it has a lightship of its own, which would count twice. Remove that weight, or add "
            "`lightship = false`."
        )
    return [ship.lightship, *others]


def _bulk(ship: Ship, table: BulkTable, base: Loading | None) -> Bulk:
    """Build a bulk cargo. One that replaces a cargo which shifts does so too, by default."""
    shifting = {cargo.compartment for cargo in base.bulk if cargo.shifts} if base else set()
    shifts = True if table.shifts is None and table.compartment in shifting else table.shifts
    with under("bulk", table.compartment):
        cargo = Bulk(**table.model_dump(exclude={"shifts"}), shifts=shifts)
        check_stowage(ship, cargo)
    return cargo


def _left_out(table: LoadingTable, base: Loading) -> set[str]:
    """Return the names of what `without` takes from the base."""
    inherited, kind = _names_in(base), "weight or tank"
    inputs = _inputs_left_out(table, base)
    patterns = [pattern for pattern in table.without if pattern not in inputs]
    with under("without"):
        return {name for pattern in patterns for name in names_matching(kind, pattern, inherited)}


def _inputs_left_out(table: LoadingTable, base: Loading) -> set[str]:
    """Return the base's inputs that `without` names, unless a weight or a room has that name."""
    return {key for key in table.without if key in base.inputs and key not in _names_in(base)}


def _names_in(loading: Loading) -> dict[str, None]:
    names = [item.name for item in (*loading.weights, *loading.windage)]
    return dict.fromkeys(names + [load.compartment for load in (*loading.tanks, *loading.bulk)])


def names_matching(kind: str, pattern: str, names: Mapping[str, Any]) -> list[str]:
    """Return that very name, or else both of a pair, or else those that fit its * and ?."""
    if pattern in names:
        return [pattern]
    pair = pair_names(pattern)
    fitting = [
        name
        for name in names
        if name in pair or any(fnmatchcase(name, form) for form in (pattern, *pair))
    ]
    if not fitting and ("*" in pattern or "?" in pattern):
        problem = f'No {kind} fits "{pattern}". Check its spelling and capitals.'
        raise UnknownNameError(problem, name=pattern)
    return fitting or [named(kind, pattern, names)]


def entries_by_tank(ship: Ship, tables: Sequence[TankTable]) -> dict[str, TankTable]:
    """Find each tank's entry: its own, or else its pair's, or else the last pattern that fits."""
    entries: dict[str, TankTable] = {}
    for table in tables:
        with located("tanks", "tanks", table.compartment):
            names = names_matching("compartment", table.compartment, ship.compartments)
            if len(names) > 1 and (table.mass or table.volume):
                raise ShipError(
                    f'"{table.compartment}" is {len(names)} tanks, so a mass or a volume could be '
                    "each one's or their sum. Give a `fill`, or name each tank."
                )
            for name in names:
                closeness = _closeness(table, name)
                earlier = _closeness(entries[name], name) if name in entries else -1
                if closeness and closeness == earlier:
                    raise ShipError(f'The tank "{name}" is filled twice. Keep one of the entries.')
                if closeness >= earlier:
                    entries[name] = table
    return entries


def _closeness(table: TankTable, name: str) -> int:
    """Return 2 for an entry by the tank's own name, 1 by its pair's, and 0 for a pattern."""
    if table.compartment == name:
        return 2
    return 1 if name in pair_names(table.compartment) else 0


def tanks_of(ship: Ship, tables: Sequence[TankTable]) -> list[Tank]:
    """Build the tanks of a list in which nothing can be loaded to the marks."""
    if any(value == TO_THE_MARKS for table in tables for _, value in table):
        raise ShipError(f'only a loading can be "{TO_THE_MARKS}". Give a number.')
    return [_tank(ship, table, name) for name, table in entries_by_tank(ship, tables).items()]


def _tank(
    ship: Ship, table: TankTable, name: str, before: Tank | None = None, cargo: float = 0.0
) -> Tank:
    """Build a tank. It keeps the liquid that it had `before`, but for what the table says."""
    stated = table.model_dump(include=OF_THE_LIQUID, exclude_unset=True)
    if table.contents:
        stated.setdefault("density", None)
        stated["contents"] = named("fluid", table.contents, ship.fluids)
    if table.density == TO_THE_MARKS:
        stated["density"] = cargo
    if before and not isinstance(before.fsm, str):  # a moment in t·m was for the filling before
        stated.setdefault("fsm", None)
    tank = replace(before or Tank(name, 0.0), **stated, justified=table.justified)
    if table.fill is not None:
        return replace(tank, fill=cargo if isinstance(table.fill, str) else table.fill)
    room, density = ship.compartment(name), density_in(ship, tank)
    check_density(density, f'The density in the tank "{name}"')
    volume = _stated_volume(room, table, density)
    capacity, full_mass = room.capacity, room.capacity * density
    if not capacity or volume > capacity * (1 + OVERFULL):
        holds = f"{capacity:.6g} m³, or {full_mass:.6g} t"
        raise ShipError(f'The tank "{name}" is overfull: it holds {holds}. Give less.')
    if volume > capacity * (1 + 1e-6):
        facts = {"tank": name, "capacity": capacity, "full_mass": full_mass}
        warn("loading.tank-counts-as-full", excess=(volume - capacity) * density, **facts)
    return replace(tank, fill=min(volume / capacity, 1.0))


def _stated_volume(room: Compartment, table: TankTable, density: float) -> float:
    """Return the volume, in m³, that a tank's volume, mass or sounding stands for."""
    if table.sounding is None:
        return table.volume if table.volume is not None else (table.mass or 0.0) / density
    floor, top = room.solid.bounds[:, 2]
    if table.sounding > top - floor + 1e-9:
        raise ShipError(
            f'The tank "{room.name}" is only {top - floor:.4g} m deep. Give its sounding in metres.'
        )
    return room.tank_space.volume_below(Plane.horizontal(floor + table.sounding))
