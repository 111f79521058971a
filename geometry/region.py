"""A weighted sum of solids, and the level at which it holds a given volume."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from struct import Struct
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from .arrays import Vector, dot, vector
from .kernel.integrals import EXACT, Clip, Integrals, Level, clip_of
from .kernel.levelling import PART, SPACE, integrals_below, level_of, topped_up
from .kernel.tree import Tree, build_tree
from .plane import Frame, Plane, frame_of
from .solid import Solid

# These are the rows of `PART`, and the two halves of those of `SPACE`, as they lie in memory.
_PART_BYTES, _RUN_BYTES, _SPACE_BYTES = Struct("4P2q6d"), Struct("2q"), Struct("9d")
NOWHERE = (math.nan, math.nan, math.nan)


class Piece(NamedTuple):
    """A solid as the kernel clips it. Under a wave, each has a plane of its own."""

    solid: Solid
    factor: float
    rise: float = 0.0  # of the wave over its mean level, at the solid's centre
    slope: float = 0.0  # of the wave along x


class _Prepared(NamedTuple):
    tree: Tree  # about the centre of the solid's bounds
    centre: Vector
    half_size: Vector
    columns: tuple[Any, ...]  # the first of its row of `PART`


# A tree lives as long as its solid does, and a region holds its solids.
_prepared: "WeakKeyDictionary[Solid, _Prepared]" = WeakKeyDictionary()


class Region:
    """Solids with factors, such as a hull at 1 less a room at 0.95. No point's sum is negative."""

    def __init__(self, parts: Iterable[tuple[Solid, float]]) -> None:
        self.parts = tuple(parts)
        self.volume = sum(solid.volume * factor for solid, factor in self.parts)
        self.pieces = [Piece(*part) for part in self.parts]
        self.margin = 0.0
        """How far the surface may stray from its plane."""

    def __getstate__(self) -> dict[str, Any]:
        """Addresses mean nothing in another process."""
        return {key: value for key, value in vars(self).items() if key not in ("packed", "_tables")}

    @cached_property
    def origin(self) -> Vector:
        return _prepare(self.pieces[0].solid).centre

    @cached_property
    def size(self) -> float:
        return 2 * math.hypot(*self._reach)

    @cached_property
    def packed(self) -> tuple[bytes, bytes]:
        """Its rows of `PART` and its figures for `SPACE`, as bytes, which are quickly joined."""
        (x, y, z), parts = self.origin, []
        for solid, factor, rise, slope in self.pieces:
            _, (cx, cy, cz), _, columns = _prepare(solid)
            parts.append(_PART_BYTES.pack(*columns, factor, cx - x, cy - y, cz - z, rise, slope))
        figures = *self.origin, *self._reach, self.margin, self.size, self.volume
        return b"".join(parts), _SPACE_BYTES.pack(*figures)

    def surface(self, mean: Plane) -> Plane:
        return mean

    def volume_below(self, plane: Plane) -> float:
        up = plane.normal  # a volume does not depend on the axes within the plane
        level = plane.offset - dot(up, self.origin)
        return max(integrals_below(*self._tables, up, up, up, level)[0], 0.0)

    def clip(self, plane: Plane) -> Clip:
        frame = frame_of(plane)
        sums, level = self._integrals(frame, plane.offset)
        return clip_of(sums, frame, self.origin, level, self.size)

    def below(self, frame: Frame, offset: float) -> tuple[float, Level]:
        """The volume below the plane `frame.up · p = offset`, and its level."""
        sums, level = self._integrals(frame, offset)
        return max(sums.volume, 0.0), topped_up(sums, self.origin, self.size, frame, level, 0.0)

    def filled(self, volume: float, frame: Frame) -> Level:
        """The surface normal to `frame.up` with `volume` below it."""
        return Level._make(level_of(*self._tables, float(volume), *frame, NOWHERE, EXACT))

    def heights(self, up: Vector) -> tuple[float, float]:
        """How far its lowest and its highest point lie along `up`."""
        heights = self.parts[0][0].vertices @ up
        return float(heights.min()), float(heights.max())

    @cached_property
    def _reach(self) -> Vector:
        (x, y, z), reaches = self.origin, []
        for piece in self.pieces:
            _, (cx, cy, cz), (dx, dy, dz), _ = _prepare(piece.solid)
            reaches.append((abs(cx - x) + dx, abs(cy - y) + dy, abs(cz - z) + dz))
        along, across, up = map(max, zip(*reaches, strict=True))
        return along, across, up

    @cached_property
    def _tables(self) -> tuple[Any, Any]:
        return tables_of([self])

    def _integrals(self, frame: Frame, offset: float) -> tuple[Integrals, float]:
        """With the plane's level over the origin."""
        level = float(offset) - dot(frame.up, self.origin)
        return Integrals._make(integrals_below(*self._tables, *frame, level)), level


def tables_of(regions: Sequence[Region]) -> tuple[Any, Any]:
    """The kernel's `PART` and `SPACE` tables. They are good only while the regions are kept."""
    parts, spaces, first = bytearray(), bytearray(), 0
    for region in regions:
        rows, figures = region.packed
        end = first + len(region.pieces)
        parts += rows
        spaces += _RUN_BYTES.pack(first, end) + figures
        first = end
    return np.frombuffer(parts, PART), np.frombuffer(spaces, SPACE)


def _prepare(solid: Solid) -> _Prepared:
    if (found := _prepared.get(solid)) is None:
        low, high = solid.bounds
        centre = (low + high) / 2
        tree = build_tree(solid.vertices - centre, solid.faces)
        addresses = tuple(array.ctypes.data for array in tree)
        columns = *addresses, len(tree.leaves), len(tree.links)
        # Two threads may get here at once, and must end up with the same tree.
        own = _Prepared(tree, vector(centre), vector((high - low) / 2), columns)
        found = _prepared.setdefault(solid, own)
    return found
