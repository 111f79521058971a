"""The file that is open, with the edits made to it."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ...files.reading import read_bytes
from ...geometry import Mesh, MetacentreError, MetacentreWarning
from ...geometry.formats.drawing import Source
from ...geometry.importing.converting import placed_drawing
from ...geometry.repair.log import UnrepairableError
from ...models import DamageCase, Loading, Ship, load_ship
from ...models.examples import is_example
from ...models.shipfile.loader import is_ship_file
from ..scenes.afloat import Scene
from ..scenes.stage import Stage


@contextmanager
def noting() -> Iterator[list[str]]:
    """Gives the list that the block's warnings are in once it ends."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", MetacentreWarning)
        try:
            yield notes
        finally:
            ours = (w for w in caught if issubclass(w.category, MetacentreWarning))
            notes += dict.fromkeys(str(warning.message) for warning in ours)


class Document:
    """A hull that the calculations refuse still opens, with its `refusal` and no ship."""

    def __init__(self, stage: Stage, source: str | Ship, options: dict[str, Any]) -> None:
        self.stage, self.options = stage, options
        self.source = source if isinstance(source, str) else ""
        self.is_bare = bool(self.source) and not (
            is_example(self.source) or is_ship_file(Path(self.source))
        )
        self.refusal: UnrepairableError | None = None
        self.loading: Loading | None = None
        self.case: DamageCase | None = None
        self._scene: Scene | None = None
        with noting() as self.notes:
            try:
                self._scene = Scene(
                    stage, source if isinstance(source, Ship) else load_ship(source, **options)
                )
                self.loading = next(iter(self.ship.loadings.values()), None)
            except MetacentreError as error:
                self.refusal = _refusal_behind(error)
                if self.refusal is None:
                    raise
                self.refusal_text = str(error)

    @property
    def name(self) -> str:
        return self._scene.ship.name if self._scene else Path(self.source).name

    @property
    def scene(self) -> Scene:
        if self._scene is None:
            raise MetacentreError("This mesh encloses no solid, so nothing can float. See Inspect.")
        return self._scene

    @property
    def ship(self) -> Ship:
        return self.scene.ship

    def mesh_as_read(self) -> Mesh | None:
        """The triangles of the refused file, or of the hull's. None for a hull that has no file."""
        read = self.refusal or self.ship.provenance.imported
        with noting():
            if not (read and read.origin):
                return None
            path, options = read.origin
            return placed_drawing(Source(path, read_bytes(path), options)).mesh


def _refusal_behind(error: BaseException | None) -> UnrepairableError | None:
    while error is not None and not isinstance(error, UnrepairableError):
        error = error.__context__
    return error
