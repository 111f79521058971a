"""The commands `damage`, `survey`, `advise` and `rules`."""

from typing import Annotated

from .. import hydro
from ..hydro.criteria.rules import built_in, load_rules
from ..hydro.damage_stability.advice import Remedy
from ..hydro.damage_stability.case import FloodedRoom, Stage
from ..hydro.damage_stability.survey import CaseSummary
from ..hydro.solver.gaps import Gap
from ..hydro.stability.datums import datums_of
from ..hydro.stability.gz import THEORY_COLUMNS, GzPoint
from ..hydro.stability.stability_range import StabilityRange
from .intact import SIGNS
from .lists import optional_numbers
from .options import (
    DamageOptions,
    LoadingOptions,
    RulesOptions,
    ShipOptions,
    Strict,
    WorkOptions,
    option,
)
from .printing.progress import progress_bar
from .printing.report import Conclusion, CurveOutput, Group, Output, Report, Rows, verdict_parts
from .runner import exit_by_verdict

_SURVEY_ROWS = 30


def damage(
    source: ShipOptions,
    opened: DamageOptions,
    weights: LoadingOptions,
    judge: RulesOptions,
    output: CurveOutput,
    axis: Annotated[str, option(None, "x|y|z", "The curve's axis of free trim. Default: x.")] = "x",
    heels: Annotated[str | None, option(None, "LIST", "Degrees. Default: -60:60:5.")] = None,
    stages: Annotated[
        int | None, option(None, "N", "Intermediate stages. Default: 3, or as the rules ask.")
    ] = None,
    strict: Strict = False,
) -> None:
    """The last waterline and the GZ curve with compartments flooded, and the rules' verdict."""
    angles = optional_numbers(heels, "--heels")
    ship = source.load()
    output.check(ship, *judge.files())
    loading = weights.of(ship)
    result = hydro.damage(
        ship, loading, angles, case=opened.of(ship), stages=stages, axis=axis, **judge.given()
    )
    curve = result.curve
    parts = [
        result,
        Rows("compartments", FloodedRoom, result.rooms),
        Group(None, result.floating or hydro.Floating, "By lost buoyancy"),
        Group("added_weight", result.added_weight, "By added weight", ("displacement", "kg", "gm")),
        Rows("stages", Stage, result.stages, "Each stage is a share of the last floodwater."),
        Rows("points", GzPoint, curve.points if curve else (), SIGNS, hidden=THEORY_COLUMNS),
        Rows("gaps", Gap, curve.gaps if curve else ()),
        Group(None, curve.stability_range if curve else StabilityRange, shown=()),
        *(Group(found.side, found) for found in result.ranges),
        datums_of(ship),
        *verdict_parts(result.verdict),
        Conclusion(result),
    ]
    rooms = ", ".join(room.compartment for room in result.rooms)
    heading = f"{ship.name}, {loading.name}: {rooms} flooded"
    output.emit_with_plot(Report(ship, heading, parts, {"loading": loading.name}, "points"), result)
    exit_by_verdict(result, strict)


def survey(
    source: ShipOptions,
    weights: LoadingOptions,
    judge: RulesOptions,
    work: WorkOptions,
    output: Output,
    adjacent: Annotated[
        int | None, option(None, "N", "Every group of up to 1, 2 or 3 neighbouring compartments.")
    ] = None,
    strict: Strict = False,
) -> None:
    """All the ship's damage cases, or all groups of adjacent compartments, with the worst first."""
    ship = source.load()
    output.check(ship, *judge.files())
    loading = weights.of(ship)
    with progress_bar("Damage cases") as progress:
        found = hydro.survey(
            ship, loading, adjacent=adjacent, progress=progress, **vars(work), **judge.given()
        )
    is_long = len(found.cases) > _SURVEY_ROWS
    note = f"These are the worst {_SURVEY_ROWS}. --csv and --json give them all." if is_long else ""
    hidden = ("compartments", "passed") if found.rules else ("compartments", "passed", "verdict")
    rows = Rows("cases", CaseSummary, found.cases, note, found.cases[:_SURVEY_ROWS], hidden)
    heading = f"{ship.name}, {loading.name}: damage survey"
    parts = [found, datums_of(ship), rows, Conclusion(found)]
    output.emit(Report(ship, heading, parts, {"loading": loading.name}, "cases"))
    exit_by_verdict(found, strict)


def advise(
    source: ShipOptions, opened: DamageOptions, weights: LoadingOptions, output: Output
) -> None:
    """Rank the tanks that a damaged ship could counter-flood or empty."""
    ship = source.load()
    output.check(ship)
    loading, case = weights.of(ship), ship.damage_case(opened.of(ship))
    with progress_bar("Tanks") as progress:
        found = hydro.advise(ship, loading, case=case, progress=progress)
    note = "Each row is one action alone, the best first. Heel is positive to starboard."
    heading = f"{ship.name}, {loading.name}: remedies with {', '.join(case.rooms)} flooded"
    parts = [Rows("remedies", Remedy, found.remedies, note)]
    output.emit(Report(ship, heading, parts, {"loading": loading.name}, "remedies"))


def rules() -> None:
    """List the built-in rule sets."""
    for name in built_in():
        found = load_rules(name)
        inputs = f" (inputs: {', '.join(found.inputs)})" if found.inputs else ""
        print(f"{name:<22}{found.condition:<10}{found.name}{inputs}")
