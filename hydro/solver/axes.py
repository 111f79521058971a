"""How two angles give the sea's frame in hull axes: along the heeling axis, across it, and up."""

import math
from typing import Protocol

import numpy as np

from ...geometry.arrays import Floats, vector
from ...geometry.plane import Frame


class Axis(Protocol):
    """One meaning of "free trim": the choice of the heeling moment's axis. Angles are degrees.

    Heel turns the sea's normal towards `across` and trim turns it towards `along`.
    """

    name: str
    poles: tuple[float, ...]
    """The heels at which trim turns the body only about the vertical."""

    def frame(self, heel: float, trim: float) -> Frame: ...

    def heel_rates(self, heel: float, trim: float) -> tuple[float, float]:
        """For a unit of heel: the normal's turn, and the turn of `along` towards `across`."""
        return 1.0, 0.0

    def trim_rates(self, heel: float, trim: float) -> tuple[float, float]:
        """The same two turns for a unit of trim."""
        return 1.0, 0.0


class EngineeringAxis(Axis):
    """The heeling moment acts in a plane through the water's trace on the frames."""

    name, poles = "x", ()

    def frame(self, heel: float, trim: float) -> Frame:
        sin_heel, cos_heel = sin_cos(heel)
        sin_trim, cos_trim = sin_cos(trim)
        return Frame(
            (cos_trim, -sin_trim * sin_heel, -sin_trim * cos_heel),
            (0.0, cos_heel, -sin_heel),
            (sin_trim, cos_trim * sin_heel, cos_trim * cos_heel),
        )

    def heel_rates(self, heel: float, trim: float) -> tuple[float, float]:
        sin_trim, cos_trim = sin_cos(trim)
        return cos_trim, -sin_trim


class PhysicalAxis(Axis):
    """The heeling moment lies along the water's trace on the centre plane, as the wind's does."""

    name, poles = "y", (-90.0, 90.0)

    def frame(self, heel: float, trim: float) -> Frame:
        sin_heel, cos_heel = sin_cos(heel)
        sin_trim, cos_trim = sin_cos(trim)
        return Frame(
            (cos_trim, 0.0, -sin_trim),
            (-sin_trim * sin_heel, cos_heel, -cos_trim * sin_heel),
            (sin_trim * cos_heel, sin_heel, cos_trim * cos_heel),
        )

    def trim_rates(self, heel: float, trim: float) -> tuple[float, float]:
        sin_heel, cos_heel = sin_cos(heel)
        return cos_heel, sin_heel


class NaturalAxis(Axis):
    """The heeling moment lies along the water's trace on the upright waterplane, and may twist."""

    name, poles = "z", (-180.0, 0.0, 180.0)

    def frame(self, heel: float, trim: float) -> Frame:
        sin_heel, cos_heel = sin_cos(heel)
        sin_twist, cos_twist = sin_cos(trim)
        return Frame(
            (cos_twist, -sin_twist, 0.0),
            (sin_twist * cos_heel, cos_twist * cos_heel, -sin_heel),
            (sin_twist * sin_heel, cos_twist * sin_heel, cos_heel),
        )

    def trim_rates(self, heel: float, trim: float) -> tuple[float, float]:
        sin_heel, cos_heel = sin_cos(heel)
        return sin_heel, -cos_heel


class TurnedAxis(Axis):
    """Another axis, referred to the trimmed upright waterplane and turned about its normal."""

    def __init__(self, axis: Axis, upright: Frame, azimuth: float) -> None:
        self.name, self.poles, self._axis = axis.name, axis.poles, axis
        self.heel_rates, self.trim_rates = axis.heel_rates, axis.trim_rates
        (sin, cos), level = sin_cos(azimuth), np.array(upright)
        self._matrix: Floats = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]) @ level
        if axis.name != "z":  # its own second angle takes up the trim
            self._matrix = level.T @ self._matrix

    def frame(self, heel: float, trim: float) -> Frame:
        return Frame(*map(vector, (np.array(self._axis.frame(heel, trim)) @ self._matrix).tolist()))


X_AXIS = EngineeringAxis()
AXES = {axis.name: axis for axis in (X_AXIS, PhysicalAxis(), NaturalAxis())}


def sin_cos(degrees: float) -> tuple[float, float]:
    """Exact at right angles, where a deck or a side lies in the waterplane."""
    if degrees % 90 == 0:
        return ((0.0, 1.0), (1.0, 0.0), (0.0, -1.0), (-1.0, 0.0))[int(degrees // 90) % 4]
    radians = math.radians(degrees)
    return math.sin(radians), math.cos(radians)
