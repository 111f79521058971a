"""Every set of rooms that a box of limited size can open, when it is pushed in from outside.

The axes here are x, across, and outward: z and ±y for a side, and y and −z for the bottom. A grid
of rays runs inward, with one just to each side of every room's limits. A box of some depth opens
the rooms that its rays meet by then. A set of rooms is held as an integer with a bit for each, and
a column, which is all the rays at one x, as its rays' sets end to end.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from ...geometry.arrays import Floats, Indices

_EVEN_ALONG, _EVEN_ACROSS, _EVEN_DEPTHS = 160, 32, 12  # more of each, for walls that slope
InnerFace: TypeAlias = Callable[[float, float], tuple[float, float]]
"""Between two values of x: the innermost and the outermost place at which the parts were cut."""
Box: TypeAlias = tuple[float, float, float, float, float]
"""Its least and greatest x, its two limits across, and its depth."""


class Span(NamedTuple):
    """A stretch that a damage may lie in, but not leave."""

    aft: float
    fore: float
    length: float  # of the longest damage
    spared: Collection[str] = ()
    """The rooms that it leaves whole, though it reaches them."""
    barred: Collection[str] = ()
    """The rooms that it may not reach."""


_Run: TypeAlias = tuple[float, float, int]
"""The places of the first and the last of some neighbouring rays, and the rooms that each meets."""


class Rays:
    """A grid of rays, with the place at which each meets each room."""

    def __init__(self, parts: Mapping[str, Floats], slack: float, only_shell: bool = False) -> None:
        """Take each room's triangles (n, 3, 3), cut off at the greatest depth."""
        self._names, self._slack = list(parts), slack
        self._bytes_per_ray = (len(parts) + 7) // 8
        xs = _ray_places(parts.values(), 0, _EVEN_ALONG, slack)
        across = _ray_places(parts.values(), 1, _EVEN_ACROSS, slack)
        self._xs, self._across = xs.tolist(), across.tolist()
        hits = [_outermost_hits(part, xs, across) for part in parts.values()]
        # For each meeting of a ray with a room: the numbers of both, and how far out it lies.
        rooms = np.repeat(np.arange(len(hits)), [len(rays) for rays, _ in hits])
        rays, reaches = (np.concatenate(arrays) for arrays in zip(*hits, strict=True))
        if only_shell:
            shell = np.full(len(xs) * len(across), -math.inf)
            np.maximum.at(shell, rays, reaches)
            on_shell = reaches >= shell[rays] - slack
            rooms, rays, reaches = rooms[on_shell], rays[on_shell], reaches[on_shell]
        self._rooms, self._rays, self._reaches = rooms, rays, reaches
        self._outside = float(reaches.max(initial=-math.inf))
        self._deepest = min(float(part[..., 2].min()) for part in parts.values())

    def openable(
        self, spans: Sequence[Span], width: float, inner_face: InnerFace
    ) -> dict[frozenset[str], Box]:
        """Return each set of rooms that a box of at most `width` can open, and a box to draw.

        That is the largest. But it is exact if it can be: its flat inner side opens nothing more.
        """
        best: dict[int, tuple[tuple[bool, float], Box]] = {}
        strips: dict[int, dict[int, tuple[float, float]]] = {}
        limits = [(span, self._set_of(span.spared), self._set_of(span.barred)) for span in spans]
        for shallow, deep, starts, columns in self._columns_by_depth():
            for span, spared, barred in limits:
                runs = self._runs_along(starts, columns, span)
                for column, (aft, fore) in _windows(runs, span.length).items():
                    if column not in strips:
                        strips[column] = _windows(self._runs_across(column), width)
                    deepest, shallowest = inner_face(aft, fore)
                    is_exact = shallowest <= shallow
                    depth = max(deep, shallowest) if is_exact else max(shallow, deepest)
                    length, penetration = fore - aft, self._outside - depth
                    for met, (low, high) in strips[column].items():
                        rooms = met & ~spared
                        merit = is_exact, length * (high - low) * penetration
                        if not rooms & barred and (rooms not in best or merit > best[rooms][0]):
                            best[rooms] = merit, (aft, fore, low, high, depth)
        return {self._names_in(rooms): box for rooms, (_, box) in best.items() if rooms}

    def _names_in(self, rooms: int) -> frozenset[str]:
        names = []
        while rooms:
            number = rooms.bit_length() - 1
            names.append(self._names[number])
            rooms ^= 1 << number
        return frozenset(names)

    def _set_of(self, rooms: Collection[str]) -> int:
        return sum(1 << n for n, name in enumerate(self._names) if name in rooms)

    def _columns_by_depth(self) -> Iterator[tuple[float, float, list[int], list[int]]]:
        """Yield each range of depth in which no ray meets a new room, and what is met by then.

        That is the number of each column that differs from the one abaft it, and those columns.
        """
        tops = np.full(len(self._names), self._deepest)
        np.maximum.at(tops, self._rooms, self._reaches)
        even = np.linspace(self._deepest, self._outside, _EVEN_DEPTHS)[:-1]
        depths = np.unique(np.concatenate([tops - self._slack, tops + 9 * self._slack, even]))[::-1]
        first_met = np.searchsorted(-depths, -self._reaches, side="right")
        order = np.argsort(first_met, kind="stable")
        counts = np.searchsorted(first_met[order], np.arange(len(depths) + 1))
        places = (self._rays * self._bytes_per_ray + self._rooms // 8)[order]
        bits = (1 << self._rooms % 8).astype(np.uint8)[order]
        met = np.zeros((len(self._xs), len(self._across) * self._bytes_per_ray), np.uint8)
        changes = sorted({0, *np.flatnonzero(np.diff(counts)).tolist(), len(depths)})
        for first, following in pairwise(changes):
            new = slice(counts[first], counts[first + 1])
            np.add.at(met.reshape(-1), places[new], bits[new])
            starts = [0, *(1 + np.flatnonzero((met[1:] != met[:-1]).any(axis=1))).tolist()]
            columns = [int.from_bytes(met[start].tobytes(), "little") for start in starts]
            yield float(depths[first]), float(depths[following - 1]), starts, columns

    def _runs_along(self, starts: list[int], columns: list[int], span: Span) -> list[_Run]:
        """Return the runs of equal columns that lie within a span, cut off at its ends."""
        xs = self._xs
        first, end = bisect_right(xs, span.aft), bisect_left(xs, span.fore)
        if first >= end:
            return []
        aftmost, beyond = bisect_right(starts, first) - 1, bisect_left(starts, end)
        limits = pairwise([first, *starts[aftmost + 1 : beyond], end])
        return [
            (xs[start], xs[stop - 1], column)
            for (start, stop), column in zip(limits, columns[aftmost:beyond], strict=True)
        ]

    def _runs_across(self, column: int) -> list[_Run]:
        """Split a column into its rays, and join those that meet the same rooms."""
        across, bits = self._across, 8 * self._bytes_per_ray
        one_ray, last, runs = (1 << bits) - 1, len(across) - 1, []
        # Each ray's bits here are those in which it differs from the ray before it.
        changes = column ^ (column << bits)
        while last >= 0:
            changes &= (1 << (last + 1) * bits) - 1
            first = (changes.bit_length() - 1) // bits if changes else 0
            runs.append((across[first], across[last], column >> first * bits & one_ray))
            last = first - 1
        return runs[::-1]


def _windows(runs: Sequence[_Run], longest: float) -> dict[int, tuple[float, float]]:
    """Return each set that a stretch of at most `longest` can meet, with the longest that does."""
    stretches: dict[int, tuple[float, _Run, _Run]] = {}
    for index, start in enumerate(runs):
        start_first, start_last, rooms = start
        for end in runs[index:]:
            end_first, end_last, end_rooms = end
            if end_first - start_last > longest:
                break
            rooms |= end_rooms
            length = end_last - start_first
            if length > longest:  # `min` would double this loop's time
                length = longest
            known = stretches.get(rooms)
            if known is None or length > known[0] + 1e-9:
                stretches[rooms] = length, start, end
    stretches.pop(0, None)
    windows = {}
    for rooms, (
        length,
        (start_first, start_last, _),
        (end_first, end_last, _),
    ) in stretches.items():
        centred = (start_last + end_first - length) / 2
        low = min(max(centred, start_first), end_last - length)
        windows[rooms] = low, low + length
    return windows


def _ray_places(parts: Collection[Floats], axis: int, count: int, slack: float) -> Floats:
    """Return places along an axis: `count` even ones, and one to each side of each part's ends."""
    limits = np.array([(part[..., axis].min(), part[..., axis].max()) for part in parts])
    # A part too small for any other ray gets one through its greatest face.
    middles = [part[np.abs(_doubled_areas(part)).argmax(), :, axis].mean() for part in parts]
    even = np.linspace(limits.min(), limits.max(), count + 1)[:-1] + np.ptp(limits) / (2 * count)
    walls = np.unique(limits.round(6))
    others = np.concatenate([middles, even])
    others = others[np.abs(others[:, None] - walls).min(axis=1) > slack]
    return np.unique(np.concatenate([walls - slack, walls + slack, others]).round(9))


def _doubled_areas(triangles: Floats) -> Floats:
    """Return twice the signed area of each triangle, as it is seen from outside."""
    first, second = (triangles[:, n, :2] - triangles[:, 0, :2] for n in (1, 2))
    return first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]


def _outermost_hits(triangles: Floats, xs: Floats, across: Floats) -> tuple[Indices, Floats]:
    """Return the numbers of the rays that meet a part, and how far out each meets it."""
    areas = _doubled_areas(triangles)
    is_seen = np.abs(areas) > 1e-12 * np.abs(areas).max()
    triangles, areas = triangles[is_seen], areas[is_seen]
    (i0, i1), (j0, j1) = (
        np.searchsorted(grid, [triangles[..., axis].min(1), triangles[..., axis].max(1)])
        for axis, grid in enumerate((xs, across))
    )
    # Each face is paired with every ray (i, j) within its bounds.
    counts = (i1 - i0) * (j1 - j0)
    face = np.repeat(np.arange(len(triangles)), counts)
    nth = np.arange(len(face)) - np.repeat(np.cumsum(counts) - counts, counts)
    i, j = np.divmod(nth, (j1 - j0)[face])
    i, j = i + i0[face], j + j0[face]
    x, y, z = np.take(triangles.T, face, axis=2)  # each has a row for each corner
    u, v = x - xs[i], y - across[j]
    shares = (
        np.array([u[a] * v[b] - u[b] * v[a] for a, b in ((1, 2), (2, 0), (0, 1))]) / areas[face]
    )
    is_met = shares.min(axis=0) >= -1e-9
    rays, depths = (i * len(across) + j)[is_met], (shares * z).sum(axis=0)[is_met]
    first_ray = i0.min() * len(across)
    reaches = np.full((i1.max() - i0.min()) * len(across), -math.inf)
    np.maximum.at(reaches, rays - first_ray, depths)
    met = np.flatnonzero(reaches > -math.inf)
    return first_ray + met, reaches[met]
