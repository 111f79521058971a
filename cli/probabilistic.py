"""The command `subdivision`."""

from typing import Annotated

from .. import hydro, viewer
from ..hydro.subdivision_index.index import BRIEF_COLUMNS, IndexCase, PartialIndex
from ..viewer.tables import table_of
from .options import ShipOptions, Strict, WorkOptions, option
from .printing.progress import progress_bar
from .printing.report import Conclusion, CurveOutput, Printed, Report, Rows
from .runner import exit_by_verdict

_ROWS = 15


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
    """Probabilistic damage stability by SOLAS: the attained index, and where it is lost."""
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
    output.emit_with_plot(
        Report(ship, f"{ship.name}: subdivision index", parts, csv_table="cases"), found
    )
    if view is not None:
        flooded, loading, case = found.opened(view)
        viewer.view(flooded, loading, case=case)
    exit_by_verdict(found, strict)
