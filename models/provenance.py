"""Where a ship came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..files.notices import Notice
from ..files.tables.readings import TableReading
from ..geometry.importing.imported import Imported
from .loadings.loading import Weight


@dataclass(frozen=True, eq=False)
class Provenance:
    """What a ship was read from. Booklets cite it, and no output may replace its files."""

    files: tuple[Path, ...] = ()
    """The ship file or the bare hull's, and then each file that it names."""
    text: str = ""
    """The text of its ship file."""
    warnings: tuple[Notice, ...] = ()
    """The warnings given while it was read."""
    imported: Imported | None = None
    """What it took to read its hull."""
    tables: tuple[TableReading, ...] = ()
    """How each table of weights, strips or shifts was read."""
    water_density: float | None = None
    """The ship file's own, where the user has put another in its place."""
    first_loading: str | None = None
    """The first in its file, which is the default even if faulty, so that no other stands in."""
    loading_faults: Mapping[str, tuple[Notice, ...]] = field(default_factory=dict)
    """Why each of the ship's `faulty_loadings` could not be built."""
    is_placeholder: bool = False
    """Whether its rooms and its loading were made up by `new --arrange`."""
    lightship: Weight | None = None
    """The lightship that its loadings were given, so that another can take its place."""
    checked: Mapping[str, Any] = field(default_factory=dict)
    """Its fields as they were read. Any other value has come from Python, and is to be checked."""
