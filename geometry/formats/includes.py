"""A deck of cards that takes in other files."""

import re
from collections.abc import Iterator
from pathlib import Path

from ...files.errors import MeshError
from ...files.reading import decoded, read_bytes
from ..drawing import Source

_MOST_FILES, _DEEPEST = 1000, 20


def with_includes(source: Source, include: re.Pattern[str]) -> tuple[str, tuple[Path, ...]]:
    """Return the whole text, and the files that it took in. The pattern's group names a file."""
    files: list[Path] = []

    def pieces(text: str, folder: Path, depth: int) -> Iterator[str]:
        for index, piece in enumerate(include.split(text)):
            if index % 2 == 0:  # text and names take turns
                yield piece
                continue
            name = re.sub(r"\s*\n\s*", "", piece).strip("'\" ").replace("\\", "/")
            beside = (folder / name, source.path.parent / name, folder / Path(name).name)
            path = next((candidate for candidate in beside if candidate.is_file()), None)
            if path is None:
                raise MeshError(f'It includes "{name}", which is not there. Put that beside it.')
            files.append(path)
            if depth > _DEEPEST or len(files) > _MOST_FILES:
                raise MeshError(f'Its includes do not end, at "{name}". Export it as one file.')
            yield from pieces(f"{decoded(read_bytes(path))}\n", path.parent, depth + 1)

    return "".join(pieces(source.text, source.path.parent, 0)), tuple(dict.fromkeys(files))
