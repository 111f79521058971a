"""Halving triangles until they keep a tolerance, which Open CASCADE takes only as a hint."""

from collections.abc import Iterator

import numpy as np

from ..arrays import Floats, Indices
from .cad_distances import from_surface, of_arc, of_triangles, on_surface
from .cad_patch import Patch, Side

_AIM = 0.95  # of the tolerance, since the farthest point may lie between the samples
_SLACK = 0.25  # of the tolerance, over what the file's own edges stray from its surfaces
_MOST_ROUNDS = 16
_MOST_GROWTH, _SPARE_TRIANGLES = 20, 2000  # for each face, since a faulty one never settles

_Chord = frozenset[tuple[float, ...]]  # a side of the rim, as the faces that share it know it


def refine(patches: list[Patch], tolerance: float) -> None:
    """Refine faces that may share edges. Each is left with the distance that it reached."""
    works = [_Work(patch, tolerance) for patch in patches]
    for _ in range(_MOST_ROUNDS):
        wanted = [work.sides_to_halve() for work in works]
        if not any(wanted):
            break
        # Both faces at an edge take the very same point, so that no crack opens.
        shared: dict[_Chord, Floats] = {}
        for work, sides in zip(works, wanted, strict=True):
            for side in sorted(sides & work.patch.rim.keys()):
                arc = work.patch.rim[side]
                middle = arc.in_space.Value((arc.start + arc.end) / 2)
                shared.setdefault(work.chords[side], np.array(middle.Coord()))
        for work, sides in zip(works, wanted, strict=True):
            work.halve(sides, shared)
    for work in works:
        work.patch.distance = max([work.distances.max(initial=0), *work.bows.values()])


class _Work:
    """A patch, and what has been measured on it."""

    def __init__(self, patch: Patch, tolerance: float) -> None:
        self.patch, self.tolerance = patch, tolerance
        self.most_triangles = _MOST_GROWTH * len(patch.corners) + _SPARE_TRIANGLES
        self.distances = np.empty(0)
        self.bows: dict[Side, float] = {}
        self.chords: dict[Side, _Chord] = {}
        if len(patch.corners):
            self._measure()

    def _measure(self) -> None:
        """Measure the triangles and the sides of the rim that are new. New triangles come last."""
        patch = self.patch
        new = of_triangles(patch, patch.corners[len(self.distances) :], self.tolerance)
        self.distances = np.concatenate([self.distances, new])
        for side in patch.rim.keys() - self.bows.keys():
            ends = patch.points[list(side)]
            self.bows[side] = of_arc(patch.rim[side], ends)
            self.chords[side] = frozenset(map(tuple, ends.tolist()))

    def _allowed(self, strays: Floats) -> Floats:
        """Return the distance to accept. No halving brings a triangle nearer than its corners."""
        return np.maximum(_AIM * self.tolerance, strays + _SLACK * self.tolerance)

    def sides_to_halve(self) -> set[Side]:
        """Return the sides whose halving would bring the patch nearer to its face."""
        patch, aim = self.patch, _AIM * self.tolerance
        if len(patch.corners) > self.most_triangles:
            return set()
        bowed = {side for side, bow in self.bows.items() if bow > aim and self._can_mend(side)}
        far = self.distances > aim
        if not far.any():
            return bowed
        nodes = patch.corners[far].ravel()
        strays = from_surface(patch.surface, patch.points[nodes], patch.uv[nodes], 0.0)
        can_mend = self.distances[far] > self._allowed(strays.reshape(-1, 3).max(axis=1))
        return bowed | self._worst_sides(patch.corners[far][can_mend])

    def _can_mend(self, side: Side) -> bool:
        """Return whether a side of the rim bows by more than its ends stray from the edge."""
        arc = self.patch.rim[side]
        ends = [arc.in_space.Value(t).Coord() for t in (arc.start, arc.end)]
        stray = np.linalg.norm(self.patch.points[list(side)] - ends, axis=1).max()
        return bool(self.bows[side] > self._allowed(stray))

    def _worst_sides(self, corners: Indices) -> set[Side]:
        """Return the side of each triangle along which the surface bends most."""
        patch, sides = self.patch, _sides(corners)
        shares = np.linspace(0, 1, 5)
        weights = np.column_stack([1 - shares, shares])
        uv = weights @ patch.uv[sides]
        curves = on_surface(patch.surface, uv.reshape(-1, 2)).reshape(-1, 3, len(shares), 3)
        bends = np.linalg.norm(curves - weights @ curves[:, :, [0, -1]], axis=3).max(axis=2)
        ends = patch.points[sides]
        lengths = np.linalg.norm(ends[:, :, 0] - ends[:, :, 1], axis=2)
        # Where no side bends much, the bulge is inside, and the longest side leads to it.
        scores = np.where(bends.max(axis=1, keepdims=True) > self.tolerance / 2, bends, lengths)
        worst = np.where(lengths > 0, scores, -1).argmax(axis=1)
        return {(a, b) for a, b in sides[np.arange(len(sides)), worst].tolist()}

    def halve(self, wanted: set[Side], shared: dict[_Chord, Floats]) -> None:
        """Halve the wanted sides, and those of the rim for which `shared` has a middle."""
        patch = self.patch
        sides = sorted(wanted | {side for side, chord in self.chords.items() if chord in shared})
        if not sides:
            return
        middles = {side: number for number, side in enumerate(sides, len(patch.points))}
        uv = patch.uv[np.array(sides)].mean(axis=1)
        points = on_surface(patch.surface, uv)
        for row, side in enumerate(sides):
            if side in patch.rim:
                points[row] = shared[self.chords.pop(side)]
                uv[row] += self._halve_arc(side, middles[side])
        patch.uv, patch.points = np.vstack([patch.uv, uv]), np.vstack([patch.points, points])
        key = [len(patch.points), 1]
        cut = np.isin(_sides(patch.corners) @ key, np.array(sides) @ key).any(axis=1)
        new = [
            piece
            for old in patch.corners[cut].tolist()
            for piece in _split(old, middles, patch.points)
        ]
        patch.corners = np.vstack([patch.corners[~cut], np.array(new, int).reshape(-1, 3)])
        self.distances = self.distances[~cut]
        self._measure()

    def _halve_arc(self, side: Side, node: int) -> Floats:
        """Halve an arc, and return the step in parameters from its side's middle to its own."""
        rim = self.patch.rim
        arc = rim.pop(side)
        del self.bows[side]
        half = (arc.start + arc.end) / 2
        rim[side[0], node] = arc._replace(end=half)
        rim[side[1], node] = arc._replace(start=arc.end, end=half)
        uv = np.array([arc.on_surface.Value(t).Coord() for t in (arc.start, half, arc.end)])
        return uv[1] - (uv[0] + uv[2]) / 2


def _sides(corners: Indices) -> Indices:
    """Return each triangle's three sides (f, 3, 2), with the lower node first."""
    return np.sort(corners[:, [[0, 1], [1, 2], [2, 0]]], axis=2)


def _split(corners: list[int], middles: dict[Side, int], points: Floats) -> Iterator[list[int]]:
    """Yield a triangle's pieces. Its longest side is cut first, which gives the fewest slivers."""
    turns = [corners[i:] + corners[:i] for i in range(3)]
    cuts = [(a, b, c) for a, b, c in turns if (min(a, b), max(a, b)) in middles]
    if not cuts:
        yield corners
        return
    a, b, c = max(cuts, key=lambda cut: float(np.linalg.norm(points[cut[0]] - points[cut[1]])))
    middle = middles[min(a, b), max(a, b)]
    yield from _split([a, middle, c], middles, points)
    yield from _split([middle, b, c], middles, points)
