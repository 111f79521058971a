"""A solid from a file, or from the cache if that file has been read before."""

from os import PathLike
from pathlib import Path
from typing import Any

from ...files.cache import cache_folder, recalled, remember
from ...files.errors import recording, warn
from ...files.reading import read_bytes
from ..drawing import Source
from ..import_options import ImportOptions
from ..solid import Solid, solid_of
from .imported import Imported
from .packing import key_of, packed, unpacked

_MAY_NAME_OTHER_FILES = (".gltf", ".glb", ".bdf", ".inp")  # whose contents the key would miss


def read_solid(path: str | PathLike[str], **options: Any) -> Solid:
    """Read a closed solid from a mesh or CAD file, with a warning for each repair.

    Args:
        path: An STL, OBJ, STEP, IGES or other file: see docs/importing.md.
        options: Its units and axes, and which bodies to take, as for `load_ship`.

    Returns:
        A `Solid`, in metres.

    Raises:
        MeshError: If the file cannot be read, or cannot be closed without guessing.
    """
    return import_solid(Path(path), ImportOptions(**options), is_hull=False).solid


def import_solid(path: Path, options: ImportOptions, is_hull: bool) -> Imported:
    """Read a file as one solid. A hull is also checked for its units, axes and hollows."""
    return _imported(path, options, "hull" if is_hull else "solid")


def import_bodies(path: Path, options: ImportOptions) -> dict[str, Solid]:
    """Return each of a file's named bodies, closed by itself."""
    rooms = _imported(path, options, "bodies").fittings.rooms
    return {name: solid_of(mesh) for name, (mesh, _) in rooms.items()}


def _imported(path: Path, options: ImportOptions, purpose: str) -> Imported:
    """Read a file as a "hull", a "solid" or "bodies", from the cache if it is there."""
    source = Source(path, read_bytes(path), options)
    if cache_folder() is None or source.kind in _MAY_NAME_OTHER_FILES:
        return _afresh(source, purpose)
    key = key_of(source, purpose)
    if (arrays := recalled(key)) and (known := unpacked(arrays, source)):
        imported, warnings = known
        for warning in warnings:
            warn(warning)
        return imported
    with recording() as warnings:
        imported = _afresh(source, purpose)
    remember(key, packed(imported, warnings))
    return imported


def _afresh(source: Source, purpose: str) -> Imported:
    from .converting import converted, converted_bodies  # the readers are slow to load

    if purpose == "bodies":
        return converted_bodies(source)
    return converted(source, purpose == "hull")
