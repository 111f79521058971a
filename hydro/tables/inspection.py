"""What a ship is made of, before anything floats."""

from dataclasses import dataclass, replace
from typing import Annotated, Any

from ...files.notices import Notice, texts_of
from ...files.tables.readings import TableReading
from ...geometry.arrays import Vector, vector
from ...geometry.importing.imported import Imported
from ...geometry.mesh import surface_area
from ...models import Compartment, Ship
from ..quantities import Quantity
from ..results import Result, about, calculation
from .basis import Fact, basis_of


@dataclass(frozen=True)
class RoomSummary:
    """The size and the place of one compartment."""

    name: Annotated[str, Quantity("Compartment")]
    volume: Annotated[float, Quantity("Volume", "m³", 1)]
    capacity: Annotated[float, Quantity("Capacity", "m³", 1)]
    x: Annotated[float, Quantity("Centroid x", "m", 2)]
    y: Annotated[float, Quantity("y", "m", 2)]
    z: Annotated[float, Quantity("z", "m", 2)]
    aft: Annotated[float, Quantity("From x", "m", 2, is_x=True)]
    fore: Annotated[float, Quantity("To x", "m", 2, is_x=True)]


@dataclass(frozen=True)
class Inspection(Result):
    """What `inspect` returns, in metres.

    `triangles`, `watertight`, `repairs` and `bodies` describe the hull's file. The rest describe
    the solid with its appendages. `tables` says how each table in a file was understood.
    """

    triangles: Annotated[int, Quantity("Triangles as read", "", 0)]
    watertight: Annotated[bool, Quantity("Watertight as read")]
    repairs: Annotated[tuple[str, ...], Quantity("Repairs")]
    bodies: Annotated[tuple[str, ...], Quantity("Named bodies")]
    bounds: Annotated[tuple[Vector, Vector], Quantity("Bounds", "m")]
    length: Annotated[float, Quantity("Length overall", "m")]
    breadth: Annotated[float, Quantity("Breadth overall", "m")]
    height: Annotated[float, Quantity("Height overall", "m")]
    volume: Annotated[float, Quantity("Volume", "m³", 1)]
    surface_area: Annotated[float, Quantity("Surface", "m²", 1)]
    openings: Annotated[tuple[str, ...], Quantity("Openings")]
    loadings: Annotated[tuple[str, ...], Quantity("Loadings")]
    damage_cases: Annotated[tuple[str, ...], Quantity("Damage cases")]
    compartments: tuple[RoomSummary, ...]
    tables: Annotated[tuple[str, ...], Quantity("Tables")] = ()
    basis: tuple[Fact, ...] = ()
    """The facts that the rules rest on, each with its `name`, `value` and `source`."""
    readings: tuple[TableReading, ...] = ()
    """For each table in a file: the part of each row and column, and the `lines` that fix it."""

    def _contents(self) -> dict[str, Any]:
        return super()._contents() | {"readings": [table.to_dict() for table in self.readings]}

    @property
    def notices(self) -> tuple[Notice, ...]:
        """Its warnings, then every note and repair however small, and how tables were read."""
        ship, notes = self._subject.ship, []
        if ship and (imported := ship.provenance.imported):
            file = imported.origin[0].name if imported.origin else ""
            notes = [*(replace(change, source=file) for change in imported.changes), *imported.told]
        tables = [note for reading in self.readings for note in reading.notices]
        return tuple(dict.fromkeys([*super().notices, *notes, *tables]))


@calculation
def inspect(ship: Ship) -> Inspection:
    """Describe what was read: the mesh, its repairs and size, and the compartments.

    Args:
        ship: As from `load_ship`.

    Returns:
        An `Inspection`.
    """
    hull = ship.hull
    imported = ship.provenance.imported or Imported(hull, len(hull.faces), watertight=True)
    low, high = hull.bounds
    length, breadth, height = vector(high - low)
    readings = ship.provenance.tables
    notes = [*imported.told, *(note for reading in readings for note in reading.notices)]
    if imported.reading:
        readings = (replace(imported.reading, notes=imported.told), *readings)
    inspection = Inspection(
        triangles=imported.triangles,
        watertight=imported.watertight,
        repairs=tuple(change.text for change in imported.changes),
        bodies=imported.names,
        bounds=(vector(low), vector(high)),
        length=length,
        breadth=breadth,
        height=height,
        volume=hull.volume,
        surface_area=surface_area(hull),
        openings=tuple(ship.openings),
        loadings=tuple(ship.loadings),
        damage_cases=tuple(ship.damage_cases),
        compartments=tuple(map(_summary_of, ship.compartments.values())),
        tables=texts_of(notes),
        basis=tuple(basis_of(ship)),
        readings=readings,
    )
    return about(inspection, ship)


def _summary_of(compartment: Compartment) -> RoomSummary:
    """Return a compartment's row in the table."""
    solid = compartment.solid
    x, y, z = vector(solid.centroid)
    aft, fore = solid.bounds[:, 0].tolist()
    return RoomSummary(compartment.name, solid.volume, compartment.capacity, x, y, z, aft, fore)
