"""The one runner of many damages. It spreads them over the cores, and solves no mirror image."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, NamedTuple, Protocol, Self, TypeVar

from ...models import DamageCase, Loading, Ship
from ..parallel.batch import Progress, expect_cases, mapped
from ..rules.intact_form import IntactForm, form_of
from ..states.scenario import DamageScenario
from .mirror_images import mirror_images


class Mirrorable(Protocol):
    """What is found out about one damage."""

    def mirrored(self, case: DamageCase, /) -> Self | None:
        """Return the same for this case, its mirror image, or None if it must be solved anew."""
        ...


Row = TypeVar("Row", bound=Mirrorable)
Item = TypeVar("Item")
Answer = TypeVar("Answer")
_STEPS = 100  # in which the progress of a job in several parts is told


@dataclass(frozen=True)
class Batch(Generic[Row]):
    """Damages to a ship in one loading, and what is to be found out about each."""

    scenario: DamageScenario
    """Its case stands for each of `cases` in turn."""
    cases: Sequence[DamageCase]
    examine: Callable[[DamageScenario, IntactForm], Row]
    """It is given the intact ship too. It must warn of nothing, since it may run far away."""
    are_generated: bool = False
    """Whether the program made the cases, which then are no more than their rooms."""


class _Task(NamedTuple):
    batch: int
    case: DamageCase
    is_own_image: bool


@dataclass(frozen=True)
class Runner:
    """Where work is done, and who is told of its progress. `cores` is None for all."""

    cores: int | None = None
    scheduler: str | None = None
    progress: Progress | None = None

    def __post_init__(self) -> None:
        if not self.scheduler:
            expect_cases(self.cores, Runner)

    def map(self, function: Callable[[Item], Answer], items: Sequence[Item]) -> list[Answer]:
        """Apply a function to each item, and return the answers in their order."""
        return mapped(function, items, self.progress, cores=self.cores, scheduler=self.scheduler)

    def part(self, start: float, share: float) -> "Runner":
        """Return a runner whose progress fills this share of the whole, and never goes back."""
        progress, shown = self.progress, 0
        if progress is None:
            return self

        def tell(done: int, total: int) -> None:
            nonlocal shown
            shown = max(shown, round(_STEPS * (start + share * done / total)))
            progress(shown, _STEPS)

        return replace(self, progress=tell)

    def run(self, batches: Sequence[Batch[Row]]) -> list[list[Row]]:
        """Examine every case, and return a list of rows for each batch."""
        tasks: dict[tuple[int, int], _Task] = {}
        originals: dict[tuple[int, int], tuple[int, int]] = {}
        for number, batch in enumerate(batches):
            images = _images_in(batch)
            for index, case in enumerate(batch.cases):
                tasks[number, index] = _Task(number, case, images.get(index) == index)
                if images.get(index, index) != index:
                    originals[number, index] = number, images[index]
        worker = _Worker([replace(batch, cases=()) for batch in batches])

        def solved(keys: list[tuple[int, int]]) -> dict[tuple[int, int], Row]:
            rows = self.map(worker, [tasks[key] for key in keys]) if keys else []
            return dict(zip(keys, rows, strict=True))

        rows = solved([key for key in tasks if key not in originals])
        for key, original in originals.items():
            if (mirrored := rows[original].mirrored(tasks[key].case)) is not None:
                rows[key] = mirrored
        rows |= solved([key for key in tasks if key not in rows])
        return [
            [rows[number, index] for index in range(len(batch.cases))]
            for number, batch in enumerate(batches)
        ]


def without_mirror_images(
    ship: Ship, loadings: Iterable[Loading], generated: Sequence[DamageCase]
) -> list[DamageCase]:
    """Keep one of each two generated cases that mirror each other in all of these loadings."""
    images = mirror_images(ship, loadings, generated)
    return [case for index, case in enumerate(generated) if images.get(index, index) == index]


def _images_in(batch: Batch[Any]) -> dict[int, int]:
    if not batch.are_generated:
        return {}
    scenario = batch.scenario
    return mirror_images(scenario.ship, [scenario.loading], batch.cases, scenario.is_progressive)


@dataclass
class _Worker:
    """Examines one case after another. In each process it floats each intact ship only once."""

    batches: Sequence[Batch[Any]]
    forms: dict[int, IntactForm] = field(default_factory=dict)

    def __getstate__(self) -> dict[str, Any]:
        return {"batches": self.batches, "forms": {}}

    def __call__(self, task: _Task) -> Any:
        batch = self.batches[task.batch]
        scenario = replace(batch.scenario, case=task.case, is_own_image=task.is_own_image)
        if task.batch not in self.forms:
            self.forms[task.batch] = form_of(scenario.ship, scenario.loading)
        return batch.examine(scenario, self.forms[task.batch])
