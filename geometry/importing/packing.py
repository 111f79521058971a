"""An imported hull as plain arrays for the cache, and the key that it is kept under."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

import numpy as np

from ...files.errors import MeshError
from ...files.notices import Notice
from ...files.tables.readings import ColumnRead, RowRead, SheetRead, TableReading
from ..drawing import Fittings, Source
from ..mesh import Mesh
from ..repair.log import Repair
from ..solid import sound_solid
from .imported import Imported


def key_of(source: Source, purpose: str) -> str:
    """Return the key under which an import is cached.

    The file's name counts too, since it gives the file's kind and stands in the warnings.
    """
    settings = repr((_our_version(), source.path.name, source.options, purpose))
    digest = hashlib.sha256(settings.encode(errors="backslashreplace"))
    digest.update(source.data)
    return digest.hexdigest()


@cache
def _our_version() -> str:
    """Return the release with a digest of the code that reads hulls, which may change within it."""
    geometry = Path(__file__).parents[1]
    modules = sorted([*geometry.rglob("*.py"), *geometry.with_name("files").rglob("*.py")])
    code = hashlib.sha256(b"".join(path.read_bytes() for path in modules)).hexdigest()
    try:
        return f"{version('metacentre')} {code}"
    except PackageNotFoundError:
        return code


def packed(imported: Imported, warnings: Sequence[Notice]) -> dict[str, Any]:
    """Return an import and its warnings as named arrays. One holds JSON, which names the others."""
    arrays: dict[str, Any] = {}

    def store(values: Any) -> str:
        name = str(len(arrays))
        arrays[name] = np.asarray(values)
        return name

    def store_mesh(mesh: Mesh) -> list[str]:
        return [store(mesh.vertices), store(mesh.faces)]

    fittings = imported.fittings
    contents = {
        "solid": store_mesh(imported.solid),
        "triangles": imported.triangles,
        "watertight": bool(imported.watertight),
        "notes": imported.notes,
        "repairs": [
            (repair.kind, repair.notice, store(repair.marks), repair.width)
            for repair in imported.repairs
        ],
        "names": imported.names,
        "told": imported.told,
        "reading": imported.reading,
        "added_deck": imported.added_deck and store_mesh(imported.added_deck),
        "rooms": {
            name: (store_mesh(mesh), float(share)) for name, (mesh, share) in fittings.rooms.items()
        },
        "points": {name: store(point) for name, point in fittings.points.items()},
        "windage": {name: store_mesh(mesh) for name, mesh in fittings.windage.items()},
        "liquids": fittings.liquids,
        "warnings": warnings,
    }
    text = json.dumps(contents, default=vars)  # a dataclass is kept as its fields
    return {**arrays, "contents": np.frombuffer(text.encode(), np.uint8)}


def unpacked(arrays: Mapping[str, Any], source: Source) -> tuple[Imported, Sequence[Notice]] | None:
    """Return the import and its warnings, or None if the arrays are not such as `packed` makes."""

    def mesh(names: list[str]) -> Mesh:
        return Mesh(*(arrays[name] for name in names))

    try:
        stored = json.loads(arrays["contents"].tobytes())
        imported = Imported(
            solid=sound_solid(*(arrays[name] for name in stored["solid"])),
            triangles=stored["triangles"],
            watertight=stored["watertight"],
            notes=_restored(stored["notes"]),
            repairs=tuple(
                Repair(kind, _restored(fields), arrays[key], width)
                for kind, fields, key, width in stored["repairs"]
            ),
            names=tuple(stored["names"]),
            added_deck=stored["added_deck"] and mesh(stored["added_deck"]),
            fittings=Fittings(
                rooms={name: (mesh(key), share) for name, (key, share) in stored["rooms"].items()},
                points={name: arrays[key] for name, key in stored["points"].items()},
                windage={name: mesh(key) for name, key in stored["windage"].items()},
                liquids={name: (liquid, rho) for name, (liquid, rho) in stored["liquids"].items()},
            ),
            origin=(source.path, source.options),
            told=_restored(stored["told"]),
            reading=stored["reading"] and _restored_reading(stored["reading"]),
        )
        return imported, _restored(stored["warnings"])
    except (KeyError, TypeError, ValueError, MeshError):
        return None


def _restored_reading(stored: dict[str, Any]) -> TableReading:
    sheets = tuple(
        SheetRead(
            sheet["name"],
            tuple(ColumnRead(**column) for column in sheet["columns"]),
            tuple(RowRead(row["row"], row["part"], tuple(row["cells"])) for row in sheet["rows"]),
        )
        for sheet in stored["sheets"]
    )
    summary, guesses = _restored(stored["summary"]), _restored(stored["guesses"])
    return TableReading(stored["file"], stored["status"], summary, guesses, sheets, stored["keys"])


def _restored(stored: Any) -> Any:
    """Turn JSON's lists back into tuples, and its objects into notices."""
    if isinstance(stored, dict):
        return Notice(**{name: _restored(value) for name, value in stored.items()})
    return tuple(map(_restored, stored)) if isinstance(stored, list) else stored
