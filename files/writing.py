"""Writing a file so that a failure loses nothing, and no output replaces an input."""

import os
import secrets
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import MetacentreError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path to write to. It becomes `path` only if the block succeeds."""
    scratch = path.with_name(f".{secrets.token_hex(4)}{path.suffix}")
    try:
        yield scratch
        scratch.replace(path)
    except OSError as error:
        raise MetacentreError(
            f"Cannot write {path}: {error.strerror or error}. Choose a file in a folder that "
            "exists and can be written to."
        ) from None
    finally:
        if scratch.exists():
            scratch.unlink()


def check_output(path: Path, inputs: Iterable[Path], suffixes: Collection[str] = ()) -> None:
    """Refuse a file to write before the work is done, and never let it replace an input."""
    if suffixes and path.suffix.lower() not in suffixes:
        raise MetacentreError(f"Cannot write {path}. End its name in {' or '.join(suffixes)}.")
    try:
        if path.is_dir() or not path.parent.is_dir():
            raise MetacentreError(f"Cannot write {path}. Name a file in a folder that exists.")
        if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
            raise MetacentreError(f"{path} is one of the inputs. Choose another name to write to.")
    except OSError as error:
        raise MetacentreError(f"Cannot write {path}: {error.strerror}. Check the name.") from None


def relative(file: Path, other: Path) -> str:
    """How `other` names `file`."""
    try:
        return Path(os.path.relpath(file.resolve(), other.resolve().parent)).as_posix()
    except ValueError:  # on another Windows drive
        return file.resolve().as_posix()


def as_text(cell: str) -> str:
    """A spreadsheet would run text that starts like a formula."""
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell
