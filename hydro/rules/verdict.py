"""What a judgement says: each criterion, whether all passed, and what was not judged."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Annotated, Any

from ...files.notices import Notice, notice, texts_of
from ..quantities import Quantity
from ..results import Result
from .clauses import Clause, with_omissions
from .measures import Shading

_ROUNDING = 1e-7  # a value that only rounding puts under its limit has met it


@dataclass(frozen=True, eq=False, kw_only=True)
class Judged(Result):
    """A result with a verdict. Its `passed` means only that no criterion that was judged fails."""

    omissions: tuple[Notice, ...] = ()
    """A notice for each thing that the rules ask and that was not judged."""

    def __bool__(self) -> bool:
        """Return `passed`, so that `if check(ship):` cannot take a failure for a pass."""
        return bool(self.passed)  # pyright: ignore[reportAttributeAccessIssue]

    @property
    def not_judged(self) -> tuple[str, ...]:
        """The texts of the `omissions`: what was left out, and how to have it judged."""
        return texts_of(self.omissions)

    @property
    def complete(self) -> bool:
        """Whether all that the rules ask of this ship was judged, on data that the user gave."""
        return not self.omissions

    @property
    def notices(self) -> tuple[Notice, ...]:
        """All that its user must know: the warnings, and whatever the verdict left unjudged."""
        return tuple(dict.fromkeys([*super().notices, *self.omissions]))

    def _contents(self) -> dict[str, Any]:
        return super()._contents() | conclusion_of(self)


@dataclass(frozen=True, eq=False, kw_only=True)
class ByClauses(Judged):
    """A verdict by a regulation, which accounts for each of its clauses."""

    clauses: tuple[Clause, ...] = ()
    """Each with its `status`: "judged", "not applicable" or "not judged", and the `reason`."""


def conclusion_of(result: Any) -> dict[str, Any]:
    """Return the three keys with which the JSON of every verdict ends."""
    return {key: getattr(result, key) for key in ("passed", "complete", "not_judged")}


def verdict_words(result: Any) -> str:
    """Put the `passed` and `complete` of a result into words."""
    if result.passed is None:
        return "nothing was judged"
    if not result.passed:
        return "FAIL"
    return "pass" if result.complete else "passed, but not complete"


@dataclass(frozen=True)
class Criterion:
    """One requirement of a rule, with the ship's value beside the required one.

    `required`, `actual` and `margin` are in `unit`, and the margin is positive where it passes.
    `actual` is None where the ship has no such value.
    """

    name: Annotated[str, Quantity("Criterion")]
    clause: Annotated[str, Quantity("Clause")]
    limit: Annotated[str, Quantity("")]
    required: Annotated[float | None, Quantity("Required", "", 4, digits=5)]
    actual: Annotated[float | None, Quantity("Actual", "", 4, digits=5)]
    margin: Annotated[float | None, Quantity("Margin", "", 4, digits=5)]
    unit: Annotated[str, Quantity("Unit")]
    passed: Annotated[bool, Quantity("Passed")]
    side: Annotated[str | None, Quantity("Side")] = None
    _areas: tuple[Shading, ...] = field(default=(), repr=False, compare=False)


@dataclass(frozen=True)
class Figure:
    """A step on the way to a criterion, for checking by hand."""

    name: Annotated[str, Quantity("Figure")]
    value: Annotated[float | None, Quantity("Value", "", 4, digits=5)]
    unit: Annotated[str, Quantity("Unit")]


@dataclass(frozen=True)
class Verdict(ByClauses):
    """The `criteria` of a rule set as they were judged, with the `figures` that led to them.

    `passed` means that none of them fails. It is `complete` only if `not_judged` is empty.
    """

    rules: Annotated[str, Quantity("Rules")]
    passed: bool
    unchecked: Annotated[tuple[str, ...], Quantity("Limits not checked")]
    criteria: tuple[Criterion, ...]
    figures: tuple[Figure, ...] = ()

    def failing(self, name: str) -> "Verdict":
        """Return a copy that fails for this reason, which has no figure."""
        return replace(self, passed=False, criteria=(failure(name), *self.criteria))

    def adding(self, *criteria: Criterion, not_judged: Iterable[Notice | str] = ()) -> "Verdict":
        """Return a copy with more criteria, or with more that was not judged."""
        omissions = [
            notice("rules.own-omission", words=words) if isinstance(words, str) else words
            for words in not_judged
        ]
        return replace(
            self,
            passed=self.passed and all(added.passed for added in criteria),
            criteria=(*self.criteria, *criteria),
            omissions=tuple(dict.fromkeys([*omissions, *self.omissions])),
            clauses=with_omissions(self.clauses, omissions),
        )


def criterion(
    name: str, clause: str, unit: str, actual: float, side: str | None = None, /, **limit: float
) -> Criterion:
    """Judge a value against `at_least` or `at_most`. NaN fails, and infinity is shown as none."""
    ((sense, required),) = limit.items()
    margin = actual - required if sense == "at_least" else required - actual
    values = [value + 0.0 if math.isfinite(value) else None for value in (required, actual, margin)]
    passed = bool(margin >= -_ROUNDING)
    return Criterion(name, clause, sense.replace("_", " "), *values, unit, passed, side)  # pyright: ignore


def failure(name: str) -> Criterion:
    """Make a criterion that fails and has no figure, such as "The ship stays afloat"."""
    return criterion(name, "", "", math.nan, at_least=math.nan)


def tightest(criteria: Iterable[Criterion]) -> Criterion:
    """Return the criterion with the least margin as a share of its limit, a failing one first."""
    return min(criteria, key=lambda judged: (judged.passed, round(slack(judged, relative=True), 7)))


def slack(judged: Criterion, *, relative: bool = False) -> float:
    """Return the margin, if wanted as a share of the limit. With none, it is ± infinity."""
    if judged.margin is None:
        return math.inf if judged.passed else -math.inf
    return judged.margin / (abs(judged.required or 0) or 1) if relative else judged.margin


def on_side(judged: Criterion, side: str | None, areas: tuple[Shading, ...] = ()) -> Criterion:
    """Return a criterion with its side, and the areas that a plot is to shade for it."""
    return replace(judged, side=side, _areas=areas)


def areas_of(judged: Criterion) -> tuple[Shading, ...]:
    """Return the stretches of the curve that a criterion measured, for a plot to shade."""
    return judged._areas
