"""A watertight room or tank."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from ...geometry import Plane, Solid
from ...geometry.cutting.booleans import difference, trimmed, union
from ...geometry.region import Region
from ..errors import ShipError

PERMEABILITY_BY_USE = {
    "tank": 0.98,
    "void": 0.95,
    "accommodation": 0.95,
    "machinery": 0.85,
    "stores": 0.60,
    "cargo": 0.60,
    "containers": 0.71,
    "ro-ro": 0.89,
    "timber": 0.35,
    "empty hold": 0.95,
    "empty refrigerated hold": 0.93,
}


@dataclass(frozen=True, eq=False)
class Compartment:
    """A watertight room or tank.

    Args:
        name: What loadings and damage cases call it.
        solid: Its shape, which lies inside the hull.
        permeability: Pairs (z in metres, share). Each share holds from its z upward, and the first
            one downward too.
        use: Such as "tank" or "machinery".
        equipment: Solids by name, which stand in it and take no water. The permeability applies to
            the rest.
        sounding_pipe: Its x and y in metres. Without one, soundings are taken through the centroid.
        is_by_use: Whether only its use was stated, so that a rule may put its own permeability.
    """

    name: str
    solid: Solid
    permeability: tuple[tuple[float, float], ...]
    use: str | None = None
    equipment: Mapping[str, Solid] = field(default_factory=dict)
    sounding_pipe: tuple[float, float] | None = None
    is_by_use: bool = False

    @cached_property
    def clear_solid(self) -> Solid:
        """Its shape, less its equipment."""
        if not self.equipment:
            return self.solid
        left = difference(self.solid, union(list(self.equipment.values())))
        if left is None:
            raise ShipError("its equipment fills it. Check the sizes.")
        return left

    @cached_property
    def space(self) -> Region:
        """What a liquid can fill."""
        parts = [(self.clear_solid, self.permeability[0][1])]
        for (_, below), (z, above) in zip(self.permeability, self.permeability[1:], strict=False):
            upper = trimmed(self.clear_solid, [Plane.horizontal(z).flipped()])
            if upper is not None:
                parts.append((upper, above - below))
        return Region(parts)

    @property
    def capacity(self) -> float:
        """The volume that a liquid can fill, in m³."""
        return self.space.volume
