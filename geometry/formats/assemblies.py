"""Bodies that are placed by groups within groups, as blocks, components and scene nodes are."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import NamedTuple, TypeAlias

import numpy as np

from ...files.errors import MeshError
from ...files.limits import check_triangles
from ...files.notices import notice
from ..arrays import Floats
from ..drawing import Drawing, damaged, drawing_of
from ..mesh import Mesh, moved

_DEEPEST, _MOST_BODIES = 100, 1_000_000


class Group(NamedTuple):
    """A reference to a group of members, with the matrix (4, 4) that places it."""

    key: Hashable
    matrix: Floats = np.eye(4)


class LeftOut(NamedTuple):
    """A body that is left out on purpose, such as a hidden one."""

    code: str  # of the notice that counts them


class Unread(NamedTuple):
    """A body whose shape cannot be had. The file is refused unless that body is skipped."""

    why: str


Member: TypeAlias = tuple[str, Mesh | Group | LeftOut | Unread]


def assembled(
    top: Iterable[Member], members_of: Callable[[Hashable], Iterable[Member]], unit: float | None
) -> Drawing:
    """Place every body of nested groups in one drawing, under its outermost name.

    Each group is read once, and all is counted before anything is placed.
    """
    members: dict[Hashable, list[Member]] = {None: [*top]}
    sizes: dict[Hashable, Floats] = {}

    def size(key: Hashable, depth: int) -> Floats:
        """Count a group's triangles and its members, at every depth."""
        if depth > _DEEPEST:
            raise damaged("its groups hold one another without end")
        if key not in sizes:
            if key not in members:
                members[key] = [*members_of(key)]
            total = np.array([0.0, len(members[key])])
            for _, member in members[key]:
                if isinstance(member, Group):
                    total += size(member.key, depth + 1)
                elif isinstance(member, Mesh):
                    total[0] += len(member.faces)
            sizes[key] = total
        return sizes[key]

    triangles, bodies = np.minimum(size(None, 0), 1e18)
    check_triangles(int(triangles))
    if bodies > _MOST_BODIES:
        raise MeshError(f"It places over {_MOST_BODIES:,} bodies. Export the hull alone.")
    parts, left_out, unread = list[tuple[str, Mesh]](), Counter[str](), dict[str, str]()

    def place(key: Hashable, outer: str, matrix: Floats) -> None:
        for name, member in members[key]:
            if isinstance(member, Group):
                place(member.key, outer or name, matrix @ member.matrix)
            elif isinstance(member, LeftOut):
                left_out[member.code] += 1
            elif isinstance(member, Unread):
                unread[outer or name or "unnamed"] = member.why
            else:
                parts.append((outer or name, moved(member, matrix[:3, :3], matrix[:3, 3])))

    place(None, "", np.eye(4))
    notes = tuple(notice(code, count=count) for code, count in left_out.items())
    if not any(len(mesh.faces) for _, mesh in parts) and (unread or left_out):
        if unread:
            raise MeshError(next(iter(unread.values())))
        raise MeshError(f"It has no other surfaces. {notes[0]} Show the hull, and export it again.")
    return replace(drawing_of(parts, unit), notes=notes, unread=unread)
