"""The liquid in a tank or a flooded room, as a result gives it."""

from dataclasses import dataclass
from typing import Annotated

from ...geometry import Plane
from ..quantities import Quantity


@dataclass(frozen=True)
class TankContents:
    compartment: Annotated[str, Quantity("Tank")]
    fill: Annotated[float, Quantity("Fill", "", 3)]
    volume: Annotated[float, Quantity("Volume", "m³", 1)]
    density: Annotated[float, Quantity("Density", "t/m³")]
    mass: Annotated[float, Quantity("Mass", "t", 1)]
    lcg: Annotated[float, Quantity("LCG", "m")]
    tcg: Annotated[float, Quantity("TCG", "m")]
    vcg: Annotated[float, Quantity("VCG", "m")]
    free_surface_moment: Annotated[float, Quantity("FSM", "t·m", 1)]
    """As the rules count it in GM: see docs/loadings.md."""
    surface: Plane
