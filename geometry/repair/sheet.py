"""The faces under repair, and how their edges meet."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Indices, Mask
from ..mesh import Mesh, compacted, dots, unit_vectors
from ..meshes.topology import components, directed_edges, edge_keys


class Sheet(NamedTuple):
    """Faces under repair. The vertices keep their numbers while faces come and go."""

    vertices: Floats
    faces: Indices
    origins: Indices  # the face as drawn that each is a part of

    @classmethod
    def of(cls, mesh: Mesh) -> "Sheet":
        return cls(mesh.vertices, mesh.faces, np.arange(len(mesh.faces)))

    @property
    def corners(self) -> Floats:
        return self.vertices[self.faces]

    @property
    def mesh(self) -> Mesh:
        return compacted(self.vertices, self.faces)

    def part(self, which: Mask | Indices) -> "Sheet":
        """Return the sheet with only the chosen faces."""
        return Sheet(self.vertices, self.faces[which], self.origins[which])

    def turned(self, which: Mask) -> "Sheet":
        """Return the sheet with the chosen faces reversed."""
        return self._replace(faces=np.where(which[:, None], self.faces[:, ::-1], self.faces))


class Edges:
    """The sides of faces, sorted by the edge that they lie on. Side i belongs to face i // 3."""

    def __init__(self, faces: Indices) -> None:
        self.face_count = len(faces)
        self.tails, self.heads = directed_edges(faces)
        keys = edge_keys(self.tails, self.heads)
        self.sides = np.argsort(keys)
        self.starts = np.flatnonzero(np.diff(keys[self.sides], prepend=-1))
        self.uses = np.diff(self.starts, append=len(keys))

    def free(self) -> Indices:
        """Return the sides that no other face shares."""
        return self.sides[self.starts[self.uses == 1]]

    def pairs(self) -> tuple[Indices, Indices]:
        """Return the two sides of each edge that just two faces share."""
        starts = self.starts[self.uses == 2]
        return self.sides[starts], self.sides[starts + 1]

    def where(self, edges: Mask) -> tuple[Indices, Indices]:
        """Return all the sides on the chosen edges, and for each the number of its edge."""
        numbers = np.flatnonzero(edges)
        return self.sides[np.repeat(edges, self.uses)], np.repeat(numbers, self.uses[numbers])

    def patches(self) -> Indices:
        """Label each face with its patch, which ends at edges of one face or of more than two."""
        first, second = self.pairs()
        return components(self.face_count, first // 3, second // 3)

    def pieces(self) -> Indices:
        """Label each face with its piece, which reaches across every shared edge."""
        leaders = np.repeat(self.sides[self.starts], self.uses)
        return components(self.face_count, self.sides // 3, leaders // 3)


def normals_of(corners: Floats) -> Floats:
    """Return the area vectors of triangles (f, 3, 3)."""
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2


def lengths(vectors: Floats) -> Floats:
    return np.linalg.norm(vectors, axis=-1)


def free_edges(sheet: Sheet) -> Floats:
    """Return the ends (e, 2, 3) of the edges that belong to one face only."""
    edges = Edges(sheet.faces)
    return sheet.vertices[np.column_stack([edges.tails, edges.heads])[edges.free()]]


def smooth_patches(sheet: Sheet, least_cosine: float) -> Indices:
    """Label each face with a patch that also ends at folds, whichever way its faces turn."""
    edges, units = Edges(sheet.faces), unit_vectors(normals_of(sheet.corners))
    first, second = edges.pairs()
    agree = np.where(edges.tails[first] == edges.tails[second], -1, 1)
    smooth = agree * dots(units[first // 3], units[second // 3]) > least_cosine
    return components(len(units), first[smooth] // 3, second[smooth] // 3)
