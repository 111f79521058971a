"""The places on a ship that a master reads the water against."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...geometry.arrays import Vector


@dataclass(frozen=True)
class DraughtMark:
    name: str
    x: float
    y: float = 0.0
    z: float | None = None
    """Of its zero. By default that is the underside of the keel."""


@dataclass(frozen=True)
class Propeller:
    centre: Vector
    diameter: float


@dataclass(frozen=True)
class Marks:
    draughts: Sequence[DraughtMark] = ()
    keel_thickness: float = 0.0
    masthead: Vector | None = None
    """The highest point, for the air draught."""
    propeller: Propeller | None = None

    def zero_of(self, mark: DraughtMark, keel: float) -> float:
        return keel - self.keel_thickness if mark.z is None else mark.z
