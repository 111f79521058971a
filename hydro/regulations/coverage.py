"""The check that a regulation's cases leave nothing out.

It shares no method with the code that made them. That casts rays through each room, and this cuts
the ship into cross-sections.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...files.notices import Notice, notice
from ...geometry import Plane, Solid
from ...geometry.arrays import Floats, Indices
from ...geometry.cutting.sections import sections_at
from ...models import DamageCase, Loading, Ship
from ...models.basis.bulkheads import divided_spaces
from ...models.basis.dimensions import keel_line, lpp_of
from .exemptions import Exemption
from .regulation import Reach, Trial

_CLEAR = 2e-4  # of the length: a room must lie this far within the reach, to be sure that it does
_LONGEST_GAP = 1 / 40  # of the length, between two sections
_LONGEST_STEP = 3.1  # m: over so short a stretch, a stepped bulkhead may part the rooms abreast
_SIDES = {"starboard": -1.0, "port": 1.0}


class _Probe(NamedTuple):
    """The rooms that a damage of no length opens at one section."""

    shell: str  # "starboard", "port" or "bottom"
    aft: float
    fore: float  # of the stretch that the section stands for
    rooms: frozenset[str]
    may_be_stepped: bool


class Account(NamedTuple):
    """What is in no case: spared by a clause, or not judged."""

    exempt: list[Exemption]
    omissions: list[Notice]


def account_of_damages(
    ship: Ship,
    draught: float,
    reach: Reach,
    cases: Sequence[DamageCase],
    exemptions: Sequence[Exemption],
) -> Account:
    """Account for every room, and for every stretch of side and bottom."""
    floodings = [frozenset(case.compartments) for case in cases]
    flooded = frozenset().union(*floodings)
    floodings_with: dict[str, list[frozenset[str]]] = {name: [] for name in flooded}
    for flooding in floodings:
        for name in flooding:
            floodings_with[name].append(flooding)

    def is_in_a_case(rooms: frozenset[str]) -> bool:
        return any(rooms <= flooding for flooding in floodings_with[min(rooms)])

    spared = {room for exemption in exemptions for room in exemption.rooms}
    exempt, reached, missed, gaps = [], set[str](), set[str](), []
    behind: dict[str, str] = {}  # rooms in a stretch that is spared, each with that clause
    for probe in _probes(ship, draught, reach):
        reached |= probe.rooms
        if sparing := next((spare for spare in exemptions if _spares(spare, probe)), None):
            behind |= dict.fromkeys(probe.rooms, sparing.clause)
        elif probe.rooms - flooded:
            missed |= probe.rooms - flooded
        elif not (probe.may_be_stepped or is_in_a_case(probe.rooms)):
            gaps.append(probe)
    rooms = [name for name in (*ship.compartments, *divided_spaces(ship)) if name not in flooded]
    for name in (name for name in rooms if name not in spared and name not in missed):
        if name in behind:
            what = f'"{name}", which lies in a part of the ship that is spared'
            exempt.append(Exemption(what, behind[name], rooms=(name,)))
        elif name not in reached:
            what = f'"{name}", which lies beyond the reach of the damage'
            exempt.append(Exemption(what, reach.clause, rooms=(name,)))
    omissions = list(_stretches(gaps))
    if missed:
        names = [name for name in rooms if name in missed]
        omissions.insert(0, notice("regulation.rooms-in-no-case", rooms=names))
    return Account(exempt, omissions)


def account_of_loadings(
    ship: Ship,
    loadings: Sequence[Loading],
    trials: Sequence[Trial],
    exemptions: Sequence[Exemption],
) -> Account:
    """Account for each loading that was to be damaged, and for each of the ship's in harbour."""
    settled = {trial.loading.name for trial in trials}
    settled |= {name for exemption in exemptions for name in exemption.loadings}
    missed = [loading.name for loading in loadings if loading.name not in settled]
    exempt = [
        Exemption(f'The loading "{name}", in harbour', "Its scope: voyages", loadings=(name,))
        for name, loading in ship.loadings.items()
        if loading.where == "harbour" and name not in settled
    ]
    omissions = [notice("regulation.loadings-in-no-case", loadings=missed)] if missed else []
    return Account(exempt, omissions)


def _spares(exemption: Exemption, probe: _Probe) -> bool:
    """Tell whether an exemption covers a section: by one of its rooms, or by its stretch."""
    if probe.rooms.intersection(exemption.rooms):
        return True
    shell, (aft, fore) = "bottom" if probe.shell == "bottom" else "side", exemption.stretch
    return exemption.shell == shell and aft <= (probe.aft + probe.fore) / 2 <= fore


def _stretches(gaps: Sequence[_Probe]) -> Iterator[Notice]:
    """Name, for each part of the shell, the length over which some damage is in no case."""
    for shell, probes in groupby(sorted(gaps), key=lambda probe: probe.shell):
        first, *rest = probes
        ends = {"aft": first.aft, "fore": (rest or [first])[-1].fore, "rooms": sorted(first.rooms)}
        if shell == "bottom":
            yield notice("regulation.bottom-in-no-case", **ends)
        else:
            yield notice("regulation.side-in-no-case", side=shell, **ends)


def _probes(ship: Ship, draught: float, reach: Reach) -> Iterator[_Probe]:
    """Cut a section between each two ends of rooms, and say what can be opened there."""
    rooms = {**ship.compartments, **divided_spaces(ship)}
    solids = {name: room.solid for name, room in rooms.items()}
    length, keel = lpp_of(ship), keel_line(ship)
    clear, loops = _CLEAR * length, ship.hull.outline(Plane.horizontal(draught))
    waterline = np.concatenate([np.stack([loop, np.roll(loop, -1, axis=0)], 1) for loop in loops])
    ends = np.unique([solid.bounds[:, 0] for solid in solids.values()]).tolist()
    stretches: list[tuple[float, float, bool]] = []
    for first, last in ((aft, fore) for aft, fore in pairwise(ends) if fore - aft > 2 * clear):
        count = int((last - first) / (_LONGEST_GAP * length)) + 1
        for aft, fore in pairwise(np.linspace(first, last, count + 1).tolist()):
            stretches.append((aft, fore, last - first <= _LONGEST_STEP))
    xs = [(aft + fore) / 2 for aft, fore, _ in stretches]
    for (aft, fore, may_be_stepped), x, section in zip(
        stretches, xs, _sections(solids, xs), strict=True
    ):
        opened = []
        if section and reach.penetration is not None:
            depth, top = reach.penetration - clear, reach.top - clear
            opened += _from_the_sides(section, _crossings(waterline, x)[1], depth, top)
        if section and reach.bottom_height is not None:
            opened += _from_below(section, keel.at(x) + reach.bottom_height - clear)
        for shell, names in opened:
            yield _Probe(shell, aft, fore, names, may_be_stepped)


def _sections(solids: Mapping[str, Solid], xs: Sequence[float]) -> list[dict[str, Floats]]:
    """Return, for each of some rising values of x, the edges of each room that is cut there."""
    sections: list[dict[str, Floats]] = [{} for _ in xs]
    for name, solid in solids.items():
        aft, fore = solid.bounds[:, 0].tolist()
        within = slice(bisect_right(xs, aft), bisect_left(xs, fore))
        cuts = sections_at(solid, np.array(xs[within]))
        for section, edges in zip(sections[within], cuts, strict=True):
            if len(edges):
                section[name] = edges
    return sections


def _joined(section: Mapping[str, Floats]) -> tuple[Floats, NDArray[np.object_]]:
    """Return all the edges of a section, and the name of the room that each belongs to."""
    names = np.repeat(np.array(list(section), object), [len(edges) for edges in section.values()])
    return np.concatenate(list(section.values())), names


def _from_the_sides(
    section: Mapping[str, Floats], shell: Floats, depth: float, top: float
) -> Iterator[tuple[str, frozenset[str]]]:
    """Yield the rooms with a corner under `top`, and within `depth` of the waterline's edge."""
    edges, names = _joined(section)
    ys, zs = edges[:, 0].T  # each corner begins an edge
    for side, sign in _SIDES.items() if len(shell) else ():
        inner = (sign * shell).max() - depth
        if rooms := frozenset(names[(sign * ys > inner) & (zs < top)]):
            yield side, rooms


def _from_below(section: Mapping[str, Floats], top: float) -> Iterator[tuple[str, frozenset[str]]]:
    """Yield the rooms that a vertical line meets under `top`, for a line through each low room."""
    all_edges, names = _joined(section)
    stacks = set()
    for edges in section.values():
        (start, _), (end, _) = edges[(edges[:, 0, 1] + edges[:, 1, 1]).argmin()].tolist()
        y = 0.5123 * start + 0.4877 * end  # off any wall on the centreline
        crossed, zs = _crossings(all_edges, y)
        stacks.add(frozenset(names[crossed[zs < top]]))
    yield from (("bottom", rooms) for rooms in stacks if rooms)


def _crossings(edges: Floats, at: float) -> tuple[Indices, Floats]:
    """Return the edges that cross a value of the first coordinate, and the second one there."""
    crossed = np.flatnonzero((edges[:, 0, 0] < at) != (edges[:, 1, 0] < at))
    (u0, u1), (v0, v1) = edges[crossed].T[:2]
    return crossed, v0 + (at - u0) / (u1 - u0) * (v1 - v0)
