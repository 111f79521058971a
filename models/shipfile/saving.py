"""New ship files: a ship with edits, or one that was generated."""

import shutil
from dataclasses import fields
from pathlib import Path
from typing import Any

from ...files.errors import warn
from ...files.reading import read_text
from ...files.writing import check_output, replacing
from ...geometry.formats.by_kind import write_mesh
from ..errors import ShipError
from ..examples import is_example
from ..loadings.liquids import fluid_in
from ..loadings.loading import Loading
from ..plans.damage_case import DamageCase
from ..ship import Ship
from .definition import Definition
from .loader import is_ship_file, load_ship
from .templates import new_ship_file

_ESTIMATE = "# An estimate: this hull was generated to fit a few readings.\nformat = 1\n"


def save_edited(
    ship: Ship,
    source: str,
    path: Path,
    loading: Loading | None,
    case: DamageCase | None,
    options: dict[str, Any],
) -> None:
    """Write the source's own text with the edits added, and beside it any files that it needs."""
    if path.exists():
        raise ShipError(f"{path} exists already, and is left as it is. Choose another name.")
    if not is_ship_file(path):
        raise ShipError("A ship file's name ends in .toml.")
    home = Path(source).resolve().parent
    if not is_example(source) and home != path.resolve().parent:
        _copy_beside(ship, home, path)
        source = source if is_ship_file(Path(source)) else str(path.with_name(Path(source).name))
    if is_ship_file(Path(source)):
        text = read_text(Path(source))
    else:
        new_ship_file(source, path, **{k: v for k, v in options.items() if k != "density"})
        text = read_text(path)
    edited = Definition(text, path)
    if options.get("density") and _has_plain_water(source):
        warn(
            "The water's density was not saved, since it would change the tanks that give no "
            "`density` of their own. Give --density again when you open the file."
        )
    elif options.get("density"):
        edited = edited.change(water_density=ship.water_density)
    if loading:
        name = _free_name(loading.name, ship.loadings)
        edited = edited.add("loading", name=name, **_keys_of(ship, loading))
    if case:
        name = _free_name("edited", ship.damage_cases)
        edited = edited.add("damage", name=name, compartments=case.compartments)
    with replacing(path) as scratch:
        scratch.write_text(edited.text, encoding="utf-8")
        load_ship(scratch)  # a file that would not open again is never left behind


def _has_plain_water(source: str) -> bool:
    if not (is_example(source) or is_ship_file(Path(source))):
        return False
    ship = load_ship(source)
    tanks = [tank for loading in ship.loadings.values() for tank in loading.tanks]
    return any(tank.fill and not (tank.density or fluid_in(ship, tank)) for tank in tanks)


def save_generated(ship: Ship, path: Path) -> list[Path]:
    """A hull with its openings and loadings, as a ship file and a mesh beside it."""
    check_output(path, (), [".toml"])
    files = [path, path.with_suffix(".obj")]
    if taken := next((file for file in files if file.exists()), None):
        raise ShipError(f"{taken} exists already, and is left as it is. Choose another name.")
    generated = Definition(_ESTIMATE, path).change(name=ship.name, water_density=ship.water_density)
    generated = generated.change("hull", file=files[1].name)
    for opening in ship.openings.values():
        generated = generated.add("opening", name=opening.name, position=opening.position)
    for name, loading in ship.loadings.items():
        generated = generated.add("loading", name=name, **_keys_of(ship, loading))
    write_mesh(ship.hull, files[1])
    generated.save()
    return files


def _copy_beside(ship: Ship, home: Path, path: Path) -> None:
    for needed in (file for file in ship.provenance.files if not is_ship_file(file)):
        target = path.with_name(needed.name)
        if needed.resolve().parent != home or (
            target.exists() and target.read_bytes() == needed.read_bytes()
        ):
            continue
        if target.exists():
            raise ShipError(
                f"Another {target.name} lies in {target.parent} already. Move it, or rename yours."
            )
        with replacing(target) as scratch:
            shutil.copyfile(needed, scratch)


def _free_name(name: str, taken: Any) -> str:
    names = (name, f"{name}, edited", *(f"{name}, edited {n}" for n in range(2, len(taken) + 3)))
    return next(one for one in names if one not in taken)


def _keys_of(ship: Ship, loading: Loading) -> dict[str, Any]:
    """Those of its table, with None for one that is left out."""

    def entries(items: Any) -> list[dict[str, Any]]:
        return [
            {
                field.name: value.name if field.name == "contents" else value
                for field in fields(item)
                if (value := getattr(item, field.name)) != field.default
            }
            for item in items
        ]

    return {
        "weights": entries(loading.weights),
        "tanks": entries(loading.tanks) or None,
        "windage": entries(loading.windage) or None,
        "icing": loading.icing or None,
        "lightship": False if ship.lightship else None,  # it is among the weights
        "rules": loading.rules or None,
        "where": None if loading.where == "sea" else loading.where,
        "inputs": loading.inputs or None,
    }
