"""The commands `check`, `limit-kg` and `report`."""

from pathlib import Path
from typing import Annotated

from .. import hydro, viewer
from ..hydro.criteria.verdict import verdict_words
from ..hydro.intact.limiting_kg import Limit, LimitRow, LoadingLimit
from ..hydro.stability.datums import datums_of
from ..hydro.stability.gz import GzPoint
from ..viewer.tables import ends_of
from .lists import names, optional_numbers
from .options import (
    AxisOptions,
    Draughts,
    LoadingOptions,
    RulesOptions,
    ShipOptions,
    Strict,
    WorkOptions,
    option,
)
from .printing.progress import progress_bar
from .printing.report import Conclusion, CurveOutput, Group, Printed, Report, Rows, verdict_parts
from .printing.text import print_verdict
from .runner import exit_by_verdict

DamageRules = Annotated[
    str | None, option(None, "NAME|FILE", "A rule set for the ship's damage cases.")
]
_AFLOAT = ("heel", "trim", "draught", "displacement", "kg", "gm", "gm_solid", "immersed_openings")


def check(
    source: ShipOptions,
    weights: LoadingOptions,
    judge: RulesOptions,
    trim: AxisOptions,
    output: CurveOutput,
    strict: Strict = False,
) -> None:
    """Judge an intact loading: by default by the ship file's rules, or the IMO general criteria."""
    ship = source.load()
    output.check(ship, *judge.files())
    loading = weights.of(ship)
    found = hydro.check(ship, loading, **vars(trim), **judge.given(has_default=True))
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
    output.emit_with_plot(
        Report(ship, heading, parts, {"loading": loading.name}, "criteria"), found
    )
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
    """The greatest KG and the least GM that the rules allow, by draught."""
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
            **judge.given(has_default=True),
        )
    note = "Compare these with KG and GM after the correction for free surfaces."
    parts = [
        Group(None, found, shown=("rules",)),
        datums_of(ship),
        Rows("limits", Limit, found.limits),
        Rows("rows", LimitRow, found.rows, note),
        Rows("loadings", LoadingLimit, found.loadings),
        Conclusion(found),
    ]
    output.emit_with_plot(Report(ship, f"{ship.name}: limiting KG", parts, csv_table="rows"), found)
    exit_by_verdict(found, strict)


def report(
    source: ShipOptions,
    weights: LoadingOptions,
    judge: RulesOptions,
    output: Annotated[Path, option(None, "FILE", "The PDF to write.", "-o", "--output")],
    damage_rules: DamageRules = None,
    strict: Strict = False,
) -> None:
    """The stability booklet, as a PDF. It takes every loading, unless one is given."""
    ship = source.load()
    loadings = [weights.of(ship)] if weights.is_given() else None
    given = judge.given(has_default=True)
    with progress_bar("Chapters") as progress:
        failed = viewer.booklet(
            ship, output, loadings, damage_rules=damage_rules, progress=progress, **given
        )
    print(f"Wrote {output}")
    if failed:
        print(f"These fail a criterion: {', '.join(failed)}.")
    print_verdict(verdict_words(failed), failed.not_judged)
    exit_by_verdict(failed, strict)
