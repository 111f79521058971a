"""Openings from their tables."""

from collections.abc import Sequence

from ...files.errors import warn
from ..arrangement.opening import Opening
from ..errors import ShipError
from ..ship import Ship
from .damages import spaces_of
from .faults import Faults, located
from .rooms import twin_of
from .schema import OpeningTable
from .shapes import sides_of


def openings_of(ship: Ship, tables: Sequence[OpeningTable], faults: Faults) -> dict[str, Opening]:
    openings: dict[str, Opening] = {}
    for table in tables:
        y = table.position[1]
        with faults.at("opening", table.name):
            for name, is_image in (
                sides_of(table.name, y, y) if table.pair else [(table.name, False)]
            ):
                if name in openings:
                    raise ShipError(f'the name "{name}" is used twice. Rename one.')
                openings[name] = _opening(table, name, is_image, ship)
    return openings


def _opening(table: OpeningTable, name: str, is_image: bool, ship: Ship) -> Opening:
    x, y, z = table.position
    y = -y if is_image else y

    def room(given: str) -> str:
        """Of a pair of rooms, a pair of openings leads to each on its own side."""
        own = f"{given} {'port' if y > 0 else 'starboard'}"
        if table.pair and given not in ship.compartments and own in ship.compartments:
            return own
        return twin_of(given, ship.compartments) if is_image else given

    with located("connects", "connects"):
        connects = (
            spaces_of([room(one) for one in table.connects], ship) if table.connects else None
        )
    if table.kind == "internal" and not connects:
        warn(
            f'The internal opening "{name}" lets no water through, since it does not say which '
            "rooms it joins. Add `connects`."
        )
    if is_image and connects:
        _check_side(connects, y, ship)
    return Opening(
        **table.model_dump(exclude={"name", "position", "connects", "closed", "pair"}),
        name=name,
        position=(x, y, z),
        connects=connects,
        closed=table.collapse_head is not None if table.closed is None else table.closed,
    )


def _check_side(connects: tuple[str, str], y: float, ship: Ship) -> None:
    """A room whose twin has another name, as "WBT 1P" has, would get both openings."""
    for name in (name for name in connects if name in ship.compartments):
        low, high = ship.compartments[name].solid.bounds[:, 1]
        slack = 1e-6 * (high - low)
        if (high < slack) if y > 0 else (low > -slack):
            raise ShipError(
                f'its mirror image would lead to "{name}", which lies on the other side. Make '
                "that room a `pair`, or give each opening by itself."
            )
