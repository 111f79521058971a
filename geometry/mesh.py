"""Triangles that need not enclose anything."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..files.errors import MeshError
from .arrays import Floats, Indices, Mask, read_only

# Fourth powers of anything larger would swamp or overflow the sums.
LARGEST_COORDINATE = 1e12


class Mesh:
    """Triangles that need not enclose anything. A mesh cannot be changed.

    Args:
        vertices: An array (v, 3) of x, y and z, in metres.
        faces: An array (f, 3) of indices into the vertices.
    """

    def __init__(self, vertices: ArrayLike, faces: ArrayLike) -> None:
        self.vertices: Floats = read_only(vertices)
        self.faces: Indices = read_only(faces, np.int64)
        if self.vertices.shape[1:] != (3,) or self.faces.shape[1:] != (3,):
            raise MeshError("A mesh needs vertices and faces as arrays of three columns each.")
        if not (np.abs(self.vertices) < LARGEST_COORDINATE).all():
            raise MeshError(
                "The mesh has coordinates that are infinite, absurdly large or not numbers. "
                "Export it again."
            )
        if self.faces.size and not 0 <= self.faces.min() <= self.faces.max() < len(self.vertices):
            raise MeshError("A face of the mesh names a vertex that is not there. Export it again.")

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self.faces)} triangles>"

    @cached_property
    def bounds(self) -> Floats:
        """The bounding box, as `[[least x, y, z], [greatest x, y, z]]`."""
        columns = self.vertices.T
        return read_only([[axis.min() for axis in columns], [axis.max() for axis in columns]])


def size_of(mesh: Mesh) -> float:
    """Return the diagonal of the bounding box. Tolerances are shares of it."""
    return float(np.linalg.norm(mesh.bounds[1] - mesh.bounds[0]))


def area_vectors(mesh: Mesh) -> Floats:
    """Return each face's normal (f, 3), whose length is the face's area."""
    a, b, c = (mesh.vertices[mesh.faces[:, corner]] for corner in range(3))
    b -= a
    c -= a
    return np.cross(b, c) / 2


def face_volumes(mesh: Mesh) -> Floats:
    """Return each face's share (f,) of the volume, which adds up over any closed shell."""
    corners = mesh.vertices[mesh.faces[:, 0]] - mesh.bounds.mean(axis=0)
    return dots(corners, area_vectors(mesh)) / 3


def compacted(vertices: Floats, faces: Indices) -> Mesh:
    """Return a mesh of these faces, without the vertices that they do not use."""
    used = np.zeros(len(vertices), dtype=bool)
    used[faces] = True
    return Mesh(vertices[used], (np.cumsum(used) - 1)[faces])


def selected(mesh: Mesh, faces: Mask | Indices) -> Mesh:
    """Return a mesh of some of the faces."""
    return compacted(mesh.vertices, mesh.faces[faces])


def joined(meshes: Sequence[Mesh]) -> Mesh:
    """Return several meshes as one, without merging any vertices."""
    starts = np.cumsum([0] + [len(mesh.vertices) for mesh in meshes])
    return Mesh(
        np.concatenate([mesh.vertices for mesh in meshes]),
        np.concatenate([mesh.faces + start for mesh, start in zip(meshes, starts, strict=False)]),
    )


def moved(mesh: Mesh, matrix: Any, shift: Any = 0.0) -> Mesh:
    """Return a copy under p → matrix @ p + shift.

    Faces keep their outer side, even if reflected.
    """
    faces = mesh.faces if np.linalg.det(matrix) > 0 else mesh.faces[:, ::-1]
    return Mesh(mesh.vertices @ np.transpose(matrix) + shift, faces)


def reflected(mesh: Mesh, axis: int) -> Mesh:
    """Return the mirror image in the plane where one coordinate is zero."""
    return moved(mesh, np.diag(np.where(np.arange(3) == axis, -1.0, 1.0)))


def soup(corners: ArrayLike) -> Mesh:
    """Return a mesh of separate triangles, from their corners end to end."""
    vertices = np.reshape(corners, (-1, 3))
    return Mesh(vertices, np.arange(len(vertices)).reshape(-1, 3))


def surface_area(mesh: Mesh) -> float:
    """Return the sum of the faces' areas."""
    return float(np.linalg.norm(area_vectors(mesh), axis=1).sum())


def unit_vectors(vectors: Floats) -> Floats:
    """Return the rows scaled to length one. A row of zeros stays so."""
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


def dots(first: Floats, second: Floats) -> Floats:
    """Return the scalar products of two arrays of vectors, row by row."""
    return np.einsum("...j,...j->...", first, second)
