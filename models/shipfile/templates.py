"""New ship files: a commented one round a hull, or a copy of an example."""

import re
from os import PathLike
from pathlib import Path
from typing import Any

from ...files.writing import check_output, relative, replacing
from ...geometry.formats.by_kind import write_mesh
from ..errors import ShipError
from ..examples import example_mesh, example_text, is_example
from ..loadings.loading import Loading, as_one_weight
from ..ship import Ship
from .definition import Definition
from .loader import is_ship_file, load_ship
from .starter import starter_text
from .toml_text import toml_value
from .weights import further_keys

_BOAT_NAMES = ("boat", "small-boat")
_AXES = "# Metres and tonnes. x points forward, y to port, and z up from the baseline.\n"
_TEMPLATE = """\
format = 1
name = {name}
water_density = {density}
aft_perpendicular = {aft}   # these are the hull's ends: draughts are read here
fore_perpendicular = {fore}

[hull]
{hull}

{loading}

# Take the # off what you need.

# A closed volume joined to the hull. With `deduct = true` it is cut out instead, and with
# `buoyant = false` it is only drawn.
# [[appendage]]
# name = "deckhouse"
# box = {deckhouse}

# A room or a tank. Its box, x0, x1, y0, y1, z0, z1, is cut to the hull.
# [[compartment]]
# name = "hold"
# box = {hold}
# permeability = 0.95

# [[opening]]
# name = "vent"
# position = {vent}
# kind = "unprotected"   # or "weathertight", or "internal"
# connects = ["sea", "hold"]

# [[damage]]
# name = "collision"
# compartments = ["hold"]
"""
_LOADING = """\
[[loading]]
name = "design"
weights = [
    {{ name = "ship", mass = {mass}, cog = {cog} }},
]
# A tank's fill is a share of its capacity.
# tanks = [{{ compartment = "hold", fill = 0.1, density = 1.0 }}]"""


def new_ship_file(
    source: str | PathLike[str],
    path: str | PathLike[str],
    loading: Loading | None = None,
    *,
    overwrite: bool = False,
    density: float | None = None,
    arrange: bool = False,
    **options: Any,
) -> list[Path]:
    """Write a commented ship file to edit: round a hull, or as a copy of an example.

    Args:
        source: A hull file, an example's name, or "boat" for a boat file.
        path: The file to write.
        loading: One to put in it.
        overwrite: Whether a file that exists may be replaced.
        density: Of the water, in t/m³.
        arrange: Also make up walls, rooms and a loading, as a placeholder to start from.
        options: How to read the hull, as for `load_ship`.

    Returns:
        The paths of the files that were written.
    """
    path = Path(path)
    if source in _BOAT_NAMES and not Path(source).is_file():
        return _write_files(path, example_text("boat"), None, (), overwrite)
    if is_ship_file(Path(source)):
        raise ShipError(f"{source} is a ship file already. Give a hull file or an example's name.")
    ship = load_ship(source, density=density, **options)
    mesh_path, mesh_name = path.with_name(f"{path.stem}.obj"), None
    if not is_example(source):
        text = _text_round_a_hull(ship, relative(Path(source), path), options, loading, arrange)
    elif loading or density or arrange:
        raise ShipError("An example is copied as it is. Edit its rooms, loading or density there.")
    else:
        text = example_text(str(source))
        if match := re.search(r'^file = ("(.*)")$', text, re.MULTILINE):
            text, mesh_name = text.replace(match[1], toml_value(mesh_path.name)), match[2]
    return _write_files(path, text, mesh_name, ship.provenance.files, overwrite)


def bare_definition(hull: Path, options: dict[str, Any]) -> Definition:
    """Return the least that a ship file beside this hull would say. Nothing is written."""
    name = hull.name.partition(".")[0] or "ship"
    keys = {key: value for key, value in options.items() if value is not None}
    bare = Definition(f"{_AXES}format = 1\n", hull.with_name(f"{name}.toml"))
    return bare.change(name=name).change("hull", file=hull.name, **keys)


def _write_files(
    path: Path, text: str, mesh_name: str | None, inputs: tuple[Path, ...], overwrite: bool
) -> list[Path]:
    """Write the text, and beside it any example's mesh of this name, and return their paths."""
    check_output(path, inputs, [".toml"])
    mesh_path = path.with_name(f"{path.stem}.obj")
    targets = [path, mesh_path] if mesh_name else [path]
    for target in targets:
        if target.exists() and not overwrite:
            raise ShipError(f"{target} exists already. Choose another name, or add --force.")
    if mesh := example_mesh(mesh_name or ""):
        write_mesh(mesh, mesh_path)
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")
    return targets


def _text_round_a_hull(
    ship: Ship, file: str, options: dict[str, Any], loading: Loading | None, arrange: bool
) -> str:
    low, high = ship.hull.bounds

    def at(*shares: float, axes: str) -> str:
        """Spell the coordinates that lie at these shares of the hull's bounds."""
        indices = ["xyz".index(axis) for axis in axes]
        values = low[indices] + shares * (high - low)[indices]
        return toml_value([float(f"{value:.4g}") for value in values])

    hull = {"file": file} | {key: value for key, value in options.items() if value is not None}
    name = Path(file).name.partition(".")[0] or "ship"
    keys = "\n".join(f"{key} = {toml_value(value)}" for key, value in hull.items())
    if arrange:
        return starter_text(ship, keys, name, loading)
    if loading:
        weight = as_one_weight(loading) if len(loading.weights) > 1 else loading.weights[0]
        cog = toml_value(weight.cog) + further_keys(loading)
        entry = _LOADING.format(mass=toml_value(weight.mass), cog=cog)
    else:
        # A guessed weight must not pass for a real one, so it stays a comment.
        mass, cog = f"{0.4 * ship.hull.volume:.3g}", at(0.5, 0.5, 0.4, axes="xyz")
        entry = "# Put in the real mass and centre of gravity, and take the # off.\n"
        entry += re.sub(r"^(?!#)", "# ", _LOADING.format(mass=mass, cog=cog), flags=re.MULTILINE)
    return _AXES + _TEMPLATE.format(
        name=toml_value(name),
        density=toml_value(ship.water_density),
        aft=toml_value(round(ship.aft_perpendicular, 6)),
        fore=toml_value(round(ship.fore_perpendicular, 6)),
        hull=keys,
        loading=entry,
        deckhouse=at(0.3, 0.5, 0.25, 0.75, 0.6, 1.1, axes="xxyyzz"),
        hold=at(0.45, 0.55, -0.1, 1.1, -0.1, 1.1, axes="xxyyzz"),
        vent=at(0.5, 0.1, 1.0, axes="xyz"),
    )
