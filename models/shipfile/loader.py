"""A ship from a ship file, a bare hull file or the name of an example."""

from os import PathLike
from pathlib import Path
from typing import Any

from ...files.errors import recording
from ...files.phrases import suggestion
from ...files.reading import kind_of
from ...geometry.import_options import ImportOptions
from ...geometry.importing.reader import import_solid
from ..afloat.liquids import in_other_water
from ..errors import ShipError
from ..examples import EXAMPLES, is_example
from ..ship import Ship, with_parts_checked, with_provenance
from .fittings import fitted


def load_ship(
    source: str | PathLike[str],
    *,
    density: float | None = None,
    open_boat: bool = False,
    **options: Any,
) -> Ship:
    """Open a ship file, a bare hull file or an example.

    Args:
        source: A ship file (.toml), a hull file such as an STL, or a name that `metacentre
            examples` lists.
        density: Of the water, in t/m³. By default the ship file's, or 1.025.
        open_boat: For a bare hull with an open top: water comes in over its edge.
        options: For a bare hull: `units`, `scale`, `up`, `bow`, `baseline`, `centreline`,
            `stretch`, `tolerance`, `bodies`, `skip`, `mirror`, `envelope`, `accept_deck`, and for
            a table of offsets `sheet`, `rows`, `skip_rows`, `columns` and `multipliers`.
            docs/importing.md explains them.

    Returns:
        A `Ship`, in metres and tonnes. Each repair of its hull gives a `MetacentreWarning`.

    Example:
        >>> list(load_ship("ferry").loadings)[:2]
        ['departure', 'arrival']
    """
    with recording() as warnings:
        ship = _read_ship(source, open_boat, options)
    if density is not None:
        ship = in_other_water(ship, density)
    return with_provenance(ship, warnings=tuple(warnings))


def _read_ship(source: str | PathLike[str], open_boat: bool, options: dict[str, Any]) -> Ship:
    path, import_options = Path(source), ImportOptions(**options)
    if is_example(source) or is_ship_file(path):
        given = [name for name, value in options.items() if value is not None]
        if given or open_boat:
            raise ShipError(
                f"`{[*given, 'open_boat'][0]}` applies only to a bare hull file. In a ship file, "
                "set it under [hull]."
            )
        from .definition import Definition  # a bare hull does without Pydantic

        return Definition.read(source).build()
    if not path.suffix and not path.exists():
        hint = suggestion(str(source), EXAMPLES)
        raise ShipError(f'"{source}" is no file and no example. {hint}')
    imported = import_solid(path, import_options, is_hull=True)
    ship = fitted(Ship.from_hull(imported.solid, path.name), imported, open_boat)
    return with_provenance(with_parts_checked(ship), files=(path, *imported.files))


def is_ship_file(path: Path) -> bool:
    return kind_of(path) == ".toml"
