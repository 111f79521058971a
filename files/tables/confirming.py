"""Whether a reading is confirmed, and the keys that would state it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..errors import MetacentreError, warn
from ..notices import Notice, notice
from .account import Account
from .choice import NO_ROWS, Total, rows_text
from .mapping import SKIP, Block
from .readings import TableReading
from .table import HEADER, TITLE

_MOST_ROUNDING, _MOST_CENTRE_ROUNDING = 0.005, 0.05  # a share of the mass, and metres
_NEVER_TESTED = ("weights.total-differs", "weights.not-applied", "weights.free-surface-not-read")


def concluded(
    file: str,
    mapping: Sequence[Block],
    account: Account,
    contents: Notice,
    total: Total | None = None,
    is_borne_out: bool = False,
) -> TableReading:
    """Close the account, and give its warnings. An unconfirmed reading gets one notice.

    `contents` says what was read, `total` is its sum, and `is_borne_out` is whether the table's
    own total agrees with that.
    """
    account.close()
    stated, guesses, warnings = account.choice.total, tuple(account.guesses), account.warnings
    if stated and total:
        _check_total(stated, total)
        status, summary = "confirmed", notice("table.confirmed-as-stated", contents=contents)
        # A mass alone tests no sign or origin, and no total tests a free surface.
        warnings = warnings + [
            guess
            for guess in account.assumptions
            if stated.cog is None or guess.code in _NEVER_TESTED
        ]
    elif not guesses:
        status, summary = "plain", notice("table.plain", contents=contents)
    elif is_borne_out and not account.assumptions:
        status, summary = "confirmed", notice("table.confirmed-by-itself", contents=contents)
    elif total:
        facts = {"contents": contents, "guesses": guesses, "mass": total.mass}
        status, summary = "unconfirmed", notice("table.total-unconfirmed", **facts)
    else:
        facts = {"contents": contents, "guesses": guesses}
        status, summary = "unconfirmed", notice("table.unconfirmed", **facts)
    summary = replace(summary, source=file)
    for warning in [*warnings, summary] if status == "unconfirmed" else warnings:
        warn(replace(warning, source=file))
    keys = _keys_stating(mapping, account, total)
    notes = (*account.notes, *account.warnings)
    return TableReading(file, status, summary, guesses, account.sheets_read(), keys, notes)


def _check_total(stated: Total, total: Total) -> None:
    """Refuse a sum that is not the stated one, to the last digit that is stated."""
    slack = min(_rounding_of(stated.mass), _MOST_ROUNDING * abs(stated.mass))
    differs = abs(total.mass - stated.mass) > slack + 1e-9 * abs(stated.mass)
    if stated.cog is not None:
        for wanted, arm in zip(stated.cog, total.cog or (1e99,) * 3, strict=True):
            differs |= abs(arm - wanted) > min(_rounding_of(wanted), _MOST_CENTRE_ROUNDING) + 1e-9
    if differs:
        raise MetacentreError(
            notice("table.not-the-total", read=_cited(total), stated=_cited(stated))
        )


def _rounding_of(number: float) -> float:
    decimals = f"{number:.9f}".rstrip("0").partition(".")[2]
    return 0.5 * 10.0 ** -len(decimals)


def _cited(total: Total) -> list[Notice]:
    if total.cog is None:
        return [notice("table.mass", mass=total.mass)]
    return [notice("table.mass-at", mass=total.mass, cog=total.cog)]


def _keys_stating(
    mapping: Sequence[Block], account: Account, total: Total | None
) -> dict[str, Any]:
    """Return the keys that give this mapping with no guess. Rows that are added later count too."""
    sheets = [*dict.fromkeys(block.sheet for block in mapping)]
    rows, skipped, deducted = [], [], []
    for sheet in sheets:
        name = sheet.name if len(sheets) > 1 else ""
        blocks = [block for block in mapping if block.sheet is sheet]
        counted = {row.line for block in blocks for row in block.rows}
        parts = ((row, account.part_of(sheet, row)) for row in sheet.rows)
        others = [
            row.line
            for row, part in parts
            if row.line not in counted and part != HEADER
            if part not in (TITLE, "note") or (part == TITLE and row.numbers)
        ]
        rows.append(f"{rows_text([min(counted)], name)}-")
        skipped.append(rows_text(others, name))
        deducted.append(rows_text(sorted(n for block in blocks for n in block.deducted), name))
    keys: dict[str, Any] = {
        "sheet": ",".join(sheet.name for sheet in sheets) if len(account.sheets) > 1 else "",
        "rows": ", ".join(rows),
        "skip_rows": ", ".join(filter(None, skipped)),
        "deduct_rows": ", ".join(filter(None, deducted)),
        "columns": _meanings(mapping),
    }
    if account.choice.deduct_rows is not None:
        keys["deduct_rows"] = keys["deduct_rows"] or NO_ROWS
    if total:
        mass, cog = float(f"{total.mass:.7g}"), [round(arm, 3) + 0.0 for arm in total.cog or ()]
        keys["weights_total"] = {"mass": mass, "cog": cog} if cog else mass
    return {key: value for key, value in keys.items() if value}


def _meanings(mapping: Sequence[Block]) -> dict[str, str]:
    """State each column by its heading, or else its letter, if it means the same in every block."""
    meanings: dict[str, set[str]] = {}
    for block in mapping:
        places = block.places.items()
        parts = {place.at: place.meaning(key) for key, alike in places for place in alike}
        headings = [heading.casefold() for heading in block.headings]
        for at, heading in enumerate(block.headings):
            if at in parts or any(row.cells[at] != "" for row in block.rows):
                is_unique = heading and "=" not in heading and headings.count(headings[at]) == 1
                name = heading if is_unique else f"column {block.sheet.letter(at)}"
                meanings.setdefault(name, set()).add(parts.get(at, SKIP))
    return {name: parts.pop() for name, parts in meanings.items() if len(parts) == 1}
