"""Saving the open ship, and noticing when its files change under it."""

import shutil
import tempfile
from pathlib import Path

from ...files.writing import replacing
from ...geometry import MetacentreError
from ...models import Definition, Ship
from ...models.shipfile.loader import is_ship_file
from ...models.shipfile.sources import stamp_of
from .document import Document


class UnsureError(MetacentreError):
    """A question. The action is taken when it comes again, marked as sure."""


class Storage:
    """An example, a bare hull and a dropped file have no `path` until they are saved."""

    def __init__(self, document: Document, uploads: Path | None) -> None:
        self._document, self._uploads = document, uploads
        definition, source = document.definition, document.source
        is_own = isinstance(source, str) and is_ship_file(Path(source))
        self.path = definition.path if is_own and not self._is_dropped(definition) else None
        is_at_home = definition.path and not self._is_dropped(definition)
        self.folder = definition.path.resolve().parent if is_at_home else Path.cwd()  # pyright: ignore[reportOptionalMemberAccess]
        self._stamps: dict[Path, object] = {}
        self.accept_files()

    @property
    def can_save(self) -> bool:
        return not isinstance(self._document.source, Ship)

    @property
    def free_name(self) -> str:
        stem = (self.path or Path(str(self._document.source))).name.partition(".")[0] or "ship"
        names = (f"{stem}{'' if n == 1 else f'-{n}'}.toml" for n in range(1, 1000))
        return next((name for name in names if not (self.folder / name).exists()), "")

    def changed_files(self) -> list[str]:
        return [file.name for file, stamp in self._stamps.items() if stamp_of(file) != stamp]

    def accept_files(self) -> None:
        """Take them as they now are, and stop offering to reload."""
        edition = self._document.edition
        files = [*(edition.ship.provenance.files[1:] if edition.ship else ()), self.path]
        self._stamps = {file: stamp_of(file) for file in files if file and self.can_save}

    def reload(self) -> None:
        """It is a step like any other, so undo brings back the edits that it replaces."""
        document = self._document
        document.replace_with(Definition.read(self.path) if self.path else document.definition)
        if self.path:
            document.saved_text = document.definition.text
        self.accept_files()

    def save(self, name: str | None, is_sure: bool) -> Path:
        """With no name, to its own file."""
        if not self.can_save:
            raise MetacentreError("This ship was made by a script, so it cannot be saved here.")
        path = self.path if name is None else self._named(name)
        if path is None:
            raise MetacentreError("It has no file yet. Use Save as.")
        is_own = self.path is not None and path.resolve() == self.path.resolve()
        if not is_own and path.exists():
            raise MetacentreError(
                f"{path.name} exists already, and is left as it is. Choose another name."
            )
        if (
            is_own
            and not is_sure
            and self.path
            and self.path.name in self.changed_files()
            and path.exists()
        ):
            raise UnsureError(
                f"{path.name} has changed on disk. Replace it with what is shown here?"
            )
        self._write(path, is_own)
        self.path, self._document.saved_text = path, self._document.definition.text
        self.accept_files()
        return path

    def copy_into(self, folder: Path) -> Path:
        """A copy that opens by itself. The work still counts as unsaved."""
        path = folder / (self.path.name if self.path else self.free_name)
        self._write(path, False)
        return path

    def rescue(self) -> Path | None:
        """Where unsaved work is kept when the viewer is stopped."""
        if not (self.can_save and self._document.is_unsaved):
            return None
        return self.copy_into(Path(tempfile.mkdtemp(prefix="metacentre-unsaved-")))

    def _named(self, name: str) -> Path:
        name = name.strip()
        if not name.strip(".") or Path(name).name != name or "\\" in name or not name.isprintable():
            raise MetacentreError("Give a file name without a folder, such as my-ship.toml.")
        return self.folder / (name if name.lower().endswith(".toml") else f"{name}.toml")

    def _write(self, path: Path, is_own: bool) -> None:
        definition = self._document.definition
        if definition.path is None or not self._is_dropped(definition):
            definition.save(path, overwrite=is_own)
            return
        # What was dropped lies in a scratch folder, so it goes with the ship file.
        needed = [file for file in definition.path.parent.iterdir() if file != definition.path]
        for file in needed:
            target = path.with_name(file.name)
            if target.exists() and target.read_bytes() != file.read_bytes():
                raise MetacentreError(
                    f"Another {file.name} lies in {path.parent} already, and the ship needs that "
                    "name for its own. Move or rename the other, and save again."
                )
        for file in (file for file in needed if not path.with_name(file.name).exists()):
            with replacing(path.with_name(file.name)) as scratch:
                shutil.copyfile(file, scratch)
        Definition(definition.text, path).save()

    def _is_dropped(self, definition: Definition) -> bool:
        return definition.path is not None and definition.path.parent.parent == self._uploads
