"""The commands under "Ships" in `metacentre --help`."""

import json
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from .. import hydro, viewer
from ..files.errors import MetacentreError, warn
from ..files.writing import check_output
from ..models import new_ship_file
from ..models.examples import EXAMPLES
from .options import DamageOptions, ListOptions, LoadingOptions, ShipOptions, option
from .printing.readings import print_reading
from .printing.report import Group, Output, Report, Rows
from .progress import progress_bar


def examples(
    as_json: Annotated[bool, option(None, " ", "Print one JSON object instead.", "--json")] = False,
) -> None:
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
    arrange: Annotated[
        bool, option(None, " ", "Make up walls, rooms and a loading to start from.", "--arrange")
    ] = False,
    force: Annotated[bool, option(None, " ", "Replace a file that exists.", "--force")] = False,
) -> None:
    path = output or Path(f"{Path(source.ship).name.partition('.')[0] or 'ship'}.toml")
    loading = weights.of(source.load()) if weights.is_given() else None
    for written in new_ship_file(
        source.ship, path, loading, overwrite=force, arrange=arrange, **source.given()
    ):
        print(f"Wrote {written}")
    if arrange:
        print("Its rooms and its loading are a placeholder, made up from the hull's size alone.")
    command = "small-boat" if source.ship in ("boat", "small-boat") else "float"
    print(f'Edit it, then try `metacentre {command} "{path}"`.')


def inspect(
    source: ShipOptions,
    table: ListOptions,
    output: Output,
    save: Annotated[
        Path | None,
        option(None, "FILE", "Write the closed hull as STL, OBJ, PLY or VTU, in metres."),
    ] = None,
    weights: Annotated[
        Path | None, option(None, "FILE", "Show how this list of weights is understood.")
    ] = None,
    shifts: Annotated[
        Path | None, option(None, "FILE", "Show how this table of shifts is understood.")
    ] = None,
) -> None:
    from ..geometry.formats.by_kind import write_mesh
    from ..hydro.quantities import quantities
    from ..hydro.tables.basis import Fact
    from ..hydro.tables.inspection import RoomSummary
    from ..models.ship import with_provenance
    from ..models.weight_lists.shift_table import shifts_in
    from ..models.weight_lists.weight_list import weights_in

    ship = source.load()
    output.check(ship)
    if save:
        check_output(save, ship.provenance.files)
        if output.csv and output.csv.resolve() == save.resolve():
            raise MetacentreError("--csv and --save name the same file. Give each its own.")
        write_mesh(ship.hull, save)
        if ship.added_deck:
            warn("hull.deck-saved", file=str(save))
        print(f"Wrote {save}", file=sys.stderr)
    readings = list(ship.provenance.tables)
    if weights:
        readings.append(weights_in(weights, ship, table.choice())[1])
    if shifts:
        readings.append(shifts_in(shifts, table.choice())[1])
    inspection = hydro.inspect(with_provenance(ship, tables=tuple(readings)))
    figures = Group(None, inspection, shown=[*quantities(inspection).keys() - {"tables"}])
    compartments = Rows("compartments", RoomSummary, inspection.compartments)
    report = Report(ship, ship.name, [figures, compartments, Rows("basis", Fact, inspection.basis)])
    output.emit(report, inspection)
    for reading in () if output.json else inspection.readings:
        print_reading(reading)


@dataclass
class _AnyShip(ShipOptions):
    ship: Annotated[
        str,
        typer.Argument(
            metavar="[SHIP]",
            help="As elsewhere. Without it, choose on the page.",
            show_default=False,
        ),
    ] = ""


def view(
    source: _AnyShip,
    opened: DamageOptions,
    weights: LoadingOptions,
    port: Annotated[int, option(None, "N", "Default: any free one.")] = 0,
    no_browser: Annotated[
        bool, option(None, " ", "Only print the address.", "--no-browser")
    ] = False,
) -> None:
    if not source.ship and (source.given() or weights.is_given() or opened != DamageOptions()):
        raise MetacentreError("Those options need a SHIP. Name one, or give no option.")
    loading = weights.of(source.load()) if weights.is_given() else None
    case = opened.of(source.load()) if opened != DamageOptions() else None
    viewer.view(
        source.ship or None, loading, case=case, port=port, browser=not no_browser, **source.given()
    )


def render(
    source: ShipOptions,
    opened: DamageOptions,
    weights: LoadingOptions,
    output: Annotated[
        Path,
        option(None, "FILE", "A .png or .html, or a .gif or .mp4 to animate.", "-o", "--output"),
    ],
    heel: Annotated[
        float | None, option(None, "DEG", "Hold the ship at this heel; a film ends there.")
    ] = None,
    animate: Annotated[str | None, option(None, "WHAT", "heel, trim, flood or launch.")] = None,
    area: Annotated[
        float | None, option(None, "M2", "For a film of flooding, as in `flood`.")
    ] = None,
) -> None:
    ship = source.load()
    loading = weights.of(ship) if weights.is_given() else None
    with progress_bar("Frames") as progress:
        viewer.render(
            ship,
            output,
            loading,
            heel=heel,
            case=opened.of(ship),
            animate=animate,
            area=area,
            progress=progress,
        )
    print(f"Wrote {output}")


def plan(
    source: ShipOptions,
    opened: DamageOptions,
    weights: LoadingOptions,
    output: Annotated[Path, option(None, "FILE", "An .svg, .png or .pdf.", "-o", "--output")],
) -> None:
    ship = source.load()
    viewer.plan(
        ship, output, weights.of(ship) if weights.is_given() else None, case=opened.of(ship)
    )
    print(f"Wrote {output}")
