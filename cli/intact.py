"""The commands under "Intact stability" in `metacentre --help`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from .. import hydro, viewer
from ..models import Loading, Ship
from ..viewer.tables import ends_of
from .lists import names, numbers, optional_numbers
from .options import (
    AxisOptions,
    DamageOptions,
    Draughts,
    Heel,
    Heels,
    LoadingOptions,
    RulesOptions,
    ShipOptions,
    Strict,
    WaveOptions,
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
    verdict_parts,
)
from .progress import progress_bar
from .runner import exit_by_verdict

SIGNS = "Heel is positive to starboard, GZ when it turns the ship to port, trim by the stern."
_AFLOAT = (
    "heel",
    "trim",
    "draught",
    "displacement",
    "kg",
    "free_surface_correction",
    "kg_corrected",
    "gm",
    "gm_solid",
    "immersed_openings",
)
DamageRules = Annotated[
    str | None, option(None, "NAME|FILE", "Rule sets for damage. Default: the ship file's.")
]


def float_(source: ShipOptions, weights: LoadingOptions, sea: WaveOptions, output: Output) -> None:
    from ..hydro.stability.deadweight import MarkReading, WeightGroup, groups_of
    from ..hydro.stability.tank_contents import TankContents

    ship = source.load()
    output.check(ship)
    loading, wave = weights.of(ship), sea.of(ship)
    floating = hydro.equilibrium(ship, loading, wave=wave)
    groups = groups_of(ship, loading, floating.tanks)
    parts = [
        floating,
        Rows("marks", MarkReading, floating.marks),
        Rows("groups", WeightGroup, groups, printed=groups if groups[1:] else ()),
        Rows("tanks", TankContents, floating.tanks),
        Rows("bulk", TankContents, floating.bulk, "Bulk cargo.", hidden=["free_surface_moment"]),
    ]
    heading = f"{ship.name}, {loading.name}: afloat{_on(wave)}"
    output.emit(Report(ship, heading, parts), floating)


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
    from ..hydro.stability.gaps import Gap
    from ..hydro.stability.gz import THEORY_COLUMNS, GzPoint

    angles = optional_numbers(heels, "--heels")
    ship = source.load()
    output.check(ship)
    loading, wave = weights.of(ship), sea.of(ship)
    if all_axes:
        from ..hydro.platforms.axis_comparison import AxisRow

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
            hidden=THEORY_COLUMNS if trim == AxisOptions() else (),
        )
        parts = [found, points, Rows("gaps", Gap, found.gaps), found.stability_range]
    turned = f" at an azimuth of {trim.azimuth:g}°" if trim.azimuth else ""
    heading = f"{ship.name}, {loading.name}: righting levers{turned}{_on(wave)}"
    output.emit(Report(ship, heading, parts, "points", loading), found)


def check(
    source: ShipOptions,
    weights: LoadingOptions,
    judge: RulesOptions,
    trim: AxisOptions,
    output: CurveOutput,
    strict: Strict = False,
) -> None:
    from ..hydro.stability.datums import datums_of
    from ..hydro.stability.gz import GzPoint

    ship = source.load()
    output.check(ship, *judge.files())
    loading = weights.of(ship)
    found = hydro.check(ship, loading, **vars(trim), **judge.given())
    parts = [
        Group(None, found.floating or hydro.Floating, shown=_AFLOAT),
        found,
        Group(
            None,
            found.curve.stability_range,
            shown=("downflooding_angle", "downflooding_opening"),
        ),
        datums_of(ship),
        Printed(ends_of(ship, found.ranges)),
        *(Group(one.side, one, shown=()) for one in found.ranges),
        Rows("points", GzPoint, found.curve.points, printed=()),
        *verdict_parts(found.verdict),
        Conclusion(found),
    ]
    heading = f"{ship.name}, {loading.name}: intact stability"
    output.emit(Report(ship, heading, parts, "criteria", loading), found)
    exit_by_verdict(found, strict)


def strength(
    source: ShipOptions,
    weights: LoadingOptions,
    opened: DamageOptions,
    sea: WaveOptions,
    output: CurveOutput,
    at: Annotated[
        str | None, option(None, "LIST", "Their x. Default: 21, and those of the limits.")
    ] = None,
    where: Annotated[
        str | None, option(None, "sea|harbour", "Which limits. Default: as the loading says.")
    ] = None,
    strict: Strict = False,
) -> None:
    from ..hydro.strength.still_water import StrengthPoint
    from ..hydro.strength.wave_loads import WavePoint

    ship = source.load()
    output.check(ship)
    loading, wave, case = weights.of(ship), sea.of(ship), opened.of(ship)
    xs = places(ship, at, "--at")
    found = hydro.strength(ship, loading, xs, where=where, case=case, wave=wave)
    unused = () if found.limits else ("shear_percent", "moment_percent")
    signs = "Shear is weight less buoyancy from aft. The moment is positive in hogging."
    rule = found.wave_loads
    parts = [
        found,
        Rows("points", StrengthPoint, found.points, signs, hidden=unused),
        Group("wave_loads", rule, "Wave loads by IACS UR S11, which are not judged"),
        Rows("wave_points", WavePoint, rule.points if rule else ()),
        Rows("criteria", hydro.Criterion, found.criteria, hidden=["side"]),
        Conclusion(found),
    ]
    flooded = "" if case is None else f", {ship.damage_case(case).name} flooded"
    heading = f"{ship.name}, {loading.name}{flooded}: strength{_on(wave)}"
    output.emit(Report(ship, heading, parts, "points"), found)
    exit_by_verdict(found, strict)


def limit_kg(
    source: ShipOptions,
    judge: RulesOptions,
    work: WorkOptions,
    output: CurveOutput,
    draughts: Draughts = None,
    damage_rules: DamageRules = None,
    loading: Annotated[
        str | None, option(None, "NAME", "Only for this loading's tanks and inputs.", "--loading")
    ] = None,
    cases: Annotated[str | None, option(None, "A,B", "Only these damage cases.")] = None,
    trim: Annotated[float | None, option(None, "M", "One trim, positive by the stern.")] = None,
    trims: Annotated[
        str | None, option(None, "LIST", "Several. Default: level, and those of the loadings.")
    ] = None,
    strict: Strict = False,
) -> None:
    from ..files.notices import texts_of
    from ..hydro.kg_limits.limit_results import Limit, LimitRow, LoadingLimit, unused_columns
    from ..hydro.stability.datums import datums_of

    chosen = optional_numbers(draughts, "--draughts")
    ship = source.load()
    output.check(ship, *judge.files(), *map(Path, names(damage_rules or "")))
    listed = None if cases is None else [cases] if cases in ship.damage_cases else names(cases)
    with progress_bar("Limits") as progress:
        found = hydro.limiting_kg(
            ship,
            chosen,
            damage_rules=damage_rules,
            cases=listed,
            loading=loading,
            trim=trim,
            trims=optional_numbers(trims, "--trims"),
            progress=progress,
            **vars(work),
            **judge.given(),
        )
    compare = "Compare these with KG and GM after the correction for free surfaces."
    note = " ".join([compare, *texts_of(found.scope)])
    parts = [
        Group(None, found, shown=("rules",)),
        datums_of(ship),
        Rows("limits", Limit, found.limits),
        Rows("rows", LimitRow, found.rows, note, hidden=unused_columns(found.rows)),
        Rows("loadings", LoadingLimit, found.loadings),
        Conclusion(found),
    ]
    output.emit(Report(ship, f"{ship.name}: limiting KG", parts, csv_table="rows"), found)
    exit_by_verdict(found, strict)


def rules(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME|FILE]", help="Show this set alone.")
    ] = None,
    clauses: Annotated[
        bool, option(None, " ", "Say what becomes of each clause of its regulation.", "--clauses")
    ] = False,
    as_json: Annotated[bool, option(None, " ", "Print one JSON object instead.", "--json")] = False,
) -> None:
    from .printing.rule_sets import print_rule_sets

    print_rule_sets(name, clauses, as_json)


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
    marks: Annotated[
        bool, option(None, " ", "They are read at the ship file's draught marks.", "--marks")
    ] = False,
) -> None:
    draughts = numbers(readings, "--readings")
    ship = source.load()
    output.check(ship)
    xs = places(ship, at, "--at")
    found = hydro.draught_survey(ship, draughts, xs, heel=heel, kg=kg, marks=marks)
    output.emit(Report(ship, f"{ship.name}: draught survey", [found]), found)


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
    output.emit(Report(ship, f"{ship.name}, {loading.name}: transfer", parts), found)


def assess(
    source: ShipOptions,
    weights: LoadingOptions,
    judge: RulesOptions,
    work: WorkOptions,
    output: Output,
    damage_rules: DamageRules = None,
    strict: Strict = False,
) -> None:
    from .printing.assessment import PartColumns, print_assessment

    ship = source.load()
    output.check(ship, *judge.files(), *map(Path, names(damage_rules or "")))
    loading = weights.of(ship) if weights.is_given() else None
    with progress_bar("Assessment") as progress:
        assessment = hydro.assess(
            ship,
            loading,
            damage_rules=damage_rules,
            progress=progress,
            **vars(work),
            **judge.given(),
        )
    heading = _assessed(ship, loading)
    parts = [Rows("parts", PartColumns, assessment.parts), Conclusion(assessment)]
    printer = partial(print_assessment, heading, assessment)
    output.emit(Report(ship, heading, parts, "parts", printer=printer), assessment)
    exit_by_verdict(assessment, strict)


def report(
    source: ShipOptions,
    weights: LoadingOptions,
    judge: RulesOptions,
    output: Annotated[Path, option(None, "FILE", "The PDF to write.", "-o", "--output")],
    damage_rules: DamageRules = None,
    full: Annotated[
        bool, option(None, " ", "The whole booklet, even for one loading.", "--full")
    ] = False,
    xlsx: Annotated[
        Path | None, option(None, "FILE", "Also write its tables to a workbook.")
    ] = None,
    cores: Annotated[int | None, option(None, "N", "How many to use. Default: all.")] = None,
    strict: Strict = False,
) -> None:
    from .printing.assessment import print_assessment

    ship = source.load()
    loadings = [weights.of(ship)] if weights.is_given() else None
    given = judge.given()
    with progress_bar("Booklet") as progress:
        findings = viewer.booklet(
            ship,
            output,
            loadings,
            damage_rules=damage_rules,
            progress=progress,
            full=full,
            xlsx=xlsx,
            cores=cores,
            **given,
        )
    print(f"Wrote {output}")
    print_assessment(_assessed(ship, loadings[0] if loadings else None), findings.assessment)
    exit_by_verdict(findings, strict)


def _assessed(ship: Ship, loading: Loading | None) -> str:
    return f"{ship.name}, {loading.name}: assessment" if loading else f"{ship.name}: assessment"


def _on(wave: hydro.Wave | None) -> str:
    return f" on a wave {wave.length:.4g} m by {wave.height:g} m" if wave else ""


def _signs(trim: AxisOptions) -> str:
    words = SIGNS
    if trim.azimuth:
        words += " The sides turn with the axis: at 90°, starboard is the bow."
    if trim.axis == "z":
        words += " About z, the trim angle is the twist."
    return words
