"""The centres, the two forces and the lever between them."""

import numpy as np

from ...geometry import Solid
from ...hydro import Floating
from .picture import Mark

_ASKEW = np.cos(np.radians(2))  # an axis that is nearer than this to x tells nothing


def force_marks(at: Floating, hull: Solid, has_weight: bool) -> list[Mark]:
    g, b = np.array([at.lcg, at.tcg, at.kg]), np.array([at.lcb, at.tcb, at.kb])
    up, length = np.array(at.waterplane.normal), 0.45 * np.ptp(hull.bounds[:, 1:], axis=0).min()
    beside_g = b + up * (up @ (g - b))
    m = beside_g + at.gm * up
    marks = [
        Mark("vertical", b, m),
        Mark("buoyancy", b - length * up, b),
        Mark("B", b, label="B", name="The centre of buoyancy"),
        Mark("M", m, label="M", name="The metacentre"),
    ]
    if has_weight:
        marks += [
            Mark("weight", g + length * up, g),
            Mark("G", g, label="G", name="The centre of gravity"),
        ]
        if abs(at.gz) > 0.005 * length:
            marks += [Mark("vertical", b, beside_g), Mark("lever", g, beside_g)]
    axis = np.array(at.flotation_axis)
    if abs(axis[0]) < _ASKEW:
        reach = 0.55 * np.ptp(hull.vertices @ axis) * axis
        marks.append(Mark("axis", at.flotation - reach, at.flotation + reach))
    return marks
