"""What a verdict must say of the figures that it rests on: the wild, the kind and the unread.

A calculation asks once, for the loadings that its user gave, and never for one that it has made.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache

from ...files.errors import record, warn
from ...files.notices import Notice, notice
from ...models import DamageCase, Loading, Ship, SubdivisionPlan
from ...models.loadings.loading import unconfirmed_in
from ...models.ship import unconfirmed_shapes
from ..rules.rule_set import RuleSet
from . import wild_figures as wild
from .kind_figures import (
    KindFigure,
    kind_in_buoyancy,
    kind_in_grain,
    kind_in_inputs,
    kind_in_loading,
    kind_in_plan,
    kind_in_ship,
)
from .unread_figures import rules_left_out, unread_in_verdict


def figure_omissions(
    ship: Ship,
    loadings: Sequence[Loading],
    rules: Iterable[RuleSet | None] = (),
    inputs: Mapping[str, float] | None = None,
    cases: Iterable[DamageCase] = (),
    plan: SubdivisionPlan | None = None,
) -> list[Notice]:
    """Return what leaves a verdict on stability incomplete, and warn of each justified figure.

    `inputs` are those given for this run, and `cases` and `plan` are what the verdict is on.
    """
    given, reason = [*filter(None, rules)], ship.particulars.justified
    notices = [*_of_the_ship(ship), *unread_in_verdict(ship, loadings, given)]
    notices += [*unconfirmed_shapes(ship), *unconfirmed_in(filter(None, [ship.lightship]))]
    for loading in loadings:
        notices += unconfirmed_in(loading.weights)
        escaped = rules_left_out(ship, loading, given)
        notices += _accounted(KindFigure(figure, reason) for figure in escaped)
        notices += _of_the_loading(ship, loading)
        notices += _accounted(kind_in_grain(ship, loading, inputs or {}))
    notices += wild.wild_in_inputs(ship, ship.name, inputs or {})
    notices += _accounted(kind_in_inputs(ship, inputs or {}))
    for case in cases:
        notices += wild.wild_in_case(ship, case)
    if plan:
        notices += wild.wild_in_plan(ship, plan)
        notices += _accounted(kind_in_plan(ship, plan), [("subdivision", plan.justified)])
    return omissions_among(notices)


def strength_figure_omissions(ship: Ship, loading: Loading) -> list[Notice]:
    """Do as `figure_omissions` does, for just the figures that bear on the hull girder."""
    figures = _accounted([*kind_in_buoyancy(ship), *_weights_off(ship, loading)])
    return omissions_among(
        [*wild.wild_in_hull(ship), *wild.wild_in_strength_limits(ship), *figures]
    )


def omissions_among(notices: Iterable[Notice]) -> list[Notice]:
    """Give the warnings among some notices, and return the rest."""
    distinct = dict.fromkeys(notices)
    for given in distinct:
        if given.code == "figure.reason":  # its author needs no warning of it, but a reader does
            record(given)
        elif given.level == "warning":
            warn(given)
    return [given for given in distinct if given.level != "warning"]


@lru_cache(maxsize=16)
def _of_the_ship(ship: Ship) -> tuple[Notice, ...]:
    """Check the ship herself. A figure is held against her hull only once none is wild."""
    far_off = [*wild.wild_in_hull(ship), *wild.wild_in_ship(ship)]
    figures = [*kind_in_buoyancy(ship), *([] if far_off else kind_in_ship(ship))]
    reasons = [(room.name, room.justified) for room in ship.compartments.values()]
    return (*far_off, *_accounted(figures, [(ship.name, ship.particulars.justified), *reasons]))


@lru_cache(maxsize=64)
def _of_the_loading(ship: Ship, loading: Loading) -> tuple[Notice, ...]:
    reasons = [(weight.name, weight.justified) for weight in loading.weights]
    reasons += [(load.compartment, load.justified) for load in (*loading.tanks, *loading.bulk)]
    figures = [*_weights_off(ship, loading), *kind_in_loading(ship, loading)]
    return (*wild.wild_in_loading(ship, loading), *_accounted(figures, reasons))


def _weights_off(ship: Ship, loading: Loading) -> Iterator[KindFigure]:
    """Yield the weights that lie off the ship. Such a one can be real, as a towed body is."""
    for weight, figure in wild.weights_off_the_ship(ship, loading):
        yield KindFigure(figure, weight.justified)


def _accounted(
    figures: Iterable[KindFigure], reasons: Iterable[tuple[str, str | None]] = ()
) -> Iterator[Notice]:
    """Yield each figure as an omission, or as a warning with its reason, and then other reasons.

    `reasons` has the name of each thing that may have one. A rule may have accepted it elsewhere.
    """
    told, owners = set(), defaultdict[str, list[str]](list)
    for figure, reason in figures:
        if reason and reason.strip():
            told.add(reason)
            yield notice("figure.justified", figure=figure.words("document"), reason=reason)
        else:
            yield figure
    for owner, reason in reasons:
        if reason and reason not in told:
            owners[reason].append(owner)
    for reason, names in owners.items():
        yield notice("figure.reason", owners=names, reason=reason)
