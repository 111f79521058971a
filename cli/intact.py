"""The commands `float`, `gz`, `draught-survey` and `transfer`."""

from dataclasses import asdict
from typing import Annotated

from .. import hydro
from ..hydro.platforms.axis_comparison import AxisRow
from ..hydro.solver.gaps import Gap
from ..hydro.stability.floating import TankContents
from ..hydro.stability.gz import THEORY_COLUMNS, GzPoint
from .lists import numbers, optional_numbers
from .options import AxisOptions, Heel, Heels, LoadingOptions, ShipOptions, WaveOptions, option
from .printing.report import CurveOutput, Group, Output, Report, Rows

SIGNS = "Heel is positive to starboard, GZ when it turns the ship to port, trim by the stern."


def float_ship(
    source: ShipOptions, weights: LoadingOptions, sea: WaveOptions, output: Output
) -> None:
    """The heel, trim, draughts and GM at which a loading floats."""
    ship = source.load()
    output.check(ship)
    loading, wave = weights.of(ship), sea.of(ship)
    floating = hydro.equilibrium(ship, loading, wave=wave)
    parts = [floating, Rows("tanks", TankContents, floating.tanks)]
    heading = f"{ship.name}, {loading.name}: afloat{_on(wave)}"
    output.emit(Report(ship, heading, parts, {"loading": loading.name}))


def gz(
    source: ShipOptions,
    weights: LoadingOptions,
    trim: AxisOptions,
    sea: WaveOptions,
    output: CurveOutput,
    heels: Heels = None,
    all_axes: Annotated[
        bool, option(None, " ", "Compare the three axes and fixed trim.", "--all-axes")
    ] = False,
) -> None:
    """The curve of righting levers, with its greatest lever and vanishing angle."""
    angles = optional_numbers(heels, "--heels")
    ship = source.load()
    output.check(ship)
    loading, wave = weights.of(ship), sea.of(ship)
    if all_axes:
        found = hydro.compare_axes(ship, loading, angles, azimuth=trim.azimuth, wave=wave)
        gaps = [
            Rows(f"gaps_{axis}", Gap, found.curves[axis].gaps, f"About the {axis} axis.")
            for axis in "xyz"
        ]
        parts = [Rows("points", AxisRow, found.rows, _signs(trim)), *gaps]
    else:
        found = hydro.gz_curve(ship, loading, angles, wave=wave, **vars(trim))
        points = Rows(
            "points",
            GzPoint,
            found.points,
            _signs(trim),
            hidden=THEORY_COLUMNS * (trim == AxisOptions()),
        )
        parts = [found, points, Rows("gaps", Gap, found.gaps), found.stability_range]
    turned = f" at an azimuth of {trim.azimuth:g}°" if trim.azimuth else ""
    heading = f"{ship.name}, {loading.name}: righting levers{turned}{_on(wave)}"
    context = {"loading": loading.name, "azimuth": trim.azimuth, "wave": wave and asdict(wave)}
    output.emit_with_plot(Report(ship, heading, parts, context, "points"), found)


def _signs(trim: AxisOptions) -> str:
    turned = " The sides turn with the axis: at 90°, starboard is the bow." * bool(trim.azimuth)
    return SIGNS + turned + " About z, the trim angle is the twist." * (trim.axis == "z")


def _on(wave: hydro.Wave | None) -> str:
    return f" on a wave {wave.length:.4g} m by {wave.height:g} m" if wave else ""


def draught_survey(
    source: ShipOptions,
    output: Output,
    readings: Annotated[
        str, option(None, "LIST", "Draughts from aft forward, such as 5.2,5.1,4.9.")
    ],
    at: Annotated[
        str | None, option(None, "LIST", "Their x. Default: evenly between the perpendiculars.")
    ] = None,
    heel: Heel = 0.0,
    kg: Annotated[
        float | None, option(None, "KG", "G above the baseline, which LCG depends on.", "--kg")
    ] = None,
) -> None:
    """The displacement and LCG from draught readings."""
    lists = numbers(readings, "--readings"), optional_numbers(at, "--at")
    ship = source.load()
    output.check(ship)
    found = hydro.draught_survey(ship, *lists, heel=heel, kg=kg)
    output.emit(Report(ship, f"{ship.name}: draught survey", [found]))


def transfer(
    source: ShipOptions,
    weights: LoadingOptions,
    output: Output,
    first: Annotated[str, option(None, "TANK", "One tank.", "--from")],
    second: Annotated[
        str, option(None, "TANK", "The other. The answer may run either way.", "--to")
    ],
    trim: Annotated[
        float | None, option(None, "M", "The trim wanted. Default: float upright instead.")
    ] = None,
) -> None:
    """The transfer between two tanks that brings the ship upright, or to a trim."""
    ship = source.load()
    output.check(ship)
    loading = weights.of(ship)
    found = hydro.transfer(ship, first, second, loading, trim=trim)
    parts = [
        found,
        Group(
            None, found.floating, "Afterwards", ("heel", "trim", "draught_aft", "draught_fwd", "gm")
        ),
    ]
    output.emit(
        Report(ship, f"{ship.name}, {loading.name}: transfer", parts, {"loading": loading.name})
    )
