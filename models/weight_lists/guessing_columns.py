"""Guess what the doubtful columns of a list of weights mean, from the cells under them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from ...files.tables.account import Account, clipped
from ...files.tables.headings import heading_of, words_of
from ...files.tables.mapping import SKIP, Block
from ...files.tables.records import Record, records_of
from ...files.tables.table import is_counter
from ...geometry import MetacentreError
from .headings import MASSES
from .sums import role_by_name
from .weight_rows import BOTH_SIDES, figure_of, on_its_side, unit_factor

_AGREE = 0.01  # the share within which two columns agree
_MOMENTS = ("x moment", "y moment", "z moment")
_NAMED_SIDE = re.compile(r"\b(?:(?P<port>port|p$)|stbd|starboard|s$)\b")
_OF_EACH = re.compile(r"(?i)\beach\b|\d ?(x|×|@|off|at) ?\d")
_READERS: dict[str, Callable[[Record], object]] = {
    "unit": unit_factor,
    "include": lambda record: record.flag("include"),
    "side": lambda record: on_its_side(record, figure_of(record, "y") or 0.0),
}


def with_columns_settled(block: Block, account: Account) -> Block:
    """Settle which mass counts, and leave out the columns whose cells belie their headings."""
    block = _with_masses_settled(_with_quantity_settled(block), account)
    for key, read in _READERS.items():
        if key in block.places and not block.places[key][0].is_stated:
            try:
                for record in records_of(block):
                    read(record)
            except MetacentreError:
                block = replace(block, places=block.without(key))
    return _with_tonnes_tried(block)


def name_doubtful_cells(block: Block, account: Account) -> None:
    """Name what the cells of the rows that count leave in doubt, where no heading shows it."""
    records = records_of(block)
    checks = {
        "weights.columns-disagree": _disagrees,
        "weights.share-as-mass": _may_be_a_share,
        "weights.mass-of-each": _may_be_of_each,
        "weights.blank-quantity": _has_blank_quantity,
        "weights.free-surface-not-read": _has_words_for_fsm,
        "weights.side-unclear": _has_no_one_side,
        "weights.against-names": _lies_against_its_name,
    }
    for code, is_doubtful in checks.items():
        if doubtful := [record.cited for record in records if is_doubtful(record)]:
            account.assume(code, rows=doubtful)
    for place in block.places.get("y", ()):
        is_maxsurf = words_of(place.text).startswith("trans arm") and not place.heading.towards
        if is_maxsurf and any(figure_of(record, "y") for record in records):
            account.assume("weights.maxsurf-sign", heading=place.text)
    for place in block.places.get("x", ()):
        cells = (str(row.cells[place.at]) for row in block.rows)
        is_marked = any(re.search(r"(?i)\d ?[af](?!t|ee)", cell) for cell in cells)
        if not place.heading.origin and (is_marked or len(block.places["x"]) > 1):
            way = f"{place.heading.towards} of" if place.heading.towards else "from"
            meaning = f"x ({place.heading.length or 'm'}) {way} midships"
            account.assume("weights.fore-and-aft", heading=clipped(place.text), meaning=meaning)


def _with_quantity_settled(block: Block) -> Block:
    """Take a column headed "No." as the quantity, or as the items' codes if it numbers them."""
    if "number" not in block.places:
        return block
    places, number = block.without("number"), block.places["number"]
    cells = [row.cells[number[0].at] for row in block.rows if row.cells[number[0].at] != ""]
    counts = [cell for cell in cells if isinstance(cell, float) and cell.is_integer()]
    is_first = all(number[0].at < place.at for alike in places.values() for place in alike)
    is_code = len({*counts}) == len(counts) and min(counts, default=100) >= 100
    counts_rows = is_counter(counts) and "unit mass" not in places
    if "quantity" in places or len(counts) < len(cells) or is_first or is_code or counts_rows:
        return replace(block, places=places | {"code": [*places.get("code", ()), *number]})
    return replace(block, places=places | {"quantity": number})


def _with_masses_settled(block: Block, account: Account) -> Block:
    """Decide whether a plain "mass" is that of each item, or that of the whole row."""
    places, records = block.places, records_of(block)
    if "mass" not in places or "unit mass" in places or "quantity" not in places:
        return block
    of_each = replace(block, places=block.without("mass") | {"unit mass": places["mass"]})
    if "total mass" in places:
        total = places["total mass"][0]
        may_be_a_price = not (total.is_stated or "mass" in total.heading.tags)
        if not may_be_a_price or 2 * _disagreements_in(of_each) < len(records):
            return of_each
        return _with_masses_settled(replace(block, places=block.without("total mass")), account)
    if all(record.text("quantity") in ("", "1") for record in records):
        return of_each
    if is_of_each := _is_mass_of_each(records):
        return of_each
    if is_of_each is None:
        headings = {"quantity": places["quantity"][0].text, "mass": places["mass"][0].text}
        account.guess("weights.mass-of-row", **headings)
    return replace(block, places=block.without("quantity") | {SKIP: places["quantity"]})


def _with_tonnes_tried(block: Block) -> Block:
    """Take a mass that has borrowed its unit in tonnes instead, if the columns then agree."""
    place = block.places.get("mass", [None])[0]
    if not place or place.factor == 1 or place.is_stated or heading_of(place.text, ()).mass:
        return block
    tonnes = replace(place, heading=place.heading._replace(mass="t"))
    in_tonnes = replace(block, places={**block.places, "mass": [tonnes]})
    return min(block, in_tonnes, key=_disagreements_in)


def _disagreements_in(block: Block) -> int:
    return sum(map(_disagrees, records_of(block)))


def _is_mass_of_each(records: Sequence[Record]) -> bool | None:
    """Tell, by a total or a moment, whether the mass beside a quantity is that of each item."""
    evidence = []  # a mass that is stated, and what it should be by either reading
    multiplied = plain = 0.0
    for record in records:
        mass, quantity = figure_of(record, "mass") or 0.0, figure_of(record, "quantity")
        if role_by_name(record.text("name")) == "total":
            evidence.insert(0, (mass, multiplied, plain))
            continue
        multiplied, plain = multiplied + mass * (1 if quantity is None else quantity), plain + mass
        moment, arm = figure_of(record, "z moment"), figure_of(record, "z")
        if quantity and moment and arm:
            evidence.append((moment / arm, quantity * mass, mass))
    for stated, *readings in evidence:
        of_each, of_row = (abs(stated - mass) <= _AGREE / 2 * abs(stated) for mass in readings)
        if of_each != of_row:
            return of_each
    return None


def _disagrees(record: Record) -> bool:
    """Tell whether two masses of a row, or an arm and its moment, differ by more than rounding."""
    masses = {key: figure_of(record, key) for key in ("mass", "total mass", "unit mass")}
    masses = {key: mass for key, mass in masses.items() if mass is not None}
    quantity = figure_of(record, "quantity")
    if "unit mass" in masses and quantity is not None:
        masses["unit mass"] *= quantity
    if not masses or (len(masses) == 1 and record.block.places.keys().isdisjoint(_MOMENTS)):
        return False
    mass = next(iter(masses.values()))
    slack = _AGREE * abs(mass) + max(quantity or 1, 1) * sum(map(record.rounding, masses))
    if max(masses.values()) - min(masses.values()) > slack:
        return True
    for axis, key in zip("xyz", _MOMENTS, strict=True):
        arm, moment = figure_of(record, axis), figure_of(record, key)
        if arm is not None and moment is not None:
            of_arm = mass * unit_factor(record) * arm
            miss = abs(of_arm) - abs(moment) if record.has("side") else of_arm - moment
            slack = _AGREE * abs(moment) + abs(mass) * record.rounding(axis) + record.rounding(key)
            if abs(miss) > slack:
                return True
    return False


def _may_be_a_share(record: Record) -> bool:
    """Tell whether a mass is shown in per cent, or its row's name says that it is such."""
    key = next(filter(record.is_given, MASSES), None)
    if key is None or record.block.places[key][0].at in record.row.percents:
        return key is not None
    share = re.search(r"([\d.]*) ?%", record.text("name"))
    return share is not None and share[1] in ("", record.text(key))


def _may_be_of_each(record: Record) -> bool:
    """Tell whether a row's name says that its mass is that of one item among several."""
    name = record.text("name")
    if record.has("quantity") or not record.is_given("mass") or not _OF_EACH.search(name):
        return False
    # "12 at 75 kg each" is a remark, unless the row's own mass is 75.
    masses = re.findall(r"(?i)([\d.]+) ?(?:t|tonnes?|tons?|kg|lbs?)\b", name)
    return record.text("mass") in masses if masses else "each" in name.casefold()


def _has_blank_quantity(record: Record) -> bool:
    is_multiplied = record.has("quantity") and record.is_given("unit mass")
    has_total = record.is_given("mass") or record.is_given("total mass")
    return is_multiplied and not has_total and not record.text("quantity")


def _has_words_for_fsm(record: Record) -> bool:
    return record.is_given("fsm") and figure_of(record, "fsm") is None


def _has_no_one_side(record: Record) -> bool:
    """Tell whether a row lies off the centreline, and its side is both or is left blank."""
    y = figure_of(record, "y") if record.has("side") else None
    if not y:
        return False
    if record.is_given("side"):
        return bool(BOTH_SIDES.fullmatch(words_of(record.text("side"))))
    return y > 0 and not record.block.places["y"][0].heading.towards


def _lies_against_its_name(record: Record) -> bool:
    """Tell whether a "port" weight lies to starboard, as in a list that counts the other way."""
    words = words_of(record.text("name")) if figure_of(record, "y") else ""
    named = None if BOTH_SIDES.search(words) else _NAMED_SIDE.search(words)
    y = on_its_side(record, figure_of(record, "y") or 0.0) if named else 0.0
    if not (named and y) or record.block.places["y"][0].is_stated:
        return False
    return bool(named["port"]) != (y > 0)
