"""The commands `inspect`, `examples` and `new`."""

import json
import sys
from pathlib import Path
from typing import Annotated

from .. import hydro
from ..files.errors import MetacentreError, warn
from ..files.writing import check_output
from ..geometry.formats import write_mesh
from ..hydro.tables.inspection import RoomSummary
from ..models import new_ship_file
from ..models.examples import EXAMPLES
from .options import LoadingOptions, ShipOptions, option
from .printing.report import Output, Report, Rows


def inspect(
    source: ShipOptions,
    output: Output,
    save: Annotated[
        Path | None,
        option(None, "FILE", "Write the closed hull as STL, OBJ, PLY or VTU, in metres."),
    ] = None,
) -> None:
    """What was read: the mesh, its repairs and size, and the ship's compartments."""
    ship = source.load()
    output.check(ship)
    if save:
        check_output(save, ship._sources)
        if output.csv and output.csv.resolve() == save.resolve():
            raise MetacentreError("--csv and --save name the same file. Give each its own.")
        write_mesh(ship.hull, save)
        if ship.added_deck:
            warn(f"In {save} the assumed deck is like any other, so results will not warn of it.")
        print(f"Wrote {save}", file=sys.stderr)
    found = hydro.inspect(ship)
    output.emit(
        Report(ship, ship.name, [found, Rows("compartments", RoomSummary, found.compartments)])
    )


def examples(
    as_json: Annotated[bool, option(None, " ", "Print one JSON object instead.", "--json")] = False,
) -> None:
    """List the example ships. Their names work wherever a ship file does."""
    if as_json:
        listed = [{"name": name, "description": text} for name, text in EXAMPLES.items()]
        print(json.dumps({"examples": listed}))
        return
    for name, description in EXAMPLES.items():
        print(f"{name:<18}{description}")
    print("\nTry `metacentre gz ferry`, or `metacentre new ferry` for a copy to edit.")
    print("`metacentre new boat` writes a file for a small boat without drawings.")


def new(
    source: ShipOptions,
    weights: LoadingOptions,
    output: Annotated[
        Path | None,
        option(
            None, "FILE", "The ship file to write. Default: SHIP's name, here.", "-o", "--output"
        ),
    ] = None,
    force: Annotated[bool, option(None, " ", "Replace a file that exists.", "--force")] = False,
) -> None:
    """Write a commented ship file round a hull, a copy of an example, or a `boat` file."""
    path = output or Path(f"{Path(source.ship).name.partition('.')[0] or 'ship'}.toml")
    loading = weights.of(source.load()) if weights.is_given() else None
    for written in new_ship_file(source.ship, path, loading, overwrite=force, **source.given()):
        print(f"Wrote {written}")
    command = "small-boat" if source.ship in ("boat", "small-boat") else "float"
    print(f'Edit it, then try `metacentre {command} "{path}"`.')
