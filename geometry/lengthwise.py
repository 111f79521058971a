"""How the contents of some regions are spread along x."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Vector, dot
from .kernel.stations import rows_aft_of
from .region import Region, tables_of


class Filling(NamedTuple):
    """A region that is filled up to a surface with a substance of one density."""

    region: Region
    up: Vector
    surface: Vector | None  # a point in it, or None if the region is full
    density: float


class Lengthwise:
    """The masses of several fillings, added up along x."""

    def __init__(self, fillings: Sequence[Filling]) -> None:
        self._regions = [filling.region for filling in fillings]  # the tables point into them
        self._tables = tables_of(self._regions)
        self._densities = np.array([filling.density for filling in fillings], dtype=float)
        self._surfaces = np.array(
            [
                (*up, dot(up, surface) - dot(up, region.origin) if surface else region.size)
                for region, up, surface, _ in fillings
            ]
        ).reshape(-1, 4)

    def aft_of(self, xs: Floats) -> Floats:
        """Return a row of masses for each rising x. `kernel/stations.py` names the columns."""
        return rows_aft_of(*self._tables, self._surfaces, self._densities, xs)
