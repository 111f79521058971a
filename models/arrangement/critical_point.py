"""What must stay out of the water for a damaged ship to survive (SOLAS II-1/7-2.5)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from ...geometry.arrays import Vector

CriticalKind: TypeAlias = Literal["escape route", "escape hatch", "control", "piping"]


@dataclass(frozen=True)
class CriticalPoint:
    """An escape route, an escape hatch, a control or a pipe that cannot be shut.

    Args:
        name: For the results.
        kind: An "escape route" must be dry in the end. An "escape hatch", a "control" and "piping"
            must be dry at every stage.
        points: Its lowest points (x, y, z), in metres: the corners of a route, for example.
        serves: The rooms that need it. Once all of them are flooded, it no longer counts.
    """

    name: str
    kind: CriticalKind
    points: Sequence[Vector]
    serves: Sequence[str] = ()
