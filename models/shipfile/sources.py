"""The files that a ship file names."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import cast

from ...files.tables.readings import TableReading
from ...geometry import Solid
from ...geometry.import_options import ImportOptions
from ...geometry.importing.imported import Imported
from ...geometry.importing.reader import import_bodies, import_solid
from ..examples import example_mesh
from .memory import remembered


@dataclass
class Sources:
    """Finds and imports a ship file's files, and lists them. An example's meshes are generated."""

    folder: Path
    is_example: bool
    files: list[Path] = field(default_factory=list)
    readings: list[TableReading] = field(default_factory=list)
    """How each table was read."""

    def find(self, name: str) -> Path:
        self.files.append(self.folder / name.replace("\\", "/"))
        return self.files[-1]

    def keep(self, reading: TableReading) -> None:
        if reading not in self.readings:
            self.readings.append(reading)

    def solid(self, name: str, options: ImportOptions, is_hull: bool) -> Imported:
        if self.is_example and example_mesh(name):
            return _generated(name, options, is_hull)
        path = self.find(name)
        imported = _solid(path, stamp_of(path), options, is_hull)
        self.files += imported.files
        if imported.reading and not is_hull:
            self.keep(imported.reading)
        return imported

    def bodies(self, name: str, options: ImportOptions) -> dict[str, Solid]:
        path = self.find(name)
        return _bodies(path, stamp_of(path), options)


def stamp_of(path: Path) -> object:
    """Return a value that changes whenever the file does."""
    try:
        status = path.stat()
    except (OSError, ValueError):  # reading it will say why
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size


@remembered
def _generated(name: str, options: ImportOptions, is_hull: bool) -> Imported:
    """Import an example's generated mesh as if from a file."""
    solid = cast(Solid, example_mesh(name))
    if options == ImportOptions():
        return Imported(solid, len(solid.faces), watertight=True)
    from ...geometry.formats.by_kind import write_mesh

    # The options act as they will on the file that `save` writes.
    with TemporaryDirectory() as folder:
        write_mesh(solid, Path(folder, name))
        return replace(import_solid(Path(folder, name), options, is_hull), origin=None)


@remembered
def _solid(path: Path, _stamp: object, options: ImportOptions, is_hull: bool) -> Imported:
    return import_solid(path, options, is_hull)


@remembered
def _bodies(path: Path, _stamp: object, options: ImportOptions) -> dict[str, Solid]:
    return import_bodies(path, options)
