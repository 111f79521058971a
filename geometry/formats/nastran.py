"""Nastran's bulk data. meshio drops local axes and includes, and pyNastran pins an old NumPy."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...files.errors import MeshError
from ...files.limits import check_triangles
from ...files.notices import notice
from ..arrays import Floats
from ..drawing import Drawing, Source, bad_line, damaged
from .elements import numbered, skin_of
from .includes import with_includes

_INCLUDE = re.compile(r"""^[ \t]*INCLUDE[ \t]+('[^']*'|"[^"]*"|\S+).*$""", re.I | re.MULTILINE)
_ELEMENTS = {
    **dict.fromkeys(("CTRIA3", "CTRIAR"), ("triangle", 3, 3)),
    **dict.fromkeys(("CQUAD4", "CQUADR", "CSHEAR"), ("quad", 4, 4)),
    "CTRIA6": ("triangle", 3, 6),
    "CQUAD8": ("quad", 4, 8),
    "CQUAD": ("quad", 4, 9),
    "CQUAD9": ("quad", 4, 9),
    "CTETRA": ("tetra", 4, 4),
    **dict.fromkeys(("CPYRAM", "CPYRA"), ("pyramid", 5, 5)),
    "CPENTA": ("wedge", 6, 6),
    "CHEXA": ("hexahedron", 8, 8),
}
"""Each with its corners, and its nodes where all those between are given."""
_WITHOUT_SURFACE = re.compile(
    r"C(BAR|BEAM|BEND|ROD|ONROD|TUBE|ELAS|DAMP|MASS|ONM|BUSH|GAP|VISC|WELD|FAST).*"
)
_MOVING = ("SELOC", "SEMPLN", "SEBULK", "EGRID", "GRIDG", "INSTNCE", "RELOC", "CORD3R", "CORD4R")
_SYSTEM = re.compile(r"CORD[12][RCS]")
_Card = list[str]
_Point = tuple[int, list[float]]  # its system, and its figures in that


def read_nastran(source: Source) -> Drawing:
    """Read the skin of the shell and solid elements, with a body for each property."""
    text, files = with_includes(source, _INCLUDE)
    if re.search(r"^\s*BEGIN\s+(BULK\s+)?(SUPER|MODULE|AUXMODEL)|^=", text, re.I | re.MULTILINE):
        raise MeshError("It has superelements or replicated cards. Export it as plain bulk data.")
    bulk = re.split(r"^\s*BEGIN\s+BULK.*$", text.upper(), maxsplit=1, flags=re.MULTILINE)[-1]
    bulk, *ending = re.split(r"^\s*ENDDATA", bulk, maxsplit=1, flags=re.MULTILINE)
    cards = defaultdict[str, list[_Card]](list)
    elements = defaultdict[str, list[list[int]]](list)
    unknown = Counter[str]()
    try:
        for card in _cards(bulk):
            if (name := card[0]) in _ELEMENTS:
                kind, row = _element(card)
                elements[kind].append(row)
            elif name in ("GRID", "GRDSET") or _SYSTEM.fullmatch(name):
                cards[name].append(card)
            elif name in _MOVING or (name[0] == "C" and not _WITHOUT_SURFACE.fullmatch(name)):
                unknown[name] += 1
        check_triangles(sum(map(len, elements.values())))
        nodes = _nodes(cards)
    except (ValueError, OverflowError):
        raise damaged("a card is incomplete or holds a bad number") from None
    if moving := [name for name in unknown if name in _MOVING]:
        raise MeshError(f"Its {moving[0]} cards are not applied. Export it in the basic axes.")
    tallies = [
        notice("hull.tally", count=count, what=name[:8]) for name, count in unknown.most_common(8)
    ]
    is_short = not ending and "BEGIN BULK" in text.upper()
    return replace(
        skin_of(*numbered(nodes, elements), {}),
        notes=(notice("hull.cards-left-out", tallies=tallies),) if unknown else (),
        doubt=notice("hull.lacks-enddata") if is_short else None,
        files=files,
    )


def _cards(text: str) -> Iterator[_Card]:
    """Yield each card with its continuations, from free, small or large fields."""
    card: _Card = []
    for line in text.split("\n"):
        if not (line := line.partition("$")[0].rstrip()):
            continue
        if "," in line:
            name, *fields = map(str.strip, line.split(","))
            count = 4 if "*" in name else 8
            if len(fields) <= count + 1:  # the last then only marks a continuation
                is_mark = len(fields) > count and not re.match(r"[-\d.]", fields[-1])
                fields = [*fields, *[""] * count][: count if is_mark else max(count, len(fields))]
        else:
            line = line.expandtabs(8)
            name, width = line[:8].strip(), 16 if "*" in line[:8] else 8
            fields = [line[start : start + width].strip() for start in range(8, 72, width)]
        if name and name[0] not in "+*":
            if card:
                yield card
            card = [name.rstrip("* ")]
        if card:
            card += fields
    if card:
        yield card


def _element(card: _Card) -> tuple[str, list[int]]:
    """Return an element's kind, as meshio names it, and a row of its property and its nodes."""
    kind, corners, most = _ELEMENTS[card[0]]
    nodes = [int(field or 0) for field in card[3 : 3 + most]]
    if len(nodes) == 9 and nodes[8] == 0:  # it has no centre node
        nodes = nodes[:8]
    if not all(nodes) or len(nodes) < 2 * corners:  # it lacks a node between its corners
        nodes = nodes[:corners]
    if len(nodes) < corners or not all(nodes):
        raise bad_line(",".join(card))
    if len(nodes) > corners:
        kind += str(len(nodes))
    return kind, [int(card[2] or card[1]), *nodes]


def _real(field: str) -> float:
    """Read a number, whose exponent may lack its letter: 1.5-3 is 0.0015."""
    return float(re.sub(r"(?<=[\d.])(?=[+-])", "E", field.replace("D", "E")) or 0)


def _reals(card: _Card, start: int) -> list[float]:
    """Read three numbers from a card, in which a blank is zero."""
    return [*map(_real, [*card[start : start + 3], "", "", ""][:3])]


def _nodes(cards: Mapping[str, Sequence[_Card]]) -> dict[int, Sequence[float]]:
    """Return each node's place in the basic axes, by its number."""
    usual = next((card[2] for card in cards.get("GRDSET", ())), "")
    grids = {
        int(card[1]): (int(card[2] or usual or 0), _reals(card, 3))
        for card in cards.get("GRID", ())
    }
    systems = _systems(cards, grids)
    if undefined := {system for system, _ in grids.values()} - {*systems}:
        raise MeshError(
            f"Its nodes lie in the coordinate system {undefined.pop()}, which it does not define. "
            "Export it with that, or in the basic axes."
        )
    return {
        number: _placed(figures, *systems[system]).tolist() if system != 0 else figures
        for number, (system, figures) in grids.items()
    }


def _systems(
    cards: Mapping[str, Sequence[_Card]], grids: Mapping[int, _Point]
) -> dict[int, tuple[str, Floats, Floats]]:
    """Return the kind, origin and axes of each coordinate system that leads back to the basic one.

    Three points define a system. CORD2 gives them in another system, and CORD1 names three nodes.
    """
    waiting: dict[int, tuple[str, list[_Point]]] = {}
    for name in filter(_SYSTEM.fullmatch, cards):
        kind = name[-1]
        for card in cards[name]:
            if name.startswith("CORD2"):
                points = [(int(card[2] or 0), _reals(card, start)) for start in (3, 6, 9)]
                waiting[int(card[1])] = kind, points
                continue
            for number, *ends in filter(any, (card[1:5], card[5:9])):
                waiting[int(number)] = kind, [grids.get(int(end), (-1, [])) for end in ends]
    systems = {0: ("R", np.zeros(3), np.eye(3))}
    while ready := [
        number
        for number, (_, points) in waiting.items()
        if all(system in systems for system, _ in points)
    ]:
        for number in ready:
            kind, points = waiting.pop(number)
            origin, on_z, in_xz = (_placed(figures, *systems[system]) for system, figures in points)
            z = (on_z - origin) / np.linalg.norm(on_z - origin)
            y = np.cross(z, in_xz - origin) / np.linalg.norm(np.cross(z, in_xz - origin))
            systems[number] = kind, origin, np.array([np.cross(y, z), y, z])
    return systems


def _placed(figures: Sequence[float], kind: str, origin: Floats, axes: Floats) -> Floats:
    """Convert a point from a rectangular, cylindrical or spherical system to the basic axes."""
    r, (theta, phi) = figures[0], np.radians(figures[1:])
    if kind == "C":
        figures = [r * np.cos(theta), r * np.sin(theta), figures[2]]
    elif kind == "S":
        figures = [
            r * np.sin(theta) * np.cos(phi),
            r * np.sin(theta) * np.sin(phi),
            r * np.cos(theta),
        ]
    return origin + np.array(figures) @ axes
