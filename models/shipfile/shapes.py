"""The solids that a ship file describes: the hull with its appendages, and the compartments."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import combinations

import numpy as np

from ...files.errors import place, warn
from ...geometry import Mesh, MetacentreError, Plane, Solid
from ...geometry.cutting.booleans import difference, intersection, trimmed, union
from ...geometry.importing.imported import Imported
from ...geometry.importing.options import ImportOptions
from ..arrangement.compartment import PERMEABILITY_BY_USE, Compartment
from ..errors import ShipError
from ..ship import Ship, named
from .schema import AppendageTable, CompartmentTable, HullTable, MeshOptions, Shape, WellTable

MeshReader = Callable[[str, ImportOptions, bool], Imported]
# Rooms exported in single precision share about this much of their volume where they only touch.
_TOUCHING = 1e-5
_PERMEABILITY = 0.95


@contextmanager
def located(where: str) -> Iterator[None]:
    """Put the place in front of any error from the block."""
    try:
        yield
    except MetacentreError as error:
        raise ShipError(f"{where}: {error}") from None


def imported(shape: Shape, read: MeshReader) -> Imported | None:
    options = ImportOptions(**{key: getattr(shape, key) for key in MeshOptions.model_fields})
    return read(shape.file, options, isinstance(shape, HullTable)) if shape.file else None


def shaped(shape: Shape, read: MeshReader, whole: Solid | None = None) -> Solid:
    """The box, cylinder or file, or else `whole`, cut by the shape's planes."""
    if shape.box:
        whole = Solid.box(shape.box)
    elif shape.cylinder:
        whole = Solid.cylinder(**shape.cylinder.model_dump())
    if whole and shape.stretch and (shape.box or shape.cylinder):
        whole = whole.transformed(np.diag(ImportOptions(stretch=shape.stretch).stretch or ()))
    elif file := imported(shape, read):
        whole = file.solid
    planes = [Plane.through(plane.point, plane.normal) for plane in shape.planes]
    solid = whole and trimmed(whole, planes)
    if solid is None:
        raise ShipError("its planes leave nothing. Point each normal out of the part to keep.")
    return solid


def with_appendages(hull: Solid, tables: Sequence[AppendageTable], read: MeshReader) -> Solid:
    """Join the buoyant appendages, and then cut out those that deduct."""
    for table in sorted((t for t in tables if t.buoyant), key=lambda table: table.deduct):
        with located(f'appendage "{table.name}"'):
            appendage = shaped(table, read)
            result = difference(hull, appendage) if table.deduct else union([hull, appendage])
            if result is None:
                raise ShipError("it cuts away the whole hull. Make it smaller.")
            if abs(result.volume - hull.volume) <= 1e-12 * hull.volume:
                side = "outside" if table.deduct else "inside"
                warn(f'The appendage "{table.name}" lies {side} the hull, so it changes nothing.')
            hull = result
    return hull


def compartments_of(
    ship: Ship, tables: Sequence[CompartmentTable], read: MeshReader
) -> dict[str, Compartment]:
    """Those that the hull's file brought, replaced or added to by the tables."""
    hull = ship.hull
    cut = {name: room.solid for name, room in ship.compartments.items()}
    for table in tables:
        with located(f'compartment "{table.name}"'):
            shape = shaped(table, read, hull)
            solid = (
                intersection(hull, shape) if table.box or table.cylinder or table.file else shape
            )
            if solid is None:
                raise ShipError(
                    f"it lies outside the hull. It spans {_span(shape)}, and the hull "
                    f"{_span(hull)}. Move it, or check its units and axes."
                )
            cut[table.name] = solid

    compartments = dict(ship.compartments)
    for table in tables:
        with located(f'compartment "{table.name}"'):
            solid = cut[table.name]
            for name in table.without:
                solid = difference(solid, named("compartment", name, cut))
                if solid is None:
                    raise ShipError(f'nothing is left of it without "{name}". Check `without`.')
            compartments[table.name] = _compartment(table, solid, read)
    for first, second in combinations(compartments.values(), 2):
        _check_apart(first, second)
    return compartments


def _compartment(table: CompartmentTable, solid: Solid, read: MeshReader) -> Compartment:
    equipment = {}
    for item in table.equipment:
        with located(f'equipment "{item.name}"'):
            inside = intersection(solid, shaped(item, read))
            if inside is None:
                raise ShipError(f"it lies outside the room, which spans {_span(solid)}. Move it.")
            if item.name in equipment:
                raise ShipError("the name is used twice. Rename one.")
            equipment[item.name] = inside
    share = named("use", table.use, PERMEABILITY_BY_USE) if table.use else _PERMEABILITY
    # A use's figure allows for the equipment, which must not count twice.
    steps = table.permeability or [[0.0, _PERMEABILITY if equipment else share]]
    is_by_use = bool(table.use and not (table.permeability or equipment))
    pipe = (table.sounding_pipe[0], table.sounding_pipe[1]) if table.sounding_pipe else None
    room = Compartment(
        table.name, solid, tuple((z, s) for z, s in steps), table.use, equipment, pipe, is_by_use
    )
    _ = room.clear_solid  # refuses now, where the place is known, a room that is all equipment
    return room


def well_of(table: WellTable, ship: Ship) -> Solid:
    """The part of the box that lies over the deck, as high as the bulwark, less the deckhouses."""
    height = table.bulwark or table.box[5] - table.box[4]
    over_deck = intersection(Solid.box(table.box), ship.hull.translated((0, 0, height)))
    well = over_deck and difference(over_deck, union([ship.hull, *ship.superstructure.values()]))
    if well is None:
        raise ShipError(
            f'well "{table.name}": its box holds no space on deck. The hull spans '
            f"{_span(ship.hull)}."
        )
    return well


def _check_apart(first: Compartment, second: Compartment) -> None:
    shared = intersection(first.solid, second.solid)
    smaller, larger = sorted((first, second), key=lambda room: room.solid.volume)
    if shared is not None and shared.volume > _TOUCHING * smaller.solid.volume:
        raise ShipError(
            f'The compartments "{first.name}" and "{second.name}" overlap by '
            f"{shared.volume:.4g} m³, from {_span(shared)}. Move a boundary, or add "
            f'`without = ["{smaller.name}"]` to "{larger.name}".'
        )


def _span(mesh: Mesh) -> str:
    return f"{place(mesh.bounds[0])} to {place(mesh.bounds[1])}"
