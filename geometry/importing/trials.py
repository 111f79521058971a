"""For a mesh that is open: the options with which it closes as a hull, found by trying."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, product
from typing import Any, NamedTuple

import numpy as np

from ...files.errors import MeshError, MetacentreError, quietly
from ...files.notices import Notice, notice
from ..arrays import Floats
from ..import_options import ImportOptions, axis_name
from ..mesh import Mesh
from ..meshes.welding import welded_exactly
from ..offers import offering
from ..repair.log import CLOSE_IT
from ..repair.repairing import Repaired, repaired
from ..repair.sheet import Edges, lengths
from .axes import LOPSIDED, is_blunter_ahead, likely_turn, lopsidedness
from .hints import changes_for, doubts, flags_of, suggested

_BUDGET, _LEAST_TRIALS, _MOST_OFFERED = 600_000, 2, 2  # the first is of triangles to repair
_USUAL_BREADTH = 1.6  # times the height
_AS_IT_LIES = np.eye(3)


class _Offer(NamedTuple):
    """A set of options that closes the mesh. Offers sort with the likeliest first."""

    is_half: bool
    is_shifted_half: bool
    oddness: float
    is_astern: bool
    length: int
    is_bow_negative: bool
    flags: str
    has_own_deck: bool
    changes: tuple[tuple[str, Any], ...]


class Trials(NamedTuple):
    """Tries other axes and centrelines on a mesh, to find those with which it is a hull."""

    mesh_by: Callable[[ImportOptions], Mesh]
    given: ImportOptions
    may_turn: bool
    """False where the format fixes the axes."""
    may_tip: bool
    """False where the user has said which way is up."""

    def refusal(self, error: MeshError) -> Sequence[Notice]:
        """Return the error's notices, with the options that would close the mesh if any do."""
        if not (offers := self._offers()):
            return error.notices
        *faults, last = error.notices
        if last == CLOSE_IT:
            return [*faults, _offered(offers), notice("repair.otherwise-close-it")]
        return [*faults, last, _offered(offers)]

    def hints(self, hull: Repaired) -> list[Notice]:
        """Return the hints for a hull that was closed.

        It may have closed the wrong way, as when the open side of a half is taken for its deck.
        """
        turn = likely_turn(hull, self.given, self.may_tip) if self.may_turn else _AS_IT_LIES
        if hull.watertight or not self.may_turn:
            return doubts(hull, self.given, turn)
        is_turned = (turn != _AS_IT_LIES).any()
        if is_turned and hull.is_mirrored and (offers := self._offers()):
            return [_offered(offers)]
        hints = doubts(hull, self.given, self._turn_that_closes(turn) if is_turned else turn)
        is_odd = not _is_a_hull(hull)
        is_in_doubt = is_odd or (hints and hull.is_mirrored)
        if self.may_tip and hull.added_deck and is_in_doubt and not is_turned:
            offers = [
                offer
                for offer in self._offers()
                if is_odd or (offer.is_half and offer.has_own_deck)
            ]
            return [_offered(offers)] if offers else hints
        return hints

    def _turn_that_closes(self, turn: Floats) -> Floats:
        """Return the turn, or one like it, with which the mesh still closes.

        Else return no turn.
        """
        for signs in ((1, 1, 1), (-1, -1, 1), (1, -1, -1), (-1, 1, -1)):
            way = turn * np.reshape(signs, (3, 1)) + 0.0
            bow, _, up = map(axis_name, way @ self.given.turn)
            if self._hull_with(replace(self.given, up=up, bow=bow)):
                return way
        return _AS_IT_LIES

    def _offers(self) -> list[_Offer]:
        """Return whole sets of flags, with each of which no further hint follows."""
        drawn = replace(self.given, up=None, bow=None, centreline=None, baseline=None)
        mesh = welded_exactly(self.mesh_by(drawn))
        edges = Edges(mesh.faces)
        rim = mesh.vertices[[edges.tails[edges.free()], edges.heads[edges.free()]]]
        trials = (trial for trial in self._candidates(mesh, rim) if _differs(trial, self.given))
        by_axes: dict[object, list[_Offer]] = {}
        most_trials = max(_BUDGET // len(mesh.faces), _LEAST_TRIALS) if rim.size else 0
        for options in islice(trials, most_trials):
            if hull := self._hull_with(options):
                changes = changes_for(suggested(hull, options, _AS_IT_LIES), self.given)
                _, breadth, height = np.ptp(hull.solid.bounds, axis=0)
                offer = _Offer(
                    is_half=hull.is_mirrored,
                    is_shifted_half=hull.is_mirrored and bool(options.centreline),
                    oddness=round(abs(math.log(breadth / height / _USUAL_BREADTH)), 1),
                    is_astern=is_blunter_ahead(hull.inside, 0, 2),
                    length=len(changes),
                    is_bow_negative=changes.get("bow") in ("-x", "-y", "-z"),
                    flags=flags_of(changes),
                    has_own_deck=hull.added_deck is None,
                    changes=tuple(changes.items()),
                )
                by_axes.setdefault((options.up, (options.bow or "x")[-1]), []).append(offer)
        likeliest = [min(offers) for offers in by_axes.values()]
        return sorted(offer for offer in likeliest if offer.flags)

    def _hull_with(self, options: ImportOptions) -> Repaired | None:
        """Return the mesh as repaired with these options, or None unless that makes a hull."""
        try:
            with quietly():
                hull = repaired(self.mesh_by(options), options, is_hull=True)
        except MetacentreError:
            return None
        return hull if _is_a_hull(hull) else None

    def _candidates(self, mesh: Mesh, rim: Floats) -> Iterator[ImportOptions]:
        """Yield the options to try. The likeliest lie lengthwise, and are open on top and aft."""
        sizes, weights = np.ptp(mesh.bounds, axis=0) + 1e-300, lengths(rim[1] - rim[0]) + 1e-300
        opening = (np.average(rim.mean(axis=0), 0, weights) - mesh.bounds.mean(axis=0)) / sizes
        ways = [sign * axis for axis in np.eye(3) for sign in (1, -1)]
        turns = [
            (bow, up)
            for bow, up in product(ways, ways)
            if not bow @ up and abs(bow @ sizes) > 0.6 * sizes.max()
        ]
        turns.sort(key=lambda turn: round(float((turn[0] / 2 - turn[1]) @ opening), 2))
        if not self.may_turn:
            turns = [self.given.turn[::2]]
        for bow, up in turns:
            options = replace(self.given, up=axis_name(up), bow=axis_name(bow), baseline=None)
            across, on_rim = mesh.vertices @ np.cross(up, bow), rim @ np.cross(up, bow)
            sides, near = (across.min(), across.max()), 1e-3 * np.ptp(across)
            centres: list[float | None] = [None]
            if min(map(abs, sides)) < 20 * near:  # a whole hull may only touch y = 0
                centres.insert(0, sum(sides) / 2)
            if options.up in (self.given.up, "z", "y"):
                for side in sides:
                    is_seam = (np.abs(on_rim - side) < near).all(axis=0)
                    if weights @ is_seam > 0.8 * abs(bow @ sizes) and abs(side) > near:
                        centres.append(np.median(on_rim[:, is_seam]))
            yield from (replace(options, centreline=y and round(float(y), 6)) for y in centres)


def _is_a_hull(hull: Repaired) -> bool:
    """Return whether a solid lies along x, with like sides, and any added deck runs all along."""
    deck, length = hull.added_deck, np.ptp(hull.solid.bounds[:, 0])
    is_whole_deck = deck is None or np.ptp(deck.vertices[:, 0]) > 0.6 * length
    is_along = length > np.ptp(hull.solid.bounds[:, 1:], axis=0).max() / 1.5
    return bool(is_whole_deck and is_along and lopsidedness(hull.inside)[1] < LOPSIDED)


def _differs(trial: ImportOptions, given: ImportOptions) -> bool:
    """Return whether a trial has other axes or another centreline than those given."""
    return (trial.centreline or 0) != (given.centreline or 0) or bool(
        (trial.turn != given.turn).any()
    )


def _offered(offers: list[_Offer]) -> Notice:
    """Return the hint that names the likeliest offers."""
    offers = offers[:_MOST_OFFERED]
    others = [notice("hull.closes-too", flags=offer.flags) for offer in offers[1:]]
    hint = notice("hull.lies-another-way", flags=offers[0].flags, others=others)
    return offering(hint, *(dict(offer.changes) for offer in offers))
