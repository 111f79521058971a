"""Triangles and lines that are ready to draw, from our own meshes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, wraps
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from ...geometry import Mesh, MeshError, Solid
from ...geometry.arrays import Floats, Indices
from ...geometry.cutting.booleans import manifold_of, solid_of_manifold
from ...geometry.mesh import area_vectors, compacted, size_of, unit_vectors
from ...geometry.meshes.topology import components
from .knuckles import Folds, folds_of, knuckles

Result = TypeVar("Result")
_HULL_FACES, _ROOM_FACES, _SPACE_FACES = 40_000, 1_000, 5_000
_CELLS = 400  # along the diagonal of a space
_FIRST_TOLERANCE = 0.1  # a curved hull of n faces lies about this share over n off its surface


@dataclass(frozen=True, eq=False)
class Shape:
    points: Floats
    cells: Indices
    """Triangles (n, 3), or lines (n, 2)."""
    normals: Floats | None = None
    colours: Floats | None = None
    """Red, green and blue at each point, from 0 to 255."""


def _while_it_lives(function: Callable[[Any], Result]) -> Callable[[Any], Result]:
    """Keeps the result for each mesh, but does not keep the mesh alive."""
    known: WeakKeyDictionary[Mesh, Result] = WeakKeyDictionary()

    @wraps(function)
    def recalled(mesh: Mesh) -> Result:
        if mesh not in known:
            known[mesh] = function(mesh)
        return known[mesh]

    return recalled


def lighter(solid: Solid, most_faces: int) -> Solid:
    """A copy with few faces, for drawing only."""
    if len(solid.faces) <= most_faces:
        return solid
    manifold, tolerance = manifold_of(solid), _FIRST_TOLERANCE * size_of(solid) / most_faces
    while manifold.num_tri() > most_faces and tolerance < 0.01 * size_of(solid):
        manifold, tolerance = manifold.simplify(tolerance), 3 * tolerance
    try:
        return solid_of_manifold(manifold)
    except MeshError:
        return solid


# An edit leaves most solids as they were, so what is drawn of each is kept.
@lru_cache(maxsize=8)
def light_hull(hull: Solid, most_faces: int = _HULL_FACES) -> Solid:
    return lighter(hull, most_faces)


@lru_cache(maxsize=1024)
def light_room(room: Solid) -> Solid:
    return lighter(room, _ROOM_FACES)


@lru_cache(maxsize=16)
def light_space(space: Solid) -> Mesh:
    """Return a space in no room with few faces, for drawing only.

    Slivers along the shell can give it very many, which take seconds to simplify. Then the corners
    in each cell of a grid are merged, and faces that come to lie back to back are left out.
    """
    if len(space.faces) <= _SPACE_FACES:
        return light_room(space)
    cells = ((space.vertices - space.bounds[0]) * _CELLS / size_of(space)).astype(np.int64)
    _, cell_of = np.unique(cells @ (_CELLS**2, _CELLS, 1), return_inverse=True)
    sums = np.column_stack([np.bincount(cell_of, coordinate) for coordinate in space.vertices.T])
    faces = cell_of[space.faces]
    turns = np.sign(faces - np.roll(faces, 1, axis=1)).prod(axis=1)  # 0 if two corners have merged
    faces, turns = np.sort(faces[turns != 0], axis=1), turns[turns != 0]
    keys = faces @ (len(sums) ** 2, len(sums), 1)
    _, first, copies = np.unique(keys, return_index=True, return_inverse=True)
    faces, turns = faces[first], np.bincount(copies, turns)
    kept = np.concatenate([faces[turns < 0], faces[turns > 0, ::-1]])
    return compacted(sums / np.bincount(cell_of)[:, None], kept)


def faceted(mesh: Mesh) -> Shape:
    return Shape(mesh.vertices, mesh.faces)


def surface(mesh: Mesh) -> Shape:
    """Shaded smoothly, but for its creases."""
    return _skin(mesh)[0]


@_while_it_lives
def creases(solid: Solid) -> Shape:
    used, cells = np.unique(
        knuckles(solid, _skin(solid)[1] or folds_of(solid)), return_inverse=True
    )
    return Shape(solid.vertices[used], cells.reshape(-1, 2))


def segments(ends: Floats) -> Shape:
    """Lines from their two ends (e, 2, 3)."""
    return Shape(np.reshape(ends, (-1, 3)), np.arange(2 * len(ends)).reshape(-1, 2))


def rings(loops: Sequence[Floats]) -> Shape:
    starts = np.cumsum([0, *map(len, loops)])
    numbers = [start + np.arange(len(loop)) for start, loop in zip(starts, loops, strict=False)]
    cells = [np.column_stack([own, np.roll(own, -1)]) for own in numbers]
    return Shape(
        np.concatenate([np.empty((0, 3)), *loops]), np.concatenate([np.empty((0, 2), int), *cells])
    )


def swollen(mesh: Mesh, by: float) -> Mesh:
    """Moved outward a little, so that what lies against it inside does not flicker."""
    normals = np.zeros_like(mesh.vertices)
    np.add.at(normals, mesh.faces, unit_vectors(area_vectors(mesh))[:, None])
    return Mesh(mesh.vertices + by * unit_vectors(normals), mesh.faces)


@_while_it_lives
def _skin(mesh: Mesh) -> tuple[Shape, Folds | None]:
    if not len(mesh.faces):
        return faceted(mesh), None
    folds = folds_of(mesh)
    edges, (first, second) = folds.edges, folds.sides[:, ~folds.is_sharp]
    # The corners at one vertex share a normal, as far round as the next sharp edge.
    after_first, after_second = (side - side % 3 + (side + 1) % 3 for side in (first, second))
    is_opposed = edges.tails[first] == edges.heads[second]
    partners = np.where(is_opposed, [after_second, second], [second, after_second])
    groups = components(mesh.faces.size, np.r_[first, after_first], partners.ravel())
    points, summed = np.zeros((2, groups.max() + 1, 3))
    points[groups] = mesh.vertices[mesh.faces.ravel()]
    np.add.at(summed, groups, np.repeat(folds.normals * np.sqrt(folds.areas)[:, None], 3, axis=0))
    return Shape(points, groups.reshape(-1, 3), unit_vectors(summed)), folds
