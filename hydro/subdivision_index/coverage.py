"""The draughts, trims and GMs for which a subdivision index holds (SOLAS II-1/5-1)."""

from collections.abc import Iterator

import numpy as np

from ...models import Loading, Ship, SubdivisionPlan
from ..solver.assembly import body_of
from ..solver.solver import Solver

INDEX = "Subdivision index"
_TRIM_COVERED = 0.005  # of the length, either way
_MILLIMETRE = 1e-3


class Coverage:
    def __init__(self, ship: Ship, plan: SubdivisionPlan) -> None:
        rows = []
        for condition in plan.conditions.values():
            loading = Loading.at_draught(ship, condition.draught, condition.kg, condition.trim)
            solver = Solver(body_of(ship, loading))
            gm = solver.gm(solver.upright or solver.level())
            rows.append((condition.draught, gm, condition.trim))
        self._draughts, self._gms, self._trims = np.array(sorted(rows)).T
        self._trim_covered = _TRIM_COVERED * (ship.fore_perpendicular - ship.aft_perpendicular)

    def least_gm(self, draught: float) -> float | None:
        """Interpolated between its three draughts. None deeper than the deepest."""
        if draught > self._draughts[-1] + _MILLIMETRE:
            return None
        return float(np.interp(draught, self._draughts, self._gms))

    def outside(self, draught: float, trim: float) -> Iterator[str]:
        """How a waterline lies outside those that the index was worked out for."""
        if draught < self._draughts[0] - _MILLIMETRE:
            yield f"lighter than the light draught of the index, {self._draughts[0]:g} m"
        if draught > self._draughts[-1] + _MILLIMETRE:
            yield f"past the deepest draught of the index, {self._draughts[-1]:g} m"
        if abs(trim - np.interp(draught, self._draughts, self._trims)) > self._trim_covered:
            yield f"over {self._trim_covered:.2f} m off the trim of the index"


def uncovered(how: str) -> str:
    return f"Subdivision: the index does not cover a waterline that is {how}."
