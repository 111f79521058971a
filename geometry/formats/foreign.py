"""Calling another library's reader, which may print, exit or raise anything."""

import io
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path

from ...files.errors import MeshError, MetacentreError
from ...files.reading import kind_of
from .drawing import Source, damaged


@contextmanager
def foreign_reader(source: Source) -> Iterator[Path]:
    """Gives the contents as an unpacked file with a plain name, which every library can open."""
    kind, quiet = kind_of(source.path), io.StringIO()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"hull{kind}"
        path.write_bytes(source.data)
        try:
            with redirect_stdout(quiet), redirect_stderr(quiet), warnings.catch_warnings():
                warnings.simplefilter("ignore")
                yield path
        except (MetacentreError, ImportError):
            raise
        except (Exception, SystemExit):
            raise unsound(source) from None


def unsound(source: Source) -> MeshError:
    return damaged(f"it is cut short or damaged, or is not a {kind_of(source.path)} file")


def needs_extra(source: Source) -> MeshError:
    return MeshError(
        f"Reading {kind_of(source.path)} files needs the extra `cad`. In Metacentre's folder, run "
        '`pip install ".[cad]"`. Or export the hull as STL.'
    )
