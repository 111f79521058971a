"""Where a click in the scene or in a drawing meets the ship."""

from typing import Any, NamedTuple

import numpy as np

from ....geometry import Mesh, MetacentreError, Plane, Solid
from ....geometry.arrays import Floats
from ....geometry.mesh import dots, size_of
from ...plans.drawing import PLAN, PROFILE, VIEWS, View


class Click(NamedTuple):
    """In hull axes. In a drawing, `point` lies on its cut. In the scene, it is the eye."""

    point: Floats
    heading: Floats
    view: View | None
    pixel: float
    """The size of one there: in metres in a drawing, and in the scene for each metre of range."""

    @classmethod
    def of(cls, sent: dict[str, Any]) -> "Click":
        view = next((one for one in VIEWS if one.name == sent.get("view")), None)
        point = np.array(sent["point"], dtype=float).reshape(3)
        heading = np.array(sent.get("heading", (0, 0, 1)), dtype=float).reshape(3)
        if view:
            heading = np.eye(3)[view.axis] * (-1 if view is PLAN else 1)
        return cls(point, heading / np.linalg.norm(heading), view, float(sent.get("pixel", 0)))

    def hit(self, mesh: Mesh, from_behind: bool = False) -> Floats | None:
        """The first point of the mesh on the line of sight."""
        heading = -self.heading if from_behind else self.heading
        start = self.point - (2 * size_of(mesh) * heading if self.view else 0.0)
        a, b, c = (mesh.vertices[mesh.faces[:, corner]] - start for corner in range(3))
        # The ray passes through a triangle if it lies on the same side of all three edges.
        sides = np.array([np.cross(*edge) @ heading for edge in ((b, c), (c, a), (a, b))])
        is_met = ((sides >= 0).all(axis=0) | (sides <= 0).all(axis=0)) & (sides.sum(axis=0) != 0)
        reaches = dots(a[is_met], np.cross(b[is_met], c[is_met])) / sides[:, is_met].sum(axis=0)
        reaches = reaches[reaches > 0]
        return start + reaches.min() * heading if len(reaches) else None

    def on(self, mesh: Mesh, from_behind: bool = False) -> Floats:
        point = self.hit(mesh, from_behind)
        if point is None:
            raise MetacentreError("That is beside the hull. Click on it.")
        return point

    def on_shell(self, hull: Solid) -> Floats:
        """A profile is seen from starboard. In the other drawings, it is the nearest outline."""
        if self.view is None or self.view is PROFILE:
            return self.on(hull)
        loops = hull.outline(Plane(np.eye(3)[self.view.axis], self.point[self.view.axis]))
        if not loops:
            raise MetacentreError("This drawing does not cut the hull. Move its cut.")
        starts = np.concatenate(loops)
        sides = np.concatenate([np.roll(loop, -1, axis=0) for loop in loops]) - starts
        shares = dots(self.point - starts, sides) / np.maximum(dots(sides, sides), 1e-300)
        nearest = starts + np.clip(shares, 0, 1)[:, None] * sides
        return nearest[np.linalg.norm(nearest - self.point, axis=1).argmin()]

    def in_or_on(self, hull: Solid) -> Floats:
        return self.point if self.view else self.on(hull)


def box_between(start: Click, end: Click, hull: Solid) -> Floats:
    """The two corners of a damage that was dragged out.

    Where the drag cannot tell how deep it goes, it goes a fifth of the breadth in from the side,
    or a tenth of the depth from the bottom or the deck, as the rules' damages do.
    """
    (low, high), sizes = hull.bounds, np.ptp(hull.bounds, axis=0)
    beyond = 0.02 * sizes
    if start.view:
        box, axis = np.sort([start.point, end.point], axis=0), start.view.axis
        box[:, axis] = (
            start.point[0] + np.array([-0.02, 0.02]) * sizes[0],
            (low[1] - beyond[1], low[1] + sizes[1] / 5),
            (low[2] - beyond[2], high[2] + beyond[2]),
        )[axis]
        return box
    first = start.on(hull)
    axis = 2 if abs(start.heading[2]) > 0.7 else 1
    last = end.hit(hull)
    if last is None:  # beside the hull, the drag goes on in the plane that it began in
        last = end.point + end.heading * (first - end.point)[axis] / (end.heading[axis] or 1e-9)
    box, depth = np.sort([first, last], axis=0), sizes[axis] / (5 if axis == 1 else 10)
    if start.heading[axis] > 0:
        box[:, axis] = low[axis] - beyond[axis], box[0, axis] + depth
    else:
        box[:, axis] = box[1, axis] - depth, high[axis] + beyond[axis]
    return np.clip(box, low - beyond, high + beyond)
