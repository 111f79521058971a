"""Guess which rows of a list of weights only add up others, wherever they stand."""

import math
import re
from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterator, Sequence
from functools import lru_cache
from operator import sub
from typing import Literal, NamedTuple

import numpy as np

from ...files.tables.headings import words_of
from ...files.tables.records import Record
from ...geometry.arrays import Floats

TOTALS = ("total", "total of")
_TOTAL = (
    r"(?:sub ?|grand )?totals?|sum|summary|displacement|(?:carried|brought) (?:forward|over)|razem"
    r"|suma|ogolem|lacznie|wypornosc|(?:zwischen|gesamt)?summe|(?:ins)?gesamt(?:masse|gewicht)?"
    r"|verdrangung|ubertrag"
)
_OF_ALL = "weights?|mass|loadcase|load|loading|ship|vessel|condition|of|all|items?|masa|t"
_GROUP = re.compile(r"\b(light ?(ship|weight)|dead ?weight|dwt|statek pusty|nosnosc|leerschiff)\b")
_LIGHTSHIP = re.compile(r"(?i)light ?(ship|weight)")
_LOAD = re.compile(r"(?i)cargo|fuel|ballast|water|stores|crew|payload")
NEAR, _APART = 0.06, 0.5  # m: centres that are the same but for rounding, and that surely differ
_STALE, _MARGIN = 0.03, 0.12  # shares by which a sum may be out of date, or have a margin
_LONG_RUN, _MOST_RUNS, _ROUNDS = 5, 8, 4
_MOST_SUBSETS, _MOST_NAMED, _MOST_COMPARED = 14, 50, 50

Likeness = Literal["sum", "alike", "item"]
"""What a row is to a run of others. One that is "alike" may have their mass by chance."""


class Entry(NamedTuple):
    """A row that has a mass, and is either a weight or a sum of weights."""

    record: Record
    name: str
    role: str
    """What its name says: "total", "total of" something, "group", "unnamed" or nothing."""
    mass: float
    rounding: float
    cog: tuple[float, float, float] | None
    fault: Exception | None
    """Why it has no centre."""
    code: str
    """Its number in a breakdown, such as 110 or 1.1."""
    is_deducted: bool = False
    is_unexplained: bool = False
    """Whether it is named as a total, and no rows add up to it."""

    @property
    def key(self) -> int:
        return id(self.record)

    @property
    def is_total(self) -> bool:
        return self.role in TOTALS

    @property
    def slack(self) -> float:
        """How far its mass may lie from the sum that it stands for, in tonnes."""
        return min(0.01 * abs(self.mass), 4 * self.rounding) + 2e-4 * abs(self.mass)


def role_by_name(name: str) -> str:
    """Return "total", "total of", "group" or "", as the words of a row's name suggest."""
    return _role_by_words(re.sub(r"\d+", "0", name))


@lru_cache(maxsize=1024)
def _role_by_words(name: str) -> str:
    words = words_of(name)
    rest, total_words = re.subn(rf"\b(?:{_TOTAL})\b", "", words)
    is_equipment = re.search(r"\bdisplacement (?!(at|from|by)\b)\w+", words)  # such as a pump
    if not total_words or (is_equipment and "total" not in words):
        return "group" if _GROUP.search(words) else ""
    if re.match(r"displacement (at|from|by)\b", words):
        return "total"
    return "total of" if re.sub(rf"\b(?:{_OF_ALL}|\d+)\b", "", rest).strip() else "total"


def sums_among(entries: Sequence[Entry]) -> tuple[list[Entry], list[Entry]]:
    """Return the sums, and the rows that only look like sums. One may stand over its rows."""
    sums, alike = [*_breakdown_heads(entries)], set[int]()
    left = without(entries, sums)
    for _ in range(_ROUNDS):
        count = len(left)
        for direction in (1, -1):
            nested = _nested_sums(left[::direction])
            sums, left = [*sums, *nested], without(left, nested)
        left = _sift_out_sums(left, sums, alike)
        left = _sift_out_sums(left[::-1], sums, alike)[::-1]
        if len(left) == count:
            break
    items = [entry for entry in left if not entry.is_total]
    alike.update(entry.key for entry in _stale_sums(items))
    named = [entry for entry in left if items and (entry.is_total or entry.role == "group")]
    ungrouped = [item for item in items if item.role != "group"]
    for count, entry in enumerate(named):
        others = items if entry.is_total else ungrouped
        others = others if count < _MOST_NAMED else []  # so that the time stays linear
        if as_sum := _as_distant_sum(entry, others, sums):
            sums.append(as_sum)
        elif entry.is_total or _is_nearly_that_of(entry, others):
            alike.add(entry.key)
    return sums, [entry for entry in without(left, sums) if entry.key in alike]


def without(entries: Sequence[Entry], others: Sequence[Entry]) -> list[Entry]:
    gone = {entry.key for entry in others}
    return [entry for entry in entries if entry.key not in gone]


def _centres(entries: Sequence[Entry]) -> Floats:
    return np.array([entry.cog for entry in entries if entry.cog]).reshape(-1, 3)


def _breakdown_heads(entries: Sequence[Entry]) -> Iterator[Entry]:
    """Yield the rows that head others and have their mass, as 100 heads 110, or 1 heads 1.1."""
    below: list[Entry] = []
    for entry in (entry for entry in reversed(entries) if entry.code):
        code, parts = entry.code, []
        is_round = code.isdigit() and len(code) > 2 and code[-1] == "0"
        stem = code.rstrip("0") if is_round else f"{code}."
        while below and below[-1].code.startswith(stem) and below[-1].code != code:
            parts.append(below.pop())
        slack = _STALE * abs(entry.mass) + entry.rounding * (1 + len(parts))
        has_their_mass = abs(sum(part.mass for part in parts) - entry.mass) <= slack
        if parts and has_their_mass and _may_have_centre_of(entry, parts):
            yield entry
        else:
            below += parts[::-1]
        below.append(entry)


def _may_have_centre_of(head: Entry, parts: Sequence[Entry]) -> bool:
    """Tell whether a row has the LCG and VCG of its parts, or whether either has no centre."""
    placed = [(part.mass, part.cog[::2]) for part in parts if part.cog and part.mass]
    if not (head.cog and placed and sum(mass for mass, _ in placed)):
        return True
    masses, centres = map(np.array, zip(*placed, strict=True))
    misses = np.abs(np.average(centres, 0, masses) - head.cog[::2])
    blur = _STALE + head.rounding * len(parts) / abs(masses.sum())
    return bool((misses < NEAR + blur * np.ptp(centres, axis=0)).all())


def _stale_sums(items: Sequence[Entry]) -> Iterator[Entry]:
    """Yield each row that is nearly all those before it: an old sum, or one with a margin."""
    running = _RunningSums()
    for item in items:
        is_near = abs(item.mass - running.mass) < _MARGIN * abs(running.mass)
        is_near = is_near and len(running.entries) > 2 and running.has_centre(0, item, 3 * _APART)
        if is_near and not _is_load_beside_lightship(item, running.entries):
            yield item
        running.add(item)


class _RunningSums:
    """The sums of the rows so far. A run is the rows from some `start` to the last of them."""

    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self.starts = {0}
        """Where a group may begin: at the top, or after a sum."""
        self._sums = [(0.0, 0.0, 0.0, 0.0)]  # the mass, and its three moments
        self._by_mass = [(0.0, 0)]

    @property
    def mass(self) -> float:
        return self._sums[-1][0]

    def mass_from(self, start: int) -> float:
        return self.mass - self._sums[start][0]

    def add(self, entry: Entry) -> None:
        (total, mx, my, mz), mass = self._sums[-1], entry.mass
        lcg, tcg, vcg = entry.cog or (0, 0, 0)
        self.entries.append(entry)
        self._sums.append((total + mass, mx + mass * lcg, my + mass * tcg, mz + mass * vcg))
        insort(self._by_mass, (total + mass, len(self.entries)))

    def runs_with_mass_of(self, entry: Entry, slack: float) -> list[int]:
        """Return the starts of the runs that have this row's mass."""
        wanted = self.mass - entry.mass
        low = bisect_left(self._by_mass, (wanted - slack, -1))
        high = bisect_right(self._by_mass, (wanted + slack, len(self._sums)))
        middle = bisect_left(self._by_mass, (wanted, -1), low, high)
        near = self._by_mass[max(low, middle - _MOST_RUNS) : min(high, middle + _MOST_RUNS)]
        return [start for _, start in near if start < len(self.entries) and entry.mass]

    def has_centre(self, start: int, entry: Entry, near: float = NEAR) -> bool:
        """Tell whether a run has this row's centre, to within `near` metres."""
        mass, *moments = map(sub, self._sums[-1], self._sums[start])
        if not (entry.cog and mass):
            return False
        cog = entry.cog
        misses = [abs(moment / mass - arm) for moment, arm in zip(moments, cog, strict=True)]
        if not cog[1]:  # a sum's TCG is often left blank
            misses[1] = 0.0
        blur = min(2 * entry.rounding / abs(mass), 0.01)
        if not near <= max(misses) < near + 200 * blur:
            return max(misses) < near
        # The rounding of the masses moves their centre too.
        arms = np.linalg.norm(_centres(self.entries[start : start + _MOST_COMPARED]) - cog, axis=0)
        return bool((misses < near + blur * arms).all())

    def may_be_summed_by(self, start: int, entry: Entry) -> bool:
        """Tell whether a row, named unlike a run, has its centre as nearly as rounding allows."""
        run = self.entries[start : start + _MOST_COMPARED]
        if not entry.cog or _stem(entry.name) == _stem(run[0].name):
            return False
        reach = np.abs(_centres(run) - entry.cog).max(initial=0)
        return self.has_centre(start, entry, NEAR + reach * entry.rounding / abs(entry.mass))


def _sift_out_sums(entries: Sequence[Entry], sums: list[Entry], alike: set[int]) -> list[Entry]:
    """Move each sum of the rows just before it into `sums`, and return the other rows."""
    running, kept = _RunningSums(), []
    for entry in entries:
        starts = running.runs_with_mass_of(entry, entry.slack)
        likenesses = {_likeness_to_run(entry, running, start) for start in starts}
        if "sum" in likenesses:
            sums.append(entry)
            running.starts.add(len(running.entries))
            continue
        if "alike" in likenesses:
            alike.add(entry.key)
        kept.append(entry)
        if entry.role != "total":  # a total that is not yet explained is in no run
            running.add(entry)
    return kept


def _nested_sums(entries: Sequence[Entry]) -> list[Entry]:
    """Return the doubtful sums that a sure sum over them bears out, along with that one.

    One sum that is missed, for its rounding or for having one part, hides all those over it. So
    each doubtful row is tried as a sum, and is one if a sure sum of its run then comes out.
    """
    running, sums = _RunningSums(), list[Entry]()
    doubtful: list[tuple[int, Entry]] = []  # each with the start of its run
    for entry in entries:
        starts = running.runs_with_mass_of(entry, entry.slack + 3 * entry.rounding)
        sure = (
            start
            for start in starts
            if doubtful and doubtful[-1][0] >= start and len(running.entries) - start > 2
            if running.has_centre(start, entry) and _likeness_to_run(entry, running, start) == "sum"
        )
        start = min(sure, default=len(entries))
        first = len(doubtful)
        while first and doubtful[first - 1][0] >= start:
            first -= 1
        within = [inner for _, inner in doubtful[first:]]
        # Small ones must bring it nearer, since it would come out with them too.
        shortfall = entry.mass - running.mass_from(start) if within else 0.0
        if within and abs(shortfall) < abs(shortfall - sum(inner.mass for inner in within)):
            sums += [entry, *within]
            del doubtful[first:]
        elif possible := [start for start in starts if running.may_be_summed_by(start, entry)]:
            doubtful.append((max(possible), entry))
        elif not entry.is_total:
            running.add(entry)
            continue
        running.starts.add(len(running.entries))
    return sums


def _likeness_to_run(entry: Entry, running: _RunningSums, start: int) -> Likeness:
    """Judge a row that has the mass of a run. A centre tank is only "alike" its two wing tanks."""
    count, has_centre = len(running.entries) - start, running.has_centre(start, entry)
    if entry.role == "total" or (entry.cog is None and (count > 1 or entry.role)):
        return "sum"
    if entry.role == "total of":
        return "sum" if has_centre or (count > 1 and start in running.starts) else "item"
    if not has_centre:
        is_short = 1 < count <= _MOST_COMPARED
        return "alike" if is_short and _has_unweighted_centre(entry, running, start) else "item"
    run = running.entries[start : start + _MOST_COMPARED]
    if _is_load_beside_lightship(entry, run):
        return "item"
    if count == 1:
        return _likeness_to_row(entry, run[0])
    is_spread = (np.ptp(_centres(run)[:, ::2], axis=0) > _APART).any()
    if entry.role or (count >= _LONG_RUN and start in running.starts):
        return "sum"
    if _stem(entry.name) == _stem(run[0].name):
        return "item"
    return "sum" if is_spread and len({part.mass for part in run}) > 1 else "alike"


def _has_unweighted_centre(entry: Entry, running: _RunningSums, start: int) -> bool:
    """Tell whether a row's LCG and VCG are those of a run, but simply averaged or added up."""
    if not entry.cog:
        return False
    run = running.entries[start:]
    for axis in (0, 2):
        arms = sum(part.cog[axis] for part in run if part.cog)
        if min(abs(entry.cog[axis] - arm) for arm in (arms, arms / len(run))) > NEAR:
            return False
    return _stem(entry.name) != _stem(run[0].name)


def _likeness_to_row(entry: Entry, other: Entry) -> Likeness:
    """Judge a row with the mass and centre of one other: a group of one item, or a twin engine."""
    sides = r"(?i)port|stbd|starboard|fwd|forward|aft|\b[ps]\b"
    stem, other_stem = (_stem(re.sub(sides, "", name)) for name in (entry.name, other.name))
    if stem == other_stem or other.role in ("group", "total of"):
        return "item"
    if entry.role == "group" or (entry.name.isupper() and not other.name.isupper()):
        return "sum"
    return "alike" if entry.record.row.line < other.record.row.line else "item"


def _stem(name: str) -> str:
    """Return a name without its numbers. Single letters stay, to tell "P" from "C"."""
    return re.sub(r"[\d\W]+", "", name)


def _is_load_beside_lightship(entry: Entry, parts: Sequence[Entry]) -> bool:
    """Tell whether a row is the lightship and the others are loads, which are no part of it."""
    is_lightship = entry.role == "group" and _LIGHTSHIP.search(entry.name)
    return bool(is_lightship) and all(_LOAD.match(part.name) for part in parts[:_MOST_COMPARED])


def _is_nearly_that_of(group: Entry, others: Sequence[Entry]) -> bool:
    """Tell whether a row such as "Deadweight" has nearly the mass of all the plain rows."""
    is_near = abs(sum(other.mass for other in others) - group.mass) < _STALE * abs(group.mass)
    return is_near and len(others) > 1 and not _is_load_beside_lightship(group, others)


def _as_distant_sum(entry: Entry, items: Sequence[Entry], sums: Sequence[Entry]) -> Entry | None:
    """Judge a total or a group that is not that of the rows beside it. Return None if it counts."""
    if entry.role == "total":
        misses = (abs(other.mass - entry.mass) for other in sums[-_MOST_COMPARED:])
        return entry._replace(is_unexplained=min(misses, default=math.inf) > entry.slack)
    if entry.role == "group" and (len(items) < 2 or _is_load_beside_lightship(entry, items)):
        return None
    groups = _possible_groups(entry, items)
    mass_misses, centre_misses = np.abs(groups[:, 0] - entry.mass), np.zeros(len(groups))
    if entry.cog:
        centres = groups[:, 1:] / (groups[:, :1] + 1e-300)
        centre_misses = np.abs(centres - entry.cog)[:, ::2].max(axis=1)
    if ((mass_misses <= entry.slack) & (centre_misses < NEAR)).any():
        return entry
    is_near = ((mass_misses <= 0.2 * abs(entry.mass)) & (centre_misses < 10 * _APART)).any()
    may_be_stale = is_near or len(items) > _MOST_SUBSETS or not entry.cog
    if may_be_stale and re.match(r"(?i)(sub.?)?total\b", entry.name):
        return entry._replace(is_unexplained=True)
    return None


def _possible_groups(total: Entry, items: Sequence[Entry]) -> Floats:
    """Return the mass and the moments of each set of rows that a total might be that of."""
    rows = np.array([[1.0, *(item.cog or (0, 0, 0))] for item in items]).reshape(-1, 4)
    rows *= np.array([item.mass for item in items]).reshape(-1, 1)
    if total.is_total and len(items) <= _MOST_SUBSETS:
        subsets = np.arange(1, 2 ** len(items))[:, None] >> np.arange(len(items)) & 1
        return subsets @ rows
    words = {*re.sub(rf"\b(?:{_TOTAL}|{_OF_ALL})\b", "", words_of(total.name)).split()}
    texts = (f"{item.name} {item.record.text('group')}".casefold() for item in items)
    is_named = np.array([any(word in text for word in words) for text in texts])
    running = np.vstack([np.zeros(4), rows.cumsum(axis=0)])
    ends = np.searchsorted(running[:, 0], running[:, 0] + total.mass - total.slack)
    runs = running[np.minimum(ends, len(items))] - running
    return np.vstack([runs, rows[is_named].sum(axis=0)])
