"""The greatest KG, and the least GM, that the rules allow at each draught."""

from collections.abc import Iterable, Mapping

from ...geometry import MetacentreError
from ...models import DamageCase, Loading, Ship
from ..judging.runner import Runner
from ..parallel.batch import Progress
from ..results import about, calculation
from ..rules.defaults import damage_rules_of, intact_rules
from ..rules.loader import Rules, load_rules
from ..rules.rule_set import RuleSet
from .limit_results import LimitingKg
from .limiting_curve import LimitingCurve


@calculation
def limiting_kg(
    ship: Ship,
    draughts: Iterable[float] | None = None,
    rules: Rules | None = None,
    *,
    damage_rules: Rules | None = None,
    cases: Iterable[DamageCase | str] | None = None,
    loading: Loading | str | None = None,
    trim: float | None = None,
    trims: Iterable[float] | None = None,
    inputs: Mapping[str, float] | None = None,
    cores: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> LimitingKg:
    """Find the greatest KG that passes the rules at each draught, in every condition of service.

    Those conditions are the tanks, windage, inputs and trims of the ship's loadings. KG includes
    the loss to free surfaces. A subdivision index is worked out, and adds the GM that it assumes.

    Args:
        ship: As from `load_ship`.
        draughts: Amidships, in metres. Nothing is then claimed between them. By default, those of
            the stability booklet, which are close enough to interpolate between.
        rules: The name of a built-in set, a rules file, or a list of these. Without them, both the
            intact and the damage rules are those that the ship file names.
        damage_rules: Likewise, for the damage cases.
        cases: Damage cases, or their names. By default, all the ship's, and all that the damage
            rules which it names ask for.
        loading: Take the conditions of service from this loading alone.
        trim: One trim in metres, positive by the stern, instead of the loadings' trims.
        trims: Or several.
        inputs: Values that the rules ask for, by name.
        cores: How many to use. By default, all.
        scheduler: The address of a Dask scheduler, to run there instead.
        progress: A function that is told how many steps are done, and how many there are.

    Returns:
        A `LimitingKg`, with the envelope and the limit of each criterion.
    """
    asked_trims = _asked_trims(ship, trim, trims)
    chosen = None if cases is None else [ship.damage_case(case) for case in cases]
    alone = None if loading is None else ship.loading(loading)
    has_cases = bool(ship.damage_cases if chosen is None else chosen)
    intact, damaged = _rule_sets(ship, rules, damage_rules, has_cases, alone)
    runner = Runner(cores, scheduler, progress)
    curve = LimitingCurve(ship, intact, damaged, inputs or {}, runner, chosen, alone, asked_trims)
    return about(curve.whole() if draughts is None else curve.at(draughts), ship)


def _rule_sets(
    ship: Ship,
    rules: Rules | None,
    damage_rules: Rules | None,
    has_cases: bool,
    alone: Loading | None,
) -> tuple[RuleSet | None, RuleSet | None]:
    """Return the intact and the damage rules. `rules` may be either, and then stands alone."""
    first = load_rules(rules) if rules else intact_rules(ship, None, alone)
    if first.condition == "damaged":
        if damage_rules:
            raise MetacentreError("Both rule sets are for damage. Give an intact one with --rules.")
        return None, first
    if damage_rules or rules:
        return first, damage_rules_of(ship, damage_rules) if damage_rules else None
    named = damage_rules_of(ship)
    has_damages = named and (has_cases or (named.extents and ship.compartments))
    return first, named if has_damages else None


def _asked_trims(
    ship: Ship, trim: float | None, trims: Iterable[float] | None
) -> list[float] | None:
    """Return the one trim or the several that the user gave, if any."""
    if trim is not None and trims is not None:
        raise MetacentreError("Give --trim or --trims, not both.")
    if trims is None and trim is None:
        return None
    asked = list(dict.fromkeys(map(float, [trim or 0.0] if trims is None else trims)))
    height = float(ship.hull.bounds[1, 2] - ship.hull.bounds[0, 2])
    if not (asked and all(abs(metres) < 2 * height for metres in asked)):
        raise MetacentreError("Give at least one trim, in metres by the stern, such as -0.5,0,1.")
    return asked
