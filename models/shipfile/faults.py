"""All the faults of a file at once, each with its place and its line."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from ...geometry import MetacentreError
from ..errors import ShipError, UnknownNameError

Step = str | int
_MOST_SHOWN = 25
_MARK = "\N{OBJECT REPLACEMENT CHARACTER} here"


class Fault(NamedTuple):
    steps: tuple[Step, ...]  # keys; and in a list, an entry's name or its index
    words: str
    cause: ShipError | None = None


class Faults:
    def __init__(self, text: str) -> None:
        self._text = text
        self.found: list[Fault] = []
        self.lost: set[str] = set()
        """The names of what could not be built. To name one of them is no second fault."""
        self.lost_loadings: set[str] = set()

    @contextmanager
    def at(self, key: str, name: str | None = None) -> Iterator[None]:
        """Note any error from the block, which builds this table, and go on after it."""
        steps = (key,) if name is None else (key, name)
        try:
            with located(key if name is None else f'{key} "{name}"', *steps):
                yield
        except ShipError as error:
            self.note(error)
            if name is not None:
                self.lose(key, name)

    def note(self, error: ShipError) -> None:
        if not (isinstance(error, UnknownNameError) and error.name in self.lost):
            self.found.append(Fault(error.steps, str(error), error))

    def lose(self, key: str, name: str) -> None:
        if key == "loading":
            self.lost_loadings.add(name)
        else:
            self.lost |= {name, f"{name} port", f"{name} starboard"}

    def of_loadings(self) -> dict[str, list[Fault]]:
        by_name: dict[str, list[Fault]] = {}
        for fault in self.found:
            if fault.steps[1:] and fault.steps[0] == "loading" and isinstance(fault.steps[1], str):
                by_name.setdefault(fault.steps[1], []).append(fault)
        return by_name

    def described(self, fault: Fault) -> str:
        line = line_of(self._text, fault.steps)
        return f"{fault.words} (line {line})" if line else fault.words

    def error(self) -> ShipError:
        lines = [self.described(fault) for fault in self.found[:_MOST_SHOWN]]
        if more := len(self.found) - len(lines):
            lines.append(f"There are {more} more.")
        error = ShipError("\n".join(dict.fromkeys(lines)))
        error.faults = tuple(self.found)
        return error


@contextmanager
def located(where: str, *steps: Step) -> Iterator[None]:
    """Put the place in front of any error from the block. `steps` lead to it in the file."""
    try:
        yield
    except MetacentreError as error:
        placed = error if isinstance(error, ShipError) else ShipError()
        # The places are joined by commas, and a colon ends them.
        joint = ", " if steps and placed.steps else ": "
        placed.args, placed.steps = (f"{where}{joint}{error}",), (*steps, *placed.steps)
        raise placed from None


def line_of(text: str, steps: Sequence[Step]) -> int | None:
    """Of the value that the steps lead to, or of the last table on the way that is there.

    TOML's parsers keep no line numbers. So the value is replaced by a mark, which is then sought.
    """
    import tomlkit

    try:
        node: Any = tomlkit.parse(text)
    except tomlkit.exceptions.TOMLKitError:  # pyright: ignore[reportAttributeAccessIssue]
        return None
    document = node
    last: Any = None
    for step in steps:
        if (key := _key_in(node, step)) is None:
            break
        last, node = (node, key), node[key]
    while last and isinstance(node, dict | list) and node:
        key = next(iter(node)) if isinstance(node, dict) else 0
        last, node = (node, key), node[key]
    if last is None:
        return None
    last[0][last[1]] = _MARK
    return 1 + document.as_string().partition(_MARK)[0].count("\n")


def name_of(entry: Mapping[str, Any]) -> Any:
    """What an entry of a list is known by."""
    return entry.get("name", entry.get("compartment", entry.get("file")))


def names_in(entries: list[Any]) -> list[Any]:
    return [name_of(entry) if isinstance(entry, dict) else entry for entry in entries]


def _key_in(node: Any, step: Step) -> Step | None:
    if isinstance(node, dict):
        return step if step in node else None
    if not isinstance(node, list):
        return None
    if isinstance(step, int):
        return step if step < len(node) else None
    names = names_in(node)
    return len(names) - 1 - names[::-1].index(step) if step in names else None
