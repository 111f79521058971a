"""The curves that B and M trace as the ship heels."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from ...models import Loading, Ship
from ..quantities import Quantity
from ..stability.gz import GzCurve, gz_curve, pose_on


@dataclass(frozen=True)
class CentrePoint:
    """In hull axes. M is the centre of the curvature of B's path."""

    heel: Annotated[float, Quantity("Heel", "°", 1)]
    tcb: Annotated[float, Quantity("B: y", "m")]
    kb: Annotated[float, Quantity("z", "m")]
    metacentre_y: Annotated[float, Quantity("M: y", "m")]
    metacentre_z: Annotated[float, Quantity("z", "m")]
    tcg: Annotated[float, Quantity("G: y", "m")]
    kg: Annotated[float, Quantity("z", "m")]
    bm: Annotated[float, Quantity("BM", "m")]
    gz: Annotated[float, Quantity("GZ", "m", 4)]


@dataclass(frozen=True)
class CentreCurves:
    points: tuple[CentrePoint, ...]
    curve: GzCurve


def centre_curves(
    ship: Ship, loading: Loading | str | None = None, heels: Iterable[float] | None = None
) -> CentreCurves:
    return centres_along(gz_curve(ship, loading, heels))


def centres_along(curve: GzCurve) -> CentreCurves:
    points = []
    for point in curve.points:
        if (pose := pose_on(curve, point.heel)) and point.bm is not None:
            _, y, z = (pose.buoyancy + point.bm * np.array(pose.frame.up)).tolist()
            points.append(
                CentrePoint(
                    point.heel,
                    pose.buoyancy[1],
                    pose.buoyancy[2],
                    y,
                    z,
                    pose.gravity[1],
                    pose.gravity[2],
                    point.bm,
                    pose.gz,
                )
            )
    return CentreCurves(tuple(points), curve)
