"""A damage: which rooms hold sea water and how, where it comes in, and what the crew does."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from ...geometry.arrays import VectorLike
from ..errors import ShipError, checked_point

ActionKind: TypeAlias = Literal["open", "close", "plug", "start", "stop", "flood"]


@dataclass(frozen=True)
class Breach:
    """A hole from a compartment to the sea, for flooding in time.

    Args:
        compartment: The room's name.
        position: The hole's lowest point (x, y, z), in metres.
        area: In m².
        discharge: The coefficient of discharge.
        height: How far the hole reaches above its lowest point, in metres.
    """

    compartment: str
    position: VectorLike
    area: float
    discharge: float = 0.6
    height: float = 0.0

    def __post_init__(self) -> None:
        what = f'The breach in "{self.compartment}"'
        object.__setattr__(self, "position", checked_point(self.position, f"{what}: its position"))
        if not (0 < self.area < 1e6 and 0 < self.discharge <= 1 and 0 <= self.height < 1e6):
            raise ShipError(
                f"{what} needs an area above zero, a discharge coefficient from 0 to 1, and a "
                "height that is not negative."
            )


@dataclass(frozen=True)
class Action:
    """Something that the crew does while the ship floods.

    Args:
        time: In seconds from the damage.
        kind: "open" or "close" an opening, "plug" a room's breaches, "start" or "stop" a pump, or
            "flood" a tank.
        target: The name of that opening, room, pump or tank.
        rate: For "flood", in m³/h.
    """

    time: float
    kind: ActionKind
    target: str
    rate: float | None = None


@dataclass(frozen=True)
class DamageCase:
    """Which rooms are flooded, and for flooding in time, how.

    Args:
        name: For the results.
        compartments: The names of those that lie open to the sea. A breach opens its compartment
            too.
        sealed: Those that hold a fixed share of their capacity in sea water, by name: 1 for a full
            one.
        breaches: The holes, for flooding in time.
        actions: What the crew does meanwhile.
        extent: The box x0, x1, y0, y1, z0, z1 that was torn open, in metres. It is drawn, and it
            lets the air out of the open rooms. It opens no room by itself.
    """

    name: str
    compartments: Sequence[str] = ()
    sealed: Mapping[str, float] = field(default_factory=dict)
    breaches: Sequence[Breach] = ()
    actions: Sequence[Action] = ()
    extent: Sequence[float] | None = None

    def __post_init__(self) -> None:
        names = [*self.compartments, *(breach.compartment for breach in self.breaches)]
        object.__setattr__(self, "compartments", tuple(dict.fromkeys(names)))
        if not names and not self.sealed:
            raise ShipError("The damage floods nothing. Name at least one compartment.")
        for name, share in self.sealed.items():
            if name in names:
                raise ShipError(f'"{name}" cannot be both sealed and open to the sea. Choose one.')
            if not 0 <= share <= 1:
                raise ShipError(f'The fill of "{name}" is {share:g}. Give a share from 0 to 1.')

    @property
    def rooms(self) -> tuple[str, ...]:
        """The names of all that hold water: open to the sea, or sealed."""
        return (*self.compartments, *self.sealed)
