"""The measures of the intact ship upright, which the rules' formulas start from."""

from functools import cached_property

import numpy as np

from ...geometry import Plane
from ...models import Loading, Ship
from ..solver.solver import Solver
from ..solver.waterline import draught_at, midships, waterline_size
from ..weather.windage import Profile, profiles

FORM_NAMES = (
    *("displacement", "draught", "kg", "length", "breadth", "depth", "cb"),
    *("windage_area", "windage_height", "lateral_depth", "stern_freeboard", "keel", "icing"),
)


class IntactForm:
    def __init__(self, ship: Ship, solver: Solver, loading: Loading) -> None:
        self.ship, self._solver = ship, solver
        self.windage, self.icing = loading.windage, loading.icing
        self._pose = solver.upright or solver.level()
        self._sea: Plane = self._pose.waterplane
        self.displacement = solver.body.mass
        self.keel = ship.keel
        self.draught = (draught_at(self._sea, midships(ship)) or 0.0) - self.keel
        self.kg = self._pose.gravity[2] - self.keel

    @cached_property
    def _waterline_size(self) -> list[float]:
        return waterline_size(self.ship, self._sea)

    @property
    def length(self) -> float:
        return self._waterline_size[0]

    @property
    def breadth(self) -> float:
        return self._waterline_size[1]

    @property
    def depth(self) -> float:
        return float(self.ship.deck_edge[:, 2].min()) - self.keel

    @property
    def cb(self) -> float:
        return self._solver.body.volume / (
            self.ship.shell_factor * self.length * self.breadth * self.draught
        )

    @cached_property
    def _profiles(self) -> tuple[Profile, Profile]:
        dry, wet = profiles(self.ship, self._sea, self.windage)
        more_area, more_moment = (1 + share for share in self.ship.particulars.windage_allowance)
        height = dry.height * more_moment / more_area
        return dry._replace(area=dry.area * more_area, height=height), wet

    @property
    def windage_area(self) -> float:
        return self._profiles[0].area

    @property
    def windage_height(self) -> float:
        return self._profiles[0].height

    @property
    def lateral_depth(self) -> float:
        return -self._profiles[1].height

    @property
    def stern_freeboard(self) -> float:
        edge = self.ship.deck_edge
        aftmost = edge[:, 0] <= edge[:, 0].min() + 0.02 * np.ptp(edge[:, 0])
        return float(self._sea.height(edge[aftmost]).min())
