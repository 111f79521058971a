"""The GZ curve that every verdict reads: the equilibrium, the sides that count, and their ends."""

import math
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

from ...geometry import Plane
from ...models import Opening, Ship
from ...models.afloat.waterline import draught_at, midships
from ...solver.axes import BESIDE_POLE
from ...solver.body import Pose
from ...solver.flowing import Holder
from ...solver.outcomes import NoEquilibriumError
from ...solver.search import (
    PEAK_WITHIN,
    first_ending,
    first_immersion,
    greatest_lever,
    last_balanced,
    pose_at_root,
    poses_outward,
    sure_reserve,
)
from ...solver.sketch import Reach
from ...solver.solver import Solver
from .downflooding import (
    clearance,
    flooding_points,
    leaking,
    stated_angle,
    states_angle,
    weathertight_to_the_sea,
)

NEVER = 180.0
STATED_ANGLE = "the stated downflooding angle"
_PAST_THE_HUMP = 1e-3  # degrees
_A_LITTLE = 0.01  # degrees that a search goes further, since the next often asks for a hair more
_SLIGHT_HEEL = 1.0  # degrees: with less list, a ship may come to lie to either side
_STARTED = 0.1  # degrees: this is enough for a stage that leans the way the final state does


class Downflooding(NamedTuple):
    """The heel, counted towards its side, at which the sea reaches an opening."""

    heel: float
    opening: str


class Overflow(NamedTuple):
    """Water aboard that stands higher than the sea, and the openings by which it would spread."""

    water: Holder
    openings: Sequence[Opening]

    def clearances(self, pose: Pose) -> dict[str, float]:
        """Return each opening's height over that water."""
        up = pose.frame.up
        surface = Plane(up, self.water.surface(up, pose.waterplane.offset).height)
        return {opening.name: clearance(opening, surface) for opening in self.openings}


class Side:
    """The curve towards one side. Its heels are positive that way, and NaN if the ship is lost."""

    def __init__(self, curve: "JudgedCurve", sign: float, rest: Pose | None) -> None:
        self.curve, self.solver, self.sign, self.rest = curve, curve.solver, sign, rest
        self.name: Literal["starboard", "port"] = "starboard" if sign > 0 else "port"
        self.heel = sign * rest.heel + 0.0 if rest else math.nan
        self._clear_to = -math.inf  # the curve is known not to end short of this
        self._end: float | None = None
        self._reaches: dict[float, Reach] = {}

    @cached_property
    def last_positive(self) -> Pose | None:
        """The pose where GZ vanishes or the balance in trim ends, whatever has flooded by then."""
        if self.rest is None:
            return None
        ending = first_ending(self.solver, self.rest, self.sign, NEVER, to_zero=True)
        return ending.pose if ending else last_balanced(self.solver, self.rest, self.sign, NEVER)

    @property
    def vanishing_angle(self) -> float:
        return self.sign * self.last_positive.heel if self.last_positive else math.nan

    @cached_property
    def downflooding(self) -> Downflooding | None:
        """Where water first gets in. It is sought past 90° only if GZ is positive there."""
        downflooding = self._downflooding_by(90.0)
        if downflooding is None and self.rest and self.vanishing_angle > 90:
            return self._downflooding_by(self.vanishing_angle)
        return downflooding

    @property
    def downflooding_angle(self) -> float:
        return self.downflooding.heel if self.downflooding else NEVER

    def dry_to(self, heel: float) -> float:
        """Return this heel, or the downflooding angle if that is less."""
        if heel <= self._clear_to or (heel < 90 and self.end_by(heel) == heel):
            return heel
        return min(heel, self.downflooding_angle)

    @property
    def end(self) -> float:
        """The lesser of the vanishing and the downflooding angle. No criterion reads beyond it."""
        return self.end_by(NEVER)

    def end_by(self, limit: float) -> float:
        """Return the curve's end, or `limit` if that is less. The curve is followed no further."""
        if self.rest is None or math.isnan(limit):
            return math.nan
        if self._end is None and limit > self._clear_to:
            curve, furthest = self.curve, min(limit + _A_LITTLE, NEVER)
            stated = max(curve.stated_angle, self.heel)
            end = min(furthest, stated)
            points = curve.flooding_points.points
            if ending := first_ending(self.solver, self.rest, self.sign, end, points, to_zero=True):
                self._end = end = self.sign * ending.pose.heel + 0.0
            elif stated <= furthest:
                self._end = stated
            if overflow := self._overflow_by(end):
                self._end = overflow.heel
            self._clear_to = furthest if self._end is None else math.nextafter(self._end, -NEVER)
        return limit if self._end is None else min(limit, self._end)

    def surely_has(self, end: float) -> Reach:
        """Return what rough poses alone show of the curve from her rest, short of its end."""
        assert self.rest is not None
        if end not in self._reaches:
            self._reaches[end] = sure_reserve(self.solver, self.rest, self.sign, end)
        return self._reaches[end]

    def peak(self, limit: float) -> Pose | None:
        """Return the pose with the greatest GZ from her rest to a heel, where GZ is positive."""
        return self.rest and greatest_lever(self.solver, self.rest, self.sign, limit)

    def reserve(
        self, longest_range: float = 2 * NEVER, enough_gz: float = math.inf
    ) -> tuple[float, float]:
        """Return the greatest GZ and the range, up to the curve's end or to `longest_range`.

        Once GZ has surely reached `enough_gz`, its greatest is not sought.
        """
        if self.rest is None:
            return 0.0, 0.0
        end = self.end_by(self.heel + longest_range)
        positive_range = longest_range if end == self.heel + longest_range else end - self.heel
        if enough_gz < math.inf and self.surely_has(end).lever >= enough_gz:
            return enough_gz, positive_range
        peak = greatest_lever(self.solver, self.rest, self.sign, end, PEAK_WITHIN)
        return self.sign * peak.gz, positive_range

    def _downflooding_by(self, limit: float) -> Downflooding | None:
        """Find where water first gets into a dry room, from the sea or from a wet deck."""
        from_the_sea = self._immersion_by(limit)
        return self._overflow_by(from_the_sea.heel if from_the_sea else limit) or from_the_sea

    def _overflow_by(self, limit: float) -> Downflooding | None:
        """Find the first opening that the water on a ro-ro deck reaches."""
        overflow, last = self.curve.overflow, None
        if overflow is None or self.rest is None:
            return None

        def least_clearance(pose: Pose) -> float:
            return min(overflow.clearances(pose).values())

        for pose in poses_outward(self.solver, self.rest, self.sign, limit):
            if least_clearance(pose) <= 0:
                reached = pose_at_root(self.solver, least_clearance, last, pose) if last else pose
                clearances = overflow.clearances(reached)
                return Downflooding(
                    self.sign * reached.heel, min(clearances, key=clearances.__getitem__)
                )
            last = pose
        return None

    def _immersion_by(self, limit: float) -> Downflooding | None:
        """Find the first of the flooding points to go under, or else the stated angle."""
        start, stated = self.rest.heel if self.rest else 0.0, self.curve.stated_angle
        openings = self.curve.flooding_points
        if openings.all:
            points = openings.points
            if pose := first_immersion(self.solver, points, self.sign, start, min(limit, stated)):
                return Downflooding(self.sign * pose.heel, openings.lowest(pose.waterplane).name)
        if stated < NEVER and stated <= limit:
            return Downflooding(max(stated, self.sign * start), STATED_ANGLE)
        return None


class JudgedCurve:
    """One state of a ship, released from upright and followed to both sides."""

    def __init__(
        self,
        ship: Ship,
        solver: Solver,
        flooded: Collection[str] = (),
        *,
        is_symmetric: bool = True,
        is_own_image: bool = False,
        followed: Collection[str] = (),
        weathertight_floods: bool = False,
        overflow: Overflow | None = None,
    ) -> None:
        """`followed` are openings whose flooding is judged elsewhere, so they end no curve."""
        self.ship, self.solver = ship, solver
        self.overflow = overflow
        self.flooded = flooded
        """The compartments that lie open to the sea."""
        self.is_symmetric = is_symmetric
        """Whether the floodwater lies evenly. The loading has no say in that."""
        self.is_own_image = is_own_image
        """Whether its two sides are known to be alike in everything."""
        self.leaks = leaking(ship, frozenset(flooded), frozenset(followed))
        also = tuple(weathertight_to_the_sea(ship)) if weathertight_floods else ()
        self.flooding_points = flooding_points(self.leaks, also)
        """The openings that end the curve when they go under."""
        self.loss: NoEquilibriumError | None = None
        """Why the ship is lost, if she is lost either way that she may fall."""
        upright = solver.upright
        self._falls_to = -1.0 if upright and upright.gz > solver.tolerance else 1.0
        first = other = self._settled(self._falls_to, 0.0)
        self.hump = self._hump()
        """The unstable balance between her two angles of loll, if she has two."""
        if self.hump:
            other = self._settled(-self._falls_to, self.hump.heel - self._falls_to * _PAST_THE_HUMP)
        rests = {self._falls_to: first, -self._falls_to: other}
        self.starboard, self.port = (Side(self, sign, rests[sign]) for sign in (1.0, -1.0))

    @cached_property
    def rests(self) -> list[Pose]:
        """Her equilibria: none if she is lost, and two if she lolls, with the worse one first."""
        if self.loss:
            return []
        rests = [side.rest for side in self._both_sides(self._falls_to) if side.rest]
        return sorted(rests, key=self._badness, reverse=True) if self.hump else rests[:1]

    @property
    def rest(self) -> Pose | None:
        return self.rests[0] if self.rests else None

    @cached_property
    def stated_angle(self) -> float:
        """The ship file's downflooding angle at this draught and trim."""
        if not states_angle(self.ship):
            return NEVER
        return stated_angle(self.ship, self.draught, self.trim)

    @property
    def trim(self) -> float:
        """The trim by the stern in metres, with the ship held upright."""
        ship, sea = self.ship, (self.solver.upright or self.solver.level()).waterplane
        aft, fore = (
            draught_at(sea, ship.aft_perpendicular),
            draught_at(sea, ship.fore_perpendicular),
        )
        return (aft or 0.0) - (fore or 0.0)

    @property
    def draught(self) -> float:
        """The draught amidships, with the ship held upright."""
        upright = self.solver.upright or self.solver.level()
        return draught_at(upright.waterplane, midships(self.ship)) or 0.0

    def side(self, sign: float) -> Side:
        return self.starboard if sign > 0 else self.port

    def sides(self, heeling_lever: float = 0.0, on_way_to: Sequence[Side] = ()) -> list[Side]:
        """Return the side that she leans to, and the other if she could come to lie that way.

        `heeling_lever` is that of the rule's own heeling moment, in metres. For an intermediate
        stage, `on_way_to` are the sides that count in the final state.
        """
        solver, upright, rest = self.solver, self.solver.upright, self.rest
        if rest is None or upright is None:
            return self._both_sides(self._falls_to)
        has_list = self.hump or abs(upright.gz) > solver.least_list_lever
        low, high = self._both_sides(math.copysign(1.0, rest.heel) if has_list else 1.0)
        # About z, a ship with a list has no curve on the other side: it twists round to this one.
        if solver.twists and not solver.at(high.sign * BESIDE_POLE):
            return [low]
        leans_as_in_the_end = [side.sign for side in on_way_to] == [low.sign]
        stays_over = (
            not (self.is_symmetric or self.hump or len(on_way_to) == 2)
            and abs(rest.heel) > (_STARTED if leans_as_in_the_end else _SLIGHT_HEEL)
            and abs(upright.gz) > heeling_lever
        )
        return [low] if stays_over or self.is_own_image else [low, high]

    def shortest(self, sides: Sequence[Side]) -> Side:
        """Return the side whose curve ends first. A damaged ship's counts from equilibrium."""
        if lost := [side for side in sides if side.rest is None]:
            return lost[0]
        lengths = [side.end - (side.heel if self.flooded else 0.0) for side in sides]
        # A mesh's slight asymmetry is no reason to change sides.
        return sides[-1] if lengths[-1] < lengths[0] - 0.01 else sides[0]

    def immersed(self, pose: Pose) -> list[str]:
        """Name the openings that would leak in this pose, weathertight or not."""
        return [opening.name for opening in self.leaks.under(pose.waterplane)]

    def freeboard(self, pose: Pose) -> float:
        """Return the least height of the deck's edge over the sea."""
        return float(pose.waterplane.height(self.ship.deck_edge).min())

    def _both_sides(self, first_sign: float) -> list[Side]:
        return [self.side(first_sign), self.side(-first_sign)]

    def _badness(self, rest: Pose) -> tuple[bool, float, float]:
        return bool(self.immersed(rest)), round(abs(rest.heel), 4), -round(self.freeboard(rest), 6)

    def _settled(self, sign: float, start: float) -> Pose | None:
        """Let her fall to one side from the heel `start`, and note it if she is lost."""
        try:
            return self.solver.settled(sign, start)
        except NoEquilibriumError as loss:
            self.loss = self.loss or loss
            return None

    def _hump(self) -> Pose | None:
        """With no GM upright, find the balance on the same falling stretch of the curve.

        A list moves it off upright, and a list larger than the loll's own levers takes it away.
        """
        solver, away = self.solver, -self._falls_to
        last = solver.upright
        if last is None or solver.gm(last) >= -solver.tolerance:
            return None
        if abs(last.gz) <= solver.tolerance:
            return last
        for pose in _with_turning_points(solver, last, away, 90.0):
            if away * pose.gz < 0:
                return pose_at_root(solver, _gz, last, pose)
            if away * pose.gz > away * last.gz:
                return None
            last = pose
        return None


def least_gz_and_range(sides: Sequence[Side]) -> tuple[float, float]:
    """Return the greatest GZ and the range, each on its worse side. A lost side has neither."""
    least_gz = least_range = math.inf
    for side in sides:
        gz, positive_range = side.reserve(enough_gz=least_gz)
        least_gz, least_range = min(least_gz, gz), min(least_range, positive_range)
    return least_gz, least_range


def _gz(pose: Pose) -> float:
    return pose.gz


def _with_turning_points(solver: Solver, start: Pose, sign: float, limit: float) -> Iterator[Pose]:
    """Yield the poses after `start`, among them the curve's troughs and peaks."""
    for last, pose in pairwise(poses_outward(solver, start, sign, limit)):
        if solver.gm(last) * solver.gm(pose) < 0:
            yield pose_at_root(solver, solver.gm, last, pose)
        yield pose
