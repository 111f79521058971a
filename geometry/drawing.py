"""What a file holds, before it is placed or repaired."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..files.errors import MeshError
from ..files.notices import Notice
from ..files.reading import decoded, kind_of
from ..files.tables.readings import TableReading
from .arrays import Floats, Indices
from .file_kinds import kind_in
from .import_options import ImportOptions
from .mesh import Mesh, joined


class Source(NamedTuple):
    """A file's path, its contents and the user's options, as a reader is given them."""

    path: Path
    data: bytes
    options: ImportOptions

    @property
    def kind(self) -> str:
        """The file's kind as an extension, told by its content where that is plain."""
        return kind_in(self.data, kind_of(self.path))

    @property
    def text(self) -> str:
        """The contents as text. A binary file is refused."""
        text = decoded(self.data)
        if "\0" in text.rstrip("\0"):
            raise damaged("it is not a text file")
        return text


@dataclass(frozen=True)
class Fittings:
    """The rooms, points, windage and liquids that a file may hold beside the hull."""

    rooms: Mapping[str, tuple[Mesh, float]] = field(default_factory=dict)  # with permeability
    points: Mapping[str, Floats] = field(default_factory=dict)
    windage: Mapping[str, Mesh] = field(default_factory=dict)
    liquids: Mapping[str, tuple[str, float]] = field(default_factory=dict)  # name and density


@dataclass(frozen=True)
class Drawing:
    """The triangles of a file as they were drawn, with all else that its reader learned."""

    mesh: Mesh
    names: tuple[str, ...] = ()
    groups: Indices | None = None
    """The index in `names` of each face's body."""
    unit: float | None = None
    """The length of the file's unit in metres, where the file declares it."""
    notes: tuple[Notice, ...] = ()
    """What the reader did that the user should know."""
    doubt: Notice | None = None
    """Why part of the file may be missing. Such a mesh is taken only if it is closed."""
    added_deck: Mesh | None = None
    voids: tuple[Mesh, ...] = ()
    """Sealed spaces that the file deducts. In the mesh they would be taken for inner bodies."""
    fittings: Fittings = field(default_factory=Fittings)
    told: tuple[Notice, ...] = ()
    """How a table was understood."""
    unread: Mapping[str, str] = field(default_factory=dict)
    """Bodies whose shape cannot be had, each with the cause and the cure."""
    files: tuple[Path, ...] = ()
    """The other files that this file includes."""
    up: str | None = None
    """The axis that the file says is up."""
    reading: TableReading | None = None
    """The part that each row and column of a table played, and what was guessed."""


def drawing_of(parts: Iterable[tuple[str, Mesh]], unit: float | None = None) -> Drawing:
    """Join named meshes into one drawing. Several may share a name."""
    parts = [(name, mesh) for name, mesh in parts if len(mesh.faces)]
    if not parts:
        raise damaged("it holds no surfaces")
    numbers = {name: number for number, name in enumerate(dict(parts))}
    groups = np.repeat([numbers[name] for name, _ in parts], [len(mesh.faces) for _, mesh in parts])
    return Drawing(joined([mesh for _, mesh in parts]), tuple(numbers), groups, unit)


def damaged(cause: str) -> MeshError:
    """Return the refusal of a file that cannot be read for this cause."""
    return MeshError(f"It cannot be read: {cause}. Export it again.")


def miscounted(stated: int, held: int, what: str) -> MeshError:
    """Return the refusal of a file that does not hold as many things as its header says."""
    cause = "it is cut short, or its count is wrong" if held < stated else "its count is wrong"
    return damaged(f"{cause}: its header gives {stated:,} {what}, and it holds {held:,}")


def bad_line(line: str) -> MeshError:
    """Return the refusal of a file for one of its lines."""
    return damaged(f'the line "{line.strip()[:60]}" is incomplete or holds a bad number')
