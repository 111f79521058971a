"""Calling another library's reader, which may print, exit or raise anything."""

import io
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path

from ...files.errors import MeshError, MetacentreError
from ...files.writing import is_full
from ..drawing import Source, damaged


@contextmanager
def foreign_reader(source: Source) -> Iterator[Path]:
    """Yield the contents as an unpacked file with a plain name, which every library can open."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"hull{source.kind}"
        path.write_bytes(source.data)
        with foreign_errors(source):
            yield path


@contextmanager
def foreign_errors(source: Source) -> Iterator[None]:
    """Silence another library, and turn its failures into a refusal of the file."""
    quiet = io.StringIO()
    try:
        with redirect_stdout(quiet), redirect_stderr(quiet), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (MetacentreError, ImportError):
        raise
    except (Exception, SystemExit) as error:
        if isinstance(error, MemoryError) or is_full(error):
            raise
        raise unsound(source) from None


def unsound(source: Source) -> MeshError:
    """Return the refusal of a file that its reader cannot make sense of."""
    return damaged(f"it is cut short or damaged, or is not a {source.kind} file")


def needs_extra(source: Source) -> MeshError:
    """Return the refusal of a file whose reader is not installed."""
    return MeshError(
        f"Reading {source.kind} files needs the extra `cad`. In Metacentre's folder, run "
        '`pip install ".[cad]"`. Or export the hull as STL.'
    )
