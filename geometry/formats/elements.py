"""The skin of finite elements: shells as they are, and solids by their outer faces."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Indices
from ..drawing import Drawing, damaged
from .polygons import triangulated

_CURVED_FACES = {
    "triangle6": ["035", "314", "542", "345"],
    "quad8": ["047", "415", "526", "637", "4567"],
    "quad9": ["0487", "4158", "8526", "7863"],
}
_SIDES = {
    "tetra": ["021", "013", "123", "203"],
    "hexahedron": ["0321", "4567", "0154", "1265", "2376", "3047"],
    "wedge": ["021", "345", "0143", "1254", "2035"],
    "pyramid": ["0321", "014", "124", "234", "304"],
}
_SOLID = -1


class Elements(NamedTuple):
    """A block of elements of one kind."""

    kind: str  # as meshio names it, such as "quad8"
    nodes: Indices
    tags: Indices

    @property
    def sides(self) -> Sequence[str]:
        """The corners of each side of a solid element. A shell has none."""
        return _SIDES.get(self.kind.rstrip("0123456789"), ())


def skin_of(points: Floats, blocks: Sequence[Elements], names: Mapping[int, str]) -> Drawing:
    """Return the elements' skin, with a body for each tag. A tag without a name goes by number."""
    solids = [block for block in blocks if block.sides]
    in_solids = np.zeros(len(points) + 1, dtype=bool)
    for block in solids:
        in_solids[np.clip(block.nodes, 0, len(points))] = True
    faces = [*_outer_faces(solids)]
    for nodes, tags in (shell for block in blocks if not block.sides for shell in _shells(block)):
        is_apart = ~in_solids[np.clip(nodes, 0, len(points))].all(axis=1)  # or it coats a solid
        faces.append((nodes[is_apart], tags[is_apart]))
    if not any(len(nodes) for nodes, _ in faces) or points.shape[1:] != (3,):
        raise damaged("it holds no surface or volume cells")
    mesh, polygons = triangulated(
        points,
        np.concatenate([nodes.ravel() for nodes, _ in faces]),
        np.concatenate([np.full(len(nodes), nodes.shape[1]) for nodes, _ in faces]),
    )
    tags, groups = np.unique(np.concatenate([tags for _, tags in faces]), return_inverse=True)
    names = {_SOLID: "solid", **names}
    return Drawing(mesh, tuple(names.get(tag, str(tag)) for tag in tags.tolist()), groups[polygons])


def numbered(
    nodes: Mapping[int, Sequence[float]], elements: Mapping[str, Sequence[Sequence[int]]]
) -> tuple[Floats, list[Elements]]:
    """Return points and blocks, from numbered nodes and from each kind's rows of elements.

    A row holds the element's tag and then the numbers of its nodes.
    """
    places = {number: place for place, number in enumerate(nodes)}
    try:
        blocks = [
            Elements(
                kind,
                np.array([[places[number] for number in row[1:]] for row in rows]),
                np.array([row[0] for row in rows]),
            )
            for kind, rows in elements.items()
        ]
    except KeyError as error:
        raise damaged(f"an element names the node {error}, which is not there") from None
    return np.array([*nodes.values()], dtype=float).reshape(-1, 3), blocks


def _shells(block: Elements) -> Iterator[tuple[Indices, Indices]]:
    """Yield the flat polygons of a block of shells, with their tags."""
    if block.kind in _CURVED_FACES:
        for corners in _CURVED_FACES[block.kind]:
            yield block.nodes[:, list(map(int, corners))], block.tags
    elif block.kind in ("triangle", "quad") or block.kind.startswith("polygon"):
        yield block.nodes, block.tags
    elif not block.kind.startswith(("line", "vertex")):
        raise damaged(f"its {block.kind} cells are of a kind or an order that is not read")


def _outer_faces(solids: Sequence[Elements]) -> Iterator[tuple[Indices, Indices]]:
    """Yield the sides of solid elements that no other element shares."""
    for size in (3, 4):
        sides = [
            block.nodes[:, list(map(int, corners))]
            for block in solids
            for corners in block.sides
            if len(corners) == size
        ]
        if sides:
            faces = np.concatenate(sides)
            _, firsts, uses = np.unique(
                np.sort(faces), axis=0, return_index=True, return_counts=True
            )
            yield faces[firsts[uses == 1]], np.full((uses == 1).sum(), _SOLID)
