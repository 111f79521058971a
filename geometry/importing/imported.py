"""A hull as it was read."""

from dataclasses import dataclass, field
from pathlib import Path

from ...files.notices import Notice
from ...files.tables.readings import TableReading
from ..drawing import Fittings
from ..import_options import ImportOptions
from ..mesh import Mesh
from ..repair.log import Repair
from ..solid import Solid


@dataclass(frozen=True)
class Imported:
    """A solid, and what it took to make it from the triangles as read."""

    solid: Solid
    triangles: int
    watertight: bool
    notes: tuple[Notice, ...] = ()
    repairs: tuple[Repair, ...] = ()
    names: tuple[str, ...] = ()
    added_deck: Mesh | None = None
    fittings: Fittings = field(default_factory=Fittings)
    origin: tuple[Path, ImportOptions] | None = None
    told: tuple[Notice, ...] = ()
    """How a table was understood."""
    files: tuple[Path, ...] = ()
    """The other files that its file includes."""
    reading: TableReading | None = None
    """The part that each row and column of a table played, and the keys that state it."""

    @property
    def changes(self) -> tuple[Notice, ...]:
        """The reader's notes, and then the repairs, however small. They name no file."""
        return (*self.notes, *(repair.notice for repair in self.repairs))
