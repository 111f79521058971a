"""A ship from a ship file, a bare hull file or the name of an example."""

import re
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from ...files.errors import recording, suggestion
from ...files.reading import kind_of, read_text
from ...geometry.importing.imported import Imported
from ...geometry.importing.options import ImportOptions
from ...geometry.importing.reader import import_solid
from ..errors import ShipError
from ..examples import EXAMPLES, example_mesh, example_text
from ..loadings.loading import Tank
from ..ship import Ship, with_provenance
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
            `stretch`, `tolerance`, `bodies`, `skip`, `mirror` and `envelope`. docs/importing.md
            explains them.

    Returns:
        A `Ship`, in metres and tonnes. Each repair of its hull gives a `MetacentreWarning`.

    Example:
        >>> list(load_ship("ferry").loadings)[:2]
        ['departure', 'arrival']
    """
    with recording() as given:
        ship = _loaded(source, open_boat, options)
    if density is not None:
        ship = _in_other_water(ship, density)
    return with_provenance(ship, warnings=tuple(given))


def _in_other_water(ship: Ship, density: float) -> Ship:
    """Only the water outside changes: the tanks keep what the ship file put in them."""

    def kept(tanks: Sequence[Tank]) -> list[Tank]:
        return [replace(tank, density=tank.density or ship.water_density) for tank in tanks]

    test = ship.inclining
    return replace(
        ship,
        water_density=density,
        loadings={name: replace(one, tanks=kept(one.tanks)) for name, one in ship.loadings.items()},
        inclining=test and replace(test, water_density=None, tanks=kept(test.tanks)),
        provenance=replace(ship.provenance, water_density=ship.water_density),
    )


def _loaded(source: str | PathLike[str], open_boat: bool, options: dict[str, Any]) -> Ship:
    path, how = Path(source), ImportOptions(**options)
    if is_example(source) or is_ship_file(path):
        given = [name for name, value in options.items() if value is not None]
        if given or open_boat:
            raise ShipError(
                f"`{[*given, 'open_boat'][0]}` applies only to a bare hull file. In a ship file, "
                "set it under [hull]."
            )
        ship = _described_ship(path, is_example(source))
    elif not path.suffix and not path.exists():
        raise ShipError(
            f'"{source}" is no file and no example. {suggestion(str(source), EXAMPLES)}'
        )
    else:
        imported = import_solid(path, how, is_hull=True)
        ship = fitted(Ship.from_hull(imported.solid, path.name), imported, open_boat)
        ship = with_provenance(ship, files=(path,))
    return ship


def is_example(source: str | PathLike[str]) -> bool:
    return isinstance(source, str) and source in EXAMPLES and not Path(source).is_file()


def is_ship_file(path: Path) -> bool:
    return kind_of(path) == ".toml"


def _described_ship(path: Path, is_example: bool) -> Ship:
    # Pydantic is slow to load, and a bare hull has no need of it.
    from .building import build_ship
    from .parsing import parse_file
    from .schema import ShipTable
    from .shapes import located

    sources = [] if is_example else [path]
    meshes: dict[tuple[str, ImportOptions, bool], Imported] = {}

    def read(name: str, options: ImportOptions, is_hull: bool) -> Imported:
        if (name, options, is_hull) in meshes:
            return meshes[name, options, is_hull]
        if is_example:
            solid = example_mesh(name)
            imported = Imported(solid, len(solid.faces), watertight=True)
        else:
            imported = import_solid(find(name), options, is_hull)
        return meshes.setdefault((name, options, is_hull), imported)

    def find(name: str) -> Path:
        sources.append(path.parent / name.replace("\\", "/"))
        return sources[-1]

    text = example_text(path.name) if is_example else read_text(path)
    with located(str(path)):
        if re.search(r"^decked *=", text, re.MULTILINE):
            raise ShipError(
                "It is a boat file. Use it with `small-boat`, whose --save writes a ship file."
            )
        ship = build_ship(parse_file(text, ShipTable), path.stem, read, find)
    return with_provenance(ship, files=tuple(sources), text=text)
