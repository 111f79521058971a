"""The commands under "Wind, waves and rolling" in `metacentre --help`."""

from typing import Annotated, Any

from .. import hydro
from ..geometry import MetacentreError
from ..hydro.weather.rolling import DAMPING
from ..models import Loading, Ship
from .lists import optional_numbers
from .options import FixedTrim, Heels, LoadingOptions, RulesOptions, ShipOptions, Strict, option
from .printing.report import Conclusion, CurveOutput, Report, Rows, thinned, verdict_parts
from .progress import progress_bar
from .runner import exit_by_verdict


def wind(
    source: ShipOptions,
    weights: LoadingOptions,
    judge: RulesOptions,
    output: CurveOutput,
    azimuths: Annotated[str | None, option(None, "LIST", "Degrees. Default: 0:345:15.")] = None,
    axis: Annotated[str, option(None, "x|y|z", "The axis of free trim. Default: y.")] = "y",
    fixed_trim: FixedTrim = False,
    strict: Strict = False,
) -> None:
    from ..hydro.intact.wind_check import WindRow

    chosen = optional_numbers(azimuths, "--azimuths")
    ship, loading = _loaded(source, weights, output, *judge.files())
    with progress_bar("Azimuths") as progress:
        result = hydro.wind_check(
            ship,
            loading,
            azimuths=chosen,
            axis=axis,
            fixed_trim=fixed_trim,
            progress=progress,
            **judge.given(),
        )
    note = "At an azimuth of 0 the wind is from port, and at 90 from astern."
    rows = Rows("rows", WindRow, result.rows, note)
    parts = [rows, result, *verdict_parts(result.verdict), Conclusion(result)]
    output.emit(_report(ship, loading, "wind from every side", parts, "rows"), result)
    exit_by_verdict(result, strict)


def energy(source: ShipOptions, weights: LoadingOptions, output: CurveOutput) -> None:
    from ..hydro.platforms.energy import Barrier, EnergyPoint

    ship, loading = _loaded(source, weights, output)
    result = hydro.energy_map(ship, loading)
    parts = [
        Rows("barriers", Barrier, result.barriers, printed=result.barriers[::3]),
        Rows("path", EnergyPoint, result.path, "The path of least stability.", result.path[::4]),
        Rows("rows", EnergyPoint, result.rows, printed=()),
        result,
    ]
    output.emit(_report(ship, loading, "energy", parts, "rows"), result)


def twist(
    source: ShipOptions,
    weights: LoadingOptions,
    output: CurveOutput,
    heel: Annotated[float, option(None, "DEG", "The slope of the deck.")],
) -> None:
    from ..hydro.platforms.twist import Balance, TwistPoint

    ship, loading = _loaded(source, weights, output)
    result = hydro.twist_scan(ship, heel, loading)
    parts = [
        result,
        Rows("points", TwistPoint, result.points, printed=result.points[::10]),
        Rows("balances", Balance, result.balances),
    ]
    output.emit(_report(ship, loading, "levers against twist", parts, "points"), result)


def centres(
    source: ShipOptions, weights: LoadingOptions, output: CurveOutput, heels: Heels = None
) -> None:
    from ..hydro.platforms.centres import CentrePoint

    angles = optional_numbers(heels, "--heels")
    ship, loading = _loaded(source, weights, output)
    result = hydro.centre_curves(ship, loading, angles)
    parts = [Rows("points", CentrePoint, result.points)]
    output.emit(_report(ship, loading, "curves of B and M", parts, "points"), result)


def roll(
    source: ShipOptions,
    weights: LoadingOptions,
    output: CurveOutput,
    lever: Annotated[
        float | None, option(None, "M", "A sudden heeling lever, positive to starboard.")
    ] = None,
    moment: Annotated[float | None, option(None, "TM", "Or its moment, in t·m.")] = None,
    start: Annotated[
        float | None, option(None, "DEG", "The heel at which it strikes. Default: at rest.")
    ] = None,
    gyradius: Annotated[
        float | None, option(None, "M", "With the added mass. Default: by the IMO formula.")
    ] = None,
    damping: Annotated[float, option(None, "SHARE", "Of the critical. Default: 0.05.")] = DAMPING,
    duration: Annotated[float | None, option(None, "S", "Default: eight periods.")] = None,
) -> None:
    from ..hydro.weather.rolling import RollStep

    if lever is not None and moment is not None:
        raise MetacentreError("Give --lever or --moment, not both.")
    ship, loading = _loaded(source, weights, output)
    if moment is not None:
        lever = moment / hydro.equilibrium(ship, loading).displacement
    result = hydro.roll(
        ship,
        loading,
        lever=lever or 0.0,
        start=start,
        gyradius=gyradius,
        damping=damping,
        duration=duration,
    )
    early = [step for step in result.history if step.time <= 2 * result.period]
    printed = thinned(early, "time", 17) if lever or start else ()
    history = Rows("history", RollStep, result.history, "--csv gives every step.", printed)
    output.emit(_report(ship, loading, "rolling", [history, result], "history"), result)


def deck_water(
    source: ShipOptions, weights: LoadingOptions, output: CurveOutput, strict: Strict = False
) -> None:
    from ..hydro.weather.deck_water import DeckWaterPoint

    ship, loading = _loaded(source, weights, output)
    result = hydro.deck_water(ship, loading)
    parts = [
        Rows("points", DeckWaterPoint, result.points, printed=thinned(result.points, "heel")),
        Rows("criteria", hydro.Criterion, result.criteria, hidden=("side",)),
        result,
        Conclusion(result),
    ]
    output.emit(_report(ship, loading, "water on deck", parts, "points"), result)
    exit_by_verdict(result, strict)


def wave(
    source: ShipOptions,
    weights: LoadingOptions,
    output: CurveOutput,
    wave_length: Annotated[float | None, option(None, "M", "Default: the ship's length.")] = None,
    wave_height: Annotated[
        float | None, option(None, "M", "Trough to crest. Default: a twentieth of the length.")
    ] = None,
) -> None:
    from ..hydro.weather.passing_wave import CrestRow

    ship, loading = _loaded(source, weights, output)
    result = hydro.passing_wave(ship, loading, length=wave_length, height=wave_height)
    parts = [Rows("rows", CrestRow, result.rows), result]
    output.emit(_report(ship, loading, "on a wave", parts, "rows"), result)


def _loaded(
    source: ShipOptions, weights: LoadingOptions, output: CurveOutput, *files: Any
) -> tuple[Ship, Loading]:
    ship = source.load()
    output.check(ship, *files)
    return ship, weights.of(ship)


def _report(ship: Ship, loading: Loading, title: str, parts: list[Any], csv_table: str) -> Report:
    return Report(ship, f"{ship.name}, {loading.name}: {title}", parts, csv_table, loading)
