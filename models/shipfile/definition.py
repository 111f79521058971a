"""A ship file as an object that a script can read, edit, build and save."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from ...files.errors import recording
from ...files.phrases import suggestion
from ...files.reading import kind_of, read_text
from ...files.writing import check_output, relative, replacing
from ..errors import ShipError
from ..examples import example_mesh, example_text, is_example
from ..loadings.distribution import STANDARD
from ..ship import Ship, with_parts_checked, with_provenance
from .building import build_ship
from .faults import located, names_in
from .memory import Memory, using
from .parsing import document_of, with_slashes
from .rooms import Overlap
from .sources import Sources

_LISTS_OF_NAMES = ("rules", "damage_rules")  # of which some may be files


@dataclass(frozen=True)
class Definition:
    """What a ship file says, with its comments and its order. An edit gives a new definition.

    Start with `Definition.read`. A place in it is a path: a key, or a tuple of keys and of the
    names of entries, such as `("loading", "departure", "tanks", "fuel")`. An entry of a list may
    also be given by its index. Values are as the file has them: see docs/ship-file.md.

    Args:
        text: The text of a ship file.
        path: Where it lies, since the files that it names lie beside it.

    Example:
        >>> tanker = Definition.read("tanker")
        >>> moved = tanker.change(("wall", "bulkhead 3"), x="#112")
        >>> before, after = (one.build().compartments["cargo 3 port"] for one in (tanker, moved))
        >>> after.capacity > before.capacity
        True
        >>> [path.name for path in moved.save("longer.toml")]
        ['longer.toml', 'longer.obj']
    """

    text: str = field(repr=False)
    path: Path | None = None
    _is_example: bool = field(default=False, repr=False, kw_only=True)
    _memory: Memory = field(default_factory=Memory, repr=False, compare=False, kw_only=True)

    @classmethod
    def read(cls, source: str | PathLike[str]) -> "Definition":
        """Read the definition of a ship file, or of the example of this name."""
        if is_example(source):
            return cls(example_text(str(source)), _is_example=True)
        if kind_of(Path(source)) != ".toml":
            raise ShipError(f"{source} is no ship file. Write one round a hull with `new`.")
        return cls(read_text(Path(source)), Path(source))

    def get(self, where: Any = ()) -> Any:
        """Return a copy of what stands at this path, as lists and dicts. By default, all of it."""
        with located(self._name):
            return _node_at(document_of(self.text), _steps(where))

    def change(self, where: Any = (), /, **keys: Any) -> "Definition":
        """Set these keys of a table or an entry, or with no path, at the top. None removes one."""
        from .editing import as_toml_value, set_key, table_in

        document, steps = self._document(), _steps(where)
        if len(steps) == 1 and isinstance(steps[0], str) and steps[0] not in document:
            document[steps[0]] = table_in({})
        node = _node_at(document, steps)
        if not isinstance(node, dict):
            raise ShipError(
                f"{_quoted_path(steps)} has no keys. Give the path of a table or an entry."
            )
        for key, value in keys.items():
            set_key(node, key, as_toml_value(value))
        return self._edited(document)

    def add(self, where: Any, /, **keys: Any) -> "Definition":
        """Add an entry to a list, such as "compartment" or `("loading", "arrival", "weights")`."""
        from .editing import add_entry, as_toml_value

        document, (*steps, key) = self._document(), _steps(where) or [""]
        node = _node_at(document, steps)
        if not (key and isinstance(node, dict) and isinstance(node.get(key, []), list)):
            raise ShipError(f"{_quoted_path([*steps, key])} is no list. Use `change` for it.")
        add_entry(node, key, as_toml_value(keys), is_at_the_top=not steps)
        return self._edited(document)

    def remove(self, where: Any) -> "Definition":
        """Take out the entry, the table or the key at this path."""
        from .editing import remove_from

        document, (*steps, last) = self._document(), _steps(where) or [""]
        node = _node_at(document, steps)
        remove_from(node, _key_in(node, last, steps))
        return self._edited(document)

    def build(self) -> Ship:
        """Build the ship. What an edit did not touch is kept from earlier builds.

        Raises:
            ShipError: With every fault in the definition, and the line of each.
        """
        return build_definition(self)

    def save(
        self, path: str | PathLike[str] | None = None, *, overwrite: bool = False
    ) -> list[Path]:
        """Write it, by default over its own file, and return the paths that were written.

        In another folder, it still names the same files. An example's hull is written beside it.
        Any other file that exists is replaced only with `overwrite`.
        """
        from ...geometry.formats.by_kind import write_mesh

        target = self.path if path is None else Path(path)
        if target is None:
            raise ShipError("This definition has no file of its own. Give a path to save it to.")
        check_output(target, (), [".toml"])
        document, meshes, folder = self._document(), {}, self._folder
        for node, key in _file_names(document):
            if self._is_example and (mesh := example_mesh(node[key])):
                meshes[target.with_suffix(".obj")], node[key] = mesh, f"{target.stem}.obj"
                continue
            is_file = isinstance(key, str) or (folder / node[key]).is_file()
            if is_file and folder.resolve() != target.resolve().parent:
                node[key] = relative(folder / node[key], target)
        for file in (target, *meshes):
            is_own_file = self.path and file.resolve() == self.path.resolve()
            if file.exists() and not (overwrite or is_own_file):
                raise ShipError(
                    f"{file} exists already. Choose another name, or allow `overwrite`."
                )
        for file, mesh in meshes.items():
            write_mesh(mesh, file)
        with replacing(target) as scratch:
            scratch.write_text(document.as_string(), encoding="utf-8")
        return [target, *meshes]

    @property
    def _folder(self) -> Path:
        return self.path.parent if self.path else Path()

    @property
    def _name(self) -> str:
        return str(self.path or "The definition")

    def _document(self) -> Any:
        """Return a TOML document of its text, which the caller owns and is free to change."""
        import tomlkit

        if self.text in self._memory.spare_document:
            return self._memory.spare_document.pop(self.text)
        self.get()  # says what is wrong with text that is no TOML
        return tomlkit.parse(with_slashes(self.text))

    def _edited(self, document: Any) -> "Definition":
        """Return the definition that a changed document spells. The caller gives that up."""
        text = document.as_string()
        self._memory.spare_document = {text: document}
        return replace(self, text=text)


def build_definition(definition: Definition, overlaps: list[Overlap] | None = None) -> Ship:
    """Build the ship. Given a list for them, overlaps are no fault, but it is only fit to draw."""
    text, path, name = definition.text, definition.path, definition._name
    with recording() as warnings, sources_with_memory(definition) as sources, located(name):
        if re.search(r"^decked *=", text, re.MULTILINE):
            raise ShipError(
                "It is a boat file. Use it with `small-boat`, whose --save writes a ship file."
            )
        ship = build_ship(text, path.stem if path else "ship", sources, overlaps)
    reasons = {loading: f"{name}: {reason}" for loading, reason in ship.faulty_loadings.items()}
    return with_provenance(
        with_parts_checked(replace(ship, faulty_loadings=reasons)),
        files=tuple(filter(None, (path, *sources.files))),
        text=text,
        tables=tuple(sources.readings),
        warnings=tuple(warnings),
    )


@contextmanager
def sources_with_memory(definition: Definition) -> Iterator[Sources]:
    """Give a definition's sources. Within the block, its earlier builds' work is not redone."""
    with using(definition._memory):
        yield Sources(definition._folder, definition._is_example)


def rewrite_definition(definition: Definition, rewrite: Callable[[Any], None]) -> Definition:
    """Return the definition with all the changes that `rewrite` makes to its TOML document."""
    document = definition._document()
    rewrite(document)
    return definition._edited(document)


def _steps(where: Any) -> list[Any]:
    return list(where) if isinstance(where, tuple | list) else [where]


def _node_at(node: Any, steps: list[Any]) -> Any:
    for count, step in enumerate(steps):
        node = node[_key_in(node, step, steps[:count])]
    return node


def _key_in(node: Any, step: Any, steps: list[Any]) -> Any:
    """Return the key or the index that a step leads to. `steps` led to the node."""
    names = list(node) if isinstance(node, dict) else []
    if isinstance(node, list):
        if isinstance(step, int) and -len(node) <= step < len(node):
            return step % len(node)
        names = names_in(node)
    if step not in names:
        hint = suggestion(str(step), [name for name in names if isinstance(name, str)])
        raise ShipError(f'{_quoted_path(steps)} has no "{step}". {hint}')
    return names.index(step) if isinstance(node, list) else step


def _quoted_path(steps: list[Any]) -> str:
    return ", ".join(f'"{step}"' for step in steps) or "The definition"


def _file_names(node: Any) -> Iterator[tuple[Any, Any]]:
    """Yield each table or list that may hold a file's name, with the key or the index of that."""
    for key, value in list(node.items() if isinstance(node, dict) else enumerate(node)):
        if isinstance(value, str):
            is_table_of_strips = key == "distribution" and value != STANDARD
            if is_table_of_strips or re.fullmatch(r"(\w+_)?file", str(key)):
                yield node, key
        elif key in _LISTS_OF_NAMES and isinstance(value, list):
            yield from ((value, index) for index, name in enumerate(value) if isinstance(name, str))
        elif isinstance(value, dict | list):
            yield from _file_names(value)
