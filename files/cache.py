"""Arrays that took long to make, kept on disk. A cache that fails is only a cache that misses."""

import os
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from platformdirs import user_cache_path

from .errors import MetacentreError
from .writing import replacing

MOST_BYTES = 500_000_000
_OFF = ("off", "0", "no", "false")
_KEY = "cache key"
_ABANDONED_AFTER = 3600  # seconds
_ANY_KEY, _ANY_SCRATCH = "[0-9a-f]" * 64, "." + "[0-9a-f]" * 8


def cache_folder() -> Path | None:
    """METACENTRE_CACHE names another folder, or is `off`."""
    chosen = os.environ.get("METACENTRE_CACHE", "")
    if chosen.lower() in _OFF:
        return None
    return Path(chosen) if chosen else user_cache_path("metacentre", appauthor=False)


def recalled(key: str) -> dict[str, Any] | None:
    """The arrays kept under this SHA-256 digest."""
    if (folder := cache_folder()) is None:
        return None
    path = folder / f"{key}.npz"
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
            arrays = dict(stored)  # the archive's checksums are tested as it is read
        if arrays.pop(_KEY) != key:
            return None
    except Exception:  # a damaged archive can fail in any way
        return None
    with suppress(OSError):
        path.touch()
    return arrays


def remember(key: str, arrays: Mapping[str, Any]) -> None:
    folder = cache_folder()
    if folder is None or sum(array.nbytes for array in arrays.values()) > MOST_BYTES:
        return
    entry: dict[str, Any] = {**arrays, _KEY: key}
    with suppress(OSError, MetacentreError):
        folder.mkdir(parents=True, exist_ok=True)
        with replacing(folder / f"{key}.npz") as scratch:
            np.savez(scratch, **entry)
        _make_room(folder)


def _make_room(folder: Path) -> None:
    """Delete what was used longest ago. The folder may be the user's, so only our own names go."""
    entries = [(path.stat(), path) for path in folder.glob(f"{_ANY_KEY}.npz")]
    kept = 0
    for status, path in sorted(entries, key=lambda entry: -entry[0].st_mtime):
        kept += status.st_size
        if kept > MOST_BYTES:
            path.unlink()
    for path in folder.glob(f"{_ANY_SCRATCH}.npz"):
        if time.time() - path.stat().st_mtime > _ABANDONED_AFTER:
            path.unlink()
