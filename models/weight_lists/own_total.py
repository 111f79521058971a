"""A list's own total, held against the weights that were read."""

import math
from collections.abc import Sequence

from ...files.tables.account import Account
from .sums import NEAR, Entry, without

_MOST_ROUNDING = 0.005  # of the mass
_MOST_TOTALS = 20  # that are held against the whole list


def with_sums_borne_out(
    sums: Sequence[Entry], lookalikes: Sequence[Entry], entries: Sequence[Entry]
) -> list[Entry]:
    """Return the sums, and also the rows that look like sums if the total adds up without them."""
    totals = _totals_among(sums)
    grand_totals = [total for total in totals if total.is_unexplained or len(totals) == 1]
    for candidates in ([*sums], [*sums, *lookalikes]):
        if any(_has_mass_of(total, without(entries, candidates)) for total in grand_totals):
            return candidates
    return [*sums]


def has_own_total(sums: Sequence[Entry], weights: Sequence[Entry]) -> bool:
    """Tell whether one of the sums has the mass and the centre of all the weights."""
    last = max((*sums, *weights), key=lambda entry: entry.record.row.line, default=None)
    # One that is named for a part, as "Total with ice" may be, must close the list.
    closing = [last] if last and last.role == "total of" and last not in weights else []
    return any(_is_total_of(total, weights) for total in (*_totals_among(sums), *closing))


def name_sums(sums: Sequence[Entry], weights: Sequence[Entry], account: Account) -> None:
    """Name the sums that are left out. A total that can be nothing else is no guess."""
    guessed, unexplained = [], []
    totals = _totals_among(sums)
    for entry in sorted(sums, key=lambda entry: entry.record.row.line):
        account.take(entry.record.block.sheet, [entry.record.row], "sum")
        is_whole = entry.role == "total" and entry in totals and _has_mass_of(entry, weights)
        if entry.is_unexplained and not is_whole:
            unexplained.append(entry)
        elif is_whole and entry.cog and not _is_total_of(entry, weights):
            account.assume("weights.centre-differs", row=entry.record.cited, cog=entry.cog)
        elif entry.cog or not is_whole:
            guessed.append(entry.record.cited)
    mass = sum(weight.mass for weight in weights)
    for total in unexplained[:_MOST_TOTALS]:
        account.assume("weights.total-differs", row=total.record.cited, total=total.mass, mass=mass)
    if guessed:
        account.guess("weights.sums-left-out", rows=guessed)


def _totals_among(sums: Sequence[Entry]) -> list[Entry]:
    """Return the heaviest sums that claim to be a total. One named otherwise may be a weight."""
    totals = (entry for entry in sums if entry.role in ("total", "unnamed"))
    return sorted(totals, key=lambda total: -abs(total.mass))[:_MOST_TOTALS]


def _has_mass_of(total: Entry, weights: Sequence[Entry]) -> bool:
    """Tell whether a row has the mass of all the weights, to within their rounding."""
    miss = abs(total.mass - sum(weight.mass for weight in weights))
    if not weights or miss > _MOST_ROUNDING * abs(total.mass):
        return False
    # Trailing zeros are lost, so the finest figure shows how all were rounded.
    finest = min(weight.rounding for weight in weights)
    return miss <= total.rounding + finest * math.sqrt(len(weights)) + 1e-9


def _is_total_of(total: Entry, weights: Sequence[Entry]) -> bool:
    """Tell whether a row has the mass and the centre of all the weights."""
    if not (total.cog and total.mass and _has_mass_of(total, weights)):
        return False
    mass = sum(weight.mass for weight in weights)
    for axis, name in enumerate("xyz"):
        arm = sum(weight.mass * weight.cog[axis] for weight in weights if weight.cog) / mass
        is_stated = total.record.is_given(name) or total.record.is_given(f"{name} moment")
        if is_stated and abs(arm - total.cog[axis]) > NEAR:
            return False
    return True
