"""The commands under "Damage" in `metacentre --help`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from .. import hydro, viewer
from ..hydro.quantities import Quantity
from ..models import ShipError
from ..viewer.tables import table_of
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
    places,
)
from .printing.report import (
    Conclusion,
    CurveOutput,
    Group,
    Output,
    Printed,
    Report,
    Rows,
    thinned,
    verdict_parts,
)
from .progress import progress_bar
from .runner import exit_by_verdict

_SURVEY_ROWS = 30
_ROWS = 15
_SURVEY_COLUMNS = ("outcome", "heel", "freeboard", "gm", "max_gz", "range")
Progressive = Annotated[
    bool, option(None, " ", "Let water through every opening that it reaches.", "--progressive")
]


@dataclass(frozen=True)
class _Followed:
    simulated_equalisation_time: Annotated[
        float | None, Quantity("Time to equalise, followed in time", "s", 0)
    ]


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
    progressive: Progressive = False,
    strict: Strict = False,
) -> None:
    from ..hydro.damage_stability.case import CrossFlooding, FloodedRoom, Stage
    from ..hydro.stability.datums import datums_of
    from ..hydro.stability.gaps import Gap
    from ..hydro.stability.gz import THEORY_COLUMNS, GzPoint
    from ..hydro.stability.stability_range import StabilityRange

    angles = optional_numbers(heels, "--heels")
    ship = source.load()
    output.check(ship, *judge.files())
    judge.check_for_damage(ship)
    loading = weights.of(ship)
    how: dict[str, Any] = {"stages": stages, "axis": axis, "progressive": progressive}
    result = hydro.damage(ship, loading, angles, case=opened.of(ship), **how, **judge.given())
    curve, spreads = result.curve, any(room.step for room in result.rooms)
    unused = [] if spreads else ["step", "through"]
    if all(room.air_pressure is None for room in result.rooms):
        unused.append("air_pressure")
    note = "Each stage is a share of the last floodwater."
    if spreads:
        note = "Each stage is a share of its step's water. At 1, the water is about to spread on."
    parts = [
        result,
        _Followed(result.simulated_equalisation_time),
        Rows("compartments", FloodedRoom, result.rooms, hidden=unused),
        Rows("cross_flooding", CrossFlooding, result.cross_flooding),
        Group(None, result.floating or hydro.Floating, "By lost buoyancy"),
        Group("added_weight", result.added_weight, "By added weight", ("displacement", "kg", "gm")),
        Rows("stages", Stage, result.stages, note, hidden=unused),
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
    output.emit(Report(ship, heading, parts, "points", loading), result)
    exit_by_verdict(result, strict)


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
    from ..hydro.flooding.history import Event, Moment, TrappedAir, trapped_air

    ship = source.load()
    output.check(ship)
    loading, case = weights.of(ship), ship.damage_case(opened.of(ship))
    result = hydro.flood(ship, loading, case=case, area=area, duration=duration, tolerance=accuracy)
    note = "By added weight. Heel is positive to starboard. --csv gives every step and room."
    hidden = ("rooms", "air_pressures", "displacement", "gm_intact")
    parts = [
        result,
        Rows("air", TrappedAir, trapped_air(result)),
        Rows("events", Event, result.events, hidden=("kind", "subject")),
        Rows("history", Moment, result.history, note, thinned(result.history, "time"), hidden),
    ]
    heading = f"{ship.name}, {loading.name}: flooding, {case.name}"
    output.emit(Report(ship, heading, parts, "history", loading), result)


def survey(
    source: ShipOptions,
    weights: LoadingOptions,
    judge: RulesOptions,
    work: WorkOptions,
    output: Output,
    adjacent: Annotated[
        int | None, option(None, "N", "Every group of up to 1, 2 or 3 neighbouring compartments.")
    ] = None,
    generate: Annotated[
        str | None,
        option(
            None,
            "RULES",
            "Every damage and loading of solas-90, marpol-28, load-lines-27, solas-8 or stockholm.",
        ),
    ] = None,
    progressive: Progressive = False,
    view: Annotated[int | None, option(None, "N", "Then open this case in the viewer.")] = None,
    strict: Strict = False,
) -> None:
    from ..hydro.damage_stability.summary import CaseSummary
    from ..hydro.regulations.exemptions import Exemption
    from ..hydro.stability.datums import datums_of

    ship = source.load()
    output.check(ship, *judge.files(), *map(Path, (generate or "").split(",")))
    if not generate:
        judge.check_for_damage(ship)
    loading = None if generate and not weights.is_given() else weights.of(ship)
    which: dict[str, Any] = {"adjacent": adjacent, "generate": generate, "progressive": progressive}
    with progress_bar("Damage cases") as progress:
        found = hydro.survey(
            ship, loading, progress=progress, **which, **vars(work), **judge.given()
        )
    is_long = len(found.cases) > _SURVEY_ROWS
    note = f"These are the worst {_SURVEY_ROWS}. --csv and --json give them all." if is_long else ""
    spared = f"--json gives all {len(found.exempt)}." if len(found.exempt) > _ROWS else ""
    columns = ["number", "case", *(["loading"] if found.loadings[1:] else []), *_SURVEY_COLUMNS]
    columns += ["margin", "remark", "verdict"] if found.rules else ["remark"]
    parts = [
        found,
        datums_of(ship),
        Printed(table_of(ship, found.cases[:_SURVEY_ROWS], only=columns), note),
        Rows("cases", CaseSummary, found.cases, printed=()),
        Rows("exempt", Exemption, found.exempt, printed=found.exempt[:_ROWS], note=spared),
    ]
    if generate or any(case.spreads_to for case in found.cases[:_ROWS]):
        rooms = table_of(ship, found.cases[:_ROWS], only=("number", "compartments", "spreads_to"))
        parts.append(Printed(rooms, "--view N shows a case with its extent."))
    heading = f"{ship.name}{f', {loading.name}' if loading else ''}: damage survey"
    output.emit(Report(ship, heading, [*parts, Conclusion(found)], "cases", loading), found)
    if view is not None:
        flooded, loading, case = found.opened(view)
        viewer.view(flooded, loading, case=case)
    exit_by_verdict(found, strict)


def subdivision(
    source: ShipOptions,
    work: WorkOptions,
    output: CurveOutput,
    least_gm: Annotated[
        bool, option(None, " ", "Also find the least GM that passes.", "--least-gm")
    ] = False,
    view: Annotated[int | None, option(None, "N", "Then open this case in the viewer.")] = None,
    strict: Strict = False,
) -> None:
    from ..hydro.subdivision_index.rows import BRIEF_COLUMNS, IndexCase, PartialIndex

    ship = source.load()
    output.check(ship)
    with progress_bar("Damage cases") as progress:
        found = hydro.subdivision(ship, least_gm=least_gm, progress=progress, **vars(work))
    shown = [
        case
        for case in found.cases
        if (case.number <= _ROWS and case.loss > 0) or "unsolved" in (case.remark or "")
    ]
    note = (
        "These cases lose the most. --csv gives them all with their rooms, and --view N shows one."
    )
    parts = [
        Printed(table_of(ship, shown, only=BRIEF_COLUMNS), note),
        Rows("cases", IndexCase, found.cases, printed=()),
        Rows("partial_indices", PartialIndex, found.partial_indices),
        Rows("criteria", hydro.Criterion, found.criteria, hidden=("side",)),
        found,
        Conclusion(found),
    ]
    output.emit(Report(ship, f"{ship.name}: subdivision index", parts, csv_table="cases"), found)
    if view is not None:
        flooded, loading, case = found.opened(view)
        viewer.view(flooded, loading, case=case)
    exit_by_verdict(found, strict)


def advise(
    source: ShipOptions, opened: DamageOptions, weights: LoadingOptions, output: Output
) -> None:
    from ..hydro.damage_stability.advice import Remedy

    ship = source.load()
    output.check(ship)
    loading, case = weights.of(ship), ship.damage_case(opened.of(ship))
    with progress_bar("Tanks") as progress:
        found = hydro.advise(ship, loading, case=case, progress=progress)
    note = "Each row is one action alone, the best first. Heel is positive to starboard."
    heading = f"{ship.name}, {loading.name}: remedies with {', '.join(case.rooms)} flooded"
    parts = [Rows("remedies", Remedy, found.remedies, note)]
    output.emit(Report(ship, heading, parts, "remedies", loading), found)


def floodable_length(
    source: ShipOptions,
    weights: LoadingOptions,
    output: CurveOutput,
    at: Annotated[str | None, option(None, "LIST", "The centres' x. Default: all along.")] = None,
    permeability: Annotated[
        str | None, option(None, "LIST", "One or more. Default: 0.95,0.85,0.6.")
    ] = None,
) -> None:
    from ..hydro.damage_stability.floodable_length import PERMEABILITIES, FloodablePoint

    shares = optional_numbers(permeability, "--permeability")
    ship = source.load()
    centres = places(ship, at, "--at")
    output.check(ship)
    loading = weights.of(ship)
    with progress_bar("Lengths") as progress:
        found = hydro.floodable_length(
            ship, loading, centres, shares or PERMEABILITIES, progress=progress
        )
    parts = [found, Rows("points", FloodablePoint, found.points)]
    heading = f"{ship.name}, {loading.name}: floodable length"
    output.emit(Report(ship, heading, parts, "points", loading), found)


def permeability(
    source: ShipOptions,
    output: CurveOutput,
    compartment: Annotated[
        str | None, option(None, "NAME", "Default: the first one with equipment.")
    ] = None,
    levels: Annotated[str | None, option(None, "LIST", "Heights z. Default: floor to top.")] = None,
) -> None:
    from ..hydro.damage_stability.permeability import PermeabilityRow

    heights = optional_numbers(levels, "--levels")
    ship = source.load()
    output.check(ship)
    name = compartment or next((n for n, room in ship.compartments.items() if room.equipment), None)
    if name is None:
        raise ShipError("No compartment has equipment. Name one with --compartment.")
    found = hydro.permeability(ship, name, heights)
    parts = [found, Rows("rows", PermeabilityRow, found.rows)]
    output.emit(Report(ship, f"{ship.name}: permeability of {name}", parts, "rows"), found)
