"""Outlines in a plane, as arrays (k, 2) of their corners. Shapely does the work."""

import numpy as np
import shapely

from ..arrays import Floats


def convex_outline(points: Floats) -> Floats:
    """The least convex polygon round the points, anticlockwise."""
    hull = shapely.convex_hull(shapely.linestrings(points))  # a line is made faster than points
    return anticlockwise(shapely.get_coordinates(hull)[:-1])


def anticlockwise(outline: Floats) -> Floats:
    return outline if shapely.is_ccw(shapely.linearrings(outline)) else outline[::-1]


def distances_to(outlines: Floats, point: Floats) -> Floats:
    """From a point to each of several outlines (n, k, 2). It is negative inside one."""
    polygons, spot = shapely.polygons(outlines), shapely.Point(point)
    distances = shapely.distance(shapely.boundary(polygons), spot)
    return np.where(shapely.contains(polygons, spot), -distances, distances)
