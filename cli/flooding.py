"""The commands `flood`, `floodable-length` and `permeability`."""

from typing import Annotated

from .. import hydro
from ..hydro.damage_stability.floodable_length import PERMEABILITIES, FloodablePoint
from ..hydro.damage_stability.permeability import PermeabilityRow
from ..hydro.flooding.history import Event, Moment
from ..models import ShipError
from .lists import optional_numbers
from .options import DamageOptions, LoadingOptions, ShipOptions, option
from .printing.progress import progress_bar
from .printing.report import CurveOutput, Report, Rows, thinned


def flood(
    source: ShipOptions,
    opened: DamageOptions,
    weights: LoadingOptions,
    output: CurveOutput,
    duration: Annotated[
        float | None, option(None, "S", "Stop after this many seconds. Default: at rest, or a day.")
    ] = None,
    area: Annotated[
        float | None, option(None, "M2", "Hole the bottom of each open room that has no breach.")
    ] = None,
    accuracy: Annotated[
        float, option(None, "SHARE", "The integrator's relative tolerance. Default: 1e-6.")
    ] = 1e-6,
) -> None:
    """Flooding in time: how the ship lies as the water comes in, and how long it has."""
    ship = source.load()
    output.check(ship)
    loading, case = weights.of(ship), ship.damage_case(opened.of(ship))
    result = hydro.flood(ship, loading, case=case, area=area, duration=duration, tolerance=accuracy)
    note = "By added weight. Heel is positive to starboard. --csv gives every step and room."
    hidden = ("rooms", "displacement", "gm_intact")
    parts = [
        result,
        Rows("events", Event, result.events, hidden=("kind", "subject")),
        Rows("history", Moment, result.history, note, thinned(result.history, "time"), hidden),
    ]
    heading = f"{ship.name}, {loading.name}: flooding, {case.name}"
    context = {"loading": loading.name, "case": case.name}
    output.emit_with_plot(Report(ship, heading, parts, context, "history"), result)


def floodable_length(
    source: ShipOptions,
    weights: LoadingOptions,
    output: CurveOutput,
    at: Annotated[str | None, option(None, "LIST", "The centres' x. Default: all along.")] = None,
    permeability: Annotated[
        str | None, option(None, "LIST", "One or more. Default: 0.95,0.85,0.6.")
    ] = None,
) -> None:
    """The greatest length that can flood about each point, with the margin line still dry."""
    places, shares = optional_numbers(at, "--at"), optional_numbers(permeability, "--permeability")
    ship = source.load()
    output.check(ship)
    loading = weights.of(ship)
    with progress_bar("Lengths") as progress:
        found = hydro.floodable_length(
            ship, loading, places, shares or PERMEABILITIES, progress=progress
        )
    parts = [found, Rows("points", FloodablePoint, found.points)]
    heading = f"{ship.name}, {loading.name}: floodable length"
    output.emit_with_plot(Report(ship, heading, parts, {"loading": loading.name}, "points"), found)


def permeability(
    source: ShipOptions,
    output: CurveOutput,
    compartment: Annotated[
        str | None, option(None, "NAME", "Default: the first one with equipment.")
    ] = None,
    levels: Annotated[str | None, option(None, "LIST", "Heights z. Default: floor to top.")] = None,
) -> None:
    """A compartment's permeability over its height."""
    heights = optional_numbers(levels, "--levels")
    ship = source.load()
    output.check(ship)
    name = compartment or next((n for n, room in ship.compartments.items() if room.equipment), None)
    if name is None:
        raise ShipError("No compartment has equipment. Name one with --compartment.")
    found = hydro.permeability(ship, name, heights)
    parts = [found, Rows("rows", PermeabilityRow, found.rows)]
    output.emit_with_plot(
        Report(ship, f"{ship.name}: permeability of {name}", parts, {}, "rows"), found
    )
