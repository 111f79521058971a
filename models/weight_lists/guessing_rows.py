"""Guess which rows of a list are weights, and which of those are taken off."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...files.tables.account import NOT_READ, Account, clipped
from ...files.tables.headings import words_of
from ...files.tables.mapping import Block
from ...files.tables.records import Record, records_of
from ...files.tables.sheets import Sheet, is_uncomputed
from ...files.tables.table import HEADER, TITLE
from ...geometry import MetacentreError
from ..arrangement.frames import Frames
from ..errors import ShipError
from .headings import MASSES
from .own_total import is_total_of, mass_is_that_of
from .sums import Entry, role_by_name, sums_among, without
from .weight_rows import centre_of, figure_of, has_centre, mass_of

_MOST_TOTALS = 20  # that are held against the whole list
_RESULT = re.compile(r"(fs|free surface) correction|(vcg|kg) (fluid|corrected|solid)|gm\b.*")
_NO_WEIGHT = re.compile(r"(?i)\s*(buoyancy$|(of which|davon|w tym)\b)")
_CORRECTION = re.compile(r"(?i)\b(margin|allowance|contingency|correction|reserve|zapas)\b")
_LESS = re.compile(r"(?i)\s*(less|deduct|remove|minus)\b")
_TAKEN_OFF = re.compile(
    r"\b(to (be )?(removed?|deduct(ed)?|come off|go ashore)|removals?|deductions?|(weights|items) "
    r"(off|removed)|do (odjecia|zdjecia)|abzuge|mindergewichte?)\b|^(less|removed?|deduct(ed)?)$"
)
_MAY_NOT_COUNT = re.compile(
    r"(?i)\b(remov(ed|al)|deleted|cancell?ed|not (count|includ|on board|fitted)\w*|entfällt)\b"
)


def with_rows_settled(
    blocks: Sequence[Block], frames: Frames, account: Account
) -> tuple[list[Block], bool]:
    """Keep just the rows that are weights. Also tell whether the list's own total is theirs."""
    entries = _entries_of(blocks, frames, account)
    sums, lookalikes = sums_among(entries)
    if account.choice.rows is not None:  # the user says that all these are weights
        sums, lookalikes = [], sums
    weights = without(entries, sums)
    totals = [entry for entry in sums if entry.role in ("total", "unnamed")]
    grand_totals = [total for total in totals if total.is_unexplained or len(totals) == 1]
    for candidates in (weights, without(weights, lookalikes)):
        if any(mass_is_that_of(total, candidates) for total in grand_totals[:_MOST_TOTALS]):
            weights = candidates
            break
    for weight in weights:
        if weight.fault:
            raise ShipError(f"{weight.fault} {_to_skip(weight.record, len(account.sheets))}")
    unexplained = {entry.key: entry for entry in sums if entry.is_unexplained}
    _name_sums([unexplained.get(e.key, e) for e in without(entries, weights)], weights, account)
    _name_doubtful_weights(weights, lookalikes, account)
    heaviest = sorted(totals, key=lambda total: -abs(total.mass))[:_MOST_TOTALS]
    return _blocks_of(weights, account), any(is_total_of(total, weights) for total in heaviest)


def _entries_of(blocks: Sequence[Block], frames: Frames, account: Account) -> list[Entry]:
    """Read each row that has a mass, and name the others."""
    sheets = [*dict.fromkeys(block.sheet for block in blocks)]
    sheet_names = {sheet.name.casefold() for sheet in sheets}
    titles = {sheet: _titles_on(sheet, account) for sheet in sheets}
    has_fsm = any(figure_of(record, "fsm") for record in _named_as_weights(blocks))
    entries, left_out = [], []
    for block in blocks:
        marks = {record.flag("include") for record in records_of(block) if record.text("include")}
        for record in records_of(block):
            role, name = _role_of(record), record.text("name")
            if name.casefold() in sheet_names - {block.sheet.name.casefold()}:
                role = "total of"
            mass = _mass_of(record, role, account)
            is_unticked = not record.flag("include") and (
                record.text("include") or (marks == {True} and not role.startswith("total"))
            )
            is_correction = not mass and _CORRECTION.search(name) and record.row.text != name
            is_total_fsm = role == "total" and figure_of(record, "fsm")
            if (is_correction or is_total_fsm) and not (has_fsm and (role or _is_result(name))):
                account.assume("weights.not-applied", rows=[record.cited])
            if mass is None or is_unticked or (_NO_WEIGHT.match(name) and not account.choice.rows):
                account.take(block.sheet, [record.row], "left out")
                left_out.append(record.cited)
            elif mass or has_centre(record) or figure_of(record, "fsm"):
                title = titles[block.sheet].get(record.row.line, "")
                entry = _entry(record, role, mass, frames)
                if _is_taken_off(entry, title, len(sheets), account):
                    entry = entry._replace(mass=-abs(mass), is_deducted=True)
                entries.append(entry)
            else:
                account.take(block.sheet, [record.row], "empty")
    if left_out:
        account.guess("weights.left-out", rows=left_out)
    return entries


def _named_as_weights(blocks: Sequence[Block]) -> Iterator[Record]:
    for block in blocks:
        if "fsm" in block.places:
            yield from (r for r in records_of(block) if not _role_of(r).startswith("total"))


def _is_result(name: str) -> bool:
    return bool(_RESULT.fullmatch(words_of(name)))


def _role_of(record: Record) -> str:
    """Return what a row's formula or its name says that it is."""
    places = record.block.places
    if record.row.sums and any(places[k][0].at in record.row.sums for k in MASSES if k in places):
        return "total"
    name = record.text("name")
    role = role_by_name(name or record.row.text)
    return role or ("unnamed" if record.has("name") and not name else "")


def _mass_of(record: Record, role: str, account: Account) -> float | None:
    """Return a row's mass, or None for a row of results. A weight that lacks one is refused."""
    try:
        return mass_of(record)
    except MetacentreError as error:
        is_weight = has_centre(record) or any(is_uncomputed(record.text(key)) for key in MASSES)
        if is_weight and not role.startswith("total") and not _is_result(record.text("name")):
            raise ShipError(f"{error} {_to_skip(record, len(account.sheets))}") from None
        return None


def _entry(record: Record, role: str, mass: float, frames: Frames) -> Entry:
    name, cog, fault = record.text("name"), None, None
    try:
        cog = centre_of(record, mass, frames) if mass or has_centre(record) else None
    except MetacentreError as error:  # a sum need have no centre
        fault = error
    key = next(filter(record.is_given, MASSES), None)
    rounding = record.rounding(key) if key else math.inf
    digits = re.match(r"\d[\d.]*", record.text("code") or name)
    return Entry(
        record, name, role, mass, rounding, cog, fault, digits[0].rstrip(".") if digits else ""
    )


def _titles_on(sheet: Sheet, account: Account) -> dict[int, str]:
    """Return the title over each row. It holds to the next, or to a header that has none."""
    titles, title, is_just_titled = {}, "", False
    for row in sheet.rows:
        part = account.part_of(sheet, row)
        if part in (TITLE, "note") and not row.numbers:
            title, is_just_titled = row.text, True
        elif part == HEADER and not is_just_titled:
            title = ""
        elif part in (NOT_READ, "note"):
            titles[row.line], is_just_titled = title, False
    if len({*titles.values()}) == 1:  # one title over all is no contrast, so it is only named
        if _says_off(title) and account.choice.deduct_rows is None:
            account.assume("table.note-not-applied", note=clipped(title))
        return {}
    return titles


def _says_off(title: str) -> bool:
    return bool(title and _TAKEN_OFF.search(words_of(title)))


def _is_taken_off(entry: Entry, title: str, sheet_count: int, account: Account) -> bool:
    """Tell whether the user, or else a row's name, title, group or sheet, takes it off."""
    sheet = entry.record.block.sheet.name
    if account.choice.deduct_rows is not None:
        return account.choice.deducts(sheet, entry.record.row.line)
    if entry.mass <= 0 or entry.is_total:
        return False
    titles = title, entry.record.text("group"), sheet if sheet_count > 1 else ""
    return bool(_LESS.match(entry.name)) or any(map(_says_off, titles))


def _name_sums(sums: Sequence[Entry], weights: Sequence[Entry], account: Account) -> None:
    """Name the sums that are left out. A total that can be nothing else is no guess."""
    guessed, mass = [], sum(weight.mass for weight in weights)
    for entry in sums:
        account.take(entry.record.block.sheet, [entry.record.row], "sum")
        is_whole = entry.role == "total" and mass_is_that_of(entry, weights, mass)
        if entry.is_unexplained and not is_whole:
            facts = {"row": entry.record.cited, "total": entry.mass, "mass": mass}
            account.assume("weights.total-differs", **facts)
        elif is_whole and entry.cog and not is_total_of(entry, weights):
            account.assume("weights.centre-differs", row=entry.record.cited, cog=entry.cog)
        elif entry.cog or not is_whole:
            guessed.append(entry.record.cited)
    if guessed:
        account.guess("weights.sums-left-out", rows=guessed)


def _name_doubtful_weights(
    weights: Sequence[Entry], lookalikes: Sequence[Entry], account: Account
) -> None:
    """Name the weights that may be sums, that may not count, or that were taken off by a guess."""
    counted = {weight.key for weight in weights}
    if rows := [entry.record.cited for entry in lookalikes if entry.key in counted]:
        account.guess("weights.possible-sums-counted", rows=rows)
    groups = Counter(weight.name.casefold() for weight in weights if weight.role == "group")
    if rows := [weight.record.cited for weight in weights if groups[weight.name.casefold()] > 1]:
        account.guess("weights.repeated", rows=rows)
    deducted = [weight.record.cited for weight in weights if weight.is_deducted]
    if account.choice.deduct_rows is None:
        if deducted:
            account.guess("weights.taken-off", rows=deducted)
        worded = (entry for entry in weights if _MAY_NOT_COUNT.search(entry.record.row.text))
        if rows := [entry.record.cited for entry in worded if entry.mass > 0]:
            account.guess("weights.counted-despite-words", rows=rows)
    elif not deducted and account.choice.deduct_rows != "none":
        raise ShipError(f'The rows to deduct, "{account.choice.deduct_rows}", hold no weight.')


def _blocks_of(weights: Sequence[Entry], account: Account) -> list[Block]:
    by_block: dict[Block, list[Entry]] = {}
    for weight in weights:
        by_block.setdefault(weight.record.block, []).append(weight)
        part = "deducted" if weight.is_deducted else "weight"
        account.take(weight.record.block.sheet, [weight.record.row], part)
    return [
        replace(
            block,
            rows=[entry.record.row for entry in entries],
            deducted=frozenset(entry.record.row.line for entry in entries if entry.is_deducted),
        )
        for block, entries in by_block.items()
    ]


def _to_skip(record: Record, sheet_count: int) -> str:
    row = f"{record.block.sheet.name}!{record.row.line}" if sheet_count > 1 else record.row.line
    return f'If it is no weight, add --skip-rows "{row}", which is `skip_rows` in a ship file.'
