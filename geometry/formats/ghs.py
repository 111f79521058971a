"""GHS geometry files: shapes of sections, components that place them, and parts made of those.

They are in feet, with x aft and y to starboard. This reader turns them to x forward and y to port.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from ...files.errors import MeshError
from ...files.notices import Notice, notice
from ...files.phrases import suggestion
from ...files.units import METRES_PER_UNIT
from ..arrays import Floats
from ..cutting.booleans import difference, union, without_cavities
from ..drawing import Drawing, Fittings, Source, bad_line, damaged, drawing_of
from ..lofting.surfaces import straight_loft
from ..mesh import LARGEST_COORDINATE, Mesh, reflected
from ..meshes.triangulation import loop_area
from ..solid import Solid, solid_of

Item = TypeVar("Item")
_TANK, _WINDAGE = 4, 10
_TURN = np.array([-1.0, -1.0, 1.0])


class _Record:
    """The lines after a marker, taken one by one."""

    def __init__(self, lines: list[str]) -> None:
        self._lines = iter(lines)

    def text(self) -> str:
        line = next(self._lines, None)
        if line is None:
            raise damaged("a record ends too soon")
        return line

    def numbers(self, count: int) -> list[float]:
        line = self.text()
        try:
            values = [float(word) for word in line.replace(",", " ").split()[:count]]
        except ValueError:
            raise bad_line(line) from None
        if len(values) < count or not all(abs(value) < LARGEST_COORDINATE for value in values):
            raise bad_line(line)
        return values

    def integer(self) -> int:
        return int(self.numbers(1)[0])


class _Component(NamedTuple):
    """A shape as it is placed. Its side is 1 as drawn, -1 mirrored, or 0 for both."""

    side: int
    effectiveness: float
    shift: Floats
    sections: list[Floats]


def read_ghs(source: Source) -> Drawing:
    """Read the displacing parts as the hull, and the tanks, windage and points as its fittings."""
    shapes: dict[str, list[Floats]] = {}
    components: dict[str, _Component] = {}
    displacers: list[tuple[str, Solid]] = []
    rooms, points, windage, liquids, notes = {}, {}, {}, {}, []
    for marker, record in _records(source.text):
        name = record.text().partition("\\")[0].strip()
        if marker == "*":
            shapes[name] = [_section(record) for _ in range(record.integer())]
        elif marker == "**":
            side, (effectiveness,), shift = record.integer(), record.numbers(1), record.numbers(3)
            sections = _defined("shape", record.text(), shapes)
            components[name] = _Component(side, effectiveness, np.array(shift), sections)
        elif marker == "*CRT":
            number, _, description = (word.strip() for word in name.partition(","))
            label = description
            if not description or description in points:
                label = f"{description} {number}"
            points[label.strip()] = _TURN * record.numbers(3)
        elif marker == "***":
            liquid, kind, density, _ = record.text(), record.integer(), record.text(), record.text()
            members = [
                _defined("component", record.text(), components) for _ in range(record.integer())
            ]
            solid, effectiveness = _part(name, members, kind == _TANK, notes)
            if kind == _TANK:
                rooms[name] = solid, effectiveness
                liquids[name] = liquid.partition("\\")[0].lower(), _Record([density]).numbers(1)[0]
            elif kind == _WINDAGE:
                windage[name] = solid
            else:
                displacers.append((name, solid))
    filled, voids = _voids([solid for _, solid in displacers])
    names = [name for name, _ in displacers]
    drawing = drawing_of(zip(names, filled, strict=True), METRES_PER_UNIT["ft"])
    return replace(
        drawing, notes=tuple(notes), voids=voids, fittings=Fittings(rooms, points, windage, liquids)
    )


def _records(text: str) -> Iterator[tuple[str, _Record]]:
    """Yield each record of a kind that is read, with its marker."""
    lines = [line.strip() for line in text.split("\n")[1:] if not line.startswith("\\")]
    if "****" not in lines:
        raise damaged('it is cut short of its last line, "****", or is not a GHS geometry file')
    starts = [i for i, line in enumerate(lines[: lines.index("****") + 1]) if line.startswith("*")]
    for start, end in pairwise(starts):
        if lines[start] in ("*", "**", "***", "*CRT"):
            yield lines[start], _Record(lines[start + 1 : end])


def _defined(kind: str, name: str, known: dict[str, Item]) -> Item:
    """Return the shape or component of this name, which must have been defined already."""
    if name not in known:
        raise MeshError(
            f'It uses the {kind} "{name}" before defining it. {suggestion(name, known)}'
        )
    return known[name]


def _section(record: _Record) -> Floats:
    """Read one section's points (k, 3)."""
    x, count = record.numbers(2)
    if count < 1:
        raise damaged(f"the section at {x:g} has no points")
    return np.array([[x, *record.numbers(2)] for _ in range(int(count))])


def _part(
    name: str, members: list[_Component], is_tank: bool, notes: list[Notice]
) -> tuple[Solid, float]:
    """Return a part's solid, and the share of it that is effective."""
    adding = [
        (_solid(name, member), member.effectiveness)
        for member in members
        if member.effectiveness > 0
    ]
    if not adding:
        raise damaged(f'the part "{name}" has no component that adds to it')
    solid = union([solid for solid, _ in adding])
    for member in members:
        if member.effectiveness < 0:
            solid = difference(solid, _solid(name, member))
            if solid is None:
                raise damaged(f'the part "{name}" has nothing left after its deductions')
    if any(member.side == 0 and _is_unclosed_ring(member.sections) for member in members):
        notes.append(notice("hull.sections-closed", part=name))
    share = sum(body.volume * effectiveness for body, effectiveness in adding) / sum(
        body.volume for body, _ in adding
    )
    expected = share if is_tank else 1.0
    if any(
        abs(abs(member.effectiveness) - expected) > 1e-6
        for member in members
        if member.effectiveness
    ):
        stated = [member.effectiveness for member in members]
        notes.append(
            notice("hull.one-effectiveness", part=name, effectiveness=expected, stated=stated)
        )
    return solid, min(share, 1.0)


def _is_unclosed_ring(sections: list[Floats]) -> bool:
    """Return whether most sections lie off the centre plane, and end inboard without closing."""
    doubtful = sum(
        y.min() > 0 and max(y[0], y[-1]) < (y.min() + y.max()) / 2
        for y in (section[:, 1] for section in sections if math.dist(section[0], section[-1]))
    )
    return 2 * doubtful > len(sections)


def _voids(parts: list[Solid]) -> tuple[list[Solid], tuple[Mesh, ...]]:
    """Return the parts with their sealed deductions filled, and the spaces that no part fills."""
    filled, voids = [], []
    for part in parts:
        whole, cavities = without_cavities(part)
        filled.append(whole)
        if cavities and (void := difference(whole, union(parts))):
            voids.append(void)
    return filled, tuple(voids)


def _solid(name: str, component: _Component) -> Solid:
    """Loft a component, and place it in our axes."""
    sections = component.sections
    # Two sections at one x make a step, and their order tells which way it faces.
    if sections and sections[0][0, 0] > sections[-1][0, 0]:
        sections = sections[::-1]
    sections = sorted(sections, key=lambda section: section[0, 0])
    if component.side == 0:
        # A half that stays open is closed across the centre plane.
        sections = [
            section
            if math.dist(section[0], section[-1]) == 0
            else np.concatenate([section[:1] * (1, 0, 1), section, section[-1:] * (1, 0, 1)])
            for section in sections
        ]
    try:
        solid = solid_of(straight_loft([_ring(section) for section in sections]))
    except (MeshError, ValueError):
        raise damaged(f'the sections of "{name}" enclose nothing') from None
    if component.side <= 0:
        twin = solid_of(reflected(solid, 1))
        solid = twin if component.side < 0 else union([solid, twin])
    return solid.translated(component.shift).transformed(np.diag(_TURN))


def _ring(section: Floats) -> Floats:
    """Return a section without repeated points, running anticlockwise."""
    is_new = (section != np.roll(section, -1, axis=0)).any(axis=1)
    ring = section[is_new] if is_new.any() else section[:1]
    return ring if loop_area(ring)[0] >= 0 else ring[::-1]
