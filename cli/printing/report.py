"""A result as readable text, JSON, CSV or a workbook. All come from its labelled fields."""

import csv
import json
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from ... import viewer
from ...files.activity import doing
from ...files.notices import texts_of
from ...files.workbooks import Sheet, write_workbook
from ...files.writing import as_text, check_output, replacing
from ...geometry import MetacentreError
from ...hydro import Criterion, Verdict
from ...hydro.centre_of_gravity import CentreOfGravity, centre_of_gravity
from ...hydro.quantities import quantities
from ...hydro.results import Result
from ...hydro.rules.clauses import Clause
from ...hydro.rules.verdict import Figure, verdict_words
from ...models import Loading, Ship
from ...viewer.style import PLOT_SUFFIXES
from ...viewer.tables import TextTable, figures_in, table_of
from ..options import option
from ..runner import warnings_given
from .sheets import figure_rows, table_sheet
from .text import print_figures, print_heading, print_table, print_verdict

_OUTPUT = "Output"


@dataclass(frozen=True)
class Rows:
    """A table: its JSON key, the class of its rows, and the rows."""

    key: str
    kind: type
    rows: Sequence[Any]
    note: str = ""
    printed: Sequence[Any] | None = None
    """The rows for the terminal, if not all."""
    hidden: Collection[str] = ()
    """The columns that the terminal does without."""


@dataclass(frozen=True)
class Printed:
    """A table for the terminal alone."""

    table: TextTable
    note: str = ""


@dataclass(frozen=True)
class Group:
    """Figures under a title. In JSON they are an object of their own, if there is a `key`."""

    key: str | None
    result: Any
    title: str = ""
    shown: Collection[str] | None = None
    """The figures for the terminal, if not all."""


@dataclass(frozen=True)
class Conclusion:
    """The verdict of a result that judges, and what it left unjudged."""

    result: Any


def verdict_parts(verdict: Verdict | None) -> list[Any]:
    if verdict is None:
        return []
    criteria = Rows("criteria", Criterion, verdict.criteria)
    return [Rows("figures", Figure, verdict.figures), criteria, verdict]


def thinned(rows: Sequence[Any], key: str, count: int = 16) -> list[Any]:
    """About `count` rows, evenly spaced in a rising field, with the first and the last."""
    values = np.array([getattr(row, key) for row in rows])
    wanted = np.linspace(values[0], values[-1], count)
    return [rows[index] for index in np.unique(np.abs(values[:, None] - wanted).argmin(axis=0))]


@dataclass(frozen=True)
class Report:
    """`parts` are results, and tables. A result's class stands for one that has no values."""

    ship: Ship | None
    heading: str
    parts: Sequence[Any]
    csv_table: str | None = None
    """The key of the table that --csv writes. Without one it writes the figures as one row."""
    loading: Loading | None = None
    """Its KG and free surfaces are shown too, unless one of the parts has them."""
    printer: Callable[[], None] | None = None
    """For a result that has a text of its own."""

    @cached_property
    def every_part(self) -> list[Any]:
        results = [part.result if isinstance(part, Group) else part for part in self.parts]
        if not (self.ship and self.loading) or any(hasattr(one, "kg_corrected") for one in results):
            return list(self.parts)
        gravity = centre_of_gravity(self.ship, self.loading) or CentreOfGravity
        return [gravity, *self.parts]

    def print(self) -> None:
        print_heading(self.heading)
        for part in self.every_part:
            if isinstance(part, Rows):
                rows = part.rows if part.printed is None else part.printed
                print_table(table_of(self.ship, rows, part.hidden), part.note)
            elif isinstance(part, Printed):
                print_table(part.table, part.note)
            elif isinstance(part, Conclusion):
                print_verdict(verdict_words(part.result), part.result.not_judged)
            else:
                group = part if isinstance(part, Group) else Group(None, part)
                if group.result is not None and not isinstance(group.result, type):
                    print_figures(figures_in(self.ship, group.result, group.shown), group.title)

    def sheets(self) -> list[Sheet]:
        """The figures, the verdict and the warnings, and then each table that has rows."""
        figures: list[list[Any]] = [["Result", self.heading]]
        tables = []
        for part in self.every_part:
            if isinstance(part, Rows):
                if part.rows:
                    tables.append(table_sheet(self.ship, part.key, part.kind, part.rows))
            elif isinstance(part, Conclusion):
                if clauses := getattr(part.result, "clauses", ()):
                    tables.append(table_sheet(self.ship, "clauses", Clause, clauses))
                figures.append(["Verdict", verdict_words(part.result)])
                figures += [["Not judged", sentence] for sentence in part.result.not_judged]
            elif not isinstance(part, Printed):
                group = part if isinstance(part, Group) else Group(None, part)
                if group.result is not None and not isinstance(group.result, type):
                    figures += figure_rows(
                        group.result, (group.key or "").replace("_", " ").capitalize()
                    )
        figures += [["Warning", warning] for warning in texts_of(warnings_given)]
        return [Sheet("Summary", ["Figure", "Value", "Unit", "Sign"], figures), *tables]

    def write_csv(self, path: Path, values: Mapping[str, Any]) -> None:
        tables = {part.key: part for part in self.parts if isinstance(part, Rows)}
        if self.csv_table:
            header, rows = list(quantities(tables[self.csv_table].kind)), values[self.csv_table]
        else:
            header, rows = (
                [key for key in values if key not in (*tables, "warnings", "notices")],
                [values],
            )
        rows = [_spread({key: row[key] for key in header}) for row in rows]
        header = list(rows[0]) if rows else header
        write_rows(path, [header, *([row[key] for key in header] for row in rows)])


def write_rows(path: Path, rows: Sequence[Sequence[Any]]) -> None:
    with replacing(path) as scratch, scratch.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(map(_cell, row) for row in rows)


@dataclass
class Output:
    json: Annotated[bool, option(_OUTPUT, " ", "Print one JSON object instead.", "--json")] = False
    csv: Annotated[Path | None, option(_OUTPUT, "FILE", "Also write the table as CSV.")] = None
    xlsx: Annotated[
        Path | None, option(_OUTPUT, "FILE", "Also write every table to a workbook.")
    ] = None

    def check(self, ship: Ship, *other_inputs: Path) -> None:
        if self.xlsx:
            check_output(self.xlsx, [*ship.provenance.files, *other_inputs], [".xlsx"])
            if self.csv and self.csv.resolve() == self.xlsx.resolve():
                raise MetacentreError("--csv and --xlsx name the same file. Give each its own.")
        if self.csv:
            check_output(self.csv, [*ship.provenance.files, *other_inputs])

    @doing("Writing the results")
    def emit(self, report: Report, result: Result) -> None:
        if self.csv:
            report.write_csv(self.csv, result.to_dict())
        if self.xlsx:
            write_workbook(self.xlsx, report.sheets())
        if self.json:
            print(json.dumps(_with_every_warning(result), allow_nan=False))
        else:
            (report.printer or report.print)()


@dataclass
class CurveOutput(Output):
    plot: Annotated[Path | None, option(_OUTPUT, "FILE", "Also plot it, as PNG, SVG or PDF.")] = (
        None
    )

    def check(self, ship: Ship, *other_inputs: Path) -> None:
        super().check(ship, *other_inputs)
        if self.plot:
            check_output(self.plot, [*ship.provenance.files, *other_inputs], PLOT_SUFFIXES)
            if self.csv and self.csv.resolve() == self.plot.resolve():
                raise MetacentreError("--csv and --plot name the same file. Give each its own.")

    @doing("Writing the results")
    def emit(self, report: Report, result: Result) -> None:
        if self.plot:
            with doing("Plotting"):
                viewer.plot(result, self.plot, report.heading)
        super().emit(report, result)


def _with_every_warning(result: Result) -> dict[str, Any]:
    """Return the result's JSON, with any warnings that the options gave too."""
    values = result.to_dict()
    notices = dict.fromkeys([*warnings_given, *result.notices])
    values["warnings"] = list(dict.fromkeys([*texts_of(warnings_given), *result.warnings]))
    return values | {"notices": [notice.to_dict() for notice in notices]}


def _spread(row: Mapping[str, Any]) -> dict[str, Any]:
    """A value that is a mapping takes a column for each of its keys."""
    cells = {}
    for key, value in row.items():
        cells |= (
            {f"{key}: {k}": v for k, v in value.items()}
            if isinstance(value, Mapping)
            else {key: value}
        )
    return cells


def _cell(value: Any) -> Any:
    if isinstance(value, list | tuple):
        value = "; ".join(value) if all(isinstance(v, str) for v in value) else json.dumps(value)
    return as_text(value) if isinstance(value, str) else value
