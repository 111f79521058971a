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
    """The file's name counts too, since it gives the file's kind and stands in the warnings."""
    settings = repr((_our_version(), source.path.name, source.options, purpose))
    digest = hashlib.sha256(settings.encode(errors="backslashreplace"))
    digest.update(source.data)
    return digest.hexdigest()


@cache
def _our_version() -> str:
    """With a digest of the code that reads hulls, which changes between releases too."""
    geometry = Path(__file__).parents[1]
    modules = sorted([*geometry.rglob("*.py"), *geometry.with_name("files").rglob("*.py")])
    code = hashlib.sha256(b"".join(path.read_bytes() for path in modules)).hexdigest()
    try:
        return f"{version('metacentre')} {code}"
    except PackageNotFoundError:
        return code


def packed(imported: Imported, warnings: Sequence[Notice]) -> dict[str, Any]:
    """One array holds JSON, which names the others."""
    arrays: dict[str, Any] = {}

    def array(values: Any) -> str:
        name = str(len(arrays))
        arrays[name] = np.asarray(values)
        return name

    def mesh(one: Mesh) -> list[str]:
        return [array(one.vertices), array(one.faces)]

    fittings = imported.fittings
    contents = {
        "solid": mesh(imported.solid),
        "triangles": imported.triangles,
        "watertight": bool(imported.watertight),
        "notes": imported.notes,
        "repairs": [
            (one.kind, one.notice, array(one.marks), one.width) for one in imported.repairs
        ],
        "names": imported.names,
        "told": imported.told,
        "reading": imported.reading,
        "added_deck": imported.added_deck and mesh(imported.added_deck),
        "rooms": {name: (mesh(one), float(share)) for name, (one, share) in fittings.rooms.items()},
        "points": {name: array(point) for name, point in fittings.points.items()},
        "windage": {name: mesh(one) for name, one in fittings.windage.items()},
        "liquids": fittings.liquids,
        "warnings": warnings,
    }
    text = json.dumps(contents, default=vars)  # a dataclass is kept as its fields
    return {**arrays, "contents": np.frombuffer(text.encode(), np.uint8)}


def unpacked(arrays: Mapping[str, Any], source: Source) -> tuple[Imported, Sequence[Notice]] | None:
    """The hull and the warnings that it gave, or None if the arrays are not such as we pack."""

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
                Repair(kind, _restored(fields), arrays[at], width)
                for kind, fields, at, width in stored["repairs"]
            ),
            names=tuple(stored["names"]),
            added_deck=stored["added_deck"] and mesh(stored["added_deck"]),
            fittings=Fittings(
                rooms={name: (mesh(at), share) for name, (at, share) in stored["rooms"].items()},
                points={name: arrays[at] for name, at in stored["points"].items()},
                windage={name: mesh(at) for name, at in stored["windage"].items()},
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
