"""Many cases of one calculation: here, on every core, or on a cluster. The results are the same."""

import pickle
import threading
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from typing import Any, TypeAlias, TypeVar

from ...geometry import MetacentreError
from .helpers import Helper, keeping_helpers, present_team

Item = TypeVar("Item")
Result = TypeVar("Result")
Progress: TypeAlias = Callable[[int, int], None]
"""Is told how many cases are done, and how many there are."""
_LONG_PREPARATION = 0.25  # seconds


def mapped(
    function: Callable[[Item], Result],
    items: Sequence[Item],
    progress: Progress | None = None,
    *,
    cores: int | None = 1,
    scheduler: str | None = None,
) -> list[Result]:
    """Apply a function, pickled once for each worker, to each item. `cores` is None for all."""
    if cores is not None and not 1 <= cores <= 1024:
        raise MetacentreError(f"{cores} is no number of cores. Give 1 or more, or leave it out.")
    results: dict[int, Result] = {}
    with keeping_helpers() as team:
        if scheduler:
            from .cluster import on_cluster

            work = on_cluster(function, items, scheduler)
        elif len(items) > 1 and not team.is_busy and (cores := cores or core_count()) > 1:
            from .sharing import shared

            work = shared(function, items, team, cores)
        else:
            work = ((index, function(item)) for index, item in enumerate(items))
        with closing(work):
            for index, result in work:
                results[index] = result
                if progress:
                    progress(len(results), len(items))
    return [results[index] for index in range(len(items))]


def expect_cases(cores: int | None, imported: Callable[..., Any]) -> None:
    """Say that this calculation will map cases, whose code comes with `imported`.

    If it is still preparing them in a moment, a first helper loads that code meanwhile.
    """
    team = present_team()
    if team is None or team.is_busy or team.is_expecting or cores == 1:
        return
    team.is_expecting = True

    def start(helper: Helper) -> None:
        if not (helper.is_ended or team.jobs_given) and (cores or core_count()) > 1:
            with suppress(Exception):  # the calculation may end at any time
                helper.load(0, pickle.dumps(imported))

    timer = threading.Timer(_LONG_PREPARATION, start, team.first(1))
    timer.daemon = True
    timer.start()


def core_count() -> int:
    """Return how many cores this process may use, within any container's quota."""
    from loky import cpu_count

    return cpu_count()
