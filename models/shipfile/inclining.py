"""An inclining test from its table."""

from ..errors import ShipError
from ..loadings.loading import Weight
from ..plans.inclining import IncliningTest, Shift
from ..ship import Ship
from ..weight_lists.shift_table import shifts_in
from .loadings import tanks_of
from .schema import IncliningTable
from .sources import Sources


def inclining_of(table: IncliningTable, ship: Ship, sources: Sources) -> IncliningTest:
    """Build an inclining test. What is to be moved is taken off, and then put in its place."""
    if table.shifts and table.shifts_file:
        raise ShipError("give `shifts` or `shifts_file`, not both.")
    shifts = [
        Shift(row.mass, row.distance, tuple(row.deflections), row.ignore) for row in table.shifts
    ]
    if table.shifts_file:
        shifts, reading = shifts_in(sources.find(table.shifts_file), table.choice)
        sources.keep(reading)
    changes = [Weight(item.name, -item.mass, item.cog) for item in table.remove]
    changes += [Weight(item.name, item.mass, item.cog) for item in table.add]
    for item in table.move:
        changes += [
            Weight(f"{item.name}, as found", -item.mass, item.cog),
            Weight(f"{item.name}, in its place", item.mass, item.to),
        ]
    readings = table.model_dump(
        include={"draughts", "draught_marks", "water_density", "heel", "pendulums"}
    )
    if table.marks and table.draught_marks:
        raise ShipError("give `marks` or `draught_marks`, not both.")
    if table.marks:
        readings["draughts"], readings["draught_marks"] = ship.marks.moulded(
            table.draughts, ship.keel, table.heel
        )
    tanks = tanks_of(ship, table.tanks)
    return IncliningTest(**readings, shifts=shifts, tanks=tanks, changes=changes)
