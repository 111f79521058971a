"""Writing a file so that a failure loses nothing, and no output replaces an input."""

import errno
import json
import os
import re
import secrets
import shutil
import stat
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from .errors import MetacentreError

FULL_DISK = "The disk is full. Free some space, or write to another."


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path, whose contents go to `path` only if the block succeeds.

    A link is followed. A pipe or a device is written into, and never replaced.
    """
    try:
        _check_writable(path)
        with _pouring(path) if _is_stream(path) else _swapping(path) as scratch:
            yield scratch
    except BrokenPipeError:
        raise
    except OSError as error:
        cure = "Choose a file in a folder that exists and can be written to."
        raise MetacentreError(
            f"Cannot write {path}: {error.strerror or error}. "
            f"{FULL_DISK if is_full(error) else cure}"
        ) from None


def is_full(error: BaseException) -> bool:
    """Return whether an error comes of a full disk or quota."""
    return isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)


@contextmanager
def _swapping(path: Path) -> Iterator[Path]:
    """Yield a scratch file beside the target, and then rename it to take the target's place."""
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{secrets.token_hex(4)}{path.suffix}")
    try:
        yield scratch
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    finally:
        if scratch.exists():
            scratch.unlink()


@contextmanager
def _pouring(path: Path) -> Iterator[Path]:
    """Yield a scratch file, and then copy its contents into a pipe or a device."""
    with TemporaryDirectory() as folder:
        yield (scratch := Path(folder, f"output{path.suffix}"))
        with scratch.open("rb") as written, path.open("ab") as stream:
            shutil.copyfileobj(written, stream)


def _is_stream(path: Path) -> bool:
    """Return whether a path is a pipe, a device, or the file that standard output goes to."""
    try:
        status = path.stat()
    except FileNotFoundError:
        return False
    with suppress(OSError):
        if os.path.samestat(status, os.fstat(1)):
            return True
    return not stat.S_ISREG(status.st_mode)


def _check_writable(path: Path) -> None:
    """Refuse a read-only file, which a swap, or the superuser, could otherwise replace."""
    if path.exists() and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        raise MetacentreError(f"{path} is read-only. Allow writing to it, or choose another name.")


def check_output(path: Path, inputs: Iterable[Path], suffixes: Collection[str] = ()) -> None:
    """Refuse a file to write before the work is done, and never let it replace an input."""
    if suffixes and path.suffix.lower() not in suffixes:
        raise MetacentreError(f"Cannot write {path}. End its name in {' or '.join(suffixes)}.")
    try:
        if path.is_dir() or not path.parent.is_dir():
            raise MetacentreError(f"Cannot write {path}. Name a file in a folder that exists.")
        if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
            raise MetacentreError(f"{path} is one of the inputs. Choose another name to write to.")
        _check_writable(path)
    except OSError as error:
        raise MetacentreError(f"Cannot write {path}: {error.strerror}. Check the name.") from None


def relative(file: Path, other: Path) -> str:
    """Return the path by which the file `other` would name `file`."""
    try:
        return Path(os.path.relpath(file.resolve(), other.resolve().parent)).as_posix()
    except ValueError:  # on another Windows drive
        return file.resolve().as_posix()


def as_text(cell: str) -> str:
    """Guard a CSV cell that starts like a formula, which a spreadsheet would run."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def toml_value(value: Any) -> str:
    """Spell a value for TOML. JSON spells all but a table in the same way."""
    if not isinstance(value, Mapping):
        return json.dumps(value, ensure_ascii=False)
    pairs = (
        f"{key if re.fullmatch('[A-Za-z_]+', key) else toml_value(key)} = {toml_value(inner)}"
        for key, inner in value.items()
    )
    return "{ " + ", ".join(pairs) + " }"
