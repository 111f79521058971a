"""The commands under "On the quay" in `metacentre --help`."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from .. import hydro, viewer
from ..files.writing import check_output
from ..models import load_boat
from .options import Record, ShipOptions, Strict, TableOptions, option
from .printing.report import Conclusion, CurveOutput, Group, Report, Rows
from .runner import exit_by_verdict


def small_boat(
    boat: Annotated[
        Path, typer.Argument(metavar="BOAT", help="A boat file: see `metacentre new boat`.")
    ],
    output: CurveOutput,
    record: Record = None,
    save: Annotated[
        Path | None, option(None, "FILE", "Save the generated hull as a ship file.")
    ] = None,
    strict: Strict = False,
) -> None:
    from ..hydro.small_boats.method import Step
    from ..hydro.stability.gz import GzPoint
    from ..models.edits.saving import save_generated

    measured = load_boat(boat)
    result = hydro.small_boat(measured)
    output.check(result.ship, boat)
    if record:
        check_output(record, [boat], [".pdf"])
    if save:
        print("Wrote", *save_generated(result.ship, save), file=sys.stderr)
    if record:
        viewer.record(result, record)
    parts = [
        Rows("steps", Step, result.steps, "The numbers are those of the paper's formulas."),
        Rows("loaded_steps", Step, result.loaded.steps if result.loaded else (), "With the cargo."),
        Group("loaded", result.loaded, shown=()),
        Rows("points", GzPoint, result.curve.points, printed=()),
        Rows("criteria", hydro.Criterion, result.criteria, hidden=("side",)),
        result,
        Conclusion(result),
    ]
    # At this size a hull's figures would get more decimals than a tape can give.
    report = Report(None, f"{measured.name}: a boat without drawings", parts, "steps")
    output.emit(report, result)
    exit_by_verdict(result, strict)


def incline(
    source: ShipOptions,
    table: TableOptions,
    output: CurveOutput,
    record: Record = None,
    shifts: Annotated[
        Path | None, option(None, "FILE", "A table to use in place of the ship file's shifts.")
    ] = None,
    strict: Strict = False,
) -> None:
    from ..hydro.inclining.checks import Reading
    from ..models.weight_lists.shift_table import shifts_in

    ship = source.load()
    output.check(ship, *[shifts] if shifts else [])
    test = ship.inclining
    if shifts and test:
        test = replace(test, shifts=shifts_in(shifts, table.choice())[0])
    result = hydro.incline(ship, test)
    if record:
        viewer.record(result, record)
    parts = [
        Rows("readings", Reading, result.readings),
        Rows("criteria", hydro.Criterion, result.criteria, hidden=("side",)),
        result,
        Conclusion(result),
    ]
    output.emit(Report(ship, f"{ship.name}: inclining experiment", parts, "readings"), result)
    exit_by_verdict(result, strict)
