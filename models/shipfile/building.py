"""A ship from the checked tables of its file."""

from collections import Counter
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ...files.errors import place, warn
from ...geometry.arrays import Vector, vector
from ...geometry.importing.imported import Imported
from ...geometry.mesh import size_of
from ..arrangement.opening import SEA, Opening, ducts_from
from ..errors import ShipError
from ..loadings.loading import Windage
from ..particulars import Particulars
from ..plans.subdivision import Condition, SubdivisionPlan
from ..plans.yard import Docking, Drag, EndLaunch, SideLaunch
from ..ship import Ship
from .damages import damage_case_of, pump_of, spaces_of
from .fittings import fitted
from .inclining import inclining_of
from .loadings import FileFinder, loadings_of
from .schema import OpeningTable, ShipTable, Table
from .shapes import MeshReader, compartments_of, imported, located, shaped, well_of, with_appendages

Plan = TypeVar("Plan")


def build_ship(table: ShipTable, default_name: str, read: MeshReader, find: FileFinder) -> Ship:
    _check_names(table)
    with located("hull"):
        bare_hull = shaped(table.hull, read)
        file = imported(table.hull, read) or Imported(bare_hull, len(bare_hull.faces), True)
    ship = Ship.from_hull(bare_hull, table.name or default_name, table.water_density)
    ship = replace(ship, hull=with_appendages(bare_hull, table.appendage, read))
    with located("hull"):
        ship = fitted(ship, file, table.hull.open_boat)
    rooms = compartments_of(ship, table.compartment, read)
    superstructure = dict(ship.superstructure)
    for appendage in table.appendage:
        if not appendage.buoyant:
            with located(f'appendage "{appendage.name}"'):
                superstructure[appendage.name] = shaped(appendage, read)
    given = table.model_dump(
        include={"aft_perpendicular", "fore_perpendicular", "bulkhead_deck"}, exclude_none=True
    )
    ship = replace(
        ship,
        **given,
        stated_deck_edge=_deck_edge(table.deck_edge, ship) if table.deck_edge else None,
        stated_keel=table.keel,
        downflooding=tuple((draught, angle) for draught, angle in table.downflooding_angle or ()),
        compartments=rooms,
        superstructure=superstructure,
        particulars=Particulars(**(table.particulars.model_dump() if table.particulars else {})),
        windage=tuple(Windage(**entry.model_dump()) for entry in table.windage),
    )
    ship = replace(ship, loadings=loadings_of(ship, table.loading, find))
    if table.inclining:
        with located("inclining"):
            ship = replace(ship, inclining=inclining_of(table.inclining, ship, find))
    ship = replace(
        ship,
        wind_shapes=tuple(
            (shaped(a, read), a.shape_coefficient)
            for a in table.appendage
            if a.shape_coefficient is not None
        ),
        wells={entry.name: well_of(entry, ship) for entry in table.well},
        openings={
            **ship.openings,
            **{entry.name: _opening(entry, ship) for entry in table.opening},
        },
        launch=_plan("launch", table.launch, EndLaunch, ship),
        side_launch=_plan("side_launch", table.side_launch, SideLaunch, ship),
        docking=_plan("dock", table.dock, Docking, ship),
        subdivision=_plan("subdivision", table.subdivision, SubdivisionPlan, ship),
        pumps={entry.name: pump_of(entry, ship) for entry in table.pump},
    )
    _warn_of_ducts(ship)
    return replace(ship, damage_cases={e.name: damage_case_of(e, ship) for e in table.damage})


def _check_names(table: ShipTable) -> None:
    for kind in ("appendage", "compartment", "opening", "pump", "well", "loading", "damage"):
        for name, count in Counter(entry.name for entry in getattr(table, kind)).items():
            if count > 1:
                raise ShipError(f'{kind} "{name}": the name is used {count} times. Rename one.')
    if any(entry.name == SEA for entry in table.compartment):
        raise ShipError(f'compartment "{SEA}": openings use that name for the sea. Rename it.')


def _warn_of_ducts(ship: Ship) -> None:
    filled = {t.compartment for one in ship.loadings.values() for t in one.tanks if t.fill}
    for duct in ducts_from(filled, ship.openings.values()):
        warn(
            f'The opening "{duct.name}" leads out of a tank that a loading fills. Only `flood` '
            "lets the liquid through it, so other results have too much GM. Mark it `closed`, or "
            "draw the tanks as one."
        )


def _deck_edge(points: list[list[float]], ship: Ship) -> float | tuple[Vector, ...]:
    """A level, or the points, with their mirror images if they lie on one side."""
    if len(points) == 1 and points[0][:2] == [0, 0]:
        return points[0][2]
    low, high = ship.hull.bounds + np.array([[-0.01], [0.01]]) * size_of(ship.hull)
    for point in points:
        if (point < low).any() or (point > high).any():
            raise ShipError(
                f"deck_edge: the point {place(point)} lies outside the hull. Give x, y and z in "
                "metres."
            )
    middle = float(ship.hull.bounds[:, 1].mean())
    offsets = [y - middle for _, y, _ in points]
    slack = 0.01 * np.ptp(ship.hull.bounds[:, 1])
    if max(map(abs, offsets)) < slack:
        raise ShipError("deck_edge: the points lie on the centreline. Give the deck at its side.")
    if min(offsets) > -slack or max(offsets) < slack:
        centre = 0.0 if low[1] < 0 < high[1] and abs(middle) < 10 * slack else middle
        points = [*points, *([x, 2 * centre - y, z] for x, y, z in points)]
    return tuple(map(vector, points))


def _plan(key: str, table: Table | None, kind: type[Plan], ship: Ship) -> Plan | None:
    if table is None:
        return None
    given = table.model_dump(exclude_none=True)
    with located(key):
        if "loading" in given:
            ship.loading(given["loading"])
        if "drags" in given:
            given["drags"] = tuple(Drag(**drag) for drag in given["drags"])
        draughts = ("deepest", "partial", "light")
        return kind(
            **given | {name: Condition(**given[name]) for name in draughts if name in given}
        )


def _opening(table: OpeningTable, ship: Ship) -> Opening:
    with located(f'opening "{table.name}", connects'):
        connects = spaces_of(table.connects, ship) if table.connects else None
    if table.kind == "internal" and not connects:
        warn(
            f'The internal opening "{table.name}" lets no water through, since it does not say '
            "which rooms it joins. Add `connects`."
        )
    return Opening(
        **table.model_dump(exclude={"position", "connects", "closed"}),
        position=vector(table.position),
        connects=connects,
        closed=table.collapse_head is not None if table.closed is None else table.closed,
    )
