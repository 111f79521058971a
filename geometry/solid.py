"""A closed mesh, and what a plane cuts from it."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..files.errors import MeshError
from ..files.phrases import counted, place
from .arrays import Floats, Indices, VectorLike, vector
from .kernel.integrals import ROUNDING, Clip
from .mesh import Mesh, face_volumes, moved, size_of
from .meshes.by_plane import cut_below, cut_outline
from .meshes.topology import is_closed, open_edges
from .plane import Plane, frame_of

# Corner i lies at the high end of x, y and z where bit 2, 1 and 0 of i is set.
_BOX_SIDES = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
_CYLINDER_SIDES = 96


class Solid(Mesh):
    """A closed mesh, whose volume, centroid and cuts by a plane are exact.

    The constructor refuses a mesh that is open, inside out in any part, or has bodies that overlap.
    `read_solid` mends those.

    Args:
        vertices: An array (v, 3) of x, y and z, in metres.
        faces: An array (f, 3) of indices, anticlockwise seen from outside. Faces must not cross.

    Example:
        >>> wet = Solid.box([0, 100, -10, 10, 0, 10]).clip(Plane.horizontal(4))
        >>> round(wet.volume), round(wet.waterplane.area)
        (8000, 2000)
    """

    def __init__(self, vertices: ArrayLike, faces: ArrayLike) -> None:
        from .meshes.crossings import check_bodies  # it loads Numba

        self._enclose(vertices, faces)
        check_bodies(self, self.volume)

    @classmethod
    def _of_sound_faces(cls, vertices: ArrayLike, faces: ArrayLike) -> "Solid":
        """Make a solid without the costly search for crossings."""
        solid = cls.__new__(cls)
        solid._enclose(vertices, faces)
        return solid

    def _enclose(self, vertices: ArrayLike, faces: ArrayLike) -> None:
        """Take the faces, and refuse them unless they are closed and enclose a volume."""
        super().__init__(vertices, faces)
        if not is_closed(self.faces):
            edges = open_edges(self.faces)
            raise MeshError(
                f"The mesh is not closed: it has {counted(len(edges), 'open edge')}, the first at "
                f"{place(self.vertices[edges[0]].mean(axis=0))}. Close it, with all faces outward."
            )
        self.volume = float(face_volumes(self).sum()) if len(self.faces) else 0.0
        if self.volume <= 0 or self.volume < ROUNDING * size_of(self) ** 3:
            raise MeshError("The mesh encloses no volume: it is flat, empty or inside out.")

    def __reduce__(self) -> tuple[Callable[..., "Solid"], tuple[Floats, Indices]]:
        """Pickle the mesh alone, since building its tree again is quicker than sending it."""
        return sound_solid, (self.vertices, self.faces)

    @classmethod
    def box(cls, limits: Sequence[float]) -> "Solid":
        """Return the box with the limits x0, x1, y0, y1, z0 and z1."""
        x0, x1, y0, y1, z0, z1 = limits
        corners = [(x, y, z) for x in (x0, x1) for y in (y0, y1) for z in (z0, z1)]
        return cls._of_sound_faces(
            corners, [face for a, b, c, d in _BOX_SIDES for face in ((a, b, c), (a, c, d))]
        )

    @classmethod
    def cylinder(cls, start: VectorLike, end: VectorLike, radius: float) -> "Solid":
        """Return a many-sided prism between two centres, whose section has the circle's area."""
        if vector(start) == vector(end):
            raise MeshError("A cylinder's start and end are the same point. Move one.")
        frame, step = frame_of(Plane(np.subtract(end, start), 0.0)), 2 * np.pi / _CYLINDER_SIDES
        turns = step * np.arange(_CYLINDER_SIDES)
        ring = np.column_stack([np.cos(turns), np.sin(turns)]) @ np.array(frame[:2])
        ring *= radius * np.sqrt(step / np.sin(step))
        a, count = np.arange(len(ring)), len(ring)
        b, base, top = np.roll(a, -1), np.full(count, 2 * count), np.full(count, 2 * count + 1)
        sides = [
            (a, b, b + count),
            (a, b + count, a + count),
            (base, b, a),
            (top, a + count, b + count),
        ]
        return cls._of_sound_faces(
            np.vstack([ring + start, ring + end, start, end]), np.hstack(sides).T
        )

    @cached_property
    def centroid(self) -> Floats:
        """The centre of its volume: x, y and z."""
        return self.clip(Plane.horizontal(self.bounds[1, 2] + size_of(self))).centroid

    def clip(self, plane: Plane) -> Clip:
        """Return the exact properties of the part strictly below the plane."""
        from .region import Region  # it loads Numba, which reading a file does without

        return Region([(self, 1.0)]).clip(plane)

    def below(self, plane: Plane) -> Mesh:
        """Return the part below the plane as a closed mesh, for drawing. It may have no faces."""
        return cut_below(self, plane)

    def outline(self, plane: Plane) -> list[Floats]:
        """Return the cut's loops (k, 3): anticlockwise from above, and clockwise round holes."""
        return cut_outline(self, plane)

    def translated(self, shift: VectorLike) -> "Solid":
        """Return a copy moved by x, y and z."""
        return sound_solid(self.vertices + np.array(vector(shift)), self.faces)

    def transformed(self, matrix: ArrayLike) -> "Solid":
        """Return a copy turned, scaled or mirrored about the origin by a matrix (3, 3)."""
        return solid_of(moved(self, matrix))


def solid_of(mesh: Mesh) -> Solid:
    """Return a closed mesh as a solid, trusting that its faces do not cross."""
    return mesh if isinstance(mesh, Solid) else sound_solid(mesh.vertices, mesh.faces)


def sound_solid(vertices: ArrayLike, faces: ArrayLike) -> Solid:
    """Make a solid of faces that our own code has made or mended, and knows not to cross."""
    return Solid._of_sound_faces(vertices, faces)
