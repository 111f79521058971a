"""Guess which rows of a list are weights, and which of those are taken off."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ...files.tables.account import NOT_READ, Account, clipped
from ...files.tables.choice import NO_ROWS
from ...files.tables.headings import words_of
from ...files.tables.mapping import Block
from ...files.tables.records import Record, records_of
from ...files.tables.sheets import Sheet, is_uncomputed
from ...files.tables.table import HEADER, TITLE
from ...geometry import MetacentreError
from ..arrangement.frames import Frames
from ..errors import ShipError
from .headings import MASSES
from .own_total import has_own_total, name_sums, with_sums_borne_out
from .sums import TOTALS, Entry, role_by_name, sums_among, without
from .weight_rows import centre_of, figure_of, has_centre, mass_of

_SAME_KG = 0.005  # m
_RESULT = re.compile(r"(fs|free surface) correction|(vcg|kg) (fluid|corrected|solid)|gm\b.*")
_NO_WEIGHT = re.compile(r"(?i)\s*(buoyancy$|(of which|davon|w tym)\b)")
_CORRECTION = re.compile(r"(?i)\b(margin|allowance|contingency|correction|reserve|zapas)\b")
_LESS = re.compile(r"(?i)\s*(less|deduct|remove|minus)\b")
_TAKEN_OFF = re.compile(
    r"\b(to (be )?(removed?|deduct(ed)?|come off|go ashore)|removals?|deductions?|(weights|items) "
    r"(off|removed)|do (odjecia|zdjecia)|abzuge|mindergewichte?)\b|^(less|removed?|deduct(ed)?)$"
)
_MAY_NOT_COUNT = re.compile(
    r"(?i)\b(remov(ed|al)|deleted|cancell?ed|not (count|includ|on board|fitted)\w*|entfällt"
    r"|deduct\w*|taken off|ashore|abzug)\b"
)
_MAY_BE_OFF = re.compile(r"(?<!\d )\b(off|out)$|\b(dismantled|surplus|foreign)\b")


def with_rows_settled(
    blocks: Sequence[Block], frames: Frames, account: Account
) -> tuple[list[Block], bool]:
    """Keep just the rows that are weights. Also tell whether the list's own total is theirs."""
    entries, left_out = _entries_of(blocks, frames, account)
    sums, lookalikes = sums_among(entries)
    if account.choice.rows is not None:  # the user says that all these are weights
        sums, lookalikes = [], sums
    sums = with_sums_borne_out(sums, lookalikes, entries)
    weights = without(entries, sums)
    for weight in weights:
        if weight.fault:
            raise ShipError(f"{weight.fault} {_to_skip(weight.record, len(account.sheets))}")
    if left_out:
        account.guess("weights.left-out", rows=[record.cited for record in left_out])
    name_sums(sums, weights, account)
    _name_doubtful_weights(weights, lookalikes, account)
    _name_lost_corrections([*left_out, *(entry.record for entry in sums)], weights, account)
    return _blocks_of(weights, account), has_own_total(sums, weights)


def _entries_of(
    blocks: Sequence[Block], frames: Frames, account: Account
) -> tuple[list[Entry], list[Record]]:
    """Return the rows that have a mass, and those that are left out as no weight aboard."""
    sheets = [*dict.fromkeys(block.sheet for block in blocks)]
    titles = {sheet: _titles_on(sheet, account) for sheet in sheets}
    entries, left_out = [], []
    for block in blocks:
        records = records_of(block)
        other_sheets = {sheet.name.casefold() for sheet in sheets if sheet is not block.sheet}
        marks = {record.flag("include") for record in records if record.text("include")}
        for record in records:
            name = record.text("name")
            role = "total of" if name.casefold() in other_sheets else _role_of(record)
            mass = _mass_of(record, role, account)
            # Where some rows are marked yes and none no, a blank is no.
            is_marked = record.text("include") or (marks == {True} and role not in TOTALS)
            is_part = account.choice.rows is None and _NO_WEIGHT.match(name)
            if mass is None or is_part or (is_marked and not record.flag("include")):
                account.take(block.sheet, [record.row], "left out")
                left_out.append(record)
            elif mass or has_centre(record) or figure_of(record, "fsm") or _corrects(record):
                entry = _entry(record, name, role, mass, frames)
                title = titles[block.sheet].get(record.row.line, "")
                if _is_taken_off(entry, title, len(sheets), account):
                    entry = entry._replace(mass=-abs(mass), is_deducted=True)
                entries.append(entry)
            else:
                account.take(block.sheet, [record.row], "empty")
    return entries, left_out


def _name_lost_corrections(
    uncounted: Sequence[Record], weights: Sequence[Entry], account: Account
) -> None:
    """Name the margins that have no mass, and a free surface that no weight carries."""
    carried = sum(figure_of(weight.record, "fsm") or 0.0 for weight in weights)
    moment = sum(weight.mass * weight.cog[2] for weight in weights if weight.cog)
    fluid_kg = (moment + carried) / (sum(weight.mass for weight in weights) or 1.0)
    lost = [weight.record for weight in weights if not weight.mass and _corrects(weight.record)]
    for record in uncounted:
        is_lost = _corrects(record) and not figure_of(record, "mass")
        if fsm := figure_of(record, "fsm"):
            is_lost = fsm > 1.01 * carried + record.rounding("fsm")
        elif is_lost and _is_result(record.text("name")):
            is_lost = not carried  # or else it follows from those that the weights carry
        # A row with no mass that gives a greater KG than the weights make has corrected it.
        kg = None if any(map(record.is_given, MASSES)) else figure_of(record, "z")
        if is_lost or (kg and kg > fluid_kg + record.rounding("z") + _SAME_KG):
            lost.append(record)
    if lost:
        account.assume("weights.not-applied", rows=[record.cited for record in lost])


def _corrects(record: Record) -> bool:
    """Tell whether a row is named as a margin or a correction, and gives some figure for it."""
    name = record.text("name")
    return bool(_CORRECTION.search(name) and re.search("[1-9]", record.row.text.replace(name, "")))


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
        if is_weight and role not in TOTALS and not _is_result(record.text("name")):
            raise ShipError(f"{error} {_to_skip(record, len(account.sheets))}") from None
        return None


def _entry(record: Record, name: str, role: str, mass: float, frames: Frames) -> Entry:
    cog, fault = None, None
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
    choice, titles = account.choice, [title, entry.record.text("group")]
    titles += [sheet] if sheet_count > 1 else []
    seems_off = bool(_LESS.match(entry.name)) or any(map(_says_off, titles))
    seems_off = seems_off and entry.mass > 0 and not entry.is_total
    if choice.deduct_rows is None:
        return seems_off
    is_stated = choice.deducts(sheet, entry.record.row.line)
    if seems_off and not is_stated and choice.deduct_rows != NO_ROWS:  # the rows may have moved
        account.assume("weights.counted-despite-words", rows=[entry.record.cited])
    return is_stated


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
        if rows := [entry.record.cited for entry in weights if _may_not_count(entry)]:
            account.assume("weights.counted-despite-words", rows=rows)
    elif not deducted and account.choice.deduct_rows != NO_ROWS:
        raise ShipError(f'The rows to deduct, "{account.choice.deduct_rows}", hold no weight.')


def _may_not_count(weight: Entry) -> bool:
    """Tell whether a weight that is added has words such as "deleted" or "to come off"."""
    names = weight.name, weight.record.text("group")
    is_off = any(_MAY_BE_OFF.search(name.casefold()) for name in names)
    return weight.mass > 0 and bool(is_off or _MAY_NOT_COUNT.search(weight.record.row.text))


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
