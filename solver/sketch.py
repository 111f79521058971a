"""The rough poses that marches along one curve have found, for later marches and exact poses."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..geometry.region import tables_of
from .axes import Axis
from .balance import LEVEL_COLUMNS
from .body import Body, Pose, Seed
from .march import CELL, NODE, START, UPRIGHT, Watch, march, march_compiled

ExactNode = Callable[[float, float], tuple | None]
"""From one heel to another: the second's row of `NODE`, or None if the curve breaks between."""


class Reach(NamedTuple):
    """How far a march came, and a lever and an area that GZ surely had on the way."""

    heel: float
    lever: float = -math.inf
    area: float = 0.0


class Sketch:
    """The nodes of one body's curve."""

    def __init__(self, body: Body, axis: Axis, tolerance: float) -> None:
        self._body, self._axis, self._tolerance = body, axis, tolerance
        self._nodes = np.zeros(START + 1, NODE)
        self._levels = np.empty((START + 1, 1 + len(body.shifting), LEVEL_COLUMNS))
        self._is_known, self._start_heel = self._nodes["weighings"], 0.0

    def march(
        self,
        node: tuple,
        start: Pose,
        side: float,
        end: float,
        watch: Watch,
        exact: ExactNode | None,
    ) -> Reach:
        """March from a pose, which is also given as a node. A body may need `exact` nodes."""
        nodes, tolerance, self._start_heel = self._nodes, self._tolerance, start.heel
        nodes[START] = node
        if exact is None:
            self._levels[START] = start.levels
            body = *self._body.tables, self._levels, self._axis.turn, tolerance
            index, *bounds = march_compiled(*body, nodes, side, float(end), *watch)
        else:

            def find(index: int, source: int) -> bool:
                if found := exact(float(nodes[source]["heel"]), (index - UPRIGHT) * CELL):
                    nodes[index] = found
                return found is not None

            _, (hull,) = tables_of([self._body.buoyant])
            index, *bounds = march(find, nodes, side, end, watch, hull, tolerance)
        return Reach(start.heel if index == START else (index - UPRIGHT) * CELL, *bounds)

    def figures_at(self, heel: float) -> tuple[float, float, float, float, Seed]:
        """Return the trim, its rate, GZ, its slope and the surfaces, where a march has stopped."""
        index = START if heel == self._start_heel else UPRIGHT + round(heel / CELL)
        trim, trim_rate, gz, slope = self._nodes[index].item()[2:6]
        return trim, trim_rate, gz, slope, Seed(self._body, self._levels[index])

    def seed_near(self, heel: float, within: float) -> tuple[float, Seed] | None:
        """Return the likely trim at a heel and its surfaces, from a node `within` degrees."""
        nearest, within = round(heel / CELL), min(within, 2.001 * CELL)
        for offset in (0, 1, -1, 2, -2) if heel > nearest * CELL else (0, -1, 1, -2, 2):
            cell = nearest + offset
            if abs(cell * CELL - heel) >= within:
                return None
            if abs(cell) <= UPRIGHT and self._is_known[UPRIGHT + cell]:
                trim, trim_rate = self._nodes[UPRIGHT + cell].item()[2:4]
                seed = Seed(self._body, self._levels[UPRIGHT + cell])
                return trim + trim_rate * (heel - cell * CELL), seed
        return None
