"""Outlines in a plane, as arrays (k, 2) of their corners. Shapely does the work."""

import numpy as np
import shapely

from ..arrays import Floats
from ..mesh import Mesh
from .triangulation import triangulate_rings


def convex_outline(points: Floats) -> Floats:
    """Return the least convex polygon round the points, anticlockwise."""
    hull = shapely.convex_hull(shapely.linestrings(points))  # a line is made faster than points
    return anticlockwise(shapely.get_coordinates(hull)[:-1])


def anticlockwise(outline: Floats) -> Floats:
    """Return the outline, reversed if it runs clockwise."""
    return outline if shapely.is_ccw(shapely.linearrings(outline)) else outline[::-1]


def distances_to(outlines: Floats, point: Floats) -> Floats:
    """Return the distance from a point to each outline (n, k, 2), which is negative inside it."""
    polygons, spot = shapely.polygons(outlines), shapely.Point(point)
    distances = shapely.distance(shapely.boundary(polygons), spot)
    return np.where(shapely.contains(polygons, spot), -distances, distances)


def is_simple(outline: Floats) -> bool:
    """Return whether an outline has an area and does not cross itself."""
    polygon = shapely.Polygon(outline)
    return polygon.is_valid and polygon.area > 0


def prism(outline: Floats, axis: int, first: float, last: float) -> Mesh:
    """Extrude an outline, given in the other two coordinates, along an axis."""
    outline = anticlockwise(outline[(outline != np.roll(outline, 1, axis=0)).any(axis=1)])
    cap, count = triangulate_rings([outline]), len(outline)
    a, b = np.arange(count), np.roll(np.arange(count), -1)
    faces = np.r_[cap[:, ::-1], cap + count, np.c_[a, b, b + count], np.c_[a, b + count, a + count]]
    ends = [np.insert(outline.astype(float), axis, position, axis=1) for position in (first, last)]
    return Mesh(np.concatenate(ends), faces[:, ::-1] if axis == 1 else faces)
