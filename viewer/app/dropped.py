"""Files that were dropped on the page together."""

import re
import tempfile
from pathlib import Path, PureWindowsPath

from ...files.reading import read_text
from ...geometry import MetacentreError

_REFERENCE = re.compile(r"""^([^#\n]*?\b(?:\w+_)?file[ \t]*=[ \t]*)(["'])(.*?)\2""", re.MULTILINE)


def gathered(uploads: Path, names: list[str]) -> Path:
    """The one to open. Each drop gets its own folder, so that no ship takes another's mesh."""
    folder = Path(tempfile.mkdtemp(dir=uploads))
    paths = [
        (uploads / Path(name).name).rename(folder / Path(name).name)
        for name in dict.fromkeys(names)
    ]
    ship_file = next((path for path in paths if path.suffix.lower() == ".toml"), None)
    if ship_file is None:
        return paths[0]

    def beside(reference: re.Match[str]) -> str:
        """A browser sends no folders, so a file is found by its name alone."""
        start, quote, name = reference[1], reference[2], PureWindowsPath(reference[3]).name
        if not (folder / name).is_file():
            raise MetacentreError(
                f"{ship_file.name} needs {name}. Select them together, and drop both."
            )
        return f"{start}{quote}{name}{quote}"

    ship_file.write_text(_REFERENCE.sub(beside, read_text(ship_file)), encoding="utf-8")
    return ship_file
