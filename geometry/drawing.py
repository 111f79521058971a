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
    """What a reader is given."""

    path: Path
    data: bytes
    options: ImportOptions

    @property
    def kind(self) -> str:
        return kind_in(self.data, kind_of(self.path))

    @property
    def text(self) -> str:
        text = decoded(self.data)
        if "\0" in text.rstrip("\0"):
            raise damaged("it is not a text file")
        return text


@dataclass(frozen=True)
class Fittings:
    """What a file may hold beside the hull."""

    rooms: Mapping[str, tuple[Mesh, float]] = field(default_factory=dict)  # with permeability
    points: Mapping[str, Floats] = field(default_factory=dict)
    windage: Mapping[str, Mesh] = field(default_factory=dict)
    liquids: Mapping[str, tuple[str, float]] = field(default_factory=dict)  # name and density


@dataclass(frozen=True)
class Drawing:
    mesh: Mesh
    names: tuple[str, ...] = ()
    groups: Indices | None = None
    """For each face, which of the names it has."""
    unit: float | None = None
    """Metres, where the file declares it."""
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
    """Those that it includes."""
    up: str | None = None
    """The axis that the file says is up."""
    reading: TableReading | None = None
    """The part that each row and column of a table played, and what was guessed."""


def drawing_of(parts: Iterable[tuple[str, Mesh]], unit: float | None = None) -> Drawing:
    """Named meshes as one. Several may share a name."""
    parts = [(name, mesh) for name, mesh in parts if len(mesh.faces)]
    if not parts:
        raise damaged("it holds no surfaces")
    numbers = {name: number for number, name in enumerate(dict(parts))}
    groups = np.repeat([numbers[name] for name, _ in parts], [len(m.faces) for _, m in parts])
    return Drawing(joined([mesh for _, mesh in parts]), tuple(numbers), groups, unit)


def damaged(cause: str) -> MeshError:
    return MeshError(f"It cannot be read: {cause}. Export it again.")


def miscounted(stated: int, held: int, what: str) -> MeshError:
    """Return the refusal of a file that does not hold as many things as its header says."""
    cause = "it is cut short, or its count is wrong" if held < stated else "its count is wrong"
    return damaged(f"{cause}: its header gives {stated:,} {what}, and it holds {held:,}")


def bad_line(line: str) -> MeshError:
    return damaged(f'the line "{line.strip()[:60]}" is incomplete or holds a bad number')
