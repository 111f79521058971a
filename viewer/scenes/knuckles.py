"""Which edges of a mesh are worth a line. The seams of a repair are sharp too, but are not."""

from typing import NamedTuple

import numpy as np

from ...geometry import Mesh, Solid
from ...geometry.arrays import Floats, Indices, Mask
from ...geometry.cutting.booleans import contains
from ...geometry.mesh import area_vectors, dots, size_of, unit_vectors
from ...geometry.meshes.topology import components
from ...geometry.repair.sheet import Edges, lengths

_SHARP = 30.0  # degrees between two faces
_SLIVER, _LEAST_PANEL, _SHORTEST = 6e-4, 4e-3, 0.06  # of the mesh's size
_TURNS = np.radians(np.arange(7.5, 360, 15))


class Folds(NamedTuple):
    edges: Edges
    sides: Indices  # (2, e): for each edge between two faces, its side in each
    is_sharp: Mask
    normals: Floats
    areas: Floats


def folds_of(mesh: Mesh) -> Folds:
    edges, areas = Edges(mesh.faces), area_vectors(mesh)
    sides = np.array(edges.pairs())
    first, second = sides // 3
    normals = _steady_normals(mesh, areas, first, second)
    is_sharp = dots(normals[first], normals[second]) < np.cos(np.radians(_SHARP))
    return Folds(edges, sides, is_sharp, normals, lengths(areas))


def knuckles(solid: Solid, folds: Folds) -> Indices:
    """Edges (e, 2) between two smooth panels, and long ridges that fade out within one."""
    edges, sides, is_sharp, _, areas = folds
    ends = np.column_stack([edges.tails, edges.heads])[sides[0, is_sharp]]
    labels = components(len(areas), *(sides[:, ~is_sharp] // 3))
    panels, spans = (
        labels[sides[:, is_sharp] // 3],
        lengths(np.diff(solid.vertices[ends], axis=1)[:, 0]),
    )
    is_border = panels[0] != panels[1]
    borders = np.bincount(
        panels[:, is_border].ravel(), np.tile(spans[is_border], 2), labels.max() + 1
    )
    is_wide = 2 * np.bincount(labels, areas) > _LEAST_PANEL * size_of(solid) * borders
    is_kept = is_border & is_wide[panels].all(axis=0)
    doubtful = ends[~is_kept]
    doubtful = doubtful[_is_long(solid, doubtful, ends[is_kept])]
    ridges = doubtful[_stands_out(solid, doubtful)]
    return np.concatenate([ends[is_kept], ridges[_is_long(solid, ridges, ends[is_kept])]])


def _stands_out(solid: Solid, ends: Indices) -> Mask:
    """Round a mere seam, half of a small circle lies in the solid. Round a knuckle, it does not."""
    starts, stops = solid.vertices[ends[:, 0]], solid.vertices[ends[:, 1]]
    along = unit_vectors(stops - starts)
    across = unit_vectors(np.cross(along, np.eye(3)[np.abs(along).argmin(axis=1)]))
    circles = np.cos(_TURNS)[:, None, None] * across + np.sin(_TURNS)[:, None, None] * np.cross(
        along, across
    )
    radius = 0.02 * np.sqrt(size_of(solid) * np.ptp(solid.bounds, axis=0).min())
    is_inside = contains(solid, ((starts + stops) / 2 + radius * circles).reshape(-1, 3))
    return np.abs(360 * is_inside.reshape(len(_TURNS), -1).mean(axis=0) - 180) > 1.8 * _SHARP


def _steady_normals(mesh: Mesh, areas: Floats, first: Indices, second: Indices) -> Floats:
    """A sliver, as a repair leaves along a seam, may point anywhere. It takes a neighbour's."""
    corners = mesh.vertices[mesh.faces]
    longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
    widths = 2 * lengths(areas) / np.maximum(longest, 1e-300)
    is_sliver = (widths < _SLIVER * size_of(mesh)) & (widths < 0.25 * np.median(widths))
    normals = unit_vectors(areas)
    takers, givers = np.r_[first, second], np.r_[second, first]
    for _ in range(6):
        links = np.flatnonzero(is_sliver[takers] & ~is_sliver[givers])
        # Of several, the last one counts: so the neighbour that it agrees with best goes last.
        links = links[np.argsort(dots(normals[takers[links]], normals[givers[links]]))]
        normals[takers[links]], is_sliver[takers[links]] = normals[givers[links]], False
    return normals


def _is_long(mesh: Mesh, ends: Indices, sure: Indices) -> Mask:
    """Whether each edge is part of a line that runs some way, or that closes a gap in sure ones."""
    count = len(mesh.vertices)
    chains = components(count, ends[:, 0], ends[:, 1])
    own, points = chains[ends[:, 0]], mesh.vertices[ends]
    low, high = np.full((2, count, 3), [[[np.inf]], [[-np.inf]]])
    np.minimum.at(low, own, points.min(axis=1))
    np.maximum.at(high, own, points.max(axis=1))
    loose_ends = np.bincount(chains, np.bincount(sure.ravel(), minlength=count) == 1, count)
    return (lengths(high[own] - low[own]) > _SHORTEST * size_of(mesh)) | (loose_ends[own] > 1)
